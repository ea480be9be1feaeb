// The server's own requests, as docs/editors.md describes them.

import { NotificationType0, type Position, type Range, RequestType } from "vscode-languageclient/node";

/** Any file or folder of a project. */
interface InProject {
  uri: string;
}

interface OfTarget extends InProject {
  name: string;
}

/** Lines count from 1. */
export interface Frame {
  file: string;
  line: number;
}

export interface Project {
  source: string;
  buildDirectory: string;
  config: string;
  configs: string[];
  preset: string | null;
  presets: string[];
  platform: string | null;
  platforms: string[];
}

export interface TargetSummary {
  name: string;
  /** As in "static library". */
  kind: string;
  imported: boolean;
  /** The call that spells its name. */
  declared: Frame;
}

export interface Value {
  value: string;
  system?: boolean;
  /** Innermost first. */
  origin: Frame[];
  via: { target: string }[];
  assumed: string[];
}

export interface Target {
  name: string;
  compile_groups: { language: string; includes: Value[]; definitions: Value[]; options: Value[]; flags: Value[] }[];
  link: { libraries: Value[]; options: Value[]; directories: Value[] };
}

/** What a target hands to consumers. */
export type Interface = Record<
  "includes" | "definitions" | "options" | "features" | "libraries" | "link_options" | "link_directories",
  Value[]
>;

export interface Link {
  from: string;
  to: string;
  scope: string;
}

export interface Graph {
  targets: TargetSummary[];
  links: Link[];
}

/** Plain text, with the places that parts of it stand for. */
export interface Report {
  text: string;
  links: { range: Range; target: string }[];
}

export type Against = Partial<Record<"config" | "preset" | "platform" | "rev", string>>;

function request<Params, Result>(name: string) {
  return new RequestType<Params, Result, void>(`cmakeAnalyzer/${name}`);
}

export const project = request<InProject, Project | null>("project");
export const targets = request<InProject, TargetSummary[]>("targets");
export const targetsAt = request<{ textDocument: InProject; position: Position }, string[]>("targetsAt");
export const target = request<OfTarget, Target>("target");
export const interfaceOf = request<OfTarget, Interface>("interface");
export const graph = request<OfTarget, Graph>("graph");
export const show = request<OfTarget, Report>("show");
export const why = request<OfTarget & { value: string }, Report>("why");
export const diff = request<InProject & { against: Against }, Report>("diff");
export const inactiveRanges = request<InProject, { range: Range; reason: string }[]>("inactiveRanges");
export const changed = new NotificationType0("cmakeAnalyzer/changed");
