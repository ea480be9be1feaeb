//! How values arrive, and each kind of thing that stops one.

use expect_test::expect;

use super::debug;
use crate::Explanation;

fn why(text: &str, value: &str) -> Explanation {
    let fixture = debug(&format!(
        "add_executable(app a.c)\nadd_library(lib a.c)\nadd_library(base a.c)\n{text}"
    ));
    fixture.analysis().why(fixture.project(), "app", value).unwrap().unwrap()
}

#[test]
fn every_route_and_every_declaration_is_given() {
    let text = "\
target_compile_definitions(base PUBLIC RATE=1)
target_compile_definitions(app PRIVATE RATE=1)
target_link_libraries(lib PUBLIC base)
target_link_libraries(app PRIVATE lib base)";
    expect![[r#"
        app gets RATE · Debug

        RATE=1 · Definitions
          declared for app  CMakeLists.txt:7

        RATE=1 · Definitions
          declared for base  CMakeLists.txt:6
          app → base
            app links base   CMakeLists.txt:9
          app → lib → base
            app links lib    CMakeLists.txt:9
            lib links base   CMakeLists.txt:8
    "#]]
    .assert_eq(&why(text, "RATE").document().to_text());
}

#[test]
fn a_value_matches_by_its_name_its_end_or_its_flag() {
    let text = "\
target_include_directories(lib PUBLIC lib/api)
target_compile_definitions(lib PUBLIC RATE=1)
target_link_libraries(lib PRIVATE m)
set_property(TARGET app PROPERTY POSITION_INDEPENDENT_CODE ON)
target_link_libraries(app PRIVATE lib)";
    for value in ["api", "lib/api/", "-DRATE", "RATE=1", "-lm", "m", "liblib.a", "-fPIE"] {
        assert_eq!(why(text, value).arrivals.len(), 1, "{value}");
    }
    for value in ["pi", "RAT", "RATE=2"] {
        assert_eq!(why(text, value).arrivals, [], "{value}");
    }
}

#[test]
fn a_ladder_of_diamonds_gives_its_first_routes() {
    let text = "\
set(above lib)
foreach(step RANGE 80)
  foreach(name l${step} r${step} j${step})
    add_library(${name} INTERFACE)
  endforeach()
  target_link_libraries(${above} INTERFACE l${step} r${step})
  target_link_libraries(l${step} INTERFACE j${step})
  target_link_libraries(r${step} INTERFACE j${step})
  set(above j${step})
endforeach()
target_compile_definitions(${above} INTERFACE DEEP)
target_link_libraries(app PRIVATE lib)";
    let arrival = &why(text, "DEEP").arrivals[0];
    assert_eq!((arrival.routes.len(), arrival.has_more_routes), (16, true));
}

#[test]
fn what_stops_a_value_is_named_with_its_line() {
    let linked = "target_link_libraries(app PRIVATE lib)\n";
    let handed = "target_compile_definitions(base PUBLIC X)\n";
    let stops = [
        format!("{linked}target_compile_definitions(lib PRIVATE X)"),
        "target_compile_definitions(app INTERFACE X)".to_owned(),
        format!("{handed}{linked}target_link_libraries(lib PRIVATE base)"),
        format!("{handed}target_link_libraries(app INTERFACE base)"),
        format!("{handed}{linked}target_link_libraries(lib PUBLIC $<$<BOOL:OFF>:base>)"),
        format!("{handed}if(NEVER)\ntarget_link_libraries(app PRIVATE base)\nendif()"),
        handed.to_owned(),
        format!("{linked}target_compile_definitions(lib PUBLIC $<$<CONFIG:Release>:X=2>)"),
        "if(TRUE)\nelse()\ntarget_compile_definitions(app PRIVATE X)\nendif()".to_owned(),
        "function(unused)\nadd_compile_definitions(X)\nendfunction()".to_owned(),
        "add_subdirectory(sub)\n#-- sub/CMakeLists.txt\nadd_compile_definitions(X)".to_owned(),
    ];
    let line = |place: Option<crate::Location>| place.map_or(0, |it| it.line);
    let obstacles = stops.iter().flat_map(|text| why(text, "X").obstacles);
    let told: String = obstacles
        .map(|it| format!("{} {} {}\n", line(it.declared), line(it.stopped), it.reason))
        .collect();
    expect![[r#"
        7 7 it is PRIVATE to `lib`, so no consumer gets it
        6 6 it is INTERFACE on `app`, so only its consumers get it
        6 8 `base` hands it on, but `lib` links `base` as PRIVATE
        6 7 `base` hands it on, but `app` links `base` as INTERFACE, for its consumers only
        6 8 `base` hands it on, but the link from `lib` to `base` has a false condition: `$<BOOL:OFF>` gives `0`
        6 7 `base` hands it on, but the link to it is not made: it stands in a branch that is not taken, `if(NEVER)`
        6 0 `base` hands it on, but `app` does not link `base`
        7 7 its condition is false: `$<CONFIG:Release>` gives `0`
        7 0 it arrives in another configuration: `Release`
        8 7 it stands in a branch that is not taken, `else()`
        7 6 it stands in `unused`, which is never called
        1 0 it is given to a directory, and `app` is declared outside of it or before the command
    "#]].assert_eq(&told);
}
