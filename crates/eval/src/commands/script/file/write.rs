//! The subcommands of `file` that change files. Permissions are checked, but not kept.

use model::{Code, GeneratedFile, Name, Problem, Rule, Value, name};
use text::path;

use super::conclude;
use super::operations::{self, quietly};
use crate::Keywords;
use crate::commands::script::configure::newline_style;
use crate::commands::script::subcommand::{
    ANY, choice, join, options, required, set_computed, unexpected,
};
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;
use crate::state::Owner;

pub(super) const GENERATE: Keywords = Keywords {
    flags: &["NO_SOURCE_PERMISSIONS", "USE_SOURCE_PERMISSIONS"],
    single: &["OUTPUT", "INPUT", "CONTENT", "CONDITION", "TARGET", "NEWLINE_STYLE"],
    multi: &["FILE_PERMISSIONS"],
};
const RESULT: Keywords = Keywords { single: &["RESULT"], ..Keywords::NONE };
pub(super) const RENAME: Keywords = Keywords { flags: &["NO_REPLACE"], ..RESULT };
pub(super) const COPY_FILE: Keywords =
    Keywords { flags: &["ONLY_IF_DIFFERENT", "INPUT_MAY_BE_RECENT"], ..RESULT };
pub(super) const LINK: Keywords = Keywords { flags: &["COPY_ON_ERROR", "SYMBOLIC"], ..RESULT };
pub(super) const LOCK: Keywords = Keywords {
    flags: &["DIRECTORY", "RELEASE"],
    single: &["GUARD", "RESULT_VARIABLE", "TIMEOUT"],
    multi: &[],
};
const MODE: Keywords = Keywords {
    multi: &["PERMISSIONS", "FILE_PERMISSIONS", "DIRECTORY_PERMISSIONS"],
    ..Keywords::NONE
};
const PERMISSIONS: Keywords = Keywords {
    flags: &[
        "OWNER_READ",
        "OWNER_WRITE",
        "OWNER_EXECUTE",
        "GROUP_READ",
        "GROUP_WRITE",
        "GROUP_EXECUTE",
        "WORLD_READ",
        "WORLD_WRITE",
        "WORLD_EXECUTE",
        "SETUID",
        "SETGID",
    ],
    ..Keywords::NONE
};

pub(super) fn check_permission(it: &Interpreter, permission: &Value) -> Outcome {
    PERMISSIONS
        .classify(permission)
        .map(drop)
        .ok_or_else(|| unexpected(it, permission, &PERMISSIONS))
}

/// The three ways to give a written file its permissions exclude each other.
pub(crate) fn check_source_permissions(it: &Interpreter, given: &Parsed) -> Outcome {
    let ways = ["NO_SOURCE_PERMISSIONS", "USE_SOURCE_PERMISSIONS", "FILE_PERMISSIONS"];
    if let [first, second, ..] =
        ways.into_iter().filter(|way| given.has(way)).collect::<Vec<_>>()[..]
    {
        return Err(it.bad(format_args!("takes `{first}` or `{second}`, but not both")));
    }
    if given.has("FILE_PERMISSIONS") {
        required(it, given, "FILE_PERMISSIONS")?;
    }
    given.multi("FILE_PERMISSIONS").try_for_each(|permission| check_permission(it, permission))
}

/// The path that an argument names, if the project lets itself write there.
fn destination(it: &mut Interpreter, file: &Value) -> Outcome<Vec<u8>> {
    let path = it.source_path(file);
    let is_source = path::below(it.top_source_dir(), &path).is_some()
        && path::below(&it.settings().build_dir, &path).is_none();
    if is_source && it.is_on(name!("CMAKE_DISABLE_SOURCE_CHANGES")) {
        return Err(it.bad_at(
            file,
            format_args!("cannot write `{file}`, since `CMAKE_DISABLE_SOURCE_CHANGES` is on"),
        ));
    }
    Ok(path)
}

pub(super) fn write(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (path, text) = (destination(it, &arguments[0])?, join(it, &arguments[1..], b"")?);
    operations::write(it, &path, text).map_err(|fault| it.bad_at(&arguments[0], fault))
}

