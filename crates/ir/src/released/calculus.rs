//! The trait by which a calculus states how it differs from the shared core.

use super::Figure;
use crate::{
    Diagnostic, Dialect, Effect, FlowRule, Inference, Label, Level, LevelSet, LevelSets, Levels,
    Meaning, Module, ObserverUse, Op, Operator, Reduction, Security, ShowType, Term, Type,
    TypeError, TypeId, Types, Typing, Violation,
};

/// A calculus: the simply typed λ-calculus with pairs and sums, plus the forms in [`Self::Op`].
///
/// A form gets the standard rules of its [`Role`](crate::Role), or those of the [`Figure`]. Override
/// another method only where the calculus departs from the standard rules.
pub trait Calculus: Sized + Send + Sync + 'static {
    /// The forms that the calculus adds.
    type Op: Operator;

    /// The name in `calculus` lines, in flags, and as a file extension.
    const NAME: &'static str;
    /// A line for `sealc passes`.
    const ABOUT: &'static str;
    /// What allows a term to open a labelled value.
    const FLOW: FlowRule = FlowRule::Free;
    /// Whether programs have an observer.
    const OBSERVER: ObserverUse = ObserverUse::Declared;
    /// Which annotations may be left out.
    const INFERENCE: Inference = Inference::Unification;
    /// The reductions on the shared forms.
    const REDUCTION: Reduction = Reduction::Beta;
    /// What gives the forms their meaning.
    const MEANING: Meaning = Meaning::Unstated;
    /// Whether well-typed programs are free of leaks.
    const SECURITY: Security = Security::Unclaimed;
    /// The base type whose values are keys, if there is one. A function of a key is a sealed value.
    const KEY: Option<Self::Op> = None;
    /// What a derivation writes before the name of each rule that the calculus adds.
    const RULE_PREFIX: &'static str = "";

    /// How a built-in calculus reads its file, which then takes the place of every other item.
    #[doc(hidden)]
    const FROM_FILE: Option<fn() -> &'static Dialect> = None;

    /// States the rules of the forms that have no standard role.
    fn figure(_figure: &Figure<Self::Op>) {}

    /// Says what the poset lacks, if the calculus needs more than a poset.
    fn check_levels(_levels: &Levels) -> Result<(), String> {
        Ok(())
    }

    /// The type that a user means by writing `label` on `ty`.
    fn label(types: &mut Types, _levels: &Levels, label: Label<Self::Op>, ty: TypeId) -> TypeId {
        types.labelled(label.op, label.level, ty)
    }

    /// The type of `term`, from those of its parts. Inference, passes and the verifier all use it.
    ///
    /// It is asked about the own forms that have a standard role and, under [`Inference::Subtyping`], the shared ones.
    fn type_of(cx: &mut Typing<'_>, term: Term<Self::Op>) -> Result<TypeId, TypeError> {
        cx.standard_rule(term.erase())
    }

    /// Whether a term of type `found` may stand where `expected` is needed.
    fn fits(types: &mut Types, _levels: &Levels, found: TypeId, expected: TypeId) -> bool {
        types.unify(found, expected)
    }

    /// What an own term with a standard role does with a level.
    fn effect(module: &Module, term: Term<Self::Op>) -> Effect {
        Effect::standard(module, term.erase())
    }

    /// The levels at which `ty` is protected, given those of each `part`. The set is closed downward.
    fn protection(
        _sets: &mut LevelSets<'_>,
        _ty: Type,
        _part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        LevelSet::EMPTY
    }

    /// A message for each broken flow.
    fn explain(module: &Module, violations: &[Violation], show: ShowType<'_>) -> Vec<Diagnostic> {
        violations.iter().map(|violation| violation.diagnose(module, show)).collect()
    }

    /// The label that is left on the content when a unary `eliminator` meets a constructor, which is
    /// a shared one if `constructor` is `None`. By default it cancels a constructor of its own type,
    /// passes through any where that type is a qualifier, and else does not reduce.
    fn reduce(
        _levels: &Levels,
        _eliminator: Label<Self::Op>,
        _constructor: Option<Label<Self::Op>>,
    ) -> Option<Label<Self::Op>> {
        None
    }

    /// The eliminator that goes around the result when a shared elimination sees through the
    /// constructor of a [qualifier](crate::Role::Qualifier) at `level`.
    fn taint(_constructor: Self::Op, _level: Level) -> Option<Self::Op> {
        None
    }
}

/// Stands for every calculus, in a pass that stays within whichever it is given.
pub struct AnyCalculus;

impl Calculus for AnyCalculus {
    type Op = Op;

    const NAME: &str = "any";
    const ABOUT: &str = "every calculus";
}
