//! The interpreter, seen through the projects that it gives.

mod marks;
mod replay;
mod scratch;
mod soundness;
