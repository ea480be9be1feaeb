//! `file(COPY)` and `file(INSTALL)`.

use std::sync::Arc;

use db::FileKind;
use model::Value;
use text::regex::Regex;
use text::{glob, path};

use super::operations;
use super::write::check_permission;
use crate::Keywords;
use crate::commands::script::pattern;
use crate::commands::script::subcommand::unexpected;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &[
        "NO_SOURCE_PERMISSIONS",
        "USE_SOURCE_PERMISSIONS",
        "FOLLOW_SYMLINK_CHAIN",
        "FILES_MATCHING",
        "EXCLUDE",
    ],
    single: &["DESTINATION", "PATTERN", "REGEX", "FILES_FROM_DIR"],
    multi: &[
        "FILES",
        "PERMISSIONS",
        "FILE_PERMISSIONS",
        "DIRECTORY_PERMISSIONS",
        "DIR_PERMISSIONS",
    ],
};
/// What the scripts that `install` generates pass besides.
const INSTALL: Keywords = Keywords {
    flags: &["OPTIONAL", "MESSAGE_ALWAYS", "MESSAGE_LAZY", "MESSAGE_NEVER"],
    single: &["TYPE", "RENAME"],
    multi: &[],
};
/// Links that lead on further than this count as a loop.
const LONGEST_CHAIN: usize = 40;

/// A pattern, and whether it excludes what it matches.
type Rule = (Arc<Regex>, bool);

pub(super) fn run(it: &mut Interpreter, arguments: &[Value], is_install: bool) -> Outcome {
    let classify = |word: &Value| {
        KEYWORDS.classify(word).or_else(|| INSTALL.classify(word).filter(|_| is_install))
    };
    let given = Parsed::by(arguments, classify);
    let leading = arguments.iter().take_while(|word| classify(word).is_none()).count();
    if let Some(extra) = given.unparsed.get(leading) {
        return Err(unexpected(it, extra, &KEYWORDS));
    }
    let rules = rules(it, &given)?;
    let Some(destination) = given.single("DESTINATION").filter(|it| !it.is_empty()) else {
        return Err(it.bad("needs a `DESTINATION`"));
    };
    let directory = it.binary_path(destination);
    let base = given.single("FILES_FROM_DIR").map(|base| it.source_path(base));
    if given.sections.iter().filter(|it| it.keyword.starts_with("MESSAGE_")).count() > 1 {
        return Err(
            it.bad("takes only one of `MESSAGE_ALWAYS`, `MESSAGE_LAZY` and `MESSAGE_NEVER`")
        );
    }
    if base.is_some() && given.has("RENAME") {
        return Err(it.bad("takes `FILES_FROM_DIR` or `RENAME`, but not both"));
    }
    let chosen = |file: &[u8], kind| {
        let mut matching = rules.iter().filter(|(regex, _)| regex.is_match(file)).peekable();
        let is_wanted = matching.peek().is_some()
            || kind == FileKind::Directory
            || !given.has("FILES_MATCHING");
        is_wanted && !matching.any(|(_, excludes)| *excludes)
    };
    for file in arguments[..leading].iter().chain(given.multi("FILES")) {
        if file.is_empty() {
            return Err(it.bad("gets an empty name among the files to copy"));
        }
        if base.is_some() && path::is_absolute(file) {
            return Err(it.bad_at(
                file,
                format_args!("needs a relative path with `FILES_FROM_DIR`, not `{file}`"),
            ));
        }
        let mut from = path::absolute(base.as_deref().unwrap_or(it.source_dir()), file);
        if given.has("OPTIONAL") && !it.exists(&from) {
            continue;
        }
        // A trailing slash leaves no name, so the directory's contents are copied.
        let name = given
            .single("RENAME")
            .map_or(if base.is_some() { file } else { path::file_name(file) }, Value::bytes);
        let mut to = path::collapse(&path::join(&directory, name));
        for _ in (0..LONGEST_CHAIN).take_while(|_| given.has("FOLLOW_SYMLINK_CHAIN")) {
            let Some(target) = it.read_link(&from) else { break };
            from = path::absolute(path::parent(&from), target);
            it.make_link(&to, path::file_name(&from));
            to = path::join(&directory, path::file_name(&from));
        }
        operations::copy_tree(it, &from, &to, &chosen)?.map_err(|fault| it.bad_at(file, fault))?;
    }
    Ok(())
}

/// Only `EXCLUDE` and `PERMISSIONS` belong to a pattern, and no other option may follow one.
fn rules(it: &Interpreter, given: &Parsed) -> Outcome<Vec<Rule>> {
    let mut rules = Vec::<Rule>::new();
    for section in &given.sections {
        let (word, value) = (section.word, section.values.first());
        match (section.keyword, value, rules.last_mut()) {
            ("PATTERN", Some(pattern), _) => {
                let regex = pattern.derive([b"/", &glob::to_regex(pattern)[..], b"$"].concat());
                rules.push((pattern::compile(it, &regex)?, false));
            }
            ("REGEX", Some(regex), _) => rules.push((pattern::compile(it, regex)?, false)),
            ("EXCLUDE", _, Some((_, excludes))) => *excludes = true,
            ("EXCLUDE", _, None) => {
                return Err(it.bad_at(word, "needs a `PATTERN` or a `REGEX` before `EXCLUDE`"));
            }
            ("PATTERN" | "REGEX" | "PERMISSIONS" | "FOLLOW_SYMLINK_CHAIN", ..) | (.., None) => {}
            _ => {
                return Err(it.bad_at(
                    word,
                    format_args!("needs `{word}` before every `PATTERN` and `REGEX`"),
                ));
            }
        }
        if section.keyword.ends_with("PERMISSIONS") {
            section.values.iter().try_for_each(|permission| check_permission(it, permission))?;
        }
    }
    Ok(rules)
}
