// Takes the README's picture.
//
//   node screenshot.js VSIX PROJECT PICTURE

import { join } from "node:path";
import { withWorkbench } from "./workbench.js";

const [vsix, folder, path] = process.argv.slice(2);
const settings = { "cmakeAnalyzer.config": "Debug", "editor.hover.above": false, "workbench.colorTheme": "Dark Modern" };
const viewport = { width: 1260, height: 780 };

await withWorkbench({ vsix, folder, settings, viewport, scale: 1.5 }, async (code) => {
  await code.status.filter({ hasText: "Debug" }).waitFor();
  await code.showTargets("app", "Include directories", "Definitions", "Libraries");
  await code.open(join(folder, "CMakeLists.txt"), 8, 17);
  await code.showHover("CODEC_CHANNELS");
  // A hover opens ten lines high, and its lower edge can be dragged.
  const { x, y, width, height } = await code.page.locator(".monaco-resizable-hover:visible").boundingBox();
  const { mouse } = code.page;
  await mouse.move(x + width / 2, y + height - 1);
  await mouse.down();
  await mouse.move(x + width / 2, viewport.height - 40, { steps: 4 });
  await mouse.up();
  await mouse.move(x + width - 40, y + 20);
  await code.page.screenshot({ path, animations: "disabled" });
});
