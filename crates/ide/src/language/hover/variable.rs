//! The hover of a variable: what it holds at that point, who set it, and what it is for.

use bstr::ByteSlice;
use model::{Assumed, Assumption, Binding, Name, Site, Value};

use super::RULE;
use crate::language::help::{self, Block, Manual};
use crate::language::meaning::{Access, Call, LocalScopes, Mention};
use crate::language::{callable, values};
use crate::markdown::{code, code_block, escape};
use crate::{ProjectView, Workspace};

/// Characters of a value that fit on a line, and lines of a longer one.
const LINE: usize = 80;
const MOST_LINES: usize = 20;
const MOST_RUNS: usize = 8;

pub fn describe<'db>(
    view: ProjectView<'db>,
    call: Call<'db>,
    mention: Mention<'db>,
) -> Option<String> {
    let written = mention.slot.access() != Access::Read;
    let mut seen = values::bindings(view, call, mention, written);
    let mut distinct = model::Set::default();
    seen.retain(|(name, it)| {
        distinct.insert((*name, it.set_at, it.value.as_ref().map(Value::bytes)))
    });
    let name = if mention.name.is_empty() { call.slice(mention.span) } else { mention.name };
    let state = match seen[..] {
        [] => unobserved(view, call, mention, name),
        [(name, binding)] => {
            let origin =
                origin(view, name, binding, call.site) + &assumptions(view, binding.doubt());
            let head = format!("**{}**", code(&name.text()));
            match &binding.value {
                Some(value) if value.len() > LINE => {
                    format!("{head}\n\n{}\n\n{origin}", listing(value))
                }
                Some(value) => format!("{head} = {}\n\n{origin}", short(value)),
                None => format!("{head} is not defined here\n\n{origin}"),
            }
        }
        _ => {
            let rows = runs(view, &seen, call.site, mention.name.is_empty());
            format!("**{}** differs between the runs of this line\n\n{rows}", code(name))
        }
    };
    let set_at = seen.first().map(|(_, binding)| binding.set_at);
    let parts = [Some(state.trim_end().to_owned()), documentation(view, name, set_at)];
    Some(parts.into_iter().flatten().collect::<Vec<_>>().join(RULE))
}

/// A row for each value. What all of them share is said once, below.
fn runs(view: ProjectView<'_>, seen: &[(Name, &Binding)], here: Site, with_names: bool) -> String {
    let shown = &seen[..seen.len().min(MOST_RUNS)];
    let origins: Vec<String> =
        shown.iter().map(|&(name, it)| origin(view, name, it, here)).collect();
    let is_shared = origins.iter().all(|it| *it == origins[0]);
    let mut text = String::new();
    for (&(name, binding), origin) in shown.iter().zip(&origins) {
        let value = binding.value.as_ref().map_or("not defined".to_owned(), short);
        let mut parts =
            vec![if with_names { format!("{} = {value}", code(&name.text())) } else { value }];
        parts.extend((!is_shared && !origin.is_empty()).then(|| origin.clone()));
        parts.extend(binding.doubt().is_some().then(|| "*assumed*".to_owned()));
        text += &format!("- {}\n", parts.join(" · "));
    }
    let more = if seen.len() > shown.len() { "- …\n" } else { "" };
    let shared = if is_shared { &origins[0] } else { "" };
    format!(
        "{text}{more}\n{shared}{}",
        assumptions(view, shown.iter().map(|it| it.1.doubt()).collect())
    )
}

/// For a line that never ran, and for a name that its command did not look up.
fn unobserved<'db>(
    view: ProjectView<'db>,
    call: Call<'db>,
    mention: Mention<'db>,
    name: &str,
) -> String {
    let head = format!("**{}**", code(name));
    let owner = LocalScopes::of(view.workspace, call.site.file, name).owner(call.site);
    let is_parameter =
        |it: &Call| it.defines_command() && it.words()[1.min(it.arguments.len())..].contains(&name);
    if let Some(owner) = owner.filter(is_parameter) {
        let is_whole = call.word(mention.place.argument as usize) == call.slice(mention.reach);
        let values = expansion(view, mention).filter(|_| is_whole).unwrap_or_default();
        return format!("{head} · parameter of {}\n\n{values}", code(owner.word(0)));
    }
    if !view.ran(call.site) {
        return format!("{head}\n\nThis line does not run in this configuration.");
    }
    let directory = values::directories(view, call.site)[0];
    let known = Name::existing(name.as_bytes()).filter(|_| owner.is_none());
    match known.and_then(|name| view.project.variable(directory, name)) {
        Some(value) => format!("{head} = {} at the end of the directory", short(value)),
        None => head,
    }
}

