//! The lexical paths of `cmake_path` and `$<PATH>`, which follow C++'s `std::filesystem`.
//!
//! Unlike [`crate::path`], these keep a trailing slash and give `~` no meaning.

use bstr::ByteSlice;

/// A part of a path that can be asked for by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    RootName,
    RootDirectory,
    RootPath,
    FileName,
    Extension,
    Stem,
    RelativePart,
    Parent,
}

impl Part {
    /// From a keyword such as `PARENT_PATH`.
    pub fn named(keyword: &[u8]) -> Option<Part> {
        Some(match keyword {
            b"ROOT_NAME" => Part::RootName,
            b"ROOT_DIRECTORY" => Part::RootDirectory,
            b"ROOT_PATH" => Part::RootPath,
            b"FILENAME" => Part::FileName,
            b"EXTENSION" => Part::Extension,
            b"STEM" => Part::Stem,
            b"RELATIVE_PART" => Part::RelativePart,
            b"PARENT_PATH" => Part::Parent,
            _ => return None,
        })
    }

    /// Empty where the path has no such part. `last_only` starts an extension at the last dot.
    pub fn of(self, path: &[u8], last_only: bool) -> &[u8] {
        let name = file_name(path);
        match self {
            Part::RootName => root_name(path),
            Part::RootDirectory => &root_path(path)[root_name(path).len()..],
            Part::RootPath => root_path(path),
            Part::FileName => name,
            Part::Extension => &name[extension_start(name, last_only)..],
            Part::Stem => &name[..extension_start(name, last_only)],
            Part::RelativePart => relative_part(path),
            Part::Parent if relative_part(path).is_empty() => path,
            Part::Parent => match remove_file_name(path).trim_end_with(|it| it == '/') {
                parent if parent.len() < root_path(path).len() => root_path(path),
                parent => parent,
            },
        }
    }
}

fn root_name(path: &[u8]) -> &[u8] {
    match path {
        [drive, b':', ..] if cfg!(windows) && drive.is_ascii_alphabetic() => &path[..2],
        [b'/', b'/', first, rest @ ..] if cfg!(windows) && *first != b'/' => {
            &path[..3 + rest.find_byte(b'/').unwrap_or(rest.len())]
        }
        _ => b"",
    }
}

fn root_path(path: &[u8]) -> &[u8] {
    let name = root_name(path).len();
    &path[..name + usize::from(path.get(name) == Some(&b'/'))]
}

fn has_root_directory(path: &[u8]) -> bool {
    root_path(path).ends_with(b"/")
}

fn relative_part(path: &[u8]) -> &[u8] {
    path[root_name(path).len()..].trim_start_with(|it| it == '/')
}

fn file_name(path: &[u8]) -> &[u8] {
    crate::path::file_name(relative_part(path))
}

/// A dot that leads the name starts no extension.
fn extension_start(name: &[u8], last_only: bool) -> usize {
    let rest = if name == b".." { b"" } else { name.get(1..).unwrap_or_default() };
    let dot = if last_only { rest.rfind_byte(b'.') } else { rest.find_byte(b'.') };
    dot.map_or(name.len(), |at| at + 1)
}

/// The names below the root. A trailing slash counts as a last, empty one.
fn names(path: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let part = relative_part(path);
    let names = part.split(|&byte| byte == b'/').filter(|name| !name.is_empty());
    names.chain(part.ends_with(b"/").then_some(&b""[..]))
}

fn components(path: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let root = [root_name(path), Part::RootDirectory.of(path, false)];
    root.into_iter().filter(|part| !part.is_empty()).chain(names(path))
}

pub fn is_absolute(path: &[u8]) -> bool {
    has_root_directory(path) && !(cfg!(windows) && root_name(path).is_empty())
}

/// Equal but for doubled slashes.
pub fn equal(left: &[u8], right: &[u8]) -> bool {
    components(left).eq(components(right))
}

pub fn is_prefix(prefix: &[u8], path: &[u8]) -> bool {
    let mut rest = components(path);
    components(prefix).all(|name| rest.next().is_some_and(|other| name.is_empty() || name == other))
}

