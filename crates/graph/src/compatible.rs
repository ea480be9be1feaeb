//! Compatible interface properties: values on which a target and its dependencies must agree.

use model::{Assumed, Name, Stack, TargetId, Value};

use crate::{Graph, Via};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compatibility {
    Bool,
    String,
    NumberMin,
    NumberMax,
}

/// What one target asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Say {
    pub target: TargetId,
    pub value: Value,
    pub origin: Stack,
    /// Empty for the consumer itself.
    pub via: Via,
    /// Whether it can stand beside the says before it.
    pub agrees: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Compatible {
    pub property: Name,
    pub kind: Compatibility,
    /// The consumer's own first, if it has one, and then its dependencies' in order.
    pub says: Vec<Say>,
    /// The index of the say that gives the value.
    pub decided_by: Option<usize>,
    pub assumed: Assumed,
}

impl Compatible {
    pub fn value(&self) -> Option<&Value> {
        Some(&self.says[self.decided_by?].value)
    }
}

impl Graph<'_> {
    /// Each compatible property on which anyone has a say, position-independent code first.
    pub fn compatible_properties(&self, _id: TargetId) -> Vec<Compatible> {
        Vec::new()
    }

    /// The say that decides `POSITION_INDEPENDENT_CODE` for the target.
    pub fn position_independent_code(&self, _id: TargetId) -> Option<Say> {
        None
    }
}
