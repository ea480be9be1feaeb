//! The names that a command mentions, inside references and expressions too.

use model::Place;
use syntax::{Piece, PieceKind, Span};

use super::{Access, Call, Holder, Slot, slots};
use crate::{FilePosition, FileRange, Workspace};

/// Expressions whose parameters become their result, from which one on.
const PASSING: &[(&str, usize)] = &[
    ("BUILD_INTERFACE", 0),
    ("BUILD_LOCAL_INTERFACE", 0),
    ("INSTALL_INTERFACE", 0),
    ("LINK_ONLY", 0),
    ("COMPILE_ONLY", 0),
    ("IF", 1),
    ("LINK_LIBRARY", 1),
    ("LINK_GROUP", 1),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mention<'db> {
    pub slot: Slot,
    /// Empty where the name is computed.
    pub name: &'db str,
    pub span: Span,
    /// The span with the punctuation that belongs to it, as `${` and `}` do.
    pub reach: Span,
    pub place: Place,
}

impl<'db> Mention<'db> {
    /// The innermost one under the cursor.
    pub fn at(workspace: Workspace<'db>, position: FilePosition) -> Option<(Call<'db>, Self)> {
        let call = Call::before(workspace, position)?;
        let offset = position.offset;
        let near = call.mentions().into_iter().filter(|it| it.reach.touches(offset));
        let fit = |it: &Mention| {
            let size = it.reach.end - it.reach.start;
            // A cursor just after a name means it, unless another starts there.
            let after = it.reach.end == offset && !it.span.touches(offset);
            let vague = it.name.is_empty() && it.reach == it.span;
            (vague, after, size, it.reach.start != offset)
        };
        Some((call, near.min_by_key(fit)?))
    }

    pub fn range(self) -> FileRange {
        FileRange { file: self.place.site.file, span: self.span }
    }

    /// Whether it is written as `${name}`, and not as a bare word.
    pub fn is_reference(self) -> bool {
        self.slot.is_variable() && self.reach != self.span
    }
}

impl<'db> Call<'db> {
    pub fn slots(self) -> Vec<Slot> {
        slots(&self.lower_name(), &self.words(), |index| self.is_unquoted(index))
    }

    /// In the order of the arguments, each before what lies inside it.
    pub fn mentions(self) -> Vec<Mention<'db>> {
        let name = self.command.name;
        let mut mentions = vec![self.mention(Slot::Command(Access::Read), name, self.site.whole())];
        for (index, (argument, slot)) in self.arguments.iter().zip(self.slots()).enumerate() {
            let place = self.site.argument(index as u32);
            let pieces = argument.pieces(self.text);
            if pieces.is_empty() {
                self.literal(slot, argument.content, place, &mut mentions);
            } else {
                mentions.push(Mention { name: "", ..self.mention(slot, argument.content, place) });
            }
            for piece in &pieces {
                self.piece(piece, slot, place, &mut mentions);
            }
        }
        mentions
    }

    /// The mentions of one variable.
    pub fn variable_mentions(self, name: &str) -> Vec<Mention<'db>> {
        let mut mentions = if self.spells(name) { self.mentions() } else { Vec::new() };
        mentions.retain(|it| it.slot.is_variable() && it.name == name);
        mentions
    }

    /// A quick test that spares most commands a closer look.
    pub fn spells(self, name: &str) -> bool {
        memchr::memmem::find(&self.text[self.command.span.range()], name.as_bytes()).is_some()
    }

    fn mention(self, slot: Slot, span: Span, place: Place) -> Mention<'db> {
        let computed = memchr::memchr(b'$', &self.text[span.range()]).is_some();
        Mention {
            slot,
            name: if computed { "" } else { self.slice(span) },
            span,
            reach: span,
            place,
        }
    }

    fn literal(self, slot: Slot, span: Span, place: Place, mentions: &mut Vec<Mention<'db>>) {
        let word = self.slice(span);
        let inside = |opener: &str| {
            let wrapped = slot.is_variable() && word.starts_with(opener) && word.ends_with('}');
            wrapped.then(|| Span { start: span.start + opener.len() as u32, end: span.end - 1 })
        };
        if let Some(name) = inside("ENV{") {
            mentions.push(self.mention(Slot::Environment, name, place));
        } else if let Some(name) = inside("CACHE{") {
            mentions.push(self.mention(slot, name, place));
        } else {
            let mut start = span.start as usize;
            for element in self.text[span.range()].split(|&byte| byte == b';') {
                if !element.is_empty() {
                    mentions.push(self.mention(
                        slot,
                        Span::new(start, start + element.len()),
                        place,
                    ));
                }
                start += element.len() + 1;
            }
        }
    }

    fn piece(self, piece: &Piece, outer: Slot, place: Place, mentions: &mut Vec<Mention<'db>>) {
        let (slot, reach) = match piece.kind {
            PieceKind::Variable | PieceKind::Cache => (Slot::Variable(Access::Read), piece.span),
            PieceKind::Environment => (Slot::Environment, piece.span),
            PieceKind::Expression => (Slot::Expression, Span { end: piece.name.end, ..piece.span }),
        };
        let head = Mention { reach, ..self.mention(slot, piece.name, place) };
        mentions.push(head);
        for (index, &parameter) in piece.parameters.iter().enumerate() {
            let slot = expression_slot(head.name, index, piece.parameters.len(), outer);
            if slot != Slot::Text && !self.mention(slot, parameter, place).name.is_empty() {
                self.literal(slot, parameter, place, mentions);
            }
        }
    }
}

/// What a parameter of the expression `name` stands for, in an argument whose slot is `outer`.
/// `name` is empty for a conditional one.
pub fn expression_slot(name: &str, index: usize, count: usize, outer: Slot) -> Slot {
    let passes = PASSING.iter().any(|&(passing, first)| passing == name && index >= first);
    match name {
        "TARGET_PROPERTY" if index + 1 == count => Slot::Property(Holder::Target),
        "TARGET_POLICY" => Slot::Policy,
        "CONFIG" => Slot::Configuration,
        "COMPILE_LANGUAGE" | "LINK_LANGUAGE" => Slot::Language,
        "COMPILE_LANG_AND_ID" | "LINK_LANG_AND_ID" if index == 0 => Slot::Language,
        "COMPILE_FEATURES" => Slot::Feature,
        _ if name.starts_with("TARGET_") && index == 0 => Slot::Target(Access::Read),
        _ if (passes || name.is_empty()) && !outer.is_variable() => outer,
        _ => Slot::Text,
    }
}
