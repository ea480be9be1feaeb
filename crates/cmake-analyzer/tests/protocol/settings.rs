//! Settings, which apply without a restart.

use serde_json::json;

use crate::connection::Connection;
use crate::editor::{Editor, Folder, PREAMBLE, TOP, assert_has};

#[test]
fn each_setting_applies_to_the_very_next_request() {
    let mut editor = Editor::studio();
    editor.append(TOP, "target_compile_definitions(app PRIVATE IS_${CMAKE_BUILD_TYPE}_${LEVEL})\n");
    let source = editor.folder.path.display();
    let cache = format!("CMAKE_HOME_DIRECTORY:INTERNAL={source}\nLEVEL:STRING=cached\n");
    editor.folder.write("deep/er/tree/CMakeCache.txt", cache);
    for (settings, definition) in [
        (json!({}), "IS_Debug_"),
        (json!({"config": "Release"}), "IS_Release_"),
        (json!({"config": "", "preset": "small"}), "IS_MinSizeRel_"),
        (json!({"defines": {"LEVEL": 3}}), "IS_Debug_3"),
        (json!({"defines": {"LEVEL:BOOL": true}}), "IS_Debug_ON"),
        (json!({"platform": "windows"}), "UNICODE"),
        (json!({"buildDirectory": "${workspaceFolder}/deep/er/tree"}), "IS_Debug_cached"),
    ] {
        editor.configure(settings);
        let found = editor.definitions_of("app");
        assert!(found.iter().any(|it| it == definition), "`{definition}` is not in {found:?}");
    }
}

#[test]
fn a_client_that_keeps_the_settings_is_asked_for_them() {
    let mut connection = Connection::start(|_| {});
    let folder = Folder::studio("studio");
    connection.sections[folder.uri("")] = json!({"config": "Release"});
    let asks = json!({"capabilities": {"workspace": {"configuration": true}}});
    let mut editor = Editor::over(connection, folder, asks);
    assert_eq!(editor.definitions_of("app"), ["CODEC_CHANNELS=2"]);

    editor.sections = json!({"": {"config": "Debug"}});
    editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    assert_eq!(editor.definitions_of("app"), ["CHECKS", "CODEC_CHANNELS=2"]);
}

#[test]
fn a_wrong_setting_is_named_and_the_others_apply() {
    let wrong =
        json!({"platform": "amiga", "defines": 7, "cmakePath": "tools/cmake", "confg": "x"});
    let mut editor = Editor::studio_with(json!({"initializationOptions": wrong}));
    for key in ["`platform`", "`defines`", "`cmakePath`", "`confg`"] {
        editor.wait_for(|it| it["method"] == "window/showMessage" && it.to_string().contains(key));
    }
    assert_has(editor.definitions_of("app").join(" "), &["CHECKS"]);
}

#[test]
fn limits_can_be_set() {
    let top = format!("{PREAMBLE}foreach(i RANGE 5000)\n  set(x ${{i}})\nendforeach()\n");
    let mut editor = Editor::start(Folder::with(&[(TOP, &top)]), json!({}));
    editor.open(TOP);
    editor.diagnostics(TOP, &[]);
    editor.configure(json!({"limits": {"steps": 3000}}));
    editor.diagnostics(TOP, &["limit"]);
}

#[cfg(unix)]
#[test]
fn only_the_user_can_allow_a_program() {
    let tools = Folder::named("tools");
    tools.write_program("stamp", "echo 41");
    let program = tools.path.join("stamp").display().to_string();
    let mut editor = Editor::studio();
    editor.append(TOP, &format!("execute_process(COMMAND {program} OUTPUT_VARIABLE n OUTPUT_STRIP_TRAILING_WHITESPACE)\n"));
    editor.append(TOP, "target_compile_definitions(app PRIVATE STAMP=${n})\n");
    assert!(!editor.definitions_of("app").contains(&"STAMP=41".into()));
    editor.configure(json!({"allowedPrograms": [program]}));
    assert!(editor.definitions_of("app").contains(&"STAMP=41".into()));
}
