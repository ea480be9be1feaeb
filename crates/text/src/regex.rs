//! CMake's dialect of regular expressions.
//!
//! Most patterns meet a few short strings, so they start on a backtracker that costs next to
//! nothing to build. One that makes it work hard is translated to an automaton, which is linear.

mod automaton;
mod backtrack;
mod parse;
mod replace;
#[cfg(test)]
mod tests;

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use automaton::Automaton;
use backtrack::Program;
pub use replace::{Piece, Replacement};

/// A pattern may have more groups, but only these can be read.
const KEPT_GROUPS: usize = 10;
/// What an entry of the cache counts as, besides its pattern.
const BYTES_PER_ENTRY: usize = 64;
/// A search that could take more is not begun, and counts as more than any budget allows.
const MOST_WORK: usize = 1 << 31;
const COMPILE_WORK: usize = 2000;
const MOST_CACHED_BYTES: usize = 1 << 18;

pub struct Regex {
    pattern: parse::Pattern,
    program: Program,
    automaton: OnceLock<Option<Automaton>>,
}

/// The whole match and the nine groups that CMake keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Captures([u32; 2 * KEPT_GROUPS]);

impl Default for Captures {
    fn default() -> Captures {
        Captures([u32::MAX; 2 * KEPT_GROUPS])
    }
}

impl Captures {
    #[inline]
    pub fn get(&self, group: usize) -> Option<Range<usize>> {
        let end = *self.0.get(2 * group + 1).filter(|&&end| end != u32::MAX)?;
        Some(self.0[2 * group] as usize..end as usize)
    }

    #[inline]
    pub fn whole(&self) -> Range<usize> {
        self.0[0] as usize..self.0[1] as usize
    }
}

/// Where `^` matches when a search is repeated, as policy CMP0186 decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// Only at the start of the subject: the new behaviour.
    Once,
    /// Wherever a search starts: the old behaviour.
    EachSearch,
}

#[derive(Clone, Copy)]
struct Search<'a> {
    subject: &'a [u8],
    from: usize,
    /// The one position at which `^` matches.
    anchor: usize,
    /// The last match was an empty one at `from`, and must not be found again.
    must_advance: bool,
}

impl Search<'_> {
    fn all(subject: &[u8]) -> Search<'_> {
        Search { subject, from: 0, anchor: 0, must_advance: false }
    }
}

#[derive(Default)]
struct Cache {
    compiled: FxHashMap<Box<[u8]>, Arc<Regex>>,
    bytes: usize,
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
    static WORK: Cell<usize> = const { Cell::new(0) };
    static EXPLODED: Cell<bool> = const { Cell::new(false) };
}

/// What this thread's searches have cost since the last call, in about the time of copying a byte.
/// Repeated searches can be quadratic on any engine, so a caller with a budget asks after each.
pub fn take_work() -> usize {
    WORK.take()
}

/// Whether a search since the last call would keep CMake, which only backtracks, from ending.
pub fn take_explosion() -> bool {
    EXPLODED.take()
}

fn add_work(work: usize) {
    WORK.set(WORK.get().saturating_add(work));
}

impl Regex {
    /// The compiled pattern, or a sentence on what is wrong with it.
    pub fn cached(pattern: &[u8]) -> Result<Arc<Regex>, String> {
        CACHE.with_borrow_mut(|cache| {
            if let Some(regex) = cache.compiled.get(pattern) {
                return Ok(regex.clone());
            }
            add_work(COMPILE_WORK + pattern.len() * 32);
            let regex = Arc::new(Regex::new(pattern)?);
            if cache.bytes > MOST_CACHED_BYTES {
                *cache = Cache::default();
            }
            cache.bytes += pattern.len() + BYTES_PER_ENTRY;
            cache.compiled.insert(pattern.into(), regex.clone());
            Ok(regex)
        })
    }

    fn new(pattern: &[u8]) -> Result<Regex, String> {
        let pattern = parse::parse(pattern)?;
        Ok(Regex { program: Program::new(&pattern), pattern, automaton: OnceLock::new() })
    }

    /// The number of parenthesised groups.
    pub fn groups(&self) -> usize {
        self.pattern.groups
    }

    pub fn is_match(&self, subject: &[u8]) -> bool {
        self.captures(subject).is_some()
    }

    pub fn captures(&self, subject: &[u8]) -> Option<Captures> {
        self.search(Search::all(subject))
    }

    /// The same by the other engine, so that a fuzzer can hold the two against each other.
    pub fn captures_by_automaton(&self, subject: &[u8]) -> Option<Captures> {
        Automaton::new(&self.pattern)?.search(Search::all(subject))
    }

    /// Every match from left to right, empty ones too.
    pub fn matches<'a>(
        &'a self,
        subject: &'a [u8],
        anchor: Anchor,
    ) -> impl Iterator<Item = Captures> + 'a {
        let mut next = Some(Search::all(subject));
        std::iter::from_fn(move || {
            let found = self.search(next.take()?)?;
            let whole = found.whole();
            next = (whole.start < subject.len()).then_some(Search {
                subject,
                from: whole.end,
                anchor: if anchor == Anchor::Once { 0 } else { whole.end },
                must_advance: whole.is_empty(),
            });
            Some(found)
        })
    }

    fn search(&self, search: Search<'_>) -> Option<Captures> {
        // An automaton cannot be asked for a match that is not empty, so that goes here first.
        let may_explode = || self.pattern.repeats_a_group();
        if self.automaton.get().is_none() || search.must_advance || may_explode() {
            match self.program.search(search) {
                Ok(found) => return found,
                Err(exhausted) => {
                    if may_explode() && self.program.explodes(search, exhausted) {
                        EXPLODED.set(true);
                    }
                }
            }
        }
        if (search.subject.len() - search.from).saturating_mul(self.program.len()) > MOST_WORK {
            add_work(usize::MAX);
            return None;
        }
        let automaton = self.automaton.get_or_init(|| {
            add_work(COMPILE_WORK * 8 * self.program.len());
            Automaton::new(&self.pattern)
        });
        let found = automaton.as_ref()?.search(search);
        // How far it looked beyond the match is not known, so a share of the rest is counted.
        let end = found.map_or(search.subject.len(), |found| found.whole().end);
        add_work((end - search.from) * self.program.len() + (search.subject.len() - end) / 8);
        found
    }
}

/// A pattern that matches just `text`.
pub fn quote(text: &[u8]) -> Vec<u8> {
    let mut quoted = Vec::with_capacity(text.len() + 8);
    for &byte in text {
        if b"()[]^$.*+?|\\".contains(&byte) {
            quoted.push(b'\\');
        }
        quoted.push(byte);
    }
    quoted
}
