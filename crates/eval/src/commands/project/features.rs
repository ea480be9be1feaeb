//! The compile features that CMake knows, and the standard that each one needs.

use model::{Code, Name, Problem, TargetId, Value};

use super::arguments::has_expression;
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

struct Language {
    name: &'static str,
    prefix: &'static str,
    /// Oldest first, each with the features that it brought.
    standards: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
const LANGUAGES: [Language; 4] = [
    Language { name: "C", prefix: "c_", standards: &[
        ("90", "function_prototypes"), ("99", "restrict variadic_macros"), ("11", "static_assert"),
        ("17", ""), ("23", ""),
    ] },
    Language { name: "CXX", prefix: "cxx_", standards: &[
        ("98", "template_template_parameters"),
        ("11", "alias_templates alignas alignof attributes auto_type constexpr decltype \
            decltype_incomplete_return_types default_function_template_args defaulted_functions \
            defaulted_move_initializers delegating_constructors deleted_functions \
            enum_forward_declarations explicit_conversions extended_friend_declarations \
            extern_templates final func_identifier generalized_initializers \
            inheriting_constructors inline_namespaces lambdas local_type_template_args \
            long_long_type noexcept nonstatic_member_init nullptr override range_for \
            raw_string_literals reference_qualified_functions right_angle_brackets \
            rvalue_references sizeof_member static_assert strong_enums thread_local \
            trailing_return_types unicode_literals uniform_initialization unrestricted_unions \
            user_literals variadic_macros variadic_templates"),
        ("14", "aggregate_default_initializers attribute_deprecated binary_literals \
            contextual_conversions decltype_auto digit_separators generic_lambdas \
            lambda_init_captures relaxed_constexpr return_type_deduction variable_templates"),
        ("17", ""), ("20", ""), ("23", ""), ("26", ""),
    ] },
    Language { name: "CUDA", prefix: "cuda_", standards: &[
        ("03", ""), ("11", ""), ("14", ""), ("17", ""), ("20", ""), ("23", ""), ("26", ""),
    ] },
    Language { name: "HIP", prefix: "hip_", standards: &[
        ("98", ""), ("11", ""), ("14", ""), ("17", ""), ("20", ""), ("23", ""), ("26", ""),
    ] },
];

impl Language {
    fn level_of_standard(&self, year: &[u8]) -> Option<usize> {
        self.standards.iter().position(|(known, _)| known.as_bytes() == year)
    }

    fn level_of_feature(&self, feature: &[u8]) -> Option<usize> {
        let feature = feature.strip_prefix(self.prefix.as_bytes())?;
        let brings = |(_, features): &(&str, &str)| {
            features.split_whitespace().any(|it| it.as_bytes() == feature)
        };
        feature.strip_prefix(b"std_").map_or_else(
            || self.standards.iter().position(brings),
            |year| self.level_of_standard(year),
        )
    }

    /// Those that the standard of `year` brought or, for no year, all.
    fn features(&self, year: &str) -> Vec<String> {
        let levels = self
            .standards
            .iter()
            .filter(|_| year.is_empty())
            .map(|(year, _)| format!("{}std_{year}", self.prefix));
        let chosen = self.standards.iter().filter(|(known, _)| year.is_empty() || *known == year);
        let named = chosen.flat_map(|(_, features)| features.split_whitespace());
        levels.chain(named.map(|feature| format!("{}{feature}", self.prefix))).collect()
    }

    fn variable(&self, it: &mut Interpreter, suffix: &str) -> Option<Value> {
        it.peek(Name::of(&[b"CMAKE_", self.name.as_bytes(), suffix.as_bytes()]))
            .filter(|value| !value.is_empty())
    }
}

/// The global property `CMAKE_<LANG>[<year>]_KNOWN_FEATURES`.
pub(super) fn known(property: &[u8]) -> Option<Value> {
    let middle =
        std::str::from_utf8(property.strip_prefix(b"CMAKE_")?.strip_suffix(b"_KNOWN_FEATURES")?)
            .ok()?;
    let (name, year) =
        middle.split_at(middle.trim_end_matches(|it: char| it.is_ascii_digit()).len());
    let features = LANGUAGES.iter().find(|language| language.name == name)?.features(year);
    (!features.is_empty()).then(|| Value::plain(features.join(";")))
}

/// Checks a feature that `target` is built with. As in CMake, that may raise its `<LANG>_STANDARD`.
pub(super) fn require(it: &mut Interpreter, target: TargetId, feature: &Value) -> Outcome {
    if has_expression(feature) {
        return Ok(());
    }
    let fault = |message: String| Problem::error(Code::BadArguments, message).at(feature.written());
    let Some((language, needed)) =
        LANGUAGES.iter().find_map(|it| Some((it, it.level_of_feature(feature)?)))
    else {
        if it.cmake_version().is_beyond_tables() {
            return Ok(());
        }
        let known: Vec<String> = LANGUAGES.iter().flat_map(|it| it.features("")).collect();
        let problem = fault(format!("there is no compile feature `{feature}`"));
        return Err(problem.suggest(&feature.text(), known.iter().map(String::as_str)).into());
    };
    let Some(available) = language.variable(it, "_COMPILE_FEATURES") else { return Ok(()) };
    if !available.split(|&byte| byte == b';').any(|known| feature.is(known)) {
        let problem =
            fault(format!("the {} compiler does not have the feature `{feature}`", language.name));
        return Err(problem
            .help("use a newer compiler, or ask for less")
            .assuming(available.doubt())
            .into());
    }
    let (owner, property) =
        (Owner::Target(target), Name::of(&[language.name.as_bytes(), b"_STANDARD"]));
    let standard =
        it.property_value(owner, property).or_else(|| language.variable(it, "_STANDARD_DEFAULT"));
    let level = standard.as_ref().and_then(|standard| language.level_of_standard(standard));
    if let (Some(standard), None) = (&standard, level) {
        let message = format!(
            "`{property}` of `{}` is `{standard}`, which is no standard of that language",
            target.name
        );
        return Err(fault(message).assuming(standard.doubt()).into());
    }
    if level < Some(needed) {
        it.set_property_value(owner, property, feature.derive(language.standards[needed].0));
    }
    Ok(())
}
