//! Finds a program that the user's settings name, never in the open folders by accident.

use std::env;
use std::path::{Path, PathBuf};

use bstr::BString;

/// `name` is an absolute path, or a bare name to look for on `PATH`.
pub fn find(name: &str, folders: &[BString]) -> Result<PathBuf, String> {
    let named = from_home(name);
    if named.is_absolute() {
        return Ok(named);
    }
    if named.components().count() > 1 {
        return Err(format!("`{name}` could be a file of the project; give an absolute path"));
    }
    let folders: Vec<PathBuf> =
        folders.iter().filter_map(|it| ide::to_native(it).canonicalize().ok()).collect();
    let is_outside = |path: &Path| {
        path.canonicalize().is_ok_and(|real| !folders.iter().any(|it| real.starts_with(it)))
    };
    let file_name = format!("{name}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .filter(|directory| directory.is_absolute() && is_outside(directory))
        .map(|directory| directory.join(&file_name))
        .find(|program| program.is_file() && is_outside(program))
        .ok_or_else(|| format!("`{name}` is not on `PATH` outside the open folders"))
}

/// `path` with a leading `~` replaced, as no shell has seen it.
pub fn from_home(path: &str) -> PathBuf {
    match (path.strip_prefix("~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}
