//! The language standards under which a compiler can be asked for its macros.

use bstr::ByteSlice;

/// The strict option, the one with extensions, the standard's other names, and its date.
const STANDARDS: [([&str; 2], &[&str], u32); 12] = [
    (["-std=c90", "-std=gnu90"], &["89"], 198_900),
    (["-std=c99", "-std=gnu99"], &["9x"], 199_901),
    (["-std=c11", "-std=gnu11"], &["1x"], 201_112),
    (["-std=c17", "-std=gnu17"], &["18"], 201_710),
    (["-std=c2x", "-std=gnu2x"], &["23"], 202_311),
    (["-std=c++98", "-std=gnu++98"], &["++03"], 199_711),
    (["-std=c++11", "-std=gnu++11"], &["++0x"], 201_103),
    (["-std=c++14", "-std=gnu++14"], &["++1y"], 201_402),
    (["-std=c++17", "-std=gnu++17"], &["++1z"], 201_703),
    (["-std=c++2a", "-std=gnu++2a"], &["++20"], 202_002),
    (["-std=c++2b", "-std=gnu++2b"], &["++23", "++latest"], 202_302),
    (["-std=c++2c", "-std=gnu++2c"], &["++26"], 202_400),
];

/// A row of a fixed table, so that the project's own text never reaches the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standard {
    row: usize,
    extensions: bool,
}

impl Standard {
    /// From `-std=gnu++17`, or Microsoft's `-std:c++17`.
    pub fn from_option(option: &[u8]) -> Option<Standard> {
        let name = option.strip_prefix(b"-std")?.get(1..)?;
        let extensions = name.starts_with(b"gnu");
        let name = name.strip_prefix(b"gnu").or(name.strip_prefix(b"c"))?.to_str().ok()?;
        let row = STANDARDS.iter().position(|([strict, _], others, _)| {
            strict.strip_prefix("-std=c") == Some(name) || others.contains(&name)
        })?;
        Some(Standard { row, extensions })
    }

    /// As `__cplusplus` or `__STDC_VERSION__` has it.
    pub fn date(self) -> u32 {
        STANDARDS[self.row].2
    }

    pub(super) fn option(self) -> &'static str {
        STANDARDS[self.row].0[usize::from(self.extensions)]
    }
}
