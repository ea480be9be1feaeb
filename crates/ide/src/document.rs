//! Text for people, which is shown as Markdown in an editor and as columns in a terminal.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Document {}

impl Document {
    pub fn to_markdown(&self) -> String {
        String::new()
    }
}
