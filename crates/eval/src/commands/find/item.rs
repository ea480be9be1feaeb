//! `find_file`, `find_path`, `find_library` and `find_program`.

use model::{CacheEntry, CacheType, Code, Name, Problem, Value, name};
use text::path;

use super::candidates::{
    Candidate, Item, bundle_passes, library_directory_suffix, with_library_suffix,
};
use super::package::note_failed_search;
use super::search::{
    REGISTRY_VIEWS, SWITCHES, Search, Sought, describe, environment_paths, foreign_doubt,
};
use crate::Keywords;
use crate::interpreter::{Definition, Interpreter, Outcome};
use crate::keywords::Parsed;

pub(super) const ITEM: Keywords = Keywords {
    flags: &["NAMES_PER_DIR", "NO_CACHE", "REQUIRED", "OPTIONAL", "NO_SYSTEM_PATH"],
    single: &["DOC", "VALIDATOR", "REGISTRY_VIEW"],
    multi: &["NAMES", "HINTS", "PATHS", "PATH_SUFFIXES"],
};

pub(super) fn find_file(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    find(it, arguments, Item::File)
}

pub(super) fn find_path(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    find(it, arguments, Item::Path)
}

pub(super) fn find_library(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    find(it, arguments, Item::Library)
}

pub(super) fn find_program(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    find(it, arguments, Item::Program)
}

struct Request<'a> {
    item: Item,
    variable: Name,
    names: Vec<Value>,
    search: Search<'a>,
}

fn find(it: &mut Interpreter, arguments: &[Value], item: Item) -> Outcome {
    let [variable, rest @ ..] = arguments else {
        return Err(it.bad("needs a variable and a name to look for"));
    };
    if rest.is_empty() {
        return Err(it.bad("needs a name to look for"));
    }
    let options = Parsed::by(rest, |word| ITEM.classify(word).or_else(|| SWITCHES.classify(word)));
    check(it, &options, item)?;
    let variable = variable.name();
    if let Some(known) = it.peek(variable).filter(|known| !text::truth::is_not_found(known)) {
        keep_known(it, variable, known, item, &options);
        return Ok(());
    }
    let request = Request::new(it, item, variable, rest, &options);
    let foreign =
        foreign_doubt(it, format_args!("`{}`", request.names.first().unwrap_or(&rest[0])));
    let directories = request.directories(it);
    let found = request.look(it, &directories)?;
    let text = found.clone().unwrap_or_else(|| [variable.bytes(), b"-NOTFOUND"].concat());
    let value = it.computed(text).assuming(foreign);
    request.store(it, value);
    if found.is_some() {
        return Ok(());
    }
    let names: Vec<_> = request.names.iter().map(|name| format!("`{name}`")).collect();
    let note = || {
        format!(
            "for {}, {}",
            names.join(" or "),
            describe(&request.search.directories_shown(&directories))
        )
    };
    note_failed_search(it, note);
    if options.has("REQUIRED")
        || (!options.has("OPTIONAL") && it.is_on(name!("CMAKE_FIND_REQUIRED")))
    {
        let problem = Problem::error(
            Code::MissingPackage,
            format!("`{}` finds no {}", it.command_name(), names.join(" or ")),
        );
        let help =
            format!("install it, add its prefix to `CMAKE_PREFIX_PATH`, or set `{variable}`");
        it.report(problem.note(describe(&directories)).help(help).assuming(foreign));
        let mark = it.after_error();
        it.set(variable, it.computed([variable.bytes(), b"-NOTFOUND"].concat()).assuming(mark));
    }
    Ok(())
}

