//! Runs the OCaml, Haskell and Coq compilers, each on many exported files at once.

use std::path::PathBuf;

use sealc_tests::{Output, Sandbox, tool};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Language {
    Ocaml,
    Haskell,
    Coq,
}

impl Language {
    /// Returns this language's entry of `[ocaml, haskell, coq]`.
    pub fn pick<T: Copy>(self, choices: [T; 3]) -> T {
        choices[self as usize]
    }

    pub fn flag(self) -> &'static str {
        self.pick(["ocaml", "haskell", "coq"])
    }
}

/// A host is a compiler together with a directory of exported modules.
pub struct Host {
    pub language: Language,
    pub sandbox: Sandbox,
    compiler: PathBuf,
    modules: Vec<String>,
}

impl Host {
    pub fn new(language: Language) -> Option<Host> {
        let compiler = tool(language.pick(["ocamlc", "ghc", "coqc"]))?;
        Some(Host { language, sandbox: Sandbox::default(), compiler, modules: Vec::new() })
    }

    fn file(&self, module: &str) -> String {
        format!("{module}.{}", self.language.pick(["ml", "hs", "v"]))
    }

    /// Exports `program`, which needs a `calculus` line, as `module`, and returns the file's text.
    pub fn export(&mut self, module: &str, program: &str) -> String {
        let file = self.file(module);
        let arguments = ["export", "-", "--to", self.language.flag(), "-o", &file];
        self.sandbox.run(sealc_tests::sealc(), arguments, program).succeeds();
        self.modules.push(module.to_owned());
        self.sandbox.read(&file)
    }

    /// Compiles one module alone, as a user would.
    pub fn compile(&self, module: &str) -> Output {
        let flag = self.language.pick(["-c", "-c", "-q"]);
        self.sandbox.run(&self.compiler, [flag, &self.file(module)], "")
    }

    /// Compiles every module, and runs a client that has `declarations` and prints `booleans`.
    pub fn client(&self, declarations: &str, booleans: &[String]) -> Output {
        let each = |items: &[String], line: &dyn Fn(&str) -> String| {
            items.iter().map(|item| line(item) + "\n").collect::<String>()
        };
        let client = self.file("Client");
        let (text, arguments) = match self.language {
            Language::Ocaml => {
                let print = |it: &str| format!("let () = print_endline (string_of_bool ({it}))");
                let mut files: Vec<_> = self.modules.iter().map(|it| self.file(it)).collect();
                files.push(client.clone());
                (format!("{declarations}\n{}", each(booleans, &print)), files)
            }
            Language::Haskell => {
                let imports = each(&self.modules, &|it| format!("import qualified {it}"));
                let prints = each(booleans, &|it| format!("  print (({it}) :: Bool)"));
                let text = format!("{imports}{declarations}\nmain = do\n{prints}  return ()\n");
                (text, ["-ignore-dot-ghci", "-e", "main", &client].map(String::from).into())
            }
            // coqc is slow to start and takes only one file, so the client loads every module.
            Language::Coq => {
                let include = |it: &str| format!("Module {it}. Load \"./{it}.v\". End {it}.");
                let prints = each(booleans, &|it| format!("Compute ({it} : bool)."));
                let text = format!("{}{declarations}\n{prints}", each(&self.modules, &include));
                (text, vec![client.clone()])
            }
        };
        self.sandbox.write(&client, text);
        let compiled = self.sandbox.run(&self.compiler, arguments, "");
        if self.language == Language::Ocaml && compiled.code == Some(0) {
            return Output { stderr: compiled.stderr, ..self.sandbox.shell("./a.out") };
        }
        compiled
    }

    /// Asserts that everything compiles with no warning, and that each boolean is as expected.
    #[track_caller]
    pub fn computes(&self, declarations: &str, expected: &[(impl ToString, bool)]) {
        let booleans: Vec<_> = expected.iter().map(|(boolean, _)| boolean.to_string()).collect();
        let output = self.client(declarations, &booleans).exits(0);
        assert_eq!(output.stderr, "");
        let printed = output.stdout.to_lowercase();
        let values: Vec<bool> = printed.split_whitespace().flat_map(str::parse).collect();
        assert_eq!(values.len(), expected.len(), "{printed}");
        for ((boolean, expected), value) in expected.iter().zip(values) {
            assert_eq!(value, *expected, "{}", boolean.to_string());
        }
    }
}
