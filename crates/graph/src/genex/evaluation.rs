//! One evaluation: its state, and the walk over a value that replaces each expression.

use bstr::ByteSlice;
use model::{
    Assumed, AssumptionKind, Code, Name, Place, Policies, Problem, Set, Stack, TargetId, Value,
    ValueBuilder,
};
use smallvec::SmallVec;

use super::call::{Call, Fault, Outcome};
use super::parse::{Parsed, Part, Tree};
use super::{Context, Step, has_expression, table};
use crate::Graph;
use crate::memo::with_stack;

/// An expression counts as this many steps of the budget, which is measured in commands.
const STEPS_PER_EXPRESSION: u64 = 16;

/// What the result is for, as far as that changes what expressions give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Other,
    /// Deciding links, with whether `$<LINK_ONLY>` and `$<COMPILE_ONLY>` give their content.
    Links {
        link_only: bool,
        compile_only: bool,
    },
    CustomCommand,
    /// Text for an install or test script.
    Script,
    /// Looking for faults that every consumer would meet. It stops at whatever depends on one.
    Probe,
}

/// A link that asked for a property of its consumer, and found none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UnsetRead {
    pub consumer: TargetId,
    /// Whether the link is among the consumer's own, and not in a dependency's interface.
    pub is_own: bool,
    pub property: Name,
    pub origin: Stack,
    pub place: Place,
    pub assumed: Assumed,
}

/// A property whose value is being evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Frame {
    pub target: Option<TargetId>,
    pub property: Name,
}

pub(crate) struct Evaluation<'g, 'db> {
    pub(super) graph: &'g Graph<'db>,
    pub purpose: Purpose,
    /// Outermost first.
    pub(super) frames: SmallVec<[Frame; 4]>,
    /// The interface properties that the outermost transitive one has taken in so far.
    pub(super) gathered: Set<(TargetId, Name)>,
    /// What a fault at this point would rest on.
    pub assumed: Assumed,
    /// The command that holds the text, where faults are reported at another.
    pub declared: Stack,
    /// Those of the command, where they count instead of the directory's.
    pub policies: Option<Policies>,
    /// The result is of no interest, so what cannot fail need not be worked out.
    pub wants_only_faults: bool,
    /// Whether the result may differ from one consumer to the next.
    pub reads_consumer: bool,
    pub reads_language: bool,
    /// Whether links for compiling may differ from those for linking.
    pub reads_usage: bool,
    pub unset_reads: Vec<UnsetRead>,
    /// The targets whose files the result names, which must be built first.
    pub needs: Vec<TargetId>,
    pub(super) steps: Option<Vec<Step>>,
    depth: u32,
    /// How many values are being evaluated, one for the sake of another.
    values: u32,
    work: u64,
}

/// A value with its expressions found.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub value: &'a Value,
    pub tree: &'a Tree,
    pub context: Context,
}

impl<'g, 'db> Evaluation<'g, 'db> {
    pub(crate) fn new(graph: &'g Graph<'db>, context: Context) -> Self {
        let frame = context.property.map(|property| Frame { target: context.current, property });
        Evaluation {
            graph,
            purpose: Purpose::Other,
            frames: frame.into_iter().collect(),
            gathered: Set::default(),
            assumed: Assumed::NONE,
            declared: Stack::EMPTY,
            policies: None,
            wants_only_faults: false,
            reads_consumer: false,
            reads_language: false,
            reads_usage: false,
            unset_reads: Vec::new(),
            needs: Vec::new(),
            steps: None,
            depth: 0,
            values: 0,
            work: 0,
        }
    }

    /// A fault is reported, and gives the empty value.
    pub(crate) fn evaluate(&mut self, value: &Value, context: Context) -> Value {
        if !has_expression(value) {
            return value.clone();
        }
        let source = Source { value, tree: &Tree::new(value), context };
        self.values += 1;
        let result = self.part(source, &Tree::whole(value));
        self.values -= 1;
        result.unwrap_or_else(|_| no_result(context.origin))
    }

    /// Runs `work` as part of evaluating a property of `target`.
    pub(crate) fn inside<T>(
        &mut self,
        target: Option<TargetId>,
        property: Name,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.frames.push(Frame { target, property });
        let result = work(self);
        self.frames.pop();
        result
    }

    /// Whether the interface property of `target` is yet to be taken in. From now on it is not.
    pub(crate) fn gathers(&mut self, target: TargetId, property: Name) -> bool {
        self.gathered.insert((target, property))
    }

    /// Whether no other expression encloses the one being evaluated.
    pub(super) fn is_outermost(&self) -> bool {
        self.depth == 1
    }

    pub(super) fn part(&mut self, source: Source, part: &Part) -> Outcome {
        let mut inner = source.tree.within(part).peekable();
        match inner.peek() {
            None => return Ok(source.value.slice(part.range.clone())),
            Some((index, range)) if *range == part.range => return self.expression(source, *index),
            Some(_) => {}
        }
        let (mut result, mut done) = (ValueBuilder::new(), part.range.start);
        for (index, range) in inner {
            result.push_slice(source.value, done..range.start);
            result.push(&self.expression(source, index)?);
            done = range.end;
            if result.bytes().len() > self.graph.settings().limits.value_size {
                let expression = source.value.slice(range);
                return Err(self.report(source.context, &expression, over_limit("size")));
            }
        }
        result.push_slice(source.value, done..part.range.end);
        Ok(result.finish())
    }