fn check(it: &mut Interpreter, options: &Parsed, item: Item) -> Outcome {
    if let Some(section) =
        options.missing_values().find(|it| matches!(it.keyword, "VALIDATOR" | "REGISTRY_VIEW"))
    {
        return Err(
            it.bad_at(section.word, format_args!("needs a value after `{}`", section.keyword))
        );
    }
    if let Some(view) = options
        .single("REGISTRY_VIEW")
        .filter(|view| !REGISTRY_VIEWS.iter().any(|known| view.is(known)))
    {
        return Err(it.bad_at(view, format_args!("knows no registry view `{view}`")));
    }
    if options.has("NAMES_PER_DIR") && matches!(item, Item::File | Item::Path) {
        return Err(it.bad("does not take `NAMES_PER_DIR`"));
    }
    if options.has("REQUIRED") && options.has("OPTIONAL") {
        return Err(it.bad("cannot be both `REQUIRED` and `OPTIONAL`"));
    }
    let Some(validator) = options.single("VALIDATOR") else { return Ok(()) };
    match it.definition(Name::new(validator.to_ascii_lowercase())) {
        Some(Definition::Own(command)) if !command.callable.is_macro => Ok(()),
        _ => Err(it.bad_at(
            validator,
            format_args!("needs a function as its `VALIDATOR`, and `{validator}` is none"),
        )),
    }
}

fn cache_type(item: Item) -> CacheType {
    if item == Item::Path { CacheType::Path } else { CacheType::FilePath }
}

/// A variable that has a value ends the search, but is given its type and made absolute.
fn keep_known(it: &mut Interpreter, variable: Name, known: Value, item: Item, options: &Parsed) {
    let entry = it.cache_entry(variable).cloned();
    let absolute = path::absolute(it.top_source_dir(), &known);
    let is_relative_file =
        it.is_new(125) && !known.is_empty() && !path::is_absolute(&known) && it.exists(&absolute);
    let value = if is_relative_file { known.derive(absolute) } else { known };
    if options.has("NO_CACHE") || (is_relative_file && it.normal_variable(variable).is_some()) {
        it.set(variable, value.clone());
    }
    let Some(entry) = entry.filter(|entry| !entry.set_at.is_some() && !options.has("NO_CACHE"))
    else {
        return;
    };
    let kind = if entry.kind == CacheType::Uninitialized { cache_type(item) } else { entry.kind };
    let text = if it.normal_variable(variable).is_some() { entry.value.clone() } else { value };
    let value = Value::new(&text, it.site().whole(), text.assumed());
    it.put_cache(variable, Some(CacheEntry { value, kind, set_at: it.site(), help: entry.help }));
}

impl Search<'_> {
    /// For a note, where the project's own hints say more than the system's many directories.
    fn directories_shown(&self, directories: &[Vec<u8>]) -> Vec<Vec<u8>> {
        let is_own = |directory: &&Vec<u8>| {
            self.hints.iter().chain(&self.paths).any(|own| directory.starts_with(own))
        };
        let (own, others): (Vec<_>, Vec<_>) = directories.iter().partition(is_own);
        own.into_iter().chain(others).cloned().collect()
    }
}

