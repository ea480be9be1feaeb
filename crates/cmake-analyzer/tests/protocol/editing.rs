//! Renaming and formatting.

use serde_json::{Value, json};

use crate::editor::{CODEC, Editor, Folder, HELPERS, PLAYER, TOP, assert_has};

fn rename(editor: &mut Editor, file: &str, place: &str, name: &str) {
    let params = editor.at(file, place);
    let edit = editor.ask_with("rename", params, json!({"newName": name}));
    editor.apply(&edit);
}

fn spaces(width: u32) -> Value {
    json!({"options": {"tabSize": width, "insertSpaces": true}})
}

fn format(editor: &mut Editor, method: &str, params: Value) -> String {
    let edits = editor.ask_about(method, TOP, params);
    editor.apply_edits(TOP, &edits);
    editor.text(TOP)
}

#[test]
fn renaming_changes_every_file_and_leaves_the_project_whole() {
    let mut editor = Editor::studio();
    let range = editor.ask_at("prepareRename", PLAYER, "USES co|dec");
    assert_eq!(editor.slice(PLAYER, &range), "codec");
    rename(&mut editor, PLAYER, "USES co|dec", "decoder");
    rename(&mut editor, CODEC, "${chan|nels}", "lanes");
    rename(&mut editor, CODEC, "add_com|ponent", "add_part");

    assert_has(
        editor.text(CODEC),
        &["set(lanes 2)", "add_part(decoder SOURCES codec.cpp", "${lanes}"],
    );
    assert_has(editor.text(PLAYER), &["add_part(player", "USES decoder"]);
    assert_has(editor.text(HELPERS), &["function(add_part name)"]);
    assert_has(editor.text(TOP), &["add_subdirectory(codec)"]);
    assert_eq!(editor.definitions_of("app"), ["CHECKS", "CODEC_CHANNELS=2"]);
}

#[test]
fn renaming_a_computed_name_is_refused_with_the_reason() {
    let mut editor = Editor::studio();
    editor.append(TOP, "add_library(${PROJECT_NAME}_api INTERFACE)\n");
    editor.append(TOP, "target_link_libraries(app PRIVATE studio_api)\n");
    let mut params = editor.at(TOP, "studio_a|pi");
    params["newName"] = "face".into();
    assert_has(&editor.refusal("textDocument/rename", params)["message"], &["studio_api"]);
}

#[test]
fn formatting_follows_the_options_and_is_stable() {
    let folder = Folder::with(&[(TOP, "if(A)\nset(  x   \"a  b\" )\nset(  y)\nendif()\n")]);
    let mut editor = Editor::start(folder, json!({}));
    let mut second_line = spaces(2);
    second_line["range"] =
        json!({"start": {"line": 1, "character": 0}, "end": {"line": 1, "character": 5}});
    let text = format(&mut editor, "rangeFormatting", second_line);
    assert_eq!(text, "if(A)\n  set(x \"a  b\")\nset(  y)\nendif()\n");

    let tabs = json!({"options": {"tabSize": 4, "insertSpaces": false}});
    let text = format(&mut editor, "formatting", tabs.clone());
    assert_eq!(text, "if(A)\n\tset(x \"a  b\")\n\tset(y)\nendif()\n");
    assert_eq!(editor.ask_about("formatting", TOP, tabs), json!([]));
}

#[cfg(unix)]
mod external {
    use super::*;
    use crate::connection::Connection;

    fn editor_with(tools: &Folder, name: &str, script: &str) -> Editor {
        tools.write_program(name, script);
        let settings = json!({"initializationOptions": {"formatter": tools.path.join(name)}});
        Editor::start(Folder::with(&[(TOP, "set(a b)\n")]), settings)
    }

    fn refusal(editor: &mut Editor) -> Value {
        let mut params = spaces(2);
        params["textDocument"] = editor.about(TOP)["textDocument"].take();
        editor.refusal("textDocument/formatting", params)["message"].take()
    }

    #[test]
    fn the_formatter_that_the_user_names_runs_outside_the_project() {
        let tools = Folder::named("tools");
        let mut editor = editor_with(&tools, "gersemi", "tr a-z A-Z; echo \"# $PWD $*\"");
        editor.folder.write(".gersemirc", "indent: 4\nextensions: []\n");
        let style = editor.folder.path.join(".gersemirc");
        let expected = format!("SET(A B)\n# / - --config {}\n", style.display());
        assert_eq!(format(&mut editor, "formatting", spaces(2)), expected);
    }

    #[test]
    fn a_style_file_that_could_load_code_is_never_passed_on() {
        let tools = Folder::named("tools");
        let mut editor = editor_with(&tools, "cmake-format", "cat; echo \"# $*\"");
        editor.folder.write(".cmake-format.py", "open('ran', 'w')\n");
        assert_eq!(format(&mut editor, "formatting", spaces(2)), "set(a b)\n# -\n");
        for style in [r#"{"include": ["x.py"]}"#, r#"{"\u0069nclude": ["x.py"]}"#] {
            editor.folder.write(".cmake-format.json", style);
            assert_has(refusal(&mut editor), &[".cmake-format.json", "run code"]);
        }
    }

    #[test]
    fn a_formatter_that_fails_says_why() {
        let tools = Folder::named("tools");
        let mut editor = editor_with(&tools, "gersemi", "echo 'no grammar' >&2; exit 3");
        assert_has(refusal(&mut editor), &["gersemi", "no grammar"]);
    }

    #[test]
    fn a_formatter_in_the_project_is_not_found_by_name() {
        let folder = Folder::with(&[(TOP, "set(a b)\n")]);
        folder.write_program("gersemi", ": > \"$0.ran\"");
        let connection =
            Connection::start(|it| _ = it.env("PATH", &folder.path).current_dir(&folder.path));
        let mut editor = Editor::over(connection, folder, json!({}));
        for (name, cause) in [("gersemi", "not on `PATH`"), ("./gersemi", "absolute")] {
            editor.configure(json!({"formatter": name}));
            assert_has(refusal(&mut editor), &[cause]);
        }
        assert!(!editor.folder.path.join("gersemi.ran").exists());
    }
}
