//! Finds a language's compiler, and sets the variables that describe it.

use bstr::{BString, ByteSlice};
use db::tools::{self, Tool};
use model::{Assumed, AssumptionKind, CacheType, Name, Platform, Value, name};
use text::path;
use toolchain::{Architecture, Compiler, Dialect, Family, Identity, System};

use super::languages::{KnownLanguage, key};
use super::{executable, locate, setting, words};
use crate::interpreter::Interpreter;
use crate::startup::put_entry;

/// The cache entry of each tool that comes with a compiler, and the tool's name.
const BINARY_TOOLS: [(&str, &str); 9] = [
    ("CMAKE_AR", "ar"),
    ("CMAKE_RANLIB", "ranlib"),
    ("CMAKE_LINKER", "ld"),
    ("CMAKE_NM", "nm"),
    ("CMAKE_OBJCOPY", "objcopy"),
    ("CMAKE_OBJDUMP", "objdump"),
    ("CMAKE_STRIP", "strip"),
    ("CMAKE_READELF", "readelf"),
    ("CMAKE_ADDR2LINE", "addr2line"),
];

/// What had to be supposed about a compiler.
#[derive(Clone, Copy, Default)]
pub(super) struct Doubt {
    family: Assumed,
    version: Assumed,
    machine: Assumed,
}

/// Marks what projects test. This comes after CMake's modules have run, since the mark would
/// otherwise reach all that they set, and so say nothing.
pub(super) fn mark(it: &mut Interpreter, language: &[u8], doubt: Doubt) {
    let marks = [
        (key(language, "COMPILER_ID"), doubt.family),
        (name!("MSVC"), doubt.family),
        (key(language, "COMPILER_VERSION"), doubt.version),
        (key(language, "COMPILE_FEATURES"), doubt.version),
        (name!("MSVC_VERSION"), doubt.version),
        (name!("CMAKE_SIZEOF_VOID_P"), doubt.machine),
    ];
    for (name, mark) in marks.into_iter().filter(|(_, mark)| mark.is_some()) {
        if let Some(value) = it.normal_variable(name) {
            it.set(name, value.assuming(mark));
        }
    }
}

pub(super) fn system_of(it: &mut Interpreter) -> System {
    System::from_name(&setting(it, "CMAKE_SYSTEM_NAME"))
}

/// The compiler that the user names, with any arguments, or else the one that is installed.
pub(super) fn find(it: &mut Interpreter, language: &KnownLanguage) -> Option<Vec<Vec<u8>>> {
    let named = |it: &mut Interpreter, name: Name| {
        let value = it.peek(name).filter(|value| !value.is_off())?;
        Some(value.elements().map(|word| word.to_vec()).collect::<Vec<_>>())
            .filter(|it| !it.is_empty())
    };
    let foreign = it.settings().foreign_platform.is_some();
    let from_environment = |it: &mut Interpreter| {
        let line = it.environment(language.variable.as_bytes()).filter(|_| !foreign)?;
        Some(if it.is_file(&it.source_path(&line)) { vec![line.to_vec()] } else { words(&line) })
    };
    let given = named(it, language.key("COMPILER")).or_else(|| from_environment(it));
    let sibling = |it: &mut Interpreter| match language.name {
        "ASM" => {
            named(it, name!("CMAKE_C_COMPILER")).or_else(|| named(it, name!("CMAKE_CXX_COMPILER")))
        }
        _ => None,
    };
    if let Some(mut command) = given.filter(|it| !it.is_empty()).or_else(|| sibling(it)) {
        if let Some(found) = locate(it, &command[0]).filter(|_| !foreign) {
            command[0] = found;
        }
        return Some(command);
    }
    // The compiler of another language shows where this one's is.
    let other =
        setting(it, if language.name == "C" { "CMAKE_CXX_COMPILER" } else { "CMAKE_C_COMPILER" });
    let found = language.programs.iter().filter(|_| !foreign).find_map(|program| {
        let beside =
            path::is_absolute(&other).then(|| path::join(path::parent(&other), program.as_bytes()));
        beside.and_then(|file| executable(it, &file)).or_else(|| locate(it, program.as_bytes()))
    });
    found.map(|program| vec![program])
}

fn usual_program(it: &Interpreter, language: &KnownLanguage) -> &'static str {
    let settings = it.settings();
    let on_windows = settings.foreign_platform.map_or(cfg!(windows), |it| it == Platform::Windows);
    let wants_cl = on_windows || settings.generator.is_visual_studio();
    if wants_cl && language.programs.contains(&"cl") { "cl" } else { language.programs[0] }
}

