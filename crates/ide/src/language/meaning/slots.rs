//! Which arguments of built-in commands name variables, targets, properties and files.

use std::sync::LazyLock;

use model::Map;

use super::{Access, Holder, Slot, condition, keywords};

/// A row holds commands, the words that they start with, and the arguments after those.
///
/// `|` divides alternatives. A lower-case word is a [`slot`], `_` is any text, and `*` repeats. An
/// upper-case word is a keyword, with its own slots after it. `..` skips to the last argument.
#[rustfmt::skip]
const FORMS: &[(&str, &str)] = &[
    ("set", "write PARENT_SCOPE CACHE"),
    ("unset", "write PARENT_SCOPE|CACHE"),
    ("option|site_name|build_command|get_filename_component", "write"),
    ("separate_arguments", "update"),
    ("cmake_host_system_information RESULT", "write"),
    ("mark_as_advanced", "read*"),
    ("variable_watch", "read command"),
    ("function|macro", "define parameter*"),
    ("endfunction|endmacro", "command"),
    ("foreach", "parameter IN|RANGE|ITEMS LISTS|ZIP_LISTS read*"),
    ("endforeach", "read"),
    ("return|block", "PROPAGATE update*"),
    ("math EXPR", "write"),
    ("list LENGTH|GET|JOIN|SUBLIST|FIND", "read .. write"),
    ("list POP_BACK|POP_FRONT", "update write*"),
    ("list APPEND|PREPEND|INSERT|FILTER|REMOVE_ITEM|REMOVE_AT|REMOVE_DUPLICATES|REVERSE|SORT", "update"),
    ("list TRANSFORM", "update APPEND|PREPEND|REPLACE OUTPUT_VARIABLE write"),
    ("string APPEND|PREPEND", "update"),
    ("string CONCAT|TIMESTAMP|UUID|MD5|SHA1|SHA224|SHA256|SHA384|SHA512|SHA3_224|SHA3_256|SHA3_384|SHA3_512", "write"),
    ("string JSON", "write ERROR_VARIABLE write"),
    ("string JOIN|TOLOWER|TOUPPER|LENGTH|STRIP|GENEX_STRIP|HEX|CONFIGURE|MAKE_C_IDENTIFIER", "_ write"),
    ("string FIND|REPLACE|REPEAT", "_ _ write"),
    ("string SUBSTRING", "_ _ _ write"),
    ("string COMPARE", "keyword _ _ write"),
    ("string ASCII|RANDOM", ".. write"),
    ("string REGEX REPLACE", "_ _ write"),
    ("string REGEX QUOTE", "write"),
    ("string REGEX MATCH|MATCHALL", "_ write"),
    ("file READ|STRINGS|SIZE|TIMESTAMP|READ_SYMLINK|REAL_PATH|TO_CMAKE_PATH|TO_NATIVE_PATH|MD5|SHA1|SHA224|SHA256|SHA384|SHA512|SHA3_224|SHA3_256|SHA3_384|SHA3_512", "file write"),
    ("file GLOB|GLOB_RECURSE", "write file*"),
    ("file RELATIVE_PATH", "write directory file"),
    ("file WRITE|APPEND", "file"),
    ("file COPY|INSTALL|REMOVE|REMOVE_RECURSE|TOUCH|TOUCH_NOCREATE|CHMOD|CHMOD_RECURSE", "file* DESTINATION _"),
    ("file RENAME|COPY_FILE|CREATE_LINK", "file file RESULT write"),
    ("file MAKE_DIRECTORY", "directory* RESULT write"),
    ("file GENERATE|CONFIGURE", "INPUT file TARGET target"),
    ("file DOWNLOAD|UPLOAD|LOCK", "STATUS|LOG|RESULT_VARIABLE write"),
    ("file GET_RUNTIME_DEPENDENCIES", "RESOLVED_DEPENDENCIES_VAR|UNRESOLVED_DEPENDENCIES_VAR write"),
    ("file ARCHIVE_CREATE|ARCHIVE_EXTRACT", "INPUT file PATHS file*"),
    ("cmake_path SET", "write"),
    ("cmake_path CONVERT|COMPARE", ".. write"),
    ("cmake_path APPEND|APPEND_STRING|REMOVE_FILENAME|REPLACE_FILENAME|REMOVE_EXTENSION|REPLACE_EXTENSION|NORMAL_PATH|RELATIVE_PATH|ABSOLUTE_PATH", "update OUTPUT_VARIABLE write"),
    ("cmake_path GET|HASH|NATIVE_PATH|IS_ABSOLUTE|IS_RELATIVE|IS_PREFIX|HAS_ROOT_NAME|HAS_ROOT_DIRECTORY|HAS_ROOT_PATH|HAS_FILENAME|HAS_EXTENSION|HAS_STEM|HAS_RELATIVE_PART|HAS_PARENT_PATH", "read .. write"),
    ("cmake_language CALL", "command"),
    ("cmake_language DEFER", "CALL command ID_VAR|GET_CALL_IDS write"),
    ("cmake_language SET_DEPENDENCY_PROVIDER", "command"),
    ("cmake_language GET_MESSAGE_LOG_LEVEL", "write"),
    ("cmake_language EVAL|EXIT|TRACE", ""),
    ("cmake_policy SET", "policy"),
    ("cmake_policy GET", "policy write"),
    ("cmake_policy VERSION|PUSH|POP", ""),
    ("execute_process", "RESULT_VARIABLE|RESULTS_VARIABLE|OUTPUT_VARIABLE|ERROR_VARIABLE write INPUT_FILE file WORKING_DIRECTORY directory"),
    ("find_file|find_library|find_path|find_program", "write HINTS|PATHS directory* VALIDATOR command"),
    ("find_package|find_dependency", "package HINTS|PATHS directory*"),
    ("try_compile", "write SOURCES file* LINK_LIBRARIES target* OUTPUT_VARIABLE|COPY_FILE_ERROR write"),
    ("try_run", "write write SOURCES file* LINK_LIBRARIES target* OUTPUT_VARIABLE|COMPILE_OUTPUT_VARIABLE|RUN_OUTPUT_VARIABLE write"),
    ("include", "module RESULT_VARIABLE write"),
    ("add_subdirectory", "subdirectory"),
    ("configure_file", "file"),
    ("aux_source_directory", "directory update"),
    ("project", "_ language* VERSION|COMPAT_VERSION|DESCRIPTION|HOMEPAGE_URL|SPDX_LICENSE _ LANGUAGES language*"),
    ("enable_language", "language*"),
    ("add_library|add_executable", "declare file* ALIAS target"),
    ("add_custom_target", "declare DEPENDS target* SOURCES file* COMMAND target"),
    ("add_custom_command", "TARGET|COMMAND target DEPENDS target* MAIN_DEPENDENCY file"),
    ("add_test", "NAME _ COMMAND target"),
    ("add_dependencies|target_link_libraries|link_libraries", "target*"),
    ("target_include_directories|target_link_directories", "target directory*"),
    ("include_directories|link_directories", "directory*"),
    ("target_sources", "target file* PUBLIC|PRIVATE|INTERFACE|FILES file* FILE_SET|TYPE _ BASE_DIRS directory*"),
    ("target_precompile_headers", "target file* REUSE_FROM target"),
    ("target_compile_features", "target feature*"),
    ("target_compile_definitions|target_compile_options|target_link_options", "target"),
    ("source_group", "TREE directory FILES file*"),
    ("set_target_properties", "target* PROPERTIES pair*"),
    ("set_source_files_properties", "file* TARGET_DIRECTORY target* DIRECTORY directory* PROPERTIES pair*"),
    ("set_directory_properties|set_tests_properties", "PROPERTIES pair*"),
    ("set_property", "TARGET|TARGET_DIRECTORY target* SOURCE file* DIRECTORY directory CACHE read* PROPERTY property _*"),
    ("get_property", "write TARGET|TARGET_DIRECTORY target SOURCE file DIRECTORY directory CACHE read PROPERTY property"),
    ("define_property", "PROPERTY property INITIALIZE_FROM_VARIABLE read"),
    ("get_target_property", "write target property"),
    ("get_source_file_property", "write file .. property"),
    ("get_directory_property|get_cmake_property", "write .. property"),
    ("get_test_property", "_ property .. write"),
    ("install TARGETS|IMPORTED_RUNTIME_ARTIFACTS", "target* EXPORT|DESTINATION|COMPONENT|FILE_SET|RUNTIME|LIBRARY|ARCHIVE CONFIGURATIONS configuration*"),
    ("install FILES|PROGRAMS|SCRIPT", "file* DESTINATION|COMPONENT|RENAME|TYPE CONFIGURATIONS configuration*"),
    ("install DIRECTORY", "directory* DESTINATION|COMPONENT|TYPE|PATTERN|REGEX"),
    ("install EXPORT|CODE|PACKAGE_INFO|SBOM|RUNTIME_DEPENDENCY_SET|EXPORT_ANDROID_MK", "_"),
    ("export", "TARGETS target*"),
];

