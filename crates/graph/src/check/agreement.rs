//! Faults in compatible interface properties: conflicts, overlaps, and links that read them.

use model::{Code, Name, Problem, Severity, Target, TargetId, TargetKind, Value, name};

use super::{chain, run_order};
use crate::compatible::{Declaration, pic};
use crate::genex::UnsetRead;
use crate::summary::Concerns;
use crate::{Compatibility, Compatible, Graph, Requirement, Say, Usage, Via};

pub(super) fn check(graph: &Graph, target: &Target) {
    let id = target.id;
    let own = target.properties.value(pic()).map(|value| value.is_on());
    let wants = |on, concerns| own == Some(on) || graph.may_reach(id, concerns);
    if wants(true, Concerns::PIC_ON) && wants(false, Concerns::PIC_OFF) {
        check_property(graph, target, pic(), Compatibility::Bool);
    }
    if target.kind == TargetKind::ObjectLibrary {
        return;
    }
    let has_qt = || {
        ["Qt6::uic", "Qt5::uic"]
            .iter()
            .any(|it| graph.resolve(id.directory, Name::new(it)).is_some())
    };
    let uic = Requirement::AutouicOptions;
    if graph.may_reach(id, Concerns::has(uic))
        && target.properties.is_on(name!("AUTOUIC"))
        && has_qt()
    {
        check_property(graph, target, uic.property(), Compatibility::String);
    }
    let mut checked: Vec<&Declaration> = Vec::new();
    let declarations = on_link_line(graph, id);
    for declaration in &declarations {
        match checked.iter().find(|earlier| earlier.property == declaration.property) {
            Some(earlier) if earlier.kind != declaration.kind => {
                graph.report(overlap(earlier, declaration))
            }
            Some(_) => {}
            None => checked.push(declaration),
        }
    }
    for declaration in checked {
        let overlaps = |other: &Declaration| {
            other.property == declaration.property && other.kind != declaration.kind
        };
        if is_built_in(graph, declaration.property) {
            graph.report(built_in(declaration));
        } else if !declarations.iter().any(overlaps) {
            check_property(graph, target, declaration.property, declaration.kind);
        }
    }
}

/// CMake checks unasked only what the items of the link line declare, and no object library is one.
fn on_link_line(graph: &Graph, id: TargetId) -> Vec<Declaration> {
    let mut declarations = graph.declarations(id, Usage::Link);
    declarations.retain(|it| graph.target(it.target).kind != TargetKind::ObjectLibrary);
    declarations
}

/// CMake takes a property for its own if its manual has a page for it.
fn is_built_in(graph: &Graph, property: Name) -> bool {
    let page = |root: Name| [root.bytes(), b"/Help/prop_tgt/", property.bytes(), b".rst"].concat();
    graph.settings().cmake_root.is_some_and(|root| db::is_file(graph.db, &page(root)))
}

fn built_in(it: &Declaration) -> Problem {
    let message = format!(
        "`{}` is one of CMake's own properties, and cannot be in `{}`",
        it.property,
        it.kind.list()
    );
    let problem =
        Problem::error(Code::CompatibleOverlap, message).from(it.origin).at(it.name.written());
    problem.help("list only properties of your own").assuming(it.name.assumed())
}

fn overlap(a: &Declaration, b: &Declaration) -> Problem {
    let order = run_order(a.origin, b.origin).then((a.kind as u8).cmp(&(b.kind as u8)));
    let (first, second) = if order.is_gt() { (b, a) } else { (a, b) };
    let message = format!(
        "`{}` is in both `{}` and `{}`",
        first.property,
        first.kind.list(),
        second.kind.list()
    );
    Problem::error(Code::CompatibleOverlap, message)
        .from(second.origin)
        .at(second.name.written())
        .related(
            format!("`{}` lists it here first", first.target.name),
            first.origin,
            first.name.written(),
        )
        .help("keep it in only one of the lists")
        .assuming(first.name.assumed() | second.name.assumed())
}

fn check_property(graph: &Graph, target: &Target, property: Name, kind: Compatibility) {
    let compatible = graph.compatible(target.id, property, kind);
    let reads: Vec<UnsetRead> = graph.unset_reads.borrow().clone();
    let reads = reads.iter().filter(|read| read.consumer == target.id && read.property == property);
    // To a link, the property was empty.
    let differs = |say: &&Say| kind.overrides(&Value::EMPTY, &say.value).is_none();
    for read in reads {
        if let Some(say) = compatible.says.iter().find(differs) {
            graph.report(cycle(read, say));
        }
    }
    report_conflict(graph, target, &compatible);
}

pub(crate) fn report_conflict(graph: &Graph, target: &Target, compatible: &Compatible) {
    let Some((first, second)) = sides(compatible) else { return };
    if !is_inherited(graph, compatible, first, second) {
        graph.report(conflict(target, compatible, first, second));
    }
}

fn sides(compatible: &Compatible) -> Option<(&Say, &Say)> {
    Some((compatible.says.first()?, compatible.says.iter().find(|say| !say.agrees)?))
}

