//! What the analyzer could not know and had to guess.

use std::fmt;
use std::ops::{BitOr, BitOrAssign};
use std::sync::LazyLock;

use smallvec::SmallVec;

use crate::Stack;
use crate::interner::Interner;

/// A mark names this many assumptions at most. More would cost time and tell the user nothing.
const MOST_NAMED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AssumptionKind {
    /// A compile or link check, whose answer a cache would hold.
    Probe,
    /// The output of a program, or a file that one would make.
    Program,
    /// Sources that have not been downloaded.
    Download,
    /// A compiler, or a search of the disk, that this host cannot answer for.
    Toolchain,
    /// A command, module or expression that the analyzer does not model.
    Unsupported,
    /// What follows an error that was already reported. Failures that rest on it are not reported.
    AfterError,
}

impl AssumptionKind {
    /// How the user can settle an assumption of this kind.
    pub fn remedy(self) -> &'static str {
        match self {
            AssumptionKind::Probe | AssumptionKind::Download => "configure once to settle it",
            AssumptionKind::Program => "give the value with -D, or allow the program, to settle it",
            AssumptionKind::Toolchain => "configure with that toolchain to settle it",
            AssumptionKind::Unsupported => "only CMake itself can settle it",
            AssumptionKind::AfterError => "mend that error to settle it",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Assumption {
    pub kind: AssumptionKind,
    /// As in "check_symbol_exists(mmap) was not run".
    pub sentence: String,
    pub origin: Stack,
}

static ASSUMPTIONS: LazyLock<Interner<Option<Assumption>>> =
    LazyLock::new(|| Interner::starting_with(&None, 0));
static SETS: LazyLock<Interner<[u32]>> = LazyLock::new(|| Interner::starting_with(&[], 0));

/// An interned set of assumptions, joined with `|`. The empty set marks what is certain.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Assumed(u32);

impl Assumed {
    pub const NONE: Assumed = Assumed(0);

    pub fn new(kind: AssumptionKind, sentence: impl Into<String>, origin: Stack) -> Assumed {
        let assumption = Some(Assumption { kind, sentence: sentence.into(), origin });
        Assumed::of(&[ASSUMPTIONS.intern(&assumption, || Box::leak(Box::new(assumption.clone())))])
    }

    fn of(members: &[u32]) -> Assumed {
        Assumed(SETS.intern(members, || Box::leak(members.into())))
    }

    #[inline]
    pub fn is_none(self) -> bool {
        self == Assumed::NONE
    }

    #[inline]
    pub fn is_some(self) -> bool {
        !self.is_none()
    }

    pub fn iter(self) -> impl Iterator<Item = &'static Assumption> {
        SETS.get(self.0).iter().filter_map(|&member| ASSUMPTIONS.get(member).as_ref())
    }

    pub fn follows_error(self) -> bool {
        self.is_some() && self.iter().any(|it| it.kind == AssumptionKind::AfterError)
    }

    fn union(self, other: Assumed) -> Assumed {
        let own = SETS.get(self.0);
        let mut members = SmallVec::<[u32; MOST_NAMED + 1]>::from_slice(own);
        for &member in SETS.get(other.0) {
            // An earlier error decides whether failures are reported, so it is never cut off.
            let needed = || Assumed::of(&[member]).follows_error() && !self.follows_error();
            let room = members.len() < MOST_NAMED || (members.len() == MOST_NAMED && needed());
            if room && !members.contains(&member) {
                members.push(member);
            }
        }
        if members.len() == own.len() { self } else { Assumed::of(&members) }
    }
}

impl BitOr for Assumed {
    type Output = Assumed;

    #[inline]
    fn bitor(self, other: Assumed) -> Assumed {
        if other.is_none() || self == other {
            self
        } else if self.is_none() {
            other
        } else {
            self.union(other)
        }
    }
}

impl BitOrAssign for Assumed {
    #[inline]
    fn bitor_assign(&mut self, other: Assumed) {
        *self = *self | other;
    }
}

impl FromIterator<Assumed> for Assumed {
    fn from_iter<I: IntoIterator<Item = Assumed>>(marks: I) -> Assumed {
        marks.into_iter().fold(Assumed::NONE, BitOr::bitor)
    }
}

impl fmt::Debug for Assumed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|it| &it.sentence)).finish()
    }
}
