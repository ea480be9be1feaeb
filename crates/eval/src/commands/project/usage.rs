//! The `target_*` commands that give values under `PRIVATE`, `PUBLIC` and `INTERFACE`.

use model::{Code, Entry, Name, TargetKind, Value, Visibility, hidden, name};

use super::arguments::{based_on, list_of, with_forward_slashes};
use super::{features, file_sets, lookup, properties};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::{Owner, TargetFacts};

const SCOPE_WORDS: &[&str] = &["PRIVATE", "PUBLIC", "INTERFACE"];
pub(super) const SCOPES: Keywords = Keywords { multi: SCOPE_WORDS, ..Keywords::NONE };
pub(super) const ORDERED: Keywords = Keywords { flags: &["BEFORE"], ..SCOPES };
/// These flags are taken only in this order.
pub(super) const INCLUDES: Keywords = Keywords { flags: &["SYSTEM", "BEFORE", "AFTER"], ..SCOPES };
pub(super) const PRECOMPILED: Keywords = Keywords { single: &["REUSE_FROM"], ..SCOPES };

/// The values under one scope keyword.
pub(super) struct Group<'a> {
    pub target: &'a TargetFacts,
    pub keyword: &'a Value,
    pub visibility: Visibility,
    pub values: &'a [Value],
    flags: &'a [Value],
}

impl Group<'_> {
    fn has_flag(&self, flag: &str) -> bool {
        self.flags.iter().any(|word| word.is(flag))
    }

    pub(super) fn entry(&self, it: &mut Interpreter, value: Value) -> Entry {
        Entry { visibility: Some(self.visibility), ..it.entry(value) }
    }

    fn add(&self, it: &mut Interpreter, property: Name, value: Value, before: bool) {
        let (owner, entry) = (Owner::Target(self.target.id), self.entry(it, value));
        properties::insert(it, owner, property, entry, before);
    }

    pub(super) fn add_own(&self, it: &mut Interpreter, property: Name, value: Value, before: bool) {
        if self.visibility != Visibility::Interface {
            self.add(it, property, value, before);
        }
    }

    pub(super) fn add_interface(&self, it: &mut Interpreter, property: Name, value: Value) {
        if self.visibility != Visibility::Private && !value.is_empty() {
            self.add(it, property, value, self.has_flag("BEFORE"));
        }
    }

    pub(super) fn add_both(&self, it: &mut Interpreter, own: Name, interface: Name, value: Value) {
        self.add_own(it, own, value.clone(), self.has_flag("BEFORE"));
        self.add_interface(it, interface, value);
    }

    fn check_scope(&self, it: &Interpreter, takes_sources: bool) -> Outcome {
        let target = self.target;
        let only = match target.kind {
            _ if target.imported => Visibility::Interface,
            TargetKind::InterfaceLibrary if !takes_sources => Visibility::Interface,
            TargetKind::Utility => Visibility::Private,
            _ => return Ok(()),
        };
        if self.visibility == only {
            return Ok(());
        }
        let (command, name, kind) = (it.command_name(), target.id.name, lookup::described(target));
        let message =
            format!("`{command}` gives `{}` values to `{name}`, which is {kind}", self.keyword);
        let problem = lookup::misuse(Code::InterfaceMisuse, target, self.keyword, message);
        Err(problem.help(format!("use `{}`", only.keyword())).into())
    }
}

fn find_target<'a>(
    it: &mut Interpreter,
    arguments: &'a [Value],
    takes_sources: bool,
) -> Outcome<(TargetFacts, &'a [Value])> {
    let [name, rest @ ..] = arguments else { return Err(it.bad("needs a target")) };
    let target = lookup::real(it, name)?;
    if target.kind == TargetKind::Utility && !takes_sources {
        let message = format!(
            "`{}` cannot be used on `{name}`, a custom target, which compiles nothing",
            it.command_name()
        );
        return Err(lookup::misuse(Code::BadArguments, &target, name, message).into());
    }
    Ok((target, rest))
}

fn for_each_group(
    it: &mut Interpreter,
    arguments: &[Value],
    keywords: &Keywords,
    add: impl Fn(&mut Interpreter, &Group) -> Outcome,
) -> Outcome {
    let takes_sources = it.command_name() == name!("target_sources");
    let (target, rest) = find_target(it, arguments, takes_sources)?;
    let is_flag = |count: usize, flag: &str| rest.get(count).is_some_and(|word| word.is(flag));
    let count =
        keywords.flags.iter().fold(0, |count, flag| count + usize::from(is_flag(count, flag)));
    let (flags, mut rest) = rest.split_at(count);
    if rest.is_empty() && flags.len() < 2 {
        return Err(it.bad("needs `PRIVATE`, `PUBLIC` or `INTERFACE` after the target"));
    }
    it.under(arguments[0].assumed(), |it| {
        while let [keyword, after @ ..] = rest {
            let Some(visibility) = Visibility::from_keyword(keyword) else {
                return Err(it.bad_at(
                    keyword,
                    format_args!("needs `PRIVATE`, `PUBLIC` or `INTERFACE` before `{keyword}`"),
                ));
            };
            let values;
            (values, rest) = after.split_at(
                after.iter().take_while(|word| Visibility::from_keyword(word).is_none()).count(),
            );
            if !values.is_empty() {
                let group = Group { target: &target, keyword, visibility, values, flags };
                group.check_scope(it, takes_sources)?;
                it.under(keyword.assumed(), |it| add(it, &group))?;
            }
        }
        Ok(())
    })
}

