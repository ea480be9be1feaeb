//! The commands that describe the build: targets, properties, directories, tests and installation.

mod arguments;
mod binaries;
mod custom;
mod directory;
mod export;
mod features;
mod file_sets;
mod install;
mod legacy;
mod links;
mod lookup;
mod new_target;
mod package_info;
mod properties;
mod source_lists;
mod subdirectory;
pub(crate) mod testing;
mod tooling;
mod usage;

pub(crate) use self::binaries::imports_are_global;
pub(crate) use self::export::is_exported_file;
pub(crate) use self::new_target::{add_verifiers, check_reserved_names};
use self::properties::{cache, define, get, set};
use super::Builtin;

pub(super) const COMMANDS: &[Builtin] = &[
    Builtin::project("add_compile_definitions", directory::add_compile_definitions),
    Builtin::project("add_compile_options", directory::add_compile_options),
    Builtin::project("add_custom_command", custom::add_custom_command)
        .keywords(&[&custom::COMMAND]),
    Builtin::project("add_custom_target", custom::add_custom_target)
        .keywords(&[&custom::ALL, &custom::TARGET]),
    Builtin::project("add_definitions", directory::add_definitions),
    Builtin::project("add_dependencies", links::add_dependencies),
    Builtin::project("add_executable", binaries::add_executable).keywords(&[&binaries::EXECUTABLE]),
    Builtin::project("add_library", binaries::add_library).keywords(&[&binaries::LIBRARY]),
    Builtin::project("add_link_options", directory::add_link_options),
    Builtin::project("add_subdirectory", subdirectory::add_subdirectory)
        .keywords(&[&subdirectory::OPTIONS]),
    Builtin::project("add_test", testing::add_test).keywords(&[&testing::NAME, &testing::TEST]),
    Builtin::project("aux_source_directory", source_lists::aux_source_directory),
    Builtin::project("build_command", tooling::build_command).keywords(&[&tooling::BUILD_COMMAND]),
    Builtin::scripting("build_name", legacy::removed),
    Builtin::project("cmake_file_api", tooling::cmake_file_api).keywords(&[&tooling::FILE_API]),
    Builtin::project("cmake_instrumentation", tooling::cmake_instrumentation)
        .keywords(&[&tooling::INSTRUMENTATION]),
    Builtin::project("create_test_sourcelist", source_lists::create_test_sourcelist)
        .keywords(&[&source_lists::TEST_DRIVER]),
    Builtin::scripting("ctest_build", testing::ctest_command),
    Builtin::scripting("ctest_configure", testing::ctest_command),
    Builtin::scripting("ctest_coverage", testing::ctest_command),
    Builtin::scripting("ctest_empty_binary_directory", testing::ctest_command),
    Builtin::scripting("ctest_memcheck", testing::ctest_command),
    Builtin::scripting("ctest_read_custom_files", testing::ctest_command),
    Builtin::scripting("ctest_run_script", testing::ctest_command),
    Builtin::scripting("ctest_sleep", testing::ctest_command),
    Builtin::scripting("ctest_start", testing::ctest_command),
    Builtin::scripting("ctest_submit", testing::ctest_command),
    Builtin::scripting("ctest_test", testing::ctest_command),
    Builtin::scripting("ctest_update", testing::ctest_command),
    Builtin::scripting("ctest_upload", testing::ctest_command),
    Builtin::project("define_property", define::define_property)
        .keywords(&[&define::SCOPES, &define::OPTIONS]),
    Builtin::project("discover_tests", testing::discover_tests).keywords(&[&testing::DISCOVERY]),
    Builtin::project("enable_testing", testing::enable_testing),
    Builtin::project("export", export::export).keywords(export::KEYWORDS),
    Builtin::scripting("export_library_dependencies", legacy::removed),
    Builtin::project("fltk_wrap_ui", source_lists::fltk_wrap_ui),
    Builtin::scripting("get_cmake_property", get::get_cmake_property),
    Builtin::scripting("get_directory_property", get::get_directory_property)
        .keywords(&[&get::OF_DIRECTORY]),
    Builtin::scripting("get_property", get::get_property).keywords(&[
        &get::SCOPES,
        &get::GET_PROPERTY,
        &get::OF_SOURCE,
    ]),
    Builtin::project("get_source_file_property", get::get_source_file_property)
        .keywords(&[&get::OF_SOURCE]),
    Builtin::project("get_target_property", get::get_target_property),
    Builtin::project("get_test_property", get::get_test_property).keywords(&[&get::OF_TEST]),
    Builtin::project("include_directories", directory::include_directories)
        .keywords(&[&directory::ORDER, &directory::SYSTEM]),
    Builtin::project("include_external_msproject", tooling::include_external_msproject)
        .keywords(&[&tooling::MS_PROJECT]),
    Builtin::project("include_regular_expression", directory::include_regular_expression),
    Builtin::project("install", install::install).keywords(install::KEYWORDS),
    Builtin::project("install_files", legacy::install_files),
    Builtin::project("install_programs", legacy::install_files),
    Builtin::project("install_targets", legacy::install_targets)
        .keywords(&[&legacy::INSTALL_TARGETS]),
    Builtin::project("link_directories", directory::link_directories)
        .keywords(&[&directory::ORDER]),
    Builtin::project("link_libraries", links::link_libraries).keywords(&[&links::CONFIGS]),
    Builtin::scripting("load_command", legacy::removed),
    Builtin::scripting("mark_as_advanced", cache::mark_as_advanced).keywords(&[&cache::ADVANCED]),
    Builtin::scripting("output_required_files", legacy::removed),
    Builtin::project("qt_wrap_cpp", source_lists::qt_wrap_cpp),
    Builtin::project("qt_wrap_ui", source_lists::qt_wrap_ui),
    Builtin::project("remove_definitions", directory::remove_definitions),
    Builtin::scripting("set_directory_properties", set::set_directory_properties)
        .keywords(&[&set::PROPERTIES]),
    Builtin::scripting("set_property", set::set_property).keywords(&[&set::SET_PROPERTY]),
    Builtin::project("set_source_files_properties", set::set_source_files_properties)
        .keywords(&[&set::SOURCE_DIRECTORIES, &set::PROPERTIES]),
    Builtin::project("set_target_properties", set::set_target_properties)
        .keywords(&[&set::PROPERTIES]),
    Builtin::project("set_tests_properties", set::set_tests_properties)
        .keywords(&[&set::TEST_DIRECTORY, &set::PROPERTIES]),
    Builtin::project("source_group", tooling::source_group).keywords(&[&tooling::SOURCE_GROUP]),
    Builtin::scripting("subdir_depends", legacy::removed),
    Builtin::project("subdirs", subdirectory::subdirs).keywords(&[&subdirectory::SUBDIRS]),
    Builtin::project("target_compile_definitions", usage::target_compile_definitions)
        .keywords(&[&usage::SCOPES]),
    Builtin::project("target_compile_features", usage::target_compile_features)
        .keywords(&[&usage::SCOPES]),
    Builtin::project("target_compile_options", usage::target_compile_options)
        .keywords(&[&usage::ORDERED]),
    Builtin::project("target_include_directories", usage::target_include_directories)
        .keywords(&[&usage::INCLUDES]),
    Builtin::project("target_link_directories", usage::target_link_directories)
        .keywords(&[&usage::ORDERED]),
    Builtin::project("target_link_libraries", links::target_link_libraries)
        .keywords(&[&links::SCOPES]),
    Builtin::project("target_link_options", usage::target_link_options)
        .keywords(&[&usage::ORDERED]),
    Builtin::project("target_precompile_headers", usage::target_precompile_headers)
        .keywords(&[&usage::PRECOMPILED]),
    Builtin::project("target_sources", usage::target_sources)
        .keywords(&[&usage::SCOPES, &file_sets::FILE_SET]),
    Builtin::scripting("use_mangled_mesa", legacy::removed),
    Builtin::scripting("utility_source", legacy::removed),
    Builtin::scripting("variable_requires", legacy::removed),
];
