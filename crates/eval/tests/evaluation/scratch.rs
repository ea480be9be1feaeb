//! A project in a temporary folder, with one database that follows its edits.

use db::Database;
use eval::Build;
use model::{Name, Options, Project, Value};

pub const PRELUDE: &str = "cmake_minimum_required(VERSION 3.25)\nproject(scratch NONE)\n";

pub struct Scratch {
    folder: tempfile::TempDir,
    pub db: Database,
}

impl Scratch {
    /// `#-- path` starts another file; the text before it follows the prelude in the top one.
    pub fn new(files: &str) -> Scratch {
        let mut scratch = Scratch { folder: tempfile::tempdir().unwrap(), db: Database::default() };
        eval::enable_replay(&scratch.db);
        for file in format!("CMakeLists.txt\n{PRELUDE}{files}").split("#-- ") {
            let (path, text) = file.split_once('\n').unwrap();
            scratch.write(path, text);
        }
        scratch
    }

    pub fn write(&mut self, path: &str, text: &str) {
        let path = self.folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        self.db.refresh(&db::from_native(&path));
    }

    pub fn replace(&mut self, path: &str, old: &str, new: &str) {
        let text = std::fs::read_to_string(self.folder.path().join(path)).unwrap();
        assert!(text.contains(old), "{path} has no `{old}`");
        self.write(path, &text.replace(old, new));
    }

    pub fn open(&mut self, path: &str) {
        let text = std::fs::read(self.folder.path().join(path)).unwrap();
        self.db.set_open_text(&self.path(path), text.into());
    }

    pub fn remove(&mut self, path: &str) {
        std::fs::remove_file(self.folder.path().join(path)).unwrap();
        self.db.refresh(&self.path(path));
    }

    pub fn path(&self, path: &str) -> Vec<u8> {
        db::from_native(&self.folder.path().join(path)).into()
    }

    pub fn options(&self) -> Options {
        Options { source: db::from_native(self.folder.path()), ..Options::default() }
    }

    pub fn project(&self) -> &Project {
        eval::evaluate(&self.db, Build::of(&self.db, &self.options()))
    }

    /// As the top directory ends with it.
    pub fn variable(&self, name: &str) -> Value {
        let project = self.project();
        project.variable(project.top, Name::new(name)).cloned().unwrap_or_default()
    }
}
