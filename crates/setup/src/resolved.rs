//! Settles each setting from the options, the preset and the cache, in that order.

use bstr::{BString, ByteSlice};
use db::Db;
use db::tools::Workspace;
use model::{CacheType, Define, Generator, Options, Platform, Severity, Version};
use text::path;

use crate::cache_file::{self, CacheFile};
use crate::installation::{self, Installation};
use crate::presets::{self, Preset};
use crate::{Build, FileProblem, WrongCall, build_dir};

const GENERATORS: [&str; 20] = [
    "Unix Makefiles",
    "Ninja",
    "Ninja Multi-Config",
    "Xcode",
    "Visual Studio 18 2026",
    "Visual Studio 17 2022",
    "Visual Studio 16 2019",
    "Visual Studio 15 2017",
    "Visual Studio 14 2015",
    "Visual Studio 12 2013",
    "Visual Studio 11 2012",
    "Visual Studio 9 2008",
    "NMake Makefiles",
    "NMake Makefiles JOM",
    "MinGW Makefiles",
    "MSYS Makefiles",
    "Borland Makefiles",
    "Watcom WMake",
    "Green Hills MULTI",
    "FASTBuild",
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// For a script, the folder that holds it.
    pub source_dir: BString,
    pub build_dir: BString,
    pub generator: Generator,
    /// `None` where the build directory has no cache, or one that was left out.
    pub configured: Option<Configured>,
    /// `-D`, with what `--toolchain` and `--config` stand for. These win over `-C`.
    pub defines: Vec<Define>,
    /// These win over the cache alone.
    pub preset_defines: Vec<Define>,
    /// The preset's changes to the environment that the project sees. No program gets them.
    pub environment: Vec<(BString, Option<BString>)>,
    /// Set where the user asks for a platform that is not this host's.
    pub foreign_platform: Option<Platform>,
    pub cmake: Option<Installation>,
    /// No program in it is ever run.
    pub workspace: Workspace,
    pub problems: Vec<FileProblem>,
}

/// What an earlier configure step left, besides the cache that [`cache_file::read`] gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configured {
    /// `CMakeFiles/<version>`, with the description of the system and of each compiler.
    pub platform_dir: Option<BString>,
}

impl Settings {
    /// The installed CMake's version, or the newest that the analyzer knows.
    pub fn cmake_version(&self) -> Version {
        self.cmake.as_ref().map_or(Version::MODELLED, |cmake| cmake.version)
    }

    fn define(&self, name: &[u8]) -> Option<&[u8]> {
        let defines = self.preset_defines.iter().chain(&self.defines);
        defines.into_iter().rfind(|it| it.name == name).map(|it| it.value.as_slice())
    }
}

/// As `CMAKE_HOST_SYSTEM_NAME` has it.
pub fn host_system_name() -> &'static str {
    match std::env::consts::OS {
        "macos" => "Darwin",
        "windows" => "Windows",
        "freebsd" => "FreeBSD",
        "netbsd" => "NetBSD",
        "openbsd" => "OpenBSD",
        "solaris" | "illumos" => "SunOS",
        "aix" => "AIX",
        _ => "Linux",
    }
}

/// As `CMAKE_SYSTEM_NAME` has it.
pub fn system_name(platform: Platform) -> &'static str {
    match platform {
        Platform::Linux => "Linux",
        Platform::MacOs => "Darwin",
        Platform::Windows => "Windows",
    }
}

