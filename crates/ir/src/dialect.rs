//! The forms of a calculus whose Rust type is erased, so that everything shared is compiled once.

use crate::{Dialect, Form, Op, Role, Term, TermId, Type, TypeId, Types, is_phrase};

impl Dialect {
    /// The calculus's own forms.
    pub fn forms(&self) -> impl Iterator<Item = (Op, Form)> {
        (0..self.form_count).map(|index| {
            let form = self.form(Op { index, family: self.family });
            (Op::new(index, self.family, form.notation), form)
        })
    }

    /// The description of one form.
    #[inline]
    pub fn form(&self, op: Op) -> Form {
        (self.form)(op)
    }

    /// What one form does.
    #[inline]
    pub fn role(&self, op: Op) -> Role {
        (self.role)(op)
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
            Term::Instance(op, ..) if is_phrase(op) => None,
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
