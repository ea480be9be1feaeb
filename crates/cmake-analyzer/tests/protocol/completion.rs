//! Completion and signature help, in text that is being typed.

use serde_json::{Value, json};

use crate::editor::{Editor, TOP, assert_has, each, list};

fn complete(editor: &mut Editor, typed: &str) -> Value {
    editor.append(TOP, &format!("\n\n{typed}"));
    let params = editor.at_end(TOP);
    let items = editor.ask_with("completion", params, json!({}));
    editor.replace(TOP, &format!("\n\n\n{typed}"), "\n");
    items
}

fn item<'a>(items: &'a Value, label: &str) -> &'a Value {
    let found = list(items).iter().find(|item| item["label"] == label);
    found.unwrap_or_else(|| panic!("`{label}` is not among {:?}", each(items, "/label")))
}

#[test]
fn each_position_offers_what_may_stand_there() {
    let mut editor = Editor::studio();
    editor.append(TOP, "add_library(studio::codec ALIAS codec)\nset(volume 3)\n");
    for (typed, label) in [
        ("target_li", "target_link_libraries"),
        ("add_c", "add_component"),
        ("target_link_libraries(app PR", "PRIVATE"),
        ("add_component(mixer HEA", "HEADERS"),
        ("target_link_libraries(app PRIVATE ", "codec"),
        ("target_link_libraries(app PRIVATE stu", "studio::codec"),
        ("message(${vol", "volume"),
        ("set_property(TARGET app PROPERTY POS", "POSITION_INDEPENDENT_CODE"),
        ("target_compile_options(app PRIVATE $<TARGET_F", "TARGET_FILE"),
        ("find_package(ZL", "ZLIB"),
        ("include(GNU", "GNUInstallDirs"),
        ("target_sources(app PRIVATE src/ma", "main.cpp"),
    ] {
        item(&complete(&mut editor, typed), label);
    }
}

#[test]
fn a_command_comes_as_a_snippet_and_resolves_to_its_help() {
    let mut editor = Editor::studio();
    let command = item(&complete(&mut editor, "add_exec"), "add_executable").clone();
    assert_eq!(command["insertTextFormat"], 2);
    assert_has(&command["textEdit"]["newText"], &["add_executable(", "$"]);
    assert_eq!(command["textEdit"]["range"]["start"]["character"], 0);
    let resolved = editor.request("completionItem/resolve", command);
    assert_has(&resolved["documentation"]["value"], &["executable"]);
}

#[test]
fn a_client_without_snippets_gets_the_name_alone() {
    let plain =
        json!({"textDocument": {"completion": {"completionItem": {"snippetSupport": false}}}});
    let items = complete(&mut Editor::studio_with(json!({"capabilities": plain})), "add_exec");
    assert_eq!(item(&items, "add_executable")["textEdit"]["newText"], "add_executable");
}

#[test]
fn signature_help_marks_the_active_argument() {
    let mut editor = Editor::studio();
    editor.append(TOP, "get_target_property(result app ");
    let params = editor.at_end(TOP);
    let help = editor.ask_with("signatureHelp", params, json!({}));
    let signature = &help["signatures"][help["activeSignature"].as_u64().unwrap() as usize];
    assert_has(&signature["label"], &["get_target_property("]);
    let active = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize];
    assert_has(&active["label"], &["property"]);
}
