//! `list(TRANSFORM)`.

use model::Value;
use text::list::Selector;
use text::number;

use super::callback::Callback;
use super::{Test, read, split};
use crate::Keywords;
use crate::commands::script::pattern::{self, Substitution};
use crate::commands::script::string;
use crate::commands::script::subcommand::{Blame, join, needs_value, set, unexpected};
use crate::interpreter::{Interpreter, Outcome};

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &["TOLOWER", "TOUPPER", "STRIP", "GENEX_STRIP"],
    single: &["APPEND", "PREPEND", "APPLY", "REGEX", "PREDICATE", "OUTPUT_VARIABLE"],
    multi: &["REPLACE", "AT", "FOR"],
};

enum Action<'a> {
    Append(&'a Value),
    Prepend(&'a Value),
    Map(fn(&Value) -> Value),
    Replace(Substitution<'a>),
    Apply(Callback<'a>),
}

enum Selection<'a> {
    Positions(Selector),
    Test(Test<'a>),
}

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (name, verb) = (&arguments[0], &arguments[1]);
    let count = match verb.bytes() {
        b"APPEND" | b"PREPEND" | b"APPLY" => 1,
        b"REPLACE" => 2,
        _ if KEYWORDS.flags.iter().any(|flag| verb.is(flag)) => 0,
        _ => return Err(unexpected(it, verb, &KEYWORDS)),
    };
    let Some((operands, rest)) = arguments[2..].split_at_checked(count) else {
        return Err(needs_value(it, verb));
    };
    let (selection, variable) = parse_options(it, rest)?;
    let variable = variable.unwrap_or(name);
    // CMake does not look into the action where there is no list.
    let Some(list) = read(it, name)? else { return set(it, variable, Value::EMPTY) };
    let action = match verb.bytes() {
        b"APPEND" => Action::Append(&operands[0]),
        b"PREPEND" => Action::Prepend(&operands[0]),
        b"APPLY" => Action::Apply(Callback::new(it, &operands[0], 2)?),
        b"REPLACE" => Action::Replace(Substitution::new(it, &operands[0], &operands[1])?),
        b"TOLOWER" => Action::Map(string::lower_case),
        b"TOUPPER" => Action::Map(string::upper_case),
        b"STRIP" => Action::Map(string::stripped),
        _ => Action::Map(string::without_expressions),
    };
    if matches!(action, Action::Replace(_)) {
        it.set_matches(None);
    }
    let mut elements = split(&list);
    let (positions, test) = match selection {
        Selection::Positions(selector) => (selector.positions(&elements).blame(it, verb)?, None),
        Selection::Test(test) => ((0..elements.len()).collect(), Some(test)),
    };
    let (mut size, largest) = (list.len(), it.options().limits.value_size);
    for at in positions {
        let element = &mut elements[at];
        if let Some(test) = &test {
            let (passes, assumed) = test.apply(it, element)?;
            *element = element.clone().assuming(assumed);
            if !passes {
                continue;
            }
        }
        let changed = action.apply(it, element)?;
        size = size + changed.len() - element.len();
        if size > largest {
            it.check_size(size)?;
        }
        *element = changed;
    }
    let shape = if list.is_empty() { list.doubt() } else { list.shape() };
    let result = join(it, &elements, b";")?;
    set(it, variable, result.with_shape(shape))
}

/// The selector and the output variable, which may come in either order.
fn parse_options<'a>(
    it: &mut Interpreter,
    mut rest: &'a [Value],
) -> Outcome<(Selection<'a>, Option<&'a Value>)> {
    let (mut selection, mut variable) = (None, None);
    while let Some(keyword) = rest.split_off_first() {
        let mut value = || rest.split_off_first().ok_or_else(|| needs_value(it, keyword));
        let selected = match keyword.bytes() {
            b"OUTPUT_VARIABLE" => {
                variable = Some(value()?);
                continue;
            }
            b"REGEX" => {
                Selection::Test(Test::Regex(value().and_then(|text| pattern::compile(it, text))?))
            }
            b"PREDICATE" => {
                let function = value()?;
                Selection::Test(Test::Predicate(Callback::new(it, function, 2)?))
            }
            b"AT" | b"FOR" => {
                let most = if keyword.is("FOR") { 3 } else { rest.len() };
                let numbers: Vec<i64> =
                    rest.iter().take(most).map_while(|it| number::parse(it)).collect();
                rest = &rest[numbers.len()..];
                Selection::Positions(match (keyword.bytes(), &numbers[..]) {
                    (b"AT", [_, ..]) => Selector::At(numbers),
                    (b"AT", _) => return Err(it.bad_at(keyword, "needs an index after `AT`")),
                    (_, &[start, stop]) => Selector::For { start, stop, step: 1 },
                    (_, &[start, stop, step]) if step > 0 => Selector::For { start, stop, step },
                    _ => {
                        let complaint =
                            "needs a start, a stop and perhaps a positive step after `FOR`";
                        return Err(it.bad_at(keyword, complaint));
                    }
                })
            }
            _ => return Err(unexpected(it, keyword, &KEYWORDS)),
        };
        if selection.replace(selected).is_some() {
            return Err(
                it.bad_at(keyword, format_args!("takes one selector, and `{keyword}` is a second"))
            );
        }
    }
    Ok((selection.unwrap_or(Selection::Positions(Selector::All)), variable))
}

impl Action<'_> {
    fn apply(&self, it: &mut Interpreter, element: &Value) -> Outcome<Value> {
        Ok(match self {
            Action::Append(suffix) => Value::join([element, suffix], b""),
            Action::Prepend(prefix) => Value::join([prefix, element], b""),
            Action::Map(map) => map(element),
            Action::Apply(function) => function.call(it, &[element])?,
            Action::Replace(substitution) => {
                let (result, last) = substitution.apply(it, element)?;
                if let Some(last) = &last {
                    it.set_matches(Some((element, last)));
                }
                result
            }
        })
    }
}
