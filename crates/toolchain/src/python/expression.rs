//! The few Python expressions that ask the interpreter about itself.

use std::cmp::Ordering;
use std::collections::HashMap;

use serde_json::{Value, json};

const DEEPEST: usize = 20;
/// Each `join` and each assignment can double a value, so a longer one is not worked out.
pub(super) const LONGEST_VALUE: usize = 1 << 14;

pub(super) type Variables = HashMap<String, Value>;

pub(super) fn number(value: &Value) -> Option<u64> {
    value.as_u64().or(value.as_bool().map(u64::from))
}

pub(super) fn is_true(value: &Value) -> bool {
    !(value.is_null() || *value == false || *value == 0 || *value == "" || *value == json!([]))
}

/// As `str` gives it.
pub(super) fn shown(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => "None".to_owned(),
        Value::Bool(truth) => if *truth { "True" } else { "False" }.to_owned(),
        other => other.to_string(),
    }
}

fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    match (left, right) {
        (Value::Array(left), Value::Array(right)) => {
            let differing = left.iter().zip(right).find(|(left, right)| left != right);
            differing
                .map_or(Some(left.len().cmp(&right.len())), |(left, right)| compare(left, right))
        }
        _ => Some(left.as_u64()?.cmp(&right.as_u64()?)),
    }
}

