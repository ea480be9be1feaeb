// The status bar item, and the choice of configuration, preset and platform behind it.

import * as vscode from "vscode";
import type { CurrentProject } from "./project";
import type { Project } from "./protocol";
import type { Server } from "./server";
import { type Choice, CHOICES, type Settings } from "./settings";
import { plain } from "./text";

export const KINDS = {
  config: { title: "Configuration", unset: "The project's default", offered: (project: Project) => project.configs },
  preset: { title: "Preset", unset: "No preset", offered: (project: Project) => project.presets },
  platform: { title: "Platform", unset: "This host", offered: (project: Project) => project.platforms },
};

export function statusItem(server: Server, project: CurrentProject): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "CMake Analyzer";
  const listener = project.onDidChange(() => {
    const state = project.state;
    if (!server.running) {
      item.text = "$(error) CMake Analyzer";
      item.tooltip = "The server is not running. Click to start it.";
      item.command = "cmakeAnalyzer.restart";
    } else if (state) {
      const chosen = [state.config || "No configuration", state.preset, state.platform].filter(Boolean);
      item.text = `$(target) ${plain(chosen.join(" · "))}`;
      item.tooltip = `CMake Analyzer\nSource: ${state.source}\nBuild directory: ${state.buildDirectory}`;
      item.command = "cmakeAnalyzer.choose";
    } else {
      item.hide();
      return;
    }
    item.show();
  });
  return vscode.Disposable.from(item, listener);
}

export async function choose(project: CurrentProject, settings: Settings, choice?: Choice): Promise<void> {
  const { scope, state } = await project.require();
  choice ??= await pickKind(state);
  if (!choice) return;
  const { title, unset, offered } = KINDS[choice];
  const current = state[choice];
  const items = offered(state).map((value) => ({ label: plain(value), description: value === current ? "current" : "", value }));
  const picked = await vscode.window.showQuickPick([...items, { label: unset, value: "" }], { title });
  if (picked) await settings.choose(scope, choice, picked.value);
}

async function pickKind(state: Project): Promise<Choice | undefined> {
  const items = CHOICES.map((choice) => ({
    label: KINDS[choice].title,
    description: plain(state[choice] ?? "") || KINDS[choice].unset,
    choice,
  }));
  return (await vscode.window.showQuickPick(items, { title: "CMake Analyzer" }))?.choice;
}
