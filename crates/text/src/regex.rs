//! CMake's dialect of regular expressions.

use std::ops::Range;
use std::sync::Arc;

pub struct Regex(regex_automata::meta::Regex);

/// The whole match and the nine groups that CMake keeps.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Captures([Option<Range<usize>>; 10]);

impl Captures {
    pub fn get(&self, group: usize) -> Option<Range<usize>> {
        self.0.get(group)?.clone()
    }
}

impl Regex {
    /// The compiled pattern, or a sentence on what is wrong with it.
    pub fn cached(pattern: &[u8]) -> Result<Arc<Regex>, String> {
        let compiled = regex_automata::meta::Regex::new(&String::from_utf8_lossy(pattern));
        compiled.map(|regex| Arc::new(Regex(regex))).map_err(|error| error.to_string())
    }

    pub fn is_match(&self, subject: &[u8]) -> bool {
        self.0.is_match(subject)
    }

    pub fn captures(&self, subject: &[u8]) -> Option<Captures> {
        let mut found = self.0.create_captures();
        self.0.captures(subject, &mut found);
        let group = |index| found.get_group(index).map(|span| span.range());
        found.is_match().then(|| Captures(std::array::from_fn(group)))
    }
}
