//! The description of a target that the hover and `show` give.

mod sections;

use graph::{Compatibility, Compatible, Requirement};
use model::{Assumed, Assumption, Name, OrderedMap, OrderedSet, TargetId};

use super::phrases::{assumed_remark, route};
use super::values::{Gathered, Key, Reach, Section, Side};
use super::variants::{Variant, config_name, variants};
use crate::document::{Line, Row};
use crate::{Analysis, Cancellable, Document, ProjectId, ProjectView, WrongCall};

/// The lines that a row, or a list beside the values, has room for at a glance.
const MOST_LINES: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Glance,
    Full,
}

impl Analysis {
    /// The hover with nothing cut.
    pub fn show(
        &self,
        project: ProjectId,
        target: &str,
    ) -> Cancellable<Result<Document, WrongCall>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            Ok(describe(view, view.target_named(target)?, Name::new(target), Extent::Full))
        })
    }

    /// A row for each target.
    pub fn overview(&self, project: ProjectId) -> Cancellable<Document> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let mut document = Document::default();
            for (imported, heading) in [(false, "Targets"), (true, "Imported targets")] {
                let chosen =
                    view.project.targets.values().filter(|target| target.imported == imported);
                document.section(
                    Line::new().strong(heading),
                    chosen.map(|it| view.summary_row(it.id, it.id.name)).collect(),
                );
            }
            if view.project.targets.is_empty() {
                document.paragraph(Line::new().text("The project has no targets."));
            }
            document
        })
    }
}

impl ProjectView<'_> {
    pub(super) fn summary_row(self, id: TargetId, name: Name) -> Row {
        let target = self.target(id);
        let remarks =
            Line::new().text(target.kind.description()).then(", ", assumed_remark(target.assumed));
        Row::new(Line::new().code(name.text()), self.place_link(self.spelling_of(target)), remarks)
    }
}

/// `called` is the name by which the user asked, which may be an alias.
pub(super) fn describe(
    view: ProjectView<'_>,
    id: TargetId,
    called: Name,
    extent: Extent,
) -> Document {
    let views =
        if extent == Extent::Full { view.every_config() } else { view.every_config_quickly() };
    let mut writer =
        Writer { view, views, id, extent, assumptions: OrderedSet::default(), was_cut: false };
    let title = writer.title(called);
    let own = variants(&writer.views, id, Side::BuildsWith);
    let mut document = writer.sections(&own, &OrderedMap::default()).titled(title);
    document.section(Line::new().strong("Compatible properties"), writer.compatible_rows());
    let handed = variants(&writer.views, id, Side::HandsOn);
    document.part(Line::new().strong("HANDS TO CONSUMERS"), writer.sections(&handed, &own));
    let direct = handed.into_iter().filter(|(_, it)| it.gathered.item.via.is_empty());
    writer.add_installed(&mut document, &direct.collect());
    writer.add_footer(&mut document);
    document
}

type Variants = OrderedMap<Key, Variant>;

struct Writer<'db> {
    view: ProjectView<'db>,
    views: Vec<ProjectView<'db>>,
    id: TargetId,
    extent: Extent,
    /// Those of all that is shown, by the number that marks them.
    assumptions: OrderedSet<&'static Assumption>,
    was_cut: bool,
}

