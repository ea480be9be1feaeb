//! `add_subdirectory` and `subdirs`, and what a new directory inherits.

use bstr::BStr;
use model::{DirectoryId, Value, hidden, name};
use syntax::ArgumentKind;
use text::path;

use crate::Keywords;
use crate::interpreter::{Call, Interpreter, Outcome, Stop};
use crate::state::Owner;

pub(super) const OPTIONS: Keywords =
    Keywords { flags: &["EXCLUDE_FROM_ALL", "SYSTEM"], ..Keywords::NONE };
pub(super) const SUBDIRS: Keywords =
    Keywords { flags: &["EXCLUDE_FROM_ALL", "PREORDER"], ..Keywords::NONE };

pub(super) fn add_subdirectory(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [source, options @ ..] = arguments else { return Err(it.bad("needs a directory")) };
    it.refuse_if_deferred()?;
    let options = OPTIONS.parse(options);
    let mut binaries = options.unparsed.iter().skip_while(|binary| binary.is_empty());
    let binary = binaries.next();
    if let Some(stray) = binaries.next() {
        return Err(it.bad_at(
            stray,
            format_args!("takes a source and a binary directory, and cannot use `{stray}`"),
        ));
    }
    let source_dir = it.source_path(source);
    check_source(it, source, &source_dir)?;
    let binary_dir =
        match (binary, path::below(it.source_dir(), &source_dir)) {
            (Some(binary), _) => it.binary_path(binary),
            (None, Some(relative)) => it.binary_path(relative),
            (None, None) => return Err(it.bad_at(
                source,
                format_args!(
                    "needs a binary directory for `{source}`, which lies outside of this directory"
                ),
            )),
        };
    if let Some(used) = it.directory_facts(DirectoryId(model::Name::new(&binary_dir))) {
        let problem = it.complaint(format_args!(
            "cannot use the binary directory `{}` a second time",
            BStr::new(&binary_dir)
        ));
        let mut problem = problem
            .at(source.written())
            .help("add the directory once, or give it another binary directory");
        if !used.origin.is_empty() {
            problem =
                problem.related("first used here", used.origin, used.origin.innermost().whole());
        }
        return Err(problem.assuming(used.assumed).into());
    }
    it.append_value(
        Owner::Directory(it.directory()),
        name!("SUBDIRECTORIES"),
        source.derive(&source_dir),
    );
    it.under(source.assumed(), |it| {
        it.run_directory(&source_dir, &binary_dir, |it, parent| {
            inherit(it, parent);
            for option in &options.sections {
                it.set_property_value(
                    Owner::Directory(it.directory()),
                    option.word.name(),
                    option.word.derive("TRUE"),
                );
            }
        })
    })
}

fn check_source(it: &mut Interpreter, source: &Value, directory: &[u8]) -> Outcome {
    if it.is_file(&path::join(directory, b"CMakeLists.txt")) {
        return Ok(());
    }
    let fault =
        if it.is_directory(directory) { "has no `CMakeLists.txt`" } else { "is no directory" };
    let problem =
        it.complaint(format_args!("cannot add `{source}`: `{}` {fault}", BStr::new(directory)));
    let problem = problem
        .at(source.written())
        .help("check the path, or fetch the submodule that should be there");
    Err(Stop::from(problem.assuming(it.unseen_file(directory))))
}

fn inherit(it: &mut Interpreter, parent: DirectoryId) {
    let inherited = [
        name!("COMPILE_DEFINITIONS"),
        name!("COMPILE_OPTIONS"),
        name!("IMPLICIT_DEPENDS_INCLUDE_TRANSFORM"),
        name!("INCLUDE_DIRECTORIES"),
        name!("INCLUDE_REGULAR_EXPRESSION"),
        name!("LABELS"),
        name!("LINK_DIRECTORIES"),
        name!("LINK_LIBRARIES"),
        name!("LINK_OPTIONS"),
        name!("SYSTEM"),
        hidden::define_flags(),
        hidden::system_includes(),
    ];
    for name in inherited {
        if let Some(property) = it.property(Owner::Directory(parent), name).cloned() {
            it.set_property(Owner::Directory(it.directory()), name, Some(property));
        }
    }
}

/// Its directories are added only once the current one has ended.
pub(super) fn subdirs(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if arguments.is_empty() {
        return Err(it.bad("needs a directory"));
    }
    it.refuse_if_deferred()?;
    let mut excluded = None;
    for argument in arguments.iter().filter(|argument| !argument.is("PREORDER")) {
        if argument.is("EXCLUDE_FROM_ALL") {
            excluded = Some(argument.clone());
            continue;
        }
        check_source(it, argument, &it.source_path(argument))?;
        let binary = if path::is_absolute(argument) {
            argument.derive(path::file_name(argument))
        } else {
            argument.clone()
        };
        let words = [argument.clone(), binary].into_iter().chain(excluded.clone());
        let call = Call {
            name: Value::plain("add_subdirectory"),
            arguments: words.map(|word| (ArgumentKind::Bracket, word)).collect(),
        };
        it.defer(it.directory(), Value::EMPTY, call);
    }
    Ok(())
}
