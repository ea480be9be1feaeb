//! Tests of the graph on small projects, for what a comparison with CMake cannot show.

mod assumptions;
mod expressions;
mod fixture;
mod generate;
mod incremental;
mod scale;
