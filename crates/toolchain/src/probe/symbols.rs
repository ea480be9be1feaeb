//! Finds the libraries that a check links, and the symbols that they define.

use bstr::ByteSlice;
use db::{Db, File};
use rustc_hash::FxHashSet;
use text::path;

use super::options::Options;
use super::{Probe, platform};
use crate::System;

#[derive(Debug, PartialEq, Eq)]
enum Library {
    Symbols(FxHashSet<Box<[u8]>>),
    /// A linker script, which names other libraries.
    Script(Vec<Vec<u8>>),
    /// In a format that is not read here.
    Opaque,
}

pub(super) struct Libraries {
    files: Vec<Vec<u8>>,
    /// Some library is taken to exist, and cannot be looked into.
    incomplete: bool,
}

impl Libraries {
    /// The error is the linker's complaint.
    pub fn find(db: &dyn Db, probe: &Probe, options: &Options) -> Result<Libraries, String> {
        let mut found = Libraries { files: Vec::new(), incomplete: false };
        if !probe.links {
            return Ok(found);
        }
        let search = |name: &[u8]| {
            if name.contains(&b'/') {
                return db::is_file(db, name).then(|| name.to_vec());
            }
            options.link_dirs.iter().chain(&probe.link_dirs).find_map(|directory| {
                let files = [".so", ".dylib", ".tbd", ".dll.a", ".a"].map(|suffix| {
                    path::join(directory, &[b"lib", name, suffix.as_bytes()].concat())
                });
                files.into_iter().find(|file| db::is_file(db, file))
            })
        };
        let system = probe.identity.system;
        let visible =
            !probe.link_dirs.is_empty() && matches!(system, System::Linux | System::OtherUnix);
        for name in &options.libraries {
            match search(name) {
                Some(file) => found.files.push(file),
                None if !visible && platform::has_library(system, name) => found.incomplete = true,
                None => return Err(format!("cannot find {name}: No such file or directory")),
            }
        }
        // A C++ program gets the mathematics library unasked.
        for name in ["c", "m"].iter().take(1 + usize::from(probe.is_cxx())) {
            match search(name.as_bytes()).filter(|_| visible) {
                Some(file) => found.files.push(file),
                None => found.incomplete = true,
            }
        }
        Ok(found)
    }

    pub fn provide(&self, db: &dyn Db, system: System, name: &[u8]) -> bool {
        let is_usual = || platform::has_name(system, name);
        self.files.iter().any(|file| defines(db, file, name, 0).unwrap_or_else(is_usual))
            || (self.incomplete && is_usual())
    }
}

/// `None` where the library cannot be looked into.
fn defines(db: &dyn Db, file: &[u8], name: &[u8], depth: usize) -> Option<bool> {
    match library(db, File::at(db, file)) {
        Library::Symbols(symbols) => Some(symbols.contains(name)),
        Library::Script(members) if depth < 2 => Some(members.iter().any(|member| {
            defines(db, &path::absolute(path::parent(file), member), name, depth + 1) == Some(true)
        })),
        _ => None,
    }
}

#[salsa::tracked]
fn library(db: &dyn Db, file: File) -> Library {
    let Ok(bytes) = file.contents(db) else { return Library::Opaque };
    let symbols = if bytes.starts_with(b"\x7fELF") {
        shared_symbols(bytes)
    } else if let Some(members) = bytes.strip_prefix(b"!<arch>\n") {
        archive_symbols(members)
    } else if let Some((_, group)) = bytes.split_once_str("GROUP").or(bytes.split_once_str("INPUT"))
    {
        let words = group.fields_with(|it| it.is_whitespace() || "(),".contains(it));
        let files = words.filter(|word| word.contains_str(".so") || word.ends_with(b".a"));
        return Library::Script(files.take(16).map(<[u8]>::to_vec).collect());
    } else {
        None
    };
    symbols.map_or(Library::Opaque, |names| {
        Library::Symbols(names.into_iter().map(Box::from).collect())
    })
}

/// The names in the index that is an archive's first member.
fn archive_symbols(members: &[u8]) -> Option<Vec<&[u8]>> {
    const HEADER: usize = 60;
    if members.is_empty() {
        return Some(Vec::new());
    }
    let index = members.get(HEADER..).filter(|_| members.starts_with(b"/ "))?;
    let count = u32::from_be_bytes(*index.first_chunk()?) as usize;
    Some(index.get(4 + count * 4..)?.split(|&byte| byte == 0).take(count).collect())
}

/// The dynamic symbols that an ELF file defines and that a new program may use.
fn shared_symbols(bytes: &[u8]) -> Option<Vec<&[u8]>> {
    const DYNAMIC_SYMBOLS: usize = 11;
    const SYMBOL_VERSIONS: usize = 0x6fff_ffff;
    const RETIRED: usize = 0x8000;
    let (wide, big_endian) = (*bytes.get(4)? == 2, *bytes.get(5)? == 2);
    let number = |record: &[u8], at: usize, size: usize| {
        let field = record.get(at..at.checked_add(size)?)?.iter();
        let push = |sum: usize, &byte: &u8| sum << 8 | usize::from(byte);
        Some(if big_endian { field.fold(0, push) } else { field.rev().fold(0, push) })
    };
    let word = if wide { 8 } else { 4 };
    let table = bytes.get(number(bytes, 24 + 2 * word, word)?..)?;
    let sections = table.chunks_exact(16 + 6 * word).take(number(bytes, 36 + 3 * word, 2)?);
    let of_kind = |kind| sections.clone().find(|header| number(header, 4, 4) == Some(kind));
    let contents = |header: &[u8]| {
        bytes.get(number(header, 8 + 2 * word, word)?..)?.get(..number(header, 8 + 3 * word, word)?)
    };
    let symbols = of_kind(DYNAMIC_SYMBOLS)?;
    let names = contents(sections.clone().nth(number(symbols, 8 + 4 * word, 4)?)?)?;
    let versions = of_kind(SYMBOL_VERSIONS).and_then(contents).unwrap_or_default();
    let usable =
        contents(symbols)?.chunks_exact(8 + 2 * word).enumerate().filter(|(index, symbol)| {
            number(symbol, if wide { 6 } else { 14 }, 2) != Some(0)
                && number(versions, index * 2, 2).is_none_or(|version| version & RETIRED == 0)
        });
    usable
        .map(|(_, symbol)| names.get(number(symbol, 0, 4)?..)?.split(|&it| it == 0).next())
        .collect()
}
