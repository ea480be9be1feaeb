//! The object files of a target, and the directory that holds them.

use bstr::ByteSlice;
use model::{Code, Name, TargetId, Value, name};
use text::path;

use super::languages::extension;
use super::sources::{Role, Source};
use super::subject::{Subject, own_item};
use crate::{Context, Graph, Item};

impl Graph<'_> {
    /// As `$<TARGET_OBJECTS>` gives them.
    pub fn object_files(&self, id: TargetId) -> Vec<Value> {
        let subject = self.subject(id);
        let objects: Vec<Value> = if subject.target.imported {
            let listed = subject.imported_property("IMPORTED_OBJECTS");
            listed.iter().flat_map(Value::elements).collect()
        } else {
            // The place of the configuration's folder holds a dot where there is none.
            let folder = subject.config_folder().unwrap_or(b".");
            let (sources, directory) =
                (self.sources(id), path::join(&subject.support_dir(), folder));
            let object = |it: &Source| {
                it.item.value.derive(path::join(&directory, &subject.object_name(it)))
            };
            sources
                .iter()
                .filter(|it| it.compiled && subject.is_linked_in(it))
                .map(object)
                .collect()
        };
        self.generated.object_owners.borrow_mut().extend(objects.iter().map(|it| (it.name(), id)));
        objects
    }

    pub fn intermediate_dir(&self, id: TargetId) -> Value {
        Value::plain(self.subject(id).object_dir())
    }

    /// The target that compiles `path`, if an expression has named it as an object file.
    pub(super) fn object_owner(&self, path: &[u8]) -> Option<TargetId> {
        let owners = self.generated.object_owners.borrow();
        if owners.is_empty() { None } else { owners.get(&Name::existing(path)?).copied() }
    }
}

impl Subject<'_, '_> {
    /// Where CMake writes the sources that it adds.
    pub fn support_dir(self) -> Vec<u8> {
        let visual_studio = self.graph.settings().generator.is_visual_studio();
        let folder: &[u8] = if visual_studio { b"" } else { b"CMakeFiles/" };
        path::join(self.binary_dir(), &[folder, self.id.name.bytes(), b".dir"].concat())
    }

    pub fn object_dir(self) -> Vec<u8> {
        let support = self.support_dir();
        self.config_folder().map(|config| path::join(&support, config)).unwrap_or(support)
    }

    fn is_linked_in(self, source: &Source) -> bool {
        source.role != Role::PrecompiledHeader || self.is_set_on(name!("CMAKE_LINK_PCH"))
    }

    /// The object's path below [`Subject::object_dir`].
    pub fn object_name(self, source: &Source) -> Vec<u8> {
        let language = source.language.map_or(Name::EMPTY, |it| it.0);
        let given = self.given_object_name(source, name!("OBJECT_NAME"));
        let mut name =
            given.map_or_else(|| self.shortest_name(&source.item.value), |it| it.value.to_vec());
        let is_header = !self.is_linked_in(source);
        if is_header || self.is_set_on(named!("CMAKE_{}_OUTPUT_EXTENSION_REPLACE", language)) {
            name.truncate(name.len() - extension(&name).map_or(0, |it| it.len() + 1));
        }
        if is_header {
            name.extend_from_slice(self.text_of(name!("CMAKE_PCH_EXTENSION")));
        } else if !self.source_has(source, name!("KEEP_EXTENSION")) {
            name.extend_from_slice(self.text_of(named!("CMAKE_{}_OUTPUT_EXTENSION", language)));
        }
        name
    }

    pub fn check_object_names(self, source: &Source) {
        if !self.directory().sources.is_empty() {
            self.given_object_name(source, name!("OBJECT_NAME"));
            self.given_object_name(source, name!("INSTALL_OBJECT_NAME"));
        }
    }

    /// The name that the source's property `key` gives, where that is set and sound.
    fn given_object_name(self, source: &Source, key: Name) -> Option<Item> {
        let property = self.properties_of(source)?.get(key)?;
        let written = own_item(property.value(), property.origin());
        let name = self.graph.evaluate(
            &written.value,
            Context::in_directory(self.id.directory).from(written.origin),
        );
        let flaw = if key == name!("OBJECT_NAME") && written.value.contains_str("$<CONFIG") {
            "depends on the configuration"
        } else if path::is_absolute(&name) || name.split_str("/").any(|part| part == b"..") {
            "leads out of the target's directory"
        } else {
            return (!name.is_empty()).then(|| own_item(name, written.origin));
        };
        let fault = self.fault_in(
            &written,
            Code::BadArguments,
            format!("the `{key}` `{}` {flaw}", written.value),
        );
        self.graph.report(fault.help("give a fixed relative path without `..`"));
        None
    }

    /// The path from the source or the binary directory, made fit to stand below another.
    fn shortest_name(self, file: &[u8]) -> Vec<u8> {
        if let Some(added) = path::below(&self.support_dir(), file) {
            return added.to_vec();
        }
        let settings = self.graph.settings();
        let (source_top, binary_top) = (settings.source_dir.bytes(), settings.top.binary_dir());
        let from = |base: &[u8]| {
            let share = |top| path::below(top, base).is_some() && path::below(top, file).is_some();
            if share(binary_top) || share(source_top) {
                path::relative(base, file)
            } else {
                file.to_vec()
            }
        };
        let ways = [from(self.source_dir()), from(self.binary_dir())].into_iter();
        let way = ways.min_by_key(|way| (path::is_absolute(way), way.starts_with(b"."), way.len()));
        let way = way.unwrap_or_default();
        let way = way.trim_start_with(|it| it == '/');
        way.replace(":", "_").replace("../", "__/").replace(" ", "_")
    }
}
