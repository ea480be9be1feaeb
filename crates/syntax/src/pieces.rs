//! Finds the variable references and generator expressions inside an argument.

use crate::lexer::{is_word, skip};
use crate::{Argument, ArgumentKind, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PieceKind {
    /// `${name}`
    Variable,
    /// `$ENV{name}`
    Environment,
    /// `$CACHE{name}`
    Cache,
    /// `$<name:parameters>`
    Expression,
}

const OPENERS: [(&[u8], PieceKind); 4] = [
    (b"${", PieceKind::Variable),
    (b"$<", PieceKind::Expression),
    (b"$ENV{", PieceKind::Environment),
    (b"$CACHE{", PieceKind::Cache),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub kind: PieceKind,
    /// One that lacks its closer runs to the end of what encloses it.
    pub span: Span,
    /// All of a reference's inside, or an expression's up to its colon.
    pub name: Span,
    pub parameters: Vec<Span>,
    pub closed: bool,
    /// Whether the name holds another piece, as in `${${prefix}_DIR}`.
    pub computed: bool,
}

impl Piece {
    fn last_part(&mut self) -> &mut Span {
        self.parameters.last_mut().unwrap_or(&mut self.name)
    }

    fn finish(&mut self, at: usize, closed: bool) {
        self.last_part().end = at as u32;
        self.span.end = at as u32 + u32::from(closed);
        self.closed = closed;
    }
}

impl Argument {
    /// In the order of their starts, so each comes before those that it holds.
    pub fn pieces(&self, text: &[u8]) -> Vec<Piece> {
        let text = &text[..self.content.end as usize];
        let start = self.content.start as usize;
        let Some(first) = memchr::memchr(b'$', &text[start..]) else { return Vec::new() };
        let expands = self.kind != ArgumentKind::Bracket;
        let (mut pieces, mut open) = (Vec::<Piece>::new(), Vec::<usize>::new());
        let mut at = start + memchr::memchr(b'\\', &text[start..start + first]).unwrap_or(first);
        while at < text.len() {
            let opener = OPENERS.iter().find(|(opener, kind)| {
                text[at..].starts_with(opener) && (expands || *kind == PieceKind::Expression)
            });
            let inner = open.last().map(|&index| &mut pieces[index]);
            if let Some(&(opener, kind)) = opener {
                if let Some(outer) = inner {
                    outer.computed |= outer.parameters.is_empty();
                }
                let (span, after) = (Span::new(at, at), at + opener.len());
                let (name, parameters) = (Span::new(after, after), Vec::new());
                open.push(pieces.len());
                pieces.push(Piece { kind, span, name, parameters, closed: false, computed: false });
                at = after;
                continue;
            }
            match (text[at], inner) {
                (b'\\', _) if expands => at += 1,
                (byte, Some(piece)) if piece.kind == PieceKind::Expression => {
                    if byte == b'>' {
                        piece.finish(at, true);
                        open.pop();
                    } else if byte == if piece.parameters.is_empty() { b':' } else { b',' } {
                        piece.last_part().end = at as u32;
                        piece.parameters.push(Span::new(at + 1, at + 1));
                    }
                }
                (b'}', Some(piece)) => {
                    piece.finish(at, true);
                    open.pop();
                }
                // A half-typed reference ends at what no name can hold.
                (byte, Some(piece)) if !is_word(byte) && !b"/.+-@".contains(&byte) => {
                    piece.finish(at, false);
                    open.pop();
                    continue;
                }
                (byte, _) if is_word(byte) => at = skip(text, at, is_word) - 1,
                _ => {}
            }
            at += 1;
        }
        open.iter().for_each(|&index| pieces[index].finish(text.len(), false));
        pieces
    }
}
