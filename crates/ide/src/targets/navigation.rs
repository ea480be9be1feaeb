//! Definition and implementation, on targets and on the names of their properties.

use bstr::ByteSlice;
use graph::Requirement;
use model::{Name, OrderedSet, Place, Properties, Stack, TargetId};

use super::values::{Side, gather, languages};
use crate::{Analysis, Cancellable, FilePosition, FileRange, ProjectView, Workspace};

/// `None` where the cursor is on neither a target nor a property that has a value.
pub(crate) fn definition(
    workspace: Workspace<'_>,
    position: FilePosition,
) -> Option<Vec<FileRange>> {
    let place = workspace.argument_at(position)?;
    let view = workspace.project_of(position.file)?;
    let places: Vec<Place> = match view.mention_at(position) {
        // The variable's own `set` is the nearer definition.
        Some(mention)
            if mention.through_variable
                && !crate::language::definition(workspace, position).is_empty() =>
        {
            return None;
        }
        Some(mention) => {
            let targets =
                mention.meanings.iter().map(|(_, it)| view.spelling_of(view.target(it.target)));
            let aliases = mention.meanings.iter().filter(|(_, it)| it.alias);
            targets
                .chain(aliases.map(|(name, it)| view.spelling(*name, it.origin, it.named_at)))
                .collect()
        }
        None => {
            view.property_origins(place, position).iter().map(|it| it.innermost().whole()).collect()
        }
    };
    Some(ranges(workspace, places)).filter(|found| !found.is_empty())
}

fn ranges(workspace: Workspace<'_>, places: impl IntoIterator<Item = Place>) -> Vec<FileRange> {
    let distinct: OrderedSet<Place> = places.into_iter().collect();
    distinct.into_iter().filter_map(|place| workspace.range_of(place)).collect()
}

impl Analysis {
    /// Every command that gives the target under the cursor a value, its own first.
    pub fn implementation(&self, position: FilePosition) -> Cancellable<Vec<FileRange>> {
        self.with(|workspace| {
            let Some(view) = workspace.project_of(position.file) else { return Vec::new() };
            let meanings = view.mention_at(position).map(|it| it.meanings).unwrap_or_default();
            let origins = meanings.iter().flat_map(|(_, meaning)| view.givers(meaning.target));
            // A wrapper's own line is the same for every target, so its call is named too.
            let commands =
                origins.flat_map(|origin| [Some(origin.innermost()), view.outermost_call(origin)]);
            ranges(workspace, commands.flatten().map(model::Site::whole))
        })
    }
}

impl ProjectView<'_> {
    fn givers(self, id: TargetId) -> Vec<Stack> {
        let target = self.target(id);
        let entries = target.properties.iter().flat_map(|(_, property)| property.entries());
        let mut origins: Vec<Stack> = entries.map(|entry| entry.origin).collect();
        origins.sort_by_cached_key(|origin| origin.frames().collect::<Vec<_>>());
        origins.insert(0, target.origin);
        let graph = self.graph();
        for side in [Side::BuildsWith, Side::HandsOn] {
            origins.extend(gather(&graph, id, side).values().map(|it| it.item.origin));
        }
        origins.extend(
            graph.compatible_properties(id).iter().flat_map(|it| &it.says).map(|say| say.origin),
        );
        origins
    }

    /// The commands that declared the values of the property that is named under the cursor.
    fn property_origins(self, place: Place, position: FilePosition) -> Vec<Stack> {
        let workspace = self.workspace;
        let Some(argument) = workspace.range_of(place) else { return Vec::new() };
        let word = workspace.word_at(argument, position);
        let Some(property) = Name::existing(workspace.slice(word)) else { return Vec::new() };
        let before = &workspace.slice(argument)[..(word.span.start - argument.span.start) as usize];
        if let Some((_, parameters)) = before.rsplit_once_str("$<TARGET_PROPERTY:") {
            let owner_end = FilePosition {
                offset: word.span.start - 1 - u32::from(parameters.ends_with(b"},")),
                ..position
            };
            let owners = match parameters {
                [] => self.consumers_of_text(place),
                [.., b','] => self
                    .mention_at(owner_end)
                    .iter()
                    .flat_map(|it| &it.meanings)
                    .map(|(_, it)| it.target)
                    .collect(),
                _ => Vec::new(),
            };
            return owners
                .into_iter()
                .flat_map(|owner| self.resolved_origins(owner, property))
                .collect();
        }
        let owners = self.property_owners(place);
        owners.iter().flat_map(|it| it.entries(property)).map(|entry| entry.origin).collect()
    }

    /// As an expression reads a property, which for some follows the links.
    fn resolved_origins(self, id: TargetId, property: Name) -> Vec<Stack> {
        let graph = self.graph();
        let mut origins: Vec<Stack> =
            self.target(id).properties.entries(property).iter().map(|it| it.origin).collect();
        if let Some(requirement) = Requirement::of_property(property) {
            let language = languages(&graph, id).first().copied();
            let items = if property == requirement.property() {
                graph.requirements(id, requirement, language)
            } else {
                graph.interface_requirements(id, requirement, language)
            };
            origins.extend(items.iter().map(|item| item.origin));
        }
        let compatible =
            graph.compatible_properties(id).into_iter().filter(|it| it.property == property);
        origins.extend(compatible.flat_map(|it| it.says).map(|say| say.origin));
        origins
    }

    /// Whose property the argument at `place` names, in a command that gets or sets one.
    fn property_owners(&self, place: Place) -> Vec<&Properties> {
        let (site, index) = (place.site, place.argument as usize);
        let arguments = self.workspace.arguments(site);
        let after =
            |keyword: &str| arguments[..index].iter().position(|it| *it == keyword.as_bytes());
        let follows_keyword = after("PROPERTY") == index.checked_sub(1);
        let directory = || {
            self.project
                .directories
                .get(&self.directory_of(site))
                .map(|it| &it.properties)
                .into_iter()
                .collect()
        };
        let owners = match self.workspace.command_name(site).as_str() {
            "get_target_property" if index == 2 => 1..2,
            "set_target_properties" => {
                0..after("PROPERTIES").filter(|at| (index - at) % 2 == 1).unwrap_or(0)
            }
            "get_directory_property" if index == 1 => return directory(),
            "get_property" | "set_property" if follows_keyword => match after("TARGET") {
                Some(keyword) => keyword + 1..index - 1,
                None if after("GLOBAL").is_some() => return vec![&self.project.global_properties],
                None if after("DIRECTORY").is_some_and(|at| at + 2 == index) => return directory(),
                None => 0..0,
            },
            _ => 0..0,
        };
        let targets = owners.flat_map(|owner| self.targets_in(site.argument(owner as u32)));
        targets.map(|id| &self.target(id).properties).collect()
    }
}
