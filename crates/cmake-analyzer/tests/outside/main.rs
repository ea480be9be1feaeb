//! What lies outside a project: toolchains, checks, programs and downloads, and how guesses about
//! them are marked.
#![cfg(target_os = "linux")]

#[path = "../hostile/folder.rs"]
pub mod folder;
mod guesses;
mod toolchains;

/// The definitions of `app` in alphabetical order, each assumed one with a `?` after it.
fn marked(folder: &folder::Folder) -> String {
    let show = |definition: &serde_json::Value| {
        let is_certain = definition["assumed"].as_array().unwrap().is_empty();
        format!("{}{}", definition["value"].as_str().unwrap(), if is_certain { "" } else { "?" })
    };
    let mut all: Vec<String> = folder.definitions().iter().map(show).collect();
    all.sort();
    all.join(" ")
}
