//! The diagnostics that the client has, and what to send it when they are computed again.

use std::collections::HashMap;

use ide::FileId;

use super::lsp;

/// The diagnostics of one file.
#[derive(Clone, Debug, PartialEq)]
pub struct Findings {
    pub uri: lsp::Uri,
    /// `None` where the file is not open.
    pub version: Option<i32>,
    pub diagnostics: Vec<lsp::Diagnostic>,
}

pub type Report = HashMap<FileId, Findings>;

#[derive(Default)]
pub struct Published {
    current: Report,
    /// What the other configurations last added. It is shown until they are checked again, so that
    /// it does not blink at each key.
    others: HashMap<FileId, Vec<lsp::Diagnostic>>,
}

/// What the client must be told.
#[derive(Default)]
pub struct News {
    /// Open files first.
    pub to_push: Vec<Findings>,
    pub must_pull: bool,
}

impl Published {
    pub fn of(&self, file: FileId) -> Vec<lsp::Diagnostic> {
        self.current.get(&file).map(|it| it.diagnostics.clone()).unwrap_or_default()
    }

    /// Takes the result for the chosen configuration. A client that `pulls` does so for open files.
    pub fn set_chosen(&mut self, mut report: Report, pulls: bool) -> News {
        for (file, others) in &self.others {
            let is_new = |other: &&lsp::Diagnostic, known: &[lsp::Diagnostic]| {
                known.iter().all(|it| (it.range, &it.code) != (other.range, &other.code))
            };
            let Some(earlier) = self.current.get(file) else { continue };
            let findings = report.entry(*file).or_insert_with(|| Findings {
                uri: earlier.uri.clone(),
                version: None,
                diagnostics: Vec::new(),
            });
            let kept: Vec<_> =
                others.iter().filter(|it| is_new(it, &findings.diagnostics)).cloned().collect();
            findings.diagnostics.extend(kept);
        }
        self.replace(report, pulls)
    }

    /// Takes the result for all configurations, of which `chosen` is a part.
    pub fn set_all(&mut self, report: Report, chosen: &Report, pulls: bool) -> News {
        self.others.clear();
        for (file, findings) in &report {
            let known = chosen.get(file).map_or(&[][..], |it| &it.diagnostics);
            let mut others = findings.diagnostics.clone();
            others.retain(|it| !known.contains(it));
            self.others.extend((!others.is_empty()).then_some((*file, others)));
        }
        self.replace(report, pulls)
    }

    /// Takes syntax errors, for the files of which nothing else is known yet.
    pub fn set_early(&mut self, mut report: Report, pulls: bool) -> News {
        report.retain(|_, findings| !findings.diagnostics.is_empty());
        for (file, findings) in &self.current {
            if findings.version.is_none() {
                report.entry(*file).or_insert_with(|| findings.clone());
            }
        }
        self.replace(report, pulls)
    }

    fn replace(&mut self, report: Report, pulls: bool) -> News {
        let mut earlier = std::mem::replace(&mut self.current, report);
        let is_pulled = |findings: &Findings| pulls && findings.version.is_some();
        let withdrawn = |it: Findings| Findings { version: None, diagnostics: Vec::new(), ..it };
        let mut news = News::default();
        for (file, findings) in &self.current {
            let before = earlier.remove(file);
            if is_pulled(findings) {
                let known = before.as_ref().map_or(&[][..], |it| &it.diagnostics);
                news.must_pull |= known != findings.diagnostics;
                news.to_push.extend(before.filter(|it| !is_pulled(it)).map(withdrawn));
            } else if before.as_ref() != Some(findings) {
                news.to_push.push(findings.clone());
            }
        }
        let shown = earlier.into_values().filter(|it| !it.diagnostics.is_empty());
        news.to_push.extend(shown.map(withdrawn));
        news.to_push
            .sort_by(|a, b| (a.version.is_none(), &a.uri).cmp(&(b.version.is_none(), &b.uri)));
        news
    }

    /// Moves what the other configurations added along with the text, or drops it where that changed.
    pub fn follow_edit(&mut self, file: FileId, change: &lsp::TextDocumentContentChangeEvent) {
        let Some(others) = self.others.get_mut(&file) else { return };
        let Some(edited) = change.range else { return others.clear() };
        let added = change.text.matches('\n').count() as u32;
        let removed = edited.end.line.saturating_sub(edited.start.line);
        others.retain_mut(|lsp::Diagnostic { range, .. }| {
            let is_below = edited.start.line.max(edited.end.line) < range.start.line;
            if is_below {
                range.start.line = range.start.line - removed + added;
                range.end.line = range.end.line - removed + added;
            }
            is_below || range.end.line < edited.start.line.min(edited.end.line)
        });
    }

    pub fn forget_other_configurations(&mut self, of: impl Fn(FileId) -> bool) {
        self.others.retain(|&file, _| !of(file));
    }
}
