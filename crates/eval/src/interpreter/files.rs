//! Files as the project sees them: the disk under an overlay of what its commands wrote.
//!
//! Paths are absolute and collapsed, as [`Interpreter::source_path`] gives them.

use std::time::SystemTime;

use bstr::BString;
use db::{Answer, DirectoryEntry, Fact, File, FileKind, Metadata, Question, ReadError};
use model::{Assumed, Entry, Name, Place, Site, Value, name};
use text::path;

use super::Interpreter;
use crate::lower::command_lines;
use crate::replay::Input;
use crate::state::{Effect, Key, Overlaid, OverlayEntry, Owner};

/// Links in the overlay that lead on further than this count as a loop.
const MOST_LINKS: usize = 16;
/// Each answer about the disk takes a system call, and is kept.
const STEPS_PER_QUESTION: u64 = 12;

/// The names that were ever written in each directory of the overlay.
fn children() -> Owner {
    Owner::Private(name!("overlay children"), Name::EMPTY)
}

/// What was appended to each file of the overlay since it was written.
fn additions() -> Owner {
    Owner::Private(name!("overlay additions"), Name::EMPTY)
}

/// The overlay's removed directories and links: the entries that change what lies below them.
fn redirections() -> (Owner, Name) {
    (Owner::Private(name!("overlay"), Name::EMPTY), name!("redirections"))
}

