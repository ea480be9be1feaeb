//! The state of one connection: how changes enter it, and how requests are run on snapshots of it.

use std::any::Any;
use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use bstr::{BString, ByteSlice};
use dashmap::DashMap;
use ide::{AnalysisHost, Cancelled, FileId};
use serde_json::Value;
use tokio::sync::watch;
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::{self, Error, ErrorCode};

use super::capabilities::Abilities;
use super::documents::Document;
use super::published::Published;
use super::settings::{self, Layers, Resolved};
use super::snapshot::{Failure, Outcome, Snapshot};
use super::{lsp, uri};

/// How long requests wait for a client that was asked for its settings.
const SETTINGS_TIMEOUT: Duration = Duration::from_secs(2);
const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// What becomes of a request whose file is edited before it is answered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnEdit {
    /// Its positions have lost their meaning, and the client asks again.
    GiveUp,
    StartOver,
}

pub struct Session {
    pub client: Client,
    pub abilities: OnceLock<Arc<Abilities>>,
    /// Counts the changes.
    pub revision: watch::Sender<u64>,
    pub is_loaded: AtomicBool,
    documents: DashMap<FileId, Document>,
    host: Mutex<AnalysisHost>,
    layers: Mutex<Layers>,
    settings: Mutex<Arc<Resolved>>,
    /// How many answers with settings the client still owes.
    settings_owed: watch::Sender<usize>,
    published: Mutex<Published>,
}

