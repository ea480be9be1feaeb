//! Finds the properties of a source file by its path.

use super::hidden;
use crate::{Directory, Name, Project, Properties};

impl Directory {
    /// The properties that this directory gives the file at the absolute, collapsed `path`.
    pub fn source_properties(&self, path: &[u8]) -> Option<&Properties> {
        if self.sources.is_empty() {
            return None;
        }
        let filed = |path: &[u8]| self.sources.get(&Name::existing(path)?);
        filed(path).or_else(|| {
            let relative = text::path::below(self.id.binary_dir(), path)?;
            let twin = filed(&text::path::join(self.source_dir.bytes(), relative))?;
            twin.get(hidden::named_relatively()).map(|_| twin)
        })
    }
}

impl Project {
    /// Whether any directory has a rule for the absolute `path`, or marks it `GENERATED` for all.
    ///
    /// Outputs that hold generator expressions, and those of `file(GENERATE)`, are not counted.
    pub fn is_generated(&self, path: &[u8]) -> bool {
        self.global_properties.get(hidden::generated(path)).is_some()
    }
}
