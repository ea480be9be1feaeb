//! The engine that is cheap to build: a backtracker that gives up after a linear number of steps.

use smallvec::SmallVec;

use super::parse::{Branches, ByteSet, Count, Node, Pattern};
use super::{Captures, KEPT_GROUPS, Search};

/// About what building an automaton costs.
const FREE_STEPS: usize = 20_000;
const STEPS_PER_BYTE: usize = 4;
const WORK_PER_STEP: usize = 4;
const MOST_CHOICES: usize = 1 << 16;

/// From one start, no pattern that is in use comes near this, and CMake's matcher has no way out.
const EXPLOSIVE_STEPS: usize = 4_000_000;
const EXPLOSIVE_STEPS_PER_BYTE: usize = 16;

/// The backtracker gave up on the match that starts here.
pub struct Exhausted(usize);

pub struct Program {
    operations: Vec<Operation>,
    start: Start,
}

enum Operation {
    Literal(SmallVec<[u8; 24]>),
    /// As many bytes of the set as there are, within these bounds.
    Run {
        set: ByteSet,
        least: u32,
        most: u32,
    },
    Start,
    End,
    /// Goes on, and comes back to try the other operation if that fails.
    Choose(usize),
    Jump(usize),
    Save(usize),
}

/// Where a match can begin.
enum Start {
    AtAnchor,
    /// A pattern that opens with `.*` matches at the first position or not at all.
    AtOnce,
    WithByte(ByteSet),
    Anywhere,
}

/// What to try after a failure.
#[derive(Clone, Copy)]
enum Choice {
    /// Go on at `next` from each position, `last` down to `first`.
    Resume {
        next: u32,
        first: u32,
        last: u32,
    },
    Restore {
        slot: u32,
        position: u32,
    },
}

impl Program {
    pub fn new(pattern: &Pattern) -> Program {
        let mut program = Program { operations: Vec::new(), start: start_of(&pattern.branches) };
        program.emit_branches(&pattern.branches);
        program
    }

    fn emit(&mut self, operation: Operation) -> usize {
        self.operations.push(operation);
        self.operations.len() - 1
    }

    /// Makes the choice or jump at `index` lead to the next operation to be emitted.
    fn land(&mut self, index: usize) {
        let here = self.operations.len();
        if let Operation::Choose(target) | Operation::Jump(target) = &mut self.operations[index] {
            *target = here;
        }
    }

    fn emit_branches(&mut self, branches: &Branches) {
        let mut exits = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let choice = (index + 1 < branches.len()).then(|| self.emit(Operation::Choose(0)));
            branch.iter().for_each(|node| self.emit_node(node));
            if let Some(choice) = choice {
                exits.push(self.emit(Operation::Jump(0)));
                self.land(choice);
            }
        }
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    fn emit_node(&mut self, node: &Node) {
        let operation = match node {
            Node::Literal(text) => Operation::Literal(text.clone()),
            Node::Set(set) => Operation::Run { set: *set, least: 1, most: 1 },
            Node::Start => Operation::Start,
            Node::End => Operation::End,
            Node::Group(number, branches) if *number < KEPT_GROUPS => {
                self.emit(Operation::Save(2 * number));
                self.emit_branches(branches);
                Operation::Save(2 * number + 1)
            }
            Node::Group(_, branches) => return self.emit_branches(branches),
            Node::Repeat(inner, count) => {
                let set = match &**inner {
                    Node::Literal(text) => ByteSet::of(text[0]),
                    Node::Set(set) => *set,
                    _ => return self.emit_loop(inner, *count),
                };
                let most = if *count == Count::Optional { 1 } else { u32::MAX };
                Operation::Run { set, least: u32::from(*count == Count::AtLeastOne), most }
            }
        };
        self.emit(operation);
    }

    fn emit_loop(&mut self, inner: &Node, count: Count) {
        let skip = (count != Count::AtLeastOne).then(|| self.emit(Operation::Choose(0)));
        let body = self.operations.len();
        self.emit_node(inner);
        if count != Count::Optional {
            let leave = self.emit(Operation::Choose(0));
            self.emit(Operation::Jump(body));
            self.land(leave);
        }
        skip.into_iter().for_each(|skip| self.land(skip));
    }

    pub fn len(&self) -> usize {
        self.operations.len()
    }

    pub fn search(&self, search: Search<'_>) -> Result<Option<Captures>, Exhausted> {
        let steps = FREE_STEPS + STEPS_PER_BYTE * (search.subject.len() - search.from);
        self.within(steps, search, |run| self.try_each_start(run))
    }

    /// Whether the match that was given up on also fails to end with far more steps.
    pub fn explodes(&self, search: Search<'_>, Exhausted(start): Exhausted) -> bool {
        let steps = EXPLOSIVE_STEPS + EXPLOSIVE_STEPS_PER_BYTE * (search.subject.len() - start);
        self.within(steps, search, |run| run.attempt(start).is_err() && run.steps == 0)
    }

    fn within<T>(&self, steps: usize, search: Search<'_>, work: impl FnOnce(&mut Run) -> T) -> T {
        let (captures, choices) = (Captures::default(), SmallVec::new());
        let mut run = Run { operations: &self.operations, search, steps, captures, choices };
        let result = work(&mut run);
        super::add_work((steps - run.steps) * WORK_PER_STEP);
        result
    }

