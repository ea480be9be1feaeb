//! Packages that describe themselves in JSON, by the Common Package Specification.

use std::cmp::Ordering;

use bstr::ByteSlice;
use model::{Name, Value};
use serde_json::Value as Json;
use text::path;
use text::version::compare;

use super::request::Request;
use super::version::Offer;
use crate::interpreter::{Interpreter, Outcome};

const KINDS: [(&str, &str); 5] = [
    ("archive", "STATIC"),
    ("dylib", "SHARED"),
    ("module", "MODULE"),
    ("interface", "INTERFACE"),
    ("symbolic", "INTERFACE"),
];
const LANGUAGES: [(&str, &str); 5] =
    [("c", "C"), ("cpp", "CXX"), ("cuda", "CUDA"), ("fortran", "Fortran"), ("asm", "ASM")];

fn read(it: &mut Interpreter, file: &[u8]) -> Option<Json> {
    serde_json::from_slice(&it.read_file(file).ok()?).ok().filter(Json::is_object)
}

fn members(json: &Json) -> impl Iterator<Item = (&String, &Json)> {
    json.as_object().into_iter().flatten()
}

fn strings(json: &Json) -> impl Iterator<Item = &str> {
    json.as_array().into_iter().flatten().filter_map(Json::as_str)
}

/// `None` where the file does not lie where it says that it does.
fn prefix(it: &mut Interpreter, package: &Json, file: &[u8]) -> Option<String> {
    if let Some(given) = package["prefix"].as_str() {
        return Some(given.to_owned());
    }
    let own = package["cps_path"].as_str().and_then(|own| own.strip_prefix("@prefix@"));
    let below = own.unwrap_or_default().trim_end_matches('/').as_bytes();
    let above = |directory: &[u8]| {
        let (prefix, rest) = directory.split_at(directory.len().checked_sub(below.len())?);
        rest.eq_ignore_ascii_case(below).then(|| prefix.to_str_lossy().into_owned())
    };
    above(path::parent(file)).or_else(|| above(path::parent(&it.real_path(file))))
}

pub(super) fn offer(it: &mut Interpreter, request: &Request, file: &[u8]) -> Offer {
    let is_named =
        |name: &str| request.names().iter().any(|it| it.eq_ignore_ascii_case(name.as_bytes()));
    let package = read(it, file).filter(|package| package["name"].as_str().is_some_and(is_named));
    let Some(package) = package.filter(|package| prefix(it, package, file).is_some()) else {
        return Offer::default();
    };
    let (wanted, version) =
        (&request.wanted, package["version"].as_str().unwrap_or_default().as_bytes());
    let oldest = package["compat_version"].as_str().map_or(version, str::as_bytes);
    let is_simple = package["version_schema"].as_str().is_none_or(|schema| schema == "simple");
    let suits = match &wanted.highest {
        _ if !wanted.is_given() => true,
        _ if version.is_empty() => false,
        _ if !is_simple => wanted.lowest.is(version),
        None if wanted.exact => compare(version, &wanted.lowest).is_eq(),
        None => compare(oldest, &wanted.lowest).is_le() && compare(version, &wanted.lowest).is_ge(),
        Some((highest, included)) => {
            let order = compare(version, highest);
            compare(version, &wanted.lowest).is_ge()
                && (order == Ordering::Less || (order.is_eq() && *included))
        }
    };
    Offer { version: it.computed(version), suits }
}

struct Importer<'a> {
    namespace: &'a str,
    prefix: String,
    license: Option<&'a str>,
}

fn default_license(part: &Json) -> Option<&str> {
    part["default_license"].as_str()
}

