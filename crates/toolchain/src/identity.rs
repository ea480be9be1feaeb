//! Which compiler it is, and for which machine it builds.

use std::fmt::Write;

use bstr::ByteSlice;
use db::tools::{self, Dialect, Standard};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Gnu,
    Clang,
    AppleClang,
    /// Clang with the command line of Microsoft's compiler.
    ClangCl,
    IntelLlvm,
    Msvc,
    Nvidia,
    Flang,
}

impl Family {
    /// With `CMAKE_<LANG>_COMPILER_ID`, and the version to suppose where none can be asked.
    const ALL: [(Family, &str, &str); 8] = [
        (Family::Gnu, "GNU", "13.3.0"),
        (Family::Clang, "Clang", "18.1.0"),
        (Family::AppleClang, "AppleClang", "16.0.0.16000026"),
        (Family::ClangCl, "Clang", "18.1.0"),
        (Family::IntelLlvm, "IntelLLVM", "2024.2.0"),
        (Family::Msvc, "MSVC", "19.40.33811.0"),
        (Family::Nvidia, "NVIDIA", "12.6.20"),
        (Family::Flang, "LLVMFlang", "18.1.0"),
    ];

    pub fn id(self) -> &'static str {
        Family::ALL[self as usize].1
    }

    pub fn usual_version(self) -> &'static str {
        Family::ALL[self as usize].2
    }

    pub fn from_id(id: &[u8]) -> Option<Family> {
        Family::ALL.iter().find(|row| row.1.as_bytes() == id).map(|row| row.0)
    }

    /// The likely family of a program that cannot be asked.
    pub fn from_name(program: &[u8], system: System) -> Family {
        let name = tools::base_name(program);
        let ends = |endings: &[&str]| endings.iter().any(|ending| name.ends_with_str(ending));
        match system {
            _ if ends(&["clang-cl"]) => Family::ClangCl,
            _ if name.eq_ignore_ascii_case(b"cl") => Family::Msvc,
            _ if ends(&["nvcc"]) => Family::Nvidia,
            _ if ends(&["icx", "icpx", "ifx"]) => Family::IntelLlvm,
            _ if ends(&["flang", "flang-new"]) => Family::Flang,
            _ if ends(&["gfortran", "f95"]) => Family::Gnu,
            System::Apple => Family::AppleClang,
            _ if ends(&["clang", "clang++", "emcc", "em++"]) => Family::Clang,
            _ => Family::Gnu,
        }
    }

    pub fn takes_msvc_options(self) -> bool {
        matches!(self, Family::Msvc | Family::ClangCl)
    }

    pub fn is_clang(self) -> bool {
        matches!(self, Family::Clang | Family::AppleClang | Family::ClangCl | Family::IntelLlvm)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum System {
    Linux,
    Apple,
    Windows,
    OtherUnix,
    /// No operating system.
    Bare,
}

impl System {
    /// From `CMAKE_SYSTEM_NAME`.
    pub fn from_name(name: &[u8]) -> System {
        match name {
            b"Linux" | b"Android" => System::Linux,
            b"Darwin" | b"iOS" | b"tvOS" | b"watchOS" | b"visionOS" => System::Apple,
            _ if name.starts_with(b"Windows") => System::Windows,
            _ if name.starts_with(b"Generic") => System::Bare,
            _ => System::OtherUnix,
        }
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Architecture {
    /// As `CMAKE_<LANG>_COMPILER_ARCHITECTURE_ID` has it for GCC, and for Microsoft's compiler.
    pub name: &'static str,
    pub msvc_name: &'static str,
    pub pointer_size: u8,
    /// How the names of its processors, and of its target triples, start.
    spellings: &'static [&'static str],
    /// The macro that GCC defines, and the one that Microsoft's compiler does.
    macros: [&'static str; 2],
}

const fn architecture(
    [name, msvc_name]: [&'static str; 2],
    pointer_size: u8,
    spellings: &'static [&'static str],
    macros: [&'static str; 2],
) -> Architecture {
    Architecture { name, msvc_name, pointer_size, spellings, macros }
}

/// Of two whose spellings overlap, the longer comes first.
static ARCHITECTURES: [Architecture; 12] = [
    architecture(["x86_64", "x64"], 8, &["x86_64", "amd64", "x64"], ["__x86_64__", "_M_X64"]),
    architecture(
        ["i386", "X86"],
        4,
        &["i386", "i586", "i686", "x86", "win32"],
        ["__i386__", "_M_IX86"],
    ),
    architecture(["aarch64", "ARM64"], 8, &["aarch64", "arm64"], ["__aarch64__", "_M_ARM64"]),
    architecture(["armv7", "ARMV7"], 4, &["arm", "thumb", "cortex"], ["__arm__", "_M_ARM"]),
    architecture(["riscv32", ""], 4, &["riscv32"], ["__riscv", ""]),
    architecture(["riscv64", ""], 8, &["riscv"], ["__riscv", ""]),
    architecture(["ppc64", ""], 8, &["ppc64", "powerpc64"], ["__powerpc64__", ""]),
    architecture(["ppc", ""], 4, &["ppc", "powerpc"], ["__powerpc__", ""]),
    architecture(["s390x", ""], 8, &["s390"], ["__s390x__", ""]),
    architecture(["loongarch64", ""], 8, &["loongarch"], ["__loongarch__", ""]),
    architecture(["mips", ""], 4, &["mips"], ["__mips__", ""]),
    architecture(["wasm32", ""], 4, &["wasm"], ["__wasm32__", ""]),
];

impl Architecture {
    /// From a processor's name or a target triple.
    pub fn named(name: &[u8]) -> Option<&'static Architecture> {
        let name = name.to_ascii_lowercase();
        ARCHITECTURES.iter().find(|it| it.spellings.iter().any(|start| name.starts_with_str(start)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identity {
    pub family: Family,
    pub version: String,
    pub system: System,
    pub architecture: Option<&'static Architecture>,
    pub pointer_size: u8,
    pub big_endian: bool,
}

impl Identity {
    /// A recent release of `family`, for a compiler that cannot be asked.
    pub fn supposed(family: Family, system: System, processor: &[u8]) -> Identity {
        let architecture = Architecture::named(processor);
        let usual_size = if system == System::Bare { 4 } else { 8 };
        Identity {
            family,
            version: family.usual_version().to_owned(),
            system,
            architecture,
            pointer_size: architecture.map_or(usual_size, |it| it.pointer_size),
            big_endian: matches!(processor, b"s390x" | b"ppc" | b"ppc64" | b"mips"),
        }
    }

    pub fn version_part(&self, index: usize) -> u32 {
        text::version::components(self.version.as_bytes()).get(index).copied().unwrap_or(0)
    }

    /// As `_MSC_VER` has it.
    pub fn msvc_version(&self) -> u32 {
        if self.family != Family::Msvc {
            return 1933;
        }
        self.version_part(0).saturating_mul(100).saturating_add(self.version_part(1))
    }

    /// The macros that such a compiler is sure to define, as `#define` lines.
    pub(crate) fn usual_macros(&self, dialect: Dialect, standard: Option<Standard>) -> String {
        let mut lines = String::new();
        let mut define = |names: &str, value: u32| {
            for name in names.split_whitespace() {
                _ = writeln!(lines, "#define {name} {value}");
            }
        };
        let msvc = self.family.takes_msvc_options();
        let is_cxx = matches!(dialect, Dialect::Cxx | Dialect::ObjCxx);
        let date = standard.map(Standard::date);
        match (is_cxx, msvc) {
            (true, true) => define("__cplusplus _MSVC_LANG", date.unwrap_or(201_402)),
            (true, false) => define("__cplusplus", date.unwrap_or(201_703)),
            (false, _) => define("__STDC_VERSION__", date.unwrap_or(201_710)),
        }
        if msvc {
            define("_MSC_VER", self.msvc_version());
        } else {
            define("__STDC__", 1);
            define("__GNUC__", if self.family == Family::Gnu { self.version_part(0) } else { 4 });
            define("__GNUC_MINOR__", 2);
        }
        if self.family.is_clang() {
            define("__clang__", 1);
            define("__clang_major__", self.version_part(0));
        }
        let wide = self.pointer_size == 8;
        let system = match self.system {
            System::Linux => "__linux__ __unix__ __ELF__",
            System::Apple => "__APPLE__ __MACH__",
            System::Windows if wide => "_WIN32 _WIN64",
            System::Windows => "_WIN32",
            System::OtherUnix => "__unix__",
            System::Bare => "",
        };
        define(system, 1);
        if self.system == System::Windows && self.family == Family::Gnu {
            define("__MINGW32__", 1);
        } else if wide && self.system != System::Windows {
            define("__LP64__", 1);
        }
        define(self.architecture.map_or("", |it| it.macros[usize::from(msvc)]), 1);
        define("__SIZEOF_POINTER__", self.pointer_size.into());
        lines
    }
}
