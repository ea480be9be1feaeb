//! The facade: a host that takes changes, and snapshots that answer questions.

use std::panic::{AssertUnwindSafe, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use bstr::BString;
use db::{Cancelled, Database, Db};
use model::{FileId, Options};
use salsa::Database as _;

use crate::{FilePosition, FileRange, Hover, language, targets};

/// As much as a main thread has.
pub(crate) const STACK_SIZE: usize = 8 << 20;

pub type Cancellable<T> = Result<T, Cancelled>;

/// Every change cancels the work of all snapshots, and waits until they are dropped.
pub struct AnalysisHost {
    db: Database,
    settings: Arc<Options>,
}

impl Default for AnalysisHost {
    fn default() -> AnalysisHost {
        let db = Database::default();
        eval::enable_replay(&db);
        AnalysisHost { db, settings: Arc::default() }
    }
}

impl AnalysisHost {
    /// What the user chose for every project. `source` is ignored, `workspace` holds the open
    /// folders, and a relative `build_dir` is taken from each project's top directory.
    pub fn set_settings(&mut self, settings: Options) {
        if *self.settings != settings {
            self.cancel();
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

    /// Looks again at each of the [`Analysis::known_paths`] that `chosen` picks.
    pub fn refresh_where(&mut self, chosen: impl Fn(&[u8]) -> bool) -> bool {
        self.db.refresh_where(chosen)
    }

    pub fn cancel(&mut self) {
        self.db.trigger_cancellation();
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
}

impl Workspace<'_> {
    /// `job` for each index below `count`, on as many threads as there are cores.
    pub fn in_parallel<T: Send>(
        self,
        count: usize,
        job: impl Fn(Workspace<'_>, usize) -> T + Sync,
    ) -> Vec<T> {
        let (next, settings) = (AtomicUsize::new(0), self.settings);
        let work = &|db: &dyn Db| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let workspace = Workspace { db, settings };
            indices
                .take_while(|&index| index < count)
                .map(|index| (index, job(workspace, index)))
                .collect::<Vec<_>>()
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let mut results = thread::scope(|scope| {
            let spawn = |db: Database| {
                thread::Builder::new()
                    .stack_size(STACK_SIZE)
                    .spawn_scoped(scope, move || work(&db))
                    .ok()
            };
            let helpers: Vec<_> =
                (1..cores.min(count)).filter_map(|_| spawn(self.db.snapshot())).collect();
            let mut results = work(self.db);
            for helper in helpers {
                // A cancellation unwinds, and must reach the caller as it is.
                results.extend(helper.join().unwrap_or_else(|cause| resume_unwind(cause)));
            }
            results
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

impl Analysis {
    /// For a single run, in which nothing changes and so no work needs recording.
    pub fn once(settings: Options) -> Analysis {
        Analysis { db: Database::default(), settings: Arc::new(settings) }
    }

    pub(crate) fn with<T>(&self, feature: impl FnOnce(Workspace<'_>) -> T) -> Cancellable<T> {
        let workspace = Workspace { db: &self.db, settings: &self.settings };
        Cancelled::catch(AssertUnwindSafe(|| feature(workspace)))
    }

    /// The same snapshot under other settings, as [`AnalysisHost::set_settings`] takes them.
    #[must_use]
    pub fn with_settings(self, settings: Arc<Options>) -> Analysis {
        Analysis { settings, ..self }
    }

    /// Every path that an answer rests on, for a watcher to follow. Some do not exist.
    pub fn known_paths(&self) -> Vec<BString> {
        self.db.known_paths()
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
