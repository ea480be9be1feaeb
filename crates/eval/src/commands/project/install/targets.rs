//! `install(TARGETS)`, and the forms that install what targets need at run time.

use model::{Code, InstallTarget, Name, Rule, TargetKind, Value, Visibility, hidden, name};

use super::{OPTIONS, check_options, directory_for, with_options};
use crate::Keywords;
use crate::commands::project::arguments::{filled, reject_strays, reported};
use crate::commands::project::properties::note_component;
use crate::commands::project::{export, file_sets, lookup};
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;
use crate::state::{Owner, TargetFacts};

pub(super) const GENERAL: Keywords = Keywords {
    flags: &[],
    single: &["EXPORT", "RUNTIME_DEPENDENCY_SET"],
    multi: &["TARGETS", "IMPORTED_RUNTIME_ARTIFACTS", "RUNTIME_DEPENDENCIES"],
};
pub(super) const ARTIFACTS: Keywords = Keywords {
    multi: &[
        "ARCHIVE",
        "BUNDLE",
        "CXX_MODULES_BMI",
        "FILE_SET",
        "FRAMEWORK",
        "INCLUDES",
        "LIBRARY",
        "OBJECTS",
        "PRIVATE_HEADER",
        "PUBLIC_HEADER",
        "RESOURCE",
        "RUNTIME",
    ],
    ..Keywords::NONE
};
pub(super) const RUNTIME_FILTERS: Keywords = Keywords {
    multi: &[
        "DIRECTORIES",
        "POST_EXCLUDE_FILES",
        "POST_EXCLUDE_REGEXES",
        "POST_INCLUDE_FILES",
        "POST_INCLUDE_REGEXES",
        "PRE_EXCLUDE_REGEXES",
        "PRE_INCLUDE_REGEXES",
    ],
    ..Keywords::NONE
};

/// The options for one kind of artifact, or for one file set.
struct Block<'a> {
    kind: &'static str,
    file_set: Option<&'a Value>,
    options: Parsed<'a>,
}

struct Request<'a> {
    names: Vec<&'a Value>,
    general: Parsed<'a>,
    blocks: Vec<Block<'a>>,
    includes: Vec<Value>,
}

impl<'a> Request<'a> {
    fn read(it: &mut Interpreter, arguments: &'a [Value]) -> Outcome<Request<'a>> {
        let head = &arguments
            [..arguments.iter().take_while(|word| ARTIFACTS.classify(word).is_none()).count()];
        let general = with_options(&GENERAL, head);
        let names =
            general.multi("TARGETS").chain(general.multi("IMPORTED_RUNTIME_ARTIFACTS")).collect();
        let mut request = Request { names, general, blocks: Vec::new(), includes: Vec::new() };
        for section in ARTIFACTS.parse(&arguments[head.len()..]).sections {
            let (file_set, options) = match (section.keyword, section.values) {
                ("INCLUDES", values) => {
                    request.includes.extend(values.iter().skip(1).cloned());
                    continue;
                }
                ("FILE_SET", [name, options @ ..]) => (Some(name), options),
                (_, options) => (None, options),
            };
            request.blocks.push(Block {
                kind: section.keyword,
                file_set,
                options: OPTIONS.parse(options),
            });
        }
        for (kind, options) in request
            .blocks
            .iter()
            .map(|block| (block.kind, &block.options))
            .chain([("", &request.general)])
        {
            reject_strays(it, options)?;
            check_options(it, options)?;
            check_block(it, kind, options)?;
        }
        Ok(request)
    }

    /// The last value of `keyword` for one kind of artifact, or else for all.
    fn option(&self, kind: &str, keyword: &str) -> Option<&'a Value> {
        let own = self
            .blocks
            .iter()
            .rev()
            .filter(|block| block.kind == kind)
            .find_map(|block| filled(block.options.single(keyword)));
        own.or(filled(self.general.single(keyword)))
    }

