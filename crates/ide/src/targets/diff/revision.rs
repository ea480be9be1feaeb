//! A git revision as a file system, laid over the working tree with no checkout.
//!
//! Only plumbing runs, which applies no filter and no hook. The two ways in which it could still
//! start a program that the repository names, a file-system monitor and a lazy fetch, are turned off.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use bstr::{BString, ByteSlice};
use db::{DirectoryEntry, Disk, FileKind, FileSystem, Metadata, ReadError};
use model::Map;
use text::path;

use crate::WrongCall;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;
const LARGEST_FILE: u64 = 256 << 20;

enum Node {
    File { object: BString, executable: bool },
    Link { object: BString },
    Directory(Vec<BString>),
}

pub(super) struct Revision {
    top: Vec<u8>,
    /// By absolute path.
    nodes: Map<Vec<u8>, Node>,
    /// What no revision holds: ignored files, submodules and the build directory.
    from_disk: Vec<Vec<u8>>,
    reader: Mutex<(Child, BufReader<ChildStdout>)>,
}

/// Where a path leads.
enum Found<'a> {
    Node(Vec<u8>, &'a Node),
    OnDisk(Vec<u8>),
    Missing,
}

fn git(directory: &[u8], arguments: &[&str]) -> Command {
    let mut git = Command::new("git");
    git.args(["--no-pager", "-c", "core.fsmonitor=false", "-C"])
        .arg(db::to_native(directory))
        .args(arguments);
    git.envs([
        ("GIT_NO_LAZY_FETCH", "1"),
        ("GIT_ALLOW_PROTOCOL", "none"),
        ("GIT_OPTIONAL_LOCKS", "0"),
    ]);
    git
}

fn cannot_start(cause: io::Error) -> WrongCall {
    WrongCall(format!("reading a revision needs `git`, which cannot be started: {cause}"))
}

fn ask(
    directory: &[u8],
    arguments: &[&str],
    complaint: impl FnOnce(&str) -> String,
) -> Result<Vec<u8>, WrongCall> {
    let output = git(directory, arguments).stdin(Stdio::null()).output().map_err(cannot_start)?;
    let said = output.stderr.split_str("\n").next().unwrap_or_default().to_str_lossy();
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(WrongCall(complaint(said.trim_start_matches("fatal: "))))
    }
}

impl Revision {
    pub fn open(source: &[u8], revision: &str, build_dir: &[u8]) -> Result<Revision, WrongCall> {
        let failed = |said: &str| format!("git cannot read `{}`: {said}", source.as_bstr());
        // Relative, so that the top keeps the spelling that the user gave.
        let top = path::absolute(
            source,
            ask(source, &["rev-parse", "--show-cdup"], failed)?.trim_ascii_end(),
        );
        let tree = format!("{revision}^{{tree}}");
        let unknown = |_: &str| format!("there is no revision `{revision}`");
        let tree =
            ask(source, &["rev-parse", "--verify", "--quiet", "--end-of-options", &tree], unknown)?;
        let listing = ask(
            source,
            &["ls-tree", "-r", "-t", "-z", "--full-tree", &tree.trim_ascii_end().to_str_lossy()],
            failed,
        )?;
        let ignored = ask(
            &top,
            &["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"],
            failed,
        )?;
        let ignored =
            ignored.split_str("\0").filter(|it| !it.is_empty()).map(|it| path::absolute(&top, it));
        let mut from_disk: Vec<Vec<u8>> = ignored.collect();
        from_disk.extend([path::join(source, b"CMakeUserPresets.json"), path::join(&top, b".git")]);
        from_disk.extend((path::below(build_dir, source).is_none()).then(|| build_dir.to_vec()));
        let mut nodes = Map::from_iter([(top.clone(), Node::Directory(Vec::new()))]);
        for (description, name) in
            listing.split_str("\0").filter_map(|line| line.split_once_str("\t"))
        {
            let full = path::join(&top, name);
            let object = description.rsplit_str(" ").next().unwrap_or_default().into();
            if let Some(Node::Directory(names)) = nodes.get_mut(path::parent(&full)) {
                names.push(path::file_name(name).into());
            }
            match description.split_str(" ").next().unwrap_or_default() {
                b"160000" => from_disk.push(full),
                b"040000" => _ = nodes.insert(full, Node::Directory(Vec::new())),
                b"120000" => _ = nodes.insert(full, Node::Link { object }),
                mode => {
                    _ = nodes.insert(full, Node::File { object, executable: mode == b"100755" })
                }
            }
        }
        let mut batch = git(source, &["cat-file", "--batch"]);
        let mut child = batch
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .map_err(cannot_start)?;
        let answers = BufReader::new(child.stdout.take().expect("it is piped"));
        Ok(Revision { top, nodes, from_disk, reader: Mutex::new((child, answers)) })
    }

