//! `string(JSON)`.

use std::cell::RefCell;
use std::rc::Rc;

use model::Value;
use text::json::Json;

use crate::Keywords;
use crate::commands::script::subcommand::{error_text, needs_value, set_computed};
use crate::interpreter::{Interpreter, Outcome, with_stack};

const MODES: [&str; 10] = [
    "GET",
    "GET_RAW",
    "TYPE",
    "LENGTH",
    "MEMBER",
    "REMOVE",
    "SET",
    "EQUAL",
    "PARTIAL_EQUAL",
    "STRING_ENCODE",
];
pub(super) const KEYWORDS: Keywords =
    Keywords { flags: &MODES, single: &["ERROR_VARIABLE"], multi: &[] };

/// Reading or copying this many bytes of JSON counts as one step.
const BYTES_PER_STEP: usize = 16;

/// What is wrong, and how many of the members and indexes led there.
struct Fault(String, usize);

impl<T: Into<String>> From<T> for Fault {
    fn from(sentence: T) -> Fault {
        Fault(sentence.into(), 0)
    }
}

enum Answer {
    Text(Vec<u8>),
    Json(Json),
}

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (variable, error_variable, rest) = match arguments {
        [_, keyword] if keyword.is("ERROR_VARIABLE") => return Err(needs_value(it, keyword)),
        [variable, keyword, error, rest @ ..] if keyword.is("ERROR_VARIABLE") => {
            (variable, Some(error), rest)
        }
        _ => (&arguments[0], None, &arguments[1..]),
    };
    let (largest, mut steps) = (it.options().limits.value_size, 0);
    // A tree takes many times the memory of its text.
    it.check_size(rest.get(1).map_or(0, |text| text.len() * 2))?;
    let answer = with_stack(|| answer(rest, it.options().limits.steps, &mut steps));
    it.spend(steps)?;
    let (text, error) = match answer {
        Ok(Answer::Text(text)) => (text, None),
        Ok(Answer::Json(json)) => {
            let text = json.to_text(largest);
            it.check_size(text.as_ref().map_or(usize::MAX, Vec::len))?;
            (text.unwrap_or_default(), None)
        }
        Err(Fault(sentence, _)) if error_variable.is_none() => {
            return Err(it.bad(format_args!("cannot go on: {sentence}")));
        }
        Err(Fault(sentence, depth)) => {
            let path = rest.iter().skip(2).take(depth).map(Value::bytes);
            (path.chain([&b"NOTFOUND"[..]]).collect::<Vec<_>>().join(&b'-'), Some(sentence))
        }
    };
    if let Some(error_variable) = error_variable {
        let error = match error {
            Some(sentence) => error_text(it, &sentence),
            None => it.computed("NOTFOUND"),
        };
        it.set(error_variable.name(), error);
    }
    set_computed(it, variable, text)
}

/// Projects ask one text for its members one by one, so the last is kept. It is paid for either way,
/// if less, so that the count of steps does not depend on what was asked before.
fn parse(text: &Value, steps: &mut u64) -> Result<Rc<Json>, Fault> {
    thread_local!(static LAST: RefCell<Option<(Value, Rc<Json>)>> = const { RefCell::new(None) });
    *steps += (text.len() / BYTES_PER_STEP / 4) as u64;
    LAST.with_borrow_mut(|last| match last {
        Some((known, json)) if known.is(text) => Ok(json.clone()),
        _ => Ok(last.insert((text.clone(), Rc::new(Json::parse(text)?))).1.clone()),
    })
}

