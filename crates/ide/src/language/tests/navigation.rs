//! Definitions, links, references and highlights.

use expect_test::expect;

use super::{check, joined};
use crate::FileRange;
use crate::fixture::Fixture;
use crate::language::Reference;

fn definition(fixture: &mut Fixture) -> String {
    let ranges = fixture.analysis().definition(fixture.cursor()).unwrap();
    joined(ranges.into_iter().map(|it| fixture.describe(it)))
}

fn listed(fixture: &Fixture, references: Vec<Reference>) -> String {
    let describe = |it: Reference| format!("{} {:?}", fixture.describe(it.range), it.access);
    joined(references.into_iter().map(describe)).replace("CMakeLists.txt:", "")
}

fn references(fixture: &mut Fixture) -> String {
    listed(fixture, fixture.analysis().references(fixture.cursor()).unwrap())
}

#[test]
fn definition_is_the_set_that_reaches() {
    check(
        r#"
set(A 1)
include(other$0.cmake)
if(FALSE)
  set(A 3)
  message(${A$0})
endif()
message(${A$0})
GI$0VE(B)
message(${B$0})
#-- other.cmake
set(A 2)
function(give out)
  set(${out$0} 1 PARENT_SCOPE)
endfunction()
"#,
        definition,
        expect![[r#"
            1: other.cmake:1
            2: CMakeLists.txt:6 A
            3: other.cmake:1 A
            4: other.cmake:2 give
            5: other.cmake:3 set(${out} 1 PARENT_SCOPE)
            6: other.cmake:2 out
        "#]],
    );
}

#[test]
fn links_lead_to_files_that_exist() {
    check(
        r#"$0
set(CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR}/cmake)
include(Mine)
find_package(Theirs)
add_library(a a.c missing.c ${CMAKE_SOURCE_DIR}/b.c)
if(FALSE)
  add_subdirectory(lib)
endif()
#-- cmake/Mine.cmake
#-- cmake/FindTheirs.cmake
#-- lib/CMakeLists.txt
"#,
        |fixture| {
            let file = fixture.cursor().file;
            let links = fixture.analysis().document_links(file).unwrap();
            let line = |it: &crate::language::DocumentLink| {
                format!(
                    "\n{} -> {}",
                    fixture.describe(FileRange { file, span: it.span }),
                    it.file.0
                )
            };
            links.iter().map(line).collect()
        },
        expect![[r#"
            1: 
            CMakeLists.txt:5 Mine -> /p/cmake/Mine.cmake
            CMakeLists.txt:6 Theirs -> /p/cmake/FindTheirs.cmake
            CMakeLists.txt:7 a.c -> /p/a.c
            CMakeLists.txt:7 /b.c -> /p/b.c
            CMakeLists.txt:9 lib -> /p/lib/CMakeLists.txt
        "#]],
    );
}

#[test]
fn references_to_a_variable_keep_to_its_scope() {
    check(
        r#"
set(A$0 1)
function(own)
  set(A 2)
  message(${A$0})
endfunction()
function(give out)
  set(${out} 1 PARENT_SCOPE)
endfunction()
own()
give(A)
if(FALSE)
  add_subdirectory(lib)
endif()
#-- lib/CMakeLists.txt
if(DEFINED A AND "A")
endif()
"#,
        references,
        expect![[r#"
            1: 3 A Write, 9 set(${out} 1 PARENT_SCOPE) Write, 12 A Write, lib/1 A Read
            2: 5 A Write, 6 A Read
        "#]],
    );
}

#[test]
fn references_to_targets_and_functions() {
    check(
        r#"
function(ma$0ke name)
  add_library(${name} a.c)
endfunction()
MAKE(co$0re)
add_library(my::core ALIAS core)
set(libraries core)
add_executable(app a.c)
target_link_libraries(app ${libraries} $<$<CONFIG:Debug>:my::core>)
message(core)
if(COMMAND make)
endif()
"#,
        references,
        expect![[r#"
            1: 3 make Declaration, 6 MAKE Read, 12 make Read
            2: 4 ${name} Declaration, 6 core Declaration, 7 my::core Declaration, 7 core Read, 8 core Read, 10 ${libraries} Read, 10 my::core Read
        "#]],
    );
}

#[test]
fn highlights_show_a_name_or_the_parts_of_a_block() {
    check(
        "foreach(i$0 a)\n  if(i)\n  els$0e()\n  endif()\nendforeach()\nset(i 1)",
        |fixture| listed(fixture, fixture.analysis().highlights(fixture.cursor()).unwrap()),
        expect![[r#"
            1: 3 i Declaration, 4 i Read
            2: 4 if Read, 5 else Read, 6 endif Read
        "#]],
    );
}

#[test]
fn a_variable_is_shared_only_with_those_that_can_read_it() {
    check(
        r#"
add_subdirectory(a)
add_subdirectory(b)
function(caller)
  set(lent$0 1)
  callee()
endfunction()
function(callee)
  message(${lent})
endfunction()
#-- a/CMakeLists.txt
set(sources$0 1)
if(FALSE)
  add_subdirectory(below)
endif()
#-- a/below/CMakeLists.txt
message(${sources})
#-- b/CMakeLists.txt
set(sources$0 2)
"#,
        references,
        expect![[r#"
            1: 6 lent Write, 10 lent Read
            2: a/1 sources Write, a/below/1 sources Read
            3: b/1 sources Write
        "#]],
    );
}
