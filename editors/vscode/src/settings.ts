// What the server is told: VS Code's settings, choices from the status bar, and CMake Tools' build directory.

import * as vscode from "vscode";
import { CMakeTools } from "./cmakeTools";

export const SECTION = "cmakeAnalyzer";
export const CHOICES = ["config", "preset", "platform"] as const;
export type Choice = (typeof CHOICES)[number];

const OF_FOLDER = [...CHOICES, "buildDirectory", "defines", "generator", "toolchain", "limits", "inlayHints", "codeLens"];
const PROGRAMS = ["cmakePath", "formatter", "allowedPrograms"];

/** A project ships its `.vscode/settings.json`, so a program is taken from the user's settings alone. */
export function userSetting(key: string): unknown {
  return vscode.workspace.getConfiguration(SECTION).inspect(key)?.globalValue;
}

export class Settings implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly cmakeTools = new CMakeTools(() => {
    this.changed.fire();
  });
  private readonly listener = vscode.workspace.onDidChangeConfiguration((event) => this.settingChanged(event));

  /** Choices are kept in `memory`, so that making one writes nothing into the project. */
  constructor(private readonly memory: vscode.Memento) {}

  of(scope: vscode.Uri | undefined): Record<string, unknown> {
    const folder = scope && vscode.workspace.getWorkspaceFolder(scope);
    const configured = vscode.workspace.getConfiguration(SECTION, scope);
    const settings: Record<string, unknown> = {};
    for (const key of OF_FOLDER) settings[key] = configured.get(key);
    for (const key of PROGRAMS) settings[key] = userSetting(key) ?? configured.inspect(key)?.defaultValue;
    for (const key of CHOICES) settings[key] = this.memory.get(memoryKey(key, folder)) ?? settings[key];
    // A preset names a build directory of its own.
    if (folder && !settings.buildDirectory && !settings.preset) {
      settings.buildDirectory = this.cmakeTools.buildDirectory(folder) ?? "";
    }
    return settings;
  }

  async choose(scope: vscode.Uri, key: Choice, value: string): Promise<void> {
    await this.memory.update(memoryKey(key, vscode.workspace.getWorkspaceFolder(scope)), value);
    this.changed.fire();
  }

  /** The later of a setting and a choice wins. */
  private async settingChanged(event: vscode.ConfigurationChangeEvent): Promise<void> {
    if (!event.affectsConfiguration(SECTION)) return;
    for (const folder of [undefined, ...(vscode.workspace.workspaceFolders ?? [])]) {
      for (const key of CHOICES.filter((key) => event.affectsConfiguration(`${SECTION}.${key}`, folder))) {
        await this.memory.update(memoryKey(key, folder), undefined);
      }
    }
    this.changed.fire();
  }

  dispose(): void {
    vscode.Disposable.from(this.listener, this.cmakeTools, this.changed).dispose();
  }
}

function memoryKey(key: Choice, folder: vscode.WorkspaceFolder | undefined): string {
  return `${key} ${folder?.uri.toString() ?? ""}`;
}
