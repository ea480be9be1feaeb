//! `include` and `include_guard`.

use model::{AssumptionKind, Name, Value, name};

use crate::Keywords;
use crate::commands::{find, host, project};
use crate::interpreter::{Inclusion, Interpreter, Outcome, Stop};
use crate::state::Owner;

pub(super) const INCLUDE: Keywords = Keywords {
    flags: &["OPTIONAL", "NO_POLICY_SCOPE", "NO_DIAGNOSTIC_SCOPE"],
    single: &["RESULT_VARIABLE"],
    multi: &[],
};
pub(super) const GUARD: Keywords = Keywords { flags: &["DIRECTORY", "GLOBAL"], ..Keywords::NONE };

/// Modules that a policy takes away, though their files are still there.
const RETIRED: [(&str, u16); 7] = [
    ("Documentation", 106),
    ("Dart", 145),
    ("FindDart", 145),
    ("FindCUDA", 146),
    ("FindPythonInterp", 148),
    ("FindPythonLibs", 148),
    ("FindBoost", 167),
];

pub(super) fn include(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [file, rest @ ..] = arguments else { return Err(it.bad("needs a file or a module")) };
    let options = INCLUDE.parse(rest);
    // One stray word straight after the file has always been let through.
    if let Some(stray) = options.unparsed.iter().find(|stray| !std::ptr::eq(**stray, &rest[0])) {
        return Err(it.bad_at(stray, format_args!("does not know the option `{stray}`")));
    }
    if let Some(section) = options.missing_values().next() {
        return Err(it.bad_at(section.word, "needs a variable after `RESULT_VARIABLE`"));
    }
    let mut uses = options
        .sections
        .iter()
        .enumerate()
        .filter(|(_, it)| matches!(it.keyword, "OPTIONAL" | "RESULT_VARIABLE"));
    if let Some((_, twice)) = uses
        .find(|(at, it)| options.sections[..*at].iter().any(|other| other.keyword == it.keyword))
    {
        return Err(it.bad_at(twice.word, format_args!("takes `{}` only once", twice.keyword)));
    }
    if file.is_empty() {
        return Ok(());
    }
    let inclusion = Inclusion {
        policy_scope: !options.has("NO_POLICY_SCOPE"),
        diagnostic_scope: !options.has("NO_DIAGNOSTIC_SCOPE"),
    };
    if find::is_unwinding(it) {
        return Err(
            it.bad("cannot run while a missing `UNWIND_INCLUDE` dependency ends its package")
        );
    }
    let included = run(it, file, inclusion, options.has("OPTIONAL"))?;
    if find::is_unwinding(it) {
        return it.jump(Stop::Return(Vec::new()));
    }
    if let Some(variable) = options.single("RESULT_VARIABLE") {
        it.set_computed(variable.name(), included.as_deref().unwrap_or(b"NOTFOUND"));
    }
    Ok(())
}

/// Gives the file that ran.
fn run(
    it: &mut Interpreter,
    file: &Value,
    inclusion: Inclusion,
    optional: bool,
) -> Outcome<Option<Vec<u8>>> {
    let is_bare = !text::path::is_absolute(file);
    let module = if is_bare { it.find_module(&[file.bytes(), b".cmake"].concat()) } else { None };
    let is_cmakes = |it: &Interpreter, path: &[u8]| {
        it.settings()
            .cmake
            .as_ref()
            .is_some_and(|cmake| text::path::below(&cmake.root, path).is_some())
    };
    let module = module.filter(|path| {
        !(is_cmakes(it, path)
            && RETIRED.iter().any(|(name, policy)| file.is(name) && it.is_new(*policy)))
    });
    let path = module.clone().unwrap_or_else(|| it.source_path(file));
    if it.is_new(24) && project::is_exported_file(it, &path) {
        let problem = it.complaint(format_args!(
            "cannot read `{file}`, which `export` makes only after all code has run"
        ));
        return Err(problem
            .at(file.written())
            .help("give the targets their namespace with `ALIAS` instead")
            .into());
    }
    let exists = module.is_some() || it.exists(&path);
    if is_cmakes(it, &path) || (is_bare && !exists) {
        let name = text::path::file_name(&path);
        if let Some(outcome) =
            host::native_module(it, name.strip_suffix(b".cmake").unwrap_or(name), exists)
        {
            return outcome.map(|()| Some(path));
        }
    }
    if exists && !(optional && it.is_directory(&path)) {
        let doubt = it.doubt();
        return it.under(doubt, |it| it.run_file(&path, inclusion)).map(|()| Some(path));
    }
    if it.settings().cmake.is_none() && is_bare && !file.contains(&b'/') && !file.contains(&b'.') {
        let mark = it.assume(
            AssumptionKind::Unsupported,
            format!("the module {file} was not run, since no CMake is installed"),
        );
        it.may_have_commands(mark);
        return Ok(None);
    }
    if optional {
        let doubt = it.doubt();
        it.may_have_commands(doubt);
        return Ok(None);
    }
    let what = if is_bare { "a module or file" } else { "the file" };
    let problem = it.complaint(format_args!("cannot find {what} `{file}`")).at(file.written());
    Err(problem.help("check the path, and for a module `CMAKE_MODULE_PATH`").into())
}

pub(super) fn include_guard(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let file = it.peek(name!("CMAKE_CURRENT_LIST_FILE")).unwrap_or_default();
    let guard = Name::of(&[b"#guard ", &file]);
    let seen = match arguments {
        [] => {
            let seen = it.normal_variable(guard).is_some();
            it.set_builtin(guard, "1");
            seen
        }
        [scope] if scope.is("GLOBAL") || scope.is("DIRECTORY") => {
            let innermost = if scope.is("GLOBAL") { it.top_directory() } else { it.directory() };
            let owner = |directory: model::DirectoryId| Owner::Private(scope.name(), directory.0);
            let mut directory = Some(innermost);
            while let Some(id) = directory.filter(|id| it.property(owner(*id), guard).is_none()) {
                directory = it.directory_facts(id).and_then(|facts| facts.parent);
            }
            if directory.is_none() {
                it.set_property(owner(innermost), guard, Some(model::Property::default()));
            }
            directory.is_some()
        }
        [.., last] => return Err(it.bad_at(last, "takes `DIRECTORY`, `GLOBAL` or nothing")),
    };
    if seen { it.jump(Stop::Return(Vec::new())) } else { Ok(()) }
}
