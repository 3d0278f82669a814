//! The jobs that rewrite a rejected program into an accepted one.

use sealc_driver::{Error, ReadOptions, Repair, Rewritten};
use sealc_syntax::Source;

use crate::Compiler;

impl Compiler {
    /// Adds the least labels that the plain code of `source` needs, as `sealc infer` does.
    ///
    /// It fails if a declared result type cannot be met. If the solver cannot confirm that the new
    /// program means what the old one does without labels, the error has the code
    /// [`Limit`](crate::ir::Code::Limit).
    ///
    /// ```
    /// # use sealc::{Compiler, Source};
    /// let source = Source::new("a.seal", "levels H\ndef flip (s : [bool]_H) = not s");
    /// let inferred = Compiler::new().infer(&source, &Default::default())?;
    /// assert_eq!(inferred.text, "levels H\ndef flip (s : [bool]_H) : [bool]_H = [not s^H]_H");
    /// assert_eq!(inferred.changed, ["flip"]);
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn infer(&self, source: &Source, options: &ReadOptions) -> Result<Rewritten, Error> {
        self.driver.infer(source, options)
    }

    /// Rewrites definitions that are rejected but do not leak, as `sealc repair` does. Each keeps its
    /// type and its meaning.
    ///
    /// It repairs the definition called `name` and those that it uses, or by default all of them. The
    /// program must be simply typed.
    ///
    /// ```
    /// # use sealc::{Compiler, Repair, Source};
    /// let repair = |body: &str| {
    ///     let text = format!("levels H\ndef f (s : T[H] u8) (n : u8) : u8 = bind x = s in {body}");
    ///     Compiler::new().repair(&Source::new("a.dcc", text), &Default::default(), None)
    /// };
    /// assert!(matches!(repair("n + x - x")?, Repair::Done(it) if it.text.ends_with("u8 = n")));
    /// assert!(matches!(repair("n + x")?, Repair::Leak(_)));
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn repair(
        &self,
        source: &Source,
        options: &ReadOptions,
        name: Option<&str>,
    ) -> Result<Repair, Error> {
        self.driver.repair(source, options, name)
    }
}
