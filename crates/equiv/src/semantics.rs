//! The meaning of each own type: a standard one, one that the calculus states, or none at all.
//!
//! For example, a calculus may state that `Lift t` means `t`, or that `T[l] t` means `t` under a
//! label at `l`.

use sealc_ir::schema::{TypeMeaning, TypeSchema};
use sealc_ir::{
    Connective, Level, Meaning, Module, Notation, Op, OwnType, Role, Rules, TermId, Type, TypeId,
    is_phrase, rule_set, wrap,
};

/// Where the meaning of a type's outermost form comes from.
pub(crate) enum TypeSemantics<'m> {
    /// The form is a shared one, a key, a quantifier, or a label with a standard constructor.
    Standard,
    /// The calculus states what the form means.
    Stated(StatedMeaning<'m>),
    /// Nothing describes the values of this form.
    Unknown(Op),
}

/// A meaning that a calculus states for a type form, together with one type of that form.
pub(crate) struct StatedMeaning<'m> {
    module: &'m Module,
    meaning: &'m TypeMeaning,
    own: OwnType,
}

/// One node of a stated meaning, whose children a fold has already turned into values of type `T`.
pub(crate) enum MeaningNode<T> {
    /// An argument of the own type, such as the `t` of `T[l] t`.
    Argument(TypeId),
    Unit,
    Binary(Connective, T, T),
    Label(Level, T),
}

/// Whether the calculus has a form whose meaning does not follow from a standard role. If it has
/// none, the machine can run its programs as they are.
pub(crate) fn has_nonstandard_forms(module: &Module) -> bool {
    let mut forms = module.dialect().forms();
    forms.any(|(op, form)| {
        is_phrase(op) || !roles_give_meaning(module) || (form.is_type() && !is_standard(module, op))
    })
}

/// Whether a form with a standard role has the standard meaning of that role. It need not if the
/// calculus takes its meaning from a pass.
pub(crate) fn roles_give_meaning(module: &Module) -> bool {
    Rules(module.dialect()).translation().is_none()
}

/// Whether the type form `former` has the standard meaning of a label, a key or a quantifier.
fn is_standard(module: &Module, former: Op) -> bool {
    let (dialect, rules) = (module.dialect(), Rules(module.dialect()));
    let is_built = dialect.forms().any(|(_, form)| form.role == Role::Constructor(former));
    // A calculus that states no meanings is accepted only if its rules prove to be standard.
    let is_examined = matches!(rules.meaning(), Meaning::Unstated);
    roles_give_meaning(module) && (is_examined || is_built || rules.key() == Some(former))
}

impl<'m> TypeSemantics<'m> {
    pub fn of(module: &'m Module, ty: Type) -> TypeSemantics<'m> {
        let Some(own) = module.types.own::<Op>(ty) else { return TypeSemantics::Standard };
        match &rule_set(module).of(own.op).type_meaning {
            Some(meaning) => {
                let (op, stated_meaning) = (own.op, StatedMeaning { module, meaning, own });
                if stated_meaning.fold(&mut |_| ()).is_some() {
                    TypeSemantics::Stated(stated_meaning)
                } else {
                    TypeSemantics::Unknown(op)
                }
            }
            None if !is_phrase(own.op) && is_standard(module, own.op) => TypeSemantics::Standard,
            None => TypeSemantics::Unknown(own.op),
        }
    }
}

impl StatedMeaning<'_> {
    /// Returns the type's form if the meaning is partial: the type has values that it leaves out.
    pub fn partial(&self) -> Option<Op> {
        self.meaning.is_partial.then_some(self.own.op)
    }

    /// Whether the meaning starts with a label.
    pub fn is_label(&self) -> bool {
        matches!(self.meaning.meaning, TypeSchema::Label(..))
    }

    /// Returns the level and the content if the type means just one of its arguments, perhaps under
    /// a label.
    pub fn wrapped(&self) -> Option<(Option<Level>, TypeId)> {
        self.fold(&mut |part| match part {
            MeaningNode::Argument(content) => Some((None, content)),
            MeaningNode::Label(level, Some((None, content))) => Some((Some(level), content)),
            MeaningNode::Unit | MeaningNode::Binary(..) | MeaningNode::Label(..) => None,
        })?
    }

