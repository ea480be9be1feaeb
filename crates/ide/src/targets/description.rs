//! The description of a target that the hover and `show` give.

use graph::{Compatibility, Compatible, Requirement};
use model::{Assumed, Name, OrderedMap, TargetId};

use super::phrases::{assumed_remark, route};
use super::values::{Gathered, Key, Reach, Section, Side};
use super::variants::{Variant, config_name, variants, which_configs};
use crate::document::{Line, Row};
use crate::{Analysis, Cancellable, Document, ProjectId, ProjectView, WrongCall};

/// What a section has room for at a glance.
const MOST_ROWS: usize = 6;
const MOST_LINES: usize = 3;
/// The characters of values that share a row, or a line of one.
const ROW_WIDTH: usize = 72;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Glance,
    Full,
}

impl Analysis {
    /// The hover with nothing cut.
    pub fn show(&self, project: ProjectId, target: &str) -> Cancellable<Result<Document, WrongCall>> {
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
                let chosen = view.project.targets.values().filter(|target| target.imported == imported);
                document.section(Line::new().strong(heading), chosen.map(|it| view.summary_row(it.id, it.id.name)).collect());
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
        let remarks = Line::new().text(target.kind.description()).then(", ", assumed_remark(target.assumed));
        Row::new(Line::new().code(name.text()), self.place_link(self.spelling_of(target)), remarks)
    }
}

/// `called` is the name by which the user asked, which may be an alias.
pub(super) fn describe(view: ProjectView<'_>, id: TargetId, called: Name, extent: Extent) -> Document {
    let views = if extent == Extent::Full { view.every_config() } else { view.every_config_quickly() };
    let mut writer = Writer { view, views, id, extent, marks: vec![view.target(id).assumed], was_cut: false };
    let mut document = writer.heading(called);
    let own = variants(&writer.views, id, Side::BuildsWith);
    let mut builds_with = writer.sections(&own, &OrderedMap::default());
    builds_with.section(Line::new().strong("Compatible properties"), writer.compatible_rows());
    document.part(Line::new().text("Builds with"), builds_with);
    let handed = variants(&writer.views, id, Side::HandsOn);
    document.part(Line::new().text("Hands to consumers"), writer.sections(&handed, &own));
    writer.add_installed(&mut document);
    writer.add_footer(&mut document);
    document
}

type Variants = OrderedMap<Key, Variant>;

struct Writer<'db> {
    view: ProjectView<'db>,
    views: Vec<ProjectView<'db>>,
    id: TargetId,
    extent: Extent,
    /// The assumptions of all that is shown.
    marks: Vec<Assumed>,
    was_cut: bool,
}

/// Values that have everything else in common.
struct Group {
    values: Vec<String>,
    source: Line,
    remarks: Line,
}

