//! What the words of a command came to when it ran.

use model::{Binding, DirectoryId, FileId, Name, Place, Seen, Site, Value};
use text::path;

use super::meaning::{Access, Call, Mention, Slot, is_list};
use crate::ProjectView;

/// The directories in which the command ran, or else the likeliest one for its file.
pub(super) fn directories(view: ProjectView<'_>, site: Site) -> Vec<DirectoryId> {
    let ran = view.seen(site.whole()).iter().filter_map(|seen| match seen {
        Seen::Ran(directory) => Some(*directory),
        _ => None,
    });
    let ran: Vec<DirectoryId> = ran.collect();
    if ran.is_empty() { vec![directory_of(view, site.file)] } else { ran }
}

/// The deepest directory of the build that holds the file.
fn directory_of(view: ProjectView<'_>, file: FileId) -> DirectoryId {
    let all = view.project.directories.values().rev();
    let above = all.filter(|it| path::below(it.source_dir.bytes(), file.path()).is_some());
    above.max_by_key(|it| it.source_dir.bytes().len()).map_or(view.project.top, |it| it.id)
}

/// What relative paths in the command start from.
pub(super) fn source_directory(view: Option<ProjectView<'_>>, site: Site) -> &'static [u8] {
    let own = path::parent(site.file.path());
    let ran_in = view
        .filter(|view| !is_list(site.file) && view.ran(site))
        .and_then(|view| view.project.directories.get(directories(view, site).first()?));
    ran_in.map_or(own, |directory| directory.source_dir.bytes())
}

/// What the argument came to, each time that it differed.
pub(super) fn expansions(view: ProjectView<'_>, place: Place) -> Vec<&Value> {
    let mut values = Vec::<&Value>::new();
    for seen in view.seen(place) {
        if let Seen::Expanded(_, value) = seen
            && !values.iter().any(|known| known.is(value))
        {
            values.push(value);
        }
    }
    values
}

/// What the variable held when it was read there, or what it was given with `written`.
pub(super) fn bindings<'db>(
    view: ProjectView<'db>,
    call: Call<'db>,
    mention: Mention<'db>,
    written: bool,
) -> Vec<(Name, &'db Binding)> {
    let spelled = call.slice(mention.span);
    // All that is known of a computed name is the text around its references.
    let prefix = spelled.split('$').next().unwrap_or_default();
    let suffix = spelled.rsplit('}').next().unwrap_or_default();
    let inner = if mention.name.is_empty() { call.mentions() } else { Vec::new() };
    let is_meant = |name: &[u8]| match mention.name {
        "" => {
            name.starts_with(prefix.as_bytes())
                && name.ends_with(suffix.as_bytes())
                && !inner.iter().any(|it| it.is_reference() && it.name.as_bytes() == name)
        }
        literal => literal.as_bytes() == name,
    };
    let whole = if mention.is_reference() { &[] } else { view.seen(call.site.whole()) };
    let seen = view.seen(mention.place).iter().chain(whole).filter_map(|seen| match seen {
        Seen::Read(name, binding) | Seen::Used(name, binding) if !written => Some((*name, binding)),
        Seen::Wrote(name, binding) if written => Some((*name, binding)),
        _ => None,
    });
    seen.filter(|(name, _)| is_meant(name.bytes())).collect()
}

pub(super) fn is_target(view: ProjectView<'_>, site: Site, name: &str) -> bool {
    Name::existing(name.as_bytes()).is_some_and(|name| {
        directories(view, site).into_iter().any(|it| view.project.resolve(it, name).is_some())
    })
}

/// Tells from the evaluation what a word is where syntax cannot, as among a function's arguments.
pub(super) fn refine<'db>(
    view: Option<ProjectView<'db>>,
    call: Call<'db>,
    mention: Mention<'db>,
) -> Mention<'db> {
    let Some(view) = view.filter(|_| mention.slot == Slot::Text && !mention.name.is_empty()) else {
        return mention;
    };
    let observed = |written| !bindings(view, call, mention, written).is_empty();
    let slot = if observed(true) {
        Slot::Variable(Access::Write)
    } else if observed(false) {
        Slot::Variable(Access::Read)
    } else if is_target(view, call.site, mention.name) {
        Slot::Target(Access::Read)
    } else {
        Slot::Text
    };
    Mention { slot, ..mention }
}

/// At most `most` characters of `text`, with a mark where it is cut.
pub(super) fn abridged(text: &[u8], most: usize) -> String {
    let mut characters = bstr::ByteSlice::chars(text);
    let mut shown: String = characters.by_ref().take(most).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}
