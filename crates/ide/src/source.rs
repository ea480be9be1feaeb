//! The text behind the model's places: outlines, ranges and lines.

use std::sync::Arc;

use bstr::ByteSlice;
use db::{Db, File};
use model::{FileId, Place, Site};
use syntax::{Command, Outline, Span};

use crate::{Analysis, Cancellable, FilePosition, FileRange, LineIndex, Unit, Workspace};

/// A position as people count it: from 1, with a column for each character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
}

#[salsa::tracked(no_eq)]
fn outline(db: &dyn Db, file: File) -> Outline {
    file.contents(db).as_ref().map_or_else(|_| Outline::default(), |text| Outline::parse(text))
}

#[salsa::tracked(no_eq)]
fn line_index(db: &dyn Db, file: File) -> Arc<LineIndex> {
    Arc::new(LineIndex::new(file.contents(db).clone().unwrap_or_default()))
}

impl Analysis {
    pub fn location(&self, position: FilePosition) -> Cancellable<Location> {
        self.with(|workspace| workspace.location(position))
    }

    /// The file's text and lines. A file that cannot be read is empty.
    pub fn line_index(&self, file: FileId) -> Cancellable<Arc<LineIndex>> {
        self.with(|workspace| workspace.line_index(file).clone())
    }
}

impl<'db> Workspace<'db> {
    pub fn file(self, file: FileId) -> File {
        File::at(self.db, file.path())
    }

    /// Empty for a file that cannot be read.
    pub fn text(self, file: FileId) -> &'db [u8] {
        self.file(file).contents(self.db).as_deref().unwrap_or_default()
    }

    pub fn slice(self, range: FileRange) -> &'db [u8] {
        self.text(range.file).get(range.span.range()).unwrap_or_default()
    }

    pub fn outline(self, file: FileId) -> &'db Outline {
        outline(self.db, self.file(file))
    }

    pub fn line_index(self, file: FileId) -> &'db Arc<LineIndex> {
        line_index(self.db, self.file(file))
    }

    /// `None` for [`Site::NONE`], and for code that is in no file.
    pub fn command(self, site: Site) -> Option<&'db Command> {
        site.is_some().then(|| self.outline(site.file).commands.get(site.command as usize))?
    }

    /// The argument, or the whole command where the place names none of its arguments.
    pub fn range_of(self, place: Place) -> Option<FileRange> {
        let command = self.command(place.site)?;
        let arguments = self.outline(place.site.file).arguments_of(command);
        let span = arguments.get(place.argument as usize).map_or(command.span, |it| it.span);
        Some(FileRange { file: place.site.file, span })
    }

    pub fn location(self, FilePosition { file, offset }: FilePosition) -> Location {
        let position = self.line_index(file).position(offset, Unit::Character);
        Location { file, line: position.line + 1, column: position.column + 1 }
    }

    /// The line on which the place starts, counted from 1.
    pub fn line_of(self, place: Place) -> Option<u32> {
        let range = self.range_of(place)?;
        Some(self.line_index(range.file).line_of(range.span.start) + 1)
    }

    /// The argument under the cursor, or else the whole command under it.
    pub fn place_at(self, position: FilePosition) -> Option<Place> {
        let FilePosition { file, offset } = position;
        let holds = |span: Span| (span.start..=span.end).contains(&offset);
        let outline = self.outline(file);
        let index =
            outline.commands.partition_point(|it| it.span.start <= offset).checked_sub(1)?;
        let command = Some(&outline.commands[index]).filter(|it| holds(it.span))?;
        let site = Site { file, command: index as u32 };
        let argument = outline.arguments_of(command).iter().rposition(|it| holds(it.span));
        Some(argument.map_or(site.whole(), |argument| site.argument(argument as u32)))
    }

    pub fn argument_at(self, position: FilePosition) -> Option<Place> {
        self.place_at(position).filter(|place| place.argument != Place::WHOLE)
    }

    /// In lower case.
    pub fn command_name(self, site: Site) -> String {
        let name = self.command(site).map(|it| &self.text(site.file)[it.name.range()]);
        name.unwrap_or_default().to_str_lossy().to_ascii_lowercase()
    }

    /// The command's arguments as they are written, without quotes.
    pub fn arguments(self, site: Site) -> Vec<&'db [u8]> {
        let Some(command) = self.command(site) else { return Vec::new() };
        let text = self.text(site.file);
        let arguments = self.outline(site.file).arguments_of(command);
        arguments.iter().map(|argument| &text[argument.content.range()]).collect()
    }
}
