//! Gathers the sources and the command line of a check, and has them judged.

use bstr::{BString, ByteSlice};
use model::{Name, Set, Value, name};
use text::path;
use toolchain::{Architecture, Dialect, Family, Identity, Probe, SourceFile, Verdict};

use crate::commands::host::languages::KnownLanguage;
use crate::commands::host::{compiler, setting, words};
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;
use crate::state::Owner;

/// Judging a source takes about as long as running this many commands.
const STEPS: u64 = 2000;
/// Headers that the project wrote are followed this far.
const MOST_GENERATED: usize = 50;

/// `None` for what cannot be judged, such as a whole project.
pub(super) fn judge<'db>(
    it: &mut Interpreter<'db>,
    parsed: &Parsed,
) -> Outcome<Option<&'db Verdict>> {
    it.spend(STEPS)?;
    let files = sources(it, parsed)?;
    let (mut compiled, mut generated) = (Vec::new(), Vec::new());
    let mut language = None;
    for file in files {
        let own = language_of(it, &file.path);
        language = language.or(own);
        if own.is_some() { &mut compiled } else { &mut generated }.push(file);
    }
    let Some(language) = language else {
        // A whole project has no sources here, and is taken to build.
        let Some(file) = generated.first() else { return Ok(None) };
        let complaint =
            format!("has no enabled language for `{}`", path::file_name(&file.path).as_bstr());
        return Err(it
            .complaint(complaint)
            .help("name the language in `project` or `enable_language`")
            .into());
    };
    let Some(dialect) = language.dialect.filter(|_| language.name != "ASM") else {
        return Ok(None);
    };
    let arguments = command_line(it, parsed, language);
    add_generated(it, &compiled, &arguments, &mut generated);
    let list = |it: &mut Interpreter, suffix| {
        setting(it, language.key(suffix)).elements().map(|it| it.bytes().into()).collect()
    };
    let probe = Probe {
        identity: identity(it, language),
        program: setting(it, language.key("COMPILER")).bytes().into(),
        workspace: it.settings().workspace.clone(),
        dialect,
        include_dirs: list(it, "IMPLICIT_INCLUDE_DIRECTORIES"),
        link_dirs: list(it, "IMPLICIT_LINK_DIRECTORIES"),
        sources: compiled,
        generated,
        arguments,
        links: !setting(it, "CMAKE_TRY_COMPILE_TARGET_TYPE").is("STATIC_LIBRARY"),
    };
    Ok(Some(probe.judge(it.db())))
}

fn sources(it: &mut Interpreter, parsed: &Parsed) -> Outcome<Vec<SourceFile>> {
    let scratch = path::join(it.top_directory().binary_dir(), b"CMakeFiles/CMakeScratch");
    let read = |it: &mut Interpreter, file: &Value| {
        let complaint = |it: &Interpreter, cause| {
            it.bad_at(file, format_args!("cannot read `{file}`: {cause}"))
        };
        it.read_file(&it.source_path(file)).map_err(|cause| complaint(it, cause))
    };
    let source =
        |path: Vec<u8>, text: &Value| SourceFile { path: path.into(), text: text.bytes().into() };
    let mut files = Vec::new();
    // The oldest form has a binary directory and then one source, or a project's directory.
    let positional =
        parsed.unparsed.get(1).copied().filter(|file| !it.is_directory(&it.source_path(file)));
    for file in
        positional.filter(|_| !parsed.has("SOURCES")).into_iter().chain(parsed.multi("SOURCES"))
    {
        files.push(source(it.source_path(file), &read(it, file)?));
    }
    for section in parsed.sections.iter().filter(|it| it.keyword.starts_with("SOURCE_FROM_")) {
        let [name, origin, ..] = section.values else {
            return Err(
                it.bad_at(section.word, format_args!("needs two values after `{}`", section.word))
            );
        };
        let text = match section.keyword {
            "SOURCE_FROM_CONTENT" => origin.clone(),
            "SOURCE_FROM_VAR" => setting(it, origin),
            _ => read(it, origin)?,
        };
        files.push(source(path::join(&scratch, name), &text));
    }
    Ok(files)
}

