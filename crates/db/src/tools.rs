//! The fixed queries that are put to host programs.
//!
//! This is the only place where an evaluation can start a process. A program runs only if it lies
//! outside the [`Workspace`] and has the name of a known tool, and it gets only arguments that are
//! spelled out here. The one exception is [`run_allowed`], for programs that the user names.

mod known;
mod memo;
mod process;
mod standard;
mod workspace;

use std::sync::Arc;

use bstr::ByteSlice;
use dashmap::DashMap;

pub use known::{Tool, base_name};
pub use process::Output;
pub use standard::Standard;
pub use workspace::{Workspace, on_path, program_in};

use crate::Db;
use process::Invocation;

/// Prints what projects ask of Python, as JSON.
const PYTHON_QUERY: &str = "\
import importlib.machinery, json, struct, sys, sysconfig
print(json.dumps({'version': list(sys.version_info), 'banner': sys.version,
  'pointer': struct.calcsize('P'), 'abiflags': getattr(sys, 'abiflags', ''),
  'prefix': sys.prefix, 'exec_prefix': sys.exec_prefix, 'executable': sys.executable,
  'platform': sysconfig.get_platform(), 'paths': sysconfig.get_paths(), 'search': sys.path,
  'schemes': {name: sysconfig.get_paths(name) for name in sysconfig.get_scheme_names()},
  'default_scheme': getattr(sysconfig, 'get_default_scheme', lambda: None)(),
  'debug': hasattr(sys, 'gettotalrefcount'),
  'builtin': sys.builtin_module_names, 'copyright': sys.copyright,
  'suffixes': importlib.machinery.EXTENSION_SUFFIXES, 'config': sysconfig.get_config_vars()},
  default=str))";

/// What can be asked of a compiler. Each reads no source but an empty one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompilerQuery {
    /// The predefined macros on standard output, and the include search on standard error.
    Macros(Dialect, Option<Standard>),
    /// The commands that would link a program, on standard error.
    LinkLine(Dialect),
    /// Every option that GCC knows, one on each line.
    GccOptions,
    /// Those that are for one language.
    GccLanguageOptions(Dialect),
    /// Every option that Clang knows, one on each line.
    ClangOptions,
    /// What `cl` prints when it gets no arguments.
    Banner,
    Version,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    C,
    Cxx,
    ObjC,
    ObjCxx,
    Fortran,
}

impl Dialect {
    fn option(self) -> &'static str {
        match self {
            Dialect::C => "c",
            Dialect::Cxx => "c++",
            Dialect::ObjC => "objective-c",
            Dialect::ObjCxx => "objective-c++",
            Dialect::Fortran => "f95-cpp-input",
        }
    }
}

