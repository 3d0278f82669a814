//! `simplify`: makes converted programs readable, and never larger.
//!
//! It works in rounds, each of which copies the program a few times. The first steps only *undo* what
//! the translations do to a `bind`, and run until they find nothing more. A program and its round trip
//! are then the same, so the order in which the other steps find their work cannot part them again.

mod cancel;
mod clearance;
mod coercions;
mod combinators;
mod contract;
mod float;
mod heirs;
mod inline;
mod labels;
mod phrases;
mod undo;

use sealc_ir::{AnyCalculus, Limits, Module, Program, Rules, SecondaryMap, Var, verify_rules};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate};

use cancel::Cancel;
use coercions::Coercions;
use contract::{Contractor, Verbatim};
use float::Float;
use heirs::Heirs;
use inline::Inliner;
use undo::Undo;

type Cx<'m> = Rewriter<'m, AnyCalculus, AnyCalculus>;

/// A round takes linear time and may uncover work for the next. The cap keeps the whole linear.
const MOST_ROUNDS: usize = 16;

const DROPPED: &str = "definitions dropped";

/// Applies the equations that make a program no larger, and inlines or drops private definitions.
pub struct Simplify;

impl Pass for Simplify {
    type From = AnyCalculus;
    type To = AnyCalculus;

    const NAME: &str = "simplify";
    const ABOUT: &str = "contracts what copies nothing, and applies the laws of labels";

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let mut best = settle(cx.input.module(), cx.limits)?;
        // Whether a combinator on keys is worth its calls shows only once they are contracted.
        let inliner = Inliner::of_key_combinators(&best.module);
        if inliner.has_work() {
            let inlined = rewrite(&best.module, inliner, cx.limits)?;
            let tried = settle(&inlined.module, cx.limits)?;
            if tried.module.size() < best.module.size() {
                best.tally.extend(inlined.tally.into_iter().chain(tried.tally));
                best.module = tried.module;
            }
        }
        // Scripts may rely on these counters, also at zero.
        [Contractor::COUNTER, Inliner::COUNTER, DROPPED]
            .into_iter()
            .for_each(|name| cx.count(name, 0));
        best.tally.into_iter().for_each(|(name, amount)| cx.count(name, amount));
        coercions::drop_unused(&mut best.module);
        cx.out = best.module;
        Ok(())
    }
}

/// The counters for `--stats` that are not zero.
type Tally = Vec<(&'static str, u64)>;

/// A copy of a program, with what was counted on the way.
struct Rewritten {
    module: Module,
    tally: Tally,
}

/// `module` after as many rounds as find work.
fn settle(module: &Module, limits: Limits) -> Outcome<Rewritten> {
    let (mut best, mut size, mut total) = (None, module.size(), Vec::new());
    for _ in 0..MOST_ROUNDS {
        let start = best.as_ref().unwrap_or(module);
        let mut round = Round { start, latest: None, tally: Vec::new(), limits };
        round.undo()?;
        round.reduce(best.is_some())?;
        let Round { latest: Some(next), tally, .. } = round else { break };
        match next.size() {
            worse if worse > size || tally.is_empty() => break,
            smaller => size = smaller,
        }
        total.extend(tally);
        best = Some(next);
    }
    Ok(Rewritten { module: best.unwrap_or_else(|| module.clone()), tally: total })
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
    tally: Tally,
    limits: Limits,
}

/// `module` after `step`, or a plain copy if the step breaks a rule of the calculus.
fn rewrite<S: Step>(module: &Module, mut step: S, limits: Limits) -> Outcome<Rewritten> {
    let mut cx = Rewriter::new::<Simplify>(Program::from(module), limits);
    cx.program(&mut step)?;
    if step.rewrites() > 0 && !keeps_rules(&cx.out) {
        let mut cx = Rewriter::new::<Simplify>(Program::from(module), limits);
        cx.program(&mut Verbatim)?;
        return Ok(Rewritten { module: cx.out, tally: Vec::new() });
    }
    let count = |module: &Module| module.decls.len() - module.assumptions().count();
    let dropped = (count(module) - count(&cx.out)) as u64;
    let mut tally = vec![(S::COUNTER, step.rewrites()), (DROPPED, dropped)];
    tally.retain(|&(_, amount)| amount > 0);
    Ok(Rewritten { module: cx.out, tally })
}

/// Whether the result of a step may be kept. The steps rely on subject reduction and on the laws of
/// labels, which the rules of a user's file need not have. So there the verifier decides.
fn keeps_rules(module: &Module) -> bool {
    let rules = Rules(module.dialect());
    rules.is_built_in()
        || rules.written().is_none()
        || verify_rules(module, &|_| String::new()).is_ok()
}

impl Round<'_> {
    fn undo(&mut self) -> Outcome<()> {
        if !labels::has_laws(self.start) {
            return Ok(());
        }
        for _ in 0..MOST_ROUNDS {
            let before = self.tally.len();
            self.keep(self.attempt(Heirs::new(self.current()))?);
            self.keep(self.attempt(Undo::new(self.current()))?);
            if self.tally.len() == before {
                break;
            }
        }
        Ok(())
    }

    fn reduce(&mut self, is_tree: bool) -> Outcome<()> {
        let inliner = Inliner::new(self.current());
        // The first copy also turns shared subterms into the tree that contraction needs.
        let is_needed = !is_tree || inliner.has_work();
        self.keep(is_needed.then(|| rewrite(self.current(), inliner, self.limits)).transpose()?);
        self.keep(self.attempt(Contractor::new(self.current()))?);
        if labels::has_laws(self.start) {
            self.keep(self.attempt(Cancel::new(self.current()))?);
            self.keep(self.attempt(Coercions::new(self.current()))?);
            self.keep(self.attempt(Float::new(self.current()))?);
        }
        Ok(())
    }

    fn current(&self) -> &Module {
        self.latest.as_ref().unwrap_or(self.start)
    }

    fn attempt(&self, step: impl Step) -> Outcome<Option<Rewritten>> {
        step.has_work().then(|| rewrite(self.current(), step, self.limits)).transpose()
    }

    fn keep(&mut self, rewritten: Option<Rewritten>) {
        if let Some(Rewritten { module, tally }) = rewritten {
            self.tally.extend(tally);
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
