//! Checks the rules of the workspace that the compiler cannot. `docs/architecture.md` gives the
//! reasons for them.

mod files;
mod layers;
mod modules;
mod packages;

use std::path::{Path, PathBuf};

use crate::Result;
use files::File;

pub fn run() -> Result {
    let metadata = crate::metadata()?;
    let packages = metadata["packages"].as_array().ok_or("cargo lists no packages")?;
    let (mut problems, mut all) = (Vec::new(), Vec::new());
    for package in packages {
        let manifest = Path::new(package["manifest_path"].as_str().ok_or("no manifest")?);
        let directory = manifest.parent().ok_or("no directory")?;
        let read = |path: PathBuf| Ok(File { text: std::fs::read_to_string(&path)?, path });
        let files: Vec<_> =
            rust_files(directory.to_owned()).into_iter().map(read).collect::<Result<_>>()?;
        problems.extend(layers::check(package));
        problems.extend(packages::check(package, directory, &sealc_tests::root()));
        problems.extend(modules::check(&directory.join("src"), &files)?);
        all.extend(files);
    }
    problems.extend(files::check(&all));

    let mut tree = crate::cargo(
        "tree --package sealc --no-default-features --edges normal,build --prefix none",
    );
    let library = tree.output()?;
    if !library.status.success() {
        return Err(String::from_utf8_lossy(&library.stderr).into());
    }
    problems.extend(layers::check_library(&String::from_utf8(library.stdout)?));
    if problems.is_empty() {
        println!("tidy: {} packages are in order", packages.len());
        return Ok(());
    }
    Err(problems.join("\n").into())
}

/// Returns the Rust files under `path`, except those that npm has installed.
fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    match std::fs::read_dir(&path) {
        Ok(_) if path.ends_with("node_modules") => Vec::new(),
        Ok(entries) => entries.flatten().flat_map(|entry| rust_files(entry.path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|it| it == "rs").then_some(path)),
    }
}
