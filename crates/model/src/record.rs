//! What commands leave in a directory for the generate step. The interpreter never reads it back.

use crate::{Assumed, Name, Policies, Stack, TargetId, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub origin: Stack,
    pub assumed: Assumed,
    pub policies: Policies,
    pub rule: Rule,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    CustomCommand(CustomCommand),
    /// `file(GENERATE)`.
    Generate(GeneratedFile),
    /// One target of an `install(TARGETS)`.
    InstallTarget(InstallTarget),
    /// `install(EXPORT)` or `export()`.
    Export(Export),
    /// Other arguments whose generator expressions CMake evaluates, as of `add_test` and `install`.
    Expressions(Vec<Value>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CustomCommand {
    /// For a build event or a custom target's own commands.
    pub target: Option<TargetId>,
    /// Absolute, unless they start with a generator expression. So are the byproducts.
    pub outputs: Vec<Value>,
    pub byproducts: Vec<Value>,
    /// Adds to the earlier command that has the same first output.
    pub append: bool,
    /// Files and targets as they were given, with the `MAIN_DEPENDENCY`.
    pub depends: Vec<Value>,
    /// Absolute. A source that is the main dependency of a command is not compiled.
    pub main_dependency: Option<Value>,
    pub command_lines: Vec<Vec<Value>>,
    /// The working directory, the comment and the like.
    pub other_expressions: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GeneratedFile {
    pub output: Value,
    /// For `INPUT`, the text of that file.
    pub content: Value,
    /// The path of an `INPUT` that did not exist when the command ran.
    pub unread: Option<Value>,
    pub condition: Option<Value>,
    pub target: Option<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InstallTarget {
    pub target: TargetId,
    pub export_set: Option<Name>,
    /// `INCLUDES DESTINATION`.
    pub includes: Vec<Value>,
    /// For each kind of artifact that it installs, such as `RUNTIME`, with defaults filled in.
    pub destinations: Vec<(Name, Value)>,
    /// The name and the destination of each file set.
    pub file_sets: Vec<(Name, Value)>,
    /// Installs only the unversioned link to a shared library.
    pub namelink_only: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Export {
    /// `None` for `export(TARGETS)`.
    pub set: Option<Name>,
    /// Those of `export(TARGETS)`.
    pub targets: Vec<TargetId>,
    /// The `DEFAULT_TARGETS` of a package description, which must be in the set.
    pub default_targets: Vec<Value>,
    pub namespace: Value,
    /// Where the file is installed; `None` for an export from the build tree.
    pub destination: Option<Value>,
    /// Absolute or empty for an export from the build tree, and otherwise a bare name.
    pub file: Value,
    pub format: ExportFormat,
    /// `export(TARGETS ... APPEND)`: adds to the file, so a missing dependency is no error.
    pub append: bool,
    /// `EXPORT_LINK_INTERFACE_LIBRARIES`.
    pub old_link_interface: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ExportFormat {
    #[default]
    CMake,
    AndroidMk,
    /// The Common Package Specification. The namespace is the package's name and `::`.
    PackageInfo,
}
