//! `$<LIST>` and the older expressions on lists. Elements keep their provenance.

use bstr::ByteSlice;
use model::{Assumed, Set, Value};
use text::list::{self, Selector, Sort};

use super::call::{Call, Outcome, either};
use super::strings;
use super::table::{Expression, MANY, Operation};

const OPERATIONS: &[Operation] = &[
    ("LENGTH", 1, 1, |call, it| call.number(list::elements(&it[0]).count())),
    ("GET", 2, MANY, get),
    ("SUBLIST", 3, 3, sublist),
    ("FIND", 2, 2, |call, it| call.number(find(&it[0], &it[1]).map_or(-1, |at| at as i64))),
    ("JOIN", 2, 2, |call, it| strings::join(call, &elements(&it[0]), &it[1])),
    ("APPEND", 2, MANY, |_, it| Ok(Value::list(unless_empty(&it[0]).into_iter().chain(&it[1..])))),
    ("PREPEND", 2, MANY, |_, it| Ok(Value::list(it[1..].iter().chain(unless_empty(&it[0]))))),
    ("INSERT", 3, MANY, insert),
    ("POP_BACK", 1, 1, |_, it| edit(it, |list| drop(list.pop()))),
    ("POP_FRONT", 1, 1, |_, it| edit(it, |list| drop(list.drain(..list.len().min(1))))),
    ("REMOVE_ITEM", 2, MANY, remove_items),
    ("REMOVE_AT", 2, MANY, remove_at),
    ("REMOVE_DUPLICATES", 1, 1, |_, it| edit(it, list::remove_duplicates)),
    ("FILTER", 3, 3, |_, it| filter(it)),
    ("TRANSFORM", 2, MANY, transform),
    ("REVERSE", 1, 1, |_, it| edit(it, |list| list.reverse())),
    ("SORT", 1, MANY, sort),
];

type Action = fn(&Call, &Value, &[Value]) -> Outcome;

/// What `TRANSFORM` can do to an element, with how many parameters.
const ACTIONS: [(&str, usize, Action); 6] = [
    ("APPEND", 1, |_, element, it| Ok(Value::join([element, &it[0]], b""))),
    ("PREPEND", 1, |_, element, it| Ok(Value::join([&it[0], element], b""))),
    ("TOLOWER", 0, |_, element, _| Ok(strings::lower(element))),
    ("TOUPPER", 0, |_, element, _| Ok(strings::upper(element))),
    ("STRIP", 0, |_, element, _| Ok(strings::strip(element))),
    ("REPLACE", 2, |call, element, it| strings::replace_matches(call, element, &it[0], &it[1])),
];

pub(super) fn rows() -> Vec<Expression> {
    let join = |call: &mut Call| {
        let parts: Vec<Value> = call.values[0].elements().collect();
        strings::join(call, &parts, &call.values[1])
    };
    vec![
        Expression::with_operations("LIST", 2, OPERATIONS),
        Expression::new("IN_LIST", (2, 2), in_list),
        Expression::new("JOIN", (2, 2), join).greedy(),
        Expression::new("REMOVE_DUPLICATES", (1, 1), |it| {
            edit(&it.values, list::remove_duplicates)
        }),
        Expression::new("FILTER", (3, 3), |call| filter(&call.values)),
    ]
}

fn elements(list: &Value) -> Vec<Value> {
    list.elements_keeping_empty().collect()
}

fn unless_empty(list: &Value) -> Option<&Value> {
    (!list.is_empty()).then_some(list)
}

/// The first parameter, changed. The result also rests on the other parameters.
fn try_edit(it: &[Value], change: impl FnOnce(&mut Vec<Value>) -> Outcome<()>) -> Outcome {
    let mut list = elements(&it[0]);
    change(&mut list)?;
    let others: Assumed = it[1..].iter().map(Value::doubt).collect();
    Ok(Value::list(&list).assuming(others).with_shape(it[0].doubt()))
}

fn edit(it: &[Value], change: impl FnOnce(&mut Vec<Value>)) -> Outcome {
    try_edit(it, |list| {
        change(list);
        Ok(())
    })
}

/// Each parameter may be a list of them.
fn indexes(parameters: &[Value]) -> Result<Vec<i64>, String> {
    let each = parameters.iter().flat_map(|parameter| match parameter.is_empty() {
        true => vec![Value::EMPTY],
        false => parameter.elements().collect(),
    });
    each.map(|index| list::parse_index(&index)).collect()
}

