//! Jumps, the call hierarchy, code lenses and the choice of a file's project.

use super::debug;
use crate::fixture::Fixture;
use crate::{FileRange, Neighbour, Options};

fn described(fixture: &Fixture, ranges: Vec<FileRange>) -> Vec<String> {
    ranges.into_iter().map(|range| fixture.describe(range)).collect()
}

fn definition(text: &str) -> Vec<String> {
    let fixture = debug(text);
    described(&fixture, fixture.analysis().definition(fixture.cursor()).unwrap())
}

fn lines(places: Vec<String>) -> Vec<String> {
    places.iter().map(|it| it.split([':', ' ']).nth(1).unwrap().to_owned()).collect()
}

#[test]
fn definition_goes_to_the_call_that_spells_the_name() {
    let text = "
function(component)
  cmake_parse_arguments(PARSE_ARGV 0 arg \"\" NAME \"\")
  set(full \"my_${arg_NAME}\")
  add_library(${full} a.c)
  add_library(my::${arg_NAME} ALIAS ${full})
endfunction()
component(NAME core)
add_executable(app a.c)
target_link_libraries(app PRIVATE my::co$0re)";
    assert_eq!(definition(text), ["CMakeLists.txt:9 core"]);
}

#[test]
fn definition_on_a_property_gives_the_commands_that_declared_it() {
    let project = "
add_library(base INTERFACE)
target_compile_definitions(base INTERFACE A)
add_library(lib a.c)
target_compile_definitions(lib PRIVATE B)
target_link_libraries(lib PRIVATE base)
";
    let at = |usage: &str| lines(definition(&format!("{project}{usage}")));
    assert_eq!(at("get_target_property(out lib COMPILE_DEF$0INITIONS)"), ["6"]);
    assert_eq!(at("get_property(out TARGET base PROPERTY INTERFACE_COMPILE_DEF$0INITIONS)"), ["4"]);
    assert_eq!(
        at("add_test(NAME t COMMAND x $<TARGET_PROPERTY:lib,COMPILE_DEF$0INITIONS>)"),
        ["6", "4"]
    );
    assert_eq!(
        at("target_compile_options(lib PRIVATE $<TARGET_PROPERTY:COMPILE_DEF$0INITIONS>)"),
        ["6", "4"]
    );
}

#[test]
fn implementation_lists_what_gives_a_value_and_nothing_private() {
    let fixture = debug(
        "
add_library(base a.c)
target_compile_definitions(base PUBLIC SHARED)
target_compile_definitions(base PRIVATE SECRET)
add_executable(a$0pp a.c)
target_link_libraries(app PRIVATE base)
set_property(TARGET app PROPERTY OUTPUT_NAME tool)",
    );
    let found = fixture.analysis().implementation(fixture.cursor()).unwrap();
    assert_eq!(lines(described(&fixture, found)), ["6", "7", "8", "4"]);
}

#[test]
fn the_hierarchy_and_the_lenses_give_links_and_consumers() {
    let fixture = debug(
        "
add_library(base a.c)
add_library(lib a.c)
target_link_libraries(lib PRIVATE base m)
add_executable(app a.c)
target_link_libraries(app PRIVATE lib base)",
    );
    let (analysis, project) = (fixture.analysis(), fixture.project());
    let show = |all: Vec<Neighbour>| -> Vec<String> {
        all.iter()
            .map(|it| format!("{} at {}", it.target.name, fixture.describe(it.links[0])))
            .collect()
    };
    assert_eq!(show(analysis.links(project, "lib").unwrap()), ["base at CMakeLists.txt:5 base"]);
    assert_eq!(show(analysis.consumers(project, "lib").unwrap()), ["app at CMakeLists.txt:7 lib"]);
    let lenses = analysis.code_lenses(fixture.file("CMakeLists.txt")).unwrap();
    assert_eq!(lenses[0].title, "static library · 0 links · 2 consumers");
    assert_eq!(lenses[2].title, "executable · 2 links · 0 consumers");
}

#[test]
fn each_file_finds_its_project() {
    let mut fixture = Fixture::new(
        "
add_subdirectory(part)
if(NEVER)
  add_subdirectory(off)
endif()
#-- part/CMakeLists.txt
cmake_minimum_required(VERSION 3.25)
project(part C)
#-- off/CMakeLists.txt
cmake_minimum_required(VERSION 3.25)
#-- examples/demo/CMakeLists.txt
cmake_minimum_required(VERSION 3.25)
project(demo C)
include(${CMAKE_CURRENT_LIST_DIR}/own.cmake)
#-- examples/demo/own.cmake
#-- cmake/unused.cmake
add_library(unused a.c)
#-- tools/script.cmake
cmake_minimum_required(VERSION 3.25)",
    );
    let top_of = |fixture: &Fixture, name: &str| {
        let analysis = fixture.analysis();
        let project = analysis.project_of(fixture.file(name)).unwrap().unwrap();
        fixture.scrub(&analysis.with(|it| it.view(project.0).top_file().0.to_string()).unwrap())
    };
    for name in ["part/CMakeLists.txt", "off/CMakeLists.txt", "cmake/unused.cmake"] {
        assert_eq!(top_of(&fixture, name), "/p/CMakeLists.txt", "{name}");
    }
    assert_eq!(top_of(&fixture, "examples/demo/own.cmake"), "/p/examples/demo/CMakeLists.txt");
    assert_eq!(top_of(&fixture, "tools/script.cmake"), "/p/tools/script.cmake");
    let workspace = vec![fixture.file("part").path().into()];
    fixture.host.set_settings(Options { workspace, ..Options::default() });
    assert_eq!(top_of(&fixture, "part/CMakeLists.txt"), "/p/CMakeLists.txt");
    assert_eq!(fixture.analysis().root_projects().unwrap(), [fixture.project()]);
}
