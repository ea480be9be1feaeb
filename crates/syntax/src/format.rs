//! Formats a file by changing the whitespace between its tokens, and nothing else.
//!
//! Line breaks stay where they are. A continued line keeps its relation to the one above it: level
//! with it, one step in, or under one of its arguments.

use std::fmt;

use rowan::{NodeOrToken, WalkEvent};

use crate::{Outline, Role, Span, SyntaxKind, Tree};

const MOST_BLANK_LINES: usize = 2;
/// Keeps the output linear in size, however deep the nesting.
const WIDEST_INDENT: usize = 160;
/// A comment such as `# fmt: off` leaves all alone until `# fmt: on`.
const SWITCHES: [&str; 3] = ["fmt:", "gersemi:", "cmake-format:"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormatOptions {
    /// Columns in one step of indentation, and in a tab.
    pub indent: usize,
    pub tabs: bool,
}

impl Default for FormatOptions {
    fn default() -> FormatOptions {
        FormatOptions { indent: 2, tabs: false }
    }
}

/// Puts `text` in the place of `span`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    pub span: Span,
    pub text: String,
}

impl Replacement {
    /// `replacements` are in order and do not overlap.
    pub fn apply(replacements: &[Replacement], text: &[u8]) -> Vec<u8> {
        let (mut result, mut done) = (Vec::with_capacity(text.len()), 0);
        for replacement in replacements {
            result.extend_from_slice(&text[done..replacement.span.start as usize]);
            result.extend_from_slice(replacement.text.as_bytes());
            done = replacement.span.end as usize;
        }
        result.extend_from_slice(&text[done..]);
        result
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormatError {
    Syntax(String),
    WouldChangeMeaning,
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FormatError::Syntax(message) => write!(f, "mend the syntax error first: {message}"),
            FormatError::WouldChangeMeaning => f.write_str("formatting would change an argument"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Name(Option<Role>),
    Open,
    Close,
    /// The parenthesis that ends a command.
    End,
    Argument,
    Comment,
}

/// A token or a whole argument.
struct Word {
    kind: Kind,
    span: Span,
    /// How many blocks enclose it.
    depth: usize,
    in_command: bool,
}

/// One column, before and after formatting.
#[derive(Clone, Copy, Default)]
struct Column {
    old: usize,
    new: usize,
}

pub fn format(text: &[u8], options: FormatOptions) -> Result<Vec<Replacement>, FormatError> {
    let outline = Outline::parse(text);
    if let Some(error) = outline.errors.iter().find(|error| error.fatal) {
        return Err(FormatError::Syntax(error.message.clone()));
    }
    let options = FormatOptions { indent: options.indent.clamp(1, 16), ..options };
    let mut formatter = Formatter { text, options, ..Formatter::default() };
    formatter.run(&words(&Tree::new(text, &outline)));
    let formatted = Replacement::apply(&formatter.replacements, text);
    let after = Outline::parse(&formatted);
    let before = outline.arguments.iter().map(|argument| &text[argument.span.range()]);
    let same = before.eq(after.arguments.iter().map(|argument| &formatted[argument.span.range()]));
    if !same || after.has_fatal_error() {
        return Err(FormatError::WouldChangeMeaning);
    }
    Ok(formatter.replacements)
}

fn words(tree: &Tree) -> Vec<Word> {
    let mut words = Vec::new();
    let (mut depth, mut parentheses, mut opens_body) = (0, 0, false);
    let mut walk = tree.root().preorder_with_tokens();
    while let Some(event) = walk.next() {
        let WalkEvent::Enter(element) = event else { continue };
        let kind = match (element.kind(), &element) {
            (SyntaxKind::CommandName, NodeOrToken::Token(name)) => {
                let role = Role::of(name.text().as_bytes());
                depth -= usize::from(!matches!(role, None | Some(Role::Open(_))));
                opens_body = !matches!(role, None | Some(Role::Close(_)));
                Kind::Name(role)
            }
            (SyntaxKind::OpenParenthesis, _) => Kind::Open,
            (SyntaxKind::CloseParenthesis, _) if parentheses == 1 => Kind::End,
            (SyntaxKind::CloseParenthesis, _) => Kind::Close,
            (SyntaxKind::Comment | SyntaxKind::BracketComment, _) => Kind::Comment,
            (
                SyntaxKind::UnquotedArgument
                | SyntaxKind::QuotedArgument
                | SyntaxKind::BracketArgument,
                _,
            ) => {
                walk.skip_subtree();
                Kind::Argument
            }
            // Nested too deeply to have a node: the tokens that touch are one argument.
            (SyntaxKind::Text | SyntaxKind::Delimiter, _) => {
                let span = Span::from(element.text_range());
                if let Some(Word { kind: Kind::Argument, span: last, .. }) = words.last_mut()
                    && last.end == span.start
                {
                    last.end = span.end;
                    continue;
                }
                Kind::Argument
            }
            _ => continue,
        };
        let span = element.text_range().into();
        words.push(Word { kind, span, depth, in_command: parentheses > 0 });
        parentheses += usize::from(kind == Kind::Open);
        parentheses -= usize::from(matches!(kind, Kind::Close | Kind::End));
        depth += usize::from(kind == Kind::End && opens_body);
    }
    words
}

#[derive(Default)]
struct Formatter<'a> {
    text: &'a [u8],
    options: FormatOptions,
    replacements: Vec<Replacement>,
    /// The indents of the current command's continued lines, outermost first.
    levels: Vec<Column>,
    /// Where the arguments of the last line start.
    stops: Vec<Column>,
    switched_off: bool,
}

impl Formatter<'_> {
    fn run(&mut self, words: &[Word]) {
        let text = self.text;
        let newline = match memchr::memchr(b'\n', text) {
            Some(at) if text[..at].ends_with(b"\r") => "\r\n",
            _ => "\n",
        };
        let mut done = crate::lexer::text_start(text);
        let mut column = Column::default();
        // The next word that is no comment, and the indent that it was given ahead of time.
        let mut ahead: Option<(usize, usize)> = None;
        for (index, word) in words.iter().enumerate() {
            let gap = Span::new(done, word.span.start as usize);
            let breaks = memchr::memchr_iter(b'\n', &text[gap.range()]).count();
            column.old = self.advance(column.old, &text[gap.range()]);
            let wanted = if breaks > 0 || index == 0 {
                if ahead.is_none_or(|(at, _)| at < index) {
                    ahead = Some(self.look_ahead(words, index));
                }
                let (at, indent) = ahead.unwrap_or_default();
                let indent = self.indent_of(word, words.get(at), column.old, indent);
                let breaks = if index == 0 { 0 } else { breaks.min(MOST_BLANK_LINES + 1) };
                newline.repeat(breaks) + &self.blanks(indent)
            } else {
                self.spacing(&words[index - 1], word, gap)
            };
            column.new = self.advance(column.new, wanted.as_bytes());
            self.replace(gap, wanted);
            let spelled = &text[word.span.range()];
            match word.kind {
                Kind::Name(_) => {
                    self.levels.clear();
                    self.stops.clear();
                }
                Kind::Argument | Kind::Open if word.in_command => self.stops.push(column),
                Kind::Comment => self.switched_off = switch(spelled).unwrap_or(self.switched_off),
                _ => {}
            }
            column.old = self.advance(column.old, spelled);
            column.new = self.advance(column.new, spelled);
            done = word.span.end as usize;
        }
        let last = if words.is_empty() { "" } else { newline };
        self.replace(Span::new(done, text.len()), last.to_owned());
    }

    /// Comments on lines of their own are indented as the arguments that follow them.
    fn look_ahead(&mut self, words: &[Word], from: usize) -> (usize, usize) {
        let is_code = |&index: &usize| words[index].kind != Kind::Comment;
        let at = (from..words.len()).find(is_code).unwrap_or(words.len());
        let inside = (words[from].depth + 1) * self.options.indent;
        match words.get(at) {
            Some(word) if word.in_command && word.kind != Kind::End => {
                let starts_line = |&index: &usize| {
                    let gap = words[index - 1].span.end as usize..words[index].span.start as usize;
                    self.text[gap].contains(&b'\n')
                };
                let first = (from..=at).rfind(starts_line).unwrap_or(from);
                (at, self.continued_line(self.old_indent(&words[first]), inside))
            }
            _ => (at, self.levels.last().map_or(inside, |level| level.new)),
        }
    }

    fn indent_of(&self, word: &Word, next: Option<&Word>, old: usize, continued: usize) -> usize {
        let heads_branch = |next: &&Word| {
            matches!(next.kind, Kind::Name(Some(Role::Else | Role::ElseIf)))
                && self.old_indent(next) == old
        };
        match word.kind {
            Kind::End => word.depth * self.options.indent,
            _ if word.in_command => continued,
            _ => next.filter(heads_branch).unwrap_or(word).depth * self.options.indent,
        }
    }

    fn continued_line(&mut self, old: usize, first_level: usize) -> usize {
        let kept = self.levels.partition_point(|level| level.old < old);
        let new = self.levels.get(kept).map(|level| level.new).unwrap_or_else(|| {
            let above = self.levels.last().map(|level| level.new);
            let under = self.stops.iter().find(|stop| {
                stop.old == old && stop.new > above.unwrap_or(0) && stop.new < WIDEST_INDENT
            });
            let step = above.map_or(first_level, |above| above + self.options.indent);
            under.map_or(step, |stop| stop.new)
        });
        self.levels.truncate(kept);
        self.levels.push(Column { old, new });
        self.stops.clear();
        new
    }

    fn spacing(&self, before: &Word, word: &Word, gap: Span) -> String {
        let written = &self.text[gap.range()];
        match (before.kind, word.kind) {
            // Comments at the ends of lines are often lined up by hand.
            (_, Kind::Comment) if !written.is_empty() && !written.contains(&b'\r') => {
                return String::from_utf8_lossy(written).into_owned();
            }
            (_, Kind::Comment) => " ",
            (Kind::Name(_) | Kind::Open, _) | (_, Kind::Close | Kind::End) => "",
            _ => " ",
        }
        .to_owned()
    }

    fn old_indent(&self, word: &Word) -> usize {
        let before = &self.text[..word.span.start as usize];
        let blanks = before.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        self.advance(0, &before[before.len() - blanks..])
    }

    fn advance(&self, column: usize, text: &[u8]) -> usize {
        text.iter().fold(column, |column, byte| match byte {
            b'\n' => 0,
            b'\t' => (column + 1).next_multiple_of(self.options.indent),
            b'\r' | 0x80..=0xBF => column,
            _ => column + 1,
        })
    }

    fn blanks(&self, columns: usize) -> String {
        let (columns, step) = (columns.min(WIDEST_INDENT), self.options.indent);
        let tabs = if self.options.tabs { columns / step } else { 0 };
        "\t".repeat(tabs) + &" ".repeat(columns - tabs * step)
    }

    /// Leaves out what stays the same at the start, so that each edit lies on as few lines as it can.
    fn replace(&mut self, gap: Span, mut text: String) {
        let old = &self.text[gap.range()];
        if self.switched_off || old == text.as_bytes() {
            return;
        }
        let same = old.iter().zip(text.bytes()).take_while(|(old, new)| **old == *new).count();
        let kept = memchr::memrchr(b'\n', &old[..same]).map_or(0, |at| at + 1);
        let span = Span { start: gap.start + kept as u32, ..gap };
        self.replacements.push(Replacement { span, text: text.split_off(kept) });
    }
}

/// Whether a comment turns formatting off, if it is a switch at all.
fn switch(comment: &[u8]) -> Option<bool> {
    let comment = str::from_utf8(comment).ok()?.trim_start_matches(['#', ' ']);
    match SWITCHES.iter().find_map(|name| comment.strip_prefix(name))?.trim() {
        "off" => Some(true),
        "on" => Some(false),
        _ => None,
    }
}
