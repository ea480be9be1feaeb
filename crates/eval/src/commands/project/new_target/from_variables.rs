//! The target properties that start from the variable `CMAKE_<property>`, and who gets them.

use std::sync::LazyLock;

use model::{Config, Entry, Name, Property, TargetKind, Value};

#[derive(Clone, Copy)]
pub(super) enum Reach {
    All,
    Built,
    Compiled,
    NotCustom,
    BuiltNotCustom,
    NotInterface,
    Executables,
    SharedLibraries,
    ExecutablesAndShared,
    StaticAndShared,
    /// All that have a file, built or imported.
    Binaries,
    BinaryLibraries,
}

impl Reach {
    pub(super) fn covers(self, kind: TargetKind, imported: bool) -> bool {
        use TargetKind::*;
        match self {
            Reach::All => true,
            Reach::Built => !imported,
            Reach::Compiled => !imported && kind.compiles(),
            Reach::NotCustom => kind != Utility,
            Reach::BuiltNotCustom => !imported && kind != Utility,
            Reach::NotInterface => kind != InterfaceLibrary,
            Reach::Executables => kind == Executable,
            Reach::SharedLibraries => kind == SharedLibrary,
            Reach::ExecutablesAndShared => matches!(kind, Executable | SharedLibrary),
            Reach::StaticAndShared => matches!(kind, StaticLibrary | SharedLibrary),
            Reach::Binaries => !matches!(kind, Utility | InterfaceLibrary),
            Reach::BinaryLibraries => !matches!(kind, Utility | InterfaceLibrary | Executable),
        }
    }
}

