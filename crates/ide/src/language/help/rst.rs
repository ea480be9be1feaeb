//! Reads as much of reStructuredText as CMake's manual uses.

/// Text that is indented further is left out.
const DEEPEST: u32 = 12;
/// Bounds what substitutions can make of one line.
const LONGEST_LINE: usize = 4096;

/// Text still holds its inline markup.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    Heading(String),
    Paragraph(String),
    /// A language and the code.
    Code(String, String),
    /// The marker of a list item, and its content.
    Item(String, Vec<Block>),
    /// A term and its meaning.
    Definition(String, Vec<Block>),
    Directive {
        name: String,
        argument: String,
        content: Vec<Block>,
    },
}

impl Block {
    pub fn children(&self) -> &[Block] {
        match self {
            Block::Item(_, content)
            | Block::Definition(_, content)
            | Block::Directive { content, .. } => content,
            _ => &[],
        }
    }

    /// The argument, if this is a directive of that name.
    pub fn directive(&self, wanted: &str) -> Option<&str> {
        match self {
            Block::Directive { name, argument, .. } if name == wanted => Some(argument),
            _ => None,
        }
    }
}

/// In the order of the text.
pub fn descendants(blocks: &[Block]) -> Vec<&Block> {
    blocks.iter().flat_map(|it| std::iter::once(it).chain(descendants(it.children()))).collect()
}

/// The text of the `#[[.rst:` and `#.rst:` comments of CMake code.
pub fn in_comments(code: &str) -> String {
    let (mut result, mut lines) = (String::new(), code.lines().map(str::trim_end).peekable());
    while let Some(line) = lines.next() {
        let Some(opener) = line.strip_suffix(".rst:") else { continue };
        if opener == "#" {
            while let Some(line) = lines.next_if(|line| line.starts_with('#')) {
                result.extend([line[1..].strip_prefix(' ').unwrap_or(&line[1..]), "\n"]);
            }
        } else if let Some(brackets) = opener.strip_prefix("#[") {
            let closer = format!("]{}", brackets.replace('[', "]"));
            let inside = lines.by_ref().take_while(|line| !line.contains(&closer));
            result.extend(inside.flat_map(|line| [line, "\n"]));
        }
        result.push('\n');
    }
    result
}

pub fn parse(text: &str) -> Vec<Block> {
    let text = substitute(text);
    blocks(&text.lines().map(str::trim_end).collect::<Vec<_>>(), 0)
}

/// Replaces each `|name|` that a `replace` directive defines.
fn substitute(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let definition = |(index, line): (usize, &&str)| {
        let (name, first) = line.trim_start().strip_prefix(".. |")?.split_once("| replace::")?;
        let more = lines[index + 1..].iter().take_while(|it| indent(it) > indent(line));
        let parts: Vec<&str> = std::iter::once(&first).chain(more).map(|it| it.trim()).collect();
        Some((format!("|{name}|"), parts.join(" ").trim().to_owned()))
    };
    let definitions: Vec<_> = lines.iter().enumerate().filter_map(definition).take(100).collect();
    let mut result = String::with_capacity(text.len());
    for line in lines {
        let mut line = line.to_owned();
        // A replacement may use another.
        for (name, replacement) in definitions.iter().chain(&definitions) {
            let small = line.len().max(replacement.len()) < LONGEST_LINE;
            if small && line.contains(name) && !line.trim_start().starts_with(".. |") {
                line = line.replace(name, replacement);
            }
        }
        result.extend([&line, "\n"]);
    }
    result
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

fn dedent<'a>(lines: &[&'a str]) -> Vec<&'a str> {
    let common = lines.iter().filter(|it| !it.is_empty()).map(|it| indent(it)).min().unwrap_or(0);
    lines.iter().map(|line| line.get(common..).unwrap_or_default()).collect()
}

/// Takes the indented lines at the start of `lines`.
fn take_indented<'a>(lines: &mut &[&'a str]) -> Vec<&'a str> {
    let count = lines.iter().take_while(|line| line.is_empty() || indent(line) > 0).count();
    let (taken, rest) = lines.split_at(count);
    *lines = rest;
    dedent(taken)
}

fn is_rule(line: &str) -> bool {
    let mark = line.bytes().next().filter(|mark| b"=-^\"*~#+'".contains(mark));
    line.len() >= 2 && line.bytes().all(|byte| Some(byte) == mark)
}

