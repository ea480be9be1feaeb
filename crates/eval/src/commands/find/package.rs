//! `find_package`: from the call to a find module or a package's own file.

mod config;
mod description;
mod request;
mod version;

use model::{Assumed, Code, Name, Problem, Value, name};

pub(super) use self::request::PACKAGE;
use self::request::{Mode, Request};
use super::search::{environment_paths, package_roots};
use crate::commands::{host, project};
use crate::interpreter::{Inclusion, Interpreter, Outcome};
use crate::state::Owner;

/// Find modules that a policy takes away, though their files are still there.
const RETIRED: [(&str, u16); 8] = [
    ("Qt", 84),
    ("Dart", 145),
    ("CUDA", 146),
    ("PythonInterp", 148),
    ("PythonLibs", 148),
    ("Boost", 167),
    ("GCCXML", 188),
    ("CABLE", 191),
];

/// What the searches of the package that is being found have missed, for the error about it.
fn failed_searches() -> Name {
    name!("#failed searches")
}

/// The packages that a provider is working on, which it must not be asked for again.
fn with_provider() -> Name {
    name!("#with provider")
}

fn unwinding() -> (Owner, Name) {
    (Owner::Private(name!("packages"), Name::EMPTY), name!("unwinding"))
}

/// A dependency with `UNWIND_INCLUDE` is missing, so every file up to its package's ends.
pub(crate) fn is_unwinding(it: &mut Interpreter) -> bool {
    let (owner, name) = unwinding();
    it.property(owner, name).is_some()
}

pub(super) fn note_failed_search(it: &mut Interpreter, note: impl FnOnce() -> String) {
    if let Some(notes) = it.normal_variable(failed_searches()).filter(|notes| notes.len() < 1000) {
        it.set_builtin(failed_searches(), format!("{notes}{}\n", note()));
    }
}

/// Turns a fatal message into the error about a package, where one is being found and is required.
pub(crate) fn missing_package(it: &mut Interpreter, message: Problem) -> Problem {
    let Some(package) = it.normal_variable(name!("CMAKE_FIND_PACKAGE_NAME")) else {
        return message;
    };
    if !it.is_on(Name::of(&[&package, b"_FIND_REQUIRED"])) {
        return message;
    }
    let searches = it.normal_variable(failed_searches()).unwrap_or_default();
    let said = message.message.split_whitespace().collect::<Vec<_>>().join(" ");
    let problem = not_found(package.name(), true).note(format!("its module says: {said}"));
    doubt_package(it);
    searches.text().lines().fold(problem, Problem::note)
}

fn not_found(package: Name, required: bool) -> Problem {
    let problem = match required {
        true => Problem::error(
            Code::MissingPackage,
            format!("the required package `{package}` was not found"),
        ),
        false => {
            Problem::warning(Code::MissingPackage, format!("the package `{package}` was not found"))
        }
    };
    problem
        .help(format!("install it, or name its prefix in `CMAKE_PREFIX_PATH` or `{package}_ROOT`"))
}

/// What a missing package would have brought is not known, so no use of it is a further error.
fn doubt_package(it: &mut Interpreter) -> Assumed {
    let sentence = "a required package was not found";
    let is_certain = (it.control() | it.doubt()).is_none();
    let mark = if is_certain {
        it.assume(model::AssumptionKind::AfterError, sentence)
    } else {
        it.control() | it.doubt()
    };
    it.may_have_targets(Name::EMPTY, mark);
    it.may_have_commands(mark);
    mark
}