#[salsa::tracked]
pub fn settings(db: &dyn Db, build: Build) -> Result<Settings, WrongCall> {
    let options = build.options(db);
    check_paths(db, options)?;
    let source = if options.script { path::parent(&options.source) } else { &options.source };
    let mut settings = Settings {
        source_dir: source.into(),
        build_dir: source.into(),
        defines: options.defines.clone(),
        foreign_platform: options.platform.filter(|&it| system_name(it) != host_system_name()),
        ..Settings::default()
    };
    let mut cache = None;
    if !options.script {
        let preset = choose_preset(db, options, &mut settings)?;
        if let Some(toolchain) = &options.toolchain {
            settings.defines.push(define("CMAKE_TOOLCHAIN_FILE", CacheType::FilePath, toolchain));
        }
        let named = options.build_dir.clone().or_else(|| preset?.build_dir.clone());
        settings.build_dir = named.unwrap_or_else(|| {
            build_dir::discover(db, source).unwrap_or_else(|| path::join(source, b"build")).into()
        });
        cache = usable_cache(db, options, &mut settings);
        settings.generator = choose_generator(db, options, preset, cache)?;
        if let Some(config) = &options.config
            && !settings.generator.is_multi_config()
        {
            let value = config.as_str().into();
            settings.defines.push(Define { name: "CMAKE_BUILD_TYPE".into(), kind: None, value });
        }
    }
    let folders = options.workspace.iter().chain([&settings.source_dir, &settings.build_dir]);
    settings.workspace = Workspace::around(db, folders.map(|folder| folder.as_slice()));
    settings.cmake = choose_cmake(db, options, cache, &settings.workspace)?;
    Ok(settings)
}

pub(crate) fn define(name: &str, kind: CacheType, value: &[u8]) -> Define {
    Define { name: name.into(), kind: Some(kind), value: value.into() }
}

fn check_paths(db: &dyn Db, options: &Options) -> Result<(), WrongCall> {
    let source = &options.source;
    if db::metadata(db, source).is_none() {
        return Err(WrongCall::new(format!("`{source}` does not exist")));
    }
    if !options.script && db::metadata(db, &path::join(source, b"CMakeLists.txt")).is_none() {
        let wrong = WrongCall::new(format!("`{source}` has no `CMakeLists.txt`"));
        return Err(wrong.help("name the project's top directory"));
    }
    if let Some(file) = options.build_dir.as_ref().filter(|it| db::is_file(db, it)) {
        return Err(WrongCall::new(format!("the build directory `{file}` is a file")));
    }
    let caches = options.initial_caches.iter().map(|file| ("initial cache", file));
    for (role, file) in caches.chain(options.toolchain.iter().map(|file| ("toolchain file", file)))
    {
        if let Err(cause) = db::read(db, file) {
            return Err(WrongCall::new(format!("the {role} `{file}` cannot be read: {cause}")));
        }
    }
    Ok(())
}

fn choose_preset<'db>(
    db: &'db dyn Db,
    options: &Options,
    settings: &mut Settings,
) -> Result<Option<&'db Preset>, WrongCall> {
    let all = presets::presets(db, &options.source);
    // CMake reads the preset files only when it is asked for a preset.
    let severity = if options.preset.is_some() { Severity::Error } else { Severity::Warning };
    settings.problems.extend(all.problems.iter().map(|it| FileProblem { severity, ..it.clone() }));
    let Some(name) = &options.preset else { return Ok(None) };
    let preset = all.choose(name)?;
    if let Some(preset) = preset {
        settings.preset_defines.clone_from(&preset.defines);
        settings.environment.clone_from(&preset.environment);
    }
    Ok(preset)
}

fn usable_cache<'db>(
    db: &'db dyn Db,
    options: &Options,
    settings: &mut Settings,
) -> Option<&'db CacheFile> {
    let cache = cache_file::read(db, &settings.build_dir)?;
    let problem = |range, message, help: &str| FileProblem {
        file: cache_file::path_in(&settings.build_dir).into(),
        range,
        severity: Severity::Warning,
        message,
        help: Some(help.to_owned()),
    };
    if !build_dir::belongs_to(db, cache, &settings.source_dir) {
        let home = cache.entry("CMAKE_HOME_DIRECTORY")?;
        let message = format!(
            "this cache belongs to `{}`, not to `{}`, so it is left out",
            home.value, settings.source_dir
        );
        let help = "name another build directory, or configure this one afresh";
        settings.problems.push(problem(home.line.clone(), message, help));
        return None;
    }
    if let Some(line) = cache.malformed.first() {
        let message = "this line of the cache is no entry, so it is left out".to_owned();
        settings.problems.push(problem(line.clone(), message, "write it as `NAME:TYPE=VALUE`"));
    }
    let platform_dir = installation::version_of_cache(cache).and_then(|version| {
        // A release candidate or a vendor's build adds a suffix to the folder's name.
        let files = path::join(&settings.build_dir, b"CMakeFiles");
        let exact = path::join(&files, version.to_string().as_bytes());
        if db::is_directory(db, &exact) {
            return Some(exact.into());
        }
        let entry =
            db::list(db, &files).iter().find(|it| Version::parse(&it.name) == Some(version));
        entry.map(|entry| path::join(&files, &entry.name).into())
    });
    let configured = Configured { platform_dir };
    if asks_for_other_toolchain(db, options, settings, cache, &configured) {
        return None;
    }
    settings.configured = Some(configured);
    Some(cache)
}

