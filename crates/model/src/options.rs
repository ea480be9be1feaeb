//! What the user asks for, on the command line or in an editor's settings.

use bstr::BString;

use crate::{CacheType, Name};

/// Paths are absolute.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// The directory of the top `CMakeLists.txt`, or the file to run where `script` is set.
    pub source: BString,
    /// Runs `source` as `cmake -P` would.
    pub script: bool,
    pub build_dir: Option<BString>,
    pub generator: Option<String>,
    /// `-C`.
    pub initial_caches: Vec<BString>,
    /// `-D`.
    pub defines: Vec<Define>,
    pub preset: Option<String>,
    pub toolchain: Option<BString>,
    pub config: Option<String>,
    pub platform: Option<Platform>,
    /// The CMake whose modules and help to read; otherwise the one on `PATH`.
    pub cmake_path: Option<BString>,
    /// Programs that `execute_process` may run. Only the user's own settings fill this.
    pub allowed_programs: Vec<String>,
    /// The folders that the user opened, besides `source`. No program in them is ever run.
    pub workspace: Vec<BString>,
    pub limits: Limits,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Define {
    pub name: BString,
    pub kind: Option<CacheType>,
    pub value: BString,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Platform {
    Linux,
    MacOs,
    Windows,
}

impl Platform {
    pub const ALL: [Platform; 3] = [Platform::Linux, Platform::MacOs, Platform::Windows];

    pub fn name(self) -> &'static str {
        match self {
            Platform::Linux => "linux",
            Platform::MacOs => "macos",
            Platform::Windows => "windows",
        }
    }

    pub fn from_name(name: &str) -> Option<Platform> {
        Platform::ALL.into_iter().find(|platform| platform.name().eq_ignore_ascii_case(name))
    }
}

/// Budgets of one evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    /// Commands run. Work on long values counts as further steps.
    pub steps: u64,
    /// Nesting of calls, blocks, references, parentheses and generator expressions.
    pub depth: u32,
    /// Bytes in one value.
    pub value_size: usize,
    /// Directory entries that one glob may look at.
    pub glob_entries: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: 20_000_000, depth: 1000, value_size: 16 << 20, glob_entries: 200_000 }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Generator {
    pub name: String,
}

impl Generator {
    pub fn is_multi_config(&self) -> bool {
        self.name == "Ninja Multi-Config" || self.name == "Xcode" || self.is_visual_studio()
    }

    pub fn is_visual_studio(&self) -> bool {
        self.name.starts_with("Visual Studio")
    }
}

/// A build configuration as the user spelled it. It may be empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Config(pub Name);

impl Config {
    pub const STANDARD: [&str; 4] = ["Debug", "Release", "RelWithDebInfo", "MinSizeRel"];

    pub fn new(name: impl AsRef<[u8]>) -> Config {
        Config(Name::new(name))
    }

    /// CMake compares configurations without regard to letter case.
    pub fn matches(self, name: &[u8]) -> bool {
        self.0.bytes().eq_ignore_ascii_case(name)
    }

    /// As the names of variables and properties have it.
    pub fn upper(self) -> Vec<u8> {
        self.0.bytes().to_ascii_uppercase()
    }
}

/// A language by its name in CMake, such as `CXX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Language(pub Name);
