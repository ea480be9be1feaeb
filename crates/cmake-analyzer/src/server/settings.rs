//! The editor's settings, for each open folder.

use std::sync::Arc;

use bstr::{BString, ByteSlice};
use ide::{CacheType, Define, Options, Platform};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::{programs, uri};

pub const SECTION: &str = "cmakeAnalyzer";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub options: Arc<Options>,
    pub formatter: Option<String>,
    pub inlay_hints: bool,
    pub code_lens: bool,
}

/// What the client has said so far. A later layer wins, key by key.
#[derive(Default)]
pub struct Layers {
    pub flags: Options,
    pub initial: Value,
    pub general: Value,
    /// The open folders, each with its own section or null.
    pub folders: Vec<(BString, Value)>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Resolved {
    general: Settings,
    pub folders: Vec<(BString, Settings)>,
    /// A sentence for each setting that was left out.
    pub complaints: Vec<String>,
}

impl Resolved {
    /// Those of the innermost folder that holds `path`.
    pub fn at(&self, path: &[u8]) -> &Settings {
        let holding = self.folders.iter().filter(|(folder, _)| uri::holds(folder, path));
        holding.max_by_key(|(folder, _)| folder.len()).map_or(&self.general, |(_, it)| it)
    }
}

impl Layers {
    pub fn resolve(&self) -> Resolved {
        let mut complaints = Vec::new();
        let first = self.folders.first().map(|(folder, _)| folder.as_slice());
        let general = self.read(first.unwrap_or_default(), &Value::Null, &mut complaints);
        let of_folder = |(folder, section): &(BString, Value)| {
            (folder.clone(), self.read(folder, section, &mut complaints))
        };
        let folders = self.folders.iter().map(of_folder).collect();
        Resolved { general, folders, complaints }
    }

    fn read(&self, folder: &[u8], section: &Value, complaints: &mut Vec<String>) -> Settings {
        let workspace = self.folders.iter().map(|(folder, _)| folder.clone()).collect();
        let mut settings = Settings {
            options: Arc::new(Options { workspace, ..self.flags.clone() }),
            ..Settings::default()
        };
        let layers = [&self.initial, &self.general, section].map(unwrapped);
        let merged: Map<String, Value> = (layers.into_iter().flatten().flatten())
            .filter(|(_, value)| !value.is_null())
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect();
        for (key, value) in &merged {
            // An empty value takes back an earlier one.
            let is_empty = value == "" || value.as_array().is_some_and(Vec::is_empty);
            if !is_empty && let Err(cause) = settings.set(key, value, folder) {
                let complaint = format!("The setting `{key}` is ignored: {cause}.");
                if !complaints.contains(&complaint) {
                    complaints.push(complaint);
                }
            }
        }
        settings
    }
}

/// Our part of the settings that a client pushes: under our name, or all of them if none is a section.
pub fn section_in(pushed: &Value) -> Option<&Value> {
    let is_ours = |(key, value): (&String, &Value)| {
        !value.is_object() || matches!(key.as_str(), "defines" | "limits")
    };
    let is_bare = pushed.as_object().is_some_and(|it| !it.is_empty() && it.iter().all(is_ours));
    pushed.get(SECTION).or(is_bare.then_some(pushed))
}

/// Editors differ on whether the section's name is around its keys.
fn unwrapped(layer: &Value) -> Option<&Map<String, Value>> {
    layer.get(SECTION).unwrap_or(layer).as_object()
}

impl Settings {
    fn set(&mut self, key: &str, value: &Value, folder: &[u8]) -> Result<(), String> {
        let options = Arc::make_mut(&mut self.options);
        let path = || {
            let text = with_folder(&typed::<String>(value)?, folder);
            Ok::<_, String>(programs::from_home(&text))
        };
        match key {
            "buildDirectory" => options.build_dir = Some(ide::from_native(&path()?)),
            "toolchain" => {
                options.toolchain = Some(ide::from_native(&ide::to_native(folder).join(path()?)));
            }
            "config" => options.config = typed(value)?,
            "preset" => options.preset = typed(value)?,
            "generator" => options.generator = typed(value)?,
            "platform" => options.platform = Some(platform(&typed::<String>(value)?)?),
            "defines" => {
                for (name, value) in typed::<Map<String, Value>>(value)? {
                    options.defines.push(define(&name, &value, folder)?);
                }
            }
            "limits" => {
                for (name, value) in typed::<Map<String, Value>>(value)? {
                    ide::set_limit(&mut options.limits, &name, typed(&value)?)
                        .map_err(|it| it.0)?;
                }
            }
            "cmakePath" => {
                let program = programs::find(&typed::<String>(value)?, &options.workspace)?;
                options.cmake_path = Some(ide::from_native(&program));
            }
            "allowedPrograms" => options.allowed_programs.extend(typed::<Vec<String>>(value)?),
            "formatter" => self.formatter = typed(value)?,
            "inlayHints" => self.inlay_hints = typed(value)?,
            "codeLens" => self.code_lens = typed(value)?,
            // These are in the same section, but speak to the editor.
            "serverPath" | "trace" => {}
            _ => return Err("there is no such setting".into()),
        }
        Ok(())
    }
}

fn typed<T: DeserializeOwned>(value: &Value) -> Result<T, String> {
    T::deserialize(value).map_err(|error| error.to_string())
}

fn with_folder(text: &str, folder: &[u8]) -> String {
    text.replace("${workspaceFolder}", &folder.to_str_lossy())
}

pub fn platform(name: &str) -> Result<Platform, String> {
    Platform::from_name(name).ok_or_else(|| {
        let known = Platform::ALL.map(Platform::name).join("`, `");
        format!("there is no platform `{name}`; choose from `{known}`")
    })
}

/// `key` is `NAME` or `NAME:TYPE`, as after `-D`.
fn define(key: &str, value: &Value, folder: &[u8]) -> Result<Define, String> {
    let (name, kind) = match key.split_once(':') {
        Some((name, kind)) => {
            let known = CacheType::from_name(kind.as_bytes());
            (name, Some(known.ok_or_else(|| format!("`{kind}` is no type of cache variable"))?))
        }
        None => (key, value.is_boolean().then_some(CacheType::Bool)),
    };
    let value = match value {
        Value::String(text) => with_folder(text, folder),
        Value::Bool(on) => if *on { "ON" } else { "OFF" }.into(),
        Value::Number(number) => number.to_string(),
        _ => return Err(format!("`{name}` needs a string, a number, `true` or `false`")),
    };
    Ok(Define { name: name.into(), kind, value: value.into() })
}
