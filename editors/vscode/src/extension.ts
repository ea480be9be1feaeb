// The extension's entry point: starts the server and registers the views and commands.

import * as vscode from "vscode";
import { dimInactiveBranches } from "./dimming";
import { CurrentProject } from "./project";
import { Questions, type Subject } from "./questions";
import { Reports } from "./reports";
import { messageOf, Server } from "./server";
import { Settings } from "./settings";
import { choose, statusItem } from "./status";
import { openFrame, TargetTree } from "./targets";
import { plain } from "./text";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const settings = new Settings(context.workspaceState);
  const server = (running = new Server(context, settings));
  const project = new CurrentProject(server);
  const reports = new Reports(server);
  const questions = new Questions(context.extensionUri, server, project, reports);
  context.subscriptions.push(
    settings,
    project,
    reports,
    statusItem(server, project),
    dimInactiveBranches(server),
    vscode.window.createTreeView("cmakeAnalyzer.targets", { treeDataProvider: new TargetTree(server, project), showCollapseAll: true }),
    command("choose", () => choose(project, settings)),
    command("chooseConfig", () => choose(project, settings, "config")),
    command("choosePreset", () => choose(project, settings, "preset")),
    command("choosePlatform", () => choose(project, settings, "platform")),
    command("showTarget", (subject: Subject) => questions.showTarget(subject)),
    command("showLinks", (subject: Subject) => questions.showLinks(subject)),
    command("why", (subject: Subject) => questions.why(subject)),
    command("diff", () => questions.diff()),
    command("restart", () => server.restart()),
    command("open", openFrame),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

function command(name: string, run: (...parameters: never[]) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(`cmakeAnalyzer.${name}`, (...parameters: never[]) =>
    run(...parameters).catch((error: unknown) => void vscode.window.showErrorMessage(plain(messageOf(error)))),
  );
}
