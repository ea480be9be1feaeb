//! The host tools that are known by name, and the fixed queries of each.

use bstr::ByteSlice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Compiler,
    CMake,
    Python,
    PkgConfig,
    Git,
    /// One of which only a version, or a like fact, is asked.
    Other,
}

/// The names, the kind, and each query as its arguments with a space between.
const TOOLS: &[(&[&str], Tool, &[&str])] = &[
    (
        &[
            "cc",
            "c++",
            "gcc",
            "g++",
            "clang",
            "clang++",
            "clang-cl",
            "cl",
            "gfortran",
            "f95",
            "flang",
            "flang-new",
            "icx",
            "icpx",
            "ifx",
            "nvcc",
        ],
        Tool::Compiler,
        &[
            "--version",
            "-v",
            "-dumpversion",
            "-dumpfullversion",
            "-dumpfullversion -dumpversion",
            "-dumpmachine",
            "-print-multiarch",
            "-print-search-dirs",
            "-print-sysroot",
            "-print-resource-dir",
            "-print-libgcc-file-name",
            "-print-prog-name=ld",
            "-print-prog-name=as",
        ],
    ),
    (&["cmake", "ctest", "cpack"], Tool::CMake, &["--version"]),
    (&["python", "pypy"], Tool::Python, &["--version", "-V"]),
    (&["pkg-config", "pkgconf"], Tool::PkgConfig, &["--version", "--help"]),
    (&["git"], Tool::Git, &["--version"]),
    (&["ld", "ld.bfd", "ld.gold", "ld.lld", "mold"], Tool::Other, &["--version", "-v", "--help"]),
    (&["nasm", "yasm", "ragel", "re2c"], Tool::Other, &["--version", "-v"]),
    (&["perl"], Tool::Other, &["--version", "-v", "-V:version"]),
    (&["uname"], Tool::Other, &["-m", "-p", "-r", "-s"]),
    (&["getconf"], Tool::Other, &["LONG_BIT", "PAGESIZE", "PAGE_SIZE", "GNU_LIBC_VERSION"]),
    (&["swig"], Tool::Other, &["-version", "-swiglib"]),
    (&["java", "javac"], Tool::Other, &["-version", "--version"]),
    (&["dot"], Tool::Other, &["-V"]),
    (&["lua", "luajit"], Tool::Other, &["-v"]),
    (
        &["xcrun"],
        Tool::Other,
        &["--show-sdk-path", "--show-sdk-version", "--sdk macosx --show-sdk-path"],
    ),
    (&["sw_vers"], Tool::Other, &["-productVersion"]),
    (&["xcode-select"], Tool::Other, &["-print-path", "--print-path"]),
    (
        &[
            "ninja",
            "make",
            "gmake",
            "as",
            "ar",
            "objcopy",
            "bison",
            "flex",
            "gperf",
            "m4",
            "doxygen",
            "protoc",
            "flatc",
            "clang-format",
            "clang-tidy",
            "cppcheck",
            "ccache",
            "sccache",
            "msgfmt",
            "msgmerge",
            "node",
            "ruby",
            "valgrind",
            "xsltproc",
            "ldd",
        ],
        Tool::Other,
        &["--version"],
    ),
];

/// The file name without `.exe` and a version: `gcc-12` and `python3.11` are `gcc` and `python`.
pub fn base_name(program: &[u8]) -> &[u8] {
    let name = program.rsplit_str("/").next().unwrap_or(program);
    let name = name.strip_suffix(b".exe").or(name.strip_suffix(b".EXE")).unwrap_or(name);
    let name = name.strip_suffix(b"-posix").or(name.strip_suffix(b"-win32")).unwrap_or(name);
    let whole = TOOLS.iter().any(|(names, ..)| names.iter().any(|known| known.as_bytes() == name));
    if whole {
        name
    } else {
        name.trim_end_with(|it| it.is_ascii_digit() || it == '.' || it == '-')
    }
}

fn row(program: &[u8]) -> Option<(Tool, &'static [&'static str])> {
    let name = base_name(program);
    TOOLS.iter().find_map(|&(names, tool, queries)| {
        // A cross tool has its target in front, as in `arm-none-eabi-gcc`.
        let crosses = matches!(tool, Tool::Compiler | Tool::PkgConfig);
        let front = |known: &&str| name.strip_suffix(known.as_bytes());
        let fits = |front: &[u8]| front.is_empty() || (crosses && front.ends_with(b"-"));
        names.iter().filter_map(front).any(fits).then_some((tool, queries))
    })
}

impl Tool {
    pub fn of(program: &[u8]) -> Option<Tool> {
        row(program).map(|(tool, _)| tool)
    }
}

pub(super) fn queries(program: &[u8]) -> &'static [&'static str] {
    row(program).map_or(&[], |(_, queries)| queries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tools_are_known_by_name_alone() {
        let compilers = ["/usr/bin/cc", "arm-none-eabi-g++", "clang++-14", "C:/vc/cl.exe", "f95"];
        assert!(compilers.iter().all(|it| Tool::of(it.as_bytes()) == Some(Tool::Compiler)));
        assert_eq!(Tool::of(b"/usr/bin/python3.11"), Some(Tool::Python));
        for other in ["/bin/sh", "/usr/bin/env", "/gcc/reboot", "getfacl", "update-git"] {
            assert_eq!(Tool::of(other.as_bytes()), None, "{other}");
        }
    }
}
