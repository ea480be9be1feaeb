//! Functions and macros: where they are defined, their comments and their keywords.

use bstr::ByteSlice;
use model::{FileId, Name, Seen, Site};
use syntax::{Span, SyntaxKind};

use super::help::{self, Manual, Page, Usage};
use super::meaning::Call;
use crate::{ProjectView, Workspace, markdown};

/// What follows a keyword in each of the three lists of `cmake_parse_arguments`.
const VALUES: [&str; 3] = ["", " <value>", " <value>..."];

#[derive(Clone, Copy)]
pub(super) struct Callable<'db> {
    workspace: Workspace<'db>,
    pub definition: Call<'db>,
}

impl<'db> Callable<'db> {
    pub fn at(workspace: Workspace<'db>, site: Site) -> Option<Self> {
        let definition = Call::of(workspace, site).filter(|it| it.defines_command())?;
        Some(Callable { workspace, definition })
    }

    pub fn in_file(workspace: Workspace<'db>, file: FileId) -> impl Iterator<Item = Self> {
        let definitions = Call::all(workspace, file).filter(|it| it.defines_command());
        definitions.map(move |definition| Callable { workspace, definition })
    }

    /// The definitions that `name` means at `site`: those that ran, or else the likeliest.
    pub fn find(
        workspace: Workspace<'db>,
        view: Option<ProjectView<'db>>,
        site: Site,
        name: &str,
    ) -> Vec<Self> {
        let project = view.map(|view| view.project);
        let seen = view.map_or(&[][..], |it| it.seen(site.whole()));
        let called = seen.iter().filter_map(|seen| match seen {
            Seen::Called(definition) => Callable::at(workspace, *definition),
            _ => None,
        });
        let called: Vec<Self> = called.collect();
        if !called.is_empty() {
            return called;
        }
        let last = || {
            let lower = Name::existing(name.to_ascii_lowercase().as_bytes())?;
            Callable::at(workspace, project?.callables.get(&lower)?.defined_at)
        };
        let named = Callable::in_file(workspace, site.file)
            .filter(|it| it.name().eq_ignore_ascii_case(name));
        let nearest = named.min_by_key(|it| it.definition.site.command.abs_diff(site.command));
        nearest.or_else(last).into_iter().collect()
    }

    pub fn name(self) -> &'db str {
        self.definition.word(0)
    }

    /// The keywords that its `cmake_parse_arguments` calls take, each with what follows it.
    pub fn keywords(self) -> Vec<(&'db str, &'static str)> {
        let mut keywords = Vec::new();
        for call in self.definition.body().filter(|it| it.is("cmake_parse_arguments")) {
            let first = call.keyword_lists();
            for (list, values) in VALUES.into_iter().enumerate() {
                for keyword in self.elements(call.word(first + list), call.site, 0) {
                    if !keywords.iter().any(|(known, _)| *known == keyword) {
                        keywords.push((keyword, values));
                    }
                }
            }
        }
        keywords
    }

    /// The words of a list, following references to what the body set before `before`.
    fn elements(self, list: &'db str, before: Site, depth: u32) -> Vec<&'db str> {
        let mut found = Vec::new();
        for element in list.split(';').map(str::trim).filter(|it| !it.is_empty()) {
            let Some(variable) = element.strip_prefix("${").and_then(|it| it.strip_suffix('}'))
            else {
                found.extend((!element.contains('$')).then_some(element));
                continue;
            };
            let earlier = self.definition.body().take_while(|it| it.site != before);
            for call in earlier.filter(|_| depth < 2) {
                let first = usize::from(call.is("list") && call.word(0) == "APPEND");
                if (first == 1 || call.is("set")) && call.word(first) == variable {
                    let values = call.words().into_iter().skip(first + 1);
                    found.extend(values.flat_map(|it| self.elements(it, call.site, depth + 1)));
                }
            }
        }
        found
    }

    /// The parts of a call, as in `<name>` and `[SOURCES <value>...]`.
    fn parts(self) -> Vec<String> {
        let parameters = self.definition.words().into_iter().skip(1).map(|it| format!("<{it}>"));
        let keywords = self.keywords();
        let reads_rest = keywords.is_empty()
            && self.definition.body().any(|it| it.spells("ARGN") || it.spells("ARGV"));
        let keywords = keywords.iter().map(|(keyword, values)| format!("[{keyword}{values}]"));
        parameters.chain(keywords).chain(reads_rest.then(|| "[<argument>...]".to_owned())).collect()
    }

    fn label(self) -> String {
        markdown::printable(&format!("{}({})", self.name(), self.parts().join(" "))).into_owned()
    }

    /// As a block of code, with a line for each part where one line would be long.
    pub fn heading(self) -> String {
        let label = self.label();
        let broken = || format!("{}(\n  {}\n)", self.name(), self.parts().join("\n  "));
        markdown::code_block("cmake", &if label.len() > 72 { broken() } else { label })
    }

    /// The ways to call it that its rst comment gives.
    pub fn documented_usages(self) -> Vec<Usage> {
        let entry = help::documented_command(&self.definition.text.to_str_lossy(), self.name());
        help::usages(&entry.unwrap_or_default(), self.name())
    }

    pub fn usages(self) -> Vec<Usage> {
        let documented = self.documented_usages();
        if documented.is_empty() { vec![Usage::new(self.label(), Vec::new())] } else { documented }
    }

    /// Its entry in CMake's manual, if it comes from one of CMake's modules.
    pub fn page(self, manual: Option<Manual<'db>>) -> Option<Page> {
        manual?.module_command(Some(self.definition.site.file.path()), self.name())
    }

    /// Its comment, as Markdown.
    pub fn documentation(self) -> Option<String> {
        let text = self.definition.text.to_str_lossy();
        match help::documented_command(&text, self.name()) {
            Some(blocks) => Some(help::markdown(&blocks)),
            None => comment_above(self.workspace, self.definition),
        }
    }
}