/// `path/more`, or `more` alone where that has a root of its own.
pub fn append(path: &[u8], more: &[u8]) -> Vec<u8> {
    with_single_slashes(join(path, more))
}

fn with_single_slashes(mut path: Vec<u8>) -> Vec<u8> {
    let mut rest = path.split_off(root_name(&path).len());
    rest.dedup_by(|later, earlier| *later == b'/' && *earlier == b'/');
    path.append(&mut rest);
    path
}

fn join(path: &[u8], more: &[u8]) -> Vec<u8> {
    let drive = root_name(more);
    if is_absolute(more) || (!drive.is_empty() && drive != root_name(path)) {
        return more.to_vec();
    }
    let kept = if has_root_directory(more) { root_name(path) } else { path };
    let slash: &[u8] = if file_name(kept).is_empty() { b"" } else { b"/" };
    [kept, slash, &more[drive.len()..]].concat()
}

pub fn remove_file_name(path: &[u8]) -> &[u8] {
    &path[..path.len() - file_name(path).len()]
}

pub fn replace_file_name(path: &[u8], name: &[u8]) -> Vec<u8> {
    if file_name(path).is_empty() { path.to_vec() } else { join(remove_file_name(path), name) }
}

pub fn remove_extension(path: &[u8], last_only: bool) -> &[u8] {
    &path[..path.len() - Part::Extension.of(path, last_only).len()]
}

pub fn replace_extension(path: &[u8], extension: &[u8], last_only: bool) -> Vec<u8> {
    let dot: &[u8] = if extension.is_empty() || extension[0] == b'.' { b"" } else { b"." };
    [remove_extension(path, last_only), dot, extension].concat()
}

pub fn normal(path: &[u8]) -> Vec<u8> {
    let (mut kept, mut is_directory) = (Vec::new(), false);
    for name in names(path) {
        is_directory = matches!(name, b"" | b"." | b"..");
        match name {
            b"" | b"." => {}
            b".." if kept.last().is_some_and(|&last| last != b"..") => drop(kept.pop()),
            b".." if has_root_directory(path) => {}
            _ => kept.push(name),
        }
    }
    if is_directory && kept.last().is_some_and(|&last| last != b".." || path.ends_with(b"/")) {
        kept.push(b"");
    }
    let result = [root_path(path), &kept.join(&b'/')].concat();
    if result.is_empty() && !path.is_empty() { b".".to_vec() } else { result }
}

/// The way from `base` to `path`. Empty where there is none.
pub fn relative(path: &[u8], base: &[u8]) -> Vec<u8> {
    if root_path(path) != root_path(base) {
        return Vec::new();
    }
    let shared = names(path).zip(names(base)).take_while(|(left, right)| left == right).count();
    let depth = |name: &[u8]| match name {
        b"" | b"." => 0,
        b".." => -1,
        _ => 1,
    };
    let Ok(ups) = usize::try_from(names(base).skip(shared).map(depth).sum::<isize>()) else {
        return Vec::new();
    };
    let steps: Vec<_> =
        std::iter::repeat_n(&b".."[..], ups).chain(names(path).skip(shared)).collect();
    if steps.first().is_none_or(|step| step.is_empty()) { b".".to_vec() } else { steps.join(&b'/') }
}

/// A native path with single forward slashes. Only on Windows is a backslash a separator.
pub fn from_native(path: &[u8]) -> Vec<u8> {
    if !cfg!(windows) {
        return with_single_slashes(path.to_vec());
    }
    let path = path.replace(b"\\", b"/");
    match path.strip_prefix(b"//?/") {
        Some(long) => long.strip_prefix(b"UNC/").map_or(long.to_vec(), |it| [b"//", it].concat()),
        None => with_single_slashes(path),
    }
}

pub fn to_native(path: &[u8]) -> Vec<u8> {
    if cfg!(windows) { path.replace(b"/", b"\\") } else { path.to_vec() }
}