/// What was found and probed with one toolchain says nothing of another.
fn asks_for_other_toolchain(
    db: &dyn Db,
    options: &Options,
    settings: &Settings,
    cache: &CacheFile,
    configured: &Configured,
) -> bool {
    let described = configured.platform_dir.as_ref().and_then(|directory| {
        let text = db::read(db, &path::join(directory, b"CMakeSystem.cmake")).ok()?;
        text.rsplit_once_str("set(CMAKE_SYSTEM_NAME \"")?.1.split_str("\"").next()
    });
    let system = described.or(cache.value("CMAKE_SYSTEM_NAME"));
    let wanted = options.platform.map(|it| system_name(it).as_bytes());
    let wanted = wanted.or(settings.define(b"CMAKE_SYSTEM_NAME")).filter(|it| !it.is_empty());
    if wanted.is_some_and(|wanted| wanted != system.unwrap_or(host_system_name().as_bytes())) {
        return true;
    }
    let differs = |name: &str, when_absent: bool| {
        let Some(wanted) = settings.define(name.as_bytes()).filter(|it| !it.is_empty()) else {
            return false;
        };
        cache.value(name).map_or(when_absent, |known| {
            if path::is_absolute(wanted) && path::is_absolute(known) {
                !build_dir::same_directory(db, wanted, known)
            } else {
                let stem =
                    |it| path::file_name(it).strip_suffix(b".exe").unwrap_or(path::file_name(it));
                stem(wanted) != stem(known)
            }
        })
    };
    differs("CMAKE_TOOLCHAIN_FILE", described.is_some())
        || differs("CMAKE_C_COMPILER", false)
        || differs("CMAKE_CXX_COMPILER", false)
}

fn choose_generator(
    db: &dyn Db,
    options: &Options,
    preset: Option<&Preset>,
    cache: Option<&CacheFile>,
) -> Result<Generator, WrongCall> {
    // An editor's project files may be named first, as in "CodeBlocks - Ninja".
    let named =
        |name: &str| Generator { name: name.rsplit(" - ").next().unwrap_or(name).to_owned() };
    if let Some(name) = &options.generator {
        let generator = named(name);
        let known = |known: &&str| {
            *known == generator.name
                || (generator.is_visual_studio() && known.starts_with(&format!("{name} ")))
        };
        if !GENERATORS.iter().any(known) {
            let wrong = WrongCall::new(format!("no generator is named `{name}`"));
            return Err(wrong.choices(name, &GENERATORS));
        }
        return Ok(generator);
    }
    let default = if cfg!(windows) { "Visual Studio 17 2022" } else { "Unix Makefiles" };
    let chosen = [
        preset.and_then(|preset| preset.generator.as_deref()).map(str::as_bytes),
        cache.and_then(|cache| cache.value("CMAKE_GENERATOR")),
        db::environment(db, b"CMAKE_GENERATOR"),
    ];
    let chosen = chosen.into_iter().flatten().find(|name| !name.is_empty());
    Ok(named(&chosen.unwrap_or(default.as_bytes()).to_str_lossy()))
}

fn choose_cmake(
    db: &dyn Db,
    options: &Options,
    cache: Option<&CacheFile>,
    workspace: &Workspace,
) -> Result<Option<Installation>, WrongCall> {
    let Some(program) = &options.cmake_path else {
        let recorded = cache.and_then(|cache| installation::of_cache(db, cache));
        return Ok(recorded.or_else(|| installation::installation(db, None, workspace)));
    };
    let found = installation::installation(db, Some(program), workspace).ok_or_else(|| {
        WrongCall::new(format!("no CMake installation was found at `{program}`"))
            .help("name the `cmake` program, with its `share/cmake-*/Modules` installed beside it")
    })?;
    Ok(Some(found))
}
