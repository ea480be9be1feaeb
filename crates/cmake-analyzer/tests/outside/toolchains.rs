//! Other platforms, compilers that are not installed, and a host with no tools at all.

use crate::folder::{Folder, defining};
use crate::marked;

const BRANCHES: &str = "enable_language(CXX)\nadd_library(lib SHARED a.c)\n\
    foreach(name WIN32 APPLE UNIX LINUX MSVC MINGW)\nif(${name})\nlist(APPEND taken ${name})\nendif()\nendforeach()";

fn artifacts(folder: &Folder, target: &str) -> Vec<String> {
    let paths: Vec<String> =
        serde_json::from_value(folder.target(target)["artifacts"].take()).unwrap();
    paths.iter().map(|path| path.rsplit('/').next().unwrap().to_owned()).collect()
}

fn without_tools(mut folder: Folder) -> Folder {
    folder.environment.push(("PATH", folder.around().join("nothing")));
    folder
}

#[test]
fn a_platform_takes_its_branches_and_names_with_or_without_cmake() {
    let platforms = [
        ("windows", "MSVC? WIN32", &["lib.dll", "lib.lib"][..]),
        ("macos", "APPLE UNIX", &["liblib.dylib"]),
        ("linux", "LINUX UNIX", &["liblib.so"]),
    ];
    for (platform, taken, files) in platforms {
        let folder =
            || Folder::new(defining(BRANCHES, "${taken}")).with(&format!("--platform {platform}"));
        for folder in [folder(), without_tools(folder())] {
            folder.assert_clean();
            assert_eq!(marked(&folder), taken);
            assert_eq!(artifacts(&folder, "lib"), files);
        }
    }
}

#[test]
fn a_cross_compiler_that_is_not_installed_is_known_by_its_name() {
    let definitions =
        "${CMAKE_C_COMPILER_ID} BITS=${CMAKE_SIZEOF_VOID_P} CROSS=${CMAKE_CROSSCOMPILING}";
    let mut folder = Folder::new(defining("", definitions));
    let toolchain = "set(CMAKE_SYSTEM_NAME Generic)\nset(CMAKE_SYSTEM_PROCESSOR arm)\n\
                     set(CMAKE_C_COMPILER arm-absent-eabi-gcc)";
    folder.write("arm.cmake", toolchain);
    folder.flags.push(format!("--toolchain={}/arm.cmake", folder.source.display()));
    folder.assert_clean();
    assert_eq!(marked(&folder), "BITS=4? CROSS=TRUE GNU");
}

#[test]
fn sources_of_a_language_without_a_compiler_get_their_values() {
    for (language, source) in
        [("CUDA", "k.cu"), ("Fortran", "k.f90"), ("OBJC", "k.m"), ("ASM_NASM", "k.asm")]
    {
        let folder = Folder::new(format!(
            "enable_language({language})\nadd_library(app {source})\ntarget_compile_definitions(app PRIVATE D)"
        ));
        folder.write(source, "");
        folder.assert_clean();
        assert_eq!(folder.target("app")["compile_groups"][0]["language"], language);
        assert_eq!(marked(&folder), "D");
    }
}

#[test]
fn the_common_modules_work_without_cmake() {
    let code = r#"
        foreach(module GNUInstallDirs CheckIncludeFile CheckTypeSize CheckCCompilerFlag CTest
            CMakeDependentOption FetchContent CMakePushCheckState)
          include(${module})
        endforeach()
        find_package(Threads REQUIRED)
        link_libraries(Threads::Threads)
        cmake_dependent_option(EXTRA "" ON "NOT BUILD_TESTING" OFF)
        cmake_push_check_state(RESET)
        check_include_file(unistd.h POSIX)
        check_include_file(windows.h WINDOWS)
        check_type_size(long LONG)
        check_c_compiler_flag(-Wall WALL)
        cmake_pop_check_state()
        FetchContent_Declare(dep SOURCE_DIR ${CMAKE_SOURCE_DIR}/dep)
        FetchContent_MakeAvailable(dep)
        link_libraries(dep)"#;
    let definitions =
        "A=${CMAKE_INSTALL_INCLUDEDIR} B=${EXTRA} C=${POSIX} D=${WINDOWS} E=${LONG} F=${WALL}";
    let folder = without_tools(Folder::new(defining(code, definitions)));
    folder.write(
        "dep/CMakeLists.txt",
        "add_library(dep INTERFACE)\ntarget_compile_definitions(dep INTERFACE G)",
    );
    folder.assert_clean();
    assert_eq!(marked(&folder), "A=include B=OFF C=1? D=? E=8? F=1? G");
}

#[test]
fn a_damaged_record_of_a_compiler_is_made_again() {
    let mut folder = Folder::new(defining("", "V=${CMAKE_C_COMPILER_VERSION}"));
    let cache = folder.around().join("cache");
    folder.environment = vec![("XDG_CACHE_HOME", cache.clone())];
    let first = marked(&folder);
    let records: Vec<_> =
        std::fs::read_dir(cache.join("cmake-analyzer/tools-1")).unwrap().flatten().collect();
    assert!(!records.is_empty() && !first.ends_with('?'));
    records.iter().for_each(|record| std::fs::write(record.path(), "damaged\n").unwrap());
    assert_eq!(marked(&folder), first);
}
