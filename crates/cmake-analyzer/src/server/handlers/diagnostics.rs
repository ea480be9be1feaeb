//! Diagnostics and their quick fixes.

use std::collections::HashSet;
use std::fmt::Write;

use ide::{Configurations, Severity};

use super::{Answer, all};
use crate::server::lsp;
use crate::server::published::{Findings, Report};
use crate::server::snapshot::{Outcome, Snapshot, is_code};

/// Those of every project in use, with an entry for each open file.
pub fn of_workspace(snapshot: &Snapshot, checked: Configurations) -> Outcome<Report> {
    let mut found = Vec::new();
    for (analysis, project) in snapshot.projects()? {
        found.extend(analysis.diagnostics(project, checked)?);
    }
    with_syntax_errors(snapshot, found)
}

pub fn of_syntax(snapshot: &Snapshot) -> Outcome<Report> {
    with_syntax_errors(snapshot, Vec::new())
}

/// An open file has its syntax checked even where no project runs it.
fn with_syntax_errors(snapshot: &Snapshot, mut found: Vec<ide::Diagnostic>) -> Outcome<Report> {
    let empty = |file| Findings {
        uri: snapshot.uri(file),
        version: snapshot.open.get(&file).map(|(_, version)| *version),
        diagnostics: Vec::new(),
    };
    let mut report = Report::new();
    for &file in snapshot.open.keys() {
        if is_code(file) {
            found.extend(snapshot.analysis_at(file.path()).syntax_diagnostics(file)?);
        }
        report.insert(file, empty(file));
    }
    let mut seen = HashSet::new();
    for diagnostic in found.iter().filter(|it| seen.insert((it.range, it.code, &it.message))) {
        let file = diagnostic.range.file;
        let findings = report.entry(file).or_insert_with(|| empty(file));
        findings.diagnostics.push(convert(snapshot, diagnostic)?);
    }
    Ok(report)
}

fn convert(snapshot: &Snapshot, diagnostic: &ide::Diagnostic) -> Outcome<lsp::Diagnostic> {
    let mut message = diagnostic.message.clone();
    let notes = diagnostic.notes.iter().map(|note| ("note", note));
    for (label, text) in notes.chain(diagnostic.help.iter().map(|help| ("help", help))) {
        _ = write!(message, "\n{label}: {text}");
    }
    let related_information = all(&diagnostic.related, |related| {
        let (location, message) = (snapshot.location(related.range)?, related.message.clone());
        Ok(lsp::DiagnosticRelatedInformation { location, message })
    })?;
    Ok(lsp::Diagnostic {
        range: snapshot.range(diagnostic.range)?,
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Information => lsp::DiagnosticSeverity::INFORMATION,
            Severity::Hint => lsp::DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.name().into())),
        source: Some(env!("CARGO_PKG_NAME").into()),
        message,
        related_information,
        ..Default::default()
    })
}

pub fn fixes(
    snapshot: &Snapshot,
    params: &lsp::CodeActionParams,
) -> Answer<lsp::CodeActionResponse> {
    let kind = lsp::CodeActionKind::QUICKFIX;
    if params.context.only.as_ref().is_some_and(|only| !only.contains(&kind)) {
        return Ok(None);
    }
    // An editor asks by itself whenever the cursor moves.
    let is_unasked = params.context.trigger_kind == Some(lsp::CodeActionTriggerKind::AUTOMATIC);
    if is_unasked && params.context.diagnostics.is_empty() {
        return Ok(None);
    }
    all(snapshot.analysis.fixes(snapshot.within(params.range)?)?, |fix| {
        let action = lsp::CodeAction {
            title: fix.title,
            kind: Some(kind.clone()),
            diagnostics: Some(vec![convert(snapshot, &fix.diagnostic)?]),
            edit: Some(snapshot.workspace_edit(fix.edits)?),
            ..Default::default()
        };
        Ok(action.into())
    })
}
