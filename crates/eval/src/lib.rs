//! The interpreter of the CMake language. It gives a [`Project`], and knows nothing of the links
//! between targets or of editors.

mod commands;
mod interpreter;
mod keywords;
mod lower;
mod replay;
mod startup;
mod state;

use db::{Db, ReadAhead};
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
    // An editor loads a project once, and would have to watch whatever was read ahead in vain.
    let is_single_run = !replay::is_enabled(db) && !build.options(db).script;
    let ahead =
        is_single_run.then(|| ReadAhead::start(db, &build.options(db).source, lower::prepare));
    let Ok(settings) = setup::settings(db, build) else { return Project::default() };
    let project = Interpreter::new(db, build, settings).run();
    if let Some(ahead) = ahead.flatten() {
        ahead.finish(db);
    }
    project
}
