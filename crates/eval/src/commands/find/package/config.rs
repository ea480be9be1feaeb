//! Config mode: the search for a package's own file, and loading it.

use bstr::ByteSlice;
use model::{CacheType, Name, Value, name};
use text::path;

use super::description;
use super::request::Request;
use super::version::{Offer, version_variables};
use crate::commands::find::candidates::{bundle_passes, library_directory_suffix};
use crate::commands::find::search::{Search, Sought, describe, foreign_doubt};
use crate::interpreter::{Interpreter, Outcome};

/// One level of a directory below a prefix.
#[derive(Clone, Copy)]
enum Level {
    Fixed(&'static str),
    /// `cmake` in any letter case.
    CMake,
    /// The package's name in any letter case, followed by this.
    Named(&'static str),
    /// The same, followed by anything.
    Prefixed,
    /// `lib/<arch>`, `lib*` and `share`.
    Libraries,
    Any,
}

use Level::{Any, CMake, Fixed, Libraries, Named, Prefixed};

const CPS: Level = Fixed("cps");

const LAYOUTS: &[&[Level]] = &[
    &[Named(""), CPS],
    &[Named(""), Any, CPS],
    &[CPS, Named("")],
    &[CPS, Named(""), Any],
    &[CPS],
    &[],
    &[CMake],
    &[Prefixed],
    &[Prefixed, CMake],
    &[Prefixed, CMake, Prefixed],
    &[Libraries, CPS, Named("")],
    &[Libraries, CPS, Named(""), Any],
    &[Libraries, CPS],
    &[Libraries, Fixed("cmake"), Prefixed],
    &[Libraries, Prefixed],
    &[Libraries, Prefixed, CMake],
    &[Prefixed, Libraries, Fixed("cmake"), Prefixed],
    &[Prefixed, Libraries, Prefixed],
    &[Prefixed, Libraries, Prefixed, CMake],
];

const BUNDLE_LAYOUTS: &[&[Level]] = &[
    &[Named(".framework"), Fixed("Resources")],
    &[Named(".framework"), Fixed("Resources"), CMake],
    &[Named(".framework"), Fixed("Versions"), Any, Fixed("Resources")],
    &[Named(".framework"), Fixed("Versions"), Any, Fixed("Resources"), CMake],
    &[Named(".app"), Fixed("Contents/Resources")],
    &[Named(".app"), Fixed("Contents/Resources"), CMake],
];

#[derive(Default)]
pub(super) struct Searched {
    /// Every file that was tried. The search ends with the first that suits.
    considered: Vec<(Vec<u8>, Offer)>,
    prefixes: Vec<Vec<u8>>,
}

impl Searched {
    pub(super) fn is_found(&self) -> bool {
        self.considered.last().is_some_and(|(_, offer)| offer.suits)
    }
}

struct Walker<'a> {
    request: &'a Request<'a>,
    names: Vec<&'a [u8]>,
    libraries: Vec<Vec<u8>>,
    ignored: Vec<Vec<u8>>,
    is_natural: bool,
    is_descending: bool,
    searched: Searched,
}

fn script_names(request: &Request) -> Vec<Vec<u8>> {
    let given: Vec<Vec<u8>> = request.options.multi("CONFIGS").map(|file| file.to_vec()).collect();
    let usual = |name: &[u8]| {
        [
            [name, b"Config.cmake"].concat(),
            [&name.to_ascii_lowercase()[..], b"-config.cmake"].concat(),
        ]
    };
    if given.is_empty() { request.names().into_iter().flat_map(usual).collect() } else { given }
}

/// A file that `FetchContent` has put in place of the package. It suits any version.
pub(super) fn redirection(it: &mut Interpreter, request: &Request) -> Option<Searched> {
    let directory = it
        .peek(name!("CMAKE_FIND_PACKAGE_REDIRECTS_DIR"))
        .filter(|directory| !directory.is_empty())?;
    let doubt = it.doubt();
    let file = script_names(request)
        .into_iter()
        .map(|name| path::absolute(&directory, &name))
        .find(|file| it.is_file(file));
    it.replace_doubt(doubt);
    Some(Searched {
        considered: vec![(file?, Offer { version: Value::EMPTY, suits: true })],
        prefixes: Vec::new(),
    })
}

pub(super) fn search(it: &mut Interpreter, request: &Request) -> Outcome<Searched> {
    let options = request.options;
    let listed = |keyword| options.multi(keyword).cloned().collect();
    let search = Search {
        sought: Sought::Package(request.name),
        options,
        hints: listed("HINTS"),
        paths: listed("PATHS"),
    };
    let newest_first = it.cmake_version() >= model::Version::new(4, 2, 0);
    let mut walker = Walker {
        request,
        names: request.names(),
        libraries: library_directories(it),
        ignored: search.ignored(it),
        is_natural: it
            .peek(name!("CMAKE_FIND_PACKAGE_SORT_ORDER"))
            .map_or(newest_first, |order| order.is("NATURAL")),
        is_descending: it
            .peek(name!("CMAKE_FIND_PACKAGE_SORT_DIRECTION"))
            .map_or(newest_first, |direction| direction.is("DEC")),
        searched: Searched::default(),
    };
    if let Some(known) = it.peek(request.variable("_DIR")).filter(|known| !known.is_off()) {
        let directory = it.source_path(&known);
        if walker.try_directory(it, &directory, true)?
            || walker.try_directory(it, &directory, false)?
        {
            it.add_doubt(known.assumed());
            return Ok(walker.searched);
        }
    }
    let prefixes: Vec<_> = search
        .directories(it)
        .into_iter()
        .filter(|prefix| !walker.ignored.contains(prefix) && it.is_directory(prefix))
        .collect();
    'passes: for &in_bundle in bundle_passes(it, name!("CMAKE_FIND_FRAMEWORK")) {
        for prefix in &prefixes {
            it.spend(100)?;
            for layout in if in_bundle { BUNDLE_LAYOUTS } else { LAYOUTS } {
                let is_description = layout.iter().any(|level| matches!(level, Fixed("cps")));
                if (!is_description || reads_descriptions(it, request))
                    && walker.walk(it, prefix, layout, is_description)?
                {
                    break 'passes;
                }
            }
        }
    }
    Ok(Searched { prefixes, ..walker.searched })
}

