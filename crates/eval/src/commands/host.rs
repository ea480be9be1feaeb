//! The commands that reach beyond the project: to compilers, programs and downloads.

mod compiler;
mod fetch;
mod language;
mod languages;
mod modules;
mod pkg_config;
mod probe;
mod process;
mod project;
mod system;

use model::{Name, Value};
use text::path;

pub(crate) use self::modules::native_module;
pub(crate) use self::project::before_top_file;
use super::Builtin;
use crate::interpreter::{Inclusion, Interpreter, Outcome};

pub(super) const COMMANDS: &[Builtin] = &[
    Builtin::project("project", project::project).keywords(&[&project::KEYWORDS]),
    Builtin::project("enable_language", language::enable_language).keywords(&[&language::KEYWORDS]),
    Builtin::project("try_compile", probe::try_compile).keywords(&[&probe::KEYWORDS]),
    Builtin::project("try_run", probe::try_run).keywords(&[&probe::KEYWORDS, &probe::RUN_KEYWORDS]),
    Builtin::scripting("execute_process", process::execute_process).keywords(&[&process::KEYWORDS]),
    Builtin::scripting("exec_program", process::exec_program).keywords(&[&process::OLD_KEYWORDS]),
    Builtin::scripting("cmake_pkg_config", pkg_config::cmake_pkg_config)
        .keywords(&[&pkg_config::KEYWORDS]),
];

/// What a variable that is only consulted holds; empty where it is not set.
fn setting(it: &mut Interpreter, name: impl AsRef<[u8]>) -> Value {
    it.peek(Name::new(name)).unwrap_or_default()
}

/// The arguments in a command line or a string of flags.
fn words(text: &[u8]) -> Vec<Vec<u8>> {
    text::shell::Shell::HOST.split(text).map(|word| word.text.into_owned()).collect()
}

/// Runs one of the installed CMake's own files, if it has that one, and tells whether it does.
fn run_own_module(it: &mut Interpreter, name: &str) -> Outcome<bool> {
    let Some(cmake) = &it.settings().cmake else { return Ok(false) };
    let file = [&cmake.root[..], b"/Modules/", name.as_bytes(), b".cmake"].concat();
    run_if_present(it, &file)
}

fn run_if_present(it: &mut Interpreter, file: &[u8]) -> Outcome<bool> {
    let present = it.is_file(file);
    if present {
        it.run_file(file, Inclusion::UNSCOPED)?;
    }
    Ok(present)
}

/// The program that `name` stands for on the project's `PATH`. Finding it does not run it.
fn locate(it: &mut Interpreter, name: &[u8]) -> Option<Vec<u8>> {
    if name.contains(&b'/') {
        return executable(it, &it.source_path(name));
    }
    let search = it.environment(b"PATH").unwrap_or_default();
    let folders = search.split(|&byte| byte == if cfg!(windows) { b';' } else { b':' });
    let mut folders = folders.filter(|folder| path::is_absolute(folder));
    folders.find_map(|folder| executable(it, &path::absolute(folder, name)))
}

fn executable(it: &mut Interpreter, file: &[u8]) -> Option<Vec<u8>> {
    let suffixed = cfg!(windows).then(|| [file, b".exe"].concat());
    suffixed.into_iter().chain([file.to_vec()]).find(|file| it.is_file(file))
}
