//! Compile groups: the sources of a target that compile alike, with all that the compiler gets.

use bstr::ByteSlice;
use model::{Code, Entry, Language, Name, OrderedMap, Set, TargetId, TargetKind, Value, name};
use text::path;
use text::shell::Shell;

use super::precompile::Precompiled;
use super::sources::{Role, Source};
use super::subject::{Subject, own_item};
use crate::{Graph, Item, Requirement};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompileGroup {
    pub language: Language,
    pub sources: Vec<Value>,
    pub includes: Vec<Item>,
    /// Apple frameworks whose headers the sources can include.
    pub frameworks: Vec<Item>,
    pub definitions: Vec<Item>,
    /// The target's and then the sources' `COMPILE_OPTIONS`, an argument each.
    pub options: Vec<Item>,
    /// The rest of the compile line, an argument each.
    pub flags: Vec<Item>,
}

/// What the compiler gets from one level: the target, or a source with its file set.
#[derive(Clone, Default)]
pub(super) struct Layer {
    pub includes: Vec<Item>,
    pub frameworks: Vec<Item>,
    pub definitions: Vec<Item>,
    pub leading_flags: Vec<Item>,
    pub options: Vec<Item>,
    pub trailing_flags: Vec<Item>,
}

impl Layer {
    fn lists(&self) -> [&Vec<Item>; 5] {
        [
            &self.includes,
            &self.definitions,
            &self.leading_flags,
            &self.options,
            &self.trailing_flags,
        ]
    }

    /// Equal for layers that give the same command line.
    fn key(&self) -> Vec<Vec<Vec<u8>>> {
        self.lists().map(|items| items.iter().map(|item| item.value.to_vec()).collect()).into()
    }
}

/// The sources of one language, each with its own layer.
pub(super) struct Compilation {
    pub language: Language,
    pub shared: Layer,
    pub sources: Vec<(Source, Layer)>,
}

impl Graph<'_> {
    pub fn compile_groups(&self, id: TargetId) -> Vec<CompileGroup> {
        let mut groups = OrderedMap::default();
        for Compilation { language, shared, sources } in self.subject(id).compilations() {
            for (source, own) in sources {
                let group = groups.entry((language, own.key())).or_insert_with(|| CompileGroup {
                    language,
                    sources: Vec::new(),
                    frameworks: shared.frameworks.clone(),
                    includes: [&own.includes[..], &shared.includes].concat(),
                    definitions: unique([&shared.definitions[..], &own.definitions].concat()),
                    options: [&shared.options[..], &own.options].concat(),
                    flags: [
                        &shared.leading_flags[..],
                        &shared.trailing_flags,
                        &own.leading_flags,
                        &own.trailing_flags,
                    ]
                    .concat(),
                });
                group.sources.push(source.item.value);
            }
        }
        groups.into_values().collect()
    }

    /// The definition by which a shared library's sources can tell that they are building it.
    pub fn export_symbol(&self, id: TargetId) -> Option<Item> {
        let subject = self.subject(id);
        let shared = subject.is(TargetKind::SharedLibrary) || subject.is(TargetKind::ModuleLibrary);
        if !subject.compiles() || !(shared || subject.is_exporting_executable()) {
            return None;
        }
        let symbol = subject.property_item(name!("DEFINE_SYMBOL")).unwrap_or_else(|| {
            subject.unasked(&text::string::c_identifier(&[id.name.bytes(), b"_EXPORTS"].concat()))
        });
        Some(symbol).filter(|symbol| !symbol.value.is_empty())
    }
}

/// The definitions and the include directories that `-D`, `-I` and their like give among `arguments`.
pub fn hidden_in_flags(arguments: &[Item]) -> (Vec<Item>, Vec<Item>) {
    const FLAGS: [&str; 6] = ["-D", "/D", "-I", "/I", "-isystem", "-external:I"];
    let (mut definitions, mut includes) = (Vec::new(), Vec::new());
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        let Some(flag) = FLAGS.iter().find(|flag| argument.value.starts_with_str(flag)) else {
            continue;
        };
        let attached = &argument.value[flag.len()..];
        let found = if attached.is_empty() {
            arguments.next().cloned()
        } else {
            Some(argument.respelled(attached))
        };
        let list = if flag.ends_with('D') { &mut definitions } else { &mut includes };
        list.extend(found.map(|item| Item { system: flag.len() > 2, ..item }));
    }
    (definitions, includes)
}

fn unique(mut items: Vec<Item>) -> Vec<Item> {
    let mut seen = Set::default();
    items.retain(|item| seen.insert(item.value.to_vec()));
    items
}

/// CMake drops the definitions that not every compiler can take on its command line.
fn passable(definitions: impl IntoIterator<Item = Item>) -> Vec<Item> {
    let passes = |item: &Item| {
        let function_like = item.value.find_byteset("(=").is_some_and(|at| item.value[at] == b'(');
        !function_like && !item.value.contains(&b'#')
    };
    let bare =
        |item: Item| item.value.strip_prefix(b"-D").map(|it| item.respelled(it)).unwrap_or(item);
    unique(definitions.into_iter().filter(passes).map(bare).collect())
}

/// Each `SHELL:` option as the arguments that it holds.
pub(super) fn expand_shell(options: Vec<Item>) -> Vec<Item> {
    const PREFIX: &str = "SHELL:";
    let mut arguments = Vec::with_capacity(options.len());
    for option in options {
        if option.value.starts_with_str(PREFIX) {
            let value = option.value.slice(PREFIX.len()..option.value.len());
            arguments.extend(Item { value, ..option }.words(Shell::Unix));
        } else {
            arguments.push(option);
        }
    }
    arguments
}

