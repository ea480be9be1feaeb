//! Answers the short scripts by which projects ask Python about itself.
//!
//! The script is never given to Python. It is worked out here, from the answer to one fixed query.

mod expression;

use db::Db;
use db::tools::Output;
use serde_json::Value;
use text::path;

use expression::{LONGEST_VALUE, Parser, Variables};

enum Stop {
    /// The script raised an exception.
    Raised,
    Exited(i32),
    /// It does something that is not worked out here.
    Unknown,
}

struct Script<'a> {
    db: &'a dyn Db,
    facts: &'a Value,
    arguments: &'a [String],
    variables: Variables,
    printed: String,
}

/// What `python -c SCRIPT ARGUMENTS` would give, where that can be told from `facts`.
pub fn answer(db: &dyn Db, facts: &Value, script: &str, arguments: &[String]) -> Option<Output> {
    const LONGEST: usize = 4000;
    if script.len() > LONGEST {
        return None;
    }
    let code: Vec<&str> =
        script.lines().filter(|line| !line.trim_start().starts_with('#')).collect();
    let code = code.join("\n");
    let lines = logical_lines(&code);
    let mut script =
        Script { db, facts, arguments, variables: Variables::new(), printed: String::new() };
    let status = match script.block(&lines) {
        Ok(()) => 0,
        Err(Stop::Raised) => 1,
        Err(Stop::Exited(status)) => status,
        Err(Stop::Unknown) => return None,
    };
    Some(Output { status, stdout: script.printed.into_bytes(), stderr: Vec::new() })
}

/// Each statement with its indentation.
fn logical_lines(script: &str) -> Vec<(usize, &str)> {
    let (mut nesting, mut quote) = (0, None);
    let ends = |character| {
        match (quote, character) {
            (Some(open), _) => quote = Some(open).filter(|&open| open != character),
            (None, '"' | '\'') => quote = Some(character),
            (None, '(' | '[') => nesting += 1,
            (None, ')' | ']') => nesting -= 1,
            (None, '\n' | ';') => return nesting == 0,
            _ => {}
        }
        false
    };
    let (mut lines, mut indentation, mut starts_line) = (Vec::new(), 0, true);
    for piece in script.split_inclusive(ends) {
        if starts_line {
            indentation = piece.len() - piece.trim_start().len();
        }
        starts_line = piece.ends_with('\n');
        let statement = piece.trim_end_matches(';').trim();
        lines.extend((!statement.is_empty()).then_some((indentation, statement)));
    }
    lines
}

