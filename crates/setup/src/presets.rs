//! The configure presets of `CMakePresets.json` and `CMakeUserPresets.json`.

mod condition;
mod files;
mod json;
mod macros;
mod resolve;

use bstr::BString;
use db::{Db, File};
use model::Define;
use text::path;

use crate::{FileProblem, WrongCall};

const PROJECT_FILE: &[u8] = b"CMakePresets.json";
const USER_FILE: &[u8] = b"CMakeUserPresets.json";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Availability {
    #[default]
    Usable,
    Hidden,
    /// Its condition is false on this host.
    Disabled,
    /// It holds a macro that only some editor can expand.
    VendorSpecific,
    /// One of [`Presets::problems`] says why.
    Broken,
}

/// A configure preset, with what it inherits and with its macros expanded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Preset {
    pub name: String,
    pub display_name: Option<String>,
    pub description: Option<String>,
    pub availability: Availability,
    pub generator: Option<String>,
    pub build_dir: Option<BString>,
    /// The cache variables, with those that `toolchainFile`, `installDir` and the like stand for.
    pub defines: Vec<Define>,
    /// `None` takes a variable away.
    pub environment: Vec<(BString, Option<BString>)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Presets {
    pub all: Vec<Preset>,
    pub problems: Vec<FileProblem>,
}

impl Presets {
    /// Those that a user can choose, in the order of their files.
    pub fn usable(&self) -> impl Iterator<Item = &Preset> {
        self.all.iter().filter(|preset| preset.availability == Availability::Usable)
    }

    /// `None` where the fault lies in the files and not in the call.
    pub(crate) fn choose(&self, name: &str) -> Result<Option<&Preset>, WrongCall> {
        let preset = self.all.iter().find(|preset| preset.name == name);
        let message = match preset.map(|preset| preset.availability) {
            Some(Availability::Usable) => return Ok(preset),
            Some(Availability::Broken) => return Ok(None),
            None if !self.problems.is_empty() => return Ok(None),
            None if self.all.is_empty() => {
                format!("no preset is named `{name}`: the project has no configure presets")
            }
            None => format!("no preset is named `{name}`"),
            Some(Availability::Hidden) => format!("the preset `{name}` is hidden"),
            Some(Availability::Disabled) => {
                format!("the preset `{name}` is disabled by its condition")
            }
            Some(Availability::VendorSpecific) => {
                format!("the preset `{name}` needs a vendor's macro")
            }
        };
        let known: Vec<&str> = self.usable().map(|preset| preset.name.as_str()).collect();
        Err(WrongCall::new(message).choices(name, &known))
    }
}

/// The presets of the project whose top directory is `source`.
pub fn presets<'db>(db: &'db dyn Db, source: &[u8]) -> &'db Presets {
    beside(db, File::at(db, &path::join(source, PROJECT_FILE)))
}

#[salsa::tracked]
fn beside(db: &dyn Db, project_file: File) -> Presets {
    let source = path::parent(project_file.path(db));
    let mut problems = Vec::new();
    let files = files::load(db, source, &mut problems);
    let all = resolve::resolve(db, source, &files, &mut problems);
    Presets { all, problems }
}
