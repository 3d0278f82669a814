//! `simplify`: makes converted programs readable, and never larger.
//!
//! This is the shrinking reduction of Appel and Jim ("Shrinking lambda expressions in linear time",
//! 1997). The program is copied into a [`Tree`], which counts the uses of each variable and keeps
//! the counts exact as code dies. Each law rewrites the tree in place, and the tree then queues the
//! few terms at which a law may newly apply. [`Simplifier::rewrite`] lists the laws.

mod cancel;
mod clearance;
mod coercions;
mod combinators;
mod contract;
mod float;
mod inline;
mod labels;
mod output;
mod phrases;
mod tree;
mod undo;

use sealc_ir::{AnyCalculus, Module, Rules, TermId, verify_rules};
use sealc_pipeline::{Outcome, Pass, Rewriter};
use sealc_surface::operators;

use cancel::Canceller;
use clearance::Clearance;
use coercions::Coercions;
use combinators::Combinators;
use phrases::Phrases;
use tree::Tree;

type Cx<'m> = Rewriter<'m, AnyCalculus, AnyCalculus>;

/// Applies the equations that make a program no larger, and inlines or drops private definitions.
pub struct Simplify;

impl Pass for Simplify {
    type From = AnyCalculus;
    type To = AnyCalculus;

    const NAME: &str = "simplify";
    const ABOUT: &str = "contracts what copies nothing, and applies the laws of labels";

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let (input, limits) = (cx.input.module(), cx.limits);
        let unshared = || output::copy(Rewriter::new::<Simplify>(input.into(), limits));
        // An operator prints as an operator only while its body is the unchanged circuit.
        let tree =
            Tree::new(unshared()?, |module, var| operators::declared_as(module, var).is_some());
        let (tree, mut counts) = Simplifier::new(tree, input).run();
        let written = |tree| output::write(tree, |it| Rewriter::new::<Simplify>(it.into(), limits));
        cx.out = written(tree)?;
        if !is_acceptable(&cx.out, input) {
            (cx.out, counts) = (written(Tree::new(unshared()?, |_, _| true))?, Counts::default());
        }

        let count = |module: &Module| (module.decls.len() - module.assumptions().count()) as u64;
        // Scripts may rely on the first three counters, also at zero.
        cx.count("redexes contracted", counts.contracted);
        cx.count("uses inlined", counts.inlined);
        cx.count("definitions dropped", count(input) - count(&cx.out));
        let of_labels = [
            ("binds restored", counts.restored),
            ("labels cancelled", counts.cancelled),
            ("coercions shortened", counts.shortened),
            ("binders floated", counts.floated),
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

/// How often each kind of law has applied.
#[derive(Default)]
struct Counts {
    contracted: u64,
    inlined: u64,
    restored: u64,
    cancelled: u64,
    shortened: u64,
    floated: u64,
}

/// The program that is being simplified, and what the laws know about it.
struct Simplifier<'m> {
    tree: Tree,
    clearance: Clearance<'m>,
    combinators: Combinators,
    canceller: Canceller,
    coercions: Coercions,
    phrases: Phrases,
    counts: Counts,
}

impl<'m> Simplifier<'m> {
    fn new(tree: Tree, input: &'m Module) -> Self {
        Simplifier {
            clearance: Clearance::new(input),
            combinators: Combinators::default(),
            canceller: Canceller::default(),
            coercions: Coercions::of(&tree.module),
            phrases: Phrases::of(input),
            counts: Counts::default(),
            tree,
        }
    }

    fn run(mut self) -> (Tree, Counts) {
        // Undoing what the translations do to a `bind` makes a program equal to its round trip
        // through another calculus. It comes first, so that the other laws treat both alike.
        if self.tree.labels.has_laws {
            self.walk(Self::undo, |simplifier, terms| simplifier.tree.queue(terms.iter().copied()));
        }
        self.walk(Self::rewrite, |simplifier, terms| {
            let Simplifier { tree, clearance, combinators, canceller, counts, .. } = simplifier;
            if tree.labels.has_laws {
                counts.cancelled += canceller.cancel(tree, terms, clearance, combinators);
            }
            tree.queue(terms.iter().rev().copied());
        });
        (self.tree, self.counts)
    }

    /// Tries `laws` at the terms of each definition, and wherever a rewrite may let one apply.
    /// `start` is given the terms of a definition, outermost first, and queues them.
    ///
    /// A rewrite queues only the terms close to it, and a few laws look further. So a definition
    /// that has changed is walked again, which nearly always finds nothing.
    fn walk(&mut self, laws: fn(&mut Self, TermId), start: fn(&mut Self, &[TermId])) {
        self.tree.mark_all_changed();
        while let Some((var, terms)) = self.tree.next_changed_definition() {
            self.combinators.examine(&self.tree, var);
            start(self, &terms);
            while let Some(id) = self.tree.next_queued() {
                laws(self, id);
            }
        }
    }

    /// Applies the first law that fits the term `id`, if any does.
    fn rewrite(&mut self, id: TermId) {
        let Simplifier { tree, clearance, coercions, phrases, counts, .. } = self;
        if contract::redex(tree, id).is_some() || phrases.contract(tree, id).is_some() {
            counts.contracted += 1;
        } else if inline::variable(tree, id).or_else(|| inline::call(tree, id)).is_some() {
            counts.inlined += 1;
        } else if !tree.labels.has_laws {
        } else if coercions.shorten(tree, id).is_some() {
            counts.shortened += 1;
        } else if float::left_identity(tree, id)
            .or_else(|| float::associate(tree, clearance, id))
            .or_else(|| float::meet_eliminator(tree, clearance, id))
            .is_some()
        {
            counts.floated += 1;
        } else {
            self.undo(id);
        }
    }

    /// Applies the first law that fits the term `id`, among those that undo a translation.
    fn undo(&mut self, id: TermId) {
        let Simplifier { tree, clearance, combinators, counts, .. } = self;
        if undo::renaming(tree, id).is_some() {
            counts.contracted += 1;
        } else if undo::combinator(tree, clearance, combinators, id)
            .or_else(|| undo::unseal(tree, clearance, id))
            .is_some()
        {
            counts.restored += 1;
        }
    }
}
