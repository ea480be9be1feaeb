//! What the project says of its diagnostics: severities, paths left out and silencing comments.

use bstr::ByteSlice;
use model::Code;

use super::Diagnostic;
use crate::settings_file::SettingsFile;
use crate::{ProjectView, Workspace};

pub(super) const COMMENT: &str = "cmake-analyzer: ignore";

impl ProjectView<'_> {
    /// `None` where the project wants none of it.
    pub(super) fn as_configured(self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        let source_dir = self.project.source_dir.bytes();
        let settings = SettingsFile::of(self.workspace.db, source_dir);
        let relative = text::path::below(source_dir, diagnostic.range.file.path());
        if relative.is_some_and(|it| settings.excludes(it))
            || is_silenced(self.workspace, &diagnostic)
        {
            return None;
        }
        if let Some(&severity) = settings.severities.get(&diagnostic.code) {
            diagnostic.severity = severity?;
        }
        Some(diagnostic)
    }
}

/// A comment counts at either end of the command, beside the argument at fault, or alone above.
pub(super) fn is_silenced(workspace: Workspace<'_>, diagnostic: &Diagnostic) -> bool {
    let index = workspace.line_index(diagnostic.range.file);
    let offsets =
        [diagnostic.command.span.start, diagnostic.range.span.start, diagnostic.command.span.end];
    let lines = offsets.map(|offset| index.line_of(offset));
    let above = lines[0].checked_sub(1).map(|line| index.line(line));
    let above = above.filter(|line| line.trim_ascii_start().starts_with(b"#"));
    lines
        .iter()
        .map(|&line| index.line(line))
        .chain(above)
        .any(|line| silences(line, diagnostic.code))
}

fn silences(line: &[u8], code: Code) -> bool {
    let Some((before, after)) = line.split_once_str(COMMENT) else { return false };
    before.trim_ascii_end().ends_with(b"#")
        && match after.strip_prefix(b"[").and_then(|rest| rest.split_once_str("]")) {
            Some((codes, _)) => {
                codes.split_str(",").any(|it| it.trim_ascii() == code.name().as_bytes())
            }
            None => after.first().is_none_or(u8::is_ascii_whitespace),
        }
}
