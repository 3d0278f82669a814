//! Secure multi-execution (Devriese and Piessens, 2010), as a rewriting of one definition.
//!
//! Each part of the result is computed by a *run* of its own. A run is the definition's body with
//! its labels erased. It opens the inputs that its part may see, and has a constant in place of
//! every other input. The new definition is always well typed, and it means what the old one does
//! if that does not leak. For example:
//!
//! ```text
//! bind h = hi in (lo + h - h, eta[H] h)    ↦    (lo, bind h = hi in eta[H] h)
//! ```
//!
//! It serves `repair`, and `dccpc-to-dcc` where no `bind` can be moved. It never fails if the inputs
//! and the result are data. A function whose type has a label is replaced by the table of its
//! results, if it has few arguments.
//!
//! Read `parts.rs` first: it splits the result. `run.rs` erases the body for one part, and
//! `inputs.rs` opens what that part may see.

mod constants;
mod facts;
mod inputs;
mod parts;
mod run;
mod tables;
mod writer;

use rustc_hash::FxHashMap;
use sealc_ir::{
    Budget, Diagnostic, LabelForms, Level, Limit, Limits, Module, ShowType, TermId, TypeId, Var,
};

use facts::MAX_TABLE;
pub use facts::{Facts, facts_about};
use writer::{TypeImages, Writer};

/// Why a definition cannot be multi-executed.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    /// The function type, an input's or the result's, has labels and too many arguments for a table.
    TooManyArguments(TypeId),
    /// The function type, a part of the result, stands under a label and takes a labelled argument.
    /// The paper shows that DCC lacks some functions of such a type.
    LabelledArgument(TypeId),
    /// A run has an input of the function type, which may open its labelled argument, and also a
    /// constant in place of a secret. That constant could change the result.
    RevealingInput(TypeId),
    /// The runs together are larger than the work limit allows.
    Limit(Limit),
}

impl Refusal {
    /// Returns the reason as a clause of a message. `show` prints a type of the source.
    pub fn explain(self, show: ShowType<'_>) -> String {
        match self {
            Refusal::TooManyArguments(ty) => format!(
                "only a function of data with at most {MAX_TABLE} values can be tabulated, and `{}` is none",
                show(ty)
            ),
            Refusal::LabelledArgument(ty) => {
                format!("`{}` stands under a label, and takes a labelled argument", show(ty))
            }
            Refusal::RevealingInput(ty) => {
                format!("an input of type `{}` may reveal the secret that it is given", show(ty))
            }
            Refusal::Limit(limit) => Diagnostic::from(limit).message,
        }
    }
}

impl From<Limit> for Refusal {
    fn from(limit: Limit) -> Refusal {
        Refusal::Limit(limit)
    }
}

/// Rewrites the definitions of one simply typed program.
pub struct MultiExecution<'m> {
    source: &'m Module,
    forms: LabelForms,
    bodies: FxHashMap<Var, TermId>,
    types: TypeImages,
    /// The work that is left for all the definitions together.
    budget: Budget,
}

/// The program into which a definition is rewritten.
pub struct Target<'a> {
    /// A program with the same forms, names and levels as the source. It must be the same one for
    /// every definition.
    pub module: &'a mut Module,
    /// The levels that every run may see.
    pub observer: &'a [Level],
    /// Returns the variable of `module` for an assumption or an earlier definition of the source. A
    /// definition that has none is copied into each run that uses it.
    pub declared: &'a dyn Fn(Var) -> Option<Var>,
}

impl<'m> MultiExecution<'m> {
    /// Prepares to rewrite definitions of `source`, whose calculus has these `forms`.
    pub fn new(source: &'m Module, forms: LabelForms, limits: &Limits) -> Self {
        let (bodies, budget) = (source.definitions().collect(), Budget::new(limits));
        MultiExecution { source, forms, bodies, types: TypeImages::of(source), budget }
    }

    /// Adds to `target` a well-typed term that has the same type as `body`, the body of a
    /// definition. It has the same meaning too, if `body` leaks to no observer.
    pub fn rewrite(&mut self, body: TermId, target: Target<'_>) -> Result<TermId, Refusal> {
        let MultiExecution { source, forms, bodies, types, budget } = self;
        let (span, (inputs, stand_ins, revealing)) = (source[body].span, Default::default());
        Writer {
            source,
            forms: *forms,
            bodies,
            types,
            budget,
            target,
            inputs,
            stand_ins,
            revealing,
            span,
        }
        .definition(body)
    }
}
