//! The subcommands of `file` whose results are assumed: transfers, archives and binaries.

use bstr::ByteSlice;
use model::{AssumptionKind, Value};
use text::hash::Algorithm;
use text::number;

use super::operations::{self, quietly};
use crate::Keywords;
use crate::commands::script::subcommand::{
    ANY, choice, needs_value, options, required, unexpected,
};
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::{Arity, Parsed};

pub(super) const TRANSFER: Keywords = Keywords {
    flags: &["SHOW_PROGRESS"],
    single: &[
        "INACTIVITY_TIMEOUT",
        "LOG",
        "STATUS",
        "TIMEOUT",
        "USERPWD",
        "HTTPHEADER",
        "NETRC",
        "NETRC_FILE",
        "TLS_VERSION",
        "TLS_VERIFY",
        "TLS_CAINFO",
        "EXPECTED_HASH",
        "EXPECTED_MD5",
        "RANGE_START",
        "RANGE_END",
    ],
    multi: &[],
};
pub(super) const CREATE: Keywords = Keywords {
    flags: &["VERBOSE"],
    single: &[
        "OUTPUT",
        "FORMAT",
        "COMPRESSION",
        "COMPRESSION_LEVEL",
        "ENCODING",
        "MTIME",
        "THREADS",
        "WORKING_DIRECTORY",
    ],
    multi: &["PATHS"],
};
pub(super) const EXTRACT: Keywords = Keywords {
    flags: &["LIST_ONLY", "VERBOSE", "TOUCH"],
    single: &["INPUT", "DESTINATION", "ENCODING"],
    multi: &["PATTERNS"],
};
pub(super) const DEPENDENCIES: Keywords = Keywords {
    flags: &[],
    single: &[
        "RESOLVED_DEPENDENCIES_VAR",
        "UNRESOLVED_DEPENDENCIES_VAR",
        "CONFLICTING_DEPENDENCIES_PREFIX",
        "RPATH_PREFIX",
        "BUNDLE_EXECUTABLE",
    ],
    multi: &[
        "EXECUTABLES",
        "LIBRARIES",
        "MODULES",
        "DIRECTORIES",
        "PRE_INCLUDE_REGEXES",
        "PRE_EXCLUDE_REGEXES",
        "POST_INCLUDE_REGEXES",
        "POST_EXCLUDE_REGEXES",
        "POST_INCLUDE_FILES",
        "POST_EXCLUDE_FILES",
        "POST_EXCLUDE_FILES_STRICT",
    ],
};
const BINARY: Keywords =
    Keywords { single: &["RPATH", "RUNPATH", "ARCHITECTURES", "CAPTURE_ERROR"], ..Keywords::NONE };
const FORMATS: [&str; 6] = ["7zip", "gnutar", "pax", "paxr", "raw", "zip"];
const COMPRESSIONS: [&str; 9] =
    ["None", "BZip2", "Deflate", "GZip", "LZMA", "LZMA2", "PPMd", "XZ", "Zstd"];

fn transfer_options<'a>(it: &Interpreter, arguments: &'a [Value]) -> Outcome<Parsed<'a>> {
    let given = options(it, &TRANSFER, arguments, ANY)?;
    if given.single("NETRC").is_some_and(|level| !level.is_empty()) {
        choice(it, &given, "NETRC", &["IGNORED", "OPTIONAL", "REQUIRED"])?;
    }
    choice(it, &given, "TLS_VERSION", &["1.0", "1.1", "1.2", "1.3"])?;
    Ok(given)
}

fn set_status(it: &mut Interpreter, given: &Parsed, status: &str) -> Outcome {
    for (keyword, text) in [("STATUS", status), ("LOG", "")] {
        if let Some(variable) = given.single(keyword) {
            it.set_computed(variable.name(), text);
        }
    }
    Ok(())
}

/// There is no network. A file that an earlier configure step fetched stands for the download.
pub(super) fn download(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (url, given) = (&arguments[0], transfer_options(it, &arguments[1..])?);
    let expected = expected_hash(it, &given)?;
    let file =
        given.unparsed.first().filter(|file| !file.is_empty()).map(|file| it.binary_path(file));
    if expected.is_some() && file.is_none() {
        return Err(it.bad("needs a file to check the expected hash against"));
    }
    let is_whole = !given.has("RANGE_START") && !given.has("RANGE_END");
    if let Some(local) = url.strip_prefix(b"file://").filter(|_| is_whole) {
        let Ok(text) = it.read_file(&it.source_path(local)) else {
            return match expected {
                Some(_) if !given.has("STATUS") => {
                    Err(it.bad_at(url, format_args!("cannot read `{url}`")))
                }
                _ => set_status(it, &given, "37;\"the file cannot be read\""),
            };
        };
        if expected.is_some_and(|(algorithm, hash)| {
            !hash.eq_ignore_ascii_case(algorithm.hex(&text).as_bytes())
        }) {
            return Err(
                it.bad_at(url, format_args!("finds that `{url}` does not have the expected hash"))
            );
        }
        file.map_or(Ok(()), |file| operations::write(it, &file, text))
            .map_err(|fault| it.bad(fault))?;
    } else if !file.as_ref().is_some_and(|file| quietly(it, |it| it.is_file(file))) {
        let assumed = it.assume(AssumptionKind::Download, format!("`{url}` was not downloaded"));
        it.add_doubt(assumed);
        if let Some(file) = file {
            it.make_directory(text::path::parent(&file));
            it.may_have_files(&file, assumed);
        }
    }
    set_status(it, &given, "0;\"No error\"")
}

