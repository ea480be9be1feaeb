//! Replacement templates, with their references to groups.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Anchor, Captures, Regex};

pub struct Replacement<'a> {
    parts: SmallVec<[Part<'a>; 4]>,
}

enum Part<'a> {
    Text(&'a [u8]),
    Group(usize),
}

/// A part of a result. The caller joins them, and so can keep where each came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// Bytes of the subject.
    Kept(Range<usize>),
    /// Text of the template.
    Inserted(&'a [u8]),
}

impl<'a> Replacement<'a> {
    /// The template, or a sentence on what is wrong with it.
    pub fn parse(mut template: &'a [u8]) -> Result<Replacement<'a>, String> {
        let mut parts = SmallVec::new();
        while let Some(at) = memchr::memchr(b'\\', template) {
            parts.extend((at > 0).then(|| Part::Text(&template[..at])));
            parts.push(match template.get(at + 1) {
                Some(digit @ b'0'..=b'9') => Part::Group(usize::from(digit - b'0')),
                Some(b'n') => Part::Text(b"\n"),
                Some(b'\\') => Part::Text(b"\\"),
                Some(other) => {
                    let other = other.escape_ascii();
                    return Err(format!("`\\{other}` means nothing there; double the backslash"));
                }
                None => return Err("it ends in a lone backslash".into()),
            });
            template = &template[at + 2..];
        }
        parts.extend((!template.is_empty()).then_some(Part::Text(template)));
        Ok(Replacement { parts })
    }

    /// The pieces that stand for one match.
    pub fn pieces(&self, found: &Captures) -> impl Iterator<Item = Piece<'a>> {
        self.parts.iter().filter_map(|part| match *part {
            Part::Text(text) => Some(Piece::Inserted(text)),
            Part::Group(group) => found.get(group).map(Piece::Kept),
        })
    }

    /// A reference to a group that `regex` lacks is an error, but only once there is a match.
    pub fn check_groups(&self, regex: &Regex) -> Result<(), String> {
        for part in &self.parts {
            if let Part::Group(group) = *part
                && group > regex.groups()
            {
                return Err(format!("it uses `\\{group}`, but the pattern has no such group"));
            }
        }
        Ok(())
    }
}

impl Regex {
    /// Gives `emit` the pieces of `subject` with every match replaced, and returns the last match.
    pub fn replace<'a>(
        &self,
        subject: &[u8],
        replacement: &Replacement<'a>,
        anchor: Anchor,
        mut emit: impl FnMut(Piece<'a>),
    ) -> Result<Option<Captures>, String> {
        let (mut done, mut last) = (0, None);
        for found in self.matches(subject, anchor) {
            if last.is_none() {
                replacement.check_groups(self)?;
            }
            emit(Piece::Kept(done..found.whole().start));
            replacement.pieces(&found).for_each(&mut emit);
            (done, last) = (found.whole().end, Some(found));
        }
        emit(Piece::Kept(done..subject.len()));
        Ok(last)
    }
}
