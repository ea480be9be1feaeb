//! The `load_cache` command.

use model::{AssumptionKind, CacheType, Name, Value};

use crate::Keywords;
use crate::interpreter::{Interpreter, Outcome};

pub(super) const KEYWORDS: Keywords = Keywords {
    flags: &[],
    single: &["READ_WITH_PREFIX"],
    multi: &["EXCLUDE", "INCLUDE_INTERNALS"],
};

pub(super) fn run(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    match arguments {
        [] => Err(it.bad("needs a build directory")),
        [_, keyword] if keyword.is("READ_WITH_PREFIX") => {
            Err(super::subcommand::needs_value(it, keyword))
        }
        [directory, keyword, prefix, names @ ..] if keyword.is("READ_WITH_PREFIX") => {
            let Some(text) = read(it, directory) else {
                return Err(it.bad_at(
                    directory,
                    format_args!("finds no `CMakeCache.txt` in `{directory}`"),
                ));
            };
            let cache = setup::cache_file::parse(&text);
            for name in names {
                let variable = Name::of(&[prefix, name]);
                match cache.value(name) {
                    Some([]) => it.unset(variable),
                    Some(value) => it.set_computed(variable, value),
                    None => {}
                }
            }
            Ok(())
        }
        _ if it.options().script => Err(it.bad("needs `READ_WITH_PREFIX` in a script")),
        _ => import(it, arguments),
    }
}

fn read(it: &mut Interpreter, directory: &Value) -> Option<Value> {
    let path = text::path::join(&it.binary_path(directory), b"CMakeCache.txt");
    let text = it.read_file(&path).ok();
    if text.is_none() && text::path::below(&it.settings().build_dir, &path).is_some() {
        let assumed =
            it.assume(AssumptionKind::Program, format!("nothing has configured `{directory}` yet"));
        it.add_doubt(assumed);
    }
    text
}

/// Every entry becomes an internal one of this project's cache. A missing cache is no error.
fn import(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let given = KEYWORDS.parse(arguments);
    for text in
        given.unparsed.iter().filter_map(|directory| read(it, directory)).collect::<Vec<_>>()
    {
        for entry in setup::cache_file::parse(&text).entries {
            let is_listed = |keyword| given.multi(keyword).any(|name| name.is(entry.name));
            if !is_listed("EXCLUDE")
                && (entry.kind != CacheType::Internal || is_listed("INCLUDE_INTERNALS"))
            {
                it.set_cache(
                    entry.name,
                    it.computed(&entry.value),
                    CacheType::Internal,
                    entry.help,
                );
            }
        }
    }
    Ok(())
}
