//! What the File API does not tell: whole commands, the order of links, and installed interfaces.

use graph::Item;
use graph::generate::hidden_in_flags;

use crate::fixture::Fixture;

fn texts(items: &[Item]) -> Vec<String> {
    let file_name = |item: &Item| item.value.text().rsplit('/').next().unwrap().to_owned();
    items.iter().map(file_name).collect()
}

#[test]
fn a_library_stands_before_those_that_it_needs() {
    let project = Fixture::new(
        "foreach(name base left right)
           add_library(${name} STATIC a.c)
         endforeach()
         target_link_libraries(base PRIVATE m)
         target_link_libraries(left PRIVATE base)
         target_link_libraries(right PRIVATE base)
         add_executable(app a.c)
         target_link_libraries(app PRIVATE base left right dl)
         target_link_options(app PRIVATE LINKER:-z,defs \"SHELL:-u main\")",
    );
    let line = project.graph().link_line(project.id("app"));
    assert_eq!(texts(&line.libraries), ["libleft.a", "libright.a", "libbase.a", "-lm", "-ldl"]);
    assert_eq!(line.libraries[3].via.last().unwrap().target, project.id("base"));
    assert_eq!(texts(&line.options), ["-Wl,-z,defs", "-u", "main"]);
}

#[test]
fn a_command_has_the_arguments_in_cmakes_order() {
    let project = Fixture::new(
        "set(CMAKE_C_FLAGS -pipe)
         set(CMAKE_C_FLAGS_DEBUG -g)
         set(CMAKE_SYSROOT /sdk)
         add_library(lib SHARED a.c)
         target_compile_definitions(lib PRIVATE Z A)
         target_include_directories(lib SYSTEM PRIVATE /vendor)
         target_include_directories(lib PRIVATE /api)
         target_compile_options(lib PRIVATE -Wall)
         set_source_files_properties(a.c PROPERTIES LANGUAGE C COMPILE_OPTIONS -O1)",
    );
    let [command] = &project.graph().compile_commands(project.id("lib"))[..] else { panic!() };
    let between = &command.arguments[1..command.arguments.len() - 1];
    assert_eq!(
        String::from_utf8_lossy(&between.join(&b' ')),
        "--sysroot=/sdk -DA -DZ -Dlib_EXPORTS -I/api -isystem /vendor -x c -pipe -g -fPIC -Wall \
         -O1 -o CMakeFiles/lib.dir/a.c.o -c"
    );
}

#[test]
fn flags_know_their_command_and_what_hides_in_them() {
    let project = Fixture::new(
        "set(CMAKE_C_FLAGS \"-DONE -D TWO=2\")
         string(APPEND CMAKE_C_FLAGS \" -Iapi -isystem vendor\")
         add_library(lib a.c)",
    );
    let groups = project.graph().compile_groups(project.id("lib"));
    let (definitions, includes) = hidden_in_flags(&groups[0].flags);
    assert_eq!(texts(&definitions), ["ONE", "TWO=2"]);
    assert_eq!(texts(&includes), ["api", "vendor"]);
    assert_eq!([includes[0].system, includes[1].system], [false, true]);
    let commands = [&definitions[0], &includes[0]].map(|item| item.origin.innermost().command);
    assert_eq!(commands, [2, 3]);
}

#[test]
fn the_installed_interface_has_exported_names_and_paths() {
    let project = Fixture::new(
        "add_library(core_impl STATIC a.c)
         set_target_properties(core_impl PROPERTIES EXPORT_NAME core)
         add_library(local INTERFACE)
         add_library(lib STATIC a.c)
         target_link_libraries(lib PRIVATE core_impl PUBLIC m $<BUILD_LOCAL_INTERFACE:local>)
         target_include_directories(lib PUBLIC $<BUILD_INTERFACE:/src> $<INSTALL_INTERFACE:api>)
         install(TARGETS lib core_impl EXPORT set INCLUDES DESTINATION include)
         install(EXPORT set NAMESPACE acme:: DESTINATION lib/cmake)",
    );
    assert_eq!(project.check(), []);
    let [interface] = &project.graph().installed_interfaces(project.id("lib"))[..] else {
        panic!()
    };
    assert_eq!(interface.name.text(), "acme::lib");
    let line = |(name, items): &(_, Vec<Item>)| {
        let values: Vec<_> = items.iter().map(|item| item.value.text()).collect();
        format!("{name} {}", values.join(" "))
    };
    assert_eq!(
        interface.properties.iter().map(line).collect::<Vec<_>>(),
        [
            "INTERFACE_INCLUDE_DIRECTORIES <prefix>/api <prefix>/include",
            "INTERFACE_LINK_LIBRARIES $<LINK_ONLY:acme::core> m",
        ]
    );
}

#[test]
fn installed_includes_are_system_ones_unless_the_export_says_otherwise() {
    let project = Fixture::new(
        "foreach(name plain exempt old)
           add_library(${name} INTERFACE)
           target_include_directories(${name} INTERFACE $<INSTALL_INTERFACE:api>)
           target_include_directories(${name} SYSTEM INTERFACE $<INSTALL_INTERFACE:vendor>)
         endforeach()
         set_property(TARGET exempt PROPERTY EXPORT_NO_SYSTEM ON)
         set_property(TARGET old PROPERTY IMPORTED_NO_SYSTEM ON)
         install(TARGETS plain exempt old EXPORT set)
         install(EXPORT set DESTINATION lib/cmake)",
    );
    let system = |name| -> Vec<bool> {
        let interfaces = project.graph().installed_interfaces(project.id(name));
        interfaces[0].properties[0].1.iter().map(|item| item.system).collect()
    };
    assert_eq!(
        ["plain", "exempt", "old"].map(system),
        [[true, true], [false, true], [false, true]]
    );
}
