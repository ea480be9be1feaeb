//! What the client can do, and what the server offers it in return.

use ide::Unit;
use serde_json::{Value, json};

use super::handlers::tokens;
use super::lsp;

/// What a client's watcher is asked to report, for file systems on which our own sees nothing.
const WATCHED: &str =
    "**/{CMakeLists.txt,*.cmake,CMakeCache.txt,CMake*Presets.json,cmake-analyzer.toml}";

#[derive(Debug)]
pub struct Abilities {
    pub unit: Unit,
    pub markdown_hover: bool,
    pub markdown_completion: bool,
    pub markdown_signature: bool,
    pub parameter_offsets: bool,
    pub snippets: bool,
    pub nested_symbols: bool,
    pub configuration: bool,
    pub progress: bool,
    pub watches_files: bool,
    /// An edit changes the diagnostics of other files, so only a client that can be told to pull
    /// again may pull at all.
    pub pulls_diagnostics: bool,
    pub refreshes_tokens: bool,
    pub refreshes_hints: bool,
    pub refreshes_lenses: bool,
    /// Whether it shows our own requests in views, and dims branches by itself.
    pub has_views: bool,
}

impl Abilities {
    pub fn of(client: &lsp::ClientCapabilities) -> Abilities {
        let client = json!(client);
        let at = |path: &str| client.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| at(path) == true;
        let list = |path: &str| at(path).as_array().into_iter().flatten().filter_map(Value::as_str);
        let markdown = |path: &str| list(path).any(|format| format == "markdown");
        let unit = list("/general/positionEncodings").find_map(|name| match name {
            "utf-8" => Some(Unit::Utf8),
            "utf-16" => Some(Unit::Utf16),
            _ => None,
        });
        let item = "/textDocument/completion/completionItem";
        let signature = "/textDocument/signatureHelp/signatureInformation";
        Abilities {
            unit: unit.unwrap_or(Unit::Utf16),
            markdown_hover: markdown("/textDocument/hover/contentFormat"),
            markdown_completion: markdown(&format!("{item}/documentationFormat")),
            markdown_signature: markdown(&format!("{signature}/documentationFormat")),
            parameter_offsets: has(&format!("{signature}/parameterInformation/labelOffsetSupport")),
            snippets: has(&format!("{item}/snippetSupport")),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            configuration: has("/workspace/configuration"),
            progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            pulls_diagnostics: at("/textDocument/diagnostic").is_object()
                && has("/workspace/diagnostics/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            has_views: has("/experimental/cmakeAnalyzerViews"),
        }
    }

    pub fn offer(&self) -> lsp::InitializeResult {
        let pulled = json!({"interFileDependencies": true, "workspaceDiagnostics": false});
        let capabilities = json!({
            "positionEncoding": if self.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": {
                "openClose": true,
                "change": lsp::TextDocumentSyncKind::INCREMENTAL,
                "save": true,
            },
            "hoverProvider": true,
            "definitionProvider": true,
            "implementationProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": {"prepareProvider": true},
            "documentLinkProvider": {},
            "completionProvider": {
                "triggerCharacters": ["(", "{", "<", ":", "/"],
                "resolveProvider": true,
            },
            "signatureHelpProvider": {"triggerCharacters": ["(", " "]},
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "semanticTokensProvider": {"legend": tokens::legend(), "full": true},
            "callHierarchyProvider": true,
            "inlayHintProvider": true,
            "codeLensProvider": {},
            "codeActionProvider": {"codeActionKinds": [lsp::CodeActionKind::QUICKFIX]},
            "documentFormattingProvider": true,
            "documentRangeFormattingProvider": true,
            "diagnosticProvider": self.pulls_diagnostics.then_some(pulled),
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        });
        let info = json!({"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION")});
        serde_json::from_value(json!({"capabilities": capabilities, "serverInfo": info}))
            .expect("the capabilities are as LSP spells them")
    }
}

pub fn file_watcher() -> lsp::Registration {
    let method = "workspace/didChangeWatchedFiles";
    let options = json!({"watchers": [{"globPattern": WATCHED}]});
    lsp::Registration { id: method.into(), method: method.into(), register_options: Some(options) }
}
