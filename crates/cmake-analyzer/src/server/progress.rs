//! Shows the client that projects are being evaluated, where that takes long enough to notice.

use std::time::Duration;

use tokio::sync::watch;
use tower_lsp_server::Client;

use super::lsp;

const NOTICEABLE: Duration = Duration::from_millis(500);

/// `is_busy` starts out true, for the first load, which is always shown.
pub async fn report(client: Client, mut is_busy: watch::Receiver<bool>) {
    for count in 0.. {
        let token = lsp::ProgressToken::String(format!("cmakeAnalyzer/evaluation/{count}"));
        if client.create_work_done_progress(token.clone()).await.is_err() {
            return;
        }
        let progress = client.progress(token, "CMake").with_message("evaluating").begin().await;
        _ = is_busy.wait_for(|&busy| !busy).await;
        progress.finish().await;
        loop {
            if is_busy.wait_for(|&busy| busy).await.is_err() {
                return;
            }
            if tokio::time::timeout(NOTICEABLE, is_busy.wait_for(|&busy| !busy)).await.is_err() {
                break;
            }
        }
    }
}
