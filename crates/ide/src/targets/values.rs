//! Gathers what a target builds with, or hands on, in one configuration.

use std::borrow::Cow;
use std::collections::VecDeque;

use graph::generate::{CompileGroup, hidden_in_flags};
use graph::{Graph, Item, Link, Linked, Requirement, Usage, Via};
use model::{Language, Map, OrderedMap, Set, TargetId, Value, name};

/// A kind of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Section {
    Requirement(Requirement),
    Flags,
    Libraries,
    LinkFlags,
}

impl Section {
    pub const INCLUDES: Section = Section::Requirement(Requirement::IncludeDirectories);
    pub const DEFINITIONS: Section = Section::Requirement(Requirement::CompileDefinitions);
    pub const OPTIONS: Section = Section::Requirement(Requirement::CompileOptions);
    pub const SOURCES: Section = Section::Requirement(Requirement::Sources);

    pub fn label(self) -> Cow<'static, str> {
        match self {
            Section::Requirement(requirement) => requirement.label(),
            Section::Flags => "Flags".into(),
            Section::Libraries => "Libraries".into(),
            Section::LinkFlags => "Link flags".into(),
        }
    }

    /// Its position in a description.
    pub fn rank(self) -> usize {
        match self {
            Section::INCLUDES => 0,
            Section::DEFINITIONS => 1,
            Section::OPTIONS => 2,
            Section::Flags => 4,
            Section::Libraries => 5,
            Section::LinkFlags => 7,
            Section::SOURCES => 9,
            Section::Requirement(Requirement::Custom(..)) => 8,
            Section::Requirement(other) if other.usage() == Usage::Link => 6,
            Section::Requirement(_) => 3,
        }
    }

    pub fn holds_paths(self) -> bool {
        use Requirement::*;
        let paths = [IncludeDirectories, Sources, PrecompileHeaders, LinkDirectories, LinkDepends];
        paths.map(Section::Requirement).contains(&self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    BuildsWith,
    HandsOn,
}

/// What gets a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    All,
    Languages(Vec<Language>),
    Sources(Vec<Value>),
    /// A library that is linked without its usage requirements, or the other way round.
    Usage(Usage),
}

#[derive(Clone, Debug)]
pub(super) struct Gathered {
    pub item: Item,
    pub reach: Reach,
    /// A `-D` or an `-I` among options or flags.
    pub in_flags: bool,
    /// For a library that is a target.
    pub target: Option<TargetId>,
}

/// The same for a value in each configuration. An option can be given more than once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub section: Section,
    pub text: Vec<u8>,
    pub repeat: usize,
}

pub(super) type Values = OrderedMap<Key, Gathered>;

/// Sorted by section, and within one as CMake has them.
pub(super) fn gather(graph: &Graph<'_>, id: TargetId, side: Side) -> Values {
    let target = graph.target(id);
    let mut values = Values::default();
    if side == Side::BuildsWith && (target.imported || !target.kind.compiles()) {
        return values;
    }
    let groups =
        if side == Side::BuildsWith { graph.compile_groups(id) } else { Default::default() };
    add_compile_groups(&mut values, &groups);
    let languages = languages(graph, id);
    let listed = Requirement::BUILT_IN.iter().copied().chain(graph.custom_requirements(id));
    for requirement in listed.filter(|&it| it != Requirement::SystemIncludeDirectories) {
        let section = Section::Requirement(requirement);
        let of = |language| match side {
            Side::BuildsWith => graph.requirements(id, requirement, language),
            Side::HandsOn => graph.interface_requirements(id, requirement, language),
        };
        match requirement {
            _ if !groups.is_empty() && section.rank() <= Section::OPTIONS.rank() => {}
            // Every target has these by default, though only Qt's tools read them.
            Requirement::AutomocMacroNames
                if side == Side::BuildsWith && !target.properties.is_on(name!("AUTOMOC")) => {}
            Requirement::Sources if side == Side::BuildsWith => {
                add(&mut values, section, graph.sources(id).iter().map(|it| it.item.clone()));
            }
            _ if requirement.usage() == Usage::Link
                || section == Section::SOURCES
                || languages.is_empty() =>
            {
                add(&mut values, section, of(None));
            }
            _ => {
                let lists = languages.iter().map(|&language| of(Some(language)));
                add_merged(&mut values, section, lists, false, |holders| {
                    Reach::Languages(holders.iter().map(|&index| languages[index]).collect())
                });
            }
        }
    }
    if side == Side::BuildsWith {
        add(&mut values, Section::LinkFlags, graph.link_line(id).flags);
    }
    add_libraries(&mut values, graph, id, side);
    values.sort_by(|one, _, other, _| one.section.rank().cmp(&other.section.rank()));
    values
}

