//! A scratch project, and the command line's answers about it.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The two lines that a top file starts with.
pub const HEAD: &str = "cmake_minimum_required(VERSION 3.25)\nproject(case C)\n";

pub struct Folder {
    scratch: TempDir,
    pub source: PathBuf,
    pub flags: Vec<String>,
    pub environment: Vec<(&'static str, PathBuf)>,
}

impl Folder {
    /// A project with an empty `a.c`, whose top file is [`HEAD`] and `code`.
    pub fn new(code: impl AsRef<[u8]>) -> Folder {
        Folder::named("project", code)
    }

    pub fn named(name: &str, code: impl AsRef<[u8]>) -> Folder {
        let scratch = tempfile::Builder::new().prefix("case").tempdir().unwrap();
        let source = scratch.path().join(name);
        let environment = vec![("XDG_CACHE_HOME", Path::new(env!("CARGO_TARGET_TMPDIR")).into())];
        let folder = Folder { scratch, source, flags: Vec::new(), environment };
        folder.write("a.c", "");
        folder.write("CMakeLists.txt", [HEAD.as_bytes(), code.as_ref()].concat());
        folder
    }

    /// The directory that holds the project.
    pub fn around(&self) -> &Path {
        self.scratch.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.source.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    pub fn with(mut self, flags: &str) -> Folder {
        self.flags.extend(flags.split_whitespace().map(String::from));
        self
    }

    /// On Linux the program gets 2 GiB of address space, and a minute of processor time.
    fn command() -> Command {
        let program = env!("CARGO_BIN_EXE_cmake-analyzer");
        if !cfg!(target_os = "linux") {
            return Command::new(program);
        }
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", r#"ulimit -v 2097152; ulimit -t 60; exec "$0" "$@""#, program]);
        shell
    }

    fn answer(&self, verb: &str, field: &str) -> Vec<Value> {
        let mut command = Folder::command();
        command.arg(verb).arg(&self.source).args(["--format", "json"]).args(&self.flags);
        let output = command.envs(self.environment.clone()).output().unwrap();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(matches!(output.status.code(), Some(0 | 1)), "{verb}: {}\n{log}", output.status);
        assert!(!log.contains("panicked"), "{log}");
        let mut answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        serde_json::from_value(answer[field].take()).unwrap()
    }

    pub fn diagnostics(&self) -> Vec<Value> {
        self.answer("check", "diagnostics")
    }

    #[track_caller]
    pub fn assert_clean(&self) {
        assert_eq!(self.diagnostics(), [] as [Value; 0]);
    }

    /// The one diagnostic that the project has.
    #[track_caller]
    pub fn diagnostic(&self) -> Value {
        let [diagnostic] = self.diagnostics().try_into().unwrap_or_else(|all| panic!("{all:#?}"));
        diagnostic
    }

    #[track_caller]
    pub fn target(&self, name: &str) -> Value {
        let found = self.answer("targets", "targets").into_iter().find(|it| it["name"] == name);
        found.unwrap_or_else(|| panic!("`{name}` is not answered"))
    }

    /// The definitions of the target `app`.
    pub fn definitions(&self) -> Vec<Value> {
        let definitions = self.target("app")["compile_groups"][0]["definitions"].take();
        serde_json::from_value(definitions).unwrap()
    }

    /// The text of those definitions, in alphabetical order.
    pub fn defined(&self) -> Vec<String> {
        let text = |definition: &Value| definition["value"].as_str().unwrap().to_owned();
        let mut all: Vec<String> = self.definitions().iter().map(text).collect();
        all.sort();
        all
    }
}

/// `code`, and then a target `app` with `definitions`.
pub fn defining(code: &str, definitions: &str) -> String {
    format!(
        "{code}\nadd_executable(app a.c)\ntarget_compile_definitions(app PRIVATE {definitions})\n"
    )
}