    fn expression(&mut self, source: Source, index: usize) -> Outcome {
        let parsed = source.tree.parse(source.value, index);
        let (range, outer) = (parsed.range.clone(), self.assumed);
        let mut call = Call::new(self, source, parsed);
        call.evaluation.depth += 1;
        let outcome = with_stack(|| run(&mut call));
        call.evaluation.depth -= 1;
        let reduced = call.evaluation.steps.is_some().then(|| call.reduced());
        let outcome = outcome.map_err(|fault| {
            let (problem, expression) = (call.explain(fault), call.expression());
            let Some(problem) = problem else { return Fault::Reported };
            let problem = problem.assuming(call.doubt());
            call.evaluation.report(source.context, &expression, problem)
        });
        drop(call);
        self.assumed = outer;
        if let (Some(steps), Some(reduced)) = (&mut self.steps, reduced) {
            let (expression, result) = (source.value.slice(range.clone()), outcome.clone().ok());
            let range = (self.values == 1).then_some(range);
            steps.push(Step { depth: self.depth, expression, range, reduced, result });
        }
        outcome
    }

    fn report(&self, context: Context, expression: &Value, mut problem: Problem) -> Fault {
        // A misspelt name is mended where it is written, and anything else where the `$<` is.
        let start = expression.slice(0..1).written();
        let start = if problem.respelling.is_none() { start } else { Place::NONE };
        let known = [problem.place, start].into_iter().find(|place| place.is_some());
        let written = known.unwrap_or_else(|| expression.written());
        let is_elsewhere =
            self.declared != context.origin && self.declared.innermost() != written.site;
        if !self.declared.is_empty() && is_elsewhere {
            problem =
                problem.related("the expression is declared here", self.declared, Place::NONE);
        }
        let assumed = self.assumed | expression.assumed();
        self.graph.report(problem.from(context.origin).at(written).assuming(assumed));
        Fault::Reported
    }

    fn spend(&mut self) -> Result<(), Fault> {
        let limits = &self.graph.settings().limits;
        self.work += STEPS_PER_EXPRESSION;
        if self.work.is_multiple_of(STEPS_PER_EXPRESSION << 10) {
            self.graph.db.unwind_if_revision_cancelled();
        }
        if self.depth > limits.depth {
            // Nothing more is evaluated, so that a branching recursion ends as quickly as a plain one.
            self.work = limits.steps.saturating_add(STEPS_PER_EXPRESSION);
            return Err(over_limit("depth").into());
        }
        match self.work.checked_sub(limits.steps) {
            None | Some(0) => Ok(()),
            Some(1..=STEPS_PER_EXPRESSION) => Err(over_limit("steps").into()),
            Some(_) => Err(Fault::Reported),
        }
    }
}

/// Stands for a result that there is not. No fault that rests on it is reported.
pub(super) fn no_result(origin: Stack) -> Value {
    let sentence = "a generator expression gave no result";
    Value::EMPTY.assuming(Assumed::new(AssumptionKind::AfterError, sentence, origin))
}

pub(super) fn over_limit(what: &str) -> Problem {
    Problem::error(Code::Limit, format!("a generator expression went over the limit on {what}"))
        .help("look for an expression that grows without end, or raise the limit in the settings")
}

fn run(call: &mut Call) -> Outcome {
    call.evaluation.spend()?;
    let Parsed { identifier, .. } = &call.parsed;
    let reads = call.evaluation.unset_reads.len();
    call.identifier = call.evaluation.part(call.source, identifier)?;
    call.evaluation.assumed |= call.identifier.doubt();
    let Some(row) = table::find(&call.identifier) else { return unknown(call, reads) };
    if row.greedy {
        call.parsed.keep(row.most);
    }
    let count = call.parsed.parameters.len();
    table::expect_count(row.name, count, row.least, row.most)?;
    if !row.lazy {
        for index in 0..count {
            call.parameter(index)?;
        }
    }
    let result = (row.run)(call)?;
    if result.len() > call.graph().settings().limits.value_size {
        return Err(over_limit("size").into());
    }
    Ok(result.assuming(call.identifier.doubt()))
}

/// `reads` is how many unset properties had been read before the identifier was evaluated.
fn unknown(call: &Call, reads: usize) -> Outcome {
    let (name, expression) = (call.identifier.text(), call.quoted());
    let cmake = call.graph().settings().cmake_version;
    let computed = call.source.tree.within(&call.parsed.identifier).next().is_some();
    let is_constant = call.identifier.is_on() || call.identifier.is_off();
    if computed || is_constant {
        let what = if name.is_empty() { "empty".to_owned() } else { format!("`{name}`") };
        let message = format!("the condition of {expression} is {what}, but must be 0 or 1");
        let problem = match call.evaluation.unset_reads.get(reads) {
            Some(read) if call.graph().is_decided_by_links(read) => {
                let property = read.property;
                let message = format!("a link depends on `{property}`, which the links decide");
                Problem::error(Code::GenexCycle, message)
                    .note(format!("the property is not set yet, so {expression} has no condition"))
                    .help(format!("set `{property}` on the target, or link without the condition"))
            }
            _ => Problem::error(Code::GenexInvalid, message)
                .help("wrap the condition in `$<BOOL:...>`"),
        };
        return Err(problem.into());
    }
    let is_word = call.identifier.bytes().find_not_byteset(b" \t\r\n;,").is_some();
    if cmake.is_beyond_tables() && is_word {
        let sentence = format!("$<{name}> of CMake {cmake} is not known, and was taken as empty");
        let unknown = Assumed::new(AssumptionKind::Unsupported, sentence, call.context().origin);
        return Ok(Value::EMPTY.assuming(unknown));
    }
    let problem =
        Problem::error(Code::GenexInvalid, format!("`{name}` is no generator expression"))
            .help("name an expression, or give a condition that is 0 or 1");
    Err(problem.suggest(&name, table::expressions().map(|row| row.name)).into())
}
