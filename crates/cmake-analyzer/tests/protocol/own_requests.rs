//! The requests under `cmakeAnalyzer/`.

use std::process::Command;

use serde_json::{Value, json};

use crate::editor::{CODEC, Editor, TOP, assert_has, each, list};

fn ask(editor: &mut Editor, name: &str, mut params: Value) -> Value {
    params["uri"] = editor.folder.uri("").into();
    editor.request(&format!("cmakeAnalyzer/{name}"), params)
}

#[test]
fn a_target_is_as_the_command_line_has_it() {
    let mut editor = Editor::studio();
    let mut command = Command::new(env!("CARGO_BIN_EXE_cmake-analyzer"));
    command.args(["targets", "--format", "json", "--config", "Debug"]).arg(&editor.folder.path);
    let printed: Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
    let params = json!({"name": "app", "uri": editor.folder.uri("src/main.cpp")});
    let target = editor.request("cmakeAnalyzer/target", params);
    assert_eq!(list(&printed["targets"]).iter().find(|it| it["name"] == "app"), Some(&target));
}

#[test]
fn the_interface_holds_what_consumers_get() {
    let interface = ask(&mut Editor::studio(), "interface", json!({"name": "player"}));
    assert_eq!(each(&interface["definitions"], "/value"), ["CODEC_CHANNELS=2"]);
    assert_eq!(interface["options"], json!([]));
}

#[test]
fn a_misspelt_target_is_refused_with_the_nearest() {
    let mut editor = Editor::studio();
    let params = json!({"name": "playr", "uri": editor.folder.uri(TOP)});
    assert_has(&editor.refusal("cmakeAnalyzer/target", params)["message"], &["`player`"]);
}

#[test]
fn the_project_says_what_is_chosen_and_what_could_be() {
    let project = ask(&mut Editor::studio(), "project", json!({}));
    assert_eq!((&project["config"], &project["presets"]), (&json!("Debug"), &json!(["small"])));
    assert_has(&project["configs"], &["Release", "MinSizeRel"]);
}

#[test]
fn targets_are_listed_found_under_the_cursor_and_drawn() {
    let mut editor = Editor::studio();
    let targets = ask(&mut editor, "targets", json!({}));
    assert_eq!(each(&targets, "/name"), ["codec", "player", "app"]);
    assert_eq!(targets[0]["declared"], json!({"file": editor.folder.path.join(CODEC), "line": 2}));

    let cursor = editor.at(TOP, "PRIVATE pla|yer");
    assert_eq!(editor.request("cmakeAnalyzer/targetsAt", cursor), json!(["player"]));

    let graph = ask(&mut editor, "graph", json!({"name": "player"}));
    assert!(
        list(&graph["links"]).contains(&json!({"from": "app", "to": "player", "scope": "PRIVATE"}))
    );
    assert!(
        list(&graph["links"])
            .contains(&json!({"from": "player", "to": "codec", "scope": "PUBLIC"}))
    );
}

#[test]
fn reports_are_text_with_links() {
    let mut editor = Editor::studio();
    assert_has(
        &ask(&mut editor, "show", json!({"name": "player"}))["text"],
        &["-Wall", "codec/api"],
    );
    let against = json!({"against": {"platform": "windows"}});
    assert_has(&ask(&mut editor, "diff", against)["text"], &["UNICODE"]);

    let why = ask(&mut editor, "why", json!({"name": "app", "value": "CODEC_CHANNELS"}));
    let target = format!("{}#L3", editor.folder.uri(CODEC));
    let link = list(&why["links"]).iter().find(|it| it["target"] == target).unwrap();
    editor.open_with("report", why["text"].as_str().unwrap());
    assert_eq!(editor.slice("report", &link["range"]), "codec/CMakeLists.txt:3");
}

#[test]
fn a_client_with_views_hears_of_changes_and_dims_by_itself() {
    let views = json!({"capabilities": {"experimental": {"cmakeAnalyzerViews": true}}});
    let mut editor = Editor::studio_with(views);
    editor.open(TOP);
    editor.wait_for(|message| message["method"] == "cmakeAnalyzer/changed");
    let params = json!({"uri": editor.folder.uri(TOP)});
    let branches = editor.request("cmakeAnalyzer/inactiveRanges", params);
    assert_has(editor.slice(TOP, &branches[0]["range"]), &["UNICODE"]);
}
