//! The file sets of a target, as a view of its hidden properties.

use super::{Target, hidden};
use crate::{Entry, Name, Properties, Stack, Visibility};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileSetKind {
    Headers,
    Sources,
    CxxModules,
}

impl FileSetKind {
    pub const ALL: [FileSetKind; 3] =
        [FileSetKind::Headers, FileSetKind::Sources, FileSetKind::CxxModules];

    /// As `TYPE` has it, which is also the name of the default set.
    pub fn name(self) -> &'static str {
        match self {
            FileSetKind::Headers => "HEADERS",
            FileSetKind::Sources => "SOURCES",
            FileSetKind::CxxModules => "CXX_MODULES",
        }
    }

    pub fn from_name(name: &[u8]) -> Option<FileSetKind> {
        FileSetKind::ALL.into_iter().find(|kind| kind.name().as_bytes() == name)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct FileSet<'a> {
    pub name: Name,
    pub kind: FileSetKind,
    pub visibility: Visibility,
    /// The command that made it.
    pub origin: Stack,
    properties: &'a Properties,
}

impl<'a> FileSet<'a> {
    /// Absolute paths, but for those that start with a generator expression.
    pub fn files(&self) -> &'a [Entry] {
        self.entries(b"SOURCES")
    }

    pub fn base_directories(&self) -> &'a [Entry] {
        self.entries(b"BASE_DIRS")
    }

    /// One of its own properties, such as `COMPILE_DEFINITIONS`.
    pub fn entries(&self, property: &[u8]) -> &'a [Entry] {
        self.properties.entries(hidden::file_set_property(self.name, property))
    }
}

impl Target {
    /// In the order in which they were made.
    pub fn file_sets(&self) -> impl Iterator<Item = FileSet<'_>> {
        let properties = &self.properties;
        properties.entries(hidden::file_sets()).iter().filter_map(move |entry| {
            let name = entry.value.name();
            let kind = properties.value(hidden::file_set_property(name, b"TYPE"))?;
            let (kind, visibility) = (FileSetKind::from_name(&kind)?, entry.visibility?);
            Some(FileSet { name, kind, visibility, origin: entry.origin, properties })
        })
    }
}

/// How the names of the target properties for each kind start, as in `HEADER_SETS`.
const STEMS: [(&str, FileSetKind); 3] = [
    ("HEADER_", FileSetKind::Headers),
    ("SOURCE_", FileSetKind::Sources),
    ("CXX_MODULE_", FileSetKind::CxxModules),
];

/// A target property that is a view of file sets.
#[derive(Clone, Copy, Debug)]
pub enum FileSetView<'a> {
    /// `[INTERFACE_]HEADER_SETS`.
    Names { kind: FileSetKind, interface: bool },
    /// `HEADER_SET[_<NAME>]` or `HEADER_DIRS[_<NAME>]`.
    Content { kind: FileSetKind, set: &'a [u8], property: &'static [u8] },
}

impl FileSetView<'_> {
    pub fn of(property: &[u8]) -> Option<FileSetView<'_>> {
        let (interface, bare) =
            property.strip_prefix(b"INTERFACE_").map_or((false, property), |bare| (true, bare));
        let (rest, kind) = STEMS
            .iter()
            .find_map(|(stem, kind)| Some((bare.strip_prefix(stem.as_bytes())?, *kind)))?;
        if rest == b"SETS" {
            return Some(FileSetView::Names { kind, interface });
        }
        let (suffix, property): (_, &[u8]) = match rest.strip_prefix(b"SET") {
            Some(suffix) => (suffix, b"SOURCES"),
            None => (rest.strip_prefix(b"DIRS")?, b"BASE_DIRS"),
        };
        let set =
            if suffix.is_empty() { kind.name().as_bytes() } else { suffix.strip_prefix(b"_")? };
        (!interface).then_some(FileSetView::Content { kind, set, property })
    }
}
