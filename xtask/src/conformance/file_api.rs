//! Asks for CMake's code model through the File API, and reads the reply.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value as Json;

use super::{Job, Line, absolute};
use crate::workspace::write;

pub struct Target {
    pub kind: String,
    pub artifacts: Vec<PathBuf>,
    pub groups: Vec<Group>,
    /// The link items that a command of the project asked for.
    pub libraries: Vec<String>,
    /// Those, and what CMake adds by itself.
    pub link_line: Vec<String>,
}

pub struct Group {
    pub sources: Vec<PathBuf>,
    pub includes: Vec<Traced>,
    pub definitions: Vec<Traced>,
    pub options: Vec<String>,
    pub compile_line: Vec<String>,
}

pub struct Traced {
    pub value: String,
    pub system: bool,
    pub place: Option<Line>,
}

pub fn ask(build: &Path) -> Result<()> {
    write(&build.join(".cmake/api/v1/query/codemodel-v2"), "")
}

/// The project's own targets by name, in the job's configuration.
pub fn read(job: &Job, build: &Path) -> Result<BTreeMap<String, Target>> {
    let reply = build.join(".cmake/api/v1/reply");
    let load = |name: &str| -> Result<Json> {
        let path = reply.join(name);
        let text = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(serde_json::from_slice(&text)?)
    };
    let names = fs::read_dir(&reply)?.flatten().filter_map(|it| it.file_name().into_string().ok());
    let index = names.filter(|name| name.starts_with("index-")).max();
    let index = load(&index.context("CMake left no File API reply")?)?;
    let model = load(text(&index["reply"]["codemodel-v2"]["jsonFile"]))?;
    let configurations = &model["configurations"];
    let chosen = rows(configurations).find(|it| it["name"] == *job.config);
    let chosen = chosen.unwrap_or(&configurations[0]);
    let mut targets = BTreeMap::new();
    for row in rows(&chosen["targets"]).chain(rows(&chosen["abstractTargets"])) {
        let target = load(text(&row["jsonFile"]))?;
        if target["imported"] != true && target["isGeneratorProvided"] != true {
            targets.insert(text(&target["name"]).to_owned(), read_target(job, build, &target));
        }
    }
    Ok(targets)
}

fn read_target(job: &Job, build: &Path, target: &Json) -> Target {
    let graph = &target["backtraceGraph"];
    let place = |item: &Json| {
        let node = element(&graph["nodes"], &item["backtrace"])?;
        let file = absolute(&job.source, text(element(&graph["files"], &node["file"])?));
        Some(Line { file, line: node["line"].as_u64()?.try_into().ok()? })
    };
    let traced = |list: &Json, key: &str| {
        let trace = |item: &Json| Traced {
            value: text(&item[key]).to_owned(),
            system: item["isSystem"] == true,
            place: place(item),
        };
        rows(list).map(trace).collect()
    };
    let group = |group: &Json| {
        let sources = rows(&group["sourceIndexes"]).filter_map(|i| element(&target["sources"], i));
        let fragments = rows(&group["compileCommandFragments"]);
        Group {
            sources: sources.map(|it| absolute(&job.source, text(&it["path"]))).collect(),
            includes: traced(&group["includes"], "path"),
            definitions: traced(&group["defines"], "define"),
            options: words(fragments.clone().filter(has_backtrace)),
            compile_line: words(fragments),
        }
    };
    let linked = rows(&target["link"]["commandFragments"]).filter(|it| it["role"] == "libraries");
    let artifacts = rows(&target["artifacts"]).map(|it| absolute(build, text(&it["path"])));
    Target {
        kind: text(&target["type"]).to_owned(),
        artifacts: artifacts.collect(),
        groups: rows(&target["compileGroups"]).map(group).collect(),
        libraries: words(linked.clone().filter(has_backtrace)),
        link_line: words(linked),
    }
}

fn has_backtrace(fragment: &&Json) -> bool {
    fragment.get("backtrace").is_some()
}

fn words<'a>(fragments: impl Iterator<Item = &'a Json>) -> Vec<String> {
    fragments.flat_map(|it| shlex::split(text(&it["fragment"])).unwrap_or_default()).collect()
}

fn rows(list: &Json) -> std::slice::Iter<'_, Json> {
    list.as_array().map_or(&[][..], Vec::as_slice).iter()
}

fn element<'a>(list: &'a Json, index: &Json) -> Option<&'a Json> {
    list.get(usize::try_from(index.as_u64()?).ok()?)
}

fn text(value: &Json) -> &str {
    value.as_str().unwrap_or_default()
}
