//! Checks that a published package holds its licences, and pins the exact version of each workspace
//! crate that it depends on.
//!
//! Only the exports of the crate `sealc` are stable. The other crates may change their interfaces
//! in any release, so crates of different releases must never be built together.

use std::path::Path;

use serde_json::Value;

const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

/// Reports the problems of `package`, which lies in `directory` of the checkout at `root`.
pub fn check(package: &Value, directory: &Path, root: &Path) -> Vec<String> {
    // Cargo gives `publish = false` as an empty list of registries.
    if package["publish"].as_array().is_some_and(Vec::is_empty) {
        return Vec::new();
    }
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let (name, exact) = (text(&package["name"]), format!("={}", text(&package["version"])));

    let holds = |licence: &str| {
        let [ours, original] = [directory, root].map(|it| std::fs::read(it.join(licence)).ok());
        ours.is_some() && ours == original
    };
    let missing = LICENCES.into_iter().filter(|licence| !holds(licence));
    let missing =
        missing.map(|licence| format!("{name} lacks {licence}; link to the one at the root"));

    let dependencies = package["dependencies"].as_array().into_iter().flatten();
    let loose = dependencies.filter(|it| it["path"].is_string() && it["req"] != *exact);
    let loose =
        loose.map(|it| format!("{name} must ask for version {exact} of {}", text(&it["name"])));
    missing.chain(loose).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn each_rule_finds_its_fault() {
        let root = sealc_tests::root();
        for (directory, publish, requirement, expected) in [
            ("crates/ir", json!(null), "=0.3.0", &[][..]),
            ("crates/ir", json!(null), "^0.3.0", &["a must ask for version =0.3.0 of b"]),
            ("docs", json!(null), "=0.3.0", &["a lacks LICENSE-APACHE", "a lacks LICENSE-MIT"]),
            ("docs", json!([]), "*", &[]),
        ] {
            let dependencies = json!([{"name": "b", "path": "../b", "req": requirement}, {"name": "c", "req": "^1"}]);
            let package = json!({"name": "a", "version": "0.3.0", "publish": publish, "dependencies": dependencies});
            let problems = check(&package, &root.join(directory), &root);
            let causes = Vec::from_iter(problems.iter().filter_map(|it| it.split(';').next()));
            assert_eq!(causes, expected);
        }
    }
}
