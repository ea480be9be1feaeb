//! Reads a check's command line, and tells which options the compiler would refuse.

use bstr::{BString, ByteSlice};
use db::Db;
use db::tools::{self, CompilerQuery, Dialect, Standard};
use text::path;

use super::Probe;
use crate::{Family, System};

/// Options whose value may be the next argument.
const WITH_VALUE: [&str; 16] = [
    "-z",
    "-D",
    "-U",
    "-I",
    "-L",
    "-l",
    "-isystem",
    "-idirafter",
    "-iquote",
    "-include",
    "-isysroot",
    "-framework",
    "-arch",
    "-target",
    "-Xlinker",
    "-Xclang",
];
/// Options that any text may follow.
const OPEN_ENDED: [&str; 14] = [
    "-O",
    "-g",
    "-Wa,",
    "-Wp,",
    "-B",
    "-F",
    "-X",
    "--param",
    "--sysroot",
    "-fno-builtin-",
    "-fdump-",
    "-ffixed-",
    "-finline-limit-",
    "-ftemplate-depth-",
];
const UNLISTED_BY_CLANG: [&str; 5] =
    ["-finline", "-fpermissive", "-ftree-", "-fno-tree-", "-fno-unsigned-char"];
const APPLE_LINKER_ONLY: [&str; 10] = [
    "-dead_strip",
    "-exported_symbol",
    "-undefined",
    "-search_paths_first",
    "-weak",
    "-no_",
    "-headerpad",
    "-force_load",
    "-all_load",
    "-compatibility_version",
];
const WINDOWS_LINKER_ONLY: [&str; 5] =
    ["--dynamicbase", "--nxcompat", "--high-entropy-va", "--large-address-aware", "--subsystem"];
/// Warnings that tell the two families apart where neither can be asked.
const CLANG_ONLY: [&str; 10] = [
    "-Q",
    "-Weverything",
    "-Wdocumentation",
    "-Wthread-safety",
    "-Wshorten",
    "-Wgnu",
    "-Wweak",
    "-Wc11-extensions",
    "-fcolor-diagnostics",
    "-stdlib=",
];
const GNU_ONLY: [&str; 7] = [
    "-Wlogical-op",
    "-Wduplicated-",
    "-Wmaybe-",
    "-Wstringop-",
    "-Wuseless-cast",
    "-Wsuggest-attr",
    "-Wclass-memaccess",
];

#[derive(Default)]
pub(super) struct Options {
    /// As directives.
    pub macros: Vec<u8>,
    pub include_dirs: Vec<BString>,
    pub link_dirs: Vec<BString>,
    /// Names for `-l`, and full paths.
    pub libraries: Vec<BString>,
    pub standard: Option<Standard>,
    pub rejects_undeclared_calls: bool,
}

fn starts_with_any(text: &[u8], starts: &[&str]) -> bool {
    starts.iter().any(|start| text.starts_with_str(start))
}

impl Options {
    /// Warnings go to `log`. The error is the compiler's complaint.
    pub fn read(db: &dyn Db, probe: &Probe, log: &mut String) -> Result<Options, String> {
        let identity = &probe.identity;
        let strict_since = if identity.family == Family::Gnu { 14 } else { 16 };
        let strict = identity.family != Family::Msvc && identity.version_part(0) >= strict_since;
        let mut options =
            Options { rejects_undeclared_calls: strict || probe.is_cxx(), ..Options::default() };
        let mut arguments = probe.arguments.iter().map(|argument| argument.as_slice());
        while let Some(argument) = arguments.next() {
            let dashed;
            let argument = match argument {
                [b'/', rest @ ..]
                    if identity.family.takes_msvc_options() && !rest.contains(&b'/') =>
                {
                    dashed = [b"-", rest].concat();
                    &dashed
                }
                _ => argument,
            };
            let with_value = WITH_VALUE
                .iter()
                .find_map(|name| Some((*name, argument.strip_prefix(name.as_bytes())?)));
            if let Some((name, value)) = with_value {
                let value =
                    if value.is_empty() { arguments.next().unwrap_or_default() } else { value };
                options.take_value(name, value);
            } else if argument.starts_with(b"-") {
                accept(db, probe, argument, log)?;
                options.take_switch(identity.family, argument);
            } else {
                options.libraries.push(argument.into());
            }
        }
        Ok(options)
    }

