//! From options, presets and caches to settings.

use std::time::{Duration, SystemTime};

use bstr::{BString, ByteSlice};
use db::Database;
use model::{Options, Severity};
use serde_json::json;
use setup::{Build, Settings, WrongCall};

struct Scratch(tempfile::TempDir);

impl Scratch {
    /// Has the project `app`.
    fn new() -> Scratch {
        let scratch = Scratch(tempfile::tempdir().unwrap());
        scratch.write("app/CMakeLists.txt", "");
        scratch
    }

    fn path(&self, name: &str) -> BString {
        db::from_native(&self.0.path().join(name))
    }

    fn write(&self, name: &str, text: impl ToString) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text.to_string()).unwrap();
    }

    fn write_cache(&self, directory: &str, home: &str, age: u64) {
        let name = format!("{directory}/CMakeCache.txt");
        self.write(
            &name,
            format!(
                "CMAKE_GENERATOR:INTERNAL=Ninja\nCMAKE_HOME_DIRECTORY:INTERNAL={}\n",
                self.path(home)
            ),
        );
        let file = std::fs::File::options().write(true).open(self.0.path().join(name)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
    }

    fn settings(&self, options: Options) -> Result<Settings, WrongCall> {
        let db = Database::observed([("OUTER".into(), "outer".into())], |_| {});
        setup::settings(&db, Build::of(&db, &Options { source: self.path("app"), ..options }))
            .clone()
    }

    fn preset(&self, name: &str) -> Result<Settings, WrongCall> {
        self.settings(Options { preset: Some(name.into()), ..Options::default() })
    }
}

#[test]
fn the_newest_cache_of_this_source_is_found() {
    let scratch = Scratch::new();
    let found = || scratch.settings(Options::default()).unwrap().build_dir;
    assert_eq!(found(), scratch.path("app/build"));
    for (age, directory) in [(30, "app/debug"), (20, "app-build"), (10, "app/out/build/x64")] {
        scratch.write_cache(directory, "app", age);
        assert_eq!(found(), scratch.path(directory));
    }
    scratch.write_cache("newer", "other", 0);
    assert_eq!(found(), scratch.path("app/out/build/x64"));
    assert_eq!(scratch.settings(Options::default()).unwrap().generator.name, "Ninja");
}

#[test]
fn the_cache_of_another_source_is_left_out_with_a_message() {
    let scratch = Scratch::new();
    scratch.write_cache("app/build", "other", 0);
    let settings = scratch.settings(Options::default()).unwrap();
    assert_eq!(settings.configured, None);
    assert!(settings.problems[0].message.contains("belongs to"), "{:?}", settings.problems);
}

#[test]
fn a_preset_inherits_across_files_and_expands_its_macros() {
    let scratch = Scratch::new();
    let base = json!({"version": 12, "configurePresets": [
        {"name": "first", "hidden": true, "binaryDir": "out/${presetName}", "generator": "Ninja",
         "environment": {"A": "$env{B}-$penv{OUTER}", "B": "b"},
         "cacheVariables": {"WHERE": "${fileDir}", "WINNER": "first", "GONE": "1"}},
        {"name": "second", "hidden": true, "cacheVariables": {"WINNER": "second", "FLAG": true}},
    ]});
    scratch.write("app/sub/base.json", base);
    scratch.write(
        "app/CMakePresets.json",
        "\u{feff}{\"version\": 4,\r\n\"include\": [\"sub/base.json\"]}",
    );
    let own = json!({"name": "mine", "inherits": ["first", "second"],
        "cacheVariables": {"GONE": null, "TEXT": {"type": "STRING", "value": "$env{A}${dollar}"}}});
    scratch.write("app/CMakeUserPresets.json", json!({"version": 3, "configurePresets": [own]}));
    let settings = scratch.preset("mine").unwrap();
    assert_eq!(settings.problems, []);
    assert_eq!(settings.build_dir, scratch.path("app/out/mine"));
    let defines: Vec<_> =
        settings.preset_defines.iter().map(|it| format!("{}={}", it.name, it.value)).collect();
    let place = format!("WHERE={}", scratch.path("app/sub"));
    assert_eq!(defines, ["TEXT=b-outer$", &place, "WINNER=first", "FLAG=TRUE"]);
}

