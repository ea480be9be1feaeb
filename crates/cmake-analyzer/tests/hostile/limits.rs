//! Runaway code ends in a diagnostic, and what stays below the limits is simply answered.

use std::fmt::Write;

use crate::folder::{Folder, defining};

const DEEP: usize = 200_000;
/// The usual number of steps takes seconds without optimisation.
const FEWER_STEPS: &str = "--limit steps=300000";

const USUAL_LIMITS: &str = "";

/// `code` follows a target, which must still be answered.
#[track_caller]
fn assert_stopped(code: &str, flags: &str) {
    let folder = Folder::new(defining("", "BEFORE") + code).with(flags);
    let diagnostic = folder.diagnostic();
    assert_eq!(diagnostic["code"], "limit", "{diagnostic}");
    assert_eq!(folder.defined(), ["BEFORE"]);
}

fn nested(open: &str, middle: &str, close: &str) -> String {
    [open.repeat(DEEP), middle.into(), close.repeat(DEEP)].concat()
}

#[test]
fn an_endless_loop() {
    assert_stopped("while(1)\nendwhile()", FEWER_STEPS);
    assert_stopped("while(1)\nlist(APPEND l x)\nlist(LENGTH l n)\nendwhile()", FEWER_STEPS);
}

#[test]
fn a_range_of_two_billion() {
    assert_stopped("foreach(i RANGE 2000000000)\nendforeach()", FEWER_STEPS);
}

#[test]
fn a_value_that_doubles() {
    for doubling in [
        "set(s ${s}${s})",
        "string(APPEND s ${s})",
        "string(REPLACE x xx s ${s})",
        "string(HEX ${s} s)",
        "string(REGEX REPLACE .+ [[\\0\\0]] s ${s})",
        "string(CONFIGURE @s@@s@ s)",
        "list(APPEND s \"${s}\")",
        "file(APPEND ${PROJECT_BINARY_DIR}/f ${s})\nfile(READ ${PROJECT_BINARY_DIR}/f s)",
    ] {
        let code = format!("set(s x)\nforeach(i RANGE 99)\n{doubling}\nendforeach()");
        assert_stopped(&code, "--limit value-size=100000");
    }
    assert_stopped("set(s x)\nwhile(1)\nset(s ${s}${s})\nendwhile()", USUAL_LIMITS);
}

#[test]
fn a_huge_result_is_never_allocated() {
    let million = "string(REPEAT x 1000000 big)\nstring(REPEAT \"x;\" 100000 many)\n";
    for code in [
        "string(REPEAT abc 9000000000000 s)",
        "string(RANDOM LENGTH 2000000000 s)",
        "string(REPLACE x ${big} s ${big})",
        "string(REGEX REPLACE x ${big} s ${big})",
        "string(JOIN ${big} s ${many})",
        "list(JOIN many ${big} s)",
        "list(TRANSFORM many APPEND ${big})",
    ] {
        assert_stopped(&format!("{million}{code}"), USUAL_LIMITS);
    }
}

#[test]
fn macros_that_call_each_other_twice() {
    let code = "macro(a)\nb()\nb()\nendmacro()\nmacro(b)\na()\na()\nendmacro()\na()";
    assert_stopped(code, FEWER_STEPS);
}

#[test]
fn a_directory_that_adds_itself() {
    let folder =
        Folder::new(defining("", "BEFORE") + "add_subdirectory(sub)").with("--limit depth=100");
    folder.write("sub/CMakeLists.txt", "add_subdirectory(. again)\n");
    assert_eq!(folder.diagnostic()["code"], "limit");
    assert_eq!(folder.defined(), ["BEFORE"]);
}

#[test]
fn a_file_that_includes_itself() {
    let code = "file(WRITE ${PROJECT_BINARY_DIR}/f [[include(${CMAKE_CURRENT_LIST_FILE})]])
        include(${PROJECT_BINARY_DIR}/f)";
    assert_stopped(code, FEWER_STEPS);
}

