//! Faults found in a project, before they are given lines and columns.

use crate::{Assumed, Place, Stack};

macro_rules! codes {
    ($($variant:ident $name:literal $summary:literal,)*) => {
        /// Each code has a page under `docs/diagnostics`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }

            pub fn summary(self) -> &'static str {
                match self { $(Code::$variant => $summary,)* }
            }
        }
    };
}

codes! {
    Syntax "syntax" "The file is not well-formed CMake code.",
    UnknownCommand "unknown-command" "No command, function or macro has this name.",
    BadArguments "bad-arguments" "A command cannot work with the arguments that it got.",
    Message "message" "The project raises an error or a warning of its own.",
    Limit "limit" "The evaluation ran into a limit on steps, depth or size.",
    PicConflict "pic-conflict" "Linked targets disagree on position-independent code.",
    CompatibleConflict "compatible-conflict" "Linked targets disagree on a compatible interface property.",
    CompatibleOverlap "compatible-overlap" "A property is declared compatible in more than one way.",
    GenexCycle "genex-cycle" "A generator expression depends on its own result.",
    GenexInvalid "genex-invalid" "A generator expression cannot be evaluated.",
    UnknownTarget "unknown-target" "No target has this name.",
    DuplicateTarget "duplicate-target" "A target's name is already taken.",
    AliasMisuse "alias-misuse" "An alias is used where only a real target will do.",
    InterfaceMisuse "interface-misuse" "An interface or imported library is given what it cannot have.",
    NotLinkable "not-linkable" "A target of this kind cannot be linked.",
    LinkCycle "link-cycle" "Targets depend on each other, and not all are static libraries.",
    SignatureMix "signature-mix" "A target is linked both with and without scope keywords.",
    MissingSource "missing-source" "A source file is neither on disk nor generated.",
    RelativeInclude "relative-include" "An include directory is not an absolute path.",
    NotRelocatable "not-relocatable" "An installed interface names the source or build tree.",
    ExportMissing "export-missing" "An exported target needs one that is not exported.",
    BuildTypeCheck "build-type-check" "A test of CMAKE_BUILD_TYPE misleads.",
    MissingPackage "missing-package" "A required package, library, file or program was not found.",
    Settings "settings" "A preset, cache or settings file cannot be used.",
}

impl Code {
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    /// CMake would fail.
    Error,
    Warning,
    Information,
    Hint,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Related {
    pub message: String,
    pub origin: Stack,
    /// The argument to point at, where the command alone says too little.
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub code: Code,
    /// What it is if every assumption holds. One that rests on any is shown as information.
    pub severity: Severity,
    /// Names the things at fault, each in backticks.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    pub notes: Vec<String>,
    /// The command at fault.
    pub origin: Stack,
    /// The argument at fault, or where its text was written.
    pub place: Place,
    pub related: Vec<Related>,
    pub assumed: Assumed,
    /// For a misspelt name: the name as written and the one probably meant.
    pub respelling: Option<(String, String)>,
}

impl Problem {
    pub fn error(code: Code, message: impl Into<String>) -> Problem {
        Problem {
            code,
            severity: Severity::Error,
            message: message.into(),
            help: None,
            notes: Vec::new(),
            origin: Stack::EMPTY,
            place: Place::NONE,
            related: Vec::new(),
            assumed: Assumed::NONE,
            respelling: None,
        }
    }

    pub fn warning(code: Code, message: impl Into<String>) -> Problem {
        Problem { severity: Severity::Warning, ..Problem::error(code, message) }
    }

    pub fn from(self, origin: Stack) -> Problem {
        Problem { origin, ..self }
    }

    pub fn at(self, place: Place) -> Problem {
        Problem { place, ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Problem {
        Problem { help: Some(help.into()), ..self }
    }

    pub fn note(mut self, note: impl Into<String>) -> Problem {
        self.notes.push(note.into());
        self
    }

    pub fn related(mut self, message: impl Into<String>, origin: Stack, place: Place) -> Problem {
        self.related.push(Related { message: message.into(), origin, place });
        self
    }

    pub fn assuming(self, assumed: Assumed) -> Problem {
        Problem { assumed: self.assumed | assumed, ..self }
    }

    /// Suggests the nearest of `known` for `wrong`, if any is near.
    pub fn suggest<'a>(self, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Problem {
        let Some(meant) = text::suggest::nearest(wrong, known) else { return self };
        let respelling = Some((wrong.to_owned(), meant.to_owned()));
        Problem { respelling, ..self.help(format!("did you mean `{meant}`?")) }
    }
}
