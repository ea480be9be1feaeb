//! `if`, `foreach`, `while` and `block`.

use std::sync::Arc;

use model::{Assumed, Binding, Code, Name, Seen, Value};
use smallvec::SmallVec;

use super::{Interpreter, Outcome, Stop};
use crate::Keywords;
use crate::lower::{Form, Program};

pub(crate) const BLOCK: Keywords =
    Keywords { multi: &["SCOPE_FOR", "PROPAGATE"], ..Keywords::NONE };

/// The values that a `foreach` goes through.
enum Rounds {
    Items(Vec<Value>),
    Range {
        next: i64,
        last: i64,
        step: i64,
    },
    /// One list for each variable.
    Zipped(Vec<Vec<Value>>),
}

impl Interpreter<'_> {
    pub(super) fn run_if(&mut self, program: &Arc<Program>, first: usize) -> Outcome {
        let outer = std::mem::take(&mut self.control.unset);
        let outcome = self.run_branches(program, first);
        self.control.unset = outer;
        outcome
    }

    fn run_branches(&mut self, program: &Arc<Program>, first: usize) -> Outcome {
        let mut index = first;
        // Each branch rests on its own condition and on those that failed before it.
        let mut assumed = Assumed::NONE;
        loop {
            let command = &program.commands[index];
            let (holds, doubt) = match command.form {
                Form::Else => (true, Assumed::NONE),
                _ => self.under(assumed, |it| it.test(program.templates(index)))?,
            };
            if !self.current.last_unset.is_empty() {
                self.control.unset = self.current.last_unset;
            }
            let next = command.partner.filter(|_| !command.unclosed).map(|next| next as usize);
            let next = next.filter(|&next| program.commands[next].form != Form::End);
            if holds {
                assumed |= doubt;
                self.observe(|| Seen::Entered);
                if assumed.is_none() {
                    return self.run_range(program, program.body(index));
                }
                let outcome = self.under(assumed, |it| it.run_range(program, program.body(index)));
                if let Some(next) = next.filter(|_| doubt.is_some()) {
                    self.doubt_skipped(program, next..program.after(next), doubt);
                }
                return outcome;
            }
            self.doubt_skipped(program, program.body(index), doubt);
            assumed |= doubt;
            let Some(next) = next else { return Ok(()) };
            index = next;
            self.start_command(program, index)?;
            if !program.commands[index].intact {
                self.pass_over_broken(program, index);
                return Ok(());
            }
        }
    }

    /// Runs `rounds` as a loop that a limit unwinds and that `break` can leave.
    fn looping(&mut self, rounds: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let iteration = self.control.iteration;
        self.frame.loops += 1;
        self.budget.repeating += 1;
        let outcome = self.under(iteration, rounds);
        self.budget.repeating -= 1;
        self.frame.loops -= 1;
        self.control.iteration = iteration;
        match outcome {
            Err(Stop::Break) => Ok(()),
            other => other,
        }
    }

    #[inline]
    fn run_round(&mut self, program: &Arc<Program>, index: usize, assumed: Assumed) -> Outcome {
        self.control.iteration = assumed;
        match self.run_range(program, program.body(index)) {
            Ok(()) | Err(Stop::Continue) => self.start_command(program, index),
            stopped => stopped,
        }
    }

    pub(super) fn run_while(&mut self, program: &Arc<Program>, index: usize) -> Outcome {
        let templates = program.templates(index);
        if templates.is_empty() {
            return Err(self.bad("needs a condition"));
        }
        self.looping(|it| {
            loop {
                it.control.iteration = Assumed::NONE;
                let (holds, doubt) = match it.test(templates) {
                    // Before CMP0130, a condition that makes no sense is merely false.
                    Err(Stop::Failed(problem))
                        if problem.code == Code::BadArguments && !it.is_new(130) =>
                    {
                        return Ok(());
                    }
                    verdict => verdict?,
                };
                if !holds {
                    return Ok(());
                }
                it.run_round(program, index, doubt)?;
            }
        })
    }

    pub(super) fn run_foreach(&mut self, program: &Arc<Program>, index: usize) -> Outcome {
        let (names, mut rounds) =
            self.with_arguments(program.templates(index), Self::read_foreach)?;
        let (doubt, shape) = (self.current.doubt, self.current.shape);
        let old: SmallVec<[Binding; 1]> =
            names.iter().map(|&name| self.normal_binding(name).clone()).collect();
        let set_at = program.site(index);
        let outcome = self.looping(|it| {
            for round in 0.. {
                let mut assumed = Assumed::NONE;
                let mut bind = |it: &mut Self, name, value: Option<Value>| {
                    assumed |= value.as_ref().map_or(Assumed::NONE, Value::assumed);
                    it.bind(name, Binding { value, set_at, absence: Assumed::NONE });
                };
                match &mut rounds {
                    Rounds::Items(items) if round < items.len() => {
                        bind(it, names[0], Some(std::mem::take(&mut items[round])))
                    }
                    Rounds::Range { next, last, step } if (*last - *next) * step.signum() >= 0 => {
                        bind(
                            it,
                            names[0],
                            Some(Value::new(next.to_string(), set_at.whole(), doubt)),
                        );
                        *next += *step;
                    }
                    Rounds::Zipped(lists) if lists.iter().any(|list| round < list.len()) => {
                        for (&name, list) in names.iter().zip(lists) {
                            bind(it, name, list.get(round).cloned());
                        }
                    }
                    _ => break,
                }
                it.run_round(program, index, assumed)?;
            }
            Ok(())
        });
        for (&name, mut binding) in names.iter().zip(old) {
            // Before CMP0124 the variable is left set: to what `${name}` gave, or to nothing.
            if !self.is_new(124) && binding.value.is_none() {
                binding.value =
                    Some(self.cache_entry(name).map(|it| it.value.clone()).unwrap_or_default());
            }
            self.scopes.set(name, binding, self.recorder.now());
        }
        self.doubt_further_rounds(program, program.body(index), shape);
        outcome
    }

    fn read_foreach(&mut self, arguments: &[Value]) -> Outcome<(SmallVec<[Name; 1]>, Rounds)> {
        let [variable, rest @ ..] = arguments else {
            return Err(self.bad("needs a loop variable"));
        };
        if let Some(at) = arguments.iter().position(|word| word.is("IN")) {
            return self.read_in(&arguments[..at], &arguments[at + 1..]);
        }
        let rounds = match rest {
            [keyword, bounds @ ..] if keyword.is("RANGE") => self.read_range(bounds)?,
            items => Rounds::Items(items.to_vec()),
        };
        Ok(([variable.name()].into(), rounds))
    }

    fn read_range(&mut self, bounds: &[Value]) -> Outcome<Rounds> {
        let number = |text: &Value| {
            let digits = text.trim_ascii_start();
            let sign = usize::from(matches!(digits.first(), Some(b'-' | b'+')));
            let length =
                sign + digits[sign..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            let parsed = String::from_utf8_lossy(&digits[..length]).parse::<i32>();
            parsed.map(i64::from).map_err(|_| {
                self.bad_at(
                    text,
                    format_args!("needs a 32-bit integer for `RANGE`, and not `{text}`"),
                )
            })
        };
        let (next, last, step) = match bounds {
            [last] => (0, number(last)?, 0),
            [first, last] => (number(first)?, number(last)?, 0),
            [first, last, step] => (number(first)?, number(last)?, number(step)?),
            _ => (0, 0, 0),
        };
        let step = if step != 0 {
            step
        } else if next > last {
            -1
        } else {
            1
        };
        if (last - next) * step.signum() < 0 {
            return Err(
                self.bad(format_args!("cannot get from {next} to {last} in steps of {step}"))
            );
        }
        Ok(Rounds::Range { next, last, step })
    }

    fn read_in(
        &mut self,
        variables: &[Value],
        sources: &[Value],
    ) -> Outcome<(SmallVec<[Name; 1]>, Rounds)> {
        if variables.is_empty() {
            return Err(self.bad("needs a loop variable before `IN`"));
        }
        let (mut items, mut lists) = (Vec::new(), Vec::new());
        let mut mode: Option<&[u8]> = None;
        for word in sources {
            match (word.bytes(), mode) {
                (b"LISTS" | b"ITEMS", Some(b"ZIP_LISTS")) | (b"ZIP_LISTS", Some(_)) => {
                    return Err(self.bad_at(word, "cannot mix `ZIP_LISTS` with `LISTS` or `ITEMS`"));
                }
                (b"LISTS" | b"ITEMS", _) if variables.len() > 1 => {
                    return Err(
                        self.bad_at(word, format_args!("takes one loop variable with `{word}`"))
                    );
                }
                (b"LISTS" | b"ITEMS" | b"ZIP_LISTS", _) => mode = Some(word),
                (_, Some(b"ITEMS")) => items.push(word.clone()),
                (_, Some(mode)) => {
                    let list =
                        self.variable(word.name()).unwrap_or_default().assuming(word.assumed());
                    self.current.shape |= if list.is_empty() { list.doubt() } else { list.shape() };
                    self.check_size(list.len())?;
                    if mode == b"LISTS" {
                        items.extend(list.elements_keeping_empty());
                    } else {
                        lists.push(list.elements_keeping_empty().collect());
                    }
                }
                (_, None) => {
                    return Err(self.bad_at(
                        word,
                        format_args!(
                            "needs `LISTS`, `ITEMS` or `ZIP_LISTS` after `IN`, and not `{word}`"
                        ),
                    ));
                }
            }
        }
        let names = match variables {
            _ if mode != Some(b"ZIP_LISTS") => {
                return Ok(([variables[0].name()].into(), Rounds::Items(items)));
            }
            [stem] => (0..lists.len()).map(|index| Name::new(format!("{stem}_{index}"))).collect(),
            _ if variables.len() == lists.len() => variables.iter().map(Value::name).collect(),
            _ => {
                return Err(self.bad(format_args!(
                    "has {} loop variables for {} lists",
                    variables.len(),
                    lists.len()
                )));
            }
        };
        Ok((names, Rounds::Zipped(lists)))
    }

    pub(super) fn run_block(&mut self, program: &Arc<Program>, index: usize) -> Outcome {
        let ([variables, policies, actions], mut propagated) =
            self.with_arguments(program.templates(index), Self::read_block)?;
        let current = self.current;
        let run = |it: &mut Self| {
            let body = |it: &mut Self| {
                let outcome = it.run_range(program, program.body(index));
                it.current = current;
                outcome
            };
            if policies || actions {
                it.with_settings_scope(policies, actions, body)
            } else {
                body(it)
            }
        };
        if !variables {
            return run(self);
        }
        self.in_scope(|it| {
            let outcome = run(it);
            match &outcome {
                Err(Stop::Return(names)) => propagated.extend(names),
                Ok(()) => it.control.jump = Assumed::NONE,
                Err(_) => {}
            }
            it.propagate(&propagated);
            outcome
        })
    }

    fn read_block(&mut self, arguments: &[Value]) -> Outcome<([bool; 3], Vec<Name>)> {
        const SCOPES: [&str; 3] = ["VARIABLES", "POLICIES", "DIAGNOSTICS"];
        let parsed = BLOCK.parse(arguments);
        if let Some(stray) = parsed.unparsed.first() {
            return Err(self.bad_at(
                stray,
                format_args!("takes `SCOPE_FOR` and `PROPAGATE`, and not `{stray}`"),
            ));
        }
        if parsed.missing_values().any(|section| section.keyword == "SCOPE_FOR") {
            return Err(self.bad("needs a kind of scope after `SCOPE_FOR`"));
        }
        if let Some(wrong) =
            parsed.multi("SCOPE_FOR").find(|kind| !SCOPES.iter().any(|known| kind.is(known)))
        {
            return Err(self.bad_at(
                wrong,
                format_args!("has no scope `{wrong}`; use one of {}", SCOPES.join(", ")),
            ));
        }
        let scopes = SCOPES.map(|kind| {
            !parsed.has("SCOPE_FOR") || parsed.multi("SCOPE_FOR").any(|word| word.is(kind))
        });
        let propagated: Vec<Name> = parsed.multi("PROPAGATE").map(Value::name).collect();
        if !scopes[0] && !propagated.is_empty() {
            return Err(self.bad("can `PROPAGATE` only out of a scope for `VARIABLES`"));
        }
        Ok((scopes, propagated))
    }

    /// Starts a `return`, `break` or `continue`.
    pub(crate) fn jump(&mut self, stop: Stop) -> Outcome {
        if !matches!(stop, Stop::Return(_)) && self.frame.loops == 0 {
            return Err(self.bad("stands outside of every `foreach` and `while`"));
        }
        let control = self.control();
        self.control.jump = if control == self.control.entry { Assumed::NONE } else { control };
        Err(stop)
    }
}
