//! Which programs belong to the user's host, and which to the code that they opened.

use bstr::{BString, ByteSlice};

use crate::{Db, Disk, FileKind, FileSystem};

pub(super) const PATH_SEPARATOR: &str = if cfg!(windows) { ";" } else { ":" };

/// The folders whose programs are never run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Workspace {
    roots: Vec<BString>,
}

impl Workspace {
    /// `folders`, each with the whole clone or project that it is a part of.
    pub fn around<'a>(db: &dyn Db, folders: impl IntoIterator<Item = &'a [u8]>) -> Workspace {
        let home = crate::environment(db, b"HOME").or(crate::environment(db, b"USERPROFILE"));
        let mut roots: Vec<BString> = Vec::new();
        for folder in folders {
            // A home folder may be a clone too, of settings, and holds the user's own tools.
            let above = std::iter::successors(parent(folder), |folder| parent(folder));
            let top = above.take_while(|folder| Some(*folder) != home).filter(|folder| {
                let has = |name: &[u8]| crate::metadata(db, &[folder, name].concat()).is_some();
                has(b"/.git") || has(b"/CMakeLists.txt")
            });
            for root in [top.last().unwrap_or(folder), folder] {
                roots.push(root.into());
                roots.extend(crate::real_path(db, root).map(BString::from));
            }
        }
        roots.sort_unstable();
        roots.dedup();
        Workspace { roots }
    }

    /// Whether `path`, the folder that it is named in, or what it links to, is inside.
    pub fn holds(&self, path: &[u8]) -> bool {
        // What runs is what the disk has, even while files are read from a git revision.
        let real = [Some(path), parent(path)].map(|path| Disk.real_path(path?));
        self.spells(path) || real.iter().flatten().any(|path| self.spells(path))
    }

    /// Whether `path` is inside by its text alone.
    pub fn spells(&self, path: &[u8]) -> bool {
        self.roots.iter().any(|root| {
            // Letter case is ignored, as the disks of Windows and macOS ignore it.
            path.split_at_checked(root.len()).is_some_and(|(start, rest)| {
                start.eq_ignore_ascii_case(root)
                    && (matches!(rest, [] | [b'/' | b'\\', ..]) || root.ends_with(b"/"))
            })
        })
    }
}

fn parent(path: &[u8]) -> Option<&[u8]> {
    path.rsplit_once_str("/").map(|(parent, _)| parent).filter(|parent| !parent.is_empty())
}

/// The folders of this process's `PATH`. A relative one would depend on where we were started.
pub(super) fn path_folders(db: &dyn Db) -> impl Iterator<Item = &[u8]> {
    let path = crate::environment(db, b"PATH").or(crate::environment(db, b"Path"));
    let folders = path.unwrap_or_default().split_str(PATH_SEPARATOR);
    folders.filter(|folder| crate::to_native(folder).is_absolute())
}

/// Each program called `name` on this process's `PATH`, which no project can change.
pub fn on_path<'a>(db: &'a dyn Db, name: &'a [u8]) -> impl Iterator<Item = Vec<u8>> + 'a {
    path_folders(db).filter_map(move |folder| program_in(db, folder, name))
}

pub fn program_in(db: &dyn Db, folder: &[u8], name: &[u8]) -> Option<Vec<u8>> {
    let folder = crate::from_native(&crate::to_native(folder));
    let suffix = std::env::consts::EXE_SUFFIX.as_bytes();
    let name = name.strip_suffix(suffix).unwrap_or(name);
    let path = [folder.strip_suffix(b"/").unwrap_or(&folder), b"/", name, suffix].concat();
    let metadata = crate::metadata(db, &path)?;
    (metadata.kind == FileKind::File && metadata.executable).then_some(path)
}
