//! Reads a pattern into a tree, and rejects what CMake rejects.

use smallvec::{SmallVec, smallvec};

const MOST_GROUPS: usize = 31;
/// CMake's compiled form holds 64 KiB, and a byte of it stands for at most two of the pattern.
const LONGEST_PATTERN: usize = 1 << 17;

pub struct Pattern {
    pub branches: Branches,
    pub groups: usize,
}

impl Pattern {
    /// Only then can backtracking take exponential time.
    pub fn repeats_a_group(&self) -> bool {
        fn does(node: &Node) -> bool {
            match node {
                Node::Group(_, branches) => branches.iter().flatten().any(does),
                Node::Repeat(inner, Count::Optional) => does(inner),
                Node::Repeat(inner, _) => matches!(**inner, Node::Group(..)),
                _ => false,
            }
        }
        self.branches.iter().flatten().any(does)
    }
}

/// Alternatives, each a sequence.
pub type Branches = Vec<Vec<Node>>;

pub enum Node {
    Literal(SmallVec<[u8; 24]>),
    Set(ByteSet),
    Start,
    End,
    Group(usize, Branches),
    Repeat(Box<Node>, Count),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    Optional,
    Any,
    AtLeastOne,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub const ALL: ByteSet = ByteSet([u64::MAX; 4]);

    pub fn of(byte: u8) -> ByteSet {
        let mut set = ByteSet::default();
        set.insert(byte);
        set
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 == 1
    }

    fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 6)] |= 1 << (byte & 63);
    }

    pub fn add(&mut self, other: &ByteSet) {
        self.0.iter_mut().zip(other.0).for_each(|(word, more)| *word |= more);
    }
}

impl Node {
    pub fn may_be_empty(&self) -> bool {
        match self {
            Node::Literal(_) | Node::Set(_) => false,
            Node::Start | Node::End => true,
            Node::Group(_, branches) => branches.iter().any(|it| it.iter().all(Node::may_be_empty)),
            Node::Repeat(_, count) => *count != Count::AtLeastOne,
        }
    }
}

pub fn parse(pattern: &[u8]) -> Result<Pattern, &'static str> {
    if pattern.len() > LONGEST_PATTERN {
        return Err("it is too long for CMake to compile");
    }
    let mut parser = Parser { rest: pattern, groups: 0 };
    let branches = parser.branches()?;
    if !parser.rest.is_empty() {
        return Err("a `)` has no `(` before it");
    }
    Ok(Pattern { branches, groups: parser.groups })
}

struct Parser<'a> {
    rest: &'a [u8],
    groups: usize,
}

impl Parser<'_> {
    fn next(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.rest.first() == Some(&byte) && self.next().is_some()
    }

    fn branches(&mut self) -> Result<Branches, &'static str> {
        let mut branches = vec![self.sequence()?];
        while self.eat(b'|') {
            branches.push(self.sequence()?);
        }
        Ok(branches)
    }

    fn sequence(&mut self) -> Result<Vec<Node>, &'static str> {
        let mut nodes = Vec::new();
        while let Some(&first) = self.rest.first().filter(|byte| !b"|)".contains(byte)) {
            self.next();
            let atom = self.atom(first)?;
            match (self.count(), atom, nodes.last_mut()) {
                (None, Node::Literal(more), Some(Node::Literal(text))) => text.extend(more),
                (None, atom, _) => nodes.push(atom),
                (Some(count), atom, _) => {
                    if count != Count::Optional && atom.may_be_empty() {
                        return Err("`*` or `+` repeats something that can be empty");
                    }
                    if self.count().is_some() {
                        return Err("one of `*`, `+` and `?` follows another");
                    }
                    nodes.push(Node::Repeat(Box::new(atom), count));
                }
            }
        }
        Ok(nodes)
    }

    fn count(&mut self) -> Option<Count> {
        let count = match self.rest.first()? {
            b'?' => Count::Optional,
            b'*' => Count::Any,
            b'+' => Count::AtLeastOne,
            _ => return None,
        };
        self.next();
        Some(count)
    }

    fn atom(&mut self, first: u8) -> Result<Node, &'static str> {
        Ok(match first {
            b'^' => Node::Start,
            b'$' => Node::End,
            b'.' => Node::Set(ByteSet::ALL),
            b'[' => Node::Set(self.set()?),
            b'(' => self.group()?,
            b'*' | b'+' | b'?' => return Err("`*`, `+` or `?` has nothing before it to repeat"),
            b'\\' => Node::Literal(smallvec![self.next().ok_or("it ends in a lone backslash")?]),
            byte => Node::Literal(smallvec![byte]),
        })
    }

    fn group(&mut self) -> Result<Node, &'static str> {
        if self.groups == MOST_GROUPS {
            return Err("it has more than 31 groups");
        }
        self.groups += 1;
        let group = Node::Group(self.groups, self.branches()?);
        if self.eat(b')') { Ok(group) } else { Err("a `(` is never closed") }
    }

    /// A backslash is plain here, and one range may start where another ends.
    fn set(&mut self) -> Result<ByteSet, &'static str> {
        const UNCLOSED: &str = "a `[` is never closed";
        let negated = self.eat(b'^');
        let mut previous = self.next().ok_or(UNCLOSED)?;
        let mut set = ByteSet::of(previous);
        loop {
            previous = match self.next().ok_or(UNCLOSED)? {
                b']' => return Ok(if negated { ByteSet(set.0.map(|word| !word)) } else { set }),
                b'-' if self.rest.first() != Some(&b']') => {
                    let last = self.next().ok_or(UNCLOSED)?;
                    if last < previous {
                        return Err("a range in `[...]` runs backwards");
                    }
                    (previous..last).for_each(|byte| set.insert(byte));
                    last
                }
                byte => byte,
            };
            set.insert(previous);
        }
    }
}
