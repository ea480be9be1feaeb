//! Hovers, and the requests that lead to other places.

use ide::language::Access;

use super::{Answer, all};
use crate::server::lsp;
use crate::server::snapshot::{Snapshot, markup};

pub fn hover(snapshot: &Snapshot, params: &lsp::HoverParams) -> Answer<lsp::Hover> {
    let position = snapshot.at(params.text_document_position_params.position)?;
    let Some(hover) = snapshot.analysis.hover(position)? else { return Ok(None) };
    let contents = markup(hover.markdown, snapshot.abilities.markdown_hover);
    let range = Some(snapshot.lines()?.range(hover.span));
    Ok(Some(lsp::Hover { contents: lsp::HoverContents::Markup(contents), range }))
}

pub fn definition(
    snapshot: &Snapshot,
    params: &lsp::GotoDefinitionParams,
) -> Answer<lsp::GotoDefinitionResponse> {
    let position = snapshot.at(params.text_document_position_params.position)?;
    Ok(Some(snapshot.locations(snapshot.analysis.definition(position)?)?.into()))
}

pub fn implementation(
    snapshot: &Snapshot,
    params: &lsp::GotoDefinitionParams,
) -> Answer<lsp::GotoDefinitionResponse> {
    let position = snapshot.at(params.text_document_position_params.position)?;
    Ok(Some(snapshot.locations(snapshot.analysis.implementation(position)?)?.into()))
}

pub fn references(
    snapshot: &Snapshot,
    params: &lsp::ReferenceParams,
) -> Answer<Vec<lsp::Location>> {
    let position = snapshot.at(params.text_document_position.position)?;
    let mut references = snapshot.analysis.references(position)?;
    references.retain(|it| params.context.include_declaration || it.access != Access::Declaration);
    all(references, |reference| snapshot.location(reference.range))
}

pub fn highlights(
    snapshot: &Snapshot,
    params: &lsp::DocumentHighlightParams,
) -> Answer<Vec<lsp::DocumentHighlight>> {
    let position = snapshot.at(params.text_document_position_params.position)?;
    all(snapshot.analysis.highlights(position)?, |reference| {
        let kind = match reference.access {
            Access::Read => lsp::DocumentHighlightKind::READ,
            Access::Declaration | Access::Write => lsp::DocumentHighlightKind::WRITE,
        };
        Ok(lsp::DocumentHighlight { range: snapshot.range(reference.range)?, kind: Some(kind) })
    })
}

pub fn links(snapshot: &Snapshot, _: &lsp::DocumentLinkParams) -> Answer<Vec<lsp::DocumentLink>> {
    let lines = snapshot.lines()?;
    all(snapshot.analysis.document_links(snapshot.file)?, |link| {
        let (range, target) = (lines.range(link.span), Some(snapshot.uri(link.file)));
        Ok(lsp::DocumentLink { range, target, tooltip: None, data: None })
    })
}
