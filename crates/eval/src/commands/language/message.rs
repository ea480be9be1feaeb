//! `message`: the project's own errors and warnings. All else that it prints is dropped.

use model::{Code, Problem, Value, name};

use crate::Keywords;
use crate::commands::find::missing_package;
use crate::interpreter::{Interpreter, Outcome};

pub(super) const MODES: Keywords = Keywords {
    flags: &[
        "FATAL_ERROR",
        "SEND_ERROR",
        "WARNING",
        "AUTHOR_WARNING",
        "DEPRECATION",
        "NOTICE",
        "STATUS",
        "VERBOSE",
        "DEBUG",
        "TRACE",
        "CHECK_START",
        "CHECK_PASS",
        "CHECK_FAIL",
        "CONFIGURE_LOG",
    ],
    ..Keywords::NONE
};

/// A message that is longer is cut: it is often a whole log.
const LONGEST: usize = 2000;

pub(super) fn message(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [mode, parts @ ..] = arguments else { return Err(it.bad("needs a text")) };
    if !matches!(
        mode.bytes(),
        b"FATAL_ERROR" | b"SEND_ERROR" | b"WARNING" | b"AUTHOR_WARNING" | b"DEPRECATION"
    ) {
        return Ok(());
    }
    // Whether it is raised does not depend on what it says.
    it.replace_doubt(mode.doubt());
    let whole = Value::join(parts, b"");
    let text = String::from_utf8_lossy(whole[..whole.len().min(LONGEST)].trim_ascii()).into_owned();
    let text = if text.is_empty() { format!("the project raises `{mode}` here") } else { text };
    let problem = Problem::error(Code::Message, text);
    match mode.bytes() {
        b"WARNING" => it.report(Problem { severity: model::Severity::Warning, ..problem }),
        b"AUTHOR_WARNING" => it.diagnose("CMD_AUTHOR", problem),
        b"DEPRECATION" if !it.is_new(218) && it.is_on(name!("CMAKE_ERROR_DEPRECATED")) => {
            it.report(problem)
        }
        b"DEPRECATION"
            if !it.is_new(218)
                && it.peek(name!("CMAKE_WARN_DEPRECATED")).is_some_and(|warn| !warn.is_on()) => {}
        b"DEPRECATION" => it.diagnose("CMD_DEPRECATED", problem),
        b"FATAL_ERROR" => {
            let is_certain = it.control().is_none();
            let problem = missing_package(it, problem);
            it.report(problem);
            // Had a guess led here, the guess was wrong, and the code after the test is what runs.
            if is_certain {
                let mark = it.after_error();
                it.doubt_rest_of_body(mark);
            }
        }
        _ => it.report(problem),
    }
    Ok(())
}
