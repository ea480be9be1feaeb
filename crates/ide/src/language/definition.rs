//! Going to the `set` that reaches a variable, to a function or macro, and to a file.

use model::{Name, Site};
use syntax::Span;

use super::callable::Callable;
use super::meaning::{Access, Call, LocalScopes, Mention, Slot};
use super::{links, values};
use crate::{FilePosition, FileRange, ProjectView, Workspace};

pub(crate) fn definition(workspace: Workspace<'_>, position: FilePosition) -> Vec<FileRange> {
    let Some((call, mention)) = Mention::at(workspace, position) else { return Vec::new() };
    let view = workspace.project_of(position.file);
    let mention = values::refine(view, call, mention);
    let mut found: Vec<FileRange> = match mention.slot {
        Slot::Variable(Access::Write | Access::Declaration) => vec![mention.range()],
        Slot::Variable(Access::Read) | Slot::Update => variable(workspace, view, call, mention),
        Slot::Command(_) => {
            let name =
                |it: Callable| Some(it.definition.range(it.definition.arguments.first()?.content));
            Callable::find(workspace, view, call.site, mention.name)
                .into_iter()
                .filter_map(name)
                .collect()
        }
        _ => {
            let files = links::destinations(workspace, view, call, mention);
            files.into_iter().map(|file| FileRange { file, span: Span::default() }).collect()
        }
    };
    let mut distinct = model::Set::default();
    found.retain(|range| distinct.insert(*range));
    found
}

fn variable<'db>(
    workspace: Workspace<'db>,
    view: Option<ProjectView<'db>>,
    call: Call<'db>,
    mention: Mention<'db>,
) -> Vec<FileRange> {
    let scopes = LocalScopes::of(workspace, call.site.file, mention.name);
    let owner = scopes.owner(call.site);
    let setter = |site: Site, name: &str| {
        let setter = Call::of(workspace, site)?;
        // A parameter is set by each call, but written once.
        let header = owner.filter(|it| setter.is(it.word(0))).and_then(|it| write_in(it, name));
        header.or_else(|| write_in(setter, name)).or(Some(setter.range(setter.command.span)))
    };
    let seen = view.map(|view| values::bindings(view, call, mention, false)).unwrap_or_default();
    if !seen.is_empty() {
        return seen.iter().filter_map(|(name, it)| setter(it.set_at, &name.text())).collect();
    }
    // The line never ran, so the nearest write before it is the best guess.
    let earlier =
        Call::all(workspace, call.site.file).rev().skip_while(|it| it.site != call.site).skip(1);
    let shares_scope =
        |it: &Call| scopes.owner(it.site).map(|it| it.site) == owner.map(|it| it.site);
    let nearest = earlier.filter(shares_scope).find_map(|it| write_in(it, mention.name));
    let elsewhere = || {
        let (view, name) =
            (view.filter(|_| owner.is_none())?, Name::existing(mention.name.as_bytes())?);
        let normal = view.project.binding(values::directories(view, call.site)[0], name);
        let cached = || view.project.cache.get(&name).map(|entry| entry.set_at);
        setter(normal.map(|it| it.set_at).or_else(cached)?, mention.name)
    };
    nearest.or_else(elsewhere).into_iter().collect()
}

fn write_in(call: Call<'_>, name: &str) -> Option<FileRange> {
    let mut mentions = call.variable_mentions(name).into_iter();
    mentions.find(|it| !name.is_empty() && it.slot.access() != Access::Read).map(Mention::range)
}
