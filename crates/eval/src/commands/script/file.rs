//! The `file` command. All that it writes goes into the overlay.

mod copy;
mod glob;
pub(crate) mod operations;
pub(super) mod paths;
mod read;
mod remote;
mod write;

use model::Value;
use text::hash::Algorithm;

pub(super) use self::read::contents;
pub(super) use self::write::check_source_permissions;
use super::subcommand::{ANY, dispatch, error_text, subcommands};
use super::{configure, string};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

subcommands! { SUBCOMMANDS, NAMES:
    "READ" [2..=ANY] "<file> <variable> [OFFSET <n>] [LIMIT <n>] [HEX]" => read::read,
    "STRINGS" [2..=ANY] "<file> <variable> <option>..." => read::strings,
    "WRITE" [1..=ANY] "<file> <text>..." => write::write,
    "APPEND" [1..=ANY] "<file> <text>..." => write::append,
    "GLOB" [1..=ANY] "<variable> <option>... <pattern>..." => |it, all| glob::run(it, all, false),
    "GLOB_RECURSE" [1..=ANY] "<variable> <option>... <pattern>..." => |it, all| glob::run(it, all, true),
    "RELATIVE_PATH" [3..=3] "<variable> <directory> <file>" => paths::relative,
    "TO_CMAKE_PATH" [2..=2] "<paths> <variable>" => paths::to_cmake,
    "TO_NATIVE_PATH" [2..=2] "<path> <variable>" => paths::to_native,
    "REAL_PATH" [2..=ANY] "<path> <variable> [BASE_DIRECTORY <directory>] [EXPAND_TILDE]" => paths::real,
    "GENERATE" [4..=ANY] "OUTPUT <file> INPUT <file>|CONTENT <text> <option>..." => write::generate,
    "CONFIGURE" [0..=ANY] "OUTPUT <file> CONTENT <text> <option>..." => configure::content,
    "MAKE_DIRECTORY" [0..=ANY] "<directory>... [RESULT <variable>]" => write::make_directories,
    "REMOVE" [0..=ANY] "<file>..." => |it, all| write::remove(it, all, false),
    "REMOVE_RECURSE" [0..=ANY] "<path>..." => |it, all| write::remove(it, all, true),
    "TOUCH" [0..=ANY] "<file>..." => write::touch,
    "TOUCH_NOCREATE" [0..=ANY] "<file>..." => |_, _| Ok(()),
    "RENAME" [2..=ANY] "<old> <new> [RESULT <variable>] [NO_REPLACE]" => write::rename,
    "COPY_FILE" [2..=ANY] "<old> <new> [RESULT <variable>] [ONLY_IF_DIFFERENT]" => write::copy_file,
    "COPY" [0..=ANY] "<path>... DESTINATION <directory> <option>..." => |it, all| copy::run(it, all, false),
    "INSTALL" [0..=ANY] "<path>... DESTINATION <directory> <option>..." => |it, all| copy::run(it, all, true),
    "CREATE_LINK" [2..=ANY] "<original> <link> [RESULT <variable>] [COPY_ON_ERROR] [SYMBOLIC]" => write::create_link,
    "CHMOD" [1..=ANY] "<path>... PERMISSIONS <permission>..." => write::change_mode,
    "CHMOD_RECURSE" [1..=ANY] "<path>... PERMISSIONS <permission>..." => write::change_mode,
    "LOCK" [1..=ANY] "<path> <option>..." => write::lock,
    "SIZE" [2..=2] "<file> <variable>" => read::size,
    "TIMESTAMP" [2..=4] "<file> <variable> [<format>] [UTC]" => read::timestamp,
    "READ_SYMLINK" [2..=ANY] "<link> <variable> [RESULT <variable>]" => read::link,
    "DIFFERENT" [4..=4] "<variable> FILES <file> <file>" => read::different,
    "DOWNLOAD" [1..=ANY] "<url> [<file>] <option>..." => remote::download,
    "UPLOAD" [2..=ANY] "<file> <url> <option>..." => remote::upload,
    "ARCHIVE_CREATE" [1..=ANY] "OUTPUT <archive> PATHS <path>... <option>..." => remote::create_archive,
    "ARCHIVE_EXTRACT" [1..=ANY] "INPUT <archive> <option>..." => remote::extract_archive,
    "GET_RUNTIME_DEPENDENCIES" [1..=ANY] "<option>..." => remote::runtime_dependencies,
    "READ_ELF" [3..=ANY] "<file> RPATH|RUNPATH <variable>..." => remote::read_binary,
    "READ_MACHO" [3..=ANY] "<file> ARCHITECTURES <variable>" => remote::read_binary,
    "RPATH_CHECK" [1..=ANY] "FILE <file> RPATH <path>" => |_, _| Ok(()),
    "RPATH_CHANGE" [1..=ANY] "FILE <file> OLD_RPATH <path> NEW_RPATH <path>" => remote::edit_binary,
    "RPATH_SET" [1..=ANY] "FILE <file> NEW_RPATH <path>" => remote::edit_binary,
    "RPATH_REMOVE" [1..=ANY] "FILE <file>" => remote::edit_binary,
}

pub(super) const KEYWORDS: &[&Keywords] = &[
    &NAMES,
    &string::HASHES,
    &read::READ,
    &read::STRINGS,
    &glob::KEYWORDS,
    &paths::REAL,
    &configure::CONTENT,
    &copy::KEYWORDS,
    &write::GENERATE,
    &write::RENAME,
    &write::COPY_FILE,
    &write::LINK,
    &write::LOCK,
    &remote::TRANSFER,
    &remote::CREATE,
    &remote::EXTRACT,
    &remote::DEPENDENCIES,
];

/// What asking the disk or changing the overlay once costs.
pub(super) const STEPS_PER_FILE: u64 = 50;

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let only_converts = |name: &Value| name.starts_with(b"TO_") || name.is("RELATIVE_PATH");
    if !arguments.first().is_some_and(only_converts) {
        it.spend(STEPS_PER_FILE)?;
    }
    match arguments.first().and_then(|name| Algorithm::named(name)) {
        Some(algorithm) => read::hash(it, algorithm, &arguments[1..]),
        None => dispatch(it, "", SUBCOMMANDS, arguments),
    }
}

/// Gives the outcome of an operation to the `RESULT` variable, or else fails with it.
fn conclude(
    it: &mut Interpreter,
    result: Option<&Value>,
    blamed: &Value,
    done: operations::Done,
) -> Outcome {
    match (result, done) {
        (Some(variable), Ok(())) => it.set_computed(variable.name(), "0"),
        (Some(variable), Err(fault)) => {
            let text = error_text(it, &fault);
            it.set(variable.name(), text);
        }
        (None, Err(fault)) => return Err(it.bad_at(blamed, fault)),
        (None, Ok(())) => {}
    }
    Ok(())
}
