//! The names and directories of the files that a target makes.

use model::{Code, Name, TargetId, TargetKind, Value, name};
use text::path;

use super::subject::{Subject, concat};
use crate::Graph;
use crate::genex::has_expression;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Artifact {
    Main,
    /// The import library of a DLL, or the import file of macOS and AIX.
    Import,
}

/// A file under its unversioned name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Output {
    /// With the folders of a bundle or a framework.
    pub directory: Value,
    pub prefix: Value,
    pub base: Value,
    pub postfix: Value,
    pub suffix: Value,
}

impl Output {
    pub fn name(&self) -> Value {
        concat(&[&self.prefix, &self.base, &self.postfix, &self.suffix])
    }

    pub fn path(&self) -> Value {
        inside(&self.directory, &self.name())
    }
}

pub(super) fn inside(directory: &Value, name: &Value) -> Value {
    if directory.is_empty() {
        return name.clone();
    }
    Value::join([directory, name], if directory.ends_with(b"/") { b"" } else { b"/" })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bundle {
    Application,
    Framework,
    /// A module that is packed as a bundle.
    Loadable,
}

impl Graph<'_> {
    /// `None` where the target has no such file, or is imported and does not say where it is.
    pub fn output(&self, id: TargetId, artifact: Artifact) -> Option<Output> {
        self.subject(id).output(artifact)
    }

    /// The main file and any import library; for an object library, its objects.
    pub fn artifacts(&self, id: TargetId) -> Vec<Value> {
        if self.subject(id).is(TargetKind::ObjectLibrary) {
            return self.object_files(id).iter().map(|it| it.derive(path::collapse(it))).collect();
        }
        let outputs = [Artifact::Main, Artifact::Import].map(|it| self.output(id, it));
        outputs.iter().flatten().map(Output::path).collect()
    }
}

impl Subject<'_, '_> {
    /// Whether it is one file that a linker or an archiver made.
    pub fn is_binary(self) -> bool {
        use TargetKind::*;
        let kind = self.target.kind;
        matches!(kind, Executable | StaticLibrary | SharedLibrary | ModuleLibrary | UnknownLibrary)
    }

    pub fn is_exporting_executable(self) -> bool {
        self.is(TargetKind::Executable) && self.has(name!("ENABLE_EXPORTS"))
    }

    pub fn is_aix(self) -> bool {
        matches!(self.text_of(name!("CMAKE_SYSTEM_NAME")), b"AIX" | b"OS400")
    }

    pub fn is_aix_archive(self) -> bool {
        let asked = self.property(name!("AIX_SHARED_LIBRARY_ARCHIVE")).filter(|it| !it.is_empty());
        self.is(TargetKind::SharedLibrary)
            && asked.map_or(self.follows(182) && !self.target.imported, |it| it.is_on())
            && self.is_aix()
    }

    pub fn has_import_library(self) -> bool {
        if self.is(TargetKind::SharedLibrary) {
            let has_stubs = || self.is_apple() && self.variable(name!("CMAKE_TAPI")).is_some();
            self.has_dlls() || (self.has(name!("ENABLE_EXPORTS")) && has_stubs())
        } else {
            self.is_exporting_executable() && (self.has_dlls() || self.is_aix())
        }
    }

    pub fn bundle(self) -> Option<Bundle> {
        let (property, bundle) = match self.target.kind {
            TargetKind::Executable => (name!("MACOSX_BUNDLE"), Bundle::Application),
            TargetKind::SharedLibrary | TargetKind::StaticLibrary => {
                (name!("FRAMEWORK"), Bundle::Framework)
            }
            TargetKind::ModuleLibrary => (name!("BUNDLE"), Bundle::Loadable),
            _ => return None,
        };
        (self.has(property) && self.is_apple()).then_some(bundle)
    }

    /// Bundles for Apple's devices have no `Contents` and no `Versions`.
    pub fn has_flat_bundles(self) -> bool {
        let system = self.text_of(name!("CMAKE_SYSTEM_NAME"));
        matches!(system, b"iOS" | b"tvOS" | b"visionOS" | b"watchOS")
    }