/// The comment that stands right above a command, as Markdown.
pub(super) fn comment_above<'db>(workspace: Workspace<'db>, call: Call<'db>) -> Option<String> {
    let root = Call::tree(workspace, call.site.file).root();
    let name = root.token_at_offset(call.command.span.start.into()).right_biased()?;
    let mut lines = Vec::new();
    for token in std::iter::successors(name.prev_token(), |it| it.prev_token()) {
        let start = Span::from(token.text_range()).start as usize;
        let own_line = || {
            call.text[..start]
                .lines_with_terminator()
                .next_back()
                .is_none_or(|it| it.ends_with(b"\n") || it.trim_ascii().is_empty())
        };
        match token.kind() {
            SyntaxKind::Whitespace if token.text().matches('\n').count() == 1 => {}
            SyntaxKind::Comment if own_line() => {
                lines.push(token.text().trim_start_matches('#').to_owned())
            }
            SyntaxKind::BracketComment if lines.is_empty() => {
                let inside = token.text().trim_start_matches('#').trim_matches(['[', ']', '=']);
                lines.extend(inside.trim_end_matches('#').lines().rev().map(str::to_owned));
                break;
            }
            _ => break,
        }
    }
    lines.reverse();
    if lines.first().is_some_and(|first| first.trim() == ".rst:") {
        return Some(help::markdown(&help::parse(&lines[1..].join("\n"))));
    }
    // Rules such as `-----` only frame the text.
    lines.retain(|line| line.trim().len() < 4 || line.contains(char::is_alphanumeric));
    let indent = |line: &String| line.len() - line.trim_start_matches([' ', '\t']).len();
    let is_blank = |line: &String| line.trim().is_empty();
    let margin = lines.iter().filter(|it| !is_blank(it)).map(indent).min()?;
    let paragraph = |lines: &[String]| {
        let text = lines.iter().map(|line| line[margin..].trim_end());
        if lines.iter().any(|line| indent(line) > margin) {
            markdown::code_block("text", &text.collect::<Vec<_>>().join("\n"))
        } else {
            text.map(markdown::escape).collect::<Vec<_>>().join("  \n")
        }
    };
    let paragraphs = lines.split(is_blank).filter(|it| !it.is_empty()).map(paragraph);
    Some(paragraphs.collect::<Vec<_>>().join("\n\n"))
}
