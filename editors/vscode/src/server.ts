// Finds and starts the server, and carries requests to it.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute } from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import * as protocol from "./protocol";
import { SECTION, type Settings, userSetting } from "./settings";

const PROGRAM = process.platform === "win32" ? "cmake-analyzer.exe" : "cmake-analyzer";
/** Windows looks for a program in the current directory first, so that must not be the project's. */
const OUTSIDE_PROJECT = { cwd: homedir() };

/** Asks for `cmakeAnalyzer/changed`, and says that branches are dimmed here. */
const VIEWS: lsp.StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { cmakeAnalyzerViews: true };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export class Server {
  private client: lsp.LanguageClient | undefined;
  private starting: Promise<void> = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel("CMake Analyzer", { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when earlier answers may no longer hold. */
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly settings: Settings,
  ) {
    context.subscriptions.push(
      this.log,
      this.changed,
      // With no settings in it, the notification makes the server ask for those of each folder.
      settings.onDidChange(() => this.client?.sendNotification("workspace/didChangeConfiguration", { settings: null })),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration(`${SECTION}.serverPath`)) void this.restart();
      }),
    );
  }

  get running(): boolean {
    return this.client?.isRunning() ?? false;
  }

  restart(): Promise<void> {
    this.starting = this.starting.then(async () => {
      await this.stop();
      const program = this.program();
      await this.start(program).catch((error: unknown) => void this.explainFailure(program, error));
      this.changed.fire();
    });
    return this.starting;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(`The server did not stop by itself: ${messageOf(error)}`);
    });
  }

  async request<P, R>(type: lsp.RequestType<P, R, void>, params: lsp.RequestParam<P>): Promise<R> {
    await this.starting;
    if (!this.client) throw new Error("The server is not running. Run “CMake Analyzer: Restart Server”.");
    return this.client.sendRequest(type, params);
  }

  private program(): string {
    const named = userSetting("serverPath");
    if (typeof named === "string" && named) return named.replace(/^~(?=[/\\])/, homedir());
    const bundled = this.context.asAbsolutePath(`server/${PROGRAM}`);
    return existsSync(bundled) ? bundled : PROGRAM;
  }

  private async start(program: string): Promise<void> {
    // A failure here has a plain cause, which the client library would bury under its retries.
    await promisify(execFile)(program, ["--version"], { ...OUTSIDE_PROJECT, timeout: 30_000 });
    const executable = { command: program, args: ["server"], options: OUTSIDE_PROJECT };
    const client = new lsp.LanguageClient(SECTION, "CMake Analyzer", executable, {
      documentSelector: [
        { scheme: "file", language: "cmake" },
        { scheme: "untitled", language: "cmake" },
      ],
      outputChannel: this.log,
      revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
      initializationOptions: () => this.settings.of(undefined),
      middleware: {
        workspace: {
          configuration: ({ items }) =>
            items.map(({ scopeUri }) => this.settings.of(scopeUri ? vscode.Uri.parse(scopeUri) : undefined)),
        },
      },
    });
    client.registerFeature(VIEWS);
    client.onNotification(protocol.changed, () => {
      this.changed.fire();
    });
    await client.start();
    this.client = client;
  }

  private async explainFailure(program: string, error: unknown): Promise<void> {
    this.log.error(`${program}: ${messageOf(error)}`);
    const missing = (error as NodeJS.ErrnoException).code === "ENOENT" && !existsSync(program);
    const cause = !missing ? messageOf(error) : isAbsolute(program) ? "it does not exist" : "it is not on PATH";
    const advice = `Set ${SECTION}.serverPath to a cmake-analyzer built for this machine, or clear it and install the .vsix for this platform.`;
    const action = await vscode.window.showErrorMessage(`Cannot start ${program}: ${cause}. ${advice}`, "Open Setting", "Show Log");
    if (action === "Open Setting") await vscode.commands.executeCommand("workbench.action.openSettings", `${SECTION}.serverPath`);
    if (action === "Show Log") this.log.show();
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function asRange({ start, end }: lsp.Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
