// Shows the server's reports as read-only text with links, and keeps them up to date.

import * as vscode from "vscode";
import type { Report } from "./protocol";
import { asRange, messageOf, type Server } from "./server";

const SCHEME = "cmake-analyzer";

interface Shown {
  uri: vscode.Uri;
  report: Report;
  /** Left out where the answer takes too long to ask for at each edit. */
  again?: () => Promise<Report>;
}

export class Reports implements vscode.TextDocumentContentProvider, vscode.DocumentLinkProvider, vscode.Disposable {
  private readonly shown = new Map<string, Shown>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly listeners: vscode.Disposable;

  constructor(server: Server) {
    this.listeners = vscode.Disposable.from(
      this.changed,
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      vscode.languages.registerDocumentLinkProvider({ scheme: SCHEME }, this),
      server.onDidChange(() => this.refresh()),
      vscode.window.onDidChangeVisibleTextEditors(() => this.refresh()),
    );
  }

  async open(title: string, ask: () => Promise<Report>, live: boolean): Promise<void> {
    const report = await vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: "CMake Analyzer" }, ask);
    // A tab is named by what follows the last slash.
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${title.replaceAll("/", "∕")}` });
    this.shown.set(uri.toString(), { uri, report, again: live ? ask : undefined });
    this.changed.fire(uri);
    const document = await vscode.workspace.openTextDocument(uri);
    await vscode.languages.setTextDocumentLanguage(document, "cmake-analyzer-report");
    await vscode.window.showTextDocument(document, { viewColumn: vscode.ViewColumn.Two, preview: true });
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.shown.get(uri.toString())?.report.text ?? "Run the command again to see this report.";
  }

  provideDocumentLinks(document: vscode.TextDocument): vscode.DocumentLink[] {
    const links = this.shown.get(document.uri.toString())?.report.links ?? [];
    return links.map(({ range, target }) => new vscode.DocumentLink(asRange(range), vscode.Uri.parse(target)));
  }

  private async refresh(): Promise<void> {
    for (const editor of vscode.window.visibleTextEditors) {
      const shown = this.shown.get(editor.document.uri.toString());
      if (!shown?.again) continue;
      shown.report = await shown.again().catch((error: unknown) => ({ text: messageOf(error), links: [] }));
      this.changed.fire(shown.uri);
    }
  }

  dispose(): void {
    this.listeners.dispose();
  }
}
