//! Gathers a project's faults from every layer and configuration, each once.

mod build_type;
mod faults;
mod fixes;
mod locate;
mod silence;
#[cfg(test)]
mod tests;

use model::{Code, Config, FileId, OrderedMap, Problem, Set, Severity};
use syntax::Span;

pub use fixes::Fix;

use self::faults::{Faults, faults, faults_apart};
use crate::document::enumerated;
use crate::settings_file::SettingsFile;
use crate::{Analysis, Cancellable, FileRange, ProjectId, ProjectView, Workspace};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub help: Option<String>,
    pub notes: Vec<String>,
    /// The whole command at fault.
    pub command: FileRange,
    /// What an editor underlines: the argument at fault, within `command`.
    pub range: FileRange,
    pub related: Vec<RelatedInformation>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RelatedInformation {
    pub message: String,
    pub range: FileRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Configurations {
    Chosen,
    /// A fault in another than the chosen one is a warning that names it.
    All,
}

impl Diagnostic {
    fn in_text(code: Code, severity: Severity, message: &str, range: FileRange) -> Diagnostic {
        let (help, notes, related) = (None, Vec::new(), Vec::new());
        Diagnostic {
            code,
            severity,
            message: message.to_owned(),
            help,
            notes,
            command: range,
            range,
            related,
        }
    }
}

impl Analysis {
    /// For every file of the project, its syntax errors included, by file and position.
    pub fn diagnostics(
        &self,
        project: ProjectId,
        checked: Configurations,
    ) -> Cancellable<Vec<Diagnostic>> {
        self.with(|workspace| {
            let findings = workspace.view(project.0).findings(checked);
            findings.into_iter().map(|finding| finding.diagnostic).collect()
        })
    }

    /// Needs no evaluation. Where a project runs the file, its diagnostics hold equal ones.
    pub fn syntax_diagnostics(&self, file: FileId) -> Cancellable<Vec<Diagnostic>> {
        self.with(|workspace| {
            syntax_errors(workspace, file)
                .filter(|it| !silence::is_silenced(workspace, it))
                .collect()
        })
    }
}

/// A diagnostic with the problem behind it, if it has one, from which its fixes are made.
struct Finding {
    diagnostic: Diagnostic,
    problem: Option<Problem>,
}

fn syntax_errors(workspace: Workspace<'_>, file: FileId) -> impl Iterator<Item = Diagnostic> {
    workspace.outline(file).errors.iter().map(move |error| {
        let severity = if error.fatal { Severity::Error } else { Severity::Warning };
        Diagnostic::in_text(
            Code::Syntax,
            severity,
            &error.message,
            FileRange { file, span: error.span },
        )
    })
}

impl ProjectView<'_> {
    fn findings(self, checked: Configurations) -> Vec<Finding> {
        let (mut all, elsewhere) = match checked {
            Configurations::All if !self.options().script => self.in_every_config(),
            _ => (self.own_findings(), Vec::new()),
        };
        all.extend(only_elsewhere(&all, elsewhere));
        all.extend(
            self.settings_faults()
                .into_iter()
                .map(|diagnostic| Finding { diagnostic, problem: None }),
        );
        let configured = |it: Finding| {
            let diagnostic = self.as_configured(self.as_guessed_script(it.diagnostic)?)?;
            Some(Finding { diagnostic, ..it })
        };
        let mut all: Vec<Finding> = all.into_iter().filter_map(configured).collect();
        all.sort_by_key(|it| (it.diagnostic.command.file, it.diagnostic.command.span.start));
        all
    }

    fn own_findings(self) -> Vec<Finding> {
        let mut faults = faults(self.workspace.db, self.build, self.config);
        faults.problems.extend(build_type::problems(self));
        self.located(&faults)
    }

    /// The most certain form of each fault.
    fn located(self, faults: &Faults) -> Vec<Finding> {
        let syntax =
            faults.malformed_files.iter().flat_map(|&file| syntax_errors(self.workspace, file));
        let located = faults.problems.iter().filter_map(|problem| {
            Some(Finding { diagnostic: self.locate(problem)?, problem: Some(problem.clone()) })
        });
        let mut distinct = OrderedMap::<_, Finding>::default();
        for finding in syntax.map(|diagnostic| Finding { diagnostic, problem: None }).chain(located)
        {
            let Diagnostic { code, command, severity, ref message, .. } = finding.diagnostic;
            let key = (code, command, message.clone());
            if distinct.get(&key).is_none_or(|known| severity < known.diagnostic.severity) {
                distinct.insert(key, finding);
            }
        }
        distinct.into_values().collect()
    }

    /// This configuration's findings, and those of each other one.
    fn in_every_config(self) -> (Vec<Finding>, Vec<(Config, Vec<Finding>)>) {
        let others: Vec<Config> = self.other_configs().collect();
        let (build, configs) = (self.build, [&[self.config], &others[..]].concat());
        let findings = |workspace: Workspace<'_>, index: usize| {
            let view = workspace.view(build);
            match index {
                0 => view.own_findings(),
                _ if view.is_slow_to_vary() => {
                    view.located(faults_apart(workspace.db, build, view.build_in(configs[index])))
                }
                _ => view.in_config(configs[index]).own_findings(),
            }
        };
        // A thread costs more than the checks of a small project do.
        const MANY_TARGETS: usize = 50;
        let is_long = self.branches_on_config() || self.project.targets.len() > MANY_TARGETS;
        // In an editor nothing waits for these, and one evaluation at a time takes the least memory.
        let is_background = self.is_slow_to_vary() && eval::is_replay_enabled(self.workspace.db);
        let mut each = if is_long && !is_background {
            self.workspace.in_parallel(configs.len(), findings)
        } else {
            (0..configs.len()).map(|index| findings(self.workspace, index)).collect()
        };
        (each.remove(0), others.into_iter().zip(each).collect())
    }

    fn settings_faults(self) -> Vec<Diagnostic> {
        let (db, source) = (self.workspace.db, &self.options().source);
        let file = FileId::new(&SettingsFile::path(source));
        let fault = |severity, message: &str, file, span| {
            Diagnostic::in_text(Code::Settings, severity, message, FileRange { file, span })
        };
        let own = SettingsFile::of(db, source).faults.iter();
        let mut faults: Vec<_> =
            own.map(|(span, message)| fault(Severity::Warning, message, file, *span)).collect();
        match setup::settings(db, self.build) {
            Ok(settings) => faults.extend(settings.problems.iter().map(|it| {
                let span = Span::new(it.range.start, it.range.end);
                Diagnostic {
                    help: it.help.clone(),
                    ..fault(it.severity, &it.message, FileId::new(&it.file), span)
                }
            })),
            Err(wrong) => faults.push(fault(
                Severity::Error,
                &wrong.to_string(),
                self.top_file(),
                Span::default(),
            )),
        }
        faults
    }

    /// A file that runs as a script only because no project runs it may be a module, or expect `-D`.
    fn as_guessed_script(self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        if self.options().script
            && !self.workspace.settings.script
            && diagnostic.code != Code::Syntax
        {
            if !self.workspace.declares_itself(self.top_file()) {
                return None;
            }
            diagnostic.severity = diagnostic.severity.max(Severity::Information);
            diagnostic
                .notes
                .push("the file was run as by `cmake -P`, with no variables given".to_owned());
        }
        Some(diagnostic)
    }
}

/// The errors that only other configurations have, each as one warning that names them.
fn only_elsewhere(chosen: &[Finding], others: Vec<(Config, Vec<Finding>)>) -> Vec<Finding> {
    let key = |it: &Finding| (it.diagnostic.code, it.diagnostic.command);
    let known: Set<_> = chosen.iter().map(key).collect();
    let mut merged = OrderedMap::<_, (Finding, Vec<String>)>::default();
    for (config, findings) in others {
        let name = format!("`{}`", config.0);
        for finding in findings {
            if finding.diagnostic.severity == Severity::Error && !known.contains(&key(&finding)) {
                let (_, configs) = merged.entry(key(&finding)).or_insert((finding, Vec::new()));
                if !configs.contains(&name) {
                    configs.push(name.clone());
                }
            }
        }
    }
    let as_warning = |(mut finding, configs): (Finding, Vec<String>)| {
        let diagnostic = &mut finding.diagnostic;
        diagnostic.severity = Severity::Warning;
        diagnostic.message = format!("in {}: {}", enumerated(&configs), diagnostic.message);
        finding
    };
    merged.into_values().map(as_warning).collect()
}
