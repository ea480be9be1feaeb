//! The engine for hard patterns: a translation to `regex-automata`, which never backtracks.

use regex_automata::util::primitives::NonMaxUsize;
use regex_automata::{Input, meta};
use regex_syntax::hir::{Capture, Class, ClassBytes, ClassBytesRange, Hir, Look, Repetition};

use super::parse::{Branches, Count, Node, Pattern};
use super::{Captures, KEPT_GROUPS, Search};

pub struct Automaton(meta::Regex);

impl Automaton {
    pub fn new(pattern: &Pattern) -> Option<Automaton> {
        let config = meta::Config::new().utf8_empty(false).nfa_size_limit(None);
        let built = meta::Builder::new().configure(config).build_from_hir(&all(&pattern.branches));
        built.ok().map(Automaton)
    }

    pub fn search(&self, search: Search<'_>) -> Option<Captures> {
        let haystack = &search.subject[search.anchor..];
        let from = search.from - search.anchor;
        let mut slots = [None; 2 * KEPT_GROUPS];
        self.0.search_slots(&Input::new(haystack).range(from..), &mut slots)?;
        if search.must_advance && slots[1] == NonMaxUsize::new(from) {
            slots.fill(None);
            let further =
                (from < haystack.len()).then(|| Input::new(haystack).range(from + 1..))?;
            self.0.search_slots(&further, &mut slots)?;
        }
        Some(Captures(
            slots.map(|slot| slot.map_or(u32::MAX, |at| (at.get() + search.anchor) as u32)),
        ))
    }
}

fn all(branches: &Branches) -> Hir {
    let sequence = |branch: &Vec<Node>| Hir::concat(branch.iter().map(translate).collect());
    Hir::alternation(branches.iter().map(sequence).collect())
}

fn translate(node: &Node) -> Hir {
    match node {
        Node::Literal(text) => Hir::literal(&text[..]),
        Node::Set(set) => {
            let members = (0..=u8::MAX).filter(|&byte| set.contains(byte));
            let ranges = members.map(|byte| ClassBytesRange::new(byte, byte));
            Hir::class(Class::Bytes(ClassBytes::new(ranges)))
        }
        Node::Start => Hir::look(Look::Start),
        Node::End => Hir::look(Look::End),
        Node::Group(number, branches) => Hir::capture(Capture {
            index: *number as u32,
            name: None,
            sub: Box::new(all(branches)),
        }),
        Node::Repeat(inner, count) => Hir::repetition(Repetition {
            min: u32::from(*count == Count::AtLeastOne),
            max: (*count == Count::Optional).then_some(1),
            greedy: true,
            sub: Box::new(translate(inner)),
        }),
    }
}
