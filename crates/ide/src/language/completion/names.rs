//! Completion of variables, targets, properties, policies and the values of known words.

use model::{Config, DirectoryId, Name, Policy, Version, name};

use super::{Completion, CompletionKind, Offer};
use crate::language::callable::Callable;
use crate::language::meaning::{Access, Call, Holder, Slot, matches_loosely};
use crate::language::values;
use crate::markdown;

pub const LANGUAGES: &str =
    "C CXX CUDA OBJC OBJCXX Fortran HIP ISPC Swift CSharp ASM ASM_NASM ASM_MASM";
const STANDARDS: [(&str, &str); 3] =
    [("c", "90 99 11 17 23"), ("cxx", "98 11 14 17 20 23 26"), ("cuda", "03 11 14 17 20 23 26")];
const ARGUMENT_VARIABLES: [&str; 3] = ["ARGN", "ARGV", "ARGC"];

impl<'db> Offer<'db> {
    fn directory(&self) -> Option<DirectoryId> {
        self.view.map(|view| values::directories(view, self.site)[0])
    }

    /// The names that have a page in `folder`, for each language and configuration in use.
    pub(super) fn documented(&mut self, folder: &str, kind: CompletionKind, rank: u8) {
        let (Some(manual), Some(view)) = (self.manual, self.view) else { return };
        let languages: Vec<String> =
            view.project.languages.iter().map(|it| it.0.to_string()).collect();
        let configs: Vec<String> =
            view.project.configurations.iter().map(|it| it.0.text().to_uppercase()).collect();
        for (_, title) in manual.titles(folder) {
            let mut names = vec![title.to_owned()];
            for (placeholder, words) in [("<LANG>", &languages), ("<CONFIG>", &configs)] {
                if title.contains(placeholder) {
                    let filled = |name: &String| {
                        words.iter().map(|word| name.replace(placeholder, word)).collect::<Vec<_>>()
                    };
                    names = names.iter().flat_map(filled).collect();
                }
            }
            let whole = names.into_iter().filter(|name| !name.contains('<'));
            self.items.extend(whole.map(|name| Completion::new(name, kind, rank).topic(folder)));
        }
    }

    pub(super) fn variables(&mut self, cache_only: bool) {
        let first = self.items.len();
        if !cache_only {
            self.nearby_variables();
            self.documented("variable", CompletionKind::Variable, 3);
        }
        let Some((view, directory)) = self.view.zip(self.directory()) else { return };
        for name in view.project.variable_names(directory) {
            let label = name.text();
            let is_wanted = !cache_only || view.project.cache.contains_key(&name);
            let is_private = label.starts_with('_') && !self.typed().starts_with('_');
            if is_wanted && !is_private && matches_loosely(&label, self.typed()) {
                let rank = if label.starts_with("CMAKE_") { 2 } else { 1 };
                self.items
                    .push(Completion::new(label, CompletionKind::Variable, rank).topic("variable"));
            }
        }
        for item in &mut self.items[first..] {
            let value = Name::existing(item.label.as_bytes())
                .and_then(|it| view.project.variable(directory, it));
            item.detail =
                value.map(|it| markdown::printable(&values::abridged(it, 60)).into_owned());
        }
    }

    /// Those that this file sets before the cursor, outside other functions.
    fn nearby_variables(&mut self) {
        let (cursor, mut resume) = (self.span.start, 0);
        for call in Call::all(self.workspace, self.site.file).take(self.site.command as usize + 1) {
            let is_around = call.encloses(self.site) || call.site == self.site;
            if call.defines_command() && !is_around {
                resume = resume.max(call.command.partner.unwrap_or(0));
            }
            if call.site.command < resume {
                continue;
            }
            let is_set = |slot: Slot| slot.is_variable() && slot.access() != Access::Read;
            let set = call
                .mentions()
                .into_iter()
                .filter(|it| is_set(it.slot) && !it.name.is_empty() && it.span.end < cursor);
            self.words(set.map(|it| it.name), CompletionKind::Variable, 0);
            if let Some(callable) = Callable::at(self.workspace, call.site) {
                self.words(ARGUMENT_VARIABLES, CompletionKind::Variable, 1);
                self.parsed_arguments(callable);
                // A function also sees the variables of its callers.
                let all = call.body().flat_map(Call::mentions);
                let read = all.filter(|it| {
                    it.is_reference() && !it.name.is_empty() && !it.span.touches(cursor)
                });
                self.words(read.map(|it| it.name), CompletionKind::Variable, 1);
            }
        }
    }

