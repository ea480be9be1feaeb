//! Expressions on the files that a target makes.

use model::{Code, Policy, Problem, Target, TargetKind, Value};
use text::path;

use super::Purpose;
use super::call::{Call, Fault, Outcome, either, option};
use super::properties::decides_links;
use super::table::{Expression, MANY};
use crate::generate::{NamePart, TargetFile};

/// Each file that has `_NAME` and `_DIR` forms, with the parts of its name that can be asked for.
const FILES: [(&str, TargetFile, &[&str]); 8] = [
    ("TARGET_FILE", TargetFile::Main, ALL_PARTS),
    ("TARGET_IMPORT_FILE", TargetFile::Import, ALL_PARTS),
    ("TARGET_LINKER_FILE", TargetFile::Linker, ALL_PARTS),
    ("TARGET_LINKER_LIBRARY_FILE", TargetFile::LinkerLibrary, ALL_PARTS),
    ("TARGET_LINKER_IMPORT_FILE", TargetFile::LinkerImport, ALL_PARTS),
    ("TARGET_SONAME_FILE", TargetFile::Soname, &[]),
    ("TARGET_SONAME_IMPORT_FILE", TargetFile::SonameImport, &[]),
    ("TARGET_PDB_FILE", TargetFile::Pdb, &["BASE_NAME"]),
];

const ALL_PARTS: &[&str] = &["BASE_NAME", "PREFIX", "SUFFIX"];

const BUNDLES: [(&str, TargetFile); 3] = [
    ("TARGET_BUNDLE_DIR", TargetFile::BundleDir),
    ("TARGET_BUNDLE_DIR_NAME", TargetFile::BundleDirName),
    ("TARGET_BUNDLE_CONTENT_DIR", TargetFile::BundleContentDir),
];

type Cut = fn(&[u8]) -> &[u8];

pub(super) fn rows() -> Vec<Expression> {
    let mut rows = vec![
        Expression::new("TARGET_OBJECTS", (1, MANY), objects),
        Expression::new("TARGET_RUNTIME_DLLS", (1, 1), |call| Ok(Value::list(&dlls(call)?))),
        Expression::new("TARGET_RUNTIME_DLL_DIRS", (1, 1), |call| {
            let mut all: Vec<_> =
                dlls(call)?.iter().map(|it| it.derive(path::parent(it))).collect();
            text::list::remove_duplicates(&mut all);
            Ok(Value::list(&all))
        }),
        Expression::new("TARGET_INTERMEDIATE_DIR", (1, 1), |call| {
            let target = named(call)?;
            Ok(located(call, &call.graph().intermediate_dir(target.id)))
        }),
    ];
    let row =
        |name: &str, which, cut| Expression::new(name, (1, 1), move |it| file(it, which, cut));
    for (name, which, parts) in FILES {
        rows.push(row(name, which, None));
        rows.push(row(&format!("{name}_NAME"), which, Some(path::file_name as Cut)));
        rows.push(row(&format!("{name}_DIR"), which, Some(path::parent as Cut)));
        rows.extend(parts.iter().map(|&part| {
            let count = (1, if part == "BASE_NAME" { 2 } else { 1 });
            Expression::new(&format!("{name}_{part}"), count, move |it| name_part(it, which, part))
        }));
    }
    rows.extend(BUNDLES.map(|(name, which)| row(name, which, Some(|whole| whole))));
    rows
}

/// The target that the first parameter names. From here on that parameter carries its mark.
fn named<'db>(call: &mut Call<'_, '_, 'db>) -> Outcome<&'db Target> {
    let name = call.values[0].clone();
    let (target, assumed) = call.target(&name)?;
    call.values[0] = name.assuming(assumed);
    Ok(target)
}

/// A result that CMake puts together, and that was thus written nowhere but in the expression.
fn located(call: &Call, value: &Value) -> Value {
    call.computed(value).assuming(value.doubt())
}

pub(super) fn main_file(call: &Call, target: &Target) -> Value {
    call.graph().target_file(target.id, TargetFile::Main).unwrap_or_default()
}

