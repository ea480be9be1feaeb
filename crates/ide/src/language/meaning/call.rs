//! One command of a file, with its text at hand.

use model::{FileId, Site};
use syntax::{Argument, ArgumentKind, Block, Command, Outline, Role, Span, SyntaxKind, Tree};

use crate::{FilePosition, FileRange, Workspace};

#[derive(Clone, Copy)]
pub(crate) struct Call<'db> {
    pub site: Site,
    pub text: &'db [u8],
    outline: &'db Outline,
    pub command: &'db Command,
    pub arguments: &'db [Argument],
}

/// A position among the arguments of a command, which may be unfinished.
pub(crate) struct Cursor<'db> {
    pub call: Call<'db>,
    /// The argument that is being typed, or the index that a new one would get.
    pub index: usize,
    pub argument: Option<&'db Argument>,
}

#[salsa::tracked(no_eq)]
fn tree(db: &dyn db::Db, file: db::File) -> Tree {
    let text = file.contents(db).as_deref().unwrap_or_default();
    Tree::new(text, &Outline::parse(text))
}

impl<'db> Call<'db> {
    fn new(text: &'db [u8], outline: &'db Outline, site: Site) -> Option<Self> {
        let command = outline.commands.get(site.command as usize)?;
        Some(Call { site, text, outline, command, arguments: outline.arguments_of(command) })
    }

    pub fn all(workspace: Workspace<'db>, file: FileId) -> impl DoubleEndedIterator<Item = Self> {
        let (text, outline) = (workspace.text(file), workspace.outline(file));
        let commands = 0..outline.commands.len() as u32;
        commands.filter_map(move |command| Call::new(text, outline, Site { file, command }))
    }

    pub fn of(workspace: Workspace<'db>, site: Site) -> Option<Self> {
        let file = site.is_some().then_some(site.file)?;
        Call::new(workspace.text(file), workspace.outline(file), site)
    }

    fn sibling(self, command: u32) -> Option<Self> {
        Call::new(self.text, self.outline, Site { command, ..self.site })
    }

    /// The last command that starts at or before the position.
    pub fn before(workspace: Workspace<'db>, position: FilePosition) -> Option<Self> {
        let commands = &workspace.outline(position.file).commands;
        let count = commands.partition_point(|it| it.span.start <= position.offset) as u32;
        Call::of(workspace, Site { file: position.file, command: count.checked_sub(1)? })
    }

    /// Empty where the text is not UTF-8.
    pub fn slice(self, span: Span) -> &'db str {
        str::from_utf8(&self.text[span.range()]).unwrap_or_default()
    }

    pub fn name(self) -> &'db str {
        self.slice(self.command.name)
    }

    pub fn lower_name(self) -> String {
        self.name().to_ascii_lowercase()
    }

    /// The command, in lower case, whose page explains this one's arguments.
    pub fn topic(self) -> String {
        if self.is("elseif") || self.is("while") { "if".to_owned() } else { self.lower_name() }
    }

    pub fn is(self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name)
    }

    pub fn role(self) -> Option<Role> {
        Role::of(self.name().as_bytes())
    }

    pub fn defines_command(self) -> bool {
        matches!(self.role(), Some(Role::Open(Block::Function | Block::Macro)))
    }

    /// An argument without its quotes. Empty where there is none.
    pub fn word(self, index: usize) -> &'db str {
        self.arguments.get(index).map_or("", |argument| self.slice(argument.content))
    }

    pub fn words(self) -> Vec<&'db str> {
        self.arguments.iter().map(|argument| self.slice(argument.content)).collect()
    }

    pub fn is_unquoted(self, index: usize) -> bool {
        self.arguments.get(index).is_none_or(|it| it.kind == ArgumentKind::Unquoted)
    }

    /// For `cmake_parse_arguments`, what the names of the variables that it sets start with.
    pub fn parsing_prefix(self) -> Option<&'db str> {
        self.is("cmake_parse_arguments").then(|| self.word(self.keyword_lists() - 1))
    }

    /// For `cmake_parse_arguments`, the index of the first of its three lists.
    pub fn keyword_lists(self) -> usize {
        match self.word(0) {
            "PARSE_ARGV" => 3,
            "PARSE_ARGN" => 2,
            _ => 1,
        }
    }

    pub fn range(self, span: Span) -> FileRange {
        FileRange { file: self.site.file, span }
    }

    /// The command that ends the block or branch which this one opens.
    pub fn partner(self) -> Option<Self> {
        self.sibling(self.command.partner?)
    }

    /// This opener, its further branches and its closer, as far as they are there.
    pub fn chain(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |it| it.partner().filter(|_| !it.command.unclosed))
    }

    /// The commands between this one and its partner, less the bodies of definitions among them.
    pub fn body(self) -> impl Iterator<Item = Self> {
        let next = |it: &Self| {
            if it.defines_command() { it.partner() } else { it.sibling(it.site.command + 1) }
        };
        let following = std::iter::successors(self.sibling(self.site.command + 1), next);
        following.take_while(move |it| self.encloses(it.site))
    }

    pub fn encloses(self, site: Site) -> bool {
        let end = self.command.partner.unwrap_or(0);
        site.file == self.site.file && self.site.command < site.command && site.command < end
    }

    pub fn tree(workspace: Workspace<'db>, file: FileId) -> &'db Tree {
        tree(workspace.db, workspace.file(file))
    }
}

impl<'db> Cursor<'db> {
    pub fn at(workspace: Workspace<'db>, position: FilePosition) -> Option<Self> {
        let (call, offset) = (Call::before(workspace, position)?, position.offset);
        let Command { name, span, .. } = *call.command;
        let open = name.start + memchr::memchr(b'(', &call.text[span.range()])? as u32;
        let last = call.arguments.last().map_or(open + 1, |argument| argument.span.end);
        let closed = span.end > last && call.text[span.end as usize - 1] == b')';
        if offset <= open || (closed && offset >= span.end) {
            return None;
        }
        let typed = |it: &Argument| {
            let reach = if it.kind == ArgumentKind::Unquoted { it.span } else { it.content };
            reach.touches(offset) && !matches!(call.slice(it.span), "(" | ")")
        };
        Some(match call.arguments.iter().position(typed) {
            Some(index) => Cursor { call, index, argument: Some(&call.arguments[index]) },
            None => {
                let index = call.arguments.partition_point(|it| it.span.start < offset);
                Cursor { call, index, argument: None }
            }
        })
    }

    pub fn is_in_comment(workspace: Workspace<'db>, position: FilePosition) -> bool {
        let root = Call::tree(workspace, position.file).root();
        let offset = root.text_range().end().min(position.offset.into());
        root.token_at_offset(offset).left_biased().is_some_and(|token| {
            let span = Span::from(token.text_range());
            let after_comment =
                || token.prev_token().is_some_and(|it| it.kind() == SyntaxKind::Comment);
            match token.kind() {
                SyntaxKind::Comment => span.start < position.offset,
                SyntaxKind::BracketComment => (span.start + 1..span.end).contains(&position.offset),
                SyntaxKind::Whitespace => {
                    let typed = usize::from(offset) - span.start as usize;
                    !token.text()[..typed].contains('\n') && after_comment()
                }
                _ => false,
            }
        })
    }
}
