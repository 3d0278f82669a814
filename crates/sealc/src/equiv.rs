//! Questions about meaning: can an observer tell two definitions apart, and does one leak?
//!
//! ```
//! use sealc::{Compiler, Source, equiv};
//!
//! let text = "levels H  def yes = [true]_H  def no = [false]_H";
//! let compiler = Compiler::new();
//! let mut program = compiler.check(&Source::new("a.seal", text))?;
//! assert_eq!(equiv::compare(&compiler, &program, "yes", "no")?.word(), "equivalent");
//!
//! program.observer.extend(program.levels.find("H"));
//! let answer = equiv::compare(&compiler, &program, "yes", "no")?;
//! let witness = answer.witness().and_then(|witness| witness.program()).unwrap();
//! assert_eq!(compiler.eval(witness, Some("left"), sealc::Spelling::Ascii)?, "true\n");
//! assert_eq!(compiler.eval(witness, Some("right"), sealc::Spelling::Ascii)?, "false\n");
//! # Ok::<(), sealc::Error>(())
//! ```

pub use sealc_driver::questions::LeakOptions;
pub use sealc_equiv::{Answer, Count, Measure, Verdict, Witness, keeps_meaning};

use sealc_driver::{Error, FigureOptions, Typesetter, questions};
use sealc_grammar::Spelling;
use sealc_ir::Module;

use crate::Compiler;

/// Prints `answer` in LaTeX, as `sealc equiv --latex` and `sealc leaks --latex` do.
///
/// The plain text is that of [`Answer::explain`] in ASCII, whatever the width.
pub fn typeset(answer: &Answer, options: &FigureOptions) -> String {
    let Some(typesetter) = Typesetter::new(*options) else {
        return answer.explain(Spelling::Ascii);
    };
    let (text, dialect) = (answer.explain(Spelling::Unicode), sealc_equiv::dialect_of(answer));
    typesetter.explanation(&text, dialect).finish()
}

/// Decides whether the observer of a well-typed program can tell the definitions `a` and `b` apart.
pub fn compare(compiler: &Compiler, module: &Module, a: &str, b: &str) -> Result<Answer, Error> {
    questions::compare(&compiler.driver, module, a, b)
}

/// Decides whether the definition `a` of `module` and the definition `b` of `other` can be told
/// apart. The two programs may be of different calculi.
///
/// The observer is that of `module`. A witness is written in the calculus of `module` too, if that
/// calculus has an equivalence and a context that shows the difference. Otherwise a note names the
/// calculus of the witness.
pub fn compare_across(
    compiler: &Compiler,
    (module, a): (&Module, &str),
    (other, b): (&Module, &str),
) -> Result<Answer, Error> {
    questions::compare_across(&compiler.driver, (module, a), (other, b))
}

/// Decides whether the definition called `name`, by default the last, leaks. The program need only
/// be simply typed.
pub fn leaks(compiler: &Compiler, module: &Module, name: Option<&str>) -> Result<Answer, Error> {
    questions::leaks(&compiler.driver, module, name)
}

/// Decides whether the definition called `name`, by default the last, leaks more than the policies
/// of `options` release. If `options` ask for it, the answer has a [measure](Answer::measure) of
/// that leak.
///
/// It fails if a policy is unknown or generic, has other parameters than the definition, or has a
/// function in its result.
///
/// ```
/// use sealc::{Compiler, ReadOptions, Source, equiv};
///
/// let text = "levels H  def parity (s : [u8]_H) = s^H % 2  def digit (s : [u8]_H) = s^H % 10";
/// let compiler = Compiler::new();
/// let program = compiler.read(&Source::new("a.seal", text), &ReadOptions::default())?.module;
///
/// let mut options = equiv::LeakOptions::default();
/// options.release.push("parity".to_owned());
/// options.measure = true;
/// let answer = equiv::leaks_with(&compiler, &program, Some("digit"), &options)?;
/// assert_eq!(answer.word(), "leak");
/// assert_eq!(answer.measure.unwrap().exact().and_then(|count| count.to_u128()), Some(5));
/// # Ok::<(), sealc::Error>(())
/// ```
pub fn leaks_with(
    compiler: &Compiler,
    module: &Module,
    name: Option<&str>,
    options: &LeakOptions,
) -> Result<Answer, Error> {
    questions::leaks_with(&compiler.driver, module, name, options)
}