    fn try_each_start(&self, run: &mut Run<'_>) -> Result<Option<Captures>, Exhausted> {
        let Search { subject, from, anchor, .. } = run.search;
        let mut at = from;
        loop {
            let candidate = match (&self.start, self.operations.first()) {
                (Start::AtAnchor, _) => (at == anchor).then_some(0),
                (Start::AtOnce, _) => (at == from).then_some(0),
                (_, Some(Operation::Literal(text))) => memchr::memmem::find(&subject[at..], text),
                (Start::WithByte(set), _) => subject[at..].iter().position(|&it| set.contains(it)),
                (Start::Anywhere, _) => Some(0),
            };
            let Some(skipped) = candidate else { return Ok(None) };
            at += skipped;
            if run.attempt(at)? {
                return Ok(Some(run.captures));
            }
            if at == subject.len() {
                return Ok(None);
            }
            at += 1;
        }
    }
}

fn start_of(branches: &Branches) -> Start {
    if branches.iter().all(|branch| matches!(branch.first(), Some(Node::Start))) {
        return Start::AtAnchor;
    }
    if let [branch] = &branches[..]
        && branch.first().is_some_and(takes_everything)
    {
        return Start::AtOnce;
    }
    let mut set = ByteSet::default();
    if add_first_bytes(branches, &mut set) { Start::Anywhere } else { Start::WithByte(set) }
}

fn takes_everything(node: &Node) -> bool {
    match node {
        Node::Repeat(inner, Count::Any | Count::AtLeastOne) => {
            matches!(**inner, Node::Set(ByteSet::ALL))
        }
        Node::Group(_, branches) => {
            matches!(&branches[..], [branch] if branch.first().is_some_and(takes_everything))
        }
        _ => false,
    }
}

/// Adds the bytes that a match can start with. True if it can also be empty.
fn add_first_bytes(branches: &Branches, set: &mut ByteSet) -> bool {
    fn add(node: &Node, set: &mut ByteSet) -> bool {
        match node {
            Node::Literal(text) => set.add(&ByteSet::of(text[0])),
            Node::Set(more) => set.add(more),
            Node::Start | Node::End => return true,
            Node::Group(_, branches) => return add_first_bytes(branches, set),
            Node::Repeat(inner, count) => return add(inner, set) || *count != Count::AtLeastOne,
        }
        false
    }
    branches.iter().fold(false, |empty, branch| branch.iter().all(|node| add(node, set)) | empty)
}

struct Run<'a> {
    operations: &'a [Operation],
    search: Search<'a>,
    steps: usize,
    captures: Captures,
    choices: SmallVec<[Choice; 16]>,
}

impl Run<'_> {
    /// Tries to match from `start`. A failure leaves the captures as they were.
    fn attempt(&mut self, start: usize) -> Result<bool, Exhausted> {
        let mut state = Some((0, start));
        while let Some((index, at)) = state {
            if self.steps == 0 || self.choices.len() > MOST_CHOICES {
                return Err(Exhausted(start));
            }
            self.steps -= 1;
            state = match self.operations.get(index) {
                Some(operation) => self.step(operation, index + 1, at),
                None if self.search.must_advance && at == self.search.from => None,
                None => {
                    (self.captures.0[0], self.captures.0[1]) = (start as u32, at as u32);
                    return Ok(true);
                }
            }
            .or_else(|| self.back_up());
        }
        Ok(false)
    }

    /// The operation and position to go on with.
    #[inline]
    fn step(&mut self, operation: &Operation, next: usize, at: usize) -> Option<(usize, usize)> {
        let rest = &self.search.subject[at..];
        match operation {
            Operation::Literal(text) => (rest.first() == text.first() && rest.starts_with(text))
                .then(|| (next, at + text.len())),
            &Operation::Run { ref set, least, most } => {
                let rest = &rest[..rest.len().min(most as usize)];
                let mut length = rest.len();
                if *set != ByteSet::ALL {
                    length = rest.iter().take_while(|&&byte| set.contains(byte)).count();
                    self.steps = self.steps.saturating_sub(length / 4);
                }
                if length > least as usize {
                    let (first, last) = (at as u32 + least, (at + length - 1) as u32);
                    self.choices.push(Choice::Resume { next: next as u32, first, last });
                }
                (length >= least as usize).then_some((next, at + length))
            }
            Operation::Start => (at == self.search.anchor).then_some((next, at)),
            Operation::End => rest.is_empty().then_some((next, at)),
            &Operation::Choose(other) => {
                let (first, last) = (at as u32, at as u32);
                self.choices.push(Choice::Resume { next: other as u32, first, last });
                Some((next, at))
            }
            &Operation::Jump(target) => Some((target, at)),
            &Operation::Save(slot) => {
                let position = std::mem::replace(&mut self.captures.0[slot], at as u32);
                self.choices.push(Choice::Restore { slot: slot as u32, position });
                Some((next, at))
            }
        }
    }

    fn back_up(&mut self) -> Option<(usize, usize)> {
        loop {
            match self.choices.pop()? {
                Choice::Restore { slot, position } => self.captures.0[slot as usize] = position,
                Choice::Resume { next, first, last } => {
                    let Some(last) = self.last_promising(next as usize, first, last) else {
                        continue;
                    };
                    if last > first {
                        self.choices.push(Choice::Resume { next, first, last: last - 1 });
                    }
                    return Some((next as usize, last as usize));
                }
            }
        }
    }

    /// Where literal text comes next, only a position with its first byte is worth a try.
    fn last_promising(&mut self, next: usize, first: u32, last: u32) -> Option<u32> {
        let mut ahead = self.operations[next..].iter();
        match ahead.find(|operation| !matches!(operation, Operation::Save(_))) {
            Some(Operation::Literal(text)) if first < last => {
                let window = &self.search.subject[first as usize..=last as usize];
                let found = memchr::memrchr(text[0], window);
                self.steps = self.steps.saturating_sub((window.len() - found.unwrap_or(0)) / 32);
                Some(first + found? as u32)
            }
            _ => Some(last),
        }
    }
}
