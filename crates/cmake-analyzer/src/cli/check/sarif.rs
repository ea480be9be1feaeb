//! Diagnostics as a SARIF 2.1.0 log, which code-scanning services read.

use anyhow::Result;
use ide::markdown::file_uri;
use ide::{Analysis, Code, Diagnostic, FileRange, Severity};
use serde_json::{Value, json};

use super::full_message;

/// The name under which paths from the current directory are given.
const ROOT: &str = "%SRCROOT%";

pub fn log(analysis: &Analysis, diagnostics: &[Diagnostic]) -> Result<Value> {
    let here = file_uri(&ide::from_native(&std::env::current_dir()?));
    let root = format!("{}/", here.strip_suffix('/').unwrap_or(&here));
    let rule =
        |code: &Code| json!({"id": code.name(), "shortDescription": {"text": code.summary()}});
    let results =
        diagnostics.iter().map(|it| result(analysis, it, &root)).collect::<Result<Vec<_>>>()?;
    Ok(json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": env!("CARGO_PKG_NAME"),
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Code::ALL.iter().map(rule).collect::<Vec<_>>(),
            }},
            "originalUriBaseIds": {ROOT: {"uri": root}},
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    }))
}

fn result(analysis: &Analysis, diagnostic: &Diagnostic, root: &str) -> Result<Value> {
    let level = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information | Severity::Hint => "note",
    };
    let mut related = Vec::new();
    for (id, other) in diagnostic.related.iter().enumerate() {
        let location = location(analysis, other.range, root)?;
        related.push(
            json!({"id": id, "physicalLocation": location, "message": message(&other.message)}),
        );
    }
    Ok(json!({
        "ruleId": diagnostic.code.name(),
        "ruleIndex": diagnostic.code as usize,
        "level": level,
        "message": message(&full_message(diagnostic)),
        "locations": [{"physicalLocation": location(analysis, diagnostic.range, root)?}],
        "relatedLocations": related,
    }))
}

/// Even in plain text, `[text](target)` would be a link.
fn message(text: &str) -> Value {
    let escaped = || text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    json!({"text": if text.contains("](") { escaped() } else { text.to_owned() }})
}

fn location(analysis: &Analysis, range: FileRange, root: &str) -> Result<Value> {
    let (start, end) = (analysis.location(range.start())?, analysis.location(range.end())?);
    let uri = file_uri(range.file.path());
    let artifact = match uri.strip_prefix(root) {
        Some(relative) => json!({"uri": relative, "uriBaseId": ROOT}),
        None => json!({"uri": uri}),
    };
    let region = json!({
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    });
    Ok(json!({"artifactLocation": artifact, "region": region}))
}
