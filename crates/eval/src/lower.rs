//! A file as the interpreter needs it: no offsets and no comments, so a layout edit changes nothing.

mod template;

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use db::{Db, File};
use model::{Assumed, FileId, Name, Place, Site, Value};
use syntax::{ArgumentKind, Outline};

pub(crate) use template::{Domain, Piece, Shape, Template, is_name_byte};

/// The commands that the interpreter handles itself, since they need more than expanded arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Call,
    If,
    ElseIf,
    Else,
    Foreach,
    While,
    Function,
    Macro,
    Block,
    End,
}

impl Form {
    pub(crate) fn of(lower_case_name: &[u8]) -> Form {
        match lower_case_name {
            b"if" => Form::If,
            b"elseif" => Form::ElseIf,
            b"else" => Form::Else,
            b"foreach" => Form::Foreach,
            b"while" => Form::While,
            b"function" => Form::Function,
            b"macro" => Form::Macro,
            b"block" => Form::Block,
            b"endif" | b"endforeach" | b"endwhile" | b"endfunction" | b"endmacro" | b"endblock" => {
                Form::End
            }
            _ => Form::Call,
        }
    }
}

pub(crate) struct Command {
    /// In lower case.
    pub name: Name,
    pub form: Form,
    pub intact: bool,
    /// See [`syntax::Command::partner`].
    pub partner: Option<u32>,
    pub unclosed: bool,
    arguments: Range<u32>,
    /// Made on the first run: most commands of CMake's own modules never have one.
    templates: OnceLock<Box<[Template]>>,
}

pub(crate) struct Program {
    /// Where the commands stand. Code that is in no file stands, as a whole, at the command that ran it.
    home: Home,
    pub commands: Box<[Command]>,
    /// The kind of each argument, and where its text ends.
    arguments: Box<[(ArgumentKind, u32)]>,
    text: Box<[u8]>,
    /// Those of the outermost functions and macros, in order.
    bodies: OnceLock<Box<[Range<usize>]>>,
    /// The first error that would make CMake refuse the code.
    pub error: Option<String>,
    /// It has errors or warnings of syntax.
    pub malformed: bool,
    /// Equal for programs that behave alike.
    pub fingerprint: u64,
}

#[derive(Clone, Copy, Hash)]
enum Home {
    File(FileId),
    Command(Site, Assumed),
}

impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl Eq for Program {}

/// `None` where the file cannot be read.
#[salsa::tracked]
pub(crate) fn lowered(db: &dyn Db, file: File) -> Option<Arc<Program>> {
    let text = file.contents(db).as_ref().ok()?;
    Some(Arc::new(Program::new(text, Home::File(FileId::new(file.path(db))))))
}

/// Lowers a file that will probably be run, or lexes one that a check will probably include.
pub(crate) fn prepare(db: &dyn Db, file: File) {
    let path = file.path(db);
    if path.ends_with(b".cmake") || path.ends_with(b"/CMakeLists.txt") {
        lowered(db, file);
    } else if memchr::memmem::find(path, b"/include/").is_some() {
        toolchain::prepare_header(db, file);
    }
}

/// The line on which each command starts: the one thing about layout that code can observe.
#[salsa::tracked]
pub(crate) fn command_lines(db: &dyn Db, file: File) -> Arc<[u32]> {
    let text: &[u8] = file.contents(db).as_deref().unwrap_or_default();
    let (mut line, mut counted) = (1, 0);
    let lines = Outline::parse(text).commands.into_iter().map(|command| {
        let start = command.span.start as usize;
        line += memchr::memchr_iter(b'\n', &text[counted..start]).count() as u32;
        counted = start;
        line
    });
    lines.collect()
}

impl Program {
    /// For code that exists only during the evaluation.
    pub(crate) fn from_code(code: &Value, run_by: Site) -> Program {
        Program::new(code, Home::Command(run_by, code.assumed()))
    }

