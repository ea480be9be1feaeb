//! Regular expressions on values: the results keep their provenance, and the work is counted.

use std::sync::Arc;

use model::{Place, Value, ValueBuilder};
use text::regex::{Anchor, Captures, Piece, Regex, Replacement};

use crate::interpreter::{Interpreter, Outcome, Stop};

pub(super) fn compile(it: &Interpreter, pattern: &Value) -> Outcome<Arc<Regex>> {
    it.forget_searches();
    Regex::cached(pattern).map_err(|fault| {
        it.bad_at(pattern, format_args!("cannot use the regular expression `{pattern}`: {fault}"))
    })
}

pub(super) fn anchor(it: &Interpreter) -> Anchor {
    if it.is_new(186) { Anchor::Once } else { Anchor::EachSearch }
}

/// A pattern with what replaces its matches.
pub(super) struct Substitution<'a> {
    regex: Arc<Regex>,
    replacement: Replacement<'a>,
    pattern: &'a Value,
    template: &'a Value,
}

impl<'a> Substitution<'a> {
    pub fn new(it: &Interpreter, pattern: &'a Value, template: &'a Value) -> Outcome<Self> {
        let replacement =
            Replacement::parse(template).map_err(|fault| bad_template(it, template, &fault))?;
        Ok(Substitution { regex: compile(it, pattern)?, replacement, pattern, template })
    }

    /// `subject` with every match replaced, and the last of them.
    pub fn apply(
        &self,
        it: &mut Interpreter,
        subject: &Value,
    ) -> Outcome<(Value, Option<Captures>)> {
        let (mut result, mut done, mut last) = (ValueBuilder::new(), 0, None);
        let (place, largest) = (self.template.written(), it.options().limits.value_size);
        for found in self.regex.matches(subject, anchor(it)) {
            if last.is_none() {
                let checked = self.replacement.check_groups(&self.regex);
                checked.map_err(|fault| bad_template(it, self.template, &fault))?;
            }
            let whole = found.whole();
            let assumed = subject.slice(whole.clone()).assumed() | self.template.doubt();
            result.push_slice(subject, done..whole.start);
            let start = result.bytes().len();
            for piece in self.replacement.pieces(&found) {
                match piece {
                    Piece::Kept(range) => result.push_assuming(&subject.slice(range), assumed),
                    Piece::Inserted(text) => result.push_text(text, place, assumed),
                }
                if result.bytes().len() > largest {
                    it.check_size(result.bytes().len())?;
                }
            }
            if result.bytes().len() == start {
                result.push_text(b"", Place::NONE, assumed);
            }
            (done, last) = (whole.end, Some(found));
            it.spend(1)?;
            it.pay_for_searches()?;
        }
        it.pay_for_searches()?;
        if last.is_none() {
            return Ok((subject.clone().assuming(self.pattern.doubt()), None));
        }
        result.push_slice(subject, done..subject.len());
        it.check_size(result.bytes().len())?;
        Ok((result.finish().with_shape(subject.shape()).assuming(self.pattern.doubt()), last))
    }
}

fn bad_template(it: &Interpreter, template: &Value, fault: &str) -> Stop {
    it.bad_at(template, format_args!("cannot use the replacement `{template}`: {fault}"))
}
