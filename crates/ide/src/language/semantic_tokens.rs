//! What each name in a file is, for colouring. Syntax alone decides, so it never waits.

use model::{FileId, Map};
use syntax::Span;

use super::callable::Callable;
use super::meaning::{Access, Call, Mention, Slot, is_builtin};
use crate::{Analysis, Cancellable, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// `if`, `foreach`, `return` and their like.
    Control,
    /// A built-in command.
    Command,
    Function,
    Keyword,
    Operator,
    Variable,
    Parameter,
    Property,
    Target,
    Expression,
    Constant,
    Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub span: Span,
    pub kind: TokenKind,
    pub declaration: bool,
}

impl Analysis {
    /// In order. None overlaps another or holds a line break.
    pub fn semantic_tokens(&self, file: FileId) -> Cancellable<Vec<SemanticToken>> {
        self.with(|workspace| tokens(workspace, file))
    }
}

fn tokens(workspace: Workspace<'_>, file: FileId) -> Vec<SemanticToken> {
    let keywords: Map<String, _> = Callable::in_file(workspace, file)
        .map(|it| (it.name().to_ascii_lowercase(), it.keywords()))
        .collect();
    let (mut tokens, mut definitions) = (Vec::new(), Vec::<Call>::new());
    for call in Call::all(workspace, file) {
        while definitions.pop_if(|it| !it.encloses(call.site)).is_some() {}
        definitions.extend(call.defines_command().then_some(call));
        let parameters = definitions.last().map(|it| it.words()).unwrap_or_default();
        let own_keywords = keywords.get(&call.lower_name()).map_or(&[][..], Vec::as_slice);
        for mention in call.mentions() {
            let kind = match mention.slot {
                _ if mention.name.is_empty() || mention.name.contains(char::is_whitespace) => None,
                slot if slot.is_variable()
                    && parameters.iter().skip(1).any(|it| *it == mention.name) =>
                {
                    Some(TokenKind::Parameter)
                }
                Slot::Text if own_keywords.iter().any(|it| it.0 == mention.name) => {
                    Some(TokenKind::Keyword)
                }
                _ => kind(call, mention),
            };
            let declaration = mention.slot.access() == Access::Declaration;
            tokens.extend(kind.map(|kind| SemanticToken { span: mention.span, kind, declaration }));
        }
    }
    tokens.sort_by_key(|token| token.span.start);
    tokens
}

fn kind(call: Call<'_>, mention: Mention<'_>) -> Option<TokenKind> {
    let name = mention.name;
    let is_bare = call.is_unquoted(mention.place.argument as usize);
    Some(match mention.slot {
        Slot::Command(_) => match name.to_ascii_lowercase().as_str() {
            "return" | "break" | "continue" => TokenKind::Control,
            _ if syntax::Role::of(name.as_bytes()).is_some() => TokenKind::Control,
            lower if is_builtin(lower) => TokenKind::Command,
            _ => TokenKind::Function,
        },
        Slot::Variable(_) | Slot::Update | Slot::Environment => TokenKind::Variable,
        Slot::Target(_) if !name.starts_with('-') && !name.contains(['/', '.']) => {
            TokenKind::Target
        }
        Slot::Property(_) => TokenKind::Property,
        Slot::Expression => TokenKind::Expression,
        Slot::Keyword => TokenKind::Keyword,
        Slot::Operator => TokenKind::Operator,
        Slot::Policy | Slot::Language | Slot::Configuration | Slot::Feature => TokenKind::Constant,
        Slot::Text if is_bare && matches!(name, "ON" | "OFF" | "TRUE" | "FALSE" | "YES" | "NO") => {
            TokenKind::Constant
        }
        Slot::Text if is_bare && name.split('.').all(|part| part.parse::<u64>().is_ok()) => {
            TokenKind::Number
        }
        _ => return None,
    })
}
