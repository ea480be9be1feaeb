//! Writes rst as Markdown, in which none of its text is taken for markup.

use super::Block;
use crate::markdown::{code, code_block, escape};

/// A page is cut at the first block that ends past this many bytes.
const ENOUGH: usize = 2400;

pub fn markdown(blocks: &[Block]) -> String {
    let ends =
        |it: &Block| matches!(it, Block::Heading(text) if text.eq_ignore_ascii_case("see also"));
    let blocks = &blocks[..blocks.iter().position(ends).unwrap_or(blocks.len())];
    let (mut parts, mut size) = (Vec::new(), 0);
    let mut leads_on = false;
    for block in blocks {
        let is_heading = matches!(block, Block::Heading(_));
        if size > ENOUGH && (!leads_on || is_heading) {
            parts.push("…".to_owned());
            break;
        }
        let text = render(block);
        leads_on = is_heading || text.ends_with(':');
        size += text.len();
        parts.extend((!text.is_empty()).then_some(text));
    }
    parts.join("\n\n")
}

fn render(block: &Block) -> String {
    let content = || markdown(block.children());
    match block {
        Block::Heading(text) => format!("**{}**", inline(text)),
        Block::Paragraph(text) => inline(text),
        Block::Code(language, text) => {
            let is_name = language.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'+');
            code_block(if is_name { language } else { "text" }, text)
        }
        Block::Item(marker, _) => item(marker, &content()),
        Block::Definition(term, _) => item("-", &join(&inline(term), " — ", block)),
        Block::Directive { name, argument, .. } => {
            let label = match name.as_str() {
                "signature" | "genex" => {
                    return format!("{}\n\n{}", code_block("cmake", argument), content());
                }
                "command" | "variable" => return item("-", &join(&code(argument), " — ", block)),
                "versionadded" => format!("New in {argument}"),
                "versionchanged" => format!("Changed in {argument}"),
                "deprecated" => format!("Deprecated since {argument}"),
                "note" => "Note".to_owned(),
                "warning" => "Warning".to_owned(),
                _ => return content(),
            };
            let stop = if block.children().is_empty() { '.' } else { ':' };
            join(&format!("*{}{stop}*", inline(label.trim())), " ", block)
        }
    }
}

/// `lead` and then the block's content, on the same line where that starts with running text.
fn join(lead: &str, separator: &str, block: &Block) -> String {
    let separator = match block.children().first() {
        None => "",
        Some(Block::Paragraph(_)) => separator,
        Some(_) => "\n\n",
    };
    format!("{lead}{separator}{}", markdown(block.children()))
}

fn item(marker: &str, content: &str) -> String {
    let indent = " ".repeat(marker.len() + 1);
    let indented =
        |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("\n{indent}{line}") };
    let mut lines = content.lines();
    let first = format!("{marker} {}", lines.next().unwrap_or_default());
    first + &lines.map(indented).collect::<String>()
}

enum Style {
    Text,
    Code,
    /// With the asterisks that stand around it.
    Stressed(&'static str),
}

fn inline(text: &str) -> String {
    let styled = |(style, text): (Style, &str)| match style {
        Style::Text => {
            // A substitution that another file defines is a badge, and says nothing here.
            let is_badge =
                |word: &&str| word.len() > 2 && word.starts_with('|') && word.ends_with('|');
            let words: Vec<&str> = text.split(' ').filter(|word| !is_badge(word)).collect();
            escape(&words.join(" ").replace("\\ ", ""))
        }
        Style::Code => code(text),
        Style::Stressed(marks) => format!("{marks}{}{marks}", escape(text)),
    };
    runs(text).into_iter().map(styled).collect()
}

/// The words alone.
pub fn unmarked(text: &str) -> String {
    runs(text).into_iter().map(|(_, text)| text).collect::<String>().replace("\\ ", "")
}

/// The rows without their markup, with each column where it was.
pub fn unmarked_table(rows: &[&str]) -> String {
    let row = |row: &&str| {
        let cell = |cell: &str| format!("{:1$}", unmarked(cell), cell.len());
        row.split_inclusive("  ").map(cell).collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(row).collect::<Vec<_>>().join("\n")
}

fn runs(text: &str) -> Vec<(Style, &str)> {
    let (mut runs, mut done, mut at) = (Vec::new(), 0, 0);
    while let Some(offset) = text[at..].find(['`', ':', '*']) {
        at += offset;
        let inside_word = text[..at].ends_with(|it: char| it.is_alphanumeric());
        match marked(&text[at..]).filter(|_| !inside_word) {
            Some((style, inside, rest)) => {
                runs.extend([(Style::Text, &text[done..at]), (style, inside)]);
                at = text.len() - rest.len();
                done = at;
            }
            None => at += 1,
        }
    }
    runs.push((Style::Text, &text[done..]));
    runs
}

/// The markup that `text` starts with: its style, its words and what follows it.
fn marked(text: &str) -> Option<(Style, &str, &str)> {
    let between = |marks: &str| {
        let (inside, rest) = text.strip_prefix(marks)?.split_once(marks)?;
        (!inside.is_empty() && inside.trim() == inside).then_some((inside, rest))
    };
    if let Some((inside, rest)) = between("``") {
        return Some((Style::Code, inside, rest));
    }
    if let Some((inside, rest)) = between("`") {
        let after = rest.trim_start_matches('_');
        let style = if after.len() < rest.len() { Style::Text } else { Style::Code };
        return Some((style, link_text(inside), after));
    }
    for marks in ["**", "*"] {
        if let Some((inside, rest)) = between(marks) {
            return Some((Style::Stressed(marks), inside, rest));
        }
    }
    let rest = text.strip_prefix(':')?;
    let length = rest.find(|it: char| !it.is_ascii_lowercase() && !"_-:".contains(it))?;
    let role = rest[..length].strip_suffix(':')?;
    let (inside, rest) = rest[length..].strip_prefix('`')?.split_once('`')?;
    let is_prose = matches!(role, "ref" | "term" | "guide" | "manual" | "doc");
    Some((if is_prose { Style::Text } else { Style::Code }, link_text(inside), rest))
}

/// `words <destination>` shows its words alone.
fn link_text(link: &str) -> &str {
    link.rsplit_once(" <").filter(|_| link.ends_with('>')).map_or(link, |(words, _)| words)
}
