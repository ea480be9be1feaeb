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
