//! Templates: `configure_file`, `file(CONFIGURE)` and `string(CONFIGURE)`.

use bstr::ByteSlice;
use model::{Assumed, Name, Value, ValueBuilder};
use text::extract::Encoding;
use text::path;

use super::file::{self, operations};
use super::subcommand::{needs_value, options, required, set};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::keywords::Parsed;
use crate::lower::is_name_byte;

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &[
        "COPYONLY",
        "ESCAPE_QUOTES",
        "@ONLY",
        "IMMEDIATE",
        "NO_SOURCE_PERMISSIONS",
        "USE_SOURCE_PERMISSIONS",
    ],
    single: &["NEWLINE_STYLE"],
    multi: &["FILE_PERMISSIONS"],
};
pub(super) const STRING: Keywords =
    Keywords { flags: &["@ONLY", "ESCAPE_QUOTES"], ..Keywords::NONE };
pub(super) const CONTENT: Keywords =
    Keywords { single: &["OUTPUT", "CONTENT", "NEWLINE_STYLE"], ..STRING };

pub(super) fn string(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = options(it, &STRING, &arguments[2..], 0)?;
    let result = configure(it, &arguments[0], &parsed)?;
    set(it, &arguments[1], result)
}

pub(super) fn file(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [input, output, rest @ ..] = arguments else {
        return Err(it.bad("needs an input and an output"));
    };
    it.spend(file::STEPS_PER_FILE)?;
    let (from, mut to) = (it.source_path(input), it.binary_path(output));
    let parsed = KEYWORDS.parse(rest);
    let newline = newline_style(it, &parsed)?;
    if newline.is_some() && parsed.has("COPYONLY") {
        return Err(it.bad("cannot change the `NEWLINE_STYLE` of a file with `COPYONLY`"));
    }
    file::check_source_permissions(it, &parsed)?;
    if let Some(unknown) = parsed.unparsed.first() {
        let problem = it.complaint(format_args!("ignores `{unknown}`")).at(unknown.written());
        it.diagnose("CMD_AUTHOR", problem.suggest(&unknown.text(), KEYWORDS.all()));
    }
    if operations::quietly(it, |it| it.is_directory(&to)) {
        to = path::join(&to, path::file_name(&from));
    }
    if parsed.has("COPYONLY") {
        return operations::copy_file(it, &from, &to).map_err(|fault| it.bad_at(input, fault));
    }
    let template = file::contents(it, input)?;
    if Encoding::of(&template).0.is_some_and(Encoding::is_wide) {
        return Err(it.bad_at(
            input,
            format_args!("cannot read `{input}`, which is UTF-16 or UTF-32; save it as UTF-8"),
        ));
    }
    let result = configure(it, &with_newlines(&template, newline.unwrap_or(b"\n"), true), &parsed)?;
    operations::write(it, &to, result).map_err(|fault| it.bad_at(output, fault))
}

/// `file(CONFIGURE)`.
pub(super) fn content(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = options(it, &CONTENT, arguments, 0)?;
    let (output, template) = (required(it, &parsed, "OUTPUT")?, required(it, &parsed, "CONTENT")?);
    let newline = newline_style(it, &parsed)?;
    if output.find_byteset("<>").is_some() {
        return Err(it.bad_at(
            output,
            format_args!("cannot write `{output}`: `<` and `>` have no place in it"),
        ));
    }
    let template = with_newlines(template, newline.unwrap_or(b"\n"), newline.is_some());
    let (result, to) = (configure(it, &template, &parsed)?, it.binary_path(output));
    operations::write(it, &to, result).map_err(|fault| it.bad_at(output, fault))
}

pub(super) fn newline_style(it: &Interpreter, parsed: &Parsed) -> Outcome<Option<&'static [u8]>> {
    let Some(section) = parsed.sections.iter().find(|it| it.keyword == "NEWLINE_STYLE") else {
        return Ok(None);
    };
    let style = section.values.first().ok_or_else(|| needs_value(it, section.word))?;
    match style.bytes() {
        b"LF" | b"UNIX" => Ok(Some(b"\n")),
        b"CRLF" | b"WIN32" | b"DOS" => Ok(Some(b"\r\n")),
        _ => Err(
            it.bad_at(style, format_args!("knows no newline style `{style}`; give `LF` or `CRLF`"))
        ),
    }
}

