//! Any folder is safe to open: files in every saved form, runaway code, and commands that write.

mod encodings;
mod folder;
#[cfg(unix)]
mod folders;
mod limits;
mod writing;
