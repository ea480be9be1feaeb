//! Renaming and formatting.

use ide::Span;
use ide::language::FormatOptions;

use super::Answer;
use crate::server::snapshot::{Failure, Snapshot};
use crate::server::{formatter, lsp};

/// A wider indentation is a client's mistake, and would cost memory on every line.
const WIDEST_INDENT: u32 = 32;

pub fn prepare_rename(
    snapshot: &Snapshot,
    params: &lsp::TextDocumentPositionParams,
) -> Answer<lsp::PrepareRenameResponse> {
    let span = snapshot.analysis.prepare_rename(snapshot.at(params.position)?)??;
    Ok(Some(lsp::PrepareRenameResponse::Range(snapshot.lines()?.range(span))))
}

pub fn rename(snapshot: &Snapshot, params: &lsp::RenameParams) -> Answer<lsp::WorkspaceEdit> {
    let position = snapshot.at(params.text_document_position.position)?;
    snapshot.workspace_edit(snapshot.analysis.rename(position, &params.new_name)??).map(Some)
}

pub fn format(
    snapshot: &Snapshot,
    params: &lsp::DocumentFormattingParams,
) -> Answer<Vec<lsp::TextEdit>> {
    let settings = snapshot.settings();
    let Some(named) = &settings.formatter else { return built_in(snapshot, None, &params.options) };
    let lines = snapshot.lines()?;
    let (file, before) = (ide::to_native(snapshot.file.path()), lines.index.text());
    let text = formatter::format(named, &settings.options.workspace, &file, before)
        .map_err(Failure::Refused)?;
    let whole = ide::TextEdit { span: Span::new(0, before.len()), text };
    Ok(Some(lines.edits((whole.text.as_bytes() != before).then_some(whole).into_iter().collect())))
}

pub fn format_range(
    snapshot: &Snapshot,
    params: &lsp::DocumentRangeFormattingParams,
) -> Answer<Vec<lsp::TextEdit>> {
    // Another formatter's style is not ours, and it takes only whole files.
    if snapshot.settings().formatter.is_some() {
        return Ok(None);
    }
    built_in(snapshot, Some(snapshot.within(params.range)?.span), &params.options)
}

fn built_in(
    snapshot: &Snapshot,
    span: Option<Span>,
    options: &lsp::FormattingOptions,
) -> Answer<Vec<lsp::TextEdit>> {
    let indent = options.tab_size.min(WIDEST_INDENT) as usize;
    let options = FormatOptions { indent, tabs: !options.insert_spaces };
    let edits = snapshot.analysis.format(snapshot.file, span, options)??;
    Ok(Some(snapshot.lines()?.edits(edits)))
}
