//! The evaluator's table of built-in commands, as editing needs it.

use std::sync::LazyLock;

use model::OrderedMap;

static KEYWORDS: LazyLock<OrderedMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let keywords =
        |command: &eval::Builtin| command.keywords.iter().flat_map(|form| form.all()).collect();
    eval::builtins().map(|command| (command.name, keywords(command))).collect()
});

pub fn builtin_commands() -> impl Iterator<Item = &'static str> {
    KEYWORDS.keys().copied()
}

/// `command` is in lower case.
pub fn is_builtin(command: &str) -> bool {
    KEYWORDS.contains_key(command)
}

/// Those of all of its forms. `command` is in lower case.
pub fn keywords(command: &str) -> &'static [&'static str] {
    KEYWORDS.get(command).map_or(&[], Vec::as_slice)
}
