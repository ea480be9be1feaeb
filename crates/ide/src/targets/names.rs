//! From names and positions to targets.

use std::borrow::Cow;

use bstr::ByteSlice;
use model::{DirectoryId, Name, Place, Seen, Site, Stack, Target, TargetId, TargetName};

use crate::{FilePosition, FileRange, ProjectView, Workspace, WrongCall};

/// Commands whose arguments can be spelt like a target without meaning it.
const NEVER_TARGETS: [&str; 12] = [
    "add_subdirectory",
    "cmake_minimum_required",
    "endfunction",
    "endmacro",
    "find_package",
    "function",
    "include",
    "macro",
    "option",
    "project",
    "include_directories",
    "cmake_parse_arguments",
];

/// Commands whose first argument names a variable.
const VARIABLE_FIRST: [&str; 7] = [
    "set",
    "unset",
    "foreach",
    "get_property",
    "get_target_property",
    "find_library",
    "find_program",
];

/// Commands that take a target first, and after it values that are none.
const TARGET_THEN_VALUES: [&str; 9] = [
    "target_include_directories",
    "target_compile_definitions",
    "target_compile_options",
    "target_compile_features",
    "target_link_directories",
    "target_link_options",
    "target_sources",
    "add_custom_target",
    "add_executable",
];

/// A name as it stands in the text, and the targets that it means there.
pub(super) struct Mention {
    pub range: FileRange,
    /// More than one where the line ran several times, or where a variable holds a list.
    pub meanings: Vec<(Name, TargetName)>,
    /// The cursor is on the name of a variable.
    pub through_variable: bool,
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.+-".contains(&byte) || !byte.is_ascii()
}

impl Workspace<'_> {
    /// The name around `position`, within `argument`. A single colon ends it, as in an expression.
    pub(super) fn word_at(self, argument: FileRange, position: FilePosition) -> FileRange {
        let text = self.slice(argument);
        let is_doubled = |at: usize| {
            text.get(at + 1) == Some(&b':') || text.get(at.wrapping_sub(1)) == Some(&b':')
        };
        let belongs = |&at: &usize| is_name_byte(text[at]) || (text[at] == b':' && is_doubled(at));
        let base = argument.span.start as usize;
        let cursor = (position.offset as usize - base).min(text.len());
        let start = (0..cursor).rev().take_while(belongs).last().unwrap_or(cursor);
        let end = (cursor..text.len()).take_while(belongs).last().map_or(cursor, |at| at + 1);
        FileRange { file: argument.file, span: syntax::Span::new(base + start, base + end) }
    }
}

