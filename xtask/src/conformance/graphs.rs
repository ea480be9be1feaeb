//! `cargo xtask graphs`: holds seeded random target graphs against real CMake.

use anyhow::Result;
use fastrand::Rng;

use super::case_file::Case;
use super::cases::hold_against_cmake;
use crate::tally::Tally;
use crate::tools::Tools;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, default_value_t = 100)]
    pub count: u64,
    /// The seed of the first graph. Each further one takes the next number
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
}

pub fn run(tools: &Tools, args: Args) -> Result<Tally> {
    let case = |seed| Case { name: format!("graph/{seed}"), body: random_project(seed) };
    let cases: Vec<Case> = (0..args.count).map(|n| case(args.seed.wrapping_add(n))).collect();
    let outcome = hold_against_cmake(tools, "graphs", &cases)?;
    println!("CMake rejects {} of the {} graphs", outcome.rejected, args.count);
    Ok(outcome.tally)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Static,
    Shared,
    Module,
    Object,
    Interface,
    ImportedInterface,
    ImportedArchive,
    Executable,
}

impl Kind {
    fn compiles(self) -> bool {
        !matches!(self, Kind::Interface | Kind::ImportedInterface | Kind::ImportedArchive)
    }

    fn is_linkable(self) -> bool {
        !matches!(self, Kind::Module | Kind::Executable)
    }
}

/// A kind that stands twice is twice as likely.
#[rustfmt::skip]
const KINDS: &[Kind] = &[
    Kind::Static, Kind::Static, Kind::Static, Kind::Shared, Kind::Shared, Kind::Module, Kind::Object,
    Kind::Interface, Kind::Interface, Kind::ImportedInterface, Kind::ImportedArchive, Kind::Executable,
];
const CONDITIONS: &[&str] = &[
    "$<CONFIG:Debug>",
    "$<NOT:$<CONFIG:Debug>>",
    "$<CONFIG:Release,MinSizeRel>",
    "$<PLATFORM_ID:Linux>",
    "$<BOOL:$<TARGET_PROPERTY:WANTED>>",
    "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>",
];
const LANGUAGE_CONDITIONS: &[&str] = &["$<COMPILE_LANGUAGE:C>", "$<COMPILE_LANGUAGE:CXX>"];
const SOURCES: &[&str] = &["a.c", "a.cpp", "b.c b.cpp"];
const OPTIONS: &[&str] = &["-Wall", "-Wextra", "-O1", "-pipe", "SHELL:-include one.h"];
const FEATURES: &[&str] = &["c_std_99", "c_std_23", "cxx_std_11", "cxx_std_20", "cxx_constexpr"];
/// Each compatible property, with its kind and its values. The first value is the likely one.
const COMPATIBLE: &[(&str, &str, &[&str])] = &[
    ("THREADED", "BOOL", &["ON", "OFF", "YES"]),
    ("ABI", "STRING", &["v1", "v2"]),
    ("SLOTS", "NUMBER_MAX", &["8", "64", "0x20"]),
    ("ALIGN", "NUMBER_MIN", &["16", "4", "32"]),
];

