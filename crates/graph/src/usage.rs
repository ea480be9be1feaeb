//! Usage requirements: the values of a transitive property, gathered along links.

mod table;

use model::{Assumed, Language, Set, Stack, TargetId, Value};

pub use table::Requirement;

use crate::{Graph, Via};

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

impl Graph<'_> {
    /// What the target builds with, in CMake's order and each spelling once.
    pub fn requirements(
        &self,
        _id: TargetId,
        _what: Requirement,
        _language: Option<Language>,
    ) -> Vec<Item> {
        Vec::new()
    }

    /// What the target hands to a consumer, for which it stands in itself.
    pub fn interface_requirements(
        &self,
        _id: TargetId,
        _what: Requirement,
        _language: Option<Language>,
    ) -> Vec<Item> {
        Vec::new()
    }

    /// The directories that are system ones for the target, whoever adds them.
    pub fn system_includes(&self, _id: TargetId, _language: Option<Language>) -> Set<Vec<u8>> {
        Set::default()
    }

    /// The custom transitive properties that the target or its dependencies declare, sorted.
    pub fn custom_requirements(&self, _id: TargetId) -> Vec<Requirement> {
        Vec::new()
    }
}
