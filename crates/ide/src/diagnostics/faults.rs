//! What the evaluation and the checks of one configuration find.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use db::Db;
use eval::Build;
use model::{Config, FileId, Problem};

use crate::host::STACK_SIZE;

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Faults {
    pub problems: Vec<Problem>,
    pub malformed_files: Vec<FileId>,
}

pub(super) fn faults(db: &dyn Db, build: Build, config: Config) -> Faults {
    let project = eval::evaluate(db, build);
    let mut problems = project.problems.clone();
    if !build.options(db).script {
        problems.extend(graph::check(db, build, config));
    }
    Faults { problems, malformed_files: project.malformed_files.iter().copied().collect() }
}

/// The faults of `variant`, another configuration of `base`, of which nothing else is kept.
#[salsa::tracked]
pub(super) fn faults_apart(db: &dyn Db, base: Build, variant: Build) -> Faults {
    const POLL: Duration = Duration::from_millis(1);
    let (apart, build) = eval::evaluate_apart(db, base, variant);
    let (sender, receiver) = mpsc::channel();
    // salsa lets a thread query one database at a time. An edit does not wait for this one.
    let check = move || {
        let find = || faults(&apart, build, eval::evaluate(&apart, build).config);
        _ = sender.send((catch_unwind(AssertUnwindSafe(find)), apart));
    };
    thread::Builder::new().stack_size(STACK_SIZE).spawn(check).expect("a thread can be started");
    loop {
        match receiver.recv_timeout(POLL) {
            Ok((found, apart)) => {
                db.depend_on_reads_of(&apart);
                return found.unwrap_or_else(|cause| resume_unwind(cause));
            }
            Err(RecvTimeoutError::Timeout) => db.unwind_if_revision_cancelled(),
            Err(RecvTimeoutError::Disconnected) => unreachable!("the thread always sends"),
        }
    }
}
