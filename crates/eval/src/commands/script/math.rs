//! The `math` command.

use model::{Code, Problem, Value};

use super::subcommand::{dispatch, needs_value, set_computed, set_number, subcommands, unexpected};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

subcommands! { SUBCOMMANDS, NAMES:
    "EXPR" [2..=4] "<variable> <expression> [OUTPUT_FORMAT DECIMAL|HEXADECIMAL]" => evaluate,
}

const FORMAT: Keywords =
    Keywords { flags: &["DECIMAL", "HEXADECIMAL"], single: &["OUTPUT_FORMAT"], multi: &[] };

pub(super) const KEYWORDS: &[&Keywords] = &[&NAMES, &FORMAT];

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    dispatch(it, "", SUBCOMMANDS, arguments)
}

fn evaluate(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (variable, expression) = (&arguments[0], &arguments[1]);
    let is_hexadecimal = match &arguments[2..] {
        [] => false,
        [keyword, ..] if !keyword.is("OUTPUT_FORMAT") => {
            return Err(unexpected(it, keyword, &FORMAT));
        }
        [keyword] => return Err(needs_value(it, keyword)),
        [_, format] if format.is("DECIMAL") || format.is("HEXADECIMAL") => format.is("HEXADECIMAL"),
        [.., other] => return Err(unexpected(it, other, &FORMAT)),
    };
    it.spend(expression.len() as u64 / 32)?;
    let outcome = text::math::evaluate(expression).map_err(|fault| {
        it.bad_at(expression, format_args!("cannot evaluate `{expression}`: {fault}"))
    })?;
    if let Some(warning) = outcome.warning {
        let problem = Problem::warning(Code::BadArguments, format!("in `{expression}`, {warning}"));
        it.diagnose("CMD_AUTHOR", problem.at(expression.written()));
    }
    if is_hexadecimal {
        set_computed(it, variable, format!("{:#x}", outcome.value))
    } else {
        set_number(it, variable, outcome.value)
    }
}
