//! Normal variables, the cache and the environment.

use model::{
    Assumed, Binding, CacheEntry, CacheType, Name, Place, Property, Seen, Site, Value,
    ValueBuilder, name,
};

use super::Interpreter;
use crate::state::{Effect, Key, Owner};

fn environment() -> Owner {
    Owner::Private(name!("environment"), Name::EMPTY)
}

impl Interpreter<'_> {
    pub(super) fn mark_special_variables(&mut self) {
        for name in [
            name!("CMAKE_BUILD_TYPE"),
            name!("CMAKE_CURRENT_LIST_LINE"),
            name!("CMAKE_CURRENT_FUNCTION_LIST_LINE"),
        ] {
            self.scopes.slot(name).special = true;
        }
    }

    /// Shows `read` what `${name}` stands for: the normal variable, or else the cache entry.
    #[inline]
    pub(super) fn look_up<T>(
        &mut self,
        name: Name,
        read: impl FnOnce(Option<&Value>, Assumed, Site) -> T,
    ) -> T {
        let mut slot = self.scopes.slot(name);
        self.recorder.read_variable(slot);
        if slot.special {
            if let Some(value) = self.special_read(name) {
                return read(Some(&value), Assumed::NONE, Site::NONE);
            }
            slot = self.scopes.slot(name);
        }
        let binding = slot.binding();
        if let Some(value) = &binding.value {
            return read(Some(value), Assumed::NONE, binding.set_at);
        }
        self.recorder.read_cell(Key::Cache(name), &self.store);
        match self.store.project.cache.get(&name) {
            Some(entry) => read(Some(&entry.value), binding.absence, entry.set_at),
            None => {
                self.current.last_unset = name;
                read(None, binding.absence, binding.set_at)
            }
        }
    }

    /// What `${name}` stands for, with all that is known about it.
    #[inline]
    pub(super) fn binding(&mut self, name: Name) -> Binding {
        self.look_up(name, |value, absence, set_at| match value {
            Some(value) => Binding {
                value: Some(value.clone().assuming(absence)),
                set_at,
                absence: Assumed::NONE,
            },
            None => Binding { value: None, set_at, absence },
        })
    }

    /// Notes a read that matters beyond its value, and gives the value where it is computed.
    #[cold]
    fn special_read(&mut self, name: Name) -> Option<Value> {
        self.watch_read(name);
        let site = if name == name!("CMAKE_CURRENT_LIST_LINE") {
            self.current.site
        } else if name == name!("CMAKE_CURRENT_FUNCTION_LIST_LINE") {
            let binding = self.scopes.slot(name).binding();
            binding.value.as_ref().filter(|value| value.is_empty()).map(|_| binding.set_at)?
        } else {
            if name == name!("CMAKE_BUILD_TYPE") && !self.setting_up {
                self.apply(Effect::ReadBuildType(
                    self.current.is_condition.then_some(self.current.site),
                ));
            }
            return None;
        };
        Some(Value::plain(self.line_of(site).to_string()))
    }

    /// What `${name}` gives, for a command that works on the variable. Results that the command
    /// computes afterwards rest on it.
    #[inline]
    pub(crate) fn variable(&mut self, name: Name) -> Option<Value> {
        let binding = self.binding(name);
        self.current.doubt |= binding.doubt();
        self.current.shape |= binding.absence;
        self.observe(|| Seen::Used(name, binding.clone()));
        binding.value
    }

    /// The same for a setting that the command merely consults: it casts no doubt on other results.
    #[inline]
    pub(crate) fn peek(&mut self, name: Name) -> Option<Value> {
        self.look_up(name, |value, absence, _| value.map(|value| value.clone().assuming(absence)))
    }

    pub(crate) fn is_on(&mut self, name: Name) -> bool {
        self.look_up(name, |value, _, _| value.is_some_and(Value::is_on))
    }

    /// The normal variable alone.
    pub(crate) fn normal_variable(&mut self, name: Name) -> Option<Value> {
        self.normal_binding(name).value.clone()
    }

    pub(super) fn normal_binding(&mut self, name: Name) -> &Binding {
        let slot = self.scopes.slot(name);
        self.recorder.read_variable(slot);
        slot.binding()
    }

    /// Sets a variable to a value that keeps its own provenance, under the marks of the branch.
    #[inline]
    pub(crate) fn set(&mut self, name: Name, mut value: Value) {
        let control = self.control();
        if control.is_some() {
            let old = self.normal_variable(name);
            value = mark_new_part(old.as_ref(), value, control);
        }
        let value = Some(value.with_shape(self.current.shape));
        self.bind(name, Binding { value, set_at: self.current.site, absence: Assumed::NONE });
    }

    /// Sets a list to some of its own elements, or to another order of them. Those that stay do
    /// not rest on the branch.
    pub(crate) fn set_rearranged(&mut self, name: Name, value: Value) {
        let value = Some(value.with_shape(self.current.shape | self.control()));
        self.bind(name, Binding { value, set_at: self.current.site, absence: Assumed::NONE });
    }

    /// Sets a variable to [`Interpreter::computed`] text.
    #[inline]
    pub(crate) fn set_computed(&mut self, name: Name, text: impl AsRef<[u8]>) {
        self.set(name, self.computed(text));
    }

    /// Sets a variable as CMake does by itself: to text that is certain and written nowhere.
    pub(crate) fn set_builtin(&mut self, name: Name, text: impl AsRef<[u8]>) {
        self.bind_unseen(name, Some(Value::plain(text)));
    }

    #[inline]
    pub(super) fn bind_unseen(&mut self, name: Name, value: Option<Value>) {
        let binding = Binding { value, set_at: Site::NONE, absence: Assumed::NONE };
        self.scopes.set(name, binding, self.recorder.now());
    }

    #[inline]
    pub(crate) fn unset(&mut self, name: Name) {
        self.unset_assuming(name, Assumed::NONE);
    }

    /// Unsets a variable that would have a value, but for `assumed`.
    #[inline]
    pub(crate) fn unset_assuming(&mut self, name: Name, assumed: Assumed) {
        let absence = self.control() | self.current.shape | assumed;
        self.bind(name, Binding { value: None, set_at: self.current.site, absence });
    }

    #[inline]
    pub(super) fn bind(&mut self, name: Name, binding: Binding) {
        self.observe(|| Seen::Wrote(name, binding.clone()));
        if self.scopes.set(name, binding, self.recorder.now()).special {
            self.watch_write(name);
        }
    }

    /// Adds `addition` to the variable in place, after `separator` unless the variable is empty.
    pub(crate) fn append(
        &mut self,
        name: Name,
        separator: &[u8],
        addition: Value,
    ) -> super::Outcome {
        let old = self.binding(name);
        let length = old.value.as_ref().map_or(0, |value| value.len()) + addition.len();
        if length > self.options.limits.value_size {
            return self.check_size(length);
        }
        self.observe(|| Seen::Used(name, old.clone()));
        let (addition, set_at) = (addition.assuming(self.control()), self.current.site);
        let shape = self.current.shape;
        let slot = self.scopes.update(name, self.recorder.now(), |binding| {
            // With the slot's own handle gone, `value` is the only one and grows in place.
            binding.value = None;
            let mut value = old.value.unwrap_or_default();
            if value.is_empty() {
                value = addition.with_shape(value.doubt() | old.absence);
            } else {
                value.append(separator, &addition);
            }
            *binding =
                Binding { value: Some(value.with_shape(shape)), set_at, absence: Assumed::NONE };
        });
        let special = slot.special;
        if self.frame.watched {
            let binding = slot.binding().clone();
            self.observe(|| Seen::Wrote(name, binding));
        }
        if special {
            self.watch_write(name);
        }
        Ok(())
    }

    pub(crate) fn has_parent_scope(&self) -> bool {
        self.scopes.depth() > 1
    }

    /// `None` unsets. Does nothing where there is no parent scope.
    pub(crate) fn set_in_parent(&mut self, name: Name, value: Option<Value>) {
        if !self.has_parent_scope() {
            return;
        }
        let (control, shape, set_at) = (self.control(), self.current.shape, self.current.site);
        let binding = match value {
            Some(mut value) => {
                if control.is_some() {
                    value = mark_new_part(self.parent_binding(name).value.as_ref(), value, control);
                }
                Binding { value: Some(value.with_shape(shape)), set_at, absence: Assumed::NONE }
            }
            None => Binding { value: None, set_at, absence: control | shape },
        };
        self.observe(|| Seen::Wrote(name, binding.clone()));
        self.scopes.set_in_parent(name, binding, self.recorder.now());
    }

    pub(super) fn parent_binding(&mut self, name: Name) -> Binding {
        let (binding, stamp) = self.scopes.parent(name);
        self.recorder.read_parent_variable(name, binding, *stamp);
        binding.clone()
    }

    /// Runs `body` in a variable scope of its own.
    #[inline]
    pub(crate) fn in_scope<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push();
        let result = body(self);
        self.scopes.pop();
        result
    }

    /// Runs `body`, and then gives each of `names` the binding that it had before.
    pub(crate) fn restoring<T>(&mut self, names: &[Name], body: impl FnOnce(&mut Self) -> T) -> T {
        let saved: smallvec::SmallVec<[Binding; 4]> =
            names.iter().map(|&name| self.normal_binding(name).clone()).collect();
        let result = body(self);
        for (&name, binding) in names.iter().zip(saved) {
            self.scopes.set(name, binding, self.recorder.now());
        }
        result
    }

    /// The normal variables that are set, sorted.
    pub(crate) fn variable_names(&mut self) -> Vec<Name> {
        self.recorder.spoil();
        let mut names: Vec<Name> = self.scopes.defined().collect();
        names.sort_by_cached_key(|name| name.bytes());
        names
    }

    #[inline]
    pub(crate) fn cache_entry(&mut self, name: Name) -> Option<&CacheEntry> {
        self.recorder.read_cell(Key::Cache(name), &self.store);
        self.store.project.cache.get(&name)
    }

    /// Writes a cache entry whatever it held, under the marks of the branch. A normal variable of
    /// the same name stays as it is.
    pub(crate) fn set_cache(&mut self, name: Name, value: Value, kind: CacheType, help: Value) {
        let control = self.control();
        let old = if control.is_some() {
            self.cache_entry(name).map(|it| it.value.clone())
        } else {
            None
        };
        let value = mark_new_part(old.as_ref(), value, control).with_shape(self.current.shape);
        let set_at = self.current.site;
        self.observe(|| {
            Seen::Wrote(
                name,
                Binding { value: Some(value.clone()), set_at, absence: Assumed::NONE },
            )
        });
        self.put_cache(name, Some(CacheEntry { value, kind, help, set_at }));
    }

    /// Stores or removes a cache entry just as it is given.
    pub(crate) fn put_cache(&mut self, name: Name, entry: Option<CacheEntry>) {
        self.apply(Effect::SetCache(name, entry));
    }

    /// Sorted.
    pub(crate) fn cache_names(&mut self) -> Vec<Name> {
        self.recorder.read_all(Key::Cache(Name::EMPTY));
        let mut names: Vec<Name> = self.store.project.cache.keys().copied().collect();
        names.sort_by_cached_key(|name| name.bytes());
        names
    }

    /// `$ENV{name}`: what the project or a preset set, or else this process's.
    pub(crate) fn environment(&mut self, name: &[u8]) -> Option<Value> {
        match self.property(environment(), Name::new(name)) {
            Some(own) => own.entries().first().map(|entry| entry.value.clone()),
            None => db::environment(self.db, name)
                .map(|text| Value::new(text, Place::NONE, Assumed::NONE)),
        }
    }

    /// `None` unsets.
    pub(crate) fn set_environment(&mut self, name: &[u8], value: Option<Value>) {
        let property: Property = value.map(|value| self.entry(value)).into_iter().collect();
        self.set_property(environment(), Name::new(name), Some(property));
    }
}

