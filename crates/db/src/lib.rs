//! The salsa database, and the one door to files, the environment and host tools.
//!
//! Paths are absolute, with forward slashes, in bytes. Nothing here writes into a project.

mod cache_folder;
mod database;
mod facts;
mod file_system;
mod read_ahead;
pub mod tools;

pub use database::{Database, Db};
pub use facts::{
    Answer, Fact, File, Question, environment, is_directory, is_file, list, metadata, modified,
    read, read_link, real_path,
};
pub use file_system::{
    DirectoryEntry, Disk, FileKind, FileSystem, Metadata, ReadError, from_native, to_native,
};
pub use read_ahead::ReadAhead;
pub use salsa::Cancelled;
