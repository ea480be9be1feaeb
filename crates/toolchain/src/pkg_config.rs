//! Reads `.pc` files, and answers as `pkg-config` does.

mod command_line;

use bstr::{BString, ByteSlice};
use model::{OrderedMap, Set};
use text::path;

pub use command_line::{Installed, answer};

/// No real variable comes near this, and each line of a file can double one.
const LONGEST_VALUE: usize = 1 << 16;
const DEEPEST: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Package {
    pub variables: OrderedMap<BString, BString>,
    fields: OrderedMap<BString, BString>,
}

impl Package {
    /// `overrides` win over the file's own variables.
    pub fn parse(file: &[u8], text: &[u8], overrides: &[(BString, BString)]) -> Package {
        let mut package = Package::default();
        package.variables.insert("pcfiledir".into(), path::parent(file).into());
        package.variables.extend(overrides.iter().cloned());
        for line in text.replace("\\\r\n", "").replace("\\\n", "").lines() {
            let line = line.split_str("#").next().unwrap_or_default();
            let Some(at) = line.find_byteset(b":=") else { continue };
            let (name, value) =
                (line[..at].trim_ascii(), package.expand(line[at + 1..].trim_ascii()));
            if line[at] == b':' {
                package.fields.insert(name.to_ascii_lowercase().into(), value);
            } else if !overrides.iter().any(|(known, _)| known == name) {
                package.variables.insert(name.into(), value);
            }
        }
        package
    }

    fn expand(&self, mut text: &[u8]) -> BString {
        let mut result = BString::default();
        while let Some((before, rest)) = text.split_once_str("${")
            && let Some((name, after)) = rest.split_once_str("}")
            && result.len() < LONGEST_VALUE
        {
            result.extend_from_slice(before);
            result.extend_from_slice(self.variable(name));
            text = after;
        }
        result.extend_from_slice(text);
        result
    }

    pub fn variable(&self, name: &[u8]) -> &[u8] {
        self.variables.get(name.as_bstr()).map_or(b"", |value| value)
    }

    /// By its name in lower case, such as `libs.private`.
    pub fn field(&self, name: &str) -> &[u8] {
        self.fields.get(name.as_bytes().as_bstr()).map_or(b"", |value| value)
    }

    /// The arguments of a field such as `cflags`.
    pub fn arguments(&self, name: &str) -> Vec<BString> {
        let words = text::shell::Shell::Unix.split(self.field(name));
        words.into_iter().map(|word| word.text.into_owned().into()).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    pub name: BString,
    /// An operator such as `>=`, and a version.
    pub constraint: Option<(BString, BString)>,
}

impl Requirement {
    /// From a list such as `glib-2.0 >= 2.50, zlib`.
    pub fn list(text: &[u8]) -> Vec<Requirement> {
        let is_operator = |byte: &u8| b"<>=!".contains(byte);
        let words = text.fields_with(|it| it.is_whitespace() || it == ',');
        let mut words =
            words.flat_map(|it| it.chunk_by(|a, b| is_operator(a) == is_operator(b))).peekable();
        let mut all = Vec::new();
        while let Some(name) = words.next() {
            let operator = words.next_if(|word| word.iter().all(is_operator));
            let constraint =
                operator.map(|it| (it.into(), words.next().unwrap_or_default().into()));
            all.push(Requirement { name: name.into(), constraint });
        }
        all
    }

    pub fn admits(&self, version: &[u8]) -> bool {
        let Some((operator, wanted)) = &self.constraint else { return true };
        let order = text::version::compare(version, wanted);
        match operator.as_slice() {
            b"<" => order.is_lt(),
            b"<=" => order.is_le(),
            b">" => order.is_gt(),
            b">=" => order.is_ge(),
            b"!=" => order.is_ne(),
            _ => order.is_eq(),
        }
    }
}

/// Gives the contents of a file.
pub type Read<'a> = &'a dyn Fn(&[u8]) -> Option<Vec<u8>>;

/// Where `.pc` files are looked for.
pub struct Search<'a> {
    pub read: Read<'a>,
    pub directories: Vec<BString>,
    pub overrides: Vec<(BString, BString)>,
}

impl Search<'_> {
    /// The error says why the requirement is not met.
    pub fn find(&self, requirement: &Requirement) -> Result<Package, String> {
        let name = &requirement.name;
        let direct = (name.ends_with(b".pc") && path::is_absolute(name)).then(|| name.to_vec());
        let searched =
            self.directories.iter().map(|it| path::join(it, &[name, &b".pc"[..]].concat()));
        let package = direct
            .into_iter()
            .chain(searched)
            .find_map(|file| Some(Package::parse(&file, &(self.read)(&file)?, &self.overrides)));
        let package =
            package.ok_or_else(|| format!("no `{name}.pc` is on pkg-config's search path"))?;
        let version = package.field("version");
        match requirement.constraint.as_ref().filter(|_| !requirement.admits(version)) {
            Some((operator, wanted)) => {
                Err(format!("`{name}` has version {}, not {operator} {wanted}", version.as_bstr()))
            }
            None => Ok(package),
        }
    }

    /// The packages and all that they require, each before what it requires.
    pub fn closure(&self, wanted: &[Requirement], private: bool) -> Result<Vec<Package>, String> {
        let mut order = Vec::new();
        self.visit(wanted, private, 0, &mut Set::default(), &mut order)?;
        order.reverse();
        Ok(order)
    }

    fn visit(
        &self,
        wanted: &[Requirement],
        private: bool,
        depth: usize,
        seen: &mut Set<BString>,
        order: &mut Vec<Package>,
    ) -> Result<(), String> {
        for requirement in wanted.iter().rev().filter(|_| depth < DEEPEST) {
            let package = self.find(requirement)?;
            if seen.insert(requirement.name.clone()) {
                self.visit(&package.requirements(private), private, depth + 1, seen, order)?;
                order.push(package);
            }
        }
        Ok(())
    }

    /// The compile options of `wanted`, in the order of a walk from the top, each once.
    pub fn compile_options(&self, wanted: &[Requirement]) -> Result<Vec<BString>, String> {
        let (mut options, mut seen) = (Vec::new(), Set::default());
        let mut waiting: Vec<Requirement> = wanted.iter().rev().cloned().collect();
        while let Some(requirement) = waiting.pop() {
            let package = self.find(&requirement)?;
            if seen.insert(requirement.name) {
                for option in package.arguments("cflags") {
                    let repeats = option.starts_with(b"-")
                        && option != "-isystem"
                        && options.contains(&option);
                    options.extend((!repeats).then_some(option));
                }
                waiting.extend(package.requirements(true).into_iter().rev());
            }
        }
        Ok(options)
    }

    /// The link options of `wanted`. Of a repeated library the last stays, and of all else the first.
    pub fn link_options(
        &self,
        wanted: &[Requirement],
        is_static: bool,
    ) -> Result<Vec<BString>, String> {
        let mut options: Vec<BString> = Vec::new();
        for package in self.closure(wanted, is_static)? {
            let private = if is_static { package.arguments("libs.private") } else { Vec::new() };
            for option in package.arguments("libs").into_iter().chain(private) {
                if option.starts_with(b"-l") {
                    options.retain(|known| *known != option);
                }
                if !options.contains(&option) || option == "-framework" {
                    options.push(option);
                }
            }
        }
        Ok(options)
    }
}

impl Package {
    pub fn requirements(&self, private: bool) -> Vec<Requirement> {
        let mut all = Requirement::list(self.field("requires"));
        if private {
            all.extend(Requirement::list(self.field("requires.private")));
        }
        all
    }
}
