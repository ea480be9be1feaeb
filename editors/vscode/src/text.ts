// Makes a project's text safe to show, and short to read.

import { isAbsolute, relative } from "node:path";

/** Labels and the status bar draw `$(name)` as an icon, and notifications `[text](command:...)` as a link. */
export function plain(text: string): string {
  return text.replaceAll("$(", "$\u200b(").replaceAll("](", "]\u200b(");
}

export function html(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function shortPath(path: string, source: string): string {
  if (!isAbsolute(path)) return path;
  const inside = relative(source, path);
  return inside.startsWith("..") ? path : inside || ".";
}
