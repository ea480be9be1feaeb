//! Reads, on a second thread, the paths that the last run on a project needed.
//!
//! The list is only a hint. Every path is read afresh, so a stale or damaged list costs time and
//! changes no answer.

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use rustc_hash::FxHashSet;

use crate::cache_folder::{digest, folder, store};
use crate::{Cancelled, Db, File, Question};

/// Starts the entry for a file's contents; a question's entry starts with its number and `A`.
const CONTENTS: u8 = b'@';
/// Fewer reads than this are done before a thread has started.
const FEWEST: usize = 64;
/// The evaluation does its next few reads itself, since waiting for one under way takes longer.
const LEAD: usize = 8;

/// The paths that have been asked for, in order: a kind, the path and a zero for each.
#[derive(Default)]
pub(crate) struct ReadLog {
    keeping: AtomicBool,
    /// How far the evaluation has come.
    count: AtomicUsize,
    entries: Mutex<Entries>,
}

#[derive(Default)]
struct Entries {
    text: Vec<u8>,
    seen: FxHashSet<(u8, salsa::Id)>,
}

impl ReadLog {
    pub(crate) fn note(&self, question: Option<Question>, input: salsa::Id, path: &[u8]) {
        if self.keeping.load(Ordering::Relaxed)
            && let Ok(Entries { text, seen }) = self.entries.lock().as_deref_mut()
        {
            let kind = question.map_or(CONTENTS, |question| b'A' + question as u8);
            if seen.insert((kind, input)) {
                text.push(kind);
                text.extend_from_slice(path);
                text.push(0);
                self.count.store(seen.len(), Ordering::Relaxed);
            }
        }
    }
}

pub struct ReadAhead {
    file: PathBuf,
    length: usize,
}

impl ReadAhead {
    /// `prepare` gets each file once it is read. Only the first call on a database does anything.
    pub fn start(db: &dyn Db, project: &[u8], prepare: fn(&dyn Db, File)) -> Option<ReadAhead> {
        if db.outside().log.keeping.swap(true, Ordering::Relaxed) {
            return None;
        }
        let file = folder(db, "reads-1")?.join(digest(project));
        let list: Arc<[u8]> =
            crate::FileSystem::read(&crate::Disk, &crate::from_native(&file)).unwrap_or_default();
        let length = list.len();
        if length > 0 {
            let snapshot = db.snapshot();
            let read =
                move || Cancelled::catch(AssertUnwindSafe(|| read_all(&snapshot, &list, prepare)));
            // Where no thread can be had, each path is read when it is needed.
            if let Ok(thread) = std::thread::Builder::new().spawn(read)
                && !thread.is_finished()
            {
                move_to_another_core(&thread);
            }
        }
        Some(ReadAhead { file, length })
    }

    /// Keeps what this run has read, for the next.
    pub fn finish(self, db: &dyn Db) {
        if let Ok(Entries { text, seen }) = db.outside().log.entries.lock().as_deref()
            && seen.len() >= FEWEST
            && text.len() != self.length
        {
            store(&self.file, text);
        }
    }
}

fn read_all(db: &dyn Db, list: &[u8], prepare: fn(&dyn Db, File)) {
    let entries = list.split(|&byte| byte == 0).filter_map(<[u8]>::split_first);
    for (index, (&kind, path)) in entries.enumerate() {
        if index < db.outside().log.count.load(Ordering::Relaxed) + LEAD {
            continue;
        }
        match Question::ALL.get(usize::from(kind.wrapping_sub(b'A'))) {
            Some(&question) => _ = db.outside().fact(db, question, path),
            None if kind == CONTENTS => prepare(db, db.outside().file(db, path)),
            None => return,
        }
    }
}

/// Linux may queue a new thread behind the one that made it, for longer than a short run takes.
#[cfg(target_os = "linux")]
fn move_to_another_core<T>(thread: &JoinHandle<T>) {
    use std::os::unix::thread::JoinHandleExt;
    // SAFETY: zeroes are an empty set, each call gets its true size, and `thread` is not joined.
    unsafe {
        let (mut cores, size) = (std::mem::zeroed(), size_of::<libc::cpu_set_t>());
        let own = usize::try_from(libc::sched_getcpu()).ok().filter(|&own| own < size * 8);
        if let Some(own) = own.filter(|_| libc::sched_getaffinity(0, size, &raw mut cores) == 0) {
            libc::CPU_CLR(own, &mut cores);
            libc::pthread_setaffinity_np(thread.as_pthread_t(), size, &raw const cores);
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn move_to_another_core<T>(_: &JoinHandle<T>) {}
