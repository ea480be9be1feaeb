//! The `# kind: words` comments of a case, which say what CMake itself does not.

use std::collections::BTreeSet;
use std::path::Path;

use super::analyzer::{Diagnostic, Entry, Target};
use super::differences::listed;
use super::reference::Expected;
use super::{Job, Line, normal};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Expect,
    Sometimes,
    Origin,
    Written,
    Via,
}

const KINDS: [(Kind, &str); 5] = [
    (Kind::Expect, " expect: "),
    (Kind::Sometimes, " sometimes: "),
    (Kind::Origin, " origin: "),
    (Kind::Written, " written: "),
    (Kind::Via, " via: "),
];

pub struct Mark {
    pub kind: Kind,
    pub words: Vec<String>,
    pub place: Line,
}

impl Mark {
    pub fn all_in(line: &str, place: impl Fn() -> Line) -> impl Iterator<Item = Mark> {
        line.split('#').skip(1).filter_map(move |comment| {
            let opens = |&(kind, opening)| Some((kind, comment.strip_prefix(opening)?));
            let (kind, rest) = KINDS.iter().find_map(opens)?;
            let words: Vec<String> = rest.split_whitespace().map(str::to_owned).collect();
            (!words.is_empty()).then(|| Mark { kind, words, place: place() })
        })
    }
}

pub fn wrong_diagnostics(
    marks: &[Mark],
    expected: &Expected,
    answer: &[Diagnostic],
) -> Vec<String> {
    let mut faults = Vec::new();
    let mut named: BTreeSet<&Line> = expected.errors.iter().flatten().collect();
    for mark in marks.iter().filter(|mark| matches!(mark.kind, Kind::Expect | Kind::Sometimes)) {
        let severity = if expected.failed { "error" } else { "warning" };
        let meets = |found: &Diagnostic| {
            (&found.place, &found.code) == (&mark.place, &mark.words[0])
                && (mark.kind == Kind::Expect || found.severity == severity)
        };
        if !answer.iter().any(meets) {
            faults.push(format!("no {} at {}", mark.words[0], mark.place));
        }
        named.insert(&mark.place);
    }
    if !named.is_empty() {
        let stray = answer.iter().filter(|it| it.is_error() && !named.contains(&it.place));
        faults.extend(stray.map(|it| format!("follow-up error: {} {}", it.place, it.message)));
    }
    faults
}

pub fn wrong_provenance(marks: &[Mark], job: &Job, targets: &[Target]) -> Vec<String> {
    let fault = |mark: &Mark| {
        let places: BTreeSet<&Line> = match (mark.kind, &mark.words[..]) {
            (Kind::Origin, [value, ..]) => {
                entries(job, targets.iter(), value).filter_map(|it| it.origin.first()).collect()
            }
            (Kind::Written, [value, ..]) => {
                entries(job, targets.iter(), value).filter_map(|it| it.written.as_ref()).collect()
            }
            (Kind::Via, [name, value, route @ ..]) => {
                let mut places = BTreeSet::new();
                for entry in entries(job, targets.iter().filter(|it| it.name == *name), value) {
                    let taken: Vec<&String> = entry.via.iter().map(|hop| &hop.target).collect();
                    if !taken.iter().copied().eq(route) {
                        return Some(format!(
                            "{value} reaches {name} via {taken:?}, not {route:?}"
                        ));
                    }
                    places.extend(entry.via.first().and_then(|hop| hop.origin.first()));
                }
                places
            }
            _ => return None,
        };
        let (words, wanted) = (mark.words.join(" "), &mark.place);
        let agrees = places.iter().eq([&wanted]);
        (!agrees).then(|| format!("{words}: marked at {wanted}, analyzer {}", listed(places)))
    };
    marks.iter().filter_map(fault).collect()
}

/// Those for a definition, or for an include directory given relative to the top.
fn entries<'a>(
    job: &Job,
    targets: impl Iterator<Item = &'a Target>,
    value: &str,
) -> impl Iterator<Item = &'a Entry> {
    let groups = targets.flat_map(|target| &target.compile_groups);
    let every = groups.flat_map(|group| group.includes.iter().chain(&group.definitions));
    every.filter(move |entry| {
        let spelling = normal(&entry.value);
        spelling == value || Path::new(&spelling) == job.source.join(value)
    })
}
