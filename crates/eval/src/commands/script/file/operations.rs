//! Operations on the overlay that fail as they would on a disk, for `file` and for `cmake -E`.
//!
//! Paths are absolute and collapsed.

use bstr::ByteSlice;
use db::{FileKind, ReadError};
use model::Value;
use text::path;

use crate::interpreter::{Interpreter, Outcome};

/// An error follows the command's name, as in "cannot write `x`: it is a directory".
pub(crate) type Done = Result<(), String>;

fn cannot(verb: &str, path: &[u8], cause: impl std::fmt::Display) -> String {
    format!("cannot {verb} `{}`: {cause}", path.as_bstr())
}

/// Asks about a path that is about to be written. That it may exist unseen is then no doubt.
pub(crate) fn quietly<T>(it: &mut Interpreter, ask: impl FnOnce(&mut Interpreter) -> T) -> T {
    let before = it.doubt();
    let answer = ask(it);
    if it.doubt() != before {
        it.replace_doubt(before);
    }
    answer
}

fn kind(it: &mut Interpreter, path: &[u8]) -> Option<FileKind> {
    quietly(it, |it| it.metadata(path)).map(|found| found.kind)
}

/// Makes `directory` and those above it.
pub(crate) fn make_directory(it: &mut Interpreter, directory: &[u8]) -> Done {
    const LONGEST_PATH: usize = 4096;
    if directory.len() > LONGEST_PATH {
        return Err(format!("cannot use a path of more than {LONGEST_PATH} bytes"));
    }
    let mut above = directory;
    loop {
        match kind(it, above) {
            Some(FileKind::Directory) => break,
            Some(_) => return Err(cannot("make the directory", above, "a file has that name")),
            None if path::parent(above).len() < above.len() => above = path::parent(above),
            None => break,
        }
    }
    if above.len() < directory.len() {
        it.make_directory(directory);
    }
    Ok(())
}

fn prepare(it: &mut Interpreter, file: &[u8]) -> Done {
    match kind(it, file) {
        Some(FileKind::Directory) => Err(cannot("write", file, "it is a directory")),
        Some(_) => Ok(()),
        None => make_directory(it, path::parent(file)),
    }
}

/// Writes `file`, with the directories above it.
pub(crate) fn write(it: &mut Interpreter, file: &[u8], text: Value) -> Done {
    prepare(it, file).map(|()| it.write_file(file, text))
}

pub(crate) fn append(it: &mut Interpreter, file: &[u8], text: Value) -> Done {
    prepare(it, file).map(|()| quietly(it, |it| it.append_file(file, text)))
}

/// For the operations that make no directory on their way.
pub(crate) fn require_parent(it: &mut Interpreter, file: &[u8]) -> Done {
    if it.is_directory(path::parent(file)) {
        Ok(())
    } else {
        Err(cannot("write", file, "its directory does not exist"))
    }
}

pub(crate) fn touch(it: &mut Interpreter, file: &[u8]) -> Done {
    if kind(it, file).is_some() {
        return Ok(());
    }
    require_parent(it, file).map(|()| it.write_file(file, Value::EMPTY))
}

/// Copies what `from` leads to, with the directories above `to`.
pub(crate) fn copy_file(it: &mut Interpreter, from: &[u8], to: &[u8]) -> Done {
    let cause = match it.metadata(from).map(|found| found.kind) {
        Some(FileKind::File) => return prepare(it, to).map(|()| it.copy_file(from, to)),
        Some(FileKind::Directory) => ReadError::Directory,
        Some(FileKind::Special) => ReadError::Special,
        Some(FileKind::Dangling) | None => ReadError::Missing,
    };
    Err(cannot("read", from, cause))
}

/// Whether an entry of a tree is copied.
pub(crate) type Chooser<'a> = &'a dyn Fn(&[u8], FileKind) -> bool;

/// Copies a file, a link as a link, or a directory with all in it that `chosen` picks.
pub(crate) fn copy_tree(
    it: &mut Interpreter,
    from: &[u8],
    to: &[u8],
    chosen: Chooser,
) -> Outcome<Done> {
    let mut pending = vec![(from.to_vec(), to.to_vec())];
    let (mut seen, most) = (0, it.options().limits.glob_entries);
    while let Some((from, to)) = pending.pop().filter(|(from, to)| from != to) {
        it.spend(super::STEPS_PER_FILE)?;
        let Some(found) = it.metadata(&from) else {
            return Ok(Err(cannot("copy", &from, "it does not exist")));
        };
        let done =
            match (found.kind, found.symlink.then(|| it.read_link(&from)).flatten()) {
                (kind, _) if !chosen(&from, kind) => Ok(()),
                (_, Some(target)) => {
                    make_directory(it, path::parent(&to)).map(|()| it.make_link(&to, target))
                }
                (FileKind::Directory, _) => {
                    let listing = it.list_directory(&from);
                    seen += listing.len();
                    pending.extend(listing.iter().map(|entry| {
                        (path::join(&from, &entry.name), path::join(&to, &entry.name))
                    }));
                    make_directory(it, &to)
                }
                _ => copy_file(it, &from, &to),
            };
        if seen > most {
            return Err(
                it.hit_limit(format!("a copy takes in more than {most} files"), "glob-entries")
            );
        }
        if done.is_err() {
            return Ok(done);
        }
    }
    Ok(Ok(()))
}

pub(crate) fn rename(it: &mut Interpreter, from: &[u8], to: &[u8]) -> Outcome<Done> {
    let Some(found) = it.metadata(from) else {
        return Ok(Err(cannot("rename", from, "it does not exist")));
    };
    let is_directory = found.kind == FileKind::Directory && !found.symlink;
    let obstacle = match kind(it, to) {
        _ if from == to => return Ok(Ok(())),
        _ if path::below(from, to).is_some() => Some("it lies within what is renamed"),
        Some(FileKind::Directory) if !is_directory => Some("it is a directory"),
        Some(FileKind::Directory) if !it.list_directory(to).is_empty() => Some("it is not empty"),
        Some(FileKind::File) if is_directory => Some("it is a file"),
        _ => None,
    };
    if let Err(fault) =
        obstacle.map_or_else(|| require_parent(it, to), |cause| Err(cannot("replace", to, cause)))
    {
        return Ok(Err(fault));
    }
    it.remove_path(to);
    Ok(copy_tree(it, from, to, &|_, _| true)?.map(|()| it.remove_path(from)))
}
