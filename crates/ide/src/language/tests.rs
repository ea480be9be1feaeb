//! Tests of each feature of the language.

mod completion;
mod help;
mod hover;
mod navigation;
mod rename;
mod structure;
mod typing;

use expect_test::Expect;

use crate::fixture::Fixture;

/// Asks at each `$0` of `text` in turn, and compares the answers, a line or more for each.
fn check(text: &str, ask: impl Fn(&mut Fixture) -> String, expect: Expect) {
    let parts: Vec<&str> = text.split("$0").collect();
    let answer = |cursor: usize| {
        let marked = format!("{}$0{}", parts[..cursor].concat(), parts[cursor..].concat());
        let mut fixture = Fixture::new(&marked);
        let answer = ask(&mut fixture);
        format!("{cursor}: {}", fixture.scrub(&answer)).trim_end().to_owned() + "\n"
    };
    expect.assert_eq(&(1..parts.len()).map(answer).collect::<String>());
}

fn joined(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}
