//! Exported targets: what a consumer of the package gets, and what keeps it from getting that.

mod checks;
mod rewrite;

use db::Db;
use eval::Build;
use model::{
    DirectoryId, Export, InstallTarget, Map, Name, Record, Rule, Stack, TargetId, Value,
    Visibility, name,
};
use text::path;

pub(super) use checks::check_exports;
use rewrite::{INSTALL_PREFIX, Side};

use super::subject::{Subject, concat, own_item};
use crate::{Graph, Item, Requirement, view};

/// What the installed package says about one target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InstalledInterface {
    /// With the namespace.
    pub name: Value,
    /// The `install(EXPORT)`.
    pub origin: Stack,
    /// Generator expressions stay in the values, and paths start with `<prefix>`.
    pub properties: Vec<(Name, Vec<Item>)>,
}

#[derive(Clone, PartialEq, Eq)]
struct Member {
    origin: Stack,
    assumed: model::Assumed,
    install: InstallTarget,
}

/// Every export of the project.
#[derive(Default, PartialEq, Eq)]
struct Exports {
    sets: Map<Name, Vec<Member>>,
    files: Vec<Record>,
}

#[salsa::tracked]
fn exports(db: &dyn Db, build: Build) -> Exports {
    let mut exports = Exports::default();
    for &directory in view::directory_ids(db, build) {
        for record in view::records(db, build, directory) {
            match &record.rule {
                Rule::InstallTarget(install) => {
                    if let Some(set) = install.export_set {
                        let member = Member {
                            origin: record.origin,
                            assumed: record.assumed,
                            install: install.clone(),
                        };
                        exports.sets.entry(set).or_default().push(member);
                    }
                }
                Rule::Export(_) => exports.files.push(record.clone()),
                _ => {}
            }
        }
    }
    exports
}

impl Exports {
    fn all(&self) -> impl Iterator<Item = (&Record, &Export)> {
        self.files.iter().filter_map(|record| match &record.rule {
            Rule::Export(export) => Some((record, export)),
            _ => None,
        })
    }

    /// A rule that installs only the link to a library exports nothing.
    fn members(&self, export: &Export) -> impl Iterator<Item = &Member> {
        let members = export.set.and_then(|set| self.sets.get(&set));
        members.into_iter().flatten().filter(|member| !member.install.namelink_only)
    }

    fn targets(&self, export: &Export) -> Vec<TargetId> {
        let members = self.members(export).map(|member| member.install.target);
        members.chain(export.targets.iter().copied()).collect()
    }
}

fn side(export: &Export) -> Side {
    if export.destination.is_some() { Side::Install } else { Side::Build }
}

/// The interface properties that an export writes.
fn exported_properties() -> impl Iterator<Item = Name> {
    let requirements = Requirement::BUILT_IN.iter().map(|it| it.interface_property());
    requirements.chain(link_properties()).chain([name!("INTERFACE_POSITION_INDEPENDENT_CODE")])
}

fn link_properties() -> [Name; 3] {
    [
        name!("INTERFACE_LINK_LIBRARIES"),
        name!("INTERFACE_LINK_LIBRARIES_DIRECT"),
        name!("INTERFACE_LINK_LIBRARIES_DIRECT_EXCLUDE"),
    ]
}

/// Those of them that hold paths, which must lead into the installed package or out of the project.
fn path_properties() -> [Name; 4] {
    use Requirement::*;
    [IncludeDirectories, Sources, LinkDirectories, LinkDepends].map(Requirement::interface_property)
}

impl Graph<'_> {
    /// One for each `install(EXPORT)` that has the target.
    pub fn installed_interfaces(&self, id: TargetId) -> Vec<InstalledInterface> {
        let (exports, subject) = (exports(self.db, self.build), self.subject(id));
        let interface = |(record, export): (&Record, &Export)| {
            let member = exports.members(export).find(|member| member.install.target == id)?;
            let values =
                |property| (property, subject.installed_values(exports, export, member, property));
            let properties =
                exported_properties().map(values).filter(|(_, items)| !items.is_empty());
            let name = concat(&[&export.namespace, &subject.export_name()]);
            Some(InstalledInterface {
                name,
                origin: record.origin,
                properties: properties.collect(),
            })
        };
        exports
            .all()
            .filter(|(_, export)| side(export) == Side::Install)
            .filter_map(interface)
            .collect()
    }
}

