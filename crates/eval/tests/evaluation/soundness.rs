//! After any edit, the evaluation equals a fresh one: its targets, their provenance and its problems.
//!
//! `SOUNDNESS_EDITS` sets the number of edits. With `SOUNDNESS_SOURCE`, a real project's files are
//! edited in memory, under the build directory `SOUNDNESS_BUILD`.

use std::sync::Arc;

use db::Database;
use eval::Build;
use fastrand::Rng;
use model::{Define, FileId, Options, Project, Site};

use crate::scratch::{PRELUDE, Scratch};

/// `%` stands for a small number, so that the lines of different files meet.
const LINES: &[&str] = &[
    "set(v% text% ${v%})",
    "set(v% up${v%} PARENT_SCOPE)",
    "unset(v%)",
    "set(v% type${CMAKE_BUILD_TYPE})",
    "list(APPEND v% more%)",
    "set(c% cached${v%} CACHE INTERNAL \"\")",
    "set(v% ${c%} $ENV{E%})",
    "set(ENV{E%} env${v%})",
    "set_property(GLOBAL APPEND PROPERTY G% item% ${v%})",
    "set_property(GLOBAL PROPERTY G% only%)",
    "get_property(v% GLOBAL PROPERTY G%)",
    "add_library(t% INTERFACE)",
    "add_library(i% INTERFACE IMPORTED)",
    "add_library(a% ALIAS t%)",
    "target_compile_definitions(t% INTERFACE D% ${v%})",
    "target_link_libraries(t% INTERFACE t% i% a%)",
    "get_target_property(v% t% INTERFACE_COMPILE_DEFINITIONS)",
    "if(TARGET i% OR v%)\nset(v% taken)\nendif()",
    "add_compile_definitions(DIR%)",
    "get_directory_property(v% DIRECTORY ${CMAKE_SOURCE_DIR}/d% DEFINITION v%)",
    "get_cmake_property(v% CACHE_VARIABLES)",
    "function(f%)\nslow(v%)\nset(v% f${v%} PARENT_SCOPE)\nendfunction()",
    "macro(f%)\nlist(APPEND v% macro%)\nendmacro()",
    "function(f%)\ncmake_policy(SET CMP015% OLD)\nslow(v%)\nset(v% ${v%} ${c%} PARENT_SCOPE)\nendfunction()",
    "f%()",
    "slow(v%)",
    "include(${CMAKE_SOURCE_DIR}/m%.cmake OPTIONAL)",
    "include_guard(GLOBAL)",
    "file(APPEND ${CMAKE_BINARY_DIR}/w% text%)",
    "file(READ ${CMAKE_BINARY_DIR}/w% v%)",
    "file(GLOB v% ${CMAKE_SOURCE_DIR}/*.cmake)",
    "set(v% ${CMAKE_CURRENT_LIST_LINE})",
    "cmake_policy(SET CMP015% NEW)",
    "cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL list APPEND v% late%)",
    "execute_process(COMMAND sh -c true OUTPUT_VARIABLE v%)",
    "message(WARNING ${v%})",
    "# a comment",
    "set(v% (",
];

const SLOW: &str = "function(slow out)\nforeach(round RANGE 160)\nendforeach()\nget_property(g GLOBAL PROPERTY G1)\n\
    set_property(GLOBAL APPEND PROPERTY G2 ${v1})\nset(${out} ${v2} ${c1} ${g} PARENT_SCOPE)\nendfunction()\n";

/// Each file with the lines that no edit removes.
const FILES: &[(&str, &[&str])] = &[
    (
        "CMakeLists.txt",
        &[
            "add_subdirectory(d0)",
            "function(add)\nset(v0 local)\nadd_subdirectory(d1)\nendfunction()",
            "add()",
            "add_subdirectory(d2)",
        ],
    ),
    (
        "d0/CMakeLists.txt",
        &[
            "add_subdirectory(one)",
            "function(two)\nslow(v1)\nadd_subdirectory(two)\nendfunction()\ntwo()",
        ],
    ),
    ("d0/one/CMakeLists.txt", &[]),
    ("d0/two/CMakeLists.txt", &[]),
    ("d1/CMakeLists.txt", &[]),
    ("d2/CMakeLists.txt", &[]),
    ("m0.cmake", &[]),
    ("m1.cmake", &[]),
];

