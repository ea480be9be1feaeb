//! `cmake -E` and `cmake -P`, which act on the overlay.

use bstr::ByteSlice;
use model::{Name, Value, name};
use text::hash::Algorithm;
use text::path;

use super::{Launch, Reply, programs};
use crate::commands::script::file::operations;
use crate::interpreter::{Inclusion, Interpreter, Outcome, Stop};

pub(super) fn run(it: &mut Interpreter, launch: Launch) -> Outcome<Reply> {
    let arguments = &launch.command[1..];
    let answer = match arguments {
        [mode, verb, operands @ ..] if mode.is("-E") => tool(it, launch, verb, operands)?,
        [mode] if mode.is("--version") => {
            Some(Reply::printing(format!("cmake version {}\n", it.cmake_version())))
        }
        _ => match arguments.iter().position(|word| word.is("-P")) {
            Some(at) => script(it, launch, &arguments[..at], arguments.get(at + 1))?,
            None => None,
        },
    };
    Ok(answer.unwrap_or_else(|| programs::unknown(it, launch)))
}

/// The script runs in a scope of its own, but can see the project's variables, so all that it
/// does is marked.
fn script(
    it: &mut Interpreter,
    launch: Launch,
    options: &[Value],
    file: Option<&Value>,
) -> Outcome<Option<Reply>> {
    let file = file.map(|file| path::absolute(launch.directory, file));
    let Some(file) = file.filter(|file| it.is_file(file)) else {
        return Ok(Some(Reply::exiting(1)));
    };
    let mark = launch.not_run(it);
    let outcome = it.in_scope(|it| {
        for option in options {
            if let Some((name, value)) =
                option.strip_prefix(b"-D").unwrap_or(option).split_once_str("=")
            {
                it.set(Name::new(name.split_str(":").next().unwrap_or(name)), option.derive(value));
            }
        }
        it.set_builtin(name!("CMAKE_SCRIPT_MODE_FILE"), &file);
        for variable in ["SOURCE", "BINARY", "CURRENT_SOURCE", "CURRENT_BINARY"] {
            it.set_builtin(Name::new(format!("CMAKE_{variable}_DIR")), launch.directory);
        }
        it.under(mark, |it| it.run_file(&file, Inclusion::SCOPED))
    });
    match outcome {
        Err(Stop::Limit) => Err(Stop::Limit),
        _ => Ok(Some(Reply::exiting(0).assuming(mark))),
    }
}

/// `None` for a command that is not worked out here.
fn tool(
    it: &mut Interpreter,
    launch: Launch,
    verb: &[u8],
    operands: &[Value],
) -> Outcome<Option<Reply>> {
    let named = operands.iter().filter(|word| !word.starts_with(b"-"));
    let paths: Vec<Vec<u8>> = named.map(|word| path::absolute(launch.directory, word)).collect();
    let has = |flags: &[&str]| operands.iter().any(|word| flags.iter().any(|flag| word.is(flag)));
    let succeeded = match (verb, &paths[..]) {
        (b"true" | b"sleep" | b"touch_nocreate", _) => true,
        (b"false", _) => false,
        (b"echo" | b"echo_append", _) => {
            let end: &[u8] = if verb == b"echo" { b"\n" } else { b"" };
            return Ok(Some(Reply::printing([&bstr::join(" ", operands), end].concat())));
        }
        (b"env" | b"chdir" | b"time", _) => return wrapped(it, launch, verb, operands),
        (b"make_directory", _) => {
            paths.iter().all(|path| operations::make_directory(it, path).is_ok())
        }
        (b"touch", _) => paths.iter().all(|file| operations::touch(it, file).is_ok()),
        (b"rm" | b"remove" | b"remove_directory", _) => {
            let tolerant = verb != b"rm" || has(&["-f", "-rf", "-fr", "-Rf"]);
            let complete = tolerant || paths.iter().all(|file| it.exists(file));
            paths.iter().for_each(|file| it.remove_path(file));
            complete
        }
        (b"create_symlink", [_, link]) => {
            it.make_link(link, &operands[0]);
            true
        }
        (b"rename", [from, to]) => operations::rename(it, from, to)?.is_ok(),
        (b"create_hardlink", [from, to]) => operations::copy_file(it, from, to).is_ok(),
        (b"compare_files", [left, right]) => match (it.read_file(left), it.read_file(right)) {
            (Ok(left), Ok(right)) => left.is(right),
            _ => false,
        },
        (_, [sources @ .., destination]) if verb.starts_with(b"copy") && !has(&["-t"]) => {
            let whole = verb.starts_with(b"copy_directory");
            let mut complete = !sources.is_empty();
            for source in sources {
                let copied = if whole {
                    operations::copy_tree(it, source, destination, &|_, _| true)?
                } else if operations::quietly(it, |it| it.is_directory(destination)) {
                    operations::copy_file(
                        it,
                        source,
                        &path::join(destination, path::file_name(source)),
                    )
                } else {
                    operations::copy_file(it, source, destination)
                };
                complete &= copied.is_ok();
            }
            complete
        }
        _ => return Ok(print_files(it, verb, operands, &paths)),
    };
    Ok(Some(Reply::exiting(i32::from(!succeeded))))
}

/// `cat`, and the hashes such as `sha256sum`.
fn print_files(
    it: &mut Interpreter,
    verb: &[u8],
    names: &[Value],
    paths: &[Vec<u8>],
) -> Option<Reply> {
    let algorithm = match verb {
        b"cat" => None,
        _ => Some(Algorithm::named(&verb.strip_suffix(b"sum")?.to_ascii_uppercase())?),
    };
    let mut printed = Vec::new();
    for (name, file) in names.iter().zip(paths) {
        let Ok(text) = it.read_file(file) else { return Some(Reply::exiting(1)) };
        match algorithm {
            Some(algorithm) => {
                printed.extend(format!("{}  {name}\n", algorithm.hex(&text)).bytes())
            }
            None if printed.len() + text.len() > it.options().limits.value_size => return None,
            None => printed.extend_from_slice(&text),
        }
    }
    Some(Reply::printing(printed))
}

/// A command that starts another. The environment that it sets reaches no program.
fn wrapped(
    it: &mut Interpreter,
    launch: Launch,
    verb: &[u8],
    operands: &[Value],
) -> Outcome<Option<Reply>> {
    let is_setting = |word: &&Value| word.starts_with(b"--") || word.contains(&b'=');
    let (own, command) = operands.split_at(match verb {
        b"env" => operands.iter().take_while(is_setting).count(),
        b"chdir" => operands.len().min(1),
        _ => 0,
    });
    if command.is_empty() {
        return Ok(None);
    }
    it.spend(operands.len() as u64)?;
    let moved =
        own.first().filter(|_| verb == b"chdir").map(|it| path::absolute(launch.directory, it));
    let inner =
        Launch { command, directory: moved.as_deref().unwrap_or(launch.directory), ..launch };
    let settings: Vec<_> =
        own.iter().filter(|_| verb == b"env").filter_map(|it| it.split_once_str("=")).collect();
    let before: Vec<_> = settings.iter().map(|(name, _)| it.environment(name)).collect();
    settings.iter().for_each(|(name, value)| it.set_environment(name, Some(Value::plain(value))));
    let reply = crate::interpreter::with_stack(|| programs::run(it, inner));
    settings.iter().zip(before).for_each(|((name, _), value)| it.set_environment(name, value));
    reply.map(Some)
}
