//! How far the mark of an assumption spreads, and where it stops.

use graph::Requirement;

use crate::fixture::Fixture;

const PROBE: &str = "execute_process(COMMAND sh -c detect OUTPUT_VARIABLE output)\n";

/// The definitions of `app`, with a question mark after each that is assumed.
fn definitions(top: &str) -> String {
    let fixture = Fixture::new(&format!("{PROBE}add_executable(app a.c)\n{top}"));
    let items =
        fixture.graph().requirements(fixture.id("app"), Requirement::CompileDefinitions, None);
    let show =
        |it: &graph::Item| format!("{}{}", it.value, if it.assumed.is_some() { "?" } else { "" });
    items.iter().map(show).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_condition_marks_only_what_it_guards() {
    let top = r#"target_compile_definitions(app PRIVATE
        "A;$<$<STREQUAL:${output},>:B;C>;D" $<IF:$<BOOL:${output}>,E,F> $<$<OR:$<BOOL:${output}>,1>:G>)"#;
    assert_eq!(definitions(top), "A B? C? D F? G");
}

#[test]
fn a_link_marks_what_comes_through_it_and_by_no_certain_route() {
    let top = "foreach(name maybe deep both)
          add_library(${name} INTERFACE)
          target_compile_definitions(${name} INTERFACE ${name})
        endforeach()
        target_link_libraries(maybe INTERFACE deep both)
        if(NOT output)
          target_link_libraries(app PRIVATE maybe)
        endif()
        target_link_libraries(app PRIVATE both)";
    assert_eq!(definitions(top), "maybe? deep? both");
}

#[test]
fn a_fault_under_an_assumed_condition_is_assumed() {
    let top = "add_library(lib a.c)\ntarget_compile_options(lib PRIVATE $<$<STREQUAL:${output},>:$<BAD>>)";
    let problems = Fixture::new(&format!("{PROBE}{top}")).check();
    assert!(matches!(&problems[..], [problem] if problem.assumed.is_some()), "{problems:?}");
}
