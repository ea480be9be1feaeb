//! Commands that CMake has replaced or removed.

use model::{AssumptionKind, Code, Policy, Problem, Value, hidden};

use super::arguments::reject_missing_values;
use super::lookup;
use super::properties::note_component;
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

pub(super) const INSTALL_TARGETS: Keywords =
    Keywords { single: &["RUNTIME_DIRECTORY"], ..Keywords::NONE };

/// Each with the policy that forbids it, and what to do instead.
const REMOVED: [(&str, u16, &str); 8] = [
    ("subdir_depends", 29, "delete the call, which does nothing"),
    ("use_mangled_mesa", 30, "delete the call"),
    ("load_command", 31, "write the command as a function"),
    ("output_required_files", 32, "delete the call"),
    ("export_library_dependencies", 33, "use `install(EXPORT)` or `export`"),
    ("utility_source", 34, "name the executable's target in `add_custom_command`"),
    ("variable_requires", 35, "test the variables with `if`"),
    ("build_name", 36, "use `CMAKE_SYSTEM` and `CMAKE_CXX_COMPILER`"),
];

pub(super) fn removed(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let name = it.command_name();
    let Some(&(_, number, help)) =
        REMOVED.iter().find(|(known, ..)| known.as_bytes() == name.bytes())
    else {
        return Ok(());
    };
    if it.is_new(number) {
        let message = format!("`{name}` is gone since policy {}", Policy(number));
        return Err(Problem::error(Code::UnknownCommand, message).help(help).into());
    }
    // An older CMake still runs it.
    let assumed = it.assume(AssumptionKind::Unsupported, format!("`{name}` was not run"));
    match (name.bytes(), arguments.first()) {
        (b"load_command", _) => it.may_have_commands(assumed),
        (b"utility_source" | b"build_name", Some(variable)) => {
            it.set(variable.name(), Value::EMPTY.assuming(assumed))
        }
        _ => {}
    }
    Ok(())
}

/// `install_files` and `install_programs`.
pub(super) fn install_files(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [_, _, ..] = arguments else {
        return Err(it.bad("needs a directory, and files or a pattern"));
    };
    note_component(it, None);
    Ok(())
}

pub(super) fn install_targets(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [_, rest @ ..] = arguments else { return Err(it.bad("needs a directory and targets")) };
    let parsed = INSTALL_TARGETS.parse(rest);
    reject_missing_values(it, &parsed)?;
    for name in parsed.unparsed {
        let target = lookup::real(it, name)?;
        it.set_property_value(Owner::Target(target.id), hidden::installed(), name.clone());
    }
    note_component(it, None);
    Ok(())
}
