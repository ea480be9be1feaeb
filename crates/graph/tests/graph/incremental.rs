//! Which queries run for a question, and which run again after an edit.

use graph::Requirement;
use model::Code;

use crate::fixture::Fixture;

/// A chain of ten libraries, and five that have nothing to do with it.
fn project(last: &str) -> String {
    let mut top = String::from("add_library(lib0 a.c)\n");
    for next in 1..10 {
        top += &format!(
            "add_library(lib{next} a.c)\ntarget_link_libraries(lib{next} PUBLIC lib{})\n",
            next - 1
        );
    }
    (0..5).for_each(|number| top += &format!("add_library(apart{number} a.c)\n"));
    top + last
}

/// How many targets were summarised, and how many checked.
fn resolved(fixture: &Fixture) -> [usize; 2] {
    let runs = fixture.runs();
    ["summary", "check_target"].map(|query| runs.get(query).copied().unwrap_or(0))
}

#[test]
fn a_question_about_one_target_resolves_only_what_it_links() {
    let fixture = Fixture::new(&project(""));
    fixture.graph().requirements(fixture.id("lib2"), Requirement::CompileOptions, None);
    assert_eq!(resolved(&fixture), [3, 0]);
}

#[test]
fn an_edit_to_one_target_leaves_the_others_alone() {
    let mut fixture = Fixture::new(&project("target_compile_definitions(lib0 PUBLIC OLD)"));
    assert_eq!(fixture.check(), []);
    assert_eq!(resolved(&fixture), [15, 15]);

    fixture.edit(&project("target_compile_definitions(lib0 PUBLIC NEW)"));
    assert_eq!(fixture.check(), []);
    let [summarised, checked] = resolved(&fixture);
    assert!(summarised == 1 && checked <= 2, "{summarised} and {checked}");

    fixture.edit(&project("target_compile_definitions(lib0 PUBLIC NEW)\nset(unrelated 1)"));
    assert_eq!(fixture.check(), []);
    assert_eq!(resolved(&fixture), [0, 0]);
}

#[test]
fn a_target_that_only_moves_leaves_those_that_link_it_unresolved() {
    let top = |first: &str| {
        format!(
            "add_library(user a.c)\ntarget_link_libraries(user moved)\n{first}add_library(moved a.c)"
        )
    };
    let mut fixture = Fixture::new(&top(""));
    assert_eq!(fixture.check(), []);
    fixture.runs();
    fixture.edit(&top("set(unrelated 1)\n"));
    assert_eq!(fixture.check(), []);
    assert_eq!(resolved(&fixture)[0], 1);
}

#[test]
fn a_command_that_only_passes_definitions_on_is_not_checked_again() {
    let top = |definition: &str| {
        let show =
            "add_custom_target(show COMMAND echo $<TARGET_PROPERTY:lib9,COMPILE_DEFINITIONS>)";
        project(&format!("{show}\ntarget_compile_definitions(lib0 PUBLIC {definition})"))
    };
    let mut fixture = Fixture::new(&top("OLD"));
    assert_eq!(fixture.check(), []);
    assert_eq!(fixture.runs().get("check_directory"), Some(&1));
    fixture.edit(&top("NEW"));
    assert_eq!(fixture.check(), []);
    assert_eq!(fixture.runs().get("check_directory"), None);
}

#[test]
fn a_new_requirement_is_checked_in_its_consumers_and_no_others() {
    let off = "set_property(TARGET lib9 PROPERTY POSITION_INDEPENDENT_CODE OFF)\n";
    let mut fixture = Fixture::new(&project(off));
    assert_eq!(fixture.check(), []);
    fixture.runs();

    let on = "set_property(TARGET lib6 PROPERTY INTERFACE_POSITION_INDEPENDENT_CODE ON)";
    fixture.edit(&project(&format!("{off}{on}")));
    assert_eq!(fixture.check().iter().map(|it| it.code).collect::<Vec<_>>(), [Code::PicConflict]);
    assert_eq!(resolved(&fixture), [1, 4]);

    fixture.edit(&project(off));
    assert_eq!(fixture.check(), []);
}
