//! Runs the analyzer's command line on a job, and reads its JSON.

use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::{Job, Line};
use crate::tools::Tools;
use crate::workspace::{self, Profile, cannot_start};

#[derive(Deserialize)]
pub struct Target {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub imported: bool,
    pub artifacts: Vec<String>,
    pub compile_groups: Vec<Group>,
    pub link: Link,
}

#[derive(Deserialize)]
pub struct Group {
    pub sources: Vec<String>,
    pub includes: Vec<Entry>,
    pub definitions: Vec<Entry>,
    pub options: Vec<Entry>,
    pub flags: Vec<Entry>,
}

#[derive(Deserialize)]
pub struct Link {
    pub libraries: Vec<Entry>,
}

#[derive(Deserialize)]
pub struct Entry {
    pub value: String,
    #[serde(default)]
    pub system: bool,
    pub origin: Vec<Line>,
    #[serde(default)]
    pub written: Option<Line>,
    pub via: Vec<Hop>,
}

#[derive(Deserialize)]
pub struct Hop {
    pub target: String,
    pub origin: Vec<Line>,
}

#[derive(Deserialize)]
pub struct Diagnostic {
    pub code: String,
    pub severity: String,
    pub message: String,
    #[serde(flatten)]
    pub place: Line,
}

impl Diagnostic {
    pub fn is_error(&self) -> bool {
        self.severity == "error"
    }
}

#[derive(Deserialize)]
struct Answer {
    #[serde(default)]
    targets: Vec<Target>,
    #[serde(default)]
    diagnostics: Vec<Diagnostic>,
}

pub struct Analyzer<'a> {
    binary: PathBuf,
    tools: &'a Tools,
}

impl Analyzer<'_> {
    pub fn new(tools: &Tools, profile: Profile) -> Result<Analyzer<'_>> {
        Ok(Analyzer { binary: workspace::analyzer(profile)?, tools })
    }

    pub fn targets(&self, job: &Job, build: &Path) -> Result<Vec<Target>> {
        Ok(self.ask::<Answer>(&["targets", "--config", &job.config], job, build)?.targets)
    }

    pub fn check(&self, job: &Job, build: &Path) -> Result<Vec<Diagnostic>> {
        Ok(self.ask::<Answer>(&["check", "--config", &job.config], job, build)?.diagnostics)
    }

    pub fn check_every_config(&self, job: &Job, build: &Path) -> Result<Vec<Diagnostic>> {
        Ok(self.ask::<Answer>(&["check"], job, build)?.diagnostics)
    }

    fn ask<T: DeserializeOwned>(&self, verb: &[&str], job: &Job, build: &Path) -> Result<T> {
        let mut command = self.tools.command(&self.binary);
        command.args(verb).arg(&job.source).arg("-B").arg(build).args(job.arguments());
        command.args(["--format", "json"]).stdin(Stdio::null());
        let run = command.output().with_context(|| cannot_start(&command))?;
        let complaint = String::from_utf8_lossy(&run.stderr);
        let answered = matches!(run.status.code(), Some(0 | 1));
        ensure!(answered, "`{}` gave no answer ({}): {}", verb[0], run.status, complaint.trim());
        serde_json::from_slice(&run.stdout).with_context(|| format!("`{}` gave bad JSON", verb[0]))
    }
}
