//! Source-file properties, and which names mean the same file.

use model::{DirectoryId, Name, Value, hidden, name};
use text::path;

use super::{Change, Mode, stored};
use crate::interpreter::{Interpreter, Outcome};
use crate::state::Owner;

/// A source file as one directory sees it.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub(super) directory: DirectoryId,
    /// What its properties are filed under.
    key: Name,
    /// Where it is if it is generated. This differs from `key` for a relative name.
    generated_at: Name,
}

/// Set on every source that has a property, so that a relative name can find it.
fn known() -> Name {
    name!("#KNOWN")
}

impl Source {
    /// A relative name may mean the source or the binary directory, unless it is `anchored` to the
    /// current source directory.
    pub(crate) fn named(
        it: &mut Interpreter,
        directory: DirectoryId,
        name: &[u8],
        anchored: bool,
    ) -> Source {
        let source_dir =
            it.directory_facts(directory).map_or(&[][..], |facts| facts.source_dir.bytes());
        let has = |it: &mut Interpreter, key, mark| {
            it.property(Owner::Source(directory, key), mark).is_some()
        };
        let given = Name::new(it.source_path(name));
        if anchored || path::is_absolute(name) {
            let twin = path::below(directory.binary_dir(), given.bytes())
                .map(|relative| Name::new(path::join(source_dir, relative)));
            let twin = twin.filter(|&twin| {
                has(it, twin, hidden::named_relatively()) && !has(it, given, known())
            });
            return Source { directory, key: twin.unwrap_or(given), generated_at: given };
        }
        let built = Name::new(path::absolute(directory.binary_dir(), name));
        match (has(it, given, known()), has(it, built, known())) {
            (false, true) => Source { directory, key: built, generated_at: built },
            (true, _) if !has(it, given, hidden::named_relatively()) => {
                Source { directory, key: given, generated_at: given }
            }
            _ => Source { directory, key: given, generated_at: built },
        }
    }

    fn owner(self) -> Owner {
        Owner::Source(self.directory, self.key)
    }

    fn make_known(self, it: &mut Interpreter) {
        if it.property(self.owner(), known()).is_none() {
            it.set_property(self.owner(), known(), Some(Default::default()));
            if self.key != self.generated_at {
                it.set_property(self.owner(), hidden::named_relatively(), Some(Default::default()));
            }
        }
    }

    fn is_generated(self, it: &mut Interpreter) -> bool {
        stored(it, self.owner(), name!("GENERATED")).is_some_and(|value| value.is_on())
            || (it.is_new(163)
                && [self.key, self.generated_at].iter().any(|path| {
                    it.property(Owner::Global, hidden::generated(path.bytes())).is_some()
                }))
    }

    fn mark_generated(self, it: &mut Interpreter) {
        self.make_known(it);
        it.set_property_value(self.owner(), name!("GENERATED"), Value::plain("1"));
        it.set_property_value(
            Owner::Global,
            hidden::generated(self.generated_at.bytes()),
            Value::plain("1"),
        );
    }

    pub(crate) fn read(self, it: &mut Interpreter, name: Name) -> Option<Value> {
        match name.bytes() {
            b"GENERATED" => Some(Value::plain(if self.is_generated(it) { "1" } else { "0" })),
            b"LOCATION" => {
                let is_built = self.is_generated(it)
                    || (!it.exists(self.key.bytes()) && it.exists(self.generated_at.bytes()));
                Some(Value::plain(if is_built { self.generated_at } else { self.key }))
            }
            b"LANGUAGE" => stored(it, self.owner(), name)
                .or_else(|| Some(self.language(it).unwrap_or_default())),
            _ => stored(it, self.owner(), name),
        }
    }

    fn language(self, it: &mut Interpreter) -> Option<Value> {
        let extension = path::file_name(self.key.bytes()).rsplit(|&byte| byte == b'.').next()?;
        let languages = stored(it, Owner::Global, name!("ENABLED_LANGUAGES"))?;
        let claims = |language: &Value| {
            let extensions = it.peek(Name::of(&[b"CMAKE_", language, b"_SOURCE_FILE_EXTENSIONS"]));
            extensions
                .is_some_and(|extensions| extensions.elements().any(|known| known.is(extension)))
        };
        languages.elements().filter(claims).last()
    }

    pub(super) fn write(self, it: &mut Interpreter, change: &Change) -> Outcome {
        let name = change.word.name();
        self.make_known(it);
        match name.bytes() {
            b"GENERATED" if it.is_new(118) || it.is_new(163) => {
                return self.set_generated(it, change);
            }
            b"COMPILE_DEFINITIONS" | b"COMPILE_OPTIONS" | b"INCLUDE_DIRECTORIES" => {
                change.by_entries().apply(it, self.owner(), name)
            }
            _ => change.apply(it, self.owner(), name),
        }
        Ok(())
    }

    /// Since CMP0118 it can only be turned on, and then holds in every directory.
    fn set_generated(self, it: &mut Interpreter, change: &Change) -> Outcome {
        let value = change.value.clone().unwrap_or_default();
        let fault = if change.mode != Mode::Set {
            "cannot append to `GENERATED`"
        } else if value.is_on() {
            self.mark_generated(it);
            return Ok(());
        } else if value.is_off() {
            "cannot turn `GENERATED` off"
        } else {
            "needs a boolean value for `GENERATED`"
        };
        let problem = it
            .complaint(fault)
            .at(change.word.written())
            .note("policy CMP0118 makes it the same in all directories");
        it.diagnose("CMD_AUTHOR", problem);
        Ok(())
    }
}

/// For a file that a rule of the current directory makes.
pub(crate) fn mark_generated(it: &mut Interpreter, path: &Value) {
    let source = Source::named(it, it.directory(), path, true);
    it.under(path.assumed(), |it| source.mark_generated(it));
}
