//! The source files of a target.

use std::sync::Arc;

use bstr::ByteSlice;
use model::{
    Code, FileSet, FileSetKind, Language, Map, Name, Properties, Set, TargetId, Visibility, name,
};
use text::path;

use super::files::Lookup;
use super::subject::{Subject, own_item};
use crate::{Graph, Item, Requirement, Usage};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// Its value is the absolute path.
    pub item: Item,
    pub language: Option<Language>,
    /// Whether the compiler gets it as a file of its own.
    pub compiled: bool,
    pub generated: bool,
    pub(super) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    /// Reported as missing, or only assumed to exist.
    Missing,
    /// In the file set of this name, which this target has.
    InFileSet(TargetId, Name),
    /// An object file that this target compiles.
    Object(TargetId),
    PrecompiledHeader,
    /// Made by CMake, and never part of a unity build.
    Standalone,
}

impl Source {
    /// A source that CMake adds because of `cause`.
    pub(super) fn added(cause: &Item, path: &[u8], language: Language, role: Role) -> Source {
        let item = cause.respelled(path);
        Source { item, language: Some(language), compiled: true, generated: true, role }
    }

    pub(super) fn compiled_as(&self) -> Option<Language> {
        self.language.filter(|_| self.compiled)
    }
}

impl Graph<'_> {
    /// The target's sources and headers, with those that CMake adds.
    pub fn sources(&self, id: TargetId) -> Arc<[Source]> {
        let subject = self.subject(id);
        if !subject.compiles() {
            return subject.listed_sources();
        }
        let compute = || {
            let mut sources = subject.listed_sources().to_vec();
            subject.add_autogen_sources(&mut sources);
            subject.batch_unity_sources(&mut sources);
            subject.add_precompiled_headers(&mut sources);
            sources.into()
        };
        self.generated.sources.get_or(id, compute).unwrap_or_default()
    }
}