#[test]
fn a_wrong_call_names_its_cause() {
    let scratch = Scratch::new();
    let never = json!({"type": "not", "condition": {"type": "inList", "string": "${presetName}", "list": ["off"]}});
    let presets = json!([{"name": "release"}, {"name": "base", "hidden": true}, {"name": "off", "condition": never}]);
    scratch.write("app/CMakePresets.json", json!({"version": 3, "configurePresets": presets}));
    let complaint = |name| scratch.preset(name).unwrap_err().to_string();
    assert_eq!(complaint("relase"), "no preset is named `relase`; did you mean `release`?");
    assert!(complaint("base").contains("hidden") && complaint("off").contains("condition"));
    let generator =
        scratch.settings(Options { generator: Some("ninja".into()), ..Options::default() });
    assert_eq!(generator.unwrap_err().help.unwrap(), "did you mean `Ninja`?");
}

#[test]
fn a_broken_preset_file_is_a_problem_at_the_fault() {
    let faults = [
        (r#"{"version": 3,}"#, "}"),
        (r#"{"version": "3"}"#, r#""3""#),
        (r#"{"version": 3, "include": ["x"]}"#, "["),
        (r#"{"version": 4, "include": ["CMakePresets.json"]}"#, r#""CMakePresets.json""#),
        (r#"{"version": 3, "configurePresets": [{"name": "p", "inherits": ["q"]}]}"#, r#""q""#),
        (r#"{"version": 3, "configurePresets": [{"inherits": "p", "name": "p"}]}"#, r#""p""#),
        (r#"{"version": 3, "configurePresets": [{"name": "p", "binarydir": 1}]}"#, "1"),
        (
            r#"{"version": 3, "configurePresets": [{"name": "p", "binaryDir": "${x}"}]}"#,
            r#""${x}""#,
        ),
        (
            r#"{"version": 3, "configurePresets": [{"name": "p", "environment": {"A": "$env{A}"}}]}"#,
            r#""$env{A}""#,
        ),
    ];
    for (text, at_fault) in faults {
        let scratch = Scratch::new();
        scratch.write("app/CMakePresets.json", text);
        let [problem] = &scratch.preset("p").unwrap().problems[..] else { panic!("{text}") };
        assert_eq!((&text[problem.range.clone()], problem.severity), (at_fault, Severity::Error));
        assert_eq!(
            scratch.settings(Options::default()).unwrap().problems[0].severity,
            Severity::Warning
        );
    }
}

#[test]
fn cmake_is_found_behind_the_launcher_that_pip_writes() {
    let scratch = Scratch::new();
    let packages = "env/lib/python3.12/site-packages";
    let files =
        ["cmake/data/share/cmake-3.28/Modules/CMake.cmake", "cmake-3.28.4.dist-info/RECORD"];
    files.iter().for_each(|file| scratch.write(&format!("{packages}/{file}"), ""));
    let native = format!("{packages}/cmake/data/bin/cmake{}", std::env::consts::EXE_SUFFIX);
    scratch.write(&native, "");
    #[cfg(unix)]
    std::fs::set_permissions(
        scratch.0.path().join(&native),
        std::os::unix::fs::PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    scratch.write("env/bin/cmake", "");
    let options = Options { cmake_path: Some(scratch.path("env/bin/cmake")), ..Options::default() };
    let cmake = scratch.settings(options).unwrap().cmake.unwrap();
    assert_eq!(cmake.version.to_string(), "3.28.4");
    assert!(cmake.command.ends_with_str(native));
}

#[test]
fn a_preset_file_may_hold_any_bytes_but_wide_text_is_named() {
    let scratch = Scratch::new();
    let file = scratch.0.path().join("app/CMakePresets.json");
    let latin = b"{\"version\": 3, \"configurePresets\": [{\"name\": \"p\", \"description\": \"caf\xE9\"}]}";
    std::fs::write(&file, latin).unwrap();
    assert_eq!(scratch.preset("p").unwrap().problems, []);
    std::fs::write(&file, b"\xFF\xFE{\0}\0").unwrap();
    assert!(scratch.preset("p").unwrap().problems[0].message.contains("UTF-16"));
}
