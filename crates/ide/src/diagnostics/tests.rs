//! Where diagnostics stand, how severe they are and how a project silences them.

mod fixes;
mod pages;

use expect_test::{Expect, expect};
use model::Options;

use super::{Configurations, Diagnostic};
use crate::fixture::Fixture;

fn diagnostics(fixture: &Fixture) -> Vec<Diagnostic> {
    fixture.analysis().diagnostics(fixture.project(), Configurations::All).unwrap()
}

fn multi_config(text: &str) -> Fixture {
    Fixture::with(
        text,
        Options { generator: Some("Ninja Multi-Config".to_owned()), ..Options::default() },
    )
}

#[track_caller]
fn check(fixture: &Fixture, expected: Expect) {
    let mut text = String::new();
    for it in diagnostics(fixture) {
        text += &format!("{:?} {} {}\n", it.severity, it.code.name(), fixture.describe(it.range));
        text.extend(
            it.related
                .iter()
                .map(|it| format!("  {}: {}\n", it.message, fixture.describe(it.range))),
        );
    }
    expected.assert_eq(&text);
}

#[test]
fn a_fault_in_a_wrapper_is_reported_once_with_its_call() {
    let text = "function(helper)\n  nonsense()\nendfunction()\nhelper()\nhelper()";
    check(
        &Fixture::new(text),
        expect![[r#"
        Error unknown-command CMakeLists.txt:4 nonsense()
          called from here: CMakeLists.txt:6 helper()
    "#]],
    );
}

#[test]
fn an_error_in_one_of_cmakes_modules_stands_at_the_projects_call() {
    let fixture = Fixture::new(
        "include(CMakePackageConfigHelpers)\nwrite_basic_package_version_file(x VERSION 1)",
    );
    let first = &diagnostics(&fixture)[0];
    assert_eq!(
        fixture.describe(first.command),
        "CMakeLists.txt:4 write_basic_package_version_file(x VERSION 1)"
    );
    assert_eq!(first.related[0].message, "raised here");
}

#[test]
fn a_fault_of_other_configurations_is_one_warning_that_names_them() {
    let fixture = Fixture::new(
        "if(CMAKE_BUILD_TYPE MATCHES ^Rel)\n  message(FATAL_ERROR unfinished)\nendif()",
    );
    check(
        &fixture,
        expect![[r#"
        Warning message CMakeLists.txt:4 message(FATAL_ERROR unfinished)
    "#]],
    );
    assert!(diagnostics(&fixture)[0].message.starts_with("in `Release` and `RelWithDebInfo`: "));
    assert_eq!(
        fixture.analysis().diagnostics(fixture.project(), Configurations::Chosen).unwrap(),
        []
    );
}

#[test]
fn a_fault_that_rests_on_an_assumption_is_information() {
    let text = "execute_process(COMMAND sh tool.sh OUTPUT_VARIABLE out)\nadd_library(lib \"gone${out}.c\")";
    check(
        &Fixture::new(text),
        expect![[r#"
        Information missing-source CMakeLists.txt:4 "gone${out}.c"
          rests on what was assumed here: CMakeLists.txt:3 execute_process(COMMAND sh tool.sh OUTPUT_VARIABLE out)
    "#]],
    );
}

#[test]
fn only_a_misleading_test_of_the_build_type_is_reported() {
    let text = "
if(CMAKE_BUILD_TYPE)
elseif(CMAKE_BUILD_TYPE STREQUAL Debug OR CMAKE_BUILD_TYPE STREQUAL debug)
elseif(\"RELEASE\" STREQUAL \"${CMAKE_BUILD_TYPE}\")
elseif(CMAKE_BUILD_TYPE MATCHES Coverage)
endif()
if(NOT CMAKE_CONFIGURATION_TYPES)
  if(CMAKE_BUILD_TYPE STREQUAL Debug)
  endif()
endif()";
    check(
        &Fixture::new(text),
        expect![[r#"
        Warning build-type-check CMakeLists.txt:5 "RELEASE"
    "#]],
    );
    check(
        &multi_config(text),
        expect![[r#"
        Warning build-type-check CMakeLists.txt:4 CMAKE_BUILD_TYPE
        Warning build-type-check CMakeLists.txt:5 "${CMAKE_BUILD_TYPE}"
        Warning build-type-check CMakeLists.txt:6 CMAKE_BUILD_TYPE
    "#]],
    );
}

#[test]
fn comments_and_the_settings_file_choose_what_is_reported() {
    let text = "
one() # cmake-analyzer: ignore
# cmake-analyzer: ignore[message, unknown-command]
two()
three() # cmake-analyzer: ignore[message]
message(WARNING off)
add_subdirectory(vendor/lib)
#-- vendor/lib/CMakeLists.txt
four()
#-- cmake-analyzer.toml
exclude = [\"vendor\"]
colour = true
[severity]
unknown-command = \"hint\"
message = \"off\"";
    check(
        &Fixture::new(text),
        expect![[r#"
        Hint unknown-command CMakeLists.txt:6 three()
        Warning settings cmake-analyzer.toml:2 colour
    "#]],
    );
}

#[test]
fn the_example_settings_file_of_the_manual_is_sound() {
    let page = include_str!("../../../../docs/settings.md");
    let [settings, silenced] = ["toml", "cmake"]
        .map(|language| pages::blocks(page).find(|it| it.0 == language).unwrap().1);
    let fixture = Fixture::new(&format!("{silenced}#-- cmake-analyzer.toml\n{settings}"));
    assert_eq!(diagnostics(&fixture), []);
    assert_eq!(fixture.analysis().project_info(fixture.project()).unwrap().config, "Debug");
}

#[test]
fn a_large_project_has_the_faults_of_other_configurations_too() {
    let text = "foreach(round RANGE 450000)\nendforeach()\nadd_library(lib STATIC a.c)\n\
        if(CMAKE_BUILD_TYPE STREQUAL Release)\nmessage(SEND_ERROR no)\n\
        target_sources(lib PRIVATE absent.c)\nendif()\n#-- a.c\n";
    check(
        &Fixture::new(text),
        expect![[r#"
        Warning message CMakeLists.txt:7 message(SEND_ERROR no)
        Warning missing-source CMakeLists.txt:8 absent.c
    "#]],
    );
}