/// A file's name can depend on the link language, which a target's links and sources decide.
fn maker<'db>(call: &mut Call<'_, '_, 'db>) -> Outcome<&'db Target> {
    let target = named(call)?;
    let deciding = match call.outermost_property() {
        b"LINK_LIBRARIES" => "links",
        b"SOURCES" => "sources",
        _ => return Ok(target),
    };
    if call.evaluation.frames[0].target != Some(target.id) {
        return Ok(target);
    }
    let name = target.id.name;
    let message = format!("the {deciding} of `{name}` ask for its file, which follows from them");
    Err(Problem::error(Code::GenexCycle, message).help("spell the path out instead").into())
}

fn file(call: &mut Call, which: TargetFile, cut: Option<Cut>) -> Outcome {
    let target = maker(call)?;
    let whole = call.graph().target_file(target.id, which)?;
    if cut.is_none() || !target.policies.is_new(Policy(112)) {
        call.evaluation.needs.push(target.id);
    }
    Ok(located(call, &whole.derive(cut.map_or(whole.bytes(), |cut| cut(&whole)))))
}

fn name_part(call: &mut Call, which: TargetFile, part: &str) -> Outcome {
    let postfix = call.values.get(1).map(|it| either(it, "POSTFIX:EXCLUDE", "POSTFIX:INCLUDE"));
    let part = match part {
        "PREFIX" => NamePart::Prefix,
        "SUFFIX" => NamePart::Suffix,
        _ => NamePart::BaseName { postfix: postfix.unwrap_or(Ok(true))? },
    };
    let target = maker(call)?;
    Ok(located(call, &call.graph().target_file_part(target.id, which, part)?))
}

fn dlls(call: &mut Call) -> Outcome<Vec<Value>> {
    use TargetKind::*;
    let target = named(call)?;
    if !matches!(target.kind, Executable | SharedLibrary | ModuleLibrary) {
        let (name, kind) = (target.id.name, target.kind.description());
        return Err(format!("the {kind} `{name}` is never loaded, so it needs no DLLs").into());
    }
    if decides_links(call) && call.context().head == Some(target.id) {
        let message =
            format!("a link of `{}` depends on its DLLs, which its links decide", target.id.name);
        let problem = Problem::error(Code::GenexCycle, message).from(target.origin);
        let problem =
            problem.related("linked here", call.context().origin, call.identifier.written());
        call.graph().report(
            problem.help("link the libraries themselves").assuming(call.evaluation.assumed),
        );
        return Err(Fault::Reported);
    }
    Ok(call.graph().runtime_dlls(target.id).iter().map(|dll| located(call, dll)).collect())
}

fn objects(call: &mut Call) -> Outcome {
    let (graph, target) = (call.graph(), named(call)?);
    let name = target.id.name;
    if !target.kind.compiles() {
        return Err(format!("the {} `{name}` has no objects", target.kind.description()).into());
    }
    // Listing them follows the target's links, which is too much work for a mere look.
    if call.evaluation.purpose == Purpose::Probe {
        call.depends_on_consumer()?;
    }
    call.evaluation.needs.push(target.id);
    let mut objects = graph.object_files(target.id);
    let mut wanted = Vec::new();
    for parameter in &call.values[1..] {
        let stray = || format!("`{parameter}` must start with `SOURCE_FILES:`");
        wanted.extend(option(parameter, "SOURCE_FILES").ok_or_else(stray)?.elements());
    }
    if !wanted.is_empty() {
        if target.imported {
            return Err(format!("`{name}` is imported, so its sources are not known").into());
        }
        let (sources, mut chosen) = (graph.sources(target.id), Vec::new());
        let compiled = || sources.iter().filter(|source| source.compiled);
        for file in &wanted {
            let full = path::collapse(file);
            let unknown = || format!("`{file}` is not the absolute path of a source of `{name}`");
            let at = compiled().position(|it| it.item.value.is(&full)).ok_or_else(unknown)?;
            chosen.extend(objects.get(at).cloned());
        }
        objects = chosen;
    }
    let objects: Vec<Value> = objects.iter().map(|object| located(call, object)).collect();
    Ok(Value::list(&objects))
}
