//! The references to a variable, told from others of its name by scope and by what was read.

use model::{FileId, Map, Name, Seen, Set, Site};

use super::{Reference, Search, Uses};
use crate::language::meaning::{Access, Call, LocalScopes};

/// The block in which a variable is local, or none for one that is not.
type Owner = Option<Site>;

impl<'db> Search<'db> {
    pub(super) fn variable(&self, name: &str) -> Uses {
        let mut scopes = Map::<FileId, LocalScopes>::default();
        let mut block = |site: Site| {
            let of_file = || LocalScopes::of(self.workspace, site.file, name);
            scopes.entry(site.file).or_insert_with(of_file).owner(site)
        };
        let known = Name::existing(name.as_bytes());
        let mut events = Vec::new();
        let mut flows = Set::<(Owner, Owner)>::default();
        for (place, seen) in self.observations() {
            let (access, set_at) = match seen {
                Seen::Read(read, it) | Seen::Used(read, it) if Some(*read) == known => {
                    (Access::Read, it.set_at)
                }
                Seen::Wrote(written, _) if Some(*written) == known => (Access::Write, Site::NONE),
                _ => continue,
            };
            let reader = block(place.site);
            events.push((place, access, reader.map(|it| it.site)));
            // A parameter is set where its function is called, yet belongs to no scope there.
            let spells = |it: Call| !it.variable_mentions(name).is_empty();
            if Call::of(self.workspace, set_at).is_some_and(spells) && !reader.is_some_and(spells) {
                flows.insert((reader.map(|it| it.site), block(set_at).map(|it| it.site)));
            }
        }
        let mut owner = |site: Site| block(site).map(|it| it.site);
        let owners = connected(owner(self.subject.place.site), &flows);
        let mut mentions = self.mentions(name);
        mentions.retain(|it| owners.contains(&owner(it.place.site)));
        let sites: Set<Site> = mentions.iter().map(|it| it.place.site).collect();
        let mut uses = Uses {
            spelled: mentions.into_iter().map(Reference::from).collect(),
            ..Uses::default()
        };
        for (place, access, owner) in events {
            let is_hidden = owners.contains(&owner) && !sites.contains(&place.site);
            let Some(call) = Call::of(self.workspace, place.site).filter(|_| is_hidden) else {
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

    /// Whether the command is a call of a function that has a parameter `name`.
    fn passes_parameter(&self, call: Call<'db>, name: &str) -> bool {
        let seen = self.view.map_or(&[][..], |it| it.project.observations.at(call.site.whole()));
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
