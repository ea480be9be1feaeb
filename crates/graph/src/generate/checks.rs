//! The faults in sources, flags, outputs and link lines.
//!
//! These run for every target on every check. Each starts with a look at the target's own
//! properties, and follows links only where that look cannot rule the fault out.

use bstr::ByteSlice;
use model::{Code, Entry, FileSetKind, Language, Name, TargetId, TargetKind, name};
use smallvec::SmallVec;

use super::export::check_exports;
use super::languages::{cxx, extension};
use super::output::Artifact;
use super::sources::{Role, Source};
use super::subject::Subject;
use crate::genex::has_expression;
use crate::{Graph, Requirement};

/// Reports the faults that lie in one target.
pub fn check_target(graph: &Graph, id: TargetId) {
    let subject = graph.subject(id);
    if subject.target.imported {
        return;
    }
    let sources = subject.listed_sources();
    for set in
        subject.target.file_sets().filter(|set| set.visibility == model::Visibility::Interface)
    {
        subject.files_of(set, subject);
    }
    if !subject.compiles() {
        return;
    }
    if subject.is(TargetKind::ObjectLibrary) {
        subject.check_object_sources(&sources);
    }
    let mut languages = SmallVec::<[Language; 2]>::new();
    for source in sources.iter() {
        let Some(language) = source.compiled_as() else { continue };
        if !languages.contains(&language) {
            languages.push(language);
            subject.check_flags(language);
        }
        subject.source_layer(source, language, None);
        subject.check_object_names(source);
    }
    if languages.is_empty() {
        subject.check_has_code(&sources);
    }
    subject.check_features(
        subject.elements_of(subject.target.properties.entries(name!("COMPILE_FEATURES")), None),
    );
    subject.check_unity_mode();
    subject.archiver_options();
    subject.check_module_sets();
    subject.precompiling_target();
    if subject.has_computed_output() {
        graph.artifacts(id);
    }
    // CMake works out a link line for an archive too.
    if subject.is_binary() {
        subject.check_link_settings();
        if suspects(graph.db, graph.build, graph.config).link_features
            && graph.may_have_link_features(id)
        {
            subject.libraries();
        }
    }
}

/// Reports the faults of exports, and those that a target has only once another links it.
pub fn check_project(graph: &Graph) {
    check_exports(graph);
    let subjects = || graph.target_ids().iter().map(|&id| graph.subject(id));
    let suspects = suspects(graph.db, graph.build, graph.config);
    if suspects.features {
        for subject in subjects().filter(|it| it.compiles()) {
            subject.check_features(graph.requirements(
                subject.id,
                Requirement::CompileFeatures,
                None,
            ));
        }
    }
    if suspects.link_lines {
        for subject in subjects().filter(|it| it.compiles()) {
            subject.libraries();
            subject.link_options();
        }
    }
}

/// What some target would pass on to its consumers as a fault. Sound projects seldom have any.
#[derive(Default, PartialEq, Eq)]
struct Suspects {
    features: bool,
    link_lines: bool,
    link_features: bool,
}

#[salsa::tracked]
fn suspects(db: &dyn db::Db, build: eval::Build, config: model::Config) -> Suspects {
    // What this session reports is dropped: a fault counts only where a consumer meets it.
    let graph = Graph::new(db, build, config);
    let mut suspects = Suspects::default();
    let linking =
        ["LINK_OPTIONS", "INTERFACE_LINK_OPTIONS", "LINK_LIBRARIES", "INTERFACE_LINK_LIBRARIES"]
            .map(Name::new);
    for target in eval::evaluate(db, build).targets.values() {
        let subject = Subject { graph: &graph, target, id: target.id };
        let entries = |property| target.properties.entries(property);
        let features = subject.elements_of(entries(name!("INTERFACE_COMPILE_FEATURES")), None);
        suspects.features |= features.iter().any(|it| subject.feature_fault(it).is_some());
        suspects.link_lines |= subject.lacks_location();
        for Entry { value, .. } in linking.iter().flat_map(|&property| entries(property)) {
            // Both signs hold a comma, which few entries have.
            if value.contains(&b',') {
                suspects.link_lines |= value.contains_str(",SHELL:");
                suspects.link_features |=
                    value.contains_str("$<LINK_LIBRARY:") || value.contains_str("$<LINK_GROUP:");
            }
        }
    }
    suspects
}

impl Subject<'_, '_> {
    fn check_features(self, features: Vec<crate::Item>) {
        features
            .iter()
            .filter_map(|it| self.feature_fault(it))
            .for_each(|fault| self.graph.report(fault));
    }

    /// An object library is never linked, so it can hold nothing that is meant for the linker.
    fn check_object_sources(self, sources: &[Source]) {
        for source in sources.iter().filter(|it| it.language.is_none()) {
            let for_linker =
                |it: &[u8]| it.eq_ignore_ascii_case(b"def") || it.eq_ignore_ascii_case(b"idl");
            if extension(&source.item.value).is_some_and(for_linker)
                && !self.source_has(source, name!("HEADER_FILE_ONLY"))
            {
                let file = text::path::file_name(&source.item.value).as_bstr();
                let message = format!(
                    "the object library `{}` holds `{file}`, which only a linker can use",
                    self.id.name
                );
                let fault = self.fault_from(&source.item, Code::BadArguments, message);
                self.graph.report(
                    fault.help(
                        "give the file to the library or executable that takes these objects",
                    ),
                );
            }
        }
    }

    fn check_module_sets(self) {
        let modules = self.target.file_sets().find(|set| set.kind == FileSetKind::CxxModules);
        if let Some(set) = modules.filter(|_| !self.graph.settings().languages.contains(&cxx())) {
            let message = format!(
                "`{}` has C++ modules, but the language `CXX` is not enabled",
                self.id.name
            );
            let fault = self.fault(Code::BadArguments, message).from(set.origin);
            self.graph.report(fault.help("add `CXX` to the languages of `project`"));
        }
    }

    fn lacks_location(self) -> bool {
        let needed = || if self.has_dlls() { self.linked_artifact() } else { Artifact::Main };
        self.target.imported
            && self.is_binary()
            && !self.is(TargetKind::Executable)
            && self.imported_location(needed()).is_none()
    }

    fn has_computed_output(self) -> bool {
        self.target.properties.iter().any(|(name, property)| {
            let name = name.bytes();
            (name.ends_with(b"_POSTFIX") || name.contains_str("OUTPUT_"))
                && property.entries().iter().any(|entry| has_expression(&entry.value))
        })
    }

    /// For a target that compiles nothing by itself.
    fn check_has_code(self, sources: &[Source]) {
        if sources.iter().any(|source| source.role == Role::Missing) {
            return;
        }
        let listed = self.target.properties.entries(name!("SOURCES")).iter();
        let doubt = listed.map(|entry| entry.value.doubt()).collect();
        let name = self.id.name;
        let has_objects = || !self.linked_object_libraries().is_empty();
        let fault = if sources.is_empty()
            && !has_objects()
            && self.autogen().is_none_or(|it| it.moc.is_none())
        {
            self.fault(Code::MissingSource, format!("`{name}` has no sources"))
                .help("give it some, or make it an `INTERFACE` library if it has only headers")
        } else if self.graph.linker_language(self.id).is_none() {
            self.fault(
                Code::MissingSource,
                format!("no source of `{name}` is in an enabled language, so nothing can link it"),
            )
            .help("enable the language in `project`, add a source file, or set `LINKER_LANGUAGE`")
        } else {
            return;
        };
        self.graph.report(fault.at(self.target.named_at).assuming(doubt));
    }
}
