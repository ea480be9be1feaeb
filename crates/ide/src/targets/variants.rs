//! Puts a target's values in every configuration side by side.

use model::{Config, OrderedMap, TargetId};

use super::values::{Gathered, Key, Section, Side, gather};
use crate::ProjectView;
use crate::document::enumerated;

pub(super) struct Variant {
    /// As the chosen configuration has it, or else the first that does.
    pub gathered: Gathered,
    /// Indices into the views, of which the first is the chosen configuration.
    pub holders: Vec<usize>,
}

impl<'db> ProjectView<'db> {
    /// This view, and one for each other configuration.
    pub(super) fn every_config(self) -> Vec<Self> {
        std::iter::once(self)
            .chain(self.other_configs().map(|config| self.in_config(config)))
            .collect()
    }

    /// Like [`Self::every_config`], but in a large project only generator expressions vary.
    pub(super) fn every_config_quickly(self) -> Vec<Self> {
        if !self.is_slow_to_vary() {
            return self.every_config();
        }
        std::iter::once(self.config)
            .chain(self.other_configs())
            .map(|config| ProjectView { config, ..self })
            .collect()
    }
}

pub(super) fn variants(
    views: &[ProjectView<'_>],
    id: TargetId,
    side: Side,
) -> OrderedMap<Key, Variant> {
    let mut all = OrderedMap::<Key, Variant>::default();
    for (index, view) in
        views.iter().enumerate().filter(|(_, view)| view.project.targets.contains_key(&id))
    {
        for (key, gathered) in gather(&view.graph(), id, side) {
            // Each configuration has flags of its own, which would crowd out what the project says.
            let is_flag =
                gathered.in_flags || matches!(key.section, Section::Flags | Section::LinkFlags);
            if index == 0 || !is_flag || all.contains_key(&key) {
                all.entry(key)
                    .or_insert(Variant { gathered, holders: Vec::new() })
                    .holders
                    .push(index);
            }
        }
    }
    all.sort_by(|one, _, other, _| one.section.rank().cmp(&other.section.rank()));
    all
}

pub(super) fn config_name(config: Config) -> String {
    if config.0.is_empty() { "no build type".to_owned() } else { config.0.to_string() }
}

/// As in "Debug only" or "not in Release"; `None` where all the views hold the value.
pub(super) fn which_configs(views: &[ProjectView<'_>], holders: &[usize]) -> Option<String> {
    let names = |holding: bool| -> Vec<String> {
        let chosen =
            views.iter().enumerate().filter(|(index, _)| holders.contains(index) == holding);
        chosen.map(|(_, view)| config_name(view.config)).collect()
    };
    let (with, without) = (names(true), names(false));
    match holders.first() {
        _ if without.is_empty() => None,
        Some(0) if without.len() < with.len() => Some(format!("not in {}", enumerated(&without))),
        _ => Some(format!("{} only", enumerated(&with))),
    }
}
