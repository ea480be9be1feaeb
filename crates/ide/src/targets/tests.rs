//! Tests of the features of targets.

mod hover;
mod navigation;
mod why;

use model::{Define, Options, Platform};

use crate::fixture::Fixture;

/// In Debug, for Linux and with no default flags, so that answers do not depend on the host.
fn debug(text: &str) -> Fixture {
    let platform = (!cfg!(target_os = "linux")).then_some(Platform::Linux);
    let no_flags = |name: &str| Define { name: name.into(), kind: None, value: "".into() };
    let defines = ["CMAKE_C_FLAGS_DEBUG", "CMAKE_CXX_FLAGS_DEBUG"].map(no_flags).to_vec();
    Fixture::with(
        text,
        Options { defines, config: Some("Debug".to_owned()), platform, ..Options::default() },
    )
}
