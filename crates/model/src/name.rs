//! Interned byte strings, for the names of variables, properties, targets and files.

use std::borrow::Cow;
use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use bstr::ByteSlice;
use rustc_hash::FxBuildHasher;

use crate::interner::Interner;

/// About what CMake's own modules and a small project come to.
const USUAL_COUNT: usize = 7000;

static NAMES: LazyLock<Interner<[u8]>> =
    LazyLock::new(|| Interner::starting_with(b"", USUAL_COUNT));

const RECENT_COUNT: usize = 2048;

thread_local! {
    /// Names with the upper half of their hashes. A hit here spares the shared table's lock.
    static RECENT: [Cell<(u32, Name)>; RECENT_COUNT] =
        const { [const { Cell::new((0, Name::EMPTY)) }; RECENT_COUNT] };
}

/// Ordered by its text. A hash map keyed by names has no stable order: sort before showing one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Name(u32);

/// The [`Name`] for a literal, looked up only once.
#[macro_export]
macro_rules! name {
    ($text:expr) => {{
        static NAME: ::std::sync::OnceLock<$crate::Name> = ::std::sync::OnceLock::new();
        *NAME.get_or_init(|| $crate::Name::new($text))
    }};
}

impl Name {
    pub const EMPTY: Name = Name(0);

    #[inline]
    pub fn new(text: impl AsRef<[u8]>) -> Name {
        Name::intern(text.as_ref())
    }

    fn intern(text: &[u8]) -> Name {
        let hash = FxBuildHasher.hash_one(text);
        let (slot, tag) = (hash as usize % RECENT_COUNT, (hash >> 32) as u32);
        RECENT.with(|recent| match recent[slot].get() {
            (known, name) if known == tag && name.bytes() == text => name,
            _ => {
                let name = Name(NAMES.intern(text, || Box::leak(text.into())));
                recent[slot].set((tag, name));
                name
            }
        })
    }

    /// The name made of `parts`, as in `Name::of(&[b"CMAKE_", language, b"_FLAGS"])`.
    pub fn of(parts: &[&[u8]]) -> Name {
        let mut text = smallvec::SmallVec::<[u8; 96]>::new();
        parts.iter().for_each(|part| text.extend_from_slice(part));
        Name::intern(&text)
    }

    /// `None` where nothing has this name, so no lookup by it can succeed.
    #[inline]
    pub fn existing(text: &[u8]) -> Option<Name> {
        NAMES.find(text).map(Name)
    }

    #[inline]
    pub fn bytes(self) -> &'static [u8] {
        NAMES.get(self.0)
    }

    pub fn text(self) -> Cow<'static, str> {
        self.bytes().to_str_lossy()
    }

    pub fn is_empty(self) -> bool {
        self == Name::EMPTY
    }

    /// Small and dense, to index a table by.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn from_index(index: u32) -> Name {
        Name(index)
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        self.bytes().cmp(other.bytes())
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl AsRef<[u8]> for Name {
    fn as_ref(&self) -> &[u8] {
        self.bytes()
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        Name::new(text)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bytes().as_bstr().fmt(f)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.bytes().as_bstr())
    }
}
