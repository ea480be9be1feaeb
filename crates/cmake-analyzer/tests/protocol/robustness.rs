//! Bad messages, bursts, slow projects, panics and the end of a session.

use serde_json::{Value, json};

use crate::connection::Connection;
use crate::editor::{CODEC, Editor, Folder, PREAMBLE, TOP, assert_has, each};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const UNKNOWN_METHOD: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;
const CANCELLED: i64 = -32800;
const CONTENT_MODIFIED: i64 = -32801;

#[track_caller]
fn assert_still_right(editor: &mut Editor) {
    assert_has(editor.hover(TOP, "add_executable(a|pp"), &["CODEC_CHANNELS=2"]);
}

/// Its evaluation ends only when it is cancelled.
fn endless() -> Editor {
    let top = format!("{PREAMBLE}add_custom_target(docs)\nwhile(TRUE)\nendwhile()\n");
    let params = json!({
        "initializationOptions": {"limits": {"steps": 1u64 << 60}},
        "capabilities": {"window": {"workDoneProgress": true}},
    });
    Editor::start(Folder::with(&[(TOP, &top)]), params)
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_one_an_answer() {
    let mut editor = Editor::studio();
    let nested = "[".repeat(100_000);
    let bodies: [(&[u8], i64); 8] = [
        (b"{not json", PARSE_ERROR),
        (b"", PARSE_ERROR),
        (b"\"\xFF\"", PARSE_ERROR),
        (nested.as_bytes(), PARSE_ERROR),
        (b"[]", INVALID_REQUEST),
        (br#"{"jsonrpc": "2.0", "id": "a"}"#, INVALID_REQUEST),
        (br#"{"jsonrpc": "1.0", "id": "b", "method": "x"}"#, INVALID_REQUEST),
        (br#"{"jsonrpc": "2.0", "id": "c", "method": 7}"#, INVALID_REQUEST),
    ];
    for (body, code) in bodies {
        editor.received.clear();
        editor.send_body(body);
        editor.wait_for(|reply| reply["error"]["code"] == code);
    }
    for frame in
        ["Content-Length: many\r\n\r\n{}", "Content-Length: 99999999999\r\n\r\n", "hello\r\n\r\n"]
    {
        editor.received.clear();
        editor.send_bytes(frame.as_bytes());
        editor.wait_for(|reply| reply["error"]["code"] == PARSE_ERROR);
        assert_still_right(&mut editor);
    }
}

#[test]
fn unknown_methods_and_wrong_parameters_are_refused() {
    let mut editor = Editor::studio();
    editor.notify("no/such", json!({}));
    editor.notify("textDocument/didOpen", json!({"textDocument": 1}));
    editor.notify("$/cancelRequest", json!({"id": 9999}));
    editor.send_body(br#"{"jsonrpc": "2.0", "id": 9999, "result": null}"#);
    for (method, code) in [
        ("no/such", UNKNOWN_METHOD),
        ("$/noSuch", UNKNOWN_METHOD),
        ("textDocument/hover", INVALID_PARAMS),
        ("cmakeAnalyzer/target", INVALID_PARAMS),
    ] {
        assert_eq!(editor.refusal(method, json!({"position": "x"}))["code"], code, "{method}");
    }
    assert_still_right(&mut editor);
}

#[test]
fn positions_out_of_range_mean_the_nearest_end() {
    let mut editor = Editor::studio();
    let far = json!({"line": u32::MAX, "character": u32::MAX});
    let backwards = json!({"start": far, "end": {"line": 3, "character": 4000}});
    let params = json!({
        "position": far, "positions": [far], "range": backwards,
        "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false},
        "options": {"tabSize": u32::MAX, "insertSpaces": true},
    });
    let methods = "hover definition implementation references documentHighlight completion \
        signatureHelp selectionRange prepareCallHierarchy inlayHint codeAction rangeFormatting";
    for method in methods.split_whitespace() {
        editor.ask_about(method, TOP, params.clone());
        let absent = json!({"textDocument": {"uri": editor.folder.uri("absent/file.cmake")}});
        editor.ask_with(method, absent, params.clone());
    }
    let past_the_line = json!({"line": 0, "character": 900});
    let changes = json!([
        {"range": {"start": far, "end": far}, "text": "target_compile_definitions(app PRIVATE LAST)"},
        {"range": {"start": past_the_line, "end": past_the_line}, "text": " # first"},
    ]);
    let document = json!({"uri": editor.folder.uri(TOP), "version": 2});
    editor.notify(
        "textDocument/didChange",
        json!({"textDocument": document, "contentChanges": changes}),
    );
    assert_eq!(editor.definitions_of("app"), ["CHECKS", "LAST", "CODEC_CHANNELS=2"]);
}

#[test]
fn an_edit_to_a_file_that_is_not_open_is_logged_and_ignored() {
    let mut editor = Editor::studio();
    let document = json!({"uri": editor.folder.uri(CODEC), "version": 2});
    editor.notify(
        "textDocument/didChange",
        json!({"textDocument": document, "contentChanges": [{"text": ""}]}),
    );
    editor.notify("textDocument/didClose", json!({"textDocument": document}));
    assert_has(editor.wait_for(|it| it["method"] == "window/logMessage"), &["not open"]);
    assert_still_right(&mut editor);
}

#[test]
fn a_file_that_is_deleted_in_mid_run_becomes_a_diagnostic() {
    let mut editor = Editor::studio();
    let params = editor.at(TOP, "add_executable(a|pp");
    let id = editor.send_request("textDocument/hover", params);
    std::fs::remove_dir_all(editor.folder.path.join("codec")).unwrap();
    assert_has(&editor.reply_to(id)["result"], &["executable"]);
    editor.diagnostics(TOP, &["bad-arguments"]);
    assert_eq!(editor.definitions_of("app"), ["CHECKS"]);
}

#[test]
fn in_a_burst_of_edits_each_request_sees_every_edit_before_it() {
    let mut editor = Editor::studio();
    let mut asked = Vec::new();
    for count in 2..1002 {
        editor.replace(CODEC, &format!("channels {count})"), &format!("channels {})", count + 1));
        if count % 10 == 1 {
            let params = editor.at(CODEC, "(co|dec");
            asked.push((editor.send_request("textDocument/hover", params), count + 1));
        }
    }
    for (id, channels) in asked {
        let reply = editor.reply_to(id);
        if reply["error"]["code"] != CONTENT_MODIFIED || channels == 1002 {
            assert_has(reply, &[&format!("CODEC_CHANNELS={channels}`")]);
        }
    }
    editor.diagnostics(CODEC, &[]);
}

#[test]
fn syntax_is_served_during_a_load_that_an_edit_then_cancels() {
    let mut editor = endless();
    let progress = |kind: &'static str| move |it: &Value| it["params"]["value"]["kind"] == kind;
    editor.wait_for(progress("begin"));
    editor.append(TOP, "set(open\n");
    let params = editor.at(TOP, "(do|cs");
    let [abandoned, outdated] =
        [(); 2].map(|()| editor.send_request("textDocument/hover", params.clone()));

    assert_has(
        each(&editor.ask_about("documentSymbol", TOP, json!({})), "/name").join(" "),
        &["docs"],
    );
    editor.diagnostics(TOP, &["syntax"]);
    editor.notify("$/cancelRequest", json!({"id": abandoned}));
    assert_eq!(editor.reply_to(abandoned)["error"]["code"], CANCELLED);

    editor.replace(TOP, "TRUE", "FALSE");
    assert_eq!(editor.reply_to(outdated)["error"]["code"], CONTENT_MODIFIED);
    editor.wait_for(progress("end"));
    assert_has(editor.hover(TOP, "(do|cs"), &["docs"]);
}

#[cfg(debug_assertions)]
#[test]
fn a_panic_costs_one_request_and_is_logged() {
    let quiet = Connection::start(|command| _ = command.stderr(std::process::Stdio::null()));
    let mut editor = Editor::over(quiet, Folder::studio("studio"), json!({}));
    let params = json!({"uri": editor.folder.uri(TOP)});
    assert_has(&editor.refusal("cmakeAnalyzer/panic", params)["message"], &["panicked"]);
    assert_has(
        editor.wait_for(|it| it["method"] == "window/logMessage"),
        &["a test asked for this"],
    );
    editor.append(TOP, "# An edit would wait for a snapshot that the panic had kept.\n");
    assert_still_right(&mut editor);
}

#[test]
fn requests_outside_the_session_are_refused_and_the_exit_status_tells_of_a_shutdown() {
    let symbols = || json!({"query": ""});
    let mut early = Connection::start(|_| {});
    assert_eq!(early.refusal("workspace/symbol", symbols())["code"], NOT_INITIALIZED);
    early.notify("exit", Value::Null);
    assert_eq!(early.wait_for_exit().code(), Some(1));

    let mut editor = endless();
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    assert_eq!(editor.refusal("workspace/symbol", symbols())["code"], INVALID_REQUEST);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.wait_for_exit().code(), Some(0));
}

#[test]
fn the_server_ends_with_its_input_even_while_it_works() {
    let mut editor = endless();
    editor.wait_for(|it| it["method"] == "$/progress");
    editor.send_bytes(b"Content-Length: 50\r\n\r\n{");
    editor.close_input();
    assert_eq!(editor.wait_for_exit().code(), Some(1));
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_process_of_its_client() {
    let mut client =
        std::process::Command::new("cat").stdin(std::process::Stdio::piped()).spawn().unwrap();
    let mut editor = Editor::start(Folder::with(&[]), json!({"processId": client.id()}));
    client.wait().unwrap();
    assert_eq!(editor.wait_for_exit().code(), Some(1));
}

/// `TYPED_PROJECT` names another project to type, of which nothing is written.
#[test]
fn typing_a_top_file_one_character_at_a_time_breaks_nothing() {
    let mut folder = Folder::studio("studio");
    folder.path = std::env::var_os("TYPED_PROJECT").map_or(folder.path, Into::into);
    let mut editor = Editor::start(folder, json!({}));
    let text = editor.text(TOP);
    editor.open_with(TOP, "");
    for character in text.chars() {
        editor.append(TOP, &character.to_string());
        let cursor = editor.at_end(TOP);
        for method in ["hover", "completion", "signatureHelp"] {
            editor.ask_with(method, cursor.clone(), json!({}));
        }
        let logged: Vec<_> =
            editor.received.drain(..).filter(|it| it["method"] == "window/logMessage").collect();
        assert!(logged.is_empty(), "{logged:?}");
    }
    editor.append(TOP, "\n");
    let version = text.chars().count() + 2;
    let last = editor.wait_for(|it| it["params"]["version"] == version);
    assert!(!last["params"]["diagnostics"].to_string().contains("\"severity\":1"), "{last}");
}
