//! `dcc-to-dccpc`: the identity on terms.

use sealc_calculi::{Dcc, Dccpc};
use sealc_pipeline::{Outcome, Pass, Rewriter};

/// Embeds a DCC program, unchanged, in DCCpc, where it is well typed at any observer.
pub struct DccToDccpc;

impl Pass for DccToDccpc {
    type From = Dcc;
    type To = Dccpc;

    const NAME: &str = "dcc-to-dccpc";
    const ABOUT: &str = "the identity on terms";

    fn run(cx: &mut Rewriter<'_, Dcc, Dccpc>) -> Outcome<()> {
        cx.out = cx.input.recast::<Dccpc>();
        Ok(())
    }
}
