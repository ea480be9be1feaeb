//! File sets: `target_sources(FILE_SET)`, and the target properties that stand for them.

use model::{
    Code, Entry, FileSetKind, FileSetView, Name, TargetId, TargetKind, Value, Visibility, hidden,
    name,
};

use super::arguments::{based_on, filled, list_of, reject_strays, wrap};
use super::lookup;
use super::usage::Group;
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;
use crate::state::Owner;

pub(super) const FILE_SET: Keywords =
    Keywords { flags: &[], single: &["FILE_SET", "TYPE"], multi: &["BASE_DIRS", "FILES"] };

#[derive(Clone, Copy)]
pub(super) struct Existing {
    pub name: Name,
    pub kind: FileSetKind,
    pub visibility: Visibility,
}

pub(super) fn all(it: &mut Interpreter, target: TargetId) -> Vec<Existing> {
    let owner = Owner::Target(target);
    let listed = it.property(owner, hidden::file_sets()).cloned().unwrap_or_default();
    let existing = |entry: &Entry| {
        let name = entry.value.name();
        let kind = FileSetKind::from_name(
            &it.property_value(owner, hidden::file_set_property(name, b"TYPE"))?,
        )?;
        Some(Existing { name, kind, visibility: entry.visibility? })
    };
    listed.entries().iter().filter_map(existing).collect()
}

pub(super) fn find(it: &mut Interpreter, target: TargetId, name: &[u8]) -> Option<Existing> {
    all(it, target).into_iter().find(|set| set.name.bytes() == name)
}

pub(super) fn read(it: &mut Interpreter, target: TargetId, view: FileSetView) -> Option<Value> {
    match view {
        FileSetView::Names { kind, interface } => {
            let excluded = if interface { Visibility::Private } else { Visibility::Interface };
            let sets = all(it, target)
                .into_iter()
                .filter(|set| set.kind == kind && set.visibility != excluded);
            Some(list_of(sets.map(|set| Value::plain(set.name))))
        }
        FileSetView::Content { kind, set, property } => {
            let set = find(it, target, set).filter(|set| set.kind == kind)?;
            Some(
                it.property_value(
                    Owner::Target(target),
                    hidden::file_set_property(set.name, property),
                )
                .unwrap_or_default(),
            )
        }
    }
}

pub(super) fn add(it: &mut Interpreter, group: &Group) -> Outcome {
    group
        .values
        .chunk_by(|_, next| !next.is("FILE_SET"))
        .try_for_each(|words| add_one(it, group, &FILE_SET.parse(words)))
}

fn add_one(it: &mut Interpreter, group: &Group, parsed: &Parsed) -> Outcome {
    reject_strays(it, parsed)?;
    let Some(name) = filled(parsed.single("FILE_SET")) else {
        return Err(it.bad("needs a name after `FILE_SET`"));
    };
    let (target, owner) = (group.target, Owner::Target(group.target.id));
    let existing = find(it, target.id, name);
    let kind = kind_of(it, name, filled(parsed.single("TYPE")), existing)?;
    let mut bases: Vec<Value> =
        parsed.multi("BASE_DIRS").map(|base| based_on(it.source_dir(), base)).collect();
    match existing {
        Some(existing) if existing.visibility != group.visibility => {
            let first = existing.visibility.keyword();
            return Err(it.bad_at(
                group.keyword,
                format_args!(
                    "cannot make the file set `{name}` `{}`, since it is `{first}`",
                    group.keyword
                ),
            ));
        }
        Some(_) => {}
        None => {
            check_holder(it, group, name, kind)?;
            let entry = group.entry(it, name.clone());
            it.append_entry(owner, hidden::file_sets(), entry);
            it.set_property_value(
                owner,
                hidden::file_set_property(name.name(), b"TYPE"),
                Value::plain(kind.name()),
            );
            if bases.is_empty() {
                bases.push(name.derive(it.source_dir()));
            }
        }
    }
    let files = list_of(parsed.multi("FILES").map(|file| based_on(it.source_dir(), file)));
    let bases = Value::list(&bases);
    for (property, value) in [(&b"SOURCES"[..], &files), (b"BASE_DIRS", &bases)] {
        if !value.is_empty() {
            let entry = group.entry(it, value.clone());
            it.append_entry(owner, hidden::file_set_property(name.name(), property), entry);
        }
    }
    for base in bases.elements().filter(|_| kind == FileSetKind::Headers) {
        let directory = wrap(&[b"$<BUILD_INTERFACE:"], &base, b">");
        group.add_both(
            it,
            name!("INCLUDE_DIRECTORIES"),
            name!("INTERFACE_INCLUDE_DIRECTORIES"),
            directory,
        );
    }
    Ok(())
}

fn kind_of(
    it: &Interpreter,
    name: &Value,
    given: Option<&Value>,
    existing: Option<Existing>,
) -> Outcome<FileSetKind> {
    let by_name = FileSetKind::from_name(name);
    let is_plain = name.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
    if by_name.is_none()
        && !(is_plain && (name[0].is_ascii_lowercase() || name[0].is_ascii_digit()))
    {
        let rule =
            "start it with a small letter or a digit, and go on with letters, digits and `_`";
        return Err(it
            .complaint(format_args!("cannot name a file set `{name}`"))
            .at(name.written())
            .help(rule)
            .into());
    }
    let settled = existing.map(|set| set.kind).or(by_name);
    let Some(word) = given else {
        return settled.ok_or_else(|| {
            it.bad_at(name, format_args!("needs a `TYPE` for the new file set `{name}`"))
        });
    };
    match (FileSetKind::from_name(word), settled) {
        (None, _) => Err(it.bad_at(
            word,
            format_args!("knows no file set type `{word}`; use HEADERS, SOURCES or CXX_MODULES"),
        )),
        (Some(kind), Some(settled)) if kind != settled => Err(it.bad_at(
            word,
            format_args!(
                "cannot give the type `{word}` to the file set `{name}`, whose type is `{}`",
                settled.name()
            ),
        )),
        (Some(kind), _) => Ok(kind),
    }
}

fn check_holder(it: &mut Interpreter, group: &Group, name: &Value, kind: FileSetKind) -> Outcome {
    let target = group.target;
    let is_framework = |it: &mut Interpreter| {
        matches!(target.kind, TargetKind::SharedLibrary | TargetKind::StaticLibrary)
            && it
                .property_value(Owner::Target(target.id), name!("FRAMEWORK"))
                .is_some_and(|it| it.is_on())
            && it.is_on(name!("APPLE"))
    };
    let is_interface = group.visibility == Visibility::Interface;
    let (code, reason) = match kind {
        _ if target.kind == TargetKind::Utility => (Code::BadArguments, "it is a custom target"),
        FileSetKind::Headers | FileSetKind::CxxModules if is_framework(it) => {
            (Code::BadArguments, "it is a framework")
        }
        FileSetKind::CxxModules if is_interface && !target.imported => {
            (Code::InterfaceMisuse, "only an imported target has `INTERFACE` modules")
        }
        FileSetKind::CxxModules if !is_interface && target.kind == TargetKind::InterfaceLibrary => {
            (Code::InterfaceMisuse, "an interface library compiles no modules")
        }
        _ => return Ok(()),
    };
    let message = format!("`{}` cannot have the file set `{name}`: {reason}", target.id.name);
    Err(lookup::misuse(code, target, name, message).into())
}
