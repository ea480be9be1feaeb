//! What the reader makes of valid, odd and half-typed text.

use expect_test::{Expect, expect};
use syntax::Outline;

fn describe(text: &[u8]) -> String {
    let outline = Outline::parse(text);
    let show = |span: syntax::Span| text[span.range()].escape_ascii().to_string();
    let mut lines = Vec::new();
    for command in &outline.commands {
        let mut line = show(command.name);
        line.extend(
            outline.arguments_of(command).iter().map(|it| format!(" <{}>", show(it.content))),
        );
        line.extend(command.partner.map(|partner| format!(" -> {partner}")));
        line.extend(command.unclosed.then_some(" unclosed"));
        line.extend((!command.intact).then_some(" broken"));
        lines.push(line);
    }
    for error in &outline.errors {
        let line = 1 + text[..error.span.start as usize].iter().filter(|&&it| it == b'\n').count();
        let severity = if error.fatal { "error" } else { "warning" };
        lines.push(format!("{severity} {line}: {}", error.message));
    }
    lines.join("\n") + "\n"
}

fn check(texts: &[&[u8]], expect: Expect) {
    expect.assert_eq(&texts.iter().map(|text| describe(text)).collect::<Vec<_>>().join("\n"));
}

#[test]
fn legacy_arguments() {
    check(
        &[
            br#"p(a"b c"d a"$(X) [=]"b a"b"[[c]] $(A)b $ a$ a\$(B) [a [=] =a)"#,
            b"\xEF\xBB\xBFp \t([=[\r\na]]=] a#[[x]] b#c\n\xE9\rz) #[[x]] #\0",
            br#"p("a"b (c)d [= e"f(g")"#,
        ],
        expect![[r#"
            p <a\"b c\"d> <a\"$(X) [=]\"b> <a\"b\"[[c]]> <$(A)b> <$> <a$> <a\\$> <(> <B> <)> <[a> <[=]> <=a>

            p <a]> <a> <b> <\xe9> <z>

            p <a> <b> <(> <c> <)> <d> <[> <=> <e> <f(g>
            warning 1: this argument touches what comes before it; put a space between them
            warning 1: this argument touches what comes before it; put a space between them
            warning 1: this argument touches what comes before it; put a space between them
            warning 1: this argument touches what comes before it; put a space between them
        "#]],
    );
}

#[test]
fn misplaced_tokens() {
    check(
        &[
            b"p([[a]]b)",
            b"p(#[[a]]b)",
            b"p(a\\\nb)",
            b"p(\"a\0\")",
            b"p() q()",
            b"#[[a]] p()",
            b"p\n(a)\nq()",
            b"p(a))\n  b \"c\nd)\nq()",
        ],
        expect![[r#"
            p <a> <b> broken
            error 1: this argument touches what comes before it; put a space between them

            p <b> broken
            error 1: this argument touches what comes before it; put a space between them

            p <a> <b> broken
            error 1: `\` continues a line only inside quotes; remove it

            p <a\x00> broken
            error 1: a NUL byte cannot stand here; remove it

            p
            q
            error 1: `q` must start on a line of its own

            p
            error 1: `p` must start on a line of its own

            p broken
            q
            error 1: `p` needs `(` after it, on the same line

            p <a>
            b broken
            d broken
            q
            error 1: this `)` closes nothing; remove it
        "#]],
    );
}

#[test]
fn half_typed_commands_spare_the_rest() {
    check(
        &[
            b"target_link_libraries(\nadd_library(a b)\n",
            b"if(a AND\n  NOT (b)\n  p()\nendif()",
            b"set(a \"b)\nmessage(\"c d\")\nq(\"e\nf\")",
            b"set(a \"b\nq(\"c\" \")\")\nr()",
            b"file(WRITE a \"\np(b)\n\"\nq()",
            b"set(a [=[b\nq()",
            b"#[[ a\nb\nq()",
            b"if(\np()",
        ],
        expect![[r#"
            target_link_libraries broken
            add_library <a> <b>
            error 1: `target_link_libraries(` is never closed; add the missing `)`

            if <a> <AND> <NOT> <(> <b> <)> -> 2 broken
            p
            endif
            error 1: `if(` is never closed; add the missing `)`

            set <a> <b> broken
            message <c d>
            q <e\nf>
            error 1: `"` is never closed; add the missing `"`

            set <a> <b> broken
            q <c> <)>
            r
            error 1: `"` is never closed; add the missing `"`

            file <WRITE> <a> <\np(b)\n> broken
            q
            error 1: `file(` is never closed; add the missing `)`

            set <a> <b> broken
            q
            error 1: `[=[` is never closed; add the missing `]=]`

            q
            error 1: `#[[` is never closed; add the missing `]]`

            if -> 2 unclosed broken
            p
            error 1: `if(` is never closed; add the missing `)`
        "#]],
    );
}

#[test]
fn one_error_for_each_unpaired_block() {
    check(
        &[
            b"IF(a)\nelseif(b)\nElse()\nendIf()",
            b"if(a)\n  if(b)\n    p()\nendif()",
            b"if(a)\n  foreach(b)\nelse()\nendif()",
            b"foreach(a)\nendif()\np()",
            b"if(a)\n  endif()\nendif()",
            b"if(a)\nelse()\nelse()\nendif()\nelseif(b)",
        ],
        expect![[r#"
            IF <a> -> 1
            elseif <b> -> 2
            Else -> 3
            endIf

            if <a> -> 3
            if <b> -> 3 unclosed
            p
            endif
            error 2: `if` is never closed; add `endif()`

            if <a> -> 2
            foreach <b> -> 2 unclosed
            else -> 3
            endif
            error 2: `foreach` is never closed; add `endforeach()`

            foreach <a> -> 1 unclosed
            endif
            p
            error 2: `endif` cannot close `foreach`; write `endforeach`

            if <a> -> 2
            endif
            endif
            error 2: `endif` has no `if` to close; remove it

            if <a> -> 1
            else -> 3
            else
            endif
            elseif <b>
            error 3: `else` comes after `else`, which must be last
            error 5: `elseif` is outside any `if`; add one before it
        "#]],
    );
}

#[test]
fn files_that_are_not_text() {
    check(
        &[
            b"\xFF\xFEp\0(\0)\0",
            b"\0\0\xFE\xFF",
            b"i\0f\0(\0)\0",
            b"p()\rq()\r",
            b"\x7FELF\x02\x01\x01\0\0\0\np()",
        ],
        expect![[r#"
            error 1: this file is saved as UTF-16, which CMake cannot read; save it as UTF-8

            error 1: this file is saved as UTF-32, which CMake cannot read; save it as UTF-8

            error 1: this file is saved as UTF-16, which CMake cannot read; save it as UTF-8

            error 1: this file's lines end in a carriage return alone; save it with LF or CRLF

            error 1: this file holds binary data, not CMake code
        "#]],
    );
}
