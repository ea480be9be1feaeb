//! Finds the functions and loops in which a variable is local.

use model::{FileId, Site};
use syntax::{Block, Role};

use super::{Access, Call, Slot};
use crate::Workspace;

/// The blocks of one file that have a variable of one name to themselves.
pub(crate) struct LocalScopes<'db>(Vec<Call<'db>>);

impl<'db> LocalScopes<'db> {
    pub fn of(workspace: Workspace<'db>, file: FileId, name: &str) -> Self {
        let owns = |call: &Call<'db>| match call.role() {
            Some(Role::Open(Block::Function)) => {
                declares(*call, name) || keeps(workspace, *call, name)
            }
            Some(Role::Open(Block::Macro | Block::Foreach)) => declares(*call, name),
            _ => false,
        };
        LocalScopes(Call::all(workspace, file).filter(owns).collect())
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

/// Whether a function sets the variable before it reads it, and never hands it out.
fn keeps<'db>(workspace: Workspace<'db>, function: Call<'db>, name: &str) -> bool {
    let mut local = None;
    for call in function.body(workspace) {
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
