//! Usage requirements: the values of a transitive property, gathered along links.

mod gathering;
mod table;

use std::borrow::Cow;

use model::{
    Assumed, Entry, Language, Name, Policy, Set, Stack, Target, TargetId, TargetKind, Value,
    hidden, name,
};

pub(crate) use gathering::Gathering;
pub use table::Requirement;

use crate::genex::is_unclosed;
use crate::link::has_exports;
use crate::summary::Concerns;
use crate::{Graph, Usage, Via, view};

/// One element of a property, with the way that it came.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Item {
    /// [`Value::written`] tells where it was spelled out.
    pub value: Value,
    /// The command that declared it.
    pub origin: Stack,
    /// Empty for the target's own values.
    pub via: Via,
    /// Only for include directories.
    pub system: bool,
    /// What the value, its conditions and its route rest on.
    pub assumed: Assumed,
}

impl<'db> Graph<'db> {
    /// What the target builds with, in CMake's order and each spelling once.
    pub fn requirements(
        &self,
        id: TargetId,
        what: Requirement,
        language: Option<Language>,
    ) -> Vec<Item> {
        let target = self.target(id);
        let mut gathering = Gathering::new(self, id, what, language);
        gathering.add_own(&self.entries(target, what.property()));
        if self.may_reach(id, Concerns::has(what)) {
            for (dependency, via) in self.closure(id, self.usage_of(target, what)).iter() {
                gathering.add_interface(*dependency, via);
            }
        }
        let mut items = gathering.finish();
        if what == Requirement::IncludeDirectories && !items.is_empty() {
            mark_system(&mut items, &self.system_includes(id, language));
        }
        items
    }

    /// What the target hands to a consumer, for which it stands in itself.
    pub fn interface_requirements(
        &self,
        id: TargetId,
        what: Requirement,
        language: Option<Language>,
    ) -> Vec<Item> {
        let usage = self.usage_of(self.target(id), what);
        let mut givers = vec![(id, Via::default())];
        let interface = self.link_interface(id, id, usage);
        givers.extend(self.reached(
            &[&interface.direct[..], &interface.libraries].concat(),
            id,
            usage,
        ));
        let mut gathering = Gathering::new(self, id, what, language);
        givers.iter().for_each(|(giver, via)| gathering.add_interface(*giver, via));
        let mut items = gathering.finish();
        if what == Requirement::IncludeDirectories {
            mark_system(&mut items, &self.system_from(id, &[], &givers, language));
        }
        items
    }

    /// The directories that are system ones for the target, whoever adds them.
    pub fn system_includes(&self, id: TargetId, language: Option<Language>) -> Set<Vec<u8>> {
        let own = self.target(id).properties.entries(hidden::system_includes());
        self.system_from(id, own, &self.closure(id, Usage::Compile), language)
    }

    fn system_from(
        &self,
        id: TargetId,
        own: &[Entry],
        givers: &[(TargetId, Via)],
        language: Option<Language>,
    ) -> Set<Vec<u8>> {
        let trusts_imported = !self.target(id).properties.is_on(name!("NO_SYSTEM_FROM_IMPORTED"));
        let mut named = Gathering::new(self, id, Requirement::SystemIncludeDirectories, language);
        let mut whole = Gathering::new(self, id, Requirement::IncludeDirectories, language);
        named.add_own(own);
        for (giver, via) in givers {
            named.add_interface(*giver, via);
            let Target { imported, properties, .. } = self.target(*giver);
            let is_system = properties.value(name!("SYSTEM")).map_or(*imported, |it| it.is_on());
            let is_exempt = !trusts_imported || properties.is_on(name!("IMPORTED_NO_SYSTEM"));
            if is_system && !(*imported && is_exempt) {
                whole.add_interface(*giver, via);
            }
        }
        named.finish().into_iter().chain(whole.finish()).map(|item| item.value.to_vec()).collect()
    }

    /// The custom transitive properties that the target or its dependencies declare, sorted.
    pub fn custom_requirements(&self, id: TargetId) -> Vec<Requirement> {
        if view::declared(self.db, self.build).transitive.is_empty() {
            return Vec::new();
        }
        self.declared_transitive(id, !self.target(id).kind.compiles() || self.target(id).imported)
    }

    /// Those that hold for the target's own properties, or for its `interface` ones.
    pub(crate) fn declared_transitive(&self, id: TargetId, interface: bool) -> Vec<Requirement> {
        let dependencies = match interface {
            true => self
                .reached(&self.link_interface(id, id, Usage::Compile).libraries, id, Usage::Compile)
                .into(),
            false => self.closure(id, Usage::Compile),
        };
        let mut found = Vec::new();
        for usage in [Usage::Link, Usage::Compile] {
            for declarer in dependencies.iter().map(|(id, _)| *id).chain([id]) {
                let names = view::names_in(self.target(declarer), usage.custom_list());
                found.extend(names.map(|(name, _)| Requirement::Custom(name, usage)));
            }
        }
        // The sort is stable, so a property in both lists stays a link property.
        found.sort_by_key(|what| what.property());
        found.dedup_by_key(|what| what.property());
        found
    }

    pub(crate) fn may_be_transitive(&self, property: Name) -> bool {
        view::declared(self.db, self.build).transitive.contains(&property)
    }

    /// Before CMP0099, link properties stop at the private links of a static library.
    pub(crate) fn usage_of(&self, target: &Target, what: Requirement) -> Usage {
        let is_old = what.index().is_some() && !target.policies.is_new(Policy(99));
        if is_old { Usage::Compile } else { what.usage() }
    }

    /// The entries of a property, with those that the target's directory adds at its end.
    pub(crate) fn entries(&self, target: &'db Target, property: Name) -> Cow<'db, [Entry]> {
        let (own, directory) = (target.properties.entries(property), target.id.directory);
        // CMake keeps an interface property as one text, so an expression can span its entries.
        if let [earlier @ .., _] = own
            && earlier.iter().any(|entry| is_unclosed(&entry.value))
            && property.bytes().starts_with(b"INTERFACE_")
        {
            let value = Value::list(own.iter().map(|entry| &entry.value));
            return Cow::Owned(vec![Entry { value, ..own[0].clone() }]);
        }
        let extended = |more: &[Entry]| match more {
            [] => Cow::Borrowed(own),
            _ => Cow::Owned([own, more].concat()),
        };
        if target.imported {
            Cow::Borrowed(own)
        } else if property == name!("COMPILE_DEFINITIONS")
            && target.kind != TargetKind::InterfaceLibrary
        {
            extended(self.directory(directory).properties.entries(property))
        } else if property == name!("INTERFACE_INCLUDE_DIRECTORIES") {
            extended(self.current_directories(target).as_slice())
        } else {
            Cow::Borrowed(own)
        }
    }

    fn current_directories(&self, target: &Target) -> Option<Entry> {
        use TargetKind::*;
        let directory = target.id.directory;
        let wanted = self.variable(directory, name!("CMAKE_INCLUDE_CURRENT_DIR_IN_INTERFACE"))?;
        let is_library =
            matches!(target.kind, StaticLibrary | SharedLibrary | ModuleLibrary | InterfaceLibrary);
        (wanted.is_on() && (is_library || has_exports(target))).then(|| {
            let both = [directory.binary_dir(), self.directory(directory).source_dir.bytes()];
            let value = wanted.derive(both.join(&b';'));
            Entry { value, origin: target.origin, directory, visibility: None }
        })
    }
}

fn mark_system(items: &mut [Item], system: &Set<Vec<u8>>) {
    items.iter_mut().for_each(|item| item.system = system.contains(item.value.bytes()));
}
