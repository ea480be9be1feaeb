//! Diagnostics, pushed and pulled, and their quick fixes.

use serde_json::{Value, json};

use crate::editor::{CODEC, Editor, PIC_OFF, TOP, assert_has, each, list};

#[test]
fn a_conflict_is_underlined_and_mended_from_another_unsaved_file() {
    let mut editor = Editor::studio();
    editor.append(TOP, PIC_OFF);
    let conflict = editor.diagnostics(TOP, &["pic-conflict"])[0].take();
    assert_eq!(
        (editor.slice(TOP, &conflict["range"]), &conflict["severity"]),
        ("OFF".into(), &json!(1))
    );
    let related = list(&conflict["relatedInformation"]).iter().map(|it| it["location"].clone());
    assert_has(editor.places(&related.collect()).join(" "), &["codec/CMakeLists.txt:4"]);

    editor.replace(CODEC, "CODE ON", "CODE OFF");
    editor.diagnostics(TOP, &[]);
    editor.close(CODEC);
    editor.diagnostics(TOP, &["pic-conflict"]);
}

#[test]
fn each_kind_of_fault_shows_while_typing() {
    let mut editor = Editor::studio();
    for (line, code) in [
        (
            "target_compile_options(app PRIVATE $<TARGET_PROPERTY:app,COMPILE_OPTIONS>)",
            "genex-cycle",
        ),
        ("target_compile_options(app PRIVATE $<NO_SUCH:x>)", "genex-invalid"),
        ("message(\"open", "syntax"),
        ("add_exectuable(b)", "unknown-command"),
        ("message(FATAL_ERROR stop)", "message"),
        ("macro(again)\nagain()\nendmacro()\nagain()", "limit"),
    ] {
        editor.append(TOP, line);
        editor.diagnostics(TOP, &[code]);
        editor.replace(TOP, line, "");
        editor.diagnostics(TOP, &[]);
    }
}

#[test]
fn a_file_that_is_not_open_gets_and_loses_diagnostics() {
    let mut editor = Editor::studio();
    editor.replace(TOP, "include(cmake/components.cmake)", "#gone");
    editor.wait_for(|it| it["params"]["diagnostics"][0]["code"] == "unknown-command");
    editor.replace(TOP, "#gone", "include(cmake/components.cmake)");
    editor.diagnostics(CODEC, &[]);
}

#[test]
fn a_fault_in_another_configuration_follows_as_a_warning_and_stays_while_typing() {
    let mut editor = Editor::studio();
    editor.append(TOP, "target_compile_options(app PRIVATE $<$<CONFIG:Release>:$<NOT:x>>)\n");
    let warning = editor.diagnostics(TOP, &["genex-invalid"])[0].take();
    assert_eq!(warning["severity"], 2);
    assert_has(&warning["message"], &["Release"]);

    editor.replace(TOP, "project(", "\nproject(");
    let first =
        editor.wait_until(|all| all.iter().find(|it| it["params"]["version"] == 3).cloned());
    let line = |diagnostic: &Value| diagnostic["range"]["start"]["line"].as_u64().unwrap();
    assert_eq!(line(&first["params"]["diagnostics"][0]), line(&warning) + 1);

    editor.configure(json!({"config": "Release"}));
    editor.wait_for(|it| it["params"]["diagnostics"][0]["severity"] == 1);
    editor.diagnostics(TOP, &["genex-invalid"]);
}

#[test]
fn only_a_client_that_can_be_told_to_pull_again_may_pull() {
    let editor = Editor::studio_with(json!({"capabilities": {"textDocument": {"diagnostic": {}}}}));
    assert!(editor.offer["diagnosticProvider"].is_null());
}

#[test]
fn a_client_that_pulls_is_told_when_another_file_changes_its_diagnostics() {
    let refresh = json!({"diagnostics": {"refreshSupport": true}});
    let pulls = json!({"textDocument": {"diagnostic": {}}, "workspace": refresh});
    let mut editor = Editor::studio_with(json!({"capabilities": pulls}));
    assert_eq!(editor.offer["diagnosticProvider"]["interFileDependencies"], true);
    editor.append(TOP, PIC_OFF);
    let report = editor.ask_about("diagnostic", TOP, json!({}));
    assert_eq!(each(&report["items"], "/code"), ["pic-conflict"]);

    let is_refresh = |message: &Value| message["method"] == "workspace/diagnostic/refresh";
    editor.wait_for(is_refresh);
    editor.received.clear();
    editor.replace(CODEC, "CODE ON", "CODE OFF");
    editor.wait_for(is_refresh);
    assert_eq!(editor.ask_about("diagnostic", TOP, json!({}))["items"], json!([]));
    assert!(editor.received.iter().all(|it| it["method"] != "textDocument/publishDiagnostics"));
}

#[test]
fn the_settings_file_and_a_comment_silence_diagnostics() {
    let mut editor = Editor::studio();
    editor.append(TOP, "message(WARNING careful)\nfirst_typo()\n");
    editor.diagnostics(TOP, &["message", "unknown-command"]);
    editor.replace(TOP, "first_typo()", "first_typo() # cmake-analyzer: ignore");
    editor.diagnostics(TOP, &["message"]);
    editor.folder.write("cmake-analyzer.toml", "[severity]\nmessage = \"off\"\n");
    editor.diagnostics(TOP, &[]);
}

#[test]
fn each_quick_fix_mends_its_fault() {
    let mut editor = Editor::studio();
    let exported = "add_library(api INTERFACE)\n\
        target_include_directories(api INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/src)\n\
        install(TARGETS api EXPORT studio)\ninstall(EXPORT studio DESTINATION lib)\n";
    for (fault, code) in [
        (PIC_OFF, "pic-conflict"),
        ("target_compile_options(playr PRIVATE -g)\n", "unknown-target"),
        ("mesage(hello)\n", "unknown-command"),
        ("target_compile_options(app PRIVATE $<$<CONFG:Debug>:-g>)\n", "genex-invalid"),
        ("target_link_libraries(app m)\n", "signature-mix"),
        (exported, "not-relocatable"),
        ("if(CMAKE_BUILD_TYPE STREQUAL \"debug\")\n  set(quiet ON)\nendif()\n", "build-type-check"),
    ] {
        editor.append(TOP, fault);
        let diagnostics = editor.diagnostics(TOP, &[code]);
        let params =
            json!({"range": diagnostics[0]["range"], "context": {"diagnostics": diagnostics}});
        let fixes = editor.ask_about("codeAction", TOP, params);
        assert_eq!(fixes[0]["kind"], "quickfix", "{code}");
        editor.apply(&fixes[0]["edit"]);
        editor.diagnostics(TOP, &[]);
        editor.close(TOP);
        editor.received.clear();
    }
}
