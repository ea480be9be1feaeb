//! The table of expressions against CMake's manual, traces, and limits.

use std::collections::BTreeSet;
use std::path::Path;

use expect_test::expect;
use graph::Context;
use graph::genex::expressions;
use model::{Code, Value};

use crate::fixture::Fixture;

#[test]
fn every_expression_and_operation_of_the_installed_manual_is_known() {
    let root = Fixture::new("").graph().settings().cmake_root.expect("CMake is installed");
    let manual = Path::new(&*root.text()).join("Help/manual/cmake-generator-expressions.7.rst");
    let manual = std::fs::read_to_string(manual).unwrap();
    let is_name = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
    let (mut documented, mut unknown) = (BTreeSet::new(), BTreeSet::new());
    for line in manual.lines().map(str::trim) {
        let Some(form) = line.strip_prefix(".. genex:: $<") else { continue };
        let mut words = form.split(|letter| !is_name(letter));
        let (name, operation) = (words.next().unwrap(), words.next().unwrap_or_default());
        let row = expressions().find(|row| row.name == name);
        // The manual gives a family of operations as in `HAS_*`.
        let has_operation = |all: &[&str]| all.iter().any(|known| known.starts_with(operation));
        if !row.is_some_and(|row| row.operations.is_empty() || has_operation(row.operations)) {
            unknown.insert(form);
        }
        documented.insert(name);
    }
    assert_eq!(unknown, BTreeSet::from(["condition:true_string>"]));
    let invented: Vec<_> =
        expressions().map(|row| row.name).filter(|it| !documented.contains(it)).collect();
    assert_eq!(invented, [""; 0]);
}

fn trace(fixture: &Fixture, text: &str) -> graph::genex::Trace {
    fixture.graph().trace(&Value::plain(text), Context::of(fixture.id("lib")))
}

#[test]
fn a_trace_tells_each_step_and_skips_what_is_not_evaluated() {
    let fixture = Fixture::new("add_library(lib a.c)");
    let trace =
        trace(&fixture, "-D$<IF:$<CONFIG:Debug>,$<UPPER_CASE:$<TARGET_PROPERTY:NAME>>,$<BAD>>");
    let line = |step: &graph::genex::Step| {
        let indent = " ".repeat(step.depth as usize);
        format!(
            "{indent}{} = {} at {:?}\n",
            step.reduced,
            step.result.as_ref().unwrap(),
            step.range
        )
    };
    expect![[r#"
         $<CONFIG:Debug> = 1 at Some(7..22)
          $<TARGET_PROPERTY:NAME> = lib at Some(36..59)
         $<UPPER_CASE:lib> = LIB at Some(23..60)
        $<IF:1,LIB,$<BAD>> = LIB at Some(2..68)
    "#]]
    .assert_eq(&trace.steps.iter().map(line).collect::<String>());
    assert!(trace.result.is("-DLIB") && trace.problems.is_empty());
}

#[test]
fn a_misspelt_expression_gets_a_suggestion() {
    let problems = trace(&Fixture::new("add_library(lib a.c)"), "$<$<CONFG:Debug>:x>").problems;
    assert_eq!(problems.len(), 1);
    assert_eq!(problems[0].respelling, Some(("CONFG".into(), "CONFIG".into())));
}

#[test]
fn expressions_without_end_stop_at_a_limit() {
    let fixture = Fixture::new(
        r#"add_library(lib a.c)
        set_property(TARGET lib PROPERTY P0 "0123456789")
        foreach(next RANGE 1 60)
          math(EXPR last "${next} - 1")
          set(read "$<GENEX_EVAL:$<TARGET_PROPERTY:P${last}>>")
          set_property(TARGET lib PROPERTY P${next} "$<STRING:REPLACE,${read},0,0000000000000000>")
        endforeach()"#,
    );
    let nested = format!("{}x{}", "$<1:".repeat(200_000), ">".repeat(200_000));
    for text in
        [&nested, "$<STRING:RANDOM,LENGTH:2000000000>", "$<GENEX_EVAL:$<TARGET_PROPERTY:P60>>"]
    {
        let codes: Vec<Code> = trace(&fixture, text).problems.iter().map(|it| it.code).collect();
        assert_eq!(codes, [Code::Limit]);
    }
}

#[test]
fn any_text_is_evaluated_without_a_panic() {
    let fixture = Fixture::new("add_library(lib a.c)");
    let (graph, context) = (fixture.graph(), Context::of(fixture.id("lib")));
    let rows: Vec<_> = expressions().collect();
    let words = [
        "", "0", "1", "-1", "2", "a;b", "lib", "/a/b.c", "(", "AT", "SOURCES", "$<", ">", "\\", "é",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut made = vec![String::new()];
    for _ in 0..20_000 {
        let row = random.choice(&rows).unwrap();
        let mut parameters: Vec<&str> =
            random.choice(row.operations).copied().into_iter().collect();
        for _ in 0..random.usize(..5) {
            let earlier = random.choice(&made).unwrap().as_str();
            parameters.push(if random.u8(..4) == 0 {
                earlier
            } else {
                random.choice(words).unwrap()
            });
        }
        let text = format!("$<{}:{}>", row.name, parameters.join(","));
        let trace = graph.trace(&Value::plain(&text), context);
        made.extend((trace.problems.is_empty() && text.len() < 100).then_some(text));
    }
    assert!(made.len() > 1000);
}