fn edit_count(default: usize) -> usize {
    std::env::var("SOUNDNESS_EDITS").map_or(default, |count| count.parse().unwrap())
}

fn random_line(chance: &mut Rng) -> String {
    let line = LINES[chance.usize(..LINES.len())];
    line.chars().map(|letter| if letter == '%' { chance.digit(3) } else { letter }).collect()
}

fn assert_same(edited: &Project, fresh: &Project, history: &str) {
    macro_rules! same {
        ($($field:ident),*) => { $(assert!(edited.$field == fresh.$field, "`{}` differs after {history}", stringify!($field));)* };
    }
    same!(
        config,
        targets,
        global_names,
        global_properties,
        cache,
        callables,
        files,
        malformed_files
    );
    same!(
        written,
        removed,
        unknown_files,
        unknown_targets,
        problems,
        observations,
        reads_build_type
    );
    assert!(
        edited.targets.keys().eq(fresh.targets.keys())
            && edited.directories.keys().eq(fresh.directories.keys())
    );
    for (id, fresh_directory) in &fresh.directories {
        let names = fresh.variable_names(*id);
        assert_eq!(edited.variable_names(*id), names, "after {history}");
        for name in names {
            assert_eq!(
                edited.variable(*id, name),
                fresh.variable(*id, name),
                "`{name}` in {id:?} after {history}"
            );
        }
        let (edited, fresh) = (&edited.directories[id], fresh_directory);
        assert!(
            edited.properties == fresh.properties && edited.sources == fresh.sources,
            "{id:?} after {history}"
        );
        assert!(
            edited.local_names == fresh.local_names && edited.records == fresh.records,
            "{id:?} after {history}"
        );
        assert!(
            edited.policies == fresh.policies && edited.children == fresh.children,
            "{id:?} after {history}"
        );
    }
}

fn assert_as_fresh(db: &Database, options: &Options, open: &[(Vec<u8>, Arc<[u8]>)], history: &str) {
    let mut fresh = Database::default();
    open.iter().for_each(|(path, text)| fresh.set_open_text(path, text.clone()));
    let (build, fresh_build) = (Build::of(db, options), Build::of(&fresh, options));
    assert_same(eval::evaluate(db, build), eval::evaluate(&fresh, fresh_build), history);
    for (path, text) in open {
        for command in 0..text.iter().filter(|&&byte| byte == b'(').count() as u32 {
            let site = Site { file: FileId::new(path), command };
            let seen = |db, build| eval::observations_at(db, build, site).at(site.whole());
            assert_eq!(seen(db, build), seen(&fresh, fresh_build), "{site:?} after {history}");
        }
    }
    let other = Options { config: Some("MinSizeRel".into()), ..options.clone() };
    let (apart, variant) = eval::evaluate_apart(db, build, Build::of(db, &other));
    let fresh_variant = eval::evaluate(&fresh, Build::of(&fresh, &other));
    assert_same(eval::evaluate(&apart, variant), fresh_variant, history);
}

