//! Commands that name a value but never ran.

use model::{FileId, Seen, Site, Stack, TargetId};
use syntax::Outline;

use super::obstacles::Stop;
use super::{Question, Wanted};
use crate::ProjectView;

impl Question<'_, '_> {
    pub(super) fn skipped_mentions(&self, wanted: Wanted<'_>) -> Vec<Stop> {
        let view = self.view.observing_all();
        let mut stops = Vec::new();
        for &file in view.project.files.iter().filter(|file| view.owns(file.path())) {
            let sites = (0..view.workspace.outline(file).commands.len() as u32)
                .map(|command| Site { file, command });
            for site in sites.filter(|&site| !view.ran(site)) {
                let is_test = || {
                    matches!(
                        view.workspace.command_name(site).as_str(),
                        "if" | "elseif" | "else" | "endif" | "message" | "option"
                    )
                };
                if view.workspace.arguments(site).iter().any(|it| wanted.is_within(it))
                    && !is_test()
                {
                    stops.push(why_skipped(view, site));
                }
            }
        }
        stops
    }

    /// A command that would link `dependency` to the asking target or to one of `linked`.
    pub(super) fn skipped_link(
        &self,
        dependency: TargetId,
        linked: impl Iterator<Item = TargetId>,
    ) -> Option<Stop> {
        let workspace = self.view.workspace;
        let consumers: Vec<&[u8]> = linked.chain([self.id]).map(|id| id.name.bytes()).collect();
        let is_link = |stop: &Stop| {
            let first =
                workspace.arguments(stop.declared.innermost()).first().copied().unwrap_or_default();
            workspace.command_name(stop.declared.innermost()) == "target_link_libraries"
                && (consumers.contains(&first) || first.starts_with(b"${"))
        };
        let aliases = self
            .view
            .project
            .global_names
            .iter()
            .filter(|(_, it)| it.alias && it.target == dependency);
        let mut names: Vec<_> = aliases.map(|(name, _)| *name).chain([dependency.name]).collect();
        names.sort_unstable();
        names.iter().flat_map(|name| self.skipped_mentions(Wanted(name.bytes()))).find(is_link)
    }
}

fn why_skipped(view: ProjectView<'_>, site: Site) -> Stop {
    let workspace = view.workspace;
    let was_entered = |opener: Site| view.seen(opener.whole()).contains(&Seen::Entered);
    let stop = |reason: String, stopped: Stack| Stop {
        reason,
        declared: Stack::EMPTY.push(site),
        stopped,
    };
    for opener in openers(workspace.outline(site.file), site.file, site.command) {
        let name = workspace.command_name(opener);
        let arguments: Vec<_> =
            workspace.arguments(opener).iter().map(|it| String::from_utf8_lossy(it)).collect();
        let body = Site { command: opener.command + 1, ..opener };
        match name.as_str() {
            "if" | "elseif" | "else" if !was_entered(opener) => {
                return stop(
                    format!(
                        "it stands in a branch that is not taken, `{name}({})`",
                        arguments.join(" ")
                    ),
                    Stack::EMPTY.push(opener),
                );
            }
            "function" | "macro" if !view.ran(body) => {
                return stop(
                    format!(
                        "it stands in `{}`, which is never called",
                        arguments.first().map_or("", |it| it)
                    ),
                    Stack::EMPTY.push(opener),
                );
            }
            _ => {}
        }
    }
    stop("the command never runs".to_owned(), Stack::EMPTY)
}

/// The commands that open the blocks and branches around `command`, outermost first.
fn openers(outline: &Outline, file: FileId, command: u32) -> impl Iterator<Item = Site> {
    let encloses = move |&index: &u32| {
        outline.commands[index as usize].partner.is_some_and(|end| end > command)
    };
    (0..command).filter(encloses).map(move |command| Site { file, command })
}