fn ask(
    db: &dyn Db,
    workspace: &Workspace,
    program: &[u8],
    tool: Tool,
    arguments: &[&'static str],
) -> Option<Arc<Output>> {
    if Tool::of(program) != Some(tool) {
        return None;
    }
    let arguments: Vec<&[u8]> = arguments.iter().map(|argument| argument.as_bytes()).collect();
    memo::lasting(db, workspace, program, &arguments)
}

pub fn compiler(
    db: &dyn Db,
    workspace: &Workspace,
    program: &[u8],
    query: CompilerQuery,
) -> Option<Arc<Output>> {
    let arguments: &[&'static str] = match query {
        CompilerQuery::Macros(dialect, None) => &["-x", dialect.option(), "-E", "-dM", "-v", "-"],
        CompilerQuery::Macros(dialect, Some(standard)) => {
            &["-x", dialect.option(), standard.option(), "-E", "-dM", "-"]
        }
        CompilerQuery::GccLanguageOptions(Dialect::Cxx) => &["--help=c++"],
        CompilerQuery::GccLanguageOptions(_) => &["--help=c"],
        CompilerQuery::LinkLine(dialect) => &["-###", "-x", dialect.option(), "-"],
        CompilerQuery::GccOptions => &["--completion=-"],
        CompilerQuery::ClangOptions => &["--autocomplete=-"],
        CompilerQuery::Banner => &[],
        CompilerQuery::Version => &["--version"],
    };
    ask(db, workspace, program, Tool::Compiler, arguments)
}

/// The output of `program`, where `arguments` happen to be one of that tool's fixed queries.
pub fn known_query(
    db: &dyn Db,
    workspace: &Workspace,
    program: &[u8],
    arguments: &[&[u8]],
) -> Option<Arc<Output>> {
    let same = |query: &&str| query.split(' ').map(str::as_bytes).eq(arguments.iter().copied());
    let query = known::queries(program).iter().copied().find(same)?;
    ask(db, workspace, program, Tool::of(program)?, &query.split(' ').collect::<Vec<_>>())
}

/// By program. `FindPython` asks many times, and the answer is long to parse.
#[derive(Default)]
struct PythonFacts(DashMap<Vec<u8>, Option<Arc<serde_json::Value>>>);

/// The interpreter's version, paths and build configuration.
pub fn python(
    db: &dyn Db,
    workspace: &Workspace,
    program: &[u8],
) -> Option<Arc<serde_json::Value>> {
    let output = ask(db, workspace, program, Tool::Python, &["-I", "-B", "-c", PYTHON_QUERY])?;
    let parse = || serde_json::from_slice(&output.stdout).ok().map(Arc::new);
    db.side_table::<PythonFacts>().0.entry(program.to_vec()).or_insert_with(parse).clone()
}

/// One of the settings that `pkg-config` was built with.
pub fn pkg_config_setting(
    db: &dyn Db,
    workspace: &Workspace,
    program: &[u8],
    setting: &'static str,
) -> Option<Vec<u8>> {
    let arguments = ["--variable", setting, "pkg-config"];
    let output = ask(db, workspace, program, Tool::PkgConfig, &arguments)?;
    Some(output.stdout.trim_ascii().to_vec()).filter(|value| !value.is_empty())
}

pub fn cmake_version(db: &dyn Db, workspace: &Workspace, program: &[u8]) -> Option<Vec<u8>> {
    let output = ask(db, workspace, program, Tool::CMake, &["--version"])?;
    Some(output.stdout.split_once_str("version ")?.1.lines().next()?.to_vec())
}

/// The native program and the module root of the CMake that `program` starts.
pub fn cmake_locations(
    db: &dyn Db,
    workspace: &Workspace,
    program: &[u8],
) -> Option<(Vec<u8>, Vec<u8>)> {
    const SCRIPT: &str = "message(\"${CMAKE_COMMAND}\\n${CMAKE_ROOT}\")\n";
    if Tool::of(program) != Some(Tool::CMake) {
        return None;
    }
    let script = memo::own_file(db, "locations.cmake", SCRIPT.as_bytes())?;
    let output = memo::lasting(db, workspace, program, &[b"-P", &script])?;
    let mut lines = output.stderr.lines();
    Some((lines.next()?.to_vec(), lines.next()?.to_vec()))
}

/// Runs a program with the project's arguments, if the user's settings name it: by its full path,
/// or by a bare name that means the one on the user's own `PATH`.
pub fn run_allowed(
    db: &dyn Db,
    workspace: &Workspace,
    allowed: &[String],
    command: &[&[u8]],
    directory: &[u8],
) -> Option<Arc<Output>> {
    let (&program, arguments) = command.split_first()?;
    let meant = allowed.iter().map(String::as_bytes).find_map(|name| {
        if name.contains(&b'/') {
            return (name == program).then(|| name.to_vec());
        }
        let mut found = on_path(db, name).filter(|path| !workspace.holds(path));
        found.find(|path| name == program || path == program)
    })?;
    let invocation = Invocation::new(db, workspace, &meant, arguments)?;
    memo::for_this_run(db, &invocation.started_in(directory))
}

/// What `uname` tells of this host.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Machine {
    pub name: String,
    pub release: String,
    pub version: String,
    pub processor: String,
}

#[cfg(unix)]
pub fn machine() -> Machine {
    // SAFETY: the structure is all character arrays, for which zeros are valid, and `uname` only
    // writes inside it.
    let names = unsafe {
        let mut names: libc::utsname = std::mem::zeroed();
        libc::uname(&raw mut names);
        names
    };
    let text = |field: &[libc::c_char]| {
        field.iter().take_while(|&&it| it != 0).map(|it| char::from(it.to_ne_bytes()[0])).collect()
    };
    Machine {
        name: text(&names.nodename),
        release: text(&names.release),
        version: text(&names.version),
        processor: text(&names.machine),
    }
}

#[cfg(not(unix))]
pub fn machine() -> Machine {
    Machine {
        name: std::env::var("COMPUTERNAME").unwrap_or_default(),
        release: "10.0".into(),
        version: String::new(),
        processor: std::env::var("PROCESSOR_ARCHITECTURE").unwrap_or_else(|_| "AMD64".into()),
    }
}
