//! Packs the binary as an archive, as a wheel and into the VS Code extension.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;

use crate::editors::package_vsix;
use crate::tools::Tools;
use crate::workspace::{Profile, analyzer, output, root, target_dir, write};

const NAME: &str = "cmake-analyzer";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Each system and processor, with the oldest platform that Rust's binaries for it run on.
const WHEEL_PLATFORMS: [(&str, &str, &str); 6] = [
    ("linux", "x86_64", "linux_x86_64"),
    ("linux", "aarch64", "linux_aarch64"),
    ("macos", "x86_64", "macosx_10_12_x86_64"),
    ("macos", "aarch64", "macosx_11_0_arm64"),
    ("windows", "x86_64", "win_amd64"),
    ("windows", "aarch64", "win_arm64"),
];

#[derive(clap::Args)]
pub struct Args {
    /// Where the packages go [default: target/dist]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Pack this binary, and build none
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// Leave out the extension, which needs Node
    #[arg(long)]
    no_vsix: bool,
    /// Install the archive and the wheel outside the checkout, and try each on the example
    #[arg(long)]
    verify: bool,
}

pub fn run(args: Args) -> Result<()> {
    let binary = args
        .binary
        .map_or_else(|| analyzer(Profile::Release), |it| Ok(std::path::absolute(it)?))?;
    let out = std::path::absolute(args.out.unwrap_or_else(|| target_dir().join("dist")))?;
    fs::create_dir_all(&out)?;
    let tools = Tools::install(&["wheel"])?;
    let mut packages = vec![archive(&tools, &binary, &out)?, wheel(&tools, &binary, &out)?];
    if args.verify {
        verify(&tools, &packages[0], &packages[1])?;
    }
    if !args.no_vsix {
        let vsix = out.join(format!("{}.vsix", stem()));
        package_vsix(&binary, &vsix)?;
        packages.push(vsix);
    }
    packages.iter().for_each(|package| println!("{}", package.display()));
    Ok(())
}

fn stem() -> String {
    format!("{NAME}-{VERSION}-{ARCH}-{OS}")
}

fn program() -> String {
    format!("{NAME}{EXE_SUFFIX}")
}

fn copy_as(file: &Path, folder: &Path, name: &str) -> Result<()> {
    fs::create_dir_all(folder)?;
    fs::copy(file, folder.join(name))
        .map(drop)
        .with_context(|| format!("cannot copy {}", file.display()))
}

fn archive(tools: &Tools, binary: &Path, out: &Path) -> Result<PathBuf> {
    let stage = TempDir::new()?;
    let folder = stage.path().join(stem());
    copy_as(binary, &folder, &program())?;
    copy_as(&root().join("LICENSE"), &folder, "LICENSE")?;
    for (shell, file) in [
        ("bash", format!("{NAME}.bash")),
        ("zsh", format!("_{NAME}")),
        ("fish", format!("{NAME}.fish")),
    ] {
        write(
            &folder.join("completions").join(file),
            output(Command::new(binary).args(["completions", shell]))?,
        )?;
    }
    let (ending, mode, format) =
        if cfg!(windows) { ("zip", "cf", "zip") } else { ("tar.gz", "czf", "gnutar") };
    let archive = out.join(format!("{}.{ending}", stem()));
    let mut pack = tools.command("cmake");
    pack.args(["-E", "tar", mode]).arg(&archive).arg(format!("--format={format}")).arg(stem());
    output(pack.current_dir(&stage))?;
    Ok(archive)
}

fn wheel(tools: &Tools, binary: &Path, out: &Path) -> Result<PathBuf> {
    let Some((.., platform)) =
        WHEEL_PLATFORMS.iter().find(|(os, arch, _)| (*os, *arch) == (OS, ARCH))
    else {
        bail!("no wheel platform is known for {ARCH} {OS}");
    };
    let stage = TempDir::new()?;
    let package = format!("{}-{VERSION}", NAME.replace('-', "_"));
    let tag = format!("py3-none-{platform}");
    let info = stage.path().join(format!("{package}.dist-info"));
    copy_as(binary, &stage.path().join(format!("{package}.data/scripts")), &program())?;
    copy_as(&root().join("LICENSE"), &info, "LICENSE")?;
    write(
        &info.join("WHEEL"),
        format!("Wheel-Version: 1.0\nGenerator: xtask\nRoot-Is-Purelib: false\nTag: {tag}\n"),
    )?;
    let summary = "A language server for CMake that needs no configure step";
    let license = env!("CARGO_PKG_LICENSE");
    write(
        &info.join("METADATA"),
        format!(
            "Metadata-Version: 2.1\nName: {NAME}\nVersion: {VERSION}\nSummary: {summary}\nLicense: {license}\n"
        ),
    )?;
    output(
        tools
            .command("python")
            .args(["-m", "wheel", "pack", "--dest-dir"])
            .arg(out)
            .arg(stage.path()),
    )?;
    Ok(out.join(format!("{package}-{tag}.whl")))
}

fn verify(tools: &Tools, archive: &Path, wheel: &Path) -> Result<()> {
    let scratch = TempDir::new()?;
    output(tools.command("cmake").args(["-E", "tar", "xf"]).arg(archive).current_dir(&scratch))?;
    let site = scratch.path().join("site");
    output(
        tools
            .command("python")
            .args(["-m", "pip", "install", "--no-index", "--target"])
            .arg(&site)
            .arg(wheel),
    )?;
    for folder in [scratch.path().join(stem()), site.join("bin")] {
        let mut show = tools.command(folder.join(program()));
        let shown = output(
            show.args(["show", "app"]).arg(root().join("examples/hello")).current_dir(&scratch),
        )?;
        ensure!(
            shown.contains("CODEC_RATE=44100"),
            "{show:?} does not resolve the example:\n{shown}"
        );
    }
    Ok(())
}
