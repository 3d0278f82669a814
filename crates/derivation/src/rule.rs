//! The rules, their names and their side conditions.

use sealc_ir::schema::SharedForm;
use sealc_ir::{
    Dialect, Effect, Level, Module, Op, Rules, SideCondition, Symbol, Term, TypeId, Var,
    as_boolean, is_partial, rule_set,
};

use crate::Inference;

/// A typing rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The rule of a shared form, by name. `True`, `False` and `If` are derived from the rules for
    /// sums.
    Shared(&'static str),
    /// The one rule of one of the calculus's own forms.
    Own(Op),
    /// An own form opens a level that the observer sees, as in D-Bind1.
    OpenVisible(Op),
    /// An own form opens a hidden level for a result that is protected at it, as in D-Bind2.
    OpenProtected(Op),
    /// D-Protected: a term whose type is protected at a hidden level may see that level.
    Protected,
    /// Subsumption: a term has every supertype of its type.
    Subsumption,
    /// No rule applies: the term has another type, which the premise derives.
    Mismatch,
}

impl Rule {
    /// The rule for the form of `term`.
    pub(crate) fn of(module: &Module, term: Term) -> Rule {
        let is_nameless = |var: Var| module[var].name == Symbol::WILDCARD;
        let is_boolean =
            |ty| is_partial(module) || module.dialect().shape(&module.types, ty) == TypeId::BOOL;
        let stated = SharedForm::of(term).and_then(|form| rule_set(module).shared(form));
        let standard = match term {
            _ if let Some(side) = as_boolean(module, term) => side.pick(["True", "False"]),
            Term::Var(_) => "Var",
            Term::Unit => "Unit",
            Term::Lam(..) => "Abs",
            Term::App(..) => "App",
            Term::Let(..) => "Let",
            Term::Pair(..) => "Pair",
            Term::Project(side, _) => side.pick(["Fst", "Snd"]),
            Term::Inject(side, ..) => side.pick(["Inl", "Inr"]),
            Term::Case(scrutinee, arms)
                if is_boolean(module[scrutinee].ty)
                    && arms.iter().all(|it| is_nameless(it.var)) =>
            {
                "If"
            }
            Term::Case(..) => "Case",
            Term::Ascribe(..) => "Ascribe",
            Term::Unary(op, ..)
            | Term::Binding(op, ..)
            | Term::Generic(op, ..)
            | Term::Instance(op, ..) => return Rule::Own(op),
        };
        // `If`, `True` and `False` keep their names, unless the calculus renames the rule for sums
        // that they are derived from.
        let is_kept =
            |name| matches!((standard, name), ("If", "Case") | ("True", "Inl") | ("False", "Inr"));
        Rule::Shared(
            stated.map(|rule| rule.name).filter(|&name| !is_kept(name)).unwrap_or(standard),
        )
    }

    pub(crate) fn name(self, dialect: &Dialect) -> String {
        let (prefix, form) = (Rules(dialect).rule_prefix(), |op| dialect.form(op).name);
        match self {
            Rule::Shared(name) => name.to_owned(),
            Rule::Own(op) => format!("{prefix}{}", form(op)),
            Rule::OpenVisible(op) => format!("{prefix}{}1", form(op)),
            Rule::OpenProtected(op) => format!("{prefix}{}2", form(op)),
            Rule::Protected => format!("{prefix}Protected"),
            Rule::Subsumption => "Sub".to_owned(),
            Rule::Mismatch => "Mismatch".to_owned(),
        }
    }
}

/// A side condition, on the observer `P` and the type `t` of the conclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition<'d> {
    /// `l ⊑ P`: the observer sees the level.
    Visible(Level),
    /// `l ⋢ P`: the observer does not see the level.
    Hidden(Level),
    /// `l ⪯ t`: the type is protected at the level.
    Protected(Level),
    /// `s <: t`: the given type is a subtype of the conclusion's.
    Subtype(TypeId),
    /// A condition that the calculus states in the rule.
    Stated(&'d SideCondition),
    /// `l ⊑ m`, as a premise of protection.
    Below(Level, Level),
    /// `l ⋢ m`, as a premise of protection.
    NotBelow(Level, Level),
}

pub(crate) fn conditions(inference: Inference<'_>) -> Vec<Condition<'_>> {
    let module = &*inference.derivation.module;
    let opens = matches!(module.effect(inference.term()), Effect::Demands(_));
    let mut conditions = match (inference.rule(), inference.step().level) {
        (Rule::Subsumption, _) => {
            inference.premises().map(|premise| Condition::Subtype(premise.ty())).collect()
        }
        (Rule::Protected | Rule::OpenProtected(_), Some(level)) => {
            vec![Condition::Hidden(level), Condition::Protected(level)]
        }
        (_, Some(level)) if opens && module.dialect().flow.uses_observer() => {
            vec![Condition::Visible(level)]
        }
        (_, Some(level)) if opens => vec![Condition::Protected(level)],
        _ => Vec::new(),
    };
    conditions.extend(stated(inference).iter().map(|(it, _)| Condition::Stated(it)));
    conditions
}

/// The side conditions that do not follow from the flow rule, each with whether it holds.
pub(crate) fn stated<'d>(inference: Inference<'d>) -> &'d [(SideCondition, bool)] {
    let is_of_its_form =
        !matches!(inference.rule(), Rule::Protected | Rule::Subsumption | Rule::Mismatch);
    let all = inference.derivation.stated.conditions.get(&inference.term());
    all.filter(|_| is_of_its_form).map_or(&[], Vec::as_slice)
}
