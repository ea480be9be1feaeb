//! Holds the analyzer's targets and errors against CMake's.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::analyzer::{Diagnostic, Entry, Group, Target};
use super::file_api::{self, Traced};
use super::reference::Expected;
use super::{Job, Line, absolute, normal};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// The sources, include directories and definitions.
    Exact,
    Options,
    Flags,
    Link,
    Artifacts,
    Origins,
}

impl Aspect {
    pub const ALL: [(Aspect, &str); 6] = [
        (Aspect::Exact, "sources, includes and definitions"),
        (Aspect::Options, "options"),
        (Aspect::Flags, "flags"),
        (Aspect::Link, "link items"),
        (Aspect::Artifacts, "artifacts"),
        (Aspect::Origins, "origins"),
    ];
}

/// Only targets that compile something are counted, so that empty ones do not pad the figures.
#[derive(Default)]
pub struct Score {
    pub targets: usize,
    pub agreeing: BTreeMap<Aspect, usize>,
    pub notes: Vec<String>,
}

pub fn score(build: &Path, expected: &Expected, answer: &[Target]) -> Score {
    let mut score = Score::default();
    let own = answer.iter().filter(|target| !target.imported);
    let mut ours: BTreeMap<&str, &Target> = own.map(|it| (it.name.as_str(), it)).collect();
    for (name, theirs) in &expected.targets {
        let compiles = !theirs.groups.is_empty();
        score.targets += usize::from(compiles);
        match ours.remove(name.as_str()).filter(|ours| ours.kind == theirs.kind) {
            None => score.notes.push(format!("{name}: missing, or not of type {}", theirs.kind)),
            Some(ours) if compiles => {
                let faults = differences(build, theirs, ours);
                let wrong = |aspect| faults.iter().any(|(at_fault, _)| *at_fault == aspect);
                for (aspect, _) in Aspect::ALL {
                    let fails =
                        wrong(aspect) || (aspect == Aspect::Origins && wrong(Aspect::Exact));
                    *score.agreeing.entry(aspect).or_default() += usize::from(!fails);
                }
                score.notes.extend(faults.iter().map(|(_, text)| format!("{name}: {text}")));
            }
            Some(_) => {}
        }
    }
    score.notes.extend(ours.keys().map(|name| format!("{name}: CMake has no such target")));
    score
}

type Faults = BTreeSet<(Aspect, String)>;

fn differences(build: &Path, theirs: &file_api::Target, ours: &Target) -> Faults {
    let mut faults = Faults::new();
    let our_groups: BTreeMap<String, usize> = (ours.compile_groups.iter().enumerate())
        .flat_map(|(index, group)| group.sources.iter().map(move |path| (normal(path), index)))
        .collect();
    let mut sources = Vec::new();
    for group in &theirs.groups {
        let paths: Vec<String> = group.sources.iter().map(|path| shown(path)).collect();
        let paired: BTreeSet<_> = paths.iter().filter_map(|path| our_groups.get(path)).collect();
        for &index in paired {
            compare_groups(&mut faults, group, &ours.compile_groups[index]);
        }
        sources.extend(paths);
    }
    compare(&mut faults, Aspect::Exact, "sources", set(sources), set(our_groups.into_keys()));
    if theirs.kind == "OBJECT_LIBRARY" {
        return faults;
    }
    // CMake lists a .pdb on Windows even for compilers that write none.
    let kept = |path: &String| !path.ends_with(".pdb");
    let wanted = sorted(theirs.artifacts.iter().map(|path| shown(path)).filter(kept));
    let got = sorted(ours.artifacts.iter().map(|path| normal(path)).filter(kept));
    compare(&mut faults, Aspect::Artifacts, "artifacts", wanted, got);
    if theirs.kind != "STATIC_LIBRARY" {
        let item = |item: &String| {
            if item.starts_with('-') { item.clone() } else { shown(&absolute(build, item)) }
        };
        let linked = set(ours.link.libraries.iter().map(|entry| item(&entry.value)));
        // The link line also holds what CMake adds by itself, which the analyzer may leave out.
        let allowed = theirs.link_line.iter().map(item).filter(|item| linked.contains(item));
        let needed = set(theirs.libraries.iter().map(item).chain(allowed));
        compare(&mut faults, Aspect::Link, "libraries", needed, linked);
    }
    faults
}

