//! Finds the functions and loops in which a variable is local.

use model::{FileId, Site};
use syntax::{Block, Role};

use super::{Access, Call, Slot, is_list};
use crate::Workspace;

/// The blocks of one file that have a variable of one name to themselves.
pub(crate) struct LocalScopes<'db>(Vec<Call<'db>>);

impl<'db> LocalScopes<'db> {
    pub fn of(workspace: Workspace<'db>, file: FileId, name: &str) -> Self {
        let owns = |call: &Call<'db>| match call.role() {
            Some(Role::Open(Block::Function)) => declares(*call, name) || keeps(call.body(), name),
            Some(Role::Open(Block::Macro | Block::Foreach)) => declares(*call, name),
            _ => false,
        };
        LocalScopes(Call::all(workspace, file).filter(owns).collect())
    }

    /// Whether the file is a directory's, and sets the variable on every path before it reads it.
    pub fn is_directory_own(workspace: Workspace<'db>, file: FileId, name: &str) -> bool {
        if !is_list(file) {
            return false;
        }
        let first = Call::all(workspace, file).find(|it| !it.variable_mentions(name).is_empty());
        first.is_some_and(|first| !Call::all(workspace, file).any(|it| it.encloses(first.site)))
            && keeps(Call::all(workspace, file), name)
    }

    /// The opener of the innermost such block that holds `site`.
    pub fn owner(&self, site: Site) -> Option<Call<'db>> {
        let earlier = &self.0[..self.0.partition_point(|it| it.site.command <= site.command)];
        earlier.iter().rfind(|it| Some(site.command) <= it.command.partner).copied()
    }
}

fn declares(opener: Call<'_>, name: &str) -> bool {
    let implicit = name == "ARGN"
        || name == "ARGC"
        || name.strip_prefix("ARGV").is_some_and(|rest| rest.bytes().all(|it| it.is_ascii_digit()));
    (implicit && opener.defines_command())
        || opener.variable_mentions(name).iter().any(|it| it.slot.access() == Access::Declaration)
}

/// Whether the commands set the variable before they read it, and never hand it out.
fn keeps<'db>(body: impl Iterator<Item = Call<'db>>, name: &str) -> bool {
    let mut local = None;
    for call in body {
        let keyword = call.parsing_prefix().and_then(|prefix| name.strip_prefix(prefix));
        if keyword.is_some_and(|keyword| keyword.starts_with('_')) {
            local.get_or_insert(true);
        }
        let mentions = call.variable_mentions(name);
        if mentions.is_empty() {
            continue;
        }
        let hands_out = call.is("option")
            || call.lower_name().starts_with("find_")
            || call.words().iter().any(|it| matches!(*it, "PARENT_SCOPE" | "CACHE" | "PROPAGATE"));
        if hands_out && mentions.iter().any(|it| it.slot.access() == Access::Write) {
            return false;
        }
        local.get_or_insert(mentions.iter().all(|it| it.slot == Slot::Variable(Access::Write)));
    }
    local == Some(true)
}
