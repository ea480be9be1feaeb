//! The `list` command. Elements keep their provenance, and a doubt about one spreads to no other.

mod callback;
mod sort;
mod transform;

use model::{Assumed, Code, Problem, Set, Value};
use text::list::{self, Element};

use self::callback::Callback;
use super::pattern;
use super::subcommand::{
    ANY, Blame, dispatch, join, set, set_computed, set_number, subcommands, unexpected,
};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

/// Taking this many elements apart and putting them together counts as one step.
const ELEMENTS_PER_STEP: usize = 4;
/// A list that is taken apart counts as a value of at least this many bytes for each element.
const BYTES_PER_ELEMENT: usize = 4;

subcommands! { SUBCOMMANDS, NAMES:
    "APPEND" [1..=ANY] "<list> <element>..." => append,
    "LENGTH" [2..=2] "<list> <variable>" => length,
    "GET" [3..=ANY] "<list> <index>... <variable>" => get,
    "FIND" [3..=3] "<list> <element> <variable>" => find,
    "REMOVE_DUPLICATES" [1..=1] "<list>" => |it, all| rearrange(it, &all[0], list::remove_duplicates),
    "REMOVE_ITEM" [1..=ANY] "<list> <element>..." => remove_items,
    "POP_FRONT" [1..=ANY] "<list> <variable>..." => pop_front,
    "POP_BACK" [1..=ANY] "<list> <variable>..." => pop_back,
    "PREPEND" [1..=ANY] "<list> <element>..." => prepend,
    "INSERT" [3..=ANY] "<list> <index> <element>..." => insert,
    "JOIN" [3..=3] "<list> <glue> <variable>" => join_elements,
    "REMOVE_AT" [2..=ANY] "<list> <index>..." => remove_at,
    "TRANSFORM" [2..=ANY] "<list> <action> [<selector>] [OUTPUT_VARIABLE <variable>]" => transform::run,
    "FILTER" [3..=ANY] "<list> INCLUDE|EXCLUDE REGEX|PREDICATE <test>" => filter,
    "SORT" [1..=9] "<list> [COMPARE <how>] [CASE <case>] [ORDER <order>]" => sort::run,
    "REVERSE" [1..=1] "<list>" => |it, all| rearrange(it, &all[0], |list| list.reverse()),
    "SUBLIST" [4..=4] "<list> <begin> <length> <variable>" => sublist,
}

const FILTER: Keywords =
    Keywords { flags: &["INCLUDE", "EXCLUDE"], single: &["REGEX", "PREDICATE"], multi: &[] };

pub(super) const KEYWORDS: &[&Keywords] = &[&NAMES, &FILTER, &sort::KEYWORDS, &transform::KEYWORDS];

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    dispatch(it, "", SUBCOMMANDS, arguments)
}

/// The list that the argument names, to look through. `None` where there is no such variable.
#[inline]
fn scan(it: &mut Interpreter, name: &Value) -> Outcome<Option<Value>> {
    let list = it.variable(name.name());
    it.check_size(list.as_ref().map_or(0, |list| list.len()))?;
    Ok(list)
}

/// The same, to take apart.
fn read(it: &mut Interpreter, name: &Value) -> Outcome<Option<Value>> {
    let list = scan(it, name)?;
    if let Some(long) = list.as_ref().filter(|list| list.len() > 64) {
        let count = memchr::memchr_iter(b';', long).count();
        it.check_size(count * BYTES_PER_ELEMENT)?;
        it.spend((count / ELEMENTS_PER_STEP) as u64)?;
    }
    Ok(list)
}

fn split(list: &Value) -> Vec<Value> {
    list.elements_keeping_empty().collect()
}

/// Stores elements that the list had before, where others may be missing under `shape`.
fn store(it: &mut Interpreter, name: &Value, elements: &[Value], shape: Assumed) -> Outcome {
    store_text(it, name, Value::list(elements).with_shape(shape))
}

fn store_text(it: &mut Interpreter, name: &Value, list: Value) -> Outcome {
    it.set_rearranged(name.name(), list);
    Ok(())
}

/// A run of whole elements. As in CMake, they lose the backslashes that kept them together.
fn unescaped(list: &Value, range: std::ops::Range<usize>) -> Value {
    let part = list.slice(range).with_shape(list.shape());
    if memchr::memchr(b'\\', &part).is_some() { part.replace(b"\\;", b";") } else { part }
}

/// Before CMP0121, whatever number the text starts with.
fn index(it: &mut Interpreter, text: &Value) -> Outcome<i64> {
    match list::parse_index(text) {
        Ok(index) => Ok((index as i32).into()),
        Err(fault) if it.is_new(121) => Err(fault).blame(it, text),
        Err(fault) => {
            if it.policies().status(model::Policy(121)) == model::PolicyStatus::Unset {
                let problem = Problem::warning(Code::BadArguments, fault).at(text.written());
                it.diagnose("CMD_POLICY", problem.help("this is an error once CMP0121 is NEW"));
            }
            Ok(text::number::parse_leniently(text).into())
        }
    }
}

