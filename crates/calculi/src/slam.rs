//! The pure, recursion-free SLam calculus of Heintze and Riecke, as Abadi et al. (1999) give it.
//!
//! Every type and constructor has a level. The least is stored as no label, so each type has one id.

use sealc_ir::{
    Calculus, Connective, Form, Inference, Label, Level, Levels, Meaning, Notation, Operator, Role,
    Security, Term, TermId, Type, TypeError, TypeId, Types, Typing, Word,
};

/// SLam: an elimination joins the level of its operand into that of its result.
pub struct Slam;

/// The forms of SLam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlamOp {
    /// `t@k`
    At,
    /// `e@k`, on a constructor.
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
    /// The outer level of `ty`, and the type under it.
    pub fn peel(types: &Types, levels: &Levels, ty: TypeId) -> (Level, TypeId) {
        match types.view(ty) {
            Type::Labelled(_, level, shape) => (level, shape),
            _ => (levels.least().expect("SLam's levels have a least one"), ty),
        }
    }
}

impl Calculus for Slam {
    type Op = SlamOp;

    const NAME: &str = "slam";
    const ABOUT: &str = "the SLam calculus, with subtyping and a level on every type";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;
    const INFERENCE: Inference = Inference::Subtyping;

    fn check_levels(levels: &Levels) -> Result<(), String> {
        if levels.least().is_none() {
            let is_minimal = |&level: &Level| levels.below(level).count_ones(..) == 1;
            return Err(match levels.iter().filter(is_minimal).take(2).collect::<Vec<_>>()[..] {
                [a, b] => format!(
                    "SLam needs a least level, but none lies below both `{}` and `{}`",
                    levels.name(a),
                    levels.name(b)
                ),
                _ => "SLam needs a least level, but no level is declared".to_owned(),
            });
        }
        levels.missing_join().map_or(Ok(()), |(a, b)| {
            let (a, b) = (levels.name(a), levels.name(b));
            Err(format!("SLam needs all joins, but `{a}` and `{b}` have no least upper bound"))
        })
    }

    /// `ty • level`
    fn label(types: &mut Types, levels: &Levels, label: Label<SlamOp>, ty: TypeId) -> TypeId {
        let (outer, shape) = Slam::peel(types, levels, ty);
        match levels.join(outer, label.level) {
            Some(joined) if joined != outer => types.labelled(SlamOp::At, joined, shape),
            _ => ty,
        }
    }

    fn type_of(cx: &mut Typing<'_>, term: Term<SlamOp>) -> Result<TypeId, TypeError> {
        let (result, level) = match term {
            Term::App(operand, _) | Term::Project(_, operand) => {
                (cx.standard_rule(term.erase())?, level_of(cx, operand))
            }
            Term::Case(scrutinee, [left, right]) => {
                let summands = cx.split(scrutinee, Connective::Sum)?;
                cx.expect_var(left.var, scrutinee, summands[0])?;
                cx.expect_var(right.var, scrutinee, summands[1])?;
                let branches = [cx.of(left.body), cx.of(right.body)];
                let mismatch = TypeError::Mismatch { at: right.body, expected: branches[0] };
                (
                    Bound::Upper.of(cx.types, cx.levels, branches).ok_or(mismatch)?,
                    level_of(cx, scrutinee),
                )
            }
            Term::Unary(SlamOp::Stamp, _, at) if !is_constructor(cx.term(at)) => {
                let reason = "`@` goes on a constructor; `protect[k]` raises the level of any term";
                return Err(TypeError::Rule { at, reason });
            }
            Term::Unary(_, level, operand) => (cx.of(operand), level),
            _ => return cx.standard_rule(term.erase()),
        };
        Ok(Slam::label(cx.types, cx.levels, Label { op: SlamOp::At, level }, result))
    }

    fn fits(types: &mut Types, levels: &Levels, found: TypeId, expected: TypeId) -> bool {
        Bound::Upper.of(types, levels, [found, expected]) == Some(expected)
    }

    fn reduce(
        levels: &Levels,
        protect: Label<SlamOp>,
        stamp: Option<Label<SlamOp>>,
    ) -> Option<Label<SlamOp>> {
        let level = levels.join(protect.level, stamp.unwrap_or(protect).level)?;
        (Some(level) != levels.least()).then_some(Label { op: SlamOp::Stamp, level })
    }

    fn taint(_stamp: SlamOp, _level: Level) -> Option<SlamOp> {
        Some(SlamOp::Protect)
    }
}

fn level_of(cx: &mut Typing<'_>, term: TermId) -> Level {
    let ty = cx.of(term);
    Slam::peel(cx.types, cx.levels, ty).0
}

fn is_constructor(term: Term) -> bool {
    matches!(term, Term::Unit | Term::Lam(..) | Term::Pair(..) | Term::Inject(..))
}

/// The least common supertype, or the greatest common subtype.
#[derive(Clone, Copy)]
enum Bound {
    Upper,
    Lower,
}

impl Bound {
    fn of(self, types: &mut Types, levels: &Levels, [a, b]: [TypeId; 2]) -> Option<TypeId> {
        if a == b {
            return Some(a);
        }
        let ((k, s), (m, t)) = (Slam::peel(types, levels, a), Slam::peel(types, levels, b));
        let (relation, level, opposite) = match self {
            Bound::Upper => ("supertype", levels.join(k, m)?, Bound::Lower),
            Bound::Lower => ("subtype", levels.meet(k, m)?, Bound::Upper),
        };
        types.memoised(relation, [a, b], |types| {
            let views = (types.view(s), types.view(t));
            let mut bound = |which: Bound, a, b| which.of(types, levels, [a, b]);
            let shape = match views {
                (Type::Unit, Type::Unit) => Type::Unit,
                // The type parameter of a generic definition.
                (Type::Param(a), Type::Param(b)) if a == b => Type::Param(a),
                (Type::Fun(a, b), Type::Fun(c, d)) => {
                    Type::Fun(bound(opposite, a, c)?, bound(self, b, d)?)
                }
                (Type::Pair(a, b), Type::Pair(c, d)) => {
                    Type::Pair(bound(self, a, c)?, bound(self, b, d)?)
                }
                (Type::Sum(a, b), Type::Sum(c, d)) => {
                    Type::Sum(bound(self, a, c)?, bound(self, b, d)?)
                }
                _ => return None,
            };
            let shape = types.intern(shape);
            Some(Slam::label(types, levels, Label { op: SlamOp::At, level }, shape))
        })
    }
}