fn find(list: &Value, wanted: &Value) -> Option<usize> {
    list::split_keeping_empty(list).position(|element| wanted.is(element))
}

fn in_list(call: &mut Call) -> Outcome {
    let (wanted, list) = (&call.values[0], &call.values[1]);
    if wanted.is_empty() {
        // Under CMP0085 even the empty list holds the empty string.
        return call.truth(call.is_new(85) && (list.is_empty() || find(list, wanted).is_some()));
    }
    call.truth(find(list, wanted).is_some())
}

fn get(call: &Call, it: &[Value]) -> Outcome {
    let list = elements(&it[0]);
    let element = |index| list::position(list.len(), index).map(|at| &list[at]);
    let chosen: Result<Vec<&Value>, String> = indexes(&it[1..])?.into_iter().map(element).collect();
    Ok(Value::list(chosen?).assuming(call.doubt()))
}

fn sublist(call: &Call, it: &[Value]) -> Outcome {
    let list = elements(&it[0]);
    if list.is_empty() {
        return Ok(call.computed(""));
    }
    let range = list::sublist(list.len(), list::parse_index(&it[1])?, list::parse_index(&it[2])?)?;
    Ok(Value::list(&list[range]).assuming(call.doubt()))
}

fn insert(_: &Call, it: &[Value]) -> Outcome {
    try_edit(&it[..2], |list| {
        let at = list::insertion_point(list.len(), list::parse_index(&it[1])?)?;
        list.splice(at..at, it[2..].iter().cloned());
        Ok(())
    })
}

fn remove_items(_: &Call, it: &[Value]) -> Outcome {
    let unwanted: Set<_> = it[1..].iter().flat_map(|items| list::split(items)).collect();
    edit(it, |list| list.retain(|element| !unwanted.contains(element.bytes())))
}

fn remove_at(_: &Call, it: &[Value]) -> Outcome {
    try_edit(it, |list| Ok(list::remove_at(list, &indexes(&it[1..])?)?))
}

fn filter(it: &[Value]) -> Outcome {
    let (include, regex) = (either(&it[1], "EXCLUDE", "INCLUDE")?, strings::regex(&it[2])?);
    edit(it, |list| list.retain(|element| regex.is_match(element) == include))
}

fn sort(_: &Call, it: &[Value]) -> Outcome {
    let mut sort = Sort::default();
    for parameter in &it[1..] {
        let unknown = || format!("`{parameter}` must start with `COMPARE:`, `CASE:` or `ORDER:`");
        let (option, value) = parameter.split_once_str(":").ok_or_else(unknown)?;
        sort.set(option, value)?;
    }
    edit(it, |list| sort.apply(list))
}

fn transform(call: &Call, it: &[Value]) -> Outcome {
    // CMake does not look at the action where there is nothing to act on.
    if it[0].is_empty() {
        return Ok(it[0].clone());
    }
    let Some(&(name, count, action)) = ACTIONS.iter().find(|action| it[1].is(action.0)) else {
        let problem = call.invalid(format!("`TRANSFORM` has no action `{}`", it[1]));
        return Err(problem.suggest(&it[1].text(), ACTIONS.map(|action| action.0)).into());
    };
    let missing = || format!("`{name}` needs {count} more parameter(s)");
    let (parameters, rest) = it[2..].split_at_checked(count).ok_or_else(missing)?;
    let selector = selector(rest)?;
    try_edit(&it[..2], |list| {
        let mut size = 0;
        for at in selector.positions(list)? {
            list[at] = action(call, &list[at], parameters)?;
            size += list[at].len();
            strings::within_limit(call, size)?;
        }
        Ok(())
    })
}

fn selector(it: &[Value]) -> Outcome<Selector> {
    let Some((word, rest)) = it.split_first() else { return Ok(Selector::All) };
    match (word.bytes(), rest) {
        (b"REGEX", [pattern]) => Ok(Selector::Regex(strings::regex(pattern)?)),
        (b"REGEX", _) => Err("`REGEX` takes one regular expression".into()),
        (b"AT", []) => Err("`AT` needs at least one index".into()),
        (b"AT", _) => Ok(Selector::At(indexes(rest)?)),
        (b"FOR", _) => match indexes(rest)?[..] {
            [start, stop] => Ok(Selector::For { start, stop, step: 1 }),
            [start, stop, step] if step > 0 => Ok(Selector::For { start, stop, step }),
            _ => Err("`FOR` takes a start, a stop and perhaps a step above zero".into()),
        },
        _ => Err(format!("`{word}` must be `AT`, `FOR` or `REGEX`").into()),
    }
}