    fn parsed_arguments(&mut self, callable: Callable<'db>) {
        let mut body = callable.definition.body();
        let Some(prefix) = body.find_map(Call::parsing_prefix).filter(|it| !it.contains('$'))
        else {
            return;
        };
        let keywords = callable.keywords().into_iter().map(|it| it.0);
        let names = keywords.chain(["UNPARSED_ARGUMENTS", "KEYWORDS_MISSING_VALUES"]);
        self.items.extend(
            names.map(|it| Completion::new(format!("{prefix}_{it}"), CompletionKind::Variable, 0)),
        );
    }

    pub(super) fn targets(&mut self, rank: u8) {
        let Some((view, directory)) = self.view.zip(self.directory()) else { return };
        let project = view.project;
        let lineage = std::iter::successors(project.directories.get(&directory), |it| {
            project.directories.get(&it.parent?)
        });
        for &name in lineage.flat_map(|it| it.local_names.keys()).chain(project.global_names.keys())
        {
            let Some(meaning) = project.resolve(directory, name) else { continue };
            let detail = match project.targets.get(&meaning.target) {
                _ if meaning.alias => Some(format!("alias of {}", meaning.target.name)),
                target => target.map(|it| it.kind.type_name().replace('_', " ").to_lowercase()),
            };
            self.items
                .push(Completion::new(name.text(), CompletionKind::Target, rank).detail(detail));
        }
    }

    pub(super) fn properties(&mut self, holder: Holder) {
        self.documented(holder.folder(), CompletionKind::Property, 1);
        if holder == Holder::Target {
            for name in graph::Requirement::BUILT_IN
                .iter()
                .flat_map(|it| [it.property(), it.interface_property()])
            {
                self.items.push(
                    Completion::new(name.text(), CompletionKind::Property, 1)
                        .topic(holder.folder()),
                );
            }
        }
        let mentions = Call::all(self.workspace, self.site.file).flat_map(Call::mentions);
        let cursor = self.span.end;
        let used = mentions.filter(|it| {
            it.slot == Slot::Property(holder) && !it.name.is_empty() && !it.span.touches(cursor)
        });
        self.words(used.map(|it| it.name), CompletionKind::Property, 1);
    }

    pub(super) fn policies(&mut self) {
        let version = self.view.map_or(Version::MODELLED, |view| view.project.cmake_version);
        self.items.extend(Policy::known_to(version).map(|policy| {
            let since = policy.introduced().map(|it| format!("since {}.{}", it.major, it.minor));
            Completion::new(format!("CMP{:04}", policy.0), CompletionKind::Policy, 0)
                .topic("policy")
                .detail(since)
        }));
    }

    pub(super) fn configurations(&mut self) {
        self.words(Config::STANDARD, CompletionKind::Value, 1);
        let chosen = self.view.iter().flat_map(|view| &view.project.configurations);
        self.items.extend(chosen.map(|it| Completion::new(it.0.text(), CompletionKind::Value, 1)));
    }

    pub(super) fn features(&mut self) {
        for (language, years) in STANDARDS {
            let item =
                |year| Completion::new(format!("{language}_std_{year}"), CompletionKind::Value, 1);
            self.items.extend(years.split(' ').map(item));
        }
        let Some((view, directory)) = self.view.zip(self.directory()) else { return };
        let lists = [name!("CMAKE_C_COMPILE_FEATURES"), name!("CMAKE_CXX_COMPILE_FEATURES")];
        let known = lists
            .into_iter()
            .filter_map(|it| view.project.variable(directory, it))
            .flat_map(|it| it.elements());
        self.items.extend(known.map(|it| Completion::new(it.text(), CompletionKind::Value, 2)));
    }
}

/// What the words before the cursor call for, where that is a short list.
pub fn values(command: &str, before: &[&str]) -> Option<&'static str> {
    match (command, before) {
        ("option", [_, _]) => Some("ON OFF"),
        ("cmake_policy", ["SET", _]) => Some("NEW OLD"),
        ("set", [.., "CACHE"]) => Some("BOOL STRING PATH FILEPATH INTERNAL"),
        ("target_sources", [.., "TYPE"]) => Some("HEADERS SOURCES CXX_MODULES"),
        _ => None,
    }
}
