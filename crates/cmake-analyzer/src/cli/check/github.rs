//! Diagnostics as the workflow commands that GitHub Actions shows as annotations.

use std::io::Write;

use anyhow::Result;
use ide::{Analysis, Diagnostic, Severity};

use super::{full_message, printable_lines};
use crate::cli::terminal::{Output, shown_path};

pub fn print(analysis: &Analysis, diagnostics: &[Diagnostic], output: &mut Output) -> Result<()> {
    for diagnostic in diagnostics {
        let level = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information | Severity::Hint => "notice",
        };
        let (start, end) = (
            analysis.location(diagnostic.range.start())?,
            analysis.location(diagnostic.range.end())?,
        );
        let mut place = format!(
            "file={},line={},endLine={}",
            property(&shown_path(start.file)),
            start.line,
            end.line
        );
        // GitHub takes columns only within one line.
        if start.line == end.line {
            place += &format!(",col={},endColumn={}", start.column, end.column);
        }
        let mut message = full_message(diagnostic);
        for related in &diagnostic.related {
            let at = analysis.location(related.range.start())?;
            message += &format!("\n{}:{}: {}", shown_path(at.file), at.line, related.message);
        }
        writeln!(output, "::{level} {place},title={}::{}", diagnostic.code.name(), data(&message))?;
    }
    Ok(())
}

/// On one line, so that a project's text can start no command of its own.
fn data(text: &str) -> String {
    printable_lines(text).replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
