//! Precompiled headers: the source that builds one, and the flags that use it.

use bstr::ByteSlice;
use model::{Code, Language, Set, name};
use text::path;

use super::sources::{Role, Source};
use super::subject::Subject;
use crate::{Item, Requirement};

/// Each language with the extensions of its header and of the source that compiles it.
const EXTENSIONS: [(&str, &str, &str); 4] = [
    ("C", ".h", ".c"),
    ("CXX", ".hxx", ".cxx"),
    ("OBJC", ".objc.h", ".m"),
    ("OBJCXX", ".objcxx.hxx", ".mm"),
];

pub(super) struct Precompiled {
    /// The first of the headers that the project named.
    cause: Item,
    header: Vec<u8>,
    source: Vec<u8>,
    binary: Vec<u8>,
    is_reused: bool,
}

impl<'g, 'db> Subject<'g, 'db> {
    /// The target that builds the header which this one uses. That is often itself.
    pub fn precompiling_target(self) -> Option<Subject<'g, 'db>> {
        let (mut owner, mut seen) = (self, Set::default());
        while let Some(reused) = owner.property_item(name!("PRECOMPILE_HEADERS_REUSE_FROM")) {
            if reused.value.is_empty() {
                break;
            }
            let (user, name) = (owner.id.name, &reused.value);
            let Some(found) = self.graph.resolve(owner.id.directory, name.name()) else {
                let message = format!(
                    "`{user}` reuses the precompiled headers of `{name}`, which is no target"
                );
                let fault = owner.fault_in(&reused, Code::UnknownTarget, message);
                self.graph.report(fault.assuming(self.graph.may_be_target(name)));
                return None;
            };
            if !seen.insert(owner.id) {
                let message =
                    format!("`{user}` reuses precompiled headers in a circle, through `{name}`");
                let fault = owner.fault_in(&reused, Code::LinkCycle, message);
                self.graph.report(fault.help("let one of them list the headers"));
                return None;
            }
            owner = self.graph.subject(found.target);
        }
        Some(owner)
    }

    pub fn precompiled(self, language: Language) -> Option<Precompiled> {
        let &(_, header, source) =
            EXTENSIONS.iter().find(|it| it.0.as_bytes() == language.0.bytes())?;
        let owner = self.precompiling_target()?;
        if [self, owner].iter().any(|it| it.has(name!("DISABLE_PRECOMPILE_HEADERS"))) {
            return None;
        }
        let headers =
            self.graph.requirements(owner.id, Requirement::PrecompileHeaders, Some(language));
        let cause = headers.into_iter().next()?;
        let named = |folder: Vec<u8>, ending: &[&[u8]]| {
            [path::join(&folder, b"cmake_pch"), ending.concat()].concat()
        };
        let (header, source) = (header.as_bytes(), source.as_bytes());
        // MSVC links the object of the source, and names both after the source alone.
        let links = self.is_set_on(name!("CMAKE_LINK_PCH"));
        let extension = self.text_of(name!("CMAKE_PCH_EXTENSION"));
        Some(Precompiled {
            cause,
            header: named(owner.object_dir(), &[header]),
            source: named(owner.support_dir(), &[if links { b"" } else { header }, source]),
            binary: named(owner.object_dir(), &[if links { source } else { header }, extension]),
            is_reused: owner.id != self.id,
        })
    }

    pub fn uses_precompiled(self, source: &Source) -> bool {
        !self.source_has(source, name!("SKIP_PRECOMPILE_HEADERS"))
    }

    pub fn add_precompiled_headers(self, sources: &mut Vec<Source>) {
        for (language, ..) in EXTENSIONS {
            let language = Language(language.into());
            if sources.iter().any(|it| it.language == Some(language) && self.uses_precompiled(it))
                && let Some(it) = self.precompiled(language).filter(|it| !it.is_reused)
            {
                sources.insert(
                    0,
                    Source::added(&it.cause, &it.source, language, Role::PrecompiledHeader),
                );
            }
        }
    }

    pub fn precompile_flags(
        self,
        header: &Precompiled,
        language: Language,
        creates: bool,
    ) -> Vec<Item> {
        let wants = |property| self.property(property).is_none_or(|it| it.is_on());
        let kinds = [
            ("INVALID_PCH", wants(name!("PCH_WARN_INVALID"))),
            ("INSTANTIATE_TEMPLATES_PCH", creates && wants(name!("PCH_INSTANTIATE_TEMPLATES"))),
            ("CREATE_PCH", creates),
            ("USE_PCH", !creates),
        ];
        let kinds = kinds.into_iter().filter(|(_, applies)| *applies);
        let variables =
            kinds.map(|(kind, _)| named!("CMAKE_{}_COMPILE_OPTIONS_{}", language, kind));
        let filled = |flag: Item| {
            let text = flag.value.bytes().replace("<PCH_HEADER>", &header.header);
            flag.respelled(text.replace("<PCH_FILE>", &header.binary))
        };
        variables
            .flat_map(|variable| self.options_for(&header.cause, variable))
            .map(filled)
            .collect()
    }
}
