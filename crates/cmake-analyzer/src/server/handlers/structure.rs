//! Symbols, folds, selections, inlay hints and code lenses.

use ide::language::{FoldKind, InlayOptions, Symbol, SymbolKind};
use serde_json::json;

use super::{Answer, all};
use crate::server::lsp;
use crate::server::snapshot::{Lines, Snapshot};

/// Parsers of JSON give up on deeper nesting, and nobody steps through that many levels.
const DEEPEST_NESTING: usize = 40;

pub fn document_symbols(
    snapshot: &Snapshot,
    params: &lsp::DocumentSymbolParams,
) -> Answer<lsp::DocumentSymbolResponse> {
    let (mut symbols, lines) =
        (snapshot.analysis.document_symbols(snapshot.file)?, snapshot.lines()?);
    if snapshot.abilities.nested_symbols {
        return Ok(Some(nested(&lines, symbols, DEEPEST_NESTING).into()));
    }
    let mut flat = Vec::new();
    symbols.reverse();
    while let Some(symbol) = symbols.pop() {
        let location =
            lsp::Location::new(params.text_document.uri.clone(), lines.range(symbol.span));
        flat.push(information(symbol.name, symbol.kind, location));
        symbols.extend(symbol.children.into_iter().rev());
    }
    Ok(Some(flat.into()))
}

#[expect(deprecated, reason = "the field must be given")]
fn nested(lines: &Lines, symbols: Vec<Symbol>, levels: usize) -> Vec<lsp::DocumentSymbol> {
    // VS Code refuses the whole answer for one blank name.
    let named = symbols.into_iter().filter(|symbol| !symbol.name.trim().is_empty());
    let convert = |symbol: Symbol| lsp::DocumentSymbol {
        name: symbol.name,
        detail: symbol.detail,
        kind: kind(symbol.kind),
        tags: None,
        deprecated: None,
        range: lines.range(symbol.span),
        selection_range: lines.range(symbol.name_span),
        children: (levels > 0).then(|| nested(lines, symbol.children, levels - 1)),
    };
    named.map(convert).collect()
}

#[expect(deprecated, reason = "the field must be given")]
fn information(name: String, of: SymbolKind, location: lsp::Location) -> lsp::SymbolInformation {
    let (tags, deprecated, container_name) = (None, None, None);
    lsp::SymbolInformation { name, kind: kind(of), tags, deprecated, location, container_name }
}

fn kind(kind: SymbolKind) -> lsp::SymbolKind {
    match kind {
        SymbolKind::Function | SymbolKind::Macro => lsp::SymbolKind::FUNCTION,
        SymbolKind::Variable => lsp::SymbolKind::VARIABLE,
        SymbolKind::Option => lsp::SymbolKind::BOOLEAN,
        SymbolKind::Target => lsp::SymbolKind::CLASS,
        SymbolKind::Test => lsp::SymbolKind::EVENT,
        SymbolKind::Project => lsp::SymbolKind::PACKAGE,
    }
}

pub fn workspace_symbols(
    snapshot: &Snapshot,
    params: &lsp::WorkspaceSymbolParams,
) -> Answer<lsp::WorkspaceSymbolResponse> {
    let projects: Vec<_> = snapshot.projects()?.into_iter().map(|(_, project)| project).collect();
    let symbols = all(snapshot.analysis.workspace_symbols(&projects, &params.query)?, |symbol| {
        Ok(information(symbol.name, symbol.kind, snapshot.location(symbol.range)?))
    });
    Ok(symbols?.map(lsp::WorkspaceSymbolResponse::Flat))
}

pub fn folds(snapshot: &Snapshot, _: &lsp::FoldingRangeParams) -> Answer<Vec<lsp::FoldingRange>> {
    all(snapshot.analysis.folding_ranges(snapshot.file)?, |fold| {
        let kind = match fold.kind {
            FoldKind::Code => None,
            FoldKind::Comment => Some(lsp::FoldingRangeKind::Comment),
            FoldKind::Region => Some(lsp::FoldingRangeKind::Region),
        };
        let (start_line, end_line) = (fold.first_line, fold.last_line);
        Ok(lsp::FoldingRange { start_line, end_line, kind, ..Default::default() })
    })
}

pub fn selections(
    snapshot: &Snapshot,
    params: &lsp::SelectionRangeParams,
) -> Answer<Vec<lsp::SelectionRange>> {
    let lines = snapshot.lines()?;
    all(&params.positions, |&position| {
        let spans = snapshot.analysis.selection_ranges(snapshot.at(position)?)?;
        let inwards = spans.into_iter().take(DEEPEST_NESTING).rev();
        let innermost = inwards.fold(None, |parent: Option<lsp::SelectionRange>, span| {
            Some(lsp::SelectionRange { range: lines.range(span), parent: parent.map(Box::new) })
        });
        let range = lsp::Range::new(position, position);
        Ok(innermost.unwrap_or(lsp::SelectionRange { range, parent: None }))
    })
}

pub fn inlay_hints(
    snapshot: &Snapshot,
    params: &lsp::InlayHintParams,
) -> Answer<Vec<lsp::InlayHint>> {
    let options = InlayOptions { values: snapshot.settings().inlay_hints, ..Default::default() };
    let lines = snapshot.lines()?;
    all(snapshot.analysis.inlay_hints(snapshot.file, lines.span(params.range), options)?, |hint| {
        Ok(lsp::InlayHint {
            position: lines.position(hint.offset),
            label: hint.label.into(),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        })
    })
}

pub fn code_lenses(
    snapshot: &Snapshot,
    params: &lsp::CodeLensParams,
) -> Answer<Vec<lsp::CodeLens>> {
    if !snapshot.settings().code_lens {
        return Ok(Some(Vec::new()));
    }
    let lines = snapshot.lines()?;
    all(snapshot.analysis.code_lenses(snapshot.file)?, |lens| {
        let target = json!({"uri": params.text_document.uri, "name": lens.target});
        let command =
            lsp::Command::new(lens.title, "cmakeAnalyzer.showTarget".into(), Some(vec![target]));
        Ok(lsp::CodeLens { range: lines.range(lens.span), command: Some(command), data: None })
    })
}
