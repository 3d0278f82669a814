//! These helpers are shared by the end-to-end tests.
//!
//! A test of the command writes its files into a [`Sandbox`], runs `sealc` there, and asserts on
//! the [`Output`]:
//!
//! ```text
//! let sandbox = Sandbox::with("a.seal", "levels H  def leak (s : [bool]_H) = s^H");
//! sandbox.sealc("check a.seal").exits(1).says("cannot unseal");
//! ```
//!
//! A test of a property takes its programs from [`well_typed_fixtures`], or generates them with
//! [`shapes`], [`surface`] or [`circuits`]. It sizes its input with [`quick_or_full`], and calls
//! [`at_least`] so that it cannot pass vacuously. [`further`] has extra calculi to test with.

mod calculus;
pub mod circuits;
pub mod coq;
pub mod further;
pub mod shapes;
pub mod surface;

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use sealc::ir::Code;
use sealc::{Compiler, Limits, Module, Source};
use tempfile::TempDir;

/// Returns the root of the checkout.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("tests lie in the workspace").to_owned()
}

/// Returns the path of one of this package's binaries.
pub fn binary(name: &str) -> PathBuf {
    let test = std::env::current_exe().expect("a running test has a path");
    test.ancestors()
        .nth(2)
        .expect("tests lie in deps/")
        .join(format!("{name}{}", std::env::consts::EXE_SUFFIX))
}

/// Returns the path of the `sealc` command under test.
pub fn sealc() -> PathBuf {
    binary("sealc-under-test")
}

/// Looks up the program `name` in `PATH`.
pub fn find_program(name: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).map(|directory| directory.join(name)).find(|file| file.is_file())
}

/// Finds an external program that a test needs. If it is missing, this prints that the test is
/// skipped and returns `None`, or panics in CI.
pub fn tool(name: &str) -> Option<PathBuf> {
    let found = find_program(name);
    if found.is_none() {
        assert!(std::env::var_os("CI").is_none(), "CI must have `{name}`");
        // This writes to the stream directly, since the test harness captures `eprintln!`.
        _ = writeln!(std::io::stderr(), "skipped: `{name}` is not installed");
    }
    found
}

/// Returns the sorted paths of the programs under `fixtures/` that are in a built-in calculus.
pub fn fixtures() -> Vec<PathBuf> {
    let list = |directory: PathBuf| {
        std::fs::read_dir(directory).into_iter().flatten().flatten().map(|entry| entry.path())
    };
    let calculi: Vec<_> =
        sealc::Compiler::new().registry().calculi().map(|dialect| dialect.name).collect();
    let is_program =
        |path: &PathBuf| path.extension().is_some_and(|it| calculi.iter().any(|name| it == *name));
    let mut programs: Vec<_> =
        list(root().join("fixtures")).flat_map(list).filter(is_program).collect();
    programs.sort();
    programs
}

/// Returns the sorted files in a `folder` of the checkout whose extension satisfies `is_wanted`.
fn files_in(folder: &str, is_wanted: impl Fn(&OsStr) -> bool) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join(folder)).expect("a folder of the checkout");
    let paths = entries.flatten().map(|entry| entry.path());
    let mut files = Vec::from_iter(paths.filter(|it| it.extension().is_some_and(&is_wanted)));
    files.sort();
    files
}

/// Returns the sorted calculus files in a `folder` of the checkout.
pub fn calculus_files(folder: &str) -> Vec<PathBuf> {
    files_in(folder, |extension| extension == "calculus")
}

/// This folder of the checkout holds the calculi that ship as files.
pub const EXAMPLE_CALCULI: &str = "examples/calculi";

/// Returns a compiler with the built-in calculi and those in [`EXAMPLE_CALCULI`].
pub fn example_compiler() -> Compiler {
    let files = Vec::from_iter(calculus_files(EXAMPLE_CALCULI).iter().map(|it| fixture(it)));
    Compiler::new().with_rules(&files).unwrap_or_else(|error| panic!("{}", error.render(&files[0])))
}

/// Returns the path of every program that is written in a calculus of [`EXAMPLE_CALCULI`].
pub fn example_programs() -> Vec<PathBuf> {
    let programs = |folder| files_in(folder, |extension| extension != "calculus");
    ["fixtures/calculi", EXAMPLE_CALCULI].map(programs).concat()
}

/// Loads the fixture at `path`, with the files beside it that it imports.
pub fn fixture(path: &Path) -> Source {
    let read = |path: &Path| {
        let text = std::fs::read_to_string(path).expect("a readable fixture");
        Source::new(path.to_string_lossy(), text)
    };
    read(path).with_imports(&Limits::default(), |_, name| Ok(read(&path.with_file_name(name))))
}

/// Checks every fixture, and returns those that are well typed.
pub fn well_typed_fixtures() -> Vec<Module> {
    let compiler = Compiler::new();
    let check = |path: PathBuf| compiler.check(&fixture(&path)).ok();
    let programs: Vec<_> = fixtures().into_iter().filter_map(check).collect();
    at_least(25, programs.len());
    programs
}

