//! Tests of the outline, the tree and the formatter.

mod format;
mod outline;
mod properties;
mod tree;
