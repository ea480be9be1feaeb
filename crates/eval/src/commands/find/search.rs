//! The directories that a search goes through, in CMake's order.

use bstr::ByteSlice;
use model::{Assumed, AssumptionKind, Name, OrderedSet, Platform, Value, name};
use text::path;

use crate::Keywords;
use crate::interpreter::Interpreter;
use crate::keywords::Parsed;

pub(super) const SWITCHES: Keywords = Keywords {
    flags: &[
        "NO_DEFAULT_PATH",
        "NO_PACKAGE_ROOT_PATH",
        "NO_CMAKE_PATH",
        "NO_CMAKE_ENVIRONMENT_PATH",
        "NO_SYSTEM_ENVIRONMENT_PATH",
        "NO_CMAKE_SYSTEM_PATH",
        "NO_CMAKE_INSTALL_PREFIX",
        "CMAKE_FIND_ROOT_PATH_BOTH",
        "ONLY_CMAKE_FIND_ROOT_PATH",
        "NO_CMAKE_FIND_ROOT_PATH",
    ],
    ..Keywords::NONE
};

pub(super) const REGISTRY_VIEWS: [&str; 7] =
    ["64", "32", "64_32", "32_64", "HOST", "TARGET", "BOTH"];

/// The roots of the packages that are being found, the innermost first.
pub(super) fn package_roots() -> Name {
    name!("#package roots")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sought {
    Include,
    Library,
    Program,
    Package(Name),
}

impl Sought {
    /// As in `CMAKE_LIBRARY_PATH` and `CMAKE_FIND_ROOT_PATH_MODE_LIBRARY`.
    fn word(self) -> &'static [u8] {
        match self {
            Sought::Include => b"INCLUDE",
            Sought::Library => b"LIBRARY",
            Sought::Program => b"PROGRAM",
            Sought::Package(_) => b"PACKAGE",
        }
    }

    fn bundle_words(self) -> &'static [&'static [u8]] {
        match self {
            Sought::Include | Sought::Library => &[b"FRAMEWORK"],
            Sought::Program => &[b"APPBUNDLE"],
            Sought::Package(_) => &[b"FRAMEWORK", b"APPBUNDLE"],
        }
    }
}

/// What a call says about where to look.
pub(super) struct Search<'a> {
    pub sought: Sought,
    pub options: &'a Parsed<'a>,
    pub hints: Vec<Value>,
    pub paths: Vec<Value>,
}

struct Directories<'s, 'db> {
    it: &'s mut Interpreter<'db>,
    sought: Sought,
    architecture: Option<Value>,
    found: OrderedSet<Vec<u8>>,
}

