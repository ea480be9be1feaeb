//! Nothing in a project runs, by any route.
//!
//! Each test puts a program into a scratch project that leaves a file if it is ever started.
#![cfg(unix)]

#[path = "../hostile/folder.rs"]
pub mod folder;
mod host_programs;
mod own_programs;
mod tripwire;
