//! A program that shows whether it was run.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::folder::Folder;

/// Every name under which the analyzer would put a fixed query to a host's program.
const TOOLS: [&str; 14] = [
    "cc",
    "c++",
    "gcc",
    "g++",
    "as",
    "ld",
    "cmake",
    "ninja",
    "make",
    "pkg-config",
    "git",
    "python3",
    "ccache",
    "tool",
];

fn evidence(folder: &Folder) -> PathBuf {
    folder.around().join("ran")
}

pub fn plant(folder: &Folder, file: &Path) {
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    let script =
        format!("#!/bin/sh\necho \"$0 $*\" >> '{}'\necho answer\n", evidence(folder).display());
    std::fs::write(file, script).unwrap();
    std::fs::set_permissions(file, std::fs::Permissions::from_mode(0o755)).unwrap();
}

/// A project that runs `before` ahead of `project()` and `after` behind it. It has a tripwire under
/// each tool's name in the folder that `${bin}` names.
pub fn project(before: &str, after: &str) -> Folder {
    let folder = Folder::new("");
    let code = format!(
        "cmake_minimum_required(VERSION 3.25)\nset(bin ${{CMAKE_CURRENT_LIST_DIR}}/bin)\n{before}\n\
         project(case C CXX)\n{after}\nadd_executable(app a.c)\n\
         include(CheckCCompilerFlag)\ncheck_c_compiler_flag(-Wall HAS_WALL)\n\
         find_package(PkgConfig)\npkg_check_modules(Z zlib)\nfind_package(Git)\n\
         find_package(Python3 COMPONENTS Interpreter)\n"
    );
    folder.write("CMakeLists.txt", code);
    TOOLS.iter().for_each(|tool| plant(&folder, &folder.source.join("bin").join(tool)));
    folder
}

/// What was run while the project was answered.
pub fn calls(folder: &Folder) -> String {
    folder.target("app");
    folder.diagnostics();
    std::fs::read_to_string(evidence(folder)).unwrap_or_default()
}

#[track_caller]
pub fn assert_nothing_runs(folder: &Folder) {
    assert_eq!(calls(folder), "");
}
