//! The `string` command.

mod generate;
mod json;
mod regex;

use bstr::ByteSlice;
use model::{Place, Value, ValueBuilder};
use text::hash::Algorithm;
use text::{number, string};

pub(super) use self::generate::timestamp_options;
use super::configure;
use super::subcommand::{
    ANY, Blame, dispatch, join, part_of, set, set_computed, set_number, subcommands, unexpected,
};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

subcommands! { SUBCOMMANDS, NAMES:
    "APPEND" [1..=ANY] "<variable> <text>..." => append,
    "REPLACE" [4..=ANY] "<old> <new> <variable> <text>..." => replace,
    "REGEX" [0..=ANY] "<mode> ..." => regex::run,
    "TOUPPER" [2..=ANY] "<text> <variable>" => |it, all| set(it, &all[1], upper_case(&all[0])),
    "TOLOWER" [2..=ANY] "<text> <variable>" => |it, all| set(it, &all[1], lower_case(&all[0])),
    "STRIP" [2..=2] "<text> <variable>" => |it, all| set(it, &all[1], stripped(&all[0])),
    "FIND" [3..=4] "<text> <part> <variable> [REVERSE]" => find,
    "LENGTH" [2..=2] "<text> <variable>" => |it, all| set_number(it, &all[1], all[0].len() as i64),
    "SUBSTRING" [4..=4] "<text> <begin> <length> <variable>" => substring,
    "CONCAT" [1..=ANY] "<variable> <text>..." => concatenate,
    "PREPEND" [1..=ANY] "<variable> <text>..." => prepend,
    "JOIN" [2..=ANY] "<glue> <variable> <text>..." => join_texts,
    "COMPARE" [4..=ANY] "<relation> <text> <text> <variable>" => compare,
    "CONFIGURE" [2..=ANY] "<text> <variable> [@ONLY] [ESCAPE_QUOTES]" => configure::string,
    "MAKE_C_IDENTIFIER" [2..=2] "<text> <variable>" => |it, all| {
        set(it, &all[1], all[0].derive(string::c_identifier(&all[0])))
    },
    "GENEX_STRIP" [2..=2] "<text> <variable>" => |it, all| set(it, &all[1], without_expressions(&all[0])),
    "JSON" [2..=ANY] "<variable> [ERROR_VARIABLE <variable>] <mode> <json> ..." => json::run,
    "REPEAT" [3..=3] "<text> <count> <variable>" => generate::repeat,
    "ASCII" [2..=ANY] "<code>... <variable>" => generate::ascii,
    "HEX" [2..=2] "<text> <variable>" => generate::hex,
    "RANDOM" [1..=ANY] "[LENGTH <n>] [ALPHABET <text>] [RANDOM_SEED <n>] <variable>" => generate::random,
    "TIMESTAMP" [1..=3] "<variable> [<format>] [UTC]" => generate::timestamp,
    "UUID" [1..=ANY] "<variable> NAMESPACE <uuid> NAME <text> TYPE MD5|SHA1 [UPPER]" => generate::uuid,
}

const FIND: Keywords = Keywords { flags: &["REVERSE"], ..Keywords::NONE };
const COMPARE: Keywords = Keywords {
    flags: &["LESS", "GREATER", "EQUAL", "NOTEQUAL", "LESS_EQUAL", "GREATER_EQUAL"],
    ..Keywords::NONE
};
pub(super) const HASHES: Keywords = Keywords { flags: &text::hash::NAMES, ..Keywords::NONE };

pub(super) const KEYWORDS: &[&Keywords] = &[
    &NAMES,
    &HASHES,
    &FIND,
    &COMPARE,
    regex::KEYWORDS,
    &json::KEYWORDS,
    &configure::STRING,
    &generate::RANDOM,
    &generate::TIMESTAMP,
    &generate::UUID,
];

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    match (arguments.first().and_then(|name| Algorithm::named(name)), arguments) {
        (None, _) => dispatch(it, "", SUBCOMMANDS, arguments),
        (Some(algorithm), [_, variable, text]) => {
            it.spend(text.len() as u64 / 32)?;
            set_computed(it, variable, algorithm.hex(text))
        }
        (Some(Algorithm { name, .. }), _) => {
            Err(it.bad(format_args!("needs a variable and exactly one text after `{name}`")))
        }
    }
}

pub(super) fn upper_case(value: &Value) -> Value {
    respelled(value, value.to_ascii_uppercase())
}

pub(super) fn lower_case(value: &Value) -> Value {
    respelled(value, value.to_ascii_lowercase())
}

