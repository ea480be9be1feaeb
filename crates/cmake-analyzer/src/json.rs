//! The JSON forms of answers, which the command line and the server share.

mod answers;
mod targets;

use ide::{Analysis, Cancellable, Diagnostic, Location, Severity};
use serde_json::{Value, json};

pub use answers::{diff, evaluation, graph, why};
pub use targets::{interface, target, write_compile_commands, write_targets};

/// Changes only when a field goes or changes its meaning.
const VERSION: u32 = 1;

pub fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "information",
        Severity::Hint => "hint",
    }
}

pub fn diagnostics(analysis: &Analysis, diagnostics: &[Diagnostic]) -> Cancellable<Value> {
    let all =
        diagnostics.iter().map(|it| diagnostic(analysis, it)).collect::<Cancellable<Vec<_>>>()?;
    Ok(json!({"version": VERSION, "diagnostics": all}))
}

fn diagnostic(analysis: &Analysis, diagnostic: &Diagnostic) -> Cancellable<Value> {
    let start = analysis.location(diagnostic.command.start())?;
    let end = analysis.location(diagnostic.command.end())?;
    let mut related = Vec::new();
    for other in &diagnostic.related {
        let Location { file, line, column } = analysis.location(other.range.start())?;
        related.push(json!({
            "message": other.message,
            "file": file.0.text(),
            "line": line,
            "column": column,
        }));
    }
    Ok(json!({
        "code": diagnostic.code.name(),
        "severity": severity_name(diagnostic.severity),
        "message": diagnostic.message,
        "file": start.file.0.text(),
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
        "related": related,
        "notes": diagnostic.notes,
        "help": diagnostic.help,
    }))
}
