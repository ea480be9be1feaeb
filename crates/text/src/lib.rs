//! CMake's rules for byte strings: lists, paths, versions, truth and regular expressions.
//!
//! Commands and generator expressions share these, so none of them knows of the interpreter.

pub mod list;
pub mod path;
pub mod regex;
pub mod suggest;
pub mod truth;
pub mod version;
