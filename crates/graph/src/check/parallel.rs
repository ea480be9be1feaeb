//! Runs many independent queries on all cores.

use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use db::Db;

/// Threads take at most this many queries at a time.
const LARGEST_BATCH: usize = 32;

/// The result of `query` for each number below `count`. A thread pays once it gets `worthwhile` of them.
///
/// Other threads only fill salsa's memos. The results are read here, so that a query which calls
/// this depends on them all.
pub(super) fn map<T>(
    db: &dyn Db,
    count: usize,
    worthwhile: usize,
    query: impl Fn(&dyn Db, usize) -> &T + Sync,
) -> Vec<&T> {
    let wanted = count / worthwhile;
    let threads = if wanted > 1 {
        wanted.min(thread::available_parallelism().map_or(1, NonZero::get))
    } else {
        1
    };
    if threads > 1 {
        let next = AtomicUsize::new(0);
        let batch = (count / (threads * LARGEST_BATCH)).clamp(1, LARGEST_BATCH);
        let work = |db: &dyn Db| {
            while let start = next.fetch_add(batch, Ordering::Relaxed)
                && start < count
            {
                (start..count.min(start + batch)).for_each(|at| _ = query(db, at));
            }
        };
        thread::scope(|scope| {
            let start = |snapshot: db::Database| scope.spawn(move || work(&snapshot));
            let helpers: Vec<_> = (1..threads).map(|_| start(db.snapshot())).collect();
            work(db);
            // A cancellation unwinds, and must reach the caller as what it is.
            helpers
                .into_iter()
                .for_each(|it| it.join().unwrap_or_else(|cause| resume_unwind(cause)));
        });
    }
    (0..count).map(|at| query(db, at)).collect()
}
