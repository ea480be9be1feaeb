//! The subcommands of `file` that read.

use std::borrow::Cow;
use std::ops::ControlFlow;

use bstr::ByteSlice;
use db::ReadError;
use model::{Value, ValueBuilder};
use text::extract::{self, Encoding, Rules};
use text::hash::Algorithm;
use text::number;

use crate::Keywords;
use crate::commands::script::subcommand::{options, set, set_computed, set_number, unexpected};
use crate::commands::script::{pattern, string};
use crate::interpreter::{Interpreter, Outcome, Stop};

pub(super) const READ: Keywords =
    Keywords { flags: &["HEX"], single: &["OFFSET", "LIMIT"], multi: &[] };
pub(super) const STRINGS: Keywords = Keywords {
    flags: &["NEWLINE_CONSUME", "NO_HEX_CONVERSION"],
    single: &[
        "LENGTH_MAXIMUM",
        "LENGTH_MINIMUM",
        "LIMIT_COUNT",
        "LIMIT_INPUT",
        "LIMIT_OUTPUT",
        "REGEX",
        "ENCODING",
    ],
    multi: &[],
};
const LINK: Keywords = Keywords { single: &["RESULT"], ..Keywords::NONE };

/// Going through this many bytes of a file one by one counts as one step.
const BYTES_PER_STEP: usize = 64;

/// The file that an argument names, from the current source directory.
pub(crate) fn contents(it: &mut Interpreter, file: &Value) -> Outcome<Value> {
    let text = it.read_file(&it.source_path(file)).map_err(|cause| unreadable(it, file, cause))?;
    it.spend((text.len() / BYTES_PER_STEP) as u64)?;
    Ok(text)
}

/// CMake opens a directory without complaint, and gets nothing from it.
fn contents_or_nothing(it: &mut Interpreter, file: &Value) -> Outcome<Value> {
    match contents(it, file) {
        Err(Stop::Failed(_)) if it.is_directory(&it.source_path(file)) => Ok(Value::EMPTY),
        outcome => outcome,
    }
}

/// A device is no fault for CMake, which may well read it.
fn unreadable(it: &mut Interpreter, file: &Value, cause: ReadError) -> Stop {
    let mut problem =
        it.complaint(format_args!("cannot read `{file}`: {cause}")).at(file.written());
    if matches!(cause, ReadError::Special | ReadError::TooLarge) {
        problem.code = model::Code::Limit;
    }
    problem.into()
}

pub(super) fn read(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = READ.parse(&arguments[2..]);
    let amount = |keyword| usize::try_from(number::parse(given.single(keyword)?)?).ok();
    let whole = contents_or_nothing(it, &arguments[0])?;
    let text = whole.slice(amount("OFFSET").unwrap_or(0).min(whole.len())..whole.len());
    let limit = amount("LIMIT").unwrap_or(usize::MAX);
    let size = text.len().min(limit);
    if given.has("HEX") {
        it.check_size(size * 2)?;
        return set_computed(it, &arguments[1], text::string::hex(&text[..size]));
    }
    it.check_size(size)?;
    let is_plain = size == text.len() && memchr::memchr(b'\r', &text).is_none();
    let result = if is_plain { text } else { by_lines(&text, limit) };
    let marks = arguments.iter().map(Value::doubt).collect();
    set(it, &arguments[1], result.assuming(marks).with_shape(it.doubt()))
}

/// Each line loses a last carriage return, and one that `room` cuts short still gets its newline.
fn by_lines(text: &Value, mut room: usize) -> Value {
    let (mut result, mut at) = (ValueBuilder::new(), 0);
    while at < text.len() && room > 0 {
        let newline = text[at..].find_byte(b'\n');
        let line = &text[at..newline.map_or(text.len(), |length| at + length)];
        let length = line.strip_suffix(b"\r").unwrap_or(line).len().min(room);
        result.push_slice(text, at..at + length);
        result.push_plain(if newline.is_some() { b"\n" } else { b"" });
        room = (room - length).saturating_sub(1);
        at += line.len() + 1;
    }
    result.finish()
}

