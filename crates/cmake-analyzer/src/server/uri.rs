//! Between the client's URIs and the analyzer's paths.

use bstr::{BString, ByteSlice};
use ide::FileId;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

use super::lsp::Uri;

/// Where buffers that are no files seem to lie.
const UNSAVED: &str = "/.unsaved";

/// What a URI may not hold, but some editors leave as it is.
const ILLEGAL: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

pub fn file(uri: &Uri) -> FileId {
    FileId::new(&path(uri))
}

pub fn path(uri: &Uri) -> BString {
    path_on(uri, cfg!(windows))
}

fn path_on(uri: &Uri, windows: bool) -> BString {
    if !uri.scheme().as_str().eq_ignore_ascii_case("file") {
        let name = percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC);
        return format!("{UNSAVED}/{name}.cmake").into();
    }
    let decoded: Vec<u8> = percent_decode_str(uri.path().as_str()).collect();
    let mut parts = Vec::new();
    for part in decoded.split(|&byte| byte == b'/' || windows && byte == b'\\') {
        match part {
            b"" | b"." => {}
            b".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    let mut path = bstr::join("/", parts);
    let host = uri.authority().map_or("", |authority| authority.host());
    if windows && matches!(path[..], [_, b':'] | [_, b':', b'/', ..]) {
        // VS Code spells the drive in lower case, and CMake in upper case.
        path[0].make_ascii_uppercase();
        path.extend((path.len() == 2).then_some(b'/'));
        path.into()
    } else if windows && !matches!(host, "" | "localhost") {
        bstr::concat([b"//", host.as_bytes(), b"/", &path]).into()
    } else {
        bstr::concat([b"/".as_slice(), &path]).into()
    }
}

pub fn of(path: &[u8]) -> Uri {
    // A share's server is the URI's host.
    let uri = ide::markdown::file_uri(path).replacen("file:////", "file://", 1);
    uri.parse().expect("all but plain characters are escaped")
}

/// Whether `path` is `directory` or lies below it.
pub fn holds(directory: &[u8], path: &[u8]) -> bool {
    let rest = path.strip_prefix(directory.trim_end_with(|it| it == '/'));
    matches!(rest, Some([] | [b'/', ..]))
}

/// Escapes the illegal characters of each URI in a message's parameters.
pub fn escape_all_in(params: &mut Value) {
    match params {
        Value::Array(items) => items.iter_mut().for_each(escape_all_in),
        Value::Object(fields) => {
            for (key, value) in fields {
                match (key.as_str(), value) {
                    ("uri" | "rootUri", Value::String(uri)) => {
                        *uri = percent_encode(uri.as_bytes(), ILLEGAL).to_string();
                    }
                    (_, value) => escape_all_in(value),
                }
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn windows_path(uri: &str) -> BString {
        path_on(&uri.parse().unwrap(), true)
    }

    #[test]
    fn a_drive_has_one_spelling() {
        for uri in ["file:///c%3A/a%20b/x", "file:///C:/a%20b/x", "file:///c:%5Ca%20b%5Cx"] {
            assert_eq!(windows_path(uri), "C:/a b/x");
        }
        assert_eq!(windows_path("file:///d:"), "D:/");
        assert_eq!(of(b"C:/a b/x").as_str(), "file:///C%3A/a%20b/x");
    }

    #[test]
    fn a_share_keeps_its_server() {
        assert_eq!(windows_path("file://nas/src/x"), "//nas/src/x");
        assert_eq!(of(b"//nas/src/x").as_str(), "file://nas/src/x");
    }

    #[test]
    fn any_bytes_come_back_from_their_uri() {
        let odd = b"/a b/100%/#1 & [x]/\xE9t\xC3\xA9?";
        assert_eq!(path_on(&of(odd), false), odd.as_bstr());
        assert_eq!(path_on(&"file://localhost/a/./b/../c/".parse().unwrap(), false), "/a/c");
    }
}
