//! The `LINKER:` and `ARCHIVER:` prefixes, which pass arguments through the compiler driver.

use bstr::ByteSlice;
use model::{Code, Value};
use text::shell::Shell;

use crate::Item;
use crate::generate::subject::Subject;

impl Subject<'_, '_> {
    pub(super) fn unwrap_linker(self, option: Item) -> Vec<Item> {
        self.unwrap("LINKER", option)
    }

    /// `option` as the driver takes it, where it is meant for `tool`.
    pub(super) fn unwrap(self, tool: &str, option: Item) -> Vec<Item> {
        let rest = option.value.strip_prefix(tool.as_bytes()).and_then(|it| it.strip_prefix(b":"));
        let Some(rest) = rest else { return vec![option] };
        let arguments: Vec<Vec<u8>> = match rest.strip_prefix(b"SHELL:") {
            Some(line) => Shell::Unix.split(line).map(|word| word.text.into_owned()).collect(),
            None => rest.split_str(",").filter(|it| !it.is_empty()).map(<[u8]>::to_vec).collect(),
        };
        if arguments.iter().any(|argument| argument.contains_str("SHELL:")) {
            let message = format!(
                "`{}` has `SHELL:` among the arguments of `{}`",
                self.id.name, option.value
            );
            let fault = self.fault_from(&option, Code::BadArguments, message);
            self.graph.report(fault.help(format!("write `SHELL:` only right after `{tool}:`")));
            return Vec::new();
        }
        self.wrap(tool, arguments).into_iter().map(|argument| option.respelled(argument)).collect()
    }

    fn wrap(self, tool: &str, mut arguments: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let setting =
            |pattern| self.by_linker_language(|it| self.variable(named!(pattern, it, tool)));
        let flags = setting("CMAKE_{}_{}_WRAPPER_FLAG").into_iter().flat_map(Value::elements);
        let mut flags: Vec<Vec<u8>> = flags.map(|flag| flag.to_vec()).collect();
        if flags.is_empty() || arguments.is_empty() {
            return arguments;
        }
        // A last flag of one space means that what follows is an argument of its own.
        let attached = flags.pop().filter(|last| last != b" ").unwrap_or_default();
        if let Some(separator) = setting("CMAKE_{}_{}_WRAPPER_FLAG_SEP").filter(|it| !it.is_empty())
        {
            arguments = vec![arguments.join(separator.bytes())];
        }
        let wrapped =
            |argument: Vec<u8>| flags.iter().cloned().chain([[&attached[..], &argument].concat()]);
        arguments.into_iter().flat_map(wrapped).collect()
    }
}
