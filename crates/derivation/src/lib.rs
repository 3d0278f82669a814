//! Typing derivations of any calculus, as a tree for the terminal and as LaTeX; and the steps of a
//! reduction as LaTeX.
//!
//! The type checker keeps no derivation, so [`Derivation`] rebuilds one from a typed program. The
//! rules follow from a calculus's forms, its stated rules and its [`FlowRule`](sealc_ir::FlowRule),
//! and the symbols from its notation, so a new calculus needs no code here. An [`Outline`] selects
//! what to show, and lays that out as text or as LaTeX.
//!
//! For example, `sealc derive` prints this for the DCC definition `def main (x : bool) = eta[H] x`:
//!
//! ```text
//! Abs  ⊢ \x : bool. eta[H] x : bool -> T[H] bool
//! └─ Eta  x : bool ⊢ eta[H] x : T[H] bool
//!    └─ Var  x : bool ⊢ x : bool
//! ```
//!
//! Read this file first, and then `build.rs` and `outline/mod.rs`.

mod build;
mod conditions;
mod derived;
mod judgements;
mod latex;
mod limit;
mod outline;
mod rule;
mod text;
mod width;

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;
use sealc_grammar::Spelling;
use sealc_ir::{Diagnostic, Level, Limits, Module, Span, TermId, TypeId, Var};

use conditions::StatedConditions;
pub use latex::{LatexListing, LatexSteps, Wrapping, typeset};
use limit::RuleLimit;
pub use outline::{Detail, Outline};
pub use rule::{Condition, Rule};
pub use width::{Width, columns_in};

/// The typing derivation of one definition.
///
/// Where the rules allow several derivations, this is the one that [`Flows`](sealc_ir::Flows)
/// chooses.
pub struct Derivation<'m> {
    /// The program, or a copy of it if a premise has a type that the program lacks.
    module: Cow<'m, Module>,
    definition: Var,
    /// The root comes first, and each conclusion before its premises.
    steps: Vec<Step>,
    /// The local variables of every context.
    contexts: SharedLists<Var>,
    /// The levels of every observer.
    observers: SharedLists<Level>,
    stated: StatedConditions,
    mismatches: FxHashMap<TermId, Mismatch>,
    rule_limit: RuleLimit,
}

/// The errors in a definition that only the elaborator can find, since the IR does not record them.
#[derive(Clone, Debug, Default)]
pub struct ElaborationErrors {
    /// The subterms whose types are not the expected ones. If there are any, levels are not
    /// checked.
    pub mismatches: FxHashMap<TermId, Mismatch>,
    /// The span of an instance whose levels do not meet the conditions of its generic definition.
    pub unmet: Option<Span>,
}

/// A subterm whose type is not the type that its context expects.
#[derive(Clone, Copy, Debug)]
pub struct Mismatch {
    /// The expected type. It is printed with the spelling that is recorded on the subterm.
    pub needed: TypeId,
    /// A term that carries the spelling of the subterm's actual type.
    pub found: TermId,
}

/// One use of a rule, with its conclusion.
#[derive(Clone)]
struct Step {
    rule: Rule,
    term: TermId,
    ty: TypeId,
    /// The level that the rule adds to the observer, or opens.
    level: Option<Level>,
    /// Whether the step fails: it opens a level that it may not, or its term has another type.
    is_broken: bool,
    context: ListId,
    observer: ListId,
    premises: Range<usize>,
}

/// A list in [`SharedLists`], identified by the index of its last item. `None` is the empty list.
type ListId = Option<u32>;

/// Linked lists that share their prefixes, so that extending a context takes constant space.
struct SharedLists<T>(Vec<(ListId, T)>);

impl<T: Copy> SharedLists<T> {
    fn extend(&mut self, chain: ListId, item: T) -> ListId {
        self.0.push((chain, item));
        Some(self.0.len() as u32 - 1)
    }

    fn items(&self, chain: ListId) -> Vec<T> {
        let link = |chain: ListId| chain.map(|last| self.0[last as usize]);
        let links = std::iter::successors(link(chain), |&(rest, _)| link(rest));
        let mut items: Vec<_> = links.map(|(_, item)| item).collect();
        items.reverse();
        items
    }
}

