//! The trait for defining a calculus in Rust, by how it differs from the shared λ-calculus.

use super::Figure;
use crate::{
    Diagnostic, Dialect, Effect, FlowRule, Inference, Label, Level, LevelSet, LevelSets, Levels,
    Meaning, Module, ObserverUse, Op, Operator, Reduction, Security, ShowType, Term, Type,
    TypeError, TypeId, Types, Typing, Violation,
};

/// A calculus: the simply typed λ-calculus with pairs and sums, plus the forms in [`Self::Op`].
///
/// A form gets the standard rules of its [`Role`](crate::Role), or the rules that the [`Figure`]
/// states. Override the other methods only where the calculus departs from the standard rules.
pub trait Calculus: Sized + Send + Sync + 'static {
    /// The forms that the calculus adds.
    type Op: Operator;

    /// The name in `calculus` lines and flags, which is also the extension of program files.
    const NAME: &'static str;
    /// The one-line summary that `sealc passes` prints.
    const ABOUT: &'static str;
    /// The condition under which a term may open a labelled value.
    const FLOW: FlowRule = FlowRule::Free;
    /// Whether programs may declare an observer.
    const OBSERVER: ObserverUse = ObserverUse::Declared;
    /// Which type annotations a program may leave out.
    const INFERENCE: Inference = Inference::Unification;
    /// Which reductions apply to the shared forms.
    const REDUCTION: Reduction = Reduction::Beta;
    /// Where the semantics of the own forms comes from.
    const MEANING: Meaning = Meaning::Unstated;
    /// Whether well-typed programs are claimed to be free of leaks.
    const SECURITY: Security = Security::Unclaimed;
    /// The base type whose values are keys, if any. A function from a key encodes a sealed value.
    const KEY: Option<Self::Op> = None;
    /// The prefix of each own rule's name in a derivation, such as `D-` in `D-Bind`.
    const RULE_PREFIX: &'static str = "";

    /// For a built-in calculus, the function that reads its calculus file. The file's rules are
    /// then used in place of the methods below.
    #[doc(hidden)]
    const FROM_FILE: Option<fn() -> &'static Dialect> = None;

    /// States the rules of the forms that have no standard role.
    fn figure(_figure: &Figure<Self::Op>) {}

    /// Checks that the poset has any structure that the calculus requires, such as all joins. The
    /// error says what is missing.
    fn check_levels(_levels: &Levels) -> Result<(), String> {
        Ok(())
    }

    /// Returns the type that a user means by writing `label` on `ty`.
    fn label(types: &mut Types, _levels: &Levels, label: Label<Self::Op>, ty: TypeId) -> TypeId {
        types.labelled(label.op, label.level, ty)
    }

    /// Computes the type of `term` from the types of its parts. Inference, passes and the verifier
    /// all use this method.
    ///
    /// It is called for the own forms that have a standard role and, under
    /// [`Inference::Subtyping`], for the shared forms too.
    fn type_of(cx: &mut Typing<'_>, term: Term<Self::Op>) -> Result<TypeId, TypeError> {
        cx.standard_rule(term.erase())
    }

    /// Returns whether a term of type `found` may be used where `expected` is needed.
    fn fits(types: &mut Types, _levels: &Levels, found: TypeId, expected: TypeId) -> bool {
        types.unify(found, expected)
    }

    /// Returns the level that `term` grants or demands. It is called for the own forms that have a
    /// standard role.
    fn effect(module: &Module, term: Term<Self::Op>) -> Effect {
        Effect::standard(module, term.erase())
    }

    /// Returns the levels at which `ty` is protected, as a set that is closed downward. `part`
    /// gives the same answer for each direct part of `ty`.
    fn protection(
        _sets: &mut LevelSets<'_>,
        _ty: Type,
        _part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        LevelSet::EMPTY
    }

    /// Returns an error message for each of `violations`.
    fn explain(module: &Module, violations: &[Violation], show: ShowType<'_>) -> Vec<Diagnostic> {
        violations.iter().map(|violation| violation.diagnose(module, show)).collect()
    }

    /// Returns the label that remains on the content when a unary `eliminator` meets `constructor`,
    /// which is `None` for a shared constructor.
    ///
    /// If no label remains, as by default, the eliminator cancels a constructor of its own type.
    /// The eliminator of a qualifier also passes through any other constructor. In every other case
    /// the term does not reduce.
    fn reduce(
        _levels: &Levels,
        _eliminator: Label<Self::Op>,
        _constructor: Option<Label<Self::Op>>,
    ) -> Option<Label<Self::Op>> {
        None
    }

    /// Returns the eliminator that wraps the result when a shared elimination sees through the
    /// constructor of a [qualifier](crate::Role::Qualifier) at `level`. In SLam it is `protect`,
    /// since `(v@k) a` reduces to `protect[k] (v a)`.
    fn taint(_constructor: Self::Op, _level: Level) -> Option<Self::Op> {
        None
    }
}

/// A stand-in for every calculus, for a pass whose output is in the same calculus as its input.
pub struct AnyCalculus;

impl Calculus for AnyCalculus {
    type Op = Op;

    const NAME: &str = "any";
    const ABOUT: &str = "every calculus";
}
