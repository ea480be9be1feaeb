//! Every place that names a variable, a function or a target.

mod targets;
mod variables;

use model::{FileId, Place, Seen, Value};

use super::meaning::{Access, Call, LocalScopes, Mention, Slot};
use super::{links, values};
use crate::{Analysis, Cancellable, FilePosition, FileRange, ProjectView, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub range: FileRange,
    pub access: Access,
}

/// What a search found.
#[derive(Default)]
pub(super) struct Uses {
    /// The name stands there letter for letter.
    pub spelled: Vec<Reference>,
    /// The name gets there in a variable, from a place that is among `spelled`.
    pub passed: Vec<Reference>,
    /// The name is put together from parts there.
    pub computed: Vec<Reference>,
}

/// One name, and the files to look for it in.
pub(super) struct Search<'db> {
    pub workspace: Workspace<'db>,
    pub view: Option<ProjectView<'db>>,
    pub files: Vec<FileId>,
    pub subject: Mention<'db>,
}

impl Analysis {
    pub fn references(&self, position: FilePosition) -> Cancellable<Vec<Reference>> {
        self.with(|workspace| {
            let Some(search) = Search::at(workspace, position) else { return Vec::new() };
            let mut all = Vec::new();
            for name in search.spellings() {
                let Uses { spelled, passed, computed } = search.uses(name);
                all.extend(spelled.into_iter().chain(passed).chain(computed));
            }
            in_order(all)
        })
    }

    /// The references within the file, by syntax alone.
    pub fn highlights(&self, position: FilePosition) -> Cancellable<Vec<Reference>> {
        self.with(|workspace| {
            let Some((call, subject)) = Mention::at(workspace, position) else { return Vec::new() };
            if subject.span == call.command.name && call.role().is_some() {
                return block_keywords(workspace, call);
            }
            let scopes = LocalScopes::of(workspace, position.file, subject.name);
            let owner = |it: &Mention| {
                scopes.owner(it.place.site).map(|it| it.site).filter(|_| it.slot.is_variable())
            };
            let search = Search { workspace, view: None, files: vec![position.file], subject };
            let same =
                search.mentions(subject.name).into_iter().filter(|it| owner(it) == owner(&subject));
            same.map(Reference::from).collect()
        })
    }
}

impl From<Mention<'_>> for Reference {
    fn from(mention: Mention<'_>) -> Reference {
        Reference { range: mention.range(), access: mention.slot.access() }
    }
}

/// Sorted by place, each once.
pub(super) fn in_order(mut references: Vec<Reference>) -> Vec<Reference> {
    references
        .sort_by_key(|it| (it.range.file, it.range.span.start, it.range.span.end, it.access as u8));
    references.dedup_by_key(|it| it.range);
    references
}

/// The opener, branches and closer of the block that `member` is one of.
fn block_keywords<'db>(workspace: Workspace<'db>, member: Call<'db>) -> Vec<Reference> {
    let mut opener = member;
    for call in Call::all(workspace, member.site.file).rev() {
        if call.command.partner == Some(opener.site.command) && !call.command.unclosed {
            opener = call;
        }
    }
    let reference = |it: Call| Reference { range: it.range(it.command.name), access: Access::Read };
    opener.chain().map(reference).collect()
}

impl<'db> Search<'db> {
    pub fn at(workspace: Workspace<'db>, position: FilePosition) -> Option<Self> {
        let (call, mention) = Mention::at(workspace, position)?;
        let view = workspace.project_of(position.file);
        let subject = values::refine(view, call, mention);
        let files =
            view.map_or(vec![position.file], |view| links::own_files(view, Some(position.file)));
        // Observing every file takes an evaluation of its own, so only names that travel get one.
        let calls_by_name =
            |it: Call| it.is("cmake_language") && it.spells("CALL") && it.spells("${");
        let travels = match subject.slot {
            Slot::Variable(_) | Slot::Update | Slot::Target(_) => true,
            Slot::Command(_) => {
                files.iter().flat_map(|&it| Call::all(workspace, it)).any(calls_by_name)
            }
            _ => false,
        };
        let view = view.map(|view| if travels { view.observing_all() } else { view });
        Some(Search { workspace, view, files, subject })
    }

    pub fn uses(&self, name: &str) -> Uses {
        match self.subject.slot {
            Slot::Variable(_) | Slot::Update => self.variable(name),
            Slot::Target(_) => self.target(name),
            Slot::Command(_) => self.command(name),
            _ => Uses {
                spelled: self.mentions(name).into_iter().map(Reference::from).collect(),
                ..Uses::default()
            },
        }
    }

