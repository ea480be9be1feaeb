//! Code that did not run only because of an assumption or an error.
//!
//! What it would have set is then as uncertain as what did run. The code is read, not run, and the
//! variables that it names get the mark.

use std::ops::Range;
use std::sync::Arc;

use model::{Assumed, AssumptionKind, Binding, Name, Value};

use super::definitions::OwnCommand;
use super::parameters::MacroCall;
use super::{Definition, Interpreter};
use crate::lower::{Form, Program, Template, is_name_byte};

/// Calls within skipped code are followed this far.
const DEEPEST: u32 = 2;

/// How skipped code relates to the scope that goes on.
#[derive(Clone, Copy)]
struct Reading {
    mark: Assumed,
    depth: u32,
    /// It is a function's body, so only what it sets in its parent matters.
    in_function: bool,
    /// The mark is for elements that may be missing, and casts no doubt on those that are there.
    only_additions: bool,
}

/// What a skipped command would have done to a variable.
enum Change<'a> {
    Replace(Option<&'a [Value]>),
    Extend,
    Remove(&'a [Value]),
    /// Given it a value if it had none.
    Define,
}

fn is_identifier(word: &[u8]) -> bool {
    word.first().is_some_and(|first| first.is_ascii_alphabetic() || *first == b'_')
        && word.iter().all(|&byte| is_name_byte(byte) && byte != b'/' && byte != b'.')
}

impl Interpreter<'_> {
    #[inline]
    pub(super) fn doubt_skipped(
        &mut self,
        program: &Arc<Program>,
        range: Range<usize>,
        mark: Assumed,
    ) {
        if mark.is_some() {
            self.read_quietly(|it| {
                it.read_skipped(
                    program,
                    range,
                    Reading { mark, depth: 0, in_function: false, only_additions: false },
                )
            });
        }
    }

    /// For the body of a loop over a list that may lack elements.
    #[inline]
    pub(super) fn doubt_further_rounds(
        &mut self,
        program: &Arc<Program>,
        body: Range<usize>,
        mark: Assumed,
    ) {
        if mark.is_some() {
            self.read_quietly(|it| {
                it.read_skipped(
                    program,
                    body,
                    Reading { mark, depth: DEEPEST, in_function: false, only_additions: true },
                )
            });
        }
    }

    /// For a command that failed, with its whole block if it opens one.
    pub(super) fn doubt_failed(&mut self, program: &Arc<Program>, index: usize, mark: Assumed) {
        self.doubt_skipped(program, index..program.after(index), mark);
        let command = &program.commands[index];
        if command.form == Form::Call && !matches!(command.name.bytes(), b"message") {
            self.read_quietly(|it| {
                let arguments = it.guess_arguments(program, index);
                it.doubt_outputs(&arguments, mark);
            });
        }
    }

    fn read_quietly(&mut self, read: impl FnOnce(&mut Self)) {
        let (current, watched) = (self.current, std::mem::take(&mut self.frame.watched));
        self.current.is_condition = false;
        read(self);
        (self.current, self.frame.watched) = (current, watched);
    }

    fn guess_arguments(&mut self, program: &Program, index: usize) -> Vec<Value> {
        let mut arguments = Vec::new();
        for template in program.templates(index) {
            // An argument that cannot be expanded is no error in code that does not run.
            let _ = self.expand(template, |value| arguments.push(value));
        }
        arguments
    }

    fn read_skipped(&mut self, program: &Arc<Program>, range: Range<usize>, reading: Reading) {
        let (mut index, mut loop_end) = (range.start, 0);
        self.budget.steps += range.len() as u64 / 4;
        while index < range.end {
            let command = &program.commands[index];
            let is_own_flow = !reading.in_function && !reading.only_additions;
            match (command.form, command.name.bytes()) {
                (Form::Function | Form::Macro, _) => {
                    self.may_have_commands(reading.mark);
                    index = program.after(index);
                    continue;
                }
                (Form::Foreach | Form::While, _) => loop_end = loop_end.max(program.after(index)),
                (_, b"return") if is_own_flow => self.control.body |= reading.mark,
                (_, b"break" | b"continue") if is_own_flow && index >= loop_end => {
                    self.control.iteration |= reading.mark
                }
                (Form::Call, name) => {
                    if name == b"set" && (reading.only_additions || index < loop_end) {
                        self.doubt_computed_name(program.templates(index), reading);
                    }
                    self.read_skipped_call(program, index, reading);
                }
                _ => {}
            }
            index += 1;
        }
    }

    /// For a `set` in a loop that did not run: the output of a program may name any variable.
    fn doubt_computed_name(&mut self, arguments: &[Template], reading: Reading) {
        let escapes = |it: &Template| it.source.is("PARENT_SCOPE") || it.source.is("CACHE");
        if let Some(variable) = arguments.first()
            && let Some(reference) = memchr::memmem::find(&variable.source, b"${")
            && (!reading.in_function || arguments.iter().any(escapes))
            && reading.mark.iter().any(|it| it.kind == AssumptionKind::Program)
        {
            self.may_have_variables(Name::new(&variable.source[..reference]), reading.mark);
        }
    }

    fn read_skipped_call(&mut self, program: &Arc<Program>, index: usize, reading: Reading) {
        let name = program.commands[index].name;
        let own = match self.definition(name) {
            Some(Definition::Own(command)) => Some(command),
            Some(Definition::Builtin(_))
                if matches!(name.bytes(), b"message" | b"install" | b"mark_as_advanced")
                    || name.bytes().starts_with(b"target_") =>
            {
                return;
            }
            _ => None,
        };
        let arguments = self.guess_arguments(program, index);
        if let Some(command) = own {
            return self.read_skipped_body(&command, arguments, reading);
        }
        let mark = reading.mark;
        let mentions = |variable: &Value| {
            let reference = [b"${", variable.bytes(), b"}"].concat();
            program
                .templates(index)
                .iter()
                .any(|template| memchr::memmem::find(&template.source, &reference).is_some())
        };
        let (variable, change, escapes) = match (name.bytes(), &arguments[..]) {
            (b"set", [variable, values @ .., last]) if last.is("PARENT_SCOPE") => {
                let change =
                    if mentions(variable) { Change::Extend } else { Change::Replace(Some(values)) };
                if !reading.in_function {
                    return self.doubt_parent_variable(variable.name(), change, reading);
                }
                (variable, change, true)
            }
            (b"set", [variable, rest @ ..]) => {
                match rest.iter().position(|word| word.is("CACHE")) {
                    Some(at)
                        if rest[at..]
                            .iter()
                            .any(|word| word.is("FORCE") || word.is("INTERNAL")) =>
                    {
                        (variable, Change::Replace(Some(&rest[..at])), true)
                    }
                    Some(_) => (variable, Change::Define, true),
                    None if mentions(variable) => (variable, Change::Extend, false),
                    None => (variable, Change::Replace((!rest.is_empty()).then_some(rest)), false),
                }
            }
            (b"unset", [variable, rest @ ..]) => {
                (variable, Change::Replace(None), !rest.is_empty())
            }
            (b"list" | b"string", [verb, variable, rest @ ..]) => match verb.bytes() {
                b"APPEND" | b"PREPEND" | b"INSERT" => (variable, Change::Extend, false),
                b"REMOVE_ITEM" => (variable, Change::Remove(rest), false),
                _ => return,
            },
            (
                b"option" | b"try_compile" | b"find_library" | b"find_path" | b"find_file"
                | b"find_program",
                [variable, ..],
            ) => (variable, Change::Define, true),
            (b"find_package", [package, ..]) => {
                self.may_have_targets(package.name(), mark);
                return self.doubt_variable(
                    Name::of(&[package, b"_FOUND"]),
                    Change::Define,
                    reading,
                );
            }
            (b"add_library" | b"add_executable" | b"add_custom_target", [target, ..]) => {
                return self.may_have_targets(target.name(), mark);
            }
            (b"add_subdirectory" | b"include", _) => {
                self.may_have_commands(mark);
                return self.may_have_targets(Name::EMPTY, mark);
            }
            _ => return,
        };
        if escapes || !reading.in_function {
            self.doubt_variable(variable.name(), change, reading);
        }
    }

    fn read_skipped_body(
        &mut self,
        command: &Arc<OwnCommand>,
        arguments: Vec<Value>,
        reading: Reading,
    ) {
        if !reading.in_function && !reading.only_additions {
            self.doubt_outputs(&arguments, reading.mark);
        }
        if reading.depth >= DEEPEST || command.body.len() > 200 {
            return;
        }
        let in_function = reading.in_function || !command.callable.is_macro;
        // Read as a macro, a function's parameters need no scope of their own.
        let call = MacroCall {
            command: command.clone(),
            arguments: arguments.into(),
            shape: Assumed::NONE,
        };
        let outer = self.frame.macro_call.replace(Arc::new(call));
        self.read_skipped(
            &command.program,
            command.body.clone(),
            Reading { depth: reading.depth + 1, in_function, ..reading },
        );
        self.frame.macro_call = outer;
    }

    /// Any argument that could name a variable, and names none yet, may have been the result.
    fn doubt_outputs(&mut self, arguments: &[Value], mark: Assumed) {
        let reading = Reading { mark, depth: 0, in_function: false, only_additions: false };
        for argument in arguments.iter().filter(|it| {
            is_identifier(it) && it.contains(&b'_') || mark.follows_error() && is_identifier(it)
        }) {
            self.doubt_variable(argument.name(), Change::Define, reading);
        }
    }

    fn doubt_variable(&mut self, name: Name, change: Change, reading: Reading) {
        let mut binding = self.normal_binding(name).clone();
        let cached = self.cache_entry(name).map(|entry| entry.value.clone());
        if binding.value.is_none() && cached.is_some() {
            // The cache entry shows through, with `absence` as its mark.
            if !matches!(change, Change::Replace(_))
                || marked(Binding { value: cached, ..binding.clone() }, &change, reading).is_none()
            {
                return;
            }
            binding.absence |= reading.mark;
        } else {
            let Some(changed) = marked(binding, &change, reading) else { return };
            binding = changed;
        }
        self.scopes.set(name, binding, self.recorder.now());
    }

    fn doubt_parent_variable(&mut self, name: Name, change: Change, reading: Reading) {
        if self.has_parent_scope()
            && let Some(binding) = marked(self.parent_binding(name), &change, reading)
        {
            self.scopes.set_in_parent(name, binding, self.recorder.now());
        }
    }
}

/// The binding with the mark of a change that was not made; `None` where that would change nothing.
fn marked(mut binding: Binding, change: &Change, reading: Reading) -> Option<Binding> {
    let mark = reading.mark;
    let Some(value) = binding.value.take() else {
        binding.absence |= mark;
        return (!matches!(change, Change::Replace(None) | Change::Remove(_))).then_some(binding);
    };
    binding.value = Some(match change {
        Change::Define => return None,
        Change::Extend => value.with_shape(mark),
        _ if reading.only_additions => return None,
        Change::Replace(Some(values)) if value.is(Value::list(*values)) => return None,
        Change::Replace(_) => value.assuming(mark),
        Change::Remove(items) => {
            let doubt = |element: Value| {
                if items.iter().any(|item| item.is(&element)) {
                    element.assuming(mark)
                } else {
                    element
                }
            };
            Value::list(&value.elements_keeping_empty().map(doubt).collect::<Vec<_>>())
                .with_shape(value.shape())
        }
    });
    Some(binding)
}
