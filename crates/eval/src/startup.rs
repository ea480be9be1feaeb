//! What CMake defines before the first command runs.

use model::{CacheEntry, CacheType, Define, Name, Site, Value, name};
use setup::cache_file;
use text::path;

use crate::interpreter::{Inclusion, Interpreter, Stop};

/// Runs in the top directory's scope, before its file.
pub(crate) fn prepare(it: &mut Interpreter) {
    describe_cmake(it);
    describe_host(it);
    for (name, value) in &it.settings().environment {
        it.set_environment(name, value.as_ref().map(Value::plain));
    }
    fill_cache(it);
    if it.options().script {
        describe_script(it);
    } else {
        describe_build(it);
    }
}

/// The system that CMake is taken to run on: this one, or the one that the user asks about.
pub(crate) fn host_system(it: &Interpreter) -> &'static str {
    it.settings().foreign_platform.map_or_else(setup::host_system_name, setup::system_name)
}

fn describe_cmake(it: &mut Interpreter) {
    let version = it.cmake_version();
    it.set_builtin(name!("CMAKE_VERSION"), version.to_string());
    let parts = [
        ("MAJOR", version.major),
        ("MINOR", version.minor),
        ("PATCH", version.patch),
        ("TWEAK", 0),
    ];
    for (part, number) in parts {
        it.set_builtin(Name::of(&[b"CMAKE_", part.as_bytes(), b"_VERSION"]), number.to_string());
    }
    it.set_builtin(name!("CMAKE_FILES_DIRECTORY"), "/CMakeFiles");
}

fn describe_host(it: &mut Interpreter) {
    let system = host_system(it);
    it.set_builtin(name!("CMAKE_HOST_SYSTEM_NAME"), system);
    let suffix = if system == "Windows" { ".exe" } else { "" };
    it.set_builtin(name!("CMAKE_HOST_EXECUTABLE_SUFFIX"), suffix);
    if system == "Windows" && !cfg!(windows) {
        // The default install prefix starts with this, and a drive letter is no root on this host.
        for name in ["ProgramFiles", "ProgramFiles(x86)", "ProgramW6432"] {
            it.set_environment(name.as_bytes(), Some(Value::plain("/Program Files")));
        }
    }
    let marks: &[(&str, &str)] = match system {
        "Windows" => &[("WIN32", "1")],
        "Darwin" => &[("UNIX", "1"), ("APPLE", "1")],
        "Linux" => &[("UNIX", "1"), ("LINUX", "1")],
        _ if system.ends_with("BSD") => &[("UNIX", "1"), ("BSD", system)],
        _ => &[("UNIX", "1")],
    };
    for (name, value) in marks {
        it.set_builtin(Name::new(name), value);
        it.set_builtin(Name::of(&[b"CMAKE_HOST_", name.as_bytes()]), value);
    }
}

/// The paths of CMake's own programs and files.
fn locations(it: &Interpreter) -> Vec<(Name, Vec<u8>)> {
    let cmake = it.settings().cmake.as_ref();
    let command = cmake.map_or(&b"cmake"[..], |cmake| &cmake.command);
    let beside = |name: &str| {
        path::join(path::parent(command), [name, std::env::consts::EXE_SUFFIX].concat().as_bytes())
    };
    let mut all = vec![
        (name!("CMAKE_COMMAND"), command.to_vec()),
        (name!("CMAKE_CTEST_COMMAND"), beside("ctest")),
        (name!("CMAKE_CPACK_COMMAND"), beside("cpack")),
    ];
    all.extend(cmake.map(|cmake| (name!("CMAKE_ROOT"), cmake.root.to_vec())));
    all
}

fn describe_script(it: &mut Interpreter) {
    let script = &it.options().source;
    let locations = locations(it);
    it.set_builtin(name!("CMAKE_SCRIPT_MODE_FILE"), script);
    it.set_builtin(name!("CMAKE_ARGC"), "3");
    it.set_builtin(name!("CMAKE_ARGV0"), &locations[0].1);
    it.set_builtin(name!("CMAKE_ARGV1"), "-P");
    it.set_builtin(name!("CMAKE_ARGV2"), script);
    for (name, path) in locations {
        it.set_builtin(name, path);
    }
}

/// Writes a cache entry as CMake does by itself.
pub(crate) fn put_entry(it: &mut Interpreter, name: Name, kind: CacheType, text: impl AsRef<[u8]>) {
    let value = Value::plain(text);
    it.put_cache(name, Some(CacheEntry { value, kind, help: Value::EMPTY, set_at: Site::NONE }));
}

fn put_define(it: &mut Interpreter, define: &Define) {
    let kind = define.kind.unwrap_or(CacheType::Uninitialized);
    put_entry(it, Name::new(&define.name), kind, &define.value);
}

/// The strongest source comes first, so that a `-C` script's `set` takes effect without `FORCE`.
fn fill_cache(it: &mut Interpreter) {
    let settings = it.settings();
    settings.defines.iter().for_each(|define| put_define(it, define));
    for script in &it.options().initial_caches {
        let outcome = it.in_scope(|it| {
            locations(it).into_iter().for_each(|(name, path)| it.set_builtin(name, path));
            it.run_file(script, Inclusion::SCOPED)
        });
        if let Err(Stop::Failed(problem)) = outcome {
            it.report(*problem);
        }
    }
    settings.defines.iter().for_each(|define| put_define(it, define));
    for define in settings.preset_defines.iter().rev() {
        if it.cache_entry(Name::new(&define.name)).is_none() {
            put_define(it, define);
        }
    }
    let file =
        settings.configured.as_ref().and_then(|_| cache_file::read(it.db(), &settings.build_dir));
    for entry in file.iter().flat_map(|file| file.entries.iter().rev()) {
        if it.cache_entry(entry.name).is_none() {
            let (value, help) = (entry.value.clone(), entry.help.clone());
            it.put_cache(
                entry.name,
                Some(CacheEntry { value, kind: entry.kind, help, set_at: Site::NONE }),
            );
        }
    }
}

fn describe_build(it: &mut Interpreter) {
    let settings = it.settings();
    for (name, path) in locations(it) {
        put_entry(it, name, CacheType::Internal, path);
    }
    put_entry(it, name!("CMAKE_HOME_DIRECTORY"), CacheType::Internal, &settings.source_dir);
    put_entry(it, name!("CMAKE_GENERATOR"), CacheType::Internal, &settings.generator.name);
    for name in ["EXTRA_GENERATOR", "GENERATOR_INSTANCE", "GENERATOR_PLATFORM", "GENERATOR_TOOLSET"]
    {
        let name = Name::of(&[b"CMAKE_", name.as_bytes()]);
        if it.cache_entry(name).is_none() {
            put_entry(it, name, CacheType::Internal, "");
        }
    }
    let toolchain = name!("CMAKE_TOOLCHAIN_FILE");
    if settings.configured.is_none()
        && it.cache_entry(toolchain).is_none()
        && let Some(file) = it.environment(toolchain.bytes()).filter(|file| !file.is_empty())
    {
        put_entry(it, toolchain, CacheType::FilePath, file);
    }
    // Each run starts with this directory empty.
    let redirects = path::join(&settings.build_dir, b"CMakeFiles/pkgRedirects");
    if !it.list_directory(&redirects).is_empty() {
        it.remove_path(&redirects);
    }
    it.make_directory(&redirects);
    put_entry(it, name!("CMAKE_FIND_PACKAGE_REDIRECTS_DIR"), CacheType::Static, redirects);
}
