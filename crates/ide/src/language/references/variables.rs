//! The references to a variable, told from others of its name by scope and by what was read.

use model::{FileId, Map, Name, Place, Seen, Set, Site};
use text::path;

use super::{Reference, Search, Uses};
use crate::Workspace;
use crate::language::meaning::{Access, Call, LocalScopes, Mention, Slot, is_list};

/// Whose variable a mention means.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    /// A function, a macro or a loop.
    Block(Site),
    /// A `CMakeLists.txt` that sets it before all else.
    Directory(FileId),
    Anyone,
}

struct Owners<'a, 'db> {
    workspace: Workspace<'db>,
    name: &'a str,
    files: Map<FileId, (LocalScopes<'db>, bool)>,
}

impl Owners<'_, '_> {
    fn at(&mut self, site: Site) -> Owner {
        let (scopes, is_own) = self.files.entry(site.file).or_insert_with(|| {
            let scopes = LocalScopes::of(self.workspace, site.file, self.name);
            (scopes, LocalScopes::is_directory_own(self.workspace, site.file, self.name))
        });
        match scopes.owner(site) {
            Some(block) => Owner::Block(block.site),
            None if *is_own => Owner::Directory(site.file),
            None => Owner::Anyone,
        }
    }
}

impl<'db> Search<'db> {
    pub(super) fn variable(&self, name: &str) -> Uses {
        let mut owners = Owners { workspace: self.workspace, name, files: Map::default() };
        let (events, mut mentions) = (self.events(name), self.mentions(name));
        let start = owners.at(self.subject.place.site);
        let spells = |site| {
            Call::of(self.workspace, site).is_some_and(|it| !it.variable_mentions(name).is_empty())
        };
        let mut flows = Set::default();
        for &(place, _, set_at) in &events {
            let reader = owners.at(place.site);
            // A parameter is set where its function is called, yet belongs to no scope there.
            if spells(set_at) && !matches!(reader, Owner::Block(opener) if spells(opener)) {
                flows.insert((reader, owners.at(set_at)));
            }
        }
        flows.extend(self.possible_flows(&mentions, &mut owners));
        let reached = connected(start, &flows);
        mentions.retain(|it| reached.contains(&owners.at(it.place.site)));
        let sites: Set<Site> = mentions.iter().map(|it| it.place.site).collect();
        let spelled = mentions.into_iter().map(Reference::from).collect();
        let mut uses = Uses { spelled, ..Uses::default() };
        for (place, access, set_at) in events {
            let is_shared = reached.contains(&owners.at(place.site))
                || (spells(set_at) && reached.contains(&owners.at(set_at)));
            let call = Call::of(self.workspace, place.site);
            let Some(call) = call.filter(|it| is_shared && !sites.contains(&it.site)) else {
                continue;
            };
            match call.words().iter().position(|word| *word == name) {
                Some(index) => uses
                    .spelled
                    .push(Reference { range: call.range(call.arguments[index].content), access }),
                None if self.passes_parameter(call, name) => {}
                None => self.trace(&mut uses, name, place, access, self.carriers(call)),
            }
        }
        uses
    }

    /// Each read and write of the variable that was seen, a read with the command that it read from.
    fn events(&self, name: &str) -> Vec<(Place, Access, Site)> {
        let Some(name) = Name::existing(name.as_bytes()) else { return Vec::new() };
        let event = |(place, seen): (Place, &Seen)| match seen {
            Seen::Read(read, it) | Seen::Used(read, it) if *read == name => {
                Some((place, Access::Read, it.set_at))
            }
            Seen::Wrote(written, _) if *written == name => Some((place, Access::Write, Site::NONE)),
            _ => None,
        };
        self.observations().filter_map(event).collect()
    }

    /// Where lines that did not run might get the variable from.
    fn possible_flows(
        &self,
        mentions: &[Mention<'db>],
        owners: &mut Owners<'_, 'db>,
    ) -> Vec<(Owner, Owner)> {
        let (free, owned): (Vec<_>, Vec<_>) = mentions
            .iter()
            .map(|it| (it, owners.at(it.place.site)))
            .partition(|it| it.1 == Owner::Anyone);
        let is_skipped = |site| self.view.is_none_or(|view| !view.ran(site));
        let skipped: Set<FileId> = free
            .iter()
            .map(|it| it.0.place.site)
            .filter(|&it| is_skipped(it))
            .map(|it| it.file)
            .collect();
        // With no `set` of its own, such a line can only be reading a variable of its caller.
        let is_called = |site: Site| {
            Call::all(self.workspace, site.file).any(|it| it.defines_command() && it.encloses(site))
        };
        let needs_caller = free
            .iter()
            .map(|it| it.0.place.site)
            .any(|it| is_skipped(it) && (!is_list(it.file) || is_called(it)))
            && free.iter().all(|it| it.0.slot != Slot::Variable(Access::Write));
        let may_give = |owner: &Owner| match owner {
            Owner::Directory(list) => skipped.iter().any(|file| {
                !is_list(*file) || path::below(path::parent(list.path()), file.path()).is_some()
            }),
            _ => needs_caller,
        };
        owned.into_iter().map(|it| it.1).filter(may_give).map(|it| (Owner::Anyone, it)).collect()
    }

    /// Whether the command is a call of a function that has a parameter `name`.
    fn passes_parameter(&self, call: Call<'db>, name: &str) -> bool {
        let seen = self.view.map_or(&[][..], |it| it.seen(call.site.whole()));
        seen.iter().any(|seen| {
            matches!(seen, Seen::Called(site) if Call::of(self.workspace, *site).is_some_and(|it| it.words().contains(&name)))
        })
    }
}

/// `start` and the scopes that it shares a value with, since a callee sees its caller's variables.
fn connected(start: Owner, flows: &Set<(Owner, Owner)>) -> Set<Owner> {
    let (mut reached, mut pending) = (Set::default(), vec![start]);
    while let Some(owner) = pending.pop() {
        if reached.insert(owner) {
            let touching =
                flows.iter().filter(|(reader, setter)| *reader == owner || *setter == owner);
            pending.extend(touching.flat_map(|&(reader, setter)| [reader, setter]));
        }
    }
    reached
}
