//! Hovers, definitions, references and links.

use serde_json::json;

use crate::editor::{CODEC, Editor, HELPERS, PLAYER, TOP, assert_has, each, list};

#[test]
fn hover_on_a_target_links_each_value_to_its_line() {
    let mut editor = Editor::studio();
    let hover = editor.ask_at("hover", TOP, "add_executable(a|pp");
    assert_eq!(editor.slice(TOP, &hover["range"]), "app");
    assert_eq!(hover["contents"]["kind"], "markdown");
    let link = format!("({}#L3)", editor.folder.uri(CODEC));
    let text = hover["contents"]["value"].as_str().unwrap();
    assert_has(text, &["executable", "codec/api", "CODEC_CHANNELS=2", "CHECKS", &link]);
    assert!(!text.contains("CODEC_INTERNAL"));
}

#[test]
fn hover_finds_a_target_behind_a_wrapper_an_alias_and_a_variable() {
    let mut editor = Editor::studio();
    editor.append(TOP, "add_library(studio::codec ALIAS codec)\nset(used codec)\n");
    editor.append(TOP, "target_link_libraries(app PRIVATE studio::codec ${used})\n");
    for (file, place) in [(CODEC, "(co|dec"), (TOP, "PRIVATE stu|dio::"), (TOP, "${us|ed}")] {
        assert_has(editor.hover(file, place), &["static library", "CODEC_INTERNAL"]);
    }
}

#[test]
fn hover_is_plain_text_for_a_client_without_markdown() {
    let plain = json!({"textDocument": {"hover": {"contentFormat": ["plaintext"]}}});
    let mut editor = Editor::studio_with(json!({"capabilities": plain}));
    let contents = editor.ask_at("hover", TOP, "add_executable(a|pp")["contents"].take();
    assert_eq!(contents["kind"], "plaintext");
    assert_has(&contents["value"], &["CODEC_CHANNELS=2", "codec/CMakeLists.txt:3"]);
    assert!(!contents["value"].to_string().contains("file://"));
}

#[test]
fn hover_gives_the_help_of_the_installed_cmake() {
    let mut editor = Editor::studio();
    editor.append(TOP, "include(GNUInstallDirs)\ncmake_policy(SET CMP0077 NEW)\n");
    for (file, place, word) in [
        (TOP, "add_exe|cutable", "executable"),
        (CODEC, "INTERFACE_POS|ITION", "position"),
        (TOP, "if(WI|N32", "windows"),
        (TOP, "GNUIn|stallDirs", "bindir"),
        (TOP, "CMP0|077", "option"),
        (TOP, "$<CON|FIG", "config"),
    ] {
        let text = editor.hover(file, place).to_lowercase();
        assert_has(&text, &[word]);
        assert!(
            text.len() > 60 && !text.contains("\n.. ") && !text.contains(":command:"),
            "{text}"
        );
    }
}

#[test]
fn hover_on_a_function_has_its_comment_and_keywords() {
    let text = Editor::studio().hover(CODEC, "add_com|ponent");
    assert_has(text, &["builds with warnings on", "HEADERS", "USES"]);
}

#[test]
fn hover_on_a_variable_has_each_value_that_it_held_there() {
    let mut editor = Editor::studio();
    editor.append(CODEC, "set(channels 8)\n");
    let text = editor.hover(CODEC, "${chan|nels}");
    assert_has(&text, &["2", &format!("{}#L1)", editor.folder.uri(CODEC))]);
    assert!(!text.contains("#L5"), "{text}");
    assert_has(editor.hover(HELPERS, "${ARG_SOU|RCES}"), &["codec.cpp", "player.cpp"]);
}

#[test]
fn hover_on_an_expression_has_its_result_in_each_configuration() {
    assert_has(Editor::studio().hover(TOP, "$|<$<CONFIG"), &["CHECKS", "Debug", "Release"]);
}

#[test]
fn definition_leads_to_targets_functions_variables_and_files() {
    let mut editor = Editor::studio();
    editor.append(CODEC, "set(channels 8)\n");
    for (file, from, to) in [
        (PLAYER, "USES co|dec", "codec/CMakeLists.txt:2"),
        (CODEC, "add_com|ponent", "cmake/components.cmake:2"),
        (TOP, "cmake/comp|onents", "cmake/components.cmake:1"),
        (TOP, "(pla|yer)", "player/CMakeLists.txt:1"),
        (TOP, "src/ma|in.cpp", "src/main.cpp:1"),
    ] {
        assert_eq!(editor.definition(file, from).first().map(String::as_str), Some(to), "{from}");
    }
    assert_eq!(editor.definition(CODEC, "${chan|nels}"), ["codec/CMakeLists.txt:1"]);
}

#[test]
fn definition_leads_to_the_file_of_a_package() {
    let mut editor = Editor::studio();
    editor.folder.write("cmake/FindEcho.cmake", "set(Echo_FOUND TRUE)\n");
    editor.append(TOP, "set(CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)\nfind_package(Echo)\n");
    assert_eq!(editor.definition(TOP, "(Ec|ho"), ["cmake/FindEcho.cmake:1"]);
}

#[test]
fn definition_on_a_property_gives_the_commands_that_declared_its_values() {
    let mut editor = Editor::studio();
    editor.append(TOP, "get_target_property(found codec INTERFACE_COMPILE_DEFINITIONS)\n");
    assert_eq!(editor.definition(TOP, "INTERFACE_COMP|ILE"), ["codec/CMakeLists.txt:3"]);
}

#[test]
fn implementation_gives_every_command_that_gives_a_value() {
    let mut editor = Editor::studio();
    let found = editor.ask_at("implementation", TOP, "add_executable(a|pp");
    let places = editor.places(&found).join(" ");
    assert_has(
        places,
        &[" CMakeLists.txt:10", "codec/CMakeLists.txt:3", "player/CMakeLists.txt:2"],
    );
}

#[test]
fn references_cross_files_and_may_leave_out_the_declaration() {
    let mut editor = Editor::studio();
    let mut references = |file, place, declaration: bool| {
        let params = editor.at(file, place);
        let context = json!({"context": {"includeDeclaration": declaration}});
        let found = editor.ask_with("references", params, context);
        editor.places(&found).join(" ")
    };
    let of_target = references(PLAYER, "USES co|dec", true);
    assert_has(
        of_target,
        &["codec/CMakeLists.txt:2", "codec/CMakeLists.txt:4", "player/CMakeLists.txt:1"],
    );
    assert_eq!(
        references(CODEC, "add_com|ponent", false),
        "codec/CMakeLists.txt:2 player/CMakeLists.txt:1"
    );
    assert_eq!(
        references(CODEC, "${chan|nels}", true),
        "codec/CMakeLists.txt:1 codec/CMakeLists.txt:3"
    );
}

#[test]
fn highlights_tell_writes_from_reads() {
    let highlights = Editor::studio().ask_at("documentHighlight", CODEC, "${chan|nels}");
    let kinds: Vec<_> = list(&highlights).iter().map(|it| it["kind"].as_u64().unwrap()).collect();
    assert_eq!(kinds, [3, 2]);
}

#[test]
fn files_are_document_links() {
    let mut editor = Editor::studio();
    let links = editor.ask_about("documentLink", TOP, json!({}));
    let files: Vec<_> = each(&links, "/target").iter().map(|uri| editor.file_of(uri)).collect();
    assert_eq!(files, [HELPERS, CODEC, PLAYER, "src/main.cpp"]);
    assert_eq!(editor.slice(TOP, &links[1]["range"]), "codec");
}