    fn directive(&mut self, parts: &[&[u8]]) {
        self.macros.extend(parts.concat());
        self.macros.push(b'\n');
    }

    fn take_value(&mut self, name: &str, value: &[u8]) {
        match name {
            "-D" => {
                let (name, body) = value.split_once_str("=").unwrap_or((value, b"1"));
                self.directive(&[b"#define ", name, b" ", body]);
            }
            "-U" => self.directive(&[b"#undef ", value]),
            "-include" => self.directive(&[b"#include \"", value, b"\""]),
            "-I" | "-isystem" | "-idirafter" | "-iquote" if path::is_absolute(value) => {
                self.include_dirs.push(path::collapse(value).into());
            }
            "-L" => self.link_dirs.push(value.into()),
            "-l" => self.libraries.push(value.into()),
            _ => {}
        }
    }

    fn take_switch(&mut self, family: Family, option: &[u8]) {
        self.standard = Standard::from_option(option).or(self.standard);
        match option {
            b"-Werror" | b"-Werror=implicit-function-declaration" => {
                self.rejects_undeclared_calls = true
            }
            b"-pthread" => {
                self.directive(&[b"#define _REENTRANT 1"]);
                self.libraries.push("pthread".into());
            }
            b"-fopenmp" | b"-fopenmp=libomp" if family.is_clang() => {
                self.directive(&[b"#define _OPENMP 201811"]);
                self.libraries.extend(["omp".into(), "pthread".into()]);
            }
            b"-fopenmp" => {
                self.directive(&[b"#define _OPENMP 201511"]);
                self.libraries.extend(["gomp".into(), "pthread".into()]);
            }
            b"-openmp" if family.takes_msvc_options() => {
                self.directive(&[b"#define _OPENMP 200203"])
            }
            b"-march=native" => {
                for name in ["SSE3", "SSSE3", "SSE4_1", "SSE4_2", "AVX", "AVX2"] {
                    self.directive(&[
                        b"#ifdef __SSE2__\n#define __",
                        name.as_bytes(),
                        b"__ 1\n#endif",
                    ]);
                }
            }
            // An instruction set announces itself by a macro, as `-msse4.2` does by `__SSE4_2__`.
            [b'-', b'm', set @ ..]
                if set.iter().all(|it| it.is_ascii_alphanumeric() || *it == b'.') =>
            {
                self.directive(&[
                    b"#define __",
                    &set.to_ascii_uppercase().replace(".", "_"),
                    b"__ 1",
                ]);
            }
            _ => {}
        }
    }
}

fn accept(db: &dyn Db, probe: &Probe, option: &[u8], log: &mut String) -> Result<(), String> {
    let shown = option.as_bstr();
    let family = probe.identity.family;
    if family.takes_msvc_options() {
        let of_gcc = matches!(option, [b'-', b'W' | b'f' | b'm', b'a'..=b'z', _, _, ..]);
        if family == Family::Msvc && option != b"-Wall" && (of_gcc || option.starts_with(b"-std="))
        {
            *log += &format!("Command line warning D9002 : ignoring unknown option '{shown}'\n");
        }
    } else if let Some(passed) = option.strip_prefix(b"-Wl,") {
        if !linker_takes(probe.identity.system, passed) {
            return Err(format!("ld: unrecognized option '{}'", passed.as_bstr()));
        }
    } else if let Some(linker) = option.strip_prefix(b"-fuse-ld=") {
        if tools::on_path(db, &[b"ld.", linker].concat()).next().is_none() {
            return Err("cannot find 'ld'".to_owned());
        }
    } else if !is_known(db, probe, option) {
        if !(family.is_clang() && option.starts_with(b"-W")) {
            return Err(format!("unrecognized command-line option '{shown}'"));
        }
        let complaint = format!("unknown warning option '{shown}'");
        if probe.arguments.iter().any(|argument| argument == "-Werror") {
            return Err(complaint);
        }
        *log += &format!("warning: {complaint}\n");
    } else if let Some((meant, own)) = for_other_language(db, probe, option) {
        *log += &format!(
            "warning: command-line option '{shown}' is valid for {meant} but not for {own}\n"
        );
    }
    Ok(())
}

