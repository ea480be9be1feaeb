//! `cmake_host_system_information` and `site_name`.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use model::{AssumptionKind, CacheType, Name, Value, name};
use text::shell::Shell;

use super::subcommand::{choice, options, set, set_computed};
use crate::Keywords;
use crate::interpreter::{Inclusion, Interpreter, Outcome};

pub(super) const KEYWORDS: Keywords =
    Keywords { flags: &[], single: &["RESULT"], multi: &["QUERY"] };
pub(super) const REGISTRY: Keywords = Keywords {
    flags: &["VALUE_NAMES", "SUBKEYS"],
    single: &["WINDOWS_REGISTRY", "VALUE", "VIEW", "SEPARATOR", "ERROR_VARIABLE"],
    multi: &[],
};

const ON_X86: &str = if cfg!(any(target_arch = "x86", target_arch = "x86_64")) { "1" } else { "0" };

/// The hardware is not looked into. These are typical answers, each with the keys that get it.
const GUESSES: [(&str, &[&str]); 6] = [
    (
        "16384",
        &[
            "TOTAL_PHYSICAL_MEMORY",
            "AVAILABLE_PHYSICAL_MEMORY",
            "TOTAL_VIRTUAL_MEMORY",
            "AVAILABLE_VIRTUAL_MEMORY",
        ],
    ),
    ("1", &["HAS_FPU"]),
    (ON_X86, &["HAS_MMX", "HAS_SSE", "HAS_SSE2", "HAS_APIC"]),
    (
        "0",
        &[
            "HAS_MMX_PLUS",
            "HAS_SSE_FP",
            "HAS_SSE_MMX",
            "HAS_AMD_3DNOW",
            "HAS_AMD_3DNOW_PLUS",
            "HAS_IA64",
            "HAS_SERIAL_NUMBER",
            "HAS_L1_CACHE",
            "FAMILY_ID",
            "MODEL_ID",
            "PROCESSOR_APIC_ID",
            "PROCESSOR_CACHE_SIZE",
            "PROCESSOR_CLOCK_FREQUENCY",
        ],
    ),
    (
        "unknown",
        &[
            "PROCESSOR_NAME",
            "PROCESSOR_DESCRIPTION",
            "PROCESSOR_SERIAL_NUMBER",
            "MODEL_NAME",
            "VENDOR_ID",
            "VENDOR_STRING",
        ],
    ),
    ("UTF-8", &["LOCALE_CHARSET"]),
];

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let (variable, keys) = match arguments {
        [result, variable, query, keys @ ..]
            if result.is("RESULT") && query.is("QUERY") && !keys.is_empty() =>
        {
            (variable, keys)
        }
        _ => return Err(it.bad("needs `RESULT <variable> QUERY <key>...`")),
    };
    if keys[0].is("WINDOWS_REGISTRY") {
        return registry(it, variable, keys);
    }
    let answers = keys.iter().map(|key| answer(it, variable, key)).collect::<Outcome<Vec<_>>>()?;
    set(it, variable, Value::list(&answers))
}

fn guess(it: &mut Interpreter, what: &Value, text: &str) -> Value {
    let assumed =
        it.assume(AssumptionKind::Unsupported, format!("this host's `{what}` was guessed"));
    it.computed(text).assuming(assumed)
}

fn answer(it: &mut Interpreter, variable: &Value, key: &Value) -> Outcome<Value> {
    let mut known = |name| it.peek(name).unwrap_or_default();
    Ok(match key.bytes() {
        b"OS_NAME" if cfg!(target_os = "macos") => it.computed("macOS"),
        b"OS_NAME" => it.computed(setup::host_system_name()),
        b"OS_RELEASE" => it.computed(db::tools::machine().release),
        b"OS_PLATFORM" => it.computed(db::tools::machine().processor),
        b"OS_VERSION" => it.computed(db::tools::machine().version),
        b"HOSTNAME" => it.computed(db::tools::machine().name),
        b"FQDN" => guess(it, key, &db::tools::machine().name),
        b"IS_64BIT" => it.computed(if cfg!(target_pointer_width = "64") { "1" } else { "0" }),
        b"MSYSTEM_PREFIX" if cfg!(windows) => guess(it, key, ""),
        b"NUMBER_OF_LOGICAL_CORES" | b"NUMBER_OF_PHYSICAL_CORES" => {
            guess(it, key, &std::thread::available_parallelism().map_or(1, usize::from).to_string())
        }
        _ if let Some(field) = key.strip_prefix(b"DISTRIB_").filter(|field| !field.is_empty()) => {
            let sysroot = known(name!("CMAKE_SYSROOT"));
            let fields = distribution(it, &sysroot)?;
            if field != b"INFO" {
                return Ok(it.computed(fields.get(field).map_or(&[][..], Vec::as_slice)));
            }
            let mut names = Vec::new();
            for (field, value) in fields {
                let name = Name::of(&[variable, b"_", &field]);
                it.set_computed(name, value);
                names.push(name.bytes());
            }
            it.computed(names.join(&b';'))
        }
        _ => match GUESSES.iter().find(|(_, keys)| keys.iter().any(|known| key.is(known))) {
            Some((text, _)) => guess(it, key, text),
            None => {
                let problem = it.complaint(format_args!("knows no key `{key}`")).at(key.written());
                return Err(problem
                    .suggest(&key.text(), GUESSES.iter().flat_map(|(_, keys)| keys.iter().copied()))
                    .into());
            }
        },
    })
}

