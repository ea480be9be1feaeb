//! The interpreter of the CMake language. It gives a [`Project`], and knows nothing of the links
//! between targets or of editors.

mod commands;
mod interpreter;
mod keywords;
mod lower;
mod replay;
mod side_runs;
mod startup;
mod state;

use db::{Db, ReadAhead};
use model::Project;

pub use commands::{Builtin, builtins};
pub use keywords::Keywords;
pub use replay::{enable_replay, is_replay_enabled};
pub use setup::Build;
pub use side_runs::{all_observations, evaluate_apart, observations_at};

use crate::interpreter::{Interpreter, Watched};
use crate::replay::Recorder;

/// Runs the project's code as a configure step would. A wrong call, which [`setup::settings`]
/// describes, gives an empty project.
#[salsa::tracked(no_eq)]
pub fn evaluate(db: &dyn Db, build: Build) -> Project {
    if let Some(project) = side_runs::take_evaluated(db) {
        return project;
    }
    // An editor loads a project once, and would have to watch whatever was read ahead in vain.
    let is_single_run = !is_replay_enabled(db) && !build.options(db).script;
    let ahead =
        is_single_run.then(|| ReadAhead::start(db, &build.options(db).source, lower::prepare));
    let Ok(settings) = setup::settings(db, build) else { return Project::default() };
    let recorder = Recorder::new(db, build, settings);
    let project = Interpreter::new(db, build, settings, recorder, Watched::OutsideOfBodies).run();
    if let Some(ahead) = ahead.flatten() {
        ahead.finish(db);
    }
    project
}
