//! Checks which crate depends on which, and what the library pulls in without its default features.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

/// The layers, lowest first. A crate may depend only on crates of lower layers. So the pass manager
/// has no parser, nothing below the command knows the terminal, and only `sealc-passes` and `sealc`
/// can name a calculus.
const LAYERS: &[&[&str]] = &[
    &["sealc-ir"],
    &["sealc-grammar", "sealc-surface"],
    &["sealc-layout", "sealc-eval", "sealc-multiexec"],
    &["sealc-print"],
    &["sealc-pipeline", "sealc-equiv", "sealc-derivation", "sealc-export", "sealc-syntax"],
    &[
        "sealc-elaborate",
        "sealc-editor",
        "sealc-dump",
        "sealc-report",
        "sealc-rules",
        "sealc-infer",
        "sealc-certify",
    ],
    &["sealc-driver", "sealc-testkit"],
    &["sealc-loader"],
    &["sealc-lsp"],
    &["sealc-cli", "sealc-calculi"],
    &["sealc-passes"],
    &["sealc"],
    &["sealc-playground"],
];

/// The most packages that an embedder may have to build with the default features off.
const MAX_PACKAGES: usize = 80;
const FOR_TERMINALS_AND_EDITORS: [&str; 8] = [
    "sealc-loader",
    "sealc-cli",
    "sealc-lsp",
    "clap",
    "rustyline",
    "indicatif",
    "signal-hook",
    "gen-lsp-types",
];

/// Reports the dependencies of `package` that break the layers. An example may use only `sealc`.
pub fn check(package: &Value) -> Vec<String> {
    let layer = |name: &str| LAYERS.iter().position(|layer| layer.contains(&name));
    let name = package["name"].as_str().unwrap_or_default();
    let manifest = Path::new(package["manifest_path"].as_str().unwrap_or_default());
    let is_in = |folder| manifest.ancestors().nth(2).is_some_and(|it| it.ends_with(folder));
    if is_in("crates") && layer(name).is_none() {
        return vec![format!("{name} has no layer; give it one in xtask/src/tidy/layers.rs")];
    }
    let is_allowed = |dependency: &str| match (layer(name), layer(dependency)) {
        _ if is_in("examples") => dependency == "sealc",
        (Some(own), Some(other)) => other < own,
        _ => true,
    };
    // Dev-dependencies are exempt, so that a crate's tests may use real calculi.
    let all = package["dependencies"].as_array().into_iter().flatten();
    let names = all.filter(|it| it["kind"] != "dev").filter_map(|it| it["name"].as_str());
    names.filter(|it| !is_allowed(it)).map(|it| format!("{name} may not depend on {it}")).collect()
}

/// Reports unwanted or too many packages in `tree`, the library's output of `cargo tree`.
pub fn check_library(tree: &str) -> Vec<String> {
    let packages: BTreeSet<_> =
        tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>()).collect();
    let unwanted =
        packages.iter().map(|it| it[0]).filter(|it| FOR_TERMINALS_AND_EDITORS.contains(it));
    let count = (packages.len() > MAX_PACKAGES).then(|| format!("{} packages", packages.len()));
    let all = unwanted.map(str::to_owned).chain(count);
    all.map(|what| format!("the library alone builds {what}")).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_crate_depends_only_on_earlier_layers() {
        for (directory, name, dependency, is_allowed) in [
            ("crates/eval", "sealc-eval", "sealc-ir", true),
            ("crates/eval", "sealc-eval", "bumpalo", true),
            ("crates/eval", "sealc-eval", "sealc-calculi", false),
            ("crates/cli", "sealc-cli", "sealc-calculi", false),
            ("crates/pipeline", "sealc-pipeline", "sealc-syntax", false),
            ("crates/sealc", "sealc", "sealc-calculi", true),
            ("crates/new", "sealc-new", "sealc-ir", false),
            ("examples/staged", "sealc-staged", "sealc", true),
            ("examples/staged", "sealc-staged", "sealc-ir", false),
        ] {
            let manifest = format!("/checkout/{directory}/Cargo.toml");
            let package = json!({"name": name, "manifest_path": manifest, "dependencies": [{"name": dependency}]});
            assert_eq!(check(&package).is_empty(), is_allowed, "{name} on {dependency}");
        }
    }

    #[test]
    fn the_library_is_small_and_knows_no_terminal() {
        let tree =
            |count| (0..count).map(|it| format!("p{it} v1\np{it} v1 (*)\n")).collect::<String>();
        assert_eq!(check_library(&tree(80)), [""; 0]);
        assert_eq!(check_library(&tree(81)), ["the library alone builds 81 packages"]);
        assert_eq!(check_library("sealc v1\nclap v4\n"), ["the library alone builds clap"]);
    }
}
