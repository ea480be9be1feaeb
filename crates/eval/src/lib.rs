//! The interpreter of the CMake language. It gives a [`Project`], and knows nothing of the links
//! between targets or of editors.

mod commands;
mod interpreter;
mod keywords;
mod lower;
mod replay;
mod startup;
mod state;

use db::Db;
use model::Project;

pub use commands::{Builtin, builtins};
pub use keywords::Keywords;
pub use replay::enable_replay;
pub use setup::Build;

use crate::interpreter::Interpreter;

/// Runs the project's code as a configure step would. A wrong call, which [`setup::settings`]
/// describes, gives an empty project.
#[salsa::tracked(no_eq)]
pub fn evaluate(db: &dyn Db, build: Build) -> Project {
    match setup::settings(db, build) {
        Ok(settings) => Interpreter::new(db, build, settings).run(),
        Err(_) => Project::default(),
    }
}
