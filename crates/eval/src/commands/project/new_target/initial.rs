//! The properties that a target starts with, from variables and from its directory.

use model::{Config, Entry, Name, Properties, Property, Stack, TargetKind, Value, hidden, name};

use super::Provenance;
use super::from_variables::{FOR_EVERY_CONFIG, FOR_STANDARD_CONFIGS, Initializer, for_config};
use crate::commands::project::{links, properties::define};
use crate::interpreter::Interpreter;
use crate::state::Owner;

struct Initial<'a, 'db> {
    it: &'a mut Interpreter<'db>,
    kind: TargetKind,
    imported: bool,
    origin: Stack,
    properties: Properties,
}

pub(super) fn properties(
    it: &mut Interpreter,
    kind: TargetKind,
    provenance: Provenance,
) -> Properties {
    let (imported, origin) = (provenance != Provenance::Built, it.origin());
    let mut initial = Initial { it, kind, imported, origin, properties: Properties::default() };
    initial.copy_variables(&FOR_EVERY_CONFIG);
    initial.copy_config_variables();
    initial.copy_special_variables();
    if matches!(kind, TargetKind::SharedLibrary | TargetKind::ModuleLibrary) {
        initial.set(name!("POSITION_INDEPENDENT_CODE"), Value::plain("True"));
    }
    if provenance == (Provenance::Imported { global: true }) {
        initial.set(name!("IMPORTED_GLOBAL"), Value::plain("TRUE"));
    }
    let directory = Owner::Directory(initial.it.directory());
    if imported
        || initial
            .it
            .property_value(directory, name!("SYSTEM"))
            .is_some_and(|system| system.is_on())
    {
        initial.set(name!("SYSTEM"), Value::plain("ON"));
    }
    if !imported {
        initial.copy_directory(directory);
    }
    initial.properties
}

/// The properties of a directory that its new targets start with.
pub(super) fn inherited_lists() -> [Name; 5] {
    [
        name!("INCLUDE_DIRECTORIES"),
        name!("COMPILE_OPTIONS"),
        name!("LINK_OPTIONS"),
        name!("LINK_DIRECTORIES"),
        hidden::system_includes(),
    ]
}

impl Initial<'_, '_> {
    fn set(&mut self, property: Name, value: Value) {
        let entry =
            Entry { value, origin: self.origin, directory: self.it.directory(), visibility: None };
        self.properties.set(property, Some(entry.into()));
    }

    fn copy_variable(&mut self, variable: Name, property: Name) {
        if let Some(value) = self.it.peek(variable) {
            self.set(property, value);
        }
    }

    fn copy_variables(&mut self, initializers: &[Initializer]) {
        let (kind, imported) = (self.kind, self.imported);
        for initializer in initializers.iter().filter(|it| it.reach.covers(kind, imported)) {
            if let Some(value) = self.it.peek(initializer.variable) {
                self.set(initializer.property, value);
            } else if initializer.default.is_some() {
                self.properties.set(initializer.property, initializer.default.clone());
            }
        }
    }

    fn copy_config_variables(&mut self) {
        let listing = if self.it.settings().generator.is_multi_config() {
            name!("CMAKE_CONFIGURATION_TYPES")
        } else {
            name!("CMAKE_BUILD_TYPE")
        };
        // The build type matters only where some configuration has a variable of this kind.
        let matters = FOR_STANDARD_CONFIGS
            .iter()
            .flat_map(|(_, all)| all)
            .any(|it| self.it.peek(it.variable).is_some());
        let configs =
            if matters { self.it.peek(listing) } else { self.it.setting_up(|it| it.peek(listing)) };
        for config in configs.iter().flat_map(Value::elements) {
            match FOR_STANDARD_CONFIGS.iter().find(|(standard, _)| standard.matches(&config)) {
                Some((_, initializers)) if matters => self.copy_variables(initializers),
                Some(_) => {}
                None => self.copy_variables(&for_config(Config::new(&config))),
            }
        }
    }

    fn copy_special_variables(&mut self) {
        match self.kind {
            TargetKind::Executable => self
                .copy_variable(name!("CMAKE_EXECUTABLE_ENABLE_EXPORTS"), name!("ENABLE_EXPORTS")),
            TargetKind::SharedLibrary => {
                // The older `CMAKE_ENABLE_EXPORTS` is for executables alone.
                self.properties.set(name!("ENABLE_EXPORTS"), None);
                self.copy_variable(
                    name!("CMAKE_SHARED_LIBRARY_ENABLE_EXPORTS"),
                    name!("ENABLE_EXPORTS"),
                );
            }
            _ => {}
        }
        for (property, variable) in define::initialized_from_variables(self.it) {
            self.copy_variable(variable, property);
        }
    }

    fn copy_directory(&mut self, directory: Owner) {
        for list in inherited_lists() {
            if let Some(property) =
                self.it.property(directory, list).filter(|it| !it.entries().is_empty())
            {
                self.properties.set(list, Some(property.clone()));
            }
        }
        if self.kind.compiles() {
            let links: Property = links::of_directory(self.it).into_iter().collect();
            if !links.entries().is_empty() {
                self.properties.set(name!("LINK_LIBRARIES"), Some(links.clone()));
                self.properties.set(name!("INTERFACE_LINK_LIBRARIES"), Some(links));
            }
        }
    }
}
