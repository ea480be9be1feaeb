//! `cmake_pkg_config`.

use bstr::{BString, ByteSlice};
use model::{Code, Name, Problem, Value, name};
use toolchain::pkg_config::{Installed, Package, Requirement, Search};

use super::{locate, process};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;
use crate::state::Owner;

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &["REQUIRED", "EXACT", "QUIET"],
    single: &[
        "STRICTNESS",
        "ENV_MODE",
        "DISABLE_UNINSTALLED",
        "PC_SYSROOT_DIR",
        "TOP_BUILD_DIR",
        "ALLOW_SYSTEM_INCLUDES",
        "ALLOW_SYSTEM_LIBS",
        "NAME",
        "PREFIX",
    ],
    multi: &[
        "PC_LIBDIR",
        "PC_PATH",
        "SYSTEM_INCLUDE_DIRS",
        "SYSTEM_LIBRARY_DIRS",
        "BIND_PC_REQUIRES",
    ],
};

/// Where to look, and how to rewrite what is found.
struct Lookup {
    directories: Vec<BString>,
    overrides: Vec<(BString, BString)>,
    root: Vec<u8>,
    system_includes: Vec<BString>,
    system_libraries: Vec<BString>,
}

pub(super) fn cmake_pkg_config(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [verb, rest @ ..] = arguments else {
        return Err(it.bad("needs `EXTRACT`, `POPULATE` or `IMPORT`"));
    };
    if !matches!(verb.bytes(), b"EXTRACT" | b"POPULATE" | b"IMPORT") {
        return Err(
            it.bad_at(verb, format_args!("takes `EXTRACT`, `POPULATE` or `IMPORT`, not `{verb}`"))
        );
    }
    let parsed = KEYWORDS.parse(rest);
    let Some(&name) = parsed.unparsed.first() else { return Err(it.bad("needs a package")) };
    let constraint = parsed.unparsed.get(1).map(|version| {
        let (operator, version) = version.split_at(version.find_not_byteset("<>=! ").unwrap_or(0));
        (if parsed.has("EXACT") { b"=" } else { operator.trim_ascii() }.into(), version.into())
    });
    let wanted = Requirement { name: name.bytes().into(), constraint };
    let lookup = Lookup::new(it, &parsed);
    let outcome = match verb.bytes() {
        b"EXTRACT" => lookup.find(it, &wanted).map(|package| lookup.extract(it, &package)),
        _ => match lookup.requirements(it, wanted, &parsed) {
            Ok(properties) if verb.is("IMPORT") => {
                Ok(import(it, parsed.single("NAME").unwrap_or(name), properties)?)
            }
            other => other.map(|_| ()),
        },
    };
    if !verb.is("EXTRACT") {
        it.set_computed(
            Name::of(&[b"PKGCONFIG_", name, b"_FOUND"]),
            if outcome.is_ok() { "TRUE" } else { "FALSE" },
        );
    }
    match outcome {
        Err(reason) if parsed.has("REQUIRED") => {
            let mark = it.after_error();
            it.may_have_targets(
                Name::of(&[b"PkgConfig::", parsed.single("NAME").unwrap_or(name)]),
                mark,
            );
            let problem =
                Problem::error(Code::MissingPackage, format!("`{name}` is required, but {reason}"));
            Err(problem
                .at(name.written())
                .help("install it, or add its folder to `PKG_CONFIG_PATH`")
                .into())
        }
        _ => Ok(()),
    }
}

