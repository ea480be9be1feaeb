//! Running other files, and code that is in no file.

use std::sync::Arc;

use db::{File, ReadError};
use model::{AssumptionKind, Code, FileId, Name, Problem, Seen, Value, name};

use super::{Frame, Interpreter, Outcome, Stop, Watched};
use crate::lower::{Program, lowered};
use crate::replay::Input;
use crate::state::Effect;

/// Which of the includer's settings a file may change.
#[derive(Clone, Copy)]
pub(crate) struct Inclusion {
    pub policy_scope: bool,
    pub diagnostic_scope: bool,
}

impl Inclusion {
    pub(crate) const SCOPED: Inclusion = Inclusion { policy_scope: true, diagnostic_scope: true };
    pub(crate) const UNSCOPED: Inclusion =
        Inclusion { policy_scope: false, diagnostic_scope: false };
}

pub(super) struct Loaded {
    pub program: Arc<Program>,
    pub watched: bool,
}

impl Interpreter<'_> {
    /// The code at `path`, from the overlay or the disk.
    pub(super) fn load(&mut self, path: &[u8]) -> Result<Loaded, ReadError> {
        let (followed, written) = self.overlaid(path);
        let real = followed.as_deref().unwrap_or(path);
        if written.is_some() {
            let code = self.read_file(path)?;
            // Where a configure step has left the same text, the commands can stand in that file.
            if code.doubt().is_some() || !self.read_disk(real).is_ok_and(|saved| saved.is(&code)) {
                return Ok(self.load_code(&code));
            }
        }
        let file = File::at(self.db, real);
        let program = lowered(self.db, file).clone();
        let fingerprint = program.as_ref().map(|program| program.fingerprint);
        self.recorder.read_input(|| Input::Program { file, fingerprint });
        let Some(program) = program else {
            return Err(self.read_file(path).err().unwrap_or(ReadError::Missing));
        };
        let open = file.open(self.db);
        self.recorder.read_input(|| Input::Watched(file, open));
        let is_own = || text::path::below(self.store.project.source_dir.bytes(), path).is_some();
        let watched = open || (self.watched == Watched::OwnFiles && is_own());
        if let Some(file) = program.file() {
            self.apply(Effect::RanFile { file, malformed: program.malformed });
        }
        self.observe(|| Seen::Opened(Name::new(path)));
        Ok(Loaded { program, watched })
    }

    fn load_code(&mut self, code: &Value) -> Loaded {
        let program = Arc::new(Program::from_code(code, self.current.site));
        if let Some(error) = &program.error {
            self.report(Problem::error(
                Code::Syntax,
                format!("in the code that `{}` runs here: {error}", self.current.name),
            ));
        }
        Loaded { program, watched: false }
    }

    pub(super) fn unreadable(&mut self, path: &[u8], cause: ReadError) -> Problem {
        self.complaint(format_args!("cannot read `{}`: {cause}", bstr::BStr::new(path)))
    }

    /// Runs the file at the absolute `path` in the current scope, as `include` does.
    pub(crate) fn run_file(&mut self, path: &[u8], inclusion: Inclusion) -> Outcome {
        let loaded = self.load(path).map_err(|cause| self.unreadable(path, cause))?;
        let names = [
            name!("CMAKE_CURRENT_LIST_FILE"),
            name!("CMAKE_CURRENT_LIST_DIR"),
            name!("CMAKE_PARENT_LIST_FILE"),
        ];
        self.restoring(&names, |it| {
            let includer = it.normal_variable(names[0]);
            it.bind_unseen(names[2], includer);
            it.enter_list_file(path);
            let current = it.current;
            it.with_settings_scope(inclusion.policy_scope, inclusion.diagnostic_scope, |it| {
                let outcome = it.run_loaded(&loaded, FileId::new(path));
                it.current = current;
                outcome
            })
        })
    }

    pub(super) fn enter_list_file(&mut self, path: &[u8]) {
        let file = Value::plain(path);
        self.bind_unseen(
            name!("CMAKE_CURRENT_LIST_DIR"),
            Some(file.slice(0..text::path::parent(path).len())),
        );
        self.bind_unseen(name!("CMAKE_CURRENT_LIST_FILE"), Some(file));
    }

    /// Runs a whole file, which a `return` leaves.
    fn run_loaded(&mut self, loaded: &Loaded, file: FileId) -> Outcome {
        let stack = self.origin();
        let recurses =
            stack.frames().any(|site| site.file == file) || loaded.program.file().is_none();
        let frame = Frame { stack, watched: loaded.watched, macro_call: None, ..self.frame };
        let control = self.control;
        self.control = control.for_callee();
        let outcome = self.deeper(recurses, |it| it.run_program(&loaded.program, frame));
        if let Err(Stop::Return(names)) = &outcome {
            self.propagate(names);
        }
        self.control = control;
        if let Err(Stop::Return(_)) = outcome { Ok(()) } else { outcome }
    }

    pub(super) fn run_program(&mut self, program: &Arc<Program>, frame: Frame) -> Outcome {
        let (current, outer) = (self.current, std::mem::replace(&mut self.frame, frame));
        let outcome = self.run_range(program, 0..program.commands.len());
        (self.current, self.frame) = (current, outer);
        if program.commands.is_empty() && program.error.is_some() {
            let mark =
                self.assume(AssumptionKind::AfterError, "a file could not be read as CMake code");
            self.may_have_commands(mark);
            self.may_have_targets(Name::EMPTY, mark);
        }
        outcome
    }

    /// Runs code in the current scope, as `cmake_language(EVAL)` does.
    pub(crate) fn run_code(&mut self, code: &Value) -> Outcome {
        self.check_size(code.len().saturating_mul(8).min(self.options.limits.value_size))?;
        let loaded = self.load_code(code);
        let frame = Frame { watched: false, macro_call: None, ..self.frame };
        self.deeper(true, |it| it.run_program(&loaded.program, frame))
    }

    /// The file of a module: from `CMAKE_MODULE_PATH`, or else the installed CMake's own.
    pub(crate) fn find_module(&mut self, file_name: &[u8]) -> Option<Vec<u8>> {
        let root =
            self.store.project.cmake_root.map(|root| text::path::join(root.bytes(), b"Modules"));
        let own = |it: &mut Self| {
            root.as_ref()
                .map(|root| text::path::absolute(root, file_name))
                .filter(|path| it.is_file(path))
        };
        // CMake's modules get each other, whatever the project has put on the path.
        let from_own = root
            .as_ref()
            .zip(self.peek(name!("CMAKE_CURRENT_LIST_FILE")))
            .is_some_and(|(root, file)| text::path::below(root, &file).is_some());
        if from_own && let Some(path) = own(self) {
            return Some(path);
        }
        let directories = self.peek(name!("CMAKE_MODULE_PATH")).unwrap_or_default();
        let doubt = self.current.doubt;
        for directory in directories.elements() {
            let path = self.source_path(&text::path::join(&directory, file_name));
            self.current.doubt = doubt;
            if self.is_file(&path) {
                return Some(path);
            }
        }
        self.current.doubt = doubt;
        let found = own(self);
        if found.is_none() {
            self.add_doubt(directories.doubt());
        }
        found
    }
}