/// `NAME=text` has a default for where the variable is not set.
#[rustfmt::skip]
const PLAIN: &[(Reach, &str)] = &[
    (Reach::All, "FOLDER VERIFY_INTERFACE_HEADER_SETS VERIFY_PRIVATE_HEADER_SETS"),
    (Reach::Built, "DOTNET_SDK VS_USE_DEBUG_LIBRARIES"),
    (Reach::NotInterface, "DOTNET_TARGET_FRAMEWORK DOTNET_TARGET_FRAMEWORK_VERSION"),
    (Reach::NotCustom, "EXPORT_FIND_PACKAGE_NAME"),
    (Reach::BuiltNotCustom, "LINK_LIBRARIES_ONLY_TARGETS LINK_LIBRARIES_STRATEGY"),
    (Reach::Executables, "ANDROID_GUI CROSSCOMPILING_EMULATOR TEST_LAUNCHER \
        DEBUGGER_WORKING_DIRECTORY VS_DEBUGGER_COMMAND VS_DEBUGGER_COMMAND_ARGUMENTS \
        VS_DEBUGGER_ENVIRONMENT VS_DEBUGGER_WORKING_DIRECTORY"),
    (Reach::SharedLibraries, "AIX_SHARED_LIBRARY_ARCHIVE DLL_NAME_WITH_SOVERSION"),
    (Reach::ExecutablesAndShared, "AIX_EXPORT_ALL_SYMBOLS ENABLE_EXPORTS \
        WINDOWS_EXPORT_ALL_SYMBOLS"),
    (Reach::Compiled, "POSITION_INDEPENDENT_CODE BUILD_WITH_INSTALL_RPATH=OFF INSTALL_RPATH= \
        INSTALL_RPATH_USE_LINK_PATH=OFF SKIP_BUILD_RPATH=OFF ISPC_HEADER_SUFFIX=_ispc.h \
        PCH_INSTANTIATE_TEMPLATES=ON PCH_WARN_INVALID=ON UNITY_BUILD_BATCH_SIZE=8 \
        UNITY_BUILD_MODE=BATCH"),
    (Reach::Compiled, "ARCHIVE_OUTPUT_DIRECTORY LIBRARY_OUTPUT_DIRECTORY RUNTIME_OUTPUT_DIRECTORY \
        PDB_OUTPUT_DIRECTORY COMPILE_PDB_OUTPUT_DIRECTORY"),
    (Reach::Compiled, "BUILD_RPATH BUILD_RPATH_USE_ORIGIN BUILD_WITH_INSTALL_NAME_DIR \
        INSTALL_NAME_DIR INSTALL_OBJECT_NAME_STRATEGY \
        INSTALL_OBJECT_ONLY_USE_DESTINATION INSTALL_REMOVE_ENVIRONMENT_RPATH"),
    (Reach::Compiled, "COMPILE_WARNING_AS_ERROR DISABLE_PRECOMPILE_HEADERS EXPORT_BUILD_DATABASE \
        EXPORT_COMPILE_COMMANDS INTERPROCEDURAL_OPTIMIZATION NO_SYSTEM_FROM_IMPORTED \
        OPTIMIZE_DEPENDENCIES SKIP_LINTING VISIBILITY_INLINES_HIDDEN UNITY_BUILD \
        UNITY_BUILD_RELOCATABLE UNITY_BUILD_UNIQUE_ID JOB_POOL_COMPILE JOB_POOL_LINK \
        JOB_POOL_PRECOMPILE_HEADER"),
    (Reach::Compiled, "LINKER_TYPE LINK_DEPENDS_NO_SHARED LINK_INTERFACE_LIBRARIES \
        LINK_SEARCH_END_STATIC LINK_SEARCH_START_STATIC LINK_WARNING_AS_ERROR \
        LINK_WHAT_YOU_USE"),
    (Reach::Compiled, "AUTOGEN_BETTER_GRAPH_MULTI_CONFIG AUTOGEN_COMMAND_LINE_LENGTH_MAX \
        AUTOGEN_ORIGIN_DEPENDS AUTOGEN_PARALLEL AUTOGEN_USE_SYSTEM_INCLUDE AUTOMOC \
        AUTOMOC_COMPILER_PREDEFINES AUTOMOC_DEPEND_FILTERS AUTOMOC_EXECUTABLE \
        AUTOMOC_INCLUDE_DIRECTORIES AUTOMOC_MACRO_NAMES AUTOMOC_MOC_OPTIONS \
        AUTOMOC_PATH_PREFIX AUTORCC AUTORCC_EXECUTABLE AUTORCC_OPTIONS AUTOUIC \
        AUTOUIC_EXECUTABLE AUTOUIC_OPTIONS AUTOUIC_SEARCH_PATHS"),
    (Reach::Compiled, "CUDA_ARCHITECTURES CUDA_RESOLVE_DEVICE_SYMBOLS CUDA_RUNTIME_LIBRARY \
        CUDA_SEPARABLE_COMPILATION CXX_MODULE_STD CXX_SCAN_FOR_MODULES \
        Fortran_FORMAT Fortran_MODULE_DIRECTORY Fortran_PREPROCESS HIP_ARCHITECTURES \
        HIP_RUNTIME_LIBRARY ISPC_HEADER_DIRECTORY ISPC_INSTRUCTION_SETS Rust_EDITION \
        Swift_COMPILATION_MODE Swift_LANGUAGE_VERSION Swift_MODULE_DIRECTORY \
        Swift_SEPARATE_MODULE_EMISSION"),
    (Reach::Compiled, "FRAMEWORK IOS_INSTALL_COMBINED MACOSX_BUNDLE MACOSX_RPATH OSX_ARCHITECTURES \
        GNUtoMS MSVC_DEBUG_INFORMATION_FORMAT MSVC_RUNTIME_CHECKS \
        MSVC_RUNTIME_LIBRARY VS_JUST_MY_CODE_DEBUGGING VS_NO_COMPILE_BATCHING \
        VS_WINDOWS_TARGET_PLATFORM_MIN_VERSION WATCOM_RUNTIME_LIBRARY \
        WIN32_EXECUTABLE FRAMEWORK_MULTI_CONFIG_POSTFIX"),
    (Reach::Compiled, "ANDROID_ANT_ADDITIONAL_OPTIONS ANDROID_API ANDROID_API_MIN ANDROID_ARCH \
        ANDROID_ASSETS_DIRECTORIES ANDROID_JAR_DEPENDENCIES ANDROID_JAR_DIRECTORIES \
        ANDROID_JAVA_SOURCE_DIR ANDROID_NATIVE_LIB_DEPENDENCIES \
        ANDROID_NATIVE_LIB_DIRECTORIES ANDROID_PROCESS_MAX ANDROID_PROGUARD \
        ANDROID_PROGUARD_CONFIG_PATH ANDROID_SECURE_PROPS_PATH ANDROID_SKIP_ANT_STEP \
        ANDROID_STL_TYPE"),
];

