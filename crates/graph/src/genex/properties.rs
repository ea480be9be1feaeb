//! `$<TARGET_PROPERTY>`, which follows links for transitive and compatible properties.

use model::{Assumed, Code, Name, Problem, Target, TargetKind, Value, hidden, name};

use super::call::{Call, Fault, Outcome, valid_property_name, valid_target_name};
use super::evaluation::{Frame, no_result};
use super::sources::of_file_sets;
use super::table::Expression;
use super::{Context, Evaluation, Purpose, UnsetRead};
use crate::link::Link;
use crate::{Compatibility, Meaning, Requirement, Usage, view};

pub(super) fn rows() -> Vec<Expression> {
    vec![Expression::new("TARGET_PROPERTY", (1, 2), target_property)]
}

fn target_property(call: &mut Call) -> Outcome {
    let (target, assumed) = match call.values.first().filter(|_| call.values.len() == 2) {
        None => (call.head()?, Assumed::NONE),
        Some(name) => {
            valid_target_name(name)?;
            // A usage requirement names targets as its own directory does, not as the consumer's.
            let context = call.context();
            let directory = context.current.map_or(context.directory, |id| id.directory);
            let found = call.graph().resolve(directory, name.name());
            if let Some(answer) = of_alias(&call.values[1], found) {
                return Ok(call.computed(answer));
            }
            let found = found.ok_or_else(|| call.no_target(name))?;
            (call.graph().target(found.target), found.assumed)
        }
    };
    let property = valid_property_name(&call.values[call.values.len() - 1])?;
    Ok(read(call, target, property)?.assuming(assumed | call.doubt()))
}

/// The properties of an alias itself, which any name may be asked for.
fn of_alias(property: &[u8], name: Option<Meaning>) -> Option<&'static [u8]> {
    match (property, name.filter(|name| name.alias)) {
        (b"ALIASED_TARGET", Some(alias)) => Some(alias.target.name.bytes()),
        (b"ALIAS_GLOBAL", Some(alias)) => Some(if alias.global { b"TRUE" } else { b"FALSE" }),
        (b"ALIASED_TARGET" | b"ALIAS_GLOBAL", None) => Some(b""),
        _ => None,
    }
}

pub(super) fn decides_links(call: &Call) -> bool {
    matches!(call.evaluation.purpose, Purpose::Links { .. })
}

fn read<'db>(call: &mut Call<'_, '_, 'db>, target: &'db Target, property: Name) -> Outcome {
    if property == name!("LINKER_LANGUAGE") {
        return linker_language(call, target);
    }
    let transitive = transitive(call, target, property);
    let frame = Frame { target: Some(target.id), property };
    // Only a frame of `$<GENEX_EVAL>` has a colon, and CMake does not look for the cycle there.
    let is_nested_text = |frame: &Frame| frame.property.bytes().contains(&b':');
    if let Some(what) = transitive
        && decides_links(call)
        && what.property() != name!("LINK_LIBRARIES")
        && !call.evaluation.frames.last().is_some_and(is_nested_text)
    {
        let message = format!("a link depends on `{property}`, which is gathered along the links");
        return Err(cycle(message, "test a property of your own that is not transitive"));
    }
    if call.evaluation.frames.last() == Some(&frame) {
        let message = format!("`{property}` of `{}` reads itself", target.id.name);
        return Err(cycle(
            message,
            "remove the expression, or read the property of another target",
        ));
    }
    // CMake lets a longer cycle pass, and gives nothing the second time round.
    if call.evaluation.frames.contains(&frame) {
        return Ok(Value::EMPTY);
    }
    match transitive {
        Some(what) if is_checked_elsewhere(call, what) => Ok(no_result(call.context().origin)),
        Some(what) => call.depends_on_consumer().map(|()| gather(call, target, what, property)),
        None => plain(call, target, property),
    }
}

/// Each target's own check evaluates its built-in properties. Only a test of the language can
/// fail here that passes there.
fn is_checked_elsewhere(call: &Call, what: Requirement) -> bool {
    let graph = call.graph();
    call.evaluation.wants_only_faults
        && what.index().is_some()
        && !view::tests_language(graph.db, graph.build, what)
}

fn cycle(message: String, help: &str) -> Fault {
    Problem::error(Code::GenexCycle, message).help(help).into()
}

fn linker_language(call: &mut Call, target: &Target) -> Outcome {
    let decides = decides_links(call) || call.outermost_property().ends_with(b"SOURCES");
    if decides && target.kind == TargetKind::StaticLibrary {
        let name = target.id.name;
        let message =
            format!("`LINKER_LANGUAGE` of `{name}` follows from what it is used to choose");
        return Err(cycle(message, "use `$<LINK_LANGUAGE:...>` instead"));
    }
    Ok(call.computed(call.graph().link_language(target.id).map_or(Name::EMPTY, |it| it.0)))
}

fn transitive(call: &mut Call, target: &Target, property: Name) -> Option<Requirement> {
    if let Some(what) = Requirement::of_property(property) {
        let old = what.usage() == Usage::Link && !call.is_new(166);
        return Some(if old { Requirement::Custom(what.property(), Usage::Compile) } else { what });
    }
    let interface = property.bytes().strip_prefix(b"INTERFACE_");
    let own = interface.map_or(property, Name::new);
    if own == name!("LINK_LIBRARIES") {
        return call.is_new(189).then_some(Requirement::Custom(own, Usage::Link));
    }
    if decides_links(call) || !call.graph().may_be_transitive(own) {
        return None;
    }
    let declared = call.graph().declared_transitive(target.id, interface.is_some());
    declared.into_iter().find(|what| what.property() == own)
}

