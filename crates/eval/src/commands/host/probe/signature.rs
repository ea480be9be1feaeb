//! What the forms of `try_compile` and `try_run` need, and what they refuse.

use model::{Value, name};
use text::path;

use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;

const FOR_SOURCES_ONLY: [&str; 2] = ["COMPILE_DEFINITIONS", "COPY_FILE"];

pub(super) fn check(it: &Interpreter, arguments: &[Value], parsed: &Parsed) -> Outcome {
    let gives_sources = |keyword: &str| keyword == "SOURCES" || keyword.starts_with("SOURCE_FROM_");
    let has_sources = parsed.sections.iter().any(|section| gives_sources(section.keyword));
    let is_keyword = |word| parsed.sections.first().is_some_and(|it| std::ptr::eq(it.word, word));
    let positional = |index| arguments.iter().take_while(|&word| !is_keyword(word)).nth(index);
    let (binary_dir, source_dir) = if parsed.has("PROJECT") {
        (parsed.single("BINARY_DIR"), Some(parsed.single("SOURCE_DIR")))
    } else {
        // In the oldest form, a project's name follows its two directories.
        let is_project = !has_sources
            && it.command_name() == name!("try_compile")
            && positional(2).is_some_and(|name| !name.is_empty());
        (positional(0), is_project.then(|| positional(1)))
    };
    if let Some(wrong) = binary_dir.filter(|directory| !path::is_absolute(directory)) {
        let complaint = format_args!("needs an absolute binary directory, and not `{wrong}`");
        return Err(it.bad_at(wrong, complaint));
    }
    let Some(source_dir) = source_dir else { return Ok(()) };
    if source_dir.is_none_or(|directory| directory.is_empty()) {
        return Err(it.bad("needs the source directory of the project to build"));
    }
    // The form with `PROJECT` does not know these keywords, and only warns.
    let mut given =
        parsed.sections.iter().filter(|it| !it.values.is_empty() && !parsed.has("PROJECT"));
    match given.find(|section| FOR_SOURCES_ONLY.contains(&section.keyword)) {
        Some(section) => Err(it.bad_at(
            section.word,
            format_args!("takes `{}` only with sources, and not with a project", section.keyword),
        )),
        None => Ok(()),
    }
}
