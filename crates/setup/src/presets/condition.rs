//! Decides a preset's `condition`.

use serde_json::Value;
use text::regex::Regex;

use super::macros::{Context, Failure};

pub(super) fn holds<'a>(context: &Context<'a>, condition: &'a Value) -> Result<bool, Failure<'a>> {
    if let Some(constant) = condition.as_bool() {
        return Ok(constant);
    }
    let field = |name: &str| {
        let missing = || Failure::Invalid(condition, format!("this condition lacks `{name}`"));
        condition.get(name).ok_or_else(missing)
    };
    let text = |name| context.expand(field(name)?);
    let list = |name| {
        let value = field(name)?;
        value.as_array().ok_or_else(|| Failure::Invalid(value, format!("`{name}` must be a list")))
    };
    let kind = field("type")?;
    let name = kind.as_str().unwrap_or_default();
    let found = match name {
        "const" => return holds(context, field("value")?),
        "equals" | "notEquals" => text("lhs")? == text("rhs")?,
        "inList" | "notInList" => {
            let wanted = text("string")?;
            any(list("list")?, |item| Ok(context.expand(item)? == wanted))?
        }
        "matches" | "notMatches" => {
            let at = field("regex")?;
            let regex = Regex::cached(&text("regex")?).map_err(|why| Failure::Invalid(at, why))?;
            regex.is_match(&text("string")?)
        }
        "anyOf" => any(list("conditions")?, |inner| holds(context, inner))?,
        "allOf" => !any(list("conditions")?, |inner| Ok(!holds(context, inner)?))?,
        "not" => holds(context, field("condition")?)?,
        _ => return Err(Failure::Invalid(kind, format!("`{name}` is no type of condition"))),
    };
    Ok(found != name.starts_with("not"))
}

fn any<'a>(
    items: &'a [Value],
    mut test: impl FnMut(&'a Value) -> Result<bool, Failure<'a>>,
) -> Result<bool, Failure<'a>> {
    items.iter().map(&mut test).find(|result| !matches!(result, Ok(false))).unwrap_or(Ok(false))
}