pub(super) fn detect(it: &mut Interpreter, language: &KnownLanguage) -> Doubt {
    let found = find(it, language);
    let is_chosen = found.is_some();
    let command = found.unwrap_or_else(|| vec![usual_program(it, language).into()]);
    if it.normal_variable(language.key("COMPILER")).is_none() {
        put_entry(it, language.key("COMPILER"), CacheType::FilePath, &command[0]);
    }
    it.set_builtin(language.key("COMPILER"), &command[0]);
    let rest: Vec<u8> = command[1..].iter().flat_map(|word| [b" ", &word[..]].concat()).collect();
    it.set_builtin(language.key("COMPILER_ARG1"), rest);
    describe_language(it, language);
    let Some(dialect) = language.dialect else { return Doubt::default() };

    // A launcher such as ccache may stand before the compiler.
    let program =
        command.iter().find(|word| Tool::of(word) == Some(Tool::Compiler)).unwrap_or(&command[0]);
    let program = locate(it, program).filter(|_| is_chosen).unwrap_or_else(|| program.clone());
    let asked = (it.settings().foreign_platform.is_none() || is_chosen)
        .then(|| Compiler::ask(it.db(), &it.settings().workspace, &program, dialect));
    let mut doubt = Doubt::default();
    let mut compiler = asked.flatten().unwrap_or_else(|| {
        let compiler = suppose(it, language, &program, dialect);
        let Identity { family, version, .. } = &compiler.identity;
        let sentence = format!(
            "the {} compiler {} was not asked, and is taken to be {} {version}",
            language.name,
            path::file_name(&program).as_bstr(),
            family.id()
        );
        doubt.version = it.assume(AssumptionKind::Toolchain, sentence);
        doubt.machine = doubt.version;
        if !is_chosen || Tool::of(&program) != Some(Tool::Compiler) {
            doubt.family = doubt.version;
        }
        compiler
    });
    retarget(it, language, &command, &mut compiler);
    describe(it, language, &compiler);
    find_binary_tools(it, language, &program, &compiler.identity);
    doubt
}

fn suppose(
    it: &mut Interpreter,
    language: &KnownLanguage,
    program: &[u8],
    dialect: Dialect,
) -> Compiler {
    let system = system_of(it);
    let declared = Family::from_id(&setting(it, language.key("COMPILER_ID")));
    let family = declared.unwrap_or_else(|| Family::from_name(program, system));
    let platform = it.peek(name!("CMAKE_VS_PLATFORM_NAME"));
    let processor = platform.unwrap_or_else(|| setting(it, "CMAKE_SYSTEM_PROCESSOR"));
    Compiler::supposed(Identity::supposed(family, system, &processor), dialect)
}

/// The compiler was asked with none of the project's options, so their effect is worked out here.
fn retarget(
    it: &mut Interpreter,
    language: &KnownLanguage,
    command: &[Vec<u8>],
    compiler: &mut Compiler,
) {
    let flags = ["FLAGS", "FLAGS_INIT"].map(|suffix| setting(it, language.key(suffix)));
    let from_environment =
        it.environment(format!("{}FLAGS", language.name).as_bytes()).unwrap_or_default();
    let mut options = command.to_vec();
    options.extend(flags.iter().chain([&from_environment]).flat_map(|flags| words(flags)));
    let declared = setting(it, language.key("COMPILER_TARGET"));
    let mut triple = Some(declared.bytes()).filter(|it| !it.is_empty());
    let mut narrow = false;
    for (index, option) in options.iter().enumerate() {
        let next = options.get(index + 1).filter(|_| option == b"-target").map(Vec::as_slice);
        triple = option.strip_prefix(b"--target=").or(next).or(triple);
        narrow = option == b"-m32" || (narrow && option != b"-m64");
    }
    let identity = &mut compiler.identity;
    let triple = triple.filter(|_| identity.family.is_clang());
    let is_x86 = identity.architecture.is_some_and(|it| it.name == "x86_64");
    if let Some(architecture) =
        triple.or((narrow && is_x86).then_some(b"i386")).and_then(Architecture::named)
    {
        if identity.architecture != Some(architecture) {
            compiler.library_architecture.clear();
        }
        (identity.architecture, identity.pointer_size) =
            (Some(architecture), architecture.pointer_size);
    }
    let root = setting(it, "CMAKE_SYSROOT");
    if !root.is_empty() {
        let moved = |directory: &BString| {
            let is_own = directory.contains_str("/gcc/") || directory.contains_str("/clang/");
            if is_own { directory.clone() } else { [root.bytes(), directory].concat().into() }
        };
        compiler.include_dirs = compiler.include_dirs.iter().map(moved).collect();
        compiler.link_dirs = compiler.link_dirs.iter().map(moved).collect();
    }
}

