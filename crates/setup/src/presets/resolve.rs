//! Gives each preset what it inherits, and turns its fields into settings.

use db::Db;
use model::{CacheType, Define, OrderedMap, OrderedSet};
use serde_json::Value;
use text::path;

use super::files::PresetFile;
use super::macros::{Context, Failure, PresetScope};
use super::{Availability, Preset, condition};
use crate::FileProblem;
use crate::resolved::define;

/// Each preset by its name, with the index of its file.
type Declared<'a> = OrderedMap<&'a str, (usize, &'a Value)>;

pub(super) fn resolve(
    db: &dyn Db,
    source: &[u8],
    files: &[PresetFile],
    problems: &mut Vec<FileProblem>,
) -> Vec<Preset> {
    let declared = declare(files, problems);
    let mut presets = Vec::new();
    for (&name, &(file, own)) in &declared {
        let text = |field: &str| own[field].as_str().map(str::to_owned);
        let mut preset = Preset {
            name: name.to_owned(),
            display_name: text("displayName"),
            description: text("description"),
            ..Preset::default()
        };
        let settled = lineage(files, &declared, name).map_err(located(files)).and_then(|lineage| {
            if own["hidden"] == true {
                return Ok(Availability::Hidden);
            }
            settle(db, source, files, file, &lineage, &mut preset)
        });
        preset.availability = settled.unwrap_or_else(|problem| match problem {
            None => Availability::VendorSpecific,
            Some(problem) => {
                if !problems.contains(&problem) {
                    problems.push(problem);
                }
                Availability::Broken
            }
        });
        presets.push(preset);
    }
    presets
}

/// `None` for a vendor's macro, which is no fault.
fn located(files: &[PresetFile]) -> impl Fn(Failure<'_>) -> Option<FileProblem> {
    |failure| {
        let Failure::Invalid(value, message) = failure else { return None };
        let file = files.iter().find(|file| file.document.holds(value))?;
        Some(file.document.problem(value, message))
    }
}

fn declare<'a>(files: &'a [PresetFile], problems: &mut Vec<FileProblem>) -> Declared<'a> {
    let mut declared = Declared::default();
    for (index, file) in files.iter().enumerate() {
        for preset in file.presets() {
            let (at, message) = match preset["name"].as_str().filter(|name| !name.is_empty()) {
                None => (preset, "this preset needs a `name`".to_owned()),
                Some(name) if declared.contains_key(name) => {
                    (&preset["name"], format!("there is already a preset named `{name}`"))
                }
                Some(name) => {
                    declared.insert(name, (index, preset));
                    continue;
                }
            };
            problems.push(file.document.problem(at, message));
        }
    }
    declared
}

/// The preset and all that it inherits from, the strongest first.
fn lineage<'a>(
    files: &[PresetFile],
    declared: &Declared<'a>,
    name: &'a str,
) -> Result<Vec<&'a Value>, Failure<'a>> {
    let mut seen = OrderedSet::default();
    let mut waiting = vec![name];
    while let Some(current) = waiting.pop() {
        if !seen.insert(current) {
            continue;
        }
        let (file, preset) = declared[current];
        let parents = match preset.get("inherits") {
            None => &[],
            Some(Value::Array(parents)) => parents.as_slice(),
            Some(parent) => std::slice::from_ref(parent),
        };
        for at in parents.iter().rev() {
            let parent = at.as_str().unwrap_or_default();
            let message = match declared.get(parent) {
                None => format!("no preset is named `{parent}`"),
                Some(_) if parent == name => format!("the preset `{name}` inherits from itself"),
                Some((other, _)) if !files[file].reaches.contains(other) => {
                    format!("the preset `{parent}` is in a file that this one does not include")
                }
                Some(_) => {
                    waiting.push(parent);
                    continue;
                }
            };
            return Err(Failure::Invalid(at, message));
        }
    }
    Ok(seen.iter().map(|name| declared[name].1).collect())
}

