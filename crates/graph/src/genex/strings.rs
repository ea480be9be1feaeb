//! `$<STRING>` and the older expressions on strings.

use bstr::ByteSlice;
use model::{Assumed, AssumptionKind, Value, ValueBuilder};
use text::hash::Algorithm;
use text::regex::{Anchor, Piece, Regex, Replacement};

use super::call::{Call, Outcome, either, option};
use super::evaluation::over_limit;
use super::table::{Expression, MANY, Operation};

const DEFAULT_RANDOM_LENGTH: usize = 5;

const OPERATIONS: &[Operation] = &[
    ("LENGTH", 1, 1, |call, it| call.number(it[0].len())),
    ("SUBSTRING", 3, 3, substring),
    ("FIND", 2, 3, find),
    ("MATCH", 2, 3, matches),
    ("JOIN", 2, MANY, |call, it| join(call, &it[1..], &it[0])),
    ("ASCII", 1, MANY, ascii),
    ("TIMESTAMP", 0, 2, timestamp),
    ("RANDOM", 0, 3, random),
    ("UUID", 2, 4, uuid),
    ("REPLACE", 3, 4, replace),
    ("APPEND", 2, MANY, |_, it| Ok(Value::join(it, b""))),
    ("PREPEND", 2, MANY, |_, it| Ok(Value::join(it[1..].iter().chain(&it[..1]), b""))),
    ("TOLOWER", 1, 1, |_, it| Ok(lower(&it[0]))),
    ("TOUPPER", 1, 1, |_, it| Ok(upper(&it[0]))),
    ("STRIP", 2, 2, |_, it| after_keyword(it, "SPACES").map(strip)),
    ("QUOTE", 2, 2, |_, it| after_keyword(it, "REGEX").map(|it| it.derive(text::regex::quote(it)))),
    ("HEX", 1, 1, |call, it| Ok(call.computed(text::string::hex(&it[0])))),
    ("HASH", 2, 2, hash),
    ("MAKE_C_IDENTIFIER", 1, 1, |_, it| Ok(c_identifier(&it[0]))),
];

pub(super) fn rows() -> Vec<Expression> {
    let changed = |name, change: fn(&Value) -> Value| {
        Expression::new(name, (1, 1), move |call| Ok(change(&call.values[0]))).greedy()
    };
    vec![
        Expression::with_operations("STRING", 1, OPERATIONS),
        changed("LOWER_CASE", lower),
        changed("UPPER_CASE", upper),
        changed("MAKE_C_IDENTIFIER", c_identifier),
    ]
}

pub(super) fn lower(value: &Value) -> Value {
    value.derive(value.to_ascii_lowercase())
}

pub(super) fn upper(value: &Value) -> Value {
    value.derive(value.to_ascii_uppercase())
}

pub(super) fn strip(value: &Value) -> Value {
    value.slice(text::string::stripped(value))
}

fn c_identifier(value: &Value) -> Value {
    value.derive(text::string::c_identifier(value))
}

pub(super) fn regex(pattern: &Value) -> Outcome<std::sync::Arc<Regex>> {
    let explain = |reason| format!("`{pattern}` is no regular expression: {reason}").into();
    Regex::cached(pattern).map_err(explain)
}

pub(super) fn anchor(call: &Call) -> Anchor {
    if call.is_new(186) { Anchor::Once } else { Anchor::EachSearch }
}

/// Fails before a result of `size` bytes is made, if that is too large.
pub(super) fn within_limit(call: &Call, size: usize) -> Outcome<()> {
    let fits = size <= call.graph().settings().limits.value_size;
    if fits { Ok(()) } else { Err(over_limit("size").into()) }
}

pub(super) fn join(call: &Call, parts: &[Value], glue: &Value) -> Outcome {
    within_limit(call, parts.len().saturating_mul(glue.len()))?;
    let mut joined = ValueBuilder::new();
    for (index, part) in parts.iter().enumerate() {
        if index > 0 {
            joined.push(glue);
        }
        joined.push(part);
    }
    Ok(joined.finish())
}

/// `subject` with every match of `pattern` replaced.
pub(super) fn replace_matches(
    call: &Call,
    subject: &Value,
    pattern: &Value,
    template: &Value,
) -> Outcome {
    let (regex, replacement) = (regex(pattern)?, Replacement::parse(template)?);
    let (mut result, limit) = (ValueBuilder::new(), call.graph().settings().limits.value_size);
    regex.replace(subject, &replacement, anchor(call), |piece| match piece {
        _ if result.bytes().len() > limit => {}
        Piece::Kept(range) => result.push_slice(subject, range),
        Piece::Inserted(text) => result.push_text(text, template.written(), template.assumed()),
    })?;
    Ok(result.finish().assuming(pattern.doubt()))
}

fn after_keyword<'a>(parameters: &'a [Value], keyword: &str) -> Outcome<&'a Value> {
    let [word, subject] = parameters else { unreachable!("the table asks for two parameters") };
    if word.is(keyword) { Ok(subject) } else { Err(format!("`{word}` must be `{keyword}`").into()) }
}

fn substring(call: &Call, it: &[Value]) -> Outcome {
    let (begin, length) = (text::list::parse_index(&it[1])?, text::list::parse_index(&it[2])?);
    Ok(it[0].slice(text::string::substring(it[0].len(), begin, length)?).assuming(call.doubt()))
}

