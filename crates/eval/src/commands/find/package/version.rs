//! The version that a call asks for, and how a package's version file answers.

use std::cmp::Ordering;

use bstr::ByteSlice;
use model::{Name, Value, name};
use text::version::{compare, components};

use crate::interpreter::{Inclusion, Interpreter, Outcome};

#[derive(Default)]
pub(super) struct Wanted {
    /// As written; empty for any version.
    pub complete: Value,
    pub lowest: Value,
    /// With whether it is itself included.
    pub highest: Option<(Value, bool)>,
    pub exact: bool,
}

/// What a package says of itself.
#[derive(Default)]
pub(super) struct Offer {
    pub version: Value,
    pub suits: bool,
}

/// `<stem>` and its numeric parts.
pub(super) fn version_variables(
    stem: &str,
    version: &Value,
) -> impl Iterator<Item = (Name, Value)> {
    let numbers = components(version);
    let count = (Name::new(format!("{stem}_COUNT")), version.derive(numbers.len().to_string()));
    let parts =
        ["MAJOR", "MINOR", "PATCH", "TWEAK"].into_iter().enumerate().map(move |(at, part)| {
            (
                Name::new(format!("{stem}_{part}")),
                version.derive(numbers.get(at).unwrap_or(&0).to_string()),
            )
        });
    [(Name::new(stem), version.clone()), count].into_iter().chain(parts)
}

impl Wanted {
    pub(super) fn read(it: &Interpreter, version: Option<&Value>, exact: bool) -> Outcome<Wanted> {
        let Some(complete) = version else { return Ok(Wanted::default()) };
        let (lowest, highest) = match complete.find("...") {
            Some(at) => {
                let included = complete.get(at + 3) != Some(&b'<');
                let from = at + 3 + usize::from(!included);
                (complete.slice(0..at), Some((complete.slice(from..complete.len()), included)))
            }
            None => (complete.clone(), None),
        };
        let is_version = |text: &[u8]| {
            text.split_str(".").all(|part| !part.is_empty() && part.iter().all(u8::is_ascii_digit))
        };
        if !is_version(lowest.strip_suffix(b".").unwrap_or(&lowest))
            || highest.as_ref().is_some_and(|(highest, _)| !is_version(highest))
        {
            return Err(it.bad_at(
                complete,
                format_args!("needs a version such as 1.2 or 1.2...<2, and not `{complete}`"),
            ));
        }
        if let Some((highest, included)) = &highest {
            if exact {
                return Err(it.bad_at(complete, "cannot match a range of versions `EXACT`ly"));
            }
            if compare(&lowest, highest) == Ordering::Greater
                || (compare(&lowest, highest) == Ordering::Equal && !included)
            {
                return Err(it.bad_at(
                    complete,
                    format_args!("has the range `{complete}`, in which no version lies"),
                ));
            }
        }
        Ok(Wanted { complete: complete.clone(), lowest, highest, exact })
    }

    pub(super) fn is_given(&self) -> bool {
        !self.complete.is_empty()
    }

    /// As `FeatureSummary` prints it.
    pub(super) fn requirement(&self) -> String {
        match (self.is_given(), &self.highest) {
            (false, _) => String::new(),
            (true, Some(_)) => self.complete.to_string(),
            (true, None) => format!("{} {}", if self.exact { "==" } else { ">=" }, self.lowest),
        }
    }

    pub(super) fn variables(&self, stem: &str) -> Vec<(Name, Value)> {
        let named = |suffix: &str, value: Value| (Name::new(format!("{stem}_{suffix}")), value);
        let mut all: Vec<_> = version_variables(stem, &self.lowest)
            .chain([named("COMPLETE", self.complete.clone())])
            .collect();
        if let Some((highest, included)) = &self.highest {
            all.extend(version_variables(&format!("{stem}_MIN"), &self.lowest));
            all.extend(version_variables(&format!("{stem}_MAX"), highest));
            all.push(named("RANGE", self.complete.clone()));
            all.push(named("RANGE_MIN", Value::plain("INCLUDE")));
            all.push(named(
                "RANGE_MAX",
                Value::plain(if *included { "INCLUDE" } else { "EXCLUDE" }),
            ));
        }
        all
    }

    /// Runs the version file beside `config`. With none, a package suits only a call for any version.
    pub(super) fn ask(&self, it: &mut Interpreter, package: Name, config: &[u8]) -> Outcome<Offer> {
        let stem = config.strip_suffix(b".cmake").unwrap_or(config);
        let files =
            ["-version.cmake", "Version.cmake"].map(|ending| [stem, ending.as_bytes()].concat());
        let Some(file) = files.iter().find(|file| it.is_file(file)) else {
            return Ok(Offer { version: Value::EMPTY, suits: !self.is_given() });
        };
        let answers = [
            name!("PACKAGE_VERSION"),
            name!("PACKAGE_VERSION_EXACT"),
            name!("PACKAGE_VERSION_COMPATIBLE"),
            name!("PACKAGE_VERSION_UNSUITABLE"),
        ];
        it.in_scope(|it| {
            answers.iter().for_each(|&answer| it.unset(answer));
            it.set_builtin(name!("PACKAGE_FIND_NAME"), package);
            self.variables("PACKAGE_FIND_VERSION")
                .iter()
                .for_each(|(name, value)| it.set_builtin(*name, value));
            it.run_file(file, Inclusion::SCOPED)?;
            let [version, exact, compatible, unsuitable] =
                answers.map(|answer| it.peek(answer).unwrap_or_default());
            let matches = !self.is_given() || exact.is_on() || (compatible.is_on() && !self.exact);
            Ok(Offer { version, suits: matches && !unsuitable.is_on() })
        })
    }
}
