//! Standard output and standard error: colour, progress and short paths.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use ide::{FileId, markdown};
use indicatif::{ProgressBar, ProgressStyle};

const BUFFER_SIZE: usize = 64 << 10;
/// A shorter run shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// Buffered standard output. Progress is shown until the first write.
pub struct Output {
    pub coloured: bool,
    writer: BufWriter<AutoStream<io::Stdout>>,
    progress: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Output {
    pub fn new(colour: clap::ColorChoice) -> Output {
        let coloured = match colour {
            clap::ColorChoice::Auto => AutoStream::choice(&io::stdout()) != ColorChoice::Never,
            chosen => chosen == clap::ColorChoice::Always,
        };
        // Text is made without colour where none is wanted, so nothing needs stripping.
        let stream = AutoStream::new(
            io::stdout(),
            if coloured { ColorChoice::Always } else { ColorChoice::AlwaysAnsi },
        );
        let progress = io::stderr().is_terminal().then(start_progress);
        Output { coloured, writer: BufWriter::with_capacity(BUFFER_SIZE, stream), progress }
    }

    fn end_progress(&mut self) {
        if let Some((running, thread)) = self.progress.take() {
            drop(running);
            _ = thread.join();
        }
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.end_progress();
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.end_progress();
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_progress();
        self.writer.flush()
    }
}

fn start_progress() -> (Sender<()>, JoinHandle<()>) {
    let (running, ended) = mpsc::channel();
    let thread = thread::spawn(move || {
        let still_runs = |after| ended.recv_timeout(after) == Err(RecvTimeoutError::Timeout);
        if still_runs(PATIENCE) {
            let style = ProgressStyle::with_template("{spinner} evaluating the project, {elapsed}");
            let spinner =
                ProgressBar::new_spinner().with_style(style.expect("the template is fixed"));
            spinner.tick();
            while still_runs(TICK) {
                spinner.tick();
            }
            spinner.finish_and_clear();
        }
    });
    (running, thread)
}

/// Prints on standard error, where a failure can be told to nobody.
pub fn complain(text: &str) {
    let mut stderr = io::stderr().lock();
    text.lines().for_each(|line| _ = writeln!(stderr, "{}", markdown::printable(line)));
}

/// From the current directory where the file lies below it, and else in full.
pub fn shown_path(file: FileId) -> String {
    let path = ide::to_native(file.path());
    let below = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    ide::from_native(below.unwrap_or(&path)).to_string()
}
