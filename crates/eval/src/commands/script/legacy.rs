//! Old commands that newer ones have replaced.

use model::{Set, Value};

use super::file::operations;
use super::subcommand::set;
use crate::interpreter::{Interpreter, Outcome};

pub(super) fn make_directory(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [directory] = arguments else { return Err(it.bad("needs exactly one directory")) };
    it.make_directory(&it.binary_path(directory));
    Ok(())
}

pub(super) fn remove(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable, unwanted @ ..] = arguments else { return Ok(()) };
    let Some(list) = it.variable(variable.name()) else { return Ok(()) };
    it.check_size(list.len() * 4)?;
    let unwanted: Set<_> = unwanted.iter().flat_map(|list| text::list::split(list)).collect();
    let kept: Vec<Value> =
        list.elements().filter(|element| !unwanted.contains(element.bytes())).collect();
    set(it, variable, Value::list(&kept).with_shape(it.doubt()))
}

pub(super) fn write_file(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [file, words @ ..] = arguments else { return Err(it.bad("needs a file and a text")) };
    if words.is_empty() {
        return Err(it.bad("needs a text after the file"));
    }
    let mut text = Value::join(words.iter().filter(|word| !word.is("APPEND")), b"");
    text.append(b"\n", &Value::EMPTY);
    it.check_size(text.len())?;
    let appends = words.iter().any(|word| word.is("APPEND"));
    let write = if appends { operations::append } else { operations::write };
    write(it, &it.binary_path(file), text).map_err(|fault| it.bad_at(file, fault))
}
