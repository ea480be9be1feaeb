//! Gathers all that a target links, each item before those that it needs.

use model::{Code, Map, Name, TargetId, TargetKind};

use crate::generate::subject::Subject;
use crate::{Item, Link, Linked, Usage, Via};

/// One item of a link line, as the first link that names it has it.
pub(in crate::generate) struct LinkItem {
    pub link: Link,
    /// The route to the target that declared the link.
    pub via: Via,
    /// Further links that name it with another feature.
    pub rivals: Vec<Link>,
    /// The features of the groups in which it stands.
    pub groups: Vec<Name>,
}

impl LinkItem {
    pub fn item(&self) -> Item {
        let Link { value, origin, assumed, .. } = self.link.clone();
        let assumed = assumed | value.assumed() | self.via.assumed();
        Item { value, origin, via: self.via.clone(), system: false, assumed }
    }

    pub fn is_group_boundary(&self) -> bool {
        matches!(self.link.item, Linked::GroupStart(_) | Linked::GroupEnd(_))
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Target(TargetId),
    Text(Name),
}

#[derive(Default)]
struct Gathered {
    items: Vec<LinkItem>,
    /// For each item, those that must follow it.
    needs: Vec<Vec<usize>>,
    /// For each start of a group, its members and its end.
    members: Map<usize, Vec<usize>>,
    positions: Map<Key, usize>,
}

impl Gathered {
    /// The positions of the items in `links`. A group counts as its start.
    fn add(&mut self, links: &[Link], via: &Via) -> Vec<usize> {
        let mut added = Vec::new();
        let mut group: Option<(usize, Name)> = None;
        for link in links {
            let key = match link.item {
                Linked::Target(id) => Some(Key::Target(id)),
                Linked::Text => Some(Key::Text(link.value.name())),
                Linked::GroupStart(_) | Linked::GroupEnd(_) => None,
            };
            let next = self.items.len();
            let position = key.map_or(next, |key| *self.positions.entry(key).or_insert(next));
            if position == next {
                self.items.push(LinkItem {
                    link: link.clone(),
                    via: via.clone(),
                    rivals: Vec::new(),
                    groups: Vec::new(),
                });
                self.needs.push(Vec::new());
            } else if self.items[position].link.feature != link.feature {
                self.items[position].rivals.push(link.clone());
            }
            match group {
                Some((start, feature)) => {
                    self.members.entry(start).or_default().push(position);
                    self.items[position].groups.push(feature);
                }
                None => added.push(position),
            }
            match link.item {
                Linked::GroupStart(feature) => group = Some((position, feature)),
                Linked::GroupEnd(_) => group = None,
                _ => {}
            }
        }
        added
    }

    /// Lets the start of each group stand for its members. Gives the stand-in of every item.
    fn merge_groups(&mut self) -> Vec<usize> {
        let mut holder: Vec<usize> = (0..self.items.len()).collect();
        let mut starts: Vec<usize> = self.members.keys().copied().collect();
        starts.sort_unstable();
        for &start in starts.iter().rev() {
            for &member in &self.members[&start] {
                holder[member] = start;
                let needs = self.needs[member].clone();
                self.needs[start].extend(needs);
            }
        }
        holder
    }

    /// The first group that needs something which needs the group in turn.
    fn group_in_cycle(&self, holder: &[usize]) -> Option<&LinkItem> {
        let returns = |&start: &usize| {
            let needs = |at: usize| self.needs[at].iter().map(|&next| holder[next]);
            let mut pending: Vec<usize> = needs(start).filter(|&next| next != start).collect();
            let mut seen = vec![false; holder.len()];
            while let Some(next) = pending.pop() {
                if !std::mem::replace(&mut seen[next], true) {
                    pending.extend(needs(next));
                }
            }
            seen[start]
        };
        self.members.keys().copied().filter(returns).min().map(|start| &self.items[start])
    }

    /// Reverse post-order, which keeps the written order wherever the needs allow.
    fn sorted(mut self, roots: Vec<usize>, holder: &[usize]) -> Vec<LinkItem> {
        let (mut seen, mut finished) = (vec![false; self.items.len()], Vec::new());
        let mut stack = vec![(None, roots)];
        while let Some((owner, pending)) = stack.last_mut() {
            match pending.pop().map(|next| holder[next]) {
                Some(next) if std::mem::replace(&mut seen[next], true) => {}
                Some(next) => stack.push((Some(next), std::mem::take(&mut self.needs[next]))),
                None => {
                    finished.extend(*owner);
                    stack.pop();
                }
            }
        }
        let mut items: Vec<Option<LinkItem>> = self.items.into_iter().map(Some).collect();
        let with_members =
            |at: usize| [at].into_iter().chain(self.members.remove(&at).unwrap_or_default());
        finished
            .into_iter()
            .rev()
            .flat_map(with_members)
            .filter_map(|at| items[at].take())
            .collect()
    }
}

impl Subject<'_, '_> {
    pub fn link_items(self, usage: Usage) -> Vec<LinkItem> {
        let mut gathered = Gathered::default();
        let roots = gathered.add(&self.graph.link_implementation(self.id, usage), &Via::default());
        let mut next = 0;
        while let Some(item) = gathered.items.get(next) {
            if let Some(id) = item.link.target().filter(|&id| id != self.id) {
                let via = item.via.then(id, &item.link);
                let interface = self.graph.link_interface(id, self.id, usage);
                gathered.needs[next] = gathered.add(&interface.libraries, &via);
            }
            next += 1;
        }
        let holder = gathered.merge_groups();
        if let Some(group) = gathered.group_in_cycle(&holder).filter(|_| self.is_linked()) {
            let message = format!(
                "a link group of `{}` and a library outside it need each other",
                self.id.name
            );
            let fault = self.fault_from(&group.item(), Code::LinkCycle, message);
            self.graph.report(fault.help("put all the libraries of the cycle into one group"));
        }
        let mut items = gathered.sorted(roots, &holder);
        // A cycle leads back to the target, but only an archive can stand on its own link line.
        items.retain(|it| it.link.target() != Some(self.id) || self.is(TargetKind::StaticLibrary));
        items
    }
}
