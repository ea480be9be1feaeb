//! Hovers. The manual's own sentences are left out of what is compared.

use expect_test::expect;

use super::check;
use crate::fixture::Fixture;

fn hover(fixture: &mut Fixture) -> String {
    let hover = fixture.analysis().hover(fixture.cursor()).unwrap();
    hover.map(|it| it.markdown.replace("\n\n", "\n")).unwrap_or_default()
}

fn page(fixture: &mut Fixture) -> String {
    let text = hover(fixture);
    let link = text.rsplit_once("/help/").and_then(|(_, link)| link.split_once('/'));
    link.map(|(_, page)| page.trim_end_matches(')').to_owned()).unwrap_or_default()
}

#[test]
fn a_variable_shows_its_value_at_that_point() {
    check(
        r#"
set(A$0 one)
message(${A$0})
# How many.
set(A two)
if(A$0)
  list(APPEND A$0 "[x](y)")
else()
  message(${A$0})
endif()
foreach(item x y)
  set(${item}_DIR /${item})
  message(${item$0} ${${item}_D$0IR} pre$0fix/${item} ${NONE$0})
endforeach()
option(FAST "Go *fast*" ON)
if(FAST$0)
endif()
"#,
        hover,
        expect![[r#"
            1: **`A`** = `one`
            2: **`A`** = `one`
            from `set` at [CMakeLists.txt:3](file:///p/CMakeLists.txt#L3)
            3: **`A`** = `two`
            from `set` at [CMakeLists.txt:6](file:///p/CMakeLists.txt#L6)
            ---
            How many.
            4: **`A`** = `two;[x](y)`
            5: **`A`**
            This line does not run in this configuration.
            6: **`item`** differs between the runs of this line
            - `x`
            - `y`
            from `foreach` at [CMakeLists.txt:12](file:///p/CMakeLists.txt#L12)
            7: **`${item}_DIR`** differs between the runs of this line
            - `x_DIR` = `/x`
            - `y_DIR` = `/y`
            from `set` at [CMakeLists.txt:13](file:///p/CMakeLists.txt#L13)
            8: - `prefix/x`
            - `prefix/y`
            9: **`NONE`** is not defined here
            10: **`FAST`** = `ON`
            BOOL cache entry · from `option` at [CMakeLists.txt:16](file:///p/CMakeLists.txt#L16)
            ---
            Go \*fast\*
        "#]],
    );
}

#[test]
fn a_function_shows_its_comment_and_keywords() {
    check(
        r#"
include(helpers.cmake)
ma$0ke(a SOUR$0CES a.c)
do$0cumented()
#-- helpers.cmake
set(unrelated 1) # Not about it.
# ---------
# Makes <b>one</b>.
#
#   make(a QUIET)
function(make name)
  set(lists SOURCES LINKS)
  cmake_parse_arguments(PARSE_ARGV 1 arg "QUIET" "" "${lists}")
endfunction()

#[==[.rst:
.. cmake:command:: documented

  Takes ``nothing``, see :cmake:command:`make`.
#]==]
macro(documented unused$0)
endmacro()
"#,
        hover,
        expect![[r#"
            1: ```cmake
            make(<name> [QUIET] [SOURCES <value>...] [LINKS <value>...])
            ```
            function · [helpers.cmake:6](file:///p/helpers.cmake#L6)
            ---
            Makes \<b\>one\</b\>.
            ```text
              make(a QUIET)
            ```
            2: `SOURCES <value>...` · keyword of `make`
            3: ```cmake
            documented(<unused>)
            ```
            macro · [helpers.cmake:16](file:///p/helpers.cmake#L16)
            ---
            Takes `nothing`, see `make`.
            4: **`unused`** · parameter of `documented`
        "#]],
    );
}

#[test]
fn known_names_show_their_page() {
    check(
        r#"
add_lib$0rary(a STA$0TIC a.c)
set_target_properties(a PROPERTIES OUTPUT_NAME$0_DEBUG b NO_SUCH$0 c)
set_property(GLOBAL PROPERTY USE_$0FOLDERS ON)
message(${CMAKE_CXX_FLAGS$0_DEBUG} $ENV{CC$0} ${MY_VERSION$0})
cmake_policy(SET CMP0$0079 NEW)
include(CheckSymbol$0Exists)
check_symbol$0_exists(a a.h A)
FetchContent_Declare(a GIT_T$0AG b)
find_package(Thre$0ads)
message($<TARGET_$0FILE:a>)
"#,
        page,
        expect![[r#"
            1: command/add_library.html
            2: command/add_library.html
            3: prop_tgt/OUTPUT_NAME_CONFIG.html
            4:
            5: prop_gbl/USE_FOLDERS.html
            6: variable/CMAKE_LANG_FLAGS_DEBUG.html
            7: envvar/CC.html
            8:
            9: policy/CMP0079.html
            10: module/CheckSymbolExists.html
            11: module/CheckSymbolExists.html
            12: module/ExternalProject.html
            13: module/FindThreads.html
            14: manual/cmake-generator-expressions.7.html#genex:TARGET_FILE
        "#]],
    );
}

#[test]
fn a_subcommand_shows_only_its_own_form() {
    for text in ["li$0st(REVERSE a)", "list(REV$0ERSE a)"] {
        let hover = hover(&mut Fixture::new(text));
        assert!(
            hover.starts_with("```cmake\nlist(REVERSE") && !hover.contains("APPEND"),
            "{hover}"
        );
    }
    assert!(
        hover(&mut Fixture::new("if(a IN_$0LIST b)\nendif()"))
            .lines()
            .nth(1)
            .unwrap()
            .contains("IN_LIST")
    );
}
