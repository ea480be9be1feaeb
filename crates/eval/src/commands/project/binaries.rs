//! `add_library` and `add_executable`.

use model::{Code, Name, Problem, TargetKind, TargetName, Value, name};

use super::lookup;
use super::new_target::{self, Provenance};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

pub(super) const LIBRARY: Keywords = Keywords {
    flags: &[
        "STATIC",
        "SHARED",
        "MODULE",
        "OBJECT",
        "INTERFACE",
        "UNKNOWN",
        "EXCLUDE_FROM_ALL",
        "IMPORTED",
        "GLOBAL",
        "SYMBOLIC",
    ],
    single: &["ALIAS"],
    multi: &[],
};
pub(super) const EXECUTABLE: Keywords = Keywords {
    flags: &["WIN32", "MACOSX_BUNDLE", "EXCLUDE_FROM_ALL", "IMPORTED", "GLOBAL"],
    single: &["ALIAS"],
    multi: &[],
};

const LIBRARY_KINDS: [(&str, TargetKind); 6] = [
    ("STATIC", TargetKind::StaticLibrary),
    ("SHARED", TargetKind::SharedLibrary),
    ("MODULE", TargetKind::ModuleLibrary),
    ("OBJECT", TargetKind::ObjectLibrary),
    ("INTERFACE", TargetKind::InterfaceLibrary),
    ("UNKNOWN", TargetKind::UnknownLibrary),
];

/// While this variable is on, as under `find_package(... GLOBAL)`, every imported target is global.
pub(crate) fn imports_are_global() -> Name {
    name!("#IMPORTS_ARE_GLOBAL")
}

/// The arguments of either command.
struct Declaration<'a> {
    name: &'a Value,
    /// The leading keywords.
    options: &'a [Value],
    /// The sources, or what an alias stands for.
    rest: &'a [Value],
}

impl<'a> Declaration<'a> {
    fn read(
        it: &Interpreter,
        arguments: &'a [Value],
        keywords: &Keywords,
    ) -> Outcome<Declaration<'a>> {
        let [name, words @ ..] = arguments else {
            return Err(it.bad("needs the name of the target"));
        };
        let is_option = |at: &usize| {
            // Anywhere else, `GLOBAL` is the name of a source.
            let follows = |earlier: &str| words[..*at].iter().any(|word| word.is(earlier));
            keywords.classify(&words[*at]).is_some()
                && (!words[*at].is("GLOBAL") || follows("IMPORTED") || follows("INTERFACE"))
        };
        let (options, rest) = words.split_at((0..words.len()).take_while(is_option).count());
        Ok(Declaration { name, options, rest })
    }

    fn option(&self, keyword: &str) -> Option<&'a Value> {
        self.options.iter().find(|word| word.is(keyword))
    }

    fn provenance(&self, it: &mut Interpreter) -> Provenance {
        match self.option("IMPORTED") {
            Some(_) => Provenance::Imported {
                global: self.option("GLOBAL").is_some() || it.is_on(imports_are_global()),
            },
            None => Provenance::Built,
        }
    }

    fn forbid(&self, it: &Interpreter, keywords: &[&str], with: &str) -> Outcome {
        match keywords.iter().find_map(|keyword| self.option(keyword)) {
            Some(word) => {
                Err(it.bad_at(word, format_args!("cannot combine `{word}` with `{with}`")))
            }
            None => Ok(()),
        }
    }

    fn declare(&self, it: &mut Interpreter, kind: TargetKind, provenance: Provenance) -> Outcome {
        new_target::check_spelling(it, self.name, provenance != Provenance::Built)?;
        new_target::check_unused(it, self.name)?;
        new_target::declare(it, self.name, kind, provenance, |it, properties| {
            for option in self.options {
                let (property, text) = match option.bytes() {
                    b"EXCLUDE_FROM_ALL" if provenance == Provenance::Built => {
                        (option.name(), "TRUE")
                    }
                    b"SYMBOLIC" => (option.name(), "TRUE"),
                    b"MACOSX_BUNDLE" => (option.name(), "ON"),
                    b"WIN32" => (name!("WIN32_EXECUTABLE"), "ON"),
                    _ => continue,
                };
                properties.set(property, Some(it.entry(option.derive(text)).into()));
            }
            let mut sources = self.rest.iter().filter(|source| !source.is_empty()).peekable();
            if provenance == Provenance::Built && sources.peek().is_some() {
                let sources = Value::list(sources).with_shape(it.doubt());
                properties.append(name!("SOURCES"), it.entry(sources));
            }
        });
        Ok(())
    }

    fn declare_alias(&self, it: &mut Interpreter, of_executable: bool) -> Outcome {
        let name = self.name;
        new_target::check_spelling(it, name, true)?;
        self.forbid(it, &["EXCLUDE_FROM_ALL", "IMPORTED"], "ALIAS")?;
        let ([_], [aliased]) = (self.options, self.rest) else {
            return Err(it.bad("takes `ALIAS` with one target, and nothing else"));
        };
        if !of_executable && it.is_new(107) {
            new_target::check_unused(it, name)?;
        }
        let target = lookup::real(it, aliased)?;
        if target.kind == TargetKind::Utility
            || (target.kind == TargetKind::Executable) != of_executable
        {
            let (command, found) = (it.command_name(), lookup::described(&target));
            let message =
                format!("`{command}` cannot make an alias of `{aliased}`, which is {found}");
            let help =
                "alias a library with `add_library`, and an executable with `add_executable`";
            return Err(lookup::misuse(Code::AliasMisuse, &target, aliased, message)
                .help(help)
                .into());
        }
        let global =
            it.target_name(None, target.id.name).is_some_and(|global| global.target == target.id);
        let (origin, named_at, assumed) = (it.origin(), name.written(), it.control() | it.doubt());
        let meaning =
            TargetName { target: target.id, alias: true, global, origin, named_at, assumed };
        it.name_target((!global).then_some(it.directory()), name.name(), Some(meaning));
        Ok(())
    }

    fn check_library_options(&self, it: &Interpreter, kind: TargetKind, typed: bool) -> Outcome {
        let imported = self.option("IMPORTED");
        if kind != TargetKind::InterfaceLibrary
            && let Some(word) = self.option("SYMBOLIC")
        {
            return Err(it.bad_at(word, "takes `SYMBOLIC` only for an `INTERFACE` library"));
        }
        match (imported, self.option("GLOBAL")) {
            (None, Some(word)) => Err(it.bad_at(word, "takes `GLOBAL` only after `IMPORTED`")),
            (Some(word), _) if !typed => {
                Err(it.bad_at(word, "needs a type, such as `SHARED` or `UNKNOWN`, with `IMPORTED`"))
            }
            (None, _) if kind == TargetKind::UnknownLibrary => {
                Err(it.bad("takes the type `UNKNOWN` only with `IMPORTED`"))
            }
            _ => Ok(()),
        }
    }
}

