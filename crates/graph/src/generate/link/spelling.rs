//! How one link item is written for the linker.

use bstr::ByteSlice;
use model::{TargetKind, Value, name};
use text::path;

use super::order::LinkItem;
use crate::Item;
use crate::generate::includes::framework_in;
use crate::generate::output::{Artifact, Bundle};
use crate::generate::subject::Subject;

use super::elf::has_soname;

/// What the linker is to look for.
pub(super) enum Library {
    File(Value),
    /// A library that it finds in its search path.
    Named(Vec<u8>),
    Framework(Vec<u8>),
    /// A piece of a command line, passed as it is.
    Flags(Value),
}

impl Subject<'_, '_> {
    /// `None` for a target that only has requirements to give.
    pub(super) fn library(self, linked: &LinkItem) -> Option<Library> {
        let Some(id) = linked.link.target() else {
            return self.library_from_text(&linked.link.value);
        };
        let other = self.graph.subject(id);
        match other.target.kind {
            TargetKind::InterfaceLibrary if other.target.imported => {
                self.library_from_text(&other.imported_property("IMPORTED_LIBNAME")?)
            }
            TargetKind::Executable if !other.has_import_library() => {
                let flag = self.by_linker_language(|it| {
                    self.variable(named!("CMAKE_SHARED_MODULE_LOADER_{}_FLAG", it))
                });
                let flag =
                    flag.filter(|it| !it.is_empty() && self.is(TargetKind::ModuleLibrary))?;
                let program = other.real_path(Artifact::Main);
                let program = program.derive(self.as_the_build_sees(&program));
                Some(Library::Flags(
                    program.derive([flag.bytes(), &self.shell().quote(&program)].concat()),
                ))
            }
            _ if other.is_binary() => Some(self.library_from_target(other)),
            _ => None,
        }
    }

    fn library_from_target(self, other: Subject) -> Library {
        let is_stub_missing = other.target.imported
            && !other.has_dlls()
            && other.imported_location(Artifact::Import).is_none();
        let file =
            other.real_path(if is_stub_missing { Artifact::Main } else { other.linked_artifact() });
        if other.target.imported {
            // Linked by its path, a library without a soname would be looked for there at run time.
            let lacks_soname = other.is(TargetKind::SharedLibrary)
                && other.imported_property("IMPORTED_NO_SONAME").is_some_and(|it| it.is_on());
            if lacks_soname && self.is_set_on(name!("CMAKE_PLATFORM_USES_PATH_WHEN_NO_SONAME")) {
                return Library::Named(self.bare_name(path::file_name(&file)).to_vec());
            }
            let is_folder = file.ends_with(b".framework");
            if is_folder && (other.bundle() == Some(Bundle::Framework) || self.is_apple()) {
                return self.library_from_text(&file).unwrap_or(Library::File(file));
            }
        }
        Library::File(file)
    }

    fn library_from_text(self, text: &Value) -> Option<Library> {
        if let Some(framework) = framework_in(text).filter(|_| self.is_apple()) {
            let name = path::file_name(framework).strip_suffix(b".framework")?;
            return Some(Library::Framework(name.to_vec()));
        }
        Some(match text.first()? {
            _ if path::is_absolute(text) && self.lacks_soname(text) => {
                Library::Named(self.bare_name(path::file_name(text)).to_vec())
            }
            _ if path::is_absolute(text) => Library::File(text.clone()),
            b'-' | b'$' | b'`' => Library::Flags(text.clone()),
            _ if text.starts_with(b"LINKER:") => Library::Flags(text.clone()),
            _ => Library::Named(self.bare_name(text).to_vec()),
        })
    }

    /// CMake links a shared library by its name where it finds no soname in it.
    fn lacks_soname(self, file: &[u8]) -> bool {
        let is_shared = file.ends_with(self.text_of(name!("CMAKE_SHARED_LIBRARY_SUFFIX")));
        if !is_shared || !self.is_set_on(name!("CMAKE_PLATFORM_USES_PATH_WHEN_NO_SONAME")) {
            return false;
        }
        match db::metadata(self.graph.db, file) {
            None => true,
            // A link to a versioned file settles it, and spares reading a large library.
            Some(_)
                if db::read_link(self.graph.db, file).is_some_and(|it| it.contains_str(".so.")) =>
            {
                false
            }
            Some(_) => {
                db::read(self.graph.db, file).is_ok_and(|bytes| !has_soname(bytes).unwrap_or(false))
            }
        }
    }

    /// `file` from the directory in which the build runs its commands, if it lies below that.
    pub fn as_the_build_sees(self, file: &[u8]) -> &[u8] {
        path::below(self.working_dir(), file).unwrap_or(file)
    }

    /// `z` for `libz.so` or `libz.a`.
    fn bare_name(self, file: &[u8]) -> &[u8] {
        let suffixes = [
            name!("CMAKE_IMPORT_LIBRARY_SUFFIX"),
            name!("CMAKE_STATIC_LIBRARY_SUFFIX"),
            name!("CMAKE_SHARED_LIBRARY_SUFFIX"),
            name!("CMAKE_LINK_LIBRARY_SUFFIX"),
            name!("CMAKE_EXTRA_LINK_EXTENSIONS"),
            name!("CMAKE_EXTRA_SHARED_LIBRARY_SUFFIXES"),
        ];
        let mut suffixes = suffixes.iter().flat_map(|&it| text::list::split(self.text_of(it)));
        let stem = suffixes.find_map(|suffix| file.strip_suffix(&*suffix));
        let Some(stem) = stem.filter(|stem| stem.find_byteset("/:").is_none()) else { return file };
        stem.strip_prefix(self.text_of(name!("CMAKE_STATIC_LIBRARY_PREFIX"))).unwrap_or(stem)
    }

    /// The arguments for `library`, which came as `item`.
    pub(super) fn spell(self, item: &Item, library: &Library) -> Vec<Item> {
        let setting = |stem: &str| {
            let specific =
                self.by_linker_language(|it| self.variable(named!("CMAKE_{}_{}", it, stem)));
            specific.or_else(|| self.variable(named!("CMAKE_{}", stem))).map(Value::bytes)
        };
        let spelled = |value: &Value| Item {
            assumed: item.assumed | value.assumed(),
            ..item.respelled(value)
        };
        match library {
            Library::File(file) => vec![spelled(file)],
            Library::Flags(flags) if flags.starts_with(b"LINKER:") => {
                self.unwrap_linker(spelled(flags))
            }
            Library::Flags(flags) => spelled(flags).words(self.shell()).collect(),
            Library::Framework(name) => vec![item.respelled("-framework"), item.respelled(name)],
            Library::Named(name) => {
                let flag = setting("LINK_LIBRARY_FLAG").unwrap_or(b"-l");
                let line =
                    [flag, name, setting("LINK_LIBRARY_SUFFIX").unwrap_or_default()].concat();
                item.respelled(line).words(self.shell()).collect()
            }
        }
    }
}
