//! Variables in their scopes.
//!
//! Each name has one slot with its innermost binding, and each scope a list of what it has
//! shadowed. So a read is an index, and entering a scope copies nothing.

use model::{Binding, Map, Name, Value, Variables};

/// When something was last written and read, on the clock of [`crate::replay::Recorder`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Stamp {
    pub written: u32,
    pub read: u32,
}

#[derive(Clone, Default)]
struct Held {
    binding: Binding,
    stamp: Stamp,
    /// The scope that the binding belongs to, and where that scope keeps what it shadows.
    scope: u32,
    shadowed_at: u32,
}

pub(crate) struct Slot {
    held: Held,
    pub name: Name,
    /// Reading or writing it takes more than the binding: see `Interpreter::special_read`.
    pub special: bool,
    changed: bool,
}

impl Slot {
    #[inline]
    pub(crate) fn binding(&self) -> &Binding {
        &self.held.binding
    }

    #[inline]
    pub(crate) fn stamp(&mut self) -> &mut Stamp {
        &mut self.held.stamp
    }
}

#[derive(Default)]
pub(crate) struct Scopes {
    /// By the index of a name: one more than the index of its slot, or zero.
    slot_of: Vec<u32>,
    slots: Vec<Slot>,
    /// By scope, from 1. Lists above `depth` are empty, and kept for their memory.
    shadowed: Vec<Vec<(u32, Held)>>,
    depth: u32,
    /// The slots that changed since the last snapshot.
    changed: Vec<u32>,
    /// Roughly the memory that all bindings take.
    bytes: usize,
}

const SLOT_BYTES: usize = 400;

#[inline]
fn size(binding: &Binding) -> usize {
    binding.value.as_ref().map_or(0, Value::memory)
}

impl Scopes {
    pub(crate) fn depth(&self) -> u32 {
        self.depth
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline]
    fn index(&mut self, name: Name) -> usize {
        match self.slot_of.get(name.index()) {
            Some(&slot) if slot != 0 => slot as usize - 1,
            _ => self.add_slot(name),
        }
    }

    #[cold]
    fn add_slot(&mut self, name: Name) -> usize {
        if self.slot_of.len() <= name.index() {
            self.slot_of.resize(name.index() * 3 / 2 + 1024, 0);
        }
        self.slots.push(Slot { held: Held::default(), name, special: false, changed: false });
        self.slot_of[name.index()] = self.slots.len() as u32;
        self.bytes += SLOT_BYTES + name.bytes().len();
        self.slots.len() - 1
    }

    #[inline]
    pub(crate) fn slot(&mut self, name: Name) -> &mut Slot {
        let index = self.index(name);
        &mut self.slots[index]
    }

    #[inline]
    pub(crate) fn push(&mut self) {
        self.depth += 1;
        if self.shadowed.len() <= self.depth as usize {
            self.shadowed.resize_with(self.depth as usize + 1, Vec::new);
        }
    }

    pub(crate) fn pop(&mut self) {
        for (index, outer) in self.shadowed[self.depth as usize].drain(..) {
            let slot = &mut self.slots[index as usize];
            self.bytes -= size(&slot.held.binding);
            slot.held = outer;
            if !std::mem::replace(&mut slot.changed, true) {
                self.changed.push(index);
            }
        }
        self.depth -= 1;
    }

    /// Gives the current scope a binding of its own: a copy of the outer one if `keep`.
    #[inline]
    fn localize(&mut self, name: Name, keep: bool) -> usize {
        let index = self.index(name);
        let slot = &mut self.slots[index];
        if slot.held.scope != self.depth {
            let shadowed = &mut self.shadowed[self.depth as usize];
            let binding = if keep { slot.held.binding.clone() } else { Binding::default() };
            self.bytes += size(&binding);
            let (scope, shadowed_at) = (self.depth, shadowed.len() as u32);
            let own = Held { binding, stamp: slot.held.stamp, scope, shadowed_at };
            shadowed.push((index as u32, std::mem::replace(&mut slot.held, own)));
        }
        if !std::mem::replace(&mut slot.changed, true) {
            self.changed.push(index as u32);
        }
        index
    }

