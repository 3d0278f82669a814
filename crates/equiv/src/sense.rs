//! What a calculus says that each of its own types means.

use sealc_ir::schema::{TypeMeaning, TypeSchema};
use sealc_ir::{
    Connective, Level, Meaning, Module, Notation, Op, OwnType, Role, Rules, TermId, Type, TypeId,
    is_phrase, rule_set, wrap,
};

pub(crate) enum Sense<'m> {
    /// A shared form, a key, a quantifier, or a label that has a standard constructor.
    Standard,
    /// The figure says.
    Stated(Statement<'m>),
    /// Nothing describes the values of this form.
    Unknown(Op),
}

/// A meaning, with the type that it is about.
pub(crate) struct Statement<'m> {
    module: &'m Module,
    meaning: &'m TypeMeaning,
    own: OwnType,
}

/// One node of a meaning, over what was made of its parts.
pub(crate) enum Part<T> {
    /// One of the type's own parts.
    Argument(TypeId),
    Unit,
    Binary(Connective, T, T),
    Label(Level, T),
}

/// Whether any form of the calculus has more or less to it than a standard role.
pub(crate) fn departs(module: &Module) -> bool {
    let mut forms = module.dialect().forms();
    forms.any(|(op, form)| {
        is_phrase(op) || !has_roles(module) || (form.is_type() && !is_standard(module, op))
    })
}

/// Whether a form with a standard role means what that says. Where a pass gives the meaning, nothing
/// vouches for that.
pub(crate) fn has_roles(module: &Module) -> bool {
    Rules(module.dialect()).translation().is_none()
}

fn is_standard(module: &Module, former: Op) -> bool {
    let (dialect, rules) = (module.dialect(), Rules(module.dialect()));
    let is_built = dialect.forms().any(|(_, form)| form.role == Role::Constructor(former));
    // The rules of a calculus that states nothing are examined.
    let is_examined = matches!(rules.meaning(), Meaning::Unstated);
    has_roles(module) && (is_examined || is_built || rules.key() == Some(former))
}

impl<'m> Sense<'m> {
    pub fn of(module: &'m Module, ty: Type) -> Sense<'m> {
        let Some(own) = module.types.own::<Op>(ty) else { return Sense::Standard };
        match &rule_set(module).of(own.op).type_meaning {
            Some(meaning) => {
                let (op, statement) = (own.op, Statement { module, meaning, own });
                if statement.fold(&mut |_| ()).is_some() {
                    Sense::Stated(statement)
                } else {
                    Sense::Unknown(op)
                }
            }
            None if !is_phrase(own.op) && is_standard(module, own.op) => Sense::Standard,
            None => Sense::Unknown(own.op),
        }
    }
}

impl Statement<'_> {
    /// The form, if it has values that the meaning leaves out.
    pub fn partial(&self) -> Option<Op> {
        self.meaning.is_partial.then_some(self.own.op)
    }

    /// Whether the meaning starts with a label.
    pub fn is_label(&self) -> bool {
        matches!(self.meaning.meaning, TypeSchema::Label(..))
    }

    /// The level and the content of a type that means just one of its parts, perhaps under a label.
    pub fn wrapped(&self) -> Option<(Option<Level>, TypeId)> {
        self.fold(&mut |part| match part {
            Part::Argument(content) => Some((None, content)),
            Part::Label(level, Some((None, content))) => Some((Some(level), content)),
            Part::Unit | Part::Binary(..) | Part::Label(..) => None,
        })?
    }

    /// What `make` builds of the meaning, parts first; unless the poset lacks a level of it.
    pub fn fold<T>(&self, make: &mut impl FnMut(Part<T>) -> T) -> Option<T> {
        self.fold_part(&self.meaning.meaning, make)
    }

    fn fold_part<T>(&self, schema: &TypeSchema, make: &mut impl FnMut(Part<T>) -> T) -> Option<T> {
        let (metas, OwnType { levels, parts, .. }) = (self.meaning.pattern.determined(), &self.own);
        let place = |meta| metas.iter().position(|&it| it == meta);
        let part = match schema {
            TypeSchema::Meta(meta) => {
                Part::Argument(*parts.get(place(*meta)?.checked_sub(levels.len())?)?)
            }
            TypeSchema::Unit => Part::Unit,
            TypeSchema::Binary(connective, both) => Part::Binary(
                *connective,
                self.fold_part(&both[0], make)?,
                self.fold_part(&both[1], make)?,
            ),
            TypeSchema::Label(level, content) => {
                let level =
                    level.value(&self.module.levels, &|meta| levels.get(place(meta)?).copied())?;
                Part::Label(level, self.fold_part(content, make)?)
            }
            TypeSchema::Own(..)
            | TypeSchema::Qualified(..)
            | TypeSchema::Quantified(..)
            | TypeSchema::Call(..) => return None,
        };
        Some(make(part))
    }
}

/// The level and the content of `ty`, if it is an own type that holds just a value of another.
pub(crate) fn wrapped(module: &Module, ty: TypeId) -> Option<(Option<Level>, TypeId)> {
    let view = module.types.view(ty);
    match (Sense::of(module, view), view) {
        (Sense::Stated(statement), _) => statement.wrapped(),
        (Sense::Standard, Type::Labelled(_, level, content)) => Some((Some(level), content)),
        (Sense::Standard | Sense::Unknown(_), _) => None,
    }
}

/// The summands of `ty`, if it is an own type that means a sum of its parts or of `unit`, perhaps under
/// a label.
pub(crate) fn summands(module: &Module, ty: TypeId) -> Option<[TypeId; 2]> {
    /// What a part of the meaning is.
    enum Piece {
        Summand(TypeId),
        Sum([TypeId; 2]),
        Other,
    }
    let Sense::Stated(statement) = Sense::of(module, module.types.view(ty)) else { return None };
    let whole = statement.fold(&mut |part| match part {
        Part::Argument(ty) => Piece::Summand(ty),
        Part::Unit => Piece::Summand(TypeId::UNIT),
        Part::Binary(Connective::Sum, Piece::Summand(a), Piece::Summand(b)) => Piece::Sum([a, b]),
        Part::Label(_, sum @ Piece::Sum(_)) => sum,
        Part::Binary(..) | Part::Label(..) => Piece::Other,
    })?;
    if let Piece::Sum(both) = whole { Some(both) } else { None }
}

/// A form that takes a labelled type apart by the standard rules.
#[derive(Clone, Copy)]
pub(crate) enum Eliminator {
    /// Such as `e^l`.
    Unary(Op),
    /// Such as `bind x = a in b`.
    Binding(Op),
}

pub(crate) fn eliminator(module: &Module, ty: TypeId) -> Option<Eliminator> {
    let Type::Labelled(former, ..) = module.types.view(ty) else { return None };
    let (op, form) =
        module.dialect().forms().find(|(_, form)| form.role == Role::Eliminator(former))?;
    Some(if let Notation::Binding(_) = form.notation {
        Eliminator::Binding(op)
    } else {
        Eliminator::Unary(op)
    })
}

/// `content` in a value that has the form and the levels of the type `like`.
pub(crate) fn wrap_like(module: &mut Module, like: TypeId, content: TermId) -> Option<TermId> {
    let own = module.types.own::<Op>(module.types.view(like)).filter(|own| own.parts.len() == 1)?;
    let part = module[content].ty;
    let ty = module.types.own_type(own.op, &own.levels, &[part]);
    wrap(module, ty, &[content])
}
