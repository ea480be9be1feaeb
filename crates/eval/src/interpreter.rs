//! Runs commands. Its methods are the only way for a command to reach any state.

mod blocks;
mod budget;
mod calls;
mod condition;
mod deferred;
mod definitions;
mod directories;
mod doubt;
mod expand;
mod failure;
mod files;
mod parameters;
mod policies;
mod properties;
mod scripts;
mod skipped;
mod splice;
mod targets;
mod units;
mod variables;
mod watches;

use std::ops::Range;
use std::sync::Arc;

use db::Db;
use model::{
    Assumed, DirectoryId, Name, Options, Policies, Project, Seen, Site, Stack, Value, Version,
};
use setup::{Build, Settings};

pub(crate) use blocks::BLOCK;
pub(crate) use budget::with_stack;
pub(crate) use calls::Call;
pub(crate) use definitions::Definition;
pub(crate) use failure::{Outcome, Stop};
pub(crate) use policies::{Action, Actions, CATEGORIES};
pub(crate) use scripts::Inclusion;

use self::budget::Budget;
use self::directories::OpenDirectory;
use self::doubt::Control;
use self::parameters::MacroCall;
use self::splice::Splice;
use crate::lower::{Form, Program};
use crate::replay::Recorder;
use crate::state::{Effect, Scoped, Scopes, Store};

/// The commands whose observations an evaluation keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Watched {
    /// Those of open files, but not of their functions and macros: every unit that calls one would
    /// have to keep what it saw.
    OutsideOfBodies,
    OpenFiles,
    /// Those of open files and of all in the source tree.
    OwnFiles,
}

/// The file, function or macro whose commands are running.
#[derive(Clone, Default)]
struct Frame {
    /// The calls that led here.
    stack: Stack,
    /// Its file is watched, so what its commands see is kept.
    watched: bool,
    /// The macro whose parameters are replaced in arguments.
    macro_call: Option<Arc<MacroCall>>,
    /// The loops that `break` could leave.
    loops: u32,
    /// How many parameters the innermost function has.
    parameters: Option<u32>,
}

/// The command that is running.
#[derive(Clone, Copy, Default)]
struct Current {
    site: Site,
    name: Name,
    /// Its call stack, once that was asked for.
    origin: Stack,
    /// The assumptions of its arguments, and of all that it has read.
    doubt: Assumed,
    /// The assumptions under which it would have had more arguments.
    shape: Assumed,
    is_condition: bool,
    /// One of its arguments refers to a variable that has no value.
    read_unset: bool,
    /// The last variable that it looked for in vain.
    last_unset: Name,
}

pub(crate) struct Interpreter<'db> {
    db: &'db dyn Db,
    build: Build,
    options: &'db Options,
    settings: &'db Settings,
    scopes: Scopes,
    store: Store,
    recorder: Recorder,
    watched: Watched,
    policies: Scoped<Policies>,
    actions: Scoped<Actions>,
    /// From the top directory to the current one.
    directories: Vec<OpenDirectory>,
    directory: DirectoryId,
    frame: Frame,
    current: Current,
    control: Control,
    budget: Budget,
    watches: watches::Watches,
    /// CMake's own set-up of a language is running, whose reads say nothing of the project.
    setting_up: bool,
    spare_arguments: Vec<Vec<Value>>,
}

