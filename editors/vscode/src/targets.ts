// The Targets tree: targets, their sections, and values that open their origins.

import * as vscode from "vscode";
import type { CurrentProject } from "./project";
import * as protocol from "./protocol";
import type { Server } from "./server";
import { plain, shortPath } from "./text";

export type Node =
  | { kind: "imported"; targets: protocol.TargetSummary[] }
  | { kind: "target"; name: string; summary: protocol.TargetSummary }
  | { kind: "handed"; sections: Node[] }
  | { kind: "section"; name: string; title: string; values: protocol.Value[] }
  | { kind: "value"; name: string; value: protocol.Value };

const ICONS: Record<string, string> = {
  executable: "play",
  "interface library": "symbol-interface",
  "object library": "symbol-object",
  "custom target": "tools",
};

export class TargetTree implements vscode.TreeDataProvider<Node> {
  readonly onDidChangeTreeData: vscode.Event<void>;

  constructor(
    private readonly server: Server,
    private readonly project: CurrentProject,
  ) {
    this.onDidChangeTreeData = project.onDidChange;
  }

  async getChildren(node?: Node): Promise<Node[]> {
    if (!this.project.state) return [];
    const uri = vscode.Uri.file(this.project.state.source).toString();
    switch (node?.kind) {
      case undefined: {
        const all = await this.server.request(protocol.targets, { uri });
        const imported = all.filter((target) => target.imported);
        const own = targetNodes(all.filter((target) => !target.imported));
        return imported.length > 0 ? [...own, { kind: "imported", targets: imported }] : own;
      }
      case "imported":
        return targetNodes(node.targets);
      case "target": {
        const asked = { uri, name: node.name };
        const own = ownSections(await this.server.request(protocol.target, asked));
        const handed = handedSections(node.name, await this.server.request(protocol.interfaceOf, asked));
        // An interface or imported library builds nothing, and an executable hands on nothing.
        return own.length > 0 && handed.length > 0 ? [...own, { kind: "handed", sections: handed }] : [...own, ...handed];
      }
      case "handed":
        return node.sections;
      case "section":
        return node.values.map((value) => ({ kind: "value", name: node.name, value }));
      case "value":
        return [];
    }
  }

  getTreeItem(node: Node): vscode.TreeItem {
    switch (node.kind) {
      case "imported":
        return branch("Imported", { description: String(node.targets.length) });
      case "target":
        return branch(node.name, {
          description: node.summary.kind,
          iconPath: new vscode.ThemeIcon(ICONS[node.summary.kind] ?? "library"),
          contextValue: "target",
          command: open(node.summary.declared),
        });
      case "handed":
        return branch("Hands to consumers", {});
      case "section":
        return branch(node.title, { description: String(node.values.length) });
      case "value":
        return valueItem(node.value, this.project.state?.source ?? "");
    }
  }
}

function branch(label: string, details: Partial<vscode.TreeItem>): vscode.TreeItem {
  return Object.assign(new vscode.TreeItem(plain(label), vscode.TreeItemCollapsibleState.Collapsed), details);
}

function targetNodes(targets: protocol.TargetSummary[]): Node[] {
  // Directories may each import a target of the same name.
  const byName = new Map(targets.map((summary) => [summary.name, summary]));
  const sorted = [...byName.values()].sort((a, b) => a.name.localeCompare(b.name));
  return sorted.map((summary) => ({ kind: "target", name: summary.name, summary }));
}

function ownSections({ name, compile_groups: groups, link }: protocol.Target): Node[] {
  return sections(name, {
    "Include directories": groups.flatMap((group) => group.includes),
    Definitions: groups.flatMap((group) => group.definitions),
    "Compile options": groups.flatMap((group) => group.options),
    Flags: groups.flatMap((group) => group.flags),
    Libraries: link.libraries,
    "Link options": link.options,
    "Link directories": link.directories,
  });
}

function handedSections(name: string, handed: protocol.Interface): Node[] {
  return sections(name, {
    "Include directories": handed.includes,
    Definitions: handed.definitions,
    "Compile options": handed.options,
    Features: handed.features,
    Libraries: handed.libraries,
    "Link options": handed.link_options,
    "Link directories": handed.link_directories,
  });
}

function sections(name: string, lists: Record<string, protocol.Value[]>): Node[] {
  const once = (values: protocol.Value[]) => [...new Map(values.map((value) => [value.value, value])).values()];
  const filled = Object.entries(lists).filter(([, values]) => values.length > 0);
  return filled.map(([title, values]) => ({ kind: "section", name, title, values: once(values) }));
}

function valueItem(value: protocol.Value, source: string): vscode.TreeItem {
  const route = value.via.map((link) => link.target).join(" → ");
  const notes = [route && `via ${route}`, value.system && "system", value.assumed.length > 0 && "assumed"];
  const frames = value.origin.map((frame) => `${shortPath(frame.file, source)}:${frame.line}`);
  return Object.assign(new vscode.TreeItem(plain(shortPath(value.value, source))), {
    description: plain(notes.filter(Boolean).join(", ")),
    tooltip: [value.value, ...frames, ...value.assumed].join("\n"),
    contextValue: "value",
    command: open(value.origin[0]),
  });
}

function open(frame: protocol.Frame | undefined): vscode.Command | undefined {
  return frame && { title: "Open Origin", command: "cmakeAnalyzer.open", arguments: [frame] };
}

export async function openFrame({ file, line }: protocol.Frame): Promise<void> {
  const selection = new vscode.Range(line - 1, 0, line - 1, 0);
  await vscode.window.showTextDocument(vscode.Uri.file(file), { selection, viewColumn: vscode.ViewColumn.One });
}
