//! CMake text as a flat outline and as a lossless tree.

mod outline;

pub use outline::*;
