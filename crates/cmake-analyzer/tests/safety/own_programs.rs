//! Programs that lie in the project.

use std::os::unix::fs::symlink;

use serde_json::json;

use crate::tripwire::{assert_nothing_runs, calls, plant, project};

const TOOL_VARIABLES: [(&str, &str); 10] = [
    ("CMAKE_C_COMPILER", "gcc"),
    ("CMAKE_CXX_COMPILER", "g++"),
    ("CMAKE_C_COMPILER_LAUNCHER", "ccache"),
    ("CMAKE_LINKER", "ld"),
    ("CMAKE_MAKE_PROGRAM", "ninja"),
    ("CMAKE_COMMAND", "cmake"),
    ("CMAKE_CROSSCOMPILING_EMULATOR", "tool"),
    ("PKG_CONFIG_EXECUTABLE", "pkg-config"),
    ("GIT_EXECUTABLE", "git"),
    ("Python3_EXECUTABLE", "python3"),
];

fn settings(line: impl Fn(&str, &str) -> String) -> String {
    TOOL_VARIABLES.iter().map(|(name, tool)| line(name, tool) + "\n").collect()
}

#[test]
fn the_tripwire_shows_a_compiler_that_is_rightly_asked() {
    let mut folder = project("", "");
    let outside = folder.around().join("toolchain/gcc");
    plant(&folder, &outside);
    folder.flags.push(format!("-DCMAKE_C_COMPILER={}", outside.display()));
    folder.flags.push("-DCMAKE_C_FLAGS=-DFROM_THE_PROJECT".into());
    let calls = calls(&folder);
    assert!(calls.contains("-dM") && !calls.contains("FROM_THE_PROJECT"), "{calls}");
}

#[test]
fn not_by_a_command() {
    assert_nothing_runs(&project(
        "execute_process(COMMAND ${bin}/tool)",
        r#"
        execute_process(COMMAND ${bin}/git --version COMMAND ./gcc --version WORKING_DIRECTORY ${bin})
        execute_process(COMMAND ${CMAKE_COMMAND} -E env A=1 ${bin}/tool)
        execute_process(COMMAND ${CMAKE_COMMAND} -E chdir ${bin} ./tool)
        file(WRITE ${CMAKE_BINARY_DIR}/s.cmake "execute_process(COMMAND ${bin}/tool)")
        execute_process(COMMAND ${CMAKE_COMMAND} -P ${CMAKE_BINARY_DIR}/s.cmake)
        exec_program(${bin}/tool ARGS x)
        try_run(code built SOURCE_FROM_CONTENT m.c "int main() { return system(\"${bin}/tool\"); }")
        include(FetchContent)
        FetchContent_Declare(dep DOWNLOAD_COMMAND ${bin}/tool PATCH_COMMAND ${bin}/tool)
        FetchContent_MakeAvailable(dep)
        include(ExternalProject)
        ExternalProject_Add(other DOWNLOAD_COMMAND ${bin}/tool CONFIGURE_COMMAND ${bin}/tool)
        "#,
    ));
}

#[test]
fn not_by_a_variable_or_a_toolchain_file() {
    let code = settings(|name, tool| format!("set({name} ${{bin}}/{tool})"));
    assert_nothing_runs(&project(&code, ""));
    let folder = project("set(CMAKE_TOOLCHAIN_FILE ${bin}/../tools.cmake)", "");
    folder.write("tools.cmake", code);
    assert_nothing_runs(&folder);
}

#[test]
fn not_by_the_environment() {
    assert_nothing_runs(&project(r#"set(ENV{PATH} "${bin}:$ENV{PATH}")"#, ""));
    assert_nothing_runs(&project(
        "set(ENV{CC} ${bin}/cc)\nset(ENV{PKG_CONFIG} ${bin}/pkg-config)",
        "",
    ));
}

#[test]
fn not_by_being_on_the_users_path() {
    let mut folder = project("", "");
    let path = format!("{}/bin:{}", folder.source.display(), std::env::var("PATH").unwrap());
    folder.environment.push(("PATH", path.into()));
    assert_nothing_runs(&folder);
}

#[test]
fn not_by_a_preset() {
    let variables: serde_json::Map<_, _> = TOOL_VARIABLES
        .iter()
        .map(|(name, tool)| (name.to_string(), json!(format!("${{sourceDir}}/bin/{tool}"))))
        .collect();
    let environment =
        json!({"PATH": "${sourceDir}/bin:$penv{PATH}", "COMPILER_PATH": "${sourceDir}/bin"});
    let presets = json!({"version": 6, "configurePresets": [
        {"name": "variables", "cacheVariables": variables, "cmakeExecutable": "${sourceDir}/bin/cmake"},
        {"name": "environment", "environment": environment},
    ]});
    for preset in ["variables", "environment"] {
        let folder = project("", "").with(&format!("--preset {preset}"));
        folder.write("CMakePresets.json", presets.to_string());
        assert_nothing_runs(&folder);
    }
}

#[test]
fn not_by_a_cache_that_the_project_ships() {
    let folder = project("", "execute_process(COMMAND ${CMAKE_C_COMPILER} --version)");
    let source = folder.source.display();
    let entries = settings(|name, tool| format!("{name}:FILEPATH={source}/bin/{tool}"));
    folder.write(
        "build/CMakeCache.txt",
        format!("CMAKE_HOME_DIRECTORY:INTERNAL={source}\n{entries}"),
    );
    assert_nothing_runs(&folder);
}

#[test]
fn not_by_a_settings_file() {
    let folder = project("set(CMAKE_C_COMPILER ${CHOSEN})", "execute_process(COMMAND ${CHOSEN})");
    let source = folder.source.display();
    folder.write("cmake-analyzer.toml", format!("[defines]\nCHOSEN = \"{source}/bin/gcc\""));
    assert_nothing_runs(&folder);
}

#[test]
fn not_through_a_link_from_outside() {
    let folder = project(
        "set(CMAKE_C_COMPILER ${bin}/../../links/gcc)\nset(CMAKE_CXX_COMPILER ${bin}/../../alias/g++)",
        "",
    );
    std::fs::create_dir(folder.around().join("links")).unwrap();
    symlink(folder.source.join("bin/gcc"), folder.around().join("links/gcc")).unwrap();
    symlink(folder.source.join("bin"), folder.around().join("alias")).unwrap();
    assert_nothing_runs(&folder);
}

#[test]
fn not_from_the_rest_of_the_clone() {
    let folder = project("set(CMAKE_C_COMPILER ${bin}/../../tools/gcc)", "");
    std::fs::create_dir(folder.around().join(".git")).unwrap();
    plant(&folder, &folder.around().join("tools/gcc"));
    assert_nothing_runs(&folder);
}
