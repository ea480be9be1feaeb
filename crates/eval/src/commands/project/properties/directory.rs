//! Directory properties, with those that CMake computes.

use model::{DirectoryId, Name, Value};

use super::global::names;
use super::{Change, Mode, stored};
use crate::interpreter::{Definition, Interpreter};
use crate::state::Owner;

/// The lists that targets start from. They are empty, and never unset.
fn is_for_targets(name: Name) -> bool {
    matches!(
        name.bytes(),
        b"COMPILE_DEFINITIONS"
            | b"COMPILE_OPTIONS"
            | b"INCLUDE_DIRECTORIES"
            | b"LINK_DIRECTORIES"
            | b"LINK_OPTIONS"
    )
}

/// The lists that commands keep. Setting one has no effect.
fn is_inventory(name: Name) -> bool {
    matches!(
        name.bytes(),
        b"BUILDSYSTEM_TARGETS" | b"IMPORTED_TARGETS" | b"SUBDIRECTORIES" | b"TESTS"
    )
}

pub(super) fn read(it: &mut Interpreter, id: DirectoryId, name: Name) -> Option<Value> {
    let source_dir = |it: &mut Interpreter, id: Option<DirectoryId>| {
        Some(Value::plain(it.directory_facts(id?)?.source_dir))
    };
    let owner = Owner::Directory(id);
    match name.bytes() {
        b"BINARY_DIR" => Some(Value::plain(id.binary_dir())),
        b"SOURCE_DIR" => source_dir(it, Some(id)),
        b"PARENT_DIRECTORY" => {
            let parent = it.directory_facts(id)?.parent;
            Some(source_dir(it, parent).unwrap_or_default())
        }
        b"CACHE_VARIABLES" => Some(names(it.cache_names())),
        b"VARIABLES" => {
            let mut all = it.variable_names();
            all.extend(it.cache_names());
            // The stable sort only has to merge the two sorted halves.
            all.sort();
            Some(names(all.into_iter().filter(|name| !name.bytes().starts_with(b"#"))))
        }
        b"MACROS" if !it.is_new(217) => Some(names(it.definitions().into_iter().filter_map(
            |(_, definition)| match definition {
                Definition::Own(command) if command.callable.is_macro => {
                    Some(command.callable.name)
                }
                _ => None,
            },
        ))),
        b"LISTFILE_STACK" => {
            let mut files: Vec<Name> = it.origin().frames().map(|site| site.file.0).collect();
            files.dedup();
            Some(names(files.into_iter().rev()))
        }
        b"INCLUDE_REGULAR_EXPRESSION" => {
            stored(it, owner, name).or_else(|| Some(Value::plain("^.*$")))
        }
        _ if is_for_targets(name) || is_inventory(name) => {
            Some(stored(it, owner, name).unwrap_or_default())
        }
        _ => stored(it, owner, name),
    }
}

pub(super) fn write(it: &mut Interpreter, id: DirectoryId, change: &Change) {
    let (owner, name) = (Owner::Directory(id), change.word.name());
    if is_for_targets(name) {
        let value =
            change.value.clone().filter(|value| change.mode != Mode::Set || !value.is_empty());
        Change { value, ..change.by_entries() }.apply(it, owner, name);
    } else if !is_inventory(name) {
        change.apply(it, owner, name);
    }
}
