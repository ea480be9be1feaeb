//! The things that have properties, and how the arguments of a command name them.

use model::{DirectoryId, Name, TargetId, TargetName, Value, name};

use super::source::Source;
use super::{Change, cache, define, directory, file_set, global, stored, target};
use crate::commands::project::file_sets::{self, Existing};
use crate::commands::project::{lookup, testing};
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;
use crate::state::Owner;

pub(super) enum Subject<'a> {
    Global,
    Directory(DirectoryId),
    Target(&'a Value, TargetName),
    FileSet(TargetId, Existing),
    Source(Source),
    Test(DirectoryId, Name),
    Cache(&'a Value),
    Installed(Name),
}

impl<'a> Subject<'a> {
    pub(super) fn target(it: &mut Interpreter, name: &'a Value) -> Outcome<Subject<'a>> {
        Ok(Subject::Target(name, lookup::visible(it, name)?))
    }

    pub(super) fn file_set(
        it: &mut Interpreter,
        target: Option<&Value>,
        name: &Value,
    ) -> Outcome<Subject<'a>> {
        let target =
            target.ok_or_else(|| it.bad_at(name, "needs the `TARGET` that has the file set"))?;
        let id = lookup::visible(it, target)?.target;
        let set = file_sets::find(it, id, name);
        let set = set.ok_or_else(|| {
            it.bad_at(name, format_args!("finds no file set `{name}` on `{target}`"))
        })?;
        Ok(Subject::FileSet(id, set))
    }

    pub(super) fn test(
        it: &mut Interpreter,
        directory: DirectoryId,
        name: &Value,
    ) -> Outcome<Subject<'a>> {
        if testing::exists(it, directory, name.name()) {
            Ok(Subject::Test(directory, name.name()))
        } else {
            Err(it.bad_at(
                name,
                format_args!("finds no test `{name}` in that directory; call `add_test` first"),
            ))
        }
    }

    /// With what is inherited from the scope above, where the property is defined so.
    pub(super) fn read(&self, it: &mut Interpreter, word: &Value) -> Outcome<Option<Value>> {
        let name = word.name();
        let (own, scope, directory) = match *self {
            Subject::Global => return Ok(global::read(it, name)),
            Subject::Cache(entry) => return Ok(cache::read(it, entry.name(), name)),
            Subject::Installed(path) => return Ok(stored(it, installed(path), name)),
            Subject::Directory(id) => (
                directory::read(it, id, name),
                name!("DIRECTORY"),
                it.directory_facts(id).and_then(|it| it.parent),
            ),
            Subject::Target(_, meaning) => {
                (target::read(it, meaning, word)?, name!("TARGET"), Some(meaning.target.directory))
            }
            Subject::FileSet(target, set) => {
                (file_set::read(it, target, set, name), name!("FILE_SET"), Some(target.directory))
            }
            Subject::Source(source) => {
                (source.read(it, name), name!("SOURCE"), Some(source.directory))
            }
            Subject::Test(id, test) => {
                (stored(it, testing::owner(id, test), name), name!("TEST"), Some(id))
            }
        };
        if own.is_some() || !define::is_inherited(it, scope, name) {
            return Ok(own);
        }
        let mut next = directory;
        while let Some(id) = next {
            if let Some(value) = directory::read(it, id, name) {
                return Ok(Some(value));
            }
            next = it.directory_facts(id).and_then(|facts| facts.parent);
        }
        Ok(global::read(it, name))
    }

    pub(super) fn write(&self, it: &mut Interpreter, change: &Change) -> Outcome {
        let name = change.word.name();
        match *self {
            Subject::Global => change.apply(it, Owner::Global, name),
            Subject::Directory(id) => directory::write(it, id, change),
            Subject::Target(word, meaning) => {
                let target = lookup::without_alias(it, word, meaning)?;
                it.under(word.assumed(), |it| target::write(it, &target, change))?;
            }
            Subject::FileSet(target, set) => file_set::write(it, target, set, change)?,
            Subject::Source(source) => source.write(it, change)?,
            Subject::Test(id, test) => {
                change.apply(it, testing::owner(id, test), name);
                testing::note_property(it, id, test, change.value.as_ref());
            }
            Subject::Cache(entry) => cache::write(it, entry, change)?,
            Subject::Installed(path) => change.apply(it, installed(path), name),
        }
        Ok(())
    }
}

fn installed(path: Name) -> Owner {
    Owner::Private(name!("installed file"), path)
}

/// The directory that `path` names. None, or an empty one, is the current directory.
pub(super) fn directory_at(it: &mut Interpreter, path: Option<&Value>) -> Outcome<DirectoryId> {
    let Some(path) = path.filter(|path| !path.is_empty()) else { return Ok(it.directory()) };
    let absolute = it.source_path(path);
    it.find_directory(&absolute).ok_or_else(|| {
        let problem = it
            .complaint(format_args!("finds no directory `{path}` in the build"))
            .at(path.written());
        problem
            .help("add it with `add_subdirectory` before this line")
            .assuming(it.unseen_file(&absolute))
            .into()
    })
}

/// The directories that `DIRECTORY` and `TARGET_DIRECTORY` name, or else the current one.
pub(super) fn directories_of(it: &mut Interpreter, parsed: &Parsed) -> Outcome<Vec<DirectoryId>> {
    if let Some(section) =
        parsed.missing_values().find(|section| section.keyword.ends_with("DIRECTORY"))
    {
        return Err(
            it.bad_at(section.word, format_args!("needs a value after `{}`", section.keyword))
        );
    }
    let mut directories = model::OrderedSet::default();
    for path in parsed.multi("DIRECTORY") {
        directories.insert(directory_at(it, Some(path))?);
    }
    for target in parsed.multi("TARGET_DIRECTORY") {
        directories.insert(lookup::visible(it, target)?.target.directory);
    }
    Ok(if directories.is_empty() {
        vec![it.directory()]
    } else {
        directories.into_iter().collect()
    })
}