    #[inline]
    pub(crate) fn set(&mut self, name: Name, binding: Binding, now: u32) -> &mut Slot {
        let index = self.localize(name, false);
        let slot = &mut self.slots[index];
        self.bytes = self.bytes + size(&binding) - size(&slot.held.binding);
        slot.held.binding = binding;
        slot.held.stamp.written = now;
        slot
    }

    /// Changes the binding in place, so that appending to a list need not copy it.
    pub(crate) fn update(
        &mut self,
        name: Name,
        now: u32,
        change: impl FnOnce(&mut Binding),
    ) -> &mut Slot {
        let index = self.localize(name, true);
        let slot = &mut self.slots[index];
        self.bytes -= size(&slot.held.binding);
        change(&mut slot.held.binding);
        self.bytes += size(&slot.held.binding);
        slot.held.stamp.written = now;
        slot
    }

    /// The parent scope's binding and its stamp.
    pub(crate) fn parent(&mut self, name: Name) -> (&Binding, &mut Stamp) {
        let index = self.index(name);
        let held = &mut self.slots[index].held;
        let held = if held.scope == self.depth {
            &mut self.shadowed[self.depth as usize][held.shadowed_at as usize].1
        } else {
            held
        };
        (&held.binding, &mut held.stamp)
    }

    /// The current scope goes on seeing the old binding. There must be a parent scope.
    pub(crate) fn set_in_parent(&mut self, name: Name, binding: Binding, now: u32) {
        let index = self.localize(name, true);
        let (below, own) = self.shadowed.split_at_mut(self.depth as usize);
        let outer = &mut own[0][self.slots[index].held.shadowed_at as usize].1;
        let parent = self.depth - 1;
        if outer.scope == parent {
            self.bytes -= size(&outer.binding);
        } else {
            let shadowed = &mut below[parent as usize];
            shadowed.push((index as u32, outer.clone()));
            (outer.scope, outer.shadowed_at) = (parent, shadowed.len() as u32 - 1);
        }
        self.bytes += size(&binding);
        outer.binding = binding;
        outer.stamp.written = now;
    }

    fn own_and_outer(&self) -> impl Iterator<Item = (Name, &Held, &Held)> {
        self.shadowed[self.depth as usize].iter().map(|(index, outer)| {
            let slot = &self.slots[*index as usize];
            (slot.name, &slot.held, outer)
        })
    }

    /// The current scope's own bindings that were written at or after `since`.
    pub(crate) fn written_here(&self, since: u32) -> impl Iterator<Item = (Name, Binding)> {
        let written = self.own_and_outer().filter(move |(_, own, _)| own.stamp.written >= since);
        written.map(|(name, own, _)| (name, own.binding.clone()))
    }

    /// What the current scope has set in its parent at or after `since`.
    pub(crate) fn written_to_parent(&self, since: u32) -> impl Iterator<Item = (Name, Binding)> {
        let written = self.own_and_outer().filter(move |(.., outer)| outer.stamp.written >= since);
        written.map(|(name, _, outer)| (name, outer.binding.clone()))
    }

    /// Brings `snapshot` up to date with all that was written at or after `since`. Where an older
    /// binding has come back into view, the snapshot takes that, and tells `read`.
    pub(crate) fn update_snapshot(
        &mut self,
        snapshot: &mut Variables,
        since: u32,
        mut read: impl FnMut(&mut Slot),
    ) {
        let mut changes = Map::default();
        for index in self.changed.drain(..) {
            let slot = &mut self.slots[index as usize];
            slot.changed = false;
            let is_recent = slot.held.stamp.written >= since;
            let known = snapshot.get(slot.name);
            if known.is_some() && !is_recent {
                read(slot);
            }
            if known.map_or(is_recent, |known| *known != slot.held.binding) {
                changes.insert(slot.name, slot.held.binding.clone());
            }
        }
        snapshot.push(changes);
    }

    /// The names that have a value, in no stable order.
    pub(crate) fn defined(&self) -> impl Iterator<Item = Name> {
        self.slots.iter().filter(|slot| slot.held.binding.value.is_some()).map(|slot| slot.name)
    }
}
