//! `cmake-analyzer.toml`: a project's own defaults, severities and paths to leave out.

use std::ops::Range;

use bstr::ByteSlice;
use db::{Db, File};
use globset::{GlobBuilder, GlobMatcher};
use model::{Code, Define, Limits, Map, Options, Platform, Severity};
use syntax::Span;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::WrongCall;

pub(crate) const NAME: &str = "cmake-analyzer.toml";

/// The file is the project's and not the user's, so it cannot lift a limit altogether.
const MOST_RAISED: u64 = 10;

/// The endings of variables that CMake and its modules take for a program.
const PROGRAM_VARIABLES: [&str; 5] =
    ["_COMPILER", "_LAUNCHER", "_EXECUTABLE", "_PROGRAM", "_COMMAND"];

const SEVERITIES: [(&str, Option<Severity>); 5] = [
    ("error", Some(Severity::Error)),
    ("warning", Some(Severity::Warning)),
    ("information", Some(Severity::Information)),
    ("hint", Some(Severity::Hint)),
    ("off", None),
];

type Item<'a> = Spanned<DeValue<'a>>;
type Fault = (Range<usize>, String);
type Reader = fn(&mut SettingsFile, &Item<'_>) -> Result<(), Fault>;

const KEYS: [(&str, Reader); 9] = [
    ("build-directory", |file, item| {
        string(item).map(|it| file.defaults.build_dir = Some(it.into()))
    }),
    ("config", |file, item| string(item).map(|it| file.defaults.config = Some(it.into()))),
    ("generator", |file, item| string(item).map(|it| file.defaults.generator = Some(it.into()))),
    ("preset", |file, item| string(item).map(|it| file.defaults.preset = Some(it.into()))),
    ("platform", |file, item| {
        let platforms = Platform::ALL.map(|it| (it.name(), Some(it)));
        choose("platform", string(item)?, item.span(), platforms)
            .map(|it| file.defaults.platform = it)
    }),
    ("exclude", SettingsFile::read_exclude),
    ("defines", |file, item| file.read_table(item, SettingsFile::read_define)),
    ("severity", |file, item| file.read_table(item, SettingsFile::read_severity)),
    ("limits", |file, item| file.read_table(item, SettingsFile::read_limit)),
];

type LimitSetter = fn(&mut Limits, u64);

/// Each limit's name, its default and how to set it.
fn limits() -> [(&'static str, (u64, LimitSetter)); 4] {
    let usual = Limits::default();
    [
        ("steps", (usual.steps, |limits, to| limits.steps = to)),
        ("depth", (usual.depth.into(), |limits, to| limits.depth = to.min(u32::MAX.into()) as u32)),
        (
            "value-size",
            (usual.value_size as u64, |limits, to| limits.value_size = to.min(1 << 30) as usize),
        ),
        (
            "glob-entries",
            (usual.glob_entries as u64, |limits, to| limits.glob_entries = to as usize),
        ),
    ]
}

/// Sets the limit that the settings file calls `name`.
pub fn set_limit(all: &mut Limits, name: &str, value: u64) -> Result<(), WrongCall> {
    let (_, set) =
        choose("limit", name, 0..0, limits()).map_err(|(_, message)| WrongCall(message))?;
    set(all, value);
    Ok(())
}

#[derive(Debug, Default)]
pub(crate) struct SettingsFile {
    defaults: Options,
    /// `None` turns a code off.
    pub severities: Map<Code, Option<Severity>>,
    excluded: Vec<GlobMatcher>,
    /// A faulty entry is left out, and the rest applies.
    pub faults: Vec<(Span, String)>,
}

#[salsa::tracked(no_eq)]
fn parse(db: &dyn Db, file: File) -> SettingsFile {
    let mut settings = SettingsFile::default();
    let text = match file.contents(db) {
        Ok(text) => text.to_str().map_err(|_| "it is not UTF-8".to_owned()),
        Err(db::ReadError::Missing) => return settings,
        Err(cause) => Err(cause.to_string()),
    };
    match text.map(DeTable::parse) {
        Ok(Ok(table)) => settings.read_entries(table.get_ref(), |settings, key, span, item| {
            choose("setting", key, span, KEYS)?(settings, item)
        }),
        Ok(Err(error)) => settings
            .fail((error.span().unwrap_or(0..0), format!("this is not TOML: {}", error.message()))),
        Err(cause) => settings.fail((0..0, format!("`{NAME}` cannot be read: {cause}"))),
    }
    settings.faults.sort_by_key(|(span, _)| span.start);
    settings
}

type EntryReader = fn(&mut SettingsFile, &str, Range<usize>, &Item<'_>) -> Result<(), Fault>;

impl SettingsFile {
    pub fn path(source_dir: &[u8]) -> Vec<u8> {
        text::path::join(source_dir, NAME.as_bytes())
    }

    pub fn of<'db>(db: &'db dyn Db, source_dir: &[u8]) -> &'db SettingsFile {
        parse(db, File::at(db, &SettingsFile::path(source_dir)))
    }

    /// Fills in what the user left open.
    pub fn complete(&self, mut options: Options) -> Options {
        let defaults = self.defaults.clone();
        // A preset that the user chose brings these along, and wins as the user does.
        if options.preset.is_none() {
            let names_config = options.defines.iter().any(|it| it.name == "CMAKE_BUILD_TYPE");
            options.config = options.config.or(defaults.config.filter(|_| !names_config));
            options.build_dir = options.build_dir.or(defaults.build_dir);
            options.generator = options.generator.or(defaults.generator);
            options.preset = defaults.preset;
        }
        options.platform = options.platform.or(defaults.platform);
        options.defines.splice(0..0, defaults.defines);
        if options.limits == Limits::default() {
            options.limits = defaults.limits;
        }
        options
    }

    /// Whether a pattern names the file or a folder above it, taken from the source directory.
    pub fn excludes(&self, relative: &[u8]) -> bool {
        let matches =
            |glob: &GlobMatcher| db::to_native(relative).ancestors().any(|it| glob.is_match(it));
        self.excluded.iter().any(matches)
    }

    fn fail(&mut self, (range, message): Fault) {
        self.faults.push((Span::new(range.start, range.end), message));
    }

    fn read_entries(&mut self, table: &DeTable<'_>, read: EntryReader) {
        for (key, item) in table {
            if let Err(fault) = read(self, key.get_ref(), key.span(), item) {
                self.fail(fault);
            }
        }
    }

    fn read_table(&mut self, item: &Item<'_>, read: EntryReader) -> Result<(), Fault> {
        let table = item.get_ref().as_table().ok_or_else(|| expected("a table", item))?;
        self.read_entries(table, read);
        Ok(())
    }

    fn read_exclude(&mut self, item: &Item<'_>) -> Result<(), Fault> {
        for pattern in item.get_ref().as_array().ok_or_else(|| expected("a list of paths", item))? {
            let text = string(pattern)?.trim_start_matches("./").trim_end_matches('/');
            let glob = GlobBuilder::new(text).literal_separator(true).build();
            let glob = glob.map_err(|error| {
                (pattern.span(), format!("`{text}` is no pattern: {}", error.kind()))
            })?;
            self.excluded.push(glob.compile_matcher());
        }
        Ok(())
    }

    fn read_define(
        &mut self,
        name: &str,
        span: Range<usize>,
        item: &Item<'_>,
    ) -> Result<(), Fault> {
        if PROGRAM_VARIABLES.iter().any(|ending| name.ends_with(ending)) {
            return Err((
                span,
                format!(
                    "`{name}` names a program, which this file cannot do; give it with `-D` or in the editor's settings"
                ),
            ));
        }
        let value = match item.get_ref() {
            DeValue::String(text) => text,
            DeValue::Boolean(true) => "ON",
            DeValue::Boolean(false) => "OFF",
            DeValue::Integer(number) if number.radix() == 10 => number.as_str(),
            _ => return Err(expected("a string, a boolean or a decimal number", item)),
        };
        self.defaults.defines.push(Define { name: name.into(), kind: None, value: value.into() });
        Ok(())
    }

    fn read_severity(
        &mut self,
        code: &str,
        span: Range<usize>,
        item: &Item<'_>,
    ) -> Result<(), Fault> {
        let code = choose("code", code, span, Code::ALL.iter().map(|&it| (it.name(), it)))?;
        self.severities.insert(code, choose("severity", string(item)?, item.span(), SEVERITIES)?);
        Ok(())
    }

    fn read_limit(&mut self, name: &str, span: Range<usize>, item: &Item<'_>) -> Result<(), Fault> {
        let (usual, set) = choose("limit", name, span, limits())?;
        let number = item.get_ref().as_integer().ok_or_else(|| expected("a whole number", item))?;
        let most = usual * MOST_RAISED;
        let value = u64::from_str_radix(number.as_str(), number.radix())
            .ok()
            .filter(|it| (1..=most).contains(it));
        let message =
            || format!("`{name}` must lie between 1 and {most} here; `--limit` can go further");
        set(&mut self.defaults.limits, value.ok_or_else(|| (item.span(), message()))?);
        Ok(())
    }
}

fn expected(kind: &str, item: &Item<'_>) -> Fault {
    (item.span(), format!("this must be {kind}, and no {}", item.get_ref().type_str()))
}

fn string<'a>(item: &'a Item<'_>) -> Result<&'a str, Fault> {
    item.get_ref().as_str().ok_or_else(|| expected("a string", item))
}

fn choose<T>(
    kind: &str,
    word: &str,
    span: Range<usize>,
    choices: impl IntoIterator<Item = (&'static str, T), IntoIter: Clone>,
) -> Result<T, Fault> {
    let choices = choices.into_iter();
    let chosen = choices.clone().find(|(name, _)| *name == word).map(|(_, meaning)| meaning);
    chosen.ok_or_else(|| (span, WrongCall::unknown(kind, word, choices.map(|(name, _)| name)).0))
}
