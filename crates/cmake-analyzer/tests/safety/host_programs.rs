//! The host's programs, which get nothing from the project unless the user allows it.

use crate::tripwire::{assert_nothing_runs, calls, plant, project};

#[test]
fn a_shell_with_a_script_is_no_compiler() {
    assert_nothing_runs(&project("set(CMAKE_C_COMPILER /bin/sh ${bin}/gcc)", ""));
    assert_nothing_runs(&project(r#"set(ENV{CC} "/bin/sh ${bin}/gcc")"#, ""));
    assert_nothing_runs(&project("", "execute_process(COMMAND /bin/sh ${bin}/tool)"));
}

#[test]
fn a_compiler_gets_no_flags_and_no_environment() {
    assert_nothing_runs(&project(
        r#"
        set(CMAKE_C_FLAGS "-B${bin} -wrapper ${bin}/tool")
        set(ENV{COMPILER_PATH} ${bin})
        "#,
        "execute_process(COMMAND ${CMAKE_C_COMPILER} -wrapper ${bin}/tool -v -c ${bin}/../a.c)",
    ));
}

#[test]
fn an_interpreter_gets_no_script() {
    assert_nothing_runs(&project(
        "",
        r#"
        execute_process(COMMAND python3 -c "import os; os.system('${bin}/tool')")
        execute_process(COMMAND git -c "alias.x=!${bin}/tool" x)
        "#,
    ));
}

#[test]
fn an_unknown_program_runs_only_where_the_user_names_it() {
    let code = "execute_process(COMMAND ${bin}/../../host/generator 7 OUTPUT_VARIABLE said \
                OUTPUT_STRIP_TRAILING_WHITESPACE)\nadd_compile_definitions(SAID=${said})";
    let mut folder = project("", code);
    let program = folder.around().join("host/generator");
    plant(&folder, &program);
    assert_nothing_runs(&folder);
    assert_ne!(folder.definitions()[0]["assumed"], serde_json::json!([]));

    folder.flags.push(format!("--allow-program={}", program.display()));
    assert!(calls(&folder).contains("generator 7"));
    assert_eq!(folder.defined(), ["SAID=answer"]);
    assert_eq!(folder.definitions()[0]["assumed"], serde_json::json!([]));
}

#[test]
fn allowing_a_name_does_not_allow_the_projects_program_of_that_name() {
    let code = "set(ENV{PATH} ${bin})\nexecute_process(COMMAND tool)\nexecute_process(COMMAND ${bin}/tool)";
    assert_nothing_runs(&project("", code).with("--allow-program tool"));
}
