//! Language standards: the one that a target's properties and features select, and its flag.

use bstr::ByteSlice;
use model::{Code, Language, Name, Policy, Problem, TargetId, Value};

use super::subject::Subject;
use crate::{Graph, Item, Requirement};

const C_LEVELS: &[&str] = &["90", "99", "11", "17", "23"];
const CXX_LEVELS: &[&str] = &["98", "11", "14", "17", "20", "23", "26"];
const CUDA_LEVELS: &[&str] = &["03", "11", "14", "17", "20", "23", "26"];

struct Standards {
    language: &'static str,
    /// Oldest first.
    levels: &'static [&'static str],
    feature_prefix: Option<&'static str>,
    /// The language whose settings stand in where this one has none.
    fallback: Option<&'static str>,
}

#[rustfmt::skip]
const STANDARDS: [Standards; 6] = [
    Standards { language: "C", levels: C_LEVELS, feature_prefix: Some("c_"), fallback: None },
    Standards { language: "CXX", levels: CXX_LEVELS, feature_prefix: Some("cxx_"), fallback: None },
    Standards { language: "OBJC", levels: C_LEVELS, feature_prefix: None, fallback: Some("C") },
    Standards { language: "OBJCXX", levels: CXX_LEVELS, feature_prefix: None, fallback: Some("CXX") },
    Standards { language: "CUDA", levels: CUDA_LEVELS, feature_prefix: Some("cuda_"), fallback: Some("CXX") },
    Standards { language: "HIP", levels: CXX_LEVELS, feature_prefix: Some("hip_"), fallback: Some("CXX") },
];

impl Standards {
    fn of(language: &[u8]) -> Option<&'static Standards> {
        STANDARDS.iter().find(|it| it.language.as_bytes() == language)
    }

    fn of_feature(feature: &[u8]) -> Option<&'static Standards> {
        STANDARDS.iter().find(|it| it.feature_prefix.is_some_and(|it| feature.starts_with_str(it)))
    }

    fn position(&self, level: &[u8]) -> Option<usize> {
        // CUDA calls its first level 03, and takes C++'s name for it too.
        let level = if self.language == "CUDA" && level == b"98" { b"03" } else { level };
        self.levels.iter().position(|it| it.as_bytes() == level)
    }
}

fn lists(list: &[u8], element: &[u8]) -> bool {
    list.split_str(";").any(|it| it == element)
}

impl Graph<'_> {
    /// Whether the target has `feature` at the standard that it already uses, or why that is no feature.
    pub fn has_feature(&self, id: TargetId, feature: &[u8]) -> Result<bool, String> {
        let subject = self.subject(id);
        let unknown = || format!("`{}` is no compile feature", feature.as_bstr());
        let standards = Standards::of_feature(feature).ok_or_else(unknown)?;
        if !lists(subject.compiler_features(standards), feature) {
            return Ok(false);
        }
        let in_use = subject.standard(standards).and_then(|it| standards.position(&it.value));
        let in_use = in_use.or_else(|| subject.default_level(standards));
        Ok(in_use.is_none() || subject.level_of(standards, feature) <= in_use)
    }
}

