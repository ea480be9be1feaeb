//! Expressions on source files and file sets.

use model::{
    DirectoryId, FileSet, FileSetView, Name, Properties, Target, Value, Visibility, hidden, name,
};
use text::path;

use super::call::{Call, Outcome, option, valid_property_name};
use super::table::Expression;
use crate::view;

pub(super) fn rows() -> Vec<Expression> {
    vec![
        Expression::new("SOURCE_EXISTS", (1, 2), |call| {
            let directory = scope(call, call.values.get(1).cloned())?;
            call.truth(find_source(call, directory)?.is_some())
        }),
        Expression::new("SOURCE_PROPERTY", (2, 3), source_property),
        Expression::new("FILE_SET_EXISTS", (2, 2), |call| {
            let found = find_file_set(call)?;
            call.truth(found.is_some())
        }),
        Expression::new("FILE_SET_PROPERTY", (3, 3), file_set_property),
    ]
}

/// The directory that a `DIRECTORY:` or `TARGET_DIRECTORY:` option names.
fn scope(call: &mut Call, given: Option<Value>) -> Outcome<DirectoryId> {
    let (graph, here) = (call.graph(), call.context().directory);
    call.depends_on_consumer()?;
    let Some(given) = given else { return Ok(here) };
    if let Some(name) = option(&given, "TARGET_DIRECTORY") {
        return Ok(call.target(&name)?.0.id.directory);
    }
    let Some(wanted) = option(&given, "DIRECTORY").filter(|it| !it.is_empty()) else {
        return Err(format!("`{given}` must be `DIRECTORY:dir` or `TARGET_DIRECTORY:name`").into());
    };
    let full = path::absolute(graph.directory(here).source_dir.bytes(), &wanted);
    let is_it = |id: &&DirectoryId| {
        id.binary_dir() == full || graph.directory(**id).source_dir.bytes() == full
    };
    let found = graph.directory_ids().iter().find(is_it).copied();
    found.ok_or_else(|| format!("`{wanted}` is no directory of the project").into())
}

/// The path and the properties of a source that a target or a property has made known there.
fn find_source<'db>(
    call: &Call<'_, '_, 'db>,
    directory: DirectoryId,
) -> Outcome<Option<(Vec<u8>, Option<&'db Properties>)>> {
    let (graph, name) = (call.graph(), &call.values[0]);
    if name.is_empty() {
        return Err("the name of the source is empty".into());
    }
    let view = graph.directory(directory);
    // A relative name is taken from where the expression stands, whichever directory is searched.
    let here = call.context().directory;
    let bases = [graph.directory(here).source_dir.bytes(), here.binary_dir()];
    let paths = bases.map(|base| path::absolute(base, name));
    let filed = |path: &Vec<u8>| Some((path.clone(), view.sources.get(&Name::existing(path)?)?));
    if let Some((path, properties)) = paths.iter().find_map(filed) {
        return Ok(Some((path, Some(properties))));
    }
    let targets = view::targets_in(graph.db, graph.build, directory).iter();
    let entries = targets.flat_map(|&id| graph.target(id).properties.entries(name!("SOURCES")));
    let mut listed = entries.flat_map(|entry| entry.value.elements());
    let is_listed =
        listed.any(|source| paths.contains(&path::absolute(view.source_dir.bytes(), &source)));
    let [path, _] = paths;
    Ok(is_listed.then_some((path, None)))
}

fn source_property(call: &mut Call) -> Outcome {
    let property = valid_property_name(&call.values[call.values.len() - 1])?;
    let directory = scope(call, (call.values.len() == 3).then(|| call.values[1].clone()))?;
    let unknown = || format!("no target or property has made `{}` a source there", call.values[0]);
    let (path, properties) = find_source(call, directory)?.ok_or_else(unknown)?;
    if property == name!("LOCATION") {
        return Ok(call.computed(path));
    }
    let value = properties.and_then(|it| it.value(property));
    Ok(value.unwrap_or_default().assuming(call.doubt()))
}

fn find_file_set<'db>(
    call: &mut Call<'_, '_, 'db>,
) -> Outcome<Option<(FileSet<'db>, &'db Properties)>> {
    if call.values[0].is_empty() {
        return Err("the name of the file set is empty".into());
    }
    let given = &call.values[1];
    let name = option(given, "TARGET").ok_or_else(|| format!("`{given}` must be `TARGET:name`"))?;
    let (target, _) = call.target(&name)?;
    let set = target.file_sets().find(|set| call.values[0].is(set.name));
    Ok(set.map(|set| (set, &target.properties)))
}

fn file_set_property(call: &mut Call) -> Outcome {
    let property = valid_property_name(&call.values[2])?;
    let found = find_file_set(call)?;
    let unknown = || format!("the target has no file set `{}`", call.values[0]);
    let (set, properties) = found.ok_or_else(unknown)?;
    if property == name!("SCOPE") {
        return Ok(call.computed(set.visibility.keyword()));
    }
    let value = properties.value(hidden::file_set_property(set.name, property.bytes()));
    Ok(value.unwrap_or_default().assuming(call.doubt()))
}

/// A target property that is a view of file sets, such as `HEADER_SETS` or `HEADER_DIRS_api`.
pub(super) fn of_file_sets(target: &Target, property: &[u8]) -> Option<Value> {
    match FileSetView::of(property)? {
        FileSetView::Names { kind, interface } => {
            let excluded = if interface { Visibility::Private } else { Visibility::Interface };
            let sets = target.file_sets().filter(|it| it.kind == kind && it.visibility != excluded);
            Some(Value::list(&Vec::from_iter(sets.map(|set| Value::plain(set.name)))))
        }
        FileSetView::Content { kind, set, property } => {
            let set = target.file_sets().find(|it| it.kind == kind && it.name.bytes() == set)?;
            Some(Value::list(set.entries(property).iter().map(|entry| &entry.value)))
        }
    }
}