/// Makes the package's imported targets, through the commands that a config file would call.
pub(super) fn import(it: &mut Interpreter, request: &Request, file: &[u8]) -> Outcome {
    let Some(root) = read(it, file) else { return Ok(()) };
    let directory = path::parent(file);
    let importer = Importer {
        namespace: root["name"].as_str().unwrap_or_default(),
        prefix: prefix(it, &root, file).unwrap_or_default(),
        license: default_license(&root).or(root["license"].as_str()),
    };

    let stem = path::file_name(file).strip_suffix(b".cps").unwrap_or_default();
    let is_supplement = |name: &[u8]| {
        name.ends_with(b".cps")
            && name.strip_prefix(stem).is_some_and(|rest| matches!(rest, [b'-' | b':' | b'@', ..]))
    };
    let entries = it.list_directory(directory);
    let supplements = entries
        .iter()
        .filter(|entry| is_supplement(&entry.name))
        .filter_map(|entry| read(it, &path::join(directory, &entry.name)));
    let mut parts: Vec<Json> = [root.clone()].into_iter().chain(supplements).collect();
    parts.sort_by_key(|part| part["configuration"].is_string());
    for (index, part) in parts.iter().enumerate() {
        match importer.find_dependencies(it, part)? {
            None => importer.add_components(it, part)?,
            Some(missing) if index == 0 => {
                return decline(it, request, format!("it needs `{missing}`, which was not found"));
            }
            Some(_) => {}
        }
    }
    let is_missing = |(name, required): &&(Value, bool)| {
        *required && !has_component(it, importer.namespace, &name.text())
    };
    match request.components.iter().find(is_missing) {
        Some((name, _)) => decline(it, request, format!("it has no component `{name}`")),
        None => Ok(()),
    }
}

fn has_component(it: &mut Interpreter, package: &str, component: &str) -> bool {
    it.resolve_target(Name::new(format!("{package}::{component}"))).is_some()
}

fn decline(it: &mut Interpreter, request: &Request, reason: String) -> Outcome {
    it.set_computed(request.variable("_FOUND"), "FALSE");
    it.set_computed(request.variable("_NOT_FOUND_MESSAGE"), reason);
    Ok(())
}

fn call<S: AsRef<[u8]>>(
    it: &mut Interpreter,
    command: &str,
    words: impl IntoIterator<Item = S>,
) -> Outcome {
    let arguments: Vec<Value> = words.into_iter().map(|word| it.computed(word)).collect();
    it.call(command.as_bytes(), &arguments)
}

