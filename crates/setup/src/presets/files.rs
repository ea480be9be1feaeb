//! Loads the preset files with all that they include, and checks their fields.

use db::{Db, ReadError};
use serde_json::Value;
use text::path;

use super::json::{Document, problem_in};
use super::macros::{Context, Failure};
use super::{PROJECT_FILE, USER_FILE};
use crate::FileProblem;

/// The newest schema that the tables describe. A newer file may have any field.
const NEWEST: u64 = 12;
const DEEPEST_INCLUDE: usize = 100;

/// A field, the schema version that brought it, and what it must be.
type Field = (&'static str, u64, Shape);

#[derive(Clone, Copy)]
enum Shape {
    Any,
    Text,
    Truth,
    List,
    Object,
}

const ROOT_FIELDS: &[Field] = &[
    ("version", 1, Shape::Any),
    ("cmakeMinimumRequired", 1, Shape::Object),
    ("vendor", 1, Shape::Object),
    ("configurePresets", 1, Shape::List),
    ("buildPresets", 2, Shape::List),
    ("testPresets", 2, Shape::List),
    ("include", 4, Shape::List),
    ("packagePresets", 6, Shape::List),
    ("workflowPresets", 6, Shape::List),
    ("$schema", 8, Shape::Text),
    ("$comment", 10, Shape::Any),
];

const PRESET_FIELDS: &[Field] = &[
    ("name", 1, Shape::Text),
    ("hidden", 1, Shape::Truth),
    ("inherits", 1, Shape::Any),
    ("vendor", 1, Shape::Object),
    ("displayName", 1, Shape::Text),
    ("description", 1, Shape::Text),
    ("generator", 1, Shape::Text),
    ("architecture", 1, Shape::Any),
    ("toolset", 1, Shape::Any),
    ("binaryDir", 1, Shape::Text),
    ("cmakeExecutable", 1, Shape::Text),
    ("cacheVariables", 1, Shape::Object),
    ("environment", 1, Shape::Object),
    ("warnings", 1, Shape::Object),
    ("errors", 1, Shape::Object),
    ("debug", 1, Shape::Object),
    ("condition", 3, Shape::Any),
    ("toolchainFile", 3, Shape::Text),
    ("installDir", 3, Shape::Text),
    ("trace", 7, Shape::Object),
    ("graphviz", 10, Shape::Text),
    ("$comment", 10, Shape::Any),
];

impl Shape {
    /// What `value` should have been, where it is not.
    fn missed_by(self, value: &Value) -> Option<&'static str> {
        match self {
            Shape::Text if !value.is_string() => Some("a string"),
            Shape::Truth if !value.is_boolean() => Some("`true` or `false`"),
            Shape::List if !value.is_array() => Some("a list"),
            Shape::Object if !value.is_object() => Some("an object"),
            _ => None,
        }
    }
}

pub(super) struct PresetFile {
    pub document: Document,
    pub version: u64,
    /// The files whose presets this one may inherit from, by their index.
    pub reaches: Vec<usize>,
}

impl PresetFile {
    pub fn presets(&self) -> &[Value] {
        self.document.root["configurePresets"].as_array().map_or(&[], Vec::as_slice)
    }
}

struct Loader<'a> {
    db: &'a dyn Db,
    source: &'a [u8],
    files: Vec<PresetFile>,
    /// The files that are being read, and those that could not be.
    open: Vec<Vec<u8>>,
    failed: Vec<Vec<u8>>,
    problems: &'a mut Vec<FileProblem>,
}

/// Each file comes after those that it includes.
pub(super) fn load(db: &dyn Db, source: &[u8], problems: &mut Vec<FileProblem>) -> Vec<PresetFile> {
    let mut loader =
        Loader { db, source, files: Vec::new(), open: Vec::new(), failed: Vec::new(), problems };
    // The user's file includes the project's without saying so.
    let mut implied = None;
    for name in [PROJECT_FILE, USER_FILE] {
        let file = path::join(source, name);
        match loader.load(&file, implied) {
            Ok(index) => implied = index,
            Err(ReadError::Missing) => {}
            Err(cause) => {
                let message = format!("this preset file cannot be read: {cause}");
                loader.problems.push(problem_in(&file, 0..0, message));
            }
        }
    }
    loader.files
}

