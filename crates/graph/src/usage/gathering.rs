//! Collects the values of one transitive property for one consumer.

use model::{Entry, Language, Map, Stack, TargetId, Value};

use super::{Item, Requirement};
use crate::genex::Evaluation;
use crate::summary::Concerns;
use crate::{Context, Graph, Via};

pub(crate) struct Gathering<'g, 'db> {
    graph: &'g Graph<'db>,
    what: Requirement,
    context: Context,
    pub evaluation: Evaluation<'g, 'db>,
    /// In order, repeats included.
    pub items: Vec<Item>,
}

impl<'g, 'db> Gathering<'g, 'db> {
    pub(crate) fn new(
        graph: &'g Graph<'db>,
        id: TargetId,
        what: Requirement,
        language: Option<Language>,
    ) -> Self {
        let context = Context::of(id).property(what.property()).language(language);
        let mut evaluation = Evaluation::new(graph, context);
        evaluation.assumed = graph.target(id).assumed;
        Gathering { graph, what, context, evaluation, items: Vec::new() }
    }

    pub(crate) fn add_own(&mut self, entries: &[Entry]) {
        for entry in entries {
            let value = self.evaluation.evaluate(&entry.value, self.context.from(entry.origin));
            self.add(&value, entry.origin, &Via::default());
        }
    }

    pub(crate) fn add_interface(&mut self, giver: TargetId, via: &Via) {
        let offers = self.graph.summary(giver).map_or(Concerns::ALL, |summary| summary.concerns);
        let property = self.what.interface_property();
        if !offers.meets(Concerns::has(self.what)) || !self.evaluation.gathers(giver, property) {
            return;
        }
        let outer = self.evaluation.assumed;
        self.evaluation.assumed |= via.assumed();
        for entry in self.graph.entries(self.graph.target(giver), property).iter() {
            // CMake reports a fault in a usage requirement at the consumer's link.
            let reported_at = via.first().map_or(entry.origin, |hop| hop.origin);
            let context = Context { current: Some(giver), ..self.context.from(reported_at) };
            self.evaluation.declared = entry.origin;
            let value = self
                .evaluation
                .inside(Some(giver), property, |it| it.evaluate(&entry.value, context));
            self.add(&value, entry.origin, via);
        }
        (self.evaluation.assumed, self.evaluation.declared) = (outer, Stack::EMPTY);
    }

    fn add(&mut self, list: &Value, origin: Stack, via: &Via) {
        self.items.extend(list.elements().map(|value| {
            let assumed = value.assumed() | via.assumed();
            Item { value, origin, via: via.clone(), system: false, assumed }
        }));
    }

    /// Each spelling once, where it first came.
    pub(crate) fn finish(mut self) -> Vec<Item> {
        for item in &mut self.items {
            item.value = normalized(self.what, &item.value);
        }
        self.items.retain(|item| !item.value.is_empty());
        let mut first: Map<&[u8], usize> = Map::default();
        let firsts: Vec<usize> = (self.items.iter().enumerate())
            .map(|(index, item)| *first.entry(&item.value).or_insert(index))
            .collect();
        for (index, &first) in firsts.iter().enumerate() {
            // A value is certain if any of its sources is.
            if self.items[index].assumed.is_none() {
                self.items[first].assumed = self.items[index].assumed;
            }
        }
        let items = self.items.into_iter().enumerate();
        items.filter(|(index, _)| firsts[*index] == *index).map(|(_, item)| item).collect()
    }
}

fn normalized(what: Requirement, value: &Value) -> Value {
    use Requirement::*;
    match what {
        IncludeDirectories | SystemIncludeDirectories | LinkDirectories => {
            value.derive(text::path::with_forward_slashes(value))
        }
        CompileDefinitions if value.starts_with(b"-D") => value.slice(2..value.len()),
        _ => value.clone(),
    }
}
