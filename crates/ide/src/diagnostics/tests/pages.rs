//! Runs the bad and the good example of each code's page in the manual.

use std::path::Path;

use model::Code;

use super::diagnostics;
use crate::fixture::Fixture;

/// The language and the text of each fenced block.
pub(super) fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

#[test]
fn each_bad_example_has_its_fault_alone_and_each_good_one_none() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let read = |name: &str| std::fs::read_to_string(docs.join(name)).unwrap();
    let mut failures = Vec::new();
    for &code in Code::ALL {
        let name = format!("diagnostics/{}.md", code.name());
        assert!(read("diagnostics.md").contains(&name), "the index lacks {name}");
        let codes = |(language, text): (&str, &str)| -> Vec<Code> {
            let file =
                if language == "toml" { "# Any project.\n#-- cmake-analyzer.toml\n" } else { "" };
            diagnostics(&Fixture::new(&format!("{file}{text}"))).iter().map(|it| it.code).collect()
        };
        let found: Vec<Vec<Code>> = blocks(&read(&name)).map(codes).collect();
        if found != [vec![code], vec![]] {
            failures.push(format!("{name}: {found:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
