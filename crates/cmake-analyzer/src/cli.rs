//! The command line: from a call to an answer and an exit status.

mod arguments;
mod check;
mod drawing;
mod terminal;

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use ide::{Analysis, Configurations, Diagnostic, Document, Options, ProjectId, Severity};

use self::arguments::{Call, Format, GraphFormat, ProjectFlags, Verb};
use self::terminal::Output;
use crate::{json, server};

const PROJECT_HAS_ERRORS: u8 = 1;
const WRONG_CALL: u8 = 2;

pub fn run() -> ExitCode {
    let call = Call::parse();
    answer(call.verb.unwrap_or(Verb::Server(call.server))).unwrap_or_else(|error| {
        terminal::complain(&format!("error: {error:#}"));
        ExitCode::from(WRONG_CALL)
    })
}

fn answer(verb: Verb) -> Result<ExitCode> {
    match verb {
        Verb::Server(flags) => Ok(server::run(flags.host.options()?)),
        Verb::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut Call::command(),
                env!("CARGO_BIN_NAME"),
                &mut script,
            );
            quiet_on_closed_pipe(io::stdout().write_all(&script).map_err(Into::into))?;
            Ok(ExitCode::SUCCESS)
        }
        Verb::Check { project, format, script } => {
            let checked =
                if project.config.is_some() { Configurations::Chosen } else { Configurations::All };
            let mut run = Run::open(&project, Options { script, ..project.options()? })?;
            let diagnostics = run.analysis.diagnostics(run.project, checked)?;
            run.print(|run| check::print(&run.analysis, &diagnostics, format, &mut run.output))?;
            drop(run);
            Ok(leave_at_once(status(&diagnostics)))
        }
        Verb::Targets { project, format } => ask(&project, |run| match format {
            Format::Json => json::write_targets(&run.analysis, run.project, &mut run.output),
            _ => run.show(&run.analysis.overview(run.project)?, format),
        }),
        Verb::CompileCommands { project, .. } => ask(&project, |run| {
            json::write_compile_commands(&run.analysis, run.project, &mut run.output)
        }),
        Verb::Show { target, project, format } => ask(&project, |run| match format {
            Format::Json => {
                let mut answer = json::target(&run.analysis, run.project, &target)??;
                answer["interface"] = json::interface(&run.analysis, run.project, &target)??;
                run.write_json(&answer)
            }
            _ => run.show(&run.analysis.show(run.project, &target)??, format),
        }),
        Verb::Why { target, value, project, format } => ask(&project, |run| {
            let explanation = run.analysis.why(run.project, &target, &value)??;
            run.show_either(&explanation.document(), &json::why(&explanation), format)
        }),
        Verb::Eval { expression, project, target, language, format } => {
            let mut failed = false;
            let status = ask(&project, |run| {
                let evaluation = run.analysis.evaluate(
                    run.project,
                    &expression,
                    target.as_deref(),
                    language.as_deref(),
                )??;
                failed = !evaluation.errors.is_empty();
                run.show_either(&evaluation.document(), &json::evaluation(&evaluation), format)
            })?;
            Ok(if failed { ExitCode::from(PROJECT_HAS_ERRORS) } else { status })
        }
        Verb::Graph { project, target, format } => ask(&project, |run| {
            let graph = run.analysis.link_graph(run.project, target.as_deref())??;
            match format {
                GraphFormat::Json => run.write_json(&json::graph(&run.analysis, &graph)?),
                GraphFormat::Dot => Ok(drawing::write_dot(&graph, &mut run.output)?),
                GraphFormat::Mermaid => Ok(drawing::write_mermaid(&graph, &mut run.output)?),
            }
        }),
        Verb::Diff { project, against, format } => ask(&project, |run| {
            let difference = run.analysis.diff(run.project, &against.choice())??;
            run.show_either(&difference.document(), &json::diff(&difference), format)
        }),
    }
}

/// Prints an answer, and then the errors that may have cut it short.
fn ask(flags: &ProjectFlags, answer: impl FnOnce(&mut Run) -> Result<()>) -> Result<ExitCode> {
    let mut run = Run::open(flags, flags.options()?)?;
    let diagnostics = run.analysis.diagnostics(run.project, Configurations::Chosen)?;
    let printed = run.print(answer);
    terminal::complain(&check::summary(&run.analysis, &diagnostics)?);
    printed.map(|()| status(&diagnostics))
}

fn status(diagnostics: &[Diagnostic]) -> ExitCode {
    let has_errors = diagnostics.iter().any(|it| it.severity == Severity::Error);
    if has_errors { ExitCode::from(PROJECT_HAS_ERRORS) } else { ExitCode::SUCCESS }
}

/// An ordinary exit hands the heap back piece by piece, which a short check would notice.
fn leave_at_once(status: ExitCode) -> ExitCode {
    #[cfg(unix)]
    if status == ExitCode::SUCCESS {
        // SAFETY: `_exit` may be called at any time, and all output has been flushed.
        unsafe { libc::_exit(0) }
    }
    status
}

/// A reader such as `head` has all that it wants.
fn quiet_on_closed_pipe(written: Result<()>) -> Result<()> {
    let is_closed = |error: &anyhow::Error| {
        error.downcast_ref::<io::Error>().is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe)
    };
    written.or_else(|error| if is_closed(&error) { Ok(()) } else { Err(error) })
}

struct Run {
    /// The process ends sooner than the database would be freed.
    analysis: ManuallyDrop<Analysis>,
    project: ProjectId,
    output: Output,
}

impl Run {
    fn open(flags: &ProjectFlags, options: Options) -> Result<Run> {
        let output = Output::new(flags.color);
        let analysis = ManuallyDrop::new(Analysis::once(options));
        Ok(Run { project: analysis.open()??, analysis, output })
    }

    fn print(&mut self, write: impl FnOnce(&mut Run) -> Result<()>) -> Result<()> {
        let written = write(self);
        let flushed = self.output.flush();
        quiet_on_closed_pipe(written.and(flushed.map_err(Into::into)))
    }

    fn write_json(&mut self, json: &serde_json::Value) -> Result<()> {
        Ok(writeln!(self.output, "{json:#}")?)
    }

    fn show_either(
        &mut self,
        document: &Document,
        json: &serde_json::Value,
        format: Format,
    ) -> Result<()> {
        if format == Format::Json { self.write_json(json) } else { self.show(document, format) }
    }

    fn show(&mut self, document: &Document, format: Format) -> Result<()> {
        let text = match format {
            Format::Markdown => document.to_markdown() + "\n",
            _ if self.output.coloured => document.to_coloured_text(),
            _ => document.to_text(),
        };
        Ok(self.output.write_all(text.as_bytes())?)
    }
}