pub(super) fn find_package(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if is_unwinding(it) {
        return Err(
            it.bad("cannot run while a missing `UNWIND_INCLUDE` dependency ends its package")
        );
    }
    let options = request::parse(arguments);
    let mut request = Request::read(it, arguments, &options)?;
    let is_nested = it.normal_variable(failed_searches()).is_some();
    if options.has("UNWIND_INCLUDE") && !is_nested {
        return Err(it.bad("takes `UNWIND_INCLUDE` only while another package is being found"));
    }
    if it.is_on(Name::of(&[b"CMAKE_DISABLE_FIND_PACKAGE_", request.name.bytes()])) {
        let complaint = format_args!(
            "cannot have `{}` both required and disabled by `CMAKE_DISABLE_FIND_PACKAGE_{0}`",
            request.name
        );
        return if request.required { Err(it.bad(complaint)) } else { Ok(()) };
    }
    if ask_provider(it, &request, arguments)? {
        return Ok(());
    }
    let lower = request.name.bytes().to_ascii_lowercase();
    let overridden = Name::of(&[b"_FetchContent_", &lower, b"_override_find_package"]);
    if it.property_value(Owner::Global, overridden).is_some_and(|value| value.is_on()) {
        it.call(b"FetchContent_MakeAvailable", &arguments[..1])?;
    }
    let doubt = it.replace_doubt(Assumed::NONE);
    let mut saved = vec![
        package_roots(),
        failed_searches(),
        name!("CMAKE_FIND_PACKAGE_NAME"),
        name!("CMAKE_FIND_REQUIRED"),
        project::imports_are_global(),
    ];
    let settings = request.variables();
    saved.extend(settings.iter().map(|(name, _)| *name));
    it.under(doubt, |it| {
        it.restoring(&saved, |it| {
            push_roots(it, request.name);
            it.set_builtin(failed_searches(), "");
            // The package's own searches are optional again, even where the cache asks otherwise.
            if it.is_on(name!("CMAKE_FIND_REQUIRED")) {
                it.set_builtin(name!("CMAKE_FIND_REQUIRED"), "");
            }
            it.set_builtin(name!("CMAKE_FIND_PACKAGE_NAME"), request.name);
            if options.has("GLOBAL") || it.is_on(name!("CMAKE_FIND_PACKAGE_TARGETS_GLOBAL")) {
                it.set_builtin(project::imports_are_global(), "1");
            }
            settings.iter().for_each(|(name, value)| it.set_builtin(*name, value));
            search(it, &mut request)
        })
    })?;
    let found = is_found(it, request.name);
    note_result(it, &request, found, is_nested);
    if !found && options.has("UNWIND_INCLUDE") {
        let (owner, name) = unwinding();
        it.set_property_value(owner, name, Value::plain(request.name));
    }
    Ok(())
}

fn is_found(it: &mut Interpreter, package: Name) -> bool {
    let variable = [package.bytes(), b"_FOUND"].concat();
    it.is_on(Name::new(&variable)) || it.is_on(Name::new(variable.to_ascii_uppercase()))
}

/// Whether the dependency provider supplied the package.
fn ask_provider(it: &mut Interpreter, request: &Request, arguments: &[Value]) -> Outcome<bool> {
    let Some(provider) = it.property_value(Owner::Global, name!("#FIND_PACKAGE_PROVIDER")) else {
        return Ok(false);
    };
    let busy = it.normal_variable(with_provider()).unwrap_or_default();
    if request.options.has("BYPASS_PROVIDER")
        || busy.elements().any(|package| package.is(request.name))
    {
        return Ok(false);
    }
    let call: Vec<Value> =
        [Value::plain("FIND_PACKAGE")].into_iter().chain(arguments.iter().cloned()).collect();
    it.restoring(&[with_provider()], |it| {
        it.set_builtin(with_provider(), format!("{busy};{}", request.name));
        it.call(&provider, &call)
    })?;
    Ok(it.is_on(request.variable("_FOUND")))
}

fn push_roots(it: &mut Interpreter, package: Name) {
    let own = [package.bytes(), b"_ROOT"].concat();
    let upper = own.to_ascii_uppercase();
    let spellings = [(&own, it.is_new(74)), (&upper, it.is_new(144) && upper != own)];
    let spellings = spellings.iter().filter(|(_, is_used)| *is_used).map(|(spelling, _)| *spelling);
    let mut roots: Vec<Value> =
        spellings.clone().filter_map(|spelling| it.peek(Name::new(spelling))).collect();
    roots.extend(spellings.flat_map(|spelling| environment_paths(it, spelling)));
    roots.extend(it.normal_variable(package_roots()));
    it.set_builtin(package_roots(), Value::list(&roots));
}

fn search(it: &mut Interpreter, request: &mut Request) -> Outcome {
    if let Some(redirected) = config::redirection(it, request) {
        return config::load(it, request, Some(redirected));
    }
    let prefers_config =
        request.mode == Mode::Either && it.is_on(name!("CMAKE_FIND_PACKAGE_PREFER_CONFIG"));
    let mut searched = None;
    if prefers_config {
        let outcome = config::search(it, request)?;
        if outcome.is_found() {
            return config::load(it, request, Some(outcome));
        }
        searched = Some(outcome);
    }
    if request.mode != Mode::Config && run_module(it, request)? {
        return Ok(());
    }
    if request.mode == Mode::Module {
        let note = format!(
            "there is no Find{}.cmake in `CMAKE_MODULE_PATH` or among CMake's modules",
            request.name
        );
        report_missing(it, request, vec![note], Assumed::NONE);
        return Ok(());
    }
    config::load(it, request, searched)
}

