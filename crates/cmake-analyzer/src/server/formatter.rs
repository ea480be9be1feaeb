//! Runs gersemi or cmake-format, where the user's settings name one.
//!
//! Either would load Python code that a project's style file names. So it is started outside the
//! project, and is shown only a style file that can name no code.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, thread};

use bstr::BString;

use super::programs;

const TIMEOUT: Duration = Duration::from_secs(20);

struct Formatter {
    name: &'static str,
    style_files: &'static [&'static str],
    style_flag: &'static str,
    /// The key of a style file under which it names further files to load.
    loading_key: &'static str,
}

const FORMATTERS: [Formatter; 2] = [
    Formatter {
        name: "gersemi",
        style_files: &[".gersemirc"],
        style_flag: "--config",
        loading_key: "extensions",
    },
    Formatter {
        name: "cmake-format",
        style_files: &[
            ".cmake-format.json",
            ".cmake-format.yaml",
            "cmake-format.json",
            "cmake-format.yaml",
        ],
        style_flag: "--config-files",
        loading_key: "include",
    },
];

pub fn format(
    named: &str,
    folders: &[BString],
    file: &Path,
    text: &[u8],
) -> Result<String, String> {
    let stem = Path::new(named).file_stem().unwrap_or_default();
    let formatter = (FORMATTERS.iter().find(|it| stem == it.name))
        .ok_or_else(|| format!("the formatter `{named}` is neither gersemi nor cmake-format"))?;
    let program = programs::find(named, folders)?;
    let mut command = Command::new(&program);
    command.current_dir(program.ancestors().last().unwrap_or(&program)).arg("-");
    if let Some(style) = formatter.style_for(file)? {
        command.arg(formatter.style_flag).arg(style);
    }
    run(&mut command, text).map_err(|cause| format!("`{named}` failed: {cause}"))
}

impl Formatter {
    fn style_for(&self, file: &Path) -> Result<Option<PathBuf>, String> {
        let mut candidates = (file.ancestors().skip(1))
            .flat_map(|directory| self.style_files.iter().map(|name| directory.join(name)));
        let Some(style) = candidates.find(|it| it.is_file()) else { return Ok(None) };
        let shown = style.display();
        let text =
            fs::read_to_string(&style).map_err(|it| format!("cannot read `{shown}`: {it}"))?;
        if self.may_load_code(&text) {
            return Err(format!(
                "`{shown}` may make {} run code of the project, by `{}`, an escape or a tag; \
                 remove that, or run the formatter yourself",
                self.name, self.loading_key
            ));
        }
        Ok(Some(style))
    }

    /// Errs towards yes: an escape can spell the key, and a YAML tag can decode or call something.
    fn may_load_code(&self, style: &str) -> bool {
        let lines = style.lines().filter(|line| !is_plain_comment(line));
        lines.into_iter().any(|line| {
            // An empty list is what gersemi's own template has.
            let line = line.replace(&format!("{}: []", self.loading_key), "");
            let mut words = line.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
            words.any(|word| word == self.loading_key) || line.contains(['\\', '!', '\0'])
        })
    }
}

/// YAML has more line breaks than `lines` knows, and a `#` within quotes starts no comment.
fn is_plain_comment(line: &str) -> bool {
    line.starts_with('#')
        && line.bytes().all(|it| matches!(it, b' '..=b'~') && !b"\"'\\".contains(&it))
}

fn run(command: &mut Command, input: &[u8]) -> Result<String, String> {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().map_err(|error| error.to_string())?;
    let (stdin, input) = (child.stdin.take(), input.to_vec());
    thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(&input)));
    let (output, complaint) = (read_aside(child.stdout.take()), read_aside(child.stderr.take()));
    let Ok(output) = output.recv_timeout(TIMEOUT) else {
        _ = child.kill();
        _ = child.wait();
        return Err(format!("it gave no answer within {} seconds", TIMEOUT.as_secs()));
    };
    let status = child.wait().map_err(|error| error.to_string())?;
    if !status.success() {
        let complaint = complaint.recv_timeout(TIMEOUT).unwrap_or_default();
        return Err(format!("{status}. {}", String::from_utf8_lossy(&complaint).trim()));
    }
    String::from_utf8(output).map_err(|_| "its output is not UTF-8".into())
}

fn read_aside(pipe: Option<impl Read + Send + 'static>) -> mpsc::Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
        sender.send(bytes)
    });
    receiver
}
