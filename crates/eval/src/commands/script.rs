//! The commands that work on strings, lists, paths and files.

mod configure;
pub(crate) mod file;
mod file_name;
mod legacy;
mod list;
mod load_cache;
mod math;
mod path;
mod pattern;
mod separate_arguments;
mod string;
mod subcommand;
mod system_information;

use super::Builtin;

pub(super) const COMMANDS: &[Builtin] = &[
    Builtin::scripting("list", list::run).keywords(list::KEYWORDS),
    Builtin::scripting("string", string::run).keywords(string::KEYWORDS),
    Builtin::scripting("file", file::run).keywords(file::KEYWORDS),
    Builtin::scripting("cmake_path", path::run).keywords(path::KEYWORDS),
    Builtin::scripting("math", math::run).keywords(math::KEYWORDS),
    Builtin::scripting("configure_file", configure::file).keywords(&[&configure::KEYWORDS]),
    Builtin::scripting("get_filename_component", file_name::run).keywords(&[&file_name::KEYWORDS]),
    Builtin::scripting("separate_arguments", separate_arguments::run)
        .keywords(&[&separate_arguments::KEYWORDS]),
    Builtin::scripting("cmake_host_system_information", system_information::run)
        .keywords(&[&system_information::KEYWORDS, &system_information::REGISTRY]),
    Builtin::scripting("site_name", system_information::site_name),
    Builtin::scripting("load_cache", load_cache::run).keywords(&[&load_cache::KEYWORDS]),
    Builtin::scripting("make_directory", legacy::make_directory),
    Builtin::project("remove", legacy::remove),
    Builtin::scripting("write_file", legacy::write_file),
];
