//! Calling built-in commands, functions and macros.

use std::sync::Arc;

use model::{
    Assumed, AssumptionKind, Binding, Callable, Code, Name, Problem, Seen, Site, Value, name,
};
use syntax::ArgumentKind;

use super::definitions::OwnCommand;
use super::parameters::{MacroCall, count, numbered};
use super::{Definition, Frame, Interpreter, Outcome, Stop};
use crate::Builtin;
use crate::lower::{Form, Program, Template};

/// A command with its arguments as written, to be expanded when it runs.
pub(crate) struct Call {
    pub name: Value,
    pub arguments: Vec<(ArgumentKind, Value)>,
}

impl Interpreter<'_> {
    #[inline]
    pub(super) fn run_call(&mut self, program: &Arc<Program>, index: usize) -> Outcome {
        self.run_templates(program.commands[index].name, program.templates(index))
    }

    #[inline]
    fn run_templates(&mut self, name: Name, templates: &[Template]) -> Outcome {
        let outcome = match self.definition(name) {
            Some(Definition::Builtin(builtin)) if builtin.name == "cmake_language" => {
                self.run_cmake_language(builtin, templates)
            }
            Some(definition) => {
                self.with_arguments(templates, |it, arguments| it.invoke(&definition, arguments))
            }
            None => Err(self.unknown_command(name)),
        };
        if self.watches.is_pending() { self.run_watches().and(outcome) } else { outcome }
    }

    /// `DEFER` keeps the arguments of its call as they are written.
    fn run_cmake_language(&mut self, builtin: &'static Builtin, templates: &[Template]) -> Outcome {
        let mut head: Vec<Value> = Vec::new();
        for (index, template) in templates.iter().enumerate() {
            let start = head.len();
            self.expand(template, |value| head.push(value))?;
            let is_call = head.first().is_some_and(|verb| verb.is("CALL") || verb.is("DEFER"));
            let keyword = head.iter().position(|word| word.is("CALL")).filter(|_| is_call);
            let Some(name_at) =
                keyword.map(|at| at + 1).filter(|&at| at >= start && at < head.len())
            else {
                continue;
            };
            if name_at + 1 < head.len() {
                return Err(self.bad_at(
                    &head[name_at + 1],
                    "needs the arguments of `CALL` written apart from the command's name",
                ));
            }
            let (name, rest) = (head[name_at].clone(), &templates[index + 1..]);
            let key = Name::new(name.to_ascii_lowercase());
            if Form::of(key.bytes()) != Form::Call {
                return Err(self.bad_at(
                    &name,
                    format_args!("cannot call `{name}`, which opens or closes a block"),
                ));
            }
            if name_at == 1 && head[0].is("CALL") {
                self.current.name = key;
                let doubt = self.replace_doubt(Assumed::NONE);
                return self.under(doubt, |it| it.deeper(true, |it| it.run_templates(key, rest)));
            }
            let written = |template: &Template| match &self.frame.macro_call {
                Some(call) if template.kind != ArgumentKind::Bracket => {
                    call.substitute(&template.source, self.options.limits.value_size)
                }
                _ => template.source.clone(),
            };
            let call = Call {
                name,
                arguments: rest.iter().map(|template| (template.kind, written(template))).collect(),
            };
            return crate::commands::defer(self, &head[1..name_at - 1], call);
        }
        (builtin.run)(self, &head)
    }

    /// Runs a call that was put off, as the command at `site`.
    pub(super) fn run_later_call(&mut self, call: &Call, site: Site) -> Outcome {
        let name = Name::new(call.name.to_ascii_lowercase());
        self.current = super::Current { site, name, ..Default::default() };
        self.take_step()?;
        let parse = |(kind, source): &(ArgumentKind, Value)| {
            Template::parse(*kind, source.clone(), site.whole())
        };
        let templates: Vec<Template> = call.arguments.iter().map(parse).collect();
        self.under(call.name.assumed(), |it| it.run_templates(name, &templates))
    }

    /// Calls any command with arguments that are already expanded.
    pub(crate) fn call(&mut self, name: &[u8], arguments: &[Value]) -> Outcome {
        let name = Name::new(name.to_ascii_lowercase());
        let Some(definition) = self.definition(name) else {
            return Err(self.unknown_command(name));
        };
        let caller = std::mem::replace(&mut self.current.name, name);
        let outcome = self.invoke(&definition, arguments);
        self.current.name = caller;
        outcome
    }

    #[inline]
    fn invoke(&mut self, definition: &Definition, arguments: &[Value]) -> Outcome {
        match definition {
            Definition::Builtin(builtin) if !builtin.scriptable && self.options.script => {
                Err(self.bad("works only in a project, and not in a script"))
            }
            // An argument that an error took away shifts the others, so nothing made of them is certain.
            Definition::Builtin(builtin)
                if !builtin.scriptable && self.current.shape.follows_error() =>
            {
                self.under(self.current.shape, |it| (builtin.run)(it, arguments))
            }
            Definition::Builtin(builtin) => (builtin.run)(self, arguments),
            Definition::Own(command) => self.invoke_own(command, arguments),
        }
    }

    #[cold]
    fn unknown_command(&mut self, name: Name) -> Stop {
        let mut assumed = self.unseen_command();
        if self.cmake_version().is_beyond_tables() && self.is_documented("command", name.bytes()) {
            assumed = self.assume(
                AssumptionKind::Unsupported,
                format!("`{name}` is newer than the analyzer, and was not run"),
            );
        }
        let problem = Problem::error(Code::UnknownCommand, format!("there is no command `{name}`"))
            .assuming(assumed);
        let problem = problem.help("define it, or include the file that does, before this line");
        if assumed.is_some() {
            return problem.into();
        }
        let known: Vec<_> = self.definitions().iter().map(|(name, _)| name.text()).collect();
        problem.suggest(&name.text(), known.iter().map(AsRef::as_ref)).into()
    }

    fn invoke_own(&mut self, command: &Arc<OwnCommand>, arguments: &[Value]) -> Outcome {
        let Callable { name, parameters, defined_at, is_macro } = &command.callable;
        self.observe(|| Seen::Called(*defined_at));
        if arguments.len() < parameters.len() {
            let message =
                format!("`{name}` gets no argument for `{}`", parameters[arguments.len()]);
            let help = format!(
                "pass at least {} arguments; one that may be empty needs quotes",
                parameters.len()
            );
            let definition = model::Stack::EMPTY.push(*defined_at);
            return Err(Problem::error(Code::BadArguments, message)
                .help(help)
                .related("defined here", definition, defined_at.whole())
                .into());
        }
        let stack = self.origin();
        let current = self.current;
        let outcome = self.deeper(true, |it| {
            let mut frame = Frame {
                stack,
                watched: command.watched,
                macro_call: command.enclosing.clone(),
                ..it.frame
            };
            if *is_macro {
                // Since CMP0219 a backslash in an argument survives being read a second time.
                let keep = |value: &Value| {
                    if it.is_new(219) { value.replace(b"\\", b"\\\\") } else { value.clone() }
                };
                let arguments = arguments.iter().map(keep).collect();
                frame.macro_call = Some(Arc::new(MacroCall {
                    command: command.clone(),
                    arguments,
                    shape: current.shape,
                }));
                return it.run_body(command, frame);
            }
            (frame.loops, frame.parameters) = (0, Some(parameters.len() as u32));
            it.in_scope(|it| {
                it.replay_call(command, stack, arguments, |it| {
                    it.run_function(command, frame, arguments)
                })
            })
        });
        self.current = current;
        outcome
    }

    fn run_function(&mut self, command: &OwnCommand, frame: Frame, arguments: &[Value]) -> Outcome {
        self.bind_parameters(command, arguments);
        let control = self.control;
        self.control = control.for_callee();
        let outcome = match self.run_body(command, frame) {
            Err(Stop::Return(propagated)) => {
                self.propagate(&propagated);
                Ok(())
            }
            other => other,
        };
        self.control = control;
        outcome
    }

    fn bind_parameters(&mut self, command: &OwnCommand, arguments: &[Value]) {
        let (set_at, shape, now) = (self.current.site, self.current.shape, self.recorder.now());
        let mut bind = |name, value, set_at| {
            _ = self.scopes.set(
                name,
                Binding { value: Some(value), set_at, absence: Assumed::NONE },
                now,
            )
        };
        bind(name!("ARGC"), count(arguments).assuming(shape), set_at);
        for (index, argument) in arguments.iter().enumerate() {
            bind(numbered(index), argument.clone(), set_at);
        }
        let parameters = &command.callable.parameters;
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            bind(parameter, argument.clone(), set_at);
        }
        let all = Value::list(arguments);
        let named: usize =
            arguments[..parameters.len()].iter().map(|argument| argument.len() + 1).sum();
        let rest = if named <= all.len() { all.slice(named..all.len()) } else { Value::EMPTY };
        bind(name!("ARGN"), rest.with_shape(shape), set_at);
        bind(name!("ARGV"), all.with_shape(shape), set_at);
        let names = [
            name!("CMAKE_CURRENT_FUNCTION"),
            name!("CMAKE_CURRENT_FUNCTION_LIST_FILE"),
            name!("CMAKE_CURRENT_FUNCTION_LIST_DIR"),
        ];
        for (name, value) in names.into_iter().zip(&command.identity) {
            bind(name, value.clone(), Site::NONE);
        }
        // The line is looked up from `set_at` only if it is read, so that layout seldom matters.
        bind(name!("CMAKE_CURRENT_FUNCTION_LIST_LINE"), Value::EMPTY, command.callable.defined_at);
    }

    #[inline]
    fn run_body(&mut self, command: &OwnCommand, frame: Frame) -> Outcome {
        let current = self.current;
        let caller = std::mem::replace(&mut self.frame, frame);
        let entered =
            (self.policies.enter_call(command.policies), self.actions.enter_call(command.actions));
        let outcome = self.run_range(&command.program, command.body.clone());
        let balanced = (self.policies.leave(entered.0), self.actions.leave(entered.1));
        (self.frame, self.current) = (caller, current);
        self.check_balance(balanced, &outcome);
        outcome
    }

    /// Gives the parent scope each variable as this one has it.
    pub(super) fn propagate(&mut self, names: &[Name]) {
        if self.has_parent_scope() {
            for &name in names {
                let mut binding = self.normal_binding(name).clone();
                binding.value = binding.value.map(|value| value.assuming(self.control.jump));
                self.scopes.set_in_parent(name, binding, self.recorder.now());
            }
        }
    }

    /// The innermost function's arguments from position `first` on, for `cmake_parse_arguments`.
    pub(crate) fn function_arguments(&mut self, first: usize) -> Option<Vec<Value>> {
        let count: usize = self.peek(name!("ARGC"))?.text().parse().ok()?;
        (first..count).map(|index| self.peek(numbered(index))).collect()
    }

    /// `None` outside of every function.
    pub(crate) fn parameter_count(&self) -> Option<usize> {
        self.frame.parameters.map(|count| count as usize)
    }
}
