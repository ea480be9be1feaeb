//! Completion and signature help.

use std::ops::Range;

use ide::language::{CompletionKind, Signature};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Answer;
use crate::server::lsp::{self, CompletionItemKind as Kind};
use crate::server::snapshot::{Lines, Outcome, Snapshot, markup};

/// What an item carries, to have its documentation looked up when the user comes to it.
#[derive(Deserialize, Serialize)]
pub struct Topic {
    pub uri: lsp::Uri,
    topic: String,
}

impl Topic {
    pub fn of(item: &lsp::CompletionItem) -> Option<Topic> {
        Topic::deserialize(item.data.as_ref()?).ok()
    }
}

pub fn complete(
    snapshot: &Snapshot,
    params: &lsp::CompletionParams,
) -> Answer<lsp::CompletionResponse> {
    let lsp::TextDocumentPositionParams { text_document, position } =
        &params.text_document_position;
    let completions = snapshot.analysis.completions(snapshot.at(*position)?)?;
    let range = snapshot.lines()?.range(completions.span);
    let items = completions.items.into_iter().map(|item| {
        let snippet = item.snippet.filter(|_| snapshot.abilities.snippets);
        lsp::CompletionItem {
            kind: Some(kind(item.kind)),
            detail: item.detail,
            sort_text: Some(format!("{:03}{}", item.rank, item.label)),
            insert_text_format: snippet.is_some().then_some(lsp::InsertTextFormat::SNIPPET),
            text_edit: Some(
                lsp::TextEdit::new(range, snippet.unwrap_or(item.label.clone())).into(),
            ),
            data: item.topic.map(|topic| json!(Topic { uri: text_document.uri.clone(), topic })),
            label: item.label,
            ..Default::default()
        }
    });
    Ok(Some(lsp::CompletionResponse::Array(items.collect())))
}

fn kind(kind: CompletionKind) -> Kind {
    match kind {
        CompletionKind::Command => Kind::FUNCTION,
        CompletionKind::Function => Kind::METHOD,
        CompletionKind::Keyword => Kind::KEYWORD,
        CompletionKind::Variable => Kind::VARIABLE,
        CompletionKind::Property => Kind::PROPERTY,
        CompletionKind::Target => Kind::CLASS,
        CompletionKind::Expression => Kind::OPERATOR,
        CompletionKind::Module | CompletionKind::Package => Kind::MODULE,
        CompletionKind::Policy => Kind::CONSTANT,
        CompletionKind::Value => Kind::VALUE,
        CompletionKind::File => Kind::FILE,
        CompletionKind::Folder => Kind::FOLDER,
    }
}

pub fn resolve(
    snapshot: &Snapshot,
    item: &lsp::CompletionItem,
    topic: &Topic,
) -> Outcome<lsp::CompletionItem> {
    let markdown = snapshot.analysis.completion_documentation(snapshot.file, &topic.topic)?;
    let documentation = documentation(markdown, snapshot.abilities.markdown_completion);
    Ok(lsp::CompletionItem { documentation, ..item.clone() })
}

fn documentation(markdown: Option<String>, client_takes_it: bool) -> Option<lsp::Documentation> {
    markdown.map(|markdown| lsp::Documentation::MarkupContent(markup(markdown, client_takes_it)))
}

pub fn signature_help(
    snapshot: &Snapshot,
    params: &lsp::SignatureHelpParams,
) -> Answer<lsp::SignatureHelp> {
    let position = snapshot.at(params.text_document_position_params.position)?;
    let Some(help) = snapshot.analysis.signature_help(position)? else { return Ok(None) };
    let signatures: Vec<_> =
        help.signatures.into_iter().map(|it| signature(snapshot, it)).collect();
    Ok(Some(lsp::SignatureHelp {
        active_signature: Some(help.active as u32),
        active_parameter: signatures.get(help.active).and_then(|it| it.active_parameter),
        signatures,
    }))
}

fn signature(snapshot: &Snapshot, signature: Signature) -> lsp::SignatureInformation {
    let label = signature.label.replace(['\r', '\n'], " ");
    let lines = Lines::of_text(&label, snapshot.abilities.unit);
    let parameter = |range: Range<usize>| {
        let label = if snapshot.abilities.parameter_offsets {
            let columns = [range.start, range.end].map(|at| lines.position(at as u32).character);
            lsp::ParameterLabel::LabelOffsets(columns)
        } else {
            lsp::ParameterLabel::Simple(label[range].into())
        };
        lsp::ParameterInformation { label, documentation: None }
    };
    lsp::SignatureInformation {
        documentation: documentation(
            signature.documentation,
            snapshot.abilities.markdown_signature,
        ),
        parameters: Some(signature.parameters.into_iter().map(parameter).collect()),
        active_parameter: signature.active_parameter.map(|index| index as u32),
        label,
    }
}
