//! `cmake_parse_arguments`.

use model::{Name, Value, ValueBuilder};
use smallvec::SmallVec;

use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::{Arity, Parsed};

pub(super) const FORMS: Keywords =
    Keywords { flags: &["PARSE_ARGN"], single: &["PARSE_ARGV"], multi: &[] };

pub(super) fn cmake_parse_arguments(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (first, declaration) = match arguments {
        [form, position, declaration @ ..] if form.is("PARSE_ARGV") && declaration.len() == 4 => {
            let first = position.text().trim_start().parse().map_err(|_| {
                it.bad_at(
                    position,
                    format_args!("needs a position after `PARSE_ARGV`, and not `{position}`"),
                )
            })?;
            (Some(first), declaration)
        }
        [form, declaration @ ..] if form.is("PARSE_ARGN") && declaration.len() == 4 => (
            Some(
                it.parameter_count()
                    .ok_or_else(|| it.bad_at(form, "takes `PARSE_ARGN` only in a function"))?,
            ),
            declaration,
        ),
        [form, ..] if arguments.len() < 4 || form.is("PARSE_ARGV") || form.is("PARSE_ARGN") => {
            return Err(it.bad_at(
                form,
                "needs a prefix and three lists of keywords; an empty list needs quotes",
            ));
        }
        [] => return Err(it.bad("needs a prefix and three lists of keywords")),
        _ => (None, &arguments[..4]),
    };
    let words = match first {
        Some(first) => it.function_arguments(first).ok_or_else(|| it.bad("cannot read `ARGC` and `ARGV<n>`: it must stand in a function that leaves them alone"))?,
        None => arguments[4..].iter().flat_map(Value::elements).collect(),
    };
    it.spend(words.len() as u64 / 4)?;
    // Each result rests on its own words, and not on the whole call's.
    it.replace_doubt(declaration[0].assumed());
    assign(it, declaration, &words, first.is_some());
    Ok(())
}

fn assign(it: &mut Interpreter, declaration: &[Value], words: &[Value], keeps_words_whole: bool) {
    let mut keywords = SmallVec::<[(&[u8], Arity); 24]>::new();
    for (list, arity) in declaration[1..].iter().zip([Arity::Flag, Arity::Single, Arity::Multi]) {
        let elements = text::list::elements(list).filter(|element| !element.range.is_empty());
        keywords.extend(elements.map(|element| (&list[element.range], arity)));
    }
    let position = |word: &[u8]| keywords.iter().position(|(keyword, _)| *keyword == word);
    let parsed = Parsed::by(words, |word| position(word).map(|at| (at, keywords[at].1)));
    let variable = |suffix: &[u8]| Name::of(&[&declaration[0], b"_", suffix]);
    let list = |values: &mut dyn Iterator<Item = &Value>| {
        let mut list = ValueBuilder::new();
        for (index, value) in values.enumerate() {
            list.push_plain(if index == 0 { b"" } else { b";" });
            if keeps_words_whole {
                list.push(&value.replace(b";", b"\\;"))
            } else {
                list.push(value)
            }
        }
        list.finish()
    };
    for (at, &(keyword, arity)) in keywords.iter().enumerate() {
        let uses = || parsed.sections.iter().filter(|section| section.keyword == at);
        let mut values = uses().flat_map(|section| section.values).peekable();
        let value = match arity {
            Arity::Flag => Some(match uses().next() {
                Some(given) => Value::new("TRUE", given.word.written(), given.word.assumed()),
                None => FALSE.clone(),
            }),
            // Since CMP0174 a keyword with an empty value, or with none, still sets its variable.
            Arity::Single if keeps_words_whole && it.is_new(174) => {
                uses().next_back().map(|last| last.values.first().cloned().unwrap_or_default())
            }
            Arity::Single => values.next_back().filter(|value| !value.is_empty()).cloned(),
            Arity::Multi => values.peek().is_some().then(|| list(&mut values)),
        };
        match value {
            Some(value) => it.set(variable(keyword), value),
            None => it.unset(variable(keyword)),
        }
    }
    if parsed.unparsed.is_empty() {
        it.unset(variable(b"UNPARSED_ARGUMENTS"));
    } else {
        it.set(variable(b"UNPARSED_ARGUMENTS"), list(&mut parsed.unparsed.iter().copied()));
    }
    let mut missing: Vec<&Value> = parsed.missing_values().map(|section| section.word).collect();
    missing.sort_by(|a, b| a.bytes().cmp(b.bytes()));
    missing.dedup_by(|a, b| a.is(b));
    if missing.is_empty() {
        it.unset(variable(b"KEYWORDS_MISSING_VALUES"));
    } else {
        it.set(variable(b"KEYWORDS_MISSING_VALUES"), Value::list(missing));
    }
}

static FALSE: std::sync::LazyLock<Value> = std::sync::LazyLock::new(|| Value::plain("FALSE"));
