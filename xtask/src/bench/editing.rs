//! Edits a project through the language server, and times each edit until its results are in.

use std::collections::HashSet;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::json;

use super::Subject;
use super::lsp::Client;
use super::process::{self, Memory};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    /// Another definition for a target, and another warning, in the target's directory.
    Directory,
    Comment,
    /// One more command at the start of the top file, which moves all others.
    TopFile,
    /// The same in the file whose function declares the target.
    Helper,
}

impl Edit {
    pub fn label(self) -> &'static str {
        match self {
            Edit::Directory => "edit in one directory",
            Edit::Comment => "edit of a comment",
            Edit::TopFile => "new first command in the top file",
            Edit::Helper => "new first command in a helper file",
        }
    }
}

pub struct Editor {
    client: Client,
    target: String,
    /// The target's `CMakeLists.txt`. Its last lines are ours, from `own_line` on.
    file: PathBuf,
    own_line: usize,
    top_file: PathBuf,
    helper: PathBuf,
    open: HashSet<PathBuf>,
    version: u64,
}

fn uri(path: &Path) -> String {
    let escape = |byte: u8| match byte {
        b'/' | b'.' | b'-' | b'_' | b':' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file://{}", path.to_string_lossy().bytes().map(escape).collect::<String>())
}

#[derive(Deserialize)]
struct Targets {
    targets: Vec<Target>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
    origin: Vec<Frame>,
    #[serde(default)]
    compile_groups: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
struct Frame {
    file: PathBuf,
}

/// The middle one of the libraries that compile something, so that it has both links and consumers.
fn choose_target(subject: &Subject) -> Result<Target> {
    // Read as a stream, since later children would count this process's memory as their own peak.
    let mut child = subject.analyzer("targets").stdout(Stdio::piped()).spawn()?;
    let answer = BufReader::new(child.stdout.take().context("`targets` has no output")?);
    let Targets { mut targets } = serde_json::from_reader(answer)?;
    ensure!(child.wait()?.success(), "`targets` failed");
    targets.retain(|target| !target.compile_groups.is_empty() && !target.origin.is_empty());
    ensure!(!targets.is_empty(), "the project has no target that compiles something");
    Ok(targets.swap_remove(targets.len() / 2))
}

impl Editor {
    /// Also gives the time from the server's start to its first hover.
    pub fn open(subject: &Subject) -> Result<(Editor, Duration)> {
        let target = choose_target(subject)?;
        let [helper, file] = [0, target.origin.len() - 1].map(|at| target.origin[at].file.clone());
        let text = std::fs::read_to_string(&file)? + "\n";

        let start = Instant::now();
        let mut client = Client::start(subject.tools.command(&subject.analyzer).arg("server"))?;
        let id = client.ask("initialize", json!({
            "workspaceFolders": [{"uri": uri(&subject.source), "name": "project"}],
            "capabilities": {"textDocument": {"hover": {"contentFormat": ["markdown"]}, "publishDiagnostics": {"versionSupport": true}}},
            "initializationOptions": {"buildDirectory": subject.build, "config": "Debug"},
        }))?;
        client.reply(id)?;
        client.notify("initialized", json!({}))?;
        let mut editor = Editor {
            client,
            target: target.name,
            own_line: text.lines().count(),
            file: file.clone(),
            top_file: subject.source.join("CMakeLists.txt"),
            helper,
            open: HashSet::new(),
            version: 0,
        };
        editor.open_file(&file, text + &editor.own_lines() + "# comment\n")?;
        let id = editor.hover()?;
        ensure!(!editor.client.reply(id)?.is_null(), "there is no hover for `{}`", editor.target);
        Ok((editor, start.elapsed()))
    }

    fn own_lines(&self) -> String {
        let Editor { target, version, .. } = self;
        format!(
            "target_compile_definitions({target} PUBLIC EDIT_{version})\nmessage(WARNING \"edit {version}.\")\n"
        )
    }

    fn open_file(&mut self, file: &Path, text: String) -> Result<()> {
        self.open.insert(file.into());
        let document =
            json!({"uri": uri(file), "languageId": "cmake", "version": self.version, "text": text});
        self.client.notify("textDocument/didOpen", json!({"textDocument": document}))
    }

    fn hover(&mut self) -> Result<u64> {
        let position =
            json!({"line": self.own_line, "character": "target_compile_definitions(".len()});
        self.client.ask(
            "textDocument/hover",
            json!({"textDocument": {"uri": uri(&self.file)}, "position": position}),
        )
    }

    pub fn median(&mut self, edit: Edit, count: usize) -> Result<Duration> {
        let mut times = (0..count).map(|_| self.time(edit)).collect::<Result<Vec<_>>>()?;
        times.sort();
        Ok(times[times.len() / 2])
    }

    /// Until both the hover and the edited file's diagnostics show the edit.
    fn time(&mut self, edit: Edit) -> Result<Duration> {
        self.version += 1;
        let (version, own) = (self.version, self.own_line);
        let warning = format!("message(WARNING \"edit {version}.\")\n");
        let (file, lines, text) = match edit {
            Edit::Directory => (self.file.clone(), own..own + 2, self.own_lines()),
            Edit::Comment => {
                (self.file.clone(), own + 2..own + 3, format!("# comment {version}\n"))
            }
            Edit::TopFile => (self.top_file.clone(), 0..0, warning),
            Edit::Helper => (self.helper.clone(), 0..0, warning),
        };
        if !self.open.contains(&file) {
            self.open_file(&file, std::fs::read_to_string(&file)?)?;
            self.version += 1;
            return self.time(edit);
        }
        self.own_line += usize::from(file == self.file && lines.is_empty());
        let at = |line| json!({"line": line, "character": 0});
        let change =
            json!({"range": {"start": at(lines.start), "end": at(lines.end)}, "text": text});
        let document = json!({"uri": uri(&file), "version": version});

        let start = Instant::now();
        self.client.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        )?;
        let id = self.hover()?;
        let (mut hovered, mut diagnosed) = (false, false);
        while !(hovered && diagnosed) {
            let message = self.client.receive()?;
            let params = &message["params"];
            if message["id"] == id {
                ensure!(message["result"].is_object(), "the hover failed: {message}");
                hovered = true;
            } else if params["uri"] == document["uri"] && params["version"] == version {
                diagnosed = edit == Edit::Comment
                    || params["diagnostics"].to_string().contains(&format!("edit {version}."));
            }
        }
        Ok(start.elapsed())
    }

    /// Once the work on other configurations has had time to end.
    pub fn memory(&self) -> Option<Memory> {
        std::thread::sleep(Duration::from_secs(5));
        process::memory(self.client.process_id())
    }
}
