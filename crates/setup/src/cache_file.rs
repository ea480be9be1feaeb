//! Reads `CMakeCache.txt`.

use std::ops::Range;

use bstr::ByteSlice;
use db::{Db, File};
use model::{CacheType, Name, Value};

use crate::fault::without_byte_order_mark;

/// CMake stores an entry's properties as internal entries with these suffixes. They are left
/// out, since the project sets them again on each run.
const PROPERTIES: [&str; 3] = ["-ADVANCED", "-MODIFIED", "-STRINGS"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: Name,
    pub kind: CacheType,
    pub value: Value,
    pub help: Value,
    /// The entry's line, in bytes.
    pub line: Range<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CacheFile {
    pub entries: Vec<Entry>,
    /// Lines that are neither an entry nor a comment.
    pub malformed: Vec<Range<usize>>,
}

impl CacheFile {
    /// Of two entries with one name, the later holds.
    pub fn entry(&self, name: impl AsRef<[u8]>) -> Option<&Entry> {
        let name = Name::existing(name.as_ref())?;
        self.entries.iter().rfind(|entry| entry.name == name)
    }

    pub fn value(&self, name: impl AsRef<[u8]>) -> Option<&[u8]> {
        self.entry(name).map(|entry| entry.value.bytes())
    }
}

#[salsa::tracked]
fn parsed(db: &dyn Db, file: File) -> Option<CacheFile> {
    file.contents(db).as_ref().ok().map(|text| parse(text))
}

/// The cache of `build_dir`, where it has one that can be read.
pub fn read<'db>(db: &'db dyn Db, build_dir: &[u8]) -> Option<&'db CacheFile> {
    parsed(db, File::at(db, &path_in(build_dir))).as_ref()
}

pub(crate) fn path_in(build_dir: &[u8]) -> Vec<u8> {
    text::path::join(build_dir, b"CMakeCache.txt")
}

pub fn parse(text: &[u8]) -> CacheFile {
    // Values and help texts are slices of this one buffer.
    let whole = Value::plain(text);
    let mut cache = CacheFile::default();
    let mut help = Value::EMPTY;
    let mut next = text.len() - without_byte_order_mark(text).len();
    for raw in text[next..].lines_with_terminator() {
        let line = raw.trim_ascii();
        let start = next + raw.len() - raw.trim_ascii_start().len();
        let range = start..start + line.len();
        next += raw.len();
        if let Some(comment) = line.strip_prefix(b"//") {
            let (gap, skipped): (&[u8], _) =
                if comment.starts_with(b"\\n") { (b"\n", 4) } else { (b"", 2) };
            help.append(gap, &whole.slice(start + skipped..range.end));
        } else if !line.is_empty() && !line.starts_with(b"#") {
            let help = std::mem::take(&mut help);
            let Some((name, kind, value)) = split_entry(line) else {
                cache.malformed.push(range);
                continue;
            };
            let value = whole.slice(start + value.start..start + value.end);
            if !(kind == CacheType::Internal && is_property(name)) {
                cache.entries.push(Entry { name: Name::new(name), kind, value, help, line: range });
            }
        }
    }
    cache
}

fn is_property(name: &[u8]) -> bool {
    PROPERTIES.iter().any(|suffix| name.ends_with_str(suffix))
}

/// Splits `NAME:TYPE=VALUE`. The name may be quoted and the type may be left out.
fn split_entry(line: &[u8]) -> Option<(&[u8], CacheType, Range<usize>)> {
    let (name, after_name) = match line.strip_prefix(b"\"") {
        Some(rest) => rest.find_byte(b'"').map(|end| (&rest[..end], end + 2))?,
        None => line.find_byteset(b":=").map(|end| (&line[..end], end))?,
    };
    let equals = after_name + line[after_name..].find_byte(b'=')?;
    let kind = match &line[after_name..equals] {
        [] => CacheType::Uninitialized,
        [b':', kind @ ..] => CacheType::from_name(kind).unwrap_or(CacheType::String),
        _ => return None,
    };
    // Single quotes keep the blanks at a value's end.
    let quotes = usize::from(matches!(line[equals + 1..], [b'\'', .., b'\'']));
    Some((name, kind, equals + 1 + quotes..line.len() - quotes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_form_of_entry() {
        let cache = parse(
            b"\xEF\xBB\xBF# top\r\n//First\r\n//\\nSecond\r\nA:BOOL=ON \r\n\"B:C\":PATH='x '\n\
              D=e=f\nA-ADVANCED:INTERNAL=1\nnonsense\nE:ODD=",
        );
        let rows: Vec<_> = cache
            .entries
            .iter()
            .map(|it| format!("{} {:?} [{}]", it.name, it.kind, it.value))
            .collect();
        assert_eq!(rows, ["A Bool [ON]", "B:C Path [x ]", "D Uninitialized [e=f]", "E String []"]);
        assert!(cache.entries[0].help.is("First\nSecond"));
        assert_eq!(cache.malformed.len(), 1);
    }

    #[test]
    fn every_range_lies_inside_any_text() {
        let pieces = ["A", ":", "=", "\"", "'", "//", "\\n", "\n", "\r", " ", "#", "-STRINGS"];
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..2000 {
            let text: String = (0..12).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let cache = parse(text.as_bytes());
            let lines = cache.entries.iter().map(|entry| &entry.line).chain(&cache.malformed);
            assert!(lines.into_iter().all(|line| line.end <= text.len()), "{text:?}");
        }
    }
}