fn append(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (name, elements) = (arguments[0].name(), &arguments[1..]);
    if elements.is_empty() {
        return note_vanished(it, &arguments[0]);
    }
    let addition = join(it, elements, b";")?;
    it.append(name, b";", addition)
}

/// Nothing was added, but under an assumption something would have been.
fn note_vanished(it: &mut Interpreter, name: &Value) -> Outcome {
    let doubt = it.doubt();
    if doubt.is_some() {
        match it.variable(name.name()) {
            Some(list) => return store_text(it, name, list.with_shape(doubt)),
            None => it.unset_assuming(name.name(), doubt),
        }
    }
    Ok(())
}

fn prepend(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (name, elements) = (&arguments[0], &arguments[1..]);
    if elements.is_empty() {
        return note_vanished(it, name);
    }
    let addition = join(it, elements, b";")?.assuming(it.control());
    let result = match it.variable(name.name()) {
        Some(list) if !list.is_empty() => join(it, &[addition, list], b";")?,
        empty => addition.with_shape(empty.unwrap_or_default().doubt()),
    };
    store_text(it, name, result)
}

fn insert(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (name, position, control) = (&arguments[0], &arguments[1], it.control());
    let index = index(it, position)?;
    let list = read(it, name)?.unwrap_or_default();
    let mut elements = split(&list);
    let at = list::insertion_point(elements.len(), index).blame(it, position)?;
    elements.splice(at..at, arguments[2..].iter().map(|new| new.clone().assuming(control)));
    let result = join(it, &elements, b";")?;
    store_text(it, name, result.with_shape(list.shape()))
}

fn length(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let count = scan(it, &arguments[0])?.map_or(0, |list| list::count(&list));
    set_number(it, &arguments[1], count as i64)
}

fn get(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [name, indexes @ .., variable] = arguments else { return Ok(()) };
    let Some(list) = scan(it, name)? else { return set_computed(it, variable, "NOTFOUND") };
    let mut all: Option<Vec<Element>> = None;
    let mut picked = smallvec::SmallVec::<[Value; 2]>::new();
    for position in indexes {
        let index = index(it, position)?;
        let near = usize::try_from(index).ok().filter(|_| indexes.len() == 1);
        let element = match near.and_then(|index| list::elements(&list).nth(index)) {
            Some(element) => element,
            None => {
                if all.is_none() {
                    it.check_size(list::count(&list) * BYTES_PER_ELEMENT)?;
                }
                let all = all.get_or_insert_with(|| list::elements(&list).collect());
                all[list::position(all.len(), index).blame(it, position)?].clone()
            }
        };
        picked.push(pick(&list, element, index < 0).assuming(position.doubt()));
    }
    let result = join(it, &picked, b";")?;
    set(it, variable, result)
}

/// An element that was found by counting, which rests on all those that were counted past.
fn pick(list: &Value, element: Element, from_end: bool) -> Value {
    if list.doubt().is_none() {
        return list.element(element);
    }
    let passed = if from_end { element.range.end..list.len() } else { 0..element.range.start };
    list.element(element).assuming(list.slice(passed).assumed() | list.shape())
}

fn find(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (list, wanted) = (scan(it, &arguments[0])?.unwrap_or_default(), &arguments[1]);
    let is_wanted = |(_, element): &(usize, Element)| match element.escaped {
        false => wanted.is(&list[element.range.clone()]),
        true => wanted.is(list.element(element.clone())),
    };
    let may_be_there = wanted.contains(&b';') || memchr::memmem::find(&list, wanted).is_some();
    let found = may_be_there.then(|| list::elements(&list).enumerate().find(is_wanted)).flatten();
    // The question is nearly always whether it is there, which no other element has a say in.
    if let Some((_, element)) = found.as_ref().filter(|_| it.doubt().is_some()) {
        it.replace_doubt(wanted.doubt() | list.slice(element.range.clone()).assumed());
    }
    set_number(it, &arguments[2], found.map_or(-1, |(index, _)| index as i64))
}

fn join_elements(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (list, glue) = (read(it, &arguments[0])?.unwrap_or_default(), &arguments[1]);
    let joined = if list.is_empty() { list.clone() } else { join(it, &split(&list), glue)? };
    set(it, &arguments[2], joined.with_shape(list.shape()).assuming(glue.doubt()))
}

fn sublist(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [name, begin, length, variable] = arguments else { return Ok(()) };
    let list = read(it, name)?.unwrap_or_default();
    if list.is_empty() {
        return set(it, variable, list);
    }
    let (start, count, elements) = (index(it, begin)?, index(it, length)?, split(&list));
    let range = list::sublist(elements.len(), start, count).blame(it, begin)?;
    let part = Value::list(&elements[range]).assuming(begin.doubt() | length.doubt());
    set(it, variable, part.with_shape(it.doubt()))
}

