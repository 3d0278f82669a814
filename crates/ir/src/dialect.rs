//! Making a [`Dialect`] from a [`Description`], and looking up its forms.

use crate::module::{DescriptionRef, Strictness};
use crate::{
    Description, Dialect, FlowRule, Form, Inference, ObserverUse, Op, Own, Reduction, Role,
    RuleSet, Security, Term, TermId, Type, TypeId, Types,
};

impl Description {
    /// Describes the simply typed λ-calculus with pairs and sums, under the given `name`. Other
    /// calculi start from this and override fields.
    pub fn new(name: &'static str) -> Description {
        Description {
            name,
            title: name,
            about: "",
            flow: FlowRule::Free,
            observer: ObserverUse::Declared,
            has_one_level_observer: false,
            inference: Inference::Unification,
            reduction: Reduction::Beta,
            meaning: Default::default(),
            security: Security::Unclaimed,
            rule_prefix: "",
            key: None,
            forms: Vec::new(),
            rule_set: RuleSet::default(),
            written: None,
            is_built_in: false,
            explain: |module, violations, show| {
                violations.iter().map(|violation| violation.diagnose(module, show)).collect()
            },
            hooks: None,
            relaxed: Default::default(),
            strict: Default::default(),
        }
    }

    /// Turns the description into a dialect. Both are leaked, because programs refer to their
    /// calculus by a `&'static` reference.
    pub fn into_dialect(self) -> &'static Dialect {
        Box::leak(Box::new(Box::leak(Box::new(self)).dialect(Strictness::Strict)))
    }

    pub(crate) fn dialect(&'static self, strictness: Strictness) -> Dialect {
        let Description { name, about, flow, observer, inference, reduction, .. } = *self;
        let link = DescriptionRef::Described(self, strictness);
        Dialect { name, about, flow, observer, inference, reduction, link }
    }
}

/// Returns a dialect that equals `dialect` and points straight at its description. The result of
/// [`Dialect::of`] is a constant, and has to look its description up on every use.
pub fn resolve_dialect(dialect: &'static Dialect) -> &'static Dialect {
    if let DescriptionRef::Deferred(find) = dialect.link { find() } else { dialect }
}

impl Dialect {
    #[inline]
    pub(crate) fn description(&self) -> &'static Description {
        match self.link {
            DescriptionRef::Described(description, _) => description,
            DescriptionRef::Deferred(find) => find().description(),
        }
    }

    /// Returns whether this dialect ignores levels when it compares types.
    #[inline]
    pub(crate) fn is_relaxed(&self) -> bool {
        matches!(self.link, DescriptionRef::Described(_, Strictness::Relaxed))
    }

    /// Returns each type and term form that the calculus adds, with its description.
    pub fn forms(&self) -> impl Iterator<Item = (Op, Form)> {
        self.description().forms.iter().copied()
    }

    /// Returns the name, role and notation of the own form `op`.
    #[inline]
    pub fn form(&self, op: Op) -> Form {
        self.description().forms[usize::from(op.index)].1
    }

    /// Returns the role of the own form `op`.
    #[inline]
    pub fn role(&self, op: Op) -> Role {
        self.description().forms[usize::from(op.index)].1.role
    }

    /// Returns `ty` without its outermost qualifier, if it has one. The shared forms see this type.
    #[inline]
    pub fn shape(&self, types: &Types, ty: TypeId) -> TypeId {
        match types.view(ty) {
            Type::Labelled(op, _, inner) if self.role(op) == Role::Qualifier => inner,
            _ => ty,
        }
    }

    /// Returns the principal operand of an elimination: the one whose value decides how `term`
    /// reduces, such as `f` in `f a`. Returns `None` for any other term, and for a phrase.
    #[inline]
    pub fn principal(&self, term: Term) -> Option<TermId> {
        match term {
            Term::Instance(..) if Own::phrase(term).is_some() => None,
            Term::App(operand, _)
            | Term::Project(_, operand)
            | Term::Case(operand, _)
            | Term::Binding(_, _, operand, _)
            | Term::Instance(_, operand, _) => Some(operand),
            Term::Unary(op, _, operand) => {
                matches!(self.role(op), Role::Eliminator(_)).then_some(operand)
            }
            Term::Unit | Term::Lam(..) | Term::Pair(..) | Term::Inject(..) | Term::Generic(..) => {
                None
            }
            Term::Var(_) | Term::Let(..) | Term::Ascribe(..) => None,
        }
    }
}

impl PartialEq for Dialect {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Dialect {}

impl std::fmt::Debug for Dialect {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}