/// What holds for a language whatever its compiler.
fn describe_language(it: &mut Interpreter, language: &KnownLanguage) {
    // A file goes to the more special language that has its extension.
    let rivals: &[&[u8]] = match language.name {
        "CXX" => &[b"C", b"OBJC", b"OBJCXX"],
        "OBJCXX" => &[b"OBJC"],
        _ => &[],
    };
    let taken: Vec<Value> =
        rivals.iter().map(|rival| setting(it, key(rival, "SOURCE_FILE_EXTENSIONS"))).collect();
    let is_free =
        |extension: &&str| !taken.iter().flat_map(Value::elements).any(|it| it.is(extension));
    let extensions: Vec<&str> = language.extensions.split(';').filter(is_free).collect();
    let preference = language.linker_preference.to_string();
    let facts = [
        ("COMPILER_LOADED", "1"),
        ("COMPILER_WORKS", "TRUE"),
        ("COMPILER_ID_RUN", "1"),
        ("ABI_COMPILED", "TRUE"),
        ("COMPILER_ENV_VAR", language.variable),
        ("SOURCE_FILE_EXTENSIONS", &extensions.join(";")),
        ("LINKER_PREFERENCE", &preference),
    ];
    facts.into_iter().for_each(|(suffix, text)| it.set_builtin(language.key(suffix), text));
    if matches!(language.name, "CXX" | "OBJCXX" | "CUDA" | "HIP") {
        it.set_builtin(language.key("LINKER_PREFERENCE_PROPAGATES"), "1");
    }
    match language.name {
        "RC" => it.set_builtin(language.key("OUTPUT_EXTENSION"), ".res"),
        "ASM_NASM" => it.set_builtin(language.key("COMPILER_ID"), "NASM"),
        "CUDA" if it.peek(language.key("ARCHITECTURES")).is_none() => {
            put_entry(it, language.key("ARCHITECTURES"), CacheType::String, "52");
        }
        _ => it.set_builtin(
            language.key("IGNORE_EXTENSIONS"),
            "inl;h;hpp;HPP;H;o;O;obj;OBJ;def;DEF;rc;RC",
        ),
    }
}

