//! The changes that an export makes to a property's text. It evaluates no generator expression.

use std::ops::Range;

use bstr::ByteSlice;
use model::{Value, ValueBuilder};
use text::path;

pub(super) const INSTALL_PREFIX: &[u8] = b"<prefix>";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Build,
    Install,
}

/// Each expression that an export resolves, with the side that keeps its content.
const WRAPPERS: [(&str, Option<Side>); 3] = [
    ("$<BUILD_INTERFACE:", Some(Side::Build)),
    ("$<INSTALL_INTERFACE:", Some(Side::Install)),
    ("$<BUILD_LOCAL_INTERFACE:", None),
];

/// Each expression whose first parameter an export takes for a target, with the byte that ends it.
const NAMING: [(&str, u8); 4] = [
    ("$<TARGET_PROPERTY:", b','),
    ("$<TARGET_NAME:", b'>'),
    ("$<LINK_ONLY:", b'>'),
    ("$<COMPILE_ONLY:", b'>'),
];

/// The position of the `>` that closes the expression whose content starts at `start`.
fn closing(text: &[u8], start: usize) -> Option<usize> {
    let mut depth = 1;
    (start..text.len()).find(|&at| {
        depth += i64::from(text[at..].starts_with(b"$<")) - i64::from(text[at] == b'>');
        depth == 0
    })
}

/// `value` as an export for `side` writes it. Relative installed paths start at the prefix.
pub(super) fn for_side(value: &Value, side: Side, holds_paths: bool) -> Value {
    let (mut result, mut done) = (ValueBuilder::new(), 0);
    for at in value.find_iter("$<") {
        let wrapper = WRAPPERS.iter().find(|(opening, _)| value[at..].starts_with_str(opening));
        let Some((opening, keeper)) = wrapper.filter(|_| at >= done) else { continue };
        let Some(end) = closing(value, at + opening.len()) else { break };
        result.push_slice(value, done..at);
        done = end + 1;
        if *keeper != Some(side) {
            continue;
        }
        for (index, part) in elements(&value.slice(at + opening.len()..end)).iter().enumerate() {
            let is_relative = !path::is_absolute(part) && !part.starts_with(b"$<");
            result.push_plain(if index == 0 { b"" } else { b";" });
            if holds_paths && side == Side::Install && is_relative {
                result.push_plain(&path::join(INSTALL_PREFIX, b""));
            }
            result.push(part);
        }
    }
    if done == 0 {
        return value.replace(b"$<INSTALL_PREFIX>", INSTALL_PREFIX);
    }
    result.push_slice(value, done..value.len());
    result.finish().replace(b"$<INSTALL_PREFIX>", INSTALL_PREFIX)
}

/// The elements of a list, where a semicolon inside an expression does not separate.
pub(super) fn elements(list: &Value) -> Vec<Value> {
    let (mut elements, mut start, mut at) = (Vec::new(), 0, 0);
    while at <= list.len() {
        if list[at..].starts_with(b"$<") {
            at = closing(list, at + 2).unwrap_or(list.len() - 1);
        } else if matches!(list.get(at), None | Some(b';')) {
            elements.extend((start < at).then(|| list.slice(start..at)));
            start = at + 1;
        }
        at += 1;
    }
    elements
}

/// Where `element` names targets, in order. In a list of links, plain text is a name too.
pub(super) fn target_names(element: &[u8], is_link: bool) -> Vec<Range<usize>> {
    let mut openings = element.find_iter("$<").peekable();
    if is_link && openings.peek().is_none() {
        return std::iter::once(0..element.len()).collect();
    }
    let name = |at: usize| {
        let (opening, ending) = NAMING.iter().find(|(it, _)| element[at..].starts_with_str(it))?;
        let start = at + opening.len();
        let end = start + element[start..].find_byteset(",>$")?;
        (element[end] == *ending).then_some(start..end)
    };
    openings.filter_map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_side_keeps_its_own_content() {
        let value =
            Value::plain("$<BUILD_INTERFACE:/s/$<CONFIG>>;$<INSTALL_INTERFACE:a;/b>;$<1:c;d>");
        let parts = |side| {
            elements(&for_side(&value, side, true)).iter().map(Value::to_string).collect::<Vec<_>>()
        };
        assert_eq!(parts(Side::Build), ["/s/$<CONFIG>", "$<1:c;d>"]);
        assert_eq!(parts(Side::Install), ["<prefix>/a", "/b", "$<1:c;d>"]);
    }

    #[test]
    fn only_literal_names_are_targets() {
        let text = b"$<LINK_ONLY:a>$<TARGET_PROPERTY:P>$<TARGET_PROPERTY:b,P>$<LINK_ONLY:$<1:c>>";
        let names: Vec<&[u8]> = target_names(text, true).into_iter().map(|it| &text[it]).collect();
        assert_eq!(names, [b"a", b"b"]);
    }
}
