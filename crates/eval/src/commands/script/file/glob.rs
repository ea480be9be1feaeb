//! `file(GLOB)` and `file(GLOB_RECURSE)`.

use std::sync::Arc;

use bstr::ByteSlice;
use db::{DirectoryEntry, FileKind};
use model::{Value, ValueBuilder};
use text::regex::Regex;
use text::{glob, path};

use super::paths::way;
use crate::Keywords;
use crate::commands::script::subcommand::set;
use crate::interpreter::{Interpreter, Outcome, with_stack};

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &["CONFIGURE_DEPENDS", "FOLLOW_SYMLINKS"],
    single: &["LIST_DIRECTORIES", "RELATIVE"],
    multi: &[],
};

const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));

struct Walk {
    is_recursive: bool,
    lists_directories: bool,
    follows_links: bool,
    /// The real paths of the directories whose links led here.
    linked_from: Vec<Vec<u8>>,
    seen: usize,
    found: Vec<Vec<u8>>,
}

/// An option holds for the patterns after it.
pub(super) fn run(it: &mut Interpreter, arguments: &[Value], is_recursive: bool) -> Outcome {
    let (follows_links, lists_directories) = (!it.is_new(9), !is_recursive);
    let mut walk = Walk {
        is_recursive,
        lists_directories,
        follows_links,
        linked_from: Vec::new(),
        seen: 0,
        found: Vec::new(),
    };
    let (mut base, mut all) = (None::<&Value>, Vec::new());
    let mut rest = arguments[1..].iter();
    while let Some(word) = rest.next() {
        match word.bytes() {
            b"LIST_DIRECTORIES" => match rest.next() {
                Some(value) if value.is_on() || value.is_off() => {
                    walk.lists_directories = value.is_on()
                }
                _ => {
                    return Err(it.bad_at(word, "needs `true` or `false` after `LIST_DIRECTORIES`"));
                }
            },
            b"RELATIVE" => base = rest.next(),
            b"FOLLOW_SYMLINKS" if !is_recursive => continue,
            b"FOLLOW_SYMLINKS" => walk.follows_links = true,
            b"CONFIGURE_DEPENDS" if it.options().script => {
                return Err(it.bad_at(
                    word,
                    "takes `CONFIGURE_DEPENDS` only in a project, and not in a script",
                ));
            }
            b"CONFIGURE_DEPENDS" => {}
            _ => {
                walk.search(it, word)?;
                let base = base.filter(|base| !base.is_empty());
                let source =
                    (word.written(), word.doubt() | base.map(Value::doubt).unwrap_or_default());
                all.extend(walk.found.drain(..).map(|file| match base {
                    Some(base) if path::is_absolute(base) => (way(base, &file), source),
                    Some(_) => (Vec::new(), source),
                    None => (file, source),
                }));
                continue;
            }
        }
        if rest.len() == 0 && !word.is("LIST_DIRECTORIES") {
            return Err(it.bad_at(word, format_args!("needs a pattern after `{word}`")));
        }
    }
    all.sort_by(|left, right| left.0.cmp(&right.0));
    all.dedup_by(|later, earlier| later.0 == earlier.0);
    it.check_size(all.iter().map(|(file, _)| file.len() + 1).sum())?;
    let mut list = ValueBuilder::new();
    for (index, (file, (place, assumed))) in all.iter().enumerate() {
        list.push_plain(if index > 0 { b";" } else { b"" });
        list.push_text(file, *place, *assumed);
    }
    set(it, &arguments[0], list.finish().with_shape(it.doubt()))
}

/// One part of a pattern, between slashes.
enum Matcher {
    /// Nearly every pattern is a name, or a star and an ending.
    Name(Vec<u8>),
    Ending(Vec<u8>),
    Regex(Option<Arc<Regex>>),
}

impl Matcher {
    fn new(pattern: &[u8]) -> Matcher {
        let pattern = if IGNORES_CASE { pattern.to_ascii_lowercase() } else { pattern.to_vec() };
        match pattern.strip_prefix(b"*") {
            Some(ending) if !glob::has_wildcard(ending) => Matcher::Ending(ending.to_vec()),
            _ if !glob::has_wildcard(&pattern) => Matcher::Name(pattern),
            _ => Matcher::Regex(
                Regex::cached(&[b"^", &glob::to_regex(&pattern)[..], b"$"].concat()).ok(),
            ),
        }
    }

    fn matches(&self, name: &[u8]) -> bool {
        let lowered = IGNORES_CASE.then(|| name.to_ascii_lowercase());
        let name = lowered.as_deref().unwrap_or(name);
        match self {
            Matcher::Name(whole) => name == whole,
            Matcher::Ending(ending) => name.ends_with(ending),
            Matcher::Regex(regex) => regex.as_ref().is_some_and(|regex| regex.is_match(name)),
        }
    }
}

impl Walk {
    /// The directories before the first wildcard stay in the results as they are spelled.
    fn search(&mut self, it: &mut Interpreter, pattern: &[u8]) -> Outcome {
        let pattern = if path::is_absolute(pattern) {
            pattern.to_vec()
        } else {
            path::join(it.source_dir(), pattern)
        };
        let plain = &pattern[..pattern.find_byteset("*?[").unwrap_or(pattern.len())];
        let (directory, rest) =
            pattern.split_at(plain.rfind_byte(b'/').map_or(0, |slash| slash + 1));
        let matchers: Vec<Matcher> =
            rest.split_str("/").filter(|part| !part.is_empty()).map(Matcher::new).collect();
        let unseen = it.unseen_file(&path::collapse(directory));
        it.add_doubt(unseen);
        self.visit(it, directory, &matchers)
    }

    fn visit(&mut self, it: &mut Interpreter, directory: &[u8], matchers: &[Matcher]) -> Outcome {
        let Some((matcher, deeper)) = matchers.split_first() else { return Ok(()) };
        let collapsed = path::collapse(directory);
        let listing = it.list_directory(&collapsed);
        it.spend(super::STEPS_PER_FILE + listing.len() as u64 / 4)?;
        self.seen += listing.len();
        let most = it.options().limits.glob_entries;
        if self.seen > most {
            return Err(
                it.hit_limit(format!("a glob looks at more than {most} files"), "glob-entries")
            );
        }
        for &DirectoryEntry { ref name, kind, symlink } in listing.iter() {
            let (is_directory, whole) =
                (kind == FileKind::Directory, || path::join(directory, name));
            if !deeper.is_empty() {
                if is_directory && matcher.matches(name) {
                    with_stack(|| self.visit(it, &whole(), deeper))?;
                }
            } else if self.is_recursive && is_directory && (self.follows_links || !symlink) {
                let origin = symlink.then(|| it.real_path(&collapsed));
                if origin.as_ref().is_some_and(|origin| self.linked_from.contains(origin)) {
                    continue;
                }
                let depth = self.linked_from.len();
                self.linked_from.extend(origin);
                self.found.extend(self.lists_directories.then(whole));
                with_stack(|| self.visit(it, &whole(), matchers))?;
                self.linked_from.truncate(depth);
            } else if (self.is_recursive || self.lists_directories || !is_directory)
                && matcher.matches(name)
            {
                self.found.push(whole());
            }
        }
        Ok(())
    }
}