impl<'a> Request<'a> {
    fn new(
        it: &mut Interpreter,
        item: Item,
        variable: Name,
        words: &'a [Value],
        options: &'a Parsed<'a>,
    ) -> Request<'a> {
        let first_keyword = options.sections.first().map_or(words.len(), |section| {
            words.iter().position(|word| std::ptr::eq(word, section.word)).unwrap_or(0)
        });
        let mut names: Vec<Value> =
            words[..first_keyword].iter().chain(options.multi("NAMES")).cloned().collect();
        let is_general = options.sections.iter().any(|it| {
            !matches!(
                it.keyword,
                "DOC" | "NO_CACHE" | "NAMES_PER_DIR" | "VALIDATOR" | "REGISTRY_VIEW"
            )
        });
        // In the short form all after the one name are paths.
        let short_paths = if is_general { Vec::new() } else { names.split_off(names.len().min(1)) };
        let mut with_environment = |listed: Vec<Value>| {
            let (mut all, mut listed) = (Vec::new(), listed.into_iter());
            while let Some(word) = listed.next() {
                match word.is("ENV").then(|| listed.next()) {
                    Some(variable) => {
                        all.extend(environment_paths(it, &variable.unwrap_or_default()))
                    }
                    None => all.push(word),
                }
            }
            all
        };
        let hints = with_environment(options.multi("HINTS").cloned().collect());
        let paths = with_environment(options.multi("PATHS").cloned().chain(short_paths).collect());
        let sought = match item {
            Item::File | Item::Path => Sought::Include,
            Item::Library => Sought::Library,
            Item::Program => Sought::Program,
        };
        Request { item, variable, names, search: Search { sought, options, hints, paths } }
    }

    /// Those that exist.
    fn directories(&self, it: &mut Interpreter) -> Vec<Vec<u8>> {
        let (bases, ignored) = (self.search.directories(it), self.search.ignored(it));
        let library_suffix =
            if self.item == Item::Library { library_directory_suffix(it) } else { None };
        let mut all = Vec::new();
        for base in bases {
            if ignored.contains(&base) || (library_suffix.is_none() && !it.is_directory(&base)) {
                continue;
            }
            let suffixed = self
                .search
                .options
                .multi("PATH_SUFFIXES")
                .map(|suffix| path::collapse(&[&base, &b"/"[..], suffix].concat()));
            for directory in suffixed.chain([base.clone()]) {
                match &library_suffix {
                    Some(suffix) => all.extend(with_library_suffix(it, &directory, suffix)),
                    None => all.push(directory),
                }
            }
        }
        all.retain(|directory| it.is_directory(directory));
        all
    }

    fn look(&self, it: &mut Interpreter, directories: &[Vec<u8>]) -> Outcome<Option<Vec<u8>>> {
        let setting = if self.item == Item::Program {
            name!("CMAKE_FIND_APPBUNDLE")
        } else {
            name!("CMAKE_FIND_FRAMEWORK")
        };
        let group_size =
            if self.search.options.has("NAMES_PER_DIR") { self.names.len().max(1) } else { 1 };
        for &in_bundle in bundle_passes(it, setting) {
            for names in self.names.chunks(group_size) {
                it.spend(directories.len() as u64 * 4)?;
                let candidates: Vec<Candidate> = names
                    .iter()
                    .flat_map(|name| self.item.candidates(it, name, in_bundle))
                    .collect();
                // A program's name with a slash in it is tried as a path first.
                let as_paths = candidates.iter().filter(|it| {
                    self.item == Item::Program && it.file.contains(&b'/') && !in_bundle
                });
                let as_paths: Vec<_> = as_paths
                    .map(|candidate| (it.binary_path(&candidate.file), candidate))
                    .collect();
                let within = directories.iter().flat_map(|directory| {
                    candidates.iter().map(move |it| (path::join(directory, &it.file), it))
                });
                for (file, candidate) in as_paths.into_iter().chain(within) {
                    if self.item.accepts(it, &path::collapse(&file), in_bundle) {
                        let result = path::collapse(
                            &file[..file.len().saturating_sub(candidate.trim).max(1)],
                        );
                        if self.validates(it, &result)? {
                            return Ok(Some(result));
                        }
                    }
                }
            }
        }
        Ok(None)
    }

    fn validates(&self, it: &mut Interpreter, result: &[u8]) -> Outcome<bool> {
        let Some(validator) = self.search.options.single("VALIDATOR") else { return Ok(true) };
        let status = Name::of(&[
            b"CMAKE_",
            &it.command_name().bytes().to_ascii_uppercase(),
            b"_VALIDATOR_STATUS",
        ]);
        it.in_scope(|it| {
            it.set_builtin(status, "TRUE");
            it.call(validator, &[Value::plain(status), it.computed(result)])?;
            Ok(it.variable(status).is_some_and(|status| status.is_on()))
        })
    }

    fn store(&self, it: &mut Interpreter, value: Value) {
        let options = self.search.options;
        if options.has("NO_CACHE") {
            return it.set(self.variable, value);
        }
        it.set_cache(
            self.variable,
            value.clone(),
            cache_type(self.item),
            options.single("DOC").cloned().unwrap_or_default(),
        );
        if it.normal_variable(self.variable).is_some() {
            if it.is_new(126) { it.set(self.variable, value) } else { it.unset(self.variable) }
        }
    }
}
