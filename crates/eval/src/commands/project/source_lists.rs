//! The commands that make lists of sources: from a directory, for tests, and for old GUI toolkits.

use model::{CustomCommand, Name, Rule, Value, name};
use text::path;

use super::arguments::{list_of, wrap};
use super::properties::source::{self, Source};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

pub(super) const TEST_DRIVER: Keywords =
    Keywords { single: &["EXTRA_INCLUDE", "FUNCTION"], ..Keywords::NONE };

/// These count as sources whichever languages are enabled.
const SOURCE_EXTENSIONS: &str = "c C c++ cc cpp cxx cu mpp m M mm ixx cppm ccm cxxm c++m";

fn split_extension(name: &[u8]) -> (&[u8], &[u8]) {
    memchr::memrchr(b'.', name).map_or((name, b""), |dot| (&name[..dot], &name[dot + 1..]))
}

fn extend(it: &mut Interpreter, variable: Name, files: Vec<Value>) -> Outcome {
    let old = it.variable(variable).filter(|old| !old.is_empty());
    it.set(variable, list_of(old.into_iter().chain(files)));
    Ok(())
}

pub(super) fn aux_source_directory(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [directory, variable] = arguments else {
        return Err(it.bad("takes a directory and a variable"));
    };
    let listing = it.list_directory(&it.source_path(directory));
    let is_source = |name: &[u8]| {
        let (stem, extension) = split_extension(name);
        !stem.is_empty() && SOURCE_EXTENSIONS.split(' ').any(|known| known.as_bytes() == extension)
    };
    let files = listing.iter().filter(|entry| is_source(&entry.name));
    let files = files
        .map(|entry| directory.derive([directory.bytes(), b"/", &entry.name].concat()))
        .collect();
    extend(it, variable.name(), files)
}

pub(super) fn create_test_sourcelist(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = TEST_DRIVER.parse(arguments);
    super::arguments::reject_missing_values(it, &parsed)?;
    let ([variable, driver, tests @ ..], true) = (&parsed.unparsed[..], arguments.len() >= 3)
    else {
        return Err(it.bad("needs a variable, the name of the driver and the tests"));
    };
    if split_extension(driver).1.is_empty() {
        return Err(it.bad_at(driver, format_args!("needs an extension on the driver `{driver}`")));
    }
    let driver = wrap(&[it.binary_dir(), b"/"], driver, b"");
    // Only the existence of the driver matters to the build's description.
    it.write_file(&path::collapse(&driver), Value::EMPTY);
    it.set(variable.name(), Value::list([&driver].into_iter().chain(tests.iter().copied())));
    Ok(())
}

/// For each input that is not excluded, a rule that makes a file in the binary directory for each
/// of `patterns`, a prefix and a suffix around the input's stem.
fn wrap_files<const N: usize>(
    it: &mut Interpreter,
    inputs: &[Value],
    patterns: [(&str, &str); N],
) -> Vec<[Value; N]> {
    let mut made = Vec::new();
    for input in inputs {
        if Source::named(it, it.directory(), input, false)
            .read(it, name!("WRAP_EXCLUDE"))
            .is_some_and(|it| it.is_on())
        {
            continue;
        }
        let stem = input.derive(split_extension(path::file_name(input)).0);
        let outputs = patterns.map(|(prefix, suffix)| {
            wrap(&[it.binary_dir(), b"/", prefix.as_bytes()], &stem, suffix.as_bytes())
        });
        outputs.iter().for_each(|output| source::mark_generated(it, output));
        it.record(Rule::CustomCommand(CustomCommand {
            outputs: outputs.to_vec(),
            depends: vec![input.clone()],
            ..CustomCommand::default()
        }));
        made.push(outputs);
    }
    made
}

pub(super) fn qt_wrap_cpp(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [_, sources, inputs @ ..] = arguments else {
        return Err(it.bad("needs a library, a variable and headers"));
    };
    let made = wrap_files(it, inputs, [("moc_", ".cxx")]);
    extend(it, sources.name(), made.concat())
}

pub(super) fn qt_wrap_ui(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [_, headers, sources, inputs @ ..] = arguments else {
        return Err(it.bad("needs a library, two variables and `.ui` files"));
    };
    let made = wrap_files(it, inputs, [("", ".h"), ("", ".cxx"), ("moc_", ".cxx")]);
    extend(it, headers.name(), made.iter().map(|files| files[0].clone()).collect())?;
    extend(it, sources.name(), made.iter().flat_map(|files| &files[1..]).cloned().collect())
}

pub(super) fn fltk_wrap_ui(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [library, inputs @ ..] = arguments else {
        return Err(it.bad("needs a library and `.fl` files"));
    };
    let made = wrap_files(it, inputs, [("", ".cxx"), ("", ".h")]);
    it.set(Name::of(&[library, b"_FLTK_UI_SRCS"]), Value::list(made.iter().map(|files| &files[0])));
    super::directory::include_directories(it, &[library.derive(it.binary_dir())])
}
