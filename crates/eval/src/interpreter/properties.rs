//! Properties of every owner, and what commands leave for the generate step.

use model::{DirectoryId, Entry, Language, Name, Property, Record, Rule, Value};

use super::Interpreter;
use crate::state::{Effect, Key, Owner};

impl Interpreter<'_> {
    /// As it is stored: nothing is computed or inherited here.
    #[inline]
    pub(crate) fn property(&mut self, owner: Owner, name: Name) -> Option<&Property> {
        self.recorder.read_cell(Key::Property(owner, name), &self.store);
        self.store.property(owner, name)
    }

    #[inline]
    pub(crate) fn property_value(&mut self, owner: Owner, name: Name) -> Option<Value> {
        self.property(owner, name).map(Property::value)
    }

    /// An entry made by the running command, under the marks of the branch.
    #[inline]
    pub(crate) fn entry(&mut self, value: Value) -> Entry {
        let value = value.assuming(self.control());
        Entry { value, origin: self.origin(), directory: self.directory, visibility: None }
    }

    /// `None` unsets.
    #[inline]
    pub(crate) fn set_property(&mut self, owner: Owner, name: Name, property: Option<Property>) {
        self.apply(Effect::SetProperty(owner, name, property));
    }

    /// Sets the property to one [`Interpreter::entry`].
    #[inline]
    pub(crate) fn set_property_value(&mut self, owner: Owner, name: Name, value: Value) {
        let entry = self.entry(value);
        self.set_property(owner, name, Some(entry.into()));
    }

    /// This reads nothing, so replay does not depend on what the property held.
    #[inline]
    pub(crate) fn append_entry(&mut self, owner: Owner, name: Name, entry: Entry) {
        self.apply(Effect::Append(owner, name, entry));
    }

    /// Appends one [`Interpreter::entry`].
    #[inline]
    pub(crate) fn append_value(&mut self, owner: Owner, name: Name, value: Value) {
        let entry = self.entry(value);
        self.append_entry(owner, name, entry);
    }

    /// Leaves a rule in the current directory.
    pub(crate) fn record(&mut self, rule: Rule) {
        self.record_in(self.directory, rule);
    }

    pub(crate) fn record_in(&mut self, directory: DirectoryId, rule: Rule) {
        let record = Record {
            origin: self.origin(),
            assumed: self.control(),
            policies: *self.policies(),
            rule,
        };
        self.apply(Effect::Record(directory, Box::new(record)));
    }

    /// Adds to [`model::Project::languages`].
    pub(crate) fn note_language(&mut self, language: Language) {
        self.apply(Effect::EnableLanguage(language));
    }
}
