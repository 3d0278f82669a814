//! The pure, recursion-free SLam calculus of Heintze and Riecke, as Abadi et al. (1999) give it.
//!
//! Every type and constructor has a level. The least level is stored as the absence of a label, so
//! `t` and `t@⊥` have the same id.

use sealc_ir::{
    Calculus, Dialect, Form, Inference, Label, Level, Levels, Meaning, Notation, Operator, Role,
    Rules, Security, Term, Type, TypeError, TypeId, Types, Typing, Word, subtyping_rule,
};

use crate::file::from_file;

/// SLam: an elimination joins the level of its operand into the level of its result.
pub struct Slam;

/// The forms of SLam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlamOp {
    /// `t@k`
    At,
    /// `e@k`, where `e` is a constructor.
    Stamp,
    /// `protect[k] e`
    Protect,
}

impl Operator for SlamOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::At, Form::new("At", Role::Qualifier, Notation::Postfix(Word::new("@")))),
        (
            Self::Stamp,
            Form::new("Level", Role::Constructor(Self::At), Notation::Postfix(Word::new("@"))),
        ),
        (
            Self::Protect,
            Form::new(
                "Protect",
                Role::Eliminator(Self::At),
                Notation::Prefix(Word::new("protect")),
            ),
        ),
    ];
}

impl Slam {
    /// Splits `t@k` into `k` and `t`. A type without a label has the least level.
    pub fn peel(types: &Types, levels: &Levels, ty: TypeId) -> (Level, TypeId) {
        match types.view(ty) {
            Type::Labelled(_, level, shape) => (level, shape),
            _ => (levels.least().expect("SLam's levels have a least one"), ty),
        }
    }
}

impl Calculus for Slam {
    type Op = SlamOp;

    from_file!("slam");
    const ABOUT: &str = "the SLam calculus, with subtyping and a level on every type";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;
    const INFERENCE: Inference = Inference::Subtyping;

    fn check_levels(levels: &Levels) -> Result<(), String> {
        rules().check_levels(levels)
    }

    fn label(types: &mut Types, levels: &Levels, label: Label<SlamOp>, ty: TypeId) -> TypeId {
        rules().label(types, levels, erased(label), ty)
    }

    fn type_of(cx: &mut Typing<'_>, term: Term<SlamOp>) -> Result<TypeId, TypeError> {
        subtyping_rule(cx, rules().rule_set(), term.erase())
    }

    fn fits(types: &mut Types, levels: &Levels, found: TypeId, expected: TypeId) -> bool {
        rules().fits(types, levels, found, expected)
    }

    fn reduce(
        levels: &Levels,
        protect: Label<SlamOp>,
        stamp: Option<Label<SlamOp>>,
    ) -> Option<Label<SlamOp>> {
        let Label { op, level } = rules().reduce(levels, erased(protect), stamp.map(erased))?;
        Some(Label { op: SlamOp::restore(op), level })
    }

    fn taint(op: SlamOp, level: Level) -> Option<SlamOp> {
        rules().taint(erased(Label { op, level })).map(|label| SlamOp::restore(label.op))
    }
}

fn rules() -> Rules<'static> {
    Rules(Dialect::of::<Slam>())
}

fn erased(Label { op, level }: Label<SlamOp>) -> Label {
    Label { op: op.erase(), level }
}
