//! The variables that a directory ends with, stored as changes to what it inherited.

use std::sync::Arc;

use crate::{Assumed, Map, Name, Site, Value};

/// What a variable holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Binding {
    pub value: Option<Value>,
    /// The command that last set or unset it.
    pub set_at: Site,
    /// For a variable with no value: the assumptions under which it would have one.
    pub absence: Assumed,
}

impl Binding {
    /// What a test of the variable rests on.
    #[inline]
    pub fn doubt(&self) -> Assumed {
        self.value.as_ref().map_or(self.absence, Value::doubt)
    }
}

pub type VariableLayer = Arc<Map<Name, Binding>>;

/// Layers of changes, the latest last. Snapshots of one directory share most of theirs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Variables(Vec<VariableLayer>);

impl Variables {
    pub fn get(&self, name: Name) -> Option<&Binding> {
        self.0.iter().rev().find_map(|layer| layer.get(&name))
    }

    /// Merges layers of like size, so that there are logarithmically few.
    pub fn push(&mut self, mut changes: Map<Name, Binding>) {
        if changes.is_empty() {
            return;
        }
        while let Some(below) = self.0.pop_if(|below| below.len() <= changes.len() * 2) {
            let mut merged = Arc::unwrap_or_clone(below);
            merged.extend(changes);
            changes = merged;
        }
        self.0.push(Arc::new(changes));
    }

    /// Every change, layer by layer. Of several for one name, the last holds.
    pub fn changes(&self) -> impl Iterator<Item = (Name, &Binding)> {
        self.0.iter().flat_map(|layer| layer.iter()).map(|(name, binding)| (*name, binding))
    }
}
