//! What the formatter does to layout.

use syntax::{FormatError, FormatOptions, Replacement, format};

#[track_caller]
fn check_with(options: FormatOptions, before: &str, after: &str) {
    for text in [before, after] {
        let replacements = format(text.as_bytes(), options).unwrap();
        let formatted = Replacement::apply(&replacements, text.as_bytes());
        assert_eq!(String::from_utf8(formatted).unwrap(), after);
    }
}

#[track_caller]
fn check(before: &str, after: &str) {
    check_with(FormatOptions::default(), before, after);
}

#[test]
fn indents_blocks_and_tidies_spaces() {
    check(
        "\nif ( a  AND(b ) )  \n# one\np( \"x  y\"z )   # two\n\n\n\n\n# three\nelse()\nq()\n  endif ()",
        "if(a AND (b))\n  # one\n  p(\"x  y\" z)   # two\n\n\n# three\nelse()\n  q()\nendif()\n",
    );
}

#[test]
fn continued_lines_keep_their_structure() {
    check(
        "p(a\n     KEY\n#b\n           c\n     OTHER\n     )\n",
        "p(a\n  KEY\n    #b\n    c\n  OTHER\n)\n",
    );
    check("install ( FILES a\n                b)\n", "install(FILES a\n              b)\n");
}

#[test]
fn keeps_the_saved_form() {
    check_with(
        FormatOptions { indent: 4, tabs: true },
        "\u{FEFF}block() # a \r\n  p([[\r\n  b ]]\r\nc)\r\nendblock()",
        "\u{FEFF}block() # a\r\n\tp([[\r\n  b ]]\r\n\t\tc)\r\nendblock()\r\n",
    );
}

#[test]
fn a_comment_switches_it_off() {
    check("# fmt: off\np( a )\n# fmt: on\np( a )\n", "# fmt: off\np( a )\n# fmt: on\np(a)\n");
}

#[test]
fn refuses_broken_text() {
    assert!(matches!(format(b"p(", FormatOptions::default()), Err(FormatError::Syntax(_))));
}
