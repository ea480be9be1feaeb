//! A wrong call exits 2, prints no answer and names its cause.

use crate::Project;

#[track_caller]
fn refuses(project: &Project, call: &str, cause: &str) {
    let run = project.run(call);
    assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{call}");
    assert!(run.stderr.contains(cause), "{call}: {}", run.stderr);
}

#[test]
fn each_verb_names_the_cause() {
    let project = Project::new("add_library(codec a.c)");
    project
        .write("CMakePresets.json", r#"{"version": 3, "configurePresets": [{"name": "develop"}]}"#);
    for (call, cause) in [
        ("chek", "'check'"),
        ("server --limit step=1", "did you mean `steps`"),
        ("check nowhere", "/p/nowhere"),
        ("check --format xml", "sarif"),
        ("check -DX", "NAME=VALUE"),
        ("check -C gone.cmake", "gone.cmake"),
        ("check --preset develp", "`develop`"),
        ("check --config Relase", "did you mean `Release`"),
        ("check -G Xcode --config Coverage", "no configuration `Coverage`"),
        ("targets --platform windos", "'windows'"),
        ("show codek", "did you mean `codec`"),
        ("why codek X", "did you mean `codec`"),
        ("why codec", "<VALUE>"),
        ("eval 1 --target codek", "did you mean `codec`"),
        ("eval 1 --language Rust", "no enabled language `Rust`"),
        ("graph --target codek", "did you mean `codec`"),
        ("compile-commands --format text", "json"),
        ("diff", "--against-config"),
        ("diff --against-config Debug --against-rev HEAD", "cannot be used with"),
        ("diff --against-config Debgu", "did you mean `Debug`"),
        ("diff --against-preset develp", "`develop`"),
        ("diff --against-rev HEAD", "git"),
    ] {
        refuses(&project, call, cause);
    }
}

#[test]
fn a_configuration_of_the_projects_own_is_no_misspelling() {
    let project = Project::new("set(CMAKE_C_FLAGS_DEBUG2 -g3)");
    assert_eq!(
        ["Coverage", "Debug2", "release"]
            .map(|it| project.run(&format!("check --config {it}")).status),
        [0; 3]
    );
}

#[test]
fn a_fault_in_the_settings_file_is_named_with_its_line() {
    let project = Project::new("");
    for (text, cause) in [
        ("confg = 'Debug'", ":2: there is no setting `confg`; did you mean `config`?"),
        ("config = 1", ":2: this must be a string"),
        ("config = ", ":2: this is not TOML"),
        ("[severity]\nmesage = 'off'", ":3: there is no code `mesage`"),
        ("exclude = ['[']", ":2: `[` is no pattern"),
        ("limits.depth = 1_000_000", ":2: `depth` must lie between 1 and 10000"),
        ("allowed-programs = ['sh']", ":2: there is no setting `allowed-programs`"),
        ("defines.CMAKE_C_COMPILER = './cc'", ":2: `CMAKE_C_COMPILER` names a program"),
    ] {
        project.write("cmake-analyzer.toml", &format!("\n{text}"));
        refuses(&project, "check", &format!("cmake-analyzer.toml{cause}"));
    }
}
