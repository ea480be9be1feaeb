//! The installed CMake's manual: finds its pages and turns them into Markdown.

mod render;
mod rst;
mod usage;

use bstr::ByteSlice;
use model::{Name, Version};
use text::path;

pub(super) use render::markdown;
pub(super) use rst::Block;
pub(super) use usage::{Usage, usages};

use super::meaning::Holder;
use crate::{ProjectView, Workspace};

const EXPRESSIONS: &str = "manual/cmake-generator-expressions.7";
/// Parts of file names that may stand for a `<placeholder>` in the page's title.
const PLACEHOLDERS: [&str; 10] =
    ["LANG", "CONFIG", "FEATURE", "NAME", "Name", "TYPE", "NNNN", "_n.", "tool", "OVERRIDE"];

#[derive(Clone, Copy)]
pub(super) struct Manual<'db> {
    workspace: Workspace<'db>,
    root: Name,
    version: Version,
}

pub(super) struct Page {
    pub title: String,
    pub blocks: Vec<Block>,
    pub url: String,
}

impl Page {
    /// The start of `blocks`, with a link to the whole page.
    pub fn excerpt(&self, blocks: &[Block]) -> String {
        format!("{}\n\n[CMake manual]({})", markdown(blocks), self.url)
    }

    pub fn markdown(&self) -> String {
        self.excerpt(&self.blocks)
    }
}

impl Holder {
    pub fn folder(self) -> &'static str {
        match self {
            Holder::Target => "prop_tgt",
            Holder::Directory => "prop_dir",
            Holder::Source => "prop_sf",
            Holder::Test => "prop_test",
            Holder::Global => "prop_gbl",
            Holder::Cache => "prop_cache",
            Holder::Install => "prop_inst",
            Holder::FileSet => "prop_fs",
        }
    }
}

impl<'db> Manual<'db> {
    pub fn of(view: ProjectView<'db>) -> Option<Self> {
        let project = view.project;
        Some(Manual {
            workspace: view.workspace,
            root: project.cmake_root?,
            version: project.cmake_version,
        })
    }

    fn folder(self, name: &str) -> Vec<u8> {
        [self.root.bytes(), b"/Help/", name.as_bytes()].concat()
    }

    /// The stem of each page in `folder`, with its title, in which `<...>` stands for any text.
    pub fn titles(self, folder: &str) -> Vec<(&'db str, &'db str)> {
        let (db, folder) = (self.workspace.db, self.folder(folder));
        let titled = |entry: &'db db::DirectoryEntry| {
            let file = entry.name.to_str().ok()?;
            let stem = file.strip_suffix(".rst")?;
            if !PLACEHOLDERS.iter().any(|placeholder| file.contains(placeholder)) {
                return Some((stem, stem));
            }
            let first = db::read(db, &path::join(&folder, &entry.name)).ok()?.lines().next()?;
            Some((stem, first.to_str().ok().filter(|it| !it.contains(' ')).unwrap_or(stem)))
        };
        db::list(db, &folder).iter().filter_map(titled).collect()
    }

    /// The page for `name` in a folder such as `command` or `variable`.
    pub fn page(self, folder: &str, name: &str) -> Option<Page> {
        let listing = db::list(self.workspace.db, &self.folder(folder));
        if listing.binary_search_by_key(&format!("{name}.rst").as_bytes(), |it| &it.name).is_ok() {
            return self.load(&format!("{folder}/{name}"), name);
        }
        // `<PackageName>_ROOT` and its like would claim a project's own variables.
        let claims = |title: &str| !(folder == "variable" && title.starts_with('<'));
        let fitting = self.titles(folder).into_iter().filter(|it| claims(it.1) && fits(it.1, name));
        let (stem, title) = fitting.max_by_key(|&(_, title)| {
            (title == name, title.split(['<', '>']).step_by(2).map(str::len).sum::<usize>())
        })?;
        self.load(&format!("{folder}/{stem}"), title)
    }

    fn load(self, page: &str, title: &str) -> Option<Page> {
        let mut blocks = rst::parse(&self.expand(&self.folder(&format!("{page}.rst")), 0)?);
        if let Some(heading) = blocks.iter().position(|it| matches!(it, Block::Heading(_))) {
            blocks.remove(heading);
        }
        let Version { major, minor, .. } = self.version;
        let url = format!("https://cmake.org/cmake/help/v{major}.{minor}/{page}.html");
        Some(Page { title: title.to_owned(), blocks, url })
    }

    /// The file's rst, with that of the files which it includes.
    fn expand(self, file: &[u8], depth: u32) -> Option<String> {
        let text = db::read(self.workspace.db, file).ok().filter(|_| depth < 6)?.to_str_lossy();
        let text = if file.ends_with(b".cmake") { rst::in_comments(&text).into() } else { text };
        let mut result = String::with_capacity(text.len());
        for line in text.lines() {
            let directive = line.trim_start();
            let indent = &line[..line.len() - directive.len()];
            match directive.split_once(":: ") {
                Some((".. include" | ".. cmake-module", target)) => {
                    let target = match target.trim().strip_prefix('/') {
                        Some(from_top) => self.folder(from_top),
                        None => path::absolute(path::parent(file), target.trim().as_bytes()),
                    };
                    let included = self.expand(&target, depth + 1).unwrap_or_default();
                    result.extend(included.lines().flat_map(|line| [indent, line, "\n"]));
                }
                _ => result.push_str(line),
            }
            result.push('\n');
        }
        Some(result)
    }

    /// The entries for a generator expression. `name` is empty for the conditional one.
    pub fn expression(self, name: &str, operation: &str) -> Option<Page> {
        let mut page = self.load(EXPRESSIONS, name)?;
        let name = if matches!(name, "" | "0" | "1") { "condition" } else { name };
        let named = |block: &&Block, parameter: Option<&str>| {
            block.directive("genex").is_some_and(|forms| {
                forms.lines().any(|form| {
                    let mut parts =
                        form.trim().trim_start_matches("$<").split([':', ',', '>', '[']);
                    let first = |wanted| {
                        parts.clone().nth(1).is_some_and(|it| fits(&it.replace('*', "<>"), wanted))
                    };
                    parameter.is_none_or(first) && parts.next() == Some(name)
                })
            })
        };
        let all = rst::descendants(&page.blocks);
        let entries = |parameter| -> Vec<Block> {
            all.iter().copied().filter(|it| named(it, parameter)).cloned().collect()
        };
        let specific = entries(Some(operation));
        page.blocks = if specific.is_empty() { entries(None) } else { specific };
        page.url.push_str(&format!("#genex:{name}"));
        (!page.blocks.is_empty()).then_some(page)
    }

    /// The page that lists the options of a command whose own entry only refers to them.
    pub fn options(self, lower: &str) -> Option<Page> {
        let downloads = ["externalproject_add", "fetchcontent_declare", "fetchcontent_populate"];
        downloads.contains(&lower).then(|| self.page("module", "ExternalProject"))?
    }

    /// The entry for a command that a module provides. The module is guessed where `file` is none.
    pub fn module_command(self, file: Option<&[u8]>, command: &str) -> Option<Page> {
        let module = match file {
            Some(file) => {
                path::below(self.root.bytes(), file)?;
                path::file_name(file).to_str().ok()?.strip_suffix(".cmake")?
            }
            None => {
                let spellings = [command.replace('_', ""), command.split('_').next()?.to_owned()];
                let mut stems = self.titles("module").into_iter().map(|(stem, _)| stem);
                stems.find(|stem| spellings.iter().any(|it| it.eq_ignore_ascii_case(stem)))?
            }
        };
        let mut page = self.page("module", module)?;
        page.blocks = command_entry(&page.blocks, command).unwrap_or(page.blocks);
        Some(page)
    }
}

