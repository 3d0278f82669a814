//! `normalize`: each definition's normal form.

use sealc_ir::{AnyCalculus, Diagnostic};
use sealc_pipeline::{Outcome, Pass, Rewriter};

/// Reduces each definition to its normal form, with earlier definitions unfolded.
pub struct Normalize;

impl Pass for Normalize {
    type From = AnyCalculus;
    type To = AnyCalculus;

    const NAME: &str = "normalize";
    const ABOUT: &str = "reduces each definition to its normal form";

    fn run(cx: &mut Rewriter<'_, AnyCalculus, AnyCalculus>) -> Outcome<()> {
        cx.out = sealc_eval::normalize(&cx.input, &cx.limits).map_err(Diagnostic::from)?;
        let built = cx.out.nodes().len() - cx.input.nodes().len();
        cx.count("nodes built", built as u64);
        Ok(())
    }
}