    /// Folds `make` over the meaning, from the leaves up. Returns `None` if the meaning uses a
    /// level that the poset lacks, or a form that has no shape.
    pub fn fold<T>(&self, make: &mut impl FnMut(MeaningNode<T>) -> T) -> Option<T> {
        self.fold_part(&self.meaning.meaning, make)
    }

    fn fold_part<T>(
        &self,
        schema: &TypeSchema,
        make: &mut impl FnMut(MeaningNode<T>) -> T,
    ) -> Option<T> {
        let (metas, OwnType { levels, parts, .. }) = (self.meaning.pattern.determined(), &self.own);
        let place = |meta| metas.iter().position(|&it| it == meta);
        let part = match schema {
            TypeSchema::Meta(meta) => {
                MeaningNode::Argument(*parts.get(place(*meta)?.checked_sub(levels.len())?)?)
            }
            TypeSchema::Unit => MeaningNode::Unit,
            TypeSchema::Binary(connective, both) => MeaningNode::Binary(
                *connective,
                self.fold_part(&both[0], make)?,
                self.fold_part(&both[1], make)?,
            ),
            TypeSchema::Label(level, content) => {
                let level =
                    level.value(&self.module.levels, &|meta| levels.get(place(meta)?).copied())?;
                MeaningNode::Label(level, self.fold_part(content, make)?)
            }
            TypeSchema::Own(..)
            | TypeSchema::Qualified(..)
            | TypeSchema::Quantified(..)
            | TypeSchema::Call(..) => return None,
        };
        Some(make(part))
    }
}

/// Returns the level and the content of `ty` if it is an own type that wraps a value of one other
/// type. `[t]_l` gives `(Some(l), t)`, and an unlabelled `Lift t` gives `(None, t)`.
pub(crate) fn wrapped(module: &Module, ty: TypeId) -> Option<(Option<Level>, TypeId)> {
    let view = module.types.view(ty);
    match (TypeSemantics::of(module, view), view) {
        (TypeSemantics::Stated(stated_meaning), _) => stated_meaning.wrapped(),
        (TypeSemantics::Standard, Type::Labelled(_, level, content)) => {
            Some((Some(level), content))
        }
        (TypeSemantics::Standard | TypeSemantics::Unknown(_), _) => None,
    }
}

/// Returns the summands of `ty` if it is an own type that means a sum, perhaps under a label. Each
/// summand must be an argument of `ty`, or `unit`.
pub(crate) fn summands(module: &Module, ty: TypeId) -> Option<[TypeId; 2]> {
    /// How far a node of the meaning matches the wanted sum.
    enum SumMatch {
        Summand(TypeId),
        Sum([TypeId; 2]),
        Other,
    }
    let TypeSemantics::Stated(stated_meaning) = TypeSemantics::of(module, module.types.view(ty))
    else {
        return None;
    };
    let whole = stated_meaning.fold(&mut |part| match part {
        MeaningNode::Argument(ty) => SumMatch::Summand(ty),
        MeaningNode::Unit => SumMatch::Summand(TypeId::UNIT),
        MeaningNode::Binary(Connective::Sum, SumMatch::Summand(a), SumMatch::Summand(b)) => {
            SumMatch::Sum([a, b])
        }
        MeaningNode::Label(_, sum @ SumMatch::Sum(_)) => sum,
        MeaningNode::Binary(..) | MeaningNode::Label(..) => SumMatch::Other,
    })?;
    if let SumMatch::Sum(both) = whole { Some(both) } else { None }
}

/// A form that takes a labelled type apart by the standard rules.
#[derive(Clone, Copy)]
pub(crate) enum Eliminator {
    /// A form with one operand, such as `e^l`.
    Unary(Op),
    /// A form that binds the content, such as `bind x = a in b`.
    Binding(Op),
}

/// Returns the standard eliminator of `ty`, if `ty` is a labelled type that has one.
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

/// Wraps `content` in the same form and levels as the type `like`. If `like` is `[s]_H`, the result
/// is `[content]_H`.
pub(crate) fn wrap_like(module: &mut Module, like: TypeId, content: TermId) -> Option<TermId> {
    let own = module.types.own::<Op>(module.types.view(like)).filter(|own| own.parts.len() == 1)?;
    let part = module[content].ty;
    let ty = module.types.own_type(own.op, &own.levels, &[part]);
    wrap(module, ty, &[content])
}