impl<'db> Subject<'_, 'db> {
    /// Those that the project names: its own, its dependencies' and those of file sets.
    pub fn listed_sources(self) -> Arc<[Source]> {
        let compute = || {
            let named = self.graph.requirements(self.id, Requirement::Sources, None);
            let mut sources: Vec<Source> = named.into_iter().map(|it| self.source(it)).collect();
            self.add_file_sets(&mut sources);
            sources.extend(self.verifying_sources());
            if sources.len() > 1 {
                let mut seen = Set::default();
                sources.retain(|source| seen.insert(source.item.value.to_vec()));
            }
            sources.into()
        };
        let sources = self.graph.generated.listed_sources.get_or(self.id, compute);
        sources.unwrap_or_else(|| {
            let message = format!("the sources of `{}` depend on themselves", self.id.name);
            let help =
                "remove the expression in its sources that asks for its objects or languages";
            self.graph.report(self.fault(Code::GenexCycle, message).help(help));
            Arc::default()
        })
    }

    fn source(self, mut item: Item) -> Source {
        if let Some(owner) = self.graph.object_owner(&item.value) {
            let role = Role::Object(owner);
            item.value = item.value.derive(path::collapse(&item.value));
            return Source { item, language: None, compiled: false, generated: true, role };
        }
        let (path, generated, role) = match self.look_up(&item.value) {
            Lookup::Present(path) => (path, false, Role::Plain),
            Lookup::Generated(path) => (path, true, Role::Plain),
            Lookup::Missing(path, assumed) => {
                item.assumed |= assumed;
                self.report_missing(&item, &path);
                (path, false, Role::Missing)
            }
        };
        if let Some(giver) = item.via.last().filter(|_| !path::is_absolute(&item.value)) {
            let (giver, name) = (giver.target.name, &item.value);
            let message = format!("`{giver}` hands the relative source `{name}` to its consumers");
            let fault = self.fault_in(&item, Code::MissingSource, message);
            self.graph.report(fault.help("start the path with `${CMAKE_CURRENT_SOURCE_DIR}/`"));
        }
        let properties = self.source_properties(&path);
        let is = |property| properties.is_some_and(|it| it.is_on(property));
        let language =
            properties.and_then(given_language).or_else(|| self.graph.language_of(&path));
        let compiled = self.compiles()
            && language.is_some()
            && !is(name!("HEADER_FILE_ONLY"))
            && !is(name!("EXTERNAL_OBJECT"))
            && !self.is_main_dependency(&path);
        item.value = item.value.derive(path);
        Source { item, language, compiled, generated, role }
    }

    fn report_missing(self, item: &Item, path: &[u8]) {
        let message =
            format!("`{}` has the source `{}`, which does not exist", self.id.name, item.value);
        let help = "mend the path or, if the build makes the file, name it as the `OUTPUT` of a custom command";
        let neighbours = db::list(self.graph.db, path::parent(path)).iter();
        let wrong = path::file_name(path).to_str_lossy();
        let fault = self.fault_in(item, Code::MissingSource, message).help(help);
        self.graph.report(fault.suggest(&wrong, neighbours.filter_map(|it| it.name.to_str().ok())));
    }

    fn add_file_sets(self, sources: &mut Vec<Source>) {
        let own = self.target.file_sets().filter(|set| set.visibility != Visibility::Interface);
        let mut members: Vec<Source> = own.flat_map(|set| self.members(self, set)).collect();
        if self.follows(211) {
            self.check_single_membership(&members);
        }
        if self.compiles() && self.graph.has_interface_source_sets() {
            for (id, via) in self.graph.closure(self.id, Usage::Compile).iter() {
                let owner = self.graph.subject(*id);
                for set in owner.target.file_sets().filter(hands_out_sources) {
                    members.extend(self.members(owner, set).into_iter().map(|mut source| {
                        source.item.assumed |= via.assumed();
                        source.item.via = via.clone();
                        source
                    }));
                }
            }
        }
        if !members.is_empty() {
            // Membership decides how a file is treated, even where it is also listed by itself.
            let paths: Set<&[u8]> = members.iter().map(|it| it.item.value.bytes()).collect();
            sources.retain(|source| !paths.contains(source.item.value.bytes()));
            sources.append(&mut members);
        }
    }

    /// Only a header may be in several file sets.
    fn check_single_membership(self, members: &[Source]) {
        let mut homes = Map::default();
        for member in members {
            let set = self.file_set_of(member).filter(|set| set.kind != FileSetKind::Headers);
            let Some(set) = set else { continue };
            let first = *homes.entry(member.item.value.bytes()).or_insert(set);
            if first.name != set.name {
                let (file, first, second) =
                    (path::file_name(&member.item.value).as_bstr(), first.name, set.name);
                let message = format!(
                    "`{file}` is in the file sets `{first}` and `{second}` of `{}`",
                    self.id.name
                );
                let fault = self.fault_in(&member.item, Code::BadArguments, message);
                self.graph.report(fault.help("keep it in one of them"));
            }
        }
    }

    fn members(self, owner: Subject, set: FileSet) -> Vec<Source> {
        let member = |item: Item| {
            let mut source = self.source(item);
            source.compiled &= set.kind != FileSetKind::Headers;
            if source.role == Role::Plain {
                source.role = Role::InFileSet(owner.id, set.name);
            }
            source
        };
        owner.files_of(set, self).into_iter().map(member).collect()
    }

    /// The absolute paths in one of the target's file sets, as `consumer` sees them.
    pub fn files_of(self, set: FileSet, consumer: Subject) -> Vec<Item> {
        let paths = |entries| self.paths_of(entries, consumer);
        let (bases, files) = (paths(set.base_directories()), paths(set.files()));
        let (target, name) = (self.id.name, set.name);
        for (index, inner) in bases.iter().enumerate() {
            let overlaps = |outer: &&Item| {
                let holds = |a: &Item, b: &Item| path::below(&a.value, &b.value).is_some();
                !outer.value.is(&inner.value) && (holds(outer, inner) || holds(inner, outer))
            };
            if let Some(outer) = bases[..index].iter().find(overlaps) {
                let (a, b) = (&outer.value, &inner.value);
                let message = format!(
                    "the base directories `{a}` and `{b}` of the file set `{name}` overlap"
                );
                let fault = self.fault_in(inner, Code::BadArguments, message);
                self.graph.report(fault.help("keep only the outer one"));
            }
        }
        let is_outside =
            |file: &&Item| bases.iter().all(|it| path::below(&it.value, &file.value).is_none());
        if let Some(file) = files.iter().find(is_outside) {
            let message = format!(
                "`{}` lies in no base directory of the file set `{name}` of `{target}`",
                file.value
            );
            let doubt = bases.iter().map(|base| base.assumed).collect();
            let fault = self.fault_in(file, Code::BadArguments, message).assuming(doubt);
            self.graph.report(fault.help("add its directory to `BASE_DIRS`"));
        }
        files
    }

    /// The files or base directories of a file set, made absolute.
    pub fn paths_of(self, entries: &[model::Entry], consumer: Subject) -> Vec<Item> {
        let absolute = |item: Item| {
            // CMake splits these lists three times, and each takes one backslash from a `\;`.
            let unescaped = item.value.replace(b"\\;", b";").replace(b"\\;", b";");
            item.respelled(path::absolute(self.source_dir(), &unescaped))
        };
        consumer.elements_of(entries, None).into_iter().map(absolute).collect()
    }

    /// The elements of `entries`, after their generator expressions.
    pub fn elements_of(self, entries: &[model::Entry], language: Option<Language>) -> Vec<Item> {
        let mut items = Vec::new();
        for entry in entries {
            let list = self.evaluate(&own_item(entry.value.clone(), entry.origin), language);
            items.extend(list.elements().map(|element| own_item(element, entry.origin)));
        }
        items
    }

    pub fn file_set_of(self, source: &Source) -> Option<FileSet<'db>> {
        let Role::InFileSet(owner, name) = source.role else { return None };
        self.graph.target(owner).file_sets().find(|set| set.name == name)
    }

    pub fn properties_of(self, source: &Source) -> Option<&'db Properties> {
        self.source_properties(&source.item.value)
    }

    /// Whether the source, or the file set that it is in, has `property` on.
    pub fn source_has(self, source: &Source, property: Name) -> bool {
        let in_set =
            |set: FileSet| matches!(set.entries(property.bytes()), [it] if it.value.is_on());
        self.properties_of(source).is_some_and(|it| it.is_on(property))
            || self.file_set_of(source).is_some_and(in_set)
    }
}

pub(super) fn given_language(source: &Properties) -> Option<Language> {
    source.value(name!("LANGUAGE")).filter(|it| !it.is_empty()).map(|it| Language(it.name()))
}

fn hands_out_sources(set: &FileSet) -> bool {
    set.kind == FileSetKind::Sources && set.visibility != Visibility::Private
}

impl Graph<'_> {
    fn has_interface_source_sets(&self) -> bool {
        *any_interface_source_set(self.db, self.build)
    }
}

/// Few projects have one, and the others are spared a walk over each target's links.
#[salsa::tracked]
fn any_interface_source_set(db: &dyn db::Db, build: eval::Build) -> bool {
    let mut targets = eval::evaluate(db, build).targets.values();
    targets.any(|target| target.file_sets().any(|set| hands_out_sources(&set)))
}
