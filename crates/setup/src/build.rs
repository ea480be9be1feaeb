//! The key of every query about a project.

use std::sync::Mutex;

use db::Db;
use model::{Map, Options};

/// A project with the options to evaluate it under.
#[salsa::input(debug)]
pub struct Build {
    pub options: Options,
}

#[derive(Default)]
struct Builds(Mutex<Map<Options, Build>>);

impl Build {
    /// Equal options give the same key, and so share their results.
    pub fn of(db: &dyn Db, options: &Options) -> Build {
        let builds = db.side_table::<Builds>();
        let mut builds = builds.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        *builds.entry(options.clone()).or_insert_with(|| Build::new(db, options.clone()))
    }
}
