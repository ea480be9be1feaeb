//! The ways to call a command, as its documentation writes them, and how a call fits one.

use std::ops::Range;

use super::Block;

pub struct Usage {
    /// On one line.
    pub label: String,
    pub parameters: Vec<Parameter>,
    /// The usage as it is written, and then what is said of it.
    pub blocks: Vec<Block>,
}

pub struct Parameter {
    /// In the label.
    pub range: Range<usize>,
    pub is_keyword: bool,
    optional: bool,
    repeats: bool,
    /// It is the value of the keyword before it.
    bound: bool,
    /// It is another choice for the parameter before it.
    alternative: bool,
}

/// Those of `command` in `blocks`, less examples.
pub fn usages(blocks: &[Block], command: &str) -> Vec<Usage> {
    let (mut found, mut synopsis) = (Vec::new(), Vec::new());
    let mut section = "";
    for (index, block) in blocks.iter().enumerate() {
        match block {
            Block::Heading(heading) => section = heading,
            _ if section.starts_with("Example") => {}
            Block::Code(_, text) => {
                let own = |it: &&Block| match it {
                    Block::Code(_, text) => calls(text, command).is_empty(),
                    _ => !matches!(it, Block::Heading(_)) && it.directive("signature").is_none(),
                };
                let is_general =
                    |call: &String| (call.contains(['<', '[']) || index < 3) && !call.contains('$');
                for call in calls(text, command).into_iter().filter(is_general) {
                    let said = blocks[index + 1..].iter().take_while(own);
                    let usage =
                        Usage::new(call, [block].into_iter().chain(said).cloned().collect());
                    if section == "Synopsis" { &mut synopsis } else { &mut found }.push(usage);
                }
            }
            _ => {
                let Some(text) = block.directive("signature") else { continue };
                for call in calls(text, command) {
                    // `file(GENERATE [...])` is spelled out further down.
                    let fuller = call.contains("[...]").then(|| usages(block.children(), command));
                    let label = fuller.and_then(|it| it.into_iter().next()).map(|it| it.label);
                    found.push(Usage::new(label.unwrap_or(call), vec![block.clone()]));
                }
            }
        }
    }
    if found.is_empty() { synopsis } else { found }
}

/// Each call of `command` that starts a line, on one line.
fn calls(text: &str, command: &str) -> Vec<String> {
    let mut found = Vec::new();
    let mut lines = text.lines().map(|line| line.split(" # ").next().unwrap_or(line).trim());
    while let Some(line) = lines.next() {
        let Some((name, first)) = line.split_once('(') else { continue };
        if name.trim_end().eq_ignore_ascii_case(command) {
            let mut call = format!("{}({first}", name.trim_end());
            while call.matches('(').count() > call.matches(')').count()
                && let Some(line) = lines.next()
            {
                call.extend((!line.starts_with('#')).then_some([" ", line]).into_iter().flatten());
            }
            let call = call.split_whitespace().collect::<Vec<_>>().join(" ");
            found.push(call.replace("( ", "(").replace(" )", ")"));
        }
    }
    found
}

impl Usage {
    pub fn new(label: String, blocks: Vec<Block>) -> Usage {
        let is_word = |it: char| it.is_ascii_alphanumeric() || "_-@".contains(it);
        let mut parameters = Vec::<Parameter>::new();
        let (mut at, mut depth) = (label.find('(').map_or(label.len(), |open| open + 1), 0);
        while let Some(offset) = label[at..].find(|it| is_word(it) || it == '<') {
            let (gap, start) = (&label[at..at + offset], at + offset);
            let rest = &label[start..];
            depth += gap.matches('[').count() as isize - gap.matches(']').count() as isize;
            let length = match rest.strip_prefix('<') {
                // `<A|B>` is a choice, not a placeholder.
                Some(inside) => inside
                    .find(['>', '|', '<', '['])
                    .filter(|&end| inside[end..].starts_with('>'))
                    .map(|end| end + 2),
                None if gap.ends_with('"') && rest.contains('"') => rest.find('"'),
                None => Some(rest.find(|it| !is_word(it)).unwrap_or(rest.len())),
            };
            at = start + length.unwrap_or(1);
            let Some(length) = length else { continue };
            let word = &rest[..length];
            let after = &label[at..];
            let trailer =
                &after[..after.find(|it| is_word(it) || it == '<').unwrap_or(after.len())];
            let follows_keyword = parameters.last().is_some_and(|it| it.is_keyword);
            parameters.push(Parameter {
                range: start..at,
                is_keyword: !word.contains(|it: char| it.is_ascii_lowercase() || it == '<'),
                optional: depth > 0,
                repeats: trailer.contains("...") || word.ends_with("s>"),
                bound: follows_keyword && !gap.contains(']'),
                alternative: gap.contains('|'),
            });
        }
        Usage { label, parameters, blocks }
    }

    pub fn keywords(&self) -> impl Iterator<Item = &str> {
        let keywords = self.parameters.iter().filter(|it| it.is_keyword);
        keywords.map(|it| &self.label[it.range.clone()])
    }

    /// The first of those that agree best with the arguments.
    pub fn best(usages: &[Usage], words: &[&str]) -> Option<usize> {
        (0..usages.len()).rev().max_by_key(|&index| usages[index].fit(words))
    }

    fn fit(&self, words: &[&str]) -> (bool, usize, isize, isize) {
        let text = |it: &Parameter| &self.label[it.range.clone()];
        let leads = |(parameter, word): (&Parameter, &&str)| text(parameter) == *word;
        let leading = self.parameters.iter().zip(words).take_while(|&pair| leads(pair)).count();
        let known = words.iter().filter(|word| self.keywords().any(|it| it == **word)).count();
        let required =
            self.parameters.iter().filter(|it| it.is_keyword && !it.optional && !it.alternative);
        let missing = required.filter(|it| !words.contains(&text(it))).count();
        (leading > 0, known + leading, -(missing as isize), -(self.walk(words).1 as isize))
    }

    /// The parameter that the last of `words` stands for.
    pub fn active(&self, words: &[&str]) -> Option<usize> {
        self.walk(words).0
    }

    /// Also counts the words for which there is no parameter.
    fn walk(&self, words: &[&str]) -> (Option<usize>, usize) {
        let parameters = &self.parameters;
        let (mut current, mut surplus) = (None::<usize>, 0);
        for word in words {
            let next = current.map_or(0, |current| current + 1);
            let spells = |&index: &usize| {
                parameters[index].is_keyword
                    && self.label[parameters[index].range.clone()] == **word
            };
            let mut later =
                (next..parameters.len()).filter(|&index| !parameters[index].alternative);
            let value = || {
                let first = later.next()?;
                let is_free =
                    |&index: &usize| !parameters[index].is_keyword && !parameters[index].bound;
                let takes = !parameters[first].is_keyword;
                if takes {
                    Some(first)
                } else {
                    later.find(is_free).or(word.is_empty().then_some(first))
                }
            };
            let repeating =
                current.filter(|&it| parameters[it].repeats && !parameters[it].is_keyword);
            let keyword = (next..parameters.len()).chain(0..next).find(spells);
            let found = keyword.or(repeating).or_else(value);
            surplus += usize::from(found.is_none());
            current = found.or(current);
        }
        (current, surplus)
    }
}
