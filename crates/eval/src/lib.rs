//! The interpreter of the CMake language.

use db::Db;
use model::Project;
pub use setup::Build;

/// Runs the project's code as a configure step would.
#[salsa::tracked(no_eq)]
pub fn evaluate(db: &dyn Db, build: Build) -> Project {
    let _ = build.options(db);
    Project::default()
}
