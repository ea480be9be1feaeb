//! `break`, `continue` and `return`.

use model::Value;

use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome, Stop};

pub(super) const RETURN: Keywords = Keywords { multi: &["PROPAGATE"], ..Keywords::NONE };

pub(super) fn break_loop(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    leave_loop(it, arguments, Stop::Break)
}

pub(super) fn continue_loop(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    leave_loop(it, arguments, Stop::Continue)
}

fn leave_loop(it: &mut Interpreter, arguments: &[Value], stop: Stop) -> Outcome {
    if let Some(stray) = arguments.first() {
        it.report(it.complaint("takes no arguments").at(stray.written()));
    }
    it.jump(stop)
}

pub(super) fn return_early(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let propagated = match arguments {
        // Before CMP0140, whatever stands here is ignored.
        [keyword, names @ ..] if it.is_new(140) && keyword.is("PROPAGATE") => {
            names.iter().map(Value::name).collect()
        }
        [stray, ..] if it.is_new(140) => {
            it.report(
                it.complaint(format_args!("takes only `PROPAGATE`, and not `{stray}`"))
                    .at(stray.written()),
            );
            Vec::new()
        }
        _ => Vec::new(),
    };
    it.jump(Stop::Return(propagated))
}
