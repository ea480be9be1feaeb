//! Runs the binary as a user does.

mod check;
mod diff;
mod manual;
mod verbs;
mod wrong_calls;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

/// A project in a scratch folder.
struct Project {
    root: PathBuf,
    _scratch: TempDir,
}

struct Run {
    status: i32,
    /// With the project's folder written as `/p`, like `stderr`.
    stdout: String,
    stderr: String,
}

impl Run {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("{}{}", self.stdout, self.stderr))
    }
}

impl Project {
    /// `commands` start on the third line of the top file, and can name the source `a.c`.
    fn new(commands: &str) -> Project {
        let scratch = TempDir::new().unwrap();
        let project = Project { root: scratch.path().canonicalize().unwrap(), _scratch: scratch };
        project.write("a.c", "");
        project.set_commands(commands);
        project
    }

    fn set_commands(&self, commands: &str) {
        self.write(
            "CMakeLists.txt",
            &format!("cmake_minimum_required(VERSION 3.25)\nproject(case C)\n{commands}\n"),
        );
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn run(&self, call: &str) -> Run {
        run(&self.root, call)
    }
}

/// `call` is split at spaces, and single quotes around a word are dropped.
fn command(directory: &Path, call: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cmake-analyzer"));
    command
        .args(call.split_whitespace().map(|word| word.trim_matches('\'')))
        .current_dir(directory);
    for variable in
        ["NO_COLOR", "CLICOLOR_FORCE", "CFLAGS", "LDFLAGS", "CMAKE_BUILD_TYPE", "CMAKE_GENERATOR"]
    {
        command.env_remove(variable);
    }
    command
}

fn run(directory: &Path, call: &str) -> Run {
    let output = command(directory, call).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap().replace(directory.to_str().unwrap(), "/p");
    Run {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}
