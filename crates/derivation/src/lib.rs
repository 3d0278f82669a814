//! Typing derivations of any calculus, as a tree for the terminal and as LaTeX; and the steps of a
//! reduction as LaTeX.
//!
//! The rules follow from a calculus's forms, its figure and its [`FlowRule`](sealc_ir::FlowRule), and
//! the symbols from its notation, so a new calculus needs no code here.

mod allowance;
mod build;
mod derived;
mod latex;
mod outline;
mod phrases;
mod rule;
mod survey;
mod text;
mod width;

use std::ops::Range;

use rustc_hash::FxHashMap;
use sealc_grammar::Spelling;
use sealc_ir::{Diagnostic, Level, Limits, Module, Span, TermId, TypeId, Var};

use allowance::Allowance;
pub use latex::{LatexSteps, Wrapping, typeset};
pub use outline::{Detail, Outline};
pub use rule::{Condition, Rule};
use survey::Survey;
pub use width::Width;

/// The typing derivation of one definition.
///
/// Where the calculus leaves a choice, it is the one that [`Flows`](sealc_ir::Flows) makes.
pub struct Derivation<'m> {
    module: &'m Module,
    definition: Var,
    /// The root comes first, and each conclusion before its premises.
    steps: Vec<Step>,
    /// The local variables of every context.
    contexts: Chains<Var>,
    /// The levels of every observer.
    observers: Chains<Level>,
    survey: Survey,
    mismatches: FxHashMap<TermId, Mismatch>,
    allowance: Allowance,
}

/// What only the reader can know to be wrong with a definition.
#[derive(Clone, Debug, Default)]
pub struct Flaws {
    /// The subterms that do not fit their places. If there are any, no level condition is judged.
    pub mismatches: FxHashMap<TermId, Mismatch>,
    /// The place of an instance whose levels do not meet the conditions of its generic definition.
    pub unmet: Option<Span>,
}

/// How a subterm does not fit its place.
#[derive(Clone, Copy, Debug)]
pub struct Mismatch {
    /// The type that the place needs, which is spelled as the subterm says.
    pub needed: TypeId,
    /// A term that spells the type that it has.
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
    /// Whether it may not open that level, or its term does not fit its type.
    is_broken: bool,
    context: Chain,
    observer: Chain,
    premises: Range<usize>,
}

/// A list in [`Chains`], by the place of its last item.
type Chain = Option<u32>;

/// Lists that share their beginnings, so that each judgement has one at a constant cost.
struct Chains<T>(Vec<(Chain, T)>);

impl<T: Copy> Chains<T> {
    fn extend(&mut self, chain: Chain, item: T) -> Chain {
        self.0.push((chain, item));
        Some(self.0.len() as u32 - 1)
    }

    fn items(&self, chain: Chain) -> Vec<T> {
        let link = |chain: Chain| chain.map(|last| self.0[last as usize]);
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
    /// It is no definition, it breaks a level condition, or it is too large for the work limit.
    pub fn new(module: &'m Module, definition: Var, limits: &Limits) -> Result<Self, Diagnostic> {
        build::require_accepted(module, definition)?;
        Derivation::attempt(module, definition, Flaws::default(), limits)
    }

    /// Derives the type of a definition that may be rejected, where some rules then do not
    /// [apply](Inference::applies).
    ///
    /// # Errors
    /// It is no definition, or it is too large for the work limit.
    pub fn attempt(
        module: &'m Module,
        definition: Var,
        flaws: Flaws,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        build::derive(module, definition, flaws, limits)
    }

    /// Whether each of its rules applies.
    pub fn holds(&self) -> bool {
        (0..self.steps.len()).all(|index| Inference { derivation: self, index }.applies())
    }

    /// What a figure shows of it: all that `detail` asks for, or if it fails, the way to each failure.
    pub fn outline(&self, detail: Detail) -> Outline<'_> {
        Outline::new(self, detail)
    }

    /// The last rule, which concludes that the body has the definition's type.
    pub fn root(&self) -> Inference<'_> {
        Inference { derivation: self, index: 0 }
    }

    /// An indented tree, conclusion first.
    pub fn text(&self, spelling: Spelling) -> String {
        self.outline(Detail::Full).text(spelling, None)
    }

    /// Inference rules in the notation of the literature. The source is ASCII, for any TeX engine.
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

    /// The rule.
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

    /// The observer. It is empty if typing ignores the observer.
    pub fn observer(self) -> Vec<Level> {
        self.derivation.observers.items(self.step().observer)
    }

    /// The term.
    pub fn term(self) -> TermId {
        self.step().term
    }

    /// The type that is concluded.
    pub fn ty(self) -> TypeId {
        self.step().ty
    }

    /// The inferences above it, from left to right.
    pub fn premises(self) -> impl DoubleEndedIterator<Item = Inference<'d>> + ExactSizeIterator {
        self.step().premises.clone().map(move |index| Inference { index, ..self })
    }

    /// Its side conditions.
    pub fn conditions(self) -> Vec<Condition<'d>> {
        rule::conditions(self)
    }

    /// Whether `condition`, which is one of its own, holds.
    pub fn meets(self, condition: Condition<'_>) -> bool {
        match condition {
            Condition::Stated(stated) => {
                rule::stated(self).iter().all(|(it, holds)| *holds || it != stated)
            }
            _ => !self.step().is_broken,
        }
    }

    /// Whether its conclusion follows from its premises. It always does in an accepted definition.
    pub fn applies(self) -> bool {
        !self.step().is_broken && rule::stated(self).iter().all(|&(_, holds)| holds)
    }
}
