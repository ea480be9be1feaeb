//! The analyzer's own folder in the user's cache: the only place that it ever writes to.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use rustc_hash::FxBuildHasher;

use crate::{Db, to_native};

/// `section` ends in a number, which is raised whenever the layout of its files changes.
pub(crate) fn folder(db: &dyn Db, section: &str) -> Option<PathBuf> {
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let places = [("XDG_CACHE_HOME", ""), ("LOCALAPPDATA", ""), ("HOME", in_home)];
    places.into_iter().find_map(|(variable, below)| {
        let base = to_native(crate::environment(db, variable.as_bytes())?);
        base.is_absolute().then(|| base.join(below).join("cmake-analyzer").join(section))
    })
}

/// Renames a whole file into place, since another process may be reading.
pub(crate) fn store(file: &Path, contents: &[u8]) -> Option<()> {
    std::fs::create_dir_all(file.parent()?).ok()?;
    let draft = file.with_extension(std::process::id().to_string());
    std::fs::write(&draft, contents).ok()?;
    std::fs::rename(&draft, file).ok()
}

pub(crate) fn digest(bytes: &[u8]) -> String {
    format!("{:016x}", FxBuildHasher.hash_one(bytes))
}