pub(super) fn target_compile_definitions(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for_each_group(it, arguments, &SCOPES, |it, group| {
        let bare = |value: &Value| {
            if value.starts_with(b"-D") { value.slice(2..value.len()) } else { value.clone() }
        };
        let definitions = list_of(group.values.iter().map(bare));
        if !definitions.is_empty() {
            group.add_both(
                it,
                name!("COMPILE_DEFINITIONS"),
                name!("INTERFACE_COMPILE_DEFINITIONS"),
                definitions,
            );
        }
        Ok(())
    })
}

pub(super) fn target_compile_options(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for_each_group(it, arguments, &ORDERED, |it, group| {
        // Before CMP0101, `BEFORE` counts only for the interface.
        let (options, before) =
            (Value::list(group.values), group.has_flag("BEFORE") && it.is_new(101));
        group.add_own(it, name!("COMPILE_OPTIONS"), options.clone(), before);
        group.add_interface(it, name!("INTERFACE_COMPILE_OPTIONS"), options);
        Ok(())
    })
}

pub(super) fn target_compile_features(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for_each_group(it, arguments, &SCOPES, |it, group| {
        if group.visibility != Visibility::Interface {
            for feature in group.values {
                features::require(it, group.target.id, feature)?;
                group.add_own(it, name!("COMPILE_FEATURES"), feature.clone(), false);
            }
        }
        group.add_interface(it, name!("INTERFACE_COMPILE_FEATURES"), Value::list(group.values));
        Ok(())
    })
}

pub(super) fn target_include_directories(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for_each_group(it, arguments, &INCLUDES, |it, group| {
        let directories = list_of(group.values.iter().map(|path| based_on(it.source_dir(), path)));
        if group.has_flag("SYSTEM") {
            group.add_own(it, hidden::system_includes(), directories.clone(), false);
            if group.visibility != Visibility::Private {
                group.add(
                    it,
                    name!("INTERFACE_SYSTEM_INCLUDE_DIRECTORIES"),
                    directories.clone(),
                    false,
                );
            }
        }
        group.add_both(
            it,
            name!("INCLUDE_DIRECTORIES"),
            name!("INTERFACE_INCLUDE_DIRECTORIES"),
            directories,
        );
        Ok(())
    })
}

pub(super) fn target_link_directories(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for_each_group(it, arguments, &ORDERED, |it, group| {
        let directories = list_of(
            group.values.iter().map(|path| based_on(it.source_dir(), &with_forward_slashes(path))),
        );
        group.add_both(
            it,
            name!("LINK_DIRECTORIES"),
            name!("INTERFACE_LINK_DIRECTORIES"),
            directories,
        );
        Ok(())
    })
}

pub(super) fn target_link_options(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for_each_group(it, arguments, &ORDERED, |it, group| {
        group.add_both(
            it,
            name!("LINK_OPTIONS"),
            name!("INTERFACE_LINK_OPTIONS"),
            Value::list(group.values),
        );
        Ok(())
    })
}

pub(super) fn target_precompile_headers(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if arguments.get(1).is_some_and(|word| word.is("REUSE_FROM")) {
        let (target, [_, other]) = find_target(it, arguments, false)? else {
            return Err(it.bad("takes one target after `REUSE_FROM`"));
        };
        it.set_property_value(
            Owner::Target(target.id),
            name!("PRECOMPILE_HEADERS_REUSE_FROM"),
            other.clone(),
        );
        return Ok(());
    }
    for_each_group(it, arguments, &PRECOMPILED, |it, group| {
        let located = |header: &Value| match header.first() {
            Some(b'<' | b'"') => header.clone(),
            _ => based_on(it.source_dir(), header),
        };
        let headers = list_of(group.values.iter().map(located));
        group.add_both(
            it,
            name!("PRECOMPILE_HEADERS"),
            name!("INTERFACE_PRECOMPILE_HEADERS"),
            headers,
        );
        Ok(())
    })
}

pub(super) fn target_sources(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    for_each_group(it, arguments, &SCOPES, |it, group| {
        if group.values[0].is("FILE_SET") {
            return file_sets::add(it, group);
        }
        let (here, given) = (it.source_dir(), Value::list(group.values));
        let absolute = if it.is_new(76) {
            list_of(group.values.iter().map(|path| based_on(here, path)))
        } else {
            given.clone()
        };
        // In the target's own directory a name stays relative, and so may mean a generated file.
        let home = it.directory_facts(group.target.id.directory);
        let own = if home.is_some_and(|home| home.source_dir.bytes() == here) {
            given
        } else {
            absolute.clone()
        };
        if !own.is_empty() {
            group.add_own(it, name!("SOURCES"), own, false);
        }
        group.add_interface(it, name!("INTERFACE_SOURCES"), absolute);
        Ok(())
    })
}
