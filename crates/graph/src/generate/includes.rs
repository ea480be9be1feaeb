//! A target's include directories as the compiler gets them.

use bstr::ByteSlice;
use model::{Language, Set, Stack, Value, name};
use text::path;

use super::output::{Artifact, Bundle};
use super::subject::{Subject, own_item};
use crate::{Item, Requirement, Usage};

#[derive(Default)]
pub(super) struct Includes {
    pub directories: Vec<Item>,
    /// Paths that end in `.framework`. The compiler finds their headers by another flag.
    pub frameworks: Vec<Item>,
}

/// The part of `path` that ends in `.framework`.
pub(super) fn framework_in(path: &[u8]) -> Option<&[u8]> {
    const ENDING: &str = ".framework";
    let end = path.rfind(ENDING)? + ENDING.len();
    matches!(path.get(end), None | Some(b'/')).then(|| &path[..end])
}

impl Subject<'_, '_> {
    pub fn includes(self, language: Language) -> Includes {
        let declared =
            self.graph.requirements(self.id, Requirement::IncludeDirectories, Some(language));
        let mut declared: Vec<Item> = self.autogen_include().into_iter().chain(declared).collect();
        let implicit = self.implicit_includes(language);
        declared.retain(|item| !self.is_among(&implicit, &item.value));
        if self.is_set_on(name!("CMAKE_INCLUDE_DIRECTORIES_PROJECT_BEFORE")) {
            declared.sort_by_key(|item| !self.graph.is_in_project(&item.value));
        }
        let mut all = self.current_directories(language);
        all.append(&mut declared);
        let standard = self.variable(named!("CMAKE_{}_STANDARD_INCLUDE_DIRECTORIES", language));
        let standard: Vec<Value> = standard.into_iter().flat_map(Value::elements).collect();
        for item in &mut all {
            item.system |= standard.iter().any(|it| it.is(&item.value));
        }
        all.sort_by_key(|item| item.system);
        all.extend(
            standard.into_iter().map(|it| Item { system: true, ..own_item(it, Stack::EMPTY) }),
        );
        let mut seen = Set::default();
        all.retain(|item| seen.insert(item.value.to_vec()));
        if !self.is_apple() {
            return Includes { directories: all, frameworks: Vec::new() };
        }
        let (mut frameworks, directories): (Vec<Item>, _) =
            all.into_iter().partition(|item| item.value.ends_with(b".framework"));
        frameworks.extend(self.linked_frameworks(language));
        Includes { directories, frameworks }
    }

    /// What `CMAKE_INCLUDE_CURRENT_DIR` adds.
    fn current_directories(self, language: Language) -> Vec<Item> {
        let switch = name!("CMAKE_INCLUDE_CURRENT_DIR");
        if !self.is_set_on(switch) {
            return Vec::new();
        }
        let cause = self.variable_words(switch).pop().unwrap_or_default();
        let system = self.graph.system_includes(self.id, Some(language));
        let item =
            |folder: &[u8]| Item { system: system.contains(folder), ..cause.respelled(folder) };
        vec![item(self.binary_dir()), item(self.source_dir())]
    }

    /// Those that the compiler searches unasked, with symbolic links resolved.
    fn implicit_includes(self, language: Language) -> Vec<Vec<u8>> {
        // Fortran compilers do not look for modules in their implicit directories.
        if language.0 == name!("Fortran") {
            return Vec::new();
        }
        let listed = self.text_of(named!("CMAKE_{}_IMPLICIT_INCLUDE_DIRECTORIES", language));
        let mut implicit: Vec<Vec<u8>> =
            text::list::split(listed).map(|it| self.resolved(&it)).collect();
        // Projects name the host's directory even where the compiler has that of a sysroot.
        if implicit.iter().any(|it| it.ends_with(b"/usr/include")) {
            implicit.push(b"/usr/include".to_vec());
        }
        // The compiler reports those of `CPATH` too, but searches them in another order.
        let from_environment = db::environment(self.graph.db, b"CPATH").unwrap_or_default();
        for folder in from_environment.split_str(":").filter(|it| path::is_absolute(it)) {
            let folder = self.resolved(folder);
            implicit.retain(|it| *it != folder);
        }
        implicit
    }

    fn resolved(self, folder: &[u8]) -> Vec<u8> {
        db::real_path(self.graph.db, folder).map_or_else(|| path::collapse(folder), <[u8]>::to_vec)
    }

    fn is_among(self, implicit: &[Vec<u8>], folder: &[u8]) -> bool {
        // The project's own directories are many, and seldom a link to one of the compiler's.
        if self.graph.is_in_project(folder) {
            return implicit.iter().any(|it| it == folder);
        }
        implicit.contains(&self.resolved(folder))
    }

    fn linked_frameworks(self, language: Language) -> Vec<Item> {
        let system = self.graph.system_includes(self.id, Some(language));
        let mut frameworks = Vec::new();
        for linked in self.link_items(Usage::Link) {
            let library = linked.link.target().map(|id| self.graph.subject(id));
            let is_framework =
                |it: &Subject| it.target.imported || it.bundle() == Some(Bundle::Framework);
            let file = match library {
                Some(library) if is_framework(&library) => {
                    library.output(Artifact::Main).map(|it| it.path())
                }
                Some(_) => None,
                None => Some(linked.link.value.clone()).filter(|it| path::is_absolute(it)),
            };
            if let Some(framework) = file.as_ref().and_then(|file| framework_in(file)) {
                let is_system =
                    system.contains(framework) || library.is_some_and(|it| it.has(name!("SYSTEM")));
                frameworks.push(Item { system: is_system, ..linked.item().respelled(framework) });
            }
        }
        frameworks
    }
}

impl crate::Graph<'_> {
    fn is_in_project(&self, file: &[u8]) -> bool {
        let settings = self.settings();
        [settings.source_dir.bytes(), settings.top.binary_dir()]
            .iter()
            .any(|top| path::below(top, file).is_some())
    }
}
