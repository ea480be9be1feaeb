// Follows the build directory of the CMake Tools extension, where that is installed.

import * as vscode from "vscode";

/** The part of CMake Tools' public interface that is used here. */
interface Exports {
  getApi(version: number): Api;
}

interface Api {
  onActiveProjectChanged: vscode.Event<unknown>;
  getProject(folder: vscode.Uri): Promise<Project | undefined>;
}

interface Project {
  onCodeModelChanged: vscode.Event<void>;
  onSelectedConfigurationChanged?: vscode.Event<unknown>;
  getBuildDirectory(): Promise<string | undefined>;
}

export class CMakeTools implements vscode.Disposable {
  private readonly directories = new Map<string, string | undefined>();
  private readonly followed = new WeakSet<Api | Project>();
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly onChange: () => void) {
    this.listeners = [
      vscode.extensions.onDidChange(this.update),
      vscode.workspace.onDidChangeWorkspaceFolders(this.update),
      vscode.workspace.onDidGrantWorkspaceTrust(this.update),
    ];
    this.update();
  }

  buildDirectory(folder: vscode.WorkspaceFolder): string | undefined {
    return this.directories.get(folder.uri.toString());
  }

  private readonly update = (): void => {
    this.ask().catch((error: unknown) => {
      console.warn("CMake Tools did not give its build directory", error);
    });
  };

  private async ask(): Promise<void> {
    const extension = vscode.extensions.getExtension<Exports>("ms-vscode.cmake-tools");
    // CMake Tools may configure the project as it starts.
    if (!extension || !vscode.workspace.isTrusted) return;
    const api = (await extension.activate()).getApi(1);
    this.follow(api, [api.onActiveProjectChanged]);
    for (const folder of vscode.workspace.workspaceFolders ?? []) {
      const project = await api.getProject(folder.uri);
      if (project) this.follow(project, [project.onCodeModelChanged, project.onSelectedConfigurationChanged]);
      const directory = await project?.getBuildDirectory();
      if (directory !== this.buildDirectory(folder)) {
        this.directories.set(folder.uri.toString(), directory);
        this.onChange();
      }
    }
  }

  private follow(source: Api | Project, events: (vscode.Event<unknown> | undefined)[]): void {
    if (this.followed.has(source)) return;
    this.followed.add(source);
    for (const event of events) event?.(this.update, undefined, this.listeners);
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners).dispose();
  }
}