fn command_entry(blocks: &[Block], command: &str) -> Option<Vec<Block>> {
    let is_entry =
        |it: &&Block| it.directive("command").is_some_and(|it| it.eq_ignore_ascii_case(command));
    Some(rst::descendants(blocks).into_iter().find(is_entry)?.children().to_vec())
}

/// What the rst comments of a project's file say of one of its commands.
pub(super) fn documented_command(text: &str, command: &str) -> Option<Vec<Block>> {
    command_entry(&rst::parse(&rst::in_comments(text)), command)
}

pub(super) fn parse(text: &str) -> Vec<Block> {
    rst::parse(text)
}

/// What explains `term`: an entry of a list in `near`, one at the top level of `page`, or else the
/// first passage that speaks of it.
pub(super) fn explanation<'a>(
    near: &'a [Block],
    page: &'a [Block],
    term: &str,
) -> Option<&'a Block> {
    let quoted = format!("``{term}");
    let names = |text: &str| {
        let goes_on = |it: char| it.is_ascii_alphanumeric() || it == '_';
        text.split(&quoted).skip(1).any(|rest| !rest.starts_with(goes_on))
    };
    let is_entry = |it: &&Block| matches!(it, Block::Definition(text, _) if names(text));
    let is_passage = |it: &&Block| matches!(it, Block::Paragraph(text) if names(text));
    let within = |blocks| {
        let all = rst::descendants(blocks);
        all.iter().copied().find(is_entry).or_else(|| all.into_iter().find(is_passage))
    };
    let entry = rst::descendants(near).into_iter().chain(page).find(is_entry);
    entry.or_else(|| within(near)).or_else(|| within(page))
}

pub(super) fn speaks_of(block: &Block, term: &str) -> bool {
    explanation(std::slice::from_ref(block), &[], term).is_some()
}

/// The upper-case words that the lists in `blocks` have entries for.
pub(super) fn terms(blocks: &[Block]) -> Vec<&str> {
    let entries = rst::descendants(blocks).into_iter().filter_map(|block| match block {
        Block::Definition(term, _) => Some(term.split("``").skip(1).step_by(2)),
        _ => None,
    });
    let is_keyword = |word: &&str| {
        word.starts_with(char::is_uppercase)
            && word.chars().all(|it| it.is_uppercase() || it.is_numeric() || it == '_')
    };
    entries.flatten().filter_map(|term| term.split(' ').next()).filter(is_keyword).collect()
}

/// Whether `name` is `title` with some text for each placeholder.
fn fits(title: &str, name: &str) -> bool {
    let Some((before, rest)) = title.split_once('<') else { return title == name };
    let (Some((placeholder, after)), Some(name)) =
        (rest.split_once('>'), name.strip_prefix(before))
    else {
        return false;
    };
    let is_one_word = matches!(placeholder, "LANG" | "CONFIG") && !name.starts_with("ASM_");
    let longest = name.find('_').filter(|_| is_one_word).unwrap_or(name.len().min(128));
    (1..=longest).any(|length| name.get(length..).is_some_and(|rest| fits(after, rest)))
}
