//! Evaluations that are made for one answer and then dropped.
//!
//! They replay what they can from the project's own evaluation and record nothing, so they add
//! little to the memory of a large project.

use std::sync::Mutex;

use db::{Database, Db, File};
use model::{Observations, Project, Site};
use setup::Build;

use crate::evaluate;
use crate::interpreter::{Interpreter, Watched};
use crate::lower::lowered;
use crate::replay::Recorder;

/// Holds what the command at `site` saw, if its file is open.
pub fn observations_at(db: &dyn Db, build: Build, site: Site) -> &Observations {
    let is_in_open_body = || {
        let file = File::at(db, site.file.path());
        file.open(db) && lowered(db, file).as_ref().is_some_and(|it| it.is_in_body(site.command))
    };
    if site.is_some() && is_in_open_body() {
        open_observations(db, build)
    } else {
        &evaluate(db, build).observations
    }
}

#[salsa::tracked(no_eq)]
fn open_observations(db: &dyn Db, build: Build) -> Observations {
    run(db, build, Recorder::replaying(db, build), Watched::OpenFiles).observations
}

/// What every command of the project's own files saw.
#[salsa::tracked(no_eq)]
pub fn all_observations(db: &dyn Db, build: Build) -> Observations {
    run(db, build, Recorder::default(), Watched::OwnFiles).observations
}

/// Evaluates `variant`, which differs from `base` in its configuration alone, into a database of
/// its own. Dropping that frees the project and all that was asked about it.
pub fn evaluate_apart(db: &dyn Db, base: Build, variant: Build) -> (Database, Build) {
    let project = run(db, variant, Recorder::replaying(db, base), Watched::OutsideOfBodies);
    let apart = db.apart();
    (&apart as &dyn Db).side_table::<Evaluated>().swap(Some(project));
    let build = Build::of(&apart, variant.options(db));
    (apart, build)
}

/// The project that [`evaluate_apart`] left for this database.
pub(crate) fn take_evaluated(db: &dyn Db) -> Option<Project> {
    db.side_table::<Evaluated>().swap(None)
}

#[derive(Default)]
struct Evaluated(Mutex<Option<Project>>);

impl Evaluated {
    fn swap(&self, project: Option<Project>) -> Option<Project> {
        let mut held = self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        std::mem::replace(&mut held, project)
    }
}

fn run(db: &dyn Db, build: Build, recorder: Recorder, watched: Watched) -> Project {
    let Ok(settings) = setup::settings(db, build) else { return Project::default() };
    Interpreter::new(db, build, settings, recorder, watched).run()
}
