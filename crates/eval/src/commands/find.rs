//! The commands that search the disk.

mod candidates;
mod item;
mod package;
mod search;

pub(super) use package::{is_unwinding, missing_package};

use super::Builtin;

pub(super) const COMMANDS: &[Builtin] = &[
    Builtin::scripting("find_file", item::find_file).keywords(&[&item::ITEM, &search::SWITCHES]),
    Builtin::scripting("find_library", item::find_library)
        .keywords(&[&item::ITEM, &search::SWITCHES]),
    Builtin::scripting("find_package", package::find_package)
        .keywords(&[&package::PACKAGE, &search::SWITCHES]),
    Builtin::scripting("find_path", item::find_path).keywords(&[&item::ITEM, &search::SWITCHES]),
    Builtin::scripting("find_program", item::find_program)
        .keywords(&[&item::ITEM, &search::SWITCHES]),
];
