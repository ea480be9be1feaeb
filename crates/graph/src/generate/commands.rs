//! The whole command that compiles each source, as `compile_commands.json` has it.

use bstr::ByteSlice;
use model::{Language, TargetId, Value, name};
use text::path;

use super::groups::{Compilation, Layer};
use super::sources::Source;
use super::subject::Subject;
use crate::{Graph, Item};

/// For a toolchain whose description has no rule.
const USUAL_RULE: &[u8] = b"<COMPILER> <DEFINES> <INCLUDES> <FLAGS> -o <OBJECT> -c <SOURCE>";

type Arguments = Vec<Vec<u8>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompileCommand {
    pub directory: Vec<u8>,
    pub file: Vec<u8>,
    /// The object file's absolute path.
    pub output: Vec<u8>,
    pub arguments: Vec<Vec<u8>>,
}

impl Graph<'_> {
    pub fn compile_commands(&self, id: TargetId) -> Vec<CompileCommand> {
        let subject = self.subject(id);
        let mut commands = Vec::new();
        for compilation in subject.compilations() {
            let sources = compilation.sources.iter();
            commands
                .extend(sources.map(|(source, own)| subject.command(&compilation, source, own)));
        }
        commands
    }
}

/// A flag that ends in a space takes its value as an argument of its own.
fn flag_with_value(flag: &[u8], value: &[u8]) -> Arguments {
    let mut words: Arguments = flag.split_str(" ").map(<[u8]>::to_vec).collect();
    if let Some(last) = words.last_mut() {
        last.extend_from_slice(value);
    }
    words
}

fn texts(items: &[Item]) -> impl Iterator<Item = Vec<u8>> {
    items.iter().map(|item| item.value.to_vec())
}

impl Subject<'_, '_> {
    fn command(self, compilation: &Compilation, source: &Source, own: &Layer) -> CompileCommand {
        let Compilation { language, shared, .. } = compilation;
        let directory = self.working_dir();
        let local = |file: &[u8]| self.as_the_build_sees(file).to_vec();
        let output = path::join(&self.object_dir(), &self.object_name(source));
        let compiler = format!("<CMAKE_{}_COMPILER>", language.0);
        let rule = self.variable(named!("CMAKE_{}_COMPILE_OBJECT", *language));
        let rule = rule.and_then(|rule| rule.elements().last()).unwrap_or(Value::plain(USUAL_RULE));
        let mut arguments = Arguments::new();
        for word in self.shell().split(&rule) {
            match &*word.text {
                text if text == compiler.as_bytes() || text == b"<COMPILER>" => {
                    arguments.extend(self.compiler(*language));
                }
                b"<DEFINES>" => arguments.extend(self.definition_arguments(*language, shared, own)),
                b"<INCLUDES>" => {
                    arguments.extend(
                        [own, shared].iter().flat_map(|it| self.include_arguments(*language, it)),
                    );
                }
                b"<FLAGS>" => {
                    arguments.extend(self.explicit_language(source, *language));
                    for layer in [shared, own] {
                        let lists = [&layer.leading_flags, &layer.options, &layer.trailing_flags];
                        arguments.extend(lists.into_iter().flat_map(|items| texts(items)));
                    }
                }
                text => {
                    arguments.push(self.fill_placeholders(text, |placeholder| match placeholder {
                        b"SOURCE" => Some(source.item.value.to_vec()),
                        b"OBJECT" => Some(local(&output)),
                        b"OBJECT_DIR" => Some(local(&self.object_dir())),
                        b"OBJECT_FILE_DIR" => Some(local(path::parent(&output))),
                        b"TARGET_COMPILE_PDB" => Some(path::join(&local(&self.object_dir()), b"")),
                        _ => None,
                    }))
                }
            }
        }
        arguments.retain(|argument| !argument.is_empty());
        CompileCommand {
            directory: directory.to_vec(),
            file: source.item.value.to_vec(),
            output,
            arguments,
        }
    }

    /// A placeholder that `known` does not fill names a variable.
    fn fill_placeholders(
        self,
        mut word: &[u8],
        known: impl Fn(&[u8]) -> Option<Vec<u8>>,
    ) -> Vec<u8> {
        let mut filled = Vec::new();
        while let Some((before, rest)) = word.split_once_str("<")
            && let Some((placeholder, after)) = rest.split_once_str(">")
        {
            filled.extend_from_slice(before);
            filled.extend(
                known(placeholder)
                    .unwrap_or_else(|| self.text_of(model::Name::new(placeholder)).to_vec()),
            );
            word = after;
        }
        [&filled, word].concat()
    }

