//! Writing Markdown in which a project's text stays text.

use std::borrow::Cow;
use std::fmt::Write;

/// `text` with control characters, and those that reorder text, written as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut result = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_unsafe(character) {
            result.extend(character.escape_default());
        } else {
            result.push(character);
        }
    }
    result.into()
}

/// `text` as running text on one line, in which nothing is markup.
pub fn escape(text: &str) -> String {
    let text = printable(text);
    let bytes = text.as_bytes();
    let is_word = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_alphanumeric);
    let mut result = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let is_markup = match character {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '&' | '|' | '~' => true,
            // Within a word it means nothing, and some editors show the backslash.
            '_' => !(is_word(at.wrapping_sub(1)) && is_word(at + 1)),
            '#' | '-' | '+' | '=' => at == 0,
            // A bare address would become a link.
            ':' => text[at..].starts_with("://"),
            _ => false,
        };
        if is_markup {
            result.push('\\');
        }
        result.push(character);
    }
    result
}

fn longer_fence(text: &str, least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// `text` as inline code on one line.
pub fn code(text: &str) -> String {
    let text = if text.is_empty() { "\"\"".into() } else { printable(text) };
    let fence = longer_fence(&text, 1);
    let gap = if text.starts_with('`') || text.ends_with('`') { " " } else { "" };
    format!("{fence}{gap}{text}{gap}{fence}")
}

/// `text` as a fenced block, with no line break after it.
pub fn code_block(language: &str, text: &str) -> String {
    let fence = longer_fence(text, 3);
    let lines: Vec<String> =
        text.lines().map(|line| printable(&line.replace('\t', "    ")).into_owned()).collect();
    format!("{fence}{language}\n{}\n{fence}", lines.join("\n"))
}

/// The `file:` URI of an absolute path.
pub fn file_uri(path: &[u8]) -> String {
    let mut uri = String::from(if path.starts_with(b"/") { "file://" } else { "file:///" });
    for &byte in path {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(byte as char);
        } else {
            _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}

/// A link to a line, which counts from 1. `label` is Markdown already.
pub fn link(label: &str, path: &[u8], line: u32) -> String {
    format!("[{label}]({}#L{line})", file_uri(path))
}

/// What the Markdown made here says, for a client that shows only plain text.
pub fn to_plain(markdown: &str) -> String {
    let mut result = String::with_capacity(markdown.len());
    let mut fence: Option<&str> = None;
    for line in markdown.lines() {
        let ticks = &line[..line.len() - line.trim_start_matches('`').len()];
        match fence {
            Some(open) if line == open => fence = None,
            Some(_) => _ = writeln!(result, "{line}"),
            None if ticks.len() >= 3 && !line[ticks.len()..].contains('`') => fence = Some(ticks),
            None => {
                strip_inline(line.trim_end(), &mut result);
                result.push('\n');
            }
        }
    }
    result
}

fn strip_inline(mut rest: &str, result: &mut String) {
    while let Some(character) = rest.chars().next() {
        let mut length = character.len_utf8();
        match character {
            '\\' => {
                let escaped = rest[1..].chars().next();
                result.extend(escaped);
                length += escaped.map_or(0, char::len_utf8);
            }
            '`' => {
                let body = rest.trim_start_matches('`');
                let fence = &rest[..rest.len() - body.len()];
                let inside = body.split(fence).next().unwrap_or(body);
                result.push_str(inside);
                length = rest.len().min(inside.len() + 2 * fence.len());
            }
            ']' if rest.starts_with("](") => length = rest.find(')').map_or(1, |at| at + 1),
            '[' | '*' => {}
            _ => result.push(character),
        }
        rest = &rest[length..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn project_text_is_never_markup() {
        assert_eq!(escape("[a](b) <img> A_B _c_\n"), r"\[a\](b) \<img\> A_B \_c\_\\n");
        assert_eq!(code("a`b\x1b"), r"``a`b\u{1b}``");
        assert_eq!(code_block("cmake", "```\nx"), "````cmake\n```\nx\n````");
        assert_eq!(link("x", b"/a (b)/#", 3), "[x](file:///a%20%28b%29/%23#L3)");
    }

    #[test]
    fn plain_text_keeps_the_words() {
        let line = format!("**{}** {} {}", escape("a*b"), code("[c]"), link("d:1", b"/d", 1));
        let markdown = format!("{line}\n{}", code_block("cmake", "set(*)"));
        assert_eq!(to_plain(&markdown), "a*b [c] d:1\nset(*)\n");
    }
}
