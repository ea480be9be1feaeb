//! The language server as an editor sees it: a process on standard input and output.

mod connection;
mod editor;

mod completion;
mod diagnostics;
mod editing;
mod navigation;
mod own_requests;
mod positions;
mod robustness;
mod settings;
mod structure;
mod workspaces;
