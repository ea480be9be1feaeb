//! From what the user asked for to the settings of an evaluation: presets, caches and the
//! installed CMake.

mod build;

pub use build::Build;