/// `<language>_<property>`, for the targets that compile.
const BY_LANGUAGE: &[(&str, &str)] = &[
    ("C CXX OBJC OBJCXX CUDA HIP", "STANDARD STANDARD_REQUIRED EXTENSIONS"),
    ("C CXX OBJC OBJCXX CUDA HIP Fortran", "VISIBILITY_PRESET"),
    ("C CXX OBJC OBJCXX CUDA HIP Fortran ISPC", "COMPILER_LAUNCHER"),
    ("C CXX OBJC OBJCXX Fortran", "LINKER_LAUNCHER"),
    ("C CXX OBJC OBJCXX", "CLANG_TIDY CLANG_TIDY_EXPORT_FIXES_DIR"),
    ("C CXX", "CPPCHECK CPPLINT ICSTAT INCLUDE_WHAT_YOU_USE PVS_STUDIO"),
];

/// `*` stands for a configuration in upper case.
const BY_CONFIG: &[(Reach, &str)] = &[
    (Reach::Binaries, "ARCHIVE_OUTPUT_DIRECTORY_* LIBRARY_OUTPUT_DIRECTORY_*"),
    (Reach::Binaries, "RUNTIME_OUTPUT_DIRECTORY_* INTERPROCEDURAL_OPTIMIZATION_*"),
    (Reach::Binaries, "PDB_OUTPUT_DIRECTORY_* COMPILE_PDB_OUTPUT_DIRECTORY_*"),
    (Reach::BinaryLibraries, "*_POSTFIX"),
    (Reach::StaticAndShared, "FRAMEWORK_MULTI_CONFIG_POSTFIX_*"),
    (Reach::NotCustom, "MAP_IMPORTED_CONFIG_*"),
];

pub(super) struct Initializer {
    pub reach: Reach,
    pub property: Name,
    pub variable: Name,
    /// Shared by all targets, since no command gives it.
    pub default: Option<Property>,
}

impl Initializer {
    fn new(reach: Reach, word: &str) -> Initializer {
        let (property, default) = word.split_once('=').map_or((word, None), |(name, text)| {
            (name, Some(Entry { value: Value::plain(text), ..Entry::default() }.into()))
        });
        Initializer {
            reach,
            property: Name::new(property),
            variable: Name::of(&[b"CMAKE_", property.as_bytes()]),
            default,
        }
    }
}

fn words(table: &'static [(Reach, &'static str)]) -> impl Iterator<Item = (Reach, &'static str)> {
    table.iter().flat_map(|(reach, words)| words.split(' ').map(|word| (*reach, word)))
}

pub(super) static FOR_EVERY_CONFIG: LazyLock<Vec<Initializer>> = LazyLock::new(|| {
    let mut all: Vec<_> = words(PLAIN).map(|(reach, word)| Initializer::new(reach, word)).collect();
    for (languages, properties) in BY_LANGUAGE {
        for language in languages.split(' ') {
            all.extend(properties.split(' ').map(|property| {
                Initializer::new(Reach::Compiled, &format!("{language}_{property}"))
            }));
        }
    }
    all
});

pub(super) static FOR_STANDARD_CONFIGS: LazyLock<[(Config, Vec<Initializer>); 4]> =
    LazyLock::new(|| Config::STANDARD.map(Config::new).map(|config| (config, for_config(config))));

pub(super) fn for_config(config: Config) -> Vec<Initializer> {
    let upper = config.0.text().to_ascii_uppercase();
    words(BY_CONFIG)
        .map(|(reach, word)| Initializer::new(reach, &word.replace('*', &upper)))
        .collect()
}
