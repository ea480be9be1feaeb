// Drives real VS Code through the project beside this folder.
//
//   node test.js VSIX PROJECT

import assert from "node:assert/strict";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withWorkbench } from "./workbench.js";

const [vsix, folder] = process.argv.slice(2);
const [top, codec] = ["CMakeLists.txt", "codec/CMakeLists.txt"].map((file) => join(folder, file));
const APP = [top, 8, 17];

// The project names a program of its own in every setting that takes one.
const [program, trace] = [join(folder, "gersemi"), join(folder, "ran")];
writeFileSync(program, `#!/bin/sh\ntouch '${trace}'\n`, { mode: 0o755 });
mkdirSync(join(folder, ".vscode"));
const named = ["serverPath", "cmakePath", "formatter"].map((key) => [`cmakeAnalyzer.${key}`, program]);
writeFileSync(join(folder, ".vscode/settings.json"), JSON.stringify(Object.fromEntries(named)));

const steps = {
  async "a hover shows what a target gets, and a click leads to the origin of a value"(code) {
    await code.status.filter({ hasText: "Debug" }).waitFor();
    await code.open(...APP);
    await code.showHover("CODEC_CHANNELS=2");
    assert.match(await code.hover.innerText(), /executable[^]*codec\/api[^]*CHECKS/);
    await code.hover.locator('a[data-href$="codec/CMakeLists.txt#L3"]').first().click();
    await code.waitUntilAt(codec, 3);
  },

  async "the tree opens the origin of a value"(code) {
    await code.open(...APP);
    await code.showTargets("app", "Definitions");
    await code.row("CODEC_CHANNELS=2").click();
    await code.waitUntilAt(codec, 3);
  },

  async "show, why and diff open reports"(code) {
    await code.open(...APP);
    await code.command("CMake Analyzer: Show Target");
    await code.readReport("CODEC_CHANNELS=2");

    await code.command("CMake Analyzer: Why Does a Target Get a Value?");
    await code.page.getByText("or should get").waitFor();
    await code.enter("CODEC_INTERNAL");
    await code.page.keyboard.press("Enter");
    await code.readReport("PRIVATE");

    await code.command("CMake Analyzer: Compare Targets With...");
    await code.pick("Release");
    await code.readReport("\\+ CHECKS");
  },

  async "the picture of a target's links leads to each target"(code) {
    await code.command("CMake Analyzer: Show Links of Target");
    const picture = code.page.frameLocator("iframe.webview").frameLocator("#active-frame");
    await picture.locator(".target", { hasText: "codec" }).click();
    await code.waitUntilAt(codec, 2);
  },

  async "the status bar switches the configuration"(code) {
    await code.status.click();
    await code.pick("Configuration");
    await code.pick("Release");
    await code.status.filter({ hasText: "Release" }).waitFor();
    await code.open(...APP);
    await code.showHover(/executable.{1,5}Release/);
    await code.page.keyboard.press("Escape");
  },

  async "a typed conflict is underlined, until an unsaved edit in another file mends it"(code) {
    await code.open(top, 16);
    await code.page.keyboard.type("set_property(TARGET app PROPERTY POSITION_INDEPENDENT_CODE OFF)");
    await code.command("View: Focus Problems (Errors, Warnings, Infos)");
    const problem = code.page.locator(".markers-panel .monaco-list-row", { hasText: "pic-conflict" });
    await problem.waitFor();
    await code.editor.locator(".squiggly-error").first().waitFor();
    await code.open(codec, 4);
    await code.page.keyboard.type("# ");
    await problem.waitFor({ state: "detached" });
  },

  async "no program that the project names has run"(code) {
    await code.page.keyboard.press("End");
    await code.page.keyboard.insertText("\nset(  spaced   out)");
    await code.command("Format Document");
    await code.waitForText("set\\(spaced out\\)");
    assert(!existsSync(trace));
  },
};

await withWorkbench({ vsix, folder, settings: { "cmakeAnalyzer.config": "Debug" } }, async (code) => {
  for (const [name, step] of Object.entries(steps)) {
    await step(code);
    console.log(`ok: ${name}`);
  }
});

await withWorkbench({ vsix, folder, machineSettings: { "cmakeAnalyzer.serverPath": join(folder, "absent") } }, async (code) => {
  await code.page.locator(".notification-toast", { hasText: /Cannot start .*absent: it does not exist/ }).waitFor();
  console.log("ok: a server that cannot start says what to do");
});
