//! Process-wide tables that turn equal values into equal small numbers.
//!
//! The numbers stay the same from one evaluation to the next, which makes results comparable.
//! They depend on timing, so no output may be ordered by them.

use std::hash::Hash;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

pub(crate) struct Interner<T: ?Sized + 'static> {
    numbers: DashMap<&'static T, u32, FxBuildHasher>,
    values: boxcar::Vec<&'static T>,
}

impl<T: ?Sized + Eq + Hash> Interner<T> {
    /// `zero` gets the number 0. There is room for `expected` values from the start.
    pub(crate) fn starting_with(zero: &'static T, expected: usize) -> Self {
        let numbers = DashMap::with_capacity_and_hasher(expected, FxBuildHasher);
        let interner = Interner { numbers, values: boxcar::Vec::new() };
        interner.intern(zero, || zero);
        interner
    }

    #[inline]
    pub(crate) fn find(&self, value: &T) -> Option<u32> {
        self.numbers.get(value).map(|number| *number)
    }

    #[inline]
    pub(crate) fn intern(&self, value: &T, keep: impl FnOnce() -> &'static T) -> u32 {
        self.find(value).unwrap_or_else(|| {
            let kept = keep();
            *self.numbers.entry(kept).or_insert_with(|| self.values.push(kept) as u32)
        })
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &'static T {
        self.values[number as usize]
    }
}
