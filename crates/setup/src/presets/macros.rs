//! Expands `${sourceDir}`, `$env{NAME}` and the other macros of a preset.

use std::cell::RefCell;

use db::Db;
use model::{Map, OrderedMap};
use serde_json::Value;
use text::path;

use super::files::PresetFile;
use crate::host_system_name;

/// Variables that refer to each other can double their size at each step.
const LONGEST: usize = 1 << 20;
const DEEPEST: usize = 200;

pub(super) enum Failure<'a> {
    /// The preset is meant for an editor that knows the macro, and CMake passes it over.
    Vendor,
    Invalid(&'a Value, String),
}

pub(super) struct PresetScope<'a> {
    pub name: &'a str,
    pub generator: &'a str,
    pub environment: OrderedMap<&'a str, &'a Value>,
    pub files: &'a [PresetFile],
}

pub(super) struct Context<'a> {
    db: &'a dyn Db,
    source: &'a [u8],
    file: &'a PresetFile,
    preset: Option<&'a PresetScope<'a>>,
    /// The environment's values so far; `None` while one is being expanded.
    expanded: RefCell<Map<&'a str, Option<Vec<u8>>>>,
}

impl<'a> Context<'a> {
    pub fn of_file(db: &'a dyn Db, source: &'a [u8], file: &'a PresetFile) -> Context<'a> {
        Context { db, source, file, preset: None, expanded: RefCell::default() }
    }

    pub fn within(self, preset: &'a PresetScope<'a>) -> Context<'a> {
        Context { preset: Some(preset), ..self }
    }

    pub fn expand(&self, value: &'a Value) -> Result<Vec<u8>, Failure<'a>> {
        let invalid = |message: &str| Failure::Invalid(value, message.to_owned());
        let mut rest = value.as_str().ok_or_else(|| invalid("this value must be a string"))?;
        let mut result = Vec::new();
        while let Some((before, after)) = rest.split_once('$') {
            result.extend_from_slice(before.as_bytes());
            let opened = ["", "env", "penv", "vendor"]
                .into_iter()
                .find_map(|space| Some((space, after.strip_prefix(space)?.strip_prefix('{')?)));
            let Some((space, inside)) = opened else {
                result.push(b'$');
                rest = after;
                continue;
            };
            let (name, after) =
                inside.split_once('}').ok_or_else(|| invalid("a macro lacks its closing `}`"))?;
            match space {
                "vendor" => return Err(Failure::Vendor),
                "" => result.extend(self.builtin(name, value)?),
                _ if name.is_empty() => return Err(invalid("a macro names no variable")),
                "env" => result.extend(self.variable(name, value)?),
                _ => result.extend(self.inherited(name)),
            }
            if result.len() > LONGEST {
                return Err(invalid("this value expands to more than 1 MiB"));
            }
            rest = after;
        }
        result.extend_from_slice(rest.as_bytes());
        Ok(result)
    }

    fn builtin(&self, name: &str, at: &'a Value) -> Result<&'a [u8], Failure<'a>> {
        let (since, text): (u64, &[u8]) = match (name, self.preset) {
            ("sourceDir", _) => (1, self.source),
            ("sourceParentDir", _) => (1, path::parent(self.source)),
            ("sourceDirName", _) => (1, path::file_name(self.source)),
            ("dollar", _) => (1, b"$"),
            ("presetName", Some(preset)) => (1, preset.name.as_bytes()),
            ("generator", Some(preset)) => (1, preset.generator.as_bytes()),
            ("hostSystemName", _) => (3, host_system_name().as_bytes()),
            ("fileDir", _) => (4, path::parent(&self.file_of(at).document.path)),
            ("pathListSep", _) => (5, if cfg!(windows) { b";" } else { b":" }),
            _ => return Err(Failure::Invalid(at, format!("`${{{name}}}` is no macro here"))),
        };
        if self.file.version.max(self.file_of(at).version) < since {
            let message = format!("`${{{name}}}` needs version {since} of the preset format");
            return Err(Failure::Invalid(at, message));
        }
        Ok(text)
    }

    /// From version 12 a macro belongs to the file that spells it, and before to the preset's.
    fn file_of(&self, value: &Value) -> &'a PresetFile {
        let mut files = self.preset.iter().flat_map(|preset| preset.files);
        files.find(|file| file.version >= 12 && file.document.holds(value)).unwrap_or(self.file)
    }

    fn inherited(&self, name: &str) -> &'a [u8] {
        db::environment(self.db, name.as_bytes()).unwrap_or_default()
    }

    fn variable(&self, name: &'a str, at: &'a Value) -> Result<Vec<u8>, Failure<'a>> {
        let own = self.preset.and_then(|preset| preset.environment.get(name));
        let Some(own) = own.filter(|own| !own.is_null()) else {
            return Ok(self.inherited(name).to_vec());
        };
        let depth = self.expanded.borrow().values().filter(|it| it.is_none()).count();
        match self.expanded.borrow().get(name) {
            Some(Some(known)) => return Ok(known.clone()),
            None if depth < DEEPEST => {}
            _ => {
                let message = format!("`$env{{{name}}}` depends on itself; use `$penv{{{name}}}`");
                return Err(Failure::Invalid(at, message));
            }
        }
        self.expanded.borrow_mut().insert(name, None);
        let text = self.expand(own)?;
        self.expanded.borrow_mut().insert(name, Some(text.clone()));
        Ok(text)
    }
}
