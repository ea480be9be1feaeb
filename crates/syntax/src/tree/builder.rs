//! Builds the tree from an outline, filling the gaps between its spans from the lexer.

use rowan::{GreenNodeBuilder, Language};

use super::{CMake, SyntaxKind, Tree};
use crate::lexer::{self, Token};
use crate::{Argument, ArgumentKind, Command, Outline, PieceKind, Role};

/// Deeper nesting stays flat, since rowan drops and compares trees by recursion.
const DEEPEST: usize = 200;
const STAND_IN: char = '\x1A';

struct Builder<'a> {
    text: &'a [u8],
    at: usize,
    depth: usize,
    green: GreenNodeBuilder<'static>,
    replaced: Vec<(u32, u8)>,
}

pub(super) fn build(text: &[u8], outline: &Outline) -> Tree {
    let green = GreenNodeBuilder::new();
    let mut builder = Builder { text, at: 0, depth: 0, green, replaced: Vec::new() };
    builder.start(SyntaxKind::File);
    builder.token(SyntaxKind::ByteOrderMark, lexer::text_start(text));
    // The command that heads each open body.
    let mut heads: Vec<&Command> = Vec::new();
    for (index, command) in outline.commands.iter().enumerate() {
        builder.gap(command.span.start as usize);
        let mut continues = false;
        while let Some(head) = heads.pop_if(|head| head.partner == Some(index as u32)) {
            builder.finish();
            continues = !head.unclosed;
            if head.unclosed {
                builder.finish();
            }
        }
        if matches!(Role::of(&text[command.name.range()]), Some(Role::Open(_))) {
            builder.start(SyntaxKind::Block);
        }
        builder.command(command, outline.arguments_of(command));
        if command.partner.is_some() {
            builder.start(SyntaxKind::Body);
            heads.push(command);
        } else if continues {
            builder.finish();
        }
    }
    builder.gap(text.len());
    (0..builder.depth).for_each(|_| builder.finish());
    Tree { green: builder.green.finish(), replaced: builder.replaced }
}

impl Builder<'_> {
    fn command(&mut self, command: &Command, arguments: &[Argument]) {
        self.start(SyntaxKind::Command);
        self.token(SyntaxKind::CommandName, command.name.end as usize);
        let outside = self.depth;
        for argument in arguments {
            let end = argument.span.end as usize;
            self.gap(argument.span.start as usize);
            match &self.text[argument.span.range()] {
                b"(" => {
                    self.start(SyntaxKind::Group);
                    self.token(SyntaxKind::OpenParenthesis, end);
                }
                b")" => {
                    self.token(SyntaxKind::CloseParenthesis, end);
                    self.finish();
                }
                _ => self.argument(argument),
            }
        }
        self.gap(command.span.end as usize);
        (outside..=self.depth).for_each(|_| self.finish());
    }

    fn argument(&mut self, argument: &Argument) {
        self.start(match argument.kind {
            ArgumentKind::Unquoted => SyntaxKind::UnquotedArgument,
            ArgumentKind::Quoted => SyntaxKind::QuotedArgument,
            ArgumentKind::Bracket => SyntaxKind::BracketArgument,
        });
        self.token(SyntaxKind::Delimiter, argument.content.start as usize);
        let pieces = argument.pieces(self.text);
        // Each open piece, with the parameters that are still to come.
        let mut open = Vec::<(&crate::Piece, &[crate::Span])>::new();
        for next in pieces.iter().map(Some).chain([None]) {
            let position = next.map_or(argument.content.end, |piece| piece.span.start);
            while let Some((piece, parameters)) = open.last_mut() {
                while let Some(parameter) = parameters.first().filter(|it| it.start <= position) {
                    self.delimiter(parameter.start - 1, parameter.start);
                    *parameters = &parameters[1..];
                }
                if piece.span.end > position {
                    break;
                }
                self.delimiter(piece.span.end - u32::from(piece.closed), piece.span.end);
                self.finish();
                open.pop();
            }
            self.token(SyntaxKind::Text, position as usize);
            if let Some(piece) = next {
                let is_expression = piece.kind == PieceKind::Expression;
                self.start(if is_expression {
                    SyntaxKind::Expression
                } else {
                    SyntaxKind::Reference
                });
                self.token(SyntaxKind::Delimiter, piece.name.start as usize);
                open.push((piece, &piece.parameters));
            }
        }
        self.token(SyntaxKind::Delimiter, argument.span.end as usize);
        self.finish();
    }

    fn delimiter(&mut self, start: u32, end: u32) {
        self.token(SyntaxKind::Text, start as usize);
        self.token(SyntaxKind::Delimiter, end as usize);
    }

    /// Adds all before `end` that is neither a command's name nor an argument.
    fn gap(&mut self, end: usize) {
        let text = &self.text[..end];
        while self.at < end {
            let (kind, end) = match lexer::token(text, self.at) {
                (Token::Space | Token::Newline, end) => {
                    let blank = |byte| byte == b'\n' || lexer::is_space(byte);
                    (SyntaxKind::Whitespace, lexer::skip(text, end, blank))
                }
                (Token::Comment, end) => {
                    let blanks = text[..end].iter().rev().take_while(|&&it| lexer::is_space(it));
                    (SyntaxKind::Comment, end - blanks.count())
                }
                (Token::BracketComment | Token::UnclosedComment, end) => {
                    (SyntaxKind::BracketComment, end)
                }
                (Token::Open, end) => (SyntaxKind::OpenParenthesis, end),
                (Token::Close, end) => (SyntaxKind::CloseParenthesis, end),
                (_, end) => (SyntaxKind::Error, end),
            };
            self.token(kind, end);
        }
    }

    fn token(&mut self, kind: SyntaxKind, end: usize) {
        let (bytes, kind) = (&self.text[self.at..end], CMake::kind_to_raw(kind));
        match str::from_utf8(bytes) {
            Ok("") => {}
            Ok(text) => self.green.token(kind, text),
            Err(_) => {
                let mut text = String::with_capacity(bytes.len());
                for chunk in bytes.utf8_chunks() {
                    text.push_str(chunk.valid());
                    for &byte in chunk.invalid() {
                        self.replaced.push(((self.at + text.len()) as u32, byte));
                        text.push(STAND_IN);
                    }
                }
                self.green.token(kind, &text);
            }
        }
        self.at = end;
    }

    fn start(&mut self, kind: SyntaxKind) {
        self.depth += 1;
        if self.depth <= DEEPEST {
            self.green.start_node(CMake::kind_to_raw(kind));
        }
    }

    fn finish(&mut self) {
        if self.depth <= DEEPEST {
            self.green.finish_node();
        }
        self.depth -= 1;
    }
}
