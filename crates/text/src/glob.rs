//! Wildcard patterns for file names.

pub fn has_wildcard(pattern: &[u8]) -> bool {
    pattern.iter().any(|byte| b"*?[".contains(byte))
}

/// The regular expression for `pattern`, with no anchors.
pub fn to_regex(mut pattern: &[u8]) -> Vec<u8> {
    let mut regex = Vec::with_capacity(pattern.len() + 16);
    while let Some(&byte) = pattern.split_off_first() {
        match byte {
            b'*' => regex.extend(b"[^/]*"),
            b'?' => regex.extend(b"[^/]"),
            b'[' if let Some(length) = set_length(pattern) => {
                regex.extend([b'[', if pattern[0] == b'!' { b'^' } else { pattern[0] }]);
                regex.extend(&pattern[1..length]);
                pattern = &pattern[length..];
            }
            _ if byte.is_ascii_alphanumeric() => regex.push(byte),
            _ => regex.extend([b'\\', byte]),
        }
    }
    regex
}

/// The length of a set after its `[`. A `]` that comes first is a member.
fn set_length(text: &[u8]) -> Option<usize> {
    let members = usize::from(matches!(text.first(), Some(b'!' | b'^'))) + 1;
    Some(members + memchr::memchr(b']', text.get(members..)?)? + 1)
}