fn linker_takes(system: System, option: &[u8]) -> bool {
    match system {
        System::Apple => !starts_with_any(option, &["--", "-z", "-soname", "-Bsymbolic"]),
        System::Windows => {
            !starts_with_any(option, &APPLE_LINKER_ONLY) && !option.starts_with(b"-z")
        }
        _ => {
            !starts_with_any(option, &APPLE_LINKER_ONLY)
                && !starts_with_any(option, &WINDOWS_LINKER_ONLY)
        }
    }
}

/// `-Wno-x`, `-Werror=x` and `-Wno-error=x` are all known where `-Wx` is.
fn plain_form(option: &[u8]) -> Vec<u8> {
    let forms = ["-Werror=", "-Wno-error=", "-Wno-"];
    let warning = forms.iter().find_map(|form| option.strip_prefix(form.as_bytes()));
    warning.map_or_else(|| option.to_vec(), |name| [b"-W", name].concat())
}

/// What follows `start` in each word of `listing` that opens with it.
fn continuations<'a>(listing: &'a [u8], start: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    let opening = listing
        .find_iter(start)
        .filter(|&at| listing[..at].last().is_none_or(u8::is_ascii_whitespace));
    opening.filter_map(move |at| listing[at + start.len()..].split(u8::is_ascii_whitespace).next())
}

/// Whether `listing` has `option` or, for one that takes any value, its name.
fn lists(listing: &[u8], option: &[u8]) -> bool {
    match option.find_byte(b'=').filter(|_| !option.starts_with(b"-std=")) {
        Some(equals) => continuations(listing, &option[..=equals]).next().is_some(),
        None => continuations(listing, option).any(|rest| matches!(rest, b"" | b"=")),
    }
}

/// Checks define their result's name, which draws a warning where that is no identifier.
fn defines_odd_name(argument: &[u8]) -> bool {
    let after_name = |it: &&u8| !it.is_ascii_alphanumeric() && **it != b'_';
    argument
        .strip_prefix(b"-D")
        .and_then(|it| it.iter().find(after_name))
        .is_some_and(|it| !b"=(".contains(it))
}

fn is_known(db: &dyn Db, probe: &Probe, option: &[u8]) -> bool {
    let gnu = probe.identity.family == Family::Gnu;
    // GCC keeps quiet about an unknown `-Wno-` option unless it has something else to say.
    let suppresses = option.starts_with(b"-Wno-") && !option.starts_with(b"-Wno-error=");
    let excused = gnu && suppresses && !probe.arguments.iter().any(|it| defines_odd_name(it));
    if excused || starts_with_any(option, &OPEN_ENDED) || matches!(option, b"-W" | b"-Werror") {
        return true;
    }
    let query = if gnu { CompilerQuery::GccOptions } else { CompilerQuery::ClangOptions };
    let Some(listing) = probe.ask(db, query) else {
        let foreign = starts_with_any(option, if gnu { &CLANG_ONLY } else { &GNU_ONLY });
        return !foreign && !starts_with_any(option, &["-wd", "-EH"]);
    };
    // Clang lists only the options that have a help text, and so leaves out some that it takes.
    let listed_in_full = starts_with_any(option, &["-W", "-f", "-wd", "-EH"]);
    let unlisted = !gnu && (!listed_in_full || starts_with_any(option, &UNLISTED_BY_CLANG));
    unlisted || lists(&listing.stdout, &plain_form(option))
}

/// GCC takes an option of another language with a warning, which checks count as a refusal.
fn for_other_language(
    db: &dyn Db,
    probe: &Probe,
    option: &[u8],
) -> Option<(&'static str, &'static str)> {
    if probe.identity.family != Family::Gnu || !starts_with_any(option, &["-W", "-f", "-std="]) {
        return None;
    }
    let (other, names) = match probe.dialect {
        Dialect::C => (Dialect::Cxx, ("C++", "C")),
        Dialect::Cxx => (Dialect::C, ("C", "C++")),
        _ => return None,
    };
    let option = plain_form(option).replacen("-fno-", "-f", 1);
    let has = |dialect| {
        let listing = probe.ask(db, CompilerQuery::GccLanguageOptions(dialect))?;
        Some(lists(&listing.stdout, &option))
    };
    (!has(probe.dialect)? && has(other)?).then_some(names)
}
