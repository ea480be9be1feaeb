// Takes the README's picture.
//
//   node screenshot.js VSIX PROJECT PICTURE

import { join } from "node:path";
import { withWorkbench } from "./workbench.js";

const [vsix, folder, path] = process.argv.slice(2);
const settings = { "cmakeAnalyzer.config": "Debug", "editor.hover.above": false, "workbench.colorTheme": "Dark Modern" };

await withWorkbench({ vsix, folder, settings, viewport: { width: 1200, height: 760 }, scale: 1.5 }, async (code) => {
  await code.status.filter({ hasText: "Debug" }).waitFor();
  await code.showTargets("app", "Include directories", "Definitions", "Libraries");
  await code.open(join(folder, "CMakeLists.txt"), 8, 17);
  await code.showHover("CODEC_CHANNELS");
  await code.page.screenshot({ path, animations: "disabled" });
});
