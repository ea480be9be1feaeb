//! Symbols, folds, selections, tokens, dimmed branches, hints and formatting.

use expect_test::expect;
use syntax::Span;

use super::{check, joined};
use crate::fixture::Fixture;
use crate::language::{FormatOptions, InlayOptions, Symbol};
use crate::{FileEdit, FileRange};

fn at(fixture: &Fixture, span: Span) -> String {
    let text = fixture.describe(FileRange { file: fixture.cursor().file, span });
    text.replace("CMakeLists.txt:", "")
}

fn outline(symbols: &[Symbol]) -> String {
    joined(symbols.iter().map(|it| match &it.children[..] {
        [] => format!("{:?} {}", it.kind, it.name),
        children => format!("{:?} {} ({})", it.kind, it.name, outline(children)),
    }))
}

#[test]
fn symbols_of_a_file_and_of_a_project() {
    check(
        r#"$0
option(MY_FAST "" ON)
function(my_make name)
  set(local 1)
  set(local 2)
  add_library(my_${name} a.c)
endfunction()
my_make(core)
add_executable(my_app a.c)
add_test(NAME runs COMMAND my_app)
"#,
        |fixture| {
            let analysis = fixture.analysis();
            let found = analysis.workspace_symbols(&[fixture.project()], "my").unwrap();
            let found = joined(
                found.iter().map(|it| format!("{} at {}", it.name, at(fixture, it.range.span))),
            );
            format!(
                "{}\n{found}",
                outline(&analysis.document_symbols(fixture.cursor().file).unwrap())
            )
        },
        expect![[r#"
            1: Project case, Option MY_FAST, Function my_make (Variable local, Target my_${name}), Target my_app, Test runs
            my_app at 11 my_app, my_core at 8 my_${name}, MY_FAST at 4 MY_FAST, my_make at 5 my_make
        "#]],
    );
}

#[test]
fn folds_leave_closers_in_sight() {
    check(
        "#-- a.cmake\n$0# a\n# b\n# region c\nif(a)\n  set(b\n    c\n  )\nelse()\nendif()\n# endregion",
        |fixture| {
            let folds = fixture.analysis().folding_ranges(fixture.cursor().file).unwrap();
            joined(
                folds.iter().map(|it| format!("{:?} {}-{}", it.kind, it.first_line, it.last_line)),
            )
        },
        expect![[r#"
            1: Comment 0-1, Region 2-9, Code 3-6, Code 4-5
        "#]],
    );
}

#[test]
fn selections_widen_step_by_step() {
    check(
        "#-- a.cmake\nblock()\n  set(a \"b${c$0d}\")\nendblock()",
        |fixture| {
            let text = fixture.text(fixture.cursor().file);
            let spans = fixture.analysis().selection_ranges(fixture.cursor()).unwrap();
            joined(spans.iter().map(|it| format!("{:?}", &text[it.range()])))
        },
        expect![[r#"
            1: "cd", "${cd}", "\"b${cd}\"", "set(a \"b${cd}\")", "\n  set(a \"b${cd}\")\n", "block()\n  set(a \"b${cd}\")\nendblock()", "block()\n  set(a \"b${cd}\")\nendblock()\n"
        "#]],
    );
}

#[test]
fn tokens_tell_names_apart() {
    check(
        r#"#-- a.cmake
$0function(f a)
  if(NOT b EQUAL 1)
    list(APPEND c ${a} $<TARGET_PROPERTY:t,P>)
    f(ON "text")
"#,
        |fixture| {
            let text = fixture.text(fixture.cursor().file);
            let tokens = fixture.analysis().semantic_tokens(fixture.cursor().file).unwrap();
            joined(tokens.iter().map(|it| format!("{} {:?}", &text[it.span.range()], it.kind)))
        },
        expect![[r#"
            1: function Control, f Function, a Parameter, if Control, NOT Operator, b Variable, EQUAL Operator, 1 Number, list Command, APPEND Keyword, c Variable, a Parameter, TARGET_PROPERTY Expression, t Target, P Property, f Function, ON Constant
        "#]],
    );
}

#[test]
fn branches_not_taken_are_dimmed() {
    check(
        r#"$0
if(FALSE)
  if(TRUE)
    set(a 1)
  endif()
elseif(TRUE)
  set(a 2)
else()
  set(a 3)
endif()
function(never_called)
  if(FALSE)
    set(a 4)
  endif()
endfunction()
"#,
        |fixture| {
            let ranges = fixture.analysis().inactive_ranges(fixture.cursor().file).unwrap();
            ranges.iter().map(|it| format!("\n{}: {}", at(fixture, it.span), it.reason)).collect()
        },
        expect![[r#"
            1: 
            5 if(TRUE): not run in this configuration: the condition is false
            11 set(a 3): not run in this configuration: an earlier branch is taken
        "#]],
    );
}

#[test]
fn hints_are_quiet_unless_asked_for() {
    let fixture = Fixture::new(&format!(
        "$0set(a 1)\nif(a OR\n b){}else()\nendif()\nif(${{a}})\nendif()",
        "\n".repeat(30)
    ));
    let labels = |options| {
        let hints = fixture.analysis().inlay_hints(
            fixture.cursor().file,
            Span { start: 0, end: u32::MAX },
            options,
        );
        joined(hints.unwrap().into_iter().map(|it| it.label))
    };
    assert_eq!(labels(InlayOptions::default()), "a OR b");
    assert_eq!(labels(InlayOptions { block_ends: false, values: true }), "= 1");
}

#[test]
fn formatting_keeps_to_the_chosen_lines() {
    let mut fixture = Fixture::new("#-- a.cmake\nblock( )\n$0set( a )\nset( b )\nendblock()");
    let crate::FilePosition { file, offset } = fixture.cursor();
    let line = Span { start: offset, end: offset + 9 };
    let edits = fixture.analysis().format(file, Some(line), FormatOptions::default());
    fixture.apply(&[FileEdit { file, edits: edits.unwrap().unwrap() }]);
    assert_eq!(fixture.text(file), "block( )\n  set(a)\nset( b )\nendblock()\n");
}
