//! Evaluates the project as a rename would leave it, to see that only the name changes.

use std::collections::BTreeMap;

use bstr::{BString, ByteSlice};
use eval::Build;
use model::{Project, Severity};
use syntax::Replacement;

use crate::{FileEdit, ProjectView};

/// `target` holds the old and the new name, where a target is renamed.
pub fn run(
    view: ProjectView<'_>,
    edits: &[FileEdit],
    target: Option<(&str, &str)>,
) -> Result<(), String> {
    let workspace = view.workspace;
    let mut db = db::Database::default();
    for &file in view.project.files.iter().filter(|&&it| workspace.file(it).open(workspace.db)) {
        db.set_open_text(file.path(), workspace.text(file).into());
    }
    for FileEdit { file, edits } in edits {
        let replacements: Vec<_> =
            edits.iter().map(|it| Replacement { span: it.span, text: it.text.clone() }).collect();
        db.set_open_text(
            file.path(),
            Replacement::apply(&replacements, workspace.text(*file)).into(),
        );
    }
    let after = eval::evaluate(&db, Build::of(&db, view.options()));
    let errors = |project: &'_ Project| {
        let errors = project.problems.iter().filter(|it| it.severity == Severity::Error);
        errors.map(|it| it.message.clone()).collect::<Vec<_>>()
    };
    let (old, new) = (errors(view.project), errors(after));
    if new.len() > old.len() {
        let fresh = new.iter().find(|it| !old.contains(it)).unwrap_or(&new[0]);
        return Err(format!("it would cause an error: {fresh}"));
    }
    let (expected, found) = (facts(view.project, target), facts(after, target));
    let differs = |key: &&(BString, BString)| expected.get(*key) != found.get(*key);
    match expected.keys().chain(found.keys()).find(differs) {
        Some((target, property)) if property.is_empty() => {
            Err(format!("it would also change the name of `{target}`"))
        }
        Some((target, property)) => Err(format!("it would also change `{property}` of `{target}`")),
        None => Ok(()),
    }
}

/// Each target and its properties, with the old name for the new one.
fn facts(
    project: &Project,
    renamed: Option<(&str, &str)>,
) -> BTreeMap<(BString, BString), BString> {
    let unify = |text: &[u8]| -> BString {
        let Some((old, new)) = renamed else { return text.into() };
        // Within a path or a longer word, the name is not that of the target.
        let words = text.split_inclusive(|byte| b";,<>".contains(byte)).map(|word| {
            let (bare, end) = word.split_at(word.trim_end_with(|it| ";,<>".contains(it)).len());
            match bare.strip_suffix(new.as_bytes()) {
                Some(start)
                    if start.is_empty() || (start.ends_with(b":") && !start.ends_with(b"::")) =>
                {
                    [start, old.as_bytes(), end].concat()
                }
                _ => word.to_vec(),
            }
        });
        words.flatten().collect()
    };
    // A verifier takes its name from its target, and all else too.
    let names = project
        .global_names
        .iter()
        .filter(|(_, meaning)| !project.targets[&meaning.target].is_verifier())
        .map(|(name, _)| ((unify(name.bytes()), BString::default()), BString::default()));
    let mut facts: BTreeMap<_, _> = names.collect();
    for target in project.targets.values().filter(|it| !it.is_verifier()) {
        for (property, value) in target.properties.iter() {
            facts.insert(
                (unify(target.id.name.bytes()), property.bytes().into()),
                unify(&value.value()),
            );
        }
    }
    facts
}
