//! One expression as the code of its family sees it: parameters, context, results and faults.

use bstr::ByteSlice;
use model::{Assumed, Code, Name, Policy, Problem, Target, TargetId, Value};
use smallvec::SmallVec;

use super::evaluation::{Evaluation, Source};
use super::parse::Parsed;
use super::{Context, Purpose};
use crate::{Graph, Meaning};

/// Messages cut an expression off after this many characters.
const LONGEST_QUOTE: usize = 60;

#[derive(Clone, Debug)]
pub(super) enum Fault {
    /// An expression inside this one failed, or there is nothing to say.
    Reported,
    /// What is wrong with the expression, to follow a colon.
    Sentence(String),
    Problem(Box<Problem>),
}

impl From<String> for Fault {
    fn from(sentence: String) -> Fault {
        Fault::Sentence(sentence)
    }
}

impl From<&str> for Fault {
    fn from(sentence: &str) -> Fault {
        Fault::Sentence(sentence.to_owned())
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Fault {
        Fault::Problem(Box::new(problem))
    }
}

pub(super) type Outcome<T = Value> = Result<T, Fault>;

pub(super) struct Call<'a, 'g, 'db> {
    pub evaluation: &'a mut Evaluation<'g, 'db>,
    pub source: Source<'a>,
    pub parsed: Parsed,
    pub identifier: Value,
    /// The parameters that were evaluated: all of them, unless the expression is lazy.
    pub values: SmallVec<[Value; 3]>,
    /// The position of each of `values`.
    positions: SmallVec<[usize; 3]>,
}

impl<'a, 'g, 'db> Call<'a, 'g, 'db> {
    pub fn new(
        evaluation: &'a mut Evaluation<'g, 'db>,
        source: Source<'a>,
        parsed: Parsed,
    ) -> Self {
        let (values, positions) = (SmallVec::new(), SmallVec::new());
        Call { evaluation, source, parsed, identifier: Value::EMPTY, values, positions }
    }

    pub fn graph(&self) -> &'g Graph<'db> {
        self.evaluation.graph
    }

    pub fn context(&self) -> Context {
        self.source.context
    }

    /// Evaluates one parameter.
    pub fn parameter(&mut self, index: usize) -> Outcome {
        let value = self.evaluation.part(self.source, &self.parsed.parameters[index])?;
        self.values.push(value.clone());
        self.positions.push(index);
        Ok(value)
    }

    /// As it is written.
    pub fn expression(&self) -> Value {
        self.source.value.slice(self.parsed.range.clone())
    }

    /// What the evaluated parameters rest on.
    pub fn doubt(&self) -> Assumed {
        self.values.iter().map(Value::doubt).collect()
    }

    /// A result that was computed from all the parameters.
    pub fn computed(&self, text: impl AsRef<[u8]>) -> Value {
        Value::new(text, self.expression().written(), self.doubt())
    }

    pub fn number(&self, number: impl ToString) -> Outcome {
        Ok(self.computed(number.to_string()))
    }

    pub fn truth(&self, holds: bool) -> Outcome {
        Ok(self.computed(if holds { "1" } else { "0" }))
    }

