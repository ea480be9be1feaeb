//! The project's own functions, as `list` calls them for each element.

use model::{Name, Value};

use crate::interpreter::{Definition, Interpreter, Outcome};

pub(super) struct Callback<'a> {
    function: &'a Value,
    /// The variable that the function must set.
    result: Name,
}

impl<'a> Callback<'a> {
    /// The function will get `count` arguments, of which the last names the result.
    pub fn new(it: &mut Interpreter, function: &'a Value, count: usize) -> Outcome<Callback<'a>> {
        // A function may itself use `list` with a function, and both results must be kept apart.
        let depth = it.origin().frames().count();
        let fault = match it.definition(Name::new(function.to_ascii_lowercase())) {
            None => "there is no such function".into(),
            Some(Definition::Own(own)) if own.callable.is_macro => {
                "it is a macro, not a function".into()
            }
            Some(Definition::Own(own)) if own.callable.parameters.len() > count => {
                format!("it has more than {count} parameters")
            }
            Some(_) => {
                return Ok(Callback {
                    function,
                    result: Name::new(format!("_list_result_{depth}")),
                });
            }
        };
        Err(it.bad_at(function, format_args!("cannot call `{function}`: {fault}")))
    }

    pub fn call(&self, it: &mut Interpreter, inputs: &[&Value]) -> Outcome<Value> {
        let Callback { function, result } = *self;
        let arguments: Vec<Value> =
            inputs.iter().copied().cloned().chain([Value::plain(result)]).collect();
        let answer = it.restoring(&[result], |it| {
            it.unset(result);
            it.spend(1)?;
            it.call(function, &arguments).map(|()| it.variable(result))
        })?;
        answer.ok_or_else(|| {
            let problem = it.complaint(format_args!("gets no result from `{function}`"));
            let help = "set the variable that its last parameter names, with `PARENT_SCOPE`";
            problem.at(function.written()).help(help).into()
        })
    }
}