/// `None` for `..`.
fn slot(word: &str) -> Option<Slot> {
    Some(match word {
        "read" => Slot::Variable(Access::Read),
        "write" => Slot::Variable(Access::Write),
        "parameter" => Slot::Variable(Access::Declaration),
        "update" => Slot::Update,
        "command" => Slot::Command(Access::Read),
        "define" => Slot::Command(Access::Declaration),
        "target" => Slot::Target(Access::Read),
        "declare" => Slot::Target(Access::Declaration),
        "property" | "pair" => Slot::Property(Holder::Target),
        "keyword" => Slot::Keyword,
        "module" => Slot::Module,
        "package" => Slot::Package,
        "policy" => Slot::Policy,
        "language" => Slot::Language,
        "configuration" => Slot::Configuration,
        "feature" => Slot::Feature,
        "file" => Slot::File,
        "directory" => Slot::Directory,
        "subdirectory" => Slot::Subdirectory,
        "_" => Slot::Text,
        ".." => return None,
        _ => unreachable!("`{word}` is not a slot"),
    })
}

/// The slots at the start of a form, or after one of its keywords.
#[derive(Clone, Default)]
struct Section {
    keywords: Vec<&'static str>,
    slots: Vec<Option<Slot>>,
    /// How many of the last slots repeat.
    repeated: usize,
}