/// A panic costs the request in which it happens, and not every later one.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Session {
    pub fn new(client: Client, flags: ide::Options) -> Session {
        Session {
            client,
            abilities: OnceLock::new(),
            revision: watch::Sender::new(0),
            is_loaded: AtomicBool::new(false),
            documents: DashMap::new(),
            host: Mutex::default(),
            layers: Mutex::new(Layers { flags, ..Layers::default() }),
            settings: Mutex::default(),
            settings_owed: watch::Sender::new(0),
            published: Mutex::default(),
        }
    }

    pub fn abilities(&self) -> &Arc<Abilities> {
        self.abilities.get().expect("the service lets nothing through before `initialize`")
    }

    pub fn published(&self) -> MutexGuard<'_, Published> {
        lock(&self.published)
    }

    fn changed(&self) {
        self.revision.send_modify(|revision| *revision += 1);
    }

    pub fn open(&self, item: lsp::TextDocumentItem) {
        self.documents.insert(uri::file(&item.uri), Document::new(item));
        self.changed();
    }

    /// Tells whether the file was open, without which there is no text to change.
    pub fn edit(&self, params: &lsp::DidChangeTextDocumentParams) -> bool {
        let file = uri::file(&params.text_document.uri);
        let Some(mut document) = self.documents.get_mut(&file) else { return false };
        for change in &params.content_changes {
            document.apply(change, self.abilities().unit);
            self.published().follow_edit(file, change);
        }
        document.version = params.text_document.version;
        self.changed();
        true
    }

    pub fn close(&self, file: FileId) {
        if self.documents.remove(&file).is_some() {
            lock(&self.host).close(file);
            self.published().forget_other_configurations(|it| it == file);
            self.changed();
        }
    }

    /// Looks again at `paths` on disk, at what is known below them and at the directories above them.
    pub fn refresh(&self, paths: &[BString]) {
        let changed: HashSet<&[u8]> = paths.iter().map(|path| path.as_slice()).collect();
        let above: HashSet<&[u8]> = paths.iter().flat_map(|path| ancestors(path)).collect();
        self.refresh_where(|it| above.contains(it) || ancestors(it).any(|it| changed.contains(it)));
    }

    pub fn refresh_where(&self, chosen: impl Fn(&[u8]) -> bool) {
        if lock(&self.host).refresh_where(&chosen) {
            let has_moved =
                |file: FileId| chosen(file.path()) && !self.documents.contains_key(&file);
            self.published().forget_other_configurations(has_moved);
            self.changed();
        }
    }

    pub fn change_settings(&self, change: impl FnOnce(&mut Layers)) {
        let mut layers = lock(&self.layers);
        change(&mut layers);
        let resolved = Arc::new(layers.resolve());
        let earlier = std::mem::replace(&mut *lock(&self.settings), resolved.clone());
        if earlier == resolved {
            return;
        }
        lock(&self.host).cancel();
        self.published().forget_other_configurations(|_| true);
        self.changed();
        for complaint in resolved.complaints.iter().filter(|it| !earlier.complaints.contains(it)) {
            let (client, complaint) = (self.client.clone(), complaint.clone());
            // Spawned, since nothing may be sent before the reply to `initialize`.
            tokio::spawn(
                async move { client.show_message(lsp::MessageType::WARNING, complaint).await },
            );
        }
    }

    /// Asks the client for its settings. Requests wait for the answer.
    pub async fn fetch_settings(&self) {
        if !self.abilities().configuration {
            return;
        }
        let folders: Vec<BString> =
            lock(&self.layers).folders.iter().map(|(folder, _)| folder.clone()).collect();
        let scopes = std::iter::once(None).chain(folders.iter().map(|it| Some(uri::of(it))));
        let section = || Some(settings::SECTION.to_owned());
        let items =
            scopes.map(|scope_uri| lsp::ConfigurationItem { scope_uri, section: section() });
        let mut answer = std::pin::pin!(self.client.configuration(items.collect()));

        self.settings_owed.send_modify(|owed| *owed += 1);
        let in_time = tokio::time::timeout(SETTINGS_TIMEOUT, &mut answer).await;
        self.settings_owed.send_modify(|owed| *owed -= 1);
        let sections = match in_time {
            Ok(sections) => sections,
            Err(_) => answer.await,
        };
        let mut sections = sections.unwrap_or_default().into_iter();
        self.change_settings(|layers| {
            if let Some(general) = sections.next().filter(Value::is_object) {
                layers.general = general;
            }
            for (asked, section) in folders.iter().zip(sections) {
                if let Some(folder) = layers.folders.iter_mut().find(|(it, _)| it == asked) {
                    folder.1 = section;
                }
            }
        });
    }

    fn snapshot(&self, file: FileId) -> Snapshot {
        let mut host = lock(&self.host);
        let open = self.documents.iter_mut().map(|mut document| {
            if std::mem::take(&mut document.is_ahead) {
                host.set_open_text(*document.key(), document.bytes());
            }
            (*document.key(), (document.uri.clone(), document.version))
        });
        let open = open.collect();
        let all_settings = lock(&self.settings).clone();
        Snapshot {
            analysis: host.analysis().with_settings(all_settings.at(file.path()).options.clone()),
            file,
            open,
            all_settings,
            abilities: self.abilities().clone(),
            is_loaded: self.is_loaded.load(Ordering::Relaxed),
            lines: Default::default(),
        }
    }

    /// Runs `handler` on another thread, on the text as of every edit so far.
    pub async fn ask<T: Send + 'static>(
        &self,
        file: FileId,
        on_edit: OnEdit,
        handler: impl Fn(&Snapshot) -> Outcome<T> + Send + Sync + 'static,
    ) -> jsonrpc::Result<T> {
        let version = || self.documents.get(&file).map(|document| document.version);
        let asked_about = version();
        let handler = Arc::new(handler);
        let mut has_met_panic = false;
        loop {
            if *self.settings_owed.borrow() > 0 {
                _ = self.settings_owed.subscribe().wait_for(|&owed| owed == 0).await;
            }
            if on_edit == OnEdit::GiveUp && version() != asked_about {
                return Err(Error::content_modified());
            }
            let job = {
                let (snapshot, handler) = (self.snapshot(file), handler.clone());
                tokio::task::spawn_blocking(move || handler(&snapshot))
            };
            let error = match job.await {
                Ok(Ok(answer)) => return Ok(answer),
                Ok(Err(Failure::Refused(cause))) => {
                    return Err(Error { code: REQUEST_FAILED, message: cause.into(), data: None });
                }
                Ok(Err(Failure::Cancelled(Cancelled::PropagatedPanic))) => {
                    // The work that it waited for has ended, so a second try does that work itself.
                    if !std::mem::replace(&mut has_met_panic, true) {
                        continue;
                    }
                    bug(&"another request failed")
                }
                Ok(Err(Failure::Cancelled(_))) => continue,
                Err(error) => bug(&*error.try_into_panic().unwrap_or_else(|_| Box::new(()))),
            };
            self.client.log_message(lsp::MessageType::ERROR, &error.message).await;
            return Err(error);
        }
    }
}

/// `path` and the directories above it, less the root.
fn ancestors(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    path.find_iter("/").map(|at| &path[..at]).skip_while(|it| it.is_empty()).chain([path])
}

/// The reply to a request that ended in a panic.
pub fn bug(panic: &(dyn Any + Send)) -> Error {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    let cause = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    let message = format!("cmake-analyzer panicked, which is a bug in it: {cause}");
    Error { message: message.into(), ..Error::internal_error() }
}