impl Importer<'_> {
    /// Gives the first that is missing.
    fn find_dependencies<'j>(
        &self,
        it: &mut Interpreter,
        part: &'j Json,
    ) -> Outcome<Option<&'j String>> {
        for (name, requirement) in members(&part["requires"]) {
            let head = [name.as_str()].into_iter().chain(requirement["version"].as_str()).chain([
                "QUIET",
                "CONFIG",
                "COMPONENTS",
            ]);
            let words = head
                .chain(strings(&requirement["components"]))
                .chain(["HINTS"])
                .chain(strings(&requirement["hints"]));
            crate::interpreter::with_stack(|| {
                it.spend(10_000).and_then(|()| call(it, "find_package", words))
            })?;
            let mut components = strings(&requirement["components"]);
            if !super::is_found(it, Name::new(name))
                || !components.all(|component| has_component(it, name, component))
            {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    fn add_components(&self, it: &mut Interpreter, part: &Json) -> Outcome {
        for (name, component) in members(&part["components"]) {
            let target = format!("{}::{name}", self.namespace);
            if let Some(config) = part["configuration"].as_str() {
                if it.resolve_target(Name::new(&target)).is_some() {
                    self.describe(it, &target, component, Some(config))?;
                }
                continue;
            }
            if it.resolve_target(Name::new(&target)).is_some() {
                continue;
            }
            match KINDS.iter().find(|(kind, _)| component["type"] == *kind) {
                Some((_, kind)) => call(it, "add_library", [&target, *kind, "IMPORTED"])?,
                None if component["type"] == "executable" => {
                    call(it, "add_executable", [&target, "IMPORTED"])?
                }
                None => continue,
            }
            self.describe(it, &target, component, None)?;
            let license = component["license"].as_str().or(default_license(part)).or(self.license);
            if let Some(license) = license.filter(|license| !license.is_empty()) {
                call(it, "set_property", ["TARGET", &target, "PROPERTY", "SPDX_LICENSE", license])?;
            }
            for (config, details) in members(&component["configurations"]) {
                self.describe(it, &target, details, Some(config))?;
            }
        }
        Ok(())
    }

    fn describe(
        &self,
        it: &mut Interpreter,
        target: &str,
        component: &Json,
        config: Option<&str>,
    ) -> Outcome {
        let suffix = config.map(|config| format!("_{}", config.to_uppercase())).unwrap_or_default();
        let mut append = |property: &str, value: String| {
            call(
                it,
                "set_property",
                [
                    "TARGET",
                    target,
                    "APPEND",
                    "PROPERTY",
                    property,
                    &value.replace("@prefix@", &self.prefix),
                ],
            )
        };
        if let Some(config) = config {
            append("IMPORTED_CONFIGURATIONS", config.to_uppercase())?;
        }
        for (key, property) in [
            ("location", "IMPORTED_LOCATION"),
            ("link_location", "IMPORTED_IMPLIB"),
            ("link_name", "IMPORTED_SONAME"),
        ] {
            if let Some(value) = component[key].as_str() {
                append(&format!("{property}{suffix}"), value.to_owned())?;
            }
        }
        for (property, value) in self.usage_requirements(component) {
            append(
                property,
                config.map_or_else(
                    || value.clone(),
                    |config| format!("$<$<CONFIG:{config}>:{value}>"),
                ),
            )?;
        }
        Ok(())
    }

    fn usage_requirements(&self, component: &Json) -> Vec<(&'static str, String)> {
        let mut all = Vec::new();
        let only_for = |language: &str, value: String| match LANGUAGES
            .iter()
            .find(|(known, _)| *known == language)
        {
            Some((_, name)) => format!("$<$<COMPILE_LANGUAGE:{name}>:{value}>"),
            None => value,
        };
        for (key, property) in [
            ("includes", "INTERFACE_INCLUDE_DIRECTORIES"),
            ("compile_flags", "INTERFACE_COMPILE_OPTIONS"),
            ("link_flags", "INTERFACE_LINK_OPTIONS"),
            ("link_libraries", "INTERFACE_LINK_LIBRARIES"),
        ] {
            all.extend(strings(&component[key]).map(|value| (property, value.to_owned())));
            for (language, values) in members(&component[key]) {
                all.extend(
                    strings(values).map(|value| (property, only_for(language, value.to_owned()))),
                );
            }
        }
        for (language, definitions) in members(&component["definitions"]) {
            let define = |(name, value): (&String, &Json)| {
                value.as_str().map_or_else(|| name.clone(), |value| format!("{name}={value}"))
            };
            all.extend(
                members(definitions)
                    .map(|it| ("INTERFACE_COMPILE_DEFINITIONS", only_for(language, define(it)))),
            );
        }
        for feature in strings(&component["compile_features"]) {
            let standard = feature.strip_prefix("c++").map(|year| format!("cxx_std_{year}"));
            let standard = standard.or_else(|| {
                feature
                    .strip_prefix('c')
                    .filter(|year| year.parse::<u8>().is_ok())
                    .map(|year| format!("c_std_{year}"))
            });
            all.extend(standard.map(|standard| ("INTERFACE_COMPILE_FEATURES", standard)));
        }
        for (key, wrapper) in [
            ("requires", None),
            ("link_requires", Some("LINK_ONLY")),
            ("compile_requires", Some("COMPILE_ONLY")),
        ] {
            for (package, name) in
                strings(&component[key]).filter_map(|required| required.split_once(':'))
            {
                let target = format!(
                    "{}::{name}",
                    if package.is_empty() { self.namespace } else { package }
                );
                all.push((
                    "INTERFACE_LINK_LIBRARIES",
                    wrapper
                        .map_or_else(|| target.clone(), |wrapper| format!("$<{wrapper}:{target}>")),
                ));
            }
        }
        all
    }
}