impl Subject<'_, '_> {
    /// What CMake adds because the target is what it is.
    fn unasked(self, text: &[u8]) -> Item {
        own_item(Value::plain(text), model::Stack::EMPTY)
    }

    pub fn compilations(self) -> Vec<Compilation> {
        let sources = self.graph.sources(self.id);
        let languages: model::OrderedSet<Language> =
            sources.iter().filter_map(Source::compiled_as).collect();
        let compilation = |language| {
            let precompiled = self.precompiled(language);
            let with_layer =
                |it: &Source| (it.clone(), self.source_layer(it, language, precompiled.as_ref()));
            let own = sources.iter().filter(|it| it.compiled_as() == Some(language));
            Compilation {
                language,
                shared: self.target_layer(language),
                sources: own.map(with_layer).collect(),
            }
        };
        languages.into_iter().map(compilation).collect()
    }

    fn target_layer(self, language: Language) -> Layer {
        let required = |what| self.graph.requirements(self.id, what, Some(language));
        let includes = self.includes(language);
        let mut definitions = Vec::new();
        if let Some(symbol) = self.graph.export_symbol(self.id) {
            definitions
                .extend(symbol.value.elements().map(|value| Item { value, ..symbol.clone() }));
        }
        definitions.extend(required(Requirement::CompileDefinitions));
        self.add_msvc_definitions(language, &mut definitions);
        Layer {
            leading_flags: self.leading_flags(language),
            frameworks: includes.frameworks,
            includes: includes.directories,
            definitions: passable(definitions),
            options: expand_shell(required(Requirement::CompileOptions)),
            trailing_flags: self.trailing_flags(language),
        }
    }

    fn add_msvc_definitions(self, language: Language, definitions: &mut Vec<Item>) {
        if !(self.follows(203) || self.follows(204)) || !self.targets_msvc(language) {
            return;
        }
        if self.follows(203) && self.is(TargetKind::SharedLibrary) {
            definitions.push(self.unasked(b"_WINDLL"));
        }
        let is_character_set = |item: &Item| {
            matches!(item.value.split_str("=").next(), Some(b"_UNICODE" | b"_SBCS" | b"_MBCS"))
        };
        if self.follows(204) && !definitions.iter().any(is_character_set) {
            definitions.push(self.unasked(b"_MBCS"));
        }
    }

    pub fn source_layer(
        self,
        source: &Source,
        language: Language,
        precompiled: Option<&Precompiled>,
    ) -> Layer {
        let mut layer = Layer::default();
        if let Some(header) = precompiled.filter(|_| self.uses_precompiled(source)) {
            layer.trailing_flags =
                self.precompile_flags(header, language, source.role == Role::PrecompiledHeader);
        }
        let (properties, set) = (self.properties_of(source), self.file_set_of(source));
        if properties.is_none() && set.is_none() {
            return layer;
        }
        let own = |property: Name| properties.map_or(&[][..], |it| it.entries(property));
        // A consumer compiles the files of a dependency's set with that set's interface.
        let prefix = if source.item.via.is_empty() { "" } else { "INTERFACE_" };
        let of_set = |property: &str| {
            set.map_or(&[][..], |it| it.entries(named!("{}{}", prefix, property).bytes()))
        };
        let elements = |lists: &[&[Entry]]| -> Vec<Item> {
            lists.iter().flat_map(|entries| self.elements_of(entries, Some(language))).collect()
        };
        let per_config = self.for_config("COMPILE_DEFINITIONS_{}{}", "").map_or(&[][..], own);
        layer.definitions = passable(elements(&[
            own(name!("COMPILE_DEFINITIONS")),
            per_config,
            of_set("COMPILE_DEFINITIONS"),
        ]));
        // A set's options are treated like a target's, while a source's are passed as they are.
        layer.options = elements(&[own(name!("COMPILE_OPTIONS"))]);
        layer.options.extend(expand_shell(unique(elements(&[of_set("COMPILE_OPTIONS")]))));
        for entry in own(name!("COMPILE_FLAGS")) {
            let line = self.evaluate(&own_item(entry.value.clone(), entry.origin), Some(language));
            layer.leading_flags.extend(own_item(line, entry.origin).words(self.shell()));
        }
        let includes =
            elements(&[of_set("INCLUDE_DIRECTORIES"), own(name!("INCLUDE_DIRECTORIES"))]);
        layer.includes = self.source_includes(source, language, includes);
        layer
    }

    fn source_includes(
        self,
        source: &Source,
        language: Language,
        mut includes: Vec<Item>,
    ) -> Vec<Item> {
        if includes.is_empty() {
            return includes;
        }
        let system = self.graph.system_includes(self.id, Some(language));
        for item in &mut includes {
            if !path::is_absolute(&item.value) {
                let file = path::file_name(&source.item.value).as_bstr();
                let message = format!(
                    "the source `{file}` has the relative include directory `{}`",
                    item.value
                );
                let fault = self.fault_in(item, Code::RelativeInclude, message);
                self.graph.report(fault.help("start it with `${CMAKE_CURRENT_SOURCE_DIR}/`"));
            }
            item.value = item.value.derive(path::with_forward_slashes(&item.value));
            item.system = system.contains(item.value.bytes());
        }
        unique(includes)
    }
}
