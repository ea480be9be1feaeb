//! A small editor on a scratch folder. Files go by their paths in that folder, and places by their text.

use std::collections::HashMap;
use std::fs;
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::connection::Connection;

pub const TOP: &str = "CMakeLists.txt";
pub const CODEC: &str = "codec/CMakeLists.txt";
pub const PLAYER: &str = "player/CMakeLists.txt";
pub const HELPERS: &str = "cmake/components.cmake";
pub const PIC_OFF: &str = "set_property(TARGET app PROPERTY POSITION_INDEPENDENT_CODE OFF)\n";
/// Two lines that start a project with no compiler.
pub const PREAMBLE: &str = "cmake_minimum_required(VERSION 3.25)\nproject(p NONE)\n";

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub struct Folder {
    pub path: PathBuf,
    _scratch: TempDir,
}

impl Folder {
    pub fn named(name: &str) -> Folder {
        let scratch = TempDir::new().unwrap();
        let path = scratch.path().canonicalize().unwrap().join(name);
        fs::create_dir_all(&path).unwrap();
        Folder { path, _scratch: scratch }
    }

    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder::named("folder");
        files.iter().for_each(|(file, text)| folder.write(file, text));
        folder
    }

    /// The project of `tests/editors`: `app` links `player`, which links `codec`.
    pub fn studio(name: &str) -> Folder {
        let folder = Folder::named(name);
        folder.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/editors/project"), "");
        folder
    }

    fn copy(&self, from: &Path, prefix: &str) {
        for entry in fs::read_dir(from).unwrap().flatten() {
            let name = format!("{prefix}{}", entry.file_name().display());
            match fs::read(entry.path()) {
                Ok(bytes) => self.write(&name, bytes),
                Err(_) => self.copy(&entry.path(), &format!("{name}/")),
            }
        }
    }

    pub fn write(&self, file: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path.join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    #[cfg(unix)]
    pub fn write_program(&self, file: &str, script: &str) {
        self.write(file, format!("#!/bin/sh\n{script}\n"));
        let executable = std::os::unix::fs::PermissionsExt::from_mode(0o755);
        fs::set_permissions(self.path.join(file), executable).unwrap();
    }

    /// That of the folder itself for "".
    pub fn uri(&self, file: &str) -> String {
        let path = format!("{}/{file}", self.path.display());
        format!("file://{}", utf8_percent_encode(path.trim_end_matches('/'), ESCAPED))
    }
}

pub struct Editor {
    connection: Connection,
    pub folder: Folder,
    /// The server's capabilities.
    pub offer: Value,
    /// Each open file's version and text.
    buffers: HashMap<String, (i64, String)>,
}

impl Deref for Editor {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl DerefMut for Editor {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.connection
    }
}

fn merge(base: &mut Value, over: Value) {
    match over {
        Value::Object(fields) if base.is_object() => {
            fields.into_iter().for_each(|(key, value)| merge(&mut base[key], value));
        }
        other => *base = other,
    }
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The text at `pointer` in each item.
pub fn each<'a>(items: &'a Value, pointer: &str) -> Vec<&'a str> {
    list(items).iter().filter_map(|item| item.pointer(pointer)?.as_str()).collect()
}

