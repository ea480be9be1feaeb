//! Finds the build directory that belongs to a source tree, without walking any tree.

use db::{Db, FileKind};
use text::path;

use crate::cache_file::{self, CacheFile};

/// Folders that often hold one build directory for each configuration or preset.
const NESTS: [&str; 6] = ["build", "out", "bld", "cmake-build", "bin", "target"];
/// As deep as `out/build/x64-debug` and Conan's `build/gcc/Release`.
const DEEPEST: usize = 3;
/// In a folder with more neighbours than this, only those with a telling name are looked at.
const MOST_NEIGHBOURS: usize = 64;

pub(crate) fn same_directory(db: &dyn Db, left: &[u8], right: &[u8]) -> bool {
    left == right || db::real_path(db, left).is_some_and(|it| Some(it) == db::real_path(db, right))
}

/// A cache that names no source tree was written by hand, for whichever uses it.
pub(crate) fn belongs_to(db: &dyn Db, cache: &CacheFile, source: &[u8]) -> bool {
    cache.value("CMAKE_HOME_DIRECTORY").is_none_or(|home| same_directory(db, home, source))
}

/// The newest directory in or beside `source` whose cache belongs to it.
pub(crate) fn discover(db: &dyn Db, source: &[u8]) -> Option<Vec<u8>> {
    let mut candidates = vec![source.to_vec()];
    for child in children(db, source) {
        collect(db, child, DEEPEST, &mut candidates);
    }
    let neighbours: Vec<_> = children(db, path::parent(source)).collect();
    let crowded = neighbours.len() > MOST_NEIGHBOURS;
    for neighbour in neighbours.into_iter().filter(|it| it != source) {
        let name = path::file_name(&neighbour);
        if !crowded || is_nest(name) || name.starts_with(path::file_name(source)) {
            collect(db, neighbour, DEEPEST, &mut candidates);
        }
    }
    let has_cache = |directory: &Vec<u8>| db::is_file(db, &cache_file::path_in(directory));
    candidates.retain(has_cache);
    candidates.sort_by_cached_key(|directory| {
        std::cmp::Reverse(db::modified(db, &cache_file::path_in(directory)))
    });
    candidates.into_iter().find(|directory| names_source(db, directory, source))
}

/// Looks at the one line that matters, since most caches nearby are other projects'.
fn names_source(db: &dyn Db, directory: &[u8], source: &[u8]) -> bool {
    use bstr::ByteSlice;
    let Ok(text) = db::read(db, &cache_file::path_in(directory)) else { return false };
    let line = text.rfind("CMAKE_HOME_DIRECTORY:").and_then(|at| text[at..].lines().next());
    line.is_some_and(|line| belongs_to(db, &cache_file::parse(line), source))
}

fn collect(db: &dyn Db, directory: Vec<u8>, depth: usize, found: &mut Vec<Vec<u8>>) {
    let holds = |name: &[u8]| db::is_file(db, &path::join(&directory, name));
    let nested = depth < DEEPEST || is_nest(path::file_name(&directory));
    if depth > 1 && nested && !holds(b"CMakeCache.txt") && !holds(b"CMakeLists.txt") {
        for child in children(db, &directory).take(MOST_NEIGHBOURS) {
            collect(db, child, depth - 1, found);
        }
    }
    found.push(directory);
}

fn is_nest(name: &[u8]) -> bool {
    use bstr::ByteSlice;
    let name = name.to_ascii_lowercase();
    name.contains_str("build") || NESTS.iter().any(|nest| nest.as_bytes() == name)
}

fn children<'a>(db: &'a dyn Db, directory: &'a [u8]) -> impl Iterator<Item = Vec<u8>> + 'a {
    let entries = db::list(db, directory).iter();
    entries
        .filter(|entry| entry.kind == FileKind::Directory && entry.name != ".git")
        .map(|entry| path::join(directory, &entry.name))
}