impl Writer<'_> {
    fn heading(&self, called: Name) -> Document {
        let (view, target) = (self.view, self.view.target(self.id));
        let imported = if target.imported { "imported " } else { "" };
        let mut title = Line::new().strong(self.id.name.text()).text(format!(" · {imported}{}", target.kind.description()));
        title = title.text(format!(" · {}", config_name(view.config)));
        let artifacts = view.graph().artifacts(self.id);
        title = title.then(" → ", Line::join(artifacts.iter().map(|it| Line::new().code(view.shown_path(it.bytes()))), ", "));
        let alias = if called == self.id.name { Line::new() } else { Line::new().sentence(&format!("alias `{called}`")) };
        let declared = Line::new().text("Declared at").then(" ", view.place_link(view.spelling_of(target)));
        let mut document = Document::default();
        document.paragraph(title);
        document.paragraph(Line::join([declared, alias, assumed_remark(target.assumed)], " · "));
        document
    }

    /// A section that `earlier` has too is not spelt out again at a glance.
    fn sections(&mut self, variants: &Variants, earlier: &Variants) -> Document {
        let mut document = Document::default();
        let sections: model::OrderedSet<Section> = variants.keys().map(|key| key.section).collect();
        for section in sections {
            let [groups, before] = [variants, earlier].map(|variants| self.groups(section, variants));
            let count: usize = groups.iter().map(|group| group.values.len()).sum();
            let heading = Line::new().strong(section.label());
            let same = |(one, other): (&Group, &Group)| one.values == other.values && one.remarks == other.remarks;
            let is_repeated = groups.len() == before.len() && groups.iter().zip(&before).all(same);
            if self.extent == Extent::Glance && is_repeated {
                document.paragraph(heading.text(" as above"));
            } else if self.extent == Extent::Glance && section == Section::SOURCES && count > MOST_LINES {
                self.was_cut = true;
                document.paragraph(heading.text(format!(" {count} files")));
            } else {
                document.section(heading, self.rows(groups, count));
            }
        }
        self.marks.extend(variants.values().map(|variant| variant.gathered.item.assumed));
        document
    }

    fn groups(&self, section: Section, variants: &Variants) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        for (_, Variant { gathered, holders }) in variants.iter().filter(|(key, _)| key.section == section) {
            let item = &gathered.item;
            let view = self.views[holders[0]];
            let value = view.shown_value(section, item.value.bytes());
            let source = view.origin_link(item.origin);
            let source = if source.is_empty() { view.place_link(item.value.written()) } else { source };
            let remarks = self.remarks(gathered, holders);
            match groups.last_mut() {
                Some(last) if last.source == source && last.remarks == remarks => last.values.push(value),
                _ => groups.push(Group { values: vec![value], source, remarks }),
            }
        }
        groups
    }

    fn remarks(&self, gathered: &Gathered, holders: &[usize]) -> Line {
        let (view, item) = (self.views[holders[0]], &gathered.item);
        let word = |applies: bool, word: &str| if applies { Line::new().text(word) } else { Line::new() };
        let configs = which_configs(&self.views, holders).map_or(Line::new(), |configs| {
            if holders[0] == 0 { Line::new().text(configs) } else { Line::new().strong("not here:").text(format!(" {configs}")) }
        });
        let is_placed = item.origin.innermost().is_some() || item.value.written().is_some();
        let remarks = [
            if item.origin.is_empty() { Line::new() } else { view.written_elsewhere(item) },
            word(!is_placed, "by CMake"),
            route(&item.via, self.extent == Extent::Full),
            word(item.system, "system"),
            word(gathered.in_flags, "in flags"),
            view.reach_remark(gathered),
            configs,
            assumed_remark(item.assumed),
        ];
        Line::join(remarks, ", ")
    }

    fn rows(&mut self, groups: Vec<Group>, count: usize) -> Vec<Row> {
        let (most_rows, most_lines) = if self.extent == Extent::Full { (usize::MAX, usize::MAX) } else { (MOST_ROWS, MOST_LINES) };
        let mut rows = Vec::new();
        let mut shown = 0;
        for Group { values, source, remarks } in groups.into_iter().take(most_rows) {
            let lines: Vec<&[String]> = wrap(&values).take(most_lines).collect();
            shown += lines.iter().map(|line| line.len()).sum::<usize>();
            let lines = lines.iter().map(|line| Line::join(line.iter().map(|value| Line::new().code(value)), " "));
            rows.push(Row::new(Line::stack(lines), source, remarks));
        }
        if shown < count {
            self.was_cut = true;
            rows.push(Row::of(Line::new().faint(format!("and {} more", count - shown))));
        }
        rows
    }

    fn compatible_rows(&mut self) -> Vec<Row> {
        let (view, id) = (self.view, self.id);
        let target = view.target(id);
        if target.imported || !target.kind.compiles() {
            return Vec::new();
        }
        // What a target got by default, with no dependency to agree with, is no news.
        let is_default = |it: &Compatible| it.says.iter().all(|say| say.target == id && (say.origin.is_empty() || say.origin == target.origin));
        let mut rows = Vec::new();
        for compatible in view.graph().compatible_properties(id).iter().filter(|it| !is_default(it)) {
            let Some(decider) = compatible.decided_by.map(|index| &compatible.says[index]) else { continue };
            self.marks.push(compatible.assumed);
            let rule = match compatible.kind {
                Compatibility::Bool | Compatibility::String => "",
                Compatibility::NumberMin => ", the least",
                Compatibility::NumberMax => ", the greatest",
            };
            let subject = Line::new().code(format!("{}={}", compatible.property, decider.value.text()));
            let decided = Line::new().text(format!("decided by {}{rule}", decider.target.name));
            rows.push(Row::new(subject, view.origin_link(decider.origin), decided.then(", ", assumed_remark(compatible.assumed))));
            let others = compatible.says.iter().filter(|say| !std::ptr::eq(*say, decider));
            let most = if self.extent == Extent::Full { usize::MAX } else { MOST_LINES };
            self.was_cut |= others.clone().count() > most;
            rows.extend(others.take(most).map(|say| {
                let wish = Line::new().text(format!("{} asks for ", say.target.name)).code(say.value.text());
                let verdict = if say.agrees { Line::new() } else { Line::new().strong("in conflict") };
                Row::new(wish, view.origin_link(say.origin), route(&say.via, false).then(", ", verdict)).nested()
            }));
        }
        rows
    }

    fn add_installed(&mut self, document: &mut Document) {
        for installed in self.view.graph().installed_interfaces(self.id) {
            let mut variants = Variants::default();
            for (property, items) in installed.properties {
                let section = match Requirement::of_property(property) {
                    Some(requirement) => Section::Requirement(requirement),
                    None if property.bytes() == b"INTERFACE_LINK_LIBRARIES" => Section::Libraries,
                    None => Section::Requirement(Requirement::Custom(property, graph::Usage::Compile)),
                };
                for item in items {
                    let key = Key { section, text: item.value.bytes().to_vec(), repeat: 0 };
                    let gathered = Gathered { item, reach: Reach::All, in_flags: false, target: None };
                    variants.insert(key, Variant { gathered, holders: (0..self.views.len()).collect() });
                }
            }
            variants.sort_by(|one, _, other, _| one.section.rank().cmp(&other.section.rank()));
            let mut contents = Document::default();
            contents.paragraph(Line::new().text("Exported at").then(" ", self.view.origin_link(installed.origin)));
            contents.append(self.sections(&variants, &Variants::default()));
            document.part(Line::new().text("Installed as ").code(installed.name.text()), contents);
        }
    }

    fn add_footer(&mut self, document: &mut Document) {
        let mut assumptions = self.view.assumption_rows(self.marks.iter().copied());
        if self.extent == Extent::Glance && assumptions.len() > MOST_LINES {
            let hidden = assumptions.split_off(MOST_LINES).len();
            assumptions.push(Row::of(Line::new().faint(format!("and {hidden} more"))));
            self.was_cut = true;
        }
        document.section(Line::new().strong("Assumptions"), assumptions);
        if self.extent == Extent::Glance && self.view.is_slow_to_vary() {
            self.was_cut = true;
            document.paragraph(Line::new().faint("Tests of CMAKE_BUILD_TYPE were not run again for the other configurations."));
        }
        if self.was_cut {
            let ways = format!("In full: Show Target in VS Code, `:CMakeAnalyzer show` in Neovim, or `cmake-analyzer show {}`", self.id.name);
            document.paragraph(Line::new().sentence(&ways));
        }
    }
}

/// Splits `values` into lines.
fn wrap(mut values: &[String]) -> impl Iterator<Item = &[String]> {
    std::iter::from_fn(move || {
        let widths = values.iter().scan(0, |width, value| {
            *width += value.len() + 1;
            Some(*width)
        });
        values.split_off(..widths.take_while(|&width| width <= ROW_WIDTH).count().max(1))
    })
}
