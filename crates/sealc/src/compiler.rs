//! The [`Compiler`], and the list of built-in calculi and passes.

use sealc_calculi::{Dcc, Dccfix, Dccpc, Lsec, Sdcc, Seal, Stlc, Sysf};
use sealc_driver::{Checked, Driver, Error, ReadOptions, Suggestions, error_of};
use sealc_grammar::Spelling;
use sealc_ir::{Calculus, Dialect, Limits, Module};
use sealc_passes as passes;
use sealc_pipeline::{Pass, Registry, with_replaceable};
use sealc_syntax::Source;

/// A set of calculi and passes, with the limits that they run under.
#[derive(Clone, Debug)]
pub struct Compiler {
    pub(crate) driver: Driver,
}

impl Default for Compiler {
    fn default() -> Self {
        // A test checks that the notation of these calculi reads back, so it is not checked at
        // every start.
        let registry = Registry::default()
            .with_calculus::<Dcc>()
            .with_calculus::<Dccpc>()
            .with_calculus::<Seal>()
            .with_calculus::<Stlc>()
            .with_calculus::<Sysf>()
            .with_pass::<passes::DccToDccpc>()
            .with_pass::<passes::DccpcToSeal>()
            .with_pass::<passes::SealToStlc>()
            .with_pass::<passes::StlcToSeal>()
            .with_pass::<passes::SealToDccpc>()
            .with_pass::<passes::DccpcToDcc>()
            .with_pass::<passes::StlcToSysf>()
            .with_pass::<passes::SlamToDcc>()
            .with_pass::<passes::SdccToDcc>()
            .with_pass::<passes::DccToSdcc>()
            .with_pass::<passes::LsecToDcc>()
            .with_pass::<passes::DccToDccfix>()
            .with_pass::<passes::DccfixToDcc>()
            .with_pass::<passes::Erase>()
            .with_pass::<passes::Normalize>()
            .with_pass::<passes::Simplify>();
        let registry = with_replaceable(registry, &[Sdcc::NAME, Lsec::NAME, Dccfix::NAME]);
        Compiler { driver: Driver::new(registry) }
    }
}

impl Compiler {
    /// Creates a compiler with the built-in calculi and passes, and the default limits.
    pub fn new() -> Compiler {
        Compiler::default()
    }

    /// Adds the calculus `C`. The source and target of a pass are added with it, and need no call.
    ///
    /// If the name of `C` is taken, one of its rules is ill formed, or its printed forms would not
    /// parse back, then every job fails with the reason. The names `sdcc`, `lsec` and `dccfix` do
    /// not count as taken: a calculus with one of them replaces that built-in calculus and its
    /// passes.
    pub fn with_calculus<C: Calculus>(self) -> Compiler {
        let registry = self.driver.registry.with_calculus::<C>();
        Compiler { driver: Driver { registry, ..self.driver } }
    }

    /// Adds the pass `P`, which replaces any pass of the same name.
    pub fn with_pass<P: Pass>(self) -> Compiler {
        let registry = self.driver.registry.with_pass::<P>();
        Compiler { driver: Driver { registry, ..self.driver } }
    }

    /// Adds the calculi that the calculus `files` state, with their passes.
    ///
    /// The files may come in any order. Each calculus that one of them extends, or has a pass to or
    /// from, must be among them or known already, since the library reads no file. A source that is
    /// called `NAME.calculus` must state the calculus `NAME`. Names are taken as for
    /// [`Compiler::with_calculus`], and a text that has been added before changes nothing.
    ///
    /// ```
    /// # use sealc::{Compiler, Source};
    /// let rules = Source::new("mine.calculus", "calculus mine\nextends dcc\n");
    /// let compiler = Compiler::new().with_rules(&[rules])?;
    /// compiler.check(&Source::new("a.mine", "levels H  def main = eta[H] true"))?;
    ///
    /// let faulty = Source::new("orphan.calculus", "calculus orphan\nextends nobody\n");
    /// let error = Compiler::new().with_rules(&[faulty]).unwrap_err();
    /// let file = error.calculus_file().unwrap();
    /// assert!(error.render(file).contains("orphan.calculus:2:9"));
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn with_rules(self, files: &[Source]) -> Result<Compiler, Error> {
        let driver = self.driver.with_rules(files.to_vec(), &mut |_, _| Ok(None))?;
        Ok(Compiler { driver })
    }

    /// Sets the limits on file size, levels and work that every job runs under.
    pub fn with_limits(self, limits: Limits) -> Compiler {
        Compiler { driver: Driver { limits, ..self.driver } }
    }

