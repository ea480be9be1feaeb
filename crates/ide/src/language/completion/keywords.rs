//! Completion of the keywords of a command.

use super::{CompletionKind, Offer};
use crate::language::callable::Callable;
use crate::language::help::{self, Usage};
use crate::language::meaning::{self, Call, Slot};
use crate::language::{hover, signature_help};

impl<'db> Offer<'db> {
    /// `before` holds the arguments before the cursor, and `slot` is the cursor's.
    pub(super) fn keywords(&mut self, call: Call<'db>, before: &[&str], slot: Slot) {
        let command = call.lower_name();
        let subcommands = meaning::subcommands(&command, before);
        if !subcommands.is_empty() {
            return self.words(subcommands, CompletionKind::Keyword, 0);
        }
        let known = meaning::keywords(&command);
        let takes_a_name = !matches!(slot, Slot::Text | Slot::Keyword | Slot::Operator);
        // Right after a keyword, its value is likelier than another keyword.
        let wants_value = before.last().is_none_or(|last| known.contains(last));
        let rank = if takes_a_name && wants_value { 2 } else { 0 };
        if meaning::takes_condition(&command) {
            return self.words(known.iter().copied(), CompletionKind::Keyword, rank);
        }
        let in_pairs = before.contains(&"PROPERTIES") && meaning::is_builtin(&command);
        if in_pairs || matches!(slot, Slot::Property(_)) || (before.is_empty() && takes_a_name) {
            return;
        }
        let usages = signature_help::usages(self.workspace, self.view, call);
        let form = Usage::best(&usages, before).map(|best| &usages[best]);
        let heads = meaning::subcommands(&command, &[]);
        let mut keywords: Vec<&str> = form.into_iter().flat_map(Usage::keywords).collect();
        // The table does not tell the forms of a command such as `file` apart, and the manual does.
        let page = hover::command_page(self.manual, &command).filter(|_| !heads.is_empty());
        let suits = |keyword: &&str| {
            page.as_ref().zip(form).is_none_or(|(page, form)| {
                let common =
                    page.blocks.iter().filter(|it| matches!(it, help::Block::Definition(..)));
                common.chain(&form.blocks).any(|it| help::speaks_of(it, keyword))
            })
        };
        keywords.extend(known.iter().copied().filter(|it| !heads.contains(it)).filter(suits));
        keywords.retain(|it| heads.is_empty() || before.first() != Some(it));
        let options = self.manual.and_then(|manual| manual.options(&command));
        keywords.extend(options.iter().flat_map(|page| help::terms(&page.blocks)));
        for callable in Callable::find(self.workspace, self.view, call.site, &command) {
            keywords.extend(callable.keywords().into_iter().map(|it| it.0));
        }
        self.words(keywords, CompletionKind::Keyword, rank);
    }
}
