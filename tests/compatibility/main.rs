//! What each release wrote still opens, and its scripts still run. `README.md` describes the data.

use std::path::{Path, PathBuf};

use sealc::testkit::{Keys, canonical};
use sealc::{Compiler, Limits, Module, Source, Spelling};
use sealc_tests::{Sandbox, root};
use serde_json::Value;

/// The fields whose text is for people, and may improve.
const WORDING: [&str; 3] = ["message", "help", "reason"];

/// The frozen data of one release. The counts show that none of it is passed over.
struct Release {
    directory: &'static str,
    /// The conversion whose JSON dumps are stored.
    dumped: &'static str,
    programs: usize,
    dumps: usize,
    calls: usize,
}

const RELEASES: [Release; 3] = [
    Release {
        directory: "release-1",
        dumped: "convert small.slam --to sysf",
        programs: 25,
        dumps: 6,
        calls: 50,
    },
    Release {
        directory: "release-2",
        dumped: "convert small.lsec --to sdcc",
        programs: 32,
        dumps: 3,
        calls: 80,
    },
    Release {
        directory: "release-3",
        dumped: "convert small.sdc --to seal",
        programs: 28,
        dumps: 2,
        calls: 170,
    },
];

impl Release {
    fn path(&self, name: &str) -> PathBuf {
        root().join("tests/compatibility").join(self.directory).join(name)
    }

    fn list(&self, folder: &str) -> impl Iterator<Item = PathBuf> {
        std::fs::read_dir(self.path(folder)).unwrap().map(|entry| entry.unwrap().path())
    }

    /// A compiler that also knows the calculus files that lie directly in `inputs`.
    fn compiler(&self) -> Compiler {
        let is_calculus = |path: &PathBuf| path.extension().is_some_and(|it| it == "calculus");
        let files = Vec::from_iter(self.list("inputs").filter(is_calculus).map(|it| source(&it)));
        Compiler::new().with_rules(&files).unwrap()
    }

    /// A directory that holds the inputs, and under `files` what the release wrote.
    fn sandbox(&self) -> Sandbox {
        let (sandbox, inputs, files) =
            (Sandbox::default(), self.path("inputs/."), self.path("files"));
        sandbox.run("cp", [Path::new("-R"), &inputs, &files, Path::new(".")], "").succeeds();
        sandbox
    }
}

fn source(path: &Path) -> Source {
    let bytes = std::fs::read(path).unwrap();
    Source::decode(path.to_string_lossy(), bytes, &Limits::default()).unwrap()
}

fn is_dump(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "json")
}

/// Whether `new` has all that `old` has. It may have more fields.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old.iter().all(|(key, old)| {
            let is_evidence = key == "definitions" && old[0].is_string();
            let may_differ = is_evidence || WORDING.contains(&key.as_str());
            new.get(key).is_some_and(|new| may_differ || holds(new, old))
        }),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

fn definitions(module: &Module) -> Vec<(&str, String)> {
    let spelled = |(var, body)| (module.name(var), canonical(module, body, Keys::Exact));
    module.definitions().map(spelled).collect()
}

#[test]
fn stored_programs_open_whole() {
    RELEASES.iter().for_each(open_stored_programs);
}

fn open_stored_programs(release: &Release) {
    let (compiler, mut opened) = (release.compiler(), 0);
    let tokens = |text: &str| text.split_whitespace().collect::<String>();
    for path in release.list("files").filter(|path| !is_dump(path)) {
        let (name, source) = (path.to_string_lossy(), source(&path));
        let checked = compiler.read(&source, &Default::default()).unwrap();
        assert_eq!(checked.type_errors, [], "{name}");
        assert_eq!(checked.is_ok(), !name.contains("leak-witness"), "{name}");
        let spelling = if name.contains("unicode") { Spelling::Unicode } else { Spelling::Ascii };
        let printed = sealc::print(&checked.module, spelling);
        if printed.matches("type _T").count() > source.text().matches("type _T").count() {
            // The printer has named a large type, so the text differs where that type stood.
            let again = compiler.check(&Source::new("printed", printed)).unwrap();
            assert_eq!(definitions(&again), definitions(&checked.module), "{name}");
            assert_eq!(again.definitions().count(), source.text().matches("\ndef ").count());
        } else {
            assert_eq!(tokens(&printed), tokens(source.text()), "{name}");
        }
        opened += 1;
    }
    assert_eq!(opened, release.programs);
}

#[test]
fn json_dumps_keep_every_field() {
    RELEASES.iter().for_each(compare_dumps);
}

fn compare_dumps(release: &Release) {
    let (sandbox, mut compared) = (release.sandbox(), 0);
    sandbox.sealc(&format!("{} --dump-dir dumps --dump-format json", release.dumped)).succeeds();
    for path in release.list("files").filter(|path| is_dump(path)) {
        let name = path.file_name().unwrap().to_string_lossy();
        let [new, old] =
            [sandbox.read(&format!("dumps/{name}")), std::fs::read_to_string(&path).unwrap()]
                .map(|text| serde_json::from_str::<Value>(&text).unwrap());
        assert!(holds(&new, &old), "{name} is now:\n{new}");
        compared += 1;
    }
    assert_eq!(compared, release.dumps);
}

#[test]
fn calls_keep_their_exit_codes_and_their_results() {
    RELEASES.iter().for_each(repeat_calls);
}

fn repeat_calls(release: &Release) {
    let calls = std::fs::read_to_string(release.path("calls.jsonl")).unwrap();
    for call in calls.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let output = release.sandbox().sealc(call["call"].as_str().unwrap());
        assert_eq!(output.code.map(i64::from), call["exit"].as_i64(), "{call}: {output:?}");
        if let Some(old) = call.get("json") {
            assert!(holds(&output.json(), old), "{call}: {output:?}");
        }
        if let Some(value) = call.get("prints") {
            assert_eq!(output.stdout.trim_end(), value, "{call}");
        }
    }
    assert_eq!(calls.lines().count(), release.calls);
}
