//! A language server for CMake that resolves usage requirements without a configure step.

mod cli;
mod json;
mod server;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