fn field<'a>(lineage: &[&'a Value], name: &str) -> Option<&'a Value> {
    lineage.iter().find_map(|preset| preset.get(name).filter(|value| **value != ""))
}

fn merged<'a>(lineage: &[&'a Value], name: &str) -> OrderedMap<&'a str, &'a Value> {
    let mut members = OrderedMap::default();
    for (key, value) in lineage.iter().filter_map(|preset| preset[name].as_object()).flatten() {
        members.entry(key.as_str()).or_insert(value);
    }
    members
}

fn settle(
    db: &dyn Db,
    source: &[u8],
    files: &[PresetFile],
    file: usize,
    lineage: &[&Value],
    preset: &mut Preset,
) -> Result<Availability, Option<FileProblem>> {
    let generator = field(lineage, "generator").and_then(Value::as_str);
    preset.generator = generator.map(str::to_owned);
    let scope = PresetScope {
        name: lineage[0]["name"].as_str().unwrap_or_default(),
        generator: generator.unwrap_or_default(),
        environment: merged(lineage, "environment"),
        files,
    };
    let context = Context::of_file(db, source, &files[file]).within(&scope);
    let required = ["generator", "binaryDir"].into_iter().filter(|_| files[file].version < 3);
    if let Some(missing) = required.into_iter().find(|name| field(lineage, name).is_none()) {
        let message = format!("before version 3 of the format, a preset needs a `{missing}`");
        return Err(Some(files[file].document.problem(lineage[0], message)));
    }
    expand_fields(&context, &scope, source, lineage, preset).map_err(located(files))
}

fn expand_fields<'a>(
    context: &Context<'a>,
    scope: &PresetScope<'a>,
    source: &[u8],
    lineage: &[&'a Value],
    preset: &mut Preset,
) -> Result<Availability, Failure<'a>> {
    for (&name, &value) in &scope.environment {
        let text = if value.is_null() { None } else { Some(context.expand(value)?.into()) };
        preset.environment.push((name.into(), text));
    }
    let text = |name| field(lineage, name).map(|value| context.expand(value)).transpose();
    preset.build_dir = text("binaryDir")?.map(|it| path::absolute(source, &it).into());
    for (name, value) in merged(lineage, "cacheVariables") {
        let kind = value["type"].as_str().and_then(|kind| CacheType::from_name(kind.as_bytes()));
        let (kind, text) = match value.get("value").unwrap_or(value) {
            Value::Null => continue,
            Value::Bool(true) => (kind.or(Some(CacheType::Bool)), b"TRUE".to_vec()),
            Value::Bool(false) => (kind.or(Some(CacheType::Bool)), b"FALSE".to_vec()),
            text => (kind, context.expand(text)?),
        };
        preset.defines.push(Define { name: name.into(), kind, value: text.into() });
    }
    if let Some(directory) = text("installDir")? {
        let directory = path::absolute(source, &directory);
        preset.defines.push(define("CMAKE_INSTALL_PREFIX", CacheType::Path, &directory));
    }
    if let Some(file) = text("toolchainFile")? {
        preset.defines.push(define("CMAKE_TOOLCHAIN_FILE", CacheType::FilePath, &file));
    }
    for (name, variable) in
        [("architecture", "CMAKE_GENERATOR_PLATFORM"), ("toolset", "CMAKE_GENERATOR_TOOLSET")]
    {
        // An external one is for the editor to set up, and CMake does not see it.
        let chosen = field(lineage, name).filter(|it| it["strategy"] != "external");
        if let Some(value) = chosen.and_then(|it| it.get("value").unwrap_or(it).as_str()) {
            preset.defines.push(define(variable, CacheType::Internal, value.as_bytes()));
        }
    }
    // A null condition enables the preset that has it, and is not inherited.
    let inherited = lineage.iter().filter_map(|it| it.get("condition")).find(|it| !it.is_null());
    let enabled = match lineage[0].get("condition").or(inherited) {
        None | Some(Value::Null) => true,
        Some(condition) => condition::holds(context, condition)?,
    };
    Ok(if enabled { Availability::Usable } else { Availability::Disabled })
}
