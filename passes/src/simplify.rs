//! `simplify`: makes converted programs readable, and never larger.

mod contract;
mod inline;
mod phrases;

use sealc_ir::{AnyCalculus, Limits, Module, Program};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate};

type Cx<'m> = Rewriter<'m, AnyCalculus, AnyCalculus>;

/// A round takes linear time and may uncover work for the next. The cap keeps the whole linear.
const MOST_ROUNDS: usize = 16;

/// Contracts the redexes that copy nothing but variables, and inlines or drops private definitions.
pub struct Simplify;

impl Pass for Simplify {
    type From = AnyCalculus;
    type To = AnyCalculus;

    const NAME: &str = "simplify";
    const ABOUT: &str = "contracts redexes that copy nothing, and inlines private definitions";

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let mut best: Option<Module> = None;
        let mut size = cx.input.size();
        for _ in 0..MOST_ROUNDS {
            let current = best.as_ref().unwrap_or(cx.input.module());
            let mut inliner = inline::Inliner::new(current);
            // The first copy also turns shared subterms into the tree that contraction needs.
            let is_needed = best.is_none() || inliner.has_work();
            let inlined =
                is_needed.then(|| rewrite(current, &mut inliner, cx.limits)).transpose()?;
            let inlined = inlined.as_ref().unwrap_or(current);
            let mut contractor = contract::Contractor::new(inlined);
            let next = rewrite(inlined, &mut contractor, cx.limits)?;
            let dropped = (current.decls.len() - next.decls.len()) as u64;
            if dropped + inliner.inlined + contractor.contracted == 0 {
                break;
            }
            match next.size() {
                larger if larger > size => break,
                smaller => size = smaller,
            }
            cx.count("redexes contracted", contractor.contracted);
            cx.count("uses inlined", inliner.inlined);
            cx.count("definitions dropped", dropped);
            best = Some(next);
        }
        cx.out = best.unwrap_or_else(|| cx.input.module().clone());
        Ok(())
    }
}

fn rewrite(
    module: &Module,
    step: &mut impl Translate<AnyCalculus, AnyCalculus>,
    limits: Limits,
) -> Outcome<Module> {
    let mut cx = Rewriter::new::<Simplify>(Program::from(module), limits);
    cx.program(step)?;
    Ok(cx.out)
}
