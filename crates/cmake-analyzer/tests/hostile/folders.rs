//! Odd names, symbolic links and files that cannot be read.

use std::os::unix::fs::symlink;

use crate::folder::{Folder, defining};

#[test]
fn a_folder_may_have_any_name() {
    let code = "file(GLOB found *.c)\nadd_executable(app ${found})\nadd_subdirectory(\"s #%20\")\n";
    for name in ["a b", "100%25", "c#", "r&d", "(old)", "{x}", "été", "漢字"] {
        let folder = Folder::named(name, code);
        folder.write("s #%20/CMakeLists.txt", "target_include_directories(app PRIVATE .)\n");
        folder.assert_clean();
        let group = &folder.target("app")["compile_groups"][0];
        assert_eq!(group["sources"][0], folder.source.join("a.c").to_str().unwrap());
        let listing = folder.source.join("s #%20/CMakeLists.txt");
        assert_eq!(group["includes"][0]["origin"][0]["file"], listing.to_str().unwrap());
    }
}

#[test]
fn a_folder_may_have_square_brackets() {
    let folder = Folder::named("[work]", defining("include(part.cmake)", "${PART}"));
    folder.write("part.cmake", "set(PART X)\n");
    folder.assert_clean();
    assert_eq!(folder.defined(), ["X"]);
}

#[test]
fn answers_use_the_path_that_was_opened() {
    let mut folder = Folder::new(defining("", "X"));
    let link = folder.around().join("link");
    symlink(&folder.source, &link).unwrap();
    folder.source = link;
    let target = folder.target("app");
    assert_eq!(target["origin"][0]["file"], folder.source.join("CMakeLists.txt").to_str().unwrap());
    let source = folder.source.join("a.c");
    assert_eq!(target["compile_groups"][0]["sources"][0], source.to_str().unwrap());
}

#[test]
fn a_glob_survives_links_that_loop() {
    let code = "file(GLOB_RECURSE found FOLLOW_SYMLINKS RELATIVE ${PROJECT_SOURCE_DIR} d/*.h)
        list(GET found -1 last)";
    let folder = Folder::new(defining(code, "LAST=${last}"));
    folder.write("d/z.h", "");
    symlink(".", folder.source.join("d/again")).unwrap();
    symlink("self", folder.source.join("d/self")).unwrap();
    assert!(folder.diagnostics().iter().all(|it| it["severity"] != "error"));
    assert_eq!(folder.defined(), ["LAST=d/z.h"]);
}

#[test]
fn a_file_that_cannot_be_read_gets_one_diagnostic() {
    for code in ["include(loop.cmake)", "file(READ loop.cmake text)", "add_subdirectory(sub)"] {
        let folder = Folder::new(defining(code, "X"));
        symlink("loop.cmake", folder.source.join("loop.cmake")).unwrap();
        folder.write("sub/CMakeLists.txt/inside", "");
        assert_eq!(folder.diagnostic()["line"], 3, "{code}");
        assert_eq!(folder.defined(), ["X"]);
    }
}

#[test]
fn a_device_or_a_pipe_is_not_read() {
    for path in ["/dev/zero", "${PROJECT_SOURCE_DIR}/pipe"] {
        for command in [
            "file(READ @ text)",
            "file(STRINGS @ text)",
            "file(MD5 @ text)",
            "configure_file(@ copy)",
            "include(@)",
        ] {
            let folder = Folder::new(defining("", "X") + &command.replace('@', path));
            let made =
                std::process::Command::new("mkfifo").arg(folder.source.join("pipe")).status();
            assert!(made.unwrap().success());
            let diagnostic = folder.diagnostic();
            assert!(diagnostic["message"].as_str().unwrap().contains("pipe"), "{diagnostic}");
            assert_eq!(folder.defined(), ["X"]);
        }
    }
}