    /// As in `Kit.framework`.
    pub fn bundle_name(self, bundle: Bundle) -> Value {
        let extension = self.property(name!("BUNDLE_EXTENSION")).unwrap_or_else(|| {
            Value::plain(match bundle {
                Bundle::Application => "app",
                Bundle::Framework => "framework",
                Bundle::Loadable if self.has(name!("XCTEST")) => "xctest",
                Bundle::Loadable => "bundle",
            })
        });
        Value::join([&self.output_name(Artifact::Main), &extension], b".")
    }

    pub fn bundle_contents(self, bundle: Bundle, artifact: Artifact) -> Value {
        let top = inside(&self.output_directory(artifact), &self.bundle_name(bundle));
        let flat = bundle == Bundle::Framework || self.has_flat_bundles();
        if flat { top } else { inside(&top, &Value::plain("Contents")) }
    }

    pub fn output(self, artifact: Artifact) -> Option<Output> {
        if !self.is_binary() {
            return None;
        }
        if self.target.imported {
            let location = self.imported_location(artifact)?;
            let name = location.len() - path::file_name(&location).len();
            let directory = location.slice(0..path::parent(&location).len());
            let base = location.slice(name..location.len());
            return Some(Output { directory, base, ..Output::default() });
        }
        if artifact == Artifact::Import && !self.has_import_library() {
            return None;
        }
        let mut output = Output {
            directory: self.output_directory(artifact),
            prefix: self.affix("PREFIX", artifact),
            base: self.output_name(artifact),
            postfix: self.postfix(),
            suffix: self.affix("SUFFIX", artifact),
        };
        if let Some(bundle) = self.bundle() {
            output.directory = self.bundle_contents(bundle, artifact);
            if bundle != Bundle::Framework && !self.has_flat_bundles() {
                output.directory = inside(&output.directory, &Value::plain("MacOS"));
            }
            if bundle != Bundle::Application {
                output.prefix = Value::EMPTY;
                if artifact == Artifact::Main {
                    output.suffix = Value::EMPTY;
                }
            }
        }
        if let Some(version) = self.dll_version().filter(|_| artifact == Artifact::Main) {
            output.postfix.append(b"-", &version);
        }
        Some(output)
    }

    pub fn imported_location(self, artifact: Artifact) -> Option<Value> {
        let config = self.graph.imported_config(self.id)?;
        let location =
            if artifact == Artifact::Main { config.location } else { config.import_library };
        location.filter(|location| !location.is_empty())
    }

    fn dll_version(self) -> Option<Value> {
        let version = self.property(name!("SOVERSION"))?;
        let wanted = match self.property(name!("DLL_NAME_WITH_SOVERSION")) {
            Some(wanted) if self.has_dlls() => wanted.is_on(),
            _ => self.is_set_on(name!("CMAKE_SHARED_LIBRARY_NAME_WITH_VERSION")),
        };
        (wanted && self.is(TargetKind::SharedLibrary)).then_some(version)
    }

