//! The jobs that return text for people: derivations, steps, rules, LaTeX, formatting and the report.

use sealc_driver::{
    DeriveOptions, Error, FigureOptions, FormatOptions, ReadOptions, ReportOptions, StepOptions,
    definition, print_rules, typeset_program,
};
use sealc_grammar::Spelling;
use sealc_ir::Module;
use sealc_pipeline::check_registry;
use sealc_syntax::Source;

use crate::Compiler;

impl Compiler {
    /// Prints the typing derivation of a definition of a well-typed program, as `sealc derive`
    /// does.
    ///
    /// The definition is the one called `name`, by default the last.
    ///
    /// ```
    /// # use sealc::{Compiler, Source};
    /// use sealc::options::{DeriveOptions, FigureFormat};
    ///
    /// let compiler = Compiler::new();
    /// let program = compiler.check(&Source::new("a.dcc", "levels H  def main = eta[H] true"))?;
    /// let mut options = DeriveOptions::default();
    /// assert!(compiler.derive(&program, None, &options)?.contains("eta[H] true : T[H] bool"));
    ///
    /// options.figure.format = FigureFormat::Latex;
    /// options.figure.width = "8.5cm".parse().ok();
    /// assert!(compiler.derive(&program, None, &options)?.contains(r"\begin{document}"));
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn derive(
        &self,
        module: &Module,
        name: Option<&str>,
        options: &DeriveOptions,
    ) -> Result<String, Error> {
        let (var, _) = definition(module, name)?;
        Ok(self.driver.derive(module, var, options)?)
    }

    /// Prints the derivation of a rejected definition, down to each premise that fails.
    ///
    /// The definition is the one called `name`, by default the last. Returns `None` if no premise
    /// fails. It is an error if the definition has no term to derive, as when it does not parse.
    ///
    /// ```
    /// # use sealc::{Compiler, Source};
    /// let source = Source::new("a.seal", "levels H  def leak (s : [bool]_H) = s^H  def ok = ()");
    /// let (read, options) = Default::default();
    /// let failure = |name| Compiler::new().derive_failure(&source, &read, Some(name), &options);
    /// assert!(failure("leak")?.is_some_and(|tree| tree.contains("s^H")));
    /// assert_eq!(failure("ok")?, None);
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn derive_failure(
        &self,
        source: &Source,
        read: &ReadOptions,
        name: Option<&str>,
        options: &DeriveOptions,
    ) -> Result<Option<String>, Error> {
        let checked = self.read(source, read)?;
        if checked.is_ok() {
            definition(&checked.module, name)?;
            return Ok(None);
        }
        Ok(self.driver.derive_failure(&checked, name, options, |module| module)?)
    }

    /// Prints each step in the reduction of a definition, as `sealc eval --steps` does.
    ///
    /// The program must be simply typed. The definition is the one called `name`, by default the
    /// last. The limit on work bounds both the reduction and the length of the text.
    ///
    /// ```
    /// # use sealc::{Compiler, Source};
    /// let compiler = Compiler::new();
    /// let program = compiler.check(&Source::new("a.stlc", "def main = fst (true, ())"))?;
    /// let steps = compiler.steps(&program, None, &Default::default())?;
    /// assert_eq!(steps, "fst (true, ())\n^^^^^^^^^^^^^^\n--> beta-fst\ntrue\n");
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn steps(
        &self,
        module: &Module,
        name: Option<&str>,
        options: &StepOptions,
    ) -> Result<String, Error> {
        let steps = self.driver.steps(module, definition(module, name)?, options)?;
        Ok(steps.collect::<Result<_, _>>()?)
    }

    /// Prints the rules of the calculus called `calculus`, as `sealc rules` does.
    ///
    /// The plain text is the calculus file as it was written, whatever the width. A calculus that
    /// is written in Rust has no such file, so asking for its rules is an error.
    ///
    /// ```
    /// let rules = sealc::Compiler::new().rules("dcc", &Default::default())?;
    /// assert!(rules.contains("calculus dcc"));
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn rules(&self, calculus: &str, options: &FigureOptions) -> Result<String, Error> {
        check_registry(self.registry())?;
        Ok(print_rules(self.driver.calculus(calculus)?, *options)?)
    }

    /// Prints a program in LaTeX, as `sealc check --latex` and `sealc convert --latex` do.
    ///
    /// The plain text is that of [`print`](crate::print) in ASCII, whatever the width.
    /// [`Compiler::format`] typesets a program as it is written, even one that is rejected.
    ///
    /// ```
    /// # use sealc::{Compiler, Source};
    /// use sealc::options::{FigureFormat, FigureOptions};
    ///
    /// let compiler = Compiler::new();
    /// let program = compiler.check(&Source::new("a.dcc", "levels H  def main = eta[H] true"))?;
    /// let mut options = FigureOptions::default();
    /// options.format = FigureFormat::LatexFragment;
    /// let latex = compiler.typeset(&compiler.convert(program, "seal")?, &options);
    /// assert!(latex.contains(r"[\mathsf{true}]_{\mathit{H}}"));
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn typeset(&self, module: &Module, options: &FigureOptions) -> String {
        typeset_program(module, *options, Spelling::Ascii)
    }

    /// Lays out a program or a calculus file, as `sealc fmt` does. The text need only parse.
    ///
    /// Comments are kept, and each line of the result ends in `\n`.
    ///
    /// ```
    /// # use sealc::{Compiler, Source};
    /// let source = Source::new("a.stlc", "def   main=( true,() )  -- a pair");
    /// let text = Compiler::new().format(&source, &Default::default())?;
    /// assert_eq!(text, "def main = (true, ()) -- a pair\n");
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn format(&self, source: &Source, options: &FormatOptions) -> Result<String, Error> {
        self.driver.format(source, options)
    }

    /// Converts a program, and returns the HTML page of its stages, as `sealc convert --report`
    /// does.
    ///
    /// If the program is rejected or a pass fails, the page shows why. It is an error only if no
    /// conversion can start, as when `options` name an unknown pass or no route leads to the
    /// target.
    ///
    /// ```
    /// # use sealc::{Compiler, Source};
    /// let mut options = sealc::options::ReportOptions::default();
    /// options.to = Some("stlc".to_owned());
    /// let source = Source::new("a.dcc", "levels H  def main = eta[H] true");
    /// assert!(Compiler::new().report(&source, &options)?.contains("<b>Converted</b>"));
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn report(&self, source: &Source, options: &ReportOptions) -> Result<String, Error> {
        self.driver.report(source, options)
    }
}
