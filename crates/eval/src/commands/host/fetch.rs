//! The step of `FetchContent` that would download. The rest of that module runs as it is.

use model::{AssumptionKind, Name, Value};
use text::path;

use crate::interpreter::{Interpreter, Outcome};
use crate::{Builtin, Keywords};

/// The module's function that populates, under its name since CMake 3.30 and before.
pub(super) static STAND_INS: [Builtin; 2] = [
    Builtin::scripting("__fetchcontent_dopopulation", populate),
    Builtin::scripting("__fetchcontent_directpopulate", populate),
];

const ORIGINS: [&str; 6] = [
    "URL",
    "GIT_REPOSITORY",
    "SVN_REPOSITORY",
    "HG_REPOSITORY",
    "CVS_REPOSITORY",
    "DOWNLOAD_COMMAND",
];
const DIRECTORIES: Keywords = Keywords { single: &["SOURCE_DIR", "BINARY_DIR"], ..Keywords::NONE };

fn populate(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [name, details @ ..] = arguments else { return Err(it.bad("needs a name")) };
    let parsed = DIRECTORIES.parse(details);
    let [mut source, binary] = ["SOURCE_DIR", "BINARY_DIR"].map(|keyword| {
        let given = parsed.single(keyword).cloned().unwrap_or_default();
        given.derive(it.binary_path(&given))
    });
    let origin = Keywords { single: &ORIGINS, ..Keywords::NONE }.parse(details);
    let origin = origin.sections.first().and_then(|section| section.values.first());
    if let Some(origin) =
        origin.filter(|origin| !origin.is_empty() && it.list_directory(&source).is_empty())
    {
        let local = origin.strip_prefix(b"file://").unwrap_or(origin);
        if path::is_absolute(local) && it.is_directory(local) {
            let sentence = format!(
                "{name} is read where it lies, since it has not been copied to the build tree"
            );
            source = origin
                .derive(path::collapse(local))
                .assuming(it.assume(AssumptionKind::Download, sentence));
        } else {
            let mark =
                it.assume(AssumptionKind::Download, format!("{name} has not been downloaded"));
            it.may_have_files(&source, mark);
            it.may_have_files(&binary, mark);
            it.may_have_commands(mark);
            // Its targets may have any name, and most likely start with its own.
            it.may_have_targets(Name::EMPTY, mark);
            it.may_have_targets(name.name(), mark);
            source = source.assuming(mark);
        }
    }
    it.set(Name::of(&[name, b"_SOURCE_DIR"]), source);
    it.set(Name::of(&[name, b"_BINARY_DIR"]), binary);
    Ok(())
}
