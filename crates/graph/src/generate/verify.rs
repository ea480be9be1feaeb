//! The sources that CMake writes to verify header sets: one for each header, which it includes.

use model::{Language, Name, TargetId, hidden, name};
use text::path;

use super::sources::{Role, Source, given_language};
use super::subject::Subject;

/// Each language that can verify a header, with its extension. An earlier one is preferred.
const EXTENSIONS: [(&str, &str); 4] =
    [("OBJCXX", ".mm"), ("CXX", ".cxx"), ("OBJC", ".m"), ("C", ".c")];

impl Subject<'_, '_> {
    pub fn verifying_sources(self) -> Vec<Source> {
        let chosen = self.target.properties.entries(hidden::verified_sets());
        let verified = self.target.properties.value(hidden::verified_target());
        let Some(verified) = verified.filter(|_| !chosen.is_empty()) else { return Vec::new() };
        let owner = self.graph.subject(TargetId { name: verified.name(), ..self.id });
        let own: Vec<_> = owner.listed_sources().iter().filter_map(|it| it.language).collect();
        let usual = preferred(&own).or_else(|| preferred(&self.graph.settings().languages));
        let folder = path::join(self.binary_dir(), self.id.name.bytes());

        let mut sources = Vec::new();
        let is_chosen = |name: Name| chosen.iter().any(|entry| entry.value.name() == name);
        for set in owner.target.file_sets().filter(|set| is_chosen(set.name)) {
            let bases = owner.paths_of(set.base_directories(), owner);
            sources.extend(owner.files_of(set, owner).iter().filter_map(|header| {
                let properties = owner.source_properties(&header.value);
                if properties.is_some_and(|it| it.is_on(name!("SKIP_LINTING"))) {
                    return None;
                }
                let language = properties.and_then(given_language).or(usual)?;
                let (_, extension) = EXTENSIONS.iter().find(|it| Name::new(it.0) == language.0)?;
                let relative = bases.iter().find_map(|it| path::below(&it.value, &header.value))?;
                let file = [&path::join(&folder, relative), extension.as_bytes()].concat();
                Some(Source::added(header, &file, language, Role::Standalone))
            }));
        }
        sources
    }
}

fn preferred(languages: &[Language]) -> Option<Language> {
    let has = |name: &str| languages.contains(&Language(name.into()));
    if has("CXX") && has("OBJC") {
        return Some(Language(name!("OBJCXX")));
    }
    EXTENSIONS.iter().find(|(name, _)| has(name)).map(|&(name, _)| Language(name.into()))
}
