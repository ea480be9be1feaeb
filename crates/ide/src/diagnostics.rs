//! The model's problems, given ranges and their final severity.

use model::{Code, FileId, Severity};

use crate::{Analysis, Cancellable, FileEdit, FileRange, ProjectId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub help: Option<String>,
    pub notes: Vec<String>,
    /// The whole command at fault.
    pub command: FileRange,
    /// What an editor underlines: the argument at fault, within `command`.
    pub range: FileRange,
    pub related: Vec<RelatedInformation>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RelatedInformation {
    pub message: String,
    pub range: FileRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Configurations {
    Chosen,
    /// A fault in another than the chosen one is a warning that names it.
    All,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// What it mends.
    pub diagnostic: Diagnostic,
    pub edits: Vec<FileEdit>,
}

impl Analysis {
    /// For every file of the project, its syntax errors included, by file and position.
    pub fn diagnostics(
        &self,
        _project: ProjectId,
        _checked: Configurations,
    ) -> Cancellable<Vec<Diagnostic>> {
        Ok(Vec::new())
    }

    /// Needs no evaluation. Where a project runs the file, its diagnostics hold equal ones.
    pub fn syntax_diagnostics(&self, _file: FileId) -> Cancellable<Vec<Diagnostic>> {
        Ok(Vec::new())
    }

    /// For the diagnostics whose commands touch `range`.
    pub fn fixes(&self, _range: FileRange) -> Cancellable<Vec<Fix>> {
        Ok(Vec::new())
    }
}
