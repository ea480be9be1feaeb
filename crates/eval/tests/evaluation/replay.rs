//! What runs again after an edit.

use crate::scratch::Scratch;

/// A loop long enough to tell, from the count of commands, whether it ran.
const WORK: &str = "foreach(round RANGE 20000)\nendforeach()\n";

fn loops_run(scratch: &Scratch) -> u64 {
    scratch.project().commands_run / 20_000
}

fn three_directories() -> Scratch {
    let scratch = Scratch::new(&format!(
        "set(for_b 1)\nadd_subdirectory(a)\nadd_subdirectory(b)\nadd_subdirectory(c)\nget_property(all GLOBAL PROPERTY ALL)\n\
         #-- a/CMakeLists.txt\n{WORK}set_property(GLOBAL APPEND PROPERTY ALL a)\nset(FROM_A one CACHE INTERNAL \"\")\n\
         #-- b/CMakeLists.txt\n{WORK}set_property(GLOBAL APPEND PROPERTY ALL b${{for_b}})\n\
         #-- c/CMakeLists.txt\n{WORK}file(GLOB files RELATIVE ${{CMAKE_CURRENT_SOURCE_DIR}} *.c)\nset(from_c ${{FROM_A}} ${{files}} PARENT_SCOPE)\n"
    ));
    assert_eq!(loops_run(&scratch), 3);
    scratch
}

#[test]
fn a_comment_evaluates_nothing() {
    let mut scratch = three_directories();
    let before: *const _ = scratch.project();
    scratch.replace("a/CMakeLists.txt", "set_property", "\n\n# why\n  set_property");
    assert!(std::ptr::eq(before, scratch.project()));
}

#[test]
fn layout_matters_to_code_that_reads_its_line() {
    let mut scratch = Scratch::new("set(line ${CMAKE_CURRENT_LIST_LINE})");
    assert_eq!(scratch.variable("line").text(), "3");
    scratch.replace("CMakeLists.txt", "set(line", "\nset(line");
    assert_eq!(scratch.variable("line").text(), "4");
}

#[test]
fn appending_to_a_global_list_does_not_tie_directories_together() {
    let mut scratch = three_directories();
    scratch.replace("a/CMakeLists.txt", "ALL a", "ALL first");
    assert_eq!(loops_run(&scratch), 1);
    assert_eq!(scratch.variable("all").text(), "first;b1");
    assert_eq!(scratch.variable("from_c").text(), "one");
}

#[test]
fn a_change_runs_only_its_readers() {
    let mut scratch = three_directories();
    scratch.replace("CMakeLists.txt", "for_b 1", "for_b 2");
    assert_eq!((loops_run(&scratch), &*scratch.variable("all").text()), (1, "a;b2"));
    scratch.replace("a/CMakeLists.txt", "FROM_A one", "FROM_A two");
    assert_eq!((loops_run(&scratch), &*scratch.variable("from_c").text()), (2, "two"));
    scratch.write("c/new.c", "");
    assert_eq!((loops_run(&scratch), &*scratch.variable("from_c").text()), (1, "two;new.c"));
}

#[test]
fn a_long_call_is_replayed_when_its_caller_changes() {
    let mut scratch = Scratch::new(&format!(
        "function(slow out)\n{WORK}set(${{out}} ${{input}} PARENT_SCOPE)\nendfunction()\nset(input 1)\nslow(result)\nset(other 1)"
    ));
    assert_eq!(loops_run(&scratch), 1);
    scratch.replace("CMakeLists.txt", "other 1", "other 2");
    assert_eq!((loops_run(&scratch), &*scratch.variable("result").text()), (0, "1"));
    scratch.replace("CMakeLists.txt", "input 1", "input 2");
    assert_eq!((loops_run(&scratch), &*scratch.variable("result").text()), (1, "2"));
}

#[test]
fn an_edit_that_nothing_later_reads_runs_its_directory_alone() {
    let mut scratch = three_directories();
    scratch.write("b/CMakeLists.txt", "add_library(b INTERFACE)");
    scratch.project();
    scratch.replace(
        "b/CMakeLists.txt",
        "INTERFACE)",
        "INTERFACE)\ntarget_link_libraries(b INTERFACE m)",
    );
    assert_eq!(scratch.project().commands_run, 2);
    assert_eq!(scratch.variable("from_c").text(), "one");
}

#[test]
fn opening_a_file_of_functions_runs_none_of_their_callers() {
    let mut scratch = Scratch::new(&format!(
        "include(slow.cmake)\nadd_subdirectory(a)\n#-- slow.cmake\nmacro(slow)\n{WORK}endmacro()\n\
         #-- a/CMakeLists.txt\nslow()\n"
    ));
    assert_eq!(loops_run(&scratch), 1);
    scratch.open("slow.cmake");
    assert_eq!(loops_run(&scratch), 0);
}

#[test]
fn written_code_stands_in_its_file_once_the_disk_has_it() {
    let mut scratch = Scratch::new(
        "file(WRITE ${CMAKE_BINARY_DIR}/made.cmake \"set(x 1)\")\ninclude(${CMAKE_BINARY_DIR}/made.cmake)",
    );
    let file = |scratch: &Scratch| scratch.variable("x").written().site.file.path().to_vec();
    assert_eq!(file(&scratch), scratch.path("CMakeLists.txt"));
    scratch.write("build/made.cmake", "set(x 1)");
    assert_eq!(file(&scratch), scratch.path("build/made.cmake"));
}
