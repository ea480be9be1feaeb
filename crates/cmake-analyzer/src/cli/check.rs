//! The forms in which `check` prints diagnostics.

mod github;
mod sarif;
mod text;

use std::io::Write;

use anyhow::Result;
use ide::{Analysis, Diagnostic, Severity};

use super::arguments::CheckFormat;
use super::terminal::{Output, shown_path};
use crate::json;

pub fn print(
    analysis: &Analysis,
    diagnostics: &[Diagnostic],
    format: CheckFormat,
    output: &mut Output,
) -> Result<()> {
    match format {
        CheckFormat::Text => text::print(analysis, diagnostics, output),
        CheckFormat::Github => github::print(analysis, diagnostics, output),
        CheckFormat::Json => {
            Ok(writeln!(output, "{:#}", json::diagnostics(analysis, diagnostics)?)?)
        }
        CheckFormat::Sarif => Ok(writeln!(output, "{:#}", sarif::log(analysis, diagnostics)?)?),
    }
}

/// For verbs that print another answer: a line for each of the first errors.
pub fn summary(analysis: &Analysis, diagnostics: &[Diagnostic]) -> Result<String> {
    const MOST_LISTED: usize = 3;
    let errors: Vec<&Diagnostic> =
        diagnostics.iter().filter(|it| it.severity == Severity::Error).collect();
    let mut text = String::new();
    for error in errors.iter().take(MOST_LISTED) {
        let start = analysis.location(error.command.start())?;
        let message = error.message.lines().next().unwrap_or_default();
        text += &format!(
            "{}:{}: error[{}]: {message}\n",
            shown_path(start.file),
            start.line,
            error.code.name()
        );
    }
    if errors.len() > MOST_LISTED {
        text += &format!(
            "and {} more; `cmake-analyzer check` shows them all\n",
            errors.len() - MOST_LISTED
        );
    }
    Ok(text)
}

/// The message with its notes and help, for forms that have one text for all.
fn full_message(diagnostic: &Diagnostic) -> String {
    let notes = diagnostic.notes.iter().map(|note| format!("\nnote: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}"));
    std::iter::once(diagnostic.message.clone()).chain(notes).chain(help).collect()
}

/// `text` with its line breaks, and with no other control character.
fn printable_lines(text: &str) -> String {
    let lines =
        text.lines().map(|line| ide::markdown::printable(&line.replace('\t', "    ")).into_owned());
    lines.collect::<Vec<_>>().join("\n")
}