fn item_marker(line: &str) -> Option<(&str, &str)> {
    let (marker, rest) = line.split_once(' ')?;
    let numbered =
        |number: &str| !number.is_empty() && number.bytes().all(|it| it.is_ascii_digit());
    match marker {
        "*" | "-" => Some(("-", rest)),
        "#." => Some(("1.", rest)),
        _ => marker.strip_suffix('.').is_some_and(numbered).then_some((marker, rest)),
    }
}

fn code(language: &str, lines: &[&str]) -> Block {
    Block::Code(language.to_owned(), dedent(lines).join("\n").trim_matches('\n').to_owned())
}

fn blocks(mut lines: &[&str], depth: u32) -> Vec<Block> {
    let mut result = Vec::new();
    while let Some((&line, mut rest)) = lines.split_first().filter(|_| depth < DEEPEST) {
        let next = rest.first().copied().unwrap_or_default();
        if line.is_empty() || is_rule(line) {
        } else if indent(line) > 0 {
            rest = lines;
            result.extend(blocks(&take_indented(&mut rest), depth + 1));
        } else if line == ".." || line.starts_with(".. ") {
            result.extend(directive(line, &take_indented(&mut rest), depth));
        } else if line.starts_with("===") || line.starts_with("+--") {
            let (table, after) =
                lines.split_at(lines.iter().take_while(|it| !it.is_empty()).count());
            result.push(Block::Code("text".to_owned(), super::render::unmarked_table(table)));
            rest = after;
        } else if is_rule(next) {
            result.push(Block::Heading(line.to_owned()));
        } else if let Some((marker, first)) = item_marker(line) {
            let content = [vec![first.trim_start()], take_indented(&mut rest)].concat();
            result.push(Block::Item(marker.to_owned(), blocks(&content, depth + 1)));
        } else if indent(next) > 0 && !line.ends_with("::") {
            let meaning = blocks(&take_indented(&mut rest), depth + 1);
            result.push(Block::Definition(line.to_owned(), meaning));
        } else {
            let count = lines.iter().take_while(|it| !it.is_empty() && indent(it) == 0).count();
            let text = lines[..count].join(" ");
            rest = &lines[count..];
            match text.strip_suffix("::") {
                Some(lead) => {
                    result.extend(
                        (!lead.is_empty())
                            .then(|| Block::Paragraph(format!("{}:", lead.trim_end()))),
                    );
                    result.push(code("text", &take_indented(&mut rest)));
                }
                None => result.push(Block::Paragraph(text)),
            }
        }
        lines = rest;
    }
    result
}

fn directive(line: &str, body: &[&str], depth: u32) -> Option<Block> {
    let (name, first) = line.get(3..)?.split_once("::").filter(|(name, _)| !name.contains(' '))?;
    let (name, first) = (name.trim_start_matches("cmake:"), first.trim());
    let (head, content) = body.split_at(body.iter().take_while(|it| !it.is_empty()).count());
    let is_option = |line: &str| {
        let name = line.trim_start().strip_prefix(':').and_then(|it| it.split_once(':'));
        name.is_some_and(|(_, after)| after.is_empty() || after.starts_with(' '))
    };
    let head: Vec<&str> = head.iter().copied().take_while(|line| !is_option(line)).collect();
    let (argument, content) = match name {
        "code-block" | "code" => return Some(code(first, &[&head, content].concat())),
        "parsed-literal" => {
            let text = super::render::unmarked(&[&head, content].concat().join("\n"));
            return Some(code("cmake", &text.lines().collect::<Vec<_>>()));
        }
        "rubric" => return Some(Block::Heading(first.to_owned())),
        "toctree" | "contents" | "raw" | "productionlist" | "literalinclude" => return None,
        "only" if first != "html" => return None,
        "signature" | "genex" | "command" | "variable" => {
            let argument = [&[first], &head[..]].concat().join("\n");
            (argument.trim().to_owned(), dedent(content))
        }
        "note" | "warning" => (String::new(), [&[first], body].concat()),
        _ => (first.to_owned(), [&head, content].concat()),
    };
    Some(Block::Directive { name: name.to_owned(), argument, content: blocks(&content, depth + 1) })
}
