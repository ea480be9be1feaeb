// Dims the branches that the chosen configuration does not take.

import * as vscode from "vscode";
import * as protocol from "./protocol";
import { asRange, type Server } from "./server";

export function dimInactiveBranches(server: Server): vscode.Disposable {
  const dimmed = vscode.window.createTextEditorDecorationType({
    opacity: "0.55",
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });

  async function dim(editor: vscode.TextEditor): Promise<void> {
    const { uri, version } = editor.document;
    const branches = await server.request(protocol.inactiveRanges, { uri: uri.toString() }).catch(() => []);
    if (editor.document.version !== version) return;
    editor.setDecorations(dimmed, branches.map(({ range }) => asRange(range)));
  }

  const dimAll = () => Promise.all(vscode.window.visibleTextEditors.filter(isCMakeFile).map(dim));
  return vscode.Disposable.from(dimmed, server.onDidChange(dimAll), vscode.window.onDidChangeVisibleTextEditors(dimAll));
}

export function isCMakeFile({ document }: vscode.TextEditor): boolean {
  return document.languageId === "cmake" && document.uri.scheme === "file";
}
