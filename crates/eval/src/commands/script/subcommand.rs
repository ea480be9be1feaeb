//! Tables of subcommands, and the checks of arguments that they share.

use std::fmt::Display;
use std::ops::RangeInclusive;

use model::{AssumptionKind, Value};

use crate::Keywords;
use crate::commands::Run;
use crate::interpreter::{Interpreter, Outcome, Stop};
use crate::keywords::Parsed;

/// As the upper bound of a number of arguments.
pub(super) const ANY: usize = usize::MAX;

pub(super) struct Subcommand {
    pub name: &'static str,
    /// How many arguments may follow the name.
    pub count: RangeInclusive<usize>,
    pub usage: &'static str,
    pub run: Run,
}

/// Declares a table, and its names as keywords. The most used rows should come first.
macro_rules! subcommands {
    ($table:ident, $names:ident: $($name:literal [$count:expr] $usage:literal => $run:expr,)*) => {
        const $table: &[$crate::commands::script::subcommand::Subcommand] = &[$(
            $crate::commands::script::subcommand::Subcommand {
                name: $name,
                count: $count,
                usage: $usage,
                run: $run,
            },
        )*];
        const $names: $crate::Keywords = $crate::Keywords { flags: &[$($name),*], ..$crate::Keywords::NONE };
    };
}
pub(super) use subcommands;

/// Runs the row that the first argument names. `outer` is what stands before it, for messages.
#[inline]
pub(super) fn dispatch(
    it: &mut Interpreter,
    outer: &str,
    table: &[Subcommand],
    arguments: &[Value],
) -> Outcome {
    let Some((name, rest)) = arguments.split_first() else {
        return Err(it.bad(format_args!("needs a subcommand, such as `{outer}{}`", table[0].name)));
    };
    let word = name.bytes();
    match table.iter().find(|row| row.name.as_bytes() == word) {
        Some(row) if row.count.contains(&rest.len()) => (row.run)(it, rest),
        Some(row) => Err(wrong_count(it, outer, row, rest.len())),
        None => {
            let problem = it.complaint(format_args!("has no subcommand `{outer}{name}`"));
            let known = table.iter().map(|row| row.name);
            Err(problem.at(name.written()).suggest(&name.text(), known).into())
        }
    }
}

#[cold]
fn wrong_count(it: &Interpreter, outer: &str, row: &Subcommand, count: usize) -> Stop {
    let Subcommand { name, usage, .. } = row;
    let form = format!("write `{}({outer}{name} {usage})`", it.command_name());
    let (amount, help) = if count < *row.count.start() {
        ("few", format!("{form}, with quotes around what may be empty"))
    } else {
        ("many", format!("{form}, with quotes around what may be a list"))
    };
    it.complaint(format_args!("gets too {amount} arguments for `{outer}{name}`")).help(help).into()
}

/// For results whose error is a sentence on what is wrong.
pub(super) trait Blame<T> {
    /// Makes that sentence an error about `argument`.
    fn blame(self, it: &Interpreter, argument: &Value) -> Outcome<T>;
}

impl<T, E: Display> Blame<T> for Result<T, E> {
    fn blame(self, it: &Interpreter, argument: &Value) -> Outcome<T> {
        self.map_err(|fault| it.bad_at(argument, format_args!("cannot go on: {fault}")))
    }
}

pub(super) fn unexpected(it: &Interpreter, argument: &Value, keywords: &Keywords) -> Stop {
    let problem = it.complaint(format_args!("does not expect `{argument}` here"));
    problem.at(argument.written()).suggest(&argument.text(), keywords.all()).into()
}

pub(super) fn needs_value(it: &Interpreter, keyword: &Value) -> Stop {
    it.bad_at(keyword, format_args!("needs a value after `{keyword}`"))
}

/// Parses `arguments`, of which at most `positional` may belong to no keyword. Every keyword that
/// takes values must have one.
pub(super) fn options<'a>(
    it: &Interpreter,
    keywords: &Keywords,
    arguments: &'a [Value],
    positional: usize,
) -> Outcome<Parsed<'a>> {
    let parsed = keywords.parse(arguments);
    if let Some(extra) = parsed.unparsed.get(positional) {
        return Err(unexpected(it, extra, keywords));
    }
    if let Some(section) = parsed.missing_values().next() {
        return Err(needs_value(it, section.word));
    }
    Ok(parsed)
}

pub(super) fn required<'a>(
    it: &Interpreter,
    parsed: &Parsed<'a>,
    keyword: &str,
) -> Outcome<&'a Value> {
    parsed.single(keyword).ok_or_else(|| it.bad(format_args!("needs `{keyword}` with a value")))
}

/// The value of `keyword` where it is given, which must be one of `choices`.
pub(super) fn choice<'a>(
    it: &Interpreter,
    parsed: &Parsed<'a>,
    keyword: &str,
    choices: &[&str],
) -> Outcome<Option<&'a Value>> {
    match parsed.single(keyword) {
        Some(value) if !choices.iter().any(|choice| value.is(choice)) => {
            let choices = choices.join("`, `");
            Err(it.bad_at(
                value,
                format_args!("takes one of `{choices}` for `{keyword}`, not `{value}`"),
            ))
        }
        value => Ok(value),
    }
}

/// Sets `variable` to a computed number.
pub(super) fn set_number(it: &mut Interpreter, variable: &Value, number: i64) -> Outcome {
    let mut digits = [0; 20];
    let (mut start, mut rest) = (digits.len(), number.unsigned_abs());
    while rest > 0 || start == digits.len() {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    if number < 0 {
        start -= 1;
        digits[start] = b'-';
    }
    set_computed(it, variable, &digits[start..])
}

pub(super) fn set_computed(
    it: &mut Interpreter,
    variable: &Value,
    text: impl AsRef<[u8]>,
) -> Outcome {
    it.set_computed(variable.name(), text);
    Ok(())
}

pub(super) fn set(it: &mut Interpreter, variable: &Value, value: Value) -> Outcome {
    it.set(variable.name(), value);
    Ok(())
}

/// [`Value::join`], within the budgets.
#[inline]
pub(super) fn join(it: &mut Interpreter, values: &[Value], separator: &[u8]) -> Outcome<Value> {
    if let [value] = values {
        return Ok(value.clone());
    }
    let size: usize = values.iter().map(|value| value.len() + separator.len()).sum();
    it.check_size(size.saturating_sub(separator.len()))?;
    if size > 1024 {
        // Copying where each part came from takes longer than copying the text.
        let parts: usize = values.iter().map(|value| value.spans().count()).sum();
        it.spend(parts as u64 / 4)?;
    }
    Ok(Value::join(values, separator))
}

/// A part of `value`, which is as uncertain as the whole even where it is empty.
pub(super) fn part_of(value: &Value, range: std::ops::Range<usize>) -> Value {
    value.slice(range).assuming(value.doubt())
}

/// An error as a variable gets it. A project that looks for CMake's own words will not find them.
pub(super) fn error_text(it: &mut Interpreter, sentence: &str) -> Value {
    let assumed = it.assume(AssumptionKind::Unsupported, "CMake words this error in its own way");
    it.computed(sentence).assuming(assumed)
}
