//! The conditions of `if` and `while`.
//!
//! CMake does not parse them: it reduces the list of arguments in passes, from the tightest
//! operators to the loosest. Odd conditions get their meaning from that, so this does the same.

mod operators;

use model::{Assumed, Place, Value};
use smallvec::SmallVec;
use syntax::ArgumentKind;

use self::operators::{Binary, Unary};
use super::{Interpreter, Outcome};
use crate::lower::Template;

/// Whether something holds, and what that rests on.
pub(super) type Verdict = (bool, Assumed);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    Open,
    Close,
    Unary(Unary),
    Binary(Binary),
    Not,
    And,
    Or,
}

impl Operator {
    #[inline]
    fn named(word: &[u8]) -> Option<Operator> {
        Some(match word {
            b"(" => Operator::Open,
            b")" => Operator::Close,
            b"NOT" => Operator::Not,
            b"AND" => Operator::And,
            b"OR" => Operator::Or,
            _ => {
                return Unary::named(word)
                    .map(Operator::Unary)
                    .or_else(|| Binary::named(word).map(Operator::Binary));
            }
        })
    }
}

#[derive(Default)]
struct Operand {
    value: Value,
    /// It may name a variable. A quoted argument does not, since CMP0054.
    bare: bool,
    operator: Option<Operator>,
    /// Set where it stands for a part that was already reduced.
    verdict: Option<Verdict>,
    place: Place,
}

impl Operand {
    fn reduced(verdict: Verdict) -> Operand {
        Operand { verdict: Some(verdict), ..Operand::default() }
    }
}

/// How many operands an operator took, and what they came to.
type Reduction = Outcome<Option<(usize, Verdict)>>;

type Operands = SmallVec<[Operand; 8]>;

