//! The table of generator expressions. Each family's file gives its rows.

use std::sync::LazyLock;

use model::{Map, Name, Value};

use super::call::{Call, Outcome};
use super::{artifacts, linking, lists, logic, paths, properties, sources};
use super::{strings, targets, toolchain};

/// No upper bound on the number of parameters.
pub(super) const MANY: usize = usize::MAX;

type Run = Box<dyn Fn(&mut Call) -> Outcome + Send + Sync>;

pub struct Expression {
    pub name: &'static str,
    /// The words that its first parameter can be, as for `LIST` and `PATH`.
    pub operations: &'static [&'static str],
    pub(super) least: usize,
    pub(super) most: usize,
    /// Its last parameter takes all that is left, commas included.
    pub(super) greedy: bool,
    /// It evaluates only the parameters that it needs.
    pub(super) lazy: bool,
    pub(super) run: Run,
}

/// One operation of an expression such as `LIST`: its name, the least and the most parameters
/// after that name, and what it does with them.
pub(super) type Operation = (&'static str, usize, usize, fn(&Call, &[Value]) -> Outcome);

impl Expression {
    pub(super) fn new(
        name: &str,
        (least, most): (usize, usize),
        run: impl Fn(&mut Call) -> Outcome + Send + Sync + 'static,
    ) -> Expression {
        let name = str::from_utf8(Name::new(name).bytes()).unwrap_or_default();
        let (operations, run) = (&[], Box::new(run));
        Expression { name, operations, least, most, greedy: false, lazy: false, run }
    }

    /// An expression whose first parameter picks one of `operations`.
    pub(super) fn with_operations(
        name: &str,
        least: usize,
        operations: &'static [Operation],
    ) -> Expression {
        let names = || operations.iter().map(|operation| operation.0);
        let run = move |call: &mut Call| {
            let (word, rest) = (&call.values[0], &call.values[1..]);
            let Some(&(_, least, most, run)) = operations.iter().find(|it| word.is(it.0)) else {
                let problem = call.invalid(format!("there is no operation `{word}`"));
                return Err(problem.suggest(&word.text(), names()).into());
            };
            expect_count(&word.text(), rest.len(), least, most)?;
            run(call, rest)
        };
        Expression {
            operations: Vec::from_iter(names()).leak(),
            ..Expression::new(name, (least, MANY), run)
        }
    }

    pub(super) fn greedy(self) -> Expression {
        Expression { greedy: true, ..self }
    }

    pub(super) fn lazy(self) -> Expression {
        Expression { lazy: true, ..self }
    }
}

/// A sentence on what is wrong, where `count` lies outside of `least..=most`.
pub(super) fn expect_count(
    name: &str,
    count: usize,
    least: usize,
    most: usize,
) -> Result<(), String> {
    if (least..=most).contains(&count) {
        return Ok(());
    }
    let (bound, number) = match count < least {
        _ if least == most => ("", least),
        true => ("at least ", least),
        false => ("at most ", most),
    };
    let plural = if number == 1 { "" } else { "s" };
    let hint = if count > most && most > 0 { "; write a plain comma as `$<COMMA>`" } else { "" };
    Err(format!("`{name}` takes {bound}{number} parameter{plural}, not {count}{hint}"))
}

static ROWS: LazyLock<Vec<Expression>> = LazyLock::new(|| {
    let families = [
        logic::rows,
        strings::rows,
        lists::rows,
        paths::rows,
        toolchain::rows,
        linking::rows,
        sources::rows,
        targets::rows,
        properties::rows,
        artifacts::rows,
    ];
    families.iter().flat_map(|rows| rows()).collect()
});

static BY_NAME: LazyLock<Map<&[u8], &Expression>> =
    LazyLock::new(|| ROWS.iter().map(|row| (row.name.as_bytes(), row)).collect());

/// Every expression that has a name, which leaves out the conditions `$<0:...>` and `$<1:...>`.
pub fn expressions() -> impl Iterator<Item = &'static Expression> {
    ROWS.iter().filter(|row| !matches!(row.name, "0" | "1"))
}

pub(super) fn find(name: &[u8]) -> Option<&'static Expression> {
    BY_NAME.get(name).copied()
}