fn answer(arguments: &[Value], most_steps: u64, steps: &mut u64) -> Result<Answer, Fault> {
    let [mode, rest @ ..] = arguments else {
        return Err("a mode is missing, such as `GET`".into());
    };
    if !MODES.iter().any(|known| mode.is(known)) {
        return Err(format!("`{mode}` is none of `{}`", MODES.join("`, `")).into());
    }
    let [text, path @ ..] = rest else { return Err(format!("`{mode}` needs a text").into()) };
    if mode.is("STRING_ENCODE") {
        return Ok(Answer::Json(Json::String(text.to_vec())));
    }
    let root = parse(text, steps)?;
    let word = |text: &str| Answer::Text(text.into());
    let truth = |holds| word(if holds { "ON" } else { "OFF" });
    Ok(match (mode.bytes(), path) {
        (b"GET", _) => match follow(&root, path)? {
            Json::Null => word(""),
            Json::Boolean(holds) => truth(*holds),
            Json::String(text) => Answer::Text(text.clone()),
            other => Answer::Json(other.clone()),
        },
        (b"GET_RAW", _) => Answer::Json(follow(&root, path)?.clone()),
        (b"TYPE", _) => word(follow(&root, path)?.type_name()),
        (b"LENGTH", _) => match follow(&root, path)? {
            Json::Array(elements) => word(&elements.len().to_string()),
            Json::Object(members) => word(&members.len().to_string()),
            other => return Err(holds_nothing(other, path.len())),
        },
        (b"MEMBER", [outer @ .., position]) => match follow(&root, outer)? {
            Json::Object(members) => {
                let at = index(position, members.len(), path.len())?;
                Answer::Text(members.keys().nth(at).cloned().unwrap_or_default())
            }
            other => {
                let sentence = format!("`MEMBER` needs an `OBJECT`, not `{}`", other.type_name());
                return Err(Fault(sentence, outer.len()));
            }
        },
        (b"EQUAL", [other, ..]) => truth(*root == Json::parse(other)?),
        (b"PARTIAL_EQUAL", [whole, ..]) => {
            let mut left = most_steps.saturating_mul(8);
            let holds = root.is_part_of(&Json::parse(whole)?, &mut left);
            *steps += most_steps.saturating_sub(left / 8);
            truth(holds)
        }
        (b"REMOVE", [_, ..]) | (b"SET", [_, _, ..]) => {
            *steps += (text.len() / BYTES_PER_STEP) as u64;
            let mut changed = Json::clone(&root);
            match path {
                [path @ .., value] if mode.is("SET") => {
                    put(&mut changed, path, Json::parse(value)?)?
                }
                _ => remove(&mut changed, path)?,
            }
            Answer::Json(changed)
        }
        _ => return Err(format!("`{mode}` needs more arguments after the text").into()),
    })
}

fn holds_nothing(json: &Json, depth: usize) -> Fault {
    Fault(format!("a `{}` has no members or elements", json.type_name()), depth)
}

fn index(text: &Value, length: usize, depth: usize) -> Result<usize, Fault> {
    match text::number::parse(text).and_then(|index| usize::try_from(index).ok()) {
        Some(index) if index < length => Ok(index),
        Some(_) => Err(Fault(format!("the index `{text}` is not below {length}"), depth)),
        None => Err(Fault(format!("`{text}` is not an index"), depth)),
    }
}

fn follow<'a>(root: &'a Json, path: &[Value]) -> Result<&'a Json, Fault> {
    path.iter().zip(1..).try_fold(root, |json, (step, depth)| match json {
        Json::Array(elements) => Ok(&elements[index(step, elements.len(), depth)?]),
        Json::Object(members) => members
            .get(step.bytes())
            .ok_or_else(|| Fault(format!("there is no member `{step}`"), depth)),
        other => Err(holds_nothing(other, depth)),
    })
}

/// The value that holds the last step of `path`.
fn container<'a>(root: &'a mut Json, path: &[Value]) -> Result<&'a mut Json, Fault> {
    let outer = &path[..path.len() - 1];
    follow(root, outer)?;
    let found = outer.iter().try_fold(root, |json, step| match json {
        Json::Array(elements) => elements.get_mut(index(step, usize::MAX, 0).ok()?),
        Json::Object(members) => members.get_mut(step.bytes()),
        _ => None,
    });
    found.ok_or_else(|| "there is no such member".into())
}

fn remove(root: &mut Json, path: &[Value]) -> Result<(), Fault> {
    let last = &path[path.len() - 1];
    match container(root, path)? {
        Json::Array(elements) => drop(elements.remove(index(last, elements.len(), path.len())?)),
        Json::Object(members) => drop(members.remove(last.bytes())),
        other => return Err(holds_nothing(other, path.len() - 1)),
    }
    Ok(())
}

/// An index beyond the end appends.
fn put(root: &mut Json, path: &[Value], value: Json) -> Result<(), Fault> {
    let last = &path[path.len() - 1];
    match container(root, path)? {
        Json::Array(elements) => match elements.get_mut(index(last, usize::MAX, path.len())?) {
            Some(element) => *element = value,
            None => elements.push(value),
        },
        Json::Object(members) => drop(members.insert(last.to_vec(), value)),
        other => return Err(holds_nothing(other, 0)),
    }
    Ok(())
}
