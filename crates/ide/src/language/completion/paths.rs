//! Completion of what lies on the disk: paths, modules and packages.

use bstr::ByteSlice;
use db::FileKind;
use model::{Name, name};
use text::path;

use super::{Completion, CompletionKind, Offer};
use crate::language::meaning::{Call, Slot};
use crate::language::{links, values};

impl<'db> Offer<'db> {
    pub(super) fn paths(&mut self, slot: Slot, rank: u8) {
        let typed = self.typed();
        let written = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
        let Some(folder) = self.folder(written) else { return };
        self.span.start += written.len() as u32;
        let db = self.workspace.db;
        for entry in db::list(db, &folder) {
            let Ok(name) = entry.name.to_str() else { continue };
            let is_folder = entry.kind == FileKind::Directory;
            let is_wanted = match slot {
                _ if name.starts_with('.') => self.typed().starts_with('.'),
                Slot::Module => is_folder || name.ends_with(".cmake"),
                Slot::Directory | Slot::Subdirectory => is_folder,
                _ => true,
            };
            let lacks_list = || {
                !db::is_file(db, &[&folder, &b"/"[..], &entry.name, b"/CMakeLists.txt"].concat())
            };
            if is_wanted {
                let kind = if is_folder { CompletionKind::Folder } else { CompletionKind::File };
                self.items.push(Completion::new(
                    name,
                    kind,
                    rank + u8::from(slot == Slot::Subdirectory && lacks_list()),
                ));
            }
        }
    }

    /// The folder that `written` names. It may start with a reference.
    fn folder(&self, written: &str) -> Option<Vec<u8>> {
        let base = values::source_directory(self.view, self.site);
        let Some((variable, rest)) = written.strip_prefix("${").and_then(|it| it.split_once('}'))
        else {
            return Some(path::absolute(base, written.as_bytes()));
        };
        let start = match variable {
            "CMAKE_CURRENT_SOURCE_DIR" => base,
            "CMAKE_CURRENT_LIST_DIR" => path::parent(self.site.file.path()),
            _ => self.value(Name::existing(variable.as_bytes())?)?,
        };
        Some(path::absolute(base, &[start, rest.as_bytes()].concat()))
    }

    fn value(&self, name: Name) -> Option<&'db model::Value> {
        let view = self.view?;
        view.project.variable(values::directories(view, self.site)[0], name)
    }

    /// The stems of the modules within reach, each with whether it is the project's own.
    fn module_names(&self, call: Call<'db>) -> Vec<(&'db str, bool)> {
        let Some(view) = self.view else { return Vec::new() };
        // CMake's own folder also holds modules that are not for projects, and those have no page.
        let public = self.manual.map(|it| it.titles("module")).unwrap_or_default();
        let mut names: Vec<_> = public.iter().map(|(stem, _)| (*stem, false)).collect();
        let mut folders = links::module_folders(view, call);
        folders.truncate(folders.len() - usize::from(!public.is_empty()));
        for entry in folders.iter().flat_map(|folder| db::list(self.workspace.db, folder)) {
            names.extend(
                entry
                    .name
                    .to_str()
                    .ok()
                    .and_then(|it| it.strip_suffix(".cmake"))
                    .map(|it| (it, true)),
            );
        }
        names
    }

    pub(super) fn modules(&mut self, call: Call<'db>) {
        for (name, is_own) in self.module_names(call) {
            let rank = u8::from(!is_own) + 2 * u8::from(name.starts_with("Find"));
            self.items.push(Completion::new(name, CompletionKind::Module, rank).topic("module"));
        }
        self.paths(Slot::Module, 2);
    }

    pub(super) fn packages(&mut self, call: Call<'db>) {
        for (module, is_own) in self.module_names(call) {
            let item = |name| {
                Completion::new(name, CompletionKind::Package, u8::from(!is_own)).topic("package")
            };
            self.items.extend(module.strip_prefix("Find").map(item));
        }
        let db = self.workspace.db;
        let architecture =
            self.value(name!("CMAKE_LIBRARY_ARCHITECTURE")).map(|it| it.text()).unwrap_or_default();
        let places =
            ["lib/cmake", "lib64/cmake", "share/cmake", &format!("lib/{architecture}/cmake")];
        let lists = [name!("CMAKE_PREFIX_PATH"), name!("CMAKE_SYSTEM_PREFIX_PATH")];
        let prefixes: Vec<_> = lists
            .into_iter()
            .filter_map(|it| self.value(it))
            .flat_map(|it| it.elements())
            .collect();
        for place in prefixes
            .iter()
            .flat_map(|prefix| places.map(|place| path::absolute(prefix, place.as_bytes())))
        {
            for folder in db::list(db, &place).iter().map(|it| path::join(&place, &it.name)) {
                let files = db::list(db, &folder).iter().filter_map(|it| it.name.to_str().ok());
                let names = files.filter_map(|it| {
                    it.strip_suffix("Config.cmake").or(it.strip_suffix("-config.cmake"))
                });
                let item = |name| {
                    Completion::new(name, CompletionKind::Package, 1)
                        .detail(folder.to_str_lossy().into_owned())
                };
                self.items.extend(names.map(item));
            }
        }
    }
}