impl Subject<'_, '_> {
    fn export_name(self) -> Value {
        let given = self.property(name!("EXPORT_NAME")).filter(|it| !it.is_empty());
        given.unwrap_or_else(|| Value::plain(self.id.name))
    }

    /// The elements of `property` that an export for `side` keeps, with the directory of their command.
    fn exported_values(self, property: Name, side: Side) -> Vec<(Item, DirectoryId)> {
        let is_path = path_properties().contains(&property)
            || property == Requirement::SystemIncludeDirectories.interface_property();
        let mut values = Vec::new();
        for entry in self.target.properties.entries(property) {
            let kept = rewrite::for_side(&entry.value, side, is_path);
            values.extend(
                rewrite::elements(&kept)
                    .into_iter()
                    .map(|it| (own_item(it, entry.origin), entry.directory)),
            );
        }
        values
    }

    fn installed_values(
        self,
        exports: &Exports,
        export: &Export,
        member: &Member,
        property: Name,
    ) -> Vec<Item> {
        let is_link = link_properties().contains(&property);
        let renamed = |(item, directory): (Item, DirectoryId)| {
            let mut value = item.value.clone();
            for range in rewrite::target_names(&item.value, is_link).into_iter().rev() {
                let found = self.graph.resolve(directory, Name::new(&item.value[range.clone()]));
                if let Some(name) =
                    found.and_then(|it| self.installed_name(exports, export, it.target))
                {
                    value = item
                        .value
                        .derive([&value[..range.start], &name, &value[range.end..]].concat());
                }
            }
            Item { value, ..item }
        };
        let mut items: Vec<Item> =
            self.exported_values(property, Side::Install).into_iter().map(renamed).collect();
        if property == Requirement::IncludeDirectories.interface_property() {
            let is_public = |name: Name| {
                self.target
                    .file_sets()
                    .any(|it| it.name == name && it.visibility != Visibility::Private)
            };
            let of_sets = member.install.file_sets.iter().filter(|(name, _)| is_public(*name));
            for destination in member.install.includes.iter().chain(of_sets.map(|(_, it)| it)) {
                let is_full =
                    path::is_absolute(destination) || destination.starts_with(b"$<INSTALL_PREFIX>");
                let full = if is_full {
                    destination.to_vec()
                } else {
                    path::join(INSTALL_PREFIX, destination)
                };
                let value = destination.derive(full).replace(b"$<INSTALL_PREFIX>", INSTALL_PREFIX);
                if !items.iter().any(|item| item.value.is(&value)) {
                    items.push(own_item(value, member.origin));
                }
            }
            self.mark_installed_system(&mut items);
        }
        items
    }

    /// A consumer takes the include directories of an imported target for system ones, unless told not to.
    fn mark_installed_system(self, includes: &mut [Item]) {
        let is_exempt =
            self.has(name!("EXPORT_NO_SYSTEM")) || self.has(name!("IMPORTED_NO_SYSTEM"));
        let property = Requirement::SystemIncludeDirectories.interface_property();
        let named = self.exported_values(property, Side::Install);
        for item in includes {
            item.system = !is_exempt || named.iter().any(|(it, _)| it.value.is(&item.value));
        }
    }

    /// The name of `id` for a consumer of `export`; `None` where no installed export has it.
    fn installed_name(self, exports: &Exports, export: &Export, id: TargetId) -> Option<Value> {
        let others = exports.all().map(|(_, it)| it).filter(|it| side(it) == Side::Install);
        let mut candidates = [export].into_iter().chain(others);
        let holder =
            candidates.find(|it| exports.members(it).any(|member| member.install.target == id))?;
        Some(concat(&[&holder.namespace, &self.graph.subject(id).export_name()]))
    }
}
