//! Turns a target's values into the rows of its description, and cuts what a glance has no room for.

use model::{Assumed, OrderedSet};

use super::{Extent, MOST_LINES, Variants, Writer};
use crate::Document;
use crate::document::{Line, Row, counted, enumerated};
use crate::targets::phrases::route;
use crate::targets::values::{Gathered, Section};
use crate::targets::variants::{Variant, which_configs};

const MOST_ROWS: usize = 6;
/// The characters of values that share a line.
const LINE_WIDTH: usize = 72;

/// Values that have everything else in common.
struct Group {
    values: Vec<String>,
    source: Line,
    remarks: Line,
    assumed: Assumed,
    is_inherited: bool,
}

impl Writer<'_> {
    /// A section that `earlier` has too is not spelt out again at a glance.
    pub(super) fn sections(&mut self, variants: &Variants, earlier: &Variants) -> Document {
        let mut document = Document::default();
        let mut repeated = Vec::new();
        let is_glance = self.extent == Extent::Glance;
        for section in variants.keys().map(|key| key.section).collect::<OrderedSet<_>>() {
            let [groups, before] =
                [variants, earlier].map(|variants| self.groups(section, variants));
            let count: usize = groups.iter().map(|group| group.values.len()).sum();
            let same = |(one, other): (&Group, &Group)| {
                one.values == other.values && one.remarks == other.remarks
            };
            let heading = Line::new().strong(section.label());
            if is_glance && groups.len() == before.len() && groups.iter().zip(&before).all(same) {
                repeated.push(section.label().to_lowercase());
            } else if is_glance && section == Section::SOURCES && count > MOST_LINES {
                self.was_cut = true;
                document.paragraph(Line::new().text(counted(count, "source")));
            } else {
                document.section(heading, self.rows(section, groups, count));
            }
        }
        if !repeated.is_empty() {
            document.paragraph(Line::new().text(format!("As above: {}", enumerated(&repeated))));
        }
        document
    }

    fn groups(&self, section: Section, variants: &Variants) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        for (_, Variant { gathered, holders }) in
            variants.iter().filter(|(key, _)| key.section == section)
        {
            let (view, item) = (self.views[holders[0]], &gathered.item);
            let value = view.shown_path(item.value.bytes());
            let source = view.place_link(view.declaration(item));
            let (remarks, assumed) = (self.remarks(gathered, holders), item.assumed);
            match groups.last_mut() {
                Some(last)
                    if (&last.source, &last.remarks, last.assumed)
                        == (&source, &remarks, assumed) =>
                {
                    last.values.push(value)
                }
                _ => groups.push(Group {
                    values: vec![value],
                    source,
                    remarks,
                    assumed,
                    is_inherited: !item.via.is_empty(),
                }),
            }
        }
        groups
    }

    fn remarks(&self, gathered: &Gathered, holders: &[usize]) -> Line {
        let (view, item) = (self.views[holders[0]], &gathered.item);
        let word =
            |applies: bool, word: &str| if applies { Line::new().text(word) } else { Line::new() };
        let configs = which_configs(&self.views, holders).map_or(Line::new(), |configs| {
            if holders[0] == 0 {
                Line::new().text(configs)
            } else {
                Line::new().strong("not here:").text(format!(" {configs}"))
            }
        });
        let remarks = [
            view.written_elsewhere(item),
            word(!view.declaration(item).is_some(), "by CMake"),
            route(&item.via, self.extent == Extent::Full),
            word(item.system, "system"),
            word(gathered.in_flags, "in flags"),
            view.reach_remark(gathered),
            configs,
        ];
        Line::join(remarks, ", ")
    }

    fn rows(&mut self, section: Section, mut groups: Vec<Group>, count: usize) -> Vec<Row> {
        let is_glance = self.extent == Extent::Glance;
        // A few of many indirect libraries would tell nothing.
        let keeps_direct = is_glance && section == Section::Libraries && groups.len() > MOST_ROWS;
        groups.retain(|group| !(keeps_direct && group.is_inherited));
        let is_only_direct = keeps_direct && groups.len() <= MOST_ROWS;
        let (most_rows, most_lines) =
            if is_glance { (MOST_ROWS, MOST_LINES) } else { (usize::MAX, usize::MAX) };
        let width = if section.holds_paths() { 0 } else { LINE_WIDTH };
        let mut rows = Vec::new();
        let mut shown = 0;
        for Group { values, source, remarks, assumed, .. } in groups.into_iter().take(most_rows) {
            let lines: Vec<&[String]> = wrap(&values, width).take(most_lines).collect();
            shown += lines.iter().map(|line| line.len()).sum::<usize>();
            let lines = lines
                .iter()
                .map(|line| Line::join(line.iter().map(|value| Line::new().code(value)), " "));
            rows.push(Row::new(Line::stack(lines), source, remarks.then(", ", self.mark(assumed))));
        }
        if shown < count {
            self.was_cut = true;
            let how = if is_only_direct { ", with those that they link" } else { "" };
            rows.push(Row::of(Line::new().faint(format!("and {} more{how}", count - shown))));
        }
        rows
    }
}

/// Splits `values` into lines of `most` characters, or of one value.
fn wrap(mut values: &[String], most: usize) -> impl Iterator<Item = &[String]> {
    std::iter::from_fn(move || {
        let widths = values.iter().scan(0, |width, value| {
            *width += value.len() + 1;
            Some(*width)
        });
        values.split_off(..widths.take_while(|&width| width <= most).count().max(1))
    })
}