    fn destinations(
        &self,
        it: &mut Interpreter,
        target: &TargetFacts,
        name: &Value,
    ) -> Outcome<Vec<(Name, Value)>> {
        let owner = Owner::Target(target.id);
        let on_apple = |it: &mut Interpreter, property| {
            it.property_value(owner, property).is_some_and(|it| it.is_on())
                && it.is_on(name!("APPLE"))
        };
        let has_dlls =
            it.peek(name!("CMAKE_IMPORT_LIBRARY_SUFFIX")).is_some_and(|suffix| !suffix.is_empty());
        // Each kind with the `TYPE` of its default directory. With none, a destination is required.
        let mut kinds: Vec<(&str, &[u8])> = match target.kind {
            TargetKind::StaticLibrary | TargetKind::SharedLibrary
                if on_apple(it, name!("FRAMEWORK")) =>
            {
                vec![("FRAMEWORK", b"")]
            }
            TargetKind::Executable if on_apple(it, name!("MACOSX_BUNDLE")) => vec![("BUNDLE", b"")],
            TargetKind::Executable => vec![("RUNTIME", b"BIN")],
            TargetKind::StaticLibrary => vec![("ARCHIVE", b"LIB")],
            TargetKind::SharedLibrary if has_dlls => vec![("RUNTIME", b"BIN"), ("ARCHIVE", b"LIB")],
            TargetKind::SharedLibrary => vec![("LIBRARY", b"LIB")],
            TargetKind::ModuleLibrary => vec![("LIBRARY", b"")],
            TargetKind::ObjectLibrary if self.option("OBJECTS", "DESTINATION").is_some() => {
                vec![("OBJECTS", b"")]
            }
            _ => Vec::new(),
        };
        let headers = [
            ("PUBLIC_HEADER", name!("PUBLIC_HEADER")),
            ("PRIVATE_HEADER", name!("PRIVATE_HEADER")),
        ];
        kinds.extend(
            headers
                .into_iter()
                .filter(|(_, list)| it.property(owner, *list).is_some())
                .map(|(kind, _)| (kind, &b"INCLUDE"[..])),
        );
        let destination = |(kind, default): (&str, &[u8])| {
            let destination =
                self.option(kind, "DESTINATION").cloned().or_else(|| directory_for(it, default));
            let missing = || {
                it.bad_at(
                    name,
                    format_args!("needs a `{kind} DESTINATION` for `{name}`, which has no default"),
                )
            };
            let destination = destination.ok_or_else(missing)?;
            note_component(it, self.option(kind, "COMPONENT"));
            Ok((Name::new(kind), destination))
        };
        kinds.into_iter().map(destination).collect()
    }

    fn file_sets(
        &self,
        it: &mut Interpreter,
        target: &TargetFacts,
        name: &Value,
        exported: bool,
    ) -> Outcome<Vec<(Name, Value)>> {
        let mut installed = Vec::new();
        for set in file_sets::all(it, target.id)
            .into_iter()
            .filter(|set| set.visibility != Visibility::Private)
        {
            let Some(block) = self
                .blocks
                .iter()
                .rfind(|block| block.file_set.is_some_and(|name| name.is(set.name)))
            else {
                if !exported {
                    continue;
                }
                let message = format!(
                    "`{name}` is exported, but its file set `{}` is not installed",
                    set.name
                );
                let help = format!("add `FILE_SET {}` to this command", set.name);
                return Err(lookup::misuse(Code::ExportMissing, target, name, message)
                    .help(help)
                    .into());
            };
            let given = filled(block.options.single("DESTINATION"))
                .or(filled(self.general.single("DESTINATION")));
            let default = |it: &mut Interpreter| {
                directory_for(it, b"INCLUDE").filter(|_| set.kind == model::FileSetKind::Headers)
            };
            installed.push((set.name, given.cloned().or_else(|| default(it)).unwrap_or_default()));
        }
        Ok(installed)
    }
}

fn check_block(it: &Interpreter, kind: &str, options: &Parsed) -> Outcome {
    for section in &options.sections {
        let is_namelink =
            section.keyword.starts_with("NAMELINK") && !matches!(kind, "LIBRARY" | "ARCHIVE");
        if is_namelink && (section.keyword != "NAMELINK_COMPONENT" || !section.values.is_empty()) {
            return Err(it.bad_at(
                section.word,
                format_args!("takes `{}` only after `LIBRARY` or `ARCHIVE`", section.word),
            ));
        }
        if section.keyword == "TYPE" && !section.values.is_empty() {
            return Err(it.bad_at(section.word, "takes `TYPE` only for files and directories"));
        }
    }
    if options.has("NAMELINK_ONLY") && options.has("NAMELINK_SKIP") {
        return Err(it.bad("cannot combine `NAMELINK_ONLY` with `NAMELINK_SKIP`"));
    }
    Ok(())
}

