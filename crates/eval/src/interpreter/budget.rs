//! Budgets of steps, depth and size, which keep half-typed code from running away.

use model::{Assumed, AssumptionKind, Code, Limits, Name, Problem, name};
use text::regex;

use super::{Interpreter, Outcome, Stop};

/// Handling this many bytes counts as one step.
const BYTES_PER_STEP: usize = 256;
const SEARCH_WORK_PER_STEP: usize = 128;
/// All values together may take this many times the size of the largest one.
const VALUES_IN_MEMORY: usize = 24;
/// Blocks may nest this many times deeper than calls.
const BLOCKS_PER_CALL: u32 = 10;
/// Cancellation and memory are looked at once in this many steps.
const CHECK_INTERVAL: u64 = 512;

pub(super) struct Budget {
    pub steps: u64,
    next_check: u64,
    step_limit: u64,
    memory_limit: usize,
    /// What the step limit is raised by for the code after a runaway. It halves each time.
    grace: u64,
    /// Functions, macros, files and directories.
    pub depth: u32,
    nesting: u32,
    /// Calls, loops and files that include themselves: a limit unwinds them all.
    pub repeating: u32,
    pub after_limit: Assumed,
}

impl Budget {
    pub(super) fn new(limits: Limits) -> Budget {
        Budget {
            steps: 0,
            next_check: 0,
            step_limit: limits.steps,
            memory_limit: limits.value_size.saturating_mul(VALUES_IN_MEMORY),
            grace: limits.steps / 4,
            depth: 0,
            nesting: 0,
            repeating: 0,
            after_limit: Assumed::NONE,
        }
    }

    pub(super) fn allows(&self, steps: u64) -> bool {
        self.steps + steps < self.step_limit
    }
}

/// Runs `body` on a stack with room for one more level of the interpreter.
#[inline]
pub(crate) fn with_stack<T>(body: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, body)
}

impl Interpreter<'_> {
    #[inline]
    pub(super) fn take_step(&mut self) -> Outcome {
        self.spend(1)
    }

    /// Counts work that takes as long as `steps` simple commands.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Outcome {
        self.budget.steps = self.budget.steps.saturating_add(steps);
        if self.budget.steps < self.budget.next_check { Ok(()) } else { self.check_budget() }
    }

    /// What earlier searches on this thread have cost is not the running command's.
    pub(crate) fn forget_searches(&self) {
        (_, _) = (regex::take_work(), regex::take_explosion());
    }

    /// Counts what the searches for regular expressions since the last call have cost.
    pub(crate) fn pay_for_searches(&mut self) -> Outcome {
        self.spend((regex::take_work() / SEARCH_WORK_PER_STEP) as u64)?;
        if regex::take_explosion() {
            let message = "this regular expression backtracks so much that CMake may never finish";
            let help = "make sure that a repeated group can match its text in only one way";
            self.report(Problem::warning(Code::Limit, message).help(help));
        }
        Ok(())
    }

    /// To be called before making a value of `size` bytes, or going through one.
    #[inline]
    pub(crate) fn check_size(&mut self, size: usize) -> Outcome {
        let largest = self.options.limits.value_size;
        if size > largest {
            return Err(
                self.hit_limit(format!("a value grows beyond {largest} bytes"), "value-size")
            );
        }
        self.spend((size / BYTES_PER_STEP) as u64)
    }

    #[cold]
    fn check_budget(&mut self) -> Outcome {
        self.db.unwind_if_revision_cancelled();
        let budget = &mut self.budget;
        let memory = self.scopes.bytes() + self.store.bytes;
        let (complaint, setting) = if budget.steps >= budget.step_limit {
            (format!("the evaluation takes more than {} steps", self.options.limits.steps), "steps")
        } else if memory > budget.memory_limit {
            (
                format!("the project's values take more than {} MiB", budget.memory_limit >> 20),
                "value-size",
            )
        } else {
            budget.next_check = budget.steps + CHECK_INTERVAL;
            return Ok(());
        };
        budget.grace /= 2;
        if budget.grace == 0 {
            self.hit_limit(complaint, setting);
            return Err(Stop::Exit);
        }
        budget.steps = budget.steps.min(budget.step_limit);
        budget.step_limit = budget.step_limit.max(budget.steps + budget.grace);
        budget.memory_limit = budget.memory_limit.max(memory + budget.grace as usize * 16);
        Err(self.hit_limit(complaint, setting))
    }

    /// Reports that the budget named `setting` ran out. The command must return the result.
    #[cold]
    pub(crate) fn hit_limit(&mut self, complaint: impl Into<String>, setting: &str) -> Stop {
        let help =
            format!("look for a loop or a recursion with no end, or raise `limits.{setting}`");
        // Whether CMake would fail is not known, but so much work is no small matter to pass over.
        self.report(Problem::error(Code::Limit, complaint).help(help));
        self.recorder.give_up();
        let mark = self.assume(AssumptionKind::AfterError, "the evaluation ran into a limit");
        if self.budget.after_limit.is_none() {
            self.budget.after_limit = mark;
            self.may_have_targets(Name::EMPTY, mark);
        }
        Stop::Limit
    }

    pub(super) fn absorbs_limit(&self) -> bool {
        self.budget.repeating == 0
    }

    /// Runs the body of a block.
    #[inline]
    pub(super) fn nested(&mut self, body: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let deepest = self.options.limits.depth.saturating_mul(BLOCKS_PER_CALL);
        if self.budget.nesting >= deepest {
            return Err(self.hit_limit(format!("blocks nest more than {deepest} deep"), "depth"));
        }
        self.budget.nesting += 1;
        let outcome = if self.budget.nesting.is_multiple_of(4) {
            with_stack(|| body(self))
        } else {
            body(self)
        };
        self.budget.nesting -= 1;
        outcome
    }

    /// Runs a function, a macro or a file. A limit unwinds it if it is `repeating`.
    #[inline]
    pub(super) fn deeper(
        &mut self,
        repeating: bool,
        body: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        if self.budget.depth >= SHALLOW {
            self.check_depth()?;
        }
        self.budget.depth += 1;
        self.budget.repeating += u32::from(repeating);
        let outcome = with_stack(|| body(self));
        self.budget.repeating -= u32::from(repeating);
        self.budget.depth -= 1;
        outcome
    }

    fn check_depth(&mut self) -> Outcome {
        let own = self.peek(name!("CMAKE_MAXIMUM_RECURSION_DEPTH"));
        let own = own.and_then(|depth| depth.text().parse::<u32>().ok());
        let deepest = own.unwrap_or(u32::MAX).min(self.options.limits.depth);
        if self.budget.depth < deepest {
            return Ok(());
        }
        Err(self.hit_limit(
            format!("`{}` is called more than {deepest} levels deep", self.current.name),
            "depth",
        ))
    }
}

/// No depth limit is looked at above this level, which ordinary code seldom leaves.
const SHALLOW: u32 = 8;
