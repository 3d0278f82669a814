//! The levels, types, terms and premises that a figure's rules are built from.
//!
//! Each is a `Copy` handle into a [`Store`], so that several rules can use it.

use std::cell::{Cell, RefCell};

use crate::schema::check::PremiseSchema;
use crate::schema::{
    Condition, EffectKind, IndexSchema, Judgement, LevelSchema, Meta, PredicateDefinition,
    Property, Query, TermSchema, TypeSchema,
};
use crate::{Connective, Side, Type};

/// The schemas that the handles refer to, and the first error in the figure.
#[derive(Default)]
pub(super) struct Store {
    metas: Cell<usize>,
    levels: RefCell<Vec<LevelSchema>>,
    types: RefCell<Vec<TypeSchema>>,
    terms: RefCell<Vec<TermSchema>>,
    claims: RefCell<Vec<PremiseSchema>>,
    flaw: RefCell<Option<String>>,
}

/// Declares each handle type, with a method of [`Store`] that makes one and a method that reads it.
macro_rules! handles {
    ($(
        $(#[$doc:meta])* $handle:ident = $table:ident: $content:ty, $make:ident, $read:ident;
    )*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $handle<'f> {
            store: &'f Store,
            index: usize,
        }

        impl Store {
            pub fn $make(&self, content: $content) -> $handle<'_> {
                let mut table = self.$table.borrow_mut();
                table.push(content);
                $handle { store: self, index: table.len() - 1 }
            }
        }

        impl $handle<'_> {
            pub(super) fn $read(self) -> $content {
                self.store.$table.borrow()[self.index].clone()
            }
        }
    )*};
}

handles! {
    /// A level in a rule.
    MetaLevel = levels: LevelSchema, level, schema;
    /// A type in a rule.
    MetaType = types: TypeSchema, ty, schema;
    /// A term or a variable in a rule.
    MetaTerm = terms: TermSchema, term, schema;
    /// A judgement or a side condition in a rule.
    Premise = claims: PremiseSchema, premise, claim;
}

impl Store {
    pub fn fresh(&self, sort: fn(usize) -> Meta) -> Meta {
        sort(self.metas.replace(self.metas.get() + 1))
    }

    /// Records an error in the figure. Only the first error is kept.
    pub fn flaw(&self, flaw: String) {
        self.flaw.borrow_mut().get_or_insert(flaw);
    }

    pub fn into_flaw(self) -> Option<String> {
        self.flaw.into_inner()
    }

    fn condition(&self, condition: Condition) -> Premise<'_> {
        self.premise(PremiseSchema::Condition(condition))
    }

    /// Records an error, and returns a fresh metavariable so that building can continue.
    fn misuse(&self, flaw: &str) -> Meta {
        self.flaw(flaw.to_owned());
        self.fresh(Meta::Term)
    }
}

impl<'f> MetaLevel<'f> {
    /// The join `l ⊔ m`. It is computed as soon as inference knows both levels.
    pub fn join(self, other: MetaLevel<'_>) -> Self {
        self.store.level(LevelSchema::Join([self.schema(), other.schema()].into()))
    }

    /// The meet `l ⊓ m`.
    pub fn meet(self, other: MetaLevel<'_>) -> Self {
        self.store.level(LevelSchema::Meet([self.schema(), other.schema()].into()))
    }

    /// The side condition `l ⊑ m`.
    pub fn below(self, other: MetaLevel<'_>) -> Premise<'f> {
        self.store.condition(Condition::Below(self.schema(), other.schema()))
    }

    /// The side condition `l ⋢ m`.
    pub fn not_below(self, other: MetaLevel<'_>) -> Premise<'f> {
        self.store.condition(Condition::NotBelow(self.schema(), other.schema()))
    }

    /// The premise that the term opens a value at this level, which
    /// [`Calculus::FLOW`](crate::Calculus::FLOW) must allow.
    pub fn is_opened(self) -> Premise<'f> {
        self.store.premise(PremiseSchema::Effect(EffectKind::Demands, self.schema()))
    }

    /// The premise that the observer also sees this level within the term's operands.
    pub fn is_granted(self) -> Premise<'f> {
        self.store.premise(PremiseSchema::Effect(EffectKind::Grants, self.schema()))
    }
}

impl<'f> MetaType<'f> {
    /// `s -> t`
    pub fn to(self, result: MetaType<'_>) -> Self {
        self.binary(Connective::Fun, result)
    }

    /// `s * t`
    pub fn times(self, second: MetaType<'_>) -> Self {
        self.binary(Connective::Pair, second)
    }

    /// `s + t`
    pub fn plus(self, right: MetaType<'_>) -> Self {
        self.binary(Connective::Sum, right)
    }

