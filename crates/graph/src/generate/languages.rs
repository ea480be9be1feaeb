//! The languages of sources, and the one whose driver links a target.

use bstr::ByteSlice;
use db::Db;
use eval::Build;
use model::{Code, Language, Map, TargetId, TargetKind, Value, name};

use super::sources::Role;
use super::subject::Subject;
use crate::{Graph, Usage, view};

/// CMake keeps these for the whole project, whichever directory enabled the language.
#[derive(Default, PartialEq, Eq)]
struct LanguageTable {
    by_extension: Map<Vec<u8>, Language>,
    traits: Map<Language, Traits>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Traits {
    linker_preference: i32,
    /// Whether a static library in this language can decide its consumer's linker.
    propagates: bool,
}

#[salsa::tracked]
fn language_table(db: &dyn Db, build: Build) -> LanguageTable {
    let mut table = LanguageTable::default();
    for &language in &view::settings(db, build).languages {
        let variable = |pattern| {
            let name = named!(pattern, language);
            let mut directories = view::directory_ids(db, build).iter();
            directories.find_map(|&directory| view::variable(db, build, directory, name))
        };
        let extensions = variable("CMAKE_{}_SOURCE_FILE_EXTENSIONS").into_iter();
        table
            .by_extension
            .extend(extensions.flat_map(Value::elements).map(|it| (it.to_vec(), language)));
        let preference = variable("CMAKE_{}_LINKER_PREFERENCE");
        let traits = Traits {
            linker_preference: preference.map_or(0, |it| text::number::parse_leniently(it)),
            propagates: variable("CMAKE_{}_LINKER_PREFERENCE_PROPAGATES").is_some_and(Value::is_on),
        };
        table.traits.insert(language, traits);
    }
    table
}

pub(super) fn extension(path: &[u8]) -> Option<&[u8]> {
    text::path::file_name(path).rsplit_once_str(".").map(|(_, extension)| extension)
}

pub(super) fn cxx() -> Language {
    Language(name!("CXX"))
}

impl Graph<'_> {
    pub(super) fn language_of(&self, path: &[u8]) -> Option<Language> {
        language_table(self.db, self.build).by_extension.get(extension(path)?).copied()
    }

    fn traits(&self, language: Language) -> Traits {
        language_table(self.db, self.build).traits.get(&language).copied().unwrap_or_default()
    }

    /// The languages of the target's sources and of the object libraries that it takes in, sorted.
    pub fn languages(&self, id: TargetId) -> Vec<Language> {
        let subject = self.subject(id);
        let compute = || {
            if subject.target.imported {
                let listed = subject.imported_property("IMPORTED_LINK_INTERFACE_LANGUAGES");
                return listed
                    .iter()
                    .flat_map(Value::elements)
                    .map(|it| Language(it.name()))
                    .collect();
            }
            let sources = subject.listed_sources();
            let mut languages: Vec<Language> =
                sources.iter().filter_map(|it| it.language).collect();
            languages
                .extend(subject.autogen().map(|_| cxx()).filter(|_| subject.has(name!("AUTOMOC"))));
            let mut libraries = subject.linked_object_libraries();
            libraries.extend(sources.iter().filter_map(|source| match source.role {
                Role::Object(owner) => Some(owner),
                _ => None,
            }));
            libraries.dedup();
            languages.extend(libraries.into_iter().flat_map(|library| self.languages(library)));
            languages.sort_unstable();
            languages.dedup();
            languages
        };
        self.generated.languages.get_or(id, compute).unwrap_or_default()
    }

    /// `None` where nothing tells which it is.
    pub fn linker_language(&self, id: TargetId) -> Option<Language> {
        self.generated.linker_languages.get_or(id, || self.subject(id).choose_linker())?
    }
}

impl Subject<'_, '_> {
    /// Those whose objects become part of the target: the ones that it links directly.
    pub fn linked_object_libraries(self) -> Vec<TargetId> {
        if self.is(TargetKind::ObjectLibrary) {
            return Vec::new();
        }
        let links = self.graph.link_implementation(self.id, Usage::Compile);
        let targets = links.iter().filter_map(|link| link.target());
        targets.filter(|&id| self.graph.subject(id).is(TargetKind::ObjectLibrary)).collect()
    }

    /// What `find` gives for the linker language, which is not worked out where it gives nothing for any.
    pub fn by_linker_language<T>(self, find: impl Fn(Language) -> Option<T>) -> Option<T> {
        self.graph.settings().languages.iter().find_map(|&language| find(language))?;
        find(self.graph.linker_language(self.id)?)
    }

    pub fn given_linker_language(self) -> Option<Language> {
        let given = self.property(name!("LINKER_LANGUAGE")).filter(|it| !it.is_empty());
        self.property(name!("HAS_CXX")).map(|_| cxx()).or(given.map(|it| Language(it.name())))
    }

    fn choose_linker(self) -> Option<Language> {
        if let Some(given) = self.given_linker_language() {
            return Some(given);
        }
        let graph = self.graph;
        let preference = |language: &Language| graph.traits(*language).linker_preference;
        let mut candidates = graph.languages(self.id);
        let own_best = candidates.iter().map(preference).max();
        let could_win = |language: &Language| {
            graph.traits(*language).propagates
                && !candidates.contains(language)
                && Some(preference(language)) >= own_best
        };
        let rivals: Vec<Language> =
            graph.settings().languages.iter().copied().filter(could_win).collect();
        if !rivals.is_empty() {
            for (id, _) in graph.closure(self.id, Usage::Link).iter() {
                if graph.subject(*id).is(TargetKind::StaticLibrary) {
                    candidates
                        .extend(graph.languages(*id).into_iter().filter(|it| rivals.contains(it)));
                }
            }
            candidates.sort_unstable();
            candidates.dedup();
        }
        let best = candidates.iter().map(preference).max()?;
        candidates.retain(|language| preference(language) == best);
        if let [first, second, ..] = candidates[..] {
            let (name, first, second) = (self.id.name, first.0, second.0);
            let message = format!("`{first}` and `{second}` have an equal claim to link `{name}`");
            graph.report(self.fault(Code::BadArguments, message).help("set its `LINKER_LANGUAGE`"));
        }
        candidates.first().copied()
    }
}