/// The target's values of a transitive property, and those that its links bring.
fn gather<'db>(
    call: &mut Call<'_, '_, 'db>,
    target: &'db Target,
    what: Requirement,
    property: Name,
) -> Value {
    let (graph, id, context) = (call.graph(), target.id, call.context());
    let is_interface = property != what.property();
    let head = context.head.filter(|_| is_interface).unwrap_or(id);
    let context = Context { head: Some(head), current: Some(id), ..context };
    let is_gathering = |frame: &Frame| {
        Requirement::of_property(frame.property).is_some()
            || graph.may_be_transitive(frame.property)
    };
    let outermost = !call.evaluation.frames.iter().any(is_gathering);
    let mut found = Vec::new();
    if is_interface {
        let start = Link::to(id);
        call.evaluation.interfaces(std::slice::from_ref(&start), what, context, &mut found);
    } else {
        call.evaluation.inside(Some(id), property, |evaluation| {
            for entry in graph.entries(target, property).iter() {
                found.extend(evaluation.evaluate(&entry.value, context).elements());
            }
            let links = graph.link_implementation(id, what.usage());
            evaluation.interfaces(&links, what, context, &mut found);
        });
    }
    if outermost {
        call.evaluation.gathered.clear();
    }
    Value::list(&found)
}

impl Evaluation<'_, '_> {
    /// Adds the interface values of all that `links` lead to.
    fn interfaces(&mut self, links: &[Link], what: Requirement, at: Context, to: &mut Vec<Value>) {
        let (graph, property) = (self.graph, what.interface_property());
        let Some(head) = at.head else { return };
        graph.walk(links, head, what.usage(), |id, via| {
            if !self.gathers(id, property) {
                return false;
            }
            for entry in graph.entries(graph.target(id), property).iter() {
                let context = Context { current: Some(id), ..at };
                let value =
                    self.inside(Some(id), property, |it| it.evaluate(&entry.value, context));
                to.extend(value.assuming(via.assumed()).elements());
            }
            true
        });
    }
}

fn plain(call: &mut Call, target: &Target, property: Name) -> Outcome {
    let (graph, context) = (call.graph(), call.context());
    let own = stored(call, target, property)?;
    if decides_links(call) {
        if own.is_none() && context.head == Some(target.id) {
            call.evaluation.reads_consumer = true;
            let (origin, place) = (context.origin, call.expression().written());
            let (consumer, is_own) = (target.id, call.outermost_property() == b"LINK_LIBRARIES");
            let assumed = call.evaluation.assumed;
            let read = UnsetRead { consumer, is_own, property, origin, place, assumed };
            call.evaluation.unset_reads.push(read);
        }
        return Ok(own.unwrap_or_default());
    }
    // Only a number can differ from the value that the target sets itself.
    let may_differ = own.is_none() || !call.evaluation.frames.is_empty();
    let kind = may_differ.then(|| graph.compatibility(target, property)).flatten();
    let is_number = matches!(kind, Some(Compatibility::NumberMin | Compatibility::NumberMax));
    let Some(kind) = kind.filter(|_| own.is_none() || is_number) else {
        return Ok(own.unwrap_or_default());
    };
    let agreed = graph.compatible(target.id, property, kind);
    crate::check::report_conflict(graph, target, &agreed);
    let value = agreed.value().cloned().unwrap_or_default();
    let value = match kind {
        Compatibility::Bool => value.derive(if value.is_on() { "1" } else { "0" }),
        _ => value,
    };
    Ok(value.assuming(agreed.assumed))
}

/// As `get_property` would give it.
fn stored(call: &Call, target: &Target, property: Name) -> Outcome<Option<Value>> {
    let (graph, id) = (call.graph(), target.id);
    let text = property.bytes();
    let is_location = text == b"LOCATION" || text.starts_with(b"LOCATION_");
    if is_location && !matches!(target.kind, TargetKind::InterfaceLibrary | TargetKind::Utility) {
        if !target.imported && graph.follows(&target.policies, model::Policy(26)) {
            let name = id.name;
            return Err(format!("`{name}` has no `LOCATION`; use `$<TARGET_FILE:{name}>`").into());
        }
        return Ok(Some(super::artifacts::main_file(call, target)));
    }
    let truth = |holds| if holds { &b"TRUE"[..] } else { b"FALSE" };
    let computed = match text {
        b"NAME" => id.name.bytes(),
        b"TYPE" => target.kind.type_name().as_bytes(),
        b"IMPORTED" => truth(target.imported),
        b"MANUALLY_ADDED_DEPENDENCIES" => {
            let entries = target.properties.entries(hidden::dependencies()).iter();
            let mut names: Vec<&Value> = entries.map(|entry| &entry.value).collect();
            names.sort_by_key(|name| name.bytes());
            names.dedup_by_key(|name| name.bytes());
            return Ok((!names.is_empty()).then(|| Value::list(names)));
        }
        b"IMPORTED_GLOBAL" | b"SYMBOLIC" => truth(target.properties.is_on(property)),
        b"BINARY_DIR" => id.directory.binary_dir(),
        b"SOURCE_DIR" => graph.directory(id.directory).source_dir.bytes(),
        _ => return Ok(target.properties.value(property).or_else(|| of_file_sets(target, text))),
    };
    Ok(Some(call.computed(computed)))
}
