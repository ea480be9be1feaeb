//! Holds the scripting commands against `cmake -P`, a snippet at a time.
//!
//! Each line of a `.txt` file here is a snippet, with ` && ` between its commands. Both sides must
//! agree on whether it fails and, where it does not, on the variables `l`, `o` and `p`.

#![cfg(unix)]

mod marks;

use std::path::Path;
use std::process::Command;

use bstr::{BString, ByteSlice};
use db::Database;
use eval::Build;
use model::{Name, Options, Severity, Value};

const BEFORE: &str = r#"cmake_minimum_required(VERSION 4.4)
set(l a b "" c)
set(e "")
set(here ${CMAKE_CURRENT_SOURCE_DIR})
"#;
const AFTER: &str = r#"
foreach(name l o p)
  if(DEFINED ${name})
    string(APPEND report "${name}=<${${name}}> ")
  endif()
endforeach()
message("report:${report}")
"#;
const FILES: [(&str, &[u8]); 7] = [
    ("t.txt", b"a\r\nb;c\n\nlast"),
    ("utf8.txt", b"caf\xc3\xa9 \xff x\0yz\n"),
    ("utf16.txt", b"\xff\xfea\0\xe9\0b\0\r\0\n\0c\0"),
    ("intel.hex", b":0300000061626300\n:00000001FF\n"),
    ("d/x.c", b"x"),
    ("d/.hidden", b""),
    ("d/s/y.c", b"y"),
];

fn lay_out(folder: &Path, snippet: &str) {
    std::fs::create_dir_all(folder.join("d/s")).unwrap();
    for (name, contents) in FILES {
        std::fs::write(folder.join(name), contents).unwrap();
    }
    std::os::unix::fs::symlink("d/s", folder.join("link")).unwrap();
    std::fs::write(folder.join("script"), [BEFORE, &snippet.replace(" && ", "\n"), AFTER].concat())
        .unwrap();
}

/// What the script leaves in a variable, or its first error.
fn variable(folder: &Path, name: &str) -> Result<Value, String> {
    let db = Database::default();
    let options = Options {
        source: db::from_native(&folder.join("script")),
        script: true,
        ..Options::default()
    };
    let project = eval::evaluate(&db, Build::of(&db, &options));
    if let Some(error) = project.problems.iter().find(|problem| problem.severity == Severity::Error)
    {
        return Err(error.message.clone());
    }
    let binding = project.directories[&project.top].variables.get(Name::new(name));
    Ok(binding.and_then(|it| it.value.clone()).unwrap_or_default())
}

fn cmakes(folder: &Path) -> Result<BString, String> {
    let output = Command::new("cmake").args(["-P", "script"]).current_dir(folder).output().unwrap();
    match output.stderr.split_once_str("report:") {
        Some((_, report)) if output.status.success() => Ok(report[..report.len() - 1].into()),
        _ => Err(output.stderr.to_str_lossy().into_owned()),
    }
}

fn check(topic: &str) {
    let snippets = std::fs::read_to_string(format!("tests/snippets/{topic}.txt")).unwrap();
    let mut differences = Vec::new();
    for snippet in snippets.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().canonicalize().unwrap();
        lay_out(&folder, snippet);
        // Ours comes first, since only CMake changes the files.
        let ours = variable(&folder, "report").map(|report| BString::from(report.bytes()));
        let cmakes = cmakes(&folder);
        if ours.as_ref().ok() != cmakes.as_ref().ok() {
            differences.push(format!("{snippet}\n  ours:  {ours:?}\n  CMake: {cmakes:?}"));
        }
    }
    assert!(differences.is_empty(), "\n{}", differences.join("\n"));
}

#[test]
fn lists() {
    check("lists");
}

#[test]
fn strings() {
    check("strings");
}

#[test]
fn paths() {
    check("paths");
}

#[test]
fn files() {
    check("files");
}
