//! The server's own requests, which the editors' views and commands stand on.

use bstr::ByteSlice;
use ide::{Against, Document, Platform, ProjectId, TargetItem};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::server::snapshot::{Failure, Lines, Outcome, Snapshot};
use crate::server::{lsp, settings};

/// The parameters of all of them. Each takes what it needs.
#[derive(Deserialize)]
pub struct Question {
    /// Any file or folder of the project.
    pub uri: lsp::Uri,
    name: Option<String>,
    value: Option<String>,
    against: Option<Other>,
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Other {
    Config(String),
    Preset(String),
    Platform(String),
    Rev(String),
}

fn required<'a, T>(parameter: &'a Option<T>, name: &str) -> Outcome<&'a T> {
    parameter.as_ref().ok_or_else(|| Failure::Refused(format!("the request needs `{name}`")))
}

fn project(snapshot: &Snapshot) -> Outcome<ProjectId> {
    snapshot.analysis.project_of(snapshot.file)?.ok_or_else(|| {
        Failure::Refused(format!("`{}` is in no CMake project", snapshot.file.path().as_bstr()))
    })
}

pub fn describe(snapshot: &Snapshot, _: &Question) -> Outcome<Value> {
    let Some(project) = snapshot.analysis.project_of(snapshot.file)? else {
        return Ok(Value::Null);
    };
    let info = snapshot.analysis.project_info(project)?;
    Ok(json!({
        "source": info.source_dir.to_str_lossy(),
        "buildDirectory": info.build_dir.to_str_lossy(),
        "generator": info.generator,
        "config": info.config,
        "configs": info.configurations,
        "preset": info.preset,
        "presets": info.presets,
        "platform": snapshot.settings().options.platform.map(Platform::name),
        "platforms": Platform::ALL.map(Platform::name),
    }))
}

pub fn targets(snapshot: &Snapshot, _: &Question) -> Outcome<Value> {
    summaries(snapshot, &snapshot.analysis.targets(project(snapshot)?)?)
}

fn summaries(snapshot: &Snapshot, targets: &[TargetItem]) -> Outcome<Value> {
    let summary = |target: &TargetItem| {
        let file = target.named_at.file.path().to_str_lossy();
        let line = snapshot.range(target.named_at)?.start.line + 1;
        Ok(json!({
            "name": target.name,
            "kind": target.kind,
            "imported": target.imported,
            "declared": {"file": file, "line": line},
        }))
    };
    targets.iter().map(summary).collect()
}

pub fn targets_at(
    snapshot: &Snapshot,
    params: &lsp::TextDocumentPositionParams,
) -> Outcome<Vec<String>> {
    let targets = snapshot.analysis.targets_at(snapshot.at(params.position)?)?;
    Ok(targets.into_iter().map(|target| target.name).collect())
}

pub fn target(snapshot: &Snapshot, question: &Question) -> Outcome<Value> {
    let name = required(&question.name, "name")?;
    Ok(crate::json::target(&snapshot.analysis, project(snapshot)?, name)??)
}

pub fn interface(snapshot: &Snapshot, question: &Question) -> Outcome<Value> {
    let name = required(&question.name, "name")?;
    Ok(crate::json::interface(&snapshot.analysis, project(snapshot)?, name)??)
}

pub fn graph(snapshot: &Snapshot, question: &Question) -> Outcome<Value> {
    let graph = snapshot.analysis.link_graph(project(snapshot)?, question.name.as_deref())??;
    let name = |index: usize| &graph.targets[index].name;
    let links = (graph.links.iter())
        .map(|it| json!({"from": name(it.consumer), "to": name(it.dependency), "scope": it.scope}));
    Ok(json!({"targets": summaries(snapshot, &graph.targets)?, "links": Value::from_iter(links)}))
}

pub fn show(snapshot: &Snapshot, question: &Question) -> Outcome<Value> {
    let name = required(&question.name, "name")?;
    Ok(report(snapshot, &snapshot.analysis.show(project(snapshot)?, name)??))
}

pub fn why(snapshot: &Snapshot, question: &Question) -> Outcome<Value> {
    let (name, value) = (required(&question.name, "name")?, required(&question.value, "value")?);
    Ok(report(snapshot, &snapshot.analysis.why(project(snapshot)?, name, value)??.document()))
}

pub fn diff(snapshot: &Snapshot, question: &Question) -> Outcome<Value> {
    let against = match required(&question.against, "against")?.clone() {
        Other::Config(name) => Against::Config(name),
        Other::Preset(name) => Against::Preset(name),
        Other::Platform(name) => {
            Against::Platform(settings::platform(&name).map_err(Failure::Refused)?)
        }
        Other::Rev(name) => Against::Revision(name),
    };
    Ok(report(snapshot, &snapshot.analysis.diff(project(snapshot)?, &against)??.document()))
}

fn report(snapshot: &Snapshot, document: &Document) -> Value {
    let (text, links) = document.to_linked_text();
    let lines = Lines::of_text(&text, snapshot.abilities.unit);
    let links = links.into_iter().map(|(span, file, line)| {
        let target = format!("{}#L{line}", snapshot.uri(file).as_str());
        json!({"range": lines.range(span), "target": target})
    });
    json!({"text": text, "links": Value::from_iter(links)})
}

pub fn inactive_ranges(snapshot: &Snapshot, _: &Question) -> Outcome<Value> {
    let lines = snapshot.lines()?;
    let ranges = snapshot.analysis.inactive_ranges(snapshot.file)?.into_iter();
    Ok(ranges.map(|it| json!({"range": lines.range(it.span), "reason": it.reason})).collect())
}

/// Lets a test see what a panic costs.
#[cfg(debug_assertions)]
pub fn panic(_: &Snapshot, _: &Question) -> Outcome<Value> {
    panic!("a test asked for this")
}