impl<'db> Interpreter<'db> {
    fn ask(&mut self, question: Question, path: &[u8]) -> &'db Answer {
        self.budget.steps += STEPS_PER_QUESTION;
        let fact = Fact::about(self.db, question, path);
        let answer = fact.answer(self.db);
        self.recorder.read_input(|| Input::Fact(fact, answer.clone()));
        answer
    }

    fn overlay_entry(&mut self, path: &[u8]) -> Option<OverlayEntry> {
        let name =
            if self.recorder.is_recording() { Name::new(path) } else { Name::existing(path)? };
        self.recorder.read_cell(Key::File(name), &self.store);
        self.store.overlay.get(&name).cloned()
    }

    /// Follows the overlay's links. Gives the path that they lead to, and what the overlay has
    /// there; `None` leaves it to the disk.
    pub(super) fn overlaid(&mut self, path: &[u8]) -> (Option<Vec<u8>>, Option<OverlayEntry>) {
        let (owner, name) = redirections();
        let Some(redirections) = self.property(owner, name).cloned() else {
            return (None, self.overlay_entry(path));
        };
        let mut followed: Option<Vec<u8>> = None;
        for _ in 0..MOST_LINKS {
            let path = followed.as_deref().unwrap_or(path);
            let own = self.overlay_entry(path);
            if own.as_ref().is_some_and(|own| !matches!(own.content, Overlaid::Link(_))) {
                return (followed, own);
            }
            let above = redirections
                .entries()
                .iter()
                .rev()
                .filter_map(|entry| Some((&entry.value, path::below(&entry.value, path)?)));
            let above: Vec<_> = above.collect();
            let decided = above.into_iter().find_map(|(at, rest)| {
                let entry = self.overlay_entry(at)?;
                (entry.content != Overlaid::Directory { opaque: false })
                    .then_some((at, rest, entry))
            });
            match decided {
                Some((at, rest, OverlayEntry { content: Overlaid::Link(target), .. })) => {
                    followed = Some(path::absolute(
                        &path::absolute(path::parent(at), target.bytes()),
                        rest,
                    ));
                }
                Some((.., entry)) => {
                    return (followed, Some(OverlayEntry { content: Overlaid::Removed, ..entry }));
                }
                None => return (followed, None),
            }
        }
        (
            None,
            Some(OverlayEntry {
                content: Overlaid::Removed,
                origin: model::Stack::EMPTY,
                assumed: Assumed::NONE,
            }),
        )
    }

    /// The running command's results come to rest on whatever makes the answer uncertain.
    pub(crate) fn metadata(&mut self, path: &[u8]) -> Option<Metadata> {
        let (followed, entry) = self.overlaid(path);
        let symlink = followed.is_some() && self.read_link(path).is_some();
        let found = match entry {
            None => self.ask(Question::Metadata, followed.as_deref().unwrap_or(path)).metadata(),
            Some(entry) => {
                self.add_doubt(entry.assumed);
                match entry.content {
                    Overlaid::File(_) => {
                        Some(Metadata { kind: FileKind::File, symlink, executable: false })
                    }
                    Overlaid::Directory { .. } => {
                        Some(Metadata { kind: FileKind::Directory, symlink, executable: true })
                    }
                    Overlaid::Copy(original) => self
                        .ask(Question::Metadata, original.bytes())
                        .metadata()
                        .map(|it| Metadata { symlink, ..it }),
                    Overlaid::Link(_) | Overlaid::Removed => None,
                }
            }
        };
        if found.is_none() {
            let unseen = self.unseen_file(path);
            self.add_doubt(unseen);
            return symlink.then_some(Metadata {
                kind: FileKind::Dangling,
                symlink,
                executable: false,
            });
        }
        found.map(|found| Metadata { symlink: symlink || found.symlink, ..found })
    }

    pub(crate) fn exists(&mut self, path: &[u8]) -> bool {
        self.metadata(path).is_some_and(|found| found.kind != FileKind::Dangling)
    }

    pub(crate) fn is_file(&mut self, path: &[u8]) -> bool {
        self.metadata(path).is_some_and(|found| found.kind == FileKind::File)
    }

    pub(crate) fn is_written(&mut self, path: &[u8]) -> bool {
        self.overlaid(path).1.is_some() && self.is_file(path)
    }

    pub(crate) fn is_directory(&mut self, path: &[u8]) -> bool {
        self.metadata(path).is_some_and(|found| found.kind == FileKind::Directory)
    }

    /// Text from the disk stands at the running command; short written text keeps its provenance.
    pub(crate) fn read_file(&mut self, path: &[u8]) -> Result<Value, ReadError> {
        let (followed, entry) = self.overlaid(path);
        let path = followed.as_deref().unwrap_or(path);
        let contents = match entry {
            None => self.read_disk(path),
            Some(entry) => {
                self.add_doubt(entry.assumed);
                match entry.content {
                    Overlaid::File(text) => {
                        let added = self
                            .property(additions(), Name::new(path))
                            .map_or(&[][..], |it| it.entries());
                        Ok(Value::join(
                            [&text].into_iter().chain(added.iter().map(|entry| &entry.value)),
                            b"",
                        ))
                    }
                    Overlaid::Copy(original) => self.read_disk(original.bytes()),
                    Overlaid::Directory { .. } => Err(ReadError::Directory),
                    Overlaid::Link(_) | Overlaid::Removed => Err(ReadError::Missing),
                }
            }
        };
        let doubt = contents.as_ref().map_or_else(|_| self.unseen_file(path), Value::assumed);
        self.add_doubt(doubt);
        contents
    }

    pub(super) fn read_disk(&mut self, path: &[u8]) -> Result<Value, ReadError> {
        let file = File::at(self.db, path);
        let contents = file.contents(self.db);
        self.recorder.read_input(|| Input::Contents(file, contents.clone()));
        let place = self.current.site.whole();
        contents.as_ref().map(|text| Value::new(text, place, Assumed::NONE)).map_err(Clone::clone)
    }

    /// Sorted by name; empty for what is no directory.
    pub(crate) fn list_directory(
        &mut self,
        directory: &[u8],
    ) -> std::borrow::Cow<'db, [DirectoryEntry]> {
        let (followed, entry) = self.overlaid(directory);
        let directory = followed.as_deref().unwrap_or(directory);
        let on_disk = match entry.map(|entry| entry.content) {
            None | Some(Overlaid::Directory { opaque: false }) => {
                self.ask(Question::Listing, directory).listing()
            }
            Some(_) => &[],
        };
        let Some(written) = self.property(children(), Name::new(directory)).cloned() else {
            return on_disk.into();
        };
        let mut entries: std::collections::BTreeMap<BString, _> =
            on_disk.iter().map(|it| (it.name.clone(), it.clone())).collect();
        for name in written.entries().iter().map(|entry| BString::from(entry.value.bytes())) {
            match self.metadata(&path::join(directory, &name)) {
                Some(Metadata { kind, symlink, .. }) => {
                    entries.insert(name.clone(), DirectoryEntry { name, kind, symlink })
                }
                None => entries.remove(&name),
            };
        }
        entries.into_values().collect()
    }

    pub(crate) fn read_link(&mut self, path: &[u8]) -> Option<&'db [u8]> {
        match self.overlay_entry(path).map(|entry| entry.content) {
            Some(Overlaid::Link(target)) => Some(target.bytes()),
            Some(_) => None,
            None => self.ask(Question::LinkTarget, path).path(),
        }
    }

    /// With every symbolic link resolved. A path that does not exist comes back as it is.
    pub(crate) fn real_path(&mut self, path: &[u8]) -> Vec<u8> {
        let followed = self.overlaid(path).0;
        let path = followed.as_deref().unwrap_or(path);
        self.ask(Question::RealPath, path).path().unwrap_or(path).to_vec()
    }

    /// What the project wrote counts as newer than all that is on the disk.
    pub(crate) fn modified(&mut self, path: &[u8]) -> Option<SystemTime> {
        static NOW: std::sync::LazyLock<SystemTime> = std::sync::LazyLock::new(SystemTime::now);
        match self.overlaid(path) {
            (_, Some(entry)) => (entry.content != Overlaid::Removed).then(|| *NOW),
            (followed, None) => {
                self.ask(Question::Modified, followed.as_deref().unwrap_or(path)).time()
            }
        }
    }

    /// Writes into the overlay, with the directories above it.
    pub(crate) fn write_file(&mut self, path: &[u8], text: Value) {
        let (followed, text) = (self.overlaid(path).0, text.condensed(self.current.site.whole()));
        self.write_entry(followed.as_deref().unwrap_or(path), Overlaid::File(text));
    }

    /// Takes no longer for a long file than for a short one.
    pub(crate) fn append_file(&mut self, path: &[u8], text: Value) {
        let text = text.condensed(self.current.site.whole()).assuming(self.control());
        if let (followed, Some(OverlayEntry { content: Overlaid::File(_), .. })) =
            self.overlaid(path)
        {
            let path = Name::new(followed.as_deref().unwrap_or(path));
            return self.append_entry(additions(), path, Entry { value: text, ..Entry::default() });
        }
        let start = self.read_file(path).unwrap_or_default();
        self.write_file(path, Value::join([&start, &text], b""));
    }

    /// `from` must be a file.
    pub(crate) fn copy_file(&mut self, from: &[u8], to: &[u8]) {
        let content = match self.overlaid(from) {
            (followed, None) => Overlaid::Copy(Name::new(followed.as_deref().unwrap_or(from))),
            (_, Some(OverlayEntry { content: copy @ Overlaid::Copy(_), .. })) => copy,
            _ => Overlaid::File(self.read_file(from).unwrap_or_default()),
        };
        let followed = self.overlaid(to).0;
        self.write_entry(followed.as_deref().unwrap_or(to), content);
    }

    pub(crate) fn make_directory(&mut self, directory: &[u8]) {
        let doubt = self.current.doubt;
        let missing = path::parent(directory).len() < directory.len() && !self.exists(directory);
        self.current.doubt = doubt;
        if missing {
            let opaque = self.overlaid(directory).1.is_some();
            super::with_stack(|| self.write_entry(directory, Overlaid::Directory { opaque }));
        }
    }

    pub(crate) fn make_link(&mut self, path: &[u8], target: &[u8]) {
        self.write_entry(path, Overlaid::Link(Name::new(target)));
        self.redirect(path);
    }

    /// Removes a file, or a directory with all that is in it.
    pub(crate) fn remove_path(&mut self, path: &[u8]) {
        let doubt = self.current.doubt;
        if let Some(found) = self.metadata(path) {
            if found.kind == FileKind::Directory && !found.symlink {
                let written =
                    self.property(children(), Name::new(path)).cloned().unwrap_or_default();
                for child in written.entries() {
                    super::with_stack(|| self.remove_path(&path::join(path, &child.value)));
                }
                self.redirect(path);
            }
            self.write_entry(path, Overlaid::Removed);
        }
        self.current.doubt = doubt;
    }

    fn redirect(&mut self, path: &[u8]) {
        let (owner, name) = redirections();
        if !self
            .property(owner, name)
            .is_some_and(|known| known.entries().iter().any(|it| it.value.is(path)))
        {
            self.append_entry(owner, name, Entry { value: Value::plain(path), ..Entry::default() });
        }
    }

    fn write_entry(&mut self, path: &[u8], content: Overlaid) {
        let parent = path::parent(path);
        if content != Overlaid::Removed {
            self.make_directory(parent);
        }
        if self.overlay_entry(path).is_none() {
            let value = Value::new(path::file_name(path), Place::NONE, Assumed::NONE);
            self.append_entry(children(), Name::new(parent), Entry { value, ..Entry::default() });
        } else {
            self.set_property(additions(), Name::new(path), None);
        }
        // A directory is made on the way to many files, so it does not rest on the first one's branch.
        let assumed = if matches!(content, Overlaid::Directory { .. }) {
            Assumed::NONE
        } else {
            self.control()
        };
        let entry = OverlayEntry { content, origin: self.origin(), assumed };
        self.apply(Effect::WriteFile(Name::new(path), entry));
    }

    /// The line on which a command starts. From here on, that file's layout matters.
    pub(crate) fn line_of(&mut self, site: Site) -> u32 {
        if !site.is_some() {
            return 0;
        }
        let file = File::at(self.db, site.file.path());
        let lines = command_lines(self.db, file);
        self.recorder.read_input(|| Input::Lines(file, lines.clone()));
        lines.get(site.command as usize).copied().unwrap_or(0)
    }

    /// Whether the installed CMake's manual has a page `Help/<section>/<name>.rst`.
    pub(crate) fn is_documented(&mut self, section: &str, name: &[u8]) -> bool {
        let root = self.store.project.cmake_root;
        root.is_some_and(|root| {
            self.is_file(
                &[root.bytes(), b"/Help/", section.as_bytes(), b"/", name, b".rst"].concat(),
            )
        })
    }
}
