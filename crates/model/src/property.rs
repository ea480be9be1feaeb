//! Properties, as lists of entries that remember the commands that made them.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::{Assumed, DirectoryId, Map, Name, Stack, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Visibility {
    Private,
    Public,
    Interface,
}

impl Visibility {
    pub fn from_keyword(word: &[u8]) -> Option<Visibility> {
        match word {
            b"PRIVATE" => Some(Visibility::Private),
            b"PUBLIC" => Some(Visibility::Public),
            b"INTERFACE" => Some(Visibility::Interface),
            _ => None,
        }
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Visibility::Private => "PRIVATE",
            Visibility::Public => "PUBLIC",
            Visibility::Interface => "INTERFACE",
        }
    }
}

/// What one command gave a property. It may be a list, and hold generator expressions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// Already marked with the assumptions of the branch that the command stood in.
    pub value: Value,
    pub origin: Stack,
    /// Where the command ran. Names of linked targets are looked up from there.
    pub directory: DirectoryId,
    /// The keyword that the value stood under, if any.
    pub visibility: Option<Visibility>,
}

/// A property that is set, though perhaps to nothing. Cloning one is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Property(Arc<SmallVec<[Entry; 1]>>);

impl Property {
    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// The entries as one list, as `get_property` gives it.
    pub fn value(&self) -> Value {
        Value::list(self.0.iter().map(|entry| &entry.value))
    }

    pub fn assumed(&self) -> Assumed {
        self.0.iter().map(|entry| entry.value.assumed()).collect()
    }

    /// The last command that gave it a value.
    pub fn origin(&self) -> Stack {
        self.0.last().map_or(Stack::EMPTY, |entry| entry.origin)
    }

    pub fn push(&mut self, entry: Entry) {
        Arc::make_mut(&mut self.0).push(entry);
    }
}

impl From<Entry> for Property {
    fn from(entry: Entry) -> Property {
        Property(Arc::new(SmallVec::from_buf([entry])))
    }
}

impl FromIterator<Entry> for Property {
    fn from_iter<I: IntoIterator<Item = Entry>>(entries: I) -> Property {
        Property(Arc::new(entries.into_iter().collect()))
    }
}

/// The properties of one target, directory, source or other owner.
///
/// A name that starts with `#` is the analyzer's own, for what CMake keeps outside of properties.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Properties(Map<Name, Property>);

impl Properties {
    #[inline]
    pub fn get(&self, name: Name) -> Option<&Property> {
        self.0.get(&name)
    }

    /// Empty where the property is not set.
    pub fn entries(&self, name: Name) -> &[Entry] {
        self.get(name).map_or(&[], Property::entries)
    }

    pub fn value(&self, name: Name) -> Option<Value> {
        self.get(name).map(Property::value)
    }

    pub fn is_on(&self, name: Name) -> bool {
        matches!(self.entries(name), [entry] if entry.value.is_on())
    }

    /// `None` unsets the property.
    pub fn set(&mut self, name: Name, property: Option<Property>) {
        match property {
            Some(property) => self.0.insert(name, property),
            None => self.0.remove(&name),
        };
    }

    pub fn append(&mut self, name: Name, entry: Entry) {
        self.0.entry(name).or_default().push(entry);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In no stable order.
    pub fn iter(&self) -> impl Iterator<Item = (Name, &Property)> {
        self.0.iter().map(|(name, property)| (*name, property))
    }
}