fn library_kind(word: &Value) -> Option<TargetKind> {
    LIBRARY_KINDS.iter().find(|(keyword, _)| word.is(keyword)).map(|(_, kind)| *kind)
}

pub(super) fn add_library(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let declaration = Declaration::read(it, arguments, &LIBRARY)?;
    let given = declaration.options.iter().rev().find_map(library_kind);
    let is_typed = |word: &&Value| library_kind(word).is_some() || word.is("ALIAS");
    let clash =
        declaration.option("INTERFACE").and(declaration.options.iter().filter(is_typed).nth(1));
    if declaration.option("ALIAS").is_some() && clash.is_none() {
        return declaration.declare_alias(it, false);
    }
    let kind = given.unwrap_or_else(|| match it.peek(name!("BUILD_SHARED_LIBS")) {
        Some(shared) if !shared.is_off() => TargetKind::SharedLibrary,
        _ => TargetKind::StaticLibrary,
    });
    let provenance = declaration.provenance(it);
    new_target::despite_failure(it, declaration.name, kind, provenance, |it| {
        if let Some(word) = clash {
            return Err(it.bad_at(word, "takes no second type, and no `ALIAS`, with `INTERFACE`"));
        }
        declaration.check_library_options(it, kind, given.is_some())?;
        let kind = if provenance == Provenance::Built {
            supported_kind(it, declaration.name, kind)?
        } else {
            kind
        };
        if provenance == Provenance::Built && !it.is_new(73) {
            super::links::forget_legacy_dependencies(it, declaration.name.name());
        }
        declaration.declare(it, kind, provenance)
    })
}

/// Before CMP0164, a platform with no dynamic linking gets a static library instead.
fn supported_kind(it: &mut Interpreter, name: &Value, kind: TargetKind) -> Outcome<TargetKind> {
    if !matches!(kind, TargetKind::SharedLibrary | TargetKind::ModuleLibrary) {
        return Ok(kind);
    }
    match it.property_value(Owner::Global, name!("TARGET_SUPPORTS_SHARED_LIBS")) {
        Some(supported) if !supported.is_on() && it.is_new(164) => {
            let message = format!(
                "`{name}` is a {}, but the platform has no dynamic linking",
                kind.description()
            );
            Err(Problem::error(Code::BadArguments, message)
                .help("make it `STATIC`")
                .assuming(supported.doubt())
                .into())
        }
        Some(supported) if !supported.is_on() => Ok(TargetKind::StaticLibrary),
        _ => Ok(kind),
    }
}

pub(super) fn add_executable(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let declaration = Declaration::read(it, arguments, &EXECUTABLE)?;
    if declaration.option("ALIAS").is_some() {
        return declaration.declare_alias(it, true);
    }
    let provenance = declaration.provenance(it);
    new_target::despite_failure(it, declaration.name, TargetKind::Executable, provenance, |it| {
        if provenance != Provenance::Built {
            declaration.forbid(it, &["WIN32", "MACOSX_BUNDLE", "EXCLUDE_FROM_ALL"], "IMPORTED")?;
        }
        declaration.declare(it, TargetKind::Executable, provenance)
    })
}
