//! Finds the best answer that can be had for a command without running the project's choice.

use std::cell::RefCell;

use bstr::ByteSlice;
use db::tools::{self, Tool};
use text::path;
use toolchain::pkg_config::{self, Installed};

use super::{Launch, Reply, cmake_tool, git};
use crate::commands::host::{locate, setting};
use crate::interpreter::{Interpreter, Outcome};

pub(super) fn run(it: &mut Interpreter, launch: Launch) -> Outcome<Reply> {
    let named = &launch.command[0];
    if named.is(setting(it, "CMAKE_COMMAND")) || named.is("cmake") {
        return cmake_tool::run(it, launch);
    }
    let relative = named.contains(&b'/').then(|| path::absolute(launch.directory, named));
    let meant = relative.as_deref().unwrap_or(named);
    let whole = [vec![meant], launch.arguments()].concat();
    let (workspace, allowed) = (&it.settings().workspace, &it.options().allowed_programs);
    if let Some(output) = tools::run_allowed(it.db(), workspace, allowed, &whole, launch.directory)
    {
        return Ok(Reply::from(&*output));
    }
    if it.settings().foreign_platform.is_some() && Tool::of(named) != Some(Tool::Git) {
        return Ok(on_other_platform(it, launch, meant));
    }
    let Some(program) = locate(it, meant) else {
        // The overlay keeps no permissions, so what the project has written may be a program.
        if path::is_absolute(meant) && it.is_written(meant) {
            return Ok(unknown(it, launch));
        }
        let status = "no such file or directory".to_owned();
        return Ok(Reply { status, ..Reply::default() });
    };
    let answer = if workspace.spells(&program) { None } else { known(it, &program, launch) };
    Ok(answer.unwrap_or_else(|| unknown(it, launch)))
}

/// This host's copy of a portable tool gives a plausible answer, and nothing more.
fn on_other_platform(it: &mut Interpreter, launch: Launch, named: &[u8]) -> Reply {
    let tells_of_host = Tool::of(named) == Some(Tool::Compiler)
        || matches!(tools::base_name(named), b"uname" | b"getconf" | b"ld");
    let program = locate(it, named).filter(|_| !tells_of_host);
    match program.and_then(|program| known(it, &program, launch)) {
        Some(reply) => reply.assuming(launch.not_run(it)),
        None => unknown(it, launch),
    }
}

fn known(it: &mut Interpreter, program: &[u8], launch: Launch) -> Option<Reply> {
    let (db, workspace, arguments) = (it.db(), &it.settings().workspace, launch.arguments());
    if let Some(output) = tools::known_query(db, workspace, program, &arguments) {
        return Some(Reply::from(&*output));
    }
    match (Tool::of(program), &arguments[..]) {
        (Some(Tool::Git), _) => git::answer(it, launch),
        (Some(Tool::PkgConfig), _) => {
            with_pkg_config(it, program, |installed| pkg_config::answer(installed, &arguments))
                .map(|it| Reply::from(&it))
        }
        (Some(Tool::Python), [b"-c", script, rest @ ..]) => {
            let rest: Vec<String> =
                rest.iter().map(|word| word.to_str_lossy().into_owned()).collect();
            let facts = tools::python(db, workspace, program)?;
            toolchain::python::answer(db, &facts, script.to_str().ok()?, &rest)
                .map(|it| Reply::from(&it))
        }
        (Some(Tool::Compiler), _) => ask_behind_compiler(it, program, launch),
        (_, words) => match path::file_name(program) {
            b"true" => Some(Reply::exiting(0)),
            b"false" => Some(Reply::exiting(1)),
            b"echo" if !words.iter().any(|word| word.starts_with(b"-")) => {
                Some(Reply::printing([&words.join(&b' ')[..], b"\n"].concat()))
            }
            _ => None,
        },
    }
}

/// Projects ask the linker and the assembler for their versions through the compiler, and add
/// flags of their own to a fixed query.
fn ask_behind_compiler(it: &mut Interpreter, compiler: &[u8], launch: Launch) -> Option<Reply> {
    let (db, workspace, arguments) = (it.db(), &it.settings().workspace, launch.arguments());
    let output = arguments.iter().find_map(|&argument| {
        let (tool, query) = match argument.split_at_checked(4) {
            Some((b"-Wl,", query)) => (setting(it, "CMAKE_LINKER").to_vec(), query),
            Some((b"-Wa,", b"-v" | b"--version")) => (locate(it, b"as")?, &b"--version"[..]),
            _ => (compiler.to_vec(), argument),
        };
        tools::known_query(db, workspace, &tool, &[query])
    })?;
    let mut reply = Reply::from(&*output);
    if arguments.contains(&&b"-Wa,-v"[..]) {
        let banner = std::mem::take(&mut reply.stdout);
        let version = banner.lines().next()?.rsplit_str(" ").next()?;
        reply.stderr = [b"GNU assembler version ", version, b" \n"].concat();
    }
    Some(reply.assuming(launch.not_run(it)))
}

/// Calls `ask` with the `pkg-config` at `program`, under the project's environment.
pub(in crate::commands::host) fn with_pkg_config<T>(
    it: &mut Interpreter,
    program: &[u8],
    ask: impl FnOnce(&Installed) -> T,
) -> T {
    let (db, workspace) = (it.db(), &it.settings().workspace);
    let it = RefCell::new(it);
    let environment =
        |name: &str| it.borrow_mut().environment(name.as_bytes()).map(|value| value.to_vec());
    let read = |file: &[u8]| it.borrow_mut().read_file(file).ok().map(|text| text.to_vec());
    ask(&Installed { db, workspace, program, read: &read, environment: &environment })
}

/// The program is taken to succeed, to print nothing, and perhaps to write files.
pub(super) fn unknown(it: &mut Interpreter, launch: Launch) -> Reply {
    let mark = launch.not_run(it);
    let settings = it.settings();
    let named =
        launch.command[1..].iter().map(|word| word.rsplit_str("=").next().unwrap_or_default());
    let named = named.filter(|word| path::is_absolute(word)).chain([launch.directory]);
    for place in named.filter(|place| settings.workspace.spells(place)) {
        // What a query leaves is in the build tree, if it leaves anything.
        if launch.for_effect || path::below(&settings.build_dir, place).is_some() {
            it.may_have_files(&path::collapse(place), mark);
        }
    }
    Reply::exiting(0).assuming(mark)
}