impl<'db> Interpreter<'db> {
    pub(crate) fn new(
        db: &'db dyn Db,
        build: Build,
        settings: &'db Settings,
        recorder: Recorder,
        watched: Watched,
    ) -> Interpreter<'db> {
        let options = build.options(db);
        let mut store = Store::default();
        let builtins = crate::builtins().map(|it| (Name::new(it.name), Definition::Builtin(it)));
        store.commands.extend(builtins);
        let project = &mut store.project;
        project.source_dir = Name::new(&settings.source_dir);
        project.top = DirectoryId(Name::new(&settings.build_dir));
        project.generator = settings.generator.clone();
        project.cmake_root = settings.cmake.as_ref().map(|cmake| Name::new(&cmake.root));
        project.cmake_version =
            settings.cmake.as_ref().map_or(Version::MODELLED, |cmake| cmake.version);
        project.limits = options.limits;
        Interpreter {
            db,
            build,
            options,
            settings,
            scopes: Scopes::default(),
            directory: store.project.top,
            store,
            recorder,
            watched,
            policies: Scoped::default(),
            actions: Scoped::default(),
            directories: Vec::new(),
            frame: Frame::default(),
            current: Current::default(),
            control: Control::default(),
            budget: Budget::new(options.limits),
            watches: watches::Watches::default(),
            setting_up: false,
            spare_arguments: Vec::new(),
        }
    }

    pub(crate) fn run(mut self) -> Project {
        self.mark_special_variables();
        match self.splice() {
            Splice::Done => return self.finish(),
            Splice::NotTried => {}
            Splice::Failed => {
                let (db, build, settings) = (self.db, self.build, self.settings);
                let recorder = Recorder::new(db, build, settings);
                self = Interpreter::new(db, build, settings, recorder, self.watched);
                self.mark_special_variables();
            }
        }
        self.require_removed_policies();
        self.run_top_directory();
        self.finish()
    }

    fn finish(mut self) -> Project {
        self.describe_project();
        let mut project = self.store.project;
        crate::commands::project::add_verifiers(&mut project);
        project.observations =
            self.recorder.finish(self.db, self.build, self.settings, self.budget.steps);
        project
    }

    /// For host tools, whose answers never change. Files are read through [`Interpreter::read_file`]
    /// and its like, which see the overlay and are recorded for replay.
    pub(crate) fn db(&self) -> &'db dyn Db {
        self.db
    }

    pub(crate) fn options(&self) -> &'db Options {
        self.options
    }

    pub(crate) fn settings(&self) -> &'db Settings {
        self.settings
    }

    pub(crate) fn cmake_version(&self) -> Version {
        self.store.project.cmake_version
    }

    /// The running command's name, in lower case.
    pub(crate) fn command_name(&self) -> Name {
        self.current.name
    }

    pub(crate) fn site(&self) -> Site {
        self.current.site
    }

    /// The running command's call stack.
    #[inline]
    pub(crate) fn origin(&mut self) -> Stack {
        if self.current.origin.is_empty() {
            let (stack, site) = (self.frame.stack, self.current.site);
            // Code that is in no file stands at the command that ran it, which is on the stack.
            let has_frame =
                site.is_some() && (self.frame.parameters.is_some() || stack.innermost() != site);
            self.current.origin = if has_frame { stack.push(site) } else { stack };
        }
        self.current.origin
    }

    /// Runs `body`, which sets a language up as CMake would. What it reads of the build type does
    /// not count as a read by the project.
    pub(crate) fn setting_up<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.setting_up, true);
        let result = body(self);
        self.setting_up = before;
        result
    }

    pub(crate) fn is_setting_up(&self) -> bool {
        self.setting_up
    }

    #[inline]
    fn apply(&mut self, effect: Effect) {
        self.recorder.record(&effect);
        self.store.apply(effect);
    }

    #[inline]
    fn observe(&mut self, seen: impl FnOnce() -> Seen) {
        if self.frame.watched {
            self.recorder.observations().add(self.current.site.whole(), seen());
        }
    }

    /// Makes the command at `index` the running one.
    #[inline]
    fn start_command(&mut self, program: &Program, index: usize) -> Outcome {
        self.current = Current {
            site: program.site(index),
            name: program.commands[index].name,
            ..Current::default()
        };
        self.store.project.commands_run += 1;
        let directory = self.directory;
        self.observe(|| Seen::Ran(directory));
        self.take_step()
    }

    /// A failed command is reported and skipped. Only a jump or a limit ends the range early.
    fn run_range(&mut self, program: &Arc<Program>, range: Range<usize>) -> Outcome {
        let mut index = range.start;
        while index < range.end {
            let command = &program.commands[index];
            let next = if command.partner.is_some() { program.after(index) } else { index + 1 };
            if let Err(stop) = self.run_command(program, index) {
                self.recover(stop, program, index, next..range.end)?;
            }
            index = next;
        }
        Ok(())
    }

    #[inline]
    fn run_command(&mut self, program: &Arc<Program>, index: usize) -> Outcome {
        self.start_command(program, index)?;
        let command = &program.commands[index];
        match command.form {
            _ if !command.intact => {
                self.pass_over_broken(program, index);
                Ok(())
            }
            Form::Call => self.run_call(program, index),
            Form::If => self.nested(|it| it.run_if(program, index)),
            Form::Foreach => self.nested(|it| it.run_foreach(program, index)),
            Form::While => self.nested(|it| it.run_while(program, index)),
            Form::Block => self.nested(|it| it.run_block(program, index)),
            Form::Function | Form::Macro => self.define(program, index),
            // Reached only where it belongs to no block, which is a syntax error.
            Form::ElseIf | Form::Else | Form::End => Ok(()),
        }
    }
}
