//! Commands that write leave the disk alone, and later commands see what they wrote.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::folder::{Folder, defining};

const WRITES: &str = r#"
set(s ${PROJECT_SOURCE_DIR})
set(out ${s}/../outside)
file(WRITE ${out}/written.txt one)
file(APPEND ${out}/written.txt two)
file(APPEND kept.txt more)
file(TOUCH ${out}/touched a.c)
file(MAKE_DIRECTORY ${out}/made)
file(COPY tree DESTINATION ${out})
file(INSTALL kept.txt DESTINATION ${out}/made)
file(COPY_FILE ${s}/kept.txt ${out}/copied.txt)
file(RENAME tree/inner.txt ${out}/moved.txt)
file(CREATE_LINK ${out}/written.txt ${out}/link SYMBOLIC)
file(CHMOD kept.txt PERMISSIONS OWNER_READ)
file(CONFIGURE OUTPUT ${out}/configured.txt CONTENT "@PROJECT_NAME@")
file(GENERATE OUTPUT ${s}/generated.txt CONTENT text)
file(LOCK ${out} DIRECTORY)
file(ARCHIVE_CREATE OUTPUT ${s}/archive.tar PATHS ${s}/kept.txt)
file(REMOVE doomed.txt)
file(REMOVE_RECURSE tree)
configure_file(kept.txt ${out}/template.txt)
write_file(${out}/legacy.txt text)
make_directory(${out}/legacy)
create_test_sourcelist(tests driver.c a.c)
execute_process(COMMAND ${CMAKE_COMMAND} -E touch ${out}/by-cmake)
export(PACKAGE case)

file(READ ${out}/link linked)
file(READ ${out}/made/kept.txt installed)
file(READ ${out}/configured.txt configured)
file(GLOB_RECURSE made RELATIVE ${out} ${out}/*)
list(JOIN made , made)
file(GLOB left RELATIVE ${s} *.txt tree)
list(JOIN left , left)
string(STRIP "${configured}" configured)
"#;

/// Everything below `directory`, with its contents, permissions and time of change.
fn snapshot(directory: &Path, all: &mut BTreeMap<PathBuf, (Vec<u8>, String, SystemTime)>) {
    for entry in std::fs::read_dir(directory).unwrap() {
        let path = entry.unwrap().path();
        let metadata = path.symlink_metadata().unwrap();
        if metadata.is_dir() {
            snapshot(&path, all);
        }
        let contents = std::fs::read(&path).unwrap_or_default();
        let permissions = format!("{:?}", metadata.permissions());
        all.insert(path, (contents, permissions, metadata.modified().unwrap()));
    }
}

#[test]
fn nothing_is_written_and_everything_is_seen() {
    let definitions = "A=${linked} B=${installed} C=${configured} D=${made} E=${left}";
    let mut folder = Folder::new(defining(WRITES, definitions));
    folder.environment.push(("HOME", folder.around().join("home")));
    for name in ["kept.txt", "doomed.txt", "tree/inner.txt"] {
        folder.write(name, "old");
    }
    let (mut before, mut after) = (BTreeMap::new(), BTreeMap::new());
    snapshot(folder.around(), &mut before);

    folder.assert_clean();
    assert_eq!(
        folder.defined(),
        [
            "A=onetwo",
            "B=oldmore",
            "C=case",
            "D=by-cmake,cmake.lock,configured.txt,copied.txt,legacy.txt,link,made/kept.txt,\
             moved.txt,template.txt,touched,tree/inner.txt,written.txt",
            "E=CMakeLists.txt,kept.txt",
        ]
    );
    snapshot(folder.around(), &mut after);
    assert_eq!(before, after);
}
