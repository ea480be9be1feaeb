//! Pairs the commands that open, divide and close blocks.

use crate::{Command, Outline, SyntaxError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Block {
    If,
    Foreach,
    While,
    Function,
    Macro,
    /// `block()`.
    Scope,
}

impl Block {
    pub fn opener(self) -> &'static str {
        ["if", "foreach", "while", "function", "macro", "block"][self as usize]
    }
}

/// What a command does to the nesting of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Open(Block),
    ElseIf,
    Else,
    Close(Block),
}

impl Role {
    pub fn of(name: &[u8]) -> Option<Role> {
        let mut buffer = [0; "endfunction".len()];
        let lower = buffer.get_mut(..name.len())?;
        lower.copy_from_slice(name);
        lower.make_ascii_lowercase();
        let closed = lower.strip_prefix(b"end");
        let block = match closed.unwrap_or(lower) {
            b"if" => Block::If,
            b"foreach" => Block::Foreach,
            b"while" => Block::While,
            b"function" => Block::Function,
            b"macro" => Block::Macro,
            b"block" => Block::Scope,
            b"else" if closed.is_none() => return Some(Role::Else),
            b"elseif" if closed.is_none() => return Some(Role::ElseIf),
            _ => return None,
        };
        Some(if closed.is_some() { Role::Close(block) } else { Role::Open(block) })
    }
}

/// How many enclosing blocks are searched for one that is indented like a closer.
const REACH: usize = 64;

struct OpenBlock {
    block: Block,
    opener: usize,
    branch: usize,
    has_else: bool,
}

struct Pairing<'a> {
    text: &'a [u8],
    commands: &'a mut [Command],
    errors: &'a mut Vec<SyntaxError>,
    open: Vec<OpenBlock>,
    open_count: [usize; 6],
    /// Openers less closers that no error has explained yet. All zero in a valid file.
    surplus: [isize; 6],
}

pub(crate) fn pair(text: &[u8], outline: &mut Outline) {
    let Outline { commands, errors, .. } = outline;
    let role =
        |(index, command): (usize, &Command)| Some((index, Role::of(&text[command.name.range()])?));
    let roles: Vec<_> = commands.iter().enumerate().filter_map(role).collect();
    let mut surplus = [0; 6];
    for (_, role) in &roles {
        match *role {
            Role::Open(block) => surplus[block as usize] += 1,
            Role::Close(block) => surplus[block as usize] -= 1,
            Role::ElseIf | Role::Else => {}
        }
    }
    let mut pairing =
        Pairing { text, commands, errors, open: Vec::new(), open_count: [0; 6], surplus };
    for (index, role) in roles {
        match role {
            Role::Open(block) => {
                pairing.open_count[block as usize] += 1;
                pairing.open.push(OpenBlock {
                    block,
                    opener: index,
                    branch: index,
                    has_else: false,
                });
            }
            Role::Close(block) => pairing.close(block, index),
            Role::ElseIf | Role::Else => pairing.branch(index, role == Role::Else),
        }
    }
    pairing.abandon_from(0, pairing.commands.len());
}

impl Pairing<'_> {
    fn close(&mut self, block: Block, index: usize) {
        let extra = self.surplus[block as usize] < 0;
        if let Some(inner) = self.open.last().filter(|inner| {
            extra && self.surplus[inner.block as usize] > 0 && self.aligned(inner.opener, index)
        }) {
            let opener = inner.block.opener();
            self.report(index, format!("cannot close `{opener}`; write `end{opener}`"));
            self.surplus[block as usize] += 1;
            self.pop(index, true);
            return;
        }
        let too_deep = |&owner: &usize| self.indent(self.open[owner].opener) < self.indent(index);
        match self.owner(block, index).filter(|owner| !(extra && too_deep(owner))) {
            Some(owner) => {
                self.abandon_from(owner + 1, index);
                self.pop(index, false);
            }
            None => {
                self.surplus[block as usize] += 1;
                self.report(index, format!("has no `{}` to close; remove it", block.opener()));
            }
        }
    }

    fn branch(&mut self, index: usize, is_else: bool) {
        let Some(owner) = self.owner(Block::If, index) else {
            return self.report(index, "is outside any `if`; add one before it".to_owned());
        };
        self.abandon_from(owner + 1, index);
        let open = &mut self.open[owner];
        if open.has_else {
            return self.report(index, "comes after `else`, which must be last".to_owned());
        }
        self.commands[open.branch].partner = Some(index as u32);
        (open.branch, open.has_else) = (index, is_else);
    }

    /// The open block that a command belongs to. Where a closer is missing, indentation tells.
    fn owner(&self, block: Block, index: usize) -> Option<usize> {
        if self.open_count[block as usize] == 0 {
            return None;
        }
        let same = |&owner: &usize| self.open[owner].block == block;
        let mut outward = (0..self.open.len()).rev();
        if self.surplus[block as usize] > 0 {
            let mut near = outward.clone().take(REACH).filter(same);
            if let Some(owner) = near.find(|&owner| self.aligned(self.open[owner].opener, index)) {
                return Some(owner);
            }
        }
        outward.find(same)
    }

    fn abandon_from(&mut self, depth: usize, end: usize) {
        while let Some(&OpenBlock { block, opener, .. }) = self.open[depth..].last() {
            // A half-typed opener has its error already.
            if self.commands[opener].intact {
                self.report(opener, format!("is never closed; add `end{}()`", block.opener()));
            }
            self.pop(end, true);
        }
    }

    fn pop(&mut self, end: usize, unclosed: bool) {
        let Some(open) = self.open.pop() else { return };
        self.open_count[open.block as usize] -= 1;
        self.surplus[open.block as usize] -= isize::from(unclosed);
        self.commands[open.branch].partner = Some(end as u32);
        self.commands[open.branch].unclosed = unclosed;
    }

    fn indent(&self, index: usize) -> usize {
        let before = &self.text[..self.commands[index].name.start as usize];
        before.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
    }

    fn aligned(&self, first: usize, second: usize) -> bool {
        self.indent(first) == self.indent(second)
    }

    #[cold]
    fn report(&mut self, index: usize, complaint: String) {
        let span = self.commands[index].name;
        let name = String::from_utf8_lossy(&self.text[span.range()]);
        self.errors.push(SyntaxError {
            span,
            message: format!("`{name}` {complaint}"),
            fatal: true,
        });
    }
}
