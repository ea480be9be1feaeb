//! The link line of a target.

mod elf;
mod features;
mod options;
mod order;
mod spelling;

use bstr::ByteSlice;
use model::{Code, Name, Set, TargetId, TargetKind, Value, name};

use super::groups::expand_shell;
use super::subject::Subject;
use crate::{Graph, Item, Requirement, Usage};

/// Each list has an argument an entry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LinkLine {
    /// Each item once, and before those that it needs.
    pub libraries: Vec<Item>,
    pub options: Vec<Item>,
    pub directories: Vec<Item>,
    /// From `CMAKE_<KIND>_LINKER_FLAGS`, `LINK_FLAGS` and their like.
    pub flags: Vec<Item>,
}

impl Graph<'_> {
    /// For a static or object library, `libraries` has what it would need if it were linked.
    pub fn link_line(&self, id: TargetId) -> LinkLine {
        let subject = self.subject(id);
        if !subject.compiles() {
            return LinkLine::default();
        }
        let (libraries, flags) = (subject.libraries(), subject.link_flags());
        if !subject.is_linked() {
            let options = subject.archiver_options();
            return LinkLine { libraries, options, directories: Vec::new(), flags };
        }
        let directories =
            self.requirements(id, Requirement::LinkDirectories, self.linker_language(id));
        LinkLine { libraries, options: subject.link_options(), directories, flags }
    }
}

impl Subject<'_, '_> {
    /// Whether a linker makes it.
    pub fn is_linked(self) -> bool {
        use TargetKind::*;
        self.compiles() && matches!(self.target.kind, Executable | SharedLibrary | ModuleLibrary)
    }

    pub fn libraries(self) -> Vec<Item> {
        let mut seen = Set::default();
        let mut libraries = Vec::new();
        let mut items = self.link_items(Usage::Link);
        self.settle_features(&mut items);
        for linked in &items {
            let arguments = self.decorated(linked);
            let text: Vec<Vec<u8>> = arguments.iter().map(|it| it.value.to_vec()).collect();
            if linked.is_group_boundary() || seen.insert(text) {
                libraries.extend(arguments);
            }
        }
        libraries
    }

    pub fn link_options(self) -> Vec<Item> {
        let language = self.graph.linker_language(self.id);
        let options = self.graph.requirements(self.id, Requirement::LinkOptions, language);
        expand_shell(options).into_iter().flat_map(|option| self.unwrap_linker(option)).collect()
    }

    pub fn archiver_options(self) -> Vec<Item> {
        let entries = self.target.properties.entries(name!("STATIC_LIBRARY_OPTIONS"));
        if entries.is_empty() || !self.is(TargetKind::StaticLibrary) {
            return Vec::new();
        }
        let options = expand_shell(self.elements_of(entries, self.graph.linker_language(self.id)));
        options.into_iter().flat_map(|option| self.unwrap("ARCHIVER", option)).collect()
    }

    /// A toolchain says in a variable how its linker wants libraries ordered and repeated.
    fn check_link_processing(self) {
        const SETTINGS: [&str; 5] = [
            "ORDER=FORWARD",
            "ORDER=REVERSE",
            "DEDUPLICATION=ALL",
            "DEDUPLICATION=SHARED",
            "DEDUPLICATION=NONE",
        ];
        let unknown = self.by_linker_language(|language| {
            let variable = named!("CMAKE_{}_LINK_LIBRARIES_PROCESSING", language);
            let is_unknown = |it: &Value| {
                !it.starts_with(b"UNICITY=") && !SETTINGS.iter().any(|known| it.is(known))
            };
            Some((variable, self.variable(variable)?.elements().find(is_unknown)?))
        });
        if let Some((variable, setting)) = unknown {
            let message = format!(
                "`{variable}` has the unknown setting `{setting}`, so `{}` cannot be linked",
                self.id.name
            );
            let fault = self.fault(Code::BadArguments, message).assuming(setting.assumed());
            self.graph.report(fault.help(format!("use {}", SETTINGS.join(", "))));
        }
    }

