//! How a command fails, and how the evaluation goes on after it.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use model::{Assumed, AssumptionKind, Code, Problem, Severity, Value};

use super::Interpreter;
use crate::lower::Program;
use crate::state::Effect;

/// Keeps a loop that fails in each round from burying the user in diagnostics.
const STEPS_PER_PROBLEM: u64 = 1000;

/// Why a command did not run to its end. Commands make only `Failed`, and pass the rest on.
pub(crate) enum Stop {
    Failed(Box<Problem>),
    /// With the variables to propagate.
    Return(Vec<model::Name>),
    Break,
    Continue,
    /// A budget ran out. That is already reported.
    Limit,
    /// The script ends here.
    Exit,
}

pub(crate) type Outcome<T = ()> = Result<T, Stop>;

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Stop {
        Stop::Failed(Box::new(problem))
    }
}

impl Interpreter<'_> {
    /// A `bad-arguments` error. `complaint` follows the command's name, as in "needs a target".
    pub(crate) fn complaint(&self, complaint: impl Display) -> Problem {
        Problem::error(Code::BadArguments, format!("`{}` {complaint}", self.current.name))
    }

    /// For `return Err(it.bad("needs a target"))`.
    pub(crate) fn bad(&self, complaint: impl Display) -> Stop {
        self.complaint(complaint).into()
    }

    /// The same, pointing at `argument`.
    pub(crate) fn bad_at(&self, argument: &Value, complaint: impl Display) -> Stop {
        self.complaint(complaint).at(argument.written()).into()
    }

    /// Reports a problem of the running command, which goes on. The problem gets the command's
    /// call stack if it has none, and the assumptions of the branch and of all that the command read.
    pub(crate) fn report(&mut self, mut problem: Problem) {
        self.budget.steps += STEPS_PER_PROBLEM;
        // Code that could not be run may have set the variable that is missing here.
        if self.current.read_unset {
            problem.assumed |= self.unseen_command();
        }
        if problem.severity == Severity::Error {
            problem.assumed |= self.unseen_variable();
        }
        if problem.origin.is_empty() {
            problem.origin = self.origin();
        }
        let problem =
            problem.assuming(self.control() | self.current.doubt | self.budget.after_limit);
        if !problem.assumed.follows_error() {
            self.apply(Effect::Report(Box::new(problem)));
        }
    }

    /// The mark for what follows the running command's error.
    pub(crate) fn after_error(&mut self) -> Assumed {
        let sentence = format!("`{}` failed here", self.current.name);
        self.assume(AssumptionKind::AfterError, sentence)
    }

    /// Deals with what stopped the command at `index`, or passes it on to leave `rest` unrun.
    #[cold]
    pub(super) fn recover(
        &mut self,
        stop: Stop,
        program: &Arc<Program>,
        index: usize,
        rest: Range<usize>,
    ) -> Outcome {
        match stop {
            Stop::Failed(problem) => {
                let is_certain = (problem.assumed | self.control() | self.current.doubt).is_none();
                let is_error = problem.severity == Severity::Error;
                let cause = problem.assumed | self.current.doubt;
                self.report(*problem);
                if is_error {
                    let mark =
                        if is_certain || cause.is_none() { self.after_error() } else { cause };
                    self.doubt_failed(program, index, mark);
                }
                Ok(())
            }
            Stop::Limit if self.absorbs_limit() => Ok(()),
            Stop::Return(_) | Stop::Break | Stop::Continue => {
                self.doubt_skipped(program, rest, self.control.jump);
                Err(stop)
            }
            Stop::Limit | Stop::Exit => Err(stop),
        }
    }

    /// The syntax error is reported from the file's text; here it must only not cause others.
    #[cold]
    pub(super) fn pass_over_broken(&mut self, program: &Arc<Program>, index: usize) {
        let mark = self
            .assume(AssumptionKind::AfterError, "a command with a syntax error was passed over");
        self.doubt_failed(program, index, mark);
    }
}
