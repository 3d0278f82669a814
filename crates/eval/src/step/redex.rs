//! Which redex comes next, and the name of its rule.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use sealc_ir::{Contraction, Label, Module, Op, Reduction, Role, Rules, Side, Term, TermId, Var};

/// The body of each definition, in the program.
pub(super) type Definitions = FxHashMap<Var, TermId>;

/// A subterm that reduces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Redex {
    /// The subterm.
    pub at: TermId,
    /// How it reduces.
    pub rule: Rule,
}

/// A rule of reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The name of a definition gives way to its body.
    Unfold(Var),
    /// `let x = a in b` reduces to `b` with `a` for `x`.
    Let,
    /// `(e : t)` reduces to `e`.
    Ascription,
    /// β for a function.
    Apply,
    /// β for a pair.
    Project(Side),
    /// β for a sum.
    Case,
    /// β for one of the calculus's own eliminators.
    Own(Op),
    /// An elimination of a stuck `case` moves into both of its branches.
    Commute,
}

impl Rule {
    /// What users call the rule, in a term of `module`.
    pub fn name(self, module: &Module) -> Cow<'static, str> {
        match self {
            Rule::Unfold(var) => format!("unfold {}", module.name(var)).into(),
            Rule::Let => "let".into(),
            Rule::Ascription => "drop ascription".into(),
            Rule::Apply => "beta".into(),
            Rule::Project(side) => side.pick(["beta-fst", "beta-snd"]).into(),
            Rule::Case => "beta-case".into(),
            Rule::Own(op) => {
                format!("beta-{}", module.dialect().form(op).name.to_lowercase()).into()
            }
            Rule::Commute => "commuting conversion".into(),
        }
    }
}

/// The leftmost, outermost redex of `root`, except that a `case` commutes only once it is stuck.
pub(super) fn find(module: &Module, definitions: &Definitions, root: TermId) -> Option<Redex> {
    let dialect = module.dialect();
    let (mut later, mut spine) = (vec![root], Vec::new());
    while let Some(mut head) = later.pop() {
        spine.clear();
        while let Some(operand) = dialect.principal(module[head].term) {
            spine.push(head);
            head = operand;
        }
        let here = |rule| Some(Redex { at: head, rule });
        match (module[head].term, spine.last()) {
            (Term::Var(var), _) if definitions.contains_key(&var) => {
                return here(Rule::Unfold(var));
            }
            (Term::Let(..), _) => return here(Rule::Let),
            (Term::Ascribe(..), _) => return here(Rule::Ascription),
            (term, Some(&at)) if is_constructor(module, term) && has_rule(module, at, term) => {
                return Some(Redex { at, rule: beta(module[at].term) });
            }
            _ => {}
        }
        let is_on_case = |link: &&[TermId]| matches!(module[link[1]].term, Term::Case(..));
        if dialect.reduction == Reduction::Commuting
            && let Some(link) = spine.windows(2).rfind(is_on_case)
        {
            return Some(Redex { at: link[0], rule: Rule::Commute });
        }
        for &id in spine.iter().chain([&head]) {
            let (term, siblings) = (module[id].term, later.len());
            let principal = dialect.principal(term);
            term.for_each_child(|_, child| {
                later.extend((Some(child) != principal).then_some(child))
            });
            later[siblings..].reverse();
        }
    }
    None
}

pub(super) fn is_constructor(module: &Module, term: Term) -> bool {
    match term {
        Term::Unit | Term::Lam(..) | Term::Pair(..) | Term::Inject(..) | Term::Generic(..) => true,
        Term::Unary(op, ..) => matches!(module.dialect().role(op), Role::Constructor(_)),
        Term::App(..)
        | Term::Project(..)
        | Term::Case(..)
        | Term::Binding(..)
        | Term::Instance(..) => false,
        Term::Var(_) | Term::Let(..) | Term::Ascribe(..) => false,
    }
}

/// Whether the elimination `at` reduces when it meets `constructor`.
fn has_rule(module: &Module, at: TermId, constructor: Term) -> bool {
    let inner = match constructor {
        Term::Unary(op, level, _) => Some(Label { op, level }),
        _ => None,
    };
    let rules = Rules(module.dialect());
    match module[at].term {
        Term::Unary(op, level, _) => {
            rules.contraction(&module.levels, Label { op, level }, inner) != Contraction::Stuck
        }
        Term::Binding(..) => true,
        _ => inner.is_none_or(|it| rules.sees_through(it)),
    }
}

/// The rule by which `elimination` takes a constructor apart.
fn beta(elimination: Term) -> Rule {
    match elimination {
        Term::Project(side, _) => Rule::Project(side),
        Term::Case(..) => Rule::Case,
        Term::Unary(op, ..) | Term::Binding(op, ..) | Term::Instance(op, ..) => Rule::Own(op),
        Term::App(..) => Rule::Apply,
        _ => unreachable!("only an elimination meets a constructor"),
    }
}