fn with_newlines(template: &Value, newline: &[u8], ends_last_line: bool) -> Value {
    let mut text = template.replace(b"\r\n", b"\n");
    if ends_last_line && text.last().is_some_and(|&last| last != b'\n') {
        text.append(b"\n", &Value::EMPTY);
    }
    if newline == b"\n" { text } else { text.replace(b"\n", newline) }
}

fn configure(it: &mut Interpreter, template: &Value, options: &Parsed) -> Outcome<Value> {
    it.spend(template.len() as u64 / 64)?;
    let text = resolve_defines(it, template);
    let expansion = Expansion {
        escapes_quotes: options.has("ESCAPE_QUOTES"),
        text: &text,
        copied: 0,
        result: ValueBuilder::new(),
        open: Vec::new(),
    };
    expansion.run(it, options.has("@ONLY"))
}

/// The variable with its marks, which stay on its own text and are not the whole command's.
fn variable(it: &mut Interpreter, name: &[u8]) -> Value {
    let before = it.replace_doubt(Assumed::NONE);
    let value = it.variable(Name::new(name));
    let own = it.replace_doubt(before);
    value.unwrap_or_else(|| Value::EMPTY.assuming(own))
}

/// Rewrites the lines with `#cmakedefine` and `#cmakedefine01`.
fn resolve_defines(it: &mut Interpreter, template: &Value) -> Value {
    const WORD: &[u8] = b"cmakedefine";
    let is_blank = |character| matches!(character, ' ' | '\t');
    let (mut result, mut done) = (ValueBuilder::new(), 0);
    for at in memchr::memmem::find_iter(template, WORD) {
        let rest = &template[at + WORD.len()..];
        let (is_numeric, rest) =
            rest.strip_prefix(b"01").map_or((false, rest), |rest| (true, rest));
        let name = rest.trim_start_with(is_blank);
        if at < done
            || name.len() == rest.len()
            || !template[..at].trim_end_with(is_blank).ends_with(b"#")
        {
            continue;
        }
        let name = &name
            [..name.iter().take_while(|&&it| it == b'_' || it.is_ascii_alphanumeric()).count()];
        let start = template[..at].rfind_byte(b'\n').map_or(0, |newline| newline + 1);
        let end = template[at..].find_byteset(b"\r\n").map_or(template.len(), |length| at + length);
        let value = variable(it, name);
        let (place, assumed) = (template.slice(start..end).written(), value.doubt());
        result.push_slice(template, done..start);
        done = end;
        let (before, after) = (&template[start..at], &template[template.len() - rest.len()..end]);
        let parts: [&[u8]; 4] = match (is_numeric, value.is_off()) {
            (false, true) => [b"/* #undef ", name, b" */", b""],
            (false, false) => [before, b"define", after, b""],
            (true, is_off) => [before, b"define", after, if is_off { b" 0" } else { b" 1" }],
        };
        parts
            .iter()
            .filter(|part| !part.is_empty())
            .for_each(|part| result.push_text(part, place, assumed));
    }
    if done == 0 {
        return template.clone();
    }
    result.push_slice(template, done..template.len());
    result.finish()
}

#[derive(Clone, Copy)]
enum Domain {
    Normal,
    Environment,
    Cache,
}

/// Replaces references. Unlike in an argument, a backslash escapes nothing.
struct Expansion<'a> {
    text: &'a Value,
    escapes_quotes: bool,
    /// How much of the text has been dealt with.
    copied: usize,
    result: ValueBuilder,
    /// The names that are being put together.
    open: Vec<(Domain, Value)>,
}

