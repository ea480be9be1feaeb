//! From what the user asked for to the settings of an evaluation: presets, caches and the
//! installed CMake.

mod build;
mod build_dir;
pub mod cache_file;
mod fault;
mod installation;
pub mod presets;
mod resolved;

pub use build::Build;
pub use fault::{FileProblem, WrongCall};
pub use installation::{Installation, installation};
pub use resolved::{Configured, Settings, host_system_name, settings, system_name};
