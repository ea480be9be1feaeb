//! The languages that CMake has built in.

use model::Name;
use toolchain::Dialect;

pub(super) struct KnownLanguage {
    pub name: &'static str,
    /// The environment variable that names its compiler.
    pub variable: &'static str,
    /// The programs to look for, the preferred first.
    pub programs: &'static [&'static str],
    /// As which language its compiler is asked about itself.
    pub dialect: Option<Dialect>,
    pub extensions: &'static str,
    pub linker_preference: u8,
}

const fn language(
    (name, variable): (&'static str, &'static str),
    programs: &'static [&'static str],
    dialect: Option<Dialect>,
    extensions: &'static str,
    linker_preference: u8,
) -> KnownLanguage {
    KnownLanguage { name, variable, programs, dialect, extensions, linker_preference }
}

const C_PROGRAMS: &[&str] = &["cc", "gcc", "cl", "clang"];
const CXX_PROGRAMS: &[&str] = &["c++", "g++", "cl", "clang++"];
const CXX_EXTENSIONS: &str = "C;M;c++;cc;cpp;cxx;m;mm;mpp;CPP;ixx;cppm;ccm;cxxm;c++m";
const FORTRAN_EXTENSIONS: &str = "f;F;fpp;FPP;f77;F77;f90;F90;for;For;FOR;f95;F95;f03;F03;f08;F08";

#[rustfmt::skip]
const LANGUAGES: &[KnownLanguage] = &[
    language(("C", "CC"), C_PROGRAMS, Some(Dialect::C), "c;m", 10),
    language(("CXX", "CXX"), CXX_PROGRAMS, Some(Dialect::Cxx), CXX_EXTENSIONS, 30),
    language(("OBJC", "OBJC"), C_PROGRAMS, Some(Dialect::ObjC), "m", 5),
    language(("OBJCXX", "OBJCXX"), CXX_PROGRAMS, Some(Dialect::ObjCxx), "M;m;mm", 25),
    language(("CUDA", "CUDACXX"), &["nvcc"], Some(Dialect::Cxx), "cu", 15),
    language(("HIP", "HIPCXX"), &["amdclang++", "clang++"], Some(Dialect::Cxx), "hip", 90),
    language(("Fortran", "FC"), &["f95", "gfortran", "ifx", "flang"], Some(Dialect::Fortran), FORTRAN_EXTENSIONS, 20),
    language(("ASM", "ASM"), C_PROGRAMS, Some(Dialect::C), "s;S;asm", 0),
    language(("ASM-ATT", "ASM-ATT"), &["gas", "as"], None, "s;asm", 0),
    language(("ASM_NASM", "ASM_NASM"), &["nasm", "yasm"], None, "nasm;asm", 0),
    language(("ASM_MASM", "ASM_MASM"), &["ml64", "ml"], None, "asm", 0),
    language(("ASM_MARMASM", "ASM_MARMASM"), &["armasm64", "armasm"], None, "asm", 0),
    language(("RC", "RC"), &["rc", "windres"], None, "rc;RC", 0),
    language(("ISPC", "ISPC"), &["ispc"], None, "ispc", 0),
    language(("Swift", "SWIFTC"), &["swiftc"], None, "swift", 50),
    language(("CSharp", "CSHARP"), &["csc"], None, "cs", 0),
    language(("Java", "JAVA_COMPILER"), &["javac"], None, "java", 40),
];

impl KnownLanguage {
    pub(super) fn all() -> impl Iterator<Item = &'static KnownLanguage> {
        LANGUAGES.iter()
    }

    pub(super) fn named(name: &[u8]) -> Option<&'static KnownLanguage> {
        LANGUAGES.iter().find(|language| language.name.as_bytes() == name)
    }

    /// `CMAKE_<LANG>_<suffix>`.
    pub(super) fn key(&self, suffix: &str) -> Name {
        key(self.name.as_bytes(), suffix)
    }
}

/// `CMAKE_<LANG>_<suffix>`, for any language.
pub(super) fn key(language: &[u8], suffix: &str) -> Name {
    Name::of(&[b"CMAKE_", language, b"_", suffix.as_bytes()])
}
