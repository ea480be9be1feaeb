//! The commands of the language itself: variables, flow, files, messages and policies.

mod flow;
mod include;
mod message;
mod meta;
mod parse_arguments;
mod policy;
mod set;

pub(crate) use meta::defer;

use super::Builtin;
use crate::Keywords;

/// For a command that the interpreter runs itself. The row makes it known to `if(COMMAND)` and
/// to completion.
const fn structural(name: &'static str) -> Builtin {
    Builtin::scripting(name, |it, _| {
        Err(it.bad("opens or closes a block, and cannot be called indirectly"))
    })
}

const CONDITION: Keywords = Keywords {
    flags: &["NOT", "AND", "OR"],
    single: &[
        "COMMAND",
        "DEFINED",
        "DIAGNOSTIC",
        "EQUAL",
        "EXISTS",
        "GREATER",
        "GREATER_EQUAL",
        "IN_LIST",
        "IS_ABSOLUTE",
        "IS_DIRECTORY",
        "IS_EXECUTABLE",
        "IS_NEWER_THAN",
        "IS_READABLE",
        "IS_SYMLINK",
        "IS_WRITABLE",
        "LESS",
        "LESS_EQUAL",
        "MATCHES",
        "PATH_EQUAL",
        "POLICY",
        "STREQUAL",
        "STRGREATER",
        "STRGREATER_EQUAL",
        "STRLESS",
        "STRLESS_EQUAL",
        "TARGET",
        "TEST",
        "VERSION_EQUAL",
        "VERSION_GREATER",
        "VERSION_GREATER_EQUAL",
        "VERSION_LESS",
        "VERSION_LESS_EQUAL",
    ],
    multi: &[],
};
const FOREACH: Keywords =
    Keywords { flags: &["IN"], single: &[], multi: &["RANGE", "LISTS", "ITEMS", "ZIP_LISTS"] };

pub(super) const COMMANDS: &[Builtin] = &[
    structural("block").keywords(&[&crate::interpreter::BLOCK]),
    structural("else"),
    structural("elseif").keywords(&[&CONDITION]),
    structural("endblock"),
    structural("endforeach"),
    structural("endfunction"),
    structural("endif"),
    structural("endmacro"),
    structural("endwhile"),
    structural("foreach").keywords(&[&FOREACH]),
    structural("function"),
    structural("if").keywords(&[&CONDITION]),
    structural("macro"),
    structural("while").keywords(&[&CONDITION]),
    Builtin::scripting("break", flow::break_loop),
    Builtin::scripting("cmake_diagnostic", policy::cmake_diagnostic)
        .keywords(&[&policy::DIAGNOSTIC]),
    Builtin::scripting("cmake_language", meta::cmake_language)
        .keywords(&[&meta::VERBS, &meta::DEFER]),
    Builtin::scripting("cmake_minimum_required", policy::cmake_minimum_required)
        .keywords(&[&policy::MINIMUM]),
    Builtin::scripting("cmake_parse_arguments", parse_arguments::cmake_parse_arguments)
        .keywords(&[&parse_arguments::FORMS]),
    Builtin::scripting("cmake_policy", policy::cmake_policy).keywords(&[&policy::POLICY]),
    Builtin::scripting("continue", flow::continue_loop),
    Builtin::scripting("include", include::include).keywords(&[&include::INCLUDE]),
    Builtin::scripting("include_guard", include::include_guard).keywords(&[&include::GUARD]),
    Builtin::scripting("message", message::message).keywords(&[&message::MODES]),
    Builtin::scripting("option", set::option),
    Builtin::scripting("return", flow::return_early).keywords(&[&flow::RETURN]),
    Builtin::scripting("set", set::set).keywords(&[&set::SET, &set::CACHE_FORM]),
    Builtin::scripting("unset", set::unset).keywords(&[&set::UNSET]),
    Builtin::scripting("variable_watch", meta::variable_watch),
];
