//! The facade: a host that takes changes, and snapshots that answer questions.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use bstr::BString;
use db::{Cancelled, Database, Db};
use model::{FileId, Options};
use salsa::Database as _;

use crate::{FilePosition, FileRange, Hover, language, targets};

pub type Cancellable<T> = Result<T, Cancelled>;

/// Every change cancels the work of all snapshots, and waits until they are dropped.
#[derive(Default)]
pub struct AnalysisHost {
    db: Database,
    settings: Arc<Options>,
}

impl AnalysisHost {
    /// What the user chose for every project. `source` is ignored, `workspace` holds the open
    /// folders, and a relative `build_dir` is taken from each project's top directory.
    pub fn set_settings(&mut self, settings: Options) {
        if *self.settings != settings {
            self.db.trigger_cancellation();
            self.settings = Arc::new(settings);
        }
    }

    /// Gives `file` the editor's text, until it is closed.
    pub fn set_open_text(&mut self, file: FileId, text: Arc<[u8]>) {
        self.db.set_open_text(file.path(), text);
    }

    pub fn close(&mut self, file: FileId) {
        self.db.close(file.path());
    }

    /// Looks again at `path` on disk, and tells whether anything that was ever read has changed.
    pub fn refresh(&mut self, path: &[u8]) -> bool {
        self.db.refresh(path)
    }

    /// Looks again at each of the [`Self::known_paths`] that `chosen` picks.
    pub fn refresh_where(&mut self, chosen: impl Fn(&[u8]) -> bool) -> bool {
        self.db.refresh_where(chosen)
    }

    /// Every path that an answer rests on, for a watcher to follow. Some do not exist.
    pub fn known_paths(&self) -> Vec<BString> {
        self.db.known_paths()
    }

    pub fn analysis(&self) -> Analysis {
        Analysis { db: self.db.clone(), settings: self.settings.clone() }
    }
}

/// A snapshot, which can be sent to another thread.
#[derive(Clone)]
pub struct Analysis {
    db: Database,
    settings: Arc<Options>,
}

/// What a feature works with: the database and the user's settings.
#[derive(Clone, Copy)]
pub(crate) struct Workspace<'db> {
    pub db: &'db dyn Db,
    pub settings: &'db Options,
    /// The same as `db`, to clone for another thread.
    pub snapshot: &'db Database,
}

impl Analysis {
    pub(crate) fn with<T>(&self, feature: impl FnOnce(Workspace<'_>) -> T) -> Cancellable<T> {
        let workspace = Workspace { db: &self.db, settings: &self.settings, snapshot: &self.db };
        Cancelled::catch(AssertUnwindSafe(|| feature(workspace)))
    }

    pub fn hover(&self, position: FilePosition) -> Cancellable<Option<Hover>> {
        self.with(|it| targets::hover(it, position).or_else(|| language::hover(it, position)))
    }

    pub fn definition(&self, position: FilePosition) -> Cancellable<Vec<FileRange>> {
        self.with(|it| {
            targets::definition(it, position).unwrap_or_else(|| language::definition(it, position))
        })
    }
}