/// Other text of the same length, with the provenance of each byte.
fn respelled(value: &Value, text: Vec<u8>) -> Value {
    if value.is(&text) {
        return value.clone();
    }
    let (mut result, mut done) = (ValueBuilder::new(), 0);
    for span in value.spans() {
        result.push_plain(&text[done..span.start as usize]);
        done = span.end as usize;
        result.push_text(&text[span.start as usize..done], span.place, span.assumed);
    }
    result.push_plain(&text[done..]);
    result.finish().with_shape(value.shape())
}

pub(super) fn stripped(value: &Value) -> Value {
    match string::stripped(value) {
        range if range.is_empty() => part_of(value, range),
        range => value.slice(range).with_shape(value.shape()),
    }
}

pub(super) fn without_expressions(value: &Value) -> Value {
    let mut result = ValueBuilder::new();
    string::outside_expressions(value).into_iter().for_each(|kept| result.push_slice(value, kept));
    result.finish().with_shape(value.doubt())
}

fn append(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if arguments.len() == 1 {
        return Ok(());
    }
    let addition = join(it, &arguments[1..], b"")?.condensed(it.site().whole());
    it.append(arguments[0].name(), b"", addition)
}

fn prepend(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if arguments.len() == 1 {
        return Ok(());
    }
    let (name, addition) = (arguments[0].name(), join(it, &arguments[1..], b"")?);
    let parts = [addition.assuming(it.control()), it.variable(name).unwrap_or_default()];
    let result = join(it, &parts, b"")?;
    it.set_rearranged(name, result);
    Ok(())
}

fn concatenate(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let result = join(it, &arguments[1..], b"")?;
    set(it, &arguments[0], result)
}

fn join_texts(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let result = join(it, &arguments[2..], &arguments[0])?;
    set(it, &arguments[1], result.assuming(arguments[0].doubt()))
}

fn replace(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [old, new, variable, texts @ ..] = arguments else { return Ok(()) };
    let text = join(it, texts, b"")?;
    if old.is_empty() || memchr::memmem::find(&text, old).is_none() {
        return set_edited(it, variable, &text, text.clone().assuming(old.doubt()));
    }
    let found = memchr::memmem::find_iter(&text, old);
    if new.len() > old.len() {
        it.check_size(text.len() + found.clone().count() * (new.len() - old.len()))?;
    }
    let (mut result, mut done) = (ValueBuilder::new(), 0);
    let is_separator = new.is(";") && new.doubt().is_none();
    for at in found {
        result.push_slice(&text, done..at);
        done = at + old.len();
        let assumed =
            if text.assumed().is_some() { text.slice(at..done).assumed() } else { new.doubt() };
        if is_separator {
            result.push_text(new, Place::NONE, assumed);
        } else {
            result.push_assuming(new, assumed);
        }
        it.spend(1)?;
    }
    result.push_slice(&text, done..text.len());
    set_edited(it, variable, &text, result.finish().with_shape(text.shape()).assuming(old.doubt()))
}

/// Sets `variable` to an edited `text`. Where it held that text and an assumed branch changed
/// nothing, the branch has no say in it.
fn set_edited(it: &mut Interpreter, variable: &Value, text: &Value, result: Value) -> Outcome {
    let name = variable.name();
    if it.control().is_some() && result.is(text) && it.peek(name).is_some_and(|old| old == *text) {
        it.set_rearranged(name, result);
        return Ok(());
    }
    set(it, variable, result)
}

fn find(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (text, part) = (&arguments[0], &arguments[1]);
    let found = match arguments.get(3) {
        None if arguments[2].is("REVERSE") => {
            return Err(it.bad("needs a variable before `REVERSE`"));
        }
        None => text.find(part),
        Some(flag) if flag.is("REVERSE") => text.rfind(part),
        Some(other) => return Err(unexpected(it, other, &FIND)),
    };
    set_number(it, &arguments[2], found.map_or(-1, |at| at as i64))
}

fn substring(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [text, begin, length, variable] = arguments else { return Ok(()) };
    let [start, count] = [begin, length].map(|text| number::parse_leniently(text).into());
    let range = string::substring(text.len(), start, count).blame(it, begin)?;
    set(it, variable, text.slice(range).assuming(it.doubt()))
}

fn compare(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let order = arguments[1].bytes().cmp(&arguments[2]);
    let holds = match arguments[0].bytes() {
        b"LESS" => order.is_lt(),
        b"GREATER" => order.is_gt(),
        b"EQUAL" => order.is_eq(),
        b"NOTEQUAL" => order.is_ne(),
        b"LESS_EQUAL" => order.is_le(),
        b"GREATER_EQUAL" => order.is_ge(),
        _ => return Err(unexpected(it, &arguments[0], &COMPARE)),
    };
    set_number(it, &arguments[3], holds.into())
}
