//! `enable_language`, and the set-up that `project` shares with it.
//!
//! What CMake finds out by running programs is native. The rest is in its modules, which run here
//! in CMake's order.

use model::{Assumed, Language, Value, name};

use super::languages::{KnownLanguage, key};
use super::{compiler, modules, project, run_own_module, system};
use crate::Keywords;
use crate::interpreter::{Inclusion, Interpreter, Outcome};
use crate::state::Owner;

pub(super) const KEYWORDS: Keywords = Keywords { flags: &["OPTIONAL"], ..Keywords::NONE };

pub(super) fn enable_language(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if arguments.is_empty() {
        return Err(it.bad("needs a language"));
    }
    let languages: Vec<Value> = KEYWORDS.parse(arguments).unparsed.into_iter().cloned().collect();
    if it.is_new(165) && it.normal_variable(name!("PROJECT_NAME")).is_none() {
        let problem = it.complaint("comes before `project`").help("move it after that command");
        it.report(problem);
    }
    it.replace_doubt(Assumed::NONE);
    enable(it, &languages)
}

pub(super) fn is_known(language: &[u8]) -> bool {
    language == b"NONE" || KnownLanguage::named(language).is_some()
}

pub(super) fn enable(it: &mut Interpreter, languages: &[Value]) -> Outcome {
    it.refuse_if_deferred()?;
    if it.peek(name!("CMAKE_SYSTEM_LOADED")).is_none() {
        system::determine(it)?;
    }
    if it.peek(name!("CMAKE_SYSTEM_SPECIFIC_INITIALIZE_LOADED")).is_none() {
        it.setting_up(|it| run_step(it, "CMakeSystemSpecificInitialize"))?;
        it.setting_up(|it| project::include_listed(it, b"CMAKE_PROJECT_TOP_LEVEL_INCLUDES"))?;
    }
    it.setting_up(|it| {
        // The resource compiler depends on the others, so it comes last.
        let (last, first): (Vec<_>, Vec<_>) = languages.iter().partition(|it| it.is("RC"));
        let mut loaded = Vec::new();
        for language in first.into_iter().chain(last).filter(|it| !it.is("NONE")) {
            if it.peek(key(language, "COMPILER_LOADED")).is_none() {
                loaded.extend(load_compiler(it, language)?.map(|how| (language, how)));
            }
        }
        if it.peek(name!("CMAKE_SYSTEM_SPECIFIC_INFORMATION_LOADED")).is_none() {
            run_step(it, "CMakeSystemSpecificInformation")?;
        }
        loaded.iter().try_for_each(|&(language, how)| load_information(it, language, how))?;
        for (language, how) in loaded {
            if let Source::Detected(doubt) = how {
                compiler::mark(it, language, doubt);
            }
        }
        Ok(())
    })
}

/// Where the facts about a compiler came from.
#[derive(Clone, Copy)]
enum Source {
    Files,
    Detected(compiler::Doubt),
}

/// Runs a module of the set-up, which a project may replace with one of its own.
fn run_step(it: &mut Interpreter, module: &str) -> Outcome<bool> {
    match it.find_module(format!("{module}.cmake").as_bytes()) {
        Some(file) => it.run_file(&file, Inclusion::UNSCOPED).map(|()| true),
        None => {
            modules::native_module(it, module.as_bytes(), false).transpose().map(|it| it.is_some())
        }
    }
}

/// `None` for a language that does not exist, which is reported.
fn load_compiler(it: &mut Interpreter, language: &Value) -> Outcome<Option<Source>> {
    let description = format!("CMake{language}Compiler.cmake");
    let source = if system::run_description(it, &description)? {
        Source::Files
    } else if let Some(known) = KnownLanguage::named(language) {
        Source::Detected(compiler::detect(it, known))
    } else if run_step(it, &format!("CMakeDetermine{language}Compiler"))? {
        super::run_if_present(
            it,
            &text::path::join(&system::platform_dir(it), description.as_bytes()),
        )?;
        Source::Files
    } else {
        let problem =
            it.complaint(format_args!("knows no language `{language}`")).at(language.written());
        let meant = language.text().replace("++", "XX");
        let problem = problem.suggest(&meant, KnownLanguage::all().map(|known| known.name));
        let respelling = problem.respelling.clone().map(|(_, meant)| (language.to_string(), meant));
        it.report(model::Problem { respelling, ..problem });
        return Ok(None);
    };
    it.note_language(Language(language.name()));
    it.append_value(Owner::Global, name!("ENABLED_LANGUAGES"), language.clone());
    Ok(Some(source))
}

fn load_information(it: &mut Interpreter, language: &Value, source: Source) -> Outcome {
    if it.peek(key(language, "INFORMATION_LOADED")).is_none()
        && !run_step(it, &format!("CMake{language}Information"))?
    {
        modules::describe_language(it, language)?;
    }
    if matches!(source, Source::Detected(_)) {
        find_features(it, language)?;
    }
    if it.is_on(key(language, "USE_LINKER_INFORMATION")) {
        run_own_module(it, &format!("Internal/CMake{language}LinkerInformation"))?;
    }
    Ok(())
}

/// CMake's own tables tell the features of a compiler from its version.
fn find_features(it: &mut Interpreter, language: &Value) -> Outcome {
    /// The module and its function, which CMake 3.30 renamed.
    const WAYS: [(&str, &[u8]); 2] = [
        ("CMakeDetermineCompilerSupport", b"cmake_determine_compiler_support"),
        ("CMakeDetermineCompileFeatures", b"cmake_determine_compile_features"),
    ];
    if !matches!(language.bytes(), b"C" | b"CXX" | b"CUDA" | b"HIP") {
        return Ok(());
    }
    for (module, function) in WAYS {
        if run_own_module(it, module)? {
            return it.call(function, &[Value::plain(language)]);
        }
    }
    Ok(())
}
