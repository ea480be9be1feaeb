//! The dialect's quirks, and the agreement of the two engines.

use super::*;

fn replaced(pattern: &str, template: &str, subject: &str, anchor: Anchor) -> String {
    let (regex, mut result) = (Regex::cached(pattern.as_bytes()).unwrap(), Vec::new());
    let template = Replacement::parse(template.as_bytes()).unwrap();
    let emit = |piece| match piece {
        Piece::Kept(range) => result.extend(subject[range].bytes()),
        Piece::Inserted(text) => result.extend(text),
    };
    regex.replace(subject.as_bytes(), &template, anchor, emit).unwrap();
    String::from_utf8(result).unwrap()
}

#[test]
fn follows_the_dialect() {
    for (pattern, subject, expected) in [
        (r"\d{2}", "12 d{2}", "12 <d{2}>"),
        (r"[\n]", "\nn\\", "\n<n><\\>"),
        ("[]a-c-e-]+", "]bd-f", "<]bd->f"),
        ("a.b", "a\nb", "<a\nb>"),
        ("a|ab", "ab", "<a>b"),
        ("x*", "axb", "<>a<x><>b<>"),
        ("|a", "a", "<><a><>"),
        ("^a", "aa", "<a>a"),
    ] {
        assert_eq!(replaced(pattern, r"<\0>", subject, Anchor::Once), expected, "{pattern}");
    }
    assert_eq!(replaced("^a", "b", "aaca", Anchor::EachSearch), "bbca");
}

#[test]
fn rejects_what_cmake_rejects() {
    for pattern in ["(", ")", "[a", "[]", "a**", "a+?", "*a", "(a*)+", "^*", "\\", "[b-a]", "(?:a)"]
    {
        assert!(Regex::cached(pattern.as_bytes()).is_err(), "{pattern}");
    }
}

#[test]
fn an_explosive_pattern_is_answered() {
    let regex = Regex::cached(b"^(a+)+$").unwrap();
    assert!(!regex.is_match(&[&[b'a'; 5000][..], b"b"].concat()));
    assert!(regex.automaton.get().is_some());
    assert_eq!(regex.captures(b"aaa").unwrap().get(1), Some(0..3));
}

#[test]
fn the_engines_agree() {
    const TOKENS: &[&str] =
        &["a", "b", "ab", ".", ".*", "[^a]", "(", "(", ")", ")", "|", "*", "+", "?", "^", "$"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..4000 {
        let pattern: String =
            (0..random.usize(..9)).map(|_| *random.choice(TOKENS).unwrap()).collect();
        let Ok(regex) = Regex::new(pattern.as_bytes()) else { continue };
        let automaton = Automaton::new(&regex.pattern).unwrap();
        for _ in 0..8 {
            let subject: Vec<u8> = (0..random.usize(..7)).map(|_| random.u8(b'a'..=b'c')).collect();
            let from = random.usize(..=subject.len());
            let anchor = if random.bool() { 0 } else { from };
            let search = Search { subject: &subject, from, anchor, must_advance: false };
            assert_eq!(regex.search(search), automaton.search(search), "{pattern} {subject:?}");
        }
    }
}
