//! Interned byte strings, for the names of variables, properties, targets and files.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::sync::LazyLock;

use bstr::ByteSlice;

use crate::interner::Interner;

static NAMES: LazyLock<Interner<[u8]>> = LazyLock::new(|| Interner::starting_with(b""));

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
        Name(NAMES.intern(text, || Box::leak(text.into())))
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
