//! Keeps the diagnostics up to date. Each change starts the check anew.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use ide::{Configurations, FileId};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::watch;
use tokio::time::sleep;
use tower_lsp_server::{Client, jsonrpc};

use super::handlers::diagnostics;
use super::published::{News, Report};
use super::session::{OnEdit, Session};
use super::watcher::Watcher;
use super::{lsp, progress};

/// Work that no key waits for starts after this pause in typing, and leaves the cores free till then.
const PAUSE: Duration = Duration::from_millis(150);

/// Tells an editor's views that earlier answers may no longer hold.
enum Changed {}

impl lsp::notification::Notification for Changed {
    type Params = ();
    const METHOD: &'static str = "cmakeAnalyzer/changed";
}

pub struct Checker {
    session: Arc<Session>,
    /// The revision of the session whose diagnostics are known for the chosen configuration.
    checked: watch::Sender<u64>,
    is_busy: watch::Sender<bool>,
    /// Sent by a task of its own, so that a change cannot end the sending halfway.
    news: UnboundedSender<News>,
}

impl Checker {
    pub fn new(session: Arc<Session>) -> Checker {
        let (news, to_send) = unbounded_channel();
        tokio::spawn(send(session.client.clone(), to_send));
        Checker { session, checked: watch::Sender::new(0), is_busy: watch::Sender::new(true), news }
    }

    /// For a client that pulls: those of `file` as of every change so far.
    pub async fn diagnostics_of(&self, file: FileId) -> Vec<lsp::Diagnostic> {
        let revision = *self.session.revision.borrow();
        _ = self.checked.subscribe().wait_for(|&checked| checked >= revision).await;
        self.session.published().of(file)
    }

    pub async fn run(&self) {
        let session = &self.session;
        if session.abilities().progress {
            tokio::spawn(progress::report(session.client.clone(), self.is_busy.subscribe()));
        }
        let watcher = Watcher::start(session.clone());
        let mut revisions = session.revision.subscribe();
        loop {
            let revision = *revisions.borrow_and_update();
            let check = async {
                self.check(revision, &watcher).await;
                std::future::pending::<()>().await;
            };
            tokio::select! {
                biased;
                _ = revisions.changed() => {}
                () = check => {}
            }
        }
    }

    async fn check(&self, revision: u64, watcher: &Watcher) {
        let session = &self.session;
        let pulls = session.abilities().pulls_diagnostics;
        self.is_busy.send_replace(true);
        let chosen = tokio::select! {
            biased;
            chosen = self.collect(Configurations::Chosen) => chosen,
            never = self.show_syntax_errors_early() => match never {},
        };
        // After a panic the client keeps what it has, and no pull is left waiting.
        let news = chosen.clone().map(|report| session.published().set_chosen(report, pulls));
        self.checked.send_replace(revision);
        self.is_busy.send_replace(false);
        session.is_loaded.store(true, Ordering::Relaxed);
        self.tell(news.unwrap_or_default());

        sleep(PAUSE).await;
        self.refresh_views();
        self.follow_known_paths(watcher).await;
        if let (Ok(chosen), Ok(all)) = (chosen, self.collect(Configurations::All).await) {
            let news = session.published().set_all(all, &chosen, pulls);
            self.tell(news);
            self.follow_known_paths(watcher).await;
        }
    }

    async fn collect(&self, checked: Configurations) -> jsonrpc::Result<Report> {
        let collect = move |snapshot: &_| diagnostics::of_workspace(snapshot, checked);
        self.session.ask(FileId::default(), OnEdit::StartOver, collect).await
    }

    /// Syntax errors need not wait for the first load of a large project.
    async fn show_syntax_errors_early(&self) -> std::convert::Infallible {
        let session = &self.session;
        let pulls = session.abilities().pulls_diagnostics;
        if !session.is_loaded.load(Ordering::Relaxed) {
            sleep(PAUSE).await;
            let report = session.ask(FileId::default(), OnEdit::StartOver, diagnostics::of_syntax);
            if let Ok(report) = report.await {
                let news = session.published().set_early(report, pulls);
                self.tell(news);
            }
        }
        std::future::pending().await
    }

    async fn follow_known_paths(&self, watcher: &Watcher) {
        let ask = self
            .session
            .ask(FileId::default(), OnEdit::StartOver, |it| Ok(it.analysis.known_paths()));
        if let Ok(paths) = ask.await {
            watcher.follow(paths);
        }
    }

    fn tell(&self, news: News) {
        _ = self.news.send(news);
    }

    /// What these show of one file can depend on any other.
    fn refresh_views(&self) {
        let (client, abilities) = (self.session.client.clone(), self.session.abilities().clone());
        tokio::spawn(async move {
            _ = tokio::join!(
                when(abilities.refreshes_tokens, client.semantic_tokens_refresh()),
                when(abilities.refreshes_hints, client.inlay_hint_refresh()),
                when(abilities.refreshes_lenses, client.code_lens_refresh()),
                when(abilities.has_views, client.send_notification::<Changed>(())),
            );
        });
    }
}

async fn send(client: Client, mut to_send: UnboundedReceiver<News>) {
    while let Some(news) = to_send.recv().await {
        for findings in news.to_push {
            client.publish_diagnostics(findings.uri, findings.diagnostics, findings.version).await;
        }
        if news.must_pull {
            let client = client.clone();
            tokio::spawn(async move { client.workspace_diagnostic_refresh().await });
        }
    }
}

async fn when<T>(condition: bool, work: impl Future<Output = T>) {
    if condition {
        work.await;
    }
}
