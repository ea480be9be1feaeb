//! The compile flags of a target besides its options: from variables, and for what its properties ask.

use model::{Code, Language, Name, Stack, TargetKind, Value, hidden, name};

use super::subject::{Subject, concat, own_item};
use crate::Item;

/// Properties whose values each select options from the compiler's description.
const ABSTRACTIONS: [&str; 4] = [
    "MSVC_RUNTIME_LIBRARY",
    "WATCOM_RUNTIME_LIBRARY",
    "MSVC_RUNTIME_CHECKS",
    "MSVC_DEBUG_INFORMATION_FORMAT",
];
const VISIBILITIES: [&str; 4] = ["default", "hidden", "protected", "internal"];
const IPO_LANGUAGES: [&str; 6] = ["C", "CXX", "CUDA", "Fortran", "OBJC", "OBJCXX"];

impl Subject<'_, '_> {
    /// Those that stand before the options, in the order of the command line.
    pub fn leading_flags(self, language: Language) -> Vec<Item> {
        let mut flags = self.configured_words(named!("CMAKE_{}_FLAGS", language));
        flags.extend(self.standard_flags(language));
        flags.extend(self.abstraction_flags(language));
        flags.extend(self.ipo_flags(language));
        flags.extend(self.apple_flags(language));
        flags.extend(self.pic_flags(language));
        flags.extend(self.visibility_flags(language));
        if let Some(colour) = self.variable(name!("CMAKE_COLOR_DIAGNOSTICS")) {
            let kind = if colour.is_on() { "COLOR_DIAGNOSTICS" } else { "COLOR_DIAGNOSTICS_OFF" };
            flags.extend(self.compiler_options(
                &own_item(colour.clone(), Stack::EMPTY),
                language,
                kind,
            ));
        }
        let lines = self.directory().properties.entries(hidden::define_flags());
        flags.extend(self.entry_words(lines));
        flags.extend(self.entry_words(self.target.properties.entries(name!("COMPILE_FLAGS"))));
        flags
    }

    pub fn trailing_flags(self, language: Language) -> Vec<Item> {
        let cause = self.switch(name!("COMPILE_WARNING_AS_ERROR"));
        cause.map(|it| self.compiler_options(&it, language, "WARNING_AS_ERROR")).unwrap_or_default()
    }

    /// Reports the settings for which the compiler has no flags.
    pub fn check_flags(self, language: Language) {
        self.check_standard(language);
        self.visibility_flags(language);
        self.ipo_flags(language);
        if self.target.properties.get(name!("MSVC_RUNTIME_LIBRARY")).is_some() {
            self.abstraction_flags(language);
        }
    }

    /// The arguments in entries that each hold a piece of a command line.
    pub fn entry_words(self, entries: &[model::Entry]) -> Vec<Item> {
        let lines = entries.iter().map(|entry| own_item(entry.value.clone(), entry.origin));
        lines.flat_map(|line| line.words(self.shell()).collect::<Vec<_>>()).collect()
    }

    fn compiler_options(self, cause: &Item, language: Language, kind: &str) -> Vec<Item> {
        self.options_for(cause, named!("CMAKE_{}_COMPILE_OPTIONS_{}", language, kind))
    }

    fn abstraction_flags(self, language: Language) -> Vec<Item> {
        let mut flags = Vec::new();
        for property in ABSTRACTIONS {
            // The default is set only where the policy that brought the property is in force.
            let default = self.variable(named!("CMAKE_{}_DEFAULT", property));
            let Some(default) = default.filter(|it| !it.is_empty()) else { continue };
            let setting = self.property_item(property.into());
            let setting = setting.unwrap_or_else(|| own_item(Value::plain(default), Stack::EMPTY));
            for choice in self.evaluate(&setting, None).elements() {
                let variable = named!("CMAKE_{}_COMPILE_OPTIONS_{}_{}", language, property, choice);
                let is_msvc = || self.text_of(named!("CMAKE_{}_COMPILER_ID", language)) == b"MSVC";
                if self.variable(variable).is_none() && is_msvc() {
                    let message = format!(
                        "the `{property}` of `{}` is `{choice}`, which MSVC lacks",
                        self.id.name
                    );
                    self.graph.report(self.fault_in(&setting, Code::BadArguments, message));
                }
                flags.extend(self.options_for(&setting, variable));
            }
        }
        flags
    }

