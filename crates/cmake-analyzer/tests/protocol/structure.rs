//! Symbols, folds, selections, tokens, the call hierarchy, hints and lenses.

use serde_json::{Value, json};

use crate::editor::{CODEC, Editor, HELPERS, PLAYER, TOP, assert_has, each, list};

/// Each token's text and type.
fn tokens(editor: &mut Editor, file: &str) -> Vec<String> {
    let answer = editor.ask_about("semanticTokens/full", file, json!({}));
    let numbers: Vec<u64> = serde_json::from_value(answer["data"].clone()).unwrap();
    let (mut line, mut column) = (0, 0);
    let describe = |token: &[u64]| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let [start, end] =
            [column, column + token[2]].map(|it| json!({"line": line, "character": it}));
        let kind =
            &editor.offer["semanticTokensProvider"]["legend"]["tokenTypes"][token[3] as usize];
        let text = editor.slice(file, &json!({"start": start, "end": end}));
        format!("{} is {}", text.trim(), kind.as_str().unwrap())
    };
    numbers.chunks(5).map(describe).collect()
}

#[test]
fn document_symbols_are_nested_or_flat_as_the_client_likes() {
    let nested = Editor::studio().ask_about("documentSymbol", TOP, json!({}));
    assert_has(each(&nested, "/name").join(" "), &["studio", "app"]);
    assert!(nested[0]["selectionRange"].is_object());

    let flat =
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": false}}});
    let mut editor = Editor::studio_with(json!({"capabilities": flat}));
    let flat = editor.ask_about("documentSymbol", HELPERS, json!({}));
    assert_eq!(flat[0]["name"], "add_component");
    assert_eq!(flat[0]["location"]["uri"], editor.folder.uri(HELPERS));
}

#[test]
fn workspace_symbols_need_no_open_file() {
    let mut editor = Editor::studio();
    let symbols = editor.request("workspace/symbol", json!({"query": "player"}));
    assert_eq!(symbols[0]["name"], "player");
    assert_eq!(editor.places(&json!([symbols[0]["location"]])), ["player/CMakeLists.txt:1"]);
}

#[test]
fn blocks_fold() {
    let folds = Editor::studio().ask_about("foldingRange", HELPERS, json!({}));
    assert_eq!(folds, json!([{"startLine": 1, "endLine": 6}]));
}

#[test]
fn a_selection_grows_outwards() {
    let mut editor = Editor::studio();
    let position = editor.at(CODEC, "${chan|nels}")["position"].take();
    let ranges = editor.ask_about("selectionRange", CODEC, json!({"positions": [position]}));
    let outwards = std::iter::successors(Some(&ranges[0]), |it| it.get("parent"));
    let texts: Vec<_> = outwards.map(|it| editor.slice(CODEC, &it["range"])).collect();
    assert_eq!(texts[..3], ["channels", "${channels}", "CODEC_CHANNELS=${channels}"]);
}

#[test]
fn tokens_name_what_words_are_and_dim_the_branch_not_taken() {
    let mut editor = Editor::studio();
    let dimmed = "target_compile_definitions(app PRIVATE UNICODE) is comment";
    let found = tokens(&mut editor, TOP).join("\n");
    assert_has(found, &["if is keyword", "app is class", "PRIVATE is modifier", dimmed]);
    editor.configure(json!({"platform": "windows"}));
    assert!(!tokens(&mut editor, TOP).join("\n").contains(dimmed));
}

#[test]
fn the_call_hierarchy_gives_links_and_consumers() {
    let mut editor = Editor::studio();
    let item = json!({"item": editor.ask_at("prepareCallHierarchy", PLAYER, "(pla|yer")[0]});
    let links = editor.request("callHierarchy/outgoingCalls", item.clone());
    assert_eq!(each(&links, "/to/name"), ["codec"]);
    let consumers = editor.request("callHierarchy/incomingCalls", item);
    assert_eq!(each(&consumers, "/from/name"), ["app"]);
    assert_eq!(editor.slice(TOP, &consumers[0]["fromRanges"][0]), "player");
}

#[test]
fn hints_and_lenses_are_quiet_until_they_are_turned_on() {
    let mut editor = Editor::studio();
    let whole = json!({"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}});
    let ask = |editor: &mut Editor| -> [Value; 2] {
        ["inlayHint", "codeLens"].map(|it| editor.ask_about(it, CODEC, json!({"range": whole})))
    };
    assert!(ask(&mut editor).iter().all(|answer| list(answer).is_empty()));
    editor.configure(json!({"inlayHints": true, "codeLens": true}));
    let [hints, lenses] = ask(&mut editor);
    assert_has(&hints[0]["label"], &["2"]);
    assert_has(&lenses[0]["command"]["title"], &["1 consumer"]);
}
