//! A language server for CMake that resolves usage requirements without a configure step.

fn main() {}
