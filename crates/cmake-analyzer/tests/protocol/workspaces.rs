//! Which project a file belongs to, and changes on disk.

use std::fs;

use serde_json::{Value, json};

use crate::editor::{CODEC, Editor, Folder, PREAMBLE, TOP, assert_has};

/// Its one warning says `name` and the build type.
fn announcing(name: &str) -> String {
    format!("{PREAMBLE}message(WARNING \"{name} in ${{CMAKE_BUILD_TYPE}}\")\n")
}

fn wait_for_warning(editor: &mut Editor, text: &str) {
    editor.wait_for(|it| it["params"]["diagnostics"].to_string().contains(text));
}

#[test]
fn roots_come_and_go_each_with_its_own_settings() {
    let files =
        [("a/CMakeLists.txt", &*announcing("first")), ("b/CMakeLists.txt", &*announcing("second"))];
    let folder = Folder::with(&files);
    let [a, b] = ["a", "b"].map(|name| json!({"uri": folder.uri(name), "name": name}));
    let params =
        json!({"workspaceFolders": [a], "capabilities": {"workspace": {"configuration": true}}});
    let sections = json!({folder.uri("b"): {"config": "Release"}});
    let mut editor = Editor::start(folder, params);
    editor.sections = sections;
    wait_for_warning(&mut editor, "first in Debug");

    let change = "workspace/didChangeWorkspaceFolders";
    editor.notify(change, json!({"event": {"added": [b], "removed": []}}));
    wait_for_warning(&mut editor, "second in Release");
    editor.notify(change, json!({"event": {"added": [], "removed": [a]}}));
    editor.diagnostics("a/CMakeLists.txt", &[]);
}

#[test]
fn the_top_is_found_with_only_a_subfolder_open_or_none() {
    for subfolder in [Some("codec"), None] {
        let folder = Folder::studio("studio");
        let root = json!({"rootUri": subfolder.map(|it| folder.uri(it))});
        let mut editor = Editor::start(folder, root);
        assert_has(editor.hover(CODEC, "(co|dec"), &["static library", "-Wall"]);
    }
}

#[test]
fn a_nested_project_that_nothing_adds_stands_by_itself() {
    let mut editor = Editor::studio();
    let nested = "demo/CMakeLists.txt";
    editor
        .folder
        .write(nested, format!("{PREAMBLE}add_custom_target(app)\nmessage(${{PROJECT_NAME}})\n"));
    assert!(!editor.hover(nested, "(a|pp").contains("executable"));
    assert_eq!(editor.definition(nested, "(a|pp"), ["demo/CMakeLists.txt:3"]);
    editor.diagnostics(nested, &[]);
}

#[test]
fn a_file_that_nothing_includes_has_help_and_no_false_errors() {
    let mut editor = Editor::studio();
    let spare = "cmake/spare.cmake";
    editor.folder.write(spare, "add_component(x)\ntarget_link_libraries(app PRIVATE m)\n");
    assert_has(editor.hover(spare, "target_li|nk"), &["target_link_libraries"]);
    editor.diagnostics(spare, &[]);
    editor.append(spare, "if(");
    editor.wait_for(|it| it["params"]["diagnostics"][0]["code"] == "syntax");
}

#[test]
fn templates_and_presets_are_not_taken_for_code() {
    let mut editor = Editor::studio();
    editor.open_with("cmake/config.cmake.in", "@PACKAGE_INIT@\n");
    editor.open("CMakePresets.json");
    editor.diagnostics("cmake/config.cmake.in", &[]);
    editor.diagnostics("CMakePresets.json", &[]);
    editor.replace("CMakePresets.json", "3,", "3");
    editor.diagnostics("CMakePresets.json", &["settings"]);
}

#[test]
fn a_script_is_evaluated() {
    let script = "math(EXPR answer \"6 * 7\")\nmessage(${answer})\n";
    let mut editor = Editor::start(Folder::with(&[("run.cmake", script)]), json!({}));
    assert_has(editor.hover("run.cmake", "${ans|wer}"), &["42"]);
}

#[test]
fn changes_on_disk_are_noticed_without_the_client() {
    let mut editor = Editor::studio();
    editor.append(TOP, "include(later/on/extra.cmake OPTIONAL)\n");
    editor.diagnostics(TOP, &[]);

    let saved = editor.text(CODEC);
    editor.folder.write(CODEC, format!("{saved}ty_po()\n"));
    editor.diagnostics(CODEC, &["unknown-command"]);

    // As a switch of branches does it.
    editor.folder.write("next/CMakeLists.txt", format!("{saved}message(WARNING switched)\n"));
    editor.folder.write("next/codec.cpp", "");
    fs::remove_dir_all(editor.folder.path.join("codec")).unwrap();
    fs::rename(editor.folder.path.join("next"), editor.folder.path.join("codec")).unwrap();
    editor.diagnostics(CODEC, &["message"]);
    editor.folder.write(CODEC, saved);
    editor.diagnostics(CODEC, &[]);

    editor.folder.write("later/on/extra.cmake", "message(WARNING arrived)\n");
    wait_for_warning(&mut editor, "arrived");
}

#[test]
fn a_new_configure_is_noticed() {
    let folder = Folder::with(&[(TOP, &announcing("built"))]);
    let mut editor = Editor::start(folder, json!({"initializationOptions": null}));
    wait_for_warning(&mut editor, "built in");
    let source = editor.folder.path.display();
    let cache =
        format!("CMAKE_HOME_DIRECTORY:INTERNAL={source}\nCMAKE_BUILD_TYPE:STRING=Profile\n");
    editor.folder.write("build-profile/CMakeCache.txt", cache);
    wait_for_warning(&mut editor, "built in Profile");
}

#[test]
fn a_client_with_a_watcher_is_asked_to_use_it_and_is_believed_at_once() {
    let watches = json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let mut editor = Editor::studio_with(json!({"capabilities": watches}));
    let is_registration = |it: &Value| it["method"] == "client/registerCapability";
    assert_has(editor.wait_for(is_registration), &["CMakeLists.txt", "CMakeCache.txt"]);
    editor.definitions_of("app");

    editor.folder.write(CODEC, editor.text(CODEC).replace("channels 2", "channels 6"));
    let changes = json!([{"uri": editor.folder.uri(CODEC), "type": 2}]);
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    assert_eq!(editor.definitions_of("app"), ["CHECKS", "CODEC_CHANNELS=6"]);
}