pub(super) fn append(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (path, text) = (destination(it, &arguments[0])?, join(it, &arguments[1..], b"")?);
    operations::append(it, &path, text).map_err(|fault| it.bad_at(&arguments[0], fault))
}

pub(super) fn touch(it: &mut Interpreter, files: &[Value]) -> Outcome {
    files.iter().try_for_each(|file| {
        let path = destination(it, file)?;
        operations::touch(it, &path).map_err(|fault| it.bad_at(file, fault))
    })
}

pub(super) fn make_directories(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let count = arguments.iter().take_while(|word| !word.is("RESULT")).count();
    let result = options(it, &RESULT, &arguments[count..], 0)?.single("RESULT");
    for directory in &arguments[..count] {
        let path = destination(it, directory)?;
        if let Err(fault) = operations::make_directory(it, &path) {
            return conclude(it, result, directory, Err(fault));
        }
    }
    conclude(it, result, &Value::EMPTY, Ok(()))
}

pub(super) fn remove(it: &mut Interpreter, files: &[Value], is_recursive: bool) -> Outcome {
    for file in files {
        if file.is_empty() {
            it.diagnose(
                "CMD_AUTHOR",
                Problem::warning(
                    Code::BadArguments,
                    "`file` ignores an empty name among those to remove",
                ),
            );
            continue;
        }
        let path = it.source_path(file);
        let found = quietly(it, |it| it.metadata(&path));
        if found.is_some_and(|it| is_recursive || it.symlink || it.kind != db::FileKind::Directory)
        {
            it.remove_path(&path);
        }
    }
    Ok(())
}

pub(super) fn rename(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = options(it, &RENAME, &arguments[2..], 0)?;
    let (from, to, result) =
        (it.source_path(&arguments[0]), it.source_path(&arguments[1]), given.single("RESULT"));
    let done = match given.has("NO_REPLACE") && it.exists(&to) {
        true if let Some(variable) = result => return set_computed(it, variable, "NO_REPLACE"),
        true => Err(format!("does not replace `{}`, as `NO_REPLACE` asks", arguments[1])),
        false => operations::rename(it, &from, &to)?,
    };
    conclude(it, result, &arguments[0], done)
}

pub(super) fn copy_file(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = options(it, &COPY_FILE, &arguments[2..], 0)?;
    let (from, to) = (it.source_path(&arguments[0]), it.source_path(&arguments[1]));
    let done =
        operations::require_parent(it, &to).and_then(|()| operations::copy_file(it, &from, &to));
    conclude(it, given.single("RESULT"), &arguments[0], done)
}

pub(super) fn create_link(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (original, given) = (&arguments[0], options(it, &LINK, &arguments[2..], 0)?);
    let (from, to) = (it.binary_path(original), it.binary_path(&arguments[1]));
    let obstacle = quietly(it, |it| it.metadata(&to))
        .is_some_and(|it| it.kind == db::FileKind::Directory && !it.symlink);
    let done = if original.is(&arguments[1]) {
        Err(format!("cannot link `{original}` to itself"))
    } else if obstacle && !given.has("COPY_ON_ERROR") {
        Err(format!("cannot replace the directory `{}` with a link", arguments[1]))
    } else if given.has("SYMBOLIC") && !obstacle && it.is_directory(path::parent(&to)) {
        it.make_link(&to, original);
        Ok(())
    } else if !given.has("COPY_ON_ERROR") {
        operations::require_parent(it, &to).and_then(|()| operations::copy_file(it, &from, &to))
    } else if it.is_directory(&from) && !it.is_new(205) {
        operations::make_directory(it, &to)
    } else {
        let from = it.real_path(&from);
        operations::copy_tree(it, &from, &to, &|_, _| true)?
    };
    conclude(it, given.single("RESULT"), original, done)
}

