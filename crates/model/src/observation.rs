//! What the commands of watched files saw as they ran, for hovers and for dimming branches.
//!
//! A file is watched while an editor has it open, or when a question needs every file.

use smallvec::SmallVec;

use crate::{Binding, DirectoryId, FileId, Map, Name, Place, Site, Value};

/// A line that runs many times keeps this many of its distinct values.
const MOST_VALUES: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Seen {
    /// The command ran in this directory. An `elseif` runs when its condition is tested.
    Ran(DirectoryId),
    /// The body of this `if`, `elseif` or `else` was entered.
    Entered,
    /// The argument read this variable, as `${name}` or by its bare name in a condition.
    Read(Name, Binding),
    /// The command read a variable that one of its arguments names, as `list(LENGTH name n)` does.
    Used(Name, Binding),
    /// The command left this in the variable.
    Wrote(Name, Binding),
    /// The argument, which holds a reference, came to this before it was split as a list.
    Expanded(DirectoryId, Value),
    /// The command went on in this file: an included one, a package's, or a subdirectory's.
    Opened(Name),
    /// The command called the function or macro that is defined here.
    Called(Site),
}

impl Seen {
    fn subject(&self) -> (std::mem::Discriminant<Seen>, Name) {
        let name = match self {
            Seen::Read(name, _) | Seen::Used(name, _) | Seen::Wrote(name, _) => *name,
            _ => Name::EMPTY,
        };
        (std::mem::discriminant(self), name)
    }
}

/// `Read` and `Expanded` stand at an argument's place, and all else at the whole command's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Observations(Map<Place, SmallVec<[Seen; 1]>>);

impl Observations {
    /// In the order in which they first happened.
    pub fn at(&self, place: Place) -> &[Seen] {
        self.0.get(&place).map_or(&[], |seen| seen)
    }

    pub fn ran(&self, site: Site) -> bool {
        self.at(site.whole()).iter().any(|seen| matches!(seen, Seen::Ran(_)))
    }

    /// In no stable order.
    pub fn iter(&self) -> impl Iterator<Item = (Place, &[Seen])> {
        self.0.iter().map(|(place, seen)| (*place, &seen[..]))
    }

    pub fn add(&mut self, place: Place, seen: Seen) {
        let known = self.0.entry(place).or_default();
        // A command such as `cmake_parse_arguments` touches many variables, but not without end.
        if known.len() < MOST_VALUES * 8 {
            let alike = || known.iter().filter(|other| other.subject() == seen.subject());
            if alike().count() < MOST_VALUES && !alike().any(|other| *other == seen) {
                known.push(seen);
            }
        }
    }

    pub fn retain_files(&mut self, keep: impl Fn(FileId) -> bool) {
        self.0.retain(|place, _| keep(place.site.file));
    }

    /// Adds what happened after all that is here.
    pub fn extend(&mut self, later: &Observations) {
        for (place, seen) in later.iter() {
            seen.iter().for_each(|seen| self.add(place, seen.clone()));
        }
    }
}