fn language_of(it: &mut Interpreter, file: &[u8]) -> Option<&'static KnownLanguage> {
    let extension = file.rsplit_once_str(".")?.1;
    // Objective-C takes `.m` from C where it is enabled.
    let (special, general): (Vec<_>, Vec<_>) =
        KnownLanguage::all().partition(|it| it.name.starts_with("OBJC"));
    special.into_iter().chain(general).find(|language| {
        setting(it, language.key("SOURCE_FILE_EXTENSIONS"))
            .elements()
            .any(|known| known.is(extension))
    })
}

fn identity(it: &mut Interpreter, language: &KnownLanguage) -> Identity {
    let family = match Family::from_id(&setting(it, language.key("COMPILER_ID"))) {
        Some(Family::Clang)
            if setting(it, language.key("COMPILER_FRONTEND_VARIANT")).is("MSVC") =>
        {
            Family::ClangCl
        }
        known => known.unwrap_or(Family::Gnu),
    };
    let processor = setting(it, "CMAKE_SYSTEM_PROCESSOR");
    let usual = Identity::supposed(family, compiler::system_of(it), &processor);
    let architecture = Architecture::named(&setting(it, language.key("COMPILER_ARCHITECTURE_ID")));
    Identity {
        version: setting(it, language.key("COMPILER_VERSION")).to_string(),
        architecture: architecture.or(usual.architecture),
        pointer_size: setting(it, "CMAKE_SIZEOF_VOID_P")
            .text()
            .parse()
            .unwrap_or(usual.pointer_size),
        big_endian: setting(it, language.key("BYTE_ORDER")).is("BIG_ENDIAN"),
        ..usual
    }
}

#[derive(Default)]
struct CommandLine {
    arguments: Vec<BString>,
    seen_targets: Set<Name>,
}

impl CommandLine {
    fn flags(&mut self, text: &[u8]) {
        self.arguments.extend(words(text).into_iter().map(BString::from));
    }

    /// Each element of `list` that needs no generator, after `option`.
    fn each(&mut self, option: &str, list: &Value) {
        let plain = list.elements().filter(|element| !element.contains_str("$<"));
        self.arguments.extend(plain.map(|element| [option.as_bytes(), &element].concat().into()));
    }

    fn link_option(&mut self, option: &[u8]) {
        match option.strip_prefix(b"LINKER:") {
            Some(passed) => self.arguments.push([b"-Wl,", passed].concat().into()),
            None => self.flags(option.strip_prefix(b"SHELL:").unwrap_or(option)),
        }
    }

    /// An imported target stands for its file and its usage requirements.
    fn libraries(&mut self, it: &mut Interpreter, list: &Value) {
        let mut waiting: Vec<Value> = list.elements().collect();
        while let Some(item) = waiting.pop() {
            let Some(meaning) = it.resolve_target(item.name()) else {
                match item.bytes() {
                    b"debug" | b"optimized" | b"general" => {}
                    text if text.contains_str("$<")
                        || text.contains_str("::")
                        || text.ends_with(b">") => {}
                    [b'-', ..] => self.flags(&item),
                    _ => self.arguments.push(item.trim_ascii().into()),
                }
                continue;
            };
            if !self.seen_targets.insert(item.name()) {
                continue;
            }
            let mut property = |name: Name| {
                it.property_value(Owner::Target(meaning.target), name).unwrap_or_default()
            };
            self.each("-I", &property(name!("INTERFACE_INCLUDE_DIRECTORIES")));
            self.each("-D", &property(name!("INTERFACE_COMPILE_DEFINITIONS")));
            self.each("-L", &property(name!("INTERFACE_LINK_DIRECTORIES")));
            waiting.extend(property(name!("INTERFACE_LINK_LIBRARIES")).elements());
            let configuration =
                property(name!("IMPORTED_CONFIGURATIONS")).elements().next().unwrap_or_default();
            let located =
                [Name::of(&[b"IMPORTED_LOCATION_", &configuration]), name!("IMPORTED_LOCATION")];
            waiting.extend(located.into_iter().map(property).find(|file| !file.is_empty()));
        }
    }
}