impl<'m> Derivation<'m> {
    /// Derives the type of `definition`, in a simply typed program and at its observer.
    ///
    /// # Errors
    /// Fails if `definition` is not a definition, breaks a level condition, or has a derivation
    /// that is too large for the work limit.
    pub fn new(module: &'m Module, definition: Var, limits: &Limits) -> Result<Self, Diagnostic> {
        build::require_accepted(module, definition)?;
        Derivation::attempt(module, definition, ElaborationErrors::default(), limits)
    }

    /// Derives the type of a definition that may be ill typed. In that case, some rules of the
    /// result do not [apply](Inference::applies).
    ///
    /// # Errors
    /// Fails if `definition` is not a definition, or its derivation exceeds the work limit.
    pub fn attempt(
        module: &'m Module,
        definition: Var,
        flaws: ElaborationErrors,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        build::derive(module, definition, flaws, limits)
    }

    /// Whether every rule in the derivation applies.
    pub fn holds(&self) -> bool {
        (0..self.steps.len()).all(|index| Inference { derivation: self, index }.applies())
    }

    /// Selects what a figure shows: all that `detail` asks for or, if the derivation fails, the
    /// path to each failure.
    pub fn outline(&self, detail: Detail) -> Outline<'_> {
        Outline::new(self, detail)
    }

    /// The last rule, which concludes that the body has the definition's type.
    pub fn root(&self) -> Inference<'_> {
        Inference { derivation: self, index: 0 }
    }

    /// Prints the whole derivation as an indented tree, conclusion first.
    pub fn text(&self, spelling: Spelling) -> String {
        self.outline(Detail::Full).text(spelling, None)
    }

    /// Typesets the whole derivation as inference rules. The source is ASCII, for any TeX engine.
    pub fn latex(&self, wrapping: Wrapping) -> String {
        self.outline(Detail::Full).latex(wrapping, None)
    }
}

/// One use of a rule in a [`Derivation`], which concludes `context; observer ⊢ term : ty`.
#[derive(Clone, Copy)]
pub struct Inference<'d> {
    derivation: &'d Derivation<'d>,
    index: usize,
}

impl<'d> Inference<'d> {
    fn step(self) -> &'d Step {
        &self.derivation.steps[self.index]
    }

    /// The rule that this inference uses.
    pub fn rule(self) -> Rule {
        self.step().rule
    }

    /// The name of the rule, as it is printed.
    pub fn name(self) -> String {
        self.rule().name(self.derivation.module.dialect())
    }

    /// The local variables in scope, outermost first.
    pub fn context(self) -> Vec<Var> {
        self.derivation.contexts.items(self.step().context)
    }

    /// The levels of the conclusion's observer. There are none if typing ignores the observer.
    pub fn observer(self) -> Vec<Level> {
        self.derivation.observers.items(self.step().observer)
    }

    /// The term of the conclusion.
    pub fn term(self) -> TermId {
        self.step().term
    }

    /// The type of the conclusion.
    pub fn ty(self) -> TypeId {
        self.step().ty
    }

    /// The inferences that derive the premises, from left to right.
    pub fn premises(self) -> impl DoubleEndedIterator<Item = Inference<'d>> + ExactSizeIterator {
        self.step().premises.clone().map(move |index| Inference { index, ..self })
    }

    /// The side conditions of the rule, as they apply here.
    pub fn conditions(self) -> Vec<Condition<'d>> {
        rule::conditions(self)
    }

    /// Whether `condition`, which must be one of [`Inference::conditions`], holds.
    pub fn meets(self, condition: Condition<'_>) -> bool {
        match condition {
            Condition::Stated(stated) => {
                rule::stated(self).iter().all(|(it, holds)| *holds || it != stated)
            }
            _ => !self.step().is_broken,
        }
    }

    /// Whether the conclusion follows from the premises. It always does in a well-typed definition.
    pub fn applies(self) -> bool {
        !self.step().is_broken && rule::stated(self).iter().all(|&(_, holds)| holds)
    }
}
