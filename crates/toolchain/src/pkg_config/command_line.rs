//! Answers a `pkg-config` command line from the `.pc` files, so that no project's text reaches it.

use bstr::{BString, ByteSlice};
use db::Db;
use db::tools::{self, Output, Workspace};
use text::path;

use super::{Read, Requirement, Search};

/// The settings of an installed `pkg-config`, as the project's environment changes them.
pub struct Installed<'a> {
    pub db: &'a dyn Db,
    pub workspace: &'a Workspace,
    pub program: &'a [u8],
    pub read: Read<'a>,
    pub environment: &'a dyn Fn(&str) -> Option<Vec<u8>>,
}

fn folders(list: &[u8]) -> Vec<BString> {
    let folders = list.split_str(if cfg!(windows) { ";" } else { ":" });
    folders.filter(|folder| !folder.is_empty()).map(BString::from).collect()
}

impl Installed<'_> {
    fn setting(&self, variable: &str, setting: &'static str, usual: &str) -> Vec<BString> {
        let built_in = || tools::pkg_config_setting(self.db, self.workspace, self.program, setting);
        folders(&(self.environment)(variable).or_else(built_in).unwrap_or_else(|| usual.into()))
    }

    /// Those that are searched before the standard ones.
    pub fn extra_directories(&self) -> Vec<BString> {
        folders(&(self.environment)("PKG_CONFIG_PATH").unwrap_or_default())
    }

    pub fn standard_directories(&self) -> Vec<BString> {
        let usual = "/usr/local/lib/pkgconfig:/usr/lib/pkgconfig:/usr/share/pkgconfig";
        self.setting("PKG_CONFIG_LIBDIR", "pc_path", usual)
    }

    /// The directories that are left out of `-I` options, unless the environment keeps them.
    pub fn system_include_dirs(&self) -> Vec<BString> {
        if (self.environment)("PKG_CONFIG_ALLOW_SYSTEM_CFLAGS").is_some() {
            return Vec::new();
        }
        self.setting("PKG_CONFIG_SYSTEM_INCLUDE_PATH", "pc_system_includedirs", "/usr/include")
    }

    pub fn system_library_dirs(&self) -> Vec<BString> {
        if (self.environment)("PKG_CONFIG_ALLOW_SYSTEM_LIBS").is_some() {
            return Vec::new();
        }
        self.setting("PKG_CONFIG_SYSTEM_LIBRARY_PATH", "pc_system_libdirs", "/usr/lib:/lib")
    }

    /// Drops each `flag` that names one of `system`, and moves the others below `root`.
    pub fn relocate(
        options: Vec<BString>,
        flag: &str,
        system: &[BString],
        root: &[u8],
    ) -> Vec<BString> {
        let moved =
            options.into_iter().filter_map(|option| match option.strip_prefix(flag.as_bytes()) {
                Some(directory) if system.iter().any(|it| *it == path::collapse(directory)) => None,
                Some(directory) if !directory.starts_with(root) && root != b"/" => {
                    Some([flag.as_bytes(), root, directory].concat().into())
                }
                _ => Some(option),
            });
        moved.collect()
    }
}

/// `None` for an option that is not worked out here.
pub fn answer(installed: &Installed<'_>, arguments: &[&[u8]]) -> Option<Output> {
    let directories = [installed.extra_directories(), installed.standard_directories()].concat();
    let mut search = Search { read: installed.read, directories, overrides: Vec::new() };
    let (mut wanted, mut questions, mut is_static) = (Vec::new(), Vec::new(), false);
    let mut arguments = arguments.iter().copied();
    while let Some(argument) = arguments.next() {
        let Some(option) = argument.strip_prefix(b"--") else {
            wanted.push(argument);
            continue;
        };
        let (name, value) = match option.split_once_str("=") {
            None if option.ends_with(b"variable") => (option, arguments.next()?),
            split => split.unwrap_or((option, b"")),
        };
        match name {
            b"static" => is_static = true,
            b"with-path" => search.directories.insert(0, value.into()),
            b"define-variable" => {
                search
                    .overrides
                    .extend(value.split_once_str("=").map(|(a, b)| (a.into(), b.into())));
            }
            b"exists" | b"print-errors" | b"short-errors" | b"silence-errors" => {}
            _ => questions.push((name.to_str().ok()?, value)),
        }
    }
    let query =
        Query { installed, search, wanted: Requirement::list(&wanted.join(&b' ')), is_static };
    let mut answers = Vec::new();
    for (name, value) in questions {
        answers.push(query.ask(name, value)?);
    }
    let exists = query.search.closure(&query.wanted, true);
    Some(match exists.and_then(|_| answers.into_iter().collect::<Result<Vec<_>, _>>()) {
        Ok(words) => {
            let stdout = [bstr::join(" ", words.concat()), b"\n".to_vec()].concat();
            Output { stdout, ..Output::default() }
        }
        Err(reason) => Output { status: 1, stdout: Vec::new(), stderr: reason.into_bytes() },
    })
}

struct Query<'a> {
    installed: &'a Installed<'a>,
    search: Search<'a>,
    wanted: Vec<Requirement>,
    is_static: bool,
}

impl Query<'_> {
    fn ask(&self, question: &str, value: &[u8]) -> Option<Result<Vec<BString>, String>> {
        let each = self.wanted.iter().map(|requirement| self.search.find(requirement));
        let (kind, only) = question.split_once("-only-").unwrap_or((question, ""));
        let bound = |operator: &str| {
            let constraint = Some((operator.into(), value.into()));
            let bounded = self
                .wanted
                .iter()
                .map(|it| Requirement { constraint: constraint.clone(), ..it.clone() });
            self.search.closure(&bounded.collect::<Vec<_>>(), false).map(|_| Vec::new())
        };
        Some(match kind {
            "modversion" => each.map(|it| Ok(it?.field("version").into())).collect(),
            "variable" => each.map(|it| Ok(it?.variable(value).into())).collect(),
            "atleast-version" => bound(">="),
            "exact-version" => bound("="),
            "max-version" => bound("<="),
            "cflags" => self.search.compile_options(&self.wanted).map(|options| {
                self.finish(options, &["-I"], &self.installed.system_include_dirs(), only)
            }),
            "libs" => self.search.link_options(&self.wanted, self.is_static).map(|options| {
                self.finish(options, &["-L", "-l"], &self.installed.system_library_dirs(), only)
            }),
            _ => return None,
        })
    }

    /// The first of `flags` is the one that names a directory.
    fn finish(
        &self,
        options: Vec<BString>,
        flags: &[&str],
        system: &[BString],
        only: &str,
    ) -> Vec<BString> {
        let root = (self.installed.environment)("PKG_CONFIG_SYSROOT_DIR").unwrap_or_default();
        let options = Installed::relocate(options, flags[0], system, &root).into_iter();
        let kept = options.filter(|option| {
            let flag = flags.iter().find(|flag| option.starts_with_str(flag));
            only.is_empty() || only == flag.map_or("other", |flag| &flag[1..])
        });
        kept.map(|option| option.replace(" ", "\\ ").replace("\"", "\\\"").into()).collect()
    }
}