/// Converts `module` to the calculus `to`. Returns `None` if there is no route, or if a partial
/// pass refuses the program.
#[track_caller]
pub fn converted(module: &Module, to: &str) -> Option<Module> {
    let compiler = Compiler::new();
    let target = compiler.registry().calculus(to).expect("a known calculus");
    compiler.registry().route(module.dialect(), target).ok()?;
    match compiler.convert(module.clone(), to) {
        Ok(image) => Some(image),
        Err(error) if error.diagnostics()[0].code == Code::Untranslatable => None,
        Err(error) => panic!("{error}\n{}", sealc::print(module, sealc::Spelling::Ascii)),
    }
}

/// Asserts that a property was checked on enough cases to mean something.
#[track_caller]
pub fn at_least(enough: usize, cases: usize) {
    assert!(cases >= enough, "only {cases} cases, of at least {enough}");
}

/// Returns the size for a test's input: `quick` under `cargo test`, `full` under
/// `cargo xtask sweep`.
pub fn quick_or_full<T>(quick: T, full: T) -> T {
    if std::env::var_os("SEALC_SWEEP").is_some() { full } else { quick }
}

/// Splits a command line into words. Single quotes group, and nothing else is special.
pub fn words(line: &str) -> Vec<String> {
    let (mut words, mut word, mut is_quoted) = (Vec::new(), None::<String>, false);
    for c in line.chars() {
        match c {
            '\'' if is_quoted || word.is_none() => {
                (is_quoted, word) = (!is_quoted, Some(word.unwrap_or_default()))
            }
            ' ' if !is_quoted => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    words
}

/// Holds the exit code and the output of a finished process.
#[derive(Debug)]
pub struct Output {
    /// The exit code is `None` if a signal ended the process.
    pub code: Option<i32>,
    /// This is the standard output, decoded lossily as UTF-8.
    pub stdout: String,
    /// This is the standard error, decoded lossily as UTF-8.
    pub stderr: String,
}

impl Output {
    /// Asserts the exit code.
    #[track_caller]
    pub fn exits(self, code: i32) -> Output {
        let clip = |text: &str| text.chars().take(4000).collect::<String>();
        assert_eq!(
            self.code,
            Some(code),
            "\nstdout:\n{}\nstderr:\n{}",
            clip(&self.stdout),
            clip(&self.stderr)
        );
        self
    }

    /// Asserts success, and returns the standard output.
    #[track_caller]
    pub fn succeeds(self) -> String {
        self.exits(0).stdout
    }

    /// Asserts that standard error contains `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Output {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    /// Parses the standard output as one JSON value.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }
}

/// A sandbox is a temporary directory in which commands run.
pub struct Sandbox(TempDir);

impl Default for Sandbox {
    fn default() -> Self {
        Sandbox(TempDir::new().expect("a scratch directory"))
    }
}

impl Sandbox {
    /// Creates a sandbox that holds one file.
    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Sandbox {
        let sandbox = Sandbox::default();
        sandbox.write(name, contents);
        sandbox
    }

    /// Returns the path of `name` in the sandbox.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).expect("a writable scratch directory");
    }

    /// Reads a file.
    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Returns the sorted names of the entries in `directory`.
    pub fn list(&self, directory: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(directory)).into_iter().flatten().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    /// Runs `sealc` with the [`words`] of `line`.
    pub fn sealc(&self, line: &str) -> Output {
        self.run(sealc(), words(line), "")
    }

    /// Runs `sealc` with the arguments `line`, with its memory capped to match its work limit.
    ///
    /// A sweep uses the default work limit and 4 GiB. `cargo test` uses a twentieth of both, with
    /// 100 MiB more for the process itself.
    pub fn sealc_in_bounded_memory(&self, line: &str) -> Output {
        let twentieth = format!("--max-work {}", Limits::default().work / 20);
        let (mebibytes, flag) = quick_or_full((4096 / 20 + 100, &*twentieth), (4096, ""));
        self.shell(&format!("ulimit -v {}; \"$SEALC\" {line} {flag}", mebibytes * 1024))
    }

    /// Runs a shell script, in which `$SEALC` is the command under test.
    pub fn shell(&self, script: &str) -> Output {
        self.run("sh", ["-c", script], "")
    }

    /// Returns a command that runs `program` in the sandbox, with its standard streams piped.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("TMPDIR", self.0.path())
            .env("SEALC", sealc())
            .env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs `program` with `input` on its standard input.
    pub fn run(
        &self,
        program: impl AsRef<OsStr>,
        arguments: impl IntoIterator<Item: AsRef<OsStr>>,
        input: &str,
    ) -> Output {
        let mut child =
            self.command(program).args(arguments).spawn().expect("a program that starts");
        let mut stdin = child.stdin.take().expect("a piped standard input");
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input.as_bytes()));
            child.wait_with_output().expect("a program that ends")
        });
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Output {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}
