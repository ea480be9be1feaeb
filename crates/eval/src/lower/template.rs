//! An argument with its escapes resolved and its variable references picked out.

use bstr::ByteSlice;
use model::{Name, Place, Value, ValueBuilder};
use syntax::ArgumentKind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Domain {
    Normal,
    Environment,
    Cache,
}

/// Flat, so that deeply nested references need no recursion.
pub(crate) enum Piece {
    Text(Value),
    Reference(Domain, Name),
    /// Starts a reference whose name is put together from the pieces up to the matching `Close`.
    Open(Domain),
    Close,
}

pub(crate) enum Shape {
    /// Always exactly this one argument.
    Word(Value),
    /// `${name}` and nothing else.
    Variable(Name),
    Pieces(Box<[Piece]>),
    /// CMake reports this only when the command runs.
    Invalid(String),
}

pub(crate) struct Template {
    pub kind: ArgumentKind,
    pub shape: Shape,
    /// The text as written, which a macro's parameters are replaced in.
    pub source: Value,
    pub place: Place,
    /// Replacing a macro's parameters may change what the text around them means.
    pub fragile: bool,
}

impl Template {
    pub(crate) fn parse(kind: ArgumentKind, source: Value, place: Place) -> Template {
        let splits = |text: &[u8]| {
            kind == ArgumentKind::Unquoted && (text.is_empty() || text.contains(&b';'))
        };
        let special = memchr::memchr2(b'$', b'\\', &source).is_some();
        if kind == ArgumentKind::Bracket || !(special || splits(&source)) {
            return Template {
                kind,
                shape: Shape::Word(source.clone()),
                source,
                place,
                fragile: false,
            };
        }
        let shape = match Reader::new(&source).read() {
            Err(cause) => Shape::Invalid(cause),
            Ok(pieces) => match &pieces[..] {
                [Piece::Text(text)] if !splits(text) => Shape::Word(text.clone()),
                [Piece::Reference(Domain::Normal, name)] => Shape::Variable(*name),
                _ => Shape::Pieces(pieces.into()),
            },
        };
        let bends_reference = |at: usize| at > 0 && matches!(source[at - 1], b'\\' | b'$');
        let fragile =
            matches!(shape, Shape::Invalid(_)) || source.find_iter("${").any(bends_reference);
        Template { kind, shape, source, place, fragile }
    }
}

pub(crate) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'/' | b'.' | b'+' | b'-')
}

struct Reader<'a> {
    source: &'a Value,
    pieces: Vec<Piece>,
    /// The text since the last piece, up to `copied`; `None` while it needs no buffer of its own.
    text: Option<ValueBuilder>,
    copied: usize,
    open: usize,
}

impl<'a> Reader<'a> {
    fn new(source: &'a Value) -> Reader<'a> {
        Reader { source, pieces: Vec::new(), text: None, copied: 0, open: 0 }
    }

    fn read(mut self) -> Result<Vec<Piece>, String> {
        let bytes = self.source.bytes();
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            at = match byte {
                b'\\' => self.escape(at)?,
                b'$' => self.dollar(at)?,
                b'}' if self.open > 0 => self.close(at),
                _ if self.open > 0 && !is_name_byte(byte) && byte != b'\n' => {
                    let shown = bytes[at..].chars().next().unwrap_or_default().escape_debug();
                    return Err(format!(
                        "`{shown}` cannot stand in a variable's name; put `\\` before it"
                    ));
                }
                _ => at + 1,
            };
        }
        if self.open > 0 {
            return Err("a variable reference is not closed; add `}`".into());
        }
        self.end_text(at, at);
        Ok(self.pieces)
    }

    fn escape(&mut self, at: usize) -> Result<usize, String> {
        let replacement: &[u8] = match self.source.get(at + 1) {
            Some(b't') => b"\t",
            Some(b'n') => b"\n",
            Some(b'r') => b"\r",
            // A line continuation.
            Some(b'\n') => b"",
            // Left for the splitting of lists to resolve.
            Some(b';') if self.open == 0 => return Ok(at + 2),
            Some(letter) if letter.is_ascii_alphanumeric() => {
                let letter = char::from(*letter);
                return Err(format!(
                    "`\\{letter}` is no escape sequence; write `\\\\{letter}` or use `/`"
                ));
            }
            Some(other) => std::slice::from_ref(other),
            None => return Err("an argument ends in a lone `\\`; write `\\\\`".into()),
        };
        let escape = self.source.slice(at..at + 2);
        let text = self.text.get_or_insert_default();
        text.push_slice(self.source, self.copied..at);
        text.push_text(replacement, escape.written(), escape.assumed());
        self.copied = at + 2;
        Ok(at + 2)
    }

    fn dollar(&mut self, at: usize) -> Result<usize, String> {
        let rest = &self.source[at + 1..];
        let length = rest.iter().take_while(|&&byte| is_name_byte(byte)).count();
        if rest.get(length) != Some(&b'{') {
            return Ok(at + 1);
        }
        let domain = match &rest[..length] {
            b"" => Domain::Normal,
            b"ENV" => Domain::Environment,
            b"CACHE" => Domain::Cache,
            other => {
                let other = other.as_bstr();
                return Err(format!(
                    "`${other}{{` is no kind of reference; use `${{`, `$ENV{{` or `$CACHE{{`"
                ));
            }
        };
        let after = at + length + 2;
        self.end_text(at, after);
        self.pieces.push(Piece::Open(domain));
        self.open += 1;
        Ok(after)
    }

    fn close(&mut self, at: usize) -> usize {
        self.end_text(at, at + 1);
        self.open -= 1;
        match &self.pieces[..] {
            [before @ .., Piece::Open(domain), Piece::Text(name)] => {
                let (kept, reference) = (before.len(), Piece::Reference(*domain, Name::new(name)));
                self.pieces.truncate(kept);
                self.pieces.push(reference);
            }
            _ => self.pieces.push(Piece::Close),
        }
        at + 1
    }

    fn end_text(&mut self, end: usize, resume: usize) {
        let text = match self.text.take() {
            Some(mut text) => {
                text.push_slice(self.source, self.copied..end);
                text.finish()
            }
            None => self.source.slice(self.copied..end),
        };
        if !text.is_empty() {
            self.pieces.push(Piece::Text(text));
        }
        self.copied = resume;
    }
}
