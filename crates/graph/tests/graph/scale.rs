//! Shapes of links that a naive walk would not survive.

use graph::Requirement;
use model::Code;

use crate::fixture::Fixture;

#[test]
fn a_ladder_of_diamonds_is_simply_answered() {
    let fixture = Fixture::new(
        r#"add_library(joint0 INTERFACE)
        target_compile_definitions(joint0 INTERFACE BOTTOM)
        foreach(step RANGE 1 80)
          math(EXPR below "${step} - 1")
          add_library(joint${step} INTERFACE)
          foreach(side left right)
            add_library(${side}${step} INTERFACE)
            target_link_libraries(${side}${step} INTERFACE joint${below})
            target_link_libraries(joint${step} INTERFACE ${side}${step})
          endforeach()
        endforeach()
        add_executable(app a.c)
        target_link_libraries(app PRIVATE joint80)
        target_compile_options(app PRIVATE -D$<TARGET_PROPERTY:joint80,INTERFACE_COMPILE_DEFINITIONS>)"#,
    );
    let (graph, app) = (fixture.graph(), fixture.id("app"));
    let options = graph.requirements(app, Requirement::CompileOptions, None);
    assert!(matches!(&options[..], [only] if only.value.is("-DBOTTOM")), "{options:?}");
    assert_eq!(fixture.check(), []);
}

#[test]
fn a_conflict_is_found_at_the_end_of_a_long_chain() {
    let fixture = Fixture::new(
        r#"add_library(link0 INTERFACE)
        set_property(TARGET link0 PROPERTY INTERFACE_POSITION_INDEPENDENT_CODE OFF)
        foreach(next RANGE 1 10000)
          math(EXPR last "${next} - 1")
          add_library(link${next} INTERFACE)
          target_link_libraries(link${next} INTERFACE link${last})
        endforeach()
        add_library(dynamic SHARED a.c)
        target_link_libraries(dynamic PRIVATE link10000)"#,
    );
    let problems = fixture.check();
    assert_eq!(problems.iter().map(|it| it.code).collect::<Vec<_>>(), [Code::PicConflict]);
    assert!(problems[0].notes.iter().all(|note| note.len() < 300));
}