fn describe(it: &mut Interpreter, language: &KnownLanguage, compiler: &Compiler) {
    let identity = &compiler.identity;
    let (family, msvc) = (identity.family, identity.family.takes_msvc_options());
    let (platform, format) = match identity.system {
        System::Windows if family == Family::Gnu => ("MinGW", "Unknown"),
        System::Windows => ("Windows", "Unknown"),
        System::Apple => ("Darwin", "MACHO"),
        System::Linux => ("Linux", "ELF"),
        System::OtherUnix | System::Bare => ("", "ELF"),
    };
    let simulates = family == Family::ClangCl
        || compiler.triple.ends_with(b"msvc")
        || (family == Family::Nvidia && identity.system == System::Windows);
    let architecture = identity
        .architecture
        .map_or("", |it| if msvc || simulates { it.msvc_name } else { it.name });
    let size = identity.pointer_size.to_string();
    let facts = [
        ("COMPILER_ID", family.id()),
        ("COMPILER_VERSION", &identity.version),
        ("COMPILER_FRONTEND_VARIANT", if msvc { "MSVC" } else { "GNU" }),
        ("COMPILER_ARCHITECTURE_ID", architecture),
        ("SIMULATE_ID", if simulates { "MSVC" } else { "" }),
        ("SIMULATE_VERSION", if simulates { "19.40" } else { "" }),
        ("PLATFORM_ID", platform),
    ];
    facts.into_iter().for_each(|(suffix, text)| it.set_builtin(language.key(suffix), text));
    if msvc || simulates {
        it.set_builtin(Name::new(format!("MSVC_{}_ARCHITECTURE_ID", language.name)), architecture);
    }
    if language.name == "ASM" {
        return;
    }
    let facts = [
        ("STANDARD_COMPUTED_DEFAULT", compiler.standard),
        ("EXTENSIONS_COMPUTED_DEFAULT", if compiler.extensions { "ON" } else { "OFF" }),
        ("SIZEOF_DATA_PTR", &size),
        ("BYTE_ORDER", if identity.big_endian { "BIG_ENDIAN" } else { "LITTLE_ENDIAN" }),
        ("COMPILER_ABI", if format == "ELF" { format } else { "" }),
    ];
    facts.into_iter().for_each(|(suffix, text)| it.set_builtin(language.key(suffix), text));
    let lists = [
        ("IMPLICIT_INCLUDE_DIRECTORIES", &compiler.include_dirs),
        ("IMPLICIT_LINK_DIRECTORIES", &compiler.link_dirs),
        ("IMPLICIT_LINK_LIBRARIES", &compiler.link_libraries),
    ];
    lists
        .into_iter()
        .for_each(|(suffix, list)| it.set_builtin(language.key(suffix), bstr::join(";", list)));
    it.set_builtin(name!("CMAKE_SIZEOF_VOID_P"), size);
    it.set_builtin(language.key("LIBRARY_ARCHITECTURE"), &compiler.library_architecture);
    if !compiler.library_architecture.is_empty() {
        it.set_builtin(name!("CMAKE_LIBRARY_ARCHITECTURE"), &compiler.library_architecture);
    }
    put_entry(it, name!("CMAKE_EXECUTABLE_FORMAT"), CacheType::Internal, format);
    let old_name = [("C", "CC"), ("CXX", "CXX"), ("Fortran", "G77")]
        .into_iter()
        .find(|it| it.0 == language.name);
    if let Some((_, old_name)) = old_name.filter(|_| family == Family::Gnu) {
        it.set_builtin(Name::new(format!("CMAKE_COMPILER_IS_GNU{old_name}")), "1");
    }
}

fn find_binary_tools(
    it: &mut Interpreter,
    language: &KnownLanguage,
    program: &[u8],
    identity: &Identity,
) {
    // `arm-none-eabi-gcc` comes with `arm-none-eabi-ar`.
    let name = tools::base_name(program);
    let prefix = name.rfind_byte(b'-').map_or(&[][..], |dash| &name[..=dash]);
    let look_for = |it: &mut Interpreter, variable: Name, tool: &str| {
        if it.peek(variable).is_none() {
            let tool = [prefix, tool.as_bytes()].concat();
            let beside =
                path::is_absolute(program).then(|| path::join(path::parent(program), &tool));
            let found = beside.and_then(|file| executable(it, &file).or_else(|| locate(it, &tool)));
            put_entry(it, variable, CacheType::FilePath, found.unwrap_or(tool));
        }
    };
    BINARY_TOOLS.into_iter().for_each(|(variable, tool)| look_for(it, Name::new(variable), tool));
    let wrapper = if identity.family.is_clang() { "llvm" } else { "gcc" };
    look_for(it, language.key("COMPILER_AR"), &format!("{wrapper}-ar"));
    look_for(it, language.key("COMPILER_RANLIB"), &format!("{wrapper}-ranlib"));

    let linker = setting(it, "CMAKE_LINKER");
    let (id, variant) = match identity.system {
        _ if identity.family.takes_msvc_options() => ("MSVC", "MSVC"),
        System::Apple => ("AppleClang", "GNU"),
        _ => ("GNU", "GNU"),
    };
    let banner = tools::known_query(it.db(), &it.settings().workspace, &linker, &[b"--version"]);
    let version = banner.as_ref().and_then(|it| it.stdout.lines().next()?.rsplit_str(" ").next());
    it.set_builtin(language.key("COMPILER_LINKER"), &linker);
    it.set_builtin(language.key("COMPILER_LINKER_ID"), id);
    it.set_builtin(language.key("COMPILER_LINKER_FRONTEND_VARIANT"), variant);
    it.set_builtin(language.key("COMPILER_LINKER_VERSION"), version.unwrap_or_default());
    // Knowing these keeps CMake's modules from asking the linker.
    let truth = if id == "GNU" { "TRUE" } else { "FALSE" };
    it.set_builtin(language.key("LINKER_DEPFILE_SUPPORTED"), truth);
    it.set_builtin(language.key("LINKER_PUSHPOP_STATE_SUPPORTED"), truth);
    it.set_builtin(name!("CMAKE_LINKER_PUSHPOP_STATE_SUPPORTED"), truth);
}
