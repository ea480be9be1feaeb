//! What compilers, linkers and `pkg-config` would answer, worked out without giving them any of a
//! project's input: from their fixed queries, and from the headers and libraries on disk.

mod c;
mod compiler;
mod identity;
pub mod pkg_config;
mod probe;
pub mod python;

pub use c::prepare_header;
pub use compiler::Compiler;
pub use db::tools::Dialect;
pub use identity::{Architecture, Family, Identity, System};
pub use probe::{Probe, SourceFile, Verdict};
