//! What can be wrong before any of the project's code runs.

use std::fmt;
use std::ops::Range;

use bstr::BString;
use model::Severity;

/// Options that cannot be acted on, such as a preset that does not exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrongCall {
    pub message: String,
    pub help: Option<String>,
}

impl WrongCall {
    pub(crate) fn new(message: String) -> WrongCall {
        WrongCall { message, help: None }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> WrongCall {
        WrongCall { help: Some(help.into()), ..self }
    }

    /// Suggests the nearest of `known`, or else lists them.
    pub(crate) fn choices(self, wrong: &str, known: &[&str]) -> WrongCall {
        match text::suggest::nearest(wrong, known.iter().copied()) {
            Some(meant) => self.help(format!("did you mean `{meant}`?")),
            None if known.is_empty() => self,
            None => self.help(format!("choose one of `{}`", known.join("`, `"))),
        }
    }
}

impl fmt::Display for WrongCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl std::error::Error for WrongCall {}

/// A fault in a preset file or a cache, shown under the code `settings`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileProblem {
    pub file: BString,
    /// Bytes of the file as it is stored, a byte-order mark included.
    pub range: Range<usize>,
    pub severity: Severity,
    pub message: String,
    pub help: Option<String>,
}

pub(crate) fn without_byte_order_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text)
}