pub(super) struct Parser<'a> {
    facts: &'a Value,
    arguments: &'a [String],
    variables: &'a Variables,
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(
        facts: &'a Value,
        arguments: &'a [String],
        variables: &'a Variables,
        text: &'a str,
    ) -> Parser<'a> {
        Parser { facts, arguments, variables, rest: text, depth: 0 }
    }

    pub fn whole(mut self) -> Option<Value> {
        self.expression().filter(|_| self.rest.trim().is_empty())
    }

    fn take(&mut self, text: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let text = self.rest.trim_start();
        let (taken, rest) = text.split_at(text.find(|it| !belongs(it)).unwrap_or(text.len()));
        self.rest = rest;
        taken
    }

    fn expression(&mut self) -> Option<Value> {
        self.depth += 1;
        let mut value = if self.depth > DEEPEST { None } else { self.comparison() }?;
        if self.take("or ") {
            let other = self.expression()?;
            value = if is_true(&value) { value } else { other };
        } else if self.take("if ") {
            let holds = is_true(&self.comparison()?);
            let other = self.take("else ").then(|| self.expression())??;
            value = if holds { value } else { other };
        }
        self.depth -= 1;
        Some(value)
    }

    fn comparison(&mut self) -> Option<Value> {
        if self.take("not ") {
            return Some((!is_true(&self.subscripted()?)).into())
                .filter(|_| !self.rest.trim_start().starts_with(['<', '>', '=']));
        }
        let left = self.subscripted()?;
        if self.take("+") {
            return Some(number(&left)?.checked_add(number(&self.subscripted()?)?)?.into());
        }
        let operator = self.take_while(|it| "<>=".contains(it));
        if operator.is_empty() {
            return Some(left);
        }
        let right = self.subscripted()?;
        let holds = match operator {
            "==" => left == right,
            ">" => compare(&left, &right)?.is_gt(),
            ">=" => compare(&left, &right)?.is_ge(),
            "<" => compare(&left, &right)?.is_lt(),
            _ => return None,
        };
        Some(holds.into())
    }

    fn subscripted(&mut self) -> Option<Value> {
        let mut value = self.atom()?;
        loop {
            value = if self.take("[:") {
                let end = self.list("]")?.first()?.as_u64()?;
                value.as_array()?.iter().take(end as usize).cloned().collect()
            } else if self.take("[") {
                match self.list("]")?.first()? {
                    Value::String(key) => value.get(key)?.clone(),
                    index => value.get(index.as_u64()? as usize)?.clone(),
                }
            } else if self.take(".join(") {
                let parts: Vec<String> =
                    self.list(")")?.first()?.as_array()?.iter().map(shown).collect();
                let separator = value.as_str()?;
                let length: usize = parts.iter().map(|part| part.len() + separator.len()).sum();
                (length <= LONGEST_VALUE).then(|| parts.join(separator))?.into()
            } else if self.take("**") {
                let exponent = self.take_while(|it| it.is_ascii_digit()).parse().ok()?;
                value.as_u64()?.checked_pow(exponent)?.into()
            } else {
                return Some(value);
            };
        }
    }

    /// Up to and including `close`.
    fn list(&mut self, close: &str) -> Option<Vec<Value>> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(self.expression()?);
            self.take(",");
        }
        Some(items)
    }

    fn atom(&mut self) -> Option<Value> {
        if let Some(quote) = ["'", "\""].into_iter().find(|quote| self.take(quote)) {
            let (text, rest) = self.rest.split_once(quote)?;
            self.rest = rest;
            return Some(text.replace("\\n", "\n").into());
        }
        // `join` shows its parts anyway, so turning each into text changes nothing.
        if let Some((item, rest)) = self
            .rest
            .trim_start_matches(['[', ' '])
            .strip_prefix("str(")
            .and_then(|it| it.split_once(')'))
            && let Some(rest) = rest.strip_prefix(&format!(" for {item} in "))
        {
            let is_list = self.take("[");
            self.rest = rest;
            return if is_list { self.list("]")?.pop() } else { self.expression() };
        }
        if self.take("hasattr(sys, 'gettotalrefcount')") {
            return self.facts.get("debug").cloned();
        }
        if self.take("next(filter(") && self.rest.contains(".abi") {
            self.rest = self.rest.split_once("EXTENSION_SUFFIXES))")?.1;
            let mut suffixes = self.facts["suffixes"].as_array()?.iter();
            return suffixes.find(|it| shown(it).starts_with(".abi")).cloned();
        }
        if let Some((_, close)) = [("[", "]"), ("(", ")")].into_iter().find(|it| self.take(it.0)) {
            return Some(self.list(close)?.into());
        }
        let name = self.take_while(|it| it.is_ascii_alphanumeric() || it == '_' || it == '.');
        if self.take("(") {
            let arguments = self.list(")")?;
            return self.call(name, &arguments);
        }
        name.parse::<u64>().ok().map(Value::from).or_else(|| self.attribute(name))
    }

    fn attribute(&self, name: &str) -> Option<Value> {
        if let Some(value) = self.variables.get(name) {
            return Some(value.clone());
        }
        let facts = self.facts;
        Some(match name.strip_prefix("sys.")? {
            "version_info" => facts["version"].clone(),
            "version_info.major" => facts["version"][0].clone(),
            "version_info.minor" => facts["version"][1].clone(),
            "version" => facts["banner"].clone(),
            "maxsize" => if facts["pointer"] == 8 { i64::MAX } else { i32::MAX.into() }.into(),
            "argv" => {
                std::iter::once("-c").chain(self.arguments.iter().map(String::as_str)).collect()
            }
            other => facts.get(other)?.clone(),
        })
    }

    fn call(&self, name: &str, arguments: &[Value]) -> Option<Value> {
        let facts = self.facts;
        let text = |index: usize| arguments.get(index)?.as_str();
        Some(match (name.rsplit('.').next()?, arguments) {
            ("str", [value]) => shown(value).into(),
            ("calcsize", [format]) if format == "P" => facts["pointer"].clone(),
            ("get_platform", []) => facts["platform"].clone(),
            ("get_config_var", [_]) => facts["config"][text(0)?].clone(),
            // Calls go by the function's name alone, so a module needs no value.
            ("import_module", [module]) if module == "sysconfig" => Value::Null,
            ("get_default_scheme", []) => facts["default_scheme"].as_str()?.into(),
            ("get_paths", []) => facts["paths"].clone(),
            ("get_path", [_]) => facts["paths"].get(text(0)?)?.clone(),
            ("get_path", [_, _]) => facts["schemes"][text(1)?].get(text(0)?)?.clone(),
            _ => return None,
        })
    }
}
