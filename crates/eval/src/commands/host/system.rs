//! Settles the system that is built for, as the first language is enabled.

use model::{CacheType, Name, Platform, Value, name};
use text::path;

use super::{locate, run_if_present, run_own_module, setting};
use crate::interpreter::{Inclusion, Interpreter, Outcome};
use crate::startup::{host_system, put_entry};

/// Where CMake keeps what it found out about the system and the compilers.
pub(super) fn platform_dir(it: &Interpreter) -> Vec<u8> {
    let settings = it.settings();
    let known = settings.configured.as_ref().and_then(|it| it.platform_dir.as_ref());
    let usual =
        || path::join(&settings.build_dir, format!("CMakeFiles/{}", it.cmake_version()).as_bytes());
    known.map_or_else(usual, |directory| directory.to_vec())
}

/// Runs the description that an earlier configure step left, and tells whether there is one.
pub(super) fn run_description(it: &mut Interpreter, file_name: &str) -> Outcome<bool> {
    if it.settings().configured.is_none() {
        return Ok(false);
    }
    run_if_present(it, &path::join(&platform_dir(it), file_name.as_bytes()))
}

pub(super) fn determine(it: &mut Interpreter) -> Outcome {
    it.set_builtin(name!("CMAKE_PLATFORM_INFO_DIR"), platform_dir(it));
    describe_generator(it);
    if run_description(it, "CMakeSystem.cmake")? {
        return Ok(());
    }
    let host = host_system(it);
    let machine = db::tools::machine();
    let (release, processor) = match it.settings().foreign_platform {
        None => (machine.release.as_str(), machine.processor.as_str()),
        Some(Platform::Linux) => ("6.8.0", "x86_64"),
        Some(Platform::MacOs) => ("24.0.0", "arm64"),
        Some(Platform::Windows) => ("10.0.26100", "AMD64"),
    };
    it.set_builtin(name!("CMAKE_HOST_SYSTEM_VERSION"), release);
    it.set_builtin(name!("CMAKE_HOST_SYSTEM_PROCESSOR"), processor);
    it.set_builtin(name!("CMAKE_HOST_SYSTEM"), format!("{host}-{release}"));

    let toolchain = toolchain_file(it);
    if let Some(file) = &toolchain {
        it.run_file(file, Inclusion::SCOPED)?;
    }
    // Naming a system is what makes a build a cross build, even where it is this one.
    let crosses = !setting(it, "CMAKE_SYSTEM_NAME").is_off();
    if !crosses {
        it.set_builtin(name!("CMAKE_SYSTEM_NAME"), host);
        it.set_builtin(name!("CMAKE_SYSTEM_PROCESSOR"), processor);
        if it.peek(name!("CMAKE_SYSTEM_VERSION")).is_none() {
            it.set_builtin(name!("CMAKE_SYSTEM_VERSION"), release);
        }
    }
    if !crosses || it.peek(name!("CMAKE_CROSSCOMPILING")).is_none() {
        it.set_builtin(name!("CMAKE_CROSSCOMPILING"), if crosses { "TRUE" } else { "FALSE" });
    }
    let system = setting(it, "CMAKE_SYSTEM_NAME");
    run_own_module(it, &format!("Platform/{system}-Determine"))?;
    let names = [
        "CMAKE_SYSTEM_NAME",
        "CMAKE_SYSTEM_VERSION",
        "CMAKE_SYSTEM_PROCESSOR",
        "CMAKE_CROSSCOMPILING",
    ];
    let settled = names.map(|name| setting(it, name));
    // CMake's first run reads the toolchain file twice, which shows in whatever that appends to.
    if let Some(file) = &toolchain {
        it.run_file(file, Inclusion::SCOPED)?;
    }
    let whole = Value::join(settled[..2].iter().filter(|part| !part.is_empty()), b"-");
    it.set(name!("CMAKE_SYSTEM"), whole);
    names.into_iter().zip(settled).for_each(|(name, value)| it.set(Name::new(name), value));
    it.set_builtin(name!("CMAKE_SYSTEM_LOADED"), "1");
    Ok(())
}

/// A relative path is tried against the build directory first. One that is missing is reported.
fn toolchain_file(it: &mut Interpreter) -> Option<Vec<u8>> {
    let variable = name!("CMAKE_TOOLCHAIN_FILE");
    let named = it.peek(variable).filter(|file| !file.is_off())?;
    let candidates = [path::absolute(&it.settings().build_dir, &named), it.source_path(&named)];
    let found = candidates.into_iter().find(|file| it.is_file(file));
    let Some(file) = found.or_else(|| it.find_module(&[named.bytes(), b".cmake"].concat())) else {
        let problem = it.complaint(format_args!("cannot find the toolchain file `{named}`"));
        it.report(
            problem.help("correct `CMAKE_TOOLCHAIN_FILE`, or run the tool that writes the file"),
        );
        return None;
    };
    it.set_cache(variable, named.derive(&file), CacheType::FilePath, Value::EMPTY);
    Some(file)
}

fn describe_generator(it: &mut Interpreter) {
    let generator = &it.settings().generator;
    let types = name!("CMAKE_CONFIGURATION_TYPES");
    if generator.is_multi_config() && it.peek(types).is_none() {
        let usual = match generator.name.as_str() {
            "Ninja Multi-Config" => "Debug;Release;RelWithDebInfo",
            _ => "Debug;Release;MinSizeRel;RelWithDebInfo",
        };
        let given = it.environment(types.bytes()).filter(|types| !types.is_empty());
        put_entry(it, types, CacheType::String, given.as_deref().unwrap_or(usual.as_bytes()));
    }
    let (configuration_dir, tools): (_, &[&str]) = match generator.name.as_str() {
        "Ninja Multi-Config" => ("${CONFIGURATION}", &["ninja"]),
        "Ninja" => (".", &["ninja-build", "ninja"]),
        "Xcode" => ("$(CONFIGURATION)$(EFFECTIVE_PLATFORM_NAME)", &["xcodebuild"]),
        _ if generator.is_visual_studio() => ("$(Configuration)", &["MSBuild"]),
        _ => (".", &["gmake", "make"]),
    };
    it.set_builtin(name!("CMAKE_CFG_INTDIR"), configuration_dir);
    if generator.name == "Xcode" {
        it.set_builtin(name!("XCODE"), "1");
        it.set_builtin(name!("XCODE_VERSION"), "16.0");
    } else if generator.is_visual_studio() {
        let platform = it.peek(name!("CMAKE_GENERATOR_PLATFORM")).filter(|it| !it.is_empty());
        it.set_builtin(name!("CMAKE_VS_PLATFORM_NAME"), platform.as_deref().unwrap_or(b"x64"));
    }
    let program = name!("CMAKE_MAKE_PROGRAM");
    if it.peek(program).is_none() {
        let found = tools.iter().find_map(|tool| locate(it, tool.as_bytes()));
        put_entry(
            it,
            program,
            CacheType::FilePath,
            found.as_deref().unwrap_or(tools[0].as_bytes()),
        );
    }
}
