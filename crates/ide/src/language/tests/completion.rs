//! Completion, in unfinished text.

use expect_test::expect;

use super::{check, joined};
use crate::fixture::Fixture;
use crate::language::completion::LOOSE_MATCH;

/// The likeliest few.
fn offered(fixture: &mut Fixture) -> String {
    let items = fixture.analysis().completions(fixture.cursor()).unwrap().items;
    joined(
        items
            .into_iter()
            .filter(|it| it.rank < LOOSE_MATCH)
            .take(4)
            .map(|it| it.snippet.unwrap_or(it.label).escape_debug().to_string()),
    )
}

#[test]
fn commands_come_with_snippets() {
    check(
        "function(zebra)\nendfunction()\nzeb$0\nzeb$0ra()\nforeac$0\n# zeb$0\nset(a) zeb$0\nwhile(0)\n  end$0",
        offered,
        expect![[r#"
            1: zebra($1)
            2: zebra
            3: foreach(${1:item} IN LISTS ${2:list})\n\t$0\nendforeach()
            4:
            5:
            6: endwhile(), endblock(), endforeach(), endfunction()
        "#]],
    );
}

#[test]
fn keywords_fit_the_command_and_its_form() {
    check(
        r#"
macro(make)
  cmake_parse_arguments(arg "ZIP" "ZONE" "" ${ARGN})
  message(${arg_Z$0})
endmacro()
make(Z$0)
list(REMOVE_$0)
string(REGEX $0)
file(GLOB a CONF$0)
if(a VERSION_LE$0)
endif()
set(a b CACHE $0)
install(TARGETS a RUNTIME COMPO$0)
FetchContent_Declare(a GIT_SHAL$0)
"#,
        offered,
        expect![[r#"
            1: arg_ZIP, arg_ZONE
            2: ZIP, ZONE
            3: REMOVE_AT, REMOVE_DUPLICATES, REMOVE_ITEM
            4: MATCH, MATCHALL, QUOTE, REPLACE
            5: CONFIGURE_DEPENDS
            6: VERSION_LESS, VERSION_LESS_EQUAL
            7: BOOL, FILEPATH, INTERNAL, PATH
            8: COMPONENT
            9: GIT_SHALLOW
        "#]],
    );
}

#[test]
fn variables_are_those_in_reach() {
    check(
        r#"
set(ZOO_TOP 1)
function(other)
  set(ZOO_HIDDEN 1)
endfunction()
function(own ZOO_PARAMETER)
  message("a ${ZOO$0
endfunction()
list(APPEND ZOO$0)
message(${CMAKE_CXX_FLAGS_RELW$0} $ENV{CXXF$0})
"#,
        offered,
        expect![[r#"
            1: ZOO_PARAMETER, ZOO_TOP
            2: ZOO_TOP
            3: CMAKE_CXX_FLAGS_RELWITHDEBINFO, CMAKE_CXX_FLAGS_RELWITHDEBINFO_INIT
            4: CXXFLAGS
        "#]],
    );
}

#[test]
fn targets_are_those_visible_there() {
    check(
        r#"
add_subdirectory(lib)
add_executable(app a.c)
target_link_libraries(app PRIVATE zo$0
set_target_properties(app PROPERTIES A b POSITION_IND$0)
message($<TARGET_FILE:zo$0> $<CONFIG:Rel$0> $<TARGET_PROPERTY:app,INTERFACE_LINK_OPT$0>)
message($<BUILD_LOC$0)
target_compile_features(app PRIVATE cxx_std_2$0)
#-- lib/CMakeLists.txt
add_library(zoo ../a.c)
add_library(zoo::zoo ALIAS zoo)
add_library(zoo_local INTERFACE IMPORTED)
"#,
        offered,
        expect![[r#"
            1: zoo, zoo::zoo
            2: POSITION_INDEPENDENT_CODE
            3: zoo, zoo::zoo
            4: RelWithDebInfo, Release
            5: INTERFACE_LINK_OPTIONS
            6: BUILD_LOCAL_INTERFACE$1>
            7: cxx_std_20, cxx_std_23, cxx_std_26
        "#]],
    );
}

#[test]
fn files_modules_and_packages_come_from_the_disk() {
    check(
        r#"
list(APPEND CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR}/cmake)
include(Zebr$0)
include(GNUInst$0)
find_package(Zebr$0)
add_subdirectory($0)
add_library(a lib/$0 ${PROJECT_SOURCE_DIR}/lib/x$0)
cmake_policy(SET CMP0079$0)
#-- cmake/Zebra.cmake
#-- cmake/FindZebra.cmake
#-- lib/CMakeLists.txt
#-- lib/x.c
"#,
        offered,
        expect![[r#"
            1: Zebra
            2: GNUInstallDirs
            3: Zebra
            4: lib, cmake
            5: CMakeLists.txt, x.c
            6: x.c
            7: CMP0079
        "#]],
    );
}

#[test]
fn an_item_has_its_documentation_on_demand() {
    let fixture = Fixture::new("# Has stripes.\nfunction(zebra)\nendfunction()\nzebr$0");
    let (analysis, cursor) = (fixture.analysis(), fixture.cursor());
    let topic = analysis.completions(cursor).unwrap().items.remove(0).topic.unwrap();
    let text = analysis.completion_documentation(cursor.file, &topic).unwrap().unwrap();
    assert!(text.ends_with("Has stripes."), "{text}");
}
