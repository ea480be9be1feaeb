//! Renaming a variable, a function or a target, or saying why that would not be safe.

mod trial;

use model::Name;
use syntax::Span;

use super::help::Manual;
use super::links;
use super::meaning::{Access, Slot, is_builtin};
use super::references::{Reference, Search, in_order};
use crate::{
    Analysis, Cancellable, FileEdit, FilePosition, FileRange, TextEdit, Workspace, WrongCall,
};

impl Analysis {
    /// The name at the position, if it can be renamed.
    pub fn prepare_rename(&self, position: FilePosition) -> Cancellable<Result<Span, WrongCall>> {
        self.with(|workspace| Ok(places(workspace, position)?.0.subject.span))
    }

    pub fn rename(
        &self,
        position: FilePosition,
        new: &str,
    ) -> Cancellable<Result<Vec<FileEdit>, WrongCall>> {
        self.with(|workspace| {
            let (search, references) = places(workspace, position)?;
            let old = search.subject.name;
            let refuse = |reason| WrongCall(format!("`{old}` cannot become `{new}`: {reason}"));
            check_new_name(&search, new).map_err(refuse)?;
            let in_file = |same: &[Reference]| FileEdit {
                file: same[0].range.file,
                edits: same
                    .iter()
                    .map(|it| TextEdit { span: it.range.span, text: new.to_owned() })
                    .collect(),
            };
            let edits: Vec<FileEdit> =
                references.chunk_by(|a, b| a.range.file == b.range.file).map(in_file).collect();
            if let Some(view) = search.view {
                let is_target = matches!(search.subject.slot, Slot::Target(_));
                trial::run(view, &edits, is_target.then_some((old, new))).map_err(refuse)?;
            }
            Ok(edits)
        })
    }
}

fn places(
    workspace: Workspace<'_>,
    position: FilePosition,
) -> Result<(Search<'_>, Vec<Reference>), WrongCall> {
    let is_renamed = |it: &Search| {
        matches!(
            it.subject.slot,
            Slot::Variable(_) | Slot::Update | Slot::Command(_) | Slot::Target(_)
        )
    };
    let search = Search::at(workspace, position).filter(is_renamed);
    let search = search.ok_or_else(|| {
        WrongCall("only a variable, a function, a macro or a target can be renamed".to_owned())
    })?;
    let name = search.subject.name;
    if name.is_empty() {
        return Err(WrongCall(
            "this name is computed; rename the variables in it instead".to_owned(),
        ));
    }
    let refuse = |reason: String| Err(WrongCall(format!("`{name}` cannot be renamed: {reason}")));
    if is_reserved(&search, name) {
        return refuse("CMake itself gives it its meaning".to_owned());
    }
    let uses = search.uses(name);
    if let Some(first) = in_order(uses.computed).first() {
        return refuse(format!(
            "it is used at {} without being spelled out",
            label(&search, first.range)
        ));
    }
    let references = in_order(uses.spelled);
    if references.iter().all(|it| it.access == Access::Read) {
        return refuse("the project's own files do not define it".to_owned());
    }
    if search.view.is_some_and(|view| !links::is_own(view, position.file)) {
        return refuse("this file is not one of the project's own".to_owned());
    }
    Ok((search, references))
}

fn is_reserved(search: &Search<'_>, name: &str) -> bool {
    let is_documented =
        || search.view.and_then(Manual::of).and_then(|it| it.page("variable", name)).is_some();
    match search.subject.slot {
        Slot::Command(_) => is_builtin(&name.to_ascii_lowercase()),
        Slot::Target(_) => false,
        _ => {
            name.starts_with("CMAKE_")
                || matches!(name.trim_end_matches(char::is_numeric), "ARGN" | "ARGV" | "ARGC")
                || is_documented()
        }
    }
}

fn check_new_name(search: &Search<'_>, new: &str) -> Result<(), String> {
    let slot = search.subject.slot;
    let (punctuation, rule) = match slot {
        Slot::Command(_) => ("_", "letters, digits and `_`, and starts with no digit"),
        Slot::Target(_) if search.subject.name.contains("::") => {
            ("_.+-:", "letters, digits and `_.+-:`")
        }
        _ => ("_.+-", "letters, digits and `_.+-`"),
    };
    let bad_start =
        matches!(slot, Slot::Command(_)) && new.starts_with(|it: char| it.is_ascii_digit());
    if new.is_empty()
        || bad_start
        || new.contains(|it: char| !it.is_ascii_alphanumeric() && !punctuation.contains(it))
    {
        return Err(format!("such a name holds only {rule}"));
    }
    if is_reserved(search, new) {
        return Err("CMake itself gives that name a meaning".to_owned());
    }
    let old = search.subject.name;
    if new == old || (matches!(slot, Slot::Command(_)) && new.eq_ignore_ascii_case(old)) {
        return Ok(());
    }
    let known = |name: &str| search.view.zip(Name::existing(name.as_bytes()));
    let exists = match slot {
        Slot::Command(_) => known(&new.to_ascii_lowercase())
            .is_some_and(|(view, it)| view.project.callables.contains_key(&it)),
        Slot::Target(_) => {
            known(new).is_some_and(|(view, it)| view.project.global_names.contains_key(&it))
        }
        _ => false,
    };
    let taken = in_order(search.uses(new).spelled);
    match taken.iter().find(|it| slot.is_variable() || it.access != Access::Read) {
        Some(first) => Err(format!("that name is in use at {}", label(search, first.range))),
        None if exists => Err("that name is in use".to_owned()),
        None => Ok(()),
    }
}

fn label(search: &Search<'_>, range: FileRange) -> String {
    let line = search.workspace.line_index(range.file).line_of(range.span.start) + 1;
    let file = search.view.map_or(range.file.0.text(), |view| view.short_path(range.file.path()));
    format!("{file}:{line}")
}
