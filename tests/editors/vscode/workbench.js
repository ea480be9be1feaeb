// Real VS Code in Chromium, with the packaged extension installed, and the moves that a user makes in it.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

const CODE_SERVER = join(import.meta.dirname, "node_modules/code-server/out/node/entry.js");
const TIMEOUT = 60_000;
const OFFLINE = ["--disable-telemetry", "--disable-update-check", "--disable-proxy", "--disable-workspace-trust"];
const QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
const QUIET_WORKBENCH = {
  "chat.disableAIFeatures": true,
  "editor.autoClosingBrackets": "never",
  "editor.minimap.enabled": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "window.commandCenter": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

/** Runs `use` on a window that has `folder` open. A failure leaves a picture of the window. */
export async function withWorkbench({ vsix, folder, settings, machineSettings, viewport, scale }, use) {
  const home = mkdtempSync(join(tmpdir(), "cmake-analyzer-vscode-"));
  writeSettings(join(home, "User"), { ...QUIET_WORKBENCH, ...settings });
  // The window is a remote one, where a setting of machine scope belongs here. In the user's file it counts only at times.
  writeSettings(join(home, "Machine"), machineSettings ?? {});
  const code = [CODE_SERVER, "--config", join(home, "config.yaml"), "--user-data-dir", home, "--extensions-dir", join(home, "extensions")];
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: home };
  execFileSync(process.execPath, [...code, "--install-extension", vsix], { env, stdio: "pipe" });

  const listen = ["--bind-addr", "127.0.0.1:0", "--auth", "none", ...OFFLINE];
  // It complains at length of native modules that it can do without.
  const log = openSync(join(import.meta.dirname, "code-server.log"), "w");
  // In a group of its own, so that all that it starts can be ended with it.
  const server = spawn(process.execPath, [...code, ...listen], { env, detached: true, stdio: ["ignore", "pipe", log] });
  const ended = once(server, "exit");
  let browser, page;
  try {
    const address = await addressOf(server);
    browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: QUIET_BROWSER });
    page = await browser.newPage({ viewport: viewport ?? { width: 1400, height: 900 }, deviceScaleFactor: scale ?? 1 });
    page.setDefaultTimeout(TIMEOUT);
    await page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
    await use(new Workbench(page, folder));
  } catch (error) {
    const path = join(import.meta.dirname, "failure.png");
    await page?.screenshot({ path }).then(() => console.error(`The window at the failure: ${path}`));
    throw error;
  } finally {
    await browser?.close();
    if (server.exitCode === null) process.kill(-server.pid, "SIGKILL");
    await ended;
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

function writeSettings(folder, settings) {
  mkdirSync(folder);
  writeFileSync(join(folder, "settings.json"), JSON.stringify(settings));
}

async function addressOf(server) {
  for await (const line of createInterface(server.stdout)) {
    const address = /listening on (http:\S+)/.exec(line)?.[1];
    if (address) {
      server.stdout.resume();
      return address;
    }
  }
  throw new Error("code-server ended before it listened; see code-server.log beside this script");
}

class Workbench {
  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    this.status = page.locator('[id="cmake-analyzer.cmake-analyzer.status"]');
    this.editor = page.locator(".editor-group-container.active .monaco-editor").first();
    this.hover = page.locator(".monaco-hover:visible");
  }

  /** Chooses by its whole name from the list that is open, which may still show the rows of an earlier text. */
  async pick(name) {
    const row = `.quick-input-list .monaco-list-row:is([aria-label="${name}"], [aria-label^="${name}, "]):visible`;
    // A list reuses its rows, so another entry can take this one's place while the mouse moves to it.
    await this.page.locator(row).first().dispatchEvent("click");
  }

  async enter(text) {
    await this.page.locator(".quick-input-box input:visible").fill(text);
  }

  async command(title) {
    await this.page.keyboard.press("F1");
    await this.enter(`>${title}`);
    await this.pick(title);
  }

  /** `file` is absolute. */
  async open(file, line = 1, column = 1) {
    await this.page.keyboard.press("Control+P");
    await this.enter(`${file}:${line}:${column}`);
    await this.pick(`${basename(file)} ${relative(this.folder, dirname(file))}`.trim());
    await this.waitUntilAt(file, line);
  }

  async waitUntilAt(file, line) {
    await this.page.locator(`.editor-group-container.active .monaco-editor[data-uri$="${file}"]`).waitFor();
    await this.page.locator('[id="status.editor.selection"]', { hasText: `Ln ${line},` }).waitFor();
  }

  async showHover(text) {
    await this.page.keyboard.press("Control+K");
    await this.page.keyboard.press("Control+I");
    await this.hover.filter({ hasText: text }).waitFor();
  }

  /** The row of the Targets tree whose label is `label`. */
  row(label) {
    const tree = this.page.locator(".customview-tree");
    return tree.locator(".monaco-list-row", { has: this.page.locator(".label-name").getByText(label, { exact: true }) });
  }

  /** Shows the Targets tree with these rows expanded. */
  async showTargets(...labels) {
    await this.command("CMake Analyzer: Focus on Targets View");
    for (const label of labels) await this.row(label).locator(".monaco-tl-twistie").click();
  }

  /** An editor draws spaces as no-break spaces. */
  async waitForText(pattern, editor = this.editor) {
    await editor.locator(".view-line", { hasText: new RegExp(pattern.replaceAll(" ", "\\s")) }).first().waitFor();
  }

  /** Waits for a report that matches `pattern`, and closes it. */
  async readReport(pattern) {
    const report = this.page.locator('.editor-group-container.active .monaco-editor[data-uri^="cmake-analyzer:"]');
    await this.waitForText(pattern, report);
    await this.command("View: Close Editor");
    await report.waitFor({ state: "detached" });
  }
}
