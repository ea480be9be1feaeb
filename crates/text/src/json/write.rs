//! Writes JSON in CMake's layout, which projects sometimes compare or search.

use std::fmt::Write;

use bstr::ByteSlice;

use super::Json;

/// An array of plain values stays on one line while it is shorter than this.
const MARGIN: usize = 74;

impl Json {
    /// `None` where the text would be longer than about `most` bytes.
    pub fn to_text(&self, most: usize) -> Option<Vec<u8>> {
        let mut writer = Writer { text: String::new(), most };
        writer.value(self, 0)?;
        Some(writer.text.into_bytes())
    }

    /// The text of a value that needs only one line.
    fn to_line(&self) -> Option<String> {
        Some(match self {
            Json::Array(elements) if !elements.is_empty() => {
                let parts = elements.iter().take(MARGIN).map(Json::to_word);
                let line = format!("[ {} ]", parts.collect::<Option<Vec<_>>>()?.join(", "));
                return (line.len() < MARGIN).then_some(line);
            }
            _ => self.to_word()?,
        })
    }

    fn to_word(&self) -> Option<String> {
        Some(match self {
            Json::Null => "null".into(),
            Json::Boolean(value) => value.to_string(),
            Json::Integer(value) => value.to_string(),
            Json::Real(value) => real(*value),
            Json::String(text) => quoted(text),
            Json::Array(elements) => elements.is_empty().then(|| "[]".into())?,
            Json::Object(members) => members.is_empty().then(|| "{}".into())?,
        })
    }
}

struct Writer {
    text: String,
    most: usize,
}

impl Writer {
    fn new_line(&mut self, depth: usize) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", depth));
    }

    fn value(&mut self, value: &Json, depth: usize) -> Option<()> {
        match (value.to_line(), value) {
            (None, Json::Array(all)) => self.items("[]", all.iter().map(|it| (None, it)), depth),
            (None, Json::Object(all)) => {
                self.items("{}", all.iter().map(|(name, it)| (Some(&name[..]), it)), depth)
            }
            (line, _) => {
                self.text.extend(line);
                (self.text.len() <= self.most).then_some(())
            }
        }
    }

    fn items<'a>(
        &mut self,
        brackets: &str,
        items: impl Iterator<Item = (Option<&'a [u8]>, &'a Json)>,
        depth: usize,
    ) -> Option<()> {
        if self.text.ends_with(" : ") {
            self.new_line(depth);
        }
        for (index, (name, value)) in items.enumerate() {
            self.text.push_str(if index == 0 { &brackets[..1] } else { "," });
            self.new_line(depth + 1);
            self.text.extend(name.map(|name| quoted(name) + " : "));
            self.value(value, depth + 1)?;
        }
        self.new_line(depth);
        self.text.push_str(&brackets[1..]);
        Some(())
    }
}

fn quoted(text: &[u8]) -> String {
    let mut result = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => result.extend(['\\', character]),
            '\u{8}' => result.push_str("\\b"),
            '\u{c}' => result.push_str("\\f"),
            '\n' | '\r' | '\t' => result.extend(character.escape_default()),
            ' '..='\u{7f}' => result.push(character),
            _ => {
                for unit in character.encode_utf16(&mut [0; 2]) {
                    let _ = write!(result, "\\u{unit:04x}");
                }
            }
        }
    }
    result + "\""
}

/// Seventeen significant digits, as C's `%.17g` gives them, and always with a point or an exponent.
fn real(value: f64) -> String {
    let scientific = format!("{value:.16e}");
    let Some((digits, exponent)) = scientific.split_once('e') else {
        return if value < 0.0 { "-1e+9999".into() } else { "1e+9999".into() };
    };
    let trimmed = |text: &str| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    match exponent.parse::<i32>().unwrap_or(0) {
        exponent @ -4..17 => {
            let fixed = format!("{value:.*}", (16 - exponent).max(1) as usize);
            let fixed = trimmed(&fixed);
            if fixed.contains('.') { fixed } else { fixed + ".0" }
        }
        exponent => format!("{}e{exponent:+03}", trimmed(digits)),
    }
}
