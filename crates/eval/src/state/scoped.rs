//! A stack of settings with the rules that CMake has for policies and for diagnostics.

#[derive(Clone, Copy)]
struct Level<T> {
    settings: T,
    /// A change passes through a weak level to the one below, as from a function to its caller.
    weak: bool,
}

pub(crate) struct Scoped<T> {
    levels: Vec<Level<T>>,
    /// Levels below this height belong to another file or call, and cannot be popped.
    barrier: usize,
}

/// The way back to how the stack stood.
#[must_use]
pub(crate) struct Entered {
    height: usize,
    barrier: usize,
}

impl<T: Copy + Default> Default for Scoped<T> {
    fn default() -> Self {
        Scoped { levels: vec![Level { settings: T::default(), weak: false }], barrier: 1 }
    }
}

impl<T: Copy> Scoped<T> {
    #[inline]
    pub(crate) fn current(&self) -> &T {
        &self.levels[self.levels.len() - 1].settings
    }

    pub(crate) fn below(&self) -> &T {
        &self.levels[self.levels.len().saturating_sub(2)].settings
    }

    pub(crate) fn change(&mut self, change: impl Fn(&mut T)) {
        for level in self.levels.iter_mut().rev() {
            change(&mut level.settings);
            if !level.weak {
                break;
            }
        }
    }

    pub(crate) fn push(&mut self) {
        self.levels.push(Level { settings: *self.current(), weak: false });
    }

    pub(crate) fn can_pop(&self) -> bool {
        self.levels.len() > self.barrier
    }

    /// False where there is no matching push.
    pub(crate) fn pop(&mut self) -> bool {
        self.can_pop() && self.levels.pop().is_some()
    }

    /// Enters a file or a block, with a level of its own if `scoped`.
    pub(crate) fn enter(&mut self, scoped: bool) -> Entered {
        self.enter_with(scoped.then(|| Level { settings: *self.current(), weak: false }))
    }

    /// Enters a function or a macro, under the settings of its definition.
    #[inline]
    pub(crate) fn enter_call(&mut self, settings: T) -> Entered {
        self.enter_with(Some(Level { settings, weak: true }))
    }

    #[inline]
    fn enter_with(&mut self, level: Option<Level<T>>) -> Entered {
        let entered = Entered { height: self.levels.len(), barrier: self.barrier };
        self.levels.extend(level);
        self.barrier = self.levels.len();
        entered
    }

    /// False where a push was left without its pop.
    #[inline]
    pub(crate) fn leave(&mut self, entered: Entered) -> bool {
        let balanced = self.levels.len() == self.barrier;
        self.levels.truncate(entered.height);
        self.barrier = entered.barrier;
        balanced
    }
}
