//! `simplify`: makes converted programs readable, and never larger.
//!
//! This is the shrinking reduction of Appel and Jim ("Shrinking lambda expressions in linear time",
//! 1997). The program is held in a [`Tree`], which counts the uses of each variable and keeps the
//! counts exact as code dies. A walk tries the laws at each term of a definition. Each law rewrites
//! the tree in place, and the walk then returns to the few terms at which a law may newly apply.
//!
//! [`Simplifier::rewrite`] lists the laws, and each law's module starts with its equations.

mod cancel;
mod chains;
mod clearance;
mod coercions;
mod combinators;
mod contract;
mod float;
mod inline;
mod labels;
mod output;
mod phrases;
mod refresh;
mod tree;
mod undo;

use sealc_ir::{AnyCalculus, Module, Rules, Term, TermId, verify_rules};
use sealc_pipeline::{Outcome, Pass, Rewriter};
use sealc_surface::operators;

use cancel::Canceller;
use clearance::Clearance;
use coercions::Coercions;
use combinators::Combinators;
use phrases::Phrases;
use tree::Tree;

/// Applies the equations that make a program no larger, and inlines or drops private definitions.
pub struct Simplify;

impl Pass for Simplify {
    type From = AnyCalculus;
    type To = AnyCalculus;

    const NAME: &str = "simplify";
    const ABOUT: &str = "contracts what copies nothing, and applies the laws of labels";

    fn run(cx: &mut Rewriter<'_, AnyCalculus, AnyCalculus>) -> Outcome<()> {
        let input = cx.input.module();
        // An operator prints as an operator only while its body is the unchanged circuit.
        let intact = operators::intact(input);
        let tree = Tree::new(input, |var| intact.contains_key(&var));
        let (tree, mut counts) = Simplifier::run(tree, input);
        cx.out = output::write::<Self>(tree, cx.limits)?;
        if !is_acceptable(&cx.out, input) {
            cx.out = output::write::<Self>(Tree::new(input, |_| true), cx.limits)?;
            counts = Counts::default();
        }

        let count = |module: &Module| (module.decls.len() - module.assumptions().count()) as u64;
        let [contracted, inlined, restored, cancelled, shortened, floated] = counts;
        // Scripts may rely on the first three counters, also at zero.
        cx.count("redexes contracted", contracted);
        cx.count("uses inlined", inlined);
        cx.count("definitions dropped", count(input) - count(&cx.out));
        let of_labels = [
            ("binds restored", restored),
            ("labels cancelled", cancelled),
            ("coercions shortened", shortened),
            ("binders floated", floated),
        ];
        of_labels.into_iter().filter(|it| it.1 > 0).for_each(|(name, it)| cx.count(name, it));
        Ok(())
    }
}

/// Whether `result` is well typed, and no larger than `input`. The laws rely on subject reduction,
/// which a user's calculus may lack, so only there does this run the verifier.
fn is_acceptable(result: &Module, input: &Module) -> bool {
    Rules(input.dialect()).is_built_in()
        || (result.size() <= input.size() && verify_rules(result, &|_| String::new()).is_ok())
}

/// The kinds of law, as `--stats` counts them.
#[derive(Clone, Copy)]
enum Law {
    Contraction,
    Inlining,
    Undoing,
    Cancellation,
    Coercion,
    Floating,
}

/// How often each kind of [`Law`] has applied.
type Counts = [u64; 6];

/// The program that is being simplified, and what the laws know about it.
struct Simplifier<'m> {
    tree: Tree,
    clearance: Clearance<'m>,
    combinators: Combinators,
    coercions: Coercions,
    phrases: Phrases,
}