    fn new(source: &[u8], home: Home) -> Program {
        let outline = Outline::parse(source);
        let mut text = Vec::with_capacity(source.len() / 2);
        let has_returns = memchr::memchr(b'\r', source).is_some();
        let arguments = outline.arguments.iter().map(|argument| {
            let content = &source[argument.content.range()];
            if has_returns {
                text.extend(bstr::ByteSlice::replace(content, b"\r\n", b"\n"));
            } else {
                text.extend_from_slice(content);
            }
            (argument.kind, text.len() as u32)
        });
        let arguments: Box<[_]> = arguments.collect();

        let mut hasher = rustc_hash::FxHasher::default();
        let mut lower_case = Vec::new();
        let commands = outline.commands.iter().map(|command| {
            lower_case.clear();
            lower_case.extend(source[command.name.range()].iter().map(u8::to_ascii_lowercase));
            let &syntax::Command { intact, partner, unclosed, .. } = command;
            let (name, arguments) = (Name::new(&lower_case), command.arguments.clone());
            (name, &arguments, intact, partner, unclosed).hash(&mut hasher);
            let (form, templates) = (Form::of(&lower_case), OnceLock::new());
            Command { name, form, intact, partner, unclosed, arguments, templates }
        });
        let commands = commands.collect();
        let malformed = !outline.errors.is_empty();
        let error = outline.errors.into_iter().find(|error| error.fatal).map(|error| error.message);
        (home, &arguments, &text, error.is_some(), malformed).hash(&mut hasher);
        Program {
            home,
            commands,
            arguments,
            text: text.into(),
            bodies: OnceLock::new(),
            error,
            malformed,
            fingerprint: hasher.finish(),
        }
    }

    #[inline]
    pub(crate) fn site(&self, index: usize) -> Site {
        match self.home {
            Home::File(file) => Site { file, command: index as u32 },
            Home::Command(site, _) => site,
        }
    }

    pub(crate) fn file(&self) -> Option<FileId> {
        if let Home::File(file) = self.home { Some(file) } else { None }
    }

    #[inline]
    pub(crate) fn templates(&self, index: usize) -> &[Template] {
        self.commands[index].templates.get_or_init(|| self.parse_templates(index))
    }

    fn parse_templates(&self, index: usize) -> Box<[Template]> {
        let template = |(position, argument): (usize, u32)| {
            let (kind, text) = self.argument(argument);
            let (place, assumed): (Place, _) = match self.home {
                Home::File(_) => (self.site(index).argument(position as u32), Assumed::NONE),
                Home::Command(site, assumed) => (site.whole(), assumed),
            };
            let source = Value::new(text, place, assumed);
            Template::parse(kind, source, place)
        };
        self.commands[index].arguments.clone().enumerate().map(template).collect()
    }

    fn argument(&self, index: u32) -> (ArgumentKind, &[u8]) {
        let (kind, end) = self.arguments[index as usize];
        let start = index.checked_sub(1).map_or(0, |before| self.arguments[before as usize].1);
        (kind, &self.text[start as usize..end as usize])
    }

    /// Equal for stretches of code that stand at the same place and behave alike.
    pub(crate) fn fingerprint_of(&self, range: Range<usize>) -> u64 {
        let mut hasher = rustc_hash::FxHasher::default();
        (self.home, &range).hash(&mut hasher);
        for command in &self.commands[range] {
            (command.name, command.intact, command.partner, command.arguments.len())
                .hash(&mut hasher);
            command.arguments.clone().for_each(|index| self.argument(index).hash(&mut hasher));
        }
        hasher.finish()
    }

    /// The index after the whole block that opens at `index`, or after the command if it opens none.
    pub(crate) fn after(&self, mut index: usize) -> usize {
        loop {
            let command = &self.commands[index];
            match command.partner {
                Some(partner) if command.unclosed => return partner as usize,
                Some(partner) => index = partner as usize,
                None => return index + 1,
            }
        }
    }

    /// Whether the command at `index` stands in a function or a macro.
    pub(crate) fn is_in_body(&self, index: u32) -> bool {
        let bodies = self.bodies.get_or_init(|| {
            let (mut bodies, mut at) = (Vec::new(), 0);
            while let Some(command) = self.commands.get(at) {
                let defines = matches!(command.form, Form::Function | Form::Macro);
                let body = if defines { self.body(at) } else { at + 1..at + 1 };
                at = body.end;
                bodies.extend(defines.then_some(body));
            }
            bodies.into()
        });
        let index = index as usize;
        let next = bodies.partition_point(|body| body.end <= index);
        bodies.get(next).is_some_and(|body| body.contains(&index))
    }

    /// The commands between the opener or branch at `index` and its partner.
    pub(crate) fn body(&self, index: usize) -> Range<usize> {
        index + 1..self.commands[index].partner.map_or(index + 1, |partner| partner as usize)
    }
}
