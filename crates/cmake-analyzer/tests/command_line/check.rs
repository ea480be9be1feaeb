//! `check`, in each of its formats.

use expect_test::expect;
use serde_json::json;

use crate::{Project, command};

const CONFLICT: &str = "\
add_library(codec STATIC a.c)
set_property(TARGET codec PROPERTY INTERFACE_POSITION_INDEPENDENT_CODE ON)
add_executable(app a.c)
set_property(TARGET app PROPERTY POSITION_INDEPENDENT_CODE OFF)
target_link_libraries(app PRIVATE codec)";

#[test]
fn text_shows_both_sides_in_the_source() {
    let run = Project::new(CONFLICT).run("check");
    assert_eq!(run.status, 1);
    expect![[r#"
        error[pic-conflict]: `app` turns position-independent code off, but `codec` needs it on
         --> CMakeLists.txt:6:60
          |
        6 | set_property(TARGET app PROPERTY POSITION_INDEPENDENT_CODE OFF)
          |                                                            ^^^
          |
         ::: CMakeLists.txt:4:72
          |
        4 | set_property(TARGET codec PROPERTY INTERFACE_POSITION_INDEPENDENT_CODE ON)
          |                                                                        -- `codec` requires it here
          |
          = note: linked through app → codec
          = help: set it to ON, or leave it unset so that it follows the dependency

        Found 1 error.
    "#]].assert_eq(&run.stdout);
}

#[test]
fn json_gives_the_whole_command_in_characters() {
    let found = Project::new("  nonsense(é\né)").run("check --format json").json();
    let place = ["code", "severity", "line", "column", "end_line", "end_column"]
        .map(|key| &found["diagnostics"][0][key]);
    assert_eq!(json!(place), json!(["unknown-command", "error", 3, 3, 4, 3]));
}

#[test]
fn sarif_names_its_rule_and_gives_relative_places() {
    let log = Project::new(CONFLICT).run("check --format sarif").json();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!(
        run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"],
        "pic-conflict"
    );
    assert_eq!(run["originalUriBaseIds"]["%SRCROOT%"]["uri"], "file:///p/");
    let location = &result["locations"][0]["physicalLocation"];
    assert_eq!(
        (&location["artifactLocation"]["uri"], &location["region"]["startLine"]),
        (&json!("CMakeLists.txt"), &json!(6))
    );
    assert_eq!(result["relatedLocations"][0]["physicalLocation"]["region"]["startLine"], 4);
}

#[test]
fn a_projects_text_reaches_neither_the_terminal_nor_the_workflow() {
    let project = Project::new("message(WARNING \"\x1b[2J 100%\\n::error::forged\")");
    let text = project.run("check");
    assert_eq!(text.status, 0);
    assert!(text.stdout.contains(r"\u{1b}[2J") && !text.stdout.contains('\x1b'), "{}", text.stdout);
    expect![[r#"
        ::warning file=CMakeLists.txt,line=3,endLine=3,col=1,endColumn=46,title=message::\u{1b}[2J 100%25%0A::error::forged
    "#]].assert_eq(&project.run("check --format github").stdout);
}

#[test]
fn another_configuration_is_checked_unless_one_is_chosen() {
    let project = Project::new("add_library(lib a.c $<$<CONFIG:Release>:gone.c>)");
    let severities = |flags: &str| {
        let found = project.run(&format!("check --format json {flags}")).json();
        json!(
            found["diagnostics"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| &it["severity"])
                .collect::<Vec<_>>()
        )
    };
    assert_eq!(severities(""), json!(["warning"]));
    assert_eq!(severities("--config Debug"), json!([]));
    assert_eq!(severities("--config Release"), json!(["error"]));
}

#[test]
fn flags_win_over_the_settings_file() {
    let project = Project::new("message(WARNING \"${CMAKE_BUILD_TYPE} ${A} ${B}\")");
    project.write("cmake-analyzer.toml", "config = 'Debug'\n[defines]\nA = true\nB = 2");
    assert!(project.run("check").stdout.contains("Debug ON 2"));
    assert!(
        project
            .run("check -DB:STRING=3 -D CMAKE_BUILD_TYPE=Release")
            .stdout
            .contains("Release ON 3")
    );
}

#[test]
fn a_limit_is_set_by_the_file_or_by_a_flag() {
    let project = Project::new(
        "function(f n)\nif(n LESS 150)\nmath(EXPR n ${n}+1)\nf(${n})\nendif()\nendfunction()\nf(0)",
    );
    project.write("cmake-analyzer.toml", "limits.depth = 100");
    assert!(project.run("check").stdout.contains("error[limit]"));
    assert_eq!(project.run("check --limit depth=900").status, 0);
}

#[test]
fn a_script_runs_by_itself() {
    let project = Project::new("");
    project.write("tool.cmake", "message(FATAL_ERROR \"got ${X}\")");
    let run = project.run("check --script tool.cmake -DX=1");
    assert!(run.status == 1 && run.stdout.contains("got 1"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn colour_is_used_only_where_it_is_wanted() {
    let project = Project::new("nonsense()");
    let is_coloured = |call, variables: &[&str]| {
        let output =
            command(&project.root, call).envs(variables.iter().map(|it| (it, "1"))).output();
        output.unwrap().stdout.contains(&0x1b)
    };
    assert!(!is_coloured("check", &[]));
    assert!(is_coloured("check --color always", &[]));
    assert!(is_coloured("check", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured("check", &["CLICOLOR_FORCE", "NO_COLOR"]));
}
