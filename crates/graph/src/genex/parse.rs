//! Finds the expressions in a text, and the identifier and parameters of each.

use std::ops::Range;

use smallvec::SmallVec;

#[derive(Clone, Copy)]
struct Node {
    /// At its `$<`.
    start: usize,
    /// After its `>`. Zero where it is never closed, which makes the `$<` plain text.
    end: usize,
    /// The first node that is not inside this one.
    after: usize,
}

/// The expressions of one text, in the order in which they start.
pub(super) struct Tree(SmallVec<[Node; 8]>);

/// A stretch of the text that cuts no expression in two.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub range: Range<usize>,
    /// The first node that may lie in it.
    first: usize,
}

/// One expression, from `$<` to `>`.
pub(super) struct Parsed {
    pub range: Range<usize>,
    pub identifier: Part,
    pub parameters: SmallVec<[Part; 3]>,
}

impl Tree {
    pub(super) fn new(text: &[u8]) -> Tree {
        let (mut nodes, mut open) = (SmallVec::<[Node; 8]>::new(), SmallVec::<[usize; 8]>::new());
        for at in memchr::memchr2_iter(b'<', b'>', text) {
            if text[at] == b'>' {
                if let Some(index) = open.pop() {
                    (nodes[index].end, nodes[index].after) = (at + 1, nodes.len());
                }
            } else if at > 0 && text[at - 1] == b'$' {
                open.push(nodes.len());
                nodes.push(Node { start: at - 1, end: 0, after: nodes.len() + 1 });
            }
        }
        Tree(nodes)
    }

    pub(super) fn whole(text: &[u8]) -> Part {
        Part { range: 0..text.len(), first: 0 }
    }

    /// The outermost expressions in `part`, each with its range.
    pub(super) fn within(&self, part: &Part) -> impl Iterator<Item = (usize, Range<usize>)> {
        let (mut next, end) = (part.first, part.range.end);
        std::iter::from_fn(move || {
            loop {
                let node = self.0.get(next).filter(|node| node.start < end)?;
                let index = std::mem::replace(&mut next, node.after);
                if node.end != 0 {
                    return Some((index, node.start..node.end));
                }
            }
        })
    }

    /// The first colon ends the identifier, and each comma after it a parameter.
    pub(super) fn parse(&self, text: &[u8], index: usize) -> Parsed {
        let node = self.0[index];
        let (mut at, mut next, close) = (node.start + 2, index + 1, node.end - 1);
        let mut part = Part { range: at..close, first: next };
        let (mut identifier, mut parameters) = (None, SmallVec::new());
        while at < close {
            if let Some(inner) = self.0.get(next).filter(|inner| inner.start == at) {
                (at, next) = (inner.end, inner.after);
                continue;
            }
            if text[at] == if identifier.is_none() { b':' } else { b',' } {
                let ended = Part { range: part.range.start..at, first: part.first };
                match identifier {
                    None => identifier = Some(ended),
                    Some(_) => parameters.push(ended),
                }
                part = Part { range: at + 1..close, first: next };
            }
            at += 1;
        }
        let identifier = match identifier {
            Some(identifier) => {
                parameters.push(part);
                identifier
            }
            None => part,
        };
        Parsed { range: node.start..node.end, identifier, parameters }
    }
}

/// Whether `text` starts an expression that it does not end.
pub(crate) fn is_unclosed(text: &[u8]) -> bool {
    Tree::new(text).0.iter().any(|node| node.end == 0)
}

impl Parsed {
    /// Makes the parameters from number `count` on into one, commas and all.
    pub(super) fn keep(&mut self, count: usize) {
        if count > 0 && self.parameters.len() > count {
            self.parameters.truncate(count);
            self.parameters[count - 1].range.end = self.range.end - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outermost(text: &str) -> Vec<Vec<&str>> {
        let (bytes, tree) = (text.as_bytes(), Tree::new(text.as_bytes()));
        let parts = |(index, _)| {
            let parsed = tree.parse(bytes, index);
            let parts = std::iter::once(parsed.identifier).chain(parsed.parameters);
            parts.map(|part| &text[part.range]).collect()
        };
        tree.within(&Tree::whole(bytes)).map(parts).collect()
    }

    #[test]
    fn separators_count_only_at_their_own_level() {
        assert_eq!(outermost("$<$<A:b,c>:d:e,$<F:,>,>"), [["$<A:b,c>", "d:e", "$<F:,>", ""]]);
        assert_eq!(outermost("a>$<B,c>$<D:>"), [vec!["B,c"], vec!["D", ""]]);
    }

    #[test]
    fn an_unclosed_expression_is_text_around_closed_ones() {
        assert_eq!(outermost("$<A:$<B:$<C>,$<D>"), [["C"], ["D"]]);
    }
}
