//! `string(REGEX)`.

use model::{Value, ValueBuilder};

use super::set_edited;
use crate::Keywords;
use crate::commands::script::pattern::{self, Substitution};
use crate::commands::script::subcommand::{ANY, dispatch, join, set, subcommands};
use crate::interpreter::{Interpreter, Outcome};

subcommands! { MODES, NAMES:
    "REPLACE" [4..=ANY] "<pattern> <replacement> <variable> <text>..." => replace,
    "MATCH" [3..=ANY] "<pattern> <variable> <text>..." => first_match,
    "MATCHALL" [3..=ANY] "<pattern> <variable> <text>..." => all_matches,
    "QUOTE" [2..=ANY] "<variable> <text>..." => quote,
}

pub(super) const KEYWORDS: &Keywords = &NAMES;

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    dispatch(it, "REGEX ", MODES, arguments)
}

fn replace(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let substitution = Substitution::new(it, &arguments[0], &arguments[1])?;
    let text = join(it, &arguments[3..], b"")?;
    let (result, last) = substitution.apply(it, &text)?;
    it.set_matches(last.as_ref().map(|last| (&text, last)));
    set_edited(it, &arguments[2], &text, result)
}

fn first_match(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (regex, text) = (pattern::compile(it, &arguments[0])?, join(it, &arguments[2..], b"")?);
    let found = regex.captures(&text);
    it.pay_for_searches()?;
    it.set_matches(found.as_ref().map(|found| (&text, found)));
    let result = match found {
        Some(found) => text.slice(found.whole()).assuming(arguments[0].doubt()),
        None => it.computed(""),
    };
    set(it, &arguments[1], result)
}

fn all_matches(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (regex, text) = (pattern::compile(it, &arguments[0])?, join(it, &arguments[2..], b"")?);
    let (mut result, mut last) = (ValueBuilder::new(), None);
    for found in regex.matches(&text, pattern::anchor(it)) {
        if last.replace(found).is_some() {
            result.push_plain(b";");
        }
        result.push_slice(&text, found.whole());
        it.spend(1)?;
        it.pay_for_searches()?;
    }
    it.pay_for_searches()?;
    it.check_size(result.bytes().len())?;
    it.set_matches(last.as_ref().map(|last| (&text, last)));
    set(it, &arguments[1], result.finish().assuming(arguments[0].doubt()).with_shape(it.doubt()))
}

fn quote(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let text = join(it, &arguments[1..], b"")?;
    let quoted = text::regex::quote(&text);
    it.check_size(quoted.len())?;
    set(it, &arguments[0], text.derive(quoted))
}
