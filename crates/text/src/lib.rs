//! CMake's rules for byte strings: lists, paths, versions, truth and regular expressions.
//!
//! Commands and generator expressions share these, so none of them knows of the interpreter.

pub mod extract;
pub mod glob;
pub mod hash;
pub mod json;
pub mod list;
pub mod math;
pub mod number;
pub mod path;
pub mod pure_path;
pub mod regex;
pub mod shell;
pub mod string;
pub mod suggest;
pub mod time;
pub mod truth;
pub mod version;