impl Expansion<'_> {
    fn run(mut self, it: &mut Interpreter, at_only: bool) -> Outcome<Value> {
        let (text, mut at) = (self.text.bytes(), 0);
        loop {
            if self.open.is_empty() {
                let next = memchr::memchr2(b'@', if at_only { b'@' } else { b'$' }, &text[at..]);
                at = next.map_or(text.len(), |skipped| at + skipped);
            }
            let Some((&byte, rest)) = text[at..].split_first() else { break };
            let length = if b"@$".contains(&byte) {
                rest.iter().take_while(|&&it| is_name_byte(it)).count()
            } else {
                0
            };
            let (word, after) = (&rest[..length], at + length + 2);
            at = match (byte, rest.get(length)) {
                (b'@', Some(b'@')) if length > 0 => {
                    let value = variable(it, word);
                    self.replace(it, at..after, value)?
                }
                (b'$', Some(b'{')) => {
                    let domain = match word {
                        b"" => Domain::Normal,
                        b"ENV" => Domain::Environment,
                        b"CACHE" => Domain::Cache,
                        _ => {
                            return Err(self.fault(
                                it,
                                at,
                                &format!("`${}{{` is no kind of reference", word.as_bstr()),
                            ));
                        }
                    };
                    self.replace(it, at..after, Value::EMPTY)?;
                    self.open.push((domain, Value::EMPTY));
                    after
                }
                (b'}', _) => self.close(it, at)?,
                _ if self.open.is_empty() || is_name_byte(byte) || b"$\\\n".contains(&byte) => {
                    at + 1
                }
                _ => {
                    return Err(self.fault(
                        it,
                        at,
                        &format!("`{}` cannot stand in a variable's name", byte.escape_ascii()),
                    ));
                }
            };
        }
        if !self.open.is_empty() {
            return Err(self.fault(it, self.copied, "a `${` is never closed"));
        }
        if self.copied == 0 {
            return Ok(self.text.clone());
        }
        self.result.push_slice(self.text, self.copied..text.len());
        it.check_size(self.result.bytes().len())?;
        Ok(self.result.finish().with_shape(self.text.shape()))
    }

    fn close(&mut self, it: &mut Interpreter, at: usize) -> Outcome<usize> {
        let Some((domain, mut name)) = self.open.pop() else { return Ok(at + 1) };
        name.append(b"", &self.text.slice(self.copied..at));
        self.copied = at;
        let value = match domain {
            Domain::Normal => variable(it, &name),
            Domain::Environment => it.environment(&name).unwrap_or_default(),
            Domain::Cache => {
                it.cache_entry(name.name()).map(|entry| entry.value.clone()).unwrap_or_default()
            }
        };
        self.replace(it, at..at + 1, value.assuming(name.doubt()))
    }

    /// Puts `value` in place of `range`, and gives the position after it.
    fn replace(
        &mut self,
        it: &mut Interpreter,
        range: std::ops::Range<usize>,
        mut value: Value,
    ) -> Outcome<usize> {
        if self.escapes_quotes {
            value = value.replace(b"\"", b"\\\"");
        }
        let before = std::mem::replace(&mut self.copied, range.end)..range.start;
        let size = value.len()
            + self.open.last().map_or(self.result.bytes().len(), |(_, name)| name.len());
        if size > it.options().limits.value_size {
            it.check_size(size)?;
        }
        it.spend(1 + value.len() as u64 / 256)?;
        match self.open.last_mut() {
            Some((_, name)) => {
                [self.text.slice(before), value].iter().for_each(|part| name.append(b"", part))
            }
            None => {
                self.result.push_slice(self.text, before);
                self.result.push(&value);
            }
        }
        Ok(range.end)
    }

    fn fault(&self, it: &Interpreter, at: usize, fault: &str) -> crate::interpreter::Stop {
        let line = memchr::memchr_iter(b'\n', &self.text[..at]).count() + 1;
        let problem =
            it.complaint(format_args!("cannot fill in line {line} of the template: {fault}"));
        problem.help("with `@ONLY`, only references such as `@NAME@` are replaced").into()
    }
}
