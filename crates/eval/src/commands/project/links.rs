//! `target_link_libraries`, `link_libraries` and `add_dependencies`.

use model::{
    CacheType, Code, Entry, Name, Policy, Problem, TargetKind, Value, Visibility, hidden, name,
};

use super::arguments::{has_expression, wrap};
use super::{lookup, new_target};
use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::{Owner, TargetFacts};

pub(super) const CONFIGS: Keywords =
    Keywords { single: &["debug", "optimized", "general"], ..Keywords::NONE };
pub(super) const SCOPES: Keywords = Keywords {
    multi: &[
        "PRIVATE",
        "PUBLIC",
        "INTERFACE",
        "LINK_PRIVATE",
        "LINK_PUBLIC",
        "LINK_INTERFACE_LIBRARIES",
    ],
    ..CONFIGS
};

/// The forms of `target_link_libraries`. One call keeps to one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Plain,
    Keyword,
    /// `LINK_PRIVATE` and `LINK_PUBLIC`, which count as keywords.
    OldKeyword,
    /// `LINK_INTERFACE_LIBRARIES`, which counts as plain.
    OldInterface,
}

#[derive(Clone, Copy)]
struct Scope<'a> {
    form: Form,
    visibility: Option<Visibility>,
    /// The keyword or, with none, the target's name.
    word: &'a Value,
}

impl Scope<'_> {
    fn of(word: &Value) -> Option<Scope<'_>> {
        let (form, visibility) = match word.bytes() {
            b"LINK_PRIVATE" => (Form::OldKeyword, Visibility::Private),
            b"LINK_PUBLIC" => (Form::OldKeyword, Visibility::Public),
            b"LINK_INTERFACE_LIBRARIES" => (Form::OldInterface, Visibility::Interface),
            other => (Form::Keyword, Visibility::from_keyword(other)?),
        };
        Some(Scope { form, visibility: Some(visibility), word })
    }
}

fn is_config_word(word: &[u8]) -> bool {
    matches!(word, b"debug" | b"optimized" | b"general")
}

fn debug_configs(it: &mut Interpreter) -> Option<Value> {
    it.property_value(Owner::Global, name!("DEBUG_CONFIGURATIONS"))
}

/// `item` under the condition that `debug` or `optimized` stands for.
fn for_configs(
    item: &Value,
    config_word: Option<&Value>,
    debug_configs: impl FnOnce() -> Option<Value>,
) -> Value {
    let Some(word) = config_word.filter(|word| !word.is("general")) else { return item.clone() };
    let listed = debug_configs().unwrap_or_default();
    let tests: Vec<String> = listed
        .elements()
        .map(|config| format!("$<CONFIG:{}>", config.text().to_ascii_uppercase()))
        .collect();
    let debug = match &tests[..] {
        [] => "$<CONFIG:DEBUG>".to_owned(),
        [only] => only.clone(),
        several => format!("$<OR:{}>", several.join(",")),
    };
    let condition = if word.is("debug") { debug } else { format!("$<NOT:{debug}>") };
    wrap(&[b"$<", condition.as_bytes(), b":"], item, b">")
}

/// How many of `words` make the first item, since an unquoted expression splits at semicolons.
fn item_length(words: &[Value]) -> usize {
    let mut depth = 0usize;
    for (index, word) in words.iter().enumerate() {
        if index > 0 && (is_config_word(word) || Scope::of(word).is_some()) {
            return index;
        }
        for at in memchr::memchr2_iter(b'$', b'>', word) {
            depth = if word[at] == b'>' {
                depth.saturating_sub(1)
            } else {
                depth + usize::from(word.get(at + 1) == Some(&b'<'))
            };
        }
        if depth == 0 {
            return index + 1;
        }
    }
    words.len()
}

fn find_consumer(it: &mut Interpreter, name: &Value) -> Outcome<TargetFacts> {
    // Unlike other commands, this cannot reach what a directory above imported for itself.
    let visible = lookup::visible(it, name)?;
    let is_own = visible.global || visible.alias || visible.target.directory == it.directory();
    let meaning = if is_own { visible } else { lookup::global(it, name)? };
    let target = lookup::without_alias(it, name, meaning)?;
    if target.kind == TargetKind::Utility && it.is_new(39) {
        let problem = lookup::misuse(
            Code::NotLinkable,
            &target,
            name,
            format!("`{name}` is a custom target, which links nothing"),
        );
        return Err(problem.help("order it after other targets with `add_dependencies`").into());
    }
    Ok(target)
}