impl<'db> Subject<'_, 'db> {
    fn is_enabled(self, language: &str) -> bool {
        self.graph.settings().languages.iter().any(|it| it.0.bytes() == language.as_bytes())
    }

    fn compiler_features(self, standards: &Standards) -> &'db [u8] {
        self.text_of(named!("CMAKE_{}_COMPILE_FEATURES", standards.language))
    }

    fn default_level(self, standards: &Standards) -> Option<usize> {
        standards.position(self.text_of(named!("CMAKE_{}_STANDARD_DEFAULT", standards.language)))
    }

    /// The standard that brought `feature`.
    fn level_of(self, standards: &Standards, feature: &[u8]) -> Option<usize> {
        standards.levels.iter().rposition(|&level| {
            lists(
                self.text_of(named!("CMAKE_{}{}_COMPILE_FEATURES", standards.language, level)),
                feature,
            )
        })
    }

    /// Why the target cannot ask for `feature`.
    pub fn feature_fault(self, feature: &Item) -> Option<Problem> {
        let (target, name) = (self.id.name, &feature.value);
        let Some(standards) = Standards::of_feature(name) else {
            let message = format!("`{target}` asks for `{name}`, which is no compile feature");
            let fault = self.fault_in(feature, Code::BadArguments, message);
            return Some(fault.help("use a feature such as `cxx_std_17` or `c_std_11`"));
        };
        let language = standards.language;
        let offered = self.variable(named!("CMAKE_{}_COMPILE_FEATURES", language));
        if !self.is_enabled(language) || offered.is_some_and(|it| lists(it, name)) {
            return None;
        }
        let message = format!(
            "`{target}` asks for the feature `{name}`, which the `{language}` compiler lacks"
        );
        let fault = self.fault_in(feature, Code::BadArguments, message);
        let fault = fault.help("ask for an older standard, or use a newer compiler");
        let known = offered.map(Value::text).unwrap_or_default();
        Some(
            fault
                .suggest(&name.text(), known.split(';'))
                .assuming(offered.map(Value::doubt).unwrap_or_default()),
        )
    }

    /// `<LANG>_STANDARD`, raised as far as the compile features need. Its origin is what decided it.
    fn standard(self, standards: &Standards) -> Option<Item> {
        let mut chosen = self.property_item(named!("{}_STANDARD", standards.language));
        let given = chosen.as_ref().map(|it| standards.position(&it.value));
        let mut level = given.unwrap_or_else(|| self.default_level(standards));
        for feature in self.graph.requirements(self.id, Requirement::CompileFeatures, None) {
            if let Some(needed) =
                self.level_of(standards, &feature.value).filter(|&it| Some(it) > level)
            {
                level = Some(needed);
                chosen = Some(feature.respelled(standards.levels[needed]));
            }
        }
        chosen
    }

    pub fn standard_flags(self, language: Language) -> Vec<Item> {
        let Some(standards) = Standards::of(language.0.bytes()) else { return Vec::new() };
        let (mut standard, mut settings) = (self.standard(standards), standards.language);
        if standard.is_none()
            && let Some(fallback) = standards.fallback.filter(|it| self.is_enabled(it))
            && let Some(inherited) =
                Standards::of(fallback.as_bytes()).and_then(|it| self.standard(it))
        {
            (standard, settings) = (Some(inherited), fallback);
        }
        let Some((cause, variable)) = self.standard_option(standards, settings, standard) else {
            return Vec::new();
        };
        self.options_for(&cause, variable)
    }

    /// Reports a `<LANG>_STANDARD` that the compiler cannot follow. Features never lower one.
    pub fn check_standard(self, language: Language) {
        if let Some(standards) = Standards::of(language.0.bytes())
            && let Some(standard) = self.property_item(named!("{}_STANDARD", language))
        {
            self.standard_option(standards, standards.language, Some(standard));
        }
    }

    /// The variable that holds the flag, with what asks for it. The properties are those of `settings`.
    fn standard_option(
        self,
        standards: &Standards,
        settings: &str,
        standard: Option<Item>,
    ) -> Option<(Item, Name)> {
        let (language, default) = (standards.language, self.default_level(standards)?);
        let exact = self.directory().policies.is_new(Policy(128));
        let default_extensions = self.is_set_on(named!("CMAKE_{}_EXTENSIONS_DEFAULT", language));
        let asked = self.property_item(named!("{}_EXTENSIONS", settings));
        let extensions = asked.as_ref().map_or(!exact || default_extensions, |it| it.value.is_on());
        let other_mode = exact && extensions != default_extensions;
        let mode = if extensions { "EXTENSION" } else { "STANDARD" };
        let option = |level: usize| {
            named!("CMAKE_{}{}_{}_COMPILE_OPTION", language, standards.levels[level], mode)
        };
        let Some(standard) = standard else {
            let general = (!exact && extensions)
                .then(|| named!("CMAKE_{}_EXTENSION_COMPILE_OPTION", language));
            return Some((
                asked.unwrap_or_default(),
                other_mode.then(|| option(default)).or(general)?,
            ));
        };
        let (target, value) = (self.id.name, &standard.value);
        let level = standards.position(value);
        if self.has(named!("{}_STANDARD_REQUIRED", settings)) {
            // A toolchain can define the flag of a standard that no table has.
            let variable = named!("CMAKE_{}{}_{}_COMPILE_OPTION", language, *value, mode);
            let variable = Some(variable).filter(|&it| self.variable(it).is_some());
            if variable.is_none() {
                let message = format!(
                    "`{target}` requires the `{language}` standard `{value}`, which the compiler lacks"
                );

                let fault = self
                    .fault_in(&standard, Code::BadArguments, message)
                    .assuming(self.compiler_doubt(language));
                self.graph.report(fault.help("ask for an older standard, or use a newer compiler"));
            }
            return Some((standard, variable?));
        }
        let Some(level) = level else {
            let message = format!(
                "the `{language}_STANDARD` of `{target}` is `{value}`, which is no standard"
            );
            let help = format!("use one of {}", standards.levels.join(", "));
            self.graph.report(self.fault_from(&standard, Code::BadArguments, message).help(help));
            return None;
        };
        if level < default || other_mode || (!exact && level == default) {
            return Some((standard, option(level)));
        }
        // A standard that is not required decays to the newest one that the compiler has.
        let variable =
            (default + 1..=level).rev().map(option).find(|&it| self.variable(it).is_some())?;
        Some((standard, variable))
    }
}
