//! The files that could be a header, a library or a program of some name.

use bstr::ByteSlice;
use model::{Name, Value, name};
use text::path;

use crate::interpreter::Interpreter;
use crate::state::Owner;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Item {
    File,
    /// The directory that holds a file.
    Path,
    Library,
    Program,
}

/// A name to look for in each directory, and what the result then is.
pub(super) struct Candidate {
    pub file: Vec<u8>,
    /// How much of the end of the file's path is no part of the result.
    pub trim: usize,
}

/// Whether Apple's bundles are looked for, in the order of the passes.
pub(super) fn bundle_passes(it: &mut Interpreter, setting: Name) -> &'static [bool] {
    match it.peek(setting).unwrap_or_default().bytes() {
        b"FIRST" => &[true, false],
        b"ONLY" => &[true],
        b"LAST" => &[false, true],
        _ => &[false],
    }
}

impl Item {
    pub(super) fn candidates(
        self,
        it: &mut Interpreter,
        name: &[u8],
        in_bundle: bool,
    ) -> Vec<Candidate> {
        let whole = |file: Vec<u8>| Candidate { file, trim: 0 };
        match (self, in_bundle) {
            (Item::File, false) => vec![whole(name.to_vec())],
            (Item::Path, false) => vec![Candidate { file: name.to_vec(), trim: name.len() + 1 }],
            (Item::File | Item::Path, true) => {
                let Some((framework, header)) = name.split_once_str("/") else { return Vec::new() };
                let trim = if self == Item::Path { "/Headers/".len() + header.len() } else { 0 };
                vec![Candidate { file: [framework, b".framework/Headers/", header].concat(), trim }]
            }
            (Item::Library, false) => library_files(it, name).into_iter().map(whole).collect(),
            (Item::Library, true) => [".xcframework", ".framework"]
                .map(|ending| whole([name, ending.as_bytes()].concat()))
                .into(),
            (Item::Program, false) => {
                let endings: &[&str] = if cfg!(windows) { &[".com", ".exe", ""] } else { &[""] };
                endings.iter().map(|ending| whole([name, ending.as_bytes()].concat())).collect()
            }
            (Item::Program, true) => vec![whole([name, b".app/Contents/MacOS/", name].concat())],
        }
    }

    pub(super) fn accepts(self, it: &mut Interpreter, file: &[u8], in_bundle: bool) -> bool {
        it.metadata(file).is_some_and(|found| match self {
            Item::File | Item::Path => found.kind != db::FileKind::Dangling,
            Item::Library => {
                found.kind == if in_bundle { db::FileKind::Directory } else { db::FileKind::File }
            }
            Item::Program => {
                found.kind == db::FileKind::File && (found.executable || !it.is_new(109))
            }
        })
    }
}

fn library_files(it: &mut Interpreter, name: &[u8]) -> Vec<Vec<u8>> {
    let mut listed = |variable, default: &str| {
        let list = it.peek(variable).unwrap_or_else(|| Value::plain(default));
        if list.is_empty() { vec![list] } else { list.elements_keeping_empty().collect() }
    };
    let prefixes = listed(name!("CMAKE_FIND_LIBRARY_PREFIXES"), "lib");
    let suffixes = listed(name!("CMAKE_FIND_LIBRARY_SUFFIXES"), ".so;.a");
    // A name such as `libz.so` or `libz.so.1` is tried as it is.
    let has_suffix = |suffix: &Value| {
        name.find_iter(suffix).any(|at| matches!(name.get(at + suffix.len()), None | Some(b'.')))
    };
    let as_given = suffixes.iter().any(has_suffix).then(|| name.to_vec());
    let built = prefixes
        .iter()
        .flat_map(|prefix| suffixes.iter().map(move |suffix| [prefix, name, suffix].concat()));
    as_given.into_iter().chain(built).collect()
}

/// What follows `lib` in the name of the platform's own library directories, as `64` does.
pub(super) fn library_directory_suffix(it: &mut Interpreter) -> Option<Value> {
    if let Some(custom) = it.peek(name!("CMAKE_FIND_LIBRARY_CUSTOM_LIB_SUFFIX")) {
        return Some(custom);
    }
    let is_x32 = it.peek(name!("CMAKE_INTERNAL_PLATFORM_ABI")).is_some_and(|abi| abi.is("ELF X32"));
    let (property, suffix) = match it.peek(name!("CMAKE_SIZEOF_VOID_P"))?.bytes() {
        _ if is_x32 => (name!("FIND_LIBRARY_USE_LIBX32_PATHS"), "x32"),
        b"4" => (name!("FIND_LIBRARY_USE_LIB32_PATHS"), "32"),
        b"8" => (name!("FIND_LIBRARY_USE_LIB64_PATHS"), "64"),
        _ => return None,
    };
    it.property_value(Owner::Global, property)?.is_on().then(|| Value::plain(suffix))
}

/// The forms of `directory` with `lib<suffix>` for `lib`, those first, unless one is a link to the other.
pub(super) fn with_library_suffix(
    it: &mut Interpreter,
    directory: &[u8],
    suffix: &[u8],
) -> Vec<Vec<u8>> {
    let is_distinct = |it: &mut Interpreter, variant: &[u8], plain: &[u8]| {
        it.is_directory(variant) && it.real_path(variant) != it.real_path(plain)
    };
    let mut forms = vec![Vec::new()];
    for part in directory.split_inclusive(|&byte| byte == b'/') {
        let plain: Vec<Vec<u8>> = forms.iter().map(|form| [form, part].concat()).collect();
        forms.clear();
        for form in plain {
            if let Some(stem) = part
                .trim_end_with(|c| c == '/')
                .ends_with(b"lib")
                .then(|| form.trim_end_with(|c| c == '/'))
            {
                let variant = [stem, suffix].concat();
                if is_distinct(it, &variant, stem) {
                    forms.push([&variant, &form[stem.len()..]].concat());
                }
            }
            forms.push(form);
        }
    }
    let mut all = Vec::new();
    for form in forms {
        let below = path::join(&form, suffix);
        if is_distinct(it, &below, &form) {
            all.push(below);
        }
        all.push(form);
    }
    all
}