impl Search<'_> {
    /// Absolute, each once, with no trailing slash and without the `PATH_SUFFIXES`.
    pub(super) fn directories(&self, it: &mut Interpreter) -> Vec<Vec<u8>> {
        let architecture =
            it.peek(name!("CMAKE_LIBRARY_ARCHITECTURE")).filter(|value| !value.is_empty());
        let mut all =
            Directories { it, sought: self.sought, architecture, found: OrderedSet::default() };
        let uses = |it: &mut Interpreter, switch: &str, variable: Name| {
            !self.options.has("NO_DEFAULT_PATH")
                && !self.options.has(switch)
                && it.peek(variable).is_none_or(|value| value.is_on())
        };
        if uses(all.it, "NO_PACKAGE_ROOT_PATH", name!("CMAKE_FIND_USE_PACKAGE_ROOT_PATH")) {
            let roots = all.variable(package_roots());
            all.add_prefixes(roots);
        }
        if uses(all.it, "NO_CMAKE_PATH", name!("CMAKE_FIND_USE_CMAKE_PATH")) {
            all.add_family(b"CMAKE_", Directories::variable);
        }
        if uses(all.it, "NO_CMAKE_ENVIRONMENT_PATH", name!("CMAKE_FIND_USE_CMAKE_ENVIRONMENT_PATH"))
        {
            if let Sought::Package(package) = self.sought {
                let own = all.environment(Name::of(&[package.bytes(), b"_DIR"]));
                all.add(own);
            }
            all.add_family(b"CMAKE_", Directories::environment);
        }
        all.add(self.hints.iter().cloned());
        if uses(
            all.it,
            "NO_SYSTEM_ENVIRONMENT_PATH",
            name!("CMAKE_FIND_USE_SYSTEM_ENVIRONMENT_PATH"),
        ) {
            all.add_system_environment();
        }
        if let Sought::Package(package) = self.sought
            && uses(all.it, "NO_CMAKE_PACKAGE_REGISTRY", name!("CMAKE_FIND_USE_PACKAGE_REGISTRY"))
            && !all.it.is_on(name!("CMAKE_FIND_PACKAGE_NO_PACKAGE_REGISTRY"))
        {
            all.add_registry(package);
        }
        if uses(all.it, "NO_CMAKE_SYSTEM_PATH", name!("CMAKE_FIND_USE_CMAKE_SYSTEM_PATH")) {
            let with_install_prefix =
                uses(all.it, "NO_CMAKE_INSTALL_PREFIX", name!("CMAKE_FIND_USE_INSTALL_PREFIX"));
            all.add_system(with_install_prefix);
        }
        all.add(self.paths.iter().cloned());
        let found = all.found.into_iter().collect();
        self.reroot(it, found)
    }

    /// The directories that `CMAKE_IGNORE_PATH` and its system form rule out.
    pub(super) fn ignored(&self, it: &mut Interpreter) -> Vec<Vec<u8>> {
        listed_paths(it, [name!("CMAKE_IGNORE_PATH"), name!("CMAKE_SYSTEM_IGNORE_PATH")])
    }

    fn reroot(&self, it: &mut Interpreter, directories: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let switches = [
            ("NO_CMAKE_FIND_ROOT_PATH", "NEVER"),
            ("ONLY_CMAKE_FIND_ROOT_PATH", "ONLY"),
            ("CMAKE_FIND_ROOT_PATH_BOTH", "BOTH"),
        ];
        let roots = [
            name!("CMAKE_FIND_ROOT_PATH"),
            name!("CMAKE_SYSROOT_COMPILE"),
            name!("CMAKE_SYSROOT_LINK"),
            name!("CMAKE_SYSROOT"),
        ];
        let roots = listed_paths(it, roots);
        if roots.is_empty() {
            return directories;
        }
        let mode = match switches.iter().find(|(switch, _)| self.options.has(switch)) {
            Some((_, mode)) => Value::plain(mode),
            None => it
                .peek(Name::of(&[b"CMAKE_FIND_ROOT_PATH_MODE_", self.sought.word()]))
                .unwrap_or_default(),
        };
        if mode.is("NEVER") {
            return directories;
        }
        let staging = listed_paths(it, [name!("CMAKE_STAGING_PREFIX")]);
        let mut rooted = OrderedSet::default();
        for root in &roots {
            rooted.extend(directories.iter().map(|directory| {
                let stays =
                    staging.iter().chain([root]).any(|base| path::below(base, directory).is_some());
                if stays {
                    directory.clone()
                } else {
                    path::collapse(&[root, &b"/"[..], directory].concat())
                }
            }));
        }
        if !mode.is("ONLY") {
            rooted.extend(directories);
        }
        rooted.into_iter().collect()
    }
}

fn listed_paths<const N: usize>(it: &mut Interpreter, variables: [Name; N]) -> Vec<Vec<u8>> {
    let lists = variables.map(|variable| it.peek(variable).unwrap_or_default());
    lists.iter().flat_map(Value::elements).map(|directory| path::collapse(&directory)).collect()
}

/// The directories in an environment variable such as `PATH`.
pub(super) fn environment_paths(it: &mut Interpreter, variable: &[u8]) -> Vec<Value> {
    let list = it.environment(variable).unwrap_or_default();
    let separator = if cfg!(windows) { ";" } else { ":" };
    list.split_str(separator).filter(|part| !part.is_empty()).map(Value::plain).collect()
}

/// This host's disk says nothing certain about another platform.
pub(super) fn foreign_doubt(it: &mut Interpreter, sought: impl std::fmt::Display) -> Assumed {
    let host = if cfg!(windows) {
        Platform::Windows
    } else if cfg!(target_os = "macos") {
        Platform::MacOs
    } else {
        Platform::Linux
    };
    match it.options().platform.filter(|platform| *platform != host) {
        Some(platform) => it.assume(
            AssumptionKind::Toolchain,
            format!("{sought} was looked for on this host, and not on {}", platform.name()),
        ),
        None => Assumed::NONE,
    }
}

/// "looked in a, b and 7 more".
pub(super) fn describe(directories: &[Vec<u8>]) -> String {
    const SHOWN: usize = 16;
    let shown: Vec<_> =
        directories.iter().take(SHOWN).map(|directory| directory.to_str_lossy()).collect();
    match directories.len() {
        0 => "the call leaves no directory to look in".into(),
        1..=SHOWN => format!("looked in {}", shown.join(", ")),
        count => format!("looked in {} and {} more", shown.join(", "), count - SHOWN),
    }
}

