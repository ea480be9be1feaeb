//! Editor and terminal features as plain data, behind a facade that can be cancelled.
//!
//! Positions are byte offsets into a file as it is saved. Nothing here knows of LSP or JSON.

mod diagnostics;
mod document;
#[cfg(test)]
mod fixture;
mod host;
pub mod language;
mod line_index;
pub mod markdown;
mod projects;
mod settings_file;
mod source;
mod targets;
mod types;

pub use bstr::BString;
pub use db::{Cancelled, from_native, to_native};
pub use diagnostics::{Configurations, Diagnostic, Fix, RelatedInformation};
pub use document::{Document, counted};
pub(crate) use host::Workspace;
pub use host::{Analysis, AnalysisHost, Cancellable};
pub use line_index::{LineColumn, LineIndex, Unit};
pub use model::{CacheType, Code, Define, FileId, Limits, Name, Options, Platform, Severity};
pub(crate) use projects::ProjectView;
pub use projects::{ProjectId, ProjectInfo};
pub use settings_file::set_limit;
pub use source::Location;
pub use syntax::Span;
pub use targets::*;
pub use text::path::collapse as collapse_path;
pub use types::{FileEdit, FilePosition, FileRange, Hover, TextEdit, WrongCall};
