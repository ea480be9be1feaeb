//! Development tasks: tests, comparison with CMake, benchmarks and packages.

fn main() {}