    /// This type, hidden from an observer who does not see `level`. It may be used only in the
    /// meaning of a type.
    pub fn labelled(self, level: MetaLevel<'_>) -> Self {
        self.store.ty(TypeSchema::Label(level.schema(), self.schema().into()))
    }

    /// The side condition `l ⪯ t`, which [`Calculus::protection`](crate::Calculus::protection)
    /// decides.
    pub fn is_protected_at(self, level: MetaLevel<'_>) -> Premise<'f> {
        self.store.condition(Condition::Protected(level.schema(), self.subject()))
    }

    /// The side condition that this type has the property called `name`. `holds` decides the
    /// property from a type's outermost node.
    pub fn is(self, name: &'static str, holds: fn(&mut Query<'_>, Type) -> bool) -> Premise<'f> {
        self.store.condition(Condition::Has(
            Property { name, definition: PredicateDefinition::Hook(holds) },
            None,
            self.subject(),
        ))
    }

    /// The side condition that this type has the property called `name` at `level`. `holds` decides
    /// the property, and finds the level in [`Query::level`].
    pub fn is_at(
        self,
        name: &'static str,
        level: MetaLevel<'_>,
        holds: fn(&mut Query<'_>, Type) -> bool,
    ) -> Premise<'f> {
        let property = Property { name, definition: PredicateDefinition::Hook(holds) };
        self.store.condition(Condition::Has(
            property,
            Some(IndexSchema::Level(level.schema())),
            self.subject(),
        ))
    }

    fn binary(self, connective: Connective, right: MetaType<'_>) -> Self {
        self.store.ty(TypeSchema::Binary(connective, [self.schema(), right.schema()].into()))
    }

    fn subject(self) -> Meta {
        match self.schema() {
            TypeSchema::Meta(meta) => meta,
            _ => self.store.misuse("a side condition is about a type that is no metavariable"),
        }
    }
}

impl<'f> MetaTerm<'f> {
    /// The premise `e : t`.
    pub fn has(self, ty: MetaType<'_>) -> Premise<'f> {
        let (assumptions, index, recorded) = Default::default();
        let judgement =
            Judgement { assumptions, term: self.variable(), ty: ty.schema(), index, recorded };
        self.store.premise(PremiseSchema::Judgement(judgement))
    }

    /// Puts this operand or branch in the scope of the variable `x`. For several variables, call it
    /// once for each, in the order in which they are written.
    pub fn under(self, x: MetaTerm<'_>) -> Self {
        let schema = self.schema();
        let (earlier, body) = schema.scope();
        self.store.term(TermSchema::Under([earlier, &[x.variable()]].concat(), body.clone().into()))
    }

    /// The substitution `b[x := value]`, where `b` is this term.
    pub fn with(self, value: MetaTerm<'_>, x: MetaTerm<'_>) -> Self {
        self.store.term(TermSchema::With(x.variable(), [self.schema(), value.schema()].into()))
    }

    /// `f a`
    pub fn apply(self, argument: MetaTerm<'_>) -> Self {
        self.store.term(TermSchema::Apply([self.schema(), argument.schema()].into()))
    }

    /// `(a, b)`
    pub fn pair(self, second: MetaTerm<'_>) -> Self {
        self.store.term(TermSchema::Pair([self.schema(), second.schema()].into()))
    }

    /// `fst e` or `snd e`
    pub fn project(self, side: Side) -> Self {
        self.store.term(TermSchema::Project(side, self.schema().into()))
    }

    /// `inl e` or `inr e`. In a reduct, it may be used only where the context determines the sum
    /// type.
    pub fn inject(self, side: Side) -> Self {
        self.store.term(TermSchema::Inject(side, self.schema().into()))
    }

    /// `case e of inl x => a | inr y => b`. Use [`under`](Self::under) on a branch that mentions
    /// its variable.
    pub fn case(self, left: MetaTerm<'_>, right: MetaTerm<'_>) -> Self {
        self.store.term(TermSchema::Case([self.schema(), left.schema(), right.schema()].into()))
    }

    pub(super) fn variable(self) -> Meta {
        let flaw = "a premise or a binder has a term where a metavariable belongs";
        self.schema().as_meta().unwrap_or_else(|| self.store.misuse(flaw))
    }
}

impl Premise<'_> {
    /// Turns the judgement `e : t` into `x : s ⊢ e : t`, where `s` is `ty`.
    pub fn assuming(self, x: MetaTerm<'_>, ty: MetaType<'_>) -> Self {
        let mut claim = self.claim();
        match &mut claim {
            PremiseSchema::Judgement(judgement) => {
                judgement.assumptions.push((x.variable(), ty.schema()))
            }
            _ => self.store.flaw("a side condition assumes a variable".to_owned()),
        }
        self.store.premise(claim)
    }
}