impl Interpreter<'_> {
    pub(super) fn test(&mut self, templates: &[Template]) -> Outcome<Verdict> {
        self.current.is_condition = true;
        let quotes_count = self.is_new(54);
        let mut operands = Operands::new();
        for template in templates {
            let (bare, place) =
                (template.kind == ArgumentKind::Unquoted || !quotes_count, template.place);
            self.expand(template, |value| {
                let operator = if bare { Operator::named(&value) } else { None };
                operands.push(Operand { value, bare, operator, verdict: None, place });
            })?;
        }
        let vanished = self.current.shape;
        if operands.iter().any(|operand| operand.operator == Some(Operator::Open)) {
            operands = self.reduce_groups(operands)?;
        }
        let (holds, assumed) = self.reduce(&mut operands, 0)?;
        self.current.is_condition = false;
        Ok((holds, assumed | vanished))
    }

    fn reduce_groups(&mut self, all: Operands) -> Outcome<Operands> {
        let (mut operands, mut open) = (Operands::new(), SmallVec::<[usize; 4]>::new());
        for operand in all {
            match (operand.operator, open.last()) {
                (Some(Operator::Open), _) => {
                    if open.len() >= self.options.limits.depth as usize {
                        return Err(self.hit_limit(
                            format!("parentheses nest more than {} deep", open.len()),
                            "depth",
                        ));
                    }
                    open.push(operands.len());
                }
                (Some(Operator::Close), Some(&start)) => {
                    open.pop();
                    let verdict = self.reduce(&mut operands, start)?;
                    operands.push(Operand::reduced(verdict));
                }
                _ => operands.push(operand),
            }
        }
        if open.is_empty() { Ok(operands) } else { Err(self.bad("has a `(` that is not closed")) }
    }

    /// Takes away the operands from `start` on, which hold no group, and gives their verdict.
    fn reduce(&mut self, operands: &mut Operands, start: usize) -> Outcome<Verdict> {
        for pass in [Self::reduce_unary, Self::reduce_binary, Self::reduce_not, Self::reduce_logic]
        {
            while operands.len() > start + 1 && self.run_pass(operands, start, pass)? {}
        }
        let verdict = match &operands[start..] {
            [] => (false, Assumed::NONE),
            [only] => self.truth(only),
            [.., last] => {
                let words = operands[start..]
                    .iter()
                    .map(|it| if it.verdict.is_some() { "...".into() } else { it.value.text() });
                let words: Vec<_> = words.take(8).collect();
                let problem = self
                    .complaint(format_args!("cannot make one condition of `{}`", words.join(" ")));
                return Err(problem.at(last.place).help("an operator may be missing, or a variable may be empty or a list: put it in quotes").into());
            }
        };
        operands.truncate(start);
        Ok(verdict)
    }

    /// Offers each position to `pass`, which may reduce some operands from there. Tells whether any were.
    #[inline]
    fn run_pass(
        &mut self,
        operands: &mut Operands,
        start: usize,
        pass: fn(&mut Self, &[Operand]) -> Reduction,
    ) -> Outcome<bool> {
        let (mut read, mut kept) = (start, start);
        while read < operands.len() {
            let may_apply = read + 1 < operands.len()
                && (operands[read].operator.is_some() || operands[read + 1].operator.is_some());
            match if may_apply { pass(self, &operands[read..])? } else { None } {
                Some((used, verdict)) => {
                    operands[kept] = Operand::reduced(verdict);
                    read += used;
                }
                None => {
                    if kept != read {
                        operands.swap(kept, read);
                    }
                    read += 1;
                }
            }
            kept += 1;
        }
        operands.truncate(kept);
        Ok(kept < read)
    }

    fn reduce_unary(&mut self, operands: &[Operand]) -> Reduction {
        let Some(Operator::Unary(test)) = operands[0].operator else { return Ok(None) };
        Ok(Some((2, self.test_unary(test, &operands[1]))))
    }

    fn reduce_binary(&mut self, operands: &[Operand]) -> Reduction {
        Ok(match (operands[0].operator, operands[1].operator, operands.get(2)) {
            // The subject was an empty variable.
            (Some(Operator::Binary(Binary::Matches)), ..) => Some((2, (false, Assumed::NONE))),
            (_, Some(Operator::Binary(test)), Some(right)) => {
                Some((3, self.test_binary(test, &operands[0], right)?))
            }
            _ => None,
        })
    }

    fn reduce_not(&mut self, operands: &[Operand]) -> Reduction {
        Ok((operands[0].operator == Some(Operator::Not)).then(|| {
            let (holds, assumed) = self.truth(&operands[1]);
            (2, (!holds, assumed))
        }))
    }

    /// `AND` and `OR` bind alike, and neither short-circuits.
    fn reduce_logic(&mut self, operands: &[Operand]) -> Reduction {
        let deciding = match operands[1].operator {
            Some(Operator::And) if operands.len() > 2 => false,
            Some(Operator::Or) if operands.len() > 2 => true,
            _ => return Ok(None),
        };
        let sides = [self.truth(&operands[0]), self.truth(&operands[2])];
        // One side that decides is enough, so the verdict is as certain as the best of those.
        let decisive =
            sides.into_iter().filter(|side| side.0 == deciding).min_by_key(|side| side.1.is_some());
        Ok(Some((3, decisive.unwrap_or((!deciding, sides[0].1 | sides[1].1)))))
    }

    fn truth(&mut self, operand: &Operand) -> Verdict {
        if let Some(verdict) = operand.verdict {
            return verdict;
        }
        let (value, doubt) = (&operand.value, operand.value.doubt());
        if value.is_on() || value.is_off() {
            return (value.is_on(), doubt);
        }
        if let Some((number, b"")) = operators::leading_float(value) {
            return (number != 0.0, doubt);
        }
        if !operand.bare {
            return (false, doubt);
        }
        let binding = self.named_by(operand);
        match &binding.value {
            Some(list)
                if list.doubt().is_some()
                    && list.elements().any(|it| it.assumed().is_none() && !it.is_off()) =>
            {
                (!list.is_off(), doubt)
            }
            value => (value.as_ref().is_some_and(|value| !value.is_off()), doubt | binding.doubt()),
        }
    }
}
