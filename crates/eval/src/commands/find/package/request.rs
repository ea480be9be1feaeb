//! The arguments of `find_package`.

use model::{Name, Place, Value, name};

use super::version::Wanted;
use crate::Keywords;
use crate::commands::find::search::{REGISTRY_VIEWS, SWITCHES};
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;

pub(crate) const PACKAGE: Keywords = Keywords {
    flags: &[
        "EXACT",
        "QUIET",
        "MODULE",
        "CONFIG",
        "NO_MODULE",
        "GLOBAL",
        "NO_POLICY_SCOPE",
        "BYPASS_PROVIDER",
        "UNWIND_INCLUDE",
        "NO_CMAKE_PACKAGE_REGISTRY",
        "NO_CMAKE_SYSTEM_PACKAGE_REGISTRY",
        "NO_CMAKE_BUILDS_PATH",
    ],
    single: &["REGISTRY_VIEW"],
    multi: &[
        "REQUIRED",
        "OPTIONAL",
        "COMPONENTS",
        "OPTIONAL_COMPONENTS",
        "NAMES",
        "CONFIGS",
        "HINTS",
        "PATHS",
        "PATH_SUFFIXES",
    ],
};

/// Those of the basic signature, which leave module mode open.
const BASIC: [&str; 12] = [
    "EXACT",
    "QUIET",
    "MODULE",
    "GLOBAL",
    "NO_POLICY_SCOPE",
    "BYPASS_PROVIDER",
    "UNWIND_INCLUDE",
    "REGISTRY_VIEW",
    "REQUIRED",
    "OPTIONAL",
    "COMPONENTS",
    "OPTIONAL_COMPONENTS",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Module,
    Config,
    Either,
}

pub(super) struct Request<'a> {
    pub name: Name,
    pub written: Place,
    pub options: &'a Parsed<'a>,
    pub mode: Mode,
    pub required: bool,
    pub quiet: bool,
    pub wanted: Wanted,
    /// Each with whether it is required.
    pub components: Vec<(Value, bool)>,
}

pub(super) fn parse(arguments: &[Value]) -> Parsed<'_> {
    Parsed::by(arguments.get(1..).unwrap_or_default(), |word| {
        PACKAGE.classify(word).or_else(|| SWITCHES.classify(word))
    })
}

impl<'a> Request<'a> {
    pub(super) fn read(
        it: &mut Interpreter,
        arguments: &[Value],
        options: &'a Parsed<'a>,
    ) -> Outcome<Request<'a>> {
        let Some(package) = arguments.first() else {
            return Err(it.bad("needs the name of a package"));
        };
        let version = match &options.unparsed[..] {
            [] => None,
            [version] if version.first().is_some_and(u8::is_ascii_digit) => Some(*version),
            [.., stray] => {
                return Err(
                    it.bad_at(stray, format_args!("does not know what to do with `{stray}`"))
                );
            }
        };
        let mut request = Request {
            name: package.name(),
            written: package.written(),
            options,
            mode: read_mode(it, options)?,
            required: options.has("REQUIRED"),
            quiet: options.has("QUIET"),
            wanted: Wanted::read(it, version, options.has("EXACT"))?,
            components: read_components(it, options)?,
        };
        check(it, options)?;
        request.required |= it.is_on(Name::of(&[b"CMAKE_REQUIRE_FIND_PACKAGE_", package]));
        request.required |= !options.has("OPTIONAL") && it.is_on(name!("CMAKE_FIND_REQUIRED"));
        // A call from the package's own find module takes over what the outer call asked for.
        if it.is_on(request.variable("_FIND_MODULE")) && version.is_none() {
            let outer = it.peek(request.variable("_FIND_VERSION_COMPLETE"));
            let exact = it.is_on(request.variable("_FIND_VERSION_EXACT"));
            request.wanted =
                Wanted::read(it, outer.as_ref().filter(|outer| !outer.is_empty()), exact)?;
        }
        if it.is_on(request.variable("_FIND_MODULE")) && request.components.is_empty() {
            for component in
                it.peek(request.variable("_FIND_COMPONENTS")).unwrap_or_default().elements()
            {
                let required = it.is_on(request.variable(&format!("_FIND_REQUIRED_{component}")));
                request.components.push((component, required));
            }
        }
        Ok(request)
    }

    /// `<PackageName><suffix>`.
    pub(super) fn variable(&self, suffix: &str) -> Name {
        Name::of(&[self.name.bytes(), suffix.as_bytes()])
    }

    /// The names that the package may go by.
    pub(super) fn names(&self) -> Vec<&[u8]> {
        let given: Vec<&[u8]> = self.options.multi("NAMES").map(Value::bytes).collect();
        if given.is_empty() { vec![self.name.bytes()] } else { given }
    }

    /// What the package's files are told about the call.
    pub(super) fn variables(&self) -> Vec<(Name, Value)> {
        let bit = |on: bool| Value::plain(if on { "1" } else { "0" });
        let mut all = vec![(
            self.variable("_FIND_COMPONENTS"),
            Value::list(self.components.iter().map(|(name, _)| name)),
        )];
        all.extend(self.components.iter().map(|(name, required)| {
            (self.variable(&format!("_FIND_REQUIRED_{name}")), bit(*required))
        }));
        all.extend(self.quiet.then(|| (self.variable("_FIND_QUIETLY"), bit(true))));
        all.extend(self.required.then(|| (self.variable("_FIND_REQUIRED"), bit(true))));
        all.extend(
            self.options
                .single("REGISTRY_VIEW")
                .map(|view| (self.variable("_FIND_REGISTRY_VIEW"), view.clone())),
        );
        if self.wanted.is_given() {
            all.push((self.variable("_FIND_VERSION_EXACT"), bit(self.wanted.exact)));
            all.extend(self.wanted.variables(&format!("{}_FIND_VERSION", self.name)));
        }
        all
    }
}