fn random_project(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut kinds: Vec<Kind> = (0..rng.usize(3..12)).map(|_| pick(&mut rng, KINDS)).collect();
    kinds.push(Kind::Executable);
    let config = pick(&mut rng, &["Debug", "Release"]);
    let mut project = Project { rng, kinds, lines: vec![format!("#! configs: {config}")] };
    let targets = 0..project.kinds.len();
    targets.clone().for_each(|index| project.declare(index));
    for index in targets {
        project.add_requirements(index);
        project.add_links(index);
        project.add_properties(index);
    }
    project.lines.join("\n") + "\n"
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

struct Project {
    rng: Rng,
    kinds: Vec<Kind>,
    lines: Vec<String>,
}

impl Project {
    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn scope(&mut self, index: usize) -> &'static str {
        let all = ["INTERFACE", "PUBLIC", "PUBLIC", "PRIVATE"];
        pick(&mut self.rng, if self.kinds[index].compiles() { &all } else { &all[..1] })
    }

    fn perhaps_under(&mut self, conditions: &[&str], value: String) -> String {
        if self.chance(20) {
            format!("$<{}:{value}>", pick(&mut self.rng, conditions))
        } else {
            value
        }
    }

    fn set(&mut self, index: usize, property: &str, value: &str) {
        self.lines.push(format!("set_property(TARGET t{index} PROPERTY {property} {value})"));
    }

    fn declare(&mut self, index: usize) {
        let sources = pick(&mut self.rng, SOURCES);
        let library = |rest: &str| format!("add_library(t{index} {rest})");
        self.lines.push(match self.kinds[index] {
            Kind::Executable => format!("add_executable(t{index} {sources})"),
            Kind::Static => library(&format!("STATIC {sources}")),
            Kind::Shared => library(&format!("SHARED {sources}")),
            Kind::Module => library(&format!("MODULE {sources}")),
            Kind::Object => library(&format!("OBJECT {sources}")),
            Kind::Interface => library("INTERFACE"),
            Kind::ImportedInterface => library("INTERFACE IMPORTED"),
            Kind::ImportedArchive => library("STATIC IMPORTED"),
        });
        if self.kinds[index] == Kind::ImportedArchive {
            self.set(index, "IMPORTED_LOCATION", &format!("${{PROJECT_SOURCE_DIR}}/libt{index}.a"));
        }
        if self.kinds[index].is_linkable() {
            self.lines.push(format!("add_library(ns::t{index} ALIAS t{index})"));
        }
    }

    fn add_requirements(&mut self, index: usize) {
        for _ in 0..self.rng.usize(1..6) {
            let number = self.rng.usize(..12);
            let (command, modifier, value) = match self.rng.u8(..7) {
                0 | 1 => ("compile_definitions", "", format!("D{number}")),
                2 => ("compile_options", "", pick(&mut self.rng, OPTIONS).to_owned()),
                3 => ("compile_features", "", pick(&mut self.rng, FEATURES).to_owned()),
                _ => {
                    let modifier = pick(&mut self.rng, &["", "", "", "SYSTEM ", "BEFORE "]);
                    // CMake wants an imported target's directories to exist, as the top one does.
                    let exists = !self.kinds[index].compiles();
                    let below = if exists { String::new() } else { format!("/inc{number}") };
                    ("include_directories", modifier, format!("${{PROJECT_SOURCE_DIR}}{below}"))
                }
            };
            let mut value = self.perhaps_under(CONDITIONS, value);
            if command != "compile_features" {
                value = self.perhaps_under(LANGUAGE_CONDITIONS, value);
            }
            let scope = self.scope(index);
            self.lines.push(format!("target_{command}(t{index} {modifier}{scope} \"{value}\")"));
        }
    }

    fn add_links(&mut self, index: usize) {
        for _ in 0..self.rng.usize(..5) {
            // A link to a later target can close a cycle, which only static libraries may have.
            let forward = self.kinds[index] == Kind::Static && self.chance(10);
            let other = self.rng.usize(..if forward { self.kinds.len() } else { index.max(1) });
            let mut item = if other == index || !self.kinds[other].is_linkable() {
                pick(&mut self.rng, &["m", "-ldl", "-pthread"]).to_owned()
            } else {
                format!("{}t{other}", pick(&mut self.rng, &["", "ns::"]))
            };
            let scope = self.scope(index);
            if scope == "INTERFACE" && self.chance(25) {
                item = format!("$<{}:{item}>", pick(&mut self.rng, &["LINK_ONLY", "COMPILE_ONLY"]));
            }
            let item = self.perhaps_under(CONDITIONS, item);
            self.lines.push(format!("target_link_libraries(t{index} {scope} {item})"));
        }
    }

    fn add_properties(&mut self, index: usize) {
        let compiles = self.kinds[index].compiles();
        let (mostly_on, either) = (&["ON", "ON", "ON", "OFF"][..], &["ON", "OFF"][..]);
        for (percent, applies, property, values) in [
            (30, compiles, "WANTED", either),
            (15, true, "INTERFACE_POSITION_INDEPENDENT_CODE", mostly_on),
            (12, compiles, "POSITION_INDEPENDENT_CODE", mostly_on),
            (12, true, "SYSTEM", either),
            (8, compiles, "NO_SYSTEM_FROM_IMPORTED", either),
            (10, compiles, "CXX_STANDARD", &["11", "17", "20"][..]),
            (10, compiles, "CXX_EXTENSIONS", either),
        ] {
            if applies && self.chance(percent) {
                let value = pick(&mut self.rng, values);
                self.set(index, property, value);
            }
        }
        for &(property, kind, values) in COMPATIBLE {
            if self.chance(12) {
                self.set(index, &format!("COMPATIBLE_INTERFACE_{kind}"), property);
            }
            for (percent, prefix) in [(20, "INTERFACE_"), (if compiles { 5 } else { 0 }, "")] {
                if self.chance(percent) {
                    let value =
                        if self.chance(60) { values[0] } else { pick(&mut self.rng, values) };
                    self.set(index, &format!("{prefix}{property}"), value);
                }
            }
            if compiles && self.chance(40) {
                let shown = format!("{property}=$<TARGET_PROPERTY:{property}>");
                self.lines.push(format!("target_compile_definitions(t{index} PRIVATE {shown})"));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::random_project;

    #[test]
    fn the_seed_alone_decides_the_graph() {
        assert_eq!(random_project(7), random_project(7));
        assert_ne!(random_project(7), random_project(8));
    }
}
