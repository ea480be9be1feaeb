//! Notices changes on disk to any path that an answer rests on.
//!
//! An editor's watcher, where it has one, misses build directories that are excluded or lie
//! elsewhere, and installed packages. This one follows just the directories that were looked at.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant, SystemTime};

use bstr::{BString, ByteSlice};
use notify::event::{EventKind, ModifyKind};
use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};
use tokio::sync::mpsc::unbounded_channel;

use super::session::Session;

/// A branch switch changes many files, which are taken together once there is this long a gap.
const GAP: Duration = Duration::from_millis(30);
const LONGEST_BATCH: Duration = Duration::from_millis(500);
/// How often the directories are looked at that the system refuses to watch.
const POLL: Duration = Duration::from_secs(2);
/// File systems round their times down, by up to this much.
const TIME_GRAIN: Duration = Duration::from_secs(2);

enum Message {
    Follow(Vec<BString>),
    Event(notify::Event),
}

pub struct Watcher(mpsc::Sender<Message>);

impl Watcher {
    pub fn start(session: Arc<Session>) -> Watcher {
        let (changes, mut changed) = unbounded_channel::<HashSet<BString>>();
        tokio::spawn(async move {
            while let Some(paths) = changed.recv().await {
                session.refresh_where(|path| paths.contains(path.as_bstr()));
            }
        });
        let (sender, messages) = mpsc::channel();
        let events = sender.clone();
        let system = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if let Some(event) = event.ok().filter(|event| !event.kind.is_access()) {
                _ = events.send(Message::Event(event));
            }
        });
        let mut state = State::new(system.ok());
        std::thread::spawn(move || {
            while let Some(paths) = state.next_batch(&messages) {
                if !paths.is_empty() {
                    _ = changes.send(paths);
                }
            }
        });
        Watcher(sender)
    }

    pub fn follow(&self, paths: Vec<BString>) {
        _ = self.0.send(Message::Follow(paths));
    }
}

struct State {
    system: Option<RecommendedWatcher>,
    /// The paths to follow and the directories above them. Each comes after those above it.
    known: BTreeSet<PathBuf>,
    given: HashSet<BString>,
    /// Each watched directory by its real path, under which events come, with its known spellings.
    watched: HashMap<PathBuf, BTreeSet<PathBuf>>,
    refused: BTreeSet<PathBuf>,
    /// What is given next was read after this.
    given_at: SystemTime,
    polled_at: SystemTime,
    changed: BTreeSet<PathBuf>,
}

impl State {
    fn new(system: Option<RecommendedWatcher>) -> State {
        State {
            system,
            known: BTreeSet::new(),
            given: HashSet::new(),
            watched: HashMap::new(),
            refused: BTreeSet::new(),
            given_at: SystemTime::now(),
            polled_at: SystemTime::now(),
            changed: BTreeSet::new(),
        }
    }

    /// The given paths that may have changed. `None` once the server has ended.
    fn next_batch(&mut self, messages: &mpsc::Receiver<Message>) -> Option<HashSet<BString>> {
        let mut next = match messages.recv_timeout(POLL) {
            Err(mpsc::RecvTimeoutError::Disconnected) => return None,
            message => message.ok(),
        };
        let started = Instant::now();
        while let Some(message) = next {
            match message {
                Message::Follow(paths) => self.follow(paths),
                Message::Event(event) => self.note(&event),
            }
            let goes_on = started.elapsed() < LONGEST_BATCH;
            next = goes_on.then(|| messages.recv_timeout(GAP).ok()).flatten();
        }
        if self.polled_at.elapsed().is_ok_and(|it| it >= POLL) {
            self.poll();
        }
        let changed = std::mem::take(&mut self.changed).into_iter();
        Some(changed.map(|it| ide::from_native(&it)).filter(|it| self.given.contains(it)).collect())
    }

    fn follow(&mut self, paths: Vec<BString>) {
        let mut new = Vec::new();
        for path in paths {
            let native = (!self.given.contains(&path)).then(|| ide::to_native(&path));
            let Some(native) = native.filter(|it| it.is_absolute()) else { continue };
            self.given.insert(path);
            let unknown = native.ancestors().take_while(|it| self.known.insert(it.to_path_buf()));
            new.extend(unknown.map(Path::to_path_buf));
        }
        self.watch(&new);
        // Any of them may have changed between being read and being watched.
        let since = std::mem::replace(&mut self.given_at, SystemTime::now());
        self.changed.extend(new.into_iter().filter(|path| may_have_changed(path, since)));
    }

    fn watch(&mut self, paths: &[PathBuf]) {
        // On macOS even an empty batch restarts the stream of events.
        if paths.is_empty() {
            return;
        }
        let mut batch = self.system.as_mut().map(|system| system.paths_mut());
        for path in paths.iter().filter(|path| path.is_dir()) {
            let Ok(real) = path.canonicalize() else { continue };
            let added = batch.as_mut().map(|batch| batch.add(&real, RecursiveMode::NonRecursive));
            if let Some(Ok(())) = added {
                self.watched.entry(real).or_default().insert(path.clone());
            } else {
                self.refused.insert(path.clone());
            }
        }
        _ = batch.map(|batch| batch.commit());
    }

    fn note(&mut self, event: &notify::Event) {
        if event.need_rescan() {
            self.changed.clone_from(&self.known);
        }
        let changes_listing =
            !matches!(event.kind, EventKind::Modify(ModifyKind::Data(_) | ModifyKind::Metadata(_)));
        for real in &event.paths {
            let (Some(parent), Some(name)) = (real.parent(), real.file_name()) else { continue };
            let spellings = self.watched.get(parent).into_iter().flatten();
            for path in spellings.map(|it| it.join(name)).collect::<Vec<_>>() {
                if changes_listing {
                    let below: Vec<PathBuf> = self.known_below(&path).cloned().collect();
                    // A directory that is made or moved into place has no watch yet.
                    self.watch(&below);
                    self.changed.extend(below.into_iter().chain(path.parent().map(Into::into)));
                } else {
                    self.changed.insert(path);
                }
            }
        }
    }

    fn poll(&mut self) {
        let since = std::mem::replace(&mut self.polled_at, SystemTime::now());
        if self.refused.is_empty() {
            return;
        }
        let unwatched = |path: &&PathBuf| path.parent().is_some_and(|it| self.refused.contains(it));
        let paths = self.known.iter().filter(unwatched).filter(|it| may_have_changed(it, since));
        self.changed.extend(paths.cloned().collect::<Vec<_>>());
    }

    fn known_below<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a PathBuf> {
        self.known.range(path.to_path_buf()..).take_while(move |it| it.starts_with(path))
    }
}

/// What does not exist was perhaps removed, which its directory's time tells.
fn may_have_changed(path: &Path, since: SystemTime) -> bool {
    let modified = path.ancestors().find_map(|it| it.metadata().ok()?.modified().ok());
    modified.is_some_and(|modified| modified + TIME_GRAIN >= since)
}
