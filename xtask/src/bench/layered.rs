//! A generated project of any size: groups of libraries that build on each other and on a common base.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use anyhow::Result;

use crate::workspace;

const PER_DIRECTORY: usize = 10;
const PER_GROUP: usize = 200;
const BASE: usize = 50;

const HELPERS: &str = r#"function(component name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "PUBLIC;PRIVATE")
  add_library(${name} STATIC ${PROJECT_SOURCE_DIR}/unit.c)
  add_library(layered::${name} ALIAS ${name})
  string(TOUPPER "${name}" upper)
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${name}>)
  target_compile_definitions(${name} PUBLIC USE_${upper} PRIVATE $<$<CONFIG:Debug>:${upper}_DEBUG>)
  target_link_libraries(${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  set_property(GLOBAL APPEND PROPERTY ALL_COMPONENTS ${name})
endfunction()
"#;

pub fn write(root: &Path, targets: usize) -> Result<()> {
    let mut chance = fastrand::Rng::with_seed(targets as u64);
    let mut top =
        "cmake_minimum_required(VERSION 3.25)\nproject(layered C)\ninclude(helpers.cmake)\n"
            .to_owned();
    for first in (0..targets).step_by(PER_DIRECTORY) {
        let earlier: BTreeSet<usize> =
            (0..first.min(BASE)).chain(first - first % PER_GROUP..first).collect();
        let mut text = String::new();
        for index in first..first + PER_DIRECTORY {
            let links = chance.choose_multiple(&earlier, 4);
            let links: Vec<String> =
                links.iter().map(|link| format!("layered::lib{link}")).collect();
            let (public, private) = links.split_at(links.len() / 2);
            writeln!(
                text,
                "component(lib{index} PUBLIC {} PRIVATE {})",
                public.join(" "),
                private.join(" ")
            )?;
        }
        let folder = format!("dir{}", first / PER_DIRECTORY);
        workspace::write(&root.join(&folder).join("CMakeLists.txt"), text)?;
        writeln!(top, "add_subdirectory({folder})")?;
    }
    workspace::write(&root.join("unit.c"), "int unit;\n")?;
    workspace::write(&root.join("helpers.cmake"), HELPERS)?;
    workspace::write(&root.join("CMakeLists.txt"), top)
}
