//! `ARGC`, `ARGV<n>` and the other parameters of a call, and how a macro's are replaced in its text.

use std::sync::{Arc, LazyLock};

use model::{Assumed, Name, Value, ValueBuilder, name};
use smallvec::SmallVec;

use super::definitions::OwnCommand;

pub(crate) struct MacroCall {
    pub(super) command: Arc<OwnCommand>,
    pub(super) arguments: SmallVec<[Value; 4]>,
    pub(super) shape: Assumed,
}

static NUMBERED: LazyLock<[Name; 64]> =
    LazyLock::new(|| std::array::from_fn(|index| Name::new(format!("ARGV{index}"))));
static COUNTS: LazyLock<[Value; 64]> =
    LazyLock::new(|| std::array::from_fn(|count| Value::plain(count.to_string())));

pub(super) fn numbered(index: usize) -> Name {
    NUMBERED.get(index).copied().unwrap_or_else(|| Name::new(format!("ARGV{index}")))
}

pub(super) fn count(arguments: &[Value]) -> Value {
    COUNTS
        .get(arguments.len())
        .cloned()
        .unwrap_or_else(|| Value::plain(arguments.len().to_string()))
}

impl MacroCall {
    /// What `${name}` is replaced by. A macro that encloses the definition has the first say.
    #[inline]
    pub(super) fn parameter(&self, name: Name) -> Option<Value> {
        let enclosing = self.command.enclosing.as_ref().and_then(|call| call.parameter(name));
        enclosing.or_else(|| self.own_parameter(name))
    }

    fn own_parameter(&self, name: Name) -> Option<Value> {
        let parameters = &self.command.callable.parameters;
        if let Some(index) = parameters.iter().position(|&parameter| parameter == name) {
            return self.arguments.get(index).cloned();
        }
        match name.bytes().strip_prefix(b"ARG")? {
            b"C" => Some(count(&self.arguments).assuming(self.shape)),
            b"N" => {
                Some(Value::list(self.arguments.get(parameters.len()..)?).with_shape(self.shape))
            }
            b"V" => Some(Value::list(&self.arguments).with_shape(self.shape)),
            [b'V', digits @ ..] => {
                let index = std::str::from_utf8(digits).ok()?.parse().ok()?;
                self.arguments.get(index).filter(|_| numbered(index) == name).cloned()
            }
            _ => None,
        }
    }

    /// Replaces the parameters in `source` one after the other, as CMake does. Once the text is
    /// longer than `largest`, it stops.
    pub(super) fn substitute(&self, source: &Value, largest: usize) -> Value {
        let mut text = self
            .command
            .enclosing
            .as_ref()
            .map_or_else(|| source.clone(), |call| call.substitute(source, largest));
        let named = self.command.callable.parameters.iter().copied();
        let all = named
            .chain([name!("ARGC"), name!("ARGN"), name!("ARGV")])
            .chain((0..self.arguments.len()).map(numbered));
        for name in all {
            let reference = [b"${", name.bytes(), b"}"].concat();
            let mut found = memchr::memmem::find_iter(&text, &reference).peekable();
            let Some(value) = found.peek().and_then(|_| self.own_parameter(name)) else { continue };
            let (mut replaced, mut done) = (ValueBuilder::new(), 0);
            for at in found {
                replaced.push_slice(&text, done..at);
                replaced.push(&value);
                done = at + reference.len();
                if replaced.bytes().len() > largest {
                    return replaced.finish();
                }
            }
            replaced.push_slice(&text, done..text.len());
            text = replaced.finish();
        }
        text
    }
}