#[derive(Clone)]
struct Form {
    head: Vec<Vec<&'static str>>,
    sections: Vec<Section>,
}

static BY_COMMAND: LazyLock<Map<&str, Vec<Form>>> = LazyLock::new(|| {
    let mut forms = Map::<&str, Vec<Form>>::default();
    for (head, arguments) in FORMS {
        let mut sections = vec![Section::default()];
        for word in arguments.split_whitespace() {
            if word.starts_with(|first: char| first.is_ascii_uppercase()) {
                sections
                    .push(Section { keywords: word.split('|').collect(), ..Section::default() });
            } else if let Some(section) = sections.last_mut() {
                let pair = word == "pair*";
                section.slots.push(slot(word.trim_end_matches('*')));
                section.slots.extend(pair.then_some(Some(Slot::Text)));
                section.repeated = usize::from(word.ends_with('*')) + usize::from(pair);
            }
        }
        let mut head: Vec<Vec<&str>> = head.split(' ').map(|it| it.split('|').collect()).collect();
        for command in head.remove(0) {
            let form = Form { head: head.clone(), sections: sections.clone() };
            forms.entry(command).or_default().push(form);
        }
    }
    forms
});

fn forms<'a>(command: &str, words: &'a [&str]) -> impl Iterator<Item = &'static Form> + use<'a> {
    let all = BY_COMMAND.get(command).into_iter().flatten();
    all.filter(move |form| {
        form.head.iter().zip(words).all(|(choices, word)| choices.contains(word))
    })
}

/// The words that can follow `words` to choose a form of the command, as `APPEND` does for `list`.
pub fn subcommands(command: &str, words: &[&str]) -> Vec<&'static str> {
    forms(command, words).filter_map(|form| form.head.get(words.len())).flatten().copied().collect()
}

/// A slot for each of `words`. `command` is in lower case.
pub fn slots(command: &str, words: &[&str], is_unquoted: impl Fn(usize) -> bool) -> Vec<Slot> {
    if condition::takes_condition(command) {
        return condition::slots(words, is_unquoted);
    }
    let plain = Form { head: Vec::new(), sections: vec![Section::default()] };
    let form = forms(command, words).next().unwrap_or(&plain);
    let (others, heads) = (keywords(command), subcommands(command, &[]));
    let (mut section, mut position) = (&form.sections[0], 0);
    let mut result = vec![Slot::Keyword; form.head.len().min(words.len())];
    for (index, word) in words.iter().enumerate().skip(result.len()) {
        let fixed = section.slots.len() - section.repeated;
        let leading = section.keywords.is_empty();
        if section.slots.get(position) == Some(&None) && index + 1 == words.len() {
            position += 1;
        }
        let required = position < fixed && section.slots[position].is_some();
        let may_be_keyword = is_unquoted(index) && section.repeated < 2 && !(leading && required);
        let opened = form.sections.iter().find(|it| may_be_keyword && it.keywords.contains(word));
        let is_other = may_be_keyword && !required && others.contains(word);
        if let Some(opened) = opened {
            (section, position) = (opened, 0);
            result.push(Slot::Keyword);
        } else if is_other && (form.head.is_empty() || !heads.contains(word)) {
            if !leading {
                section = &plain.sections[0];
            }
            result.push(Slot::Keyword);
        } else {
            let slot = section.slots.get(position).copied().flatten();
            result.push(match slot {
                Some(Slot::Property(_)) => Slot::Property(holder(command, words)),
                _ => slot.unwrap_or(Slot::Text),
            });
            position += usize::from(slot.is_some());
            if position == section.slots.len() {
                position -= section.repeated;
            }
        }
    }
    result
}

fn holder(command: &str, words: &[&str]) -> Holder {
    let scope = words.get(usize::from(command == "get_property")).copied().unwrap_or_default();
    match (command, scope) {
        ("set_target_properties" | "get_target_property", _) => Holder::Target,
        ("set_source_files_properties" | "get_source_file_property", _) => Holder::Source,
        ("set_directory_properties" | "get_directory_property", _) => Holder::Directory,
        ("set_tests_properties" | "get_test_property", _) | (_, "TEST") => Holder::Test,
        ("get_cmake_property", _) | (_, "GLOBAL") => Holder::Global,
        (_, "SOURCE") => Holder::Source,
        (_, "DIRECTORY") => Holder::Directory,
        (_, "CACHE") => Holder::Cache,
        (_, "INSTALL") => Holder::Install,
        (_, "FILE_SET") => Holder::FileSet,
        _ => Holder::Target,
    }
}
