//! Which strings count as true and which as false. Many are neither.

/// `1`, `ON`, `YES`, `TRUE` or `Y`, in any letter case.
pub fn is_on(value: &[u8]) -> bool {
    matches_any(value, &["1", "ON", "YES", "TRUE", "Y"])
}

/// Empty, `0`, `OFF`, `NO`, `FALSE`, `N` or `IGNORE` in any letter case, or a not-found value.
pub fn is_off(value: &[u8]) -> bool {
    matches_any(value, &["", "0", "OFF", "NO", "FALSE", "N", "IGNORE"]) || is_not_found(value)
}

pub fn is_not_found(value: &[u8]) -> bool {
    value == b"NOTFOUND" || value.ends_with(b"-NOTFOUND")
}

#[inline]
fn matches_any(value: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| value.eq_ignore_ascii_case(word.as_bytes()))
}
