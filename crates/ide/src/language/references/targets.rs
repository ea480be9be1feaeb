//! The references to a target, through variables and wrapper functions too.

use model::{Name, Seen, TargetName, name};

use super::{Reference, Search, Uses};
use crate::language::meaning::{Access, Call, Mention, Slot, is_builtin};
use crate::language::values;

/// Whether a word that syntax cannot explain may be a target: an argument of a function.
pub fn may_take_one(call: Call<'_>, mention: Mention<'_>) -> bool {
    !is_builtin(&call.lower_name()) && call.word(mention.place.argument as usize) == mention.name
}

impl<'db> Search<'db> {
    /// What the subject means, if it names a target.
    pub fn meaning(&self) -> Option<TargetName> {
        let (view, name) = (self.view?, Name::existing(self.subject.name.as_bytes())?);
        let directories = values::directories(view, self.subject.place.site);
        let is_target = matches!(self.subject.slot, Slot::Target(_));
        directories.into_iter().find_map(|it| view.project.resolve(it, name)).filter(|_| is_target)
    }

    /// The subject's name, and for a target the other names that it goes by.
    pub(super) fn spellings(&self) -> Vec<&'db str> {
        let Some((view, meaning)) = self.view.zip(self.meaning()) else {
            return vec![self.subject.name];
        };
        let same = view.project.global_names.iter().filter(|(_, it)| it.target == meaning.target);
        let mut names: Vec<&str> =
            same.filter_map(|(name, _)| str::from_utf8(name.bytes()).ok()).collect();
        names.push(self.subject.name);
        names.sort_unstable();
        names.dedup();
        names
    }

    pub(super) fn target(&self, name: &str) -> Uses {
        let spelled = self.mentions(name).into_iter().map(Reference::from).collect();
        let mut uses = Uses { spelled, ..Uses::default() };
        let Some(view) = self.view else { return uses };
        for (place, seen) in self.observations() {
            if let Seen::Expanded(_, value) = seen
                && memchr::memmem::find(value, name.as_bytes()).is_some()
                && value.elements().any(|it| it.is(name))
                && let Some(call) = Call::of(self.workspace, place.site)
                && let Some(&Slot::Target(access)) = call.slots().get(place.argument as usize)
            {
                self.trace(&mut uses, name, place, access, std::iter::once(value));
            }
        }
        // Only the first few runs of a line are observed, but the model knows every link.
        for target in view.project.targets.values() {
            for property in [name!("LINK_LIBRARIES"), name!("INTERFACE_LINK_LIBRARIES")] {
                let Some(links) = target.properties.get(property).map(|it| it.value()) else {
                    continue;
                };
                for link in links.elements().filter(|it| it.is(name)) {
                    self.written(
                        &mut uses,
                        self.spelling(&link, name),
                        link.written(),
                        Access::Read,
                    );
                }
            }
        }
        if let Some(meaning) =
            Name::existing(name.as_bytes()).and_then(|it| view.project.global_names.get(&it))
        {
            let named = model::Value::new(name, meaning.named_at, model::Assumed::NONE);
            self.written(
                &mut uses,
                self.spelling(&named, name),
                meaning.named_at,
                Access::Declaration,
            );
        }
        uses
    }

    fn written(
        &self,
        uses: &mut Uses,
        spelling: Option<crate::FileRange>,
        place: model::Place,
        access: Access,
    ) {
        let list = if spelling.is_some() { &mut uses.spelled } else { &mut uses.computed };
        list.extend(
            spelling
                .or_else(|| self.workspace.range_of(place))
                .map(|range| Reference { range, access }),
        );
    }
}