/// Marks `value`, but for the part that is just `old` again: `set(x ${x} more)` doubts only `more`.
fn mark_new_part(old: Option<&Value>, value: Value, assumed: Assumed) -> Value {
    let Some(old) = old.filter(|old| assumed.is_some() && !old.is_empty()) else {
        return value.assuming(assumed);
    };
    let is_boundary = |at: usize| value.get(at).is_none_or(|byte| matches!(byte, b';' | b' '));
    let kept = if value.starts_with(old) && is_boundary(old.len()) {
        0..old.len()
    } else if value.len() > old.len()
        && value.ends_with(old)
        && is_boundary(value.len() - old.len() - 1)
    {
        value.len() - old.len()..value.len()
    } else {
        return value.assuming(assumed);
    };
    let mut marked = ValueBuilder::new();
    if kept.start > 0 {
        marked.push_assuming(&value.slice(0..kept.start - 1), assumed);
        marked.push_plain(&value[kept.start - 1..kept.start]);
    }
    marked.push_assuming(
        &value.slice(kept.clone()),
        if old.assumed() == value.slice(kept.clone()).assumed() { Assumed::NONE } else { assumed },
    );
    if kept.end < value.len() {
        marked.push_plain(&value[kept.end..=kept.end]);
        marked.push_assuming(&value.slice(kept.end + 1..value.len()), assumed);
    }
    marked.finish().with_shape(value.shape() | old.shape())
}
