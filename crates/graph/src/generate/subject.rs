//! One target in one configuration, with short ways to its properties and its directory's variables.

use model::{
    Assumed, Code, Language, Name, Policy, Problem, Stack, Target, TargetId, TargetKind, Value,
    name,
};
use smallvec::SmallVec;
use text::shell::Shell;

use crate::{Context, DirectoryView, Graph, Item};

/// What can stand for a `{}` in the pattern of a name.
pub(super) trait Part {
    fn part(&self) -> &[u8];
}

macro_rules! parts {
    ($($type:ty: |$this:ident| $bytes:expr,)*) => {
        $(impl Part for $type {
            fn part(&self) -> &[u8] {
                let $this = self;
                $bytes
            }
        })*
    };
}

parts! {
    &str: |text| text.as_bytes(),
    &[u8]: |bytes| bytes,
    Vec<u8>: |bytes| bytes,
    Name: |name| name.bytes(),
    Language: |language| language.0.bytes(),
    Value: |value| value.bytes(),
}

pub(super) fn fill(pattern: &str, parts: &[&[u8]]) -> Name {
    let mut text = SmallVec::<[u8; 96]>::new();
    let (mut rest, mut parts) = (pattern.as_bytes(), parts.iter());
    while let Some(at) = memchr::memchr(b'{', rest) {
        text.extend_from_slice(&rest[..at]);
        text.extend_from_slice(parts.next().copied().unwrap_or_default());
        rest = &rest[at + 2..];
    }
    text.extend_from_slice(rest);
    Name::new(text)
}

pub(super) fn concat(parts: &[&Value]) -> Value {
    Value::join(parts.iter().copied(), b"")
}

/// `value` as the target's own, declared by the command at `origin`.
pub(super) fn own_item(value: Value, origin: Stack) -> Item {
    Item { assumed: value.assumed(), value, origin, ..Item::default() }
}

impl Item {
    /// Other text that comes from the same place by the same route.
    pub(super) fn respelled(&self, text: impl AsRef<[u8]>) -> Item {
        Item { value: self.value.derive(text), ..self.clone() }
    }

    /// The arguments in this piece of a command line.
    pub(super) fn words(&self, shell: Shell) -> impl Iterator<Item = Item> {
        let whole = self.value.assumed();
        shell.split(&self.value).map(move |word| {
            let value = self.value.slice(word.range).derive(word.text);
            // A word of a line that is assumed in part rests only on what its own text does.
            let assumed = if self.assumed == whole { value.assumed() } else { self.assumed };
            Item { value, assumed, ..self.clone() }
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Subject<'g, 'db> {
    pub graph: &'g Graph<'db>,
    pub target: &'db Target,
    pub id: TargetId,
}

impl<'db> Graph<'db> {
    pub(super) fn subject(&self, id: TargetId) -> Subject<'_, 'db> {
        Subject { graph: self, target: self.target(id), id }
    }
}

impl<'db> Subject<'_, 'db> {
    pub fn is(self, kind: TargetKind) -> bool {
        self.target.kind == kind
    }

    /// Whether the project builds it from sources.
    pub fn compiles(self) -> bool {
        self.target.kind.compiles() && !self.target.imported
    }

    pub fn directory(self) -> &'db DirectoryView {
        self.graph.directory(self.id.directory)
    }

    pub fn source_dir(self) -> &'static [u8] {
        self.directory().source_dir.bytes()
    }

    pub fn binary_dir(self) -> &'static [u8] {
        self.id.directory.binary_dir()
    }