    /// The mentions of `name` as a thing of the subject's kind, in any scope.
    pub fn mentions(&self, name: &str) -> Vec<Mention<'db>> {
        let wanted = self.subject.slot;
        let is_command = matches!(wanted, Slot::Command(_));
        let is_meant = |call: Call, it: &Mention| match (wanted, it.slot) {
            _ if name.is_empty() => false,
            (Slot::Command(_), Slot::Command(_)) => it.name.eq_ignore_ascii_case(name),
            _ if it.name != name => false,
            (Slot::Target(_) | Slot::Text, Slot::Target(_)) => true,
            (Slot::Target(_) | Slot::Text, Slot::Text) => targets::may_take_one(call, *it),
            (Slot::Keyword | Slot::Operator, _) => false,
            (_, slot) => slot == wanted || (slot.is_variable() && wanted.is_variable()),
        };
        let may_mention = |it: &Call| {
            let is_named = |index| it.word(index).eq_ignore_ascii_case(name);
            if is_command {
                it.is(name) || (0..it.arguments.len()).any(is_named)
            } else {
                it.spells(name)
            }
        };
        let mut found = Vec::new();
        for &file in &self.files {
            for call in Call::all(self.workspace, file).filter(may_mention) {
                found.extend(call.mentions().into_iter().filter(|it| is_meant(call, it)));
            }
        }
        found
    }

    /// All that was seen, in no stable order.
    fn observations(&self) -> impl Iterator<Item = (Place, &'db Seen)> + use<'db> {
        let view = self.view.filter(|view| view.observes_all).into_iter();
        let all =
            view.flat_map(|view| eval::all_observations(view.workspace.db, view.build).iter());
        all.flat_map(|(place, seen)| seen.iter().map(move |seen| (place, seen)))
    }

    /// Where `name` stands letter for letter in the argument that `value` was written in.
    fn spelling(&self, value: &Value, name: &str) -> Option<FileRange> {
        let place = value.written();
        let call = Call::of(self.workspace, place.site)
            .filter(|_| self.files.contains(&place.site.file))?;
        let is_name = |it: &Mention| it.place == place && it.name == name && !it.is_reference();
        call.mentions().into_iter().find(is_name).map(Mention::range)
    }

    /// Records that `name` reached `place` as one of `carriers`.
    fn trace<'a>(
        &self,
        uses: &mut Uses,
        name: &str,
        place: Place,
        access: Access,
        carriers: impl Iterator<Item = &'a Value>,
    ) {
        let Some(range) = self.workspace.range_of(place) else { return };
        let elements = carriers.flat_map(Value::elements).filter(|it| it.is(name));
        let sources: Vec<FileRange> = elements.filter_map(|it| self.spelling(&it, name)).collect();
        let list = if sources.is_empty() { &mut uses.computed } else { &mut uses.passed };
        list.push(Reference { range, access });
        uses.spelled.extend(sources.into_iter().map(|range| Reference { range, access }));
    }

    /// The values that the arguments of a command came to, and those of the variables in them.
    fn carriers(&self, call: Call<'db>) -> impl Iterator<Item = &'db Value> + use<'db> {
        let places = (0..call.arguments.len() as u32).map(move |index| call.site.argument(index));
        let view = self.view;
        let seen = places.flat_map(move |place| view.map_or(&[][..], |it| it.seen(place)));
        seen.filter_map(|seen| match seen {
            Seen::Expanded(_, value) => Some(value),
            Seen::Read(_, binding) => binding.value.as_ref(),
            _ => None,
        })
    }

    fn command(&self, name: &str) -> Uses {
        let mentions = self.mentions(name);
        let sites: model::Set<_> = mentions.iter().map(|it| it.place.site).collect();
        let mut uses = Uses {
            spelled: mentions.into_iter().map(Reference::from).collect(),
            ..Uses::default()
        };
        for (place, seen) in self.observations().filter(|(place, _)| !sites.contains(&place.site)) {
            if let Seen::Called(definition) = seen
                && Call::of(self.workspace, *definition)
                    .is_some_and(|it| it.word(0).eq_ignore_ascii_case(name))
                && let Some(call) = Call::of(self.workspace, place.site)
            {
                self.trace(&mut uses, name, place, Access::Read, self.carriers(call));
            }
        }
        uses
    }
}