fn check_runtime_dependencies(it: &mut Interpreter, general: &Parsed) -> Outcome {
    let Some(section) =
        general.sections.iter().find(|section| section.keyword == "RUNTIME_DEPENDENCIES")
    else {
        return Ok(());
    };
    if general.has("RUNTIME_DEPENDENCY_SET") {
        return Err(it.bad_at(
            section.word,
            "cannot combine `RUNTIME_DEPENDENCIES` with `RUNTIME_DEPENDENCY_SET`",
        ));
    }
    if it.is_on(name!("CMAKE_CROSSCOMPILING")) && it.settings().foreign_platform.is_none() {
        return Err(it.bad_at(section.word, "cannot find `RUNTIME_DEPENDENCIES` in a cross build"));
    }
    reject_strays(it, &RUNTIME_FILTERS.parse(section.values))
}

fn installable(it: &mut Interpreter, name: &Value) -> Outcome<TargetFacts> {
    let visible = lookup::visible(it, name)?;
    // An imported target of the same name does not hide the project's own.
    let meaning =
        if visible.alias { visible } else { it.target_name(None, name.name()).unwrap_or(visible) };
    let target = lookup::without_alias(it, name, meaning)?;
    if target.imported || target.kind == TargetKind::Utility {
        let message = format!(
            "`install(TARGETS)` cannot install `{name}`, which is {}",
            lookup::described(&target)
        );
        let code = if target.imported { Code::InterfaceMisuse } else { Code::BadArguments };
        return Err(lookup::misuse(code, &target, name, message)
            .help("install its files with `install(FILES)`")
            .into());
    }
    Ok(target)
}

pub(super) fn built(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let request = Request::read(it, arguments)?;
    check_runtime_dependencies(it, &request.general)?;
    let export_set = filled(request.general.single("EXPORT")).map(Value::name);
    let only_link = request
        .blocks
        .iter()
        .any(|block| block.kind == "LIBRARY" && block.options.has("NAMELINK_ONLY"));
    if let Some(set) = export_set.filter(|_| !request.names.is_empty()) {
        export::note_set(it, set);
    }
    for &name in &request.names {
        // A fault leaves every target in the export set, which would else seem to lack some.
        let found = installable(it, name);
        let Some(target) = reported(it, found)? else { continue };
        let namelink_only = only_link && target.kind == TargetKind::SharedLibrary;
        let exported = export_set.is_some() && !namelink_only;
        let parts = request.destinations(it, &target, name).and_then(|destinations| {
            Ok((destinations, request.file_sets(it, &target, name, exported)?))
        });
        let parts = reported(it, parts)?;
        let mark = if parts.is_some() { name.assumed() } else { it.after_error() };
        let ((destinations, file_sets), includes) =
            (parts.unwrap_or_default(), request.includes.clone());
        it.set_property_value(Owner::Target(target.id), hidden::installed(), name.clone());
        let rule = InstallTarget {
            target: target.id,
            export_set,
            includes,
            destinations,
            file_sets,
            namelink_only,
        };
        it.under(mark, |it| it.record(Rule::InstallTarget(rule)));
    }
    Ok(())
}

pub(super) fn imported(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for name in Request::read(it, arguments)?.names {
        let target = lookup::real(it, name)?;
        if !target.imported
            || !matches!(
                target.kind,
                TargetKind::Executable | TargetKind::SharedLibrary | TargetKind::ModuleLibrary
            )
        {
            let message = format!(
                "`{name}` is {}, and has no imported file that is needed at run time",
                lookup::described(&target)
            );
            return Err(lookup::misuse(Code::BadArguments, &target, name, message).into());
        }
    }
    Ok(())
}

pub(super) fn runtime_dependency_set(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let Some((_, rest)) = arguments.split_first().filter(|(name, _)| !name.is_empty()) else {
        return Err(it.bad("needs a name after `RUNTIME_DEPENDENCY_SET`"));
    };
    for block in rest.split(|word| matches!(word.bytes(), b"LIBRARY" | b"RUNTIME" | b"FRAMEWORK")) {
        let options = with_options(&RUNTIME_FILTERS, block);
        reject_strays(it, &options)?;
        check_options(it, &options)?;
    }
    Ok(())
}
