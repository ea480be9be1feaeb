//! The table of LSP's methods: each hands a change to the session, or a question to its handler.

use std::sync::Arc;

use ide::FileId;
use serde_json::Value;
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::request::{GotoImplementationParams, GotoImplementationResponse};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{ClientSocket, LanguageServer, LspService};

use super::capabilities::{self, Abilities};
use super::checker::Checker;
use super::handlers::{
    completion, diagnostics, editing, hierarchy, navigation, project, structure, tokens,
};
use super::session::{OnEdit, Session};
use super::snapshot::{Outcome, Snapshot, top_file};
use super::uri;

pub struct Backend {
    session: Arc<Session>,
    checker: Arc<Checker>,
}

/// Adds the server's own requests, each about the project of its `uri`.
macro_rules! own_requests {
    ($builder:expr, $($name:literal => $handler:path,)*) => {{
        let builder = $builder;
        $(let builder = builder.custom_method(concat!("cmakeAnalyzer/", $name), {
            async fn handle(backend: &Backend, question: project::Question) -> Result<Value> {
                let file = project_file(&question.uri);
                backend.session.ask(file, OnEdit::StartOver, move |it| $handler(it, &question)).await
            }
            handle
        });)*
        builder
    }};
}

pub fn service(flags: ide::Options) -> (LspService<Backend>, ClientSocket) {
    let builder = LspService::build(|client| {
        let session = Arc::new(Session::new(client, flags));
        Backend { checker: Arc::new(Checker::new(session.clone())), session }
    });
    let builder = own_requests! { builder,
        "project" => project::describe,
        "targets" => project::targets,
        "target" => project::target,
        "interface" => project::interface,
        "graph" => project::graph,
        "show" => project::show,
        "why" => project::why,
        "diff" => project::diff,
        "inactiveRanges" => project::inactive_ranges,
    };
    #[cfg(debug_assertions)]
    let builder = own_requests! { builder, "panic" => project::panic, };
    builder.custom_method("cmakeAnalyzer/targetsAt", Backend::targets_at).finish()
}

fn project_file(uri: &Uri) -> FileId {
    let path = uri::path(uri);
    if ide::to_native(&path).is_dir() { top_file(&path) } else { FileId::new(&path) }
}

impl Backend {
    async fn answer<P: Send + Sync + 'static, T: Send + 'static>(
        &self,
        file: FileId,
        params: P,
        handler: fn(&Snapshot, &P) -> Outcome<T>,
    ) -> Result<T> {
        self.session.ask(file, OnEdit::GiveUp, move |snapshot| handler(snapshot, &params)).await
    }

    async fn targets_at(&self, params: TextDocumentPositionParams) -> Result<Vec<String>> {
        self.answer(uri::file(&params.text_document.uri), params, project::targets_at).await
    }
}

/// Each row is a method, its parameters, the way from them to their file's `uri`, and its handler.
macro_rules! requests {
    ($($method:ident($params:ty, $($field:ident).+) -> $result:ty = $handler:path;)*) => {$(
        async fn $method(&self, params: $params) -> Result<Option<$result>> {
            self.answer(uri::file(&params.$($field).+.uri), params, $handler).await
        }
    )*};
}

impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        let abilities = self.session.abilities.get_or_init(|| Arc::new(abilities));
        #[expect(deprecated, reason = "some clients name their folder in no other way")]
        let root = params.root_uri;
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let mut folders: Vec<Uri> = folders.collect();
        folders.extend(root.filter(|_| folders.is_empty()));
        self.session.change_settings(|layers| {
            layers.initial = params.initialization_options.unwrap_or_default();
            layers.folders = folders.iter().map(|it| (uri::path(it), Value::Null)).collect();
        });
        Ok(abilities.offer())
    }

    async fn initialized(&self, _: InitializedParams) {
        let checker = self.checker.clone();
        tokio::spawn(async move { checker.run().await });
        self.session.fetch_settings().await;
        if self.session.abilities().watches_files {
            _ = self.session.client.register_capability(vec![capabilities::file_watcher()]).await;
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        if !self.session.edit(&params) {
            let uri = params.text_document.uri.as_str();
            let message = format!("An edit to `{uri}` is ignored, since that file is not open.");
            self.session.client.log_message(MessageType::WARNING, message).await;
        }
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session.refresh(&[uri::path(&params.text_document.uri)]);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.close(uri::file(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let paths: Vec<_> = params.changes.iter().map(|change| uri::path(&change.uri)).collect();
        self.session.refresh(&paths);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if let Some(section) = super::settings::section_in(&params.settings) {
            self.session.change_settings(|layers| {
                layers.general = section.clone();
                layers.folders.iter_mut().for_each(|(_, own)| *own = Value::Null);
            });
        }
        self.session.fetch_settings().await;
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let WorkspaceFoldersChangeEvent { added, removed } = params.event;
        self.session.change_settings(|layers| {
            layers.folders.retain(|(path, _)| removed.iter().all(|it| uri::path(&it.uri) != *path));
            layers.folders.extend(added.iter().map(|it| (uri::path(&it.uri), Value::Null)));
        });
        self.session.fetch_settings().await;
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let items = self.checker.diagnostics_of(uri::file(&params.text_document.uri)).await;
        let report = RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report: FullDocumentDiagnosticReport {
                result_id: None,
                items,
            },
        };
        Ok(DocumentDiagnosticReport::Full(report).into())
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<WorkspaceSymbolResponse>> {
        self.answer(FileId::default(), params, structure::workspace_symbols).await
    }

    async fn completion_resolve(&self, item: CompletionItem) -> Result<CompletionItem> {
        let Some(topic) = completion::Topic::of(&item) else { return Ok(item) };
        let file = uri::file(&topic.uri);
        let resolve = move |snapshot: &_| completion::resolve(snapshot, &item, &topic);
        self.session.ask(file, OnEdit::StartOver, resolve).await
    }

    requests! {
        hover(HoverParams, text_document_position_params.text_document)
            -> Hover = navigation::hover;
        goto_definition(GotoDefinitionParams, text_document_position_params.text_document)
            -> GotoDefinitionResponse = navigation::definition;
        goto_implementation(GotoImplementationParams, text_document_position_params.text_document)
            -> GotoImplementationResponse = navigation::implementation;
        references(ReferenceParams, text_document_position.text_document)
            -> Vec<Location> = navigation::references;
        document_highlight(DocumentHighlightParams, text_document_position_params.text_document)
            -> Vec<DocumentHighlight> = navigation::highlights;
        document_link(DocumentLinkParams, text_document)
            -> Vec<DocumentLink> = navigation::links;
        completion(CompletionParams, text_document_position.text_document)
            -> CompletionResponse = completion::complete;
        signature_help(SignatureHelpParams, text_document_position_params.text_document)
            -> SignatureHelp = completion::signature_help;
        prepare_rename(TextDocumentPositionParams, text_document)
            -> PrepareRenameResponse = editing::prepare_rename;
        rename(RenameParams, text_document_position.text_document)
            -> WorkspaceEdit = editing::rename;
        formatting(DocumentFormattingParams, text_document)
            -> Vec<TextEdit> = editing::format;
        range_formatting(DocumentRangeFormattingParams, text_document)
            -> Vec<TextEdit> = editing::format_range;
        code_action(CodeActionParams, text_document)
            -> CodeActionResponse = diagnostics::fixes;
        document_symbol(DocumentSymbolParams, text_document)
            -> DocumentSymbolResponse = structure::document_symbols;
        folding_range(FoldingRangeParams, text_document)
            -> Vec<FoldingRange> = structure::folds;
        selection_range(SelectionRangeParams, text_document)
            -> Vec<SelectionRange> = structure::selections;
        inlay_hint(InlayHintParams, text_document)
            -> Vec<InlayHint> = structure::inlay_hints;
        code_lens(CodeLensParams, text_document)
            -> Vec<CodeLens> = structure::code_lenses;
        semantic_tokens_full(SemanticTokensParams, text_document)
            -> SemanticTokensResult = tokens::of_file;
        prepare_call_hierarchy(CallHierarchyPrepareParams, text_document_position_params.text_document)
            -> Vec<CallHierarchyItem> = hierarchy::prepare;
        incoming_calls(CallHierarchyIncomingCallsParams, item)
            -> Vec<CallHierarchyIncomingCall> = hierarchy::consumers;
        outgoing_calls(CallHierarchyOutgoingCallsParams, item)
            -> Vec<CallHierarchyOutgoingCall> = hierarchy::links;
    }
}
