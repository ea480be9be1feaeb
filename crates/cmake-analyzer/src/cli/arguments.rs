//! The verbs and their flags.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use ide::{Against, BString, CacheType, Define, Limits, Options, Platform, WrongCall};

/// What each CMake target gets, and from where, with no configure step.
#[derive(Parser)]
#[command(name = "cmake-analyzer", version, args_conflicts_with_subcommands = true)]
#[command(after_help = "With no verb, the language server runs.\n\
    Exit status: 0 for no error found, 1 for errors in the project, 2 for a wrong call.")]
pub struct Call {
    #[command(subcommand)]
    pub verb: Option<Verb>,
    #[command(flatten)]
    pub server: ServerFlags,
}

#[derive(Subcommand)]
pub enum Verb {
    /// Serve the Language Server Protocol on standard input and output
    #[command(after_help = "Example:\n  cmake-analyzer server --allow-program git")]
    Server(ServerFlags),
    /// Report the project's faults
    #[command(after_help = "Example:\n  cmake-analyzer check --preset dev --format github")]
    Check {
        #[command(flatten)]
        project: ProjectFlags,
        #[arg(long, value_enum, default_value = "text")]
        format: CheckFormat,
        /// Run SOURCE, a file, as `cmake -P` would
        #[arg(long, hide = true)]
        script: bool,
    },
    /// List every target; as JSON, with all that it builds with
    #[command(after_help = "Example:\n  cmake-analyzer targets -B build --format json")]
    Targets {
        #[command(flatten)]
        project: ProjectFlags,
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Show what a target builds with and hands on, and where each value comes from
    #[command(after_help = "Example:\n  cmake-analyzer show app --config Release")]
    Show {
        /// A target's name or alias
        target: String,
        #[command(flatten)]
        project: ProjectFlags,
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Explain how a value reaches a target, or what stops it
    #[command(after_help = "Example:\n  cmake-analyzer why app codec/include")]
    Why {
        /// A target's name or alias
        target: String,
        /// A definition (with or without its value), the end of a path, an option, a flag or a library
        #[arg(allow_hyphen_values = true)]
        value: String,
        #[command(flatten)]
        project: ProjectFlags,
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Evaluate a generator expression step by step
    #[command(
        after_help = "Example:\n  cmake-analyzer eval '$<$<CONFIG:Debug>:$<TARGET_FILE:app>>' --config Debug"
    )]
    Eval {
        #[arg(allow_hyphen_values = true)]
        expression: String,
        #[command(flatten)]
        project: ProjectFlags,
        /// The target to evaluate it for
        #[arg(long)]
        target: Option<String>,
        /// The language being compiled, such as CXX [default: the target's first]
        #[arg(long)]
        language: Option<String>,
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Draw the links between targets
    #[command(after_help = "Example:\n  cmake-analyzer graph --target app | dot -Tsvg > links.svg")]
    Graph {
        #[command(flatten)]
        project: ProjectFlags,
        /// Only the links that lead to and from this target
        #[arg(long)]
        target: Option<String>,
        #[arg(long, value_enum, default_value = "dot")]
        format: GraphFormat,
    },
    /// Print a compile_commands.json
    #[command(after_help = "Example:\n  cmake-analyzer compile-commands > compile_commands.json")]
    CompileCommands {
        #[command(flatten)]
        project: ProjectFlags,
        #[arg(long, value_parser = ["json"], default_value = "json")]
        format: String,
    },
    /// Show what differs for each target under other settings, or at a git revision
    #[command(after_help = "Example:\n  cmake-analyzer diff --against-rev origin/main")]
    Diff {
        #[command(flatten)]
        project: ProjectFlags,
        #[command(flatten)]
        against: AgainstFlags,
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(cmake-analyzer completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Markdown,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CheckFormat {
    Text,
    Json,
    Sarif,
    Github,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum GraphFormat {
    Dot,
    Mermaid,
    Json,
}

#[derive(Args)]
pub struct ServerFlags {
    /// Changes nothing: some editors always pass it
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    pub host: HostFlags,
}

/// What only the user, and never a project, can set.
#[derive(Args)]
pub struct HostFlags {
    /// The CMake whose modules and help to read [default: the one on PATH]
    #[arg(long, value_name = "FILE")]
    cmake_path: Option<PathBuf>,
    /// Let execute_process run this program; may be repeated
    #[arg(long = "allow-program", value_name = "NAME")]
    allowed_programs: Vec<String>,
    /// Change the limit on steps, depth, value-size or glob-entries
    #[arg(long = "limit", value_name = "NAME=NUMBER", value_parser = parse_limit)]
    limits: Vec<(String, u64)>,
}

#[derive(Args)]
pub struct ProjectFlags {
    /// The directory of the top CMakeLists.txt [default: the current one]
    source: Option<PathBuf>,
    /// SOURCE, as CMake spells it
    #[arg(short = 'S', value_name = "DIR", conflicts_with = "source", hide = true)]
    source_flag: Option<PathBuf>,
    /// The build directory, which is only read and need not exist
    #[arg(short = 'B', value_name = "DIR")]
    build_dir: Option<PathBuf>,
    /// The generator
    #[arg(short = 'G', value_name = "NAME")]
    generator: Option<String>,
    /// A script that fills the cache first
    #[arg(short = 'C', value_name = "FILE")]
    initial_caches: Vec<PathBuf>,
    /// Set a cache variable
    #[arg(short = 'D', value_name = "NAME[:TYPE]=VALUE", value_parser = parse_define)]
    defines: Vec<Define>,
    /// A configure preset
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// A toolchain file
    #[arg(long, value_name = "FILE")]
    toolchain: Option<PathBuf>,
    /// The configuration, such as Debug
    #[arg(long, value_name = "NAME")]
    pub config: Option<String>,
    /// Evaluate as on this platform, with no toolchain for it
    #[arg(long, value_name = "NAME", value_parser = platform_parser(), ignore_case = true)]
    platform: Option<Platform>,
    #[command(flatten)]
    host: HostFlags,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct AgainstFlags {
    /// Compare with another configuration
    #[arg(long, value_name = "NAME")]
    against_config: Option<String>,
    /// Compare with another preset
    #[arg(long, value_name = "NAME")]
    against_preset: Option<String>,
    /// Compare with another platform
    #[arg(long, value_name = "NAME", value_parser = platform_parser(), ignore_case = true)]
    against_platform: Option<Platform>,
    /// Compare with a git revision, which is read with no checkout
    #[arg(long, value_name = "REVISION")]
    against_rev: Option<String>,
}

impl AgainstFlags {
    pub fn choice(self) -> Against {
        let config = self.against_config.map(Against::Config);
        let chosen = config
            .or(self.against_preset.map(Against::Preset))
            .or(self.against_platform.map(Against::Platform));
        chosen.or(self.against_rev.map(Against::Revision)).expect("the group is required")
    }
}

impl HostFlags {
    pub fn options(&self) -> Result<Options, WrongCall> {
        let mut limits = Limits::default();
        self.limits
            .iter()
            .try_for_each(|(name, value)| ide::set_limit(&mut limits, name, *value))?;
        let cmake_path = self.cmake_path.as_deref().map(absolute).transpose()?;
        Ok(Options {
            cmake_path,
            allowed_programs: self.allowed_programs.clone(),
            limits,
            ..Options::default()
        })
    }
}

impl ProjectFlags {
    pub fn options(&self) -> Result<Options, WrongCall> {
        let source =
            self.source.as_deref().or(self.source_flag.as_deref()).unwrap_or(Path::new("."));
        let is_list = source.file_name().is_some_and(|name| name == "CMakeLists.txt");
        let source = absolute(&source.join(if is_list { ".." } else { "." }))?;
        // As for CMake, a toolchain file that is not found from here is looked for in the project.
        let toolchain = self
            .toolchain
            .as_ref()
            .map(|it| if it.exists() { it.clone() } else { ide::to_native(&source).join(it) });
        Ok(Options {
            source,
            build_dir: self.build_dir.as_deref().map(absolute).transpose()?,
            generator: self.generator.clone(),
            initial_caches: self
                .initial_caches
                .iter()
                .map(|it| absolute(it))
                .collect::<Result<_, _>>()?,
            defines: self.defines.clone(),
            preset: self.preset.clone(),
            toolchain: toolchain.as_deref().map(absolute).transpose()?,
            config: self.config.clone(),
            platform: self.platform,
            ..self.host.options()?
        })
    }
}

/// By the text alone, so that a symbolic link keeps the name that the user gave.
fn absolute(path: &Path) -> Result<BString, WrongCall> {
    let full = std::path::absolute(path)
        .map_err(|cause| WrongCall(format!("`{}` is no usable path: {cause}", path.display())))?;
    Ok(ide::collapse_path(&ide::from_native(&full)).into())
}

fn platform_parser() -> impl TypedValueParser<Value = Platform> {
    PossibleValuesParser::new(Platform::ALL.map(Platform::name))
        .try_map(|name| Platform::from_name(&name).ok_or("no platform"))
}

fn parse_define(text: &str) -> Result<Define, &'static str> {
    let parts = text.split_once('=').filter(|(name, _)| !name.is_empty());
    let (key, value) = parts.ok_or("write it as NAME=VALUE or NAME:TYPE=VALUE")?;
    // CMake takes a type that it does not know for a string.
    let kind_of = |kind: &str| CacheType::from_name(kind.as_bytes()).unwrap_or(CacheType::String);
    let (name, kind) =
        key.split_once(':').map_or((key, None), |(name, kind)| (name, Some(kind_of(kind))));
    // It also drops trailing blanks, unless single quotes keep them.
    let value = value.trim_end_matches([' ', '\t', '\r']);
    let value = value.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')).unwrap_or(value);
    Ok(Define { name: name.into(), kind, value: value.into() })
}

fn parse_limit(text: &str) -> Result<(String, u64), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, number)| Some((name.to_owned(), number.parse().ok()?)));
    parsed.filter(|(_, number)| *number > 0).ok_or("write it as NAME=NUMBER, with a number above 0")
}