type Properties = [(&'static str, Vec<BString>); 4];

fn import(it: &mut Interpreter, name: &Value, properties: Properties) -> Outcome {
    let target = name.derive([b"PkgConfig::", name.bytes()].concat());
    if it.resolve_target(target.name()).is_some() {
        return Ok(());
    }
    it.call(
        b"add_library",
        &[target.clone(), Value::plain("INTERFACE"), Value::plain("IMPORTED")],
    )?;
    let Some(meaning) = it.resolve_target(target.name()) else { return Ok(()) };
    for (property, values) in properties.into_iter().filter(|(_, values)| !values.is_empty()) {
        it.set_property_value(
            Owner::Target(meaning.target),
            Name::new(property),
            it.computed(bstr::join(";", values)),
        );
    }
    Ok(())
}

/// The options that start with `flag`, and the others.
fn partition(options: Vec<BString>, flag: &str) -> (Vec<BString>, Vec<BString>) {
    options.into_iter().partition(|option| option.starts_with_str(flag))
}

impl Lookup {
    fn new(it: &mut Interpreter, parsed: &Parsed) -> Lookup {
        // An option wins over its variable, and that over what pkg-config would use.
        let mut given = |keyword: &str, variable: &str| -> Option<Vec<BString>> {
            let listed = parsed.has(keyword).then(|| Value::list(parsed.multi(keyword)));
            let list =
                listed.or_else(|| it.peek(Name::new(format!("CMAKE_PKG_CONFIG_{variable}"))))?;
            Some(list.elements().map(|element| element.bytes().into()).collect())
        };
        let (extra, standard) = (given("PC_PATH", "PC_PATH"), given("PC_LIBDIR", "PC_LIB_DIRS"));
        let (root, build_dir) =
            (given("PC_SYSROOT_DIR", "SYSROOT_DIR"), given("TOP_BUILD_DIR", "TOP_BUILD_DIR"));
        let mut system = |kind: [&str; 4]| {
            let allowed = given(kind[0], kind[1])
                .is_some_and(|it| it.iter().any(|it| text::truth::is_on(it)));
            if allowed { Some(Vec::new()) } else { given(kind[2], kind[3]) }
        };
        let includes = system([
            "ALLOW_SYSTEM_INCLUDES",
            "ALLOW_SYS_INCLUDES",
            "SYSTEM_INCLUDE_DIRS",
            "SYS_INCLUDE_DIRS",
        ]);
        let libraries =
            system(["ALLOW_SYSTEM_LIBS", "ALLOW_SYS_LIBS", "SYSTEM_LIBRARY_DIRS", "SYS_LIB_DIRS"]);
        let program = locate(it, b"pkg-config").unwrap_or_default();
        process::with_pkg_config(it, &program, |installed| {
            let nothing = |_: &str| None;
            let ignores = parsed.single("ENV_MODE").is_some_and(|mode| mode.is("IGNORE"));
            let installed = Installed {
                environment: if ignores { &nothing } else { installed.environment },
                ..*installed
            };
            let root = root
                .map(|it| it.concat())
                .or_else(|| (installed.environment)("PKG_CONFIG_SYSROOT_DIR"));
            let mut overrides =
                vec![("pc_sysrootdir".into(), root.as_deref().unwrap_or(b"/").into())];
            overrides.extend(build_dir.map(|it| ("pc_top_builddir".into(), it.concat().into())));
            let extra = extra.unwrap_or_else(|| installed.extra_directories());
            let directories =
                [extra, standard.unwrap_or_else(|| installed.standard_directories())].concat();
            Lookup {
                directories,
                overrides,
                root: root.unwrap_or_default(),
                system_includes: includes.unwrap_or_else(|| installed.system_include_dirs()),
                system_libraries: libraries.unwrap_or_else(|| installed.system_library_dirs()),
            }
        })
    }

    fn find(&self, it: &mut Interpreter, wanted: &Requirement) -> Result<Package, String> {
        let (directories, overrides) = (self.directories.clone(), self.overrides.clone());
        process::with_pkg_config(it, b"", |installed| {
            Search { read: installed.read, directories, overrides }.find(wanted)
        })
    }

    fn extract(&self, it: &mut Interpreter, package: &Package) {
        let mut set = |name: &str, text: &[u8]| {
            it.set_computed(Name::new(format!("CMAKE_PKG_CONFIG_{name}")), text)
        };
        for field in ["NAME", "DESCRIPTION", "VERSION"] {
            set(field, package.field(&field.to_lowercase()));
        }
        for field in ["PROVIDES", "CONFLICTS", "REQUIRES", "REQUIRES_PRIVATE"] {
            let listed = Requirement::list(package.field(&field.to_lowercase().replace('_', ".")));
            set(field, &bstr::join(";", listed.iter().map(|requirement| &requirement.name)));
        }
        for (field, suffix) in [("", ""), (".private", "_PRIVATE")] {
            let options = |name: &str, flag, system| {
                Installed::relocate(
                    package.arguments(&format!("{name}{field}")),
                    flag,
                    system,
                    &self.root,
                )
            };
            let (compile, link) = (
                options("cflags", "-I", &self.system_includes),
                options("libs", "-L", &self.system_libraries),
            );
            set(&format!("CFLAGS{suffix}"), &bstr::join(" ", &compile));
            set(&format!("LIBS{suffix}"), &bstr::join(" ", &link));
            let ((includes, compile), (directories, link)) =
                (partition(compile, "-I"), partition(link, "-L"));
            let (names, link) = partition(link, "-l");
            let lists = [
                ("INCLUDES", includes),
                ("COMPILE_OPTIONS", compile),
                ("LIBDIRS", directories),
                ("LIBNAMES", names),
                ("LINK_OPTIONS", link),
            ];
            lists
                .into_iter()
                .for_each(|(name, list)| set(&format!("{name}{suffix}"), &bstr::join(";", list)));
        }
    }

    /// The usage requirements of a package with all that it requires.
    fn requirements(
        &self,
        it: &mut Interpreter,
        wanted: Requirement,
        parsed: &Parsed,
    ) -> Result<Properties, String> {
        // A binding also holds for the packages that later calls resolve.
        let prefix = parsed.single("PREFIX").map_or(Name::EMPTY, Value::name);
        let bindings = Owner::Private(name!("pkg-config bindings"), prefix);
        for (name, target) in
            parsed.multi("BIND_PC_REQUIRES").filter_map(|pair| pair.split_once_str("="))
        {
            it.set_property_value(bindings, Name::new(name), Value::plain(target));
        }
        let (mut compile, mut link, mut targets) = (Vec::new(), Vec::new(), Vec::new());
        let (mut waiting, mut seen) = (vec![wanted], model::Set::default());
        while let Some(requirement) = waiting.pop() {
            let bound = it.property_value(bindings, Name::new(&requirement.name));
            if let Some(target) = bound.filter(|_| !seen.is_empty()) {
                targets.push(target.bytes().into());
            } else if seen.insert(requirement.name.clone()) {
                let package = self.find(it, &requirement)?;
                compile.extend(Installed::relocate(
                    package.arguments("cflags"),
                    "-I",
                    &[],
                    &self.root,
                ));
                link.extend(Installed::relocate(package.arguments("libs"), "-L", &[], &self.root));
                waiting.extend(package.requirements(false).into_iter().rev());
            }
        }
        let bare =
            |options: Vec<BString>| options.iter().map(|option| option[2..].into()).collect();
        let ((includes, compile), (directories, link)) =
            (partition(compile, "-I"), partition(link, "-L"));
        Ok([
            ("INTERFACE_INCLUDE_DIRECTORIES", bare(includes)),
            ("INTERFACE_COMPILE_OPTIONS", compile),
            ("INTERFACE_LINK_DIRECTORIES", bare(directories)),
            ("INTERFACE_LINK_LIBRARIES", [link, targets].concat()),
        ])
    }
}
