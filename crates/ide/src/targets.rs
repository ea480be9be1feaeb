//! What users see of targets.

use model::{FileId, Platform};
use syntax::Span;

use crate::{
    Analysis, Cancellable, Document, FilePosition, FileRange, Hover, ProjectId, Workspace,
    WrongCall,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TargetItem {
    pub name: String,
    /// As in "static library".
    pub kind: &'static str,
    pub imported: bool,
    /// The call that spells its name, and that name.
    pub command: FileRange,
    pub named_at: FileRange,
}

/// A target at the other end of a link.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Neighbour {
    pub target: TargetItem,
    /// Where the consumer names the dependency.
    pub links: Vec<FileRange>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeLens {
    pub span: Span,
    pub target: String,
    /// As in "static library · 2 links · 5 consumers".
    pub title: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkGraph {
    pub targets: Vec<TargetItem>,
    pub links: Vec<GraphLink>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GraphLink {
    /// Indices into [`LinkGraph::targets`].
    pub consumer: usize,
    pub dependency: usize,
    /// `PUBLIC`, `PRIVATE` or `INTERFACE`.
    pub scope: &'static str,
    pub origin: Option<FileRange>,
}

/// What a project is compared with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Against {
    Config(String),
    Preset(String),
    Platform(Platform),
    Revision(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Explanation {}

impl Explanation {
    pub fn document(&self) -> Document {
        Document::default()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Difference {}

impl Difference {
    pub fn document(&self) -> Document {
        Document::default()
    }
}

pub(crate) fn hover(_: Workspace<'_>, _: FilePosition) -> Option<Hover> {
    None
}

pub(crate) fn definition(_: Workspace<'_>, _: FilePosition) -> Option<Vec<FileRange>> {
    None
}

impl Analysis {
    /// Every command that gives the target under the cursor a value.
    pub fn implementation(&self, _position: FilePosition) -> Cancellable<Vec<FileRange>> {
        Ok(Vec::new())
    }

    pub fn targets_at(&self, _position: FilePosition) -> Cancellable<Vec<TargetItem>> {
        Ok(Vec::new())
    }

    /// In the order of their declaration. No link is followed.
    pub fn targets(&self, _project: ProjectId) -> Cancellable<Vec<TargetItem>> {
        Ok(Vec::new())
    }

    pub fn links(&self, _project: ProjectId, _target: &str) -> Cancellable<Vec<Neighbour>> {
        Ok(Vec::new())
    }

    pub fn consumers(&self, _project: ProjectId, _target: &str) -> Cancellable<Vec<Neighbour>> {
        Ok(Vec::new())
    }

    pub fn code_lenses(&self, _file: FileId) -> Cancellable<Vec<CodeLens>> {
        Ok(Vec::new())
    }

    /// The hover with nothing cut.
    pub fn show(
        &self,
        _project: ProjectId,
        target: &str,
    ) -> Cancellable<Result<Document, WrongCall>> {
        Ok(Err(WrongCall::unknown("target", target, [])))
    }

    pub fn why(
        &self,
        _project: ProjectId,
        target: &str,
        _value: &str,
    ) -> Cancellable<Result<Explanation, WrongCall>> {
        Ok(Err(WrongCall::unknown("target", target, [])))
    }

    pub fn diff(
        &self,
        _project: ProjectId,
        _against: &Against,
    ) -> Cancellable<Result<Difference, WrongCall>> {
        Ok(Ok(Difference::default()))
    }

    /// The links of the whole project, or those that lead to and from one target.
    pub fn link_graph(
        &self,
        _project: ProjectId,
        _around: Option<&str>,
    ) -> Cancellable<Result<LinkGraph, WrongCall>> {
        Ok(Ok(LinkGraph { targets: Vec::new(), links: Vec::new() }))
    }
}
