//! Compatible interface properties: values on which a target and its dependencies must agree.

use model::{Assumed, Name, Stack, Target, TargetId, TargetKind, Value, name};

use crate::genex::{UnsetRead, integer};
use crate::summary::Concerns;
use crate::{Context, Graph, Usage, Via, view};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compatibility {
    Bool,
    String,
    NumberMin,
    NumberMax,
}

impl Compatibility {
    pub const ALL: [Compatibility; 4] = [
        Compatibility::Bool,
        Compatibility::String,
        Compatibility::NumberMin,
        Compatibility::NumberMax,
    ];

    /// The property that lists the properties of this kind.
    pub fn list(self) -> Name {
        match self {
            Compatibility::Bool => name!("COMPATIBLE_INTERFACE_BOOL"),
            Compatibility::String => name!("COMPATIBLE_INTERFACE_STRING"),
            Compatibility::NumberMin => name!("COMPATIBLE_INTERFACE_NUMBER_MIN"),
            Compatibility::NumberMax => name!("COMPATIBLE_INTERFACE_NUMBER_MAX"),
        }
    }

    /// Whether `new` takes the place of `old`. `None` where the two cannot stand together.
    pub(crate) fn overrides(self, old: &Value, new: &Value) -> Option<bool> {
        match self {
            Compatibility::Bool => (old.is_on() == new.is_on()).then_some(false),
            Compatibility::String => old.is(new).then_some(false),
            Compatibility::NumberMin => Some(integer(new)? < integer(old)?),
            Compatibility::NumberMax => Some(integer(new)? > integer(old)?),
        }
    }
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

pub(crate) fn pic() -> Name {
    name!("POSITION_INDEPENDENT_CODE")
}

/// A dependency's statement that a property is a compatible one.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub property: Name,
    pub kind: Compatibility,
    pub target: TargetId,
    pub origin: Stack,
    /// The name as it is written there, marked with the assumptions of the route.
    pub name: Value,
}

impl Graph<'_> {
    /// Each compatible property on which anyone has a say, position-independent code first.
    pub fn compatible_properties(&self, id: TargetId) -> Vec<Compatible> {
        let mut all = vec![(pic(), Compatibility::Bool)];
        for Declaration { property, kind, .. } in self.declarations(id, Usage::Link) {
            if all.iter().all(|(known, _)| *known != property) {
                all.push((property, kind));
            }
        }
        let all = all.into_iter().map(|(property, kind)| self.compatible(id, property, kind));
        all.filter(|compatible| !compatible.says.is_empty()).collect()
    }

    /// The say that decides `POSITION_INDEPENDENT_CODE` for the target.
    pub fn position_independent_code(&self, id: TargetId) -> Option<Say> {
        let mut compatible = self.compatible(id, pic(), Compatibility::Bool);
        Some(compatible.says.swap_remove(compatible.decided_by?))
    }

    pub(crate) fn declarations(&self, id: TargetId, usage: Usage) -> Vec<Declaration> {
        let mut found = Vec::new();
        let is_unused = view::declared(self.db, self.build).compatible.is_empty();
        if is_unused || !self.may_reach(id, Concerns::COMPATIBLE) {
            return found;
        }
        for (target, via) in self.closure(id, usage).iter() {
            for kind in Compatibility::ALL {
                for entry in self.target(*target).properties.entries(kind.list()) {
                    for name in entry.value.elements() {
                        let (property, name) = (name.name(), name.assuming(via.assumed()));
                        found.push(Declaration {
                            property,
                            kind,
                            target: *target,
                            origin: entry.origin,
                            name,
                        });
                    }
                }
            }
        }
        found
    }

    /// How the dependencies of `target` decide `property`, if they do.
    pub(crate) fn compatibility(&self, target: &Target, property: Name) -> Option<Compatibility> {
        if target.imported
            || matches!(target.kind, TargetKind::InterfaceLibrary | TargetKind::ObjectLibrary)
        {
            return None;
        }
        if property == pic() {
            return Some(Compatibility::Bool);
        }
        view::declared(self.db, self.build).compatible.get(&property)?;
        let declarations = self.declarations(target.id, Usage::Compile).into_iter();
        declarations
            .filter(|it| it.property == property)
            .map(|it| it.kind)
            .min_by_key(|&kind| kind as u8)
    }

    pub(crate) fn is_decided_by_links(&self, read: &UnsetRead) -> bool {
        let declared = &view::declared(self.db, self.build).compatible;
        read.property == pic() || declared.contains(&read.property)
    }

    pub(crate) fn compatible(
        &self,
        id: TargetId,
        property: Name,
        kind: Compatibility,
    ) -> Compatible {
        let mut says: Vec<Say> = self.say(id, property, id, &Via::default()).into_iter().collect();
        if property != pic() || self.may_reach(id, Concerns::PIC_ON | Concerns::PIC_OFF) {
            let interface = Name::of(&[b"INTERFACE_", property.bytes()]);
            let closure = self.closure(id, Usage::Compile);
            says.extend(
                closure.iter().filter_map(|(giver, via)| self.say(*giver, interface, id, via)),
            );
        }
        let mut decided = 0;
        for index in 1..says.len() {
            match kind.overrides(&says[decided].value, &says[index].value) {
                Some(true) => decided = index,
                Some(false) => {}
                None => says[index].agrees = false,
            }
        }
        let assumed = says.get(decided).map_or(Assumed::NONE, |say| say.value.doubt());
        Compatible {
            property,
            kind,
            decided_by: (!says.is_empty()).then_some(decided),
            says,
            assumed,
        }
    }

    fn say(&self, giver: TargetId, name: Name, consumer: TargetId, via: &Via) -> Option<Say> {
        let property = self.target(giver).properties.get(name)?;
        let (mut value, origin) = (property.value(), property.origin());
        // No other compatible property may hold generator expressions.
        if name == name!("INTERFACE_POSITION_INDEPENDENT_CODE") {
            value = self.evaluate(&value, Context::of(consumer).property(name).from(origin));
        }
        let value = value.assuming(via.assumed());
        Some(Say { target: giver, value, origin, via: via.clone(), agrees: true })
    }
}
