//! Where files come from: the disk, or a stand-in such as a git revision.

use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use bstr::{BString, ByteSlice, ByteVec};

/// No project keeps code or settings in a larger file, and reading one would exhaust memory.
const LARGEST_FILE: u64 = 256 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileKind {
    File,
    Directory,
    /// A device, a pipe or a socket.
    Special,
    /// A symbolic link that leads nowhere.
    Dangling,
}

/// Describes what a path leads to, through any symbolic links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Metadata {
    pub kind: FileKind,
    pub symlink: bool,
    pub executable: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DirectoryEntry {
    pub name: BString,
    pub kind: FileKind,
    pub symlink: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ReadError {
    Missing,
    Directory,
    Special,
    TooLarge,
    Other(Arc<str>),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::Missing => f.write_str("it does not exist"),
            ReadError::Directory => f.write_str("it is a directory"),
            ReadError::Special => f.write_str("it is a device, a pipe or a socket"),
            ReadError::TooLarge => write!(f, "it is larger than {} MiB", LARGEST_FILE >> 20),
            ReadError::Other(cause) => f.write_str(cause),
        }
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> ReadError {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => ReadError::Missing,
            _ => ReadError::Other(error.to_string().into()),
        }
    }
}

pub trait FileSystem: Send + Sync {
    fn read(&self, path: &[u8]) -> Result<Arc<[u8]>, ReadError>;
    fn metadata(&self, path: &[u8]) -> Option<Metadata>;
    /// In any order; empty for what is no directory.
    fn list(&self, path: &[u8]) -> Vec<DirectoryEntry>;
    fn read_link(&self, path: &[u8]) -> Option<BString>;
    fn real_path(&self, path: &[u8]) -> Option<BString>;
    fn modified(&self, path: &[u8]) -> Option<SystemTime>;
}

pub struct Disk;

impl FileSystem for Disk {
    fn read(&self, path: &[u8]) -> Result<Arc<[u8]>, ReadError> {
        let path = to_native(path);
        // Opening a pipe would block, so look first.
        let metadata = std::fs::metadata(&path)?;
        match kind_of(metadata.file_type()) {
            FileKind::File if metadata.len() > LARGEST_FILE => return Err(ReadError::TooLarge),
            FileKind::File => {}
            FileKind::Directory => return Err(ReadError::Directory),
            FileKind::Special | FileKind::Dangling => return Err(ReadError::Special),
        }
        let mut contents = Vec::with_capacity(metadata.len() as usize + 1);
        open_without_waiting(&path)?.take(LARGEST_FILE).read_to_end(&mut contents)?;
        Ok(contents.into())
    }

    fn metadata(&self, path: &[u8]) -> Option<Metadata> {
        let path = to_native(path);
        let own = std::fs::symlink_metadata(&path).ok()?;
        let symlink = own.is_symlink();
        let followed = if symlink { std::fs::metadata(&path).ok() } else { Some(own) };
        Some(Metadata {
            kind: followed.as_ref().map_or(FileKind::Dangling, |it| kind_of(it.file_type())),
            symlink,
            executable: followed.as_ref().is_some_and(is_executable),
        })
    }

    fn list(&self, path: &[u8]) -> Vec<DirectoryEntry> {
        let Ok(entries) = std::fs::read_dir(to_native(path)) else { return Vec::new() };
        let describe = |entry: std::fs::DirEntry| {
            let own = entry.file_type().ok()?;
            let kind = if own.is_symlink() {
                let followed = std::fs::metadata(entry.path());
                followed.map_or(FileKind::Dangling, |it| kind_of(it.file_type()))
            } else {
                kind_of(own)
            };
            let name = Vec::from_os_str_lossy(&entry.file_name()).into_owned().into();
            Some(DirectoryEntry { name, kind, symlink: own.is_symlink() })
        };
        entries.flatten().filter_map(describe).collect()
    }

    fn read_link(&self, path: &[u8]) -> Option<BString> {
        std::fs::read_link(to_native(path)).ok().map(|path| from_native(&path))
    }

    fn real_path(&self, path: &[u8]) -> Option<BString> {
        std::fs::canonicalize(to_native(path)).ok().map(|path| from_native(&path))
    }

    fn modified(&self, path: &[u8]) -> Option<SystemTime> {
        std::fs::metadata(to_native(path)).ok()?.modified().ok()
    }
}

fn kind_of(file_type: std::fs::FileType) -> FileKind {
    if file_type.is_file() {
        FileKind::File
    } else if file_type.is_dir() {
        FileKind::Directory
    } else {
        FileKind::Special
    }
}

/// Some files under `/proc` look regular, yet block until the kernel has something to say.
#[cfg(unix)]
fn open_without_waiting(path: &Path) -> io::Result<std::fs::File> {
    use std::os::unix::fs::OpenOptionsExt;
    std::fs::File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)
}

#[cfg(not(unix))]
fn open_without_waiting(path: &Path) -> io::Result<std::fs::File> {
    std::fs::File::open(path)
}

#[cfg(unix)]
fn is_executable(metadata: &std::fs::Metadata) -> bool {
    std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o111 != 0
}

#[cfg(not(unix))]
fn is_executable(_: &std::fs::Metadata) -> bool {
    true
}

pub fn to_native(path: &[u8]) -> PathBuf {
    path.to_path_lossy().into_owned()
}

pub fn from_native(path: &Path) -> BString {
    let bytes = Vec::from_path_lossy(path);
    if cfg!(windows) {
        bytes.strip_prefix(br"\\?\").unwrap_or(&bytes).replace(b"\\", b"/").into()
    } else {
        bytes.into_owned().into()
    }
}