    /// Make changes into each directory to run its commands, while Ninja stays at the top.
    pub fn working_dir(self) -> &'static [u8] {
        let settings = self.graph.settings();
        if settings.generator.name.contains("Make") {
            self.binary_dir()
        } else {
            settings.top.binary_dir()
        }
    }

    pub fn follows(self, policy: u16) -> bool {
        self.graph.follows(&self.target.policies, Policy(policy))
    }

    pub fn property(self, name: Name) -> Option<Value> {
        self.target.properties.value(name)
    }

    /// The property as it is written, with the last command that set it.
    pub fn property_item(self, name: Name) -> Option<Item> {
        let property = self.target.properties.get(name)?;
        Some(own_item(property.value(), property.origin()))
    }

    pub fn has(self, property: Name) -> bool {
        self.target.properties.is_on(property)
    }

    /// The command that switched `property` on.
    pub fn switch(self, property: Name) -> Option<Item> {
        self.property_item(property).filter(|item| item.value.is_on())
    }

    pub fn evaluate(self, item: &Item, language: Option<Language>) -> Value {
        self.graph.evaluate(&item.value, Context::of(self.id).language(language).from(item.origin))
    }

    pub fn variable(self, name: Name) -> Option<&'db Value> {
        self.graph.variable(self.id.directory, name)
    }

    /// Empty where the variable is not set.
    pub fn text_of(self, variable: Name) -> &'db [u8] {
        self.variable(variable).map_or(b"", Value::bytes)
    }

    pub fn is_set_on(self, variable: Name) -> bool {
        self.variable(variable).is_some_and(Value::is_on)
    }

    /// The name that `pattern` gives for the configuration; `None` for the empty one.
    pub fn for_config(self, pattern: &str, stem: impl Part) -> Option<Name> {
        let config = self.graph.config;
        (!config.0.is_empty()).then(|| named!(pattern, stem, config.upper()))
    }

    /// The configuration's name, where the generator keeps the files of several apart.
    pub fn config_folder(self) -> Option<&'static [u8]> {
        let config = self.graph.config.0;
        let apart = self.graph.settings().generator.is_multi_config() && !config.is_empty();
        apart.then(|| config.bytes())
    }

    pub fn is_apple(self) -> bool {
        self.is_set_on(name!("APPLE"))
    }

    /// Whether shared libraries are DLLs, which come with import libraries.
    pub fn has_dlls(self) -> bool {
        !self.text_of(name!("CMAKE_IMPORT_LIBRARY_SUFFIX")).is_empty()
    }

    pub fn targets_msvc(self, language: Language) -> bool {
        let is_msvc = |pattern| self.text_of(named!(pattern, language)) == b"MSVC";
        is_msvc("CMAKE_{}_COMPILER_ID") || is_msvc("CMAKE_{}_SIMULATE_ID")
    }

    /// What a claim about the compiler's abilities rests on.
    pub fn compiler_doubt(self, language: impl Part + Copy) -> Assumed {
        let patterns = ["CMAKE_{}_COMPILER_ID", "CMAKE_{}_COMPILER_VERSION"].into_iter();
        patterns
            .filter_map(|pattern| self.variable(named!(pattern, language)))
            .map(Value::doubt)
            .collect()
    }

    /// The shell that reads the build's command lines.
    pub fn shell(self) -> Shell {
        if self.is_set_on(name!("MSVC")) { Shell::Windows } else { Shell::HOST }
    }

    /// The arguments in a variable that holds a piece of a command line.
    ///
    /// Each has the command that wrote it for its origin, unless that is one of CMake's own.
    pub fn variable_words(self, variable: Name) -> Vec<Item> {
        let Some(line) = self.variable(variable) else { return Vec::new() };
        let cmake_root = self.graph.settings().cmake_root;
        let with_origin = |word: Item| {
            let site = word.value.written().site;
            let is_cmakes =
                |root: Name| text::path::below(root.bytes(), site.file.path()).is_some();
            let asked = site.is_some() && !cmake_root.is_some_and(is_cmakes);
            Item { origin: if asked { Stack::EMPTY.push(site) } else { Stack::EMPTY }, ..word }
        };
        own_item(line.clone(), Stack::EMPTY).words(self.shell()).map(with_origin).collect()
    }

    /// The words of `variable`, and then those of its form for the configuration.
    pub fn configured_words(self, variable: Name) -> Vec<Item> {
        let names = [variable].into_iter().chain(self.for_config("{}_{}", variable));
        names.flat_map(|name| self.variable_words(name)).collect()
    }

    /// The arguments that a variable of the compiler's description lists, added because of `cause`.
    pub fn options_for(self, cause: &Item, variable: Name) -> Vec<Item> {
        let options = self.variable(variable).into_iter().flat_map(Value::elements);
        let caused = |option: Value| Item {
            assumed: cause.assumed | option.assumed(),
            system: false,
            ..cause.respelled(&option)
        };
        options.map(caused).collect()
    }

    /// A fault at the command that declared the target.
    pub fn fault(self, code: Code, message: String) -> Problem {
        Problem::error(code, message).from(self.target.origin).assuming(self.target.assumed)
    }

    /// A fault for which CMake names no command, at the one that gave `item`.
    pub fn fault_in(self, item: &Item, code: Code, message: String) -> Problem {
        let origin = if item.origin.is_empty() { self.target.origin } else { item.origin };
        self.fault(code, message).from(origin).at(item.value.written()).assuming(item.assumed)
    }

    /// A fault that CMake places at the target's declaration, although `item` is the cause.
    pub fn fault_from(self, item: &Item, code: Code, message: String) -> Problem {
        let (problem, place) = (self.fault(code, message), item.value.written());
        if item.origin == self.target.origin || item.origin.is_empty() {
            problem.at(place).assuming(item.assumed)
        } else {
            problem.related("given here", item.origin, place).assuming(item.assumed)
        }
    }
}
