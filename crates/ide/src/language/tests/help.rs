//! The manual as Markdown, and signature help.

use expect_test::expect;

use super::check;
use crate::fixture::Fixture;
use crate::language::help::{self, Manual};
use crate::language::meaning::builtin_commands;

#[test]
fn rst_becomes_markdown() {
    let text = "
.. |it| replace:: ``brew``
.. _label:

Tea
^^^

Use |it| with :variable:`LEAF_<KIND>`, :ref:`hot water <Water>` and
`a pot`_, *not* <b>cups</b>::

  brew(green)

.. versionadded:: 1.2
  Pots may be **large**.

``STEEP <minutes>``
  How long.

  .. code-block:: cmake
    :caption: Strong

    brew(STEEP 9)

* One
  cup.

.. note:: Hot.
";
    expect![[r#"
        **Tea**

        Use `brew` with `LEAF_<KIND>`, hot water and a pot, *not* \<b\>cups\</b\>:

        ```text
        brew(green)
        ```

        *New in 1.2:* Pots may be **large**.

        - `STEEP <minutes>` — How long.

          ```cmake
          brew(STEEP 9)
          ```

        - One cup.

        *Note:* Hot."#]]
    .assert_eq(&help::markdown(&help::parse(text)));
}

#[test]
fn no_page_of_the_manual_keeps_its_markup() {
    let fixture = Fixture::new("");
    let check = |workspace: crate::Workspace| {
        let manual = Manual::of(workspace.view(fixture.project().0)).unwrap();
        let mut unclean = Vec::new();
        for folder in ["command", "variable", "prop_tgt", "module", "policy", "envvar"] {
            for (_, title) in manual.titles(folder) {
                let Some(page) = manual.page(folder, title) else { continue };
                let text = page.markdown();
                let prose = text.split("```").step_by(2).flat_map(str::lines);
                let is_unclean = |line: &&str| {
                    line.contains(":\\`")
                        || line.contains("\\`\\_")
                        || line.starts_with(".. ")
                        || line.contains("_XXX")
                };
                unclean.extend(prose.filter(is_unclean).map(|line| format!("{title}: {line}")));
            }
        }
        assert!(unclean.is_empty(), "{unclean:#?}");
        let lacks_usage = |name: &&str| {
            manual.page("command", name).is_some_and(|it| help::usages(&it.blocks, name).is_empty())
        };
        let removed = ["output_required_files", "variable_requires"];
        assert_eq!(builtin_commands().filter(lacks_usage).find(|it| !removed.contains(it)), None);
    };
    fixture.analysis().with(check).unwrap();
}

/// The start of the active signature, and its active parameter.
fn signature(fixture: &mut Fixture) -> String {
    let Some(help) = fixture.analysis().signature_help(fixture.cursor()).unwrap() else {
        return String::new();
    };
    let signature = &help.signatures[help.active];
    let active =
        signature.active_parameter.map(|it| &signature.label[signature.parameters[it].clone()]);
    format!("{} at {}", signature.label.split(' ').next().unwrap(), active.unwrap_or("none"))
}

#[test]
fn signature_help_follows_the_arguments() {
    check(
        r#"
function(make name)
  cmake_parse_arguments(arg "QUIET" "KIND" "SOURCES" ${ARGN})
endfunction()
make($0a SOURCES a.c $0 KIND $0)$0
list(JOIN a $0)
add_library(b ALIAS $0)
add_library(c STATIC a.c $0)
find_library(x PATH_SUFFIXES $0)
foreach(i RANGE 1 2$0)
  if(NOT a AND b MATCHES $0)
  endif()
endforeach()
target_link_libraries(c PRIVATE $0
message(later)
"#,
        signature,
        expect![[r#"
            1: make(<name> at <name>
            2: make(<name> at <value>
            3: make(<name> at <value>
            4:
            5: list(JOIN at <glue>
            6: add_library(<name> at <target>
            7: add_library(<name> at <sources>
            8: find_library(<VAR> at <suffix>
            9: foreach(<loop_var> at <stop>
            10: if(<variable|string> at <regex>
            11: target_link_libraries(<target> at <item>
        "#]],
    );
}
