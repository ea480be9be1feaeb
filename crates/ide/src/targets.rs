//! What users see of targets: hovers, jumps, links, and the answers to `why`, `eval` and `diff`.

mod compile_commands;
mod description;
mod diff;
mod expression;
mod hover;
mod links;
mod names;
mod navigation;
mod phrases;
mod report;
#[cfg(test)]
mod tests;
mod values;
mod variants;
mod why;

pub use compile_commands::CompileCommand;
pub use diff::{Against, Change, Difference, Presence, TargetDifference};
pub use expression::{Evaluation, EvaluationStep};
pub(crate) use hover::hover;
pub use links::{CodeLens, GraphLink, LinkGraph, Neighbour, TargetItem};
pub(crate) use navigation::definition;
pub use report::{CompileGroup, Entry, Frames, InterfaceReport, LinkReport, Step, TargetReport};
pub use why::{Arrival, Explanation, Obstacle};
