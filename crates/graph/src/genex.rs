//! Generator expressions.

mod artifacts;
mod call;
mod evaluation;
mod linking;
mod lists;
mod logic;
mod parse;
mod paths;
mod properties;
mod sources;
mod strings;
mod table;
mod targets;
mod toolchain;

use model::{DirectoryId, Language, Name, Stack, TargetId, Value};

pub(crate) use evaluation::{Evaluation, Purpose, UnsetRead};
pub(crate) use linking::Marker;
pub(crate) use logic::integer;
pub(crate) use parse::is_unclosed;
pub use table::{Expression, expressions};

use crate::Graph;

/// For whom and where an expression is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context {
    /// Names of targets and variables are looked up here.
    pub directory: DirectoryId,
    /// The consumer.
    pub head: Option<TargetId>,
    /// The target that holds the expression.
    pub current: Option<TargetId>,
    pub language: Option<Language>,
    /// The property of `current` that holds the expression.
    pub property: Option<Name>,
    /// The command at which faults are reported.
    pub origin: Stack,
}

impl Context {
    pub fn in_directory(directory: DirectoryId) -> Context {
        let origin = Stack::EMPTY;
        Context { directory, head: None, current: None, language: None, property: None, origin }
    }

    pub fn of(id: TargetId) -> Context {
        Context { head: Some(id), current: Some(id), ..Context::in_directory(id.directory) }
    }

    #[must_use]
    pub fn language(self, language: Option<Language>) -> Context {
        Context { language, ..self }
    }

    #[must_use]
    pub fn property(self, property: Name) -> Context {
        Context { property: Some(property), ..self }
    }

    #[must_use]
    pub fn from(self, origin: Stack) -> Context {
        Context { origin, ..self }
    }
}

/// One expression of a trace, after those inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// How many expressions enclose it.
    pub depth: u32,
    /// As it is written.
    pub expression: Value,
    /// Where it lies in the traced value. `None` for one that came from a property.
    pub range: Option<std::ops::Range<usize>>,
    /// With the parameters that were evaluated replaced by their results.
    pub reduced: String,
    /// `None` where it failed.
    pub result: Option<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub steps: Vec<Step>,
    pub result: Value,
    pub problems: Vec<model::Problem>,
}

pub fn has_expression(text: &[u8]) -> bool {
    memchr::memchr_iter(b'$', text).any(|at| text.get(at + 1) == Some(&b'<'))
}

impl Graph<'_> {
    /// `value` with its expressions replaced. A fault is reported, and gives the empty value.
    pub fn evaluate(&self, value: &Value, context: Context) -> Value {
        if !has_expression(value) {
            return value.clone();
        }
        Evaluation::new(self, context).evaluate(value, context)
    }

    /// The target's own property with its expressions replaced; `None` where it is not set.
    pub fn evaluate_property(&self, id: TargetId, name: Name) -> Option<Value> {
        let property = self.target(id).properties.get(name)?;
        let context = Context::of(id).property(name).from(property.origin());
        Some(self.evaluate(&property.value(), context))
    }

    /// Evaluates `value`, and tells each step. Its faults are returned and not reported.
    pub fn trace(&self, value: &Value, context: Context) -> Trace {
        let mut evaluation = Evaluation::new(self, context);
        evaluation.steps = Some(Vec::new());
        let (result, problems) = self.catching(|| evaluation.evaluate(value, context));
        Trace { steps: evaluation.steps.unwrap_or_default(), result, problems }
    }
}