    pub fn check_link_settings(self) {
        if self.follows(156) {
            self.check_link_processing();
        }
        self.linker_choice();
        self.check_warning_setting();
        let strategy = self.property_item(name!("LINK_LIBRARIES_STRATEGY"));
        let is_known =
            |it: &Item| matches!(it.value.bytes(), b"REORDER_MINIMALLY" | b"REORDER_FREELY");
        if let Some(strategy) = strategy.filter(|it| !is_known(it)) {
            let message = format!(
                "`{}` has the unknown `LINK_LIBRARIES_STRATEGY` `{}`",
                self.id.name, strategy.value
            );
            let fault = self.fault_from(&strategy, Code::BadArguments, message);
            self.graph.report(fault.help("use `REORDER_MINIMALLY` or `REORDER_FREELY`"));
        }
    }

    fn check_warning_setting(self) {
        let setting =
            self.property_item(name!("LINK_WARNING_AS_ERROR")).filter(|_| self.is_linked());
        let Some(setting) = setting.filter(|_| self.graph.settings().cmake_version.major >= 4)
        else {
            return;
        };
        let is_known = |it: &Value| it.is("LINKER") || it.is("DRIVER") || it.is_on() || it.is_off();
        if let Some(wrong) = setting.value.elements().find(|it| !is_known(it)) {
            let message = format!("`{}` has `{wrong}` in `LINK_WARNING_AS_ERROR`", self.id.name);
            let fault = self.fault_in(&setting, Code::BadArguments, message);
            self.graph.report(fault.help("use a boolean, `LINKER` or `DRIVER`"));
        }
    }

    /// The flags that make the compiler driver run the linker of `LINKER_TYPE`.
    fn linker_choice(self) -> Option<Vec<Item>> {
        let setting = self.property_item(name!("LINKER_TYPE")).filter(|_| self.is_linked())?;
        let language = self.graph.linker_language(self.id)?;
        // Only a link's own expressions can read the link language, so such a value is left alone.
        let is_plain =
            !setting.value.contains_str("$<LINK_LANG") && !setting.value.contains_str("_LINK:");
        let choice = is_plain
            .then(|| self.evaluate(&setting, Some(language)))
            .filter(|it| !it.is_empty())?;
        let variable = named!("CMAKE_{}_USING_LINKER_{}", language, choice);
        if self.variable(variable).is_none()
            && !choice.is("DEFAULT")
            && self.graph.settings().cmake_root.is_some()
        {
            let message = format!(
                "`{}` asks for the linker `{choice}`, which this toolchain does not know",
                self.id.name
            );
            let fault = self
                .fault_in(&setting, Code::BadArguments, message)
                .assuming(self.compiler_doubt(language));
            self.graph.report(
                fault.help(format!("choose another `LINKER_TYPE`, or define `{variable}`")),
            );
        }
        let through_driver = self.text_of(named!("CMAKE_{}_LINK_MODE", language)) != b"LINKER";
        through_driver.then(|| self.options_for(&setting, variable))
    }

    fn link_flags(self) -> Vec<Item> {
        let (kind, property) = match self.target.kind {
            TargetKind::Executable => ("EXE", name!("LINK_FLAGS")),
            TargetKind::SharedLibrary => ("SHARED", name!("LINK_FLAGS")),
            TargetKind::ModuleLibrary => ("MODULE", name!("LINK_FLAGS")),
            TargetKind::StaticLibrary => ("STATIC", name!("STATIC_LIBRARY_FLAGS")),
            _ => return Vec::new(),
        };
        let mut flags = self.configured_words(named!("CMAKE_{}_LINKER_FLAGS", kind));
        flags.extend(self.linker_choice().unwrap_or_default());
        let properties = [property].into_iter().chain(self.for_config("{}_{}", property));
        flags.extend(
            properties.flat_map(|it: Name| self.entry_words(self.target.properties.entries(it))),
        );
        flags
    }
}
