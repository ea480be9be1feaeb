//! The subcommands of `file` that convert paths.

use std::borrow::Cow;

use bstr::ByteSlice;
use model::Value;
use text::{path, pure_path};

use crate::Keywords;
use crate::commands::script::path::split_search_path;
use crate::commands::script::subcommand::{options, set};
use crate::interpreter::{Interpreter, Outcome};

pub(super) const REAL: Keywords =
    Keywords { flags: &["EXPAND_TILDE"], single: &["BASE_DIRECTORY"], multi: &[] };

/// `path` with the home directory in place of a leading `~`.
pub(crate) fn expand_home<'a>(it: &mut Interpreter, path: &'a [u8]) -> Cow<'a, [u8]> {
    let rest = path.strip_prefix(b"~").filter(|rest| matches!(rest, [] | [b'/', ..]));
    let expanded = rest.and_then(|rest| {
        let profile = if cfg!(windows) { it.environment(b"USERPROFILE") } else { None };
        Some([profile.or_else(|| it.environment(b"HOME"))?.bytes(), rest].concat())
    });
    expanded.map_or(path.into(), Cow::from)
}

pub(super) fn relative(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable, directory, file] = arguments else { return Ok(()) };
    if let Some(wrong) = [directory, file].into_iter().find(|it| !path::is_absolute(it)) {
        return Err(it.bad_at(
            wrong,
            format_args!("needs an absolute path for `RELATIVE_PATH`, not `{wrong}`"),
        ));
    }
    set(it, variable, file.derive(way(directory, file)).assuming(it.doubt()))
}

/// A way that only leads up ends in a slash.
pub(super) fn way(directory: &[u8], file: &[u8]) -> Vec<u8> {
    let mut way = path::relative(directory, file);
    if path::file_name(&way) == b".." {
        way.push(b'/');
    }
    way
}

pub(crate) fn with_forward_slashes(it: &mut Interpreter, path: &[u8]) -> Vec<u8> {
    // A network path keeps its two slashes.
    let network: &[u8] = if matches!(path, [b'/' | b'\\', b'/' | b'\\', _, ..]) && !cfg!(windows) {
        b"/"
    } else {
        b""
    };
    [network, &path::with_forward_slashes(&expand_home(it, path))].concat()
}

pub(super) fn to_cmake(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    it.check_size(arguments[0].len() * 4)?;
    let paths = split_search_path(&arguments[0]);
    let converted: Vec<Value> =
        paths.iter().map(|path| path.derive(with_forward_slashes(it, path))).collect();
    set(it, &arguments[1], Value::list(&converted).with_shape(arguments[0].shape()))
}

/// The result is meant for a shell, so outside Windows its spaces are escaped.
pub(super) fn to_native(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    it.check_size(arguments[0].len() * 4)?;
    let convert = |path: &Value| {
        let mut native = Vec::with_capacity(path.len());
        for (at, &byte) in path.iter().enumerate() {
            match (byte, path[..at].last()) {
                (b'/', Some(b'/')) if at > 1 => {}
                (b' ', before) if !cfg!(windows) && before != Some(&b'\\') => native.extend(b"\\ "),
                _ => native.push(byte),
            }
        }
        path.derive(pure_path::to_native(&native))
    };
    let converted: Vec<Value> = split_search_path(&arguments[0]).iter().map(convert).collect();
    set(it, &arguments[1], Value::list(&converted).with_shape(arguments[0].shape()))
}

pub(super) fn real(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (file, given) = (&arguments[0], options(it, &REAL, &arguments[2..], 0)?);
    let base = given
        .single("BASE_DIRECTORY")
        .map_or(it.source_dir().to_vec(), |base| it.binary_path(base));
    let expanded =
        if given.has("EXPAND_TILDE") { expand_home(it, file) } else { file.bytes().into() };
    let whole = pure_path::append(&base, &expanded);
    // Since CMP0152, `..` leads up from where a link goes and not from where it stands.
    let mut resolved = Vec::new();
    for part in whole.split_inclusive(|&byte| byte == b'/') {
        if part.trim_end_with(|it| it == '/') == b".." && it.is_new(152) {
            it.check_size(resolved.len())?;
            resolved = path::join(&it.real_path(&path::collapse(&resolved)), b"");
        }
        resolved.extend_from_slice(part);
    }
    let resolved = it.real_path(&path::collapse(&resolved));
    if it.is_new(152) && !it.exists(&resolved) {
        let problem = it.complaint(format_args!("resolves `{file}`, which does not exist"));
        it.diagnose("CMD_AUTHOR", problem.at(file.written()));
    }
    set(it, &arguments[1], file.derive(resolved).assuming(it.doubt()))
}
