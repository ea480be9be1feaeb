//! Takes the README's picture in real VS Code.

use anyhow::Result;

use crate::editors::in_vscode;
use crate::workspace::{Profile, analyzer, root};

pub fn run() -> Result<()> {
    let picture = root().join("docs/images/hover.png");
    in_vscode("screenshot.js", &analyzer(Profile::Debug)?, Some(&picture))
}
