//! The answers to `why`, `eval`, `graph` and `diff` as JSON.

use ide::{
    Analysis, Cancellable, Difference, Evaluation, Explanation, FileRange, LinkGraph, Presence,
};
use serde_json::{Value, json};

use super::VERSION;
use super::targets::{Each, Json};

pub fn why(explanation: &Explanation) -> Value {
    let arrivals = explanation.arrivals.iter().map(|arrival| {
        json!({
            "section": arrival.section,
            "entry": Json(&arrival.entry),
            "routes": arrival.routes.iter().map(|route| Each(route, Json)).collect::<Vec<_>>(),
            "more_routes": arrival.has_more_routes,
        })
    });
    let obstacles = explanation.obstacles.iter().map(|obstacle| {
        let [declared, stopped] =
            [&obstacle.declared, &obstacle.stopped].map(|it| it.as_ref().map(Json));
        json!({"reason": obstacle.reason, "declared": declared, "stopped": stopped})
    });
    json!({
        "version": VERSION,
        "config": explanation.config,
        "target": explanation.target,
        "arrives": !explanation.arrivals.is_empty(),
        "arrivals": arrivals.collect::<Value>(),
        "obstacles": obstacles.collect::<Value>(),
    })
}

pub fn evaluation(evaluation: &Evaluation) -> Value {
    let steps = evaluation.steps.iter().map(|step| {
        json!({
            "depth": step.depth,
            "expression": step.expression,
            "reduced": step.reduced,
            "result": step.result,
        })
    });
    json!({
        "version": VERSION,
        "config": evaluation.config,
        "target": evaluation.target,
        "language": evaluation.language,
        "steps": steps.collect::<Value>(),
        "result": evaluation.errors.is_empty().then_some(&evaluation.result),
        "errors": evaluation.errors,
        "assumed": evaluation.assumed,
    })
}

pub fn graph(analysis: &Analysis, graph: &LinkGraph) -> Cancellable<Value> {
    let place = |range: FileRange| Ok(json!(Json(&analysis.location(range.start())?)));
    let targets = graph.targets.iter().map(|target| {
        Ok(json!({
            "name": target.name,
            "type": target.type_name,
            "imported": target.imported,
            "origin": place(target.named_at)?,
        }))
    });
    let links = graph.links.iter().map(|link| {
        let [from, to] = [link.consumer, link.dependency].map(|index| &graph.targets[index].name);
        Ok(json!({
            "from": from,
            "to": to,
            "scope": link.scope,
            "origin": link.origin.map(place).transpose()?,
        }))
    });
    let (targets, links) =
        (targets.collect::<Cancellable<Value>>()?, links.collect::<Cancellable<Value>>()?);
    Ok(json!({"version": VERSION, "targets": targets, "links": links}))
}

pub fn diff(difference: &Difference) -> Value {
    let targets = difference.targets.iter().map(|target| {
        let changes = |added: bool| {
            let chosen = target.changes.iter().filter(|change| change.added == added);
            let each = chosen.map(|it| {
                json!({
                    "section": it.section,
                    "value": it.value,
                    "remark": it.remark,
                    "origin": it.origin.as_ref().map(Json),
                })
            });
            each.collect::<Value>()
        };
        let status = match target.presence {
            Presence::Added => "added",
            Presence::Removed => "removed",
            Presence::Changed => "changed",
        };
        json!({
            "name": target.name,
            "status": status,
            "removed": changes(false),
            "added": changes(true),
        })
    });
    json!({
        "version": VERSION,
        "from": difference.from,
        "to": difference.to,
        "targets": targets.collect::<Value>(),
    })
}
