//! Stand-ins for CMake's modules: for the steps that would run programs, and for whole modules
//! where no CMake is installed.

use model::{AssumptionKind, CacheType, Value, name};
use text::path;

use super::languages::{KnownLanguage, key};
use super::{compiler, fetch, probe};
use crate::Builtin;
use crate::interpreter::{Inclusion, Interpreter, Outcome};

/// The modules that each file of our own stands in for. A `*` matches any text.
const OWN: &[(&[&str], &str)] = &[
    (&["CMakeSystemSpecificInitialize"], include_str!("modules/system.cmake")),
    (&["CMakeSystemSpecificInformation"], include_str!("modules/platform.cmake")),
    (
        &[
            "CheckInclude*",
            "Check*SymbolExists",
            "CheckFunctionExists",
            "CheckLibraryExists",
            "Check*SourceCompiles",
            "Check*SourceRuns",
            "Check*CompilerFlag",
            "CheckLinkerFlag",
            "CheckTypeSize",
            "CheckStructHasMember",
            "CMakePushCheckState",
            "TestBigEndian",
        ],
        include_str!("modules/checks.cmake"),
    ),
    (
        &[
            "CMakeParseArguments",
            "CMakeDependentOption",
            "CMakePackageConfigHelpers",
            "CMakeFindDependencyMacro",
            "FindPackageHandleStandardArgs",
            "GenerateExportHeader",
            "GoogleTest",
            "CPack",
        ],
        include_str!("modules/helpers.cmake"),
    ),
    (&["GNUInstallDirs"], include_str!("modules/install_dirs.cmake")),
    (
        &["CTest"],
        "option(BUILD_TESTING \"Build the tests\" ON)\nif(BUILD_TESTING)\nenable_testing()\nendif()",
    ),
    (&["FindThreads"], include_str!("modules/threads.cmake")),
    (&["FetchContent"], include_str!("modules/fetch_content.cmake")),
];

static CHECK_LANGUAGE: Builtin = Builtin::project("check_language", check_language);

/// Stands in for one of CMake's modules, by its name (`FetchContent`, `FindThreads`), where that
/// is needed. `found` tells whether the installed CMake has it. `None` runs the module's file.
pub(crate) fn native_module(it: &mut Interpreter, name: &[u8], found: bool) -> Option<Outcome> {
    if name == b"CheckLanguage" {
        it.define_native(&CHECK_LANGUAGE);
        return Some(Ok(()));
    }
    let outcome = match &it.settings().cmake {
        Some(cmake) if found && name == b"FetchContent" => {
            it.run_file(&path::join(&cmake.root, b"Modules/FetchContent.cmake"), Inclusion::SCOPED)
        }
        Some(cmake) if found && name == b"FindThreads" => {
            let file = path::join(&cmake.root, b"Modules/FindThreads.cmake");
            probe::trusting(it, |it| it.run_file(&file, Inclusion::SCOPED))
        }
        Some(_) => return None,
        None => {
            let matches = |pattern: &&str| match pattern.split_once('*') {
                Some((start, end)) => {
                    name.starts_with(start.as_bytes()) && name.ends_with(end.as_bytes())
                }
                None => pattern.as_bytes() == name,
            };
            let (_, code) = OWN.iter().find(|(names, _)| names.iter().any(matches))?;
            it.run_code(&Value::plain(code))
        }
    };
    if name == b"FetchContent" {
        fetch::STAND_INS.iter().for_each(|stand_in| it.define_native(stand_in));
    }
    Some(outcome)
}

/// Sets the flags of a language that the installed CMake, if there is one, has no module for.
pub(super) fn describe_language(it: &mut Interpreter, language: &Value) -> Outcome {
    it.restoring(&[name!("_language")], |it| {
        it.set_builtin(name!("_language"), language);
        it.run_code(&Value::plain(include_str!("modules/language.cmake")))
    })
}

/// CMake would configure a whole project to see whether a language can be enabled.
fn check_language(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [language, ..] = arguments else { return Err(it.bad("needs a language")) };
    let variable = key(language, "COMPILER");
    if it.peek(variable).is_none() {
        let found = KnownLanguage::named(language).and_then(|known| compiler::find(it, known));
        let mut value =
            Value::plain(found.as_ref().map_or(&b"NOTFOUND"[..], |command| &command[0]));
        if found.is_some() || it.settings().foreign_platform.is_some() {
            let sentence = format!("no {language} compiler was tried");
            value = value.assuming(it.assume(AssumptionKind::Toolchain, sentence));
        }
        it.set_cache(variable, value, CacheType::FilePath, Value::EMPTY);
    }
    Ok(())
}
