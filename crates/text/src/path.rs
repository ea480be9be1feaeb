//! Paths as CMake holds them: bytes, with forward slashes.

use bstr::ByteSlice;

/// The length of the root: `/`, `//` or, on Windows, `C:/`. Zero for a relative path.
fn root_length(path: &[u8]) -> usize {
    match path {
        [b'/', b'/', ..] if cfg!(windows) => 2,
        [b'/', ..] => 1,
        [drive, b':', b'/' | b'\\', ..] if cfg!(windows) && drive.is_ascii_alphabetic() => 3,
        _ => 0,
    }
}

/// CMake also takes a path that starts with `~` as a full one.
pub fn is_absolute(path: &[u8]) -> bool {
    root_length(path) > 0 || (!cfg!(windows) && path.starts_with(b"~"))
}

/// `base/path`, with nothing resolved.
pub fn join(base: &[u8], path: &[u8]) -> Vec<u8> {
    let slash: &[u8] = if base.ends_with(b"/") || base.is_empty() { b"" } else { b"/" };
    [base, slash, path].concat()
}

/// `path` made absolute against `base`, without `.`, `..`, doubled or trailing slashes.
pub fn absolute(base: &[u8], path: &[u8]) -> Vec<u8> {
    if is_absolute(path) { collapse(path) } else { collapse(&join(base, path)) }
}

/// Resolves `.` and `..` by the text alone, and drops doubled and trailing slashes.
pub fn collapse(path: &[u8]) -> Vec<u8> {
    let root = root_length(path);
    let mut result = Vec::with_capacity(path.len());
    result.extend(path[..root].iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }));
    let mut kept = root;
    for part in path[root..].split(|&byte| byte == b'/' || byte == b'\\') {
        match part {
            b"" | b"." => {}
            b".." if result.len() > kept => {
                result.truncate(result[kept..].rfind_byte(b'/').map_or(kept, |at| kept + at));
            }
            b".." if root > 0 => {}
            _ => {
                if result.len() > root {
                    result.push(b'/');
                }
                result.extend_from_slice(part);
                if part == b".." {
                    kept = result.len();
                }
            }
        }
    }
    result
}

/// All before the last slash; the root stays whole. Empty where there is no slash.
pub fn parent(path: &[u8]) -> &[u8] {
    path.rfind_byte(b'/').map_or(b"", |at| &path[..at.max(root_length(path))])
}

/// All after the last slash.
pub fn file_name(path: &[u8]) -> &[u8] {
    path.rfind_byte(b'/').map_or(path, |at| &path[at + 1..])
}

/// What follows `directory` in `path`: empty where they are the same, `None` where it lies outside.
pub fn below<'a>(directory: &[u8], path: &'a [u8]) -> Option<&'a [u8]> {
    let rest = path.strip_prefix(directory)?;
    if rest.is_empty() || directory.ends_with(b"/") { Some(rest) } else { rest.strip_prefix(b"/") }
}

/// The way from the directory `base` to `path`, both absolute. Empty where they are the same.
pub fn relative(base: &[u8], path: &[u8]) -> Vec<u8> {
    match crate::pure_path::relative(&collapse(path), &collapse(base)) {
        way if way == b"." => Vec::new(),
        way if way.is_empty() => collapse(path),
        way => way,
    }
}

/// Forward slashes, none doubled and none trailing but the root's.
pub fn with_forward_slashes(path: &[u8]) -> Vec<u8> {
    let mut result = path.replace(b"\\", b"/");
    let rest = result.split_off(root_length(&result));
    for name in rest.split(|&byte| byte == b'/').filter(|name| !name.is_empty()) {
        if result.last().is_some_and(|&last| last != b'/') {
            result.push(b'/');
        }
        result.extend_from_slice(name);
    }
    result
}
