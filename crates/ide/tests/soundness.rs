//! After any edit, targets, provenance and diagnostics equal those of a fresh run.

use std::path::Path;

use fastrand::Rng;
use ide::{AnalysisHost, Configurations, FileId, Options};

/// `%` stands for a small number, so that the lines of different files meet.
const LINES: &[&str] = &[
    "target_link_libraries(t% PUBLIC t%)",
    "target_link_libraries(t% PRIVATE t% $<$<CONFIG:Release>:t%>)",
    "target_compile_definitions(t% PUBLIC D% ${v})",
    "target_compile_definitions(t% PRIVATE $<TARGET_PROPERTY:t%,COMPILE_DEFINITIONS>)",
    "target_include_directories(t% SYSTEM INTERFACE include%)",
    "target_sources(t% PRIVATE extra.c)",
    "set_property(TARGET t% PROPERTY INTERFACE_POSITION_INDEPENDENT_CODE %)",
    "set_property(TARGET t% PROPERTY POSITION_INDEPENDENT_CODE OFF)",
    "set(v V% PARENT_SCOPE)",
    "set(CMAKE_C_FLAGS -O%)",
    "add_compile_options(-W%)",
    "add_custom_target(c% COMMAND $<TARGET_FILE:t%> $<TARGET_PROPERTY:t%,INCLUDE_DIRECTORIES>)",
    "if(CMAKE_BUILD_TYPE STREQUAL Debug)\nset(v DEBUG)\nendif()",
    "# a comment",
    "target_link_libraries(",
];

const TOP: &str = "cmake_minimum_required(VERSION 3.25)\nproject(sound C)\n\
    foreach(i RANGE 2)\nadd_library(t${i} STATIC a.c)\nendforeach()\nadd_executable(t3 a.c)\n\
    foreach(i RANGE 2)\nadd_subdirectory(d${i})\nendforeach()\n";

fn answers(host: &AnalysisHost, top: FileId) -> String {
    let analysis = host.analysis();
    let project = analysis.project_of(top).unwrap().unwrap();
    let report = |index| analysis.target_report(project, &format!("t{index}")).unwrap().ok();
    let reports: Vec<_> = (0..4).map(report).collect();
    assert!(reports.iter().all(Option::is_some));
    format!("{reports:#?}\n{:#?}", analysis.diagnostics(project, Configurations::All).unwrap())
}

#[test]
fn random_edits_give_what_a_fresh_run_does() {
    let folder = tempfile::tempdir().unwrap();
    let id = |path: &Path| FileId::new(&ide::from_native(path));
    let top = folder.path().join("CMakeLists.txt");
    std::fs::write(&top, TOP).unwrap();
    std::fs::write(folder.path().join("a.c"), "").unwrap();
    let mut files: Vec<_> = (0..3)
        .map(|index| (folder.path().join(format!("d{index}/CMakeLists.txt")), Vec::new()))
        .collect();
    for (path, _) in &files {
        std::fs::create_dir(path.parent().unwrap()).unwrap();
        std::fs::write(path, "").unwrap();
    }
    let mut settings =
        Options { workspace: vec![ide::from_native(folder.path())], ..Options::default() };
    let (mut host, mut chance) = (AnalysisHost::default(), Rng::with_seed(7));
    let edits = std::env::var("SOUNDNESS_EDITS").map_or(40, |count| count.parse().unwrap());
    for step in 0..edits {
        let (path, lines) = &mut files[chance.usize(..3)];
        if lines.len() > 3 {
            lines.remove(chance.usize(..lines.len()));
        }
        let line = LINES[chance.usize(..LINES.len())];
        let line: String =
            line.chars().map(|it| if it == '%' { chance.digit(4) } else { it }).collect();
        lines.insert(chance.usize(..=lines.len()), line);
        let text = lines.join("\n");
        std::fs::write(&path, &text).unwrap();
        host.set_open_text(id(path), text.as_bytes().into());

        let extra = folder.path().join("d1/extra.c");
        match chance.u8(..8) {
            0 if extra.exists() => std::fs::remove_file(&extra).unwrap(),
            0 => std::fs::write(&extra, "").unwrap(),
            1 => settings.config = chance.choice(["Debug", "Release"]).map(String::from),
            _ => {}
        }
        host.refresh(&ide::from_native(&extra));
        let mut fresh = AnalysisHost::default();
        fresh.set_settings(settings.clone());
        host.set_settings(settings.clone());
        assert_eq!(
            answers(&host, id(&top)),
            answers(&fresh, id(&top)),
            "after edit {step}: {files:#?}"
        );
    }
}
