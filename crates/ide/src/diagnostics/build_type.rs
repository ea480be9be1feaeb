//! `build-type-check`: a test of `CMAKE_BUILD_TYPE` that does not mean what it seems to.

use bstr::ByteSlice;
use model::{Code, Config, Place, Problem, Site, Stack};

use crate::ProjectView;

const VARIABLE: &[u8] = b"CMAKE_BUILD_TYPE";

/// A comparison of the build type with a literal.
pub(super) struct Comparison<'db> {
    pub variable: Place,
    pub literal: Place,
    pub expected: &'db [u8],
    pub is_regex: bool,
}

pub(super) fn problems(view: ProjectView<'_>) -> Vec<Problem> {
    let tests = view.project.build_type_tests.iter().filter(|site| view.owns(site.file.path()));
    let suspects = tests.filter(|site| may_mislead(view, view.workspace.text(site.file)));
    let first_fault = |&site: &Site| comparisons(view, site).iter().find_map(|it| check(view, it));
    suspects.filter_map(first_fault).collect()
}

/// Spares the parse of a file in which no configuration could be spelt in another letter case.
fn may_mislead(view: ProjectView<'_>, text: &[u8]) -> bool {
    const REACH: usize = 64;
    let around =
        |at: usize| &text[at.saturating_sub(REACH)..text.len().min(at + VARIABLE.len() + REACH)];
    let mut words =
        text.find_iter(VARIABLE).flat_map(|at| around(at).split(|it| !it.is_ascii_alphanumeric()));
    view.project.generator.is_multi_config()
        || words.any(|word| other_spelling(view, word).is_some())
}

/// How the build type is spelt when it is the one that `word` means, if that is not as `word`.
pub(super) fn other_spelling(view: ProjectView<'_>, word: &[u8]) -> Option<Config> {
    let project = view.project;
    let mut known = std::iter::once(&project.config).chain(&project.configurations);
    known.find(|config| config.matches(word)).copied().filter(|config| config.0.bytes() != word)
}

pub(super) fn comparisons<'db>(view: ProjectView<'db>, site: Site) -> Vec<Comparison<'db>> {
    let is_variable = |word: &[u8]| word == VARIABLE || word == b"${CMAKE_BUILD_TYPE}";
    let is_literal =
        |word: &[u8]| !word.is_empty() && !word.contains_str("${") && !is_variable(word);
    let arguments = view.workspace.arguments(site);
    let comparison = |(at, words): (usize, &[&'db [u8]])| {
        let is_regex = words[1] == b"MATCHES";
        let (variable, literal) = if is_regex || is_variable(words[0]) { (0, 2) } else { (2, 0) };
        let compares = is_regex || words[1] == b"STREQUAL";
        (compares && is_variable(words[variable]) && is_literal(words[literal])).then(|| {
            Comparison {
                variable: site.argument((at + variable) as u32),
                literal: site.argument((at + literal) as u32),
                expected: words[literal],
                is_regex,
            }
        })
    };
    arguments.windows(3).enumerate().filter_map(comparison).collect()
}

fn check(view: ProjectView<'_>, comparison: &Comparison<'_>) -> Option<Problem> {
    let expected = comparison.expected.as_bstr();
    let generator = &view.project.generator;
    let problem = if generator.is_multi_config() {
        let message = format!(
            "`CMAKE_BUILD_TYPE` does not choose the configuration under `{}`, so this test has the same result for all of them",
            generator.name
        );
        let config = if comparison.is_regex { "...".into() } else { expected.to_string() };
        let help = format!("put the values under `$<$<CONFIG:{config}>:...>` instead");
        Problem::warning(Code::BuildTypeCheck, message).at(comparison.variable).help(help)
    } else {
        let actual = other_spelling(view, expected)?.0;
        // A test that names several spellings has thought of this.
        if view.workspace.arguments(comparison.literal.site).contains(&actual.bytes()) {
            return None;
        }
        let message = format!(
            "this test takes the build type `{actual}` to differ from `{expected}`, though for CMake they are one configuration"
        );
        let help = format!(
            "compare in one letter case, or use `$<CONFIG:{expected}>`, which ignores case"
        );
        Problem::warning(Code::BuildTypeCheck, message).at(comparison.literal).help(help)
    };
    Some(problem.from(Stack::EMPTY.push(comparison.variable.site)))
}