pub(super) fn change_mode(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = options(it, &MODE, arguments, ANY)?;
    match MODE.multi.iter().filter(|keyword| given.has(keyword)).count() {
        0 => return Err(it.bad("needs `PERMISSIONS`")),
        3 => {
            return Err(it.bad(
                "has no use for `PERMISSIONS` where files and directories both have their own",
            ));
        }
        _ => given
            .sections
            .iter()
            .flat_map(|it| it.values)
            .try_for_each(|word| check_permission(it, word))?,
    }
    match given.unparsed.iter().find(|file| !it.exists(&it.source_path(file))) {
        Some(file) => {
            Err(it.bad_at(file, format_args!("cannot change `{file}`: it does not exist")))
        }
        None => Ok(()),
    }
}

/// No other process is looked for. Only a lock that lasts to the end is remembered.
pub(super) fn lock(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (file, given) = (&arguments[0], options(it, &LOCK, &arguments[1..], 0)?);
    let guard = choice(it, &given, "GUARD", &["FUNCTION", "FILE", "PROCESS"])?;
    if let Some(timeout) =
        given.single("TIMEOUT").filter(|it| text::number::parse(it).is_none_or(i64::is_negative))
    {
        return Err(it.bad_at(
            timeout,
            format_args!("needs a number of seconds for `TIMEOUT`, not `{timeout}`"),
        ));
    }
    let mut path = it.source_path(file);
    if given.has("DIRECTORY") {
        path = path::join(&path, b"cmake.lock");
    }
    if !quietly(it, |it| it.is_file(&path)) {
        operations::write(it, &path, Value::EMPTY).map_err(|fault| it.bad_at(file, fault))?;
    }
    let (owner, name) = (Owner::Private(name!("locks"), Name::EMPTY), Name::new(&path));
    let done = if given.has("RELEASE") {
        it.set_property(owner, name, None);
        Ok(())
    } else if it.property(owner, name).is_some() {
        Err(format!("cannot lock `{file}`, which is locked already"))
    } else if guard.is_some_and(|guard| guard.is("FUNCTION")) && it.parameter_count().is_none() {
        Err("takes `GUARD FUNCTION` only in a function".into())
    } else {
        if guard.is_none_or(|guard| guard.is("PROCESS")) {
            it.set_property_value(owner, name, file.clone());
        }
        Ok(())
    };
    conclude(it, given.single("RESULT_VARIABLE"), file, done)
}

pub(super) fn generate(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = options(it, &GENERATE, arguments, 0)?;
    let output = required(it, &given, "OUTPUT")?;
    let order: Vec<_> = given.sections.iter().map(|section| section.keyword).take(2).collect();
    if !matches!(order[..], ["OUTPUT", "INPUT" | "CONTENT"]) {
        return Err(it.bad("needs `OUTPUT` first, and then `INPUT` or `CONTENT`"));
    }
    if let Some(keyword) = ["CONDITION", "TARGET"]
        .into_iter()
        .find(|it| given.single(it).is_some_and(|it| it.is_empty()))
    {
        return Err(it.bad(format_args!("gets an empty `{keyword}`")));
    }
    newline_style(it, &given)?;
    check_source_permissions(it, &given)?;
    let mut unread = None;
    let content = if order[1] == "INPUT" {
        // CMake reads it only when it generates, so it may still be made.
        let input = required(it, &given, "INPUT")?;
        let file = it.source_path(input);
        let text = quietly(it, |it| it.read_file(&file));
        // Before CMP0070 a relative path starts wherever CMake was started.
        if text.is_err() && (it.is_new(70) || path::is_absolute(input)) {
            unread = Some(input.derive(file));
        }
        text.unwrap_or_default()
    } else if given.has("USE_SOURCE_PERMISSIONS") {
        return Err(it.bad("takes `USE_SOURCE_PERMISSIONS` only with an `INPUT`"));
    } else {
        required(it, &given, "CONTENT")?.clone()
    };
    let [condition, target] = ["CONDITION", "TARGET"].map(|keyword| given.single(keyword).cloned());
    it.record(Rule::Generate(GeneratedFile {
        output: output.clone(),
        content,
        unread,
        condition,
        target,
    }));
    Ok(())
}
