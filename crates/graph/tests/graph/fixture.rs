//! A project in a temporary folder, with a record of the queries that run for it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use db::Database;
use eval::Build;
use graph::Graph;
use model::{Config, Name, Options, Problem, TargetId};
use salsa::Database as _;

const PRELUDE: &str = "cmake_minimum_required(VERSION 3.25)\nproject(test C)\n";

pub struct Fixture {
    db: Database,
    build: Build,
    folder: tempfile::TempDir,
    executed: Arc<Mutex<Vec<salsa::DatabaseKeyIndex>>>,
}

impl Fixture {
    /// `top` follows a `project` call. An empty `a.c` exists.
    pub fn new(top: &str) -> Fixture {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.c"), "").unwrap();
        let executed = Arc::new(Mutex::new(Vec::new()));
        let log = executed.clone();
        let path = ("PATH".into(), std::env::var("PATH").unwrap().into());
        let db = Database::observed([path], move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(database_key);
            }
        });
        let source = db::from_native(folder.path());
        let build = Build::of(&db, &Options { source, ..Options::default() });
        let mut fixture = Fixture { db, build, folder, executed };
        fixture.edit(top);
        fixture
    }

    pub fn edit(&mut self, top: &str) {
        let file = self.folder.path().join("CMakeLists.txt");
        std::fs::write(&file, format!("{PRELUDE}{top}")).unwrap();
        self.db.refresh(&db::from_native(&file));
    }

    pub fn graph(&self) -> Graph<'_> {
        Graph::new(&self.db, self.build, Config::new("Debug"))
    }

    pub fn id(&self, name: &str) -> TargetId {
        let graph = self.graph();
        graph.resolve(graph.settings().top, Name::new(name)).unwrap().target
    }

    pub fn check(&self) -> Vec<Problem> {
        assert_eq!(eval::evaluate(&self.db, self.build).problems, []);
        graph::check(&self.db, self.build, Config::new("Debug"))
    }

    /// How often each query has run since this was last asked.
    pub fn runs(&self) -> BTreeMap<String, usize> {
        let mut runs = BTreeMap::new();
        for key in std::mem::take(&mut *self.executed.lock().unwrap()) {
            let query = self.db.ingredient_debug_name(key.ingredient_index());
            *runs.entry(query.into_owned()).or_default() += 1;
        }
        runs
    }
}
