//! Which configuration of an imported target stands for the one being built.

use model::{Name, Policy, Target, TargetId, TargetKind, Value, name};

use super::has_exports;
use crate::Graph;

/// The configuration of an imported target that stands for the one being built.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ImportedConfig {
    /// What its properties end in, such as `_RELEASE`. It may be empty.
    pub suffix: Name,
    /// `IMPORTED_LOCATION`; `IMPORTED_OBJECTS` or `IMPORTED_LIBNAME` for the kinds that have those.
    pub location: Option<Value>,
    pub import_library: Option<Value>,
}

impl ImportedConfig {
    /// `config` is in upper case, and empty for the properties that name none.
    fn of(target: &Target, config: &[u8]) -> ImportedConfig {
        let suffix = if config.is_empty() { Name::EMPTY } else { Name::of(&[b"_", config]) };
        let read = |base: &[u8]| target.properties.value(Name::of(&[base, suffix.bytes()]));
        let location = read(match target.kind {
            TargetKind::InterfaceLibrary => b"IMPORTED_LIBNAME",
            TargetKind::ObjectLibrary => b"IMPORTED_OBJECTS",
            _ => b"IMPORTED_LOCATION",
        });
        let may_have_one = target.kind == TargetKind::SharedLibrary || has_exports(target);
        let import_library = may_have_one.then(|| read(b"IMPORTED_IMPLIB")).flatten();
        ImportedConfig { suffix, location, import_library }
    }

    fn has_file(&self) -> bool {
        self.location.is_some() || self.import_library.is_some()
    }
}

impl Graph<'_> {
    /// `None` where the target is not imported, or has no configuration to offer.
    pub fn imported_config(&self, id: TargetId) -> Option<ImportedConfig> {
        let target = Some(self.target(id)).filter(|target| target.imported)?;
        let wanted =
            if self.config.0.is_empty() { b"NOCONFIG".to_vec() } else { self.config.upper() };
        let list = |name| {
            let value = target.properties.value(name).unwrap_or_default();
            value.elements_keeping_empty().map(|it| it.to_ascii_uppercase()).collect::<Vec<_>>()
        };
        let mapped = list(Name::of(&[b"MAP_IMPORTED_CONFIG_", &wanted]));
        let mut offered = list(name!("IMPORTED_CONFIGURATIONS"));
        offered.retain(|config| !config.is_empty());
        let chosen = match target.policies.is_new(Policy(200)) {
            true => by_offer(target, wanted, &mapped, &offered),
            false => by_location(target, wanted, mapped, offered),
        };
        (chosen.has_file() || target.kind == TargetKind::InterfaceLibrary).then_some(chosen)
    }
}

/// The first configuration that has a file. With none, CMake is left at the last that it tried.
fn by_location(
    target: &Target,
    wanted: Vec<u8>,
    mapped: Vec<Vec<u8>>,
    offered: Vec<Vec<u8>>,
) -> ImportedConfig {
    let last = if mapped.is_empty() {
        offered.last().cloned().unwrap_or_default()
    } else {
        wanted.clone()
    };
    let candidates =
        if mapped.is_empty() { [vec![wanted, Vec::new()], offered].concat() } else { mapped };
    let mut configs = candidates.iter().map(|config| ImportedConfig::of(target, config));
    configs.find(ImportedConfig::has_file).unwrap_or_else(|| without_file(target, &last))
}

/// Under CMP0200 the list of configurations decides, and a file without one serves them all.
fn by_offer(
    target: &Target,
    wanted: Vec<u8>,
    mapped: &[Vec<u8>],
    offered: &[Vec<u8>],
) -> ImportedConfig {
    let general = ImportedConfig::of(target, b"");
    let is_offered =
        |config: &&Vec<u8>| offered.contains(config) || (config.is_empty() && general.has_file());
    let chosen = match mapped {
        [] => Some(&wanted).filter(is_offered).or(offered.first()).or(Some(&wanted)),
        _ => mapped.iter().find(is_offered),
    };
    let Some(chosen) = chosen else { return without_file(target, b"") };
    let own = ImportedConfig::of(target, chosen);
    ImportedConfig {
        suffix: own.suffix,
        location: own.location.or(general.location),
        import_library: own.import_library.or(general.import_library),
    }
}

fn without_file(target: &Target, config: &[u8]) -> ImportedConfig {
    ImportedConfig { suffix: ImportedConfig::of(target, config).suffix, ..Default::default() }
}
