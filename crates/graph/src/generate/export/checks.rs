//! The faults that keep CMake from writing an export file.

use bstr::ByteSlice;
use model::{
    Assumed, Code, Export, ExportFormat, Map, Name, Problem, Record, Set, TargetId, TargetKind,
    Value, Visibility, name,
};
use text::path;

use super::rewrite::{self, INSTALL_PREFIX, Side};
use super::{
    Exports, Member, exported_properties, exports, link_properties, path_properties, side,
};
use crate::generate::subject::{Subject, own_item};
use crate::{Graph, Item, Usage};

/// For each exported target, the sets and namespaces under which it is.
type Homes = Map<(Side, TargetId), Set<(Option<Name>, Name)>>;

pub(in crate::generate) fn check_exports(graph: &Graph) {
    let exports = exports(graph.db, graph.build);
    let mut homes = Homes::default();
    for (_, export) in exports.all() {
        for id in exports.targets(export) {
            homes
                .entry((side(export), id))
                .or_default()
                .insert((export.set, export.namespace.name()));
        }
    }
    for (record, export) in exports.all() {
        check_members(graph, exports, record, export);
        let targets = exports.targets(export);
        let file = ExportFile {
            record,
            export,
            targets: targets.iter().copied().collect(),
            homes: &homes,
        };
        for subject in targets.into_iter().map(|id| graph.subject(id)) {
            if export.format != ExportFormat::AndroidMk {
                file.check_dependencies(subject);
                file.check_properties(subject);
                file.check_old_link_interface(subject);
            }
            if side(export) == Side::Install {
                file.check_paths(subject);
            }
        }
    }
}

fn check_members(graph: &Graph, exports: &Exports, record: &Record, export: &Export) {
    let Some(set) = export.set else { return };
    let fault = |message| {
        Problem::error(Code::ExportMissing, message).from(record.origin).assuming(record.assumed)
    };
    if side(export) == Side::Install && !exports.sets.contains_key(&set) {
        let fault = fault(format!("no target is in the export set `{set}`"));
        let fault = fault.help(format!("add one with `install(TARGETS ... EXPORT {set})`"));
        let known: Vec<_> = exports.sets.keys().map(|name| name.text()).collect();
        let fault = fault.suggest(&set.text(), known.iter().map(|name| &**name));
        graph.report(fault.assuming(graph.may_have_further_targets()));
    }
    for default in &export.default_targets {
        let is_named = |it: &Member| {
            graph.subject(it.install.target).export_name().is(default)
                || default.is(it.install.target.name)
        };
        if !exports.members(export).any(is_named) {
            let fault =
                fault(format!("the default target `{default}` is not in the export set `{set}`"));
            graph.report(
                fault
                    .at(default.written())
                    .help("name only targets of that set in `DEFAULT_TARGETS`"),
            );
        }
    }
    let mut seen = Map::default();
    for member in exports.members(export) {
        let name = graph.subject(member.install.target).export_name();
        if export.format == ExportFormat::CMake {
            check_file_sets(graph.subject(member.install.target), record, member);
        }
        let varies =
            |path: &&Value| path.contains_str("$<CONFIG") || path.contains_str("$<TARGET_POLICY");
        if let Some(path) =
            member.install.includes.iter().find(varies).filter(|_| side(export) == Side::Install)
        {
            let message = format!(
                "the `INCLUDES DESTINATION` `{path}` of `{name}` is not the same for every build"
            );
            let fault = Problem::error(Code::NotRelocatable, message)
                .from(member.origin)
                .at(path.written());
            let fault = fault
                .help("give it in `target_include_directories`, inside `$<INSTALL_INTERFACE:...>`");
            graph.report(fault.assuming(record.assumed | member.assumed));
        }
        if let Some(first) = seen.insert(name.name(), member) {
            let fault =
                fault(format!("the export set `{set}` has `{name}` twice")).from(member.origin);
            let fault = fault.related("first added here", first.origin, model::Place::NONE);
            let fault = fault.help("name the set in only one `install(TARGETS)` for each target");
            graph.report(fault.assuming(first.assumed | member.assumed));
        }
    }
}

