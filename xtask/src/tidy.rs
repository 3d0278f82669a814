//! Rules of the workspace that the compiler does not check.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Result;

/// The packages that hold calculi, or register them.
const NAME_CALCULI: &[&str] = &["sealc-calculi", "sealc-passes", "sealc"];
/// A longer file has more than one job.
const LONGEST_FILE: usize = 450;

pub fn run() -> Result {
    let metadata = crate::metadata()?;
    let packages = metadata["packages"].as_array().ok_or("cargo lists no packages")?;
    let mut problems: Vec<_> = packages.iter().flat_map(layering).collect();
    let directory =
        |package: &Value| Some(Path::new(package["manifest_path"].as_str()?).parent()?.to_owned());
    for file in packages.iter().filter_map(directory).flat_map(rust_files) {
        problems.extend(
            shape(&std::fs::read_to_string(&file)?)
                .map(|problem| format!("{}: {problem}", file.display())),
        );
    }
    if problems.is_empty() {
        println!("tidy: {} packages are in order", packages.len());
        return Ok(());
    }
    Err(problems.join("\n").into())
}

/// A core crate depends on no calculus, and an example on nothing but the front door.
fn layering(package: &Value) -> Vec<String> {
    let name = package["name"].as_str().unwrap_or_default();
    let folder = package["manifest_path"]
        .as_str()
        .map(Path::new)
        .and_then(|manifest| manifest.ancestors().nth(2)?.file_name());
    let is_allowed = |dependency: &str| match folder.and_then(|folder| folder.to_str()) {
        Some("examples") => dependency == "sealc",
        Some("crates") if !NAME_CALCULI.contains(&name) => !NAME_CALCULI.contains(&dependency),
        _ => true,
    };
    let dependencies = package["dependencies"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|it| it["name"].as_str());
    dependencies
        .filter(|dependency| !is_allowed(dependency))
        .map(|dependency| format!("{name} may not depend on {dependency}"))
        .collect()
}

fn shape(text: &str) -> Option<String> {
    match text.lines().count() {
        _ if !text.starts_with("//!") => {
            Some("it does not start by saying what it is for".to_owned())
        }
        lines if lines > LONGEST_FILE => Some(format!("it has {lines} lines; split it")),
        _ => None,
    }
}

fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    match std::fs::read_dir(&path) {
        Ok(entries) => entries.flatten().flat_map(|entry| rust_files(entry.path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|it| it == "rs").then_some(path)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn problems(directory: &str, name: &str, dependency: &str) -> usize {
        let manifest = format!("/checkout/{directory}/Cargo.toml");
        layering(&serde_json::json!({"name": name, "manifest_path": manifest, "dependencies": [{"name": dependency}]})).len()
    }

    #[test]
    fn a_core_crate_may_not_depend_on_a_calculus() {
        assert_eq!(problems("crates/eval", "sealc-eval", "sealc-calculi"), 1);
        assert_eq!(problems("crates/eval", "sealc-eval", "sealc-ir"), 0);
        assert_eq!(problems("crates/sealc", "sealc", "sealc-calculi"), 0);
        assert_eq!(problems("examples/staged", "sealc-staged", "sealc-ir"), 1);
    }
}