pub(super) fn strings(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = STRINGS.parse(&arguments[2..]);
    if let Some(extra) = given.unparsed.first() {
        return Err(unexpected(it, extra, &STRINGS));
    }
    let amount = |keyword| -> Outcome<Option<usize>> {
        let Some(text) = given.single(keyword) else { return Ok(None) };
        let amount = number::leading(text).and_then(|(amount, _)| usize::try_from(amount).ok());
        amount.map(Some).ok_or_else(|| {
            it.bad_at(text, format_args!("needs zero or more for `{keyword}`, not `{text}`"))
        })
    };
    let encoding = |name: &Value| {
        Encoding::named(name)
            .ok_or_else(|| it.bad_at(name, format_args!("knows no encoding `{name}`")))
    };
    let rules = Rules {
        encoding: given.single("ENCODING").map(encoding).transpose()?,
        longest: amount("LENGTH_MAXIMUM")?,
        most_input: amount("LIMIT_INPUT")?,
        keeps_newlines: given.has("NEWLINE_CONSUME"),
    };
    let shortest = amount("LENGTH_MINIMUM")?.unwrap_or(0);
    let most = amount("LIMIT_COUNT")?.filter(|&most| most > 0).unwrap_or(usize::MAX);
    let most_output = amount("LIMIT_OUTPUT")?.unwrap_or(usize::MAX);
    let regex = given.single("REGEX").map(|text| pattern::compile(it, text)).transpose()?;

    let contents = contents_or_nothing(it, &arguments[0])?;
    let decoded =
        if given.has("NO_HEX_CONVERSION") { None } else { extract::decode_hex_records(&contents) };
    let largest = it.options().limits.value_size;
    let (mut list, mut count, mut size, mut last_match) = (Vec::new(), 0, 0, None);
    extract::strings(&decoded.map_or(Cow::from(contents.bytes()), Cow::from), rules, |string| {
        if string.len() < shortest {
            return ControlFlow::Continue(());
        }
        if let Some(regex) = &regex {
            let Some(found) = regex.captures(string) else { return ControlFlow::Continue(()) };
            last_match = Some((string.to_vec(), found));
        }
        size += string.len() + 1;
        if size >= most_output {
            return ControlFlow::Break(());
        }
        list.extend_from_slice(if count > 0 { b";" } else { b"" });
        string.replace_into(";", "\\;", &mut list);
        count += 1;
        if count < most && list.len() <= largest {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    it.pay_for_searches()?;
    it.check_size(list.len())?;
    if regex.is_some() && it.is_new(159) {
        let last = last_match.map(|(string, found)| (it.computed(string), found));
        it.set_matches(last.as_ref().map(|(string, found)| (string, found)));
    }
    set_computed(it, &arguments[1], list)
}

pub(super) fn hash(it: &mut Interpreter, algorithm: Algorithm, arguments: &[Value]) -> Outcome {
    let [file, variable] = arguments else {
        return Err(it.bad(format_args!("needs a file and a variable after `{}`", algorithm.name)));
    };
    let contents = contents(it, file)?;
    set_computed(it, variable, algorithm.hex(&contents))
}

pub(super) fn size(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let size = contents(it, &arguments[0])?.len();
    set_number(it, &arguments[1], size as i64)
}

pub(super) fn timestamp(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (format, utc) = string::timestamp_options(it, &arguments[2..])?;
    let time = it.modified(&it.source_path(&arguments[0])).and_then(|time| time.try_into().ok());
    let text = time.map_or(Vec::new(), |time| text::time::format(time, format, utc));
    it.check_size(text.len())?;
    set_computed(it, &arguments[1], text)
}

pub(super) fn link(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (link, given) = (&arguments[0], options(it, &LINK, &arguments[2..], 0)?);
    let path = it.binary_path(link);
    let target = it.metadata(&path).and_then(|_| it.read_link(&path));
    let done = target.map(|target| it.set_computed(arguments[1].name(), target));
    let done = done.ok_or_else(|| format!("finds no symbolic link `{link}`"));
    super::conclude(it, given.single("RESULT"), link, done)
}

pub(super) fn different(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if !arguments[1].is("FILES") {
        return Err(unexpected(it, &arguments[1], &Keywords::NONE));
    }
    let [left, right] = [2, 3].map(|at| it.read_file(&it.binary_path(&arguments[at])).ok());
    let is_same = left.zip(right).is_some_and(|(left, right)| left.is(right));
    set_number(it, &arguments[0], i64::from(!is_same))
}