type Lines<'a> = &'a [(usize, &'a str)];

/// The first statement, the lines that are indented under it, and the rest.
fn clause(lines: Lines<'_>) -> Option<(&str, Lines<'_>, Lines<'_>)> {
    let (&(indentation, head), rest) = lines.split_first()?;
    let (body, rest) = rest.split_at(rest.iter().take_while(|line| line.0 > indentation).count());
    Some((head, body, rest))
}

impl Script<'_> {
    fn block(&mut self, mut lines: Lines<'_>) -> Result<(), Stop> {
        while let Some((head, body, rest)) = clause(lines) {
            lines = rest;
            if body.is_empty() {
                self.statement(head)?;
                continue;
            }
            let other = clause(rest).filter(|it| it.0 == "else:" || it.0.starts_with("except"));
            lines = other.map_or(rest, |it| it.2);
            let otherwise = other.map_or(&[][..], |it| it.1);
            if head == "try:" {
                match self.block(body) {
                    Err(Stop::Raised) => self.block(otherwise)?,
                    outcome => outcome?,
                }
            } else {
                let test = head.strip_prefix("if ").and_then(|it| it.strip_suffix(':'));
                let holds = expression::is_true(&self.evaluate(test.ok_or(Stop::Unknown)?)?);
                self.block(if holds { body } else { otherwise })?;
            }
        }
        Ok(())
    }

    fn evaluate(&self, text: &str) -> Result<Value, Stop> {
        Parser::new(self.facts, self.arguments, &self.variables, text).whole().ok_or(Stop::Unknown)
    }

    fn statement(&mut self, text: &str) -> Result<(), Stop> {
        if let Some(modules) = text.strip_prefix("import ") {
            return modules.split(',').try_for_each(|module| self.import(module));
        }
        if let Some(module) = text.strip_prefix("from ") {
            return self.import(module);
        }
        if text == "pass" {
            return Ok(());
        }
        if let Some((name, value)) = text.split_once(" = ")
            && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        {
            let value = self.evaluate(value)?;
            if value.to_string().len() > LONGEST_VALUE {
                return Err(Stop::Unknown);
            }
            self.variables.insert(name.to_owned(), value);
            return Ok(());
        }
        let (function, rest) = text.split_once('(').ok_or(Stop::Unknown)?;
        let value = self.evaluate(rest.strip_suffix(')').ok_or(Stop::Unknown)?)?;
        match (function.trim_end(), &value) {
            ("print", _) => self.printed.extend([expression::shown(&value).as_str(), "\n"]),
            ("sys.stdout.write", Value::String(text)) => self.printed += text,
            ("sys.stdout.write", _) => return Err(Stop::Raised),
            ("sys.exit", _) => {
                let status = expression::number(&value).and_then(|it| it.try_into().ok());
                return Err(status.map_or(Stop::Unknown, Stop::Exited));
            }
            _ => return Err(Stop::Unknown),
        }
        Ok(())
    }

    fn import(&self, module: &str) -> Result<(), Stop> {
        let name = module.trim().split(['.', ' ']).next().unwrap_or_default();
        let list =
            |key: &str| self.facts[key].as_array().into_iter().flatten().filter_map(Value::as_str);
        let installed = |directory: &str| {
            let mut entries =
                db::list(self.db, &path::with_forward_slashes(directory.as_bytes())).iter();
            entries.any(|it| it.name.split(|&byte| byte == b'.').next() == Some(name.as_bytes()))
        };
        let found = list("builtin").any(|known| known == name) || list("search").any(installed);
        if found { Ok(()) } else { Err(Stop::Raised) }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn scripts_are_answered_from_the_facts_or_not_at_all() {
        let facts = json!({"builtin": ["sys", "sysconfig"], "version": [3, 11, 2, "final", 0],
            "debug": false, "config": {"SOABI": "abi"}, "paths": {"include": "/inc"}});
        let answer = |script| {
            let output = super::answer(&db::Database::default(), &facts, script, &[])?;
            Some((output.status, String::from_utf8(output.stdout).unwrap()))
        };
        let version =
            "import sys; sys.stdout.write('.'.join([str(x) for x in sys.version_info[:3]]))";
        assert_eq!(answer(version), Some((0, "3.11.2".into())));
        let branches = "import sys\nif sys.version_info >= (3, 10):\n  print(sysconfig.get_path('include'))\nelse:\n  pass";
        assert_eq!(answer(branches), Some((0, "/inc\n".into())));
        let caught = "try:\n  import absent\nexcept Exception:\n  print(sysconfig.get_config_var('SO') or 'none')";
        assert_eq!(answer(caught), Some((0, "none\n".into())));
        let named = "new = sys.version_info >= (3, 10)\n# isn't old\nif not new:\n  pass\nelse:\n  print('-'.join(str(n) for n in sys.version_info[:2]))";
        assert_eq!(answer(named), Some((0, "3-11\n".into())));
        assert_eq!(
            answer("sys.exit(hasattr(sys, 'gettotalrefcount') + 2)"),
            Some((2, String::new()))
        );
        assert_eq!(answer("import absent"), Some((1, String::new())));
        assert_eq!(answer("open('file', 'w')"), None);
    }

    #[test]
    fn a_value_that_doubles_is_not_worked_out() {
        let assigned = format!("a = 'x'\n{}", "a = [a, a]\n".repeat(100));
        let joined = format!("print('x'{})", ".join([1, 1, 1])".repeat(100));
        for script in [assigned, joined] {
            assert!(super::answer(&db::Database::default(), &json!({}), &script, &[]).is_none());
        }
    }
}
