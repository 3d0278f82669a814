//! A calculus as a value: how one is made from its description, and its forms.

use crate::module::{Source, Strictness};
use crate::{
    Description, Dialect, FlowRule, Form, Inference, ObserverUse, Op, Own, Reduction, Role,
    RuleSet, Security, Term, TermId, Type, TypeId, Types,
};

impl Description {
    /// The simply typed λ-calculus with pairs and sums, under this name.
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

    /// The calculus that this describes. It lives as long as the process, since programs refer to it.
    pub fn into_dialect(self) -> &'static Dialect {
        Box::leak(Box::new(Box::leak(Box::new(self)).dialect(Strictness::Strict)))
    }

    pub(crate) fn dialect(&'static self, strictness: Strictness) -> Dialect {
        let Description { name, about, flow, observer, inference, reduction, .. } = *self;
        let source = Source::Described(self, strictness);
        Dialect { name, about, flow, observer, inference, reduction, source }
    }
}

/// `dialect`, in the form that reaches its description at once. [`Dialect::of`] is a constant, and so
/// gives one that has to look for it.
pub fn resolved(dialect: &'static Dialect) -> &'static Dialect {
    if let Source::Deferred(find) = dialect.source { find() } else { dialect }
}

impl Dialect {
    #[inline]
    pub(crate) fn description(&self) -> &'static Description {
        match self.source {
            Source::Described(description, _) => description,
            Source::Deferred(find) => find().description(),
        }
    }

    /// Whether types are compared up to their levels.
    #[inline]
    pub(crate) fn is_relaxed(&self) -> bool {
        matches!(self.source, Source::Described(_, Strictness::Relaxed))
    }

    /// The calculus's own forms.
    pub fn forms(&self) -> impl Iterator<Item = (Op, Form)> {
        self.description().forms.iter().copied()
    }

    /// The description of one form.
    #[inline]
    pub fn form(&self, op: Op) -> Form {
        self.description().forms[usize::from(op.index)].1
    }

    /// What one form does.
    #[inline]
    pub fn role(&self, op: Op) -> Role {
        self.description().forms[usize::from(op.index)].1.role
    }

    /// `ty` without its qualifier: what the shared forms see.
    #[inline]
    pub fn shape(&self, types: &Types, ty: TypeId) -> TypeId {
        match types.view(ty) {
            Type::Labelled(op, _, inner) if self.role(op) == Role::Qualifier => inner,
            _ => ty,
        }
    }

    /// The operand whose value decides how `term` reduces, if `term` is an elimination.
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
