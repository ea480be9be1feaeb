//! Places in source files, by number. They become ranges only for display, so layout cannot move them.

use std::fmt;
use std::sync::LazyLock;

use crate::Name;
use crate::interner::Interner;

/// A file, by its absolute path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub Name);

impl FileId {
    pub fn new(path: &[u8]) -> FileId {
        FileId(Name::new(path))
    }

    pub fn path(self) -> &'static [u8] {
        self.0.bytes()
    }
}

/// A command: an index into the commands of its file's outline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site {
    pub file: FileId,
    pub command: u32,
}

impl Site {
    /// For what CMake sets by itself, and what comes from the cache or the command line.
    pub const NONE: Site = Site { file: FileId(Name::EMPTY), command: 0 };

    pub fn is_some(self) -> bool {
        !self.file.0.is_empty()
    }

    pub fn argument(self, argument: u32) -> Place {
        Place { site: self, argument }
    }

    pub fn whole(self) -> Place {
        self.argument(Place::WHOLE)
    }
}

/// An argument as it is written, before lists are expanded, or a whole command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub site: Site,
    pub argument: u32,
}

impl Place {
    pub const WHOLE: u32 = u32::MAX;
    pub const NONE: Place = Place { site: Site::NONE, argument: Place::WHOLE };

    pub fn is_some(self) -> bool {
        self.site.is_some()
    }
}

impl Default for Place {
    fn default() -> Place {
        Place::NONE
    }
}

static FRAMES: LazyLock<Interner<(Site, Stack)>> =
    LazyLock::new(|| Interner::starting_with(&(Site::NONE, Stack::EMPTY), 0));

/// An interned call stack. As in CMake, each directory starts with an empty one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Stack(u32);

impl Stack {
    pub const EMPTY: Stack = Stack(0);

    #[must_use]
    pub fn push(self, site: Site) -> Stack {
        Stack(FRAMES.intern(&(site, self), || Box::leak(Box::new((site, self)))))
    }

    pub fn is_empty(self) -> bool {
        self == Stack::EMPTY
    }

    /// [`Site::NONE`] for the empty stack.
    pub fn innermost(self) -> Site {
        FRAMES.get(self.0).0
    }

    #[must_use]
    pub fn caller(self) -> Stack {
        FRAMES.get(self.0).1
    }

    /// Innermost first.
    pub fn frames(self) -> impl Iterator<Item = Site> + Clone {
        let stacks = std::iter::successors(Some(self), |stack| Some(stack.caller()));
        stacks.take_while(|stack| !stack.is_empty()).map(Stack::innermost)
    }
}

impl fmt::Debug for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frames = self.frames().map(|site| format!("{}#{}", site.file.0, site.command));
        f.debug_list().entries(frames).finish()
    }
}