#[track_caller]
pub fn assert_has(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

impl Editor {
    pub fn studio() -> Editor {
        Editor::studio_with(json!({}))
    }

    pub fn studio_with(params: Value) -> Editor {
        Editor::start(Folder::studio("studio"), params)
    }

    /// `params` are laid over those of a common editor's `initialize`.
    pub fn start(folder: Folder, params: Value) -> Editor {
        Editor::over(Connection::start(|_| {}), folder, params)
    }

    pub fn over(mut connection: Connection, folder: Folder, params: Value) -> Editor {
        let item = json!({"snippetSupport": true, "documentationFormat": ["markdown"]});
        let mut all = json!({
            "rootUri": folder.uri(""),
            "initializationOptions": {"config": "Debug"},
            "capabilities": {"textDocument": {
                "hover": {"contentFormat": ["markdown"]},
                "completion": {"completionItem": item},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            }},
        });
        merge(&mut all, params);
        let offer = connection.request("initialize", all)["capabilities"].take();
        connection.notify("initialized", json!({}));
        Editor { connection, folder, offer, buffers: HashMap::new() }
    }

    pub fn configure(&mut self, settings: Value) {
        self.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"cmakeAnalyzer": settings}}),
        );
    }

    pub fn text(&self, file: &str) -> String {
        let saved =
            || String::from_utf8_lossy(&fs::read(self.folder.path.join(file)).unwrap()).into();
        self.buffers.get(file).map_or_else(saved, |(_, text)| text.clone())
    }

    pub fn open(&mut self, file: &str) {
        if !self.buffers.contains_key(file) {
            self.open_with(file, &self.text(file));
        }
    }

    pub fn open_with(&mut self, file: &str, text: &str) {
        self.buffers.insert(file.into(), (1, text.into()));
        let item = json!({"uri": self.folder.uri(file), "languageId": "cmake", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn close(&mut self, file: &str) {
        let params = self.about(file);
        self.buffers.remove(file);
        self.notify("textDocument/didClose", params);
    }

    fn splice(&mut self, file: &str, start: usize, end: usize, new: &str) {
        let range = json!({"start": self.position(file, start), "end": self.position(file, end)});
        let (version, text) = self.buffers.get_mut(file).unwrap();
        *version += 1;
        text.replace_range(start..end, new);
        let document = json!({"uri": self.folder.uri(file), "version": *version});
        let changes = json!([{"range": range, "text": new}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    #[track_caller]
    pub fn replace(&mut self, file: &str, old: &str, new: &str) {
        self.open(file);
        let start = self.text(file).find(old).expect("the text to replace");
        self.splice(file, start, start + old.len(), new);
    }

    pub fn append(&mut self, file: &str, new: &str) {
        self.open(file);
        let end = self.text(file).len();
        self.splice(file, end, end, new);
    }

    pub fn apply_edits(&mut self, file: &str, edits: &Value) {
        self.open(file);
        let span =
            |edit: &Value| ["start", "end"].map(|end| self.offset(file, &edit["range"][end]));
        let mut edits: Vec<_> = list(edits).iter().map(|it| (span(it), &it["newText"])).collect();
        edits.sort_by_key(|(span, _)| *span);
        for ([start, end], text) in edits.into_iter().rev() {
            self.splice(file, start, end, text.as_str().unwrap());
        }
    }

    pub fn apply(&mut self, workspace_edit: &Value) {
        for (uri, edits) in workspace_edit["changes"].as_object().unwrap() {
            self.apply_edits(&self.file_of(uri), edits);
        }
    }

    fn width(&self, text: &str) -> usize {
        if self.offer["positionEncoding"] == "utf-8" {
            text.len()
        } else {
            text.encode_utf16().count()
        }
    }

    fn position(&self, file: &str, offset: usize) -> Value {
        let before = &self.text(file)[..offset];
        let column = self.width(before.rsplit('\n').next().unwrap());
        json!({"line": before.matches('\n').count(), "character": column})
    }

    fn offset(&self, file: &str, position: &Value) -> usize {
        let text = self.text(file);
        let [line, column] =
            ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let is_it = |&at: &usize| text.get(start..at).is_some_and(|it| self.width(it) == column);
        (start..=text.len()).find(is_it).expect("a position in the text")
    }

    pub fn slice(&self, file: &str, range: &Value) -> String {
        self.text(file)[self.offset(file, &range["start"])..self.offset(file, &range["end"])].into()
    }

    pub fn file_of(&self, uri: &str) -> String {
        let inside = uri.strip_prefix(&format!("{}/", self.folder.uri(""))).unwrap_or(uri);
        percent_decode_str(inside).decode_utf8_lossy().into()
    }

    /// Each as `file:line`.
    pub fn places(&self, locations: &Value) -> Vec<String> {
        let place = |it: &Value| {
            let line = it["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!("{}:{line}", self.file_of(it["uri"].as_str().unwrap()))
        };
        list(locations).iter().map(place).collect()
    }

    /// Opens `file`, and gives the parameters that name it.
    pub fn about(&mut self, file: &str) -> Value {
        self.open(file);
        json!({"textDocument": {"uri": self.folder.uri(file)}})
    }

    /// The parameters for the first place where the file has `marked`, whose `|` is the cursor.
    #[track_caller]
    pub fn at(&mut self, file: &str, marked: &str) -> Value {
        let mut params = self.about(file);
        let start = self.text(file).find(&marked.replace('|', "")).expect("the marked text");
        params["position"] = self.position(file, start + marked.find('|').unwrap());
        params
    }

    pub fn at_end(&mut self, file: &str) -> Value {
        let mut params = self.about(file);
        params["position"] = self.position(file, self.text(file).len());
        params
    }

    /// A request of `textDocument/`, whose parameters are those of `base` and `more`.
    #[track_caller]
    pub fn ask_with(&mut self, method: &str, mut base: Value, more: Value) -> Value {
        merge(&mut base, more);
        self.request(&format!("textDocument/{method}"), base)
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, file: &str, marked: &str) -> Value {
        let params = self.at(file, marked);
        self.ask_with(method, params, json!({}))
    }

    #[track_caller]
    pub fn ask_about(&mut self, method: &str, file: &str, more: Value) -> Value {
        let params = self.about(file);
        self.ask_with(method, params, more)
    }

    #[track_caller]
    pub fn hover(&mut self, file: &str, marked: &str) -> String {
        self.ask_at("hover", file, marked)["contents"]["value"].as_str().unwrap_or_default().into()
    }

    #[track_caller]
    pub fn definition(&mut self, file: &str, marked: &str) -> Vec<String> {
        let locations = self.ask_at("definition", file, marked);
        self.places(&locations)
    }

    /// Those of the target's first compile group, by `cmakeAnalyzer/target`.
    #[track_caller]
    pub fn definitions_of(&mut self, name: &str) -> Vec<String> {
        let params = json!({"name": name, "uri": self.folder.uri(TOP)});
        let target = self.request("cmakeAnalyzer/target", params);
        each(&target["compile_groups"][0]["definitions"], "/value")
            .into_iter()
            .map(Into::into)
            .collect()
    }

    /// Waits until the diagnostics that were pushed last for the file as it is have just these codes.
    #[track_caller]
    pub fn diagnostics(&mut self, file: &str, codes: &[&str]) -> Value {
        let (uri, version) = (self.folder.uri(file), self.buffers.get(file).map(|it| it.0));
        self.wait_until(|received| {
            let last = &received.iter().rfind(|it| it["params"]["uri"] == uri)?["params"];
            let is_it =
                last["version"].as_i64() == version && each(&last["diagnostics"], "/code") == codes;
            is_it.then(|| last["diagnostics"].clone())
        })
    }
}