/// The target's own, or for one that compiles nothing those that a consumer could have.
pub(super) fn languages(graph: &Graph<'_>, id: TargetId) -> Vec<Language> {
    let own = graph.languages(id);
    if own.is_empty() { graph.settings().languages.clone() } else { own.to_vec() }
}

fn add_compile_groups(values: &mut Values, groups: &[CompileGroup]) {
    let reach = |holders: &[usize]| {
        let mut languages: Vec<Language> =
            holders.iter().map(|&index| groups[index].language).collect();
        languages.sort_unstable();
        languages.dedup();
        if groups.iter().filter(|group| languages.contains(&group.language)).count()
            == holders.len()
        {
            Reach::Languages(languages)
        } else {
            Reach::Sources(
                holders.iter().flat_map(|&index| groups[index].sources.clone()).collect(),
            )
        }
    };
    let mut merge = |section, in_flags, list: fn(&CompileGroup) -> Vec<Item>| {
        add_merged(values, section, groups.iter().map(list), in_flags, reach);
    };
    fn hidden(group: &CompileGroup) -> (Vec<Item>, Vec<Item>) {
        hidden_in_flags(&[&group.flags[..], &group.options[..]].concat())
    }
    merge(Section::INCLUDES, false, |group| group.includes.clone());
    merge(Section::INCLUDES, true, |group| hidden(group).1);
    merge(Section::DEFINITIONS, false, |group| group.definitions.clone());
    merge(Section::DEFINITIONS, true, |group| hidden(group).0);
    merge(Section::OPTIONS, false, |group| group.options.clone());
    merge(Section::Flags, false, |group| group.flags.clone());
}

fn add(values: &mut Values, section: Section, items: impl IntoIterator<Item = Item>) {
    add_merged(values, section, [items.into_iter().collect()], false, |_| Reach::All);
}

/// Adds each value of the lists once. `reach` describes the lists that hold one, where not all do.
fn add_merged(
    values: &mut Values,
    section: Section,
    lists: impl IntoIterator<Item = Vec<Item>>,
    in_flags: bool,
    reach: impl Fn(&[usize]) -> Reach,
) {
    let mut merged = OrderedMap::<Key, (Item, Vec<usize>)>::default();
    let mut count = 0;
    for list in lists {
        let mut repeats = Map::<Vec<u8>, usize>::default();
        for item in list {
            let text = item.value.bytes().to_vec();
            let repeat =
                *repeats.entry(text.clone()).and_modify(|repeat| *repeat += 1).or_default();
            merged.entry(Key { section, text, repeat }).or_insert((item, Vec::new())).1.push(count);
        }
        count += 1;
    }
    for (key, (item, holders)) in merged {
        let reach = if holders.len() == count { Reach::All } else { reach(&holders) };
        values.entry(key).or_insert(Gathered { item, reach, in_flags, target: None });
    }
}

/// Breadth first, so that each library has its shortest route. A target goes by its name.
fn add_libraries(values: &mut Values, graph: &Graph<'_>, id: TargetId, side: Side) {
    let interface = |of: TargetId, usage| {
        let interface = graph.link_interface(of, id, usage);
        [&interface.direct[..], &interface.libraries[..]].concat()
    };
    for usage in [Usage::Link, Usage::Compile] {
        let first: Vec<Link> = match side {
            Side::BuildsWith => graph.link_implementation(id, usage).to_vec(),
            Side::HandsOn => interface(id, usage),
        };
        let mut visited = Set::from_iter([id]);
        let mut queue = VecDeque::from([(first, Via::default())]);
        while let Some((links, via)) = queue.pop_front() {
            for link in links {
                let text = match link.item {
                    Linked::Target(target) if visited.insert(target) => {
                        queue.push_back((
                            graph.link_interface(target, id, usage).libraries.clone(),
                            via.then(target, &link),
                        ));
                        target.name.bytes()
                    }
                    Linked::Text if usage == Usage::Link => link.value.bytes(),
                    _ => continue,
                };
                let key = Key { section: Section::Libraries, text: text.to_vec(), repeat: 0 };
                let assumed = link.assumed | via.assumed();
                let item = Item {
                    value: link.value.clone(),
                    origin: link.origin,
                    via: via.clone(),
                    system: false,
                    assumed,
                };
                let (reach, target) =
                    (link.target().map_or(Reach::All, |_| Reach::Usage(usage)), link.target());
                let library = values.entry(key).and_modify(|known| known.reach = Reach::All);
                library.or_insert(Gathered { item, reach, in_flags: false, target });
            }
        }
    }
}