#[test]
fn random_edits_of_a_generated_project() {
    for seed in 0..edit_count(160) as u64 / 40 {
        let mut chance = Rng::with_seed(seed);
        let mut scratch = Scratch::new("");
        let mut options = scratch.options();
        let mut files: Vec<Vec<String>> = FILES
            .iter()
            .map(|(_, fixed)| fixed.iter().map(|&line| line.into()).collect())
            .collect();
        let mut open: Vec<(Vec<u8>, Arc<[u8]>)> = Vec::new();
        for step in 0..FILES.len() * 4 + 40 {
            let index = if step < FILES.len() * 4 {
                step % FILES.len()
            } else {
                chance.usize(..FILES.len())
            };
            let ((name, fixed), lines) = (FILES[index], &mut files[index]);
            let at = chance.usize(..=lines.len());
            if lines.get(at).is_some_and(|line| !fixed.contains(&line.as_str())) && chance.bool() {
                lines.remove(at);
            }
            lines.insert(at, random_line(&mut chance));
            let head = if index == 0 { format!("{PRELUDE}{SLOW}") } else { String::new() };
            let text = format!("{head}{}\n", lines.join("\n"));
            let path = scratch.path(name);
            open.retain(|(known, _)| *known != path);
            scratch.db.close(&path);
            scratch.write(name, &text);
            match chance.u8(..20) {
                0..10 => {
                    scratch.db.set_open_text(&path, text.as_bytes().into());
                    open.push((path, text.as_bytes().into()));
                }
                10 if name.ends_with(".cmake") => scratch.remove(name),
                11 => {
                    options.defines = vec![Define {
                        name: "c1".into(),
                        kind: None,
                        value: chance.digit(2).to_string().into(),
                    }]
                }
                12 => {
                    let cache = format!(
                        "CMAKE_HOME_DIRECTORY:INTERNAL={}\nc2:STRING={step}\n",
                        options.source
                    );
                    scratch.write("build/CMakeCache.txt", &cache);
                }
                _ => {}
            }
            if step >= FILES.len() * 4 - 1 {
                assert_as_fresh(
                    &scratch.db,
                    &options,
                    &open,
                    &format!("seed {seed}, step {step} in {name}: {files:#?}"),
                );
            }
        }
    }
}

#[test]
fn random_edits_of_a_real_project() {
    let path = |variable| std::env::var_os(variable).map(|path| db::from_native(path.as_ref()));
    let example = || {
        db::from_native(
            &std::path::Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("../../examples/hello")
                .canonicalize()
                .unwrap(),
        )
    };
    let options = Options {
        source: path("SOUNDNESS_SOURCE").unwrap_or_else(example),
        build_dir: path("SOUNDNESS_BUILD"),
        ..Options::default()
    };
    let mut db = Database::default();
    eval::enable_replay(&db);
    let all = eval::evaluate(&db, Build::of(&db, &options)).files.iter().map(|file| file.path());
    let files: Vec<&[u8]> = all.filter(|file| file.starts_with(&options.source)).collect();
    let (mut chance, mut open) = (Rng::with_seed(1), Vec::<(Vec<u8>, Arc<[u8]>)>::new());
    let mut file = files[0];
    for step in 0..edit_count(20) {
        // Most edits follow one in the same file, and damage is mended before it hides all else.
        if chance.u8(..3) == 0 {
            file = files[chance.usize(..files.len())];
        }
        if open.len() > 2 || open.iter().any(|(path, _)| path == file) {
            let at = open.iter().position(|(path, _)| path == file).unwrap_or(0);
            db.close(&open.remove(at).0);
        }
        let text = db::read(&db, file).unwrap().clone();
        let mut lines: Vec<Vec<u8>> = text.split(|&byte| byte == b'\n').map(Vec::from).collect();
        let at = chance.usize(..lines.len());
        match chance.u8(..4) {
            0 => _ = lines.remove(at),
            1 => lines.insert(at, random_line(&mut chance).into()),
            2 => lines[at] = bstr::ByteSlice::replace(&lines[at][..], ")", " extra)"),
            _ => lines.push(random_line(&mut chance).into()),
        }
        let text: Arc<[u8]> = lines.join(&b'\n').into();
        db.set_open_text(file, text.clone());
        open.push((file.to_vec(), text));
        assert_as_fresh(
            &db,
            &options,
            &open,
            &format!("step {step} in {}", String::from_utf8_lossy(file)),
        );
    }
}