fn command_line(it: &mut Interpreter, parsed: &Parsed, language: &KnownLanguage) -> Vec<BString> {
    let mut line = CommandLine::default();
    line.flags(&setting(it, language.key("FLAGS")));
    line.flags(&setting(it, "CMAKE_EXE_LINKER_FLAGS"));
    line.each("-I", &setting(it, language.key("STANDARD_INCLUDE_DIRECTORIES")));
    // Before CMP0067 a check does not get the project's standard.
    let inherited =
        if it.is_new(67) { setting(it, language.key("STANDARD")) } else { Value::EMPTY };
    let standard =
        parsed.single(&format!("{}_STANDARD", language.name)).cloned().unwrap_or(inherited);
    if !standard.is_empty() && language.dialect != Some(Dialect::Fortran) {
        let strict = it.peek(language.key("EXTENSIONS")).is_some_and(|value| value.is_off());
        let kind = if strict { "STANDARD" } else { "EXTENSION" };
        line.each(
            "",
            &setting(it, format!("CMAKE_{}{standard}_{kind}_COMPILE_OPTION", language.name)),
        );
    }
    for (name, value) in cache_settings(parsed) {
        match name {
            b"INCLUDE_DIRECTORIES" => line.each("-I", &value),
            b"LINK_DIRECTORIES" => line.each("-L", &value),
            b"LINK_LIBRARIES" => line.libraries(it, &value),
            _ if name == b"COMPILE_DEFINITIONS" || name.ends_with(b"_FLAGS") => {
                line.flags(&value.replace(b";", b" "));
            }
            _ => {}
        }
    }
    for definitions in parsed.multi("COMPILE_DEFINITIONS") {
        definitions.elements().for_each(|definition| line.flags(&definition));
    }
    for options in parsed.multi("LINK_OPTIONS") {
        options.elements().for_each(|option| line.link_option(&option));
    }
    parsed.multi("LINK_LIBRARIES").for_each(|libraries| line.libraries(it, libraries));
    line.arguments
}

/// Each `-DNAME:TYPE=VALUE` of `CMAKE_FLAGS`.
fn cache_settings<'a>(parsed: &Parsed<'a>) -> Vec<(&'a [u8], Value)> {
    let split = |flag: &'a Value| {
        let (name, value) = flag.strip_prefix(b"-D")?.split_once_str("=")?;
        Some((name.split_str(":").next()?, Value::plain(value)))
    };
    parsed.multi("CMAKE_FLAGS").filter_map(split).collect()
}

/// Adds the headers that the sources name and that lie in the project's own folders, as the
/// project sees them now.
fn add_generated(
    it: &mut Interpreter,
    sources: &[SourceFile],
    arguments: &[BString],
    found: &mut Vec<SourceFile>,
) {
    let mut waiting = sources.to_vec();
    while let Some(file) = waiting.pop().filter(|_| found.len() < MOST_GENERATED) {
        let searched = arguments.iter().filter_map(|argument| argument.strip_prefix(b"-I"));
        let directories: Vec<&[u8]> =
            [path::parent(&file.path)].into_iter().chain(searched).collect();
        // A macro may hold the name of a header.
        let names_header = |line: &&[u8]| {
            line.contains_str("include")
                || (line.starts_with(b"#define") && line.contains_str(".h"))
        };
        let includes = file.text.lines().filter(names_header);
        for name in includes.filter_map(|line| line.split(|byte| b"<>\"".contains(byte)).nth(1)) {
            for header in directories.iter().map(|directory| path::absolute(directory, name)) {
                if it.settings().workspace.spells(&header)
                    && found.iter().all(|known| known.path != header)
                    && it.is_file(&header)
                    && let Ok(text) = it.read_file(&header)
                {
                    found.push(SourceFile { path: header.into(), text: text.bytes().into() });
                    waiting.extend(found.last().cloned());
                }
            }
        }
    }
}
