//! `list(SORT)`, by a built-in order or by a function of the project.

use model::Value;
use text::list::Sort;

use super::callback::Callback;
use super::{read, split, store};
use crate::Keywords;
use crate::commands::script::subcommand::{Blame, needs_value, unexpected};
use crate::interpreter::{Interpreter, Outcome};

pub(super) const KEYWORDS: Keywords =
    Keywords { single: &["COMPARE", "CASE", "ORDER", "COMPARATOR"], ..Keywords::NONE };

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (name, mut sort, mut comparator) = (&arguments[0], Sort::default(), None);
    for option in arguments[1..].chunks(2) {
        match option {
            [keyword, ..] if KEYWORDS.classify(keyword).is_none() => {
                return Err(unexpected(it, keyword, &KEYWORDS));
            }
            [keyword, function] if keyword.is("COMPARATOR") => {
                if comparator.replace(function).is_some() {
                    return Err(it.bad_at(keyword, "gets `COMPARATOR` twice"));
                }
            }
            [keyword, value] => sort.set(keyword, value).blame(it, value)?,
            _ => return Err(needs_value(it, &option[0])),
        }
    }
    if let Some(function) = comparator.filter(|_| sort.has_compare()) {
        return Err(it.bad_at(function, "takes `COMPARE` or `COMPARATOR`, but not both"));
    }
    let Some(list) = read(it, name)? else { return Ok(()) };
    let mut elements = split(&list);
    it.spend(elements.len() as u64 / 2)?;
    match comparator {
        None => sort.apply(&mut elements),
        Some(function) => {
            let callback = Callback::new(it, function, 3)?;
            elements = Comparator { function, callback, sort }.sorted(it, elements)?;
        }
    }
    store(it, name, &elements, if list.is_empty() { list.doubt() } else { list.shape() })
}

struct Comparator<'a> {
    function: &'a Value,
    callback: Callback<'a>,
    sort: Sort,
}

impl Comparator<'_> {
    /// A merge sort, since the standard one cannot fail and may panic on an inconsistent order.
    fn sorted(&self, it: &mut Interpreter, mut elements: Vec<Value>) -> Outcome<Vec<Value>> {
        if elements.len() < 2 {
            return Ok(elements);
        }
        let back = elements.split_off(elements.len() / 2);
        let (front, mut merged) = (self.sorted(it, elements)?, Vec::new());
        let mut back = self.sorted(it, back)?.into_iter().peekable();
        for element in front {
            while let Some(next) = back.peek()
                && self.comes_before(it, next, &element)?
            {
                merged.extend(back.next());
            }
            merged.push(element);
        }
        merged.extend(back);
        Ok(merged)
    }

    fn comes_before(&self, it: &mut Interpreter, left: &Value, right: &Value) -> Outcome<bool> {
        let key = |element: &Value| match self.sort.ignores_case {
            Some(true) => element.derive(element.to_ascii_lowercase()),
            _ => element.clone(),
        };
        let (left, right) = (&key(left), &key(right));
        let (left, right) =
            if self.sort.descending == Some(true) { (right, left) } else { (left, right) };
        let before = self.callback.call(it, &[left, right])?.is_on();
        if before && self.callback.call(it, &[right, left])?.is_on() {
            let function = self.function;
            let complaint = format!(
                "cannot sort: `{function}` puts each of `{left}` and `{right}` before the other"
            );
            return Err(it.bad_at(function, complaint));
        }
        Ok(before)
    }
}
