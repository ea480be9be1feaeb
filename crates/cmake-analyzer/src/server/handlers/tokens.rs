//! Semantic tokens, which also dim the branches that are not taken.

use ide::Span;
use ide::language::TokenKind;

use super::Answer;
use crate::server::lsp::{self, SemanticTokenModifier as Modifier, SemanticTokenType as Type};
use crate::server::snapshot::{Lines, Snapshot};

const TYPES: [Type; 12] = [
    Type::KEYWORD,
    Type::FUNCTION,
    Type::MACRO,
    Type::MODIFIER,
    Type::OPERATOR,
    Type::VARIABLE,
    Type::PARAMETER,
    Type::PROPERTY,
    Type::CLASS,
    Type::ENUM_MEMBER,
    Type::NUMBER,
    Type::COMMENT,
];

const MODIFIERS: [Modifier; 3] =
    [Modifier::DECLARATION, Modifier::DEFAULT_LIBRARY, Modifier::new("inactive")];
const DECLARATION: u32 = 1;
const BUILT_IN: u32 = 1 << 1;
const INACTIVE: u32 = 1 << 2;

pub fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend { token_types: TYPES.into(), token_modifiers: MODIFIERS.into() }
}

fn classify(kind: TokenKind) -> (Type, u32) {
    match kind {
        TokenKind::Control => (Type::KEYWORD, 0),
        TokenKind::Command => (Type::FUNCTION, BUILT_IN),
        TokenKind::Function => (Type::FUNCTION, 0),
        TokenKind::Keyword => (Type::MODIFIER, 0),
        TokenKind::Operator => (Type::OPERATOR, 0),
        TokenKind::Variable => (Type::VARIABLE, 0),
        TokenKind::Parameter => (Type::PARAMETER, 0),
        TokenKind::Property => (Type::PROPERTY, 0),
        TokenKind::Target => (Type::CLASS, 0),
        TokenKind::Expression => (Type::MACRO, 0),
        TokenKind::Constant => (Type::ENUM_MEMBER, 0),
        TokenKind::Number => (Type::NUMBER, 0),
    }
}

pub fn of_file(
    snapshot: &Snapshot,
    _: &lsp::SemanticTokensParams,
) -> Answer<lsp::SemanticTokensResult> {
    let (analysis, lines) = (&snapshot.analysis, snapshot.lines()?);
    let mut tokens = Vec::new();
    // LSP has no way to dim but the look of a comment. The client is told to ask again once loaded.
    let can_wait = snapshot.is_loaded || !snapshot.abilities.refreshes_tokens;
    if can_wait && !snapshot.abilities.has_views {
        for inactive in analysis.inactive_ranges(snapshot.file)? {
            tokens
                .extend(by_line(&lines, inactive.span).map(|span| (span, Type::COMMENT, INACTIVE)));
        }
    }
    for token in analysis.semantic_tokens(snapshot.file)? {
        let (kind, modifiers) = classify(token.kind);
        tokens.push((
            token.span,
            kind,
            modifiers | if token.declaration { DECLARATION } else { 0 },
        ));
    }
    // The sort is stable, so a dimmed line comes before the tokens that it hides.
    tokens.sort_by_key(|(span, ..)| span.start);
    Ok(Some(lsp::SemanticTokens { result_id: None, data: encode(&lines, tokens) }.into()))
}

fn by_line(lines: &Lines, span: Span) -> impl Iterator<Item = Span> {
    let index = &lines.index;
    (index.line_of(span.start)..=index.line_of(span.end)).map(move |line| {
        let start = index.line_start(line);
        Span {
            start: start.max(span.start),
            end: span.end.min(start + index.line(line).len() as u32),
        }
    })
}

fn encode(lines: &Lines, tokens: Vec<(Span, Type, u32)>) -> Vec<lsp::SemanticToken> {
    let mut data = Vec::with_capacity(tokens.len());
    let (mut previous, mut covered) = (lsp::Position::default(), 0);
    for (span, kind, modifiers) in tokens {
        if span.start < covered || span.end <= span.start {
            continue;
        }
        let lsp::Range { start, end } = lines.range(span);
        let delta_line = start.line - previous.line;
        data.push(lsp::SemanticToken {
            delta_line,
            delta_start: start.character - if delta_line == 0 { previous.character } else { 0 },
            length: end.character.saturating_sub(start.character),
            token_type: TYPES.iter().take_while(|it| **it != kind).count() as u32,
            token_modifiers_bitset: modifiers,
        });
        (previous, covered) = (start, span.end);
    }
    data
}
