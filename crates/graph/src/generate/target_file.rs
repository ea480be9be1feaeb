//! The files of a target as `$<TARGET_FILE>` and its relatives name them.

use bstr::ByteSlice;
use model::{Code, PolicyStatus, TargetId, TargetKind, Value, name};

use super::output::{Artifact, Bundle, Output, inside};
use super::subject::{Subject, concat};
use crate::{Graph, Usage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetFile {
    Main,
    /// What a consumer links: the import library where there is one.
    Linker,
    LinkerLibrary,
    LinkerImport,
    Import,
    Soname,
    SonameImport,
    Pdb,
    BundleDir,
    BundleDirName,
    BundleContentDir,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NamePart {
    BaseName { postfix: bool },
    Prefix,
    Suffix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Unversioned,
    Soname,
    Real,
}

impl Graph<'_> {
    /// The file's full path, which is empty where there is none, or why it cannot be asked for.
    pub fn target_file(&self, id: TargetId, file: TargetFile) -> Result<Value, String> {
        let subject = self.subject(id);
        let Some(artifact) = subject.artifact_for(file)? else { return Ok(Value::EMPTY) };
        let bundle = || subject.bundle().ok_or_else(|| format!("`{}` is no bundle", id.name));
        Ok(match file {
            TargetFile::Main | TargetFile::Import => subject.real_path(artifact),
            TargetFile::Linker | TargetFile::LinkerLibrary | TargetFile::LinkerImport => {
                subject.spelled(artifact, Spelling::Unversioned)
            }
            TargetFile::Soname | TargetFile::SonameImport => {
                subject.spelled(artifact, Spelling::Soname)
            }
            TargetFile::Pdb => {
                let directory = subject.directory_from(name!("PDB_OUTPUT_DIRECTORY"));
                let directory = directory.unwrap_or_else(|| subject.output_directory(artifact));
                let (prefix, base) = (subject.affix("PREFIX", artifact), subject.pdb_name(true));
                inside(&directory, &concat(&[&prefix, &base, &Value::plain(".pdb")]))
            }
            TargetFile::BundleDirName => subject.bundle_name(bundle()?),
            TargetFile::BundleDir => {
                inside(&subject.output_directory(artifact), &subject.bundle_name(bundle()?))
            }
            TargetFile::BundleContentDir => subject.bundle_contents(bundle()?, artifact),
        })
    }

    pub fn target_file_part(
        &self,
        id: TargetId,
        file: TargetFile,
        part: NamePart,
    ) -> Result<Value, String> {
        let subject = self.subject(id);
        let Some(artifact) = subject.artifact_for(file)? else { return Ok(Value::EMPTY) };
        Ok(match part {
            NamePart::BaseName { postfix } if file == TargetFile::Pdb => subject.pdb_name(postfix),
            NamePart::BaseName { postfix: false } => subject.output_name(artifact),
            NamePart::BaseName { .. } => {
                concat(&[&subject.output_name(artifact), &subject.postfix()])
            }
            NamePart::Prefix => subject.affix("PREFIX", artifact),
            NamePart::Suffix => subject.affix("SUFFIX", artifact),
        })
    }

    /// The DLLs that must be found when the target runs.
    pub fn runtime_dlls(&self, id: TargetId) -> Vec<Value> {
        if !self.subject(id).has_dlls() {
            return Vec::new();
        }
        let libraries = self.subject(id).runtime_libraries().into_iter().map(|it| self.subject(it));
        libraries.filter_map(|it| it.output(Artifact::Main)).map(|it| it.path()).collect()
    }
}

impl Subject<'_, '_> {
    /// Which artifact `file` is about; `None` where the target has none such.
    fn artifact_for(self, file: TargetFile) -> Result<Option<Artifact>, String> {
        use TargetFile::*;
        let (name, kind) = (self.id.name, self.target.kind.description());
        let executable = self.is(TargetKind::Executable);
        let refusal = match file {
            _ if !self.is_binary() => format!("`{name}` makes no such file: its kind is {kind}"),
            Linker if executable && !self.is_exporting_executable() => {
                format!("the executable `{name}` cannot be linked without `ENABLE_EXPORTS`")
            }
            LinkerLibrary if executable => format!("`{name}` is an executable, not a library"),
            LinkerImport if executable && !self.is_exporting_executable() => {
                format!("the executable `{name}` has no import file without `ENABLE_EXPORTS`")
            }
            Soname | SonameImport if self.has_dlls() => "a DLL has no soname".to_owned(),
            Soname | SonameImport if !self.is(TargetKind::SharedLibrary) => {
                format!("`{name}` has no soname, since it is no shared library")
            }
            Soname if self.is_aix_archive() => format!("the AIX archive `{name}` has no soname"),
            Pdb | BundleDir | BundleDirName | BundleContentDir if self.target.imported => {
                format!("`{name}` is imported, so that path is not known")
            }
            Pdb if !self.linker_writes_pdb() => {
                format!("the linker of `{name}` writes no PDB file")
            }
            Pdb if self.is(TargetKind::StaticLibrary) => {
                format!("the static library `{name}` is not linked, so it has no PDB file")
            }
            Linker => return Ok(Some(self.linked_artifact())),
            LinkerLibrary if self.has_dlls() && !self.is(TargetKind::StaticLibrary) => {
                return Ok(None);
            }
            LinkerImport | Import | SonameImport => {
                return Ok(Some(self.linked_artifact()).filter(|it| *it == Artifact::Import));
            }
            _ => return Ok(Some(Artifact::Main)),
        };
        Err(refusal)
    }

    pub fn linked_artifact(self) -> Artifact {
        if self.has_import_library() { Artifact::Import } else { Artifact::Main }
    }

    fn linker_writes_pdb(self) -> bool {
        let writes = |it| self.is_set_on(named!("CMAKE_{}_LINKER_SUPPORTS_PDB", it)).then_some(());
        self.by_linker_language(writes).is_some()
    }

    fn pdb_name(self, with_postfix: bool) -> Value {
        let properties =
            self.for_config("PDB_NAME_{}{}", "").into_iter().chain([name!("PDB_NAME")]);
        let given = properties.filter_map(|it| self.property_item(it)).next();
        let with_postfix = with_postfix && (given.is_none() || self.follows(202));
        let name =
            given.map_or_else(|| self.output_name(Artifact::Main), |it| self.evaluate(&it, None));
        if with_postfix { concat(&[&name, &self.postfix()]) } else { name }
    }

    /// The file itself, and not a link to it that lacks the version.
    pub fn real_path(self, artifact: Artifact) -> Value {
        self.spelled(artifact, Spelling::Real)
    }

    fn spelled(self, artifact: Artifact, spelling: Spelling) -> Value {
        let Some(mut output) = self.output(artifact) else { return self.not_found(artifact) };
        if self.target.imported {
            let soname = self.imported_soname().filter(|_| spelling == Spelling::Soname);
            return soname.map_or_else(|| output.path(), |name| inside(&output.directory, &name));
        }
        if spelling != Spelling::Unversioned {
            self.add_version(&mut output, artifact, spelling);
        }
        output.path()
    }

    fn add_version(self, output: &mut Output, artifact: Artifact, spelling: Spelling) {
        let (version, soversion) =
            (self.property(name!("VERSION")), self.property(name!("SOVERSION")));
        if self.bundle() == Some(Bundle::Framework) {
            if !self.has_flat_bundles() {
                let version = self.property(name!("FRAMEWORK_VERSION")).or(version);
                let folder =
                    inside(&Value::plain("Versions"), &version.unwrap_or(Value::plain("A")));
                output.directory = inside(&output.directory, &folder);
            }
        } else if self.is(TargetKind::Executable) {
            // The unversioned name is a symbolic link, which Windows and Xcode do without.
            let links = !cfg!(windows) && !self.is_set_on(name!("XCODE"));
            if let Some(version) = version.filter(|_| links && artifact == Artifact::Main) {
                output.suffix.append(b"-", &version);
            }
        } else {
            let chosen = if spelling == Spelling::Real {
                version.or(soversion)
            } else {
                soversion.or(version)
            };
            if let Some(version) = chosen.filter(|_| self.has_versioned_names()) {
                let part = if self.is_apple() { &mut output.postfix } else { &mut output.suffix };
                part.append(b".", &version);
            }
        }
    }

    fn has_versioned_names(self) -> bool {
        let flag = |it| self.variable(named!("CMAKE_SHARED_LIBRARY_SONAME_{}_FLAG", it));
        let general = || self.variable(name!("CMAKE_SHARED_LIBRARY_SONAME_C_FLAG"));
        let languages = &self.graph.settings().languages;
        self.is(TargetKind::SharedLibrary)
            && !self.has(name!("NO_SONAME"))
            && !self.is_set_on(name!("CMAKE_PLATFORM_NO_VERSIONED_SONAME"))
            && !self.is_aix_archive()
            && languages.iter().find_map(|&language| flag(language)).or_else(general).is_some()
    }

    /// A property of an imported target, in the form for its chosen configuration if it has that.
    pub fn imported_property(self, stem: &str) -> Option<Value> {
        let suffix = self.graph.imported_config(self.id).map(|it| it.suffix).unwrap_or_default();
        self.property(named!("{}{}", stem, suffix)).or_else(|| self.property(stem.into()))
    }

    fn imported_soname(self) -> Option<Value> {
        if self.imported_property("IMPORTED_NO_SONAME").is_some_and(|it| it.is_on()) {
            return None;
        }
        let soname = self.imported_property("IMPORTED_SONAME").unwrap_or_default();
        let start = if soname.starts_with_str("@rpath/") { "@rpath/".len() } else { 0 };
        Some(soname.slice(start..soname.len()))
    }

    /// What stands for the file of an imported target that does not say where it is.
    fn not_found(self, artifact: Artifact) -> Value {
        let name = self.id.name;
        let property =
            if artifact == Artifact::Main { "IMPORTED_LOCATION" } else { "IMPORTED_IMPLIB" };
        let message =
            format!("the imported target `{name}` has no `{property}` for this configuration");
        let help =
            "set that property, or map the configuration with `MAP_IMPORTED_CONFIG_<CONFIG>`";
        let fault = self.fault(Code::NotLinkable, message).help(help);
        match self.target.policies.status(model::Policy(111)) {
            PolicyStatus::New => self.graph.report(fault),
            PolicyStatus::Unset => {
                self.graph.report(model::Problem { severity: model::Severity::Warning, ..fault });
            }
            PolicyStatus::Old => {}
        }
        Value::plain([name.bytes(), b"-NOTFOUND"].concat())
    }

    /// The shared libraries that are loaded with the target, through private links too.
    fn runtime_libraries(self) -> Vec<TargetId> {
        let mut found = model::OrderedSet::from_iter([self.id]);
        let mut next = 0;
        while let Some(&id) = found.get_index(next) {
            let reached = self.graph.closure(id, Usage::Link);
            let is_shared = |id: &TargetId| self.graph.subject(*id).is(TargetKind::SharedLibrary);
            found.extend(reached.iter().map(|(id, _)| *id).filter(is_shared));
            next += 1;
        }
        found.into_iter().skip(1).collect()
    }
}
