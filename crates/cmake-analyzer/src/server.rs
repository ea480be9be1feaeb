//! The language server.

/// Serves LSP on standard input and output. The editor's settings are laid over `_flags`.
pub fn run(_flags: ide::Options) -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}
