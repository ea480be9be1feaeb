// The picture of a target's links: an SVG in a view that runs no scripts.

import * as vscode from "vscode";
import { BOX_HEIGHT, type Box, layOut, surroundings } from "./layout";
import type { Graph, Link } from "./protocol";
import { html } from "./text";

export function showLinks(extension: vscode.Uri, name: string, graph: Graph): void {
  const media = vscode.Uri.joinPath(extension, "media");
  const options = { enableCommandUris: ["cmakeAnalyzer.open"], localResourceRoots: [media] };
  const { webview } = vscode.window.createWebviewPanel("cmakeAnalyzer.links", `Links of ${name}`, vscode.ViewColumn.Two, options);
  const shown = surroundings(graph, name);
  const hidden = graph.targets.length - shown.targets.length;
  webview.html = `<!DOCTYPE html>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}">
    <link rel="stylesheet" href="${webview.asWebviewUri(vscode.Uri.joinPath(media, "links.css")).toString()}">
    <p>Arrows lead to dependencies: solid for PUBLIC, dashed for PRIVATE, dotted for INTERFACE. Click a target to open it.
      ${hidden > 0 ? `Left out: ${hidden} that lie further away.` : ""}</p>
    ${picture(name, shown)}`;
}

function picture(chosen: string, graph: Graph): string {
  const { boxes, width, height } = layOut(graph);
  const arrows = graph.links.map((link) => {
    const [from, to] = [boxes.get(link.from), boxes.get(link.to)];
    return from && to ? arrow(link, from, to) : "";
  });
  return `<svg width="${width}" height="${height}">
    <marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" markerUnits="userSpaceOnUse" orient="auto">
      <path d="M0 0L8 4L0 8z"/>
    </marker>
    ${arrows.join("")}${[...boxes.values()].map((box) => label(box, chosen)).join("")}
  </svg>`;
}

function arrow(link: Link, from: Box, to: Box): string {
  const [x1, y1, x2, y2] = [from.x + from.width, from.y + BOX_HEIGHT / 2, to.x, to.y + BOX_HEIGHT / 2];
  const bend = Math.max(30, (x2 - x1) / 2);
  return `<path class="link ${html(link.scope.toLowerCase())}" marker-end="url(#tip)"
      d="M${x1} ${y1}C${x1 + bend} ${y1} ${x2 - bend} ${y2} ${x2} ${y2}">
    <title>${html(`${link.from} links ${link.to} as ${link.scope.toUpperCase()}`)}</title>
  </path>`;
}

function label({ target, x, y, width }: Box, chosen: string): string {
  const classes = ["target", target.name === chosen && "chosen", target.imported && "imported"].filter(Boolean).join(" ");
  const link = `command:cmakeAnalyzer.open?${encodeURIComponent(JSON.stringify([target.declared]))}`;
  return `<a class="${classes}" href="${link}">
    <title>${html(target.kind)}</title>
    <rect x="${x}" y="${y}" width="${width}" height="${BOX_HEIGHT}" rx="4"/>
    <text x="${x + width / 2}" y="${y + BOX_HEIGHT / 2}">${html(target.name)}</text>
  </a>`;
}
