//! What has been asked of the outside. Each answer is a salsa input, made when first needed.

use std::sync::Arc;
use std::time::SystemTime;

use bstr::{BString, ByteSlice, ByteVec};

use salsa::plumbing::AsId;

use crate::Db;
use crate::file_system::{DirectoryEntry, FileKind, Metadata, ReadError};

#[salsa::input(debug)]
pub struct File {
    pub path: BString,
    /// The editor's text while the file is open, else the disk's.
    pub contents: Result<Arc<[u8]>, ReadError>,
    /// Whether an editor has the file open.
    #[returns(copy)]
    pub open: bool,
}

impl File {
    /// The one input for `path`, whether or not such a file exists.
    pub fn at(db: &dyn Db, path: &[u8]) -> File {
        let file = db.outside().file(db, path);
        db.outside().log.note(None, file.as_id(), path);
        file
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    Metadata,
    Listing,
    LinkTarget,
    RealPath,
    Modified,
}

impl Question {
    pub(crate) const ALL: [Question; 5] = [
        Question::Metadata,
        Question::Listing,
        Question::LinkTarget,
        Question::RealPath,
        Question::Modified,
    ];
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Nothing,
    Metadata(Metadata),
    /// Sorted by name.
    Listing(Arc<[DirectoryEntry]>),
    Path(BString),
    Time(SystemTime),
}

impl Answer {
    pub fn metadata(&self) -> Option<Metadata> {
        if let Answer::Metadata(metadata) = self { Some(*metadata) } else { None }
    }

    pub fn listing(&self) -> &[DirectoryEntry] {
        if let Answer::Listing(entries) = self { entries } else { &[] }
    }

    pub fn path(&self) -> Option<&[u8]> {
        if let Answer::Path(path) = self { Some(path) } else { None }
    }

    pub fn time(&self) -> Option<SystemTime> {
        if let Answer::Time(time) = self { Some(*time) } else { None }
    }
}

/// The answer to one question about one path.
#[salsa::input(debug)]
pub struct Fact {
    pub answer: Answer,
}

impl Fact {
    pub fn about(db: &dyn Db, question: Question, path: &[u8]) -> Fact {
        let fact = db.outside().fact(db, question, path);
        db.outside().log.note(Some(question), fact.as_id(), path);
        fact
    }
}

pub fn read<'db>(db: &'db dyn Db, path: &[u8]) -> Result<&'db Arc<[u8]>, ReadError> {
    File::at(db, path).contents(db).as_ref().map_err(Clone::clone)
}

pub fn metadata(db: &dyn Db, path: &[u8]) -> Option<Metadata> {
    Fact::about(db, Question::Metadata, path).answer(db).metadata()
}

pub fn is_file(db: &dyn Db, path: &[u8]) -> bool {
    metadata(db, path).is_some_and(|it| it.kind == FileKind::File)
}

pub fn is_directory(db: &dyn Db, path: &[u8]) -> bool {
    metadata(db, path).is_some_and(|it| it.kind == FileKind::Directory)
}

/// Sorted by name; empty for what is no directory.
pub fn list<'db>(db: &'db dyn Db, path: &[u8]) -> &'db [DirectoryEntry] {
    Fact::about(db, Question::Listing, path).answer(db).listing()
}

pub fn read_link<'db>(db: &'db dyn Db, path: &[u8]) -> Option<&'db [u8]> {
    Fact::about(db, Question::LinkTarget, path).answer(db).path()
}

pub fn real_path<'db>(db: &'db dyn Db, path: &[u8]) -> Option<&'db [u8]> {
    Fact::about(db, Question::RealPath, path).answer(db).path()
}

pub fn modified(db: &dyn Db, path: &[u8]) -> Option<SystemTime> {
    Fact::about(db, Question::Modified, path).answer(db).time()
}

/// A variable of this process's environment, which never changes.
pub fn environment<'db>(db: &'db dyn Db, name: &[u8]) -> Option<&'db [u8]> {
    db.outside().environment.get(name.as_bstr()).map(|value| value.as_slice())
}

pub(crate) fn process_environment() -> impl Iterator<Item = (BString, BString)> {
    let bytes = |text: std::ffi::OsString| Vec::from_os_str_lossy(&text).into_owned().into();
    std::env::vars_os().map(move |(name, value)| (bytes(name), bytes(value)))
}