fn expected_hash<'a>(
    it: &Interpreter,
    given: &Parsed<'a>,
) -> Outcome<Option<(Algorithm, &'a [u8])>> {
    let Some(text) = given.single("EXPECTED_HASH") else {
        return Ok(given.single("EXPECTED_MD5").map(|hash| (Algorithm::MD5, hash.bytes())));
    };
    let parsed =
        text.split_once_str("=").and_then(|(name, hash)| Some((Algorithm::named(name)?, hash)));
    parsed.map(Some).ok_or_else(|| {
        it.bad_at(text, format_args!("needs a hash such as `SHA256=...`, not `{text}`"))
    })
}

pub(super) fn upload(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (file, url, given) = (&arguments[0], &arguments[1], transfer_options(it, &arguments[2..])?);
    if !it.is_file(&it.binary_path(file)) {
        return Err(it.bad_at(file, format_args!("cannot upload `{file}`: it does not exist")));
    }
    let assumed = it.assume(AssumptionKind::Download, format!("nothing was uploaded to `{url}`"));
    it.add_doubt(assumed);
    set_status(it, &given, "0;\"No error\"")
}

/// Like [`options`], but a keyword that takes a list may have an empty one.
fn options_with_lists<'a>(
    it: &Interpreter,
    keywords: &Keywords,
    arguments: &'a [Value],
) -> Outcome<Parsed<'a>> {
    let given = keywords.parse(arguments);
    if let Some(extra) = given.unparsed.first() {
        return Err(unexpected(it, extra, keywords));
    }
    let lacking = given
        .missing_values()
        .find(|section| section.arity == Arity::Single && section.keyword != "MTIME");
    match lacking.map(|section| section.word) {
        Some(keyword) => Err(needs_value(it, keyword)),
        None => Ok(given),
    }
}

pub(super) fn create_archive(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = options_with_lists(it, &CREATE, arguments)?;
    let format = choice(it, &given, "FORMAT", &FORMATS)?;
    let compression = choice(it, &given, "COMPRESSION", &COMPRESSIONS)?;
    let is = |value: Option<&Value>, text| value.is_some_and(|value| value.is(text));
    if is(compression, "PPMd") && !is(format, "7zip") {
        return Err(it.bad("takes the compression `PPMd` only for the format `7zip`"));
    }
    if let Some(level) = given.single("COMPRESSION_LEVEL") {
        let highest = if is(compression, "Zstd") && !is(format, "zip") { 19 } else { 9 };
        if !number::parse(level).is_some_and(|level| (0..=highest).contains(&level)) {
            return Err(
                it.bad_at(level, format_args!("needs a level from 0 to {highest}, not `{level}`"))
            );
        }
        if is(compression, "None")
            || (compression.is_none() && !is(format, "zip") && !is(format, "7zip"))
        {
            return Err(it.bad_at(level, "takes a `COMPRESSION_LEVEL` only with a `COMPRESSION`"));
        }
    }
    if let Some(threads) =
        given.single("THREADS").filter(|it| number::parse(it).is_none_or(i64::is_negative))
    {
        return Err(
            it.bad_at(threads, format_args!("needs zero or more `THREADS`, not `{threads}`"))
        );
    }
    required(it, &given, "PATHS")?;
    let archive = required(it, &given, "OUTPUT")?;
    let assumed =
        it.assume(AssumptionKind::Unsupported, format!("the archive `{archive}` was not made"));
    let base = it.binary_path(given.single("WORKING_DIRECTORY").map_or(b"", Value::bytes));
    operations::write(it, &text::path::absolute(&base, archive), Value::EMPTY.assuming(assumed))
        .map_err(|fault| it.bad_at(archive, fault))
}

pub(super) fn extract_archive(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = options_with_lists(it, &EXTRACT, arguments)?;
    let archive = required(it, &given, "INPUT")?;
    if !it.exists(&it.source_path(archive)) && !it.exists(&it.binary_path(archive)) {
        return Err(it.bad_at(archive, format_args!("cannot read `{archive}`: it does not exist")));
    }
    if !given.has("LIST_ONLY") {
        let directory = it.binary_path(given.single("DESTINATION").map_or(b"", Value::bytes));
        operations::make_directory(it, &directory).map_err(|fault| it.bad(fault))?;
        let assumed = it.assume(AssumptionKind::Download, format!("`{archive}` was not extracted"));
        it.may_have_files(&directory, assumed);
    }
    Ok(())
}

/// Sets the variable after each of `keywords` to an assumed empty list.
fn assume_empty(it: &mut Interpreter, given: &Parsed, keywords: &[&str]) -> Outcome {
    let assumed = it.assume(AssumptionKind::Unsupported, "binaries were not looked into");
    it.add_doubt(assumed);
    keywords
        .iter()
        .filter_map(|keyword| given.single(keyword))
        .for_each(|name| it.set_computed(name.name(), ""));
    Ok(())
}

pub(super) fn runtime_dependencies(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = options_with_lists(it, &DEPENDENCIES, arguments)?;
    assume_empty(it, &given, &["RESOLVED_DEPENDENCIES_VAR", "UNRESOLVED_DEPENDENCIES_VAR"])
}

pub(super) fn read_binary(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    require_file(it, &arguments[0])?;
    assume_empty(it, &BINARY.parse(&arguments[1..]), BINARY.single)
}

pub(super) fn edit_binary(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    match arguments.windows(2).find(|pair| pair[0].is("FILE")) {
        Some(pair) => require_file(it, &pair[1]),
        None => Err(it.bad("needs `FILE` with a value")),
    }
}

fn require_file(it: &mut Interpreter, file: &Value) -> Outcome {
    if it.is_file(&it.binary_path(file)) {
        Ok(())
    } else {
        Err(it.bad_at(file, format_args!("finds no file `{file}`")))
    }
}