impl<'db> ProjectView<'db> {
    pub(super) fn target(self, id: TargetId) -> &'db Target {
        &self.project.targets[&id]
    }

    /// The target or alias of this name at the top, or else in the first directory that has one.
    pub(super) fn target_named(self, name: &str) -> Result<TargetId, WrongCall> {
        let project = self.project;
        if let Some(meaning) =
            Name::existing(name.as_bytes()).and_then(|name| self.meaning(project.top, name))
        {
            return Ok(meaning.target);
        }
        let local = project.directories.values().flat_map(|it| it.local_names.keys());
        let mut names: Vec<Cow<'_, str>> =
            project.global_names.keys().chain(local).map(|it| it.text()).collect();
        names.sort_unstable();
        names.dedup();
        Err(WrongCall::unknown("target", name, names.iter().map(Cow::as_ref)))
    }

    fn meaning(self, directory: DirectoryId, name: Name) -> Option<TargetName> {
        let anywhere = || {
            self.project
                .directories
                .values()
                .find_map(|it| Some(it.local_names.get(&name)?.meaning))
        };
        self.project.resolve(directory, name).or_else(anywhere)
    }

    /// The directory in which the command first ran, or else the one that its file belongs to.
    pub(super) fn directory_of(self, site: Site) -> DirectoryId {
        let ran =
            |seen: &Seen| if let Seen::Ran(directory) = seen { Some(*directory) } else { None };
        let folder = text::path::parent(site.file.path());
        let own = || {
            self.project
                .directories
                .values()
                .find(|it| it.source_dir.bytes() == folder)
                .map(|it| it.id)
        };
        self.seen(site.whole()).iter().find_map(ran).or_else(own).unwrap_or(self.project.top)
    }

    pub(super) fn mention_at(self, position: FilePosition) -> Option<Mention> {
        let workspace = self.workspace;
        let place = workspace.argument_at(position)?;
        let argument = workspace.range_of(place)?;
        let word = workspace.word_at(argument, position);
        let (before, rest) =
            workspace.slice(argument).split_at((word.span.start - argument.span.start) as usize);
        let after = &rest[word.span.range().len()..];
        let through_variable = before.ends_with(b"${");
        let directory = self.directory_of(place.site);
        let mut meanings = if through_variable { Vec::new() } else { self.declared_at(place) };
        let mut range = argument;
        if meanings.is_empty() && self.may_name_target(place, before) {
            let in_expression = graph::genex::has_expression(before);
            if !through_variable && stands_alone(before, after) {
                let name = Name::existing(workspace.slice(word));
                meanings.extend(name.and_then(|name| Some((name, self.meaning(directory, name)?))));
                range = word;
            } else if in_expression
                && through_variable
                && stands_alone(&before[..before.len() - 2], after.get(1..).unwrap_or_default())
            {
                meanings = self.computed(place, Some(workspace.slice(word)));
                range = word;
            } else if !in_expression {
                meanings = self.computed(place, None);
            }
        }
        (!meanings.is_empty()).then_some(Mention { range, meanings, through_variable })
    }

    /// The targets that the argument is, or comes to.
    pub(super) fn targets_in(self, place: Place) -> Vec<TargetId> {
        let literal = self
            .workspace
            .arguments(place.site)
            .get(place.argument as usize)
            .and_then(|it| Name::existing(it));
        let literal = literal.and_then(|name| self.meaning(self.directory_of(place.site), name));
        literal
            .into_iter()
            .chain(self.computed(place, None).into_iter().map(|(_, it)| it))
            .map(|it| it.target)
            .collect()
    }

    /// The targets whose names a wrapper function makes from this argument.
    fn declared_at(self, place: Place) -> Vec<(Name, TargetName)> {
        let called = self
            .project
            .targets
            .values()
            .filter(|it| it.origin.caller().frames().any(|frame| frame == place.site))
            .filter(|it| !it.is_verifier());
        let named = called.filter(|target| self.spelling_of(target) == place);
        named
            .filter_map(|it| Some((it.id.name, self.project.resolve(it.id.directory, it.id.name)?)))
            .collect()
    }

    pub(super) fn spelling_of(self, target: &Target) -> Place {
        self.spelling(target.id.name, target.origin, target.named_at)
    }

    /// The argument that tells most of `name`, among the calls that declared it.
    pub(super) fn spelling(self, name: Name, origin: Stack, named_at: Place) -> Place {
        let name = name.bytes();
        let mut best = (0, origin.innermost().argument(0));
        for frame in origin.frames().take_while(|&frame| self.is_call(frame)) {
            for (index, word) in self.workspace.arguments(frame).into_iter().enumerate() {
                let place = frame.argument(index as u32);
                let is_wrapper = frame != origin.innermost();
                let told = match word {
                    _ if word == name => usize::MAX,
                    _ if is_wrapper && is_part_of(word, name) => 1 + word.len(),
                    _ => usize::from(is_wrapper && place == named_at),
                };
                if told > best.0 {
                    best = (told, place);
                }
            }
        }
        // With no argument to go by, a wrapper's call still says more than the line inside it.
        let call =
            self.outermost_call(origin).filter(|&call| best.0 == 0 && call != origin.innermost());
        call.map_or(best.1, Site::whole)
    }

    /// Whether the frame is a command with arguments of its own, and no step into another file.
    fn is_call(self, frame: Site) -> bool {
        !matches!(
            self.workspace.command_name(frame).as_str(),
            "" | "include" | "find_package" | "project"
        )
    }

    /// The call of the outermost wrapper around a command, in the file that the command runs for.
    pub(super) fn outermost_call(self, origin: Stack) -> Option<Site> {
        origin.frames().take_while(|&frame| self.is_call(frame)).last()
    }

    fn may_name_target(self, place: Place, before: &[u8]) -> bool {
        let command = self.workspace.command_name(place.site);
        let command = command.as_str();
        let arguments = self.workspace.arguments(place.site);
        let (earlier, index) = (&arguments[..place.argument as usize], place.argument);
        let follows = |keyword: &str| earlier.contains(&keyword.as_bytes());
        let is_value = match command {
            "add_executable" | "add_library" => index > 0 && !follows("ALIAS"),
            "add_custom_target" => false,
            "set_target_properties" => follows("PROPERTIES"),
            "install" | "export" => {
                let is_keyword = |word: &&&[u8]| {
                    word.iter().all(|byte| byte.is_ascii_uppercase() || *byte == b'_')
                };
                earlier
                    .iter()
                    .rfind(is_keyword)
                    .is_none_or(|it| !matches!(*it, b"TARGETS" | b"IMPORTED_RUNTIME_ARTIFACTS"))
            }
            "list" => index == 1 && !before.ends_with(b"${"),
            "if" | "elseif" | "while" => earlier.last() != Some(&&b"TARGET"[..]),
            _ => index > 0 && TARGET_THEN_VALUES.contains(&command),
        };
        let is_variable = index == 0 && VARIABLE_FIRST.contains(&command);
        graph::genex::has_expression(before)
            || !(is_value || is_variable || NEVER_TARGETS.contains(&command))
    }

    /// The targets that the argument came to, or that one variable in it held.
    fn computed(self, place: Place, variable: Option<&[u8]>) -> Vec<(Name, TargetName)> {
        let mut meanings = Vec::new();
        for seen in self.seen(place) {
            let (directory, value) = match seen {
                Seen::Expanded(directory, value) if variable.is_none() => (*directory, Some(value)),
                Seen::Read(name, binding) if variable == Some(name.bytes()) => {
                    (self.directory_of(place.site), binding.value.as_ref())
                }
                _ => continue,
            };
            for name in value
                .iter()
                .flat_map(|it| it.elements())
                .filter_map(|it| Name::existing(it.bytes()))
            {
                let meaning = self.project.resolve(directory, name).map(|meaning| (name, meaning));
                meanings.extend(meaning.filter(|it| !meanings.contains(it)));
            }
        }
        meanings
    }
}

/// Whether a word with this text around it is a whole list element or a whole parameter.
fn stands_alone(before: &[u8], after: &[u8]) -> bool {
    matches!(before.last(), None | Some(b'"' | b';' | b':' | b','))
        && matches!(after.first(), None | Some(b'"' | b';' | b',' | b'>'))
}

/// Whether `name` has `word` between separators, as `absl_strings` has `strings`.
fn is_part_of(word: &[u8], name: &[u8]) -> bool {
    let is_edge = |at: usize| name.get(at).is_none_or(|byte| !byte.is_ascii_alphanumeric());
    !word.is_empty()
        && name.find_iter(word).any(|at| is_edge(at.wrapping_sub(1)) && is_edge(at + word.len()))
}