/// The last target that both routes pass.
fn fork(first: &Via, second: &Via) -> Option<TargetId> {
    let shared = first.hops().into_iter().zip(second.hops()).take_while(|(a, b)| a == b);
    shared.last().map(|(hop, _)| hop.target)
}

/// Whether a dependency has this very conflict, and so reports it.
fn is_inherited(graph: &Graph, compatible: &Compatible, first: &Say, second: &Say) -> bool {
    let Some(fork) = fork(&first.via, &second.via).map(|id| graph.target(id)) else { return false };
    let is_checked = fork.kind.compiles()
        && (compatible.property == pic() || fork.kind != TargetKind::ObjectLibrary);
    let theirs = graph.compatible(fork.id, compatible.property, compatible.kind);
    let is_declared =
        || on_link_line(graph, fork.id).iter().any(|it| it.property == compatible.property);
    is_checked
        && !fork.imported
        && (compatible.property == pic() || is_declared())
        && sides(&theirs).is_some_and(|(a, b)| {
            self::fork(&a.via, &b.via).is_none()
                && [first.target, second.target].contains(&b.target)
        })
}

fn route(consumer: TargetId, via: &Via) -> String {
    let targets = std::iter::once(consumer).chain(via.hops().into_iter().map(|hop| hop.target));
    format!("linked through {}", chain(targets.map(|id| id.name).collect()))
}

fn conflict(target: &Target, compatible: &Compatible, first: &Say, second: &Say) -> Problem {
    let (property, is_pic) = (compatible.property, compatible.property == pic());
    let (consumer, one, other) = (target.id.name, first.target.name, second.target.name);
    let state = |say: &Say| match compatible.kind {
        Compatibility::Bool => (if say.value.is_on() { "on" } else { "off" }).to_owned(),
        _ => format!("to be `{}`", say.value),
    };
    let subject =
        if is_pic { "position-independent code".to_owned() } else { format!("`{property}`") };
    let (had, wanted) = (state(first), state(second));
    let message = match (first.via.is_empty(), compatible.kind) {
        (_, Compatibility::NumberMin | Compatibility::NumberMax) => format!(
            "{subject} must be a number for `{consumer}`, but `{one}` gives `{}` and `{other}` gives `{}`",
            first.value, second.value
        ),
        (true, Compatibility::Bool) => {
            format!("`{consumer}` turns {subject} {had}, but `{other}` needs it {wanted}")
        }
        (true, _) => format!("`{consumer}` sets {subject} {had}, but `{other}` needs it {wanted}"),
        (false, _) => format!(
            "`{consumer}` links `{one}`, which needs {subject} {had}, and `{other}`, which needs it {wanted}"
        ),
    };
    let code = if is_pic { Code::PicConflict } else { Code::CompatibleConflict };
    let mut problem = Problem::error(code, message)
        .related(format!("`{other}` requires it here"), second.origin, second.value.written())
        .assuming(first.value.doubt() | second.value.doubt() | target.assumed);
    // A value that the target got when it was declared was set by no command of its own.
    let is_set = first.via.is_empty() && !first.origin.is_empty() && first.origin != target.origin;
    problem = match second.via.first() {
        Some(link) if !is_set => problem.from(link.origin).at(link.written),
        _ => problem.from(first.origin).at(first.value.written()),
    };
    if first.via.is_empty() {
        if !is_set {
            let place = Some(first.value.written()).filter(|place| place.is_some());
            let message = format!("`{consumer}` gets its value when it is declared");
            problem = problem.related(message, target.origin, place.unwrap_or(target.named_at));
        }
        let value = if compatible.kind == Compatibility::Bool {
            wanted.to_uppercase()
        } else {
            format!("`{}`", second.value)
        };
        problem = problem.help(match is_set {
            true => {
                format!("set it to {value}, or leave it unset so that it follows the dependency")
            }
            false => format!("set `{property}` of `{consumer}` to {value}, or remove the link"),
        });
    } else {
        problem = problem
            .related(format!("`{one}` requires it here"), first.origin, first.value.written())
            .note(route(target.id, &first.via))
            .help(format!("link only one of the two, or make their `INTERFACE_{property}` agree"));
    }
    problem.note(route(target.id, &second.via))
}

/// CMake fails on this in a target's own links. In a dependency's it goes on with the empty value.
fn cycle(read: &UnsetRead, say: &Say) -> Problem {
    let (property, consumer) = (read.property, read.consumer.name);
    let message = format!("a link depends on `{property}`, which the links decide");
    let problem = Problem::error(Code::GenexCycle, message)
        .from(read.origin)
        .at(read.place)
        .related(format!("`{}` decides it here", say.target.name), say.origin, say.value.written())
        .note(format!("the link saw no value for `{consumer}`, which then gets `{}`", say.value))
        .note(route(read.consumer, &say.via))
        .help(format!("set `{property}` on `{consumer}`, or link without the condition"))
        .assuming(read.assumed | say.value.doubt());
    let severity = if read.is_own { Severity::Error } else { Severity::Warning };
    Problem { severity, ..problem }
}