impl Simplifier<'_> {
    fn run(tree: Tree, input: &Module) -> (Tree, Counts) {
        let (clearance, combinators) = (Clearance::new(input), Combinators::default());
        let (coercions, phrases) = (Coercions::of(input), Phrases::of(input));
        let mut simplifier = Simplifier { tree, clearance, combinators, coercions, phrases };
        let (mut counts, mut canceller, mut terms) = (Counts::default(), Canceller::new(), vec![]);
        let has_laws = simplifier.tree.labels.has_laws;

        // Undoing what the translations do to a `bind` makes a program equal to its round trip
        // through another calculus. It comes first, so that the other laws treat both alike.
        if has_laws {
            simplifier.tree.start_over();
            while simplifier.next_definition(&mut terms) {
                simplifier.walk(terms.iter().rev(), Simplifier::undo, &mut counts);
            }
        }
        // A definition that has changed is walked again, since the laws that are not local need
        // fresh facts about it. So the last walk of each definition finds nothing.
        simplifier.tree.start_over();
        while simplifier.next_definition(&mut terms) {
            // Cancelling a label may remove the constructor of a redex, so the redexes go first.
            let before = counts;
            simplifier.walk(terms.iter(), Simplifier::reduce, &mut counts);
            if counts != before {
                continue;
            }
            if has_laws {
                let Simplifier { tree, clearance, combinators, .. } = &mut simplifier;
                counts[Law::Cancellation as usize] +=
                    canceller.cancel(tree, &terms, clearance, combinators);
            }
            simplifier.walk(terms.iter(), Simplifier::rewrite, &mut counts);
        }
        (simplifier.tree, counts)
    }

    /// Sets `terms` to those of the next definition to walk, outermost first, if there is one.
    fn next_definition(&mut self, terms: &mut Vec<TermId>) -> bool {
        let definition = self.tree.next_definition(terms);
        definition.inspect(|&var| self.combinators.examine(&self.tree, var)).is_some()
    }

    /// Tries `laws` at each of `terms`, and wherever a rewrite may let one apply.
    fn walk<'t>(
        &mut self,
        terms: impl DoubleEndedIterator<Item = &'t TermId>,
        laws: impl Fn(&mut Self, TermId) -> Option<Law>,
        counts: &mut Counts,
    ) {
        self.tree.worklist.extend(terms.rev());
        while let Some(id) = self.tree.next_queued() {
            if let Some(law) = laws(self, id) {
                counts[law as usize] += 1;
            }
        }
    }

    /// Contracts the term `id`, or inlines it if it is a variable.
    fn reduce(&mut self, id: TermId) -> Option<Law> {
        let Simplifier { tree, phrases, .. } = self;
        if let Term::Var(_) = tree[id].term {
            return inline::variable(tree, id).and(Some(Law::Inlining));
        }
        let is_contracted =
            contract::redex(tree, id).is_some() || phrases.contract(tree, id).is_some();
        is_contracted.then_some(Law::Contraction)
    }

    /// Applies the first law that fits the term `id`, if any does.
    fn rewrite(&mut self, id: TermId) -> Option<Law> {
        if let Some(law) = self.reduce(id) {
            return Some(law);
        }
        let Simplifier { tree, clearance, coercions, .. } = self;
        let term = tree[id].term;
        Some(match term {
            Term::Var(_) | Term::Unit => return None,
            _ if inline::call(tree, id).is_some() => Law::Inlining,
            _ if !tree.labels.has_laws => return None,
            _ if coercions.shorten(tree, id).is_some() => Law::Coercion,
            _ if float::left_identity(tree, id).is_some() => Law::Floating,
            _ if float::associate(tree, clearance, id).is_some() => Law::Floating,
            _ if float::meet_eliminator(tree, clearance, id).is_some() => Law::Floating,
            _ => return self.undo(id),
        })
    }

    /// Applies the first law that fits the term `id`, among those that undo a translation.
    fn undo(&mut self, id: TermId) -> Option<Law> {
        let Simplifier { tree, clearance, combinators, .. } = self;
        matches!(tree[id].term, Term::App(..) | Term::Let(..)).then_some(())?;
        undo::renaming(tree, id).and(Some(Law::Contraction)).or_else(|| {
            let undone = undo::combinator(tree, clearance, combinators, id);
            undone.or_else(|| undo::unseal(tree, clearance, id)).and(Some(Law::Undoing))
        })
    }
}
