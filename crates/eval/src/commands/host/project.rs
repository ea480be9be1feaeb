//! `project`.

use model::{Assumed, CacheType, Code, Name, Problem, Site, Stack, Value, name};

use super::{language, setting};
use crate::Keywords;
use crate::interpreter::{Inclusion, Interpreter, Outcome, Stop};
use crate::keywords::Parsed;
use crate::lower::Program;

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &[],
    single: &["VERSION", "COMPAT_VERSION", "SPDX_LICENSE", "DESCRIPTION", "HOMEPAGE_URL"],
    multi: &["LANGUAGES"],
};
const VERSION_PARTS: [&str; 4] =
    ["VERSION_MAJOR", "VERSION_MINOR", "VERSION_PATCH", "VERSION_TWEAK"];

/// Runs before the top `CMakeLists.txt`, which gets a `project()` of CMake's own if it has none.
pub(crate) fn before_top_file(it: &mut Interpreter, program: &Program) {
    if program.commands.iter().any(|command| command.name == name!("project")) {
        return;
    }
    if let Err(Stop::Failed(problem)) = project(it, &[Value::plain("Project")]) {
        let top = model::FileId::new(&it.source_path(b"CMakeLists.txt"));
        it.report(problem.from(Stack::EMPTY.push(Site { file: top, command: 0 })));
    }
}

pub(super) fn project(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [name, rest @ ..] = arguments else { return Err(it.bad("needs a name")) };
    let parsed = KEYWORDS.parse(rest);
    // A fault in the details must not cost the project its languages.
    let well_formed = check(it, &parsed).map_err(|problem| it.report(*problem)).is_ok();
    // Nothing else depends on a version that rests on a guess.
    it.replace_doubt(Assumed::NONE);
    include_listed(it, b"CMAKE_PROJECT_INCLUDE_BEFORE")?;
    include_listed(it, &[b"CMAKE_PROJECT_", name.bytes(), b"_INCLUDE_BEFORE"].concat())?;
    set_directories(it, name);
    set_details(it, name, &parsed);

    let mut languages: Vec<Value> = parsed.multi("LANGUAGES").cloned().collect();
    let stray = parsed.unparsed.iter().filter(|it| well_formed || language::is_known(it));
    languages.extend(stray.copied().cloned());
    if languages.is_empty() && !parsed.has("LANGUAGES") {
        languages = vec![Value::plain("C"), Value::plain("CXX")];
    }
    language::enable(it, &languages)?;
    include_listed(it, b"CMAKE_PROJECT_INCLUDE")?;
    include_listed(it, &[b"CMAKE_PROJECT_", name.bytes(), b"_INCLUDE"].concat())
}

fn check(it: &mut Interpreter, parsed: &Parsed) -> Result<(), Box<Problem>> {
    for section in parsed.missing_values().filter(|section| section.keyword != "LANGUAGES") {
        let message = format!("`project` gets no value after `{}`", section.keyword);
        it.report(Problem::warning(Code::BadArguments, message).at(section.word.written()));
    }
    let fault =
        |at: &Value, complaint: String| Err(it.complaint(complaint).at(at.written()).into());
    for (index, section) in parsed.sections.iter().enumerate() {
        if parsed.sections[..index].iter().any(|earlier| earlier.keyword == section.keyword) {
            return fault(section.word, format!("takes `{}` only once", section.keyword));
        }
    }
    if let Some(stray) = parsed.unparsed.first()
        && !parsed.sections.is_empty()
        && !parsed.has("LANGUAGES")
    {
        return fault(
            stray,
            format!("needs `LANGUAGES` before `{stray}`, since it has other keywords"),
        );
    }
    let versions = ["VERSION", "COMPAT_VERSION"].map(|keyword| parsed.single(keyword));
    if let Some(wrong) = versions.into_iter().flatten().find(|version| !is_version(version)) {
        return fault(wrong, format!("needs a version of one to four numbers, not `{wrong}`"));
    }
    match versions {
        [None, Some(oldest)] => {
            fault(oldest, "needs a `VERSION` to go with `COMPAT_VERSION`".into())
        }
        [Some(version), Some(oldest)] if text::version::compare(oldest, version).is_gt() => fault(
            oldest,
            format!("cannot be compatible with {oldest}, which is later than {version}"),
        ),
        _ => Ok(()),
    }
}

