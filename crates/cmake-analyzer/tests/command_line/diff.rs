//! `diff`, against each kind of other side.

use std::process::Command;

use expect_test::expect;
use serde_json::json;

use crate::Project;

fn git(project: &Project, call: &str) {
    let mut git = Command::new("git");
    git.args([
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]);
    let output = git.args(call.split(' ')).current_dir(&project.root).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn commit(project: &Project) {
    ["init", "add --all", "commit --no-verify --message first"]
        .iter()
        .for_each(|call| git(project, call));
}

#[test]
fn presets_differ_by_their_values_and_not_by_their_build_directories() {
    let project =
        Project::new("add_library(lib a.c)\ntarget_compile_definitions(lib PRIVATE SIZE=${SIZE})");
    let preset =
        |name, size| json!({"name": name, "binaryDir": name, "cacheVariables": {"SIZE": size}});
    project.write(
        "CMakePresets.json",
        &json!({"version": 3, "configurePresets": [preset("small", "1"), preset("large", "9")]})
            .to_string(),
    );
    expect![[r#"
        From small (-) to large (+)

        lib
          Definitions
            - SIZE=1  CMakeLists.txt:4
            + SIZE=9  CMakeLists.txt:4
    "#]]
    .assert_eq(&project.run("diff --preset large --against-preset small").stdout);
    expect![[r#"
        No target differs between large and large.
    "#]]
    .assert_eq(&project.run("diff --preset large --against-preset large").stdout);
}

#[test]
fn platforms_differ_by_their_branches_and_file_names() {
    let project =
        Project::new("add_executable(app a.c)\nif(WIN32)\nadd_library(registry a.c)\nendif()");
    let answer =
        project.run("diff --platform linux --against-platform windows --format json").json();
    assert_eq!(answer["targets"][0]["removed"][0]["value"], "<build>/app.exe");
    assert_eq!(
        json!([answer["targets"][1]["name"], answer["targets"][1]["status"]]),
        json!(["registry", "removed"])
    );
}

#[test]
fn a_revision_is_read_with_its_own_files() {
    let glob = "file(GLOB sources *.c)\nadd_library(lib ${sources})";
    let project = Project::new(&format!(
        "{glob}\ninclude(old/flags.cmake)\ntarget_include_directories(lib PRIVATE x y)"
    ));
    project.write("old/flags.cmake", "target_compile_definitions(lib PRIVATE OLD)");
    commit(&project);
    std::fs::remove_dir_all(project.root.join("old")).unwrap();
    project.write("b.c", "");
    project.set_commands(&format!(
        "{glob}\ntarget_include_directories(lib PRIVATE y x)\nadd_executable(app a.c)"
    ));
    expect![[r#"
        From HEAD (-) to the working tree (+)

        Added targets
          + app

        lib
          Order of include directories
            - x y
            + y x
          Definitions
            - OLD  old/flags.cmake:1 at HEAD
          Sources
            + b.c  CMakeLists.txt:4
    "#]]
    .assert_eq(&project.run("diff --against-rev HEAD").stdout);
    assert!(
        project.run("diff --against-rev nowhere").stderr.contains("there is no revision `nowhere`")
    );
}

#[cfg(unix)]
#[test]
fn a_revision_runs_nothing_that_the_repository_configures() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = Project::new("add_library(lib a.c)\ninclude(linked/flags.cmake)");
    project.write("real/flags.cmake", "target_compile_definitions(lib PRIVATE OLD)");
    symlink("real", project.root.join("linked")).unwrap();
    project.write(".gitattributes", "* filter=spy diff=spy");
    commit(&project);
    project.write("real/flags.cmake", "");
    let (spy, trace) = (project.root.join("spy"), project.root.join("ran"));
    project.write("spy", &format!("#!/bin/sh\ntouch '{}'\n", trace.display()));
    std::fs::set_permissions(&spy, PermissionsExt::from_mode(0o755)).unwrap();
    for key in [
        "core.fsmonitor",
        "core.pager",
        "filter.spy.smudge",
        "filter.spy.clean",
        "diff.spy.textconv",
    ] {
        git(&project, &format!("config {key} {}", spy.display()));
    }
    let answer = project.run("diff --against-rev HEAD --format json").json();
    assert_eq!(answer["targets"][0]["removed"][0]["value"], "OLD");
    assert!(!trace.exists());
}