/// Reorders the list, or drops repetitions from it.
fn rearrange(it: &mut Interpreter, name: &Value, change: fn(&mut Vec<Value>)) -> Outcome {
    let Some(list) = read(it, name)? else { return Ok(()) };
    let mut elements = split(&list);
    change(&mut elements);
    store(it, name, &elements, if list.is_empty() { list.doubt() } else { list.shape() })
}

fn remove_items(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (name, unwanted, doubt) = (&arguments[0], &arguments[1..], it.doubt());
    let Some(list) = read(it, name)?.filter(|_| !unwanted.is_empty()) else { return Ok(()) };
    let mut elements = split(&list);
    if let [only] = unwanted {
        elements.retain(|element| !element.is(only));
    } else {
        let unwanted: Set<&[u8]> = unwanted.iter().map(Value::bytes).collect();
        elements.retain(|element| !unwanted.contains(element.bytes()));
    }
    store(it, name, &elements, list.shape() | doubt)
}

fn remove_at(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (name, positions) = (&arguments[0], &arguments[1..]);
    let mut elements = split(&read(it, name)?.unwrap_or_default());
    let indexes = positions.iter().map(|text| index(it, text)).collect::<Outcome<Vec<_>>>()?;
    list::remove_at(&mut elements, &indexes).blame(it, &positions[0])?;
    store(it, name, &elements, it.doubt())
}

fn pop_front(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    // Only the front is gone through, so a queue costs the same whatever its length.
    let list = it.variable(arguments[0].name()).unwrap_or_default();
    let mut elements = list::elements(&list);
    pop(it, &arguments[1..], || elements.next().map(|element| pick(&list, element, false)));
    let rest = elements.next().map_or(list.len(), |next| next.range.start);
    it.spend((list.len() >> 12) as u64)?;
    if list.is_empty() {
        Ok(())
    } else {
        store_text(it, &arguments[0], unescaped(&list, rest..list.len()))
    }
}

fn pop_back(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let list = read(it, &arguments[0])?.unwrap_or_default();
    let mut elements: Vec<Element> = list::elements(&list).collect();
    pop(it, &arguments[1..], || elements.pop().map(|element| pick(&list, element, true)));
    let end = elements.last().map_or(0, |last| last.range.end);
    if list.is_empty() { Ok(()) } else { store_text(it, &arguments[0], unescaped(&list, 0..end)) }
}

/// Takes an element for each variable, or just one where none is named.
fn pop(it: &mut Interpreter, variables: &[Value], mut take: impl FnMut() -> Option<Value>) {
    if variables.is_empty() {
        take();
    }
    for variable in variables {
        match take() {
            Some(element) => it.set(variable.name(), element),
            None => it.unset_assuming(variable.name(), it.doubt()),
        }
    }
}

fn filter(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [name, direction, mode, rest @ ..] = arguments else { return Ok(()) };
    if !direction.is("INCLUDE") && !direction.is("EXCLUDE") {
        return Err(
            it.bad_at(direction, format_args!("needs `INCLUDE` or `EXCLUDE`, not `{direction}`"))
        );
    }
    // CMake looks no further where there is no list.
    let Some(list) = read(it, name)? else { return Ok(()) };
    let mut kept = Vec::new();
    let test = match (mode.bytes(), rest) {
        (b"REGEX", [pattern]) => Test::Regex(pattern::compile(it, pattern)?),
        (b"PREDICATE", [function]) => Test::Predicate(Callback::new(it, function, 2)?),
        (b"REGEX" | b"PREDICATE", _) => {
            return Err(it.bad_at(mode, format_args!("needs exactly one argument after `{mode}`")));
        }
        _ => return Err(unexpected(it, mode, &FILTER)),
    };
    for element in list.elements_keeping_empty() {
        let (passes, assumed) = test.apply(it, &element)?;
        if passes == direction.is("INCLUDE") {
            kept.push(element.assuming(assumed | rest[0].doubt()));
        }
    }
    store(it, name, &kept, it.doubt())
}

/// What `FILTER` and the selectors of `TRANSFORM` ask of each element.
enum Test<'a> {
    Regex(std::sync::Arc<text::regex::Regex>),
    Predicate(Callback<'a>),
}

impl Test<'_> {
    /// The answer, and what it rests on besides the element.
    fn apply(&self, it: &mut Interpreter, element: &Value) -> Outcome<(bool, Assumed)> {
        match self {
            Test::Regex(regex) => {
                let passes = regex.is_match(element);
                it.pay_for_searches().map(|()| (passes, Assumed::NONE))
            }
            Test::Predicate(function) => {
                function.call(it, &[element]).map(|answer| (answer.is_on(), answer.doubt()))
            }
        }
    }
}
