//! The subcommands of `string` that make new text.

use std::hash::BuildHasher;

use model::{AssumptionKind, Name, Value, name};
use text::{number, string, time};

use crate::Keywords;
use crate::commands::script::subcommand::{Blame, needs_value, set, set_computed, unexpected};
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

pub(super) const RANDOM: Keywords =
    Keywords { single: &["LENGTH", "ALPHABET", "RANDOM_SEED"], ..Keywords::NONE };
pub(super) const TIMESTAMP: Keywords = Keywords { flags: &["UTC"], ..Keywords::NONE };
pub(super) const UUID: Keywords =
    Keywords { flags: &["UPPER"], single: &["NAMESPACE", "NAME", "TYPE"], multi: &[] };

pub(super) fn repeat(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [text, count, variable] = arguments else { return Ok(()) };
    let Some(times) = number::parse(count).and_then(|times| usize::try_from(times).ok()) else {
        return Err(it.bad_at(count, format_args!("needs a count of zero or more, not `{count}`")));
    };
    it.check_size(text.len().saturating_mul(times))?;
    let repeated = if text.is_empty() { Vec::new() } else { text.repeat(times) };
    set(it, variable, Value::new(repeated, text.written(), it.doubt()))
}

pub(super) fn ascii(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [codes @ .., variable] = arguments else { return Ok(()) };
    let byte = |code: &Value| {
        let byte = u8::try_from(number::parse_leniently(code)).ok().filter(|&byte| byte > 0);
        byte.ok_or_else(|| {
            it.bad_at(code, format_args!("needs a code from 1 to 255, not `{code}`"))
        })
    };
    let text = codes.iter().map(byte).collect::<Outcome<Vec<u8>>>()?;
    set_computed(it, variable, text)
}

pub(super) fn hex(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    it.check_size(arguments[0].len() * 2)?;
    set_computed(it, &arguments[1], string::hex(&arguments[0]))
}

/// The text differs from call to call, as projects that make names with it need, yet not from one
/// evaluation to the next.
pub(super) fn random(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [options @ .., variable] = arguments else { return Ok(()) };
    if options.len() == 1 {
        return Err(needs_value(it, &options[0]));
    }
    let given = |keyword| options.windows(2).rfind(|pair| pair[0].is(keyword)).map(|pair| &pair[1]);
    let Ok(length @ 1..) =
        usize::try_from(given("LENGTH").map_or(5, |it| number::parse_leniently(it)))
    else {
        return Err(it.bad("needs a `LENGTH` of one or more"));
    };
    it.check_size(length)?;
    let hasher = rustc_hash::FxBuildHasher;
    let seed = match given("RANDOM_SEED") {
        Some(seed) => hasher.hash_one(seed),
        None => {
            let (owner, name) = (Owner::Private(name!("random"), Name::EMPTY), name!("state"));
            let seed = hasher.hash_one(it.property_value(owner, name));
            it.set_property_value(owner, name, Value::plain(seed.to_string()));
            seed
        }
    };
    let assumed = it.assume(AssumptionKind::Unsupported, "a random string differs on every run");
    it.add_doubt(assumed);
    set_computed(
        it,
        variable,
        string::random(length, given("ALPHABET").map_or(b"", Value::bytes), seed),
    )
}

/// The format, and whether `UTC` follows it.
pub(crate) fn timestamp_options<'a>(
    it: &Interpreter,
    options: &'a [Value],
) -> Outcome<(&'a [u8], bool)> {
    match options {
        [] => Ok((b"", false)),
        [flag, ..] if flag.is("UTC") => Ok((b"", true)),
        [format] => Ok((format, false)),
        [format, flag, ..] if flag.is("UTC") => Ok((format, true)),
        [_, other, ..] => Err(unexpected(it, other, &TIMESTAMP)),
    }
}

pub(super) fn timestamp(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (format, utc) = timestamp_options(it, &arguments[1..])?;
    let time = match it.environment(b"SOURCE_DATE_EPOCH").filter(|epoch| !epoch.is_empty()) {
        Some(epoch) => {
            it.add_doubt(epoch.doubt());
            let fault = format!("`SOURCE_DATE_EPOCH` is `{epoch}`, and not a number of seconds");
            time::from_epoch(&epoch).ok_or(fault).blame(it, &arguments[0])?
        }
        None => {
            let assumed = it.assume(AssumptionKind::Unsupported, "the time differs on every run");
            it.add_doubt(assumed);
            time::now()
        }
    };
    it.spend(10 + format.len() as u64 / 2)?;
    let text = time::format(time, format, utc);
    it.check_size(text.len())?;
    set_computed(it, &arguments[0], text)
}

pub(super) fn uuid(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (mut values, mut upper, mut rest) = ([&[][..]; 3], false, arguments[1..].iter());
    // A value may be spelled like a keyword.
    while let Some(word) = rest.next() {
        match UUID.single.iter().position(|keyword| word.is(keyword)) {
            Some(at) => values[at] = rest.next().ok_or_else(|| needs_value(it, word))?,
            None if word.is("UPPER") => upper = true,
            None => return Err(unexpected(it, word, &UUID)),
        }
    }
    let [namespace, name, algorithm] = values;
    let uuid = text::hash::uuid(namespace, name, algorithm).blame(it, &arguments[0])?;
    set_computed(it, &arguments[0], if upper { uuid.to_uppercase() } else { uuid })
}