fn find(call: &Call, it: &[Value]) -> Outcome {
    let backwards = it.len() == 3 && either(&it[1], "FROM:BEGIN", "FROM:END")?;
    let (subject, wanted) = (it[0].bytes(), it[it.len() - 1].bytes());
    let found = if backwards { subject.rfind(wanted) } else { subject.find(wanted) };
    call.number(found.map_or(-1, |at| at as i64))
}

fn matches(call: &Call, it: &[Value]) -> Outcome {
    let all = it.len() == 3 && either(&it[1], "SEEK:ONCE", "SEEK:ALL")?;
    let regex = regex(&it[it.len() - 1])?;
    let found = regex.matches(&it[0], anchor(call)).take(if all { MANY } else { 1 });
    let found: Vec<Value> = found.map(|captures| it[0].slice(captures.whole())).collect();
    Ok(Value::list(&found).assuming(call.doubt()))
}

fn ascii(call: &Call, codes: &[Value]) -> Outcome {
    let byte = |code: &Value| {
        let byte = u8::try_from(text::number::parse_leniently(code)).ok().filter(|&byte| byte > 0);
        byte.ok_or_else(|| format!("`{code}` is no character code; give 1 to 255"))
    };
    Ok(call.computed(codes.iter().map(byte).collect::<Result<Vec<u8>, String>>()?))
}

/// A result that CMake will make anew when it runs.
fn unrepeatable(call: &Call, text: &[u8], what: &str) -> Value {
    let sentence = format!("{what} differs in each run of CMake");
    let assumed = Assumed::new(AssumptionKind::Unsupported, sentence, call.context().origin);
    call.computed(text).assuming(assumed)
}

fn timestamp(call: &Call, it: &[Value]) -> Outcome {
    let utc = it.iter().position(|parameter| parameter.is("UTC"));
    if it.len() == 2 && utc.is_none() {
        return Err("one of two parameters must be `UTC`".into());
    }
    let format = (0..it.len()).find(|&index| Some(index) != utc).map_or(&[][..], |at| &it[at]);
    let fixed = db::environment(call.graph().db, b"SOURCE_DATE_EPOCH");
    let fixed = fixed.and_then(text::time::from_epoch);
    let text = text::time::format(fixed.unwrap_or_else(text::time::now), format, utc.is_some());
    Ok(if fixed.is_some() { call.computed(text) } else { unrepeatable(call, &text, "the time") })
}

/// The value of each of `keywords`, where every parameter must be one of them.
fn options<const N: usize>(it: &[Value], keywords: [&str; N]) -> Outcome<[Option<Value>; N]> {
    let known = |parameter: &&Value| keywords.iter().any(|word| option(parameter, word).is_some());
    if let Some(stray) = it.iter().find(|parameter| !known(parameter)) {
        return Err(format!("`{stray}` must start with `{}:`", keywords.join(":` or `")).into());
    }
    Ok(keywords.map(|word| it.iter().rev().find_map(|parameter| option(parameter, word))))
}

fn random(call: &Call, it: &[Value]) -> Outcome {
    let [length, alphabet, seed] = options(it, ["LENGTH", "ALPHABET", "RANDOM_SEED"])?;
    let number = |value: Value| {
        let number = text::number::leading(&value).map(|(number, _)| number);
        number.ok_or_else(|| format!("`{value}` is not a number"))
    };
    let length = length.map(number).transpose()?.and_then(|it| usize::try_from(it).ok());
    let length = length.filter(|&length| length > 0).unwrap_or(DEFAULT_RANDOM_LENGTH);
    within_limit(call, length)?;
    let seed = seed.map(number).transpose()?.unwrap_or(0) as u64;
    let text = text::string::random(length, &alphabet.unwrap_or_default(), seed);
    Ok(unrepeatable(call, &text, "a random string"))
}

fn uuid(call: &Call, it: &[Value]) -> Outcome {
    let [namespace, name, kind, case] = options(it, ["NAMESPACE", "NAME", "TYPE", "CASE"])?;
    let (Some(namespace), Some(kind)) = (namespace, kind) else {
        return Err("it needs both `NAMESPACE:` and `TYPE:`".into());
    };
    let upper = case.map_or(Ok(false), |case| either(&case, "LOWER", "UPPER"))?;
    let uuid = text::hash::uuid(&namespace, &name.unwrap_or_default(), &kind)?;
    Ok(call.computed(if upper { uuid.to_uppercase() } else { uuid }))
}

fn replace(call: &Call, it: &[Value]) -> Outcome {
    let (kind, [subject, from, to]) = it.split_last_chunk().ok_or("it needs three parameters")?;
    if kind.first().map_or(Ok(false), |kind| either(kind, "STRING", "REGEX"))? {
        return replace_matches(call, subject, from, to);
    }
    let count = if from.is_empty() { 0 } else { subject.find_iter(from.bytes()).count() };
    within_limit(call, count.saturating_mul(to.len()))?;
    Ok(subject.replace(from, to).assuming(from.doubt() | to.doubt()))
}

fn hash(call: &Call, it: &[Value]) -> Outcome {
    let [name] = options(&it[1..], ["ALGORITHM"])?.map(Option::unwrap_or_default);
    let algorithm = Algorithm::named(&name).ok_or_else(|| format!("`{name}` is no known hash"))?;
    Ok(call.computed(algorithm.hex(&it[0])))
}
