//! What CMake's generate step decides: generator expressions, links, usage requirements and outputs.
//!
//! A [`Graph`] answers questions about one configuration. It reads the project only through the
//! projections in `view`, so a salsa query that makes one depends on just what was asked.

mod check;
mod compatible;
pub mod generate;
pub mod genex;
mod link;
mod memo;
mod session;
mod summary;
mod usage;
mod view;

pub use check::check;
pub use compatible::{Compatibility, Compatible, Say};
pub use genex::Context;
pub use link::{Closure, Hop, ImportedConfig, Link, LinkInterface, Linked, Usage, Via};
pub use session::Graph;
pub use usage::{Item, Requirement};
pub use view::{DirectoryView, Meaning, Overlay, Settings};