pub(super) fn target_link_libraries(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [name, words @ ..] = arguments else { return Err(it.bad("needs a target")) };
    let target = find_consumer(it, name)?;
    let first = words.first().and_then(Scope::of);
    let mut scope = first.unwrap_or(Scope { form: Form::Plain, visibility: None, word: name });
    let (mut rest, mut config_word, mut checked) =
        (&words[usize::from(first.is_some())..], None, false);
    while let [word, after @ ..] = rest {
        if let Some(next) = Scope::of(word) {
            if next.form != scope.form || next.form == Form::OldInterface {
                let problem = it.complaint(format_args!(
                    "takes `{word}` only where such a keyword follows the target's name"
                ));
                return Err(problem
                    .at(word.written())
                    .help("put a scope keyword before the first library too")
                    .into());
            }
            (scope, rest, checked) = (next, after, false);
        } else if is_config_word(word) {
            (config_word, rest) = (Some(word), after);
        } else {
            let parts;
            (parts, rest) = rest.split_at(item_length(rest));
            let (item, config_word) = (Value::list(parts), config_word.take());
            if !item.is_empty() {
                if !std::mem::replace(&mut checked, true) {
                    check_scope(it, &target, scope)?;
                }
                it.under(name.assumed() | scope.word.assumed(), |it| {
                    link(it, &target, scope, &item, config_word)
                });
            }
        }
    }
    config_word
        .map_or(Ok(()), |word| Err(it.bad_at(word, format_args!("needs a library after `{word}`"))))
}

fn check_scope(it: &mut Interpreter, target: &TargetFacts, scope: Scope) -> Outcome {
    let (name, is_interface) = (target.id.name, scope.visibility == Some(Visibility::Interface));
    if (target.imported || target.kind == TargetKind::InterfaceLibrary)
        && !(is_interface && scope.form == Form::Keyword)
    {
        let message =
            format!("`{name}` is {}, which has only `INTERFACE` links", lookup::described(target));
        return Err(lookup::misuse(Code::InterfaceMisuse, target, scope.word, message)
            .help("link with `INTERFACE`")
            .into());
    }
    check_signature(it, target, scope);
    if !is_interface && target.id.directory != it.directory() && !it.is_new(79) {
        let message =
            format!("`{name}` belongs to another directory, so it cannot be given links here");
        let help = "link it in its own directory, or set policy CMP0079 to NEW";
        return Err(lookup::misuse(Code::BadArguments, target, scope.word, message)
            .help(help)
            .into());
    }
    Ok(())
}

/// A mix is reported and the links are made all the same, since their meaning is clear.
fn check_signature(it: &mut Interpreter, target: &TargetFacts, scope: Scope) {
    let owner = Owner::Target(target.id);
    let (own, other, now, before) = match scope.form {
        Form::Keyword | Form::OldKeyword => {
            (hidden::keyword_signature(), hidden::plain_signature(), "with", "without")
        }
        Form::Plain | Form::OldInterface => {
            (hidden::plain_signature(), hidden::keyword_signature(), "without", "with")
        }
    };
    let earlier = it.property(owner, other).and_then(|it| it.entries().first().cloned());
    if let Some(earlier) = earlier.filter(|_| it.is_new(23)) {
        let message = format!(
            "`{}` is linked here {now} a scope keyword, but earlier {before} one",
            target.id.name
        );
        let problem = Problem::error(Code::SignatureMix, message)
            .at(scope.word.written())
            .related(
                format!("linked {before} a keyword here"),
                earlier.origin,
                earlier.value.written(),
            )
            .help("use a keyword in every call for this target; having none acts as `PUBLIC`");
        it.report(problem.assuming(earlier.value.assumed()));
    } else if it.property(owner, own).is_none() {
        it.set_property_value(owner, own, scope.word.clone());
    }
}

fn link(
    it: &mut Interpreter,
    target: &TargetFacts,
    scope: Scope,
    item: &Value,
    config_word: Option<&Value>,
) {
    let (owner, value) =
        (Owner::Target(target.id), for_configs(item, config_word, || debug_configs(it)));
    let directory = if it.is_new(79) { it.directory() } else { target.id.directory };
    let mut entry = Entry { directory, visibility: scope.visibility, ..it.entry(value) };
    if scope.visibility != Some(Visibility::Interface) {
        if !is_linkable(it, target, item) {
            return;
        }
        it.append_entry(owner, name!("LINK_LIBRARIES"), entry.clone());
        note_legacy_dependency(it, target, item, config_word);
    }
    if scope.visibility == Some(Visibility::Private) {
        if !matches!(target.kind, TargetKind::StaticLibrary | TargetKind::ObjectLibrary) {
            return;
        }
        // What cannot name a target has no usage requirements to hold back.
        if new_target::is_valid_name(item) || has_expression(item) {
            entry.value = wrap(&[b"$<LINK_ONLY:"], &entry.value, b">");
        }
    }
    it.append_entry(owner, name!("INTERFACE_LINK_LIBRARIES"), entry);
}

