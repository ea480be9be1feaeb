//! What holds for any text, tried on seeded random ones and on enormous ones.

use fastrand::Rng;
use syntax::{FormatOptions, Outline, Replacement, Tree, format};

#[rustfmt::skip]
const FRAGMENTS: &[&[u8]] = &[
    b"p(", b"if(", b"\nelse()\n", b"\nendif()\n", b"\nforeach(a)\n", b"(", b")", b")\n", b"\n", b"\r\n",
    b" ", b"\t", b"\"", b"\\", b"#", b"[[", b"]]", b"[=[", b"]=]", b"[", b"=", b"$", b"${", b"}", b"$<",
    b">", b":", b",", b"$ENV{", b"a", b";", b"\0", b"\xE9", b"\xC3\xA9", b"\xEF\xBB\xBF", b"\x1A",
];
#[rustfmt::skip]
const ARGUMENTS: &[&str] = &[
    "a", "KEYWORD", "\"b c\"", "\"d\n e\"", "[[f]]", "${g}", "( h )", "(\n i)", "$ ( j )", "k\"l m\"",
    "# n\n", "#[[o]]", "é",
];

fn soup(rng: &mut Rng) -> Vec<u8> {
    (0..rng.usize(..30)).flat_map(|_| FRAGMENTS[rng.usize(..FRAGMENTS.len())]).copied().collect()
}

fn valid_text(rng: &mut Rng, depth: u32) -> String {
    let blanks = |rng: &mut Rng| [" ", " ", "\t"][rng.usize(..3)].repeat(rng.usize(..12));
    let mut text = String::new();
    for _ in 0..rng.usize(..4) {
        let is_block = depth > 0 && rng.bool();
        text += &(blanks(rng) + if is_block { "if(" } else { "set (" });
        for _ in 0..rng.usize(..8) {
            text += [" ", "\n"][rng.usize(..2)];
            text += &(blanks(rng) + ARGUMENTS[rng.usize(..ARGUMENTS.len())]);
        }
        text += [")\n", "\n)\n# p\n"][rng.usize(..2)];
        if is_block {
            text += &(valid_text(rng, depth - 1) + "else()\n" + &blanks(rng) + "endif()\n");
        }
    }
    text
}

fn assert_lossless(text: &[u8]) {
    let outline = Outline::parse(text);
    assert!(Tree::new(text, &outline).bytes() == text, "{}", text.escape_ascii());
    assert!(outline.errors.iter().all(|error| text.get(error.span.range()).is_some()));
}

#[test]
fn any_text_comes_back_from_its_tree() {
    let mut rng = Rng::with_seed(1);
    (0..20_000).for_each(|_| assert_lossless(&soup(&mut rng)));
}

#[test]
fn a_later_fault_leaves_valid_commands_alone() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..500 {
        let text = valid_text(&mut rng, 2);
        let (valid, broken) = (Outline::parse(text.as_bytes()), text + "p(");
        let broken = Outline::parse(broken.as_bytes());
        assert_eq!(valid.errors, []);
        assert_eq!((&valid.arguments, broken.errors.len()), (&broken.arguments, 1));
    }
}

#[test]
fn formatting_is_stable() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..2000 {
        let text = valid_text(&mut rng, 2).into_bytes();
        let options = FormatOptions { indent: rng.usize(1..5), tabs: rng.bool() };
        let once = Replacement::apply(&format(&text, options).unwrap(), &text);
        assert_eq!(format(&once, options).unwrap(), [], "{}", String::from_utf8_lossy(&once));
    }
}

#[test]
fn deep_nesting_needs_no_stack() {
    const DEPTH: usize = 200_000;
    for (open, close) in [("(", ")"), ("${", "}"), ("$<", ">")] {
        let text = format!("p({}{})\n", open.repeat(DEPTH), close.repeat(DEPTH));
        assert_lossless(text.as_bytes());
        assert_eq!(format(text.as_bytes(), FormatOptions::default()), Ok(Vec::new()));
    }
}

#[test]
fn many_faults_are_read_in_linear_time() {
    for line in ["if(a)\n", "p(\n", "p([[\n", "#[[\np()\n", "p(\\\"\"\n", "if()\nendwhile()\n"] {
        let outline = Outline::parse(line.repeat(50_000).as_bytes());
        assert!(outline.commands.len() >= 25_000 && outline.has_fatal_error(), "{line}");
    }
}
