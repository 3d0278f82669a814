//! DCCpc of Tse and Zdancewic (2004): DCC with an observer.

use sealc_ir::{Calculus, FlowRule, LevelSet, LevelSets, Meaning, Security, Type, TypeId};

use crate::file::from_file;
use crate::{Dcc, DccOp};

/// DCCpc: a `bind` is also allowed where its level is visible, or within a term of protected type.
pub struct Dccpc;

impl Calculus for Dccpc {
    type Op = DccOp;

    from_file!("dccpc" extends Dcc);
    const ABOUT: &str = "DCC with an observer";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;
    const RULE_PREFIX: &str = "D-";
    const FLOW: FlowRule = FlowRule::VisibleOrProtected;

    fn protection(
        sets: &mut LevelSets<'_>,
        ty: Type,
        part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        Dcc::protection(sets, ty, part)
    }
}
