//! `simplify`: makes converted programs readable, and never larger.
//!
//! It works in rounds. A round is a sequence of steps, and each step copies the program while it
//! applies one kind of rewrite. The first steps only *undo* what the translations do to a `bind`,
//! and repeat until they find nothing more. After them, a program and its round trip through
//! another calculus are equal, so the later steps give the same result for both.

mod cancel;
mod clearance;
mod coercions;
mod combinators;
mod contract;
mod float;
mod inline;
mod labels;
mod phrases;
mod rename;
mod undo;

use sealc_ir::{AnyCalculus, Limits, Module, Program, Rules, SecondaryMap, Var, verify_rules};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate};

use cancel::Cancel;
use coercions::Coercions;
use contract::{Contractor, Verbatim};
use float::Float;
use inline::Inliner;
use rename::Renamer;
use undo::Undo;

type Cx<'m> = Rewriter<'m, AnyCalculus, AnyCalculus>;

/// A round takes linear time and may uncover work for the next. The cap keeps the whole linear.
const MAX_ROUNDS: usize = 16;

const DROPPED: &str = "definitions dropped";

/// Applies the equations that make a program no larger, and inlines or drops private definitions.
pub struct Simplify;

impl Pass for Simplify {
    type From = AnyCalculus;
    type To = AnyCalculus;

    const NAME: &str = "simplify";
    const ABOUT: &str = "contracts what copies nothing, and applies the laws of labels";

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let mut best = run_rounds(cx.input.module(), cx.limits)?;
        // Whether inlining the combinators on keys pays off shows only after the new redexes are
        // contracted. So try it, and keep the smaller program.
        let inliner = Inliner::of_key_combinators(&best.module);
        if inliner.has_work() {
            let inlined = rewrite(&best.module, inliner, cx.limits)?;
            let tried = run_rounds(&inlined.module, cx.limits)?;
            if tried.module.size() < best.module.size() {
                best.counters.extend(inlined.counters.into_iter().chain(tried.counters));
                best.module = tried.module;
            }
        }
        // Scripts may rely on these counters, also at zero.
        [Contractor::COUNTER, Inliner::COUNTER, DROPPED]
            .into_iter()
            .for_each(|name| cx.count(name, 0));
        best.counters.into_iter().for_each(|(name, amount)| cx.count(name, amount));
        coercions::drop_unused(&mut best.module);
        cx.out = best.module;
        Ok(())
    }
}

/// The name and value of each `--stats` counter that is not zero.
type Counters = Vec<(&'static str, u64)>;

/// The result of one or more steps, with their counters.
struct Rewritten {
    module: Module,
    counters: Counters,
}

/// Runs rounds on `module` until a round changes nothing or makes the program larger.
fn run_rounds(module: &Module, limits: Limits) -> Outcome<Rewritten> {
    let (mut best, mut size, mut total) = (None, module.size(), Vec::new());
    for _ in 0..MAX_ROUNDS {
        let start = best.as_ref().unwrap_or(module);
        let mut round = Round { start, latest: None, counters: Vec::new(), limits };
        round.undo()?;
        round.reduce(best.is_some())?;
        let Round { latest: Some(next), counters, .. } = round else { break };
        match next.size() {
            worse if worse > size || counters.is_empty() => break,
            smaller => size = smaller,
        }
        total.extend(counters);
        best = Some(next);
    }
    Ok(Rewritten { module: best.unwrap_or_else(|| module.clone()), counters: total })
}

/// One kind of rewriting.
trait Step: Translate<AnyCalculus, AnyCalculus> {
    /// The name under which `--stats` counts the rewrites of this step.
    const COUNTER: &'static str;

    /// Whether the step may find something to rewrite. If not, it is skipped, which saves a copy.
    fn has_work(&self) -> bool;

    /// How many rewrites the step has made.
    fn rewrites(&self) -> u64;
}

/// The state of one round: the program at its start, and the output of the latest step.
struct Round<'m> {
    start: &'m Module,
    latest: Option<Module>,
    counters: Counters,
    limits: Limits,
}

/// Applies `step` to `module`. Returns a plain copy if the result breaks a rule of the calculus.
fn rewrite<S: Step>(module: &Module, mut step: S, limits: Limits) -> Outcome<Rewritten> {
    let mut cx = Rewriter::new::<Simplify>(Program::from(module), limits);
    cx.program(&mut step)?;
    if step.rewrites() > 0 && !keeps_rules(&cx.out) {
        let mut cx = Rewriter::new::<Simplify>(Program::from(module), limits);
        cx.program(&mut Verbatim)?;
        return Ok(Rewritten { module: cx.out, counters: Vec::new() });
    }
    let count = |module: &Module| module.decls.len() - module.assumptions().count();
    let dropped = (count(module) - count(&cx.out)) as u64;
    let mut counters = vec![(S::COUNTER, step.rewrites()), (DROPPED, dropped)];
    counters.retain(|&(_, amount)| amount > 0);
    Ok(Rewritten { module: cx.out, counters })
}

/// Whether `module`, the result of a step, is still well typed. The steps rely on subject reduction
/// and on the laws of labels. A user's calculus file may lack them, so only there does this run the
/// verifier.
fn keeps_rules(module: &Module) -> bool {
    let rules = Rules(module.dialect());
    rules.is_built_in()
        || rules.written().is_none()
        || verify_rules(module, &|_| String::new()).is_ok()
}

impl Round<'_> {
    /// Runs the steps that undo the translations, until they find nothing more.
    fn undo(&mut self) -> Outcome<()> {
        if !labels::has_laws(self.start) {
            return Ok(());
        }
        for _ in 0..MAX_ROUNDS {
            let before = self.counters.len();
            self.keep(self.attempt(Renamer::new(self.current()))?);
            self.keep(self.attempt(Undo::new(self.current()))?);
            if self.counters.len() == before {
                break;
            }
        }
        Ok(())
    }

    /// Runs each of the other steps once. `is_tree` says that the program shares no subterms.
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
        if let Some(Rewritten { module, counters }) = rewritten {
            self.counters.extend(counters);
            self.latest = Some(module);
        }
    }
}

/// Counts the uses of each variable, up to `u8::MAX`.
fn count_uses(module: &Module) -> SecondaryMap<Var, u8> {
    let mut uses = SecondaryMap::<_, u8>::new();
    for (_, body) in module.definitions() {
        module.for_each_use(body, |var| uses[var] = uses[var].saturating_add(1));
    }
    uses
}
