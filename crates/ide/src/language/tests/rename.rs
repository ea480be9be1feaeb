//! Renames, and the reasons to refuse one.

use expect_test::expect;

use super::check;
use crate::fixture::Fixture;

/// The lines that change when the name at the cursor becomes `fresh`.
fn rename(fixture: &mut Fixture) -> String {
    let edits = match fixture.analysis().rename(fixture.cursor(), "fresh").unwrap() {
        Ok(edits) => edits,
        Err(refusal) => return refusal.0,
    };
    fixture.apply(&edits);
    let text: String = edits.iter().map(|it| fixture.text(it.file)).collect();
    text.lines().filter(|it| it.contains("fresh")).map(str::trim).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_spelling_changes() {
    check(
        r#"
function(ma$0ke na$0me out)
  add_library(${name} a.c)
  set(${out} 1 PARENT_SCOPE)
endfunction(make)
set(name other)
Make(co$0re RESULT)
add_subdirectory(app)
#-- app/CMakeLists.txt
add_executable(app ../a.c)
set(libraries core)
target_link_libraries(app ${libraries})
if(RESULT AND TARGET core)
  target_compile_definitions(app PRIVATE "A=${RES$0ULT}" $<TARGET_FILE:core>)
endif()
"#,
        rename,
        expect![[r#"
            1: function(fresh name out) endfunction(fresh) fresh(core RESULT)
            2: function(make fresh out) add_library(${fresh} a.c)
            3: Make(fresh RESULT) set(libraries fresh) if(RESULT AND TARGET fresh) target_compile_definitions(app PRIVATE "A=${RESULT}" $<TARGET_FILE:fresh>)
            4: Make(core fresh) if(fresh AND TARGET core) target_compile_definitions(app PRIVATE "A=${fresh}" $<TARGET_FILE:core>)
        "#]],
    );
}

#[test]
fn the_targets_that_verify_headers_follow_their_target() {
    check(
        r#"
set(CMAKE_VERIFY_INTERFACE_HEADER_SETS ON)
add_library(co$0re INTERFACE)
target_sources(core INTERFACE FILE_SET HEADERS FILES core.h)
#-- core.h
"#,
        rename,
        expect![[r#"
            1: add_library(fresh INTERFACE) target_sources(fresh INTERFACE FILE_SET HEADERS FILES core.h)
        "#]],
    );
}

#[test]
fn what_is_not_safe_is_refused_with_the_reason() {
    check(
        r#"
set(x_DIR$0 1)
set(prefix x)
message(${${prefix}_D$0IR} ${CMAKE_SOURCE$0_DIR} ${FROM_OUTSIDE$0} wo$0rd)
mess$0age(a)
function(make name)
  add_library(${name} ${name}.c)
  add_library(${name}_extra a.c)
endfunction()
make(a$0)
target_link_libraries(a a_ex$0tra)
set(IN_TEMPLATE$0 1)
configure_file(config.in config.h)
set(BUILD_TESTING$0 OFF)
include(CTest)
#-- config.in
@IN_TEMPLATE@
"#,
        rename,
        expect![[r#"
            1: `x_DIR` cannot be renamed: it is used at CMakeLists.txt:5 without being spelled out
            2: this name is computed; rename the variables in it instead
            3: `CMAKE_SOURCE_DIR` cannot be renamed: CMake itself gives it its meaning
            4: `FROM_OUTSIDE` cannot be renamed: the project's own files do not define it
            5: only a variable, a function, a macro or a target can be renamed
            6: `message` cannot be renamed: CMake itself gives it its meaning
            7: `a` cannot become `fresh`: it would also change `SOURCES` of `a`
            8: `a_extra` cannot be renamed: it is used at CMakeLists.txt:9 without being spelled out
            9: `IN_TEMPLATE` cannot be renamed: it is used at CMakeLists.txt:14 without being spelled out
            10: `BUILD_TESTING` cannot be renamed: CMake itself gives it its meaning
        "#]],
    );
}

#[test]
fn the_new_name_must_be_free_and_well_formed() {
    check(
        "set(a$0 1)\nset(fresh 2)\nadd_library(b$0 a.c)\nadd_library(fresh a.c)",
        rename,
        expect![[r#"
        1: `a` cannot become `fresh`: that name is in use at CMakeLists.txt:4
        2: `b` cannot become `fresh`: that name is in use at CMakeLists.txt:6
    "#]],
    );
    let fixture = Fixture::new("macro(a$0)\nendmacro()");
    for name in ["", "a b", "1a", "set"] {
        assert!(fixture.analysis().rename(fixture.cursor(), name).unwrap().is_err(), "{name}");
    }
}