    /// Says whether the changes that might fix an error are checked, which they are by default.
    ///
    /// To check one, sealc reads a changed copy of the program. An embedder who needs only the
    /// verdict on a rejected program saves that time with [`Suggestions::Skip`].
    ///
    /// ```
    /// # use sealc::{Compiler, Source, Suggestions};
    /// let source = Source::new("a.stlc", "def f (n : u8) : u16 = n");
    /// let help = |compiler: Compiler| compiler.check(&source).unwrap_err().render(&source);
    /// assert!(help(Compiler::new()).contains("write `resize n`"));
    /// assert!(!help(Compiler::new().with_suggestions(Suggestions::Skip)).contains("`resize n`"));
    /// ```
    pub fn with_suggestions(self, suggestions: Suggestions) -> Compiler {
        Compiler { driver: Driver { suggestions, ..self.driver } }
    }

    /// Returns the known calculi and the passes between them.
    pub fn registry(&self) -> &Registry {
        &self.driver.registry
    }

    /// Returns the limits that every job runs under.
    pub fn limits(&self) -> &Limits {
        &self.driver.limits
    }

    /// Reads a program, and fails unless it is well typed. [`Compiler::read`] also gives its
    /// warnings.
    pub fn check(&self, source: &Source) -> Result<Module, Error> {
        let checked = self.read(source, &ReadOptions::default())?;
        if checked.is_ok() { Ok(checked.module) } else { Err(error_of(checked.errors())) }
    }

    /// Reads and checks a program, whose errors and warnings are part of the result.
    ///
    /// It fails only if the calculus is unknown, the options are wrong, or an added calculus was
    /// refused.
    pub fn read(&self, source: &Source, options: &ReadOptions) -> Result<Checked, Error> {
        self.driver.read(source, options)
    }

    /// Adds `term` to a simply typed program as a last, nameless definition, and checks the result.
    pub fn read_term(&self, module: Module, term: &Source) -> Checked {
        self.driver.read_term(module, term)
    }

    /// Returns the calculus of `source`: the one in `options`, or else the one in its `calculus`
    /// line, or else the one that its extension names.
    pub fn calculus_of(
        &self,
        source: &Source,
        options: &ReadOptions,
    ) -> Result<&'static Dialect, Error> {
        self.driver.calculus_of(source, options)
    }

    /// Converts a well-typed program by the cheapest route, and verifies each stage.
    ///
    /// To see the stages and the warnings of the passes, run a
    /// [`Manager`](crate::pipeline::Manager) with an [`Observer`](crate::pipeline::Observer).
    pub fn convert(&self, module: Module, calculus: &str) -> Result<Module, Error> {
        self.driver.convert(module, calculus)
    }

    /// Runs the named passes on a well-typed program, and verifies each stage.
    ///
    /// ```
    /// # use sealc::{Compiler, Source, Spelling};
    /// let compiler = Compiler::new();
    /// let program = compiler.check(&Source::new("a.stlc", r"def main = (\x. x) ()"))?;
    /// let simpler = compiler.run_passes(program, &["simplify"])?;
    /// assert!(sealc::print(&simpler, Spelling::Ascii).ends_with("def main : unit = ()\n"));
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn run_passes(&self, module: Module, passes: &[&str]) -> Result<Module, Error> {
        let plan = self.registry().plan(module.dialect(), passes, None)?;
        self.driver.run(module, &plan)
    }

    /// Prints the normal form of the definition called `name`, by default the last.
    ///
    /// ```
    /// # use sealc::{Compiler, Source, Spelling};
    /// let compiler = Compiler::new();
    /// let program = compiler.check(&Source::new("a.stlc", "def main = fst (true, ())"))?;
    /// assert_eq!(compiler.eval(&program, None, Spelling::Ascii)?, "true\n");
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn eval(
        &self,
        module: &Module,
        name: Option<&str>,
        spelling: Spelling,
    ) -> Result<String, Error> {
        self.driver.eval(module, name, spelling)
    }

    /// Runs the `-->` lines of the file at `path`, as `sealc test` does, and returns how each fared.
    ///
    /// It fails if the file cannot be read, or has no such line. The lines are commands, so this
    /// needs the feature `cli`. They read files, but they write none and print nothing.
    ///
    /// ```no_run
    /// for expectation in sealc::Compiler::new().test("login.dcc".as_ref())? {
    ///     assert!(expectation.holds(), "{expectation}");
    /// }
    /// # Ok::<(), sealc::Error>(())
    /// ```
    #[cfg(feature = "cli")]
    pub fn test(&self, path: &std::path::Path) -> Result<Vec<crate::Expectation>, Error> {
        sealc_cli::test(&self.driver, path)
    }

    /// Runs the `sealc` command on this process's arguments, with these calculi and passes.
    ///
    /// It needs the feature `cli`, which is on by default.
    #[cfg(feature = "cli")]
    pub fn main(self) -> std::process::ExitCode {
        sealc_cli::main(self.driver)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_calculi_would_be_admitted() {
        let calculi = Compiler::new().driver.calculi();
        assert_eq!(calculi.len(), 9);
        for dialect in calculi {
            assert_eq!(sealc_driver::check_notation(dialect), Ok(()), "{}", dialect.name);
        }
    }
}
