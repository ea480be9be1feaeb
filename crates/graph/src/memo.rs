//! Remembers results for the life of one [`crate::Graph`].

use std::cell::RefCell;
use std::hash::Hash;

use model::Map;

/// A key with no value is being computed.
pub(crate) struct Memo<K, V>(RefCell<Map<K, Option<V>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::default())
    }
}

impl<K: Copy + Eq + Hash, V: Clone> Memo<K, V> {
    /// `None` where `compute` is already running for `key`, which is a cycle.
    pub(crate) fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> Option<V> {
        if let Some(known) = self.0.borrow().get(&key) {
            return known.clone();
        }
        self.0.borrow_mut().insert(key, None);
        let value = with_stack(compute);
        self.0.borrow_mut().insert(key, Some(value.clone()));
        Some(value)
    }
}

/// Runs one step of a recursion whose depth the project decides.
pub(crate) fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
