//! What CMake keeps outside of properties, held under property names that no project uses.

use crate::{Name, name};

/// On a target or a directory: the include directories given with `SYSTEM`.
pub fn system_includes() -> Name {
    name!("#SYSTEM_INCLUDES")
}

/// On a target: an entry for each name given to `add_dependencies`, yet to be looked up.
pub fn dependencies() -> Name {
    name!("#DEPENDENCIES")
}

/// On a target: the first `target_link_libraries` with keywords.
pub fn keyword_signature() -> Name {
    name!("#KEYWORD_SIGNATURE")
}

/// On a target: the first `target_link_libraries` without keywords.
pub fn plain_signature() -> Name {
    name!("#PLAIN_SIGNATURE")
}

/// On a target: set once an `install(TARGETS)` names it.
pub fn installed() -> Name {
    name!("#INSTALLED")
}

/// On a target: an entry for each file set, with its name and its scope.
pub fn file_sets() -> Name {
    name!("#FILE_SETS")
}

/// On a target: a property of one of its file sets. `SOURCES` has the files, whatever the scope.
pub fn file_set_property(set: Name, property: &[u8]) -> Name {
    Name::of(&[b"#FILE_SET:", set.bytes(), b":", property])
}

/// On a target that CMake adds to verify headers: the target that has them, or nothing for a group.
pub fn verified_target() -> Name {
    name!("#VERIFIED_TARGET")
}

/// On the same: an entry for each header set that it compiles.
pub fn verified_sets() -> Name {
    name!("#VERIFIED_SETS")
}

/// On a directory: what `add_definitions` got that is no plain definition, as command-line text.
pub fn define_flags() -> Name {
    name!("#DEFINE_FLAGS")
}

/// On a source, which is filed under the source directory: it was named by a relative path, so
/// the same path below the binary directory is this file too.
pub fn named_relatively() -> Name {
    name!("#RELATIVE")
}

/// Global: set where some directory generates the file at this absolute path.
pub fn generated(path: &[u8]) -> Name {
    Name::of(&[b"#GENERATED:", path])
}
