//! Reads from an ELF file the one fact that decides how it is linked.

const DYNAMIC_SECTION: usize = 6;
const SONAME_TAG: usize = 14;

/// `None` for what is no ELF file, such as a linker script.
pub(super) fn has_soname(file: &[u8]) -> Option<bool> {
    let &[class, order, ..] = file.strip_prefix(b"\x7fELF")? else { return None };
    let word = if class == 2 { 8 } else { 4 };
    let number = |bytes: &[u8], at: usize, size: usize| {
        let field = bytes.get(at..at.checked_add(size)?)?.iter();
        let add = |sum: u64, &byte: &u8| sum << 8 | u64::from(byte);
        usize::try_from(if order == 2 { field.fold(0, add) } else { field.rev().fold(0, add) }).ok()
    };
    let table = file.get(number(file, 24 + 2 * word, word)?..)?;
    let (entry_size, count) = (number(file, 34 + 3 * word, 2)?, number(file, 36 + 3 * word, 2)?);
    let mut sections = table.chunks(entry_size.max(1)).take(count);
    let dynamic = sections.find(|section| number(section, 4, 4) == Some(DYNAMIC_SECTION))?;
    let (offset, size) =
        (number(dynamic, 8 + 2 * word, word)?, number(dynamic, 8 + 3 * word, word)?);
    let mut entries = file.get(offset..)?.get(..size)?.chunks(2 * word);
    Some(entries.any(|entry| number(entry, 0, word) == Some(SONAME_TAG)))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::has_soname;

    fn library(flags: &[&str]) -> Vec<u8> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("libx.so");
        let mut gcc = std::process::Command::new("gcc");
        gcc.args(["-shared", "-xc", "/dev/null", "-o"]).arg(&path).args(flags);
        assert!(gcc.status().unwrap().success());
        std::fs::read(path).unwrap()
    }

    #[test]
    fn tells_libraries_with_and_without_a_soname() {
        let named = library(&["-Wl,-soname,libx.so.1"]);
        assert_eq!(has_soname(&named), Some(true));
        assert_eq!(has_soname(&library(&[])), Some(false));
        assert_eq!(has_soname(&named[..100]), None);
        assert_eq!(has_soname(b"GROUP ( libm.so.6 )"), None);
    }
}
