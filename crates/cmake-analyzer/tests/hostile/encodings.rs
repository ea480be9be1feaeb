//! Files as editors save them give the answers of a clean file, with the right columns.

use bstr::ByteSlice;
use serde_json::json;

use crate::folder::{Folder, HEAD, defining};

const CLEAN: &str = r#"set(joined "A\
B")
set(lines "x
y")
set(block [[
x
y]])
string(LENGTH "${lines}${block}" length) #[[ a
comment ]]
add_executable(app a.c)
target_compile_definitions(app
  PRIVATE
    ${joined} # why
    LENGTH=${length}
)
"#;

/// Each definition with the line and column at which it was written.
fn placed(top_file: impl AsRef<[u8]>) -> Vec<serde_json::Value> {
    let folder = Folder::new("");
    folder.write("CMakeLists.txt", top_file);
    folder.assert_clean();
    let place = |it: &serde_json::Value| {
        json!([
            it["value"],
            it["origin"][0]["line"],
            it["written"]["line"],
            it["written"]["column"]
        ])
    };
    folder.definitions().iter().map(place).collect()
}

#[test]
fn saved_forms_give_the_same_answer() {
    let clean = format!("{HEAD}{CLEAN}");
    let expected = [json!(["AB", 13, 3, 12]), json!(["LENGTH=6", 13, 16, 5])];
    let forms = [
        ("clean", clean.clone()),
        ("a byte-order mark", format!("\u{feff}{clean}")),
        ("CRLF", clean.replace('\n', "\r\n")),
        ("both", format!("\u{feff}{clean}").replace('\n', "\r\n")),
        ("no last newline", clean.trim_end().into()),
        ("tabs", clean.replace(' ', "\t")),
        ("letter case", clean.replace("set(", "SET(").replace("add_exec", "Add_Exec")),
    ];
    for (name, text) in forms {
        assert_eq!(placed(text), expected, "{name}");
    }
}

#[test]
fn a_byte_order_mark_takes_no_column() {
    let folder = Folder::new("include(first.cmake)\n");
    folder.write("first.cmake", "\u{feff}no_such_command()\n");
    let diagnostic = folder.diagnostic();
    assert_eq!((&diagnostic["line"], &diagnostic["column"]), (&json!(1), &json!(1)));
}

#[test]
fn legacy_code_pages_are_read_as_bytes() {
    let texts: [(&str, &[u8]); 3] = [
        ("Latin-1", b"\xe9t\xe9s"),
        ("GBK", b"\xd6\xd0\xce\xc4"),
        ("Shift-JIS", b"\x93\xfa\x96\x7b"),
    ];
    let code = defining("# TEXT\nstring(LENGTH \"TEXT\" n) #[[TEXT]]", "BYTES=${n}");
    for (name, text) in texts {
        let folder = Folder::new(code.as_bytes().replace("TEXT", text));
        folder.assert_clean();
        assert_eq!(folder.defined(), ["BYTES=4"], "{name}");
    }
}

#[test]
fn a_column_counts_characters() {
    let text = format!("{HEAD}{}", defining("", "#[[漢字😀]] X"));
    assert_eq!(placed(text), [json!(["X", 5, 5, 49])]);
}

#[test]
fn old_fashioned_arguments_keep_their_text() {
    let folder = Folder::new(defining("", r#"A="b c" B=$(VAR) C=$ [=[D=${x}]=]"#));
    folder.assert_clean();
    assert_eq!(folder.defined(), [r#"A="b c""#, "B=$(VAR)", "C=$", "D=${x}"]);
}

#[test]
fn presets_and_caches_may_have_a_mark_and_crlf() {
    let folder = Folder::new(defining("", "${FROM_PRESET} ${FROM_CACHE}")).with("--preset dev");
    let saved = |text: &str| format!("\u{feff}{text}\n").replace('\n', "\r\n");
    let preset = r#"{"version": 3, "configurePresets": [
        {"name": "dev", "binaryDir": "${sourceDir}/out", "cacheVariables": {"FROM_PRESET": "P"}}]}"#;
    folder.write("CMakePresets.json", saved(preset));
    let home = folder.source.display();
    let cache = format!("FROM_CACHE:STRING=C\nCMAKE_HOME_DIRECTORY:INTERNAL={home}");
    folder.write("out/CMakeCache.txt", saved(&cache));
    folder.assert_clean();
    assert_eq!(folder.defined(), ["C", "P"]);
}

#[test]
fn neither_cmake_nor_a_compiler_is_needed() {
    let mut folder =
        Folder::new(defining("include(GNUInstallDirs)", "BIN=${CMAKE_INSTALL_BINDIR}"));
    folder.environment.push(("PATH", folder.around().join("nothing")));
    assert!(folder.diagnostics().iter().all(|it| it["severity"] != "error"));
    assert_eq!(folder.defined(), ["BIN=bin"]);
}

#[test]
fn what_is_not_text_gets_one_diagnostic() {
    let code = "set(a 1)\nset(b 2)\n";
    let wide =
        |mark: &str| format!("{mark}{code}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(Vec<u8>, &str); 3] = [
        (wide("\u{feff}"), "UTF-16"),
        (wide(""), "UTF-16"),
        ((0..4000u32).map(|it| (it * 7 % 251) as u8).collect(), "binary"),
    ];
    for (contents, cause) in files {
        for name in ["part.cmake", "CMakeLists.txt"] {
            let folder = Folder::new(defining("include(part.cmake)", "X"));
            folder.write(name, &contents);
            let diagnostic = folder.diagnostic();
            assert!(diagnostic["message"].as_str().unwrap().contains(cause), "{diagnostic}");
        }
    }
}