/// Whether there is a find module.
fn run_module(it: &mut Interpreter, request: &Request) -> Outcome<bool> {
    let module = [b"Find", request.name.bytes()].concat();
    let file = it.find_module(&[&module[..], b".cmake"].concat());
    let is_cmakes = file.as_ref().is_none_or(|file| {
        it.settings()
            .cmake
            .as_ref()
            .is_some_and(|cmake| text::path::below(&cmake.root, file).is_some())
    });
    if is_cmakes
        && RETIRED
            .iter()
            .any(|(name, policy)| request.name.bytes() == name.as_bytes() && it.is_new(*policy))
    {
        return Ok(false);
    }
    let marker = request.variable("_FIND_MODULE");
    it.restoring(&[marker], |it| {
        it.set_builtin(marker, "1");
        let native =
            if is_cmakes { host::native_module(it, &module, file.is_some()) } else { None };
        match (native, file) {
            (Some(outcome), _) => outcome.map(|()| true),
            (None, Some(file)) => run_package_file(it, request, &file).map(|()| true),
            (None, None) => Ok(false),
        }
    })
}

fn run_package_file(it: &mut Interpreter, request: &Request, file: &[u8]) -> Outcome {
    let scoped = !request.options.has("NO_POLICY_SCOPE");
    it.run_file(file, Inclusion { policy_scope: scoped, diagnostic_scope: true })?;
    let (owner, name) = unwinding();
    if let Some(dependency) = it.property_value(owner, name) {
        it.set_property(owner, name, None);
        it.set_computed(request.variable("_FOUND"), "FALSE");
        it.set_computed(
            request.variable("_NOT_FOUND_MESSAGE"),
            format!("it needs `{dependency}`, which was not found"),
        );
    }
    Ok(())
}

/// With no CMake installed, a module of its own might have found the package and set its variables.
fn doubt_absent_module(it: &mut Interpreter, request: &Request) -> Assumed {
    if it.settings().cmake.is_some() || request.mode == Mode::Config {
        return Assumed::NONE;
    }
    let sentence = format!("no module looked for {}, since no CMake is installed", request.name);
    let mark = it.assume(model::AssumptionKind::Unsupported, sentence);
    let results =
        ["FOUND", "VERSION", "EXECUTABLE", "INCLUDE_DIR", "INCLUDE_DIRS", "LIBRARY", "LIBRARIES"];
    for prefix in [request.name.bytes().to_vec(), request.name.bytes().to_ascii_uppercase()] {
        for result in results.map(|suffix| Name::of(&[&prefix, b"_", suffix.as_bytes()])) {
            match it.normal_variable(result) {
                Some(value) => it.set(result, value.assuming(mark)),
                None if it.cache_entry(result).is_none() => it.unset_assuming(result, mark),
                None => {}
            }
        }
    }
    mark
}

fn report_missing(it: &mut Interpreter, request: &Request, notes: Vec<String>, assumed: Assumed) {
    let assumed = assumed | doubt_absent_module(it, request);
    if request.required || !(request.quiet || request.options.has("OPTIONAL")) {
        let problem =
            notes.into_iter().fold(not_found(request.name, request.required), Problem::note);
        it.report(problem.at(request.written).assuming(assumed));
    }
    if request.required {
        it.add_doubt(assumed);
        let mark = doubt_package(it);
        it.set(request.variable("_FOUND"), it.computed("0").assuming(mark));
    } else {
        it.may_have_targets(request.name, assumed);
    }
}

/// Keeps the global properties that `FeatureSummary` reads.
fn note_result(it: &mut Interpreter, request: &Request, found: bool, is_nested: bool) {
    let property = |suffix: &[u8]| Name::of(&[b"_CMAKE_", request.name.bytes(), suffix]);
    let flag = |on: bool| Value::plain(if on { "TRUE" } else { "FALSE" });
    for (list, belongs) in [(name!("PACKAGES_FOUND"), found), (name!("PACKAGES_NOT_FOUND"), !found)]
    {
        let listed = Owner::Private(list, Name::EMPTY);
        match (it.property(listed, request.name).is_some(), belongs) {
            (false, true) => {
                it.set_property(listed, request.name, Some(model::Property::default()));
                it.append_value(Owner::Global, list, Value::plain(request.name));
            }
            (true, false) => {
                it.set_property(listed, request.name, None);
                let all = it.property_value(Owner::Global, list).unwrap_or_default();
                let others: Vec<Value> =
                    all.elements().filter(|package| !package.is(request.name)).collect();
                it.set_property_value(Owner::Global, list, Value::list(&others));
            }
            _ => {}
        }
    }
    it.set_property_value(Owner::Global, property(b"_QUIET"), flag(request.quiet));
    it.set_property_value(
        Owner::Global,
        property(b"_REQUIRED_VERSION"),
        Value::plain(request.wanted.requirement()),
    );
    if !is_nested || it.property(Owner::Global, property(b"_TRANSITIVE_DEPENDENCY")).is_none() {
        it.set_property_value(Owner::Global, property(b"_TRANSITIVE_DEPENDENCY"), flag(is_nested));
    }
    if request.required {
        it.set_property_value(Owner::Global, property(b"_TYPE"), Value::plain("REQUIRED"));
    }
}