impl Directories<'_, '_> {
    fn variable(&mut self, name: Name) -> Vec<Value> {
        self.it.peek(name).unwrap_or_default().elements().collect()
    }

    fn environment(&mut self, name: Name) -> Vec<Value> {
        environment_paths(self.it, name.bytes())
    }

    fn add(&mut self, directories: impl IntoIterator<Item = Value>) {
        // A registry key, written in brackets, has no value away from Windows.
        for directory in
            directories.into_iter().filter(|it| !it.is_empty() && !it.starts_with(b"[HK"))
        {
            self.found.insert(self.it.source_path(&directory));
        }
    }

    fn add_prefixes(&mut self, prefixes: Vec<Value>) {
        let ignored = listed_paths(
            self.it,
            [name!("CMAKE_IGNORE_PREFIX_PATH"), name!("CMAKE_SYSTEM_IGNORE_PREFIX_PATH")],
        );
        for prefix in prefixes {
            let prefix = self.it.source_path(&prefix);
            if ignored.contains(&prefix) {
                continue;
            }
            let below: &[&[u8]] = match self.sought {
                Sought::Include => &[b"include"],
                Sought::Library => &[b"lib"],
                Sought::Program => &[b"bin", b"sbin"],
                Sought::Package(_) => &[],
            };
            for folder in below.iter().map(|folder| path::join(&prefix, folder)) {
                if let Some(architecture) =
                    self.architecture.as_ref().filter(|_| self.sought != Sought::Program)
                {
                    self.found
                        .insert(path::join(&folder, &architecture.replace(b"-unknown-", b"-")));
                    self.found.insert(path::join(&folder, architecture));
                }
                self.found.insert(folder);
            }
            if prefix != b"/" || below.is_empty() {
                self.found.insert(prefix);
            }
        }
    }

    /// `<stem>PREFIX_PATH`, and then the lists that are for this kind of search alone.
    fn add_family(&mut self, stem: &[u8], list: fn(&mut Self, Name) -> Vec<Value>) {
        let prefixes = list(self, Name::of(&[stem, b"PREFIX_PATH"]));
        self.add_prefixes(prefixes);
        self.add_own_lists(stem, list);
    }

    fn add_own_lists(&mut self, stem: &[u8], list: fn(&mut Self, Name) -> Vec<Value>) {
        let own = (!matches!(self.sought, Sought::Package(_))).then(|| self.sought.word());
        for word in own.iter().chain(self.sought.bundle_words()) {
            let directories = list(self, Name::of(&[stem, word, b"_PATH"]));
            self.add(directories);
        }
    }

    fn add_system_environment(&mut self) {
        let own = match self.sought {
            Sought::Include => self.environment(name!("INCLUDE")),
            Sought::Library => self.environment(name!("LIB")),
            Sought::Program | Sought::Package(_) => Vec::new(),
        };
        self.add(own);
        let mut directories = self.environment(name!("PATH"));
        if !matches!(self.sought, Sought::Package(_)) {
            return self.add(directories);
        }
        for directory in &mut directories {
            let collapsed = path::collapse(directory);
            if matches!(path::file_name(&collapsed), b"bin" | b"sbin") {
                *directory = Value::plain(path::parent(&collapsed));
            }
        }
        self.add_prefixes(directories);
    }

    fn add_system(&mut self, with_install_prefix: bool) {
        let mut prefixes = self.variable(name!("CMAKE_SYSTEM_PREFIX_PATH"));
        if !with_install_prefix {
            // The platform may list the same directory for a reason of its own, and that stays.
            for variable in [name!("CMAKE_INSTALL_PREFIX"), name!("CMAKE_STAGING_PREFIX")] {
                let own = self.it.peek(variable).unwrap_or_default();
                if let Some(at) = prefixes.iter().rposition(|prefix| prefix.is(&own)) {
                    prefixes.remove(at);
                }
            }
        }
        self.add_prefixes(prefixes);
        self.add_own_lists(b"CMAKE_SYSTEM_", Directories::variable);
    }

    /// The build trees that `export(PACKAGE)` has noted in the user's home.
    fn add_registry(&mut self, package: Name) {
        let Some(home) = self.it.environment(b"HOME") else { return };
        let registry =
            path::collapse(&[&home, &b"/.cmake/packages/"[..], package.bytes()].concat());
        for entry in self.it.list_directory(&registry).iter() {
            let text = self.it.read_file(&path::join(&registry, &entry.name)).unwrap_or_default();
            let directory =
                text.lines().next().filter(|line| path::is_absolute(line)).map(Value::plain);
            self.add(directory);
        }
    }
}