/// Only a target that is already declared is checked.
fn is_linkable(it: &mut Interpreter, consumer: &TargetFacts, item: &Value) -> bool {
    let Some(meaning) = it.target_name(None, item.name()) else { return true };
    let linked = it.target(meaning.target);
    let exports = |it: &mut Interpreter| {
        it.property_value(Owner::Target(linked.id), name!("ENABLE_EXPORTS"))
            .is_some_and(|it| it.is_on())
    };
    let help = match linked.kind {
        TargetKind::ModuleLibrary => {
            "a module is only loaded at run time; make it `SHARED` to link it"
        }
        TargetKind::Executable if !exports(it) => {
            "set `ENABLE_EXPORTS` on it first, or move the shared code to a library"
        }
        TargetKind::Utility => "order the two with `add_dependencies` instead",
        _ => return true,
    };
    let message = format!(
        "`{}` cannot link `{item}`, which is {}",
        consumer.id.name,
        lookup::described(&linked)
    );
    it.report(
        lookup::misuse(Code::NotLinkable, &linked, item, message)
            .help(help)
            .assuming(meaning.assumed),
    );
    false
}

fn legacy_dependencies(library: Name) -> Name {
    Name::of(&[library.bytes(), b"_LIB_DEPENDS"])
}

pub(super) fn forget_legacy_dependencies(it: &mut Interpreter, library: Name) {
    it.put_cache(legacy_dependencies(library), None);
}

/// Before CMP0073, a library's links are also kept in the cache.
fn note_legacy_dependency(
    it: &mut Interpreter,
    target: &TargetFacts,
    item: &Value,
    config_word: Option<&Value>,
) {
    let is_library = matches!(
        target.kind,
        TargetKind::StaticLibrary | TargetKind::SharedLibrary | TargetKind::ModuleLibrary
    );
    if !is_library || target.policies.is_new(Policy(73)) || has_expression(item) {
        return;
    }
    let kind = it.resolve_target(item.name()).map(|meaning| it.target(meaning.target).kind);
    if !matches!(kind, Some(TargetKind::InterfaceLibrary | TargetKind::ObjectLibrary)) {
        let variable = legacy_dependencies(target.id.name);
        let mut value =
            it.cache_entry(variable).map(|entry| entry.value.clone()).unwrap_or_default();
        value.append(b"", &wrap(&[config_word.map_or(b"general", Value::bytes), b";"], item, b";"));
        it.set_cache(variable, value, CacheType::Static, Value::EMPTY);
    }
}

pub(super) fn link_libraries(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if let Some(word) = arguments.last().filter(|word| word.is("debug") || word.is("optimized")) {
        return Err(it.bad_at(word, format_args!("needs a library after `{word}`")));
    }
    for item in arguments.iter().filter(|item| !item.is_empty()) {
        it.append_value(Owner::Directory(it.directory()), name!("LINK_LIBRARIES"), item.clone());
    }
    Ok(())
}

/// What `link_libraries` gives a new target. As in CMake, the declaring command makes these links.
pub(super) fn of_directory(it: &mut Interpreter) -> Vec<Entry> {
    let listed = it
        .property_value(Owner::Directory(it.directory()), name!("LINK_LIBRARIES"))
        .unwrap_or_default();
    let items = with_conditions(&listed, || debug_configs(it));
    items.into_iter().map(|item| it.entry(item)).collect()
}

/// The items of a list of links, each under the condition of the word before it.
pub(super) fn with_conditions(
    listed: &Value,
    mut debug_configs: impl FnMut() -> Option<Value>,
) -> Vec<Value> {
    let (mut items, mut config_word) = (Vec::new(), None);
    for item in listed.elements() {
        if is_config_word(&item) {
            config_word = Some(item);
        } else {
            items.push(for_configs(&item, config_word.take().as_ref(), &mut debug_configs));
        }
    }
    items
}

pub(super) fn add_dependencies(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [name, dependencies @ ..] = arguments else { return Err(it.bad("needs a target")) };
    let target = lookup::real(it, name)?;
    for dependency in dependencies {
        it.append_value(Owner::Target(target.id), hidden::dependencies(), dependency.clone());
    }
    Ok(())
}
