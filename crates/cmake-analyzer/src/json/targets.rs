//! Resolved targets and compile commands as JSON. They are streamed, since they can be very long.

use std::io::{self, Write};

use bstr::ByteSlice;
use ide::{
    Analysis, Cancellable, CompileGroup, Entry, LinkReport, Location, ProjectId, Step,
    TargetReport, WrongCall,
};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;

use super::VERSION;

/// One target as `targets --format json` has it.
pub fn target(
    analysis: &Analysis,
    project: ProjectId,
    name: &str,
) -> Cancellable<Result<serde_json::Value, WrongCall>> {
    Ok(analysis.target_report(project, name)?.map(|report| json!(Json(&report))))
}

/// What a target hands to consumers, in lists of values as a compile group has them.
pub fn interface(
    analysis: &Analysis,
    project: ProjectId,
    name: &str,
) -> Cancellable<Result<serde_json::Value, WrongCall>> {
    const LISTS: [(&str, &str); 7] = [
        ("includes", "INCLUDE_DIRECTORIES"),
        ("definitions", "COMPILE_DEFINITIONS"),
        ("options", "COMPILE_OPTIONS"),
        ("features", "COMPILE_FEATURES"),
        ("libraries", "LINK_LIBRARIES"),
        ("link_options", "LINK_OPTIONS"),
        ("link_directories", "LINK_DIRECTORIES"),
    ];
    Ok(analysis.interface_report(project, name)?.map(|report| {
        let lists = LISTS.into_iter().map(|(key, property)| {
            let entries = report.get(&ide::Name::new(property)).map_or(&[][..], Vec::as_slice);
            (
                key,
                if key == "includes" {
                    json!(Each(entries, Include))
                } else {
                    json!(Each(entries, Json))
                },
            )
        });
        lists.collect()
    }))
}

pub fn write_targets(
    analysis: &Analysis,
    project: ProjectId,
    output: &mut impl Write,
) -> anyhow::Result<()> {
    let config = json!(analysis.project_info(project)?.config);
    write!(output, r#"{{"version":{VERSION},"config":{config},"targets":["#)?;
    let mut list = List { output, is_empty: true };
    analysis.each_target_report(project, |report| list.add(&Json(&report)))??;
    Ok(writeln!(output, "\n]}}")?)
}

pub fn write_compile_commands(
    analysis: &Analysis,
    project: ProjectId,
    output: &mut impl Write,
) -> anyhow::Result<()> {
    write!(output, "[")?;
    let mut list = List { output, is_empty: true };
    analysis.each_compile_command(project, |command| {
        list.add(&json!({
            "directory": command.directory.to_str_lossy(),
            "file": command.file.to_str_lossy(),
            "output": command.output.to_str_lossy(),
            "arguments": command.arguments.iter().map(|it| it.to_str_lossy()).collect::<Vec<_>>(),
        }))
    })??;
    Ok(writeln!(output, "\n]")?)
}

/// The elements of an array, one on each line.
struct List<'a, W> {
    output: &'a mut W,
    is_empty: bool,
}

impl<W: Write> List<'_, W> {
    fn add(&mut self, element: &impl Serialize) -> io::Result<()> {
        self.output.write_all(if std::mem::take(&mut self.is_empty) { b"\n" } else { b",\n" })?;
        Ok(serde_json::to_writer(&mut *self.output, element)?)
    }
}

pub(super) struct Json<'a, T>(pub &'a T);

/// Of the lists of values, only that of include directories has `system`.
struct Include<'a>(&'a Entry);

/// A frame of a call stack, which has no column.
struct Frame<'a>(&'a Location);

pub(super) struct Each<'a, T, U>(pub &'a [T], pub fn(&'a T) -> U);

impl<T, U: Serialize> Serialize for Each<'_, T, U> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(self.1))
    }
}

macro_rules! object {
    ($type:ty, |$it:ident| { $($key:literal: $value:expr,)* }) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $it = self.0;
                let mut map = serializer.serialize_map(None)?;
                $(map.serialize_entry($key, &$value)?;)*
                map.end()
            }
        }
    };
}

object!(Json<'_, TargetReport>, |target| {
    "name": target.name.text(),
    "type": target.kind,
    "imported": target.imported,
    "origin": Each(&target.origin, Frame),
    "assumed": target.assumed,
    "artifacts": target.artifacts,
    "compile_groups": Each(&target.compile_groups, Json),
    "link": Json(&target.link),
});

object!(Json<'_, CompileGroup>, |group| {
    "language": group.language.text(),
    "sources": group.sources,
    "includes": Each(&group.includes, Include),
    "definitions": Each(&group.definitions, Json),
    "options": Each(&group.options, Json),
    "flags": Each(&group.flags, Json),
});

object!(Json<'_, LinkReport>, |link| {
    "libraries": Each(&link.libraries, Json),
    "options": Each(&link.options, Json),
    "directories": Each(&link.directories, Json),
    "flags": Each(&link.flags, Json),
});

object!(Json<'_, Entry>, |entry| {
    "value": entry.value,
    "origin": Each(&entry.origin, Frame),
    "written": entry.written.as_ref().map(Json),
    "via": Each(&entry.via, Json),
    "assumed": entry.assumed,
});

object!(Include<'_>, |entry| {
    "value": entry.value,
    "system": entry.system,
    "origin": Each(&entry.origin, Frame),
    "written": entry.written.as_ref().map(Json),
    "via": Each(&entry.via, Json),
    "assumed": entry.assumed,
});

object!(Json<'_, Step>, |step| {
    "target": step.target.text(),
    "origin": Each(&step.origin, Frame),
});

object!(Json<'_, Location>, |location| {
    "file": location.file.0.text(),
    "line": location.line,
    "column": location.column,
});

object!(Frame<'_>, |location| {
    "file": location.file.0.text(),
    "line": location.line,
});
