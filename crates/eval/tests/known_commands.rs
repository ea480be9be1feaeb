//! The table of built-in commands is held against the installed CMake's own list.

use std::collections::BTreeSet;
use std::process::Command;

#[test]
fn every_command_of_cmake_is_known_once() {
    let output =
        Command::new("cmake").arg("--help-command-list").output().expect("cmake is on PATH");
    let listed = String::from_utf8(output.stdout).unwrap();
    let mut known = BTreeSet::new();
    for builtin in eval::builtins() {
        assert!(known.insert(builtin.name), "`{}` has two rows", builtin.name);
    }
    assert_eq!(known, listed.lines().collect());
}
