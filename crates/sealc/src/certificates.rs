//! The methods of [`Compiler`] that write Coq proofs.

use sealc_driver::{Error, certify};
use sealc_equiv::Answer;
use sealc_ir::Module;

use crate::Compiler;

impl Compiler {
    /// Writes a Coq file which proves that each definition of `source` is well typed and
    /// noninterfering, as `sealc certify` does. Given a `target`, the file also proves that this is
    /// a translation with the same meaning.
    ///
    /// It fails if a program is ill typed or not in one of the paper's four calculi, if `target`
    /// differs from `source`, or if no proof is found.
    ///
    /// ```
    /// use sealc::{Compiler, Source};
    ///
    /// let compiler = Compiler::new();
    /// let source = compiler.check(&Source::new("flag.dcc", "levels H  def main = eta[H] true"))?;
    /// let target = compiler.convert(source.clone(), "stlc")?;
    /// assert!(compiler.certify(&source, Some(&target))?.contains("Theorem main_same_meaning"));
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn certify(&self, source: &Module, target: Option<&Module>) -> Result<String, Error> {
        Ok(certify::certify(&self.driver, source, target)?.text)
    }

    /// Writes a Coq file which proves the leak that [`equiv::leaks`](crate::equiv::leaks) has found,
    /// as `sealc leaks --certify` does.
    ///
    /// It fails if `answer` is not such a leak in one of the paper's four calculi, or if its witness
    /// gives no proof.
    pub fn certify_leak(&self, answer: &Answer) -> Result<String, Error> {
        Ok(certify::certify_leak(answer, &self.driver.limits)?)
    }
}
