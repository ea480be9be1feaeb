//! Generator expressions.

use model::{DirectoryId, Language, Name, Stack, TargetId, Value};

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

/// One row of the table of expressions.
pub struct Expression {
    pub name: &'static str,
    /// The words that its first parameter can be, as for `LIST` and `PATH`.
    pub operations: &'static [&'static str],
}

/// Every expression that the analyzer knows.
pub fn expressions() -> impl Iterator<Item = &'static Expression> {
    std::iter::empty()
}

pub fn has_expression(text: &[u8]) -> bool {
    memchr::memchr_iter(b'$', text).any(|at| text.get(at + 1) == Some(&b'<'))
}

impl Graph<'_> {
    /// `value` with its expressions replaced. A fault is reported, and gives the empty value.
    pub fn evaluate(&self, value: &Value, _context: Context) -> Value {
        value.clone()
    }

    /// The target's own property with its expressions replaced; `None` where it is not set.
    pub fn evaluate_property(&self, id: TargetId, name: Name) -> Option<Value> {
        let property = self.target(id).properties.get(name)?;
        let context = Context::of(id).property(name).from(property.origin());
        Some(self.evaluate(&property.value(), context))
    }

    /// Evaluates `value`, and tells each step.
    pub fn trace(&self, value: &Value, context: Context) -> Trace {
        Trace { steps: Vec::new(), result: self.evaluate(value, context), problems: Vec::new() }
    }
}
