//! What git would answer. It is never run here, since a repository's settings can name programs.

use bstr::ByteSlice;
use text::path;

use super::{Launch, Reply};
use crate::commands::script::file::operations::quietly;
use crate::interpreter::Interpreter;

/// Commands that need no repository.
const STANDALONE: [&str; 6] = ["clone", "init", "apply", "ls-remote", "config", "version"];
const SHORT_HASH: usize = 7;

pub(super) fn answer(it: &mut Interpreter, launch: Launch) -> Option<Reply> {
    let arguments = launch.arguments();
    let (mut directory, mut rest) = (launch.directory.to_vec(), &arguments[..]);
    loop {
        rest = match rest {
            [b"-C" | b"--git-dir", other, rest @ ..] => {
                directory = path::absolute(&directory, other);
                rest
            }
            [b"-c" | b"--work-tree", _, rest @ ..] => rest,
            [option @ [b'-', ..], rest @ ..] => {
                if let Some(other) = option.strip_prefix(b"--git-dir=") {
                    directory = path::absolute(&directory, other);
                }
                rest
            }
            _ => break,
        };
    }
    let (&verb, rest) = rest.split_first()?;
    if STANDALONE.iter().any(|known| known.as_bytes() == verb) {
        return None;
    }
    let Some(top) = repository_top(it, &directory) else {
        return Some(Reply {
            stderr: b"fatal: not a git repository\n".to_vec(),
            ..Reply::exiting(128)
        });
    };
    let line = |text: &[u8]| Reply::printing([text, b"\n"].concat());
    let head = Head::read(it, &top);
    let commit = head.as_ref().and_then(|head| head.commit.as_deref());
    let known = match (verb, rest) {
        (b"rev-parse", [b"--show-toplevel"]) => Some(&top[..]),
        (b"rev-parse", [b"--is-inside-work-tree"]) => Some(&b"true"[..]),
        (b"rev-parse", [b"--abbrev-ref", b"HEAD"]) => head.as_ref().map(|head| &head.branch[..]),
        (b"rev-parse", [b"HEAD"] | [b"--verify", b"HEAD"]) => commit,
        _ => None,
    };
    if let Some(text) = known {
        return Some(line(text));
    }
    let commit = commit.unwrap_or(&[b'0'; 40]);
    let mentions = |part: &str| rest.iter().any(|word| word.contains_str(part));
    let guess = match verb {
        b"describe" if mentions("--long") => [b"v0.0.0-0-g", &commit[..SHORT_HASH]].concat(),
        b"describe" => b"v0.0.0".to_vec(),
        b"rev-list" if mentions("--count") => b"1".to_vec(),
        b"rev-parse" | b"log" | b"show" if mentions("--short") || mentions("%h") => {
            commit[..SHORT_HASH].to_vec()
        }
        b"rev-parse" | b"rev-list" | b"log" | b"show" if mentions("HEAD") || mentions("%H") => {
            commit.to_vec()
        }
        _ => return None,
    };
    Some(line(&guess).assuming(launch.not_run(it)))
}

fn repository_top(it: &mut Interpreter, directory: &[u8]) -> Option<Vec<u8>> {
    let upwards = std::iter::successors(Some(directory), |it| {
        Some(path::parent(it)).filter(|up| up.len() < it.len())
    });
    // No program is taken to have made a repository.
    let has_repository = |it: &mut Interpreter, folder| it.exists(&path::join(folder, b".git"));
    quietly(it, |it| upwards.into_iter().find(|folder| has_repository(it, folder)))
        .map(<[u8]>::to_vec)
}

struct Head {
    /// `HEAD` where no branch is checked out.
    branch: Vec<u8>,
    commit: Option<Vec<u8>>,
}

impl Head {
    fn read(it: &mut Interpreter, top: &[u8]) -> Option<Head> {
        let mut read = |base: &[u8], name: &[u8]| {
            Some(it.read_file(&path::absolute(base, name)).ok()?.trim_ascii().to_vec())
        };
        // A worktree and a submodule have a file that says where their data is.
        let pointer = read(top, b".git");
        let own = path::absolute(
            top,
            pointer.as_ref().and_then(|it| it.strip_prefix(b"gitdir: ")).unwrap_or(b".git"),
        );
        let shared = path::absolute(&own, &read(&own, b"commondir").unwrap_or_default());
        let head = read(&own, b"HEAD")?;
        let reference = head.strip_prefix(b"ref: ");
        let commit = reference.map_or(Some(head.clone()), |name| {
            read(&shared, name).or_else(|| {
                let packed = read(&shared, b"packed-refs")?;
                packed
                    .lines()
                    .find_map(|line| Some(line.strip_suffix(name)?.strip_suffix(b" ")?.to_vec()))
            })
        });
        Some(Head {
            branch: reference
                .and_then(|name| name.strip_prefix(b"refs/heads/"))
                .unwrap_or(b"HEAD")
                .to_vec(),
            commit: commit
                .filter(|hash| hash.len() >= 40 && hash.iter().all(u8::is_ascii_hexdigit)),
        })
    }
}
