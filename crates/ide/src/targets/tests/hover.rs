//! What hovers say of targets and of generator expressions.

use expect_test::{Expect, expect};

use super::debug;
use crate::markdown;

fn markdown_at(text: &str) -> String {
    let fixture = debug(text);
    let hover = fixture.analysis().hover(fixture.cursor()).unwrap();
    fixture.scrub(&hover.map(|it| it.markdown).unwrap_or_default())
}

/// Without blank lines, and without the help that follows an expression's results.
#[track_caller]
fn check(text: &str, expected: Expect) {
    let plain = markdown::to_plain(&markdown_at(text));
    let lines = plain.lines().take_while(|line| *line != "---" || !plain.starts_with("Result"));
    let lines = lines.filter(|line| !["", "---"].contains(line));
    expected.assert_eq(&lines.map(|line| format!("{line}\n")).collect::<String>());
}

#[test]
fn values_link_to_their_lines_and_name_their_route() {
    let text = "
add_library(codec INTERFACE)
target_include_directories(codec SYSTEM INTERFACE api)
add_library(player INTERFACE)
target_link_libraries(player INTERFACE codec)
add_executable(a$0pp a.c)
target_link_libraries(app PRIVATE player)";
    expect![[r#"
        **app** · executable · Debug → `build/app` · [CMakeLists.txt:7](file:///p/CMakeLists.txt#L7)

        **Include directories**
        - `api` · [CMakeLists.txt:4](file:///p/CMakeLists.txt#L4) · via player → codec, system

        **Libraries**
        - `player` · [CMakeLists.txt:8](file:///p/CMakeLists.txt#L8)
        - `codec` · [CMakeLists.txt:6](file:///p/CMakeLists.txt#L6) · via player

        **Sources**
        - `a.c` · [CMakeLists.txt:7](file:///p/CMakeLists.txt#L7)"#]]
    .assert_eq(&markdown_at(text));
}

#[test]
fn values_say_which_configurations_languages_and_sources_get_them() {
    check(
        "
add_library(li$0b a.c b.c a.cpp)
target_compile_definitions(lib PRIVATE $<$<CONFIG:Debug>:CHECKS> $<$<COMPILE_LANGUAGE:CXX>:CLASSES>)
target_compile_definitions(lib PRIVATE $<$<NOT:$<CONFIG:MinSizeRel>>:TABLES>)
if(CMAKE_BUILD_TYPE STREQUAL Release)
  target_compile_definitions(lib PRIVATE FAST)
endif()
set_source_files_properties(b.c PROPERTIES COMPILE_DEFINITIONS SECOND)
string(APPEND CMAKE_C_FLAGS \" -DHIDDEN -I/opt/hidden\")",
        expect![[r#"
            lib · static library · Debug → build/liblib.a · CMakeLists.txt:3
            Include directories
            - /opt/hidden · CMakeLists.txt:10 · in flags, C only
            Definitions
            - CHECKS · CMakeLists.txt:4 · Debug only
            - TABLES · CMakeLists.txt:5 · not in MinSizeRel
            - SECOND · CMakeLists.txt:9 · b.c only
            - CLASSES · CMakeLists.txt:4 · CXX only
            - HIDDEN · CMakeLists.txt:10 · in flags, C only
            - FAST · CMakeLists.txt:7 · not here: Release only
            Flags
            - -DHIDDEN -I/opt/hidden · CMakeLists.txt:10 · C only
            Sources
            - a.c b.c a.cpp · CMakeLists.txt:3
        "#]],
    );
}

#[test]
fn an_exported_library_shows_both_of_its_interfaces() {
    check(
        "
add_library(lib STATIC a.c)
add_library(acme::lib ALIAS lib)
target_include_directories(lib PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/api> $<INSTALL_INTERFACE:include>)
target_compile_definitions(lib PRIVATE BUILDING INTERFACE USING)
install(TARGETS lib EXPORT set)
install(EXPORT set NAMESPACE Acme:: DESTINATION cmake)
add_executable(app a.c)
target_link_libraries(app PRIVATE $<$<CONFIG:Debug>:acme::l$0ib>)",
        expect![[r#"
            lib as acme::lib · static library · Debug → build/liblib.a · CMakeLists.txt:3
            Include directories
            - api · CMakeLists.txt:5
            Definitions
            - BUILDING · CMakeLists.txt:6
            Sources
            - a.c · CMakeLists.txt:3
            HANDS TO CONSUMERS
            Definitions
            - USING · CMakeLists.txt:6
            As above: include directories
            INSTALLED AS Acme::lib · CMakeLists.txt:8
            Include directories
            - <prefix>/include · CMakeLists.txt:5 · system
            As above: definitions
        "#]],
    );
}

#[test]
fn link_flags_and_the_rarer_requirements_have_their_origins() {
    check(
        "
add_library(kit INTERFACE)
set_property(TARGET kit PROPERTY INTERFACE_LINK_DEPENDS ${PROJECT_SOURCE_DIR}/kit.ld)
set_property(TARGET kit PROPERTY INTERFACE_AUTOMOC_MACRO_NAMES KIT_OBJECT)
set_property(TARGET kit PROPERTY INTERFACE_AUTOUIC_OPTIONS --no-protection)
add_executable(a$0pp a.c)
set_target_properties(app PROPERTIES LINK_FLAGS -static AUTOMOC ON)
target_link_libraries(app PRIVATE kit)",
        expect![[r#"
            app · executable · Debug → build/app · CMakeLists.txt:7
            AUTOMOC macro names
            - Q_OBJECT Q_GADGET Q_NAMESPACE Q_NAMESPACE_EXPORT · CMakeLists.txt:7
            - KIT_OBJECT · CMakeLists.txt:5 · via kit
            AUTOUIC options
            - --no-protection · CMakeLists.txt:6 · via kit
            Libraries
            - kit · CMakeLists.txt:9
            Link depends
            - kit.ld · CMakeLists.txt:4 · via kit
            Link flags
            - -static · CMakeLists.txt:8
            Sources
            - a.c · CMakeLists.txt:7
        "#]],
    );
}

#[test]
fn a_compatible_property_names_who_had_a_say() {
    check(
        "
add_library(small INTERFACE)
add_library(large INTERFACE)
set_target_properties(small PROPERTIES COMPATIBLE_INTERFACE_NUMBER_MAX SIZE INTERFACE_SIZE 8)
set_target_properties(large PROPERTIES INTERFACE_SIZE 64)
add_executable(app$0 a.c)
target_link_libraries(app PRIVATE small large)",
        expect![[r#"
            app · executable · Debug → build/app · CMakeLists.txt:7
            Libraries
            - small large · CMakeLists.txt:8
            Sources
            - a.c · CMakeLists.txt:7
            Compatible properties
            - SIZE=64 · CMakeLists.txt:6 · decided by large, the greatest
              - small asks for 8 · CMakeLists.txt:5 · via small
        "#]],
    );
}

#[test]
fn an_assumption_has_its_line_and_its_remedy() {
    check(
        "
execute_process(COMMAND sh describe.sh RESULT_VARIABLE status)
add_library(l$0ib INTERFACE)
target_compile_definitions(lib INTERFACE STATUS=${status})",
        expect![[r#"
            lib · interface library · Debug · CMakeLists.txt:4
            HANDS TO CONSUMERS
            Definitions
            - STATUS=0 · CMakeLists.txt:5 · assumed (1)
            Assumptions
            - (1) sh describe.sh was not run · CMakeLists.txt:3 · give the value with -D, or allow the program, to settle it
        "#]],
    );
}

#[test]
fn a_long_section_is_cut_with_a_count() {
    let lines: String =
        (0..20).map(|n| format!("target_compile_definitions(lib INTERFACE D{n})\n")).collect();
    let hover = markdown_at(&format!("add_library(l$0ib INTERFACE)\n{lines}"));
    assert!(hover.contains("`D5`") && !hover.contains("`D6`"), "{hover}");
    assert!(hover.contains("and 14 more") && hover.contains("cmake-analyzer show lib"), "{hover}");
}

#[test]
fn a_target_is_found_however_it_is_named() {
    let wrapper = "function(component kind name)\n add_library(my_${name} a.c)\nendfunction()\n";
    for usage in [
        "component(public co$0re)",
        "component(public core)\nset(main my_core)\ntarget_compile_options(${ma$0in} PRIVATE -O1)",
        "component(public core)\nset(part core)\ntarget_compile_options(m$0y_${part} PRIVATE -O1)",
        "component(public core)\nset(libraries \"m;my_c$0ore\")",
        "component(public core)\nadd_test(NAME t COMMAND $<TARGET_FILE:my_c$0ore>)",
        "component(public core)\nif(TARGET my_c$0ore)\nendif()",
    ] {
        let hover = markdown_at(&format!("{wrapper}{usage}"));
        assert!(hover.contains("**my_core** · static library"), "{usage}\n{hover}");
    }
}

#[test]
fn a_word_that_is_only_spelt_like_a_target_is_none() {
    for usage in [
        "target_include_directories(lib PRIVATE l$0ib)",
        "target_sources(lib PRIVATE l$0ib/a.c)",
        "set(l$0ib 1)",
        "install(TARGETS lib DESTINATION l$0ib)",
    ] {
        assert!(
            !markdown_at(&format!("add_library(lib a.c)\n{usage}")).contains("static library"),
            "{usage}"
        );
    }
}

#[test]
fn a_line_that_ran_for_several_targets_lists_them() {
    let hover = markdown_at("foreach(name one two)\n add_library(${na$0me} a.c)\nendforeach()");
    assert!(hover.contains("**2 targets**\n- `one`"), "{hover}");
}

#[test]
fn a_projects_text_is_no_markup() {
    let hover = markdown_at(
        "add_library(l$0ib INTERFACE)\ntarget_compile_options(lib INTERFACE \"`[a](b)`\\n#\")",
    );
    assert!(hover.contains("`` `[a](b)`\\n# ``"), "{hover}");
}

#[test]
fn an_expression_has_a_result_for_each_configuration_and_consumer() {
    check(
        "
add_library(lib INTERFACE)
set(slow Debug)
target_compile_definitions(lib INTERFACE $<I$0F:$<CONFIG:${slow}>,$<TARGET_PROPERTY:TYPE>,FAST>)
add_executable(app a.c)
add_library(plugin MODULE a.c)
target_link_libraries(app PRIVATE lib)
target_link_libraries(plugin PRIVATE lib)",
        expect![[r#"
            Result of $<IF:$<CONFIG:Debug>,$<TARGET_PROPERTY:TYPE>,FAST>
            - EXECUTABLE · Debug only · for app
            - FAST · Release, RelWithDebInfo and MinSizeRel only · for app
            - MODULE_LIBRARY · Debug only · for plugin
            - FAST · Release, RelWithDebInfo and MinSizeRel only · for plugin
        "#]],
    );
}
