//! The answers of the verbs that ask about targets.

use std::io::Read;
use std::process::Stdio;

use expect_test::expect;
use serde_json::json;

use crate::{Project, command};

const CHAIN: &str = "\
add_library(base INTERFACE)
set(headers api)
target_include_directories(base INTERFACE ${headers})
add_library(lib STATIC a.c)
target_link_libraries(lib PUBLIC base)
add_executable(app a.c)
target_link_libraries(app PRIVATE lib)
add_library(apart INTERFACE)
target_link_libraries(apart INTERFACE base)";

#[test]
fn targets_gives_each_values_origin_text_and_route() {
    let project = Project::new(CHAIN);
    let answer = project.run("targets --config Debug --format json").json();
    assert_eq!((&answer["version"], &answer["config"]), (&json!(1), &json!("Debug")));
    let line = |line: u32| json!([{"file": "/p/CMakeLists.txt", "line": line}]);
    let expected = json!([{
        "value": "/p/api", "system": false, "origin": line(5),
        "written": {"file": "/p/CMakeLists.txt", "line": 4, "column": 13},
        "via": [{"target": "lib", "origin": line(9)}, {"target": "base", "origin": line(7)}],
        "assumed": [],
    }]);
    assert_eq!(answer["targets"][2]["compile_groups"][0]["includes"], expected);
    let mut shown = project.run("show lib --config Debug --format json").json();
    let interface = shown.as_object_mut().unwrap().remove("interface").unwrap();
    assert_eq!(shown, answer["targets"][1]);
    assert_eq!(
        json!([interface["includes"][0]["value"], interface["libraries"][0]["value"]]),
        json!(["/p/api", "base"])
    );
    expect![[r#"
        Targets
          base   CMakeLists.txt:3   interface library
          lib    CMakeLists.txt:6   static library
          app    CMakeLists.txt:8   executable
          apart  CMakeLists.txt:10  interface library
    "#]]
    .assert_eq(&project.run("targets").stdout);
}

#[test]
fn a_project_with_errors_is_still_answered() {
    let run = Project::new(&format!("nonsense()\n{CHAIN}")).run("show app --format markdown");
    assert_eq!(run.status, 1);
    assert!(
        run.stdout.contains("`api` · [CMakeLists.txt:6](file:///p/CMakeLists.txt#L6)"),
        "{}",
        run.stdout
    );
    assert!(run.stderr.starts_with("CMakeLists.txt:3: error[unknown-command]"), "{}", run.stderr);
}

#[test]
fn why_gives_routes_or_obstacles_as_json() {
    let project = Project::new(&format!("{CHAIN}\ntarget_compile_options(lib PRIVATE -Wall)"));
    let arrives = project.run("why app api --format json").json();
    assert_eq!(arrives["arrivals"][0]["routes"][0][1]["target"], "base");
    let stopped = project.run("why app -Wall --format json").json();
    assert_eq!(
        (&stopped["arrives"], &stopped["obstacles"][0]["declared"]["line"]),
        (&json!(false), &json!(12))
    );
}

#[test]
fn eval_gives_a_result_or_fails() {
    let project = Project::new(CHAIN);
    let answer =
        project.run("eval $<LOWER_CASE:$<TARGET_PROPERTY:TYPE>> --target app --format json").json();
    assert_eq!(
        (&answer["steps"][0]["result"], &answer["result"]),
        (&json!("EXECUTABLE"), &json!("executable"))
    );
    let failed = project.run("eval $<CONFG>");
    assert!(
        failed.status == 1 && failed.stdout.contains("did you mean `CONFIG`"),
        "{}",
        failed.stdout
    );
}

#[test]
fn graph_draws_the_project_or_what_lies_around_a_target() {
    let project = Project::new(CHAIN);
    expect![[r#"
        digraph links {
          rankdir=LR;
          node [shape=box];
          edge [fontsize=9];
          "base" [label="base\ninterface library", style=rounded];
          "lib" [label="lib\nstatic library", style=rounded];
          "app" [label="app\nexecutable", style=bold];
          "apart" [label="apart\ninterface library", style=rounded];
          "lib" -> "base" [label=PUBLIC, style=solid];
          "app" -> "lib" [label=PRIVATE, style=dashed];
          "apart" -> "base" [label=INTERFACE, style=dotted];
        }
    "#]]
    .assert_eq(&project.run("graph").stdout);
    expect![[r#"
        flowchart LR
          t0["base<br>interface library"]
          t1["lib<br>static library"]
          t2["app<br>executable"]
          t1 -->|PUBLIC| t0
          t2 -.->|PRIVATE| t1
    "#]]
    .assert_eq(&project.run("graph --target lib --format mermaid").stdout);
    let link = &project.run("graph --format json").json()["links"][0];
    assert_eq!(
        json!([link["from"], link["to"], link["scope"], link["origin"]["line"]]),
        json!(["lib", "base", "PUBLIC", 7])
    );
}

#[test]
fn a_name_cannot_break_out_of_a_drawing() {
    let project = Project::new("add_library([=[a\"];<b>]=] INTERFACE IMPORTED)");
    let call = "graph --target a\"];<b> --format";
    assert!(project.run(&format!("{call} dot")).stdout.contains(r#""a\"];<b>" [label"#));
    assert!(project.run(&format!("{call} mermaid")).stdout.contains("a#34;#93;#59;#60;b#62;"));
}

#[test]
fn compile_commands_let_the_compiler_find_a_dependencys_header() {
    let project = Project::new(CHAIN);
    project.write("api/base.h", "");
    project.write("a.c", "#include <base.h>\n");
    let answer = project.run("compile-commands").json();
    assert_eq!(answer[1]["file"], "/p/a.c");
    let words = answer[1]["arguments"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    let words: Vec<String> = words.map(|it| it.replace("/p/", "./")).collect();
    let mut compiler = std::process::Command::new(&words[0]);
    assert!(
        compiler
            .args(&words[1..])
            .arg("-fsyntax-only")
            .current_dir(&project.root)
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let project = Project::new("foreach(n RANGE 500)\nadd_library(lib${n} a.c)\nendforeach()");
    let mut call = command(&project.root, "targets --format json");
    let mut child = call.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn every_verb_has_an_example_and_completes() {
    let project = Project::new("");
    let completions = project.run("completions bash").stdout;
    for verb in
        ["server", "check", "targets", "show", "why", "eval", "graph", "compile-commands", "diff"]
    {
        assert!(
            project
                .run(&format!("{verb} --help"))
                .stdout
                .contains(&format!("Example:\n  cmake-analyzer {verb}"))
        );
        assert!(completions.contains(verb), "{verb}");
    }
}
