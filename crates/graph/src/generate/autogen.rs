//! The sources and the include directory that `AUTOMOC`, `AUTOUIC` and `AUTORCC` add.

use bstr::ByteSlice;
use model::{Policy, Value, name};
use text::hash::Algorithm;
use text::path;

use super::languages::{cxx, extension};
use super::sources::{Role, Source};
use super::subject::Subject;
use crate::{Item, Usage};

const QT_VERSIONS: [&str; 3] = ["6", "5", "4"];

/// For each of Qt's tools that runs, the command that switched it on.
pub(super) struct Autogen {
    pub moc: Option<Item>,
    pub uic: Option<Item>,
    pub rcc: Option<Item>,
}

impl Subject<'_, '_> {
    pub fn autogen(self) -> Option<Autogen> {
        let switches =
            [(name!("AUTOMOC"), "moc"), (name!("AUTOUIC"), "uic"), (name!("AUTORCC"), "rcc")];
        let [moc, uic, rcc] = switches.map(|(property, tool)| {
            let own_tool = || {
                self.property(named!("{}_EXECUTABLE", property)).is_some_and(|it| !it.is_empty())
            };
            self.switch(property)
                .filter(|_| self.compiles() && (own_tool() || self.has_qt_tool(tool)))
        });
        (moc.is_some() || uic.is_some() || rcc.is_some()).then_some(Autogen { moc, uic, rcc })
    }

    /// Without Qt, CMake warns and leaves the target as it is.
    fn has_qt_tool(self, tool: &str) -> bool {
        let is_found = |version: &&str| {
            let core = named!("Qt{}Core_VERSION_MAJOR", *version);
            self.text_of(name!("QT_VERSION_MAJOR")) == version.as_bytes()
                || self.variable(core).is_some()
                || self.directory().properties.get(core).is_some()
                || self
                    .graph
                    .resolve(self.id.directory, named!("Qt{}::{}", *version, tool))
                    .is_some()
        };
        let links_qt = || {
            let mut linked = self.graph.closure(self.id, Usage::Compile).to_vec().into_iter();
            linked.any(|(id, _)| {
                self.graph.subject(id).property(name!("INTERFACE_QT_MAJOR_VERSION")).is_some()
            })
        };
        QT_VERSIONS.iter().any(is_found) || links_qt()
    }

    fn autogen_dir(self) -> Vec<u8> {
        let given = self.property(name!("AUTOGEN_BUILD_DIR")).filter(|it| !it.is_empty());
        let default = || Value::plain([self.id.name.bytes(), b"_autogen"].concat());
        path::absolute(self.binary_dir(), &given.unwrap_or_else(default))
    }

    /// `stem` in the autogen directory, kept apart by configuration where there are several.
    fn autogen_path(self, stem: &str, extension: &str) -> Vec<u8> {
        let config = self.config_folder().map(|config| [b"_", config].concat()).unwrap_or_default();
        path::join(&self.autogen_dir(), &[stem.as_bytes(), &config, extension.as_bytes()].concat())
    }

    pub fn autogen_include(self) -> Option<Item> {
        let Autogen { moc, uic, rcc } = self.autogen()?;
        let cause = moc.or(uic).or(rcc.filter(|_| self.config_folder().is_some()))?;
        let system = self.property(name!("AUTOGEN_USE_SYSTEM_INCLUDE"));
        let system = system.map_or(self.directory().policies.is_new(Policy(151)), |it| it.is_on());
        Some(Item { system, ..cause.respelled(self.autogen_path("include", "")) })
    }

    pub fn add_autogen_sources(self, sources: &mut Vec<Source>) {
        let Some(autogen) = self.autogen() else { return };
        if autogen.rcc.is_some() {
            let skipped = |it| {
                [name!("SKIP_AUTOGEN"), name!("SKIP_AUTORCC")]
                    .iter()
                    .any(|&skip| self.source_has(it, skip))
            };
            let resources = sources
                .iter()
                .filter(|it| extension(&it.item.value) == Some(b"qrc") && !skipped(it));
            let compiled: Vec<Source> =
                resources.map(|it| self.compiled_resource(&it.item)).collect();
            sources.extend(compiled);
        }
        if let Some(cause) = autogen.moc {
            let path = self.autogen_path("mocs_compilation", ".cpp");
            sources.insert(0, Source::added(&cause, &path, cxx(), Role::Plain));
        }
    }

    fn compiled_resource(self, resource: &Item) -> Source {
        let name = path::file_name(&resource.value);
        let stem = name.strip_suffix(b".qrc").unwrap_or(name);
        let file = [&self.folder_checksum(&resource.value), &b"/qrc_"[..], stem, b".cpp"].concat();
        Source::added(resource, &path::join(&self.autogen_dir(), &file), cxx(), Role::Standalone)
    }

    /// The ten letters by which CMake keeps apart resources of one name in different folders.
    fn folder_checksum(self, file: &[u8]) -> Vec<u8> {
        const BASE32: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
        let settings = self.graph.settings();
        let roots = [
            (self.source_dir(), "CurrentSource"),
            (self.binary_dir(), "CurrentBinary"),
            (settings.source_dir.bytes(), "ProjectSource"),
            (settings.top.binary_dir(), "ProjectBinary"),
            (b"/", "FileSystemRoot"),
        ];
        let seed = |(root, label): (&[u8], &str)| {
            Some([label.as_bytes(), path::below(root, path::parent(file))?].concat())
        };
        let seed = roots.into_iter().find_map(seed).unwrap_or_default();
        let digest = Algorithm::named(b"SHA256").map(|it| it.hex(&seed)).unwrap_or_default();
        let leading = digest
            .as_bytes()
            .get(..16)
            .and_then(|it| u64::from_str_radix(it.to_str().ok()?, 16).ok());
        (0..10)
            .map(|index| BASE32[(leading.unwrap_or(0) >> (59 - 5 * index)) as usize % 32])
            .collect()
    }
}