fn read_mode(it: &Interpreter, options: &Parsed) -> Outcome<Mode> {
    match (
        options.has("MODULE"),
        options.sections.iter().find(|section| !BASIC.contains(&section.keyword)),
    ) {
        (true, Some(section)) => Err(it.bad_at(
            section.word,
            format_args!(
                "cannot use `{}`, which is for config mode, with `MODULE`",
                section.keyword
            ),
        )),
        (true, None) => Ok(Mode::Module),
        (false, Some(_)) => Ok(Mode::Config),
        (false, None) => Ok(Mode::Either),
    }
}

fn read_components(it: &Interpreter, options: &Parsed) -> Outcome<Vec<(Value, bool)>> {
    let mut components: Vec<(Value, bool)> = Vec::new();
    for section in &options.sections {
        let required = match section.keyword {
            "REQUIRED" | "OPTIONAL" | "COMPONENTS" => true,
            "OPTIONAL_COMPONENTS" => false,
            _ => continue,
        };
        for component in section.values {
            if components
                .iter()
                .any(|(other, was_required)| other.is(component) && *was_required != required)
            {
                return Err(it.bad_at(
                    component,
                    format_args!("has the component `{component}` as both required and optional"),
                ));
            }
            components.push((component.clone(), required));
        }
    }
    Ok(components)
}

fn check(it: &Interpreter, options: &Parsed) -> Outcome {
    if options.has("REQUIRED") && options.has("OPTIONAL") {
        return Err(it.bad("cannot be both `REQUIRED` and `OPTIONAL`"));
    }
    let view = options.single("REGISTRY_VIEW");
    if options.has("REGISTRY_VIEW")
        && !view.is_some_and(|view| REGISTRY_VIEWS.iter().any(|known| view.is(known)))
    {
        return Err(it.bad(format_args!(
            "needs one of {} after `REGISTRY_VIEW`",
            REGISTRY_VIEWS.join(", ")
        )));
    }
    match options
        .multi("CONFIGS")
        .find(|file| !file.ends_with(b".cmake") || file.iter().any(|byte| b":/\\".contains(byte)))
    {
        Some(file) => Err(it.bad_at(
            file,
            format_args!(
                "needs a plain file name that ends in `.cmake` after `CONFIGS`, and not `{file}`"
            ),
        )),
        None => Ok(()),
    }
}
