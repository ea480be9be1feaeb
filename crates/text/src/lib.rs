//! CMake's rules for byte strings: lists, paths, versions, truth and regular expressions.