    /// The consumer, for an expression whose result depends on it.
    pub fn head(&mut self) -> Outcome<&'db Target> {
        self.depends_on_consumer()?;
        Ok(self.graph().target(self.require_target()?))
    }

    pub fn depends_on_consumer(&mut self) -> Outcome<()> {
        self.evaluation.reads_consumer = true;
        if self.evaluation.purpose == Purpose::Probe { Err(Fault::Reported) } else { Ok(()) }
    }

    /// CMake allows some expressions only on behalf of a target, even if they do not read it.
    pub fn require_target(&self) -> Outcome<TargetId> {
        let sentence = "it needs a target to be evaluated for, and this command has none";
        self.context().head.ok_or_else(|| sentence.into())
    }

    /// The property on whose behalf everything here is evaluated.
    pub fn outermost_property(&self) -> &'static [u8] {
        self.evaluation.frames.first().map_or(b"", |frame| frame.property.bytes())
    }

    /// Empty where it is not set.
    pub fn variable(&self, name: Name) -> Value {
        self.graph().variable(self.context().directory, name).cloned().unwrap_or_default()
    }

    pub fn is_new(&self, policy: u16) -> bool {
        let of_directory = || self.graph().directory(self.context().directory).policies;
        self.evaluation.policies.unwrap_or_else(of_directory).is_new(Policy(policy))
    }

    /// What `name` means where the expression is evaluated.
    pub fn find_target(&mut self, name: &Value) -> Option<Meaning> {
        let found = self.graph().resolve(self.context().directory, name.name());
        // A usage requirement is evaluated in each consumer's directory, which may see other names.
        let own_directory = matches!(self.evaluation.purpose, Purpose::Links { .. });
        self.evaluation.reads_consumer |= !own_directory && !found.is_some_and(|it| it.global);
        found
    }

    /// The target that `name` must be, with what that rests on.
    pub fn target(&mut self, name: &Value) -> Outcome<(&'db Target, Assumed)> {
        valid_target_name(name)?;
        match self.find_target(name) {
            Some(found) => Ok((self.graph().target(found.target), found.assumed)),
            None => Err(self.no_target(name)),
        }
    }

    pub fn no_target(&self, name: &Value) -> Fault {
        let message = format!("{} names `{name}`, which is no target", self.quoted());
        self.graph().unknown_target(message, name).into()
    }

    pub fn invalid(&self, sentence: impl std::fmt::Display) -> Problem {
        Problem::error(Code::GenexInvalid, format!("{} is invalid: {sentence}", self.quoted()))
    }

    /// `None` for a fault that was already reported.
    pub fn explain(&self, fault: Fault) -> Option<Problem> {
        match fault {
            Fault::Reported => None,
            Fault::Sentence(sentence) => Some(self.invalid(sentence)),
            Fault::Problem(problem) => Some(*problem),
        }
    }

    /// The expression in backticks, shortened.
    pub fn quoted(&self) -> String {
        let text = &self.source.value[self.parsed.range.clone()];
        match text.char_indices().nth(LONGEST_QUOTE) {
            Some((end, ..)) => format!("`{}...>`", text[..end].as_bstr()),
            None => format!("`{}`", text.as_bstr()),
        }
    }

    /// The expression with what was evaluated replaced by its result.
    pub fn reduced(&self) -> String {
        let mut text = format!("$<{}", self.identifier);
        for (index, part) in self.parsed.parameters.iter().enumerate() {
            let evaluated = self.positions.binary_search(&index).map(|at| self.values[at].bytes());
            text.push(if index == 0 { ':' } else { ',' });
            text += &evaluated.unwrap_or(&self.source.value[part.range.clone()]).to_str_lossy();
        }
        text + ">"
    }
}

pub(super) fn valid_target_name(name: &Value) -> Outcome<()> {
    let allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.:+-".contains(byte);
    match name.bytes() {
        [] => Err("the name of the target is empty".into()),
        bytes if bytes.iter().all(allowed) => Ok(()),
        _ => Err(format!("`{name}` cannot be the name of a target").into()),
    }
}

/// Letters, digits and underscores, or nothing at all.
pub(super) fn is_word(text: &[u8]) -> bool {
    text.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
}

pub(super) fn valid_property_name(name: &Value) -> Outcome<Name> {
    match name.bytes() {
        [] => Err("the name of the property is empty".into()),
        bytes if is_word(bytes) => Ok(name.name()),
        _ => Err(format!("`{name}` cannot be the name of a property").into()),
    }
}

/// What follows `KEYWORD:` in `parameter`.
pub(super) fn option(parameter: &Value, keyword: &str) -> Option<Value> {
    let rest = parameter.strip_prefix(keyword.as_bytes())?.strip_prefix(b":")?;
    Some(parameter.slice(parameter.len() - rest.len()..parameter.len()))
}

/// Whether `parameter` is the second of its two allowed spellings.
pub(super) fn either(parameter: &Value, first: &str, second: &str) -> Outcome<bool> {
    if parameter.is(first) || parameter.is(second) {
        return Ok(parameter.is(second));
    }
    Err(format!("`{parameter}` must be `{first}` or `{second}`").into())
}
