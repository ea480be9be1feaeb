//! The `separate_arguments` command, and finding the program that a command line names.

use std::borrow::Cow;

use db::FileKind;
use model::Value;
use text::shell::{Shell, Word};

use super::path::split_search_path;
use super::subcommand::{options, set};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &["UNIX_COMMAND", "WINDOWS_COMMAND", "NATIVE_COMMAND", "PROGRAM", "SEPARATE_ARGS"],
    ..Keywords::NONE
};
const SHELLS: [(&str, Shell); 3] = [
    ("UNIX_COMMAND", Shell::Unix),
    ("WINDOWS_COMMAND", Shell::Windows),
    ("NATIVE_COMMAND", Shell::HOST),
];

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable, rest @ ..] = arguments else { return Err(it.bad("needs a variable")) };
    if rest.is_empty() {
        if let Some(line) = it.variable(variable.name()) {
            it.spend(line.len() as u64 / 16)?;
            it.set_rearranged(variable.name(), line.replace(b" ", b";"));
        }
        return Ok(());
    }
    let given = options(it, &KEYWORDS, rest, 1)?;
    let mut shells = SHELLS.iter().filter(|(keyword, _)| given.has(keyword));
    let (Some(&(_, shell)), None) = (shells.next(), shells.next()) else {
        return Err(
            it.bad("needs exactly one of `UNIX_COMMAND`, `WINDOWS_COMMAND` and `NATIVE_COMMAND`")
        );
    };
    if given.has("SEPARATE_ARGS") && !given.has("PROGRAM") {
        return Err(it.bad("takes `SEPARATE_ARGS` only together with `PROGRAM`"));
    }
    let line = given.unparsed.first().copied().cloned().unwrap_or_default();
    it.check_size(line.len() * 2)?;
    it.spend(line.len() as u64 / 16)?;
    let mut words: Vec<Value> = shell.split(&line).map(|word| value_of(&line, word)).collect();
    if given.has("PROGRAM") && !given.has("SEPARATE_ARGS") {
        let whole = find_program(it, &line).map(|program| (program, Value::EMPTY));
        words = whole
            .or_else(|| split_program(it, &line))
            .map_or(Vec::new(), |(program, rest)| vec![program, rest]);
    } else if given.has("PROGRAM") {
        match words.first().and_then(|name| first_word_as_program(it, name)) {
            Some(program) => words[0] = program,
            None => words.clear(),
        }
    }
    for word in words.iter_mut().filter(|word| word.contains(&b';')) {
        *word = word.replace(b";", b"\\;");
    }
    set(it, variable, Value::list(&words).with_shape(it.doubt()))
}

fn value_of(line: &Value, word: Word) -> Value {
    match word.text {
        Cow::Borrowed(_) => line.slice(word.range),
        Cow::Owned(text) => line.slice(word.range).derive(text),
    }
}

/// The program that starts `line`, and all that follows its name.
pub(super) fn split_program(it: &mut Interpreter, line: &Value) -> Option<(Value, Value)> {
    let first = Shell::HOST.split(line).next()?;
    let rest = line.slice(first.range.end..line.len());
    Some((first_word_as_program(it, &value_of(line, first))?, rest))
}

/// A path that exists is taken as it is, even where it is no program.
fn first_word_as_program(it: &mut Interpreter, word: &Value) -> Option<Value> {
    let exists = text::path::is_absolute(word) && it.exists(&text::path::collapse(word));
    if exists { Some(word.clone()) } else { find_program(it, word) }
}

/// `name` itself where it is a path, and otherwise the first of that name on `PATH`.
pub(super) fn find_program(it: &mut Interpreter, name: &Value) -> Option<Value> {
    let directories = match it.environment(b"PATH") {
        Some(search_path) if !name.contains(&b'/') => split_search_path(&search_path),
        _ => vec![Value::plain(it.binary_dir())],
    };
    let suffixes: &[&[u8]] = if cfg!(windows) { &[b".exe", b".com", b""] } else { &[b""] };
    let stems = directories
        .iter()
        .map(|directory| text::path::absolute(&text::pure_path::from_native(directory), name));
    let mut candidates =
        stems.flat_map(|stem| suffixes.iter().map(move |suffix| [&stem[..], suffix].concat()));
    let found = candidates.find(|path| {
        text::path::is_absolute(path)
            && it.metadata(path).is_some_and(|it| it.kind == FileKind::File && it.executable)
    });
    found.map(|path| name.derive(path))
}
