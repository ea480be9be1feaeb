//! Columns and URIs, for files and folders as people have them.

use serde_json::{Value, json};

use crate::editor::{CODEC, Editor, Folder, PREAMBLE, TOP, assert_has};

fn counting_in(encoding: &str, folder: Folder) -> Editor {
    let general = json!({"general": {"positionEncodings": [encoding]}});
    let editor = Editor::start(folder, json!({"capabilities": general}));
    assert_eq!(editor.offer["positionEncoding"], encoding);
    editor
}

#[test]
fn wide_characters_before_the_cursor_move_no_column() {
    for encoding in ["utf-8", "utf-16"] {
        for (mark, line_end) in [("", "\n"), ("\u{FEFF}", "\r\n")] {
            let mut editor = counting_in(encoding, Folder::with(&[(TOP, "")]));
            let first = "#[[日本語 😀 \u{2028} \x0C é]] ";
            let text = format!("{mark}{PREAMBLE}set(v{line_end}\t{first}\"é\" ${{x}})");
            editor.open_with(TOP, &text);
            editor.replace(TOP, "${x})", &format!("${{PROJECT_NAME}}){line_end}{first}\nty_po()"));
            editor.replace(TOP, "3.25", "3.26");
            let hover = editor.ask_at("hover", TOP, "${|PROJECT_NAME}");
            assert_has(editor.slice(TOP, &hover["range"]), &["PROJECT_NAME"]);
            let hover = editor.ask_at("hover", TOP, "|cmake_minimum");
            assert_eq!(editor.slice(TOP, &hover["range"]), "cmake_minimum_required");
            let typo = editor.diagnostics(TOP, &["unknown-command"]);
            assert!(editor.slice(TOP, &typo[0]["range"]).starts_with("ty_po"));
        }
    }
}

#[test]
fn a_file_that_is_not_utf8_on_disk_has_the_columns_that_the_editor_will_show() {
    for (encoding, column) in [("utf-16", 37), ("utf-8", 39)] {
        let folder = Folder::with(&[(TOP, &format!("{PREAMBLE}include(old.cmake)\n"))]);
        folder
            .write("old.cmake", b"target_link_libraries(#[[\xE9t\xE9 2003]]  nobody PRIVATE m)\n");
        let found = counting_in(encoding, folder).diagnostics("old.cmake", &["unknown-target"]);
        assert_eq!(found[0]["range"]["start"], json!({"line": 0, "character": column}));
    }
}

#[test]
fn a_byte_order_mark_on_disk_takes_no_column() {
    let top = format!("{PREAMBLE}include(marked.cmake)\n");
    let folder = Folder::with(&[(TOP, &top), ("marked.cmake", "\u{FEFF}  ty_po()\r\n")]);
    let found = Editor::start(folder, json!({})).diagnostics("marked.cmake", &["unknown-command"]);
    assert_eq!(found[0]["range"]["start"], json!({"line": 0, "character": 2}));
}

#[test]
fn an_odd_folder_name_survives_in_every_uri() {
    let mut editor = Editor::start(Folder::studio("a b 100%41 #1 & [x] (é)"), json!({}));
    let link = format!("({}#L3)", editor.folder.uri(CODEC));
    assert_has(editor.hover(TOP, "add_executable(a|pp"), &[&link]);
    assert_eq!(editor.definition(TOP, "PRIVATE pla|yer")[0], "player/CMakeLists.txt:1");
    editor.diagnostics(TOP, &[]);
}

#[test]
fn a_uri_that_the_editor_did_not_escape_names_the_same_file() {
    let mut editor = Editor::start(Folder::studio("[é] x"), json!({}));
    let mut params = editor.at(TOP, "add_executable(a|pp");
    params["textDocument"]["uri"] = format!("file://{}/{TOP}", editor.folder.path.display()).into();
    assert_has(&editor.request("textDocument/hover", params)["contents"], &["CODEC_CHANNELS"]);
}

#[cfg(unix)]
#[test]
fn answers_keep_the_path_that_the_editor_opened_through_a_link() {
    let mut folder = Folder::studio("real");
    let link = folder.path.with_file_name("link");
    std::os::unix::fs::symlink(&folder.path, &link).unwrap();
    std::os::unix::fs::symlink("loop", link.join("loop")).unwrap();
    folder.path = link;
    let mut editor = Editor::start(folder, json!({}));
    editor.append(TOP, "file(GLOB_RECURSE all FOLLOW_SYMLINKS *.cpp)\n");
    assert_eq!(editor.definition(TOP, "PRIVATE pla|yer")[0], "player/CMakeLists.txt:1");
    editor.folder.write(CODEC, editor.text(CODEC) + "ty_po()\n");
    editor.diagnostics(CODEC, &["unknown-command"]);
}

#[test]
fn a_buffer_that_is_no_file_is_served_under_its_own_uri() {
    let mut editor = Editor::start(Folder::with(&[]), json!({}));
    let uri = "untitled:Untitled-1";
    let item = json!({"uri": uri, "languageId": "cmake", "version": 1, "text": "set(a"});
    editor.notify("textDocument/didOpen", json!({"textDocument": item}));
    let is_it = |it: &Value| {
        it["params"]["uri"] == uri && it["params"]["diagnostics"][0]["code"] == "syntax"
    };
    editor.wait_for(is_it);
}
