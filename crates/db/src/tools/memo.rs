//! Remembers what programs answered: in memory, and in the user's cache folder.
//!
//! The folder only saves time. Whatever is wrong with a record, the program is asked again.

use std::hash::BuildHasher;
use std::sync::Arc;

use bstr::ByteSlice;
use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::Workspace;
use super::process::{Invocation, Output};
use crate::cache_folder::{digest, folder, store};
use crate::{Db, from_native};

/// Raised whenever the layout of a record changes.
const SECTION: &str = "tools-1";

#[derive(Default)]
struct Answers(DashMap<Vec<u8>, Option<Arc<Output>>, FxBuildHasher>);

fn remembered(
    db: &dyn Db,
    key: &[u8],
    ask: impl FnOnce() -> Option<Output>,
) -> Option<Arc<Output>> {
    let answers = db.side_table::<Answers>();
    if let Some(known) = answers.0.get(key) {
        return known.clone();
    }
    let answer = ask().map(Arc::new);
    answers.0.entry(key.to_vec()).or_insert(answer).clone()
}

pub(super) fn for_this_run(db: &dyn Db, invocation: &Invocation<'_>) -> Option<Arc<Output>> {
    remembered(db, &invocation.key, || invocation.run())
}

/// A query that was asked before costs no look at the disk, since nothing is then run.
pub(super) fn lasting(
    db: &dyn Db,
    workspace: &Workspace,
    program: &[u8],
    arguments: &[&[u8]],
) -> Option<Arc<Output>> {
    let asker = FxBuildHasher.hash_one(workspace).to_ne_bytes();
    remembered(db, &[&[&asker, program], arguments].concat().join(&0), || {
        let invocation = Invocation::new(db, workspace, program, arguments)?;
        let key = &invocation.key;
        let Some(file) = folder(db, SECTION).map(|folder| folder.join(digest(key))) else {
            return invocation.run();
        };
        std::fs::read(&file).ok().and_then(|record| decode(key, &record)).or_else(|| {
            let output = invocation.run()?;
            store(&file, &encode(key, &output));
            Some(output)
        })
    })
}

/// A file with fixed contents, for a program that takes its query in no other way.
pub(super) fn own_file(db: &dyn Db, name: &str, contents: &[u8]) -> Option<Vec<u8>> {
    let file = folder(db, SECTION)?.join(name);
    if std::fs::read(&file).ok().as_deref() != Some(contents) {
        store(&file, contents)?;
    }
    Some(from_native(&file).into())
}

fn encode(key: &[u8], output: &Output) -> Vec<u8> {
    let sizes = format!("{}\n{}\n", output.status, output.stdout.len());
    let body = [sizes.as_bytes(), key, &output.stdout, &output.stderr].concat();
    [digest(&body).as_bytes(), b"\n", &body].concat()
}

fn decode(key: &[u8], record: &[u8]) -> Option<Output> {
    let (sum, body) = record.split_once_str("\n")?;
    if sum != digest(body).as_bytes() {
        return None;
    }
    let mut fields = body.splitn_str(3, "\n");
    let status = fields.next()?.to_str().ok()?.parse().ok()?;
    let length = fields.next()?.to_str().ok()?.parse().ok()?;
    let (stdout, stderr) = fields.next()?.strip_prefix(key)?.split_at_checked(length)?;
    Some(Output { status, stdout: stdout.to_vec(), stderr: stderr.to_vec() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_record_of_the_same_call_is_believed() {
        let output = Output { status: 3, stdout: b"out\n".to_vec(), stderr: b"err".to_vec() };
        let record = encode(b"key", &output);
        assert_eq!(decode(b"key", &record), Some(output));
        assert_eq!(decode(b"other", &record), None);
        assert!((0..record.len()).all(|length| decode(b"key", &record[..length]).is_none()));
    }
}
