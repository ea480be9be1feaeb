//! Describes an installed compiler from its answers to the fixed queries.

use bstr::{BString, ByteSlice};
use db::Db;
use db::tools::{self, CompilerQuery, Dialect, Workspace};
use text::path;

use crate::{Architecture, Family, Identity, System};

/// The least value of `__STDC_VERSION__`, and of `__cplusplus`, for each standard.
const C_STANDARDS: [(u64, &str); 4] =
    [(201_711, "23"), (201_710, "17"), (201_000, "11"), (199_901, "99")];
const CXX_STANDARDS: [(u64, &str); 6] = [
    (202_303, "26"),
    (202_003, "23"),
    (201_704, "20"),
    (201_403, "17"),
    (201_104, "14"),
    (201_103, "11"),
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Compiler {
    pub identity: Identity,
    /// The target triple, where the compiler told it.
    pub triple: BString,
    /// The standard that holds with no option, such as `17`, and whether it has extensions.
    pub standard: &'static str,
    pub extensions: bool,
    pub include_dirs: Vec<BString>,
    pub link_dirs: Vec<BString>,
    pub link_libraries: Vec<BString>,
    /// As in `x86_64-linux-gnu`, on a system that keeps libraries in such folders.
    pub library_architecture: BString,
}

impl Compiler {
    /// What is usual for such a compiler, with no directories of its own.
    pub fn supposed(identity: Identity, dialect: Dialect) -> Compiler {
        let standard = match (is_cxx(dialect), identity.family) {
            (false, Family::Msvc) => "90",
            (true, Family::Msvc | Family::ClangCl | Family::AppleClang) => "14",
            _ => "17",
        };
        Compiler {
            extensions: !identity.family.takes_msvc_options(),
            identity,
            triple: BString::default(),
            standard,
            include_dirs: Vec::new(),
            link_dirs: Vec::new(),
            link_libraries: Vec::new(),
            library_architecture: BString::default(),
        }
    }

    /// `None` where `program` may not be run, or answers as no known compiler does.
    pub fn ask(
        db: &dyn Db,
        workspace: &Workspace,
        program: &[u8],
        dialect: Dialect,
    ) -> Option<Compiler> {
        let query = |query| tools::compiler(db, workspace, program, query);
        match Family::from_name(program, System::Windows) {
            Family::Msvc => return from_banner(&query(CompilerQuery::Banner)?.stderr, dialect),
            family @ (Family::ClangCl | Family::Nvidia | Family::Flang) => {
                return from_version(family, &query(CompilerQuery::Version)?.stdout, dialect);
            }
            _ => {}
        }
        let answer = query(CompilerQuery::Macros(dialect, None)).filter(|it| it.status == 0)?;
        let macros = Macros(&answer.stdout);
        let triple = after(&answer.stderr, "Target: ").unwrap_or_default();
        let (levels, version, oldest): (&[_], _, _) = if is_cxx(dialect) {
            (&CXX_STANDARDS, "__cplusplus", "98")
        } else {
            (&C_STANDARDS, "__STDC_VERSION__", "90")
        };
        let version = macros.number(version).unwrap_or(0);
        let mut compiler = Compiler {
            triple: triple.into(),
            standard: levels.iter().find(|level| version >= level.0).map_or(oldest, |it| it.1),
            extensions: !macros.has("__STRICT_ANSI__"),
            include_dirs: search_list(&answer.stderr),
            ..Compiler::supposed(macros.identity(triple)?, dialect)
        };
        if let Some(link) = query(CompilerQuery::LinkLine(dialect)) {
            compiler.read_link_line(&link.stderr);
        }
        Some(compiler)
    }

    fn read_link_line(&mut self, commands: &[u8]) {
        let Some(line) = commands.lines().rfind(|line| line.starts_with(b" ")) else { return };
        for word in line.fields_with(char::is_whitespace).map(|word| word.trim_with(|it| it == '"'))
        {
            if let Some(directory) = word.strip_prefix(b"-L").filter(|it| path::is_absolute(it)) {
                let directory = BString::from(path::collapse(directory));
                if !self.link_dirs.contains(&directory) {
                    self.link_dirs.push(directory);
                }
            } else if let Some(library) = word.strip_prefix(b"-l").filter(|it| *it != b"to_library")
            {
                self.link_libraries.push(library.into());
            }
        }
        let multiarch = self.link_dirs.iter().find_map(|directory| {
            let name = path::file_name(directory);
            (path::parent(directory).ends_with(b"/lib") && name.contains_str("-linux-"))
                .then_some(name)
        });
        self.library_architecture = multiarch.unwrap_or_default().into();
    }
}

fn is_cxx(dialect: Dialect) -> bool {
    matches!(dialect, Dialect::Cxx | Dialect::ObjCxx)
}

/// The rest of the line that holds `start`.
fn after<'a>(text: &'a [u8], start: &str) -> Option<&'a [u8]> {
    text.split_once_str(start)?.1.lines().next()
}

