//! Expressions that say how, and for which step, something is linked.

use model::{Name, Value};

use super::Purpose;
use super::call::{Call, Outcome, is_word};
use super::table::{Expression, MANY};
use super::toolchain::matches_compiler;

/// What `$<LINK_LIBRARY>` and `$<LINK_GROUP>` put around their items, spelled as CMake has it:
/// other expressions can see the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Marker<'a> {
    pub group: bool,
    pub opens: bool,
    pub feature: &'a [u8],
}

impl<'a> Marker<'a> {
    pub(crate) fn parse(item: &'a [u8]) -> Option<Marker<'a>> {
        let inner = item.strip_prefix(b"<")?.strip_suffix(b">")?;
        let name = inner.strip_prefix(b"/").unwrap_or(inner);
        let group = name.strip_prefix(b"LINK_GROUP:");
        let feature = group.or_else(|| name.strip_prefix(b"LINK_LIBRARY:"))?;
        Some(Marker { group: group.is_some(), opens: name.len() == inner.len(), feature })
    }

    fn text(self) -> Vec<u8> {
        let start: &[u8] = if self.opens { b"<" } else { b"</" };
        let name: &[u8] = if self.group { b"LINK_GROUP:" } else { b"LINK_LIBRARY:" };
        [start, name, self.feature, b">"].concat()
    }
}

pub(super) fn rows() -> Vec<Expression> {
    vec![
        Expression::new("LINK_ONLY", (1, 1), |call| only(call, true)).greedy(),
        Expression::new("COMPILE_ONLY", (1, 1), |call| only(call, false)).greedy(),
        Expression::new("LINK_LIBRARY", (1, MANY), |call| with_feature(call, false)),
        Expression::new("LINK_GROUP", (1, MANY), |call| with_feature(call, true)),
        Expression::new("LINK_LANGUAGE", (0, MANY), link_language),
        Expression::new("LINK_LANG_AND_ID", (2, MANY), |call| {
            let language = language_of_link(call)?;
            matches_compiler(call, language)
        }),
        Expression::new("HOST_LINK", (0, MANY), |call| {
            in_link_options(call).map(|()| Value::list(&call.values))
        }),
        Expression::new("DEVICE_LINK", (0, MANY), |it| in_link_options(it).map(|()| Value::EMPTY)),
    ]
}

fn only(call: &mut Call, for_linking: bool) -> Outcome {
    if call.evaluation.frames.is_empty() {
        return Err("it belongs among the libraries that a target links".into());
    }
    call.evaluation.reads_usage = true;
    let counts = match call.evaluation.purpose {
        Purpose::Links { link_only, compile_only } => match for_linking {
            true => link_only,
            false => compile_only,
        },
        _ => for_linking,
    };
    Ok(if counts { call.values[0].clone() } else { Value::EMPTY })
}

pub(super) fn in_link_libraries(call: &Call) -> bool {
    let property = call.outermost_property();
    let property = property.strip_prefix(b"IMPORTED_").unwrap_or(property);
    let starts = [&b"LINK_LIBRARIES"[..], b"INTERFACE_LINK_LIBRARIES", b"LINK_INTERFACE_LIBRARIES"];
    starts.iter().any(|start| property.starts_with(start))
}

/// Whether the result is for the link step, apart from its libraries.
pub(super) fn in_link_step(call: &Call) -> bool {
    matches!(
        call.outermost_property(),
        b"LINK_OPTIONS"
            | b"LINK_DIRECTORIES"
            | b"LINK_DEPENDS"
            | b"LINK_LIBRARY_OVERRIDE"
            | b"LINKER_TYPE"
            | b"STATIC_LIBRARY_OPTIONS"
    ) || call.outermost_property().ends_with(b"_LINKER_LAUNCHER")
}

fn in_link_options(call: &Call) -> Outcome<()> {
    let allowed = matches!(call.outermost_property(), b"LINK_OPTIONS" | b"LINKER_TYPE");
    if allowed { Ok(()) } else { Err("it belongs among the link options of a target".into()) }
}

fn with_feature(call: &mut Call, group: bool) -> Outcome {
    let excludes = call.outermost_property() == b"INTERFACE_LINK_LIBRARIES_DIRECT_EXCLUDE";
    if call.context().head.is_none() || !in_link_libraries(call) || excludes {
        return Err("it belongs among the libraries that a target links".into());
    }
    let mut items: Vec<Value> = call.values.iter().flat_map(Value::elements).collect();
    if items.is_empty() {
        return Err("its first parameter must name a feature".into());
    }
    let feature = items.remove(0);
    if items.is_empty() {
        return Ok(Value::EMPTY);
    }
    if !is_word(&feature) {
        return Err(format!("the feature `{feature}` may hold only letters, digits and `_`").into());
    }
    for inner in items.iter().filter_map(|item| Marker::parse(item)) {
        if inner.group {
            return Err("it cannot hold a `$<LINK_GROUP>`".into());
        } else if !group && !feature.is(inner.feature) {
            return Err("it cannot hold a `$<LINK_LIBRARY>` with another feature".into());
        }
    }
    items.retain(|item| group || Marker::parse(item).is_none());
    let marker = |opens| feature.derive(Marker { group, opens, feature: &feature }.text());
    Ok(Value::list([marker(true)].iter().chain(&items).chain(&[marker(false)])))
}

/// Empty while the links that decide the language are being found.
pub(super) fn language_of_link(call: &mut Call) -> Outcome<Name> {
    let libraries = in_link_libraries(call);
    call.evaluation.reads_usage = true;
    if call.context().head.is_none() || !(libraries || in_link_step(call)) {
        return Err("it belongs among a target's link libraries, options or directories".into());
    }
    // CMake settles the links that bring compile properties before it knows the language.
    if matches!(call.evaluation.purpose, Purpose::Links { compile_only: true, .. }) {
        return Ok(Name::EMPTY);
    }
    let head = call.head()?.id;
    let given = call.context().language.filter(|_| !libraries);
    Ok(given.or_else(|| call.graph().link_language(head)).map_or(Name::EMPTY, |it| it.0))
}

fn link_language(call: &mut Call) -> Outcome {
    let language = language_of_link(call)?;
    if !call.values.is_empty() {
        return call.truth(call.values.iter().any(|wanted| wanted.is(language)));
    }
    if in_link_libraries(call) {
        return Err("among link libraries it must be a test, as in `$<LINK_LANGUAGE:C>`".into());
    }
    Ok(call.computed(language))
}
