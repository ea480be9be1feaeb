//! Tests of the graph on small projects, for what a comparison with CMake cannot show.

mod assumptions;
mod expressions;
mod fixture;
mod incremental;
mod scale;