/// The fields of `os-release` or, where there is none, those of the first script that gives any.
fn distribution(it: &mut Interpreter, sysroot: &[u8]) -> Outcome<BTreeMap<Vec<u8>, Vec<u8>>> {
    for file in ["/etc/os-release", "/usr/lib/os-release"] {
        if let Ok(text) = it.read_file(&it.source_path(&[sysroot, file.as_bytes()].concat())) {
            let pairs = text.lines().filter_map(|line| line.trim_ascii_start().split_once_str("="));
            let pairs = pairs.filter(|(name, _)| {
                name.iter().all(|&it| it == b'_' || it.is_ascii_alphanumeric())
            });
            let unquoted =
                |value| Shell::Unix.split(value).next().map(|word| word.text.into_owned());
            return Ok(pairs
                .filter_map(|(name, value)| Some((name.to_vec(), unquoted(value)?)))
                .collect());
        }
    }
    let scripts = it.peek(name!("CMAKE_GET_OS_RELEASE_FALLBACK_SCRIPTS")).unwrap_or_default();
    let mut scripts: Vec<Vec<u8>> =
        scripts.elements().map(|script| it.source_path(&script)).collect();
    if let Some(cmake) = &it.settings().cmake {
        let own = text::path::join(&cmake.root, b"Modules/Internal/OSRelease");
        scripts.extend(
            it.list_directory(&own).iter().map(|entry| text::path::join(&own, &entry.name)),
        );
    }
    scripts.sort_by(|left, right| text::path::file_name(left).cmp(text::path::file_name(right)));
    for script in scripts.iter().filter(|script| script.ends_with(b".cmake")) {
        let fields = it.in_scope(|it| {
            it.run_file(script, Inclusion::SCOPED)?;
            let names = it.peek(name!("CMAKE_GET_OS_RELEASE_FALLBACK_RESULT")).unwrap_or_default();
            let field = |name: Value| {
                let field = name.strip_prefix(b"CMAKE_GET_OS_RELEASE_FALLBACK_RESULT_")?;
                Some((field.to_vec(), it.peek(name.name())?.to_vec()))
            };
            Outcome::Ok(names.elements().filter_map(field).collect::<BTreeMap<_, _>>())
        })?;
        if !fields.is_empty() {
            return Ok(fields);
        }
    }
    Ok(BTreeMap::new())
}

fn registry(it: &mut Interpreter, variable: &Value, arguments: &[Value]) -> Outcome {
    let given = options(it, &REGISTRY, arguments, 0)?;
    choice(it, &given, "VIEW", &["64", "32", "64_32", "32_64", "HOST", "TARGET", "BOTH"])?;
    if ["VALUE", "VALUE_NAMES", "SUBKEYS"].iter().filter(|keyword| given.has(keyword)).count() > 1 {
        return Err(it.bad("takes only one of `VALUE`, `VALUE_NAMES` and `SUBKEYS`"));
    }
    if cfg!(windows) || it.settings().foreign_platform == Some(model::Platform::Windows) {
        let assumed = it.assume(AssumptionKind::Unsupported, "the Windows registry was not read");
        it.add_doubt(assumed);
    }
    if let Some(error) = given.single("ERROR_VARIABLE") {
        it.set_computed(error.name(), "the Windows registry cannot be read here");
    }
    set_computed(it, variable, "")
}

pub(super) fn site_name(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [variable] = arguments else { return Err(it.bad("needs exactly one variable")) };
    if it.peek(variable.name()).is_none() {
        let name = it.computed(db::tools::machine().name);
        it.set_cache(
            variable.name(),
            name,
            CacheType::String,
            Value::plain("The name of this computer."),
        );
    }
    Ok(())
}
