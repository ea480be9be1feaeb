//! Diagnostics as annotated source.

use std::io::Write;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use anyhow::Result;
use bstr::ByteSlice;
use ide::markdown::printable;
use ide::{Analysis, Diagnostic, FileRange, Severity};

use super::printable_lines;
use crate::cli::terminal::{Output, shown_path};
use crate::json::severity_name;

pub fn print(analysis: &Analysis, diagnostics: &[Diagnostic], output: &mut Output) -> Result<()> {
    let renderer = if output.coloured { Renderer::styled() } else { Renderer::plain() };
    for diagnostic in diagnostics {
        writeln!(output, "{}\n", renderer.render(&[group(analysis, diagnostic)?]))?;
    }
    Ok(writeln!(output, "{}", tally(diagnostics))?)
}

fn group(analysis: &Analysis, diagnostic: &Diagnostic) -> Result<Group<'static>> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        other => Level::INFO.with_name(severity_name(other)),
    };
    let title =
        level.primary_title(printable_lines(&diagnostic.message)).id(diagnostic.code.name());
    let mut group = title.element(snippet(analysis, diagnostic.range, None)?);
    for related in &diagnostic.related {
        group = group.element(snippet(analysis, related.range, Some(&related.message))?);
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(printable_lines(note)));
    Ok(group
        .elements(notes)
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(printable_lines(help)))))
}

/// The first line of `range`, with the range marked. One with a label is not the primary place.
fn snippet(
    analysis: &Analysis,
    range: FileRange,
    label: Option<&str>,
) -> Result<Snippet<'static, Annotation<'static>>> {
    let index = analysis.line_index(range.file)?;
    let number = index.line_of(range.span.start);
    let line = index.line(number);
    // A stand-in for each control character keeps the columns right.
    let shown = |bytes: &[u8]| {
        bytes.to_str_lossy().replace(|it: char| it.is_control() && it != '\t', "\u{FFFD}")
    };
    let within = |offset: u32| {
        shown(&line[..line.len().min(offset.saturating_sub(index.line_start(number)) as usize)])
            .len()
    };
    let text = shown(line);
    let marked = text.floor_char_boundary(within(range.span.start))
        ..text.floor_char_boundary(within(range.span.end));
    let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
    let annotation = kind.span(marked).label(label.map(|it| printable(it).into_owned()));
    let path = printable(&shown_path(range.file)).into_owned();
    Ok(Snippet::source(text).line_start(number as usize + 1).path(path).annotation(annotation))
}

fn tally(diagnostics: &[Diagnostic]) -> String {
    let kinds = [
        ("error", Severity::Error..=Severity::Error),
        ("warning", Severity::Warning..=Severity::Warning),
        ("note", Severity::Information..=Severity::Hint),
    ];
    let counts = kinds.map(|(noun, range)| {
        (noun, diagnostics.iter().filter(|it| range.contains(&it.severity)).count())
    });
    let found: Vec<String> = counts
        .iter()
        .filter(|(_, count)| *count > 0)
        .map(|(noun, count)| ide::counted(*count, noun))
        .collect();
    if found.is_empty() {
        "No faults found.".to_owned()
    } else {
        format!("Found {}.", found.join(", "))
    }
}
