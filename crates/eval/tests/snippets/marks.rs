//! A doubt about one element reaches what is computed from it, and no other element.

use crate::variable;

/// `l` is `a;G;c`, where only `G` is assumed, as is the variable `guess`.
const BEFORE: &str = "string(RANDOM LENGTH 1 ALPHABET G guess) && set(l a ${guess} c)";

/// The elements of `o`, with `?` after each that is assumed, and `...` where some may be missing.
fn marked(snippet: &str) -> String {
    let scratch = tempfile::tempdir().unwrap();
    crate::lay_out(scratch.path(), &format!("{BEFORE} && {snippet}"));
    let list = variable(scratch.path(), "o").unwrap();
    let show = |it: model::Value| format!("{it}{}", if it.assumed().is_some() { "?" } else { "" });
    let rest = list.shape().is_some().then(|| "...".to_owned());
    list.elements().map(show).chain(rest).collect::<Vec<_>>().join(" ")
}

#[test]
fn marks_follow_the_data() {
    for (snippet, expected) in [
        ("list(SORT l) && set(o \"${l}\")", "G? a c"),
        ("list(GET l 0 o)", "a"),
        ("list(GET l 2 o)", "c?"),
        ("list(FIND l c o)", "2"),
        ("list(FIND l x o)", "-1?"),
        ("list(LENGTH l o)", "3?"),
        ("list(TRANSFORM l PREPEND -D OUTPUT_VARIABLE o)", "-Da -DG? -Dc"),
        ("set(o a G) && list(REMOVE_ITEM o ${guess})", "a ..."),
        ("set(o a b) && if(guess) && list(REMOVE_ITEM o b) && endif()", "a ..."),
        ("set(o a) && if(guess) && list(PREPEND o b) && endif()", "b? a ..."),
        ("string(TOUPPER \"${l}\" o)", "A G? C"),
        ("string(REPLACE \" \" \";\" o \"a ${guess} c\")", "a G? c"),
        ("string(REGEX REPLACE G x o \"${l}\")", "a x? c"),
        ("string(CONFIGURE \"a;@guess@\" o)", "a G?"),
        ("separate_arguments(o UNIX_COMMAND \"a ${guess}\")", "a G? ..."),
        ("file(WRITE f \"${l}\") && file(READ f o)", "a G? c ..."),
        ("file(DOWNLOAD unreachable://archive f STATUS status) && list(GET status 0 o)", "0?"),
    ] {
        assert_eq!(marked(snippet), expected, "{snippet}");
    }
}
