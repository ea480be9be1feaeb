//! Finds the target that an argument names, or says why there is none.

use model::{Code, Name, Problem, TargetName, Value};

use crate::interpreter::{Interpreter, Outcome, Stop};
use crate::state::TargetFacts;

/// What `name` means in the current directory. The running command comes to rest on its existence.
pub(super) fn visible(it: &mut Interpreter, name: &Value) -> Outcome<TargetName> {
    let meaning = it.resolve_target(name.name());
    found(it, name, meaning)
}

/// The same, among the targets that every directory sees.
pub(super) fn global(it: &mut Interpreter, name: &Value) -> Outcome<TargetName> {
    let meaning = it.target_name(None, name.name());
    found(it, name, meaning)
}

pub(super) fn found(
    it: &mut Interpreter,
    name: &Value,
    meaning: Option<TargetName>,
) -> Outcome<TargetName> {
    let meaning = meaning.ok_or_else(|| unknown(it, name))?;
    it.add_doubt(meaning.assumed);
    Ok(meaning)
}

/// The target itself, for a command that takes no alias.
pub(super) fn without_alias(
    it: &mut Interpreter,
    name: &Value,
    meaning: TargetName,
) -> Outcome<TargetFacts> {
    if !meaning.alias {
        return Ok(it.target(meaning.target));
    }
    let (command, real) = (it.command_name(), meaning.target.name);
    let message = format!("`{command}` needs a real target, but `{name}` is an alias of `{real}`");
    let problem = Problem::error(Code::AliasMisuse, message)
        .at(name.written())
        .help(format!("name `{real}` instead"));
    let problem = problem.related("the alias is declared here", meaning.origin, meaning.named_at);
    Err(Problem { respelling: Some((name.to_string(), real.to_string())), ..problem }.into())
}

pub(super) fn real(it: &mut Interpreter, name: &Value) -> Outcome<TargetFacts> {
    let meaning = visible(it, name)?;
    without_alias(it, name, meaning)
}

#[cold]
fn unknown(it: &mut Interpreter, name: &Value) -> Stop {
    let command = it.command_name();
    if let Some(local) = it.resolve_target(name.name()) {
        let message = format!("`{command}` cannot use `{name}`, which is imported and not global");
        let problem =
            Problem::error(Code::UnknownTarget, message).at(name.written()).assuming(local.assumed);
        return problem.related("imported here", local.origin, local.named_at).into();
    }
    let problem =
        Problem::error(Code::UnknownTarget, format!("`{command}` finds no target `{name}`"))
            .at(name.written())
            .help("declare the target before this line")
            .assuming(it.unseen_target(name));
    if (problem.assumed | it.control() | it.doubt()).is_some() {
        return problem.into();
    }
    let known: Vec<_> = it.visible_target_names().into_iter().map(Name::text).collect();
    problem.suggest(&name.text(), known.iter().map(AsRef::as_ref)).into()
}

/// An error about `target`, which points back at its declaration.
pub(super) fn misuse(code: Code, target: &TargetFacts, at: &Value, message: String) -> Problem {
    let declared = format!("`{}` is declared here", target.id.name);
    let place = target.origin.innermost().whole();
    Problem::error(code, message).at(at.written()).related(declared, target.origin, place)
}

/// As in "an imported shared library".
pub(super) fn described(target: &TargetFacts) -> String {
    let kind = target.kind.description();
    if target.imported {
        format!("an imported {kind}")
    } else if kind.starts_with(['e', 'i', 'o']) {
        format!("an {kind}")
    } else {
        format!("a {kind}")
    }
}
