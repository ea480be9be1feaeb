//! Expressions on whether a target exists and on its policies, and those that evaluate twice.

use model::{Code, Name, Policy, Problem, Value};

use super::call::{Call, Outcome, valid_target_name};
use super::evaluation::Frame;
use super::table::Expression;
use super::{Context, has_expression};

/// The policies that a target remembers from its declaration.
const TARGET_POLICIES: &[u16] = &[
    3, 4, 8, 20, 21, 22, 27, 37, 38, 41, 42, 46, 52, 60, 63, 65, 68, 69, 73, 76, 81, 83, 95, 99,
    104, 105, 108, 112, 113, 119, 131, 142, 154, 155, 156, 157, 160, 162, 179, 181, 182, 195, 199,
    200, 202, 203, 204, 209, 210, 211, 214, 215, 216,
];

pub(super) fn rows() -> Vec<Expression> {
    vec![
        Expression::new("TARGET_EXISTS", (1, 1), |call| exists(call, "1".as_ref(), "0")),
        Expression::new("TARGET_NAME_IF_EXISTS", (1, 1), |call| {
            let name = call.values[0].clone();
            exists(call, &name, "")
        }),
        Expression::new("TARGET_NAME", (1, 1), target_name).greedy().lazy(),
        Expression::new("TARGET_POLICY", (1, 1), policy),
        Expression::new("GENEX_EVAL", (1, 1), |call| again(call, call.context())).greedy(),
        Expression::new("TARGET_GENEX_EVAL", (2, 2), |call| {
            let (target, assumed) = call.target(&call.values[0].clone())?;
            let Context { language, origin, .. } = call.context();
            let context = Context::of(target.id).language(language).from(origin);
            Ok(again(call, context)?.assuming(assumed | call.values[0].doubt()))
        })
        .greedy(),
    ]
}

fn exists(call: &mut Call, yes: &[u8], no: &str) -> Outcome {
    let name = call.values[0].clone();
    valid_target_name(&name)?;
    Ok(match call.find_target(&name) {
        Some(found) => name.derive(yes).assuming(found.assumed),
        None => call.computed(no).assuming(call.graph().may_be_target(&name)),
    })
}

fn target_name(call: &mut Call) -> Outcome {
    if call.source.tree.within(&call.parsed.parameters[0]).next().is_some() {
        return Err("the name must be plain text, with no expression in it".into());
    }
    call.parameter(0)
}

fn policy(call: &mut Call) -> Outcome {
    let (head, name) = (call.head()?, &call.values[0]);
    let beyond = call.graph().settings().cmake_version.is_beyond_tables();
    let remembered =
        |it: &Policy| TARGET_POLICIES.contains(&it.0) || (beyond && it.introduced().is_none());
    let policy = Policy::parse(name).filter(remembered);
    let policy = policy.ok_or_else(|| format!("`{name}` is no policy that a target remembers"))?;
    call.truth(call.graph().follows(&head.policies, policy))
}

/// Evaluates the result of the last parameter.
fn again(call: &mut Call, context: Context) -> Outcome {
    let text: Value = call.values[call.values.len() - 1].clone();
    if !has_expression(&text) {
        return Ok(text);
    }
    let (target, property) = (context.head, Name::of(&[&call.identifier, b":", &text]));
    if call.evaluation.frames.contains(&Frame { target, property }) {
        let message = format!("{} leads back to itself", call.quoted());
        let help = "change the property that it reads, so that it does not evaluate itself";
        return Err(Problem::error(Code::GenexCycle, message).help(help).into());
    }
    let result = call.evaluation.inside(target, property, |it| it.evaluate(&text, context));
    Ok(result.with_shape(text.shape()))
}