impl Loader<'_> {
    fn load(&mut self, file: &[u8], implied: Option<usize>) -> Result<Option<usize>, ReadError> {
        let known = self.files.iter().position(|known| known.document.path == file);
        if known.is_some() || self.failed.iter().any(|failed| failed == file) {
            return Ok(known);
        }
        let parsed = Document::parse(file, db::read(self.db, file)?);
        let (document, version) = match parsed.and_then(with_version) {
            Ok(parsed) => parsed,
            Err(problem) => {
                self.problems.push(problem);
                self.failed.push(file.to_vec());
                return Ok(None);
            }
        };
        let mut loaded = PresetFile { document, version, reaches: Vec::new() };
        self.check_fields(&loaded, &loaded.document.root, ROOT_FIELDS);
        for preset in loaded.presets() {
            self.check_fields(&loaded, preset, PRESET_FIELDS);
        }
        self.open.push(file.to_vec());
        let includes = loaded.document.root["include"].as_array().filter(|_| version >= 4);
        let includes = includes.into_iter().flatten();
        let direct: Vec<usize> =
            includes.filter_map(|include| self.include(&loaded, include)).chain(implied).collect();
        self.open.pop();
        let mut reaches: Vec<usize> =
            direct.iter().flat_map(|&it| &self.files[it].reaches).copied().collect();
        reaches.push(self.files.len());
        reaches.sort_unstable();
        reaches.dedup();
        loaded.reaches = reaches;
        self.files.push(loaded);
        Ok(Some(self.files.len() - 1))
    }

    fn include(&mut self, from: &PresetFile, include: &Value) -> Option<usize> {
        let loaded = self.included_path(from, include).and_then(|file| {
            let shown = String::from_utf8_lossy(&file).into_owned();
            if self.open.contains(&file) || self.open.len() > DEEPEST_INCLUDE {
                return Err(format!("`{shown}` includes itself"));
            }
            self.load(&file, None).map_err(|cause| format!("`{shown}` cannot be read: {cause}"))
        });
        loaded.unwrap_or_else(|message| {
            self.problems.push(from.document.problem(include, message));
            None
        })
    }

    fn included_path(&self, from: &PresetFile, include: &Value) -> Result<Vec<u8>, String> {
        let text = include.as_str().ok_or("an `include` entry must be a string")?;
        let directory = path::parent(&from.document.path);
        // Before version 7 a dollar sign in an include is plain text.
        if from.version < 7 {
            return Ok(path::absolute(directory, text.as_bytes()));
        }
        match Context::of_file(self.db, self.source, from).expand(include) {
            Ok(expanded) => Ok(path::absolute(directory, &expanded)),
            Err(Failure::Invalid(_, message)) => Err(message),
            Err(Failure::Vendor) => Err("an `include` entry cannot hold a vendor's macro".into()),
        }
    }

    fn check_fields(&mut self, file: &PresetFile, object: &Value, fields: &[Field]) {
        for (name, value) in object.as_object().into_iter().flatten() {
            let mut help = None;
            let message = match fields.iter().find(|(known, ..)| known == name) {
                None if file.version > NEWEST => continue,
                None => {
                    let meant = text::suggest::nearest(name, fields.iter().map(|field| field.0));
                    help = meant.map(|meant| format!("did you mean `{meant}`?"));
                    format!("`{name}` is no field that CMake knows here")
                }
                Some((_, since, _)) if file.version < *since => {
                    help = Some(format!("raise `version` to {since}"));
                    format!("`{name}` needs version {since} of the preset format")
                }
                Some((.., shape)) => match shape.missed_by(value) {
                    Some(wanted) => format!("`{name}` must be {wanted}"),
                    None => continue,
                },
            };
            self.problems.push(FileProblem { help, ..file.document.problem(value, message) });
        }
    }
}

fn with_version(document: Document) -> Result<(Document, u64), FileProblem> {
    let field = document.root.get("version");
    match field.and_then(Value::as_u64).filter(|&version| version > 0) {
        Some(version) => Ok((document, version)),
        None => {
            let message = "a preset file needs a `version`, a whole number from 1 up".to_owned();
            Err(document.problem(field.unwrap_or(&document.root), message))
        }
    }
}
