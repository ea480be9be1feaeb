//! The inputs that mutations start from: the project's own cases, and parts of them.

use std::collections::BTreeSet;

use bstr::ByteSlice;
use syntax::Outline;

use crate::targets::Target;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/cases");
const CACHE: &str = "# comment\n//Help\n//more\nA:STRING=x y\n\"B:c\":BOOL=ON\nC='quoted '\n\
    A-ADVANCED:INTERNAL=1\nA-STRINGS:INTERNAL=x;y\nCMAKE_HOME_DIRECTORY:INTERNAL=/p\n";

pub struct Seeds {
    /// Whole cases, with the lines that start their further files.
    cases: Vec<Vec<u8>>,
    /// Every distinct argument in them.
    pub arguments: Vec<Vec<u8>>,
    /// Every distinct command in them, with a newline.
    pub commands: Vec<Vec<u8>>,
}

impl Seeds {
    pub fn read() -> std::io::Result<Seeds> {
        let mut cases = BTreeSet::new();
        for entry in std::fs::read_dir(CASES)? {
            let path = entry?.path();
            if path.extension().is_some_and(|extension| extension == "txt") {
                let text = std::fs::read(path)?;
                let named = text.split_str("#== ").filter_map(|case| case.split_once_str("\n"));
                cases.extend(named.map(|(_, case)| case.to_vec()));
            }
        }
        let (mut arguments, mut commands) = (BTreeSet::new(), BTreeSet::new());
        for case in &cases {
            let outline = Outline::parse(case);
            arguments.extend(outline.arguments.iter().map(|it| case[it.span.range()].to_vec()));
            commands
                .extend(outline.commands.iter().map(|it| [&case[it.span.range()], b"\n"].concat()));
        }
        Ok(Seeds {
            cases: cases.into_iter().collect(),
            arguments: arguments.into_iter().collect(),
            commands: commands.into_iter().collect(),
        })
    }

    pub fn of(&self, target: Target) -> Vec<&[u8]> {
        let arguments = self.arguments.iter().map(|it| it.trim_with(|character| character == '"'));
        match target {
            Target::Parser | Target::Evaluator => self.cases.iter().map(Vec::as_slice).collect(),
            Target::Expression => arguments.filter(|it| it.contains_str("$<")).collect(),
            Target::Regex => arguments.filter(|it| it.find_byteset("^*+?|[(").is_some()).collect(),
            Target::Cache => vec![CACHE.as_bytes()],
        }
    }
}
