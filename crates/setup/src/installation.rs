//! Finds the user's CMake, for its modules, its help and its version.

use bstr::{BString, ByteSlice};
use db::Db;
use db::tools::{self, Workspace};
use model::Version;
use text::path;

use crate::cache_file::CacheFile;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Installation {
    /// The native program, behind any link or launcher.
    pub command: BString,
    /// The folder that holds `Modules` and `Help`.
    pub root: BString,
    pub version: Version,
}

/// The CMake that `program` is or starts, or else the first usable one on `PATH`.
pub fn installation(
    db: &dyn Db,
    program: Option<&[u8]>,
    workspace: &Workspace,
) -> Option<Installation> {
    let on_path =
        |name: &[u8]| tools::on_path(db, name).find_map(|program| behind(db, &program, workspace));
    match program {
        Some(program) if path::is_absolute(program) => behind(db, program, workspace),
        Some(name) => on_path(name),
        None => on_path(b"cmake").or_else(|| on_path(b"cmake3")),
    }
}

/// The CMake that wrote `cache`, which is the one that a build runs again, if it is still there.
pub(crate) fn of_cache(db: &dyn Db, cache: &CacheFile) -> Option<Installation> {
    let root = cache.value("CMAKE_ROOT").filter(|root| is_root(db, root))?;
    let (command, version) = (cache.value("CMAKE_COMMAND")?, version_of_cache(cache)?);
    let upgraded = release_of(db, root)
        .is_some_and(|now| (now.major, now.minor) != (version.major, version.minor));
    (!upgraded).then(|| Installation { command: command.into(), root: root.into(), version })
}

pub(crate) fn version_of_cache(cache: &CacheFile) -> Option<Version> {
    let part =
        |name| cache.value(format!("CMAKE_CACHE_{name}_VERSION"))?.to_str().ok()?.parse().ok();
    Some(Version::new(part("MAJOR")?, part("MINOR")?, part("PATCH")?))
}

fn behind(db: &dyn Db, program: &[u8], workspace: &Workspace) -> Option<Installation> {
    let real = db::real_path(db, program)?;
    if db::is_directory(db, real) {
        return behind(db, &tools::program_in(db, &path::join(real, b"bin"), b"cmake")?, workspace);
    }
    let prefix = path::parent(path::parent(real));
    let (command, root) = match root_below(db, prefix) {
        Some(root) => (real.to_vec(), root),
        None => launched(db, prefix).or_else(|| asked(db, program, workspace))?,
    };
    let release = release_of(db, &root);
    let same_release = |version: &Version| {
        release.is_none_or(|it| (it.major, it.minor) == (version.major, version.minor))
    };
    let version = version_of_package(db, &root)
        .filter(same_release)
        .or_else(|| Version::parse(&tools::cmake_version(db, workspace, &command)?))
        .or(release)?;
    Some(Installation { command: command.into(), root: root.into(), version })
}

fn is_root(db: &dyn Db, directory: &[u8]) -> bool {
    path::is_absolute(directory) && db::is_file(db, &path::join(directory, b"Modules/CMake.cmake"))
}

/// `share/cmake-4.4`, or `share/cmake` as Fedora, Arch and Homebrew have it. The newest wins.
fn root_below(db: &dyn Db, prefix: &[u8]) -> Option<Vec<u8>> {
    let roots = starting_with(db, &path::join(prefix, b"share"), "cmake");
    roots.into_iter().filter(|root| is_root(db, root)).max_by_key(|root| release_of(db, root))
}

/// pip puts a launcher into `bin` or `Scripts`, and CMake itself among the Python packages.
fn launched(db: &dyn Db, prefix: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let mut libraries = vec![path::join(prefix, b"Lib"), prefix.to_vec()];
    for folder in ["lib", "lib64"] {
        libraries.extend(starting_with(db, &path::join(prefix, folder.as_bytes()), "python"));
    }
    let packages = libraries.iter().flat_map(|library| {
        ["site", "dist"]
            .map(|kind| path::join(library, format!("{kind}-packages/cmake/data").as_bytes()))
    });
    packages.into_iter().find_map(|data| {
        let root = root_below(db, &data)?;
        Some((tools::program_in(db, &path::join(&data, b"bin"), b"cmake")?, root))
    })
}

/// A shim, as snap and version managers install, leaves no way but to ask.
fn asked(db: &dyn Db, program: &[u8], workspace: &Workspace) -> Option<(Vec<u8>, Vec<u8>)> {
    tools::cmake_locations(db, workspace, program).filter(|(_, root)| is_root(db, root))
}

/// The major and minor version, from the folder's name or the newest release notes.
fn release_of(db: &dyn Db, root: &[u8]) -> Option<Version> {
    let named = path::file_name(root).strip_prefix(b"cmake-").and_then(Version::parse);
    named.or_else(|| {
        let notes = db::list(db, &path::join(root, b"Help/release"));
        notes.iter().filter_map(|entry| Version::parse(&entry.name)).max()
    })
}

/// The full version, as pip's records, Homebrew's cellar and the official archives spell it.
fn version_of_package(db: &dyn Db, root: &[u8]) -> Option<Version> {
    let full = |name: &[u8]| {
        let digits = name.rsplit_once_str("cmake-").map_or(name, |(_, rest)| rest);
        Version::parse(digits).filter(|_| text::version::components(digits).len() >= 3)
    };
    let prefix = path::parent(path::parent(root));
    match prefix.strip_suffix(b"/cmake/data") {
        Some(packages) => {
            starting_with(db, packages, "cmake-").iter().find_map(|it| full(path::file_name(it)))
        }
        None => full(path::file_name(prefix)),
    }
}

fn starting_with(db: &dyn Db, directory: &[u8], start: &str) -> Vec<Vec<u8>> {
    let entries = db::list(db, directory).iter().filter(|it| it.name.starts_with_str(start));
    entries.map(|entry| path::join(directory, &entry.name)).collect()
}
