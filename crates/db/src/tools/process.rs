//! Starts one process, within bounds on its time and its output.

use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant, UNIX_EPOCH};

use bstr::ByteSlice;

use super::workspace::{PATH_SEPARATOR, Workspace, path_folders};
use crate::{Db, from_native, to_native};

const TIME_LIMIT: Duration = Duration::from_secs(10);
const LARGEST_OUTPUT: u64 = 16 << 20;

/// The user's variables that change what a tool answers.
const TELLING_VARIABLES: [&str; 10] = [
    "CPATH",
    "C_INCLUDE_PATH",
    "CPLUS_INCLUDE_PATH",
    "LIBRARY_PATH",
    "SDKROOT",
    "DEVELOPER_DIR",
    "NIX_CFLAGS_COMPILE",
    "NIX_LDFLAGS",
    "PYENV_VERSION",
    "JAVA_HOME",
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Output {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// A call of a program that lies outside the workspace.
pub(super) struct Invocation<'a> {
    db: &'a dyn Db,
    workspace: &'a Workspace,
    program: &'a [u8],
    arguments: &'a [&'a [u8]],
    directory: Option<&'a [u8]>,
    /// Differs wherever the answer might.
    pub key: Vec<u8>,
}

impl<'a> Invocation<'a> {
    pub fn new(
        db: &'a dyn Db,
        workspace: &'a Workspace,
        program: &'a [u8],
        arguments: &'a [&'a [u8]],
    ) -> Option<Invocation<'a>> {
        let path = to_native(program);
        if !path.is_absolute() || workspace.holds(program) {
            return None;
        }
        let metadata = std::fs::metadata(&path).ok().filter(std::fs::Metadata::is_file)?;
        let changed = metadata.modified().ok()?.duration_since(UNIX_EPOCH).unwrap_or_default();
        let stamp = format!("{} {}", metadata.len(), changed.as_nanos());
        let real = from_native(&std::fs::canonicalize(&path).ok()?);
        let variables = TELLING_VARIABLES
            .map(|name| crate::environment(db, name.as_bytes()).unwrap_or_default());
        let key =
            [&[program, &real, stamp.as_bytes()], &variables[..], arguments].concat().join(&0);
        Some(Invocation { db, workspace, program, arguments, directory: None, key })
    }

    pub fn started_in(mut self, directory: &'a [u8]) -> Invocation<'a> {
        self.key.push(0);
        self.key.extend_from_slice(directory);
        Invocation { directory: Some(directory), ..self }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(to_native(self.program));
        command.args(self.arguments.iter().map(|argument| argument.to_os_str_lossy()));
        // Tools read settings from where they start, and start their helpers from `PATH`.
        let neutral = to_native(self.program).ancestors().last().map(ToOwned::to_owned);
        let asked = self.directory.map(to_native).filter(|directory| directory.is_dir());
        command.current_dir(asked.or(neutral).unwrap_or_default());
        let folders = path_folders(self.db).filter(|folder| !self.workspace.holds(folder));
        let path = bstr::join(PATH_SEPARATOR, folders);
        let environment = self.db.outside().environment.iter();
        command
            .env_clear()
            .envs(
                environment.map(|(name, value)| (name.to_os_str_lossy(), value.to_os_str_lossy())),
            )
            .env("PATH", path.to_os_str_lossy())
            .envs([("LC_ALL", "C"), ("VSLANG", "1033"), ("CCACHE_DISABLE", "1")])
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// `None` where the program does not start, or does not end in time.
    pub fn run(&self) -> Option<Output> {
        let deadline = Instant::now() + TIME_LIMIT;
        let mut child = self.command().spawn().ok()?;
        let streams = [drain(child.stdout.take()?), drain(child.stderr.take()?)];
        let [stdout, stderr] = streams.map(|stream| {
            stream.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()
        });
        while Instant::now() < deadline {
            if let Some(status) = child.try_wait().ok()? {
                return Some(Output { status: status.code()?, stdout: stdout?, stderr: stderr? });
            }
            std::thread::sleep(Duration::from_micros(200));
        }
        // It may have ended just now, and there is no answer either way.
        _ = child.kill();
        _ = child.wait();
        None
    }
}

fn drain(stream: impl Read + Send + 'static) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        if stream.take(LARGEST_OUTPUT).read_to_end(&mut bytes).is_ok() {
            // Nobody listens after the time limit.
            _ = sender.send(bytes);
        }
    });
    receiver
}