/// Who set the variable.
fn origin(view: ProjectView<'_>, name: Name, binding: &Binding, here: Site) -> String {
    let cached = view.project.cache.get(&name).filter(|entry| {
        entry.set_at == binding.set_at
            && binding.value.as_ref().is_some_and(|it| it.is(&entry.value))
    });
    let mut parts = Vec::new();
    parts.extend(cached.map(|entry| format!("{} cache entry", entry.kind.name())));
    match view.link(binding.set_at.whole()) {
        Some(_) if binding.set_at == here => {}
        Some(link) => {
            let command = code(&view.workspace.command_name(binding.set_at));
            parts.push(format!("from {command} at {link}"));
        }
        None if binding.value.is_none() => {}
        None if cached.is_some() => parts.push("from the cache or the settings".to_owned()),
        None => parts.push("set by CMake".to_owned()),
    }
    parts.join(" · ")
}

/// A paragraph for each.
fn assumptions(view: ProjectView<'_>, assumed: Assumed) -> String {
    let paragraph = |assumption: &Assumption| {
        let place = assumption.origin.frames().find(|it| view.owns(it.file.path()));
        let link = place.and_then(|site| view.link(site.whole())).map(|it| format!(" ({it})"));
        let styled = |(index, part)| if index % 2 == 0 { escape(part) } else { code(part) };
        let sentence: String = assumption.sentence.split('`').enumerate().map(styled).collect();
        format!(
            "\n\n*assumed:* {sentence}{}; {}",
            link.unwrap_or_default(),
            assumption.kind.remedy()
        )
    };
    assumed.iter().map(paragraph).collect()
}

fn documentation(view: ProjectView<'_>, name: &str, set_at: Option<Site>) -> Option<String> {
    let manual = Manual::of(view);
    let from_manual = || Some(manual?.page("variable", name)?.markdown());
    let from_module = || {
        let (package, _) = name.split_once('_')?;
        let module = if name.starts_with("CMAKE_INSTALL_") {
            "GNUInstallDirs"
        } else {
            &format!("Find{package}")
        };
        let page = manual?.page("module", module)?;
        let entry =
            help::explanation(&[], &page.blocks, name.trim_start_matches("CMAKE_INSTALL_"))?;
        matches!(entry, Block::Definition(..)).then(|| page.excerpt(entry.children()))
    };
    let from_cache = || {
        let entry = view.project.cache.get(&Name::existing(name.as_bytes())?)?;
        (!entry.help.is_empty()).then(|| escape(&entry.help.text()))
    };
    let from_comment = || {
        let call =
            Call::of(view.workspace, set_at?).filter(|it| it.is("set") && it.word(0) == name)?;
        callable::comment_above(view.workspace, call)
    };
    from_manual().or_else(from_module).or_else(from_cache).or_else(from_comment)
}

/// What an argument with references in it came to.
pub fn expansion(view: ProjectView<'_>, mention: Mention<'_>) -> Option<String> {
    match values::expansions(view, mention.place)[..] {
        [] => None,
        [value] if value.len() > LINE => Some(listing(value)),
        [value] => Some(format!("= {}", short(value))),
        ref values => {
            Some(values.iter().map(|it| format!("- {}", short(it))).collect::<Vec<_>>().join("\n"))
        }
    }
}

pub fn environment(workspace: Workspace<'_>, name: &str, manual: Option<Manual<'_>>) -> String {
    let head = format!("**{}**", code(&format!("ENV{{{name}}}")));
    let state = match db::environment(workspace.db, name.as_bytes()) {
        Some(value) => {
            format!("{head} = {} in the editor's environment", short(&Value::plain(value)))
        }
        None => format!("{head} is not in the editor's environment"),
    };
    let page = manual.and_then(|manual| manual.page("envvar", name));
    state + &page.map(|page| format!("{RULE}{}", page.markdown())).unwrap_or_default()
}

fn short(value: &Value) -> String {
    code(&values::abridged(value, LINE))
}

/// A line for each element of a list, or of a text.
fn listing(value: &Value) -> String {
    let lines: Vec<&[u8]> = if value.contains(&b'\n') {
        value.lines().collect()
    } else {
        value.split_str(";").collect()
    };
    let mut shown: Vec<String> =
        lines.iter().take(MOST_LINES).map(|it| values::abridged(it, 4 * LINE)).collect();
    shown
        .extend((lines.len() > MOST_LINES).then(|| format!("… {} more", lines.len() - MOST_LINES)));
    code_block("text", &shown.join("\n"))
}
