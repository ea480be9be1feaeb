//! How far the mark of an assumption spreads.

use model::Severity;

use crate::scratch::Scratch;

/// The elements of `result` after `code`, in which `failed` is an assumed 0. A `?` follows each that is marked.
fn result(code: &str) -> String {
    let scratch = Scratch::new(&format!(
        "execute_process(COMMAND sh -c true RESULT_VARIABLE failed)\nstring(REGEX REPLACE .+ 0 failed ${{failed}})\n{code}"
    ));
    let errors: Vec<_> = scratch
        .project()
        .problems
        .iter()
        .filter(|it| it.severity == Severity::Error && it.assumed.is_none())
        .collect();
    assert!(errors.is_empty(), "{errors:?}");
    let shown = |element: model::Value| {
        format!("{element}{}", if element.assumed().is_some() { "?" } else { "" })
    };
    scratch.variable("result").elements().map(shown).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_branch_marks_only_what_it_adds() {
    assert_eq!(
        result(
            "set(result a)\nif(NOT failed)\nlist(APPEND result b)\nset(result c ${result})\nendif()\nlist(APPEND result d)"
        ),
        "c? a b? d"
    );
}

#[test]
fn a_skipped_branch_marks_what_it_would_have_set() {
    assert_eq!(result("set(result a)\nif(failed)\nset(result b)\nendif()"), "a?");
    assert_eq!(result("set(result a)\nif(failed)\nlist(APPEND result b)\nendif()"), "a");
    assert_eq!(
        result("if(failed)\nset(flag 1)\nendif()\nif(NOT flag)\nset(result a)\nendif()"),
        "a?"
    );
}

#[test]
fn skipped_calls_are_read_too() {
    let code = "function(raise)\nset(flag 1 PARENT_SCOPE)\nset(local 1)\nendfunction()\nif(failed)\nraise()\nendif()\n";
    assert_eq!(result(&format!("{code}set(result a${{flag}} b${{local}})")), "a? b");
}

#[test]
fn a_certain_side_settles_a_condition() {
    assert_eq!(result("if(failed OR UNIX OR WIN32)\nset(result a)\nendif()"), "a");
    assert_eq!(result("if(NOT (failed AND 0))\nset(result a)\nendif()"), "a");
    assert_eq!(result("set(list x ${failed})\nif(list)\nset(result a)\nendif()"), "a");
}

#[test]
fn a_return_that_was_passed_by_marks_the_rest_of_its_function() {
    let code = "function(f)\nif(failed)\nreturn()\nendif()\nset(result a PARENT_SCOPE)\nendfunction()\nf()\nlist(APPEND result b)";
    assert_eq!(result(code), "a? b");
}

#[test]
fn a_fatal_test_marks_nothing_after_it() {
    assert_eq!(result("if(failed)\nmessage(FATAL_ERROR no)\nendif()\nset(result a)"), "a");
    assert_eq!(result("if(NOT failed)\nmessage(FATAL_ERROR no)\nendif()\nset(result a)"), "a");
}

#[test]
fn parsed_arguments_keep_their_own_marks() {
    assert_eq!(
        result(
            "cmake_parse_arguments(P \"\" NAME ITEMS NAME n ITEMS a ${failed})\nset(result ${P_NAME} ${P_ITEMS})"
        ),
        "n a 0?"
    );
}

#[test]
fn long_written_text_keeps_each_mark_on_its_own_part() {
    let code = "foreach(round RANGE 40)\nstring(APPEND text \"a${round}\")\nendforeach()\n\
        file(WRITE ${CMAKE_BINARY_DIR}/w \"${text};b${failed};c;\\n\")\n\
        file(READ ${CMAKE_BINARY_DIR}/w read)\nlist(SUBLIST read 1 2 result)";
    assert_eq!(result(code), "b0? c");
}

#[test]
fn an_error_about_a_variable_that_unknown_rounds_may_set_is_assumed() {
    let is_assumed = |name: &str| {
        let scratch = Scratch::new(&format!(
            "execute_process(COMMAND sh -c true OUTPUT_VARIABLE keys)\n\
             foreach(key ${{keys}})\nset(CPU_${{key}} 1)\nendforeach()\n\
             if(NOT DEFINED {name})\nmessage(FATAL_ERROR unset)\nendif()"
        ));
        scratch.project().problems[0].assumed.is_some()
    };
    assert!(is_assumed("CPU_CORE"));
    assert!(!is_assumed("OTHER"));
}

#[test]
fn a_program_that_the_project_wrote_is_assumed_to_run() {
    let code = "file(WRITE ${CMAKE_BINARY_DIR}/tool text)\n\
        execute_process(COMMAND ${CMAKE_BINARY_DIR}/tool RESULT_VARIABLE result)";
    assert_eq!(result(code), "0?");
}
