//! Policies, and the CMake versions that brought them.

use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Version {
    pub major: u32,
    pub minor: u32,
    pub patch: u32,
}

impl Version {
    /// The newest CMake that the analyzer's tables describe.
    pub const MODELLED: Version = Version::new(4, 4, 0);

    pub const fn new(major: u32, minor: u32, patch: u32) -> Version {
        Version { major, minor, patch }
    }

    /// Needs a major and a minor number.
    pub fn parse(text: &[u8]) -> Option<Version> {
        match text::version::components(text)[..] {
            [major, minor] => Some(Version::new(major, minor, 0)),
            [major, minor, patch, ..] => Some(Version::new(major, minor, patch)),
            _ => None,
        }
    }

    /// Whether this release may have commands, expressions and policies that the analyzer lacks.
    pub fn is_beyond_tables(self) -> bool {
        (self.major, self.minor) > (Version::MODELLED.major, Version::MODELLED.minor)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.major, self.minor, self.patch)
    }
}

/// Each release with its last policy.
#[rustfmt::skip]
const RELEASES: &[((u32, u32, u32), u16)] = &[
    ((2, 6, 0), 7), ((2, 6, 1), 8), ((2, 6, 2), 9), ((2, 6, 3), 11), ((2, 8, 0), 14),
    ((2, 8, 1), 15), ((2, 8, 3), 16), ((2, 8, 4), 17), ((2, 8, 9), 18), ((2, 8, 11), 20),
    ((2, 8, 12), 23), ((3, 0, 0), 50), ((3, 1, 0), 54), ((3, 2, 0), 56), ((3, 3, 0), 63),
    ((3, 4, 0), 65), ((3, 7, 0), 66), ((3, 8, 0), 67), ((3, 9, 0), 69), ((3, 10, 0), 71),
    ((3, 11, 0), 72), ((3, 12, 0), 75), ((3, 13, 0), 81), ((3, 14, 0), 88), ((3, 15, 0), 94),
    ((3, 16, 0), 97), ((3, 17, 0), 102), ((3, 18, 0), 108), ((3, 19, 0), 114), ((3, 20, 0), 120),
    ((3, 21, 0), 126), ((3, 22, 0), 128), ((3, 23, 0), 129), ((3, 24, 0), 139), ((3, 25, 0), 142),
    ((3, 26, 0), 143), ((3, 27, 0), 151), ((3, 28, 0), 155), ((3, 29, 0), 161), ((3, 30, 0), 170),
    ((3, 31, 0), 180), ((4, 0, 0), 185), ((4, 1, 0), 197), ((4, 2, 0), 204), ((4, 3, 0), 210),
    ((4, 4, 0), 219),
];

const WORDS: usize = 5;

/// `Policy(79)` is CMP0079.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Policy(pub u16);

impl Policy {
    /// CMake 4 no longer has the old behaviour of this policy and all before it.
    pub const LAST_REMOVED: Policy = Policy(65);

    pub fn parse(text: &[u8]) -> Option<Policy> {
        let digits = text.strip_prefix(b"CMP")?;
        if digits.len() != 4 || !digits.iter().all(u8::is_ascii_digit) {
            return None;
        }
        let number = digits.iter().fold(0, |sum, digit| sum * 10 + u16::from(digit - b'0'));
        (usize::from(number) < WORDS * 64).then_some(Policy(number))
    }

    /// The policies that `cmake` has, as far as the tables go.
    pub fn known_to(cmake: Version) -> impl Iterator<Item = Policy> {
        let released =
            RELEASES.iter().take_while(|((a, b, c), _)| Version::new(*a, *b, *c) <= cmake);
        (0..released.last().map_or(0, |(_, last)| last + 1)).map(Policy)
    }

    /// `None` for a policy newer than the tables.
    pub fn introduced(self) -> Option<Version> {
        let &((major, minor, patch), _) = RELEASES.iter().find(|(_, last)| self.0 <= *last)?;
        Some(Version::new(major, minor, patch))
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CMP{:04}", self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PolicyStatus {
    /// CMake behaves as for `Old`, and may warn.
    Unset,
    Old,
    New,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Policies {
    old: [u64; WORDS],
    new: [u64; WORDS],
}

impl Policies {
    #[inline]
    fn bit(policy: Policy) -> (usize, u64) {
        (usize::from(policy.0) / 64, 1 << (policy.0 % 64))
    }

    #[inline]
    pub fn is_new(&self, policy: Policy) -> bool {
        let (word, bit) = Policies::bit(policy);
        self.new[word] & bit != 0
    }

    pub fn status(&self, policy: Policy) -> PolicyStatus {
        let (word, bit) = Policies::bit(policy);
        match (self.new[word] & bit, self.old[word] & bit) {
            (0, 0) => PolicyStatus::Unset,
            (0, _) => PolicyStatus::Old,
            _ => PolicyStatus::New,
        }
    }

    pub fn set(&mut self, policy: Policy, status: PolicyStatus) {
        let (word, bit) = Policies::bit(policy);
        let with = |bits: u64, on: bool| if on { bits | bit } else { bits & !bit };
        self.old[word] = with(self.old[word], status == PolicyStatus::Old);
        self.new[word] = with(self.new[word], status == PolicyStatus::New);
    }
}
