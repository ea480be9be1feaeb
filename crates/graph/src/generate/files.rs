//! Finds the file that a source's name means: on disk, written by a command, or made by a rule.

use std::sync::Arc;

use db::{Db, FileKind};
use eval::Build;
use model::{
    Assumed, DirectoryId, Name, Policy, Properties, Record, Rule, Set, Value, hidden, name,
};
use text::path;

use super::subject::Subject;
use crate::genex::has_expression;
use crate::{Context, Graph, view};

/// Tried in this order for a name without an extension, before CMP0115.
#[rustfmt::skip]
const OMITTED_EXTENSIONS: &[&str] = &[
    "c", "C", "c++", "cc", "cpp", "cxx", "cu", "mpp", "m", "M", "mm", "ixx", "cppm", "ccm", "cxxm",
    "c++m", "h", "hh", "h++", "hm", "hpp", "hxx", "in", "txx",
];

pub(super) enum Lookup {
    Present(Vec<u8>),
    Generated(Vec<u8>),
    /// With the likeliest path, and the assumptions under which it exists after all.
    Missing(Vec<u8>, Assumed),
}

/// What the rules of one directory make.
#[derive(Default, PartialEq, Eq)]
struct RuleOutputs {
    literal: Set<Name>,
    /// The files that stand for a rule, in place of being compiled.
    main_dependencies: Set<Name>,
    any_computed: bool,
}

fn outputs_of(record: &Record) -> impl Iterator<Item = &Value> {
    let (outputs, byproducts) = match &record.rule {
        Rule::CustomCommand(command) => (&command.outputs[..], &command.byproducts[..]),
        Rule::Generate(file) => (std::slice::from_ref(&file.output), &[][..]),
        _ => (&[][..], &[][..]),
    };
    outputs.iter().chain(byproducts)
}

#[salsa::tracked]
fn rule_outputs(db: &dyn Db, build: Build, directory: DirectoryId) -> RuleOutputs {
    let mut outputs = RuleOutputs::default();
    for record in view::records(db, build, directory) {
        if let Rule::CustomCommand(command) = &record.rule {
            outputs.main_dependencies.extend(command.main_dependency.iter().map(Value::name));
        }
        // Before CMP0070, a relative output of `file(GENERATE)` counts as a file beside the sources.
        let base = match record.rule {
            Rule::Generate(_) if !record.policies.is_new(Policy(70)) => {
                view::directory(db, build, directory).source_dir.bytes()
            }
            _ => directory.binary_dir(),
        };
        for output in outputs_of(record) {
            if has_expression(output) {
                outputs.any_computed = true;
            } else {
                outputs.literal.insert(Name::new(path::absolute(base, output)));
            }
        }
    }
    outputs
}

/// Apart from the rest of the overlay, which changes far more often.
#[salsa::tracked]
fn removed_paths(db: &dyn Db, build: Build) -> Set<Name> {
    view::overlay(db, build).removed.clone()
}

fn holds(paths: &Set<Name>, path: &[u8]) -> bool {
    !paths.is_empty() && Name::existing(path).is_some_and(|name| paths.contains(&name))
}

impl Graph<'_> {
    /// One listing answers for all the files of a directory.
    fn is_listed(&self, path: &[u8]) -> bool {
        let (listing, name) = (db::list(self.db, path::parent(path)), path::file_name(path));
        let found = listing.binary_search_by(|entry| entry.name.as_slice().cmp(name));
        found.is_ok_and(|index| listing[index].kind != FileKind::Dangling)
            && !holds(removed_paths(self.db, self.build), path)
    }

    fn is_written(&self, path: &[u8]) -> bool {
        let written = &self.overlay().written;
        Name::existing(path).is_some_and(|name| written.contains_key(&name))
    }

    /// Finds what a listing cannot, as on a disk that ignores letter case.
    fn is_reachable(&self, path: &[u8]) -> bool {
        db::metadata(self.db, path).is_some_and(|it| it.kind != FileKind::Dangling)
            && !holds(removed_paths(self.db, self.build), path)
    }

    fn may_exist(&self, path: &[u8]) -> Assumed {
        let unknown = self.overlay().unknown.iter();
        unknown.filter(|(prefix, _)| path.starts_with(prefix.bytes())).map(|(_, it)| *it).collect()
    }

    /// `None` where the file is there, or some rule makes it; else what its absence rests on.
    pub(crate) fn absence(&self, path: &[u8]) -> Option<Assumed> {
        let exists = self.is_written(path) || self.is_reachable(path) || self.has_rule_for(path);
        (!exists).then(|| self.may_exist(path))
    }

    fn has_rule_for(&self, path: &[u8]) -> bool {
        self.directory_ids().iter().any(|&directory| {
            holds(&rule_outputs(self.db, self.build, directory).literal, path)
                || self.has_computed_output(directory, path)
        })
    }

    fn has_computed_output(&self, directory: DirectoryId, path: &[u8]) -> bool {
        let compute = || {
            let mut paths = Set::default();
            for record in self.records(directory) {
                let context = Context::in_directory(directory).from(record.origin);
                let context = self.generating_target(directory, record).map_or(context, |id| {
                    Context { directory, ..Context::of(id).from(record.origin) }
                });
                // A file is generated once for each language, and its name may tell them apart.
                let languages = self.settings().languages.iter().map(|&language| Some(language));
                let per_language = matches!(record.rule, Rule::Generate(_));
                let languages: Vec<_> = languages.filter(|_| per_language).collect();
                for output in outputs_of(record).filter(|output| has_expression(output)) {
                    for &language in if languages.is_empty() { &[None][..] } else { &languages } {
                        let outputs = self.evaluate(output, context.language(language));
                        let full =
                            |it: Value| Name::new(path::absolute(directory.binary_dir(), &it));
                        paths.extend(outputs.elements().map(full));
                    }
                }
            }
            Arc::new(paths)
        };
        rule_outputs(self.db, self.build, directory).any_computed
            && self
                .generated
                .computed_outputs
                .get_or(directory, compute)
                .is_some_and(|it| holds(&it, path))
    }

    fn generating_target(
        &self,
        directory: DirectoryId,
        record: &Record,
    ) -> Option<model::TargetId> {
        let Rule::Generate(file) = &record.rule else { return None };
        Some(self.resolve(directory, file.target.as_ref()?.name())?.target)
    }
}

