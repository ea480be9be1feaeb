//! Sorting lists, and removing their duplicates.

use std::borrow::Cow;
use std::cmp::Ordering;

use bstr::ByteSlice;
use rustc_hash::{FxBuildHasher, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Compare {
    Bytes,
    FileName,
    Natural,
}

/// The options of `SORT`, each given once at most.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sort {
    compare: Option<Compare>,
    pub ignores_case: Option<bool>,
    pub descending: Option<bool>,
}

impl Sort {
    /// Takes an option such as `ORDER` with its value, or says what is wrong with them.
    pub fn set(&mut self, option: &[u8], value: &[u8]) -> Result<(), String> {
        let shown = option.as_bstr();
        let wrong = |known| Err(format!("`{shown}` takes {known}, not `{}`", value.as_bstr()));
        let repeated = match (option, value) {
            (b"COMPARE", b"STRING") => self.compare.replace(Compare::Bytes).is_some(),
            (b"COMPARE", b"FILE_BASENAME") => self.compare.replace(Compare::FileName).is_some(),
            (b"COMPARE", b"NATURAL") => self.compare.replace(Compare::Natural).is_some(),
            (b"COMPARE", _) => return wrong("`STRING`, `FILE_BASENAME` or `NATURAL`"),
            (b"CASE", b"SENSITIVE") => self.ignores_case.replace(false).is_some(),
            (b"CASE", b"INSENSITIVE") => self.ignores_case.replace(true).is_some(),
            (b"CASE", _) => return wrong("`SENSITIVE` or `INSENSITIVE`"),
            (b"ORDER", b"ASCENDING") => self.descending.replace(false).is_some(),
            (b"ORDER", b"DESCENDING") => self.descending.replace(true).is_some(),
            (b"ORDER", _) => return wrong("`ASCENDING` or `DESCENDING`"),
            _ => return Err(format!("`{shown}` is none of `COMPARE`, `CASE` and `ORDER`")),
        };
        if repeated { Err(format!("`{shown}` is given twice")) } else { Ok(()) }
    }

    pub fn has_compare(&self) -> bool {
        self.compare.is_some()
    }

    pub fn apply<T: AsRef<[u8]>>(&self, list: &mut [T]) {
        list.sort_by(|left, right| {
            let (left, right) = (self.key(left.as_ref()), self.key(right.as_ref()));
            let order = match self.compare {
                Some(Compare::Natural) => natural_order(&left, &right),
                _ => left.cmp(&right),
            };
            if self.descending == Some(true) { order.reverse() } else { order }
        });
    }

    fn key<'a>(&self, mut text: &'a [u8]) -> Cow<'a, [u8]> {
        if self.compare == Some(Compare::FileName) {
            text = crate::path::file_name(text);
        }
        if self.ignores_case == Some(true) { text.to_ascii_lowercase().into() } else { text.into() }
    }
}

/// Digits compare as numbers, but those with a leading zero as fractions: 000, 00, 01, 0, 1, 9, 10.
pub fn natural_order(left: &[u8], right: &[u8]) -> Ordering {
    let shared = left.iter().zip(right).take_while(|(left, right)| left == right).count();
    let start = left[..shared].iter().rposition(|it| !it.is_ascii_digit()).map_or(0, |at| at + 1);
    let digits = |text: &[u8]| text[start..].iter().take_while(|it| it.is_ascii_digit()).count();
    let is_whole = |text: &[u8]| matches!(text.get(start), Some(b'1'..=b'9'));
    let by_number = if is_whole(left) && is_whole(right) {
        digits(left).cmp(&digits(right))
    } else if start < shared && left[start..shared].iter().all(|&digit| digit == b'0') {
        let goes_on = |text: &[u8]| text.get(shared).is_some_and(u8::is_ascii_digit);
        goes_on(right).cmp(&goes_on(left))
    } else {
        Ordering::Equal
    };
    by_number.then_with(|| left.get(shared).cmp(&right.get(shared)))
}

/// Keeps the first of equal elements.
pub fn remove_duplicates<T: AsRef<[u8]>>(list: &mut Vec<T>) {
    let mut seen = FxHashSet::with_capacity_and_hasher(list.len(), FxBuildHasher);
    let firsts: Vec<bool> = list.iter().map(|element| seen.insert(element.as_ref())).collect();
    let mut firsts = firsts.into_iter();
    list.retain(|_| firsts.next() == Some(true));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn natural_order_is_total_over_leading_zeros() {
        let sorted = ["", "000", "00", "01", "010", "09", "0", "1", "9", "9a", "10", "a2", "a10"];
        for (i, left) in sorted.iter().enumerate() {
            for (j, right) in sorted.iter().enumerate() {
                assert_eq!(natural_order(left.as_bytes(), right.as_bytes()), i.cmp(&j));
            }
        }
    }
}
