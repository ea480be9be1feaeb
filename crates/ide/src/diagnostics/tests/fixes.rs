//! Applies each quick fix, and checks the project again.

use super::{diagnostics, multi_config};
use crate::fixture::Fixture;

/// Applies the fix at `index` of the one diagnostic, which must leave none and give `expected`.
#[track_caller]
fn mend(mut fixture: Fixture, index: usize, expected: &str) {
    let found = diagnostics(&fixture);
    assert_eq!(found.len(), 1, "{found:#?}");
    let fixes = fixture.analysis().fixes(found[0].range).unwrap();
    let fix = fixes.get(index).unwrap_or_else(|| panic!("too few fixes for {found:#?}"));
    fixture.apply(&fix.edits);
    let text = fixture.text(fix.edits[0].file);
    assert!(text.contains(expected), "`{}` gives:\n{text}", fix.title);
    assert_eq!(diagnostics(&fixture), []);
}

#[test]
fn a_pic_conflict_is_mended_on_either_side() {
    let text = "
add_subdirectory(codec)
add_executable(app a.c)
set_target_properties(app PROPERTIES POSITION_INDEPENDENT_CODE FALSE)
target_link_libraries(app PRIVATE codec)
#-- codec/CMakeLists.txt
add_library(codec INTERFACE)
set_property(TARGET codec PROPERTY INTERFACE_POSITION_INDEPENDENT_CODE \"ON\")";
    mend(Fixture::new(text), 0, "PROPERTIES POSITION_INDEPENDENT_CODE ON)");
    mend(Fixture::new(text), 1, "INTERFACE_POSITION_INDEPENDENT_CODE \"OFF\")");
}

#[test]
fn a_misspelt_name_is_respelt() {
    let library =
        "add_library(codec a.c)\nadd_library(acme::codec ALIAS codec)\nadd_executable(app a.c)\n";
    for (wrong, right) in [
        ("add_libary(other a.c)", "add_library(other a.c)"),
        ("target_compile_options(codek PRIVATE -O1)", "(codec PRIVATE"),
        ("set(all acme::codek)\ntarget_link_libraries(app PRIVATE ${all})", "set(all acme::codec)"),
        ("target_compile_options(app PRIVATE $<$<CONFG:Debug>:-O1>)", "$<$<CONFIG:Debug>:-O1>"),
    ] {
        mend(Fixture::new(&format!("{library}{wrong}")), 0, right);
    }
}

#[test]
fn an_installed_path_is_kept_to_the_build() {
    for (path, expected) in [
        ("include", "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"),
        ("\"${PROJECT_BINARY_DIR}\"", "\"$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}>\""),
    ] {
        let install = "install(TARGETS lib EXPORT set)\ninstall(EXPORT set DESTINATION cmake)";
        mend(
            Fixture::new(&format!(
                "add_library(lib a.c)\ntarget_include_directories(lib PUBLIC {path})\n{install}"
            )),
            0,
            expected,
        );
    }
}

#[test]
fn a_relative_include_gets_its_base() {
    let text = "add_library(lib a.c)\ntarget_include_directories(lib PRIVATE $<$<BOOL:1>:api>)";
    mend(Fixture::new(text), 0, "$<$<BOOL:1>:${CMAKE_CURRENT_SOURCE_DIR}/api>");
}

#[test]
fn every_plain_link_gets_a_keyword() {
    let [plain, keyword] =
        ["target_link_libraries(app m)\n", "target_link_libraries(app PRIVATE dl)\n"];
    for calls in [[keyword, plain, ""], [plain, plain, keyword]] {
        mend(
            Fixture::new(&format!("add_executable(app a.c)\n{}", calls.concat())),
            0,
            "(app PUBLIC m)",
        );
    }
}

#[test]
fn a_test_of_the_build_type_becomes_expressions() {
    let text = "
add_library(lib a.c)
if(CMAKE_BUILD_TYPE STREQUAL \"Debug\")
  target_compile_definitions(lib
    PRIVATE \"CHECKS=1\")
else()
  add_compile_options(-O2)
endif()";
    let expected = "a.c)\ntarget_compile_definitions(lib\n  PRIVATE \"$<$<CONFIG:Debug>:CHECKS=1>\")\n\
        add_compile_options($<$<NOT:$<CONFIG:Debug>>:-O2>)\n";
    mend(multi_config(text), 0, expected);
}

#[test]
fn a_test_that_does_more_is_respelt_or_silenced() {
    let text =
        "block()\n  if(CMAKE_BUILD_TYPE STREQUAL debug)\n    set(slow ON)\n  endif()\nendblock()";
    mend(Fixture::new(text), 0, "STREQUAL Debug)");
    mend(Fixture::new(text), 1, "  # cmake-analyzer: ignore[build-type-check]\n  if(");
}
