//! `UNITY_BUILD`: sources that are compiled together, through files that include them.

use model::{Code, FileSetKind, Language, Name, OrderedSet, Value, name};
use text::path;

use super::sources::{Role, Source};
use super::subject::Subject;

/// Each language that can be batched, with the end of its unity files' names.
const ENDINGS: [(&str, &str); 5] = [
    ("C", "_c.c"),
    ("CXX", "_cxx.cxx"),
    ("OBJC", "_m.m"),
    ("OBJCXX", "_mm.mm"),
    ("CUDA", "_cu.cu"),
];

/// A source with one of these cannot share a command line with others.
const OWN_SETTINGS: [&str; 4] =
    ["COMPILE_OPTIONS", "COMPILE_DEFINITIONS", "COMPILE_FLAGS", "INCLUDE_DIRECTORIES"];

enum Mode {
    /// This many to a file.
    Batch(usize),
    Group,
}

impl Subject<'_, '_> {
    pub fn batch_unity_sources(self, sources: &mut Vec<Source>) {
        let Some(cause) = self.switch(name!("UNITY_BUILD")) else { return };
        let Some(mode) = self.unity_mode() else { return };
        let prefix =
            self.property(name!("UNITY_BUILD_FILENAME_PREFIX")).unwrap_or(Value::plain("unity_"));
        let folder = path::join(&self.support_dir(), b"Unity");
        for (language, ending) in ENDINGS {
            let language = Language(language.into());
            let mut batches = OrderedSet::default();
            let members = sources
                .iter_mut()
                .filter(|it| it.compiled_as() == Some(language) && self.can_batch(it));
            for (index, source) in members.enumerate() {
                let batch = match mode {
                    Mode::Batch(size) => Some((index / size).to_string().into_bytes()),
                    Mode::Group => self
                        .properties_of(source)
                        .and_then(|it| it.value(name!("UNITY_GROUP")))
                        .map(|it| it.to_vec()),
                };
                source.compiled = batch.is_none();
                batches.extend(batch);
            }
            sources.extend(batches.iter().map(|batch| {
                let name = [prefix.bytes(), batch, ending.as_bytes()].concat();
                Source::added(&cause, &path::join(&folder, &name), language, Role::Standalone)
            }));
        }
    }

    pub(super) fn check_unity_mode(self) {
        if self.has(name!("UNITY_BUILD")) {
            self.unity_mode();
        }
    }

    fn unity_mode(self) -> Option<Mode> {
        match self.property_item(name!("UNITY_BUILD_MODE")) {
            Some(mode) if mode.value.is("GROUP") => Some(Mode::Group),
            Some(mode) if !mode.value.is("BATCH") => {
                let message = format!(
                    "`{}` has the unknown `UNITY_BUILD_MODE` `{}`",
                    self.id.name, mode.value
                );
                self.graph.report(
                    self.fault_in(&mode, Code::BadArguments, message)
                        .help("use `BATCH` or `GROUP`"),
                );
                None
            }
            _ => {
                let size = self.property(name!("UNITY_BUILD_BATCH_SIZE"));
                let size = size.map_or(8, |it| text::number::parse_leniently(&it));
                Some(Mode::Batch(
                    usize::try_from(size).ok().filter(|&it| it > 0).unwrap_or(usize::MAX),
                ))
            }
        }
    }

    fn can_batch(self, source: &Source) -> bool {
        let set = self.file_set_of(source);
        let has_own = |property: &&str| {
            self.properties_of(source).is_some_and(|it| it.get(Name::new(property)).is_some())
                || set.is_some_and(|set| !set.entries(property.as_bytes()).is_empty())
        };
        source.role != Role::Standalone
            && set.is_none_or(|set| set.kind != FileSetKind::CxxModules)
            && !self.source_has(source, name!("SKIP_UNITY_BUILD_INCLUSION"))
            && !OWN_SETTINGS.iter().any(has_own)
    }
}
