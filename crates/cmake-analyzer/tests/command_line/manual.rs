//! Runs the manual's examples of calls in the example project.

use crate::{checkout, run};

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "the manual shows Linux's file names and flags")]
fn each_call_prints_what_the_manual_shows() {
    let page = std::fs::read_to_string(checkout().join("docs/command-line.md")).unwrap();
    let blocks: Vec<&str> = page.split("```console\n$ cmake-analyzer ").skip(1).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let (call, shown) = block.split_once("```").unwrap().0.split_once('\n').unwrap();
        assert_eq!(run(&checkout().join("examples/hello"), call).stdout, shown, "{call}");
    }
}
