//! The language server, which maps the `ide` facade to LSP.
//!
//! One thread takes the client's messages in order and applies each change before it looks at the
//! next. Questions are answered on other threads, from snapshots that a later change cancels.

mod backend;
mod capabilities;
mod checker;
mod documents;
mod formatter;
mod frames;
mod handlers;
mod memory;
mod programs;
mod progress;
mod published;
mod session;
mod settings;
mod snapshot;
mod transport;
mod uri;
mod watcher;

use std::process::ExitCode;
use std::time::Duration;

use tower_lsp_server::ls_types as lsp;

/// Many requests may wait for one evaluation, and must leave threads for those that need none.
const MOST_THREADS: usize = 64;
/// That of a main thread, so that what the command line can answer the server can too.
const STACK_SIZE: usize = 8 << 20;

/// Serves LSP on standard input and output. The editor's settings are laid over `flags`.
pub fn run(flags: ide::Options) -> ExitCode {
    memory::hold_little();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(MOST_THREADS)
        .thread_stack_size(STACK_SIZE)
        // An idle thread keeps the heap that it grew, where no other can use it.
        .thread_keep_alive(Duration::ZERO)
        .build();
    match runtime {
        Ok(runtime) => {
            let was_shut_down = runtime.block_on(transport::serve(flags));
            // Dropping it would wait for running evaluations, and then free a large model.
            std::mem::forget(runtime);
            if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
        }
        Err(error) => {
            eprintln!("cmake-analyzer: the server cannot start: {error}");
            ExitCode::FAILURE
        }
    }
}