fn reads_descriptions(it: &Interpreter, request: &Request) -> bool {
    it.cmake_version() >= model::Version::new(4, 3, 0) && !request.options.has("CONFIGS")
}

fn library_directories(it: &mut Interpreter) -> Vec<Vec<u8>> {
    let architecture = it
        .peek(name!("CMAKE_LIBRARY_ARCHITECTURE"))
        .filter(|architecture| !architecture.is_empty());
    let own = architecture.map(|architecture| [b"lib/", architecture.bytes()].concat());
    let suffixed = library_directory_suffix(it).map(|suffix| [b"lib", suffix.bytes()].concat());
    own.into_iter().chain(suffixed).chain([b"lib".to_vec(), b"share".to_vec()]).collect()
}

impl Walker<'_> {
    fn walk(
        &mut self,
        it: &mut Interpreter,
        directory: &[u8],
        layout: &[Level],
        is_description: bool,
    ) -> Outcome<bool> {
        let Some((level, deeper)) = layout.split_first() else {
            let suffixes = self
                .request
                .options
                .multi("PATH_SUFFIXES")
                .map(|suffix| path::collapse(&[directory, b"/", suffix].concat()));
            for directory in [directory.to_vec()].into_iter().chain(suffixes) {
                if self.try_directory(it, &directory, is_description)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        };
        for child in self.children(it, directory, *level) {
            let child = path::join(directory, &child);
            if it.is_directory(&child) && self.walk(it, &child, deeper, is_description)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn children(&self, it: &mut Interpreter, directory: &[u8], level: Level) -> Vec<Vec<u8>> {
        let after_name = |entry: &[u8], fits: &dyn Fn(&[u8]) -> bool| {
            self.names.iter().any(|name| {
                entry
                    .split_at_checked(name.len())
                    .is_some_and(|(start, rest)| start.eq_ignore_ascii_case(name) && fits(rest))
            })
        };
        let fits = |entry: &[u8]| match level {
            CMake => entry.eq_ignore_ascii_case(b"cmake"),
            Named(ending) => {
                after_name(entry, &|rest| rest.eq_ignore_ascii_case(ending.as_bytes()))
            }
            Prefixed => after_name(entry, &|_| true),
            Any | Fixed(_) | Libraries => true,
        };
        let mut children: Vec<Vec<u8>> = match level {
            Fixed(name) => return vec![name.into()],
            Libraries => return self.libraries.clone(),
            _ => it
                .list_directory(directory)
                .iter()
                .filter(|entry| fits(&entry.name))
                .map(|entry| entry.name.to_vec())
                .collect(),
        };
        if self.is_natural {
            children.sort_by(|a, b| text::list::natural_order(a, b));
        }
        if self.is_descending {
            children.reverse();
        }
        children
    }

    fn try_directory(
        &mut self,
        it: &mut Interpreter,
        directory: &[u8],
        is_description: bool,
    ) -> Outcome<bool> {
        if self.ignored.iter().any(|ignored| ignored == directory) {
            return Ok(false);
        }
        let described = |name: &&[u8]| {
            [[name, &b".cps"[..]].concat(), [&name.to_ascii_lowercase()[..], b".cps"].concat()]
        };
        let names = if is_description {
            self.names.iter().flat_map(described).collect()
        } else {
            script_names(self.request)
        };
        for file in names.iter().map(|name| path::join(directory, name)) {
            if it.is_file(&file)
                && !self.searched.considered.iter().any(|(tried, _)| *tried == file)
            {
                let offer = match is_description {
                    true => description::offer(it, self.request, &file),
                    false => self.request.wanted.ask(it, self.request.name, &file)?,
                };
                self.searched.considered.push((file, offer));
                if self.searched.is_found() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Loads what was found, after a search if there has been none, or reports that nothing was.
pub(super) fn load(it: &mut Interpreter, request: &Request, searched: Option<Searched>) -> Outcome {
    let searched = searched.map_or_else(|| search(it, request), Ok)?;
    let assumed = foreign_doubt(it, format_args!("the package `{}`", request.name))
        | it.replace_doubt(model::Assumed::NONE);
    let (directory, found) = (request.variable("_DIR"), request.variable("_FOUND"));
    let mut notes = Vec::new();
    let is_found = it.under(assumed, |it| -> Outcome<bool> {
        let mut config = None;
        if let Some((file, offer)) = searched.considered.last().filter(|_| searched.is_found()) {
            let file = if it.is_on(name!("CMAKE_FIND_PACKAGE_RESOLVE_SYMLINKS")) {
                it.real_path(file)
            } else {
                file.clone()
            };
            store_directory(it, directory, path::parent(&file));
            notes.extend(run(it, request, &file, offer)?);
            config = Some(it.computed(file));
        } else {
            store_directory(it, directory, &[directory.bytes(), b"-NOTFOUND"].concat());
            notes = explain(request, &searched);
        }
        // A package that decides for itself whether it is there may rest that on a guess.
        let verdict = it.peek(found).filter(|_| config.is_some()).unwrap_or_default();
        it.add_doubt(verdict.doubt());
        it.set_computed(found, if notes.is_empty() { "1" } else { "0" });
        match config {
            Some(file) => it.set(request.variable("_CONFIG"), file),
            None => it.unset(request.variable("_CONFIG")),
        }
        let versions = searched.considered.iter().map(|(_, offer)| {
            if offer.version.is_empty() { &b"unknown"[..] } else { &offer.version }
        });
        it.set_computed(request.variable("_CONSIDERED_VERSIONS"), bstr::join(";", versions));
        it.set_computed(
            request.variable("_CONSIDERED_CONFIGS"),
            bstr::join(";", searched.considered.iter().map(|(file, _)| file)),
        );
        Ok(notes.is_empty())
    })?;
    if !is_found {
        super::report_missing(it, request, notes, assumed);
    }
    Ok(())
}

fn store_directory(it: &mut Interpreter, variable: Name, directory: &[u8]) {
    if !it.peek(variable).is_some_and(|known| known.is(directory)) {
        it.set_cache(variable, it.computed(directory), CacheType::Path, Value::EMPTY);
        if it.normal_variable(variable).is_some() {
            if it.is_new(126) { it.set_computed(variable, directory) } else { it.unset(variable) }
        }
    }
}

/// Gives the reason where the package, once loaded, declares itself unusable.
fn run(
    it: &mut Interpreter,
    request: &Request,
    file: &[u8],
    offer: &Offer,
) -> Outcome<Option<String>> {
    let (found, reason) = (request.variable("_FOUND"), request.variable("_NOT_FOUND_MESSAGE"));
    if it.peek(found).is_some_and(|found| !found.is_on()) {
        it.unset(found);
    }
    it.unset(reason);
    for (name, value) in version_variables(&format!("{}_VERSION", request.name), &offer.version) {
        if value.is_empty() { it.unset(name) } else { it.set(name, value) }
    }
    if file.ends_with(b".cps") {
        description::import(it, request, file)?;
    } else {
        super::run_package_file(it, request, file)?;
    }
    let declined = it.peek(found).is_some_and(|found| !found.is_on());
    Ok(declined.then(|| {
        let reason = it
            .peek(reason)
            .unwrap_or_default()
            .text()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        format!(
            "{} declares it unusable{}{reason}",
            file.as_bstr(),
            if reason.is_empty() { "" } else { ": " }
        )
    }))
}

fn explain(request: &Request, searched: &Searched) -> Vec<String> {
    let wanted = &request.wanted.complete;
    let rejected =
        searched.considered.iter().take(5).map(|(file, offer)| match offer.version.is_empty() {
            true => format!("{} states no version, or does not suit this build", file.as_bstr()),
            false if wanted.is_empty() => format!(
                "{} has version {}, but does not suit this build",
                file.as_bstr(),
                offer.version
            ),
            false => format!(
                "{} has version {}, which does not suit {wanted}",
                file.as_bstr(),
                offer.version
            ),
        });
    let names = bstr::join(" or ", script_names(request));
    rejected
        .chain([format!(
            "for {}, {}, and in the usual places below each",
            names.as_bstr(),
            describe(&searched.prefixes)
        )])
        .collect()
}