fn dotted(text: &[u8]) -> String {
    text.iter()
        .take_while(|it| it.is_ascii_digit() || **it == b'.')
        .map(|&it| char::from(it))
        .collect()
}

fn search_list(log: &[u8]) -> Vec<BString> {
    let lines = log.lines().skip_while(|line| !line.starts_with(b"#include <")).skip(1);
    let directories = lines.map_while(|line| line.strip_prefix(b" "));
    let plain = directories.filter(|it| !it.ends_with(b"(framework directory)"));
    plain.map(|directory| path::collapse(directory).into()).collect()
}

/// As in "Microsoft (R) C/C++ Optimizing Compiler Version 19.40.33811 for x64".
fn from_banner(banner: &[u8], dialect: Dialect) -> Option<Compiler> {
    let line = banner.lines().next()?;
    let version =
        line.fields_with(char::is_whitespace).map(dotted).find(|word| word.contains('.'))?;
    let supposed = Identity::supposed(
        Family::Msvc,
        System::Windows,
        line.fields_with(char::is_whitespace).last()?,
    );
    Some(Compiler::supposed(Identity { version: format!("{version}.0"), ..supposed }, dialect))
}

fn from_version(family: Family, text: &[u8], dialect: Dialect) -> Option<Compiler> {
    let version = dotted(after(text, ", V").or_else(|| after(text, "version "))?);
    let windows = family == Family::ClangCl || cfg!(windows);
    let system = if windows { System::Windows } else { System::Linux };
    let processor = after(text, "Target: ").unwrap_or(std::env::consts::ARCH.as_bytes());
    let identity = Identity { version, ..Identity::supposed(family, system, processor) };
    Some(Compiler::supposed(identity, dialect))
}

/// `#define` lines.
struct Macros<'a>(&'a [u8]);

impl Macros<'_> {
    fn text(&self, name: &str) -> Option<&[u8]> {
        after(self.0, &format!("#define {name} "))
    }

    fn has(&self, name: &str) -> bool {
        self.text(name).is_some()
    }

    fn number(&self, name: &str) -> Option<u64> {
        dotted(self.text(name)?).parse().ok()
    }

    fn version(&self, names: &[&str]) -> String {
        let parts = names.iter().filter_map(|name| self.text(name).map(dotted));
        parts.collect::<Vec<_>>().join(".")
    }

    fn identity(&self, triple: &[u8]) -> Option<Identity> {
        let (family, version) = if let Some(all) = self.number("__INTEL_LLVM_COMPILER") {
            (Family::IntelLlvm, format!("{}.{}.{}", all / 10_000, all / 100 % 100, all % 100))
        } else if self.has("__clang__") {
            const BUILD: &str = "__apple_build_version__";
            let family = if self.has(BUILD) { Family::AppleClang } else { Family::Clang };
            (
                family,
                self.version(&[
                    "__clang_major__",
                    "__clang_minor__",
                    "__clang_patchlevel__",
                    BUILD,
                ]),
            )
        } else {
            self.text("__GNUC__")?;
            (Family::Gnu, self.version(&["__GNUC__", "__GNUC_MINOR__", "__GNUC_PATCHLEVEL__"]))
        };
        let systems = [
            ("__linux__", System::Linux),
            ("__APPLE__", System::Apple),
            ("_WIN32", System::Windows),
            ("__unix__", System::OtherUnix),
        ];
        let system = systems.iter().find(|(name, _)| self.has(name)).map(|row| row.1);
        // A Fortran compiler defines no macro for its system.
        let system = system.or(triple.contains_str("-linux").then_some(System::Linux));
        Some(Identity {
            family,
            version,
            system: system.unwrap_or(System::Bare),
            architecture: Architecture::named(triple),
            pointer_size: self.number("__SIZEOF_POINTER__").map_or(8, |size| size as u8),
            big_endian: self.text("__BYTE_ORDER__").is_some_and(|order| order.contains_str("BIG")),
        })
    }
}