#[test]
fn nested_parentheses() {
    assert_stopped(&format!("if({})\nendif()", nested("(", "1", ")")), FEWER_STEPS);
}

#[test]
fn nested_references() {
    assert_stopped(&format!("set(x {})", nested("${", "a", "}")), FEWER_STEPS);
}

#[test]
fn nested_expressions() {
    let expression = nested("$<1:", "X", ">");
    let code = format!("add_library(late a.c)\ntarget_compile_options(late PRIVATE {expression})");
    assert_stopped(&code, FEWER_STEPS);
}

#[test]
fn nested_blocks() {
    assert_stopped(&nested("if(1)\n", "", "endif()\n"), FEWER_STEPS);
}

#[cfg(target_os = "linux")]
#[test]
fn a_glob_of_the_root() {
    assert_stopped("file(GLOB_RECURSE all /*)", "--limit glob-entries=2000");
}

#[test]
fn a_pattern_too_costly_for_any_engine() {
    let code = "string(REPEAT a 300000 s)\nstring(REGEX MATCHALL \"a*b|a\" all ${s})";
    assert_stopped(code, FEWER_STEPS);
}

#[test]
fn a_huge_pattern_on_a_huge_text() {
    let code = "string(REPEAT a 1000000 s)\nstring(REPEAT [ab]? 3000 p)\nstring(REGEX MATCH \"a${p}(a+)+b\" found ${s})";
    assert_stopped(code, USUAL_LIMITS);
}

#[test]
fn an_explosive_pattern_is_answered_with_a_warning() {
    let code = "string(REPEAT a 5000 s)\nstring(REGEX MATCH \"^(a+)+$\" found ${s}b)";
    let folder = Folder::new(defining(code, "FOUND=${found}"));
    assert_eq!(folder.defined(), ["FOUND="]);
    let diagnostic = folder.diagnostic();
    assert_eq!([&diagnostic["code"], &diagnostic["severity"]], ["limit", "warning"]);
}

#[test]
fn a_repeated_group_that_is_merely_slow_gets_no_warning() {
    let code = "string(REPEAT ab/ 30000 s)\nif(s MATCHES \"([a-z]+/)+x\")\nendif()";
    assert!(Folder::new(defining(code, "ANY")).diagnostics().is_empty());
}

#[test]
fn many_appends_are_answered() {
    let code = "foreach(i RANGE 1 200000)\nlist(APPEND all ${i})\nendforeach()\nlist(LENGTH all n)";
    assert_eq!(Folder::new(defining(code, "COUNT=${n}")).defined(), ["COUNT=200000"]);
}

#[test]
fn a_ladder_of_diamonds_is_answered() {
    let mut code =
        "add_library(step0 INTERFACE)\ntarget_compile_definitions(step0 INTERFACE FAR)\n"
            .to_owned();
    for step in 1..=80 {
        for side in ["left", "right"] {
            let (name, below) = (format!("{side}{step}"), step - 1);
            writeln!(
                code,
                "add_library({name} INTERFACE)\ntarget_link_libraries({name} INTERFACE step{below})"
            )
            .unwrap();
        }
        writeln!(code, "add_library(step{step} INTERFACE)").unwrap();
        writeln!(code, "target_link_libraries(step{step} INTERFACE left{step} right{step})")
            .unwrap();
    }
    let folder = Folder::new(defining(&code, "") + "target_link_libraries(app step80)");
    folder.assert_clean();
    assert_eq!(folder.defined(), ["FAR"]);
}

#[test]
fn the_user_can_raise_a_limit() {
    let code = "function(down i)\nif(i)\nmath(EXPR i ${i}-1)\ndown(${i})\nendif()\nendfunction()\ndown(60)";
    assert_stopped(code, "--limit depth=50");
    Folder::new(code).with("--limit depth=200").assert_clean();
}