    /// The word with which the properties for this file start.
    fn output_class(self, artifact: Artifact) -> &'static str {
        match self.target.kind {
            _ if artifact == Artifact::Import => "ARCHIVE",
            TargetKind::Executable => "RUNTIME",
            TargetKind::SharedLibrary if self.has_dlls() => "RUNTIME",
            TargetKind::SharedLibrary | TargetKind::ModuleLibrary => "LIBRARY",
            _ => "ARCHIVE",
        }
    }

    pub fn output_name(self, artifact: Artifact) -> Value {
        let compute = || {
            let by_class = named!("{}_OUTPUT_NAME", self.output_class(artifact));
            let properties = [
                self.for_config("{}_{}", by_class),
                Some(by_class),
                self.for_config("OUTPUT_NAME_{}{}", ""),
                self.for_config("{}{}_OUTPUT_NAME", ""),
                Some(name!("OUTPUT_NAME")),
            ];
            let given = properties.into_iter().flatten().find_map(|it| self.property_item(it));
            match given.filter(|item| !item.value.is_empty()) {
                Some(item) => self.evaluate(&item, None),
                None => Value::new(self.id.name, self.target.named_at, model::Assumed::NONE),
            }
        };
        let name = self.graph.generated.output_names.get_or((self.id, artifact), compute);
        name.unwrap_or_else(|| self.depends_on_itself("name"))
    }

    pub fn output_directory(self, artifact: Artifact) -> Value {
        let compute = || {
            let property = named!("{}_OUTPUT_DIRECTORY", self.output_class(artifact));
            let old_variable = match self.target.kind {
                TargetKind::Executable => name!("EXECUTABLE_OUTPUT_PATH"),
                _ => name!("LIBRARY_OUTPUT_PATH"),
            };
            self.directory_from(property).unwrap_or_else(|| {
                self.placed(self.variable(old_variable).unwrap_or(&Value::EMPTY), true)
            })
        };
        let directory =
            self.graph.generated.output_directories.get_or((self.id, artifact), compute);
        directory.unwrap_or_else(|| self.depends_on_itself("directory"))
    }

    /// The directory that `property`, or its form for the configuration, names.
    pub fn directory_from(self, property: Name) -> Option<Value> {
        let specific = self.for_config("{}_{}", property).and_then(|it| self.property_item(it));
        let is_general = specific.is_none();
        let item = specific.or_else(|| self.property_item(property))?;
        // An expression is trusted to keep the configurations apart by itself.
        let per_config = is_general && !has_expression(&item.value);
        Some(self.placed(&self.evaluate(&item, None), per_config))
    }

    fn placed(self, directory: &Value, per_config: bool) -> Value {
        let full = path::absolute(self.binary_dir(), directory);
        let folder = self.config_folder().filter(|_| per_config);
        directory.derive(folder.map(|config| path::join(&full, config)).unwrap_or(full))
    }

    fn depends_on_itself(self, what: &str) -> Value {
        let message = format!("the output {what} of `{}` depends on itself", self.id.name);
        let help = format!("write the {what} without an expression that names this target's file");
        self.graph.report(self.fault(Code::GenexCycle, message).help(help));
        Value::EMPTY
    }

    pub fn postfix(self) -> Value {
        let pattern = match self.bundle() {
            Some(Bundle::Framework) if self.config_folder().is_some() => {
                "FRAMEWORK_MULTI_CONFIG_POSTFIX_{}{}"
            }
            Some(Bundle::Framework | Bundle::Application) if !self.target.imported => {
                return Value::EMPTY;
            }
            _ => "{}{}_POSTFIX",
        };
        let postfix = self.for_config(pattern, "").and_then(|it| self.property_item(it));
        postfix.map_or(Value::EMPTY, |item| self.evaluate(&item, None))
    }

    /// `side` is `PREFIX` or `SUFFIX`.
    pub fn affix(self, side: &str, artifact: Artifact) -> Value {
        let property = named!(if artifact == Artifact::Main { "{}" } else { "IMPORT_{}" }, side);
        if let Some(own) = self.property(property) {
            return own;
        }
        let stem = match (self.target.kind, artifact) {
            (_, Artifact::Import) if self.has_dlls() => "IMPORT_LIBRARY",
            (TargetKind::Executable, Artifact::Import) => "AIX_IMPORT_FILE",
            (_, Artifact::Import) => "APPLE_IMPORT_FILE",
            (TargetKind::Executable, _) if side == "SUFFIX" => "EXECUTABLE",
            (TargetKind::StaticLibrary, _) => "STATIC_LIBRARY",
            _ if side == "SUFFIX" && self.is_aix_archive() => "SHARED_LIBRARY_ARCHIVE",
            (TargetKind::SharedLibrary, _) => "SHARED_LIBRARY",
            (TargetKind::ModuleLibrary, _) => "SHARED_MODULE",
            _ => return Value::EMPTY,
        };
        let variable = named!("CMAKE_{}_{}", stem, side);
        let specific = self.by_linker_language(|it| self.variable(named!("{}_{}", variable, it)));
        // Where CMake's modules spell `lib` or `.so` is of no interest to the user.
        let affix = specific.or_else(|| self.variable(variable));
        affix.map_or(Value::EMPTY, |it| Value::plain(it).assuming(it.assumed()))
    }
}
