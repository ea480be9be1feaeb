// Keeps track of the project that the user is working in.

import * as vscode from "vscode";
import { isCMakeFile } from "./dimming";
import * as protocol from "./protocol";
import type { Server } from "./server";

export class CurrentProject implements vscode.Disposable {
  /** The last CMake file that was active, or else the first folder. */
  private anchor = vscode.workspace.workspaceFolders?.[0]?.uri;
  private asked = 0;
  private known: protocol.Project | undefined;
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.follow(vscode.window.activeTextEditor);
    this.listeners = vscode.Disposable.from(
      this.changed,
      server.onDidChange(() => this.update(true)),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor) && this.update(false)),
    );
  }

  get state(): protocol.Project | undefined {
    return this.known;
  }

  /** For a command that cannot do without a project. */
  async require(): Promise<{ uri: string; scope: vscode.Uri; state: protocol.Project }> {
    const state = await this.ask();
    if (!this.anchor || !state) throw new Error("Open a file of a CMake project first.");
    return { uri: this.anchor.toString(), scope: this.anchor, state };
  }

  private follow(editor: vscode.TextEditor | undefined): boolean {
    if (!editor || !isCMakeFile(editor)) return false;
    this.anchor = editor.document.uri;
    return true;
  }

  private async ask(): Promise<protocol.Project | undefined> {
    return (this.anchor && (await this.server.request(protocol.project, { uri: this.anchor.toString() }))) ?? undefined;
  }

  private async update(answersChanged: boolean): Promise<void> {
    const turn = ++this.asked;
    const state = await this.ask().catch(() => undefined);
    if (turn !== this.asked) return;
    const moved = state?.source !== this.known?.source;
    this.known = state;
    await vscode.commands.executeCommand("setContext", "cmakeAnalyzer.hasProject", state !== undefined);
    if (answersChanged || moved) this.changed.fire();
  }

  dispose(): void {
    this.listeners.dispose();
  }
}