    fn ipo_flags(self, language: Language) -> Vec<Item> {
        let general = name!("INTERPROCEDURAL_OPTIMIZATION");
        let specific = self.for_config("{}_{}", general).and_then(|it| self.property_item(it));
        let cause = specific.or_else(|| self.property_item(general)).filter(|it| it.value.is_on());
        let applies = self.follows(69) && IPO_LANGUAGES.contains(&&*language.0.text());
        let Some(cause) = cause.filter(|_| applies) else { return Vec::new() };
        let supported =
            ["_CMAKE_{}_IPO_SUPPORTED_BY_CMAKE", "_CMAKE_{}_IPO_MAY_BE_SUPPORTED_BY_COMPILER"];
        let described = self.graph.settings().cmake_root.is_some();
        if described && !supported.iter().all(|it| self.is_set_on(named!(it, language))) {
            let (target, language) = (self.id.name, language.0);
            let message = format!(
                "`{target}` asks for link-time optimization, which the `{language}` compiler lacks"
            );
            let fault = self
                .fault_from(&cause, Code::BadArguments, message)
                .assuming(self.compiler_doubt(language));
            self.graph.report(fault.help("turn it on only where `check_ipo_supported` allows"));
        }
        self.compiler_options(&cause, language, "IPO")
    }

    fn pic_flags(self, language: Language) -> Vec<Item> {
        let say = self.graph.position_independent_code(self.id).filter(|say| say.value.is_on());
        let Some(say) = say else { return Vec::new() };
        let assumed = say.value.assumed() | say.via.assumed();
        let cause =
            Item { value: say.value, origin: say.origin, via: say.via, system: false, assumed };
        let for_program =
            self.is(TargetKind::Executable).then(|| self.compiler_options(&cause, language, "PIE"));
        for_program
            .filter(|it| !it.is_empty())
            .unwrap_or_else(|| self.compiler_options(&cause, language, "PIC"))
    }

    fn visibility_flags(self, language: Language) -> Vec<Item> {
        let mut flags = Vec::new();
        if let Some(preset) = self.property_item(named!("{}_VISIBILITY_PRESET", language))
            && let Some(option) =
                self.variable(named!("CMAKE_{}_COMPILE_OPTIONS_VISIBILITY", language))
        {
            if VISIBILITIES.iter().any(|it| preset.value.is(it)) {
                flags.push(preset.respelled(concat(&[option, &preset.value])));
            } else {
                let message = format!(
                    "`{}` has the unknown visibility preset `{}`",
                    self.id.name, preset.value
                );
                let help = format!("use one of {}", VISIBILITIES.join(", "));
                self.graph.report(self.fault_in(&preset, Code::BadArguments, message).help(help));
            }
        }
        if let Some(cause) = self.switch(name!("VISIBILITY_INLINES_HIDDEN"))
            && matches!(language.0.bytes(), b"CXX" | b"OBJCXX")
        {
            flags.extend(self.compiler_options(&cause, language, "VISIBILITY_INLINES_HIDDEN"));
        }
        flags
    }

    /// The architectures, the SDK and the oldest system to run on.
    fn apple_flags(self, language: Language) -> Vec<Item> {
        let mut flags = Vec::new();
        if !self.is_apple() || matches!(language.0.bytes(), b"Swift" | b"ASM_NASM") {
            return flags;
        }
        let general = name!("OSX_ARCHITECTURES");
        let specific = self.for_config("{}_{}", general).and_then(|it| self.property_item(it));
        if let Some(architectures) = specific.or_else(|| self.property_item(general)) {
            for architecture in architectures.value.elements() {
                flags.extend([
                    architectures.respelled("-arch"),
                    architectures.respelled(architecture),
                ]);
            }
        }
        let set = |variable: Name| self.variable(variable).filter(|it| !it.is_empty());
        let sdk = set(name!("_CMAKE_OSX_SYSROOT_PATH")).or_else(|| set(name!("CMAKE_OSX_SYSROOT")));
        if let Some((flag, sdk)) =
            set(named!("CMAKE_{}_SYSROOT_FLAG", language)).zip(sdk.filter(|it| !it.is("/")))
        {
            flags.extend([flag, sdk].map(|it| own_item(it.clone(), Stack::EMPTY)));
        }
        let flag = set(named!("CMAKE_{}_OSX_DEPLOYMENT_TARGET_FLAG", language));
        if let Some((flag, version)) = flag.zip(set(name!("CMAKE_OSX_DEPLOYMENT_TARGET"))) {
            let filled = flag.replace(b"<VERSION_MIN>", version);
            let flag = if filled.is(flag) { concat(&[flag, version]) } else { filled };
            flags.push(own_item(flag, Stack::EMPTY));
        }
        flags
    }
}