impl Writer<'_> {
    /// As in "assumed (1, 2)", with the numbers under which the footer lists them.
    fn mark(&mut self, assumed: Assumed) -> Line {
        let numbers: Vec<String> =
            assumed.iter().map(|it| (self.assumptions.insert_full(it).0 + 1).to_string()).collect();
        if numbers.is_empty() {
            Line::new()
        } else {
            Line::new().strong("assumed").text(format!(" ({})", numbers.join(", ")))
        }
    }

    fn title(&mut self, called: Name) -> Line {
        let (view, target) = (self.view, self.view.target(self.id));
        let imported = if target.imported { "imported " } else { "" };
        let alias = (called != self.id.name).then(|| Line::new().text(" as ").code(called.text()));
        let artifacts = view.graph().artifacts(self.id);
        let files = artifacts.iter().map(|it| Line::new().code(view.shown_path(it.bytes())));
        let parts = [
            Line::new().strong(self.id.name.text()).then("", alias.unwrap_or_default()),
            Line::new().text(format!("{imported}{}", target.kind.description())),
            Line::new().text(config_name(view.config)).then(" → ", Line::join(files, ", ")),
            view.place_link(view.spelling_of(target)),
            self.mark(target.assumed),
        ];
        Line::join(parts, " · ")
    }

    fn compatible_rows(&mut self) -> Vec<Row> {
        let (view, id) = (self.view, self.id);
        let target = view.target(id);
        if target.imported || !target.kind.compiles() {
            return Vec::new();
        }
        // What a target got by default, with no dependency to agree with, is no news.
        let is_default = |it: &Compatible| {
            it.says.iter().all(|say| {
                say.target == id && (say.origin.is_empty() || say.origin == target.origin)
            })
        };
        let mut rows = Vec::new();
        for compatible in view.graph().compatible_properties(id).iter().filter(|it| !is_default(it))
        {
            let Some(decider) = compatible.decided_by.map(|index| &compatible.says[index]) else {
                continue;
            };
            let rule = match compatible.kind {
                Compatibility::Bool | Compatibility::String => "",
                Compatibility::NumberMin => ", the least",
                Compatibility::NumberMax => ", the greatest",
            };
            let subject =
                Line::new().code(format!("{}={}", compatible.property, decider.value.text()));
            let decided = Line::new().text(format!("decided by {}{rule}", decider.target.name));
            rows.push(Row::new(
                subject,
                view.origin_link(decider.origin),
                decided.then(", ", self.mark(compatible.assumed)),
            ));
            let others = compatible.says.iter().filter(|say| !std::ptr::eq(*say, decider));
            let most = if self.extent == Extent::Full { usize::MAX } else { MOST_LINES };
            self.was_cut |= others.clone().count() > most;
            rows.extend(others.take(most).map(|say| {
                let wish = Line::new()
                    .text(format!("{} asks for ", say.target.name))
                    .code(say.value.text());
                let verdict =
                    if say.agrees { Line::new() } else { Line::new().strong("in conflict") };
                Row::new(
                    wish,
                    view.origin_link(say.origin),
                    route(&say.via, false).then(", ", verdict),
                )
                .nested()
            }));
        }
        rows
    }

    fn add_installed(&mut self, document: &mut Document, in_build_tree: &Variants) {
        for installed in self.view.graph().installed_interfaces(self.id) {
            let mut variants = Variants::default();
            for (property, items) in installed.properties {
                let section = match Requirement::of_property(property) {
                    Some(requirement) => Section::Requirement(requirement),
                    None if property.bytes() == b"INTERFACE_LINK_LIBRARIES" => Section::Libraries,
                    None => {
                        Section::Requirement(Requirement::Custom(property, graph::Usage::Compile))
                    }
                };
                for item in items {
                    let key = Key { section, text: item.value.bytes().to_vec(), repeat: 0 };
                    let gathered =
                        Gathered { item, reach: Reach::All, in_flags: false, target: None };
                    variants.insert(
                        key,
                        Variant { gathered, holders: (0..self.views.len()).collect() },
                    );
                }
            }
            variants.sort_by(|one, _, other, _| one.section.rank().cmp(&other.section.rank()));
            let title = Line::new().strong("INSTALLED AS").text(" ").code(installed.name.text());
            let title = title.then(" · ", self.view.origin_link(installed.origin));
            document.part(title, self.sections(&variants, in_build_tree));
        }
    }

    fn add_footer(&mut self, document: &mut Document) {
        let rows = self
            .assumptions
            .iter()
            .enumerate()
            .map(|(index, it)| self.view.assumption_row(&format!("({}) ", index + 1), it));
        document.section(Line::new().strong("Assumptions"), rows.collect());
        if self.extent == Extent::Glance && self.view.is_slow_to_vary() {
            self.was_cut = true;
            document.paragraph(Line::new().faint(
                "Tests of CMAKE_BUILD_TYPE were not run again for the other configurations.",
            ));
        }
        if self.was_cut {
            let ways = format!(
                "In full: Show Target in VS Code, `:CMakeAnalyzer show` in Neovim, or `cmake-analyzer show {}`",
                self.id.name
            );
            document.paragraph(Line::new().sentence(&ways));
        }
    }
}
