//! The properties that travel along links.

use std::sync::LazyLock;

use model::Name;

use crate::Usage;

macro_rules! requirements {
    ($($variant:ident $name:literal $usage:ident $label:literal,)*) => {
        /// A transitive property.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Requirement {
            $($variant,)*
            /// Named by `TRANSITIVE_COMPILE_PROPERTIES` or `TRANSITIVE_LINK_PROPERTIES`.
            Custom(Name, Usage),
        }

        impl Requirement {
            pub const BUILT_IN: &[Requirement] = &[$(Requirement::$variant,)*];

            /// Which links it travels along.
            pub fn usage(self) -> Usage {
                match self {
                    $(Requirement::$variant => Usage::$usage,)*
                    Requirement::Custom(_, usage) => usage,
                }
            }

            /// As a heading has it.
            pub fn label(self) -> std::borrow::Cow<'static, str> {
                match self {
                    $(Requirement::$variant => $label.into(),)*
                    Requirement::Custom(name, _) => name.text(),
                }
            }
        }

        static NAMES: LazyLock<Vec<(Name, Name)>> = LazyLock::new(|| {
            vec![$((Name::new($name), Name::new(concat!("INTERFACE_", $name))),)*]
        });
    };
}

requirements! {
    IncludeDirectories "INCLUDE_DIRECTORIES" Compile "Include directories",
    SystemIncludeDirectories "SYSTEM_INCLUDE_DIRECTORIES" Compile "System include directories",
    CompileDefinitions "COMPILE_DEFINITIONS" Compile "Definitions",
    CompileOptions "COMPILE_OPTIONS" Compile "Options",
    CompileFeatures "COMPILE_FEATURES" Compile "Features",
    PrecompileHeaders "PRECOMPILE_HEADERS" Compile "Precompiled headers",
    Sources "SOURCES" Compile "Sources",
    AutomocMacroNames "AUTOMOC_MACRO_NAMES" Compile "AUTOMOC macro names",
    AutouicOptions "AUTOUIC_OPTIONS" Compile "AUTOUIC options",
    LinkOptions "LINK_OPTIONS" Link "Link options",
    LinkDirectories "LINK_DIRECTORIES" Link "Link directories",
    LinkDepends "LINK_DEPENDS" Link "Link depends",
}

impl Requirement {
    /// The built-in one that has this property, with or without `INTERFACE_`.
    pub fn of_property(name: Name) -> Option<Requirement> {
        let index = NAMES.iter().position(|&(own, interface)| name == own || name == interface)?;
        Some(Requirement::BUILT_IN[index])
    }

    /// Its position in [`Requirement::BUILT_IN`].
    pub(crate) fn index(self) -> Option<usize> {
        Requirement::BUILT_IN.iter().position(|&it| it == self)
    }

    /// The property that holds a target's own values.
    pub fn property(self) -> Name {
        match self {
            Requirement::Custom(name, _) => name,
            _ => self.index().map_or(Name::EMPTY, |index| NAMES[index].0),
        }
    }

    pub fn interface_property(self) -> Name {
        match self.index() {
            Some(index) => NAMES[index].1,
            None => Name::of(&[b"INTERFACE_", self.property().bytes()]),
        }
    }
}