fn is_version(text: &[u8]) -> bool {
    let parts = || text.split(|&byte| byte == b'.');
    let is_number = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
    text.is_empty() || (parts().count() <= 4 && parts().all(is_number))
}

/// Runs each file or module that `variable` lists.
pub(super) fn include_listed(it: &mut Interpreter, variable: &[u8]) -> Outcome {
    for listed in setting(it, variable).elements() {
        let is_module = !text::path::is_absolute(&listed) && !listed.ends_with(b".cmake");
        let module = is_module.then(|| it.find_module(&[listed.bytes(), b".cmake"].concat()));
        let file = module.flatten().unwrap_or_else(|| it.source_path(&listed));
        match it.run_file(&file, Inclusion::SCOPED) {
            Err(Stop::Failed(problem)) => {
                it.report(problem.note(format!("`{}` names it", Name::new(variable))))
            }
            outcome => outcome?,
        }
    }
    Ok(())
}

fn set_directories(it: &mut Interpreter, name: &Value) {
    let top_level = if it.directory() == it.top_directory() { "ON" } else { "OFF" };
    let facts = [
        ("_SOURCE_DIR", it.source_dir()),
        ("_BINARY_DIR", it.binary_dir()),
        ("_IS_TOP_LEVEL", top_level.as_bytes()),
    ];
    for (suffix, text) in facts {
        let (own, value) = (Name::of(&[name, suffix.as_bytes()]), Value::plain(text));
        it.set_cache(own, value.clone(), CacheType::Static, Value::EMPTY);
        // Before CMP0180 the normal variable is set only where one would hide the cache entry.
        if it.is_new(180) || it.normal_variable(own).is_some() {
            it.set(own, value.clone());
        }
        it.set(Name::of(&[b"PROJECT", suffix.as_bytes()]), value);
    }
    it.set(name!("PROJECT_NAME"), name.clone());
    set_for_whole_build(it, "NAME", name);
}

/// Each call in the top directory replaces these, and a later one only fills a gap.
fn set_for_whole_build(it: &mut Interpreter, detail: &str, value: &Value) {
    let name = Name::of(&[b"CMAKE_PROJECT_", detail.as_bytes()]);
    if it.directory() == it.top_directory() || it.peek(name).is_none() {
        it.unset(name);
        it.set_cache(name, value.clone(), CacheType::Static, Value::EMPTY);
    }
}

fn set_details(it: &mut Interpreter, name: &Value, parsed: &Parsed) {
    let own = |detail: &str| {
        [b"PROJECT", name.bytes()].map(|it| Name::of(&[it, b"_", detail.as_bytes()]))
    };
    let set = |it: &mut Interpreter, detail: &str, value: Value| {
        set_for_whole_build(it, detail, &value);
        own(detail).into_iter().for_each(|variable| it.set(variable, value.clone()));
    };
    for detail in &KEYWORDS.single[1..] {
        set(it, detail, parsed.single(detail).cloned().unwrap_or_default());
    }
    let Some(version) = parsed.single("VERSION") else {
        // What an enclosing project left is emptied, and what is not set stays so.
        for detail in ["VERSION"].iter().chain(&VERSION_PARTS) {
            let whole_build = (it.directory() == it.top_directory())
                .then(|| Name::of(&[b"CMAKE_PROJECT_", detail.as_bytes()]));
            for variable in own(detail).into_iter().chain(whole_build) {
                if it.is_new(48) && it.peek(variable).is_some_and(|value| !value.is_empty()) {
                    it.set(variable, Value::EMPTY);
                }
            }
        }
        return;
    };
    let mut parts: Vec<&[u8]> = version.split(|&byte| byte == b'.').collect();
    // Before CMP0096 each part is read as a number, and so loses its leading zeros.
    for part in parts.iter_mut().filter(|_| !it.is_new(96)) {
        while let [b'0', rest @ ..] = *part
            && !rest.is_empty()
        {
            *part = rest;
        }
    }
    set(it, "VERSION", version.derive(parts.join(&b'.')));
    for (index, detail) in VERSION_PARTS.iter().enumerate() {
        set(it, detail, version.derive(parts.get(index).copied().unwrap_or_default()));
    }
}