impl<'db> Subject<'_, 'db> {
    /// What the target's directory says about the file at `path`.
    pub fn source_properties(self, path: &[u8]) -> Option<&'db Properties> {
        let directory = self.directory();
        if directory.sources.is_empty() {
            return None;
        }
        let filed = |path: &[u8]| directory.sources.get(&Name::existing(path)?);
        filed(path).or_else(|| {
            let relative = path::below(self.binary_dir(), path)?;
            let twin = filed(&path::join(directory.source_dir.bytes(), relative))?;
            twin.get(hidden::named_relatively()).map(|_| twin)
        })
    }

    fn is_made_here(self, path: &[u8]) -> bool {
        holds(&rule_outputs(self.graph.db, self.graph.build, self.id.directory).literal, path)
    }

    pub fn is_main_dependency(self, path: &[u8]) -> bool {
        holds(
            &rule_outputs(self.graph.db, self.graph.build, self.id.directory).main_dependencies,
            path,
        )
    }

    fn is_marked_generated(self, path: &[u8]) -> bool {
        self.source_properties(path).is_some_and(|it| it.is_on(name!("GENERATED")))
    }

    fn is_made_elsewhere(self, path: &[u8]) -> bool {
        let graph = self.graph;
        if graph.has_computed_output(self.id.directory, path) {
            return true;
        }
        let policies = &self.directory().policies;
        (policies.is_new(Policy(118)) || policies.is_new(Policy(163)))
            && (graph.global_property(hidden::generated(path)).is_some()
                || graph.has_rule_for(path))
    }

    /// A relative name can mean a file in the source or in the binary directory.
    pub fn look_up(self, name: &[u8]) -> Lookup {
        let first = path::absolute(self.source_dir(), name);
        let outputs = rule_outputs(self.graph.db, self.graph.build, self.id.directory);
        let nothing_is_marked = outputs.literal.is_empty() && self.directory().sources.is_empty();
        if nothing_is_marked && self.graph.is_listed(&first) {
            return Lookup::Present(first);
        }
        let second = (!path::is_absolute(name)).then(|| path::absolute(self.binary_dir(), name));
        let places = || [&first].into_iter().chain(&second);
        let made = places().find(|it| self.is_made_here(it));
        if let Some(made) = made.or_else(|| places().rfind(|it| self.is_marked_generated(it))) {
            return Lookup::Generated(made.clone());
        }
        let omits_extensions = !self.directory().policies.is_new(Policy(115));
        let extensions = if omits_extensions { OMITTED_EXTENSIONS } else { &[] };
        let with_extensions = |place: &Vec<u8>| {
            let extended = |it: &&str| [place, &b"."[..], it.as_bytes()].concat();
            extensions.iter().map(extended).find_map(|it| self.find_at(&it))
        };
        let found = places().find_map(|it| self.find_at(it));
        if let Some(found) = found.or_else(|| places().find_map(with_extensions)) {
            return found;
        }
        if let Some(place) = places().find(|it| self.graph.is_reachable(it)) {
            return Lookup::Present(place.clone());
        }
        let doubts = places().map(|place| (place, self.graph.may_exist(place)));
        let (place, assumed) =
            doubts.rev().find(|(_, it)| it.is_some()).unwrap_or((&first, Assumed::NONE));
        Lookup::Missing(place.clone(), assumed)
    }

    fn find_at(self, path: &[u8]) -> Option<Lookup> {
        if self.graph.is_listed(path) || self.graph.is_written(path) {
            return Some(Lookup::Present(path.to_vec()));
        }
        let made = self.is_made_here(path) || self.is_marked_generated(path);
        (made || self.is_made_elsewhere(path)).then(|| Lookup::Generated(path.to_vec()))
    }
}
