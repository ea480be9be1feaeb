// The commands that ask the server about a target or a project.

import * as vscode from "vscode";
import { showLinks } from "./links";
import type { CurrentProject } from "./project";
import * as protocol from "./protocol";
import type { Reports } from "./reports";
import type { Server } from "./server";
import { CHOICES } from "./settings";
import { KINDS } from "./status";
import type { Node } from "./targets";
import { plain } from "./text";

/** A command gets a node from the tree, a name from a code lens, a file from a menu, or nothing. */
export type Subject = Node | { name: string } | vscode.Uri | undefined;

export class Questions {
  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
    private readonly project: CurrentProject,
    private readonly reports: Reports,
  ) {}

  async showTarget(subject: Subject): Promise<void> {
    const target = await this.target(subject);
    if (target) await this.reports.open(target.name, () => this.server.request(protocol.show, target), true);
  }

  async showLinks(subject: Subject): Promise<void> {
    const target = await this.target(subject);
    if (target) showLinks(this.extension, target.name, await this.server.request(protocol.graph, target));
  }

  async why(subject: Subject): Promise<void> {
    const target = await this.target(subject);
    if (!target) return;
    const prompt = `A definition, include directory, option, flag or library that ${plain(target.name)} gets, or should get`;
    const value = subject && "value" in subject ? subject.value.value : await vscode.window.showInputBox({ title: "Why", prompt });
    if (!value) return;
    await this.reports.open(`Why ${value}`, () => this.server.request(protocol.why, { ...target, value }), true);
  }

  async diff(): Promise<void> {
    const { uri, state } = await this.project.require();
    const others = CHOICES.flatMap((key) =>
      KINDS[key]
        .offered(state)
        .filter((value) => value !== state[key])
        .map((value) => ({ label: plain(value), description: KINDS[key].title.toLowerCase(), key, value })),
    );
    const revision = { label: "A git revision...", key: "rev", value: undefined };
    const picked = await vscode.window.showQuickPick([...others, revision], { title: "Compare targets with" });
    const value = picked && (picked.value ?? (await vscode.window.showInputBox({ title: "Git revision", value: "HEAD" })));
    if (!value) return;
    const against = { [picked.key]: value };
    await this.reports.open(`Compared with ${value}`, () => this.server.request(protocol.diff, { uri, against }), false);
  }

  /** The target of the tree's node, the one under the cursor, or one that the user picks. */
  private async target(subject: Subject): Promise<{ uri: string; name: string } | undefined> {
    const { uri } = await this.project.require();
    if (subject && "name" in subject) return { uri, name: subject.name };
    const here = await this.underCursor(uri);
    if (here.length === 1 && here[0]) return { uri, name: here[0] };
    const items = (await this.server.request(protocol.targets, { uri }))
      .filter(({ name }) => here.length === 0 || here.includes(name))
      .map((target) => ({ label: plain(target.name), description: target.kind, name: target.name }));
    const picked = await vscode.window.showQuickPick(items, { title: "Target" });
    return picked && { uri, name: picked.name };
  }

  private async underCursor(uri: string): Promise<string[]> {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document.uri.toString() !== uri) return [];
    const { line, character } = editor.selection.active;
    return this.server.request(protocol.targetsAt, { textDocument: { uri }, position: { line, character } });
  }
}