fn compare_groups(faults: &mut Faults, theirs: &file_api::Group, ours: &Group) {
    let include = |path: &str, system| normal(path) + if system { " (system)" } else { "" };
    let wanted = theirs.includes.iter().map(|it| include(&it.value, it.system)).collect();
    let got = ours.includes.iter().map(|it| include(&it.value, it.system)).collect();
    compare(faults, Aspect::Exact, "includes", wanted, got);

    let values = |entries: &[Entry]| entries.iter().map(|it| it.value.clone()).collect::<Vec<_>>();
    let wanted = set(theirs.definitions.iter().map(|it| it.value.clone()));
    compare(faults, Aspect::Exact, "definitions", wanted, set(values(&ours.definitions)));
    compare(faults, Aspect::Options, "options", theirs.options.clone(), values(&ours.options));
    let line = sorted([values(&ours.options), values(&ours.flags)].concat());
    compare(faults, Aspect::Flags, "flags", sorted(theirs.compile_line.clone()), line);

    compare_origins(faults, &theirs.includes, &ours.includes, normal);
    compare_origins(faults, &theirs.definitions, &ours.definitions, str::to_owned);
}

/// CMake names the command that set a value or, for an inherited one, the first link.
fn compare_origins(
    faults: &mut Faults,
    theirs: &[Traced],
    ours: &[Entry],
    key: fn(&str) -> String,
) {
    // Two spellings of one directory are told apart by neither side, so the first stands.
    let theirs: BTreeMap<_, _> = theirs.iter().rev().map(|it| (key(&it.value), it)).collect();
    let ours: BTreeMap<_, _> = ours.iter().rev().map(|it| (key(&it.value), it)).collect();
    for (value, wanted) in theirs {
        let (Some(place), Some(entry)) = (&wanted.place, ours.get(&value)) else { continue };
        let first_link = entry.via.first().and_then(|hop| hop.origin.first());
        let places: Vec<&Line> = entry.origin.first().into_iter().chain(first_link).collect();
        if entry.origin.is_empty() || !places.contains(&place) {
            let text = format!("origin of {value}: CMake {place}, analyzer {}", listed(places));
            faults.insert((Aspect::Origins, text));
        }
    }
}

fn compare(faults: &mut Faults, aspect: Aspect, what: &str, wanted: Vec<String>, got: Vec<String>) {
    if wanted == got {
        return;
    }
    let missing: Vec<_> = wanted.iter().filter(|value| !got.contains(value)).take(5).collect();
    let extra: Vec<_> = got.iter().filter(|value| !wanted.contains(value)).take(5).collect();
    let text = if missing.is_empty() && extra.is_empty() {
        format!("{what}: order differs: CMake {wanted:?}, analyzer {got:?}")
    } else {
        format!("{what}: missing {missing:?}, extra {extra:?}")
    };
    faults.insert((aspect, text));
}

/// `None` where both accept the project, or both reject it at the same place.
pub fn wrong_verdict(job: &Job, expected: &Expected, answer: &[Diagnostic]) -> Option<String> {
    let errors: Vec<&Diagnostic> = answer.iter().filter(|it| it.is_error()).collect();
    if !expected.failed {
        return errors
            .first()
            .map(|error| format!("false error: {} {}", error.place, error.message));
    }
    if errors.is_empty() {
        let complaint = expected.log.split_once("CMake Error").map_or("", |(_, rest)| rest);
        let words: Vec<&str> = complaint.split_whitespace().take(40).collect();
        return Some(format!("missed error: {}", words.join(" ")));
    }
    let stack = expected.errors.first()?;
    let innermost = stack.first()?;
    let breaks = |error: &&Diagnostic| error.code == "syntax" && error.place.file == innermost.file;
    if expected.is_unparsable() && errors.iter().any(breaks) {
        return None;
    }
    let own = stack.iter().find(|frame| frame.file.starts_with(&job.source));
    let places = errors.iter().map(|error| &error.place);
    let agrees = places.clone().any(|place| place == innermost || Some(place) == own);
    (!agrees).then(|| format!("wrong place: CMake {innermost}, analyzer {}", listed(places)))
}

pub fn listed<'a>(places: impl IntoIterator<Item = &'a Line>) -> String {
    format!("{:?}", places.into_iter().map(Line::to_string).collect::<Vec<_>>())
}

fn shown(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

fn sorted(values: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut values: Vec<String> = values.into_iter().collect();
    values.sort_unstable();
    values
}

fn set(values: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut values = sorted(values);
    values.dedup();
    values
}