/// Finds the sets that were added after the `install(TARGETS)`, which has looked at the others.
fn check_file_sets(subject: Subject, record: &Record, member: &Member) {
    let is_installed =
        |name| member.install.file_sets.iter().any(|(installed, _)| *installed == name);

    for set in subject.target.file_sets().filter(|set| set.visibility != Visibility::Private) {
        if !is_installed(set.name) {
            let message =
                format!("`{}` is exported without its file set `{}`", subject.id.name, set.name);
            let fault = subject.fault(Code::ExportMissing, message).from(set.origin);
            let fault = fault.related("installed here", member.origin, model::Place::NONE);
            let fault = fault.help(format!("install it after this, with `FILE_SET {}`", set.name));
            subject.graph.report(fault.assuming(record.assumed | member.assumed));
        }
    }
}

struct ExportFile<'a> {
    record: &'a Record,
    export: &'a Export,
    targets: Set<TargetId>,
    homes: &'a Homes,
}

impl ExportFile<'_> {
    fn report(&self, subject: Subject, fault: Problem) {
        let fault = fault.related("exported here", self.record.origin, model::Place::NONE);
        subject.graph.report(fault.assuming(self.record.assumed));
    }

    fn check_dependencies(&self, subject: Subject) {
        let graph = subject.graph;
        for property in exported_properties() {
            let is_link = link_properties().contains(&property);
            if is_link && subject.is(TargetKind::Executable) && !subject.is_exporting_executable() {
                continue;
            }
            let entries = subject.target.properties.entries(property).iter();
            if !is_link && !entries.clone().any(|entry| entry.value.contains_str("$<TARGET_")) {
                continue;
            }
            for (item, directory) in subject.exported_values(property, side(self.export)) {
                if is_link && self.export.format == ExportFormat::PackageInfo {
                    self.check_plain_link(subject, &item);
                }
                for name in rewrite::target_names(&item.value, is_link) {
                    if let Some(found) = graph.resolve(directory, item.value.slice(name).name()) {
                        self.require(subject, found.target, &item);
                    }
                }
            }
        }
        // The export also lists the shared libraries that a shared library loads for itself.
        if subject.is(TargetKind::SharedLibrary) && self.export.format == ExportFormat::CMake {
            let interface = graph.link_interface(subject.id, subject.id, Usage::Link);
            for link in graph.link_implementation(subject.id, Usage::Link).iter() {
                let is_private =
                    |id: &TargetId| interface.libraries.iter().all(|it| it.target() != Some(*id));
                let shared =
                    link.target().filter(|&id| graph.subject(id).is(TargetKind::SharedLibrary));
                if let Some(id) = shared.filter(is_private) {
                    let item =
                        Item { assumed: link.assumed, ..own_item(link.value.clone(), link.origin) };
                    self.require(subject, id, &item);
                }
            }
        }
    }

    /// The Common Package Specification has no conditions, only links for linking or compiling alone.
    fn check_plain_link(&self, subject: Subject, link: &Item) {
        let wrapped = ["$<LINK_ONLY:", "$<COMPILE_ONLY:"]
            .iter()
            .find_map(|it| link.value.strip_prefix(it.as_bytes()));
        if crate::genex::has_expression(wrapped.unwrap_or(&link.value)) {
            let message = format!(
                "a package description cannot hold the link `{}` of `{}`",
                link.value, subject.id.name
            );
            let fault = subject.fault_in(link, Code::GenexInvalid, message);
            self.report(
                subject,
                fault.help("choose the link with `if`, in place of a generator expression"),
            );
        }
    }

    /// The Common Package Specification names what lies outside a package as `<package>::<name>`.
    fn check_package_name(&self, subject: Subject, needed: TargetId, item: &Item) {
        let homes = self.homes.get(&(side(self.export), needed));
        let has_package = if subject.graph.target(needed).imported {
            needed.name.bytes().contains_str("::")
        } else {
            homes.into_iter().flatten().all(|(_, namespace)| namespace.bytes().ends_with(b"::"))
        };
        if !has_package && !self.targets.contains(&needed) {
            let message = format!(
                "the exported `{}` needs `{}`, which belongs to no package",
                subject.id.name, needed.name
            );
            let fault = subject.fault_in(item, Code::ExportMissing, message);
            self.report(
                subject,
                fault.help("export or import it under the namespace `<package>::`"),
            );
        }
    }

    fn require(&self, subject: Subject, needed: TargetId, item: &Item) {
        if self.export.format == ExportFormat::PackageInfo {
            self.check_package_name(subject, needed, item);
        }
        if self.export.append
            || self.targets.contains(&needed)
            || subject.graph.target(needed).imported
        {
            return;
        }
        let (user, name) = (subject.id.name, needed.name);
        let homes = self.homes.get(&(side(self.export), needed)).map_or(0, Set::len);
        let (flaw, help) = match homes {
            1 => return,
            0 => (
                "is in no export set",
                format!(
                    "export `{name}` too or, if consumers do not need it, link it as `$<BUILD_LOCAL_INTERFACE:{name}>`"
                ),
            ),
            _ => (
                "is exported in several sets or namespaces",
                format!("export `{name}` once, or in the same set as `{user}`"),
            ),
        };
        let message = format!("the exported `{user}` needs `{name}`, which {flaw}");
        let fault = subject.fault_in(item, Code::ExportMissing, message).help(help);
        self.report(
            subject,
            fault.assuming(
                subject.graph.target(needed).assumed | subject.graph.may_have_further_targets(),
            ),
        );
    }

    /// `EXPORT_PROPERTIES` copies properties as they are, so they must be plain text of the project's own.
    fn check_properties(&self, subject: Subject) {
        let target = subject.id.name;
        for entry in subject.target.properties.entries(name!("EXPORT_PROPERTIES")) {
            for name in entry.value.elements() {
                let flaw = if name.starts_with(b"IMPORTED_") || name.starts_with(b"INTERFACE_") {
                    "is reserved for CMake"
                } else if subject
                    .property(name.name())
                    .is_some_and(|it| crate::genex::has_expression(&it))
                {
                    "holds a generator expression"
                } else {
                    continue;
                };
                let message = format!("`{target}` exports the property `{name}`, which {flaw}");
                let fault =
                    subject.fault_in(&own_item(name, entry.origin), Code::BadArguments, message);
                self.report(subject, fault.help("remove it from `EXPORT_PROPERTIES`"));
            }
        }
    }

    fn check_old_link_interface(&self, subject: Subject) {
        let is_linkable = subject.is_binary()
            && (!subject.is(TargetKind::Executable) || subject.is_exporting_executable());
        if !is_linkable || self.export.old_link_interface || !subject.follows(22) {
            return;
        }
        let general = name!("LINK_INTERFACE_LIBRARIES");
        let mut properties = subject.for_config("{}_{}", general).into_iter().chain([general]);
        if let Some(old) = properties.find_map(|it| subject.property_item(it)) {
            let message =
                format!("`{}` has `{general}`, which this export would drop", subject.id.name);
            let help =
                "use `INTERFACE_LINK_LIBRARIES`, or export with `EXPORT_LINK_INTERFACE_LIBRARIES`";
            self.report(subject, subject.fault_in(&old, Code::BadArguments, message).help(help));
        }
    }

    fn check_paths(&self, subject: Subject) {
        let settings = subject.graph.settings();
        let prefix = subject.text_of(name!("CMAKE_INSTALL_PREFIX"));
        let holds = |top: &[u8], inner: &[u8]| path::below(top, inner).is_some();
        let trees = [(settings.top.binary_dir(), "build"), (settings.source_dir.bytes(), "source")];
        for property in path_properties() {
            for (item, _) in subject.exported_values(property, Side::Install) {
                let (target, value) = (subject.id.name, &item.value);
                if value.starts_with(b"$<")
                    || value.starts_with(INSTALL_PREFIX)
                    || value.starts_with(b"${_IMPORT_PREFIX}")
                {
                    continue;
                }
                let full = path::collapse(value);
                // A prefix inside one of the trees makes the paths below it installed ones.
                let is_installed =
                    |top| !prefix.is_empty() && holds(prefix, &full) && holds(top, prefix);
                let tree = trees.iter().find(|(top, _)| holds(top, &full) && !is_installed(top));
                let flaw = match tree {
                    _ if !path::is_absolute(value) => "is relative".to_owned(),
                    Some((_, tree)) => format!("lies in the {tree} tree"),
                    None => continue,
                };
                let message = format!(
                    "the installed `{target}` would have `{value}` in its `{property}`, which {flaw}"
                );
                let help = "wrap it in `$<BUILD_INTERFACE:...>`, and give the installed path in `$<INSTALL_INTERFACE:...>`";
                self.report(
                    subject,
                    subject.fault_in(&item, Code::NotRelocatable, message).help(help),
                );
            }
        }
    }
}

impl Graph<'_> {
    /// Why the project may have targets and exports that the evaluation did not see.
    fn may_have_further_targets(&self) -> Assumed {
        crate::view::unknown_targets(self.db, self.build)
            .iter()
            .map(|(_, assumed)| *assumed)
            .collect()
    }
}
