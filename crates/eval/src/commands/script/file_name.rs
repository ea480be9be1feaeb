//! The `get_filename_component` command.

use bstr::ByteSlice;
use model::{CacheType, Value};
use text::path;

use super::file::paths::{expand_home, with_forward_slashes};
use super::separate_arguments::{find_program, split_program};
use super::subcommand::{part_of, unexpected};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &[
        "DIRECTORY",
        "NAME",
        "EXT",
        "NAME_WE",
        "LAST_EXT",
        "NAME_WLE",
        "PATH",
        "ABSOLUTE",
        "REALPATH",
        "PROGRAM",
        "CACHE",
    ],
    single: &["BASE_DIR", "PROGRAM_ARGS"],
    multi: &[],
};

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable, file, mode, rest @ ..] = arguments else {
        let problem = it.complaint("needs a variable, a file name and a mode");
        return Err(problem.help("put quotes around a file name that may be empty").into());
    };
    let is_cached = rest.last().is_some_and(|last| last.is("CACHE"));
    if is_cached && it.peek(variable.name()).is_some_and(|known| !text::truth::is_not_found(&known))
    {
        return Ok(());
    }
    let store = |it: &mut Interpreter, variable: &Value, value: Value| match is_cached {
        true if mode.is("PATH") => {
            it.set_cache(variable.name(), value, CacheType::FilePath, Value::EMPTY)
        }
        true => it.set_cache(variable.name(), value, CacheType::String, Value::EMPTY),
        false => it.set(variable.name(), value),
    };
    let after = |keyword| rest.windows(2).find(|pair| pair[0].is(keyword)).map(|pair| &pair[1]);

    let file = &without_registry(file);
    let (name, end) = (file.len() - path::file_name(file).len(), file.len());
    let dot = |found: Option<usize>| found.map_or(end, |at| name + at);
    let result = match mode.bytes() {
        b"DIRECTORY" | b"PATH" => file.derive(directory(&with_forward_slashes(it, file))),
        b"NAME" => part_of(file, name..end),
        b"EXT" => part_of(file, dot(file[name..].find_byte(b'.'))..end),
        b"NAME_WE" => part_of(file, name..dot(file[name..].find_byte(b'.'))),
        b"LAST_EXT" => part_of(file, dot(file[name..].rfind_byte(b'.'))..end),
        b"NAME_WLE" => part_of(file, name..dot(file[name..].rfind_byte(b'.'))),
        b"ABSOLUTE" | b"REALPATH" => {
            let base = after("BASE_DIR").map_or(it.source_dir(), Value::bytes);
            let mut absolute = match file.bytes() {
                // A drive is a root here on every host.
                [_, b':', b'/' | b'\\', ..] => {
                    [&file[..2], &path::collapse(&[b"/", &file[3..]].concat())].concat()
                }
                _ => path::absolute(base, &expand_home(it, file)),
            };
            if mode.is("REALPATH") && path::is_absolute(&absolute) {
                absolute = it.real_path(&absolute);
            }
            file.derive(absolute).assuming(it.doubt())
        }
        b"PROGRAM" => {
            let whole = find_program(it, file).map(|program| (program, Value::EMPTY));
            let (program, arguments) =
                whole.or_else(|| split_program(it, file)).unwrap_or_default();
            if let Some(variable) = after("PROGRAM_ARGS").filter(|_| !arguments.is_empty()) {
                store(it, variable, arguments);
            }
            program.assuming(it.doubt())
        }
        _ => return Err(unexpected(it, mode, &KEYWORDS)),
    };
    store(it, variable, result);
    Ok(())
}

/// A drive keeps its slash, on every host.
fn directory(file: &[u8]) -> &[u8] {
    match path::parent(file) {
        [_, b':'] => &file[..3],
        parent => parent,
    }
}

/// A key of the Windows registry that cannot be read stands for `/registry`.
fn without_registry(file: &Value) -> Value {
    let key = file
        .find("[HKEY")
        .and_then(|start| Some(&file[start..=start + file[start..].find_byte(b']')?]));
    key.map_or_else(|| file.clone(), |key| file.replace(key, b"/registry"))
}
