//! Finds or installs a Rust toolchain that compiles for other systems than this one.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::{Result, scratch, succeed};

/// The release of Rust that is taken from conda-forge. It has a standard library for each target.
const CONDA_VERSION: &str = "1.96.0";

/// Returns the folder that holds `cargo` and `rustc` for `targets`.
///
/// A standard library works only with the compiler that built it. So where rustup cannot add the
/// targets, a whole toolchain comes from conda-forge.
pub fn with_targets(targets: &[&str]) -> Result<PathBuf> {
    let prefix = scratch("cross")?.join("toolchain");
    let (ours, conda) = (print(Path::new("rustc"), &["sysroot"])?.join("bin"), prefix.join("bin"));
    let has_targets = |folder: &&PathBuf| {
        let library = |target| print(&folder.join("rustc"), &["target-libdir", "--target", target]);
        targets.iter().all(|target| library(target).is_ok_and(|it| it.is_dir()))
    };
    if let Some(folder) = [&ours, &conda].into_iter().find(has_targets) {
        return Ok(folder.clone());
    }
    if succeed(Command::new("rustup").args(["target", "add"]).args(targets)).is_ok() {
        return Ok(ours);
    }
    eprintln!("rustup cannot add {}, so Rust is taken from conda-forge", targets.join(" or "));
    let mut micromamba = Command::new("micromamba");
    micromamba.arg(if conda.is_dir() { "install" } else { "create" }).arg("--prefix").arg(&prefix);
    micromamba.args(["--yes", "--quiet", "--override-channels", "--channel", "conda-forge"]);
    micromamba.arg(format!("rust={CONDA_VERSION}")).stdout(Stdio::null());
    micromamba.args(targets.iter().map(|target| format!("rust-std-{target}={CONDA_VERSION}")));
    succeed(&mut micromamba).map_err(|error| {
        format!("neither rustup nor micromamba can install Rust for {targets:?}: {error}")
    })?;
    Ok(conda)
}

/// Returns the path that `rustc --print` gives for `question`.
fn print(rustc: &Path, question: &[&str]) -> Result<PathBuf> {
    let output = Command::new(rustc).arg("--print").args(question).output()?;
    Ok(String::from_utf8(output.stdout)?.trim_end().into())
}
