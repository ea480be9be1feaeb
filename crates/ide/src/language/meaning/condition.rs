//! What the words of a condition stand for.

use super::{Access, Slot};

const READ: Slot = Slot::Variable(Access::Read);

/// Operators, with what follows each. A bare word after a comparison is nearly always meant as text.
const OPERATORS: &[(&str, Slot)] = &[
    ("NOT AND OR DEFINED IN_LIST", READ),
    ("COMMAND", Slot::Command(Access::Read)),
    ("TARGET", Slot::Target(Access::Read)),
    ("POLICY", Slot::Policy),
    ("EXISTS IS_READABLE IS_WRITABLE IS_EXECUTABLE IS_SYMLINK IS_NEWER_THAN", Slot::File),
    ("IS_DIRECTORY IS_ABSOLUTE", Slot::Directory),
    ("TEST DIAGNOSTIC MATCHES PATH_EQUAL EQUAL LESS GREATER LESS_EQUAL GREATER_EQUAL", Slot::Text),
    ("STREQUAL STRLESS STRGREATER STRLESS_EQUAL STRGREATER_EQUAL", Slot::Text),
    ("VERSION_EQUAL VERSION_LESS VERSION_GREATER", Slot::Text),
    ("VERSION_LESS_EQUAL VERSION_GREATER_EQUAL", Slot::Text),
];

pub fn takes_condition(command: &str) -> bool {
    matches!(command, "if" | "elseif" | "while" | "else" | "endif" | "endwhile")
}

pub fn slots(words: &[&str], is_unquoted: impl Fn(usize) -> bool) -> Vec<Slot> {
    let mut next = READ;
    let slot = |(index, word): (usize, &&str)| {
        let expected = std::mem::replace(&mut next, Slot::Operator);
        let operator = OPERATORS.iter().find(|(names, _)| names.split(' ').any(|it| it == *word));
        let is_constant = || {
            text::truth::is_on(word.as_bytes())
                || (!word.is_empty() && text::truth::is_off(word.as_bytes()))
                || word.starts_with(|first: char| first.is_ascii_digit())
        };
        match (operator, *word) {
            (Some((_, operand)), _) if is_unquoted(index) => {
                next = *operand;
                Slot::Operator
            }
            (_, "(") => {
                next = READ;
                Slot::Text
            }
            _ if expected == Slot::Operator && !word.is_empty() => Slot::Text,
            _ if expected == READ && (!is_unquoted(index) || is_constant()) => Slot::Text,
            _ => expected,
        }
    };
    words.iter().enumerate().map(slot).collect()
}
