//! The faults that CMake's generate step would find.

use db::Db;
use eval::Build;
use model::{Config, Problem};

/// Each fault of one configuration, once, in a stable order.
pub fn check(db: &dyn Db, build: Build, config: Config) -> Vec<Problem> {
    crate::Graph::new(db, build, config).take_problems()
}
