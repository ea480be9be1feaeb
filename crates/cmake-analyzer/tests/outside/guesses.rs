//! A guess is marked, and a cache or the disk turns it into a fact.

use crate::folder::{Folder, defining};
use crate::marked;

fn write_cache(folder: &Folder, entries: &str) {
    let home = folder.source.display();
    folder
        .write("build/CMakeCache.txt", format!("CMAKE_HOME_DIRECTORY:INTERNAL={home}\n{entries}"));
}

#[test]
fn a_check_is_guessed_until_the_cache_answers() {
    let code = "include(CheckSymbolExists)\ncheck_symbol_exists(mmap sys/mman.h HAS)\n\
                try_compile(BUILDS SOURCE_FROM_CONTENT m.c \"int main() { return absent; }\")\n\
                if(NOT HAS)\nmessage(FATAL_ERROR never)\nendif()";
    let folder = Folder::new(defining(code, "HAS=${HAS} BUILDS=${BUILDS} PLAIN"));
    assert_eq!(marked(&folder), "BUILDS=FALSE? HAS=1? PLAIN");
    write_cache(&folder, "HAS:INTERNAL=2\nBUILDS:INTERNAL=TRUE\n");
    assert_eq!(marked(&folder), "BUILDS=TRUE HAS=2 PLAIN");
}

#[test]
fn the_output_of_a_program_is_assumed_until_it_is_given() {
    let code = "execute_process(COMMAND sh -c date OUTPUT_VARIABLE when RESULT_VARIABLE status)";
    let folder = Folder::new(defining(code, "WHEN=${when} STATUS=${status}"));
    assert_eq!(marked(&folder), "STATUS=0? WHEN=?");
    assert_eq!(marked(&folder.with("-Dwhen=now")), "STATUS=0? WHEN=now");
}

#[test]
fn git_is_answered_from_the_repositorys_files() {
    let code = "execute_process(COMMAND git rev-parse HEAD WORKING_DIRECTORY ${CMAKE_SOURCE_DIR} \
                OUTPUT_VARIABLE commit RESULT_VARIABLE status OUTPUT_STRIP_TRAILING_WHITESPACE)";
    let folder = Folder::new(defining(code, "AT=${commit} STATUS=${status}"));
    assert_eq!(marked(&folder), "AT= STATUS=128");
    let commit = "1234567890".repeat(4);
    folder.write(".git/HEAD", "ref: refs/heads/main\n");
    folder.write(".git/packed-refs", format!("{commit} refs/heads/main\n"));
    assert_eq!(marked(&folder), format!("AT={commit} STATUS=0"));
}

#[test]
fn fetched_code_is_assumed_until_it_is_on_disk() {
    let code = "include(FetchContent)\nFetchContent_Declare(dep URL https://example.invalid/dep.zip)\n\
                FetchContent_MakeAvailable(dep)";
    let folder = Folder::new(defining(code, "OWN") + "target_link_libraries(app PRIVATE dep::dep)");
    assert!(folder.diagnostics().iter().all(|it| it["severity"] == "information"));
    assert_eq!(marked(&folder), "OWN");
    let dependency = "add_library(dep INTERFACE)\nadd_library(dep::dep ALIAS dep)\n\
                      target_compile_definitions(dep INTERFACE DEP)";
    folder.write("build/_deps/dep-src/CMakeLists.txt", dependency);
    folder.assert_clean();
    assert_eq!(marked(&folder), "DEP OWN");
}

#[test]
fn a_package_manager_that_is_not_downloaded_raises_no_error() {
    let code = "file(DOWNLOAD https://example.invalid/CPM.cmake ${CMAKE_BINARY_DIR}/CPM.cmake)\n\
                include(${CMAKE_BINARY_DIR}/CPM.cmake)\nCPMAddPackage(\"gh:owner/dep#1.0\")";
    let folder = Folder::new(defining(code, "OWN") + "target_link_libraries(app PRIVATE dep::dep)");
    assert!(folder.diagnostics().iter().all(|it| it["severity"] == "information"));
    assert_eq!(marked(&folder), "OWN");
}