    /// The program, with the arguments that choose its target system.
    fn compiler(self, language: Language) -> Arguments {
        let of_language = |pattern| self.text_of(named!(pattern, language));
        let mut arguments = vec![of_language("CMAKE_{}_COMPILER").to_vec()];
        arguments.extend(texts(&self.variable_words(named!("CMAKE_{}_COMPILER_ARG1", language))));
        let sysroot = self
            .variable(name!("CMAKE_SYSROOT_COMPILE"))
            .or_else(|| self.variable(name!("CMAKE_SYSROOT")));
        for (flag, value) in [
            ("CMAKE_{}_COMPILE_OPTIONS_TARGET", of_language("CMAKE_{}_COMPILER_TARGET")),
            (
                "CMAKE_{}_COMPILE_OPTIONS_EXTERNAL_TOOLCHAIN",
                of_language("CMAKE_{}_COMPILER_EXTERNAL_TOOLCHAIN"),
            ),
            ("CMAKE_{}_COMPILE_OPTIONS_SYSROOT", sysroot.map_or(&b""[..], Value::bytes)),
        ] {
            if !value.is_empty() && !of_language(flag).is_empty() {
                arguments.extend(flag_with_value(of_language(flag), value));
            }
        }
        arguments
    }

    fn flag_or(self, pattern: &str, language: Language, usual: &[u8]) -> Vec<u8> {
        let flag = self.text_of(named!(pattern, language));
        if flag.is_empty() { usual } else { flag }.to_vec()
    }

    /// CMake sorts the target's definitions, and then the source's.
    fn definition_arguments(self, language: Language, shared: &Layer, own: &Layer) -> Arguments {
        let flag = self.flag_or("CMAKE_{}_DEFINE_FLAG", language, b"-D");
        let [mut shared, mut own] =
            [shared, own].map(|it| texts(&it.definitions).collect::<Arguments>());
        own.extend(self.config_folder().map(|config| [b"CMAKE_INTDIR=\"", config, b"\""].concat()));
        shared.sort_unstable();
        own.sort_unstable();
        shared
            .iter()
            .chain(&own)
            .flat_map(|definition| flag_with_value(&flag, definition))
            .collect()
    }

    fn include_arguments(self, language: Language, layer: &Layer) -> Arguments {
        let plain = self.flag_or("CMAKE_INCLUDE_FLAG_{}", language, b"-I");
        let system = self.flag_or("CMAKE_INCLUDE_SYSTEM_FLAG_{}", language, &plain);
        let argument =
            |it: &Item| flag_with_value(if it.system { &system } else { &plain }, &it.value);
        let of_kind = |system| layer.includes.iter().filter(move |it| it.system == system);
        let mut arguments: Arguments =
            of_kind(false).chain(of_kind(true)).flat_map(argument).collect();
        let mut searched = vec![&b"/System/Library/Frameworks"[..]];
        for framework in &layer.frameworks {
            let folder = path::parent(&framework.value);
            if !searched.contains(&folder) {
                searched.push(folder);
                let plain = self.flag_or("CMAKE_{}_FRAMEWORK_SEARCH_FLAG", language, b"-F");
                let system =
                    self.flag_or("CMAKE_{}_SYSTEM_FRAMEWORK_SEARCH_FLAG", language, &plain);
                arguments.extend(flag_with_value(
                    if framework.system { &system } else { &plain },
                    folder,
                ));
            }
        }
        if layer.includes.iter().any(|it| it.system) {
            let quiet =
                self.variable_words(named!("_CMAKE_INCLUDE_SYSTEM_FLAG_{}_WARNING", language));
            arguments.extend(texts(&quiet));
        }
        arguments
    }

    /// The flag that names the language, for a source whose `LANGUAGE` is set.
    fn explicit_language(self, source: &Source, language: Language) -> Arguments {
        let is_given =
            self.properties_of(source).is_some_and(|it| it.get(name!("LANGUAGE")).is_some());
        if !is_given || !self.follows(119) {
            return Arguments::new();
        }
        let variable = named!("CMAKE_{}_COMPILE_OPTIONS_EXPLICIT_LANGUAGE", language);
        texts(&self.options_for(&source.item, variable)).collect()
    }
}
