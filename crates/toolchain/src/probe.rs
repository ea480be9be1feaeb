//! Guesses whether a check's source would compile and link, without giving it to a compiler.
//!
//! A check mostly asks whether a header, a name, a library or an option exists. All of that can be
//! looked up, and a source in which nothing is missing is taken to be right.

mod options;
mod platform;
mod symbols;
mod usage;

use std::sync::Arc;

use bstr::{BString, ByteSlice};
use db::Db;
use db::tools::{self, CompilerQuery, Dialect, Workspace};

use crate::Identity;
use crate::c::{Includes, Preprocessor, Unit};
use options::Options;

/// In tokens. Looking into a longer source could take long, and no check is that large.
const LONGEST_SOURCE: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SourceFile {
    pub path: BString,
    pub text: Arc<[u8]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Probe {
    pub identity: Identity,
    /// The compiler, for its fixed queries.
    pub program: BString,
    pub workspace: Workspace,
    pub dialect: Dialect,
    /// The compiler's own.
    pub include_dirs: Vec<BString>,
    pub link_dirs: Vec<BString>,
    pub sources: Vec<SourceFile>,
    /// Headers that the project has written, and that are not on the disk.
    pub generated: Vec<SourceFile>,
    /// Options and libraries, as on a command line.
    pub arguments: Vec<BString>,
    /// Whether a program is linked, and not only compiled.
    pub links: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Verdict {
    pub builds: bool,
    /// The platform's own headers were read, and not supposed from a table.
    pub looked_up: bool,
    /// What the compiler would print, in the forms that checks search for.
    pub log: String,
    /// The constant strings that the program would hold, one on each line.
    pub strings: Vec<u8>,
    /// What `main` returns, where that is plain to see.
    pub exit_code: Option<i32>,
}

#[salsa::interned]
struct Key<'db> {
    probe: Probe,
}

#[salsa::tracked]
fn verdict<'db>(db: &'db dyn Db, key: Key<'db>) -> Verdict {
    let probe = key.probe(db);
    let mut verdict = Verdict { looked_up: !probe.include_dirs.is_empty(), ..Verdict::default() };
    match probe.build(db, &mut verdict) {
        Ok(()) => verdict.builds = true,
        Err(complaint) => verdict.log.extend(["error: ", &complaint, "\n"]),
    }
    verdict
}

impl Probe {
    pub fn judge(self, db: &dyn Db) -> &Verdict {
        verdict(db, Key::new(db, self))
    }

    fn is_cxx(&self) -> bool {
        matches!(self.dialect, Dialect::Cxx | Dialect::ObjCxx)
    }

    fn ask(&self, db: &dyn Db, query: CompilerQuery) -> Option<Arc<tools::Output>> {
        let output = tools::compiler(db, &self.workspace, &self.program, query);
        output.filter(|output| output.status == 0 && !output.stdout.is_empty())
    }

    fn build(&self, db: &dyn Db, verdict: &mut Verdict) -> Result<(), String> {
        let options = Options::read(db, self, &mut verdict.log)?;
        let libraries = symbols::Libraries::find(db, self, &options)?;
        if self.arguments.iter().any(|argument| argument == "-v") {
            verdict.log += &self.link_line(&options);
        }
        if self.dialect == Dialect::Fortran {
            return Ok(());
        }
        let predefined = self.predefined(db, &options);
        let (mut needed, mut defined) = (Vec::new(), Vec::new());
        for source in &self.sources {
            let (unit, incomplete) = self.preprocess(db, &options, &predefined, source, verdict)?;
            if unit.tokens.iter().filter(|token| token.own).count() > LONGEST_SOURCE {
                continue;
            }
            if matches!(self.dialect, Dialect::C | Dialect::Cxx) {
                let usage = usage::check(self, &options, &unit, incomplete)?;
                needed.extend(usage.needed);
                defined.extend(usage.defined);
                verdict.exit_code = verdict.exit_code.or(usage.exit_code);
            }
            usage::constant_strings(&unit, &mut verdict.strings);
        }
        let missing = |name: &&&[u8]| {
            !defined.contains(name) && !libraries.provide(db, self.identity.system, name)
        };
        match needed.iter().find(missing).filter(|_| self.links) {
            Some(name) => Err(format!("undefined reference to `{}'", name.as_bstr())),
            None => Ok(()),
        }
    }

    /// As a verbose compiler prints it, which is how checks learn what an option links.
    fn link_line(&self, options: &Options) -> String {
        let directories = self.link_dirs.iter().map(|directory| format!(" -L{directory}"));
        let named = options.libraries.iter().filter(|library| !library.contains(&b'/'));
        let arguments: String = directories.chain(named.map(|name| format!(" -l{name}"))).collect();
        format!(" /usr/bin/ld -o program{arguments}\n")
    }

    fn predefined(&self, db: &dyn Db, options: &Options) -> Vec<u8> {
        // Without directories of its own, the compiler stands in for another platform's.
        let query = CompilerQuery::Macros(self.dialect, options.standard);
        let told = (!self.include_dirs.is_empty()).then(|| self.ask(db, query)).flatten();
        let usual = || self.identity.usual_macros(self.dialect, options.standard).into_bytes();
        [told.map_or_else(usual, |output| output.stdout.clone()), options.macros.clone()].concat()
    }

    fn preprocess(
        &self,
        db: &dyn Db,
        options: &Options,
        predefined: &[u8],
        source: &SourceFile,
        verdict: &mut Verdict,
    ) -> Result<(Unit, bool), String> {
        let supposed = |name: &[u8]| {
            self.include_dirs.is_empty() && platform::has_header(&self.identity, name)
        };
        let has_builtin = |name: &[u8]| platform::has_builtin(&self.identity, name);
        // A compiler ignores `-I` for a directory that it searches by itself.
        let given = options.include_dirs.iter().filter(|it| !self.include_dirs.contains(it));
        let directories = given.chain(&self.include_dirs).cloned().collect();
        let includes = Includes { directories, generated: &self.generated, supposed: &supposed };
        let mut preprocessor = Preprocessor::new(db, includes, &has_builtin);
        preprocessor.run(&source.path, predefined)?;
        let outcome = preprocessor.run(&source.path, &source.text);
        verdict.log.extend(preprocessor.remarks.iter().map(|remark| format!("note: {remark}\n")));
        outcome?;
        Ok((Unit::new(&preprocessor.output, self.identity.clone()), preprocessor.incomplete))
    }
}
