//! The command that compiles each source.

pub use graph::generate::CompileCommand;

use crate::{Analysis, Cancellable, ProjectId};

impl Analysis {
    /// Target by target, in the order of their declaration.
    pub fn each_compile_command<E>(
        &self,
        project: ProjectId,
        take: impl FnMut(CompileCommand) -> Result<(), E>,
    ) -> Cancellable<Result<(), E>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let graph = view.graph();
            let built =
                view.project.targets.values().filter(|it| it.kind.compiles() && !it.imported);
            built.flat_map(|target| graph.compile_commands(target.id)).try_for_each(take)
        })
    }
}
