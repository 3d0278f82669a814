//! `simplify`: makes converted programs readable, and never larger.
//!
//! It works in rounds, each of which copies the program a few times. The first steps only *undo* what
//! the translations do to a `bind`, and run until they find nothing more. A program and its round trip
//! are then the same, so the order in which the other steps find their work cannot part them again.

mod cancel;
mod clearance;
mod combinators;
mod contract;
mod float;
mod heirs;
mod inline;
mod labels;

mod phrases;
mod undo;

use sealc_ir::{AnyCalculus, Limits, Module, Program, SecondaryMap, Var};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate};

use cancel::Cancel;
use contract::Contractor;
use float::Float;
use heirs::Heirs;
use inline::Inliner;

use undo::Undo;

type Cx<'m> = Rewriter<'m, AnyCalculus, AnyCalculus>;

/// A round takes linear time and may uncover work for the next. The cap keeps the whole linear.
const MOST_ROUNDS: usize = 24;

/// Applies the equations that make a program no larger, and inlines or drops private definitions.
pub struct Simplify;

impl Pass for Simplify {
    type From = AnyCalculus;
    type To = AnyCalculus;

    const NAME: &str = "simplify";
    const ABOUT: &str = "contracts what copies nothing, and applies the laws of labels";

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let mut best: Option<Module> = None;
        let mut size = cx.input.size();
        let mut is_tree = false;
        for _ in 0..MOST_ROUNDS {
            let start = best.as_ref().unwrap_or(cx.input.module());
            let mut round = Round { start, latest: None, tally: Vec::new(), limits: cx.limits };
            round.undo()?;
            if round.tally.is_empty() {
                round.reduce(is_tree)?;
            }
            let Round { latest: Some(next), tally, .. } = round else { break };
            match next.size() {
                worse if worse > size || tally.is_empty() => break,
                smaller => size = smaller,
            }
            tally.into_iter().for_each(|(name, amount)| cx.count(name, amount));
            (best, is_tree) = (Some(next), true);
        }
        cx.out = best.unwrap_or_else(|| cx.input.module().clone());
        Ok(())
    }
}

/// One kind of rewriting.
trait Step: Translate<AnyCalculus, AnyCalculus> {
    /// The name under which `--stats` counts its rewrites.
    const COUNTER: &'static str;

    /// Whether it may find something to rewrite. If not, the copy is saved.
    fn has_work(&self) -> bool;

    /// How many rewrites it has made.
    fn rewrites(&self) -> u64;
}

/// A program on its way through the steps.
struct Round<'m> {
    start: &'m Module,
    latest: Option<Module>,
    /// The counters that are not zero.
    tally: Vec<(&'static str, u64)>,
    limits: Limits,
}

/// A copy of a program, with what was counted on the way.
type Rewritten = (Module, [(&'static str, u64); 2]);

impl Round<'_> {
    fn undo(&mut self) -> Outcome<()> {
        if labels::has_laws(self.start) {
            self.keep(self.attempt(Heirs::new(self.current()))?);
            self.keep(self.attempt(Undo::new(self.current()))?);
        }
        Ok(())
    }

    fn reduce(&mut self, is_tree: bool) -> Outcome<()> {
        let inliner = Inliner::new(self.current());
        // The first copy also turns shared subterms into the tree that contraction needs.
        self.keep(if is_tree { self.attempt(inliner)? } else { Some(self.rewrite(inliner)?) });
        self.keep(self.attempt(Contractor::new(self.current()))?);
        if labels::has_laws(self.start) {
            self.keep(self.attempt(Cancel::new(self.current()))?);
            self.keep(self.attempt(Float::new(self.current()))?);
        }
        Ok(())
    }

    fn current(&self) -> &Module {
        self.latest.as_ref().unwrap_or(self.start)
    }

    fn attempt(&self, step: impl Step) -> Outcome<Option<Rewritten>> {
        step.has_work().then(|| self.rewrite(step)).transpose()
    }

    fn rewrite<S: Step>(&self, mut step: S) -> Outcome<Rewritten> {
        let mut cx = Rewriter::new::<Simplify>(Program::from(self.current()), self.limits);
        cx.program(&mut step)?;
        let dropped = (cx.input.decls.len() - cx.out.decls.len()) as u64;
        Ok((cx.out, [(S::COUNTER, step.rewrites()), ("definitions dropped", dropped)]))
    }

    fn keep(&mut self, rewritten: Option<Rewritten>) {
        if let Some((module, counts)) = rewritten {
            self.tally.extend(counts.into_iter().filter(|&(_, amount)| amount > 0));
            self.latest = Some(module);
        }
    }
}

/// How often each variable is used, up to `u8::MAX`.
fn count_uses(module: &Module) -> SecondaryMap<Var, u8> {
    let mut uses = SecondaryMap::<_, u8>::new();
    for (_, body) in module.definitions() {
        module.for_each_use(body, |var| uses[var] = uses[var].saturating_add(1));
    }
    uses
}
