//! The call hierarchy of a target: its links go out, and its consumers come in.

use ide::{FileId, Neighbour, TargetItem};
use serde::Deserialize;
use serde_json::json;

use super::{Answer, all};
use crate::server::snapshot::{Outcome, Snapshot};
use crate::server::{lsp, uri};

pub fn prepare(
    snapshot: &Snapshot,
    params: &lsp::CallHierarchyPrepareParams,
) -> Answer<Vec<lsp::CallHierarchyItem>> {
    let position = snapshot.at(params.text_document_position_params.position)?;
    all(snapshot.analysis.targets_at(position)?, |target| item(snapshot, &target, snapshot.file))
}

pub fn consumers(
    snapshot: &Snapshot,
    params: &lsp::CallHierarchyIncomingCallsParams,
) -> Answer<Vec<lsp::CallHierarchyIncomingCall>> {
    let (anchor, consumers) = neighbours(snapshot, &params.item, ide::Analysis::consumers)?;
    all(consumers, |consumer| {
        Ok(lsp::CallHierarchyIncomingCall {
            from: item(snapshot, &consumer.target, anchor)?,
            from_ranges: ranges_in(snapshot, consumer.target.named_at.file, &consumer)?,
        })
    })
}

pub fn links(
    snapshot: &Snapshot,
    params: &lsp::CallHierarchyOutgoingCallsParams,
) -> Answer<Vec<lsp::CallHierarchyOutgoingCall>> {
    let (anchor, dependencies) = neighbours(snapshot, &params.item, ide::Analysis::links)?;
    all(dependencies, |dependency| {
        Ok(lsp::CallHierarchyOutgoingCall {
            to: item(snapshot, &dependency.target, anchor)?,
            from_ranges: ranges_in(snapshot, snapshot.file, &dependency)?,
        })
    })
}

/// An imported target is declared in its package's file, so an item keeps a file of the project too.
fn item(
    snapshot: &Snapshot,
    target: &TargetItem,
    anchor: FileId,
) -> Outcome<lsp::CallHierarchyItem> {
    let is_within = target.command.touches(target.named_at);
    Ok(lsp::CallHierarchyItem {
        name: target.name.clone(),
        kind: lsp::SymbolKind::CLASS,
        tags: None,
        detail: Some(target.kind.into()),
        uri: snapshot.uri(target.named_at.file),
        range: snapshot.range(if is_within { target.command } else { target.named_at })?,
        selection_range: snapshot.range(target.named_at)?,
        data: Some(json!(snapshot.uri(anchor))),
    })
}

fn neighbours(
    snapshot: &Snapshot,
    item: &lsp::CallHierarchyItem,
    query: fn(&ide::Analysis, ide::ProjectId, &str) -> ide::Cancellable<Vec<Neighbour>>,
) -> Outcome<(FileId, Vec<Neighbour>)> {
    let anchor = item.data.as_ref().and_then(|data| lsp::Uri::deserialize(data).ok());
    let anchor = anchor.map_or(snapshot.file, |it| uri::file(&it));
    let analysis = snapshot.analysis_at(anchor.path());
    let found = analysis.project_of(anchor)?.map(|project| query(&analysis, project, &item.name));
    Ok((anchor, found.transpose()?.unwrap_or_default()))
}

/// LSP can show a link only where it lies in the consumer's own file.
fn ranges_in(snapshot: &Snapshot, file: FileId, neighbour: &Neighbour) -> Outcome<Vec<lsp::Range>> {
    neighbour
        .links
        .iter()
        .filter(|link| link.file == file)
        .map(|link| snapshot.range(*link))
        .collect()
}
