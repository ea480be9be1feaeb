//! Hovers for commands, keywords, variables, properties, modules, policies and expressions.

mod variable;

use std::slice::from_ref;

use model::Policy;

use super::callable::Callable;
use super::help::{self, Manual, Page, Usage};
use super::meaning::{Call, Mention, Slot, is_builtin, subcommands};
use super::{links, values};
use crate::{FilePosition, Hover, ProjectView, Workspace, markdown};

const RULE: &str = "\n\n---\n\n";

pub(crate) fn hover(workspace: Workspace<'_>, position: FilePosition) -> Option<Hover> {
    let (call, mention) = Mention::at(workspace, position)?;
    let view = workspace.project_of(position.file);
    let mention = values::refine(view, call, mention);
    let manual = view.and_then(Manual::of);
    let name = mention.name;
    let page = |folder: &str, name: &str| Some(titled(&manual?.page(folder, name)?));
    let markdown = match mention.slot {
        Slot::Variable(_) | Slot::Update => variable::describe(view?, call, mention),
        Slot::Expression => {
            let after = &call.text[mention.span.end as usize..];
            let length = after
                .iter()
                .skip(1)
                .take_while(|it| it.is_ascii_uppercase() || **it == b'_')
                .count();
            let operation = str::from_utf8(after.get(1..=length).unwrap_or_default()).ok()?;
            Some(manual?.expression(name, operation)?.markdown())
        }
        _ if name.is_empty() => variable::expansion(view?, mention),
        Slot::Command(_) => command(workspace, view, call, mention),
        Slot::Keyword | Slot::Operator | Slot::Text => keyword(workspace, view, call, name),
        Slot::Environment => Some(variable::environment(workspace, name, manual)),
        Slot::Property(holder) => page(holder.folder(), name),
        Slot::Policy => Policy::parse(name.as_bytes()).and_then(|_| page("policy", name)),
        Slot::Module | Slot::Package => {
            let module = if mention.slot == Slot::Package { &format!("Find{name}") } else { name };
            let files = links::destinations(workspace, view, call, mention);
            let file_link = |file: &model::FileId| {
                let label = markdown::escape(&view?.short_path(file.path()));
                Some(markdown::link(&label, file.path(), 1))
            };
            let mut parts: Vec<String> = files.iter().filter_map(file_link).collect();
            let is_own = files.iter().any(|file| view.is_some_and(|view| view.owns(file.path())));
            parts.extend(page("module", module).filter(|_| !is_own));
            (!parts.is_empty()).then(|| parts.join(RULE))
        }
        _ => None,
    };
    Some(Hover { span: mention.span, markdown: markdown? })
}

fn titled(page: &Page) -> String {
    format!("**{}**\n\n{}", markdown::code(&page.title), page.markdown())
}

fn command<'db>(
    workspace: Workspace<'db>,
    view: Option<ProjectView<'db>>,
    call: Call<'db>,
    mention: Mention<'db>,
) -> Option<String> {
    let lower = mention.name.to_ascii_lowercase();
    if let Some(callable) = Callable::find(workspace, view, call.site, mention.name).first() {
        return Some(describe_callable(view, *callable));
    }
    let Some(page) = command_page(view.and_then(Manual::of), &lower) else {
        return is_builtin(&lower)
            .then(|| format!("{} · built-in command", markdown::code(&lower)));
    };
    // Of a command that is many in one, such as `list`, only the form at hand is of interest.
    let is_called = mention.span == call.command.name;
    let usages = help::usages(&page.blocks, &lower);
    let has_form = is_called && subcommands(&lower, &[]).contains(&call.word(0));
    Some(match Usage::best(&usages, &call.words()).filter(|_| has_form) {
        Some(best) => page.excerpt(&usages[best].blocks),
        None => page.markdown(),
    })
}

/// The page of a built-in command, or of a module's command that needs no definition to run.
pub(super) fn command_page(manual: Option<Manual<'_>>, lower: &str) -> Option<Page> {
    manual?.page("command", lower).or_else(|| manual?.module_command(None, lower))
}

pub(super) fn describe_callable<'db>(
    view: Option<ProjectView<'db>>,
    callable: Callable<'db>,
) -> String {
    let definition = callable.definition;
    let link = view.and_then(|view| view.link(definition.site.whole()));
    let origin =
        [Some(definition.lower_name()), link].into_iter().flatten().collect::<Vec<_>>().join(" · ");
    if let Some(page) = callable.page(view.and_then(Manual::of)) {
        return format!("{} · {origin}{RULE}{}", markdown::code(callable.name()), page.markdown());
    }
    let comment = callable.documentation().map(|it| format!("{RULE}{it}")).unwrap_or_default();
    if callable.documented_usages().is_empty() {
        format!("{}\n\n{origin}{comment}", callable.heading())
    } else {
        format!("{} · {origin}{comment}", markdown::code(callable.name()))
    }
}

fn keyword<'db>(
    workspace: Workspace<'db>,
    view: Option<ProjectView<'db>>,
    call: Call<'db>,
    keyword: &str,
) -> Option<String> {
    if keyword.contains(|it: char| it.is_ascii_lowercase()) && !call.is("target_link_libraries") {
        return None;
    }
    let manual = view.and_then(Manual::of);
    let lower = call.topic();
    let page = match Callable::find(workspace, view, call.site, call.name()).first() {
        Some(callable) => match callable.page(manual) {
            Some(page) => page,
            None => {
                let (_, values) = callable.keywords().into_iter().find(|it| it.0 == keyword)?;
                let usage = markdown::code(&format!("{keyword}{values}"));
                return Some(format!("{usage} · keyword of {}", markdown::code(callable.name())));
            }
        },
        None => command_page(manual, &lower)?,
    };
    let mut usages = help::usages(&page.blocks, &lower);
    let is_listed = super::meaning::keywords(&lower).contains(&keyword)
        || help::terms(&page.blocks).contains(&keyword);
    let takes = |usage: &Usage| usage.keywords().any(|it| it == keyword);
    let is_taken = usages.iter().any(takes);
    if !is_listed && !is_taken {
        let options =
            manual?.options(&lower).filter(|it| help::terms(&it.blocks).contains(&keyword))?;
        return Some(options.excerpt(from_ref(help::explanation(&[], &options.blocks, keyword)?)));
    }
    usages.retain(|usage| !is_taken || takes(usage));
    let near = Usage::best(&usages, &call.words()).map_or(&[][..], |best| &usages[best].blocks);
    let names_form = is_taken && (lower == "if" || subcommands(&lower, &[]).contains(&keyword));
    let explanation = help::explanation(near, &page.blocks, keyword).filter(|_| !names_form);
    Some(page.excerpt(explanation.map_or(near, from_ref)))
}
