//! Generator expressions: one evaluated step by step, and the results of one in a file.

use bstr::ByteSlice;
use graph::{Context, Graph, Usage};
use model::{Entry, Language, Name, OrderedMap, OrderedSet, Place, Seen, TargetId, Value};
use syntax::Span;

use super::values::languages;
use super::variants::{config_name, which_configs};
use crate::document::{Line, Row, enumerated};
use crate::{Analysis, Cancellable, Document, FilePosition, ProjectId, ProjectView, WrongCall};

/// A hover evaluates an expression for this many targets at most.
const MOST_CONSUMERS: usize = 6;
/// They are looked for among this many, since a private link can cut a consumer off.
const MOST_CANDIDATES: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evaluation {
    pub config: String,
    pub target: Option<String>,
    pub language: Option<String>,
    /// Each after those inside it.
    pub steps: Vec<EvaluationStep>,
    pub result: String,
    pub errors: Vec<String>,
    pub assumed: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EvaluationStep {
    pub depth: u32,
    pub expression: String,
    /// With the parameters that were evaluated replaced by their results.
    pub reduced: String,
    /// `None` where it failed.
    pub result: Option<String>,
}

impl Evaluation {
    pub fn document(&self) -> Document {
        let config = config_name(model::Config::new(&self.config));
        let context =
            [Some(config), self.target.clone(), self.language.clone()].into_iter().flatten();
        let row = |step: &EvaluationStep| {
            let result =
                step.result.as_ref().map_or(Line::new().strong("fails"), |it| Line::new().code(it));
            Row::new(
                Line::new().code(&step.reduced),
                Line::new().text("→ ").then("", result),
                Line::new(),
            )
        };
        let mut document = Document::default();
        let heading = Line::new()
            .strong("Steps")
            .text(format!(" · {}", context.collect::<Vec<_>>().join(" · ")));
        document.section(heading, self.steps.iter().map(row).collect());
        for (heading, sentences) in [("Errors", &self.errors), ("Assumptions", &self.assumed)] {
            document.section(
                Line::new().strong(heading),
                sentences.iter().map(|it| Row::of(Line::new().sentence(it))).collect(),
            );
        }
        if self.errors.is_empty() {
            document.section(
                Line::new().strong("Result"),
                vec![Row::of(Line::new().code(&self.result))],
            );
        }
        document
    }
}

impl Analysis {
    /// With no `language`, that of the target's first sources is taken.
    pub fn evaluate(
        &self,
        project: ProjectId,
        expression: &str,
        target: Option<&str>,
        language: Option<&str>,
    ) -> Cancellable<Result<Evaluation, WrongCall>> {
        self.with(|workspace| {
            let view = workspace.view(project.0);
            let graph = view.graph();
            let id = target.map(|name| view.target_named(name)).transpose()?;
            let language = match language {
                Some(name) => Some(view.language_named(name)?),
                None => id.and_then(|id| languages(&graph, id).first().copied()),
            };
            let context =
                id.map_or(Context::in_directory(view.project.top), Context::of).language(language);
            let trace = graph.trace(&Value::plain(expression), context);
            let step = |step: graph::genex::Step| EvaluationStep {
                depth: step.depth,
                expression: step.expression.text().into_owned(),
                reduced: step.reduced,
                result: step.result.map(|it| it.text().into_owned()),
            };
            let errors = trace.problems.iter().filter(|it| it.severity == model::Severity::Error);
            let sentence = |it: &model::Problem| {
                it.help.iter().fold(it.message.clone(), |all, help| format!("{all}; {help}"))
            };
            Ok(Evaluation {
                config: view.config.0.to_string(),
                target: id.map(|id| id.name.to_string()),
                language: language.map(|it| it.0.to_string()),
                errors: errors.map(sentence).collect(),
                result: trace.result.text().into_owned(),
                assumed: trace.result.doubt().iter().map(|it| it.sentence.clone()).collect(),
                steps: trace.steps.into_iter().map(step).collect(),
            })
        })
    }
}

/// The result for each language that has one of its own, or the fault.
type Outcome = Vec<(Option<Language>, Result<String, String>)>;

impl ProjectView<'_> {
    fn language_named(self, name: &str) -> Result<Language, WrongCall> {
        let enabled = &self.project.languages;
        let found = enabled.iter().copied().find(|it| it.0.bytes() == name.as_bytes());
        found.ok_or_else(|| {
            WrongCall::unknown(
                "enabled language",
                name,
                enabled.iter().filter_map(|it| it.0.bytes().to_str().ok()),
            )
        })
    }

    /// For whom the text written at `place` is evaluated: each consumer, with the target that holds it.
    fn contexts_of_text(self, place: Place) -> Vec<Context> {
        let holders = self.holders_of_text(place);
        let is_interface =
            |(_, property): &&(TargetId, Name)| property.bytes().starts_with(b"INTERFACE_");
        let context = |head, &(holder, property): &(TargetId, Name)| {
            (head, Context { head: Some(head), ..Context::of(holder).property(property) })
        };
        let own = holders.iter().filter(|it| !is_interface(it));
        let mut contexts: OrderedMap<TargetId, Context> = own.map(|it| context(it.0, it)).collect();
        let handed: Vec<_> = holders.iter().filter(is_interface).collect();
        if !handed.is_empty() && contexts.len() < MOST_CONSUMERS {
            let graph = self.graph();
            let received = |head: TargetId| {
                let reaches = |(holder, property): &&&(TargetId, Name)| {
                    let usage = if property.bytes().contains_str("LINK") {
                        Usage::Link
                    } else {
                        Usage::Compile
                    };
                    graph.closure(head, usage).iter().any(|(id, _)| id == holder)
                };
                handed.iter().find(reaches).map(|it| context(head, it))
            };
            let heads = self.with_consumers(handed.iter().map(|it| it.0)).into_iter();
            let heads =
                heads.filter(|&head| self.target(head).kind.compiles()).take(MOST_CANDIDATES);
            for (head, context) in heads.filter_map(received).take(MOST_CONSUMERS) {
                contexts.entry(head).or_insert(context);
            }
        }
        if contexts.is_empty() {
            contexts.extend(handed.iter().map(|it| context(it.0, it)));
        }
        contexts.into_values().take(MOST_CONSUMERS).collect()
    }

    /// The first targets that have the text written at `place`, each with the properties that do.
    fn holders_of_text(self, place: Place) -> Vec<(TargetId, Name)> {
        let has_text = |entry: &Entry| entry.value.spans().any(|span| span.place == place);
        let holding = self.project.targets.values().filter_map(|target| {
            let properties =
                target.properties.iter().filter(|(_, it)| it.entries().iter().any(has_text));
            let mut found: Vec<_> = properties.map(|(name, _)| (target.id, name)).collect();
            found.sort_unstable();
            Some(found).filter(|it| !it.is_empty())
        });
        holding.take(MOST_CONSUMERS).flatten().collect()
    }

    pub(super) fn consumers_of_text(self, place: Place) -> Vec<TargetId> {
        self.contexts_of_text(place).iter().filter_map(|context| context.head).collect()
    }

    /// What the expression whose name is under the cursor gives, and the span of that name.
    pub(super) fn expression_results(self, position: FilePosition) -> Option<(Span, Document)> {
        let place = self.workspace.argument_at(position)?;
        let (name, expression) = self.expression_at(place, position)?;
        let mut contexts = self.contexts_of_text(place);
        // The variables have the values of the first run, which say nothing of the later ones.
        let expansions = self.seen(place).iter();
        let varies = expansions.filter(|it| matches!(it, Seen::Expanded(..))).count() > 1;
        contexts.truncate(if varies { 1 } else { MOST_CONSUMERS });
        let is_held = !contexts.is_empty();
        if !is_held {
            contexts.push(Context::in_directory(self.directory_of(place.site)));
        }
        let views = self.every_config_quickly();
        let graphs: Vec<Graph<'_>> = views.iter().map(|view| view.graph()).collect();
        let mut consumers = OrderedMap::<Vec<(usize, Outcome)>, Vec<String>>::default();
        for context in contexts {
            let outcomes = views.iter().enumerate().filter_map(|(index, view)| {
                Some((index, view.outcome(&graphs[index], &expression, context)?))
            });
            consumers
                .entry(outcomes.collect())
                .or_default()
                .extend(context.head.map(|it| it.name.to_string()));
        }
        let mut rows = Vec::new();
        for (outcomes, names) in consumers {
            let mut holders = OrderedMap::<_, Vec<usize>>::default();
            for (index, outcome) in outcomes {
                outcome.into_iter().for_each(|it| holders.entry(it).or_default().push(index));
            }
            for ((language, result), holders) in holders {
                let subject = match result {
                    Ok(text) => Line::new().code(text),
                    // With no target to evaluate it for, the fault may be ours.
                    Err(_) if !is_held => return None,
                    Err(fault) => Line::new().sentence(&fault),
                };
                let configs = which_configs(&views, &holders)
                    .unwrap_or_else(|| "in every configuration".to_owned());
                let consumers = (!names.is_empty()).then(|| format!("for {}", enumerated(&names)));
                let remarks =
                    [language.map(|it| it.0.to_string()), consumers].into_iter().flatten();
                rows.push(Row::new(
                    subject,
                    Line::new().text(configs),
                    Line::join(remarks.map(|it| Line::new().text(it)), ", "),
                ));
            }
        }
        let mut document = Document::default();
        document.section(
            Line::new()
                .strong(if varies { "First result of" } else { "Result of" })
                .text(" ")
                .code(expression.text()),
            rows,
        );
        Some((name, document))
    }

    /// `None` where this configuration lacks the targets.
    fn outcome(self, graph: &Graph<'_>, expression: &Value, context: Context) -> Option<Outcome> {
        let has = |id: TargetId| self.project.targets.contains_key(&id);
        if !context.head.into_iter().chain(context.current).all(has)
            || !self.project.directories.contains_key(&context.directory)
        {
            return None;
        }
        let result = |language| {
            let trace = graph.trace(expression, context.language(language));
            trace
                .problems
                .first()
                .map_or_else(|| Ok(trace.result.text().into_owned()), |it| Err(it.message.clone()))
        };
        let languages =
            context.head.map_or_else(|| self.project.languages.clone(), |id| languages(graph, id));
        let each: Outcome = languages.into_iter().map(|it| (Some(it), result(Some(it)))).collect();
        let distinct: OrderedSet<_> = each.iter().map(|(_, result)| result.clone()).collect();
        Some(if distinct.len() > 1 {
            each
        } else {
            vec![(None, distinct.into_iter().next().unwrap_or_else(|| result(None)))]
        })
    }

    /// The expression that opens at the cursor, with the values that its variables first had.
    fn expression_at(self, place: Place, position: FilePosition) -> Option<(Span, Value)> {
        let workspace = self.workspace;
        let argument = workspace.range_of(place)?;
        let word = workspace.word_at(argument, position).span;
        let text = workspace.text(position.file);
        let near = (word.start.saturating_sub(2)..=word.start)
            .rev()
            .filter(|&at| at >= argument.span.start);
        let start = near.into_iter().find(|&at| text[at as usize..].starts_with(b"$<"))?;
        // An unquoted expression can go on in the next arguments, which then form a list.
        let later = workspace.outline(position.file).arguments_of(workspace.command(place.site)?);
        let mut joined = Vec::new();
        for (index, argument) in later.iter().enumerate().skip(place.argument as usize) {
            let mut part = text
                .get(argument.content.start.max(start) as usize..argument.content.end as usize)?
                .to_vec();
            for seen in self.seen(place.site.argument(index as u32)) {
                if let Seen::Read(name, binding) = seen {
                    part = part.replace(
                        format!("${{{name}}}"),
                        binding.value.as_ref().map_or(&[][..], Value::bytes),
                    );
                }
            }
            joined.extend(part);
            if let Some(length) = expression_length(&joined) {
                let expression = &joined[..length];
                return (!expression.contains_str("${")).then(|| {
                    (Span { start, end: word.end.max(start + 2) }, Value::plain(expression))
                });
            }
            joined.push(b';');
        }
        None
    }
}

/// Of the expression with which `text` starts; `None` where it is not closed.
fn expression_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0_usize;
    let closes = |&at: &usize| {
        depth += usize::from(text[at..].starts_with(b"$<"));
        depth -= usize::from(text[at] == b'>');
        depth == 0
    };
    (0..text.len()).find(closes).map(|at| at + 1)
}