    fn object(&self, name: &[u8]) -> io::Result<Vec<u8>> {
        let (child, answers) = &mut *self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        child.stdin.as_mut().expect("it is piped").write_all(&[name, b"\n"].concat())?;
        let mut header = String::new();
        answers.read_line(&mut header)?;
        let size = header.split_whitespace().nth(2).and_then(|size| size.parse::<u64>().ok());
        let size = size.ok_or_else(|| io::Error::other("the repository lacks its contents"))?;
        let mut contents = Vec::new();
        answers.take(size.min(LARGEST_FILE)).read_to_end(&mut contents)?;
        // The rest of a file that is too large, and the line break after each.
        io::copy(&mut answers.take(size + 1 - contents.len() as u64), &mut io::sink())?;
        if size > LARGEST_FILE { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(contents) }
    }

    /// Follows every symbolic link on the way.
    fn find(&self, path: &[u8]) -> Found<'_> {
        let mut path = path::collapse(path);
        for _ in 0..MOST_LINKS {
            if path::below(&self.top, &path).is_none() {
                return Found::OnDisk(path);
            }
            let mut known = &path[..];
            while !self.nodes.contains_key(known) {
                known = path::parent(known);
            }
            let rest = path::below(known, &path).unwrap_or_default();
            match &self.nodes[known] {
                Node::Link { object } => {
                    let Ok(target) = self.object(object) else { break };
                    path = path::absolute(&path::absolute(path::parent(known), &target), rest);
                }
                node if rest.is_empty() => return Found::Node(path, node),
                _ if self.from_disk.iter().any(|it| path::below(it, &path).is_some()) => {
                    return Found::OnDisk(path);
                }
                _ => break,
            }
        }
        Found::Missing
    }

    fn link_at(&self, path: &[u8]) -> Option<&BString> {
        if let Node::Link { object } = self.nodes.get(path)? { Some(object) } else { None }
    }
}

impl Drop for Revision {
    fn drop(&mut self) {
        // Waiting closes its input first, at which it ends.
        _ = self.reader.get_mut().unwrap_or_else(PoisonError::into_inner).0.wait();
    }
}

impl FileSystem for Revision {
    fn read(&self, path: &[u8]) -> Result<Arc<[u8]>, ReadError> {
        match self.find(path) {
            Found::Node(_, Node::File { object, .. }) => Ok(self.object(object)?.into()),
            Found::Node(..) => Err(ReadError::Directory),
            Found::OnDisk(path) => Disk.read(&path),
            Found::Missing => Err(ReadError::Missing),
        }
    }

    fn metadata(&self, path: &[u8]) -> Option<Metadata> {
        let symlink = self.link_at(path).is_some();
        match self.find(path) {
            Found::Node(_, &Node::File { executable, .. }) => {
                Some(Metadata { kind: FileKind::File, symlink, executable })
            }
            Found::Node(..) => {
                Some(Metadata { kind: FileKind::Directory, symlink, executable: true })
            }
            Found::OnDisk(path) => Disk.metadata(&path),
            Found::Missing => {
                symlink.then_some(Metadata { kind: FileKind::Dangling, symlink, executable: false })
            }
        }
    }

    fn list(&self, path: &[u8]) -> Vec<DirectoryEntry> {
        match self.find(path) {
            Found::Node(directory, Node::Directory(names)) => {
                let ignored = self
                    .from_disk
                    .iter()
                    .filter(|it| path::parent(it) == directory)
                    .map(|it| path::file_name(it));
                let names: model::Set<&[u8]> =
                    names.iter().map(|it| it.as_slice()).chain(ignored).collect();
                let entry = |name: &[u8]| {
                    let Metadata { kind, symlink, .. } =
                        self.metadata(&path::join(&directory, name))?;
                    Some(DirectoryEntry { name: name.into(), kind, symlink })
                };
                names.into_iter().filter_map(entry).collect()
            }
            Found::OnDisk(path) => Disk.list(&path),
            _ => Vec::new(),
        }
    }

    fn read_link(&self, path: &[u8]) -> Option<BString> {
        match self.link_at(path) {
            Some(object) => self.object(object).ok().map(Into::into),
            None => matches!(self.find(path), Found::OnDisk(_)).then(|| Disk.read_link(path))?,
        }
    }

    fn real_path(&self, path: &[u8]) -> Option<BString> {
        match self.find(path) {
            Found::Node(path, _) => Some(
                path::absolute(&Disk.real_path(&self.top)?, path::below(&self.top, &path)?).into(),
            ),
            Found::OnDisk(path) => Disk.real_path(&path),
            Found::Missing => None,
        }
    }

    fn modified(&self, path: &[u8]) -> Option<SystemTime> {
        match self.find(path) {
            // A revision keeps no times, and those of the working tree make the fewest differences.
            Found::Node(path, _) => Disk.modified(&path).or(Some(SystemTime::UNIX_EPOCH)),
            Found::OnDisk(path) => Disk.modified(&path),
            Found::Missing => None,
        }
    }
}
