//! Levels and types with metavariables: matching them against real types, and instantiating them.

use smallvec::SmallVec;

use super::{TypeFunction, peel, qualify};
use crate::{
    Connective, Level, Levels, Op, TermId, Type, TypeId, Types, is_phrase, list, list_items,
};

/// A metavariable of a rule, identified by its sort and a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meta {
    /// A metavariable that stands for a level.
    Level(usize),
    /// A metavariable that stands for a type.
    Type(usize),
    /// A metavariable that stands for a term or a variable.
    Term(usize),
}

/// A level as a rule writes it, with metavariables.
#[derive(Clone, Debug)]
pub enum LevelSchema {
    /// `l`
    Meta(Meta),
    /// `⊥`
    Least,
    /// `⊤`
    Greatest,
    /// `l ⊔ m`
    Join(Box<[LevelSchema; 2]>),
    /// `l ⊓ m`
    Meet(Box<[LevelSchema; 2]>),
}

/// A type as a rule writes it, with metavariables.
#[derive(Clone, Debug)]
pub enum TypeSchema {
    /// `t`
    Meta(Meta),
    /// `unit`
    Unit,
    /// `s -> t`, `s * t` or `s + t`
    Binary(Connective, Box<[TypeSchema; 2]>),
    /// An own type, with its levels and its parts.
    Own(Op, Vec<LevelSchema>, Vec<TypeSchema>),
    /// `t labelled l`: a value that is hidden at a level. It occurs only in the meaning of a type.
    Label(LevelSchema, Box<TypeSchema>),
    /// `t@k`: the type with the level joined into its qualifier.
    Qualified(Op, LevelSchema, Box<TypeSchema>),
    /// `forall a. t`. Only the cases of predicates and functions look under a quantifier.
    Quantified(Op, Box<TypeSchema>),
    /// A call of a function on types, with its level and type arguments.
    Call(TypeFunction, Vec<LevelSchema>, Vec<TypeSchema>),
}

/// What a metavariable stands for.
#[derive(Clone, Copy, Debug)]
enum Value {
    Level(Level),
    /// A type, or a level that is encoded as a type so that it can be an inference variable.
    Type(TypeId),
}

/// A partial map from metavariables to the levels and types that they stand for.
#[derive(Clone, Debug, Default)]
pub struct Assignment(SmallVec<[(Meta, Value); 6]>);

/// A postponed computation of part of a type. It waits until inference has found its arguments.
#[derive(Clone, Debug)]
pub(crate) struct Waiting {
    pub pending: Pending,
    pub assignment: Assignment,
    /// The inference variable that stands for the result in the meantime.
    pub result: TypeId,
    /// The subterm to blame if the computation fails.
    pub at: TermId,
}

/// The computation that a [`Waiting`] has postponed.
#[derive(Clone, Debug)]
pub(crate) enum Pending {
    /// A join or a meet.
    Level(LevelSchema),
    /// A [`TypeSchema::Call`].
    Call(TypeSchema),
}

/// The reason why a part of a schema cannot be instantiated.
pub(crate) enum Unknown<'s> {
    /// A join or a meet whose operands are not known yet, or that the poset lacks.
    Level(&'s LevelSchema),
    /// A call whose arguments are not known yet.
    Call(&'s TypeSchema),
    /// A call of this function, which is undefined on its arguments.
    Undefined(TypeFunction),
}

impl Assignment {
    fn value(&self, meta: Meta) -> Option<Value> {
        self.0.iter().rfind(|(known, _)| *known == meta).map(|&(_, value)| value)
    }

    /// Returns whether `meta` has a value.
    pub fn has(&self, meta: Meta) -> bool {
        self.value(meta).is_some()
    }

    /// Returns the type that `meta` stands for, or `None` if it is unset or was set by
    /// [`Assignment::set_level`].
    pub fn get(&self, meta: Meta) -> Option<TypeId> {
        if let Value::Type(ty) = self.value(meta)? { Some(ty) } else { None }
    }

    /// Returns the value of `meta` as an item for a list, encoding a level as a type.
    pub(crate) fn held(&self, types: &mut Types, meta: Meta) -> Option<TypeId> {
        Some(match self.value(meta)? {
            Value::Level(level) => types.level(level),
            Value::Type(ty) => ty,
        })
    }

    /// Sets `meta` to the type `value`, overriding any earlier value.
    pub fn set(&mut self, meta: Meta, value: TypeId) {
        self.0.push((meta, Value::Type(value)));
    }

    /// Sets `meta` to `level`, overriding any earlier value.
    pub fn set_level(&mut self, meta: Meta, level: Level) {
        self.0.push((meta, Value::Level(level)));
    }

    /// Evaluates `schema`. Returns `None` if a level in it is not known, or the poset lacks a
    /// bound.
    pub fn level(&self, schema: &LevelSchema, types: &Types, levels: &Levels) -> Option<Level> {
        schema.value(levels, &|meta| self.value(meta)?.level(types))
    }

    /// Sets `meta` to `value` if it is unset. Returns whether `meta` then has that value.
    fn agree(&mut self, types: &Types, meta: Meta, value: Value) -> bool {
        match (self.value(meta), value) {
            (None, _) => self.0.push((meta, value)),
            (Some(Value::Type(old)), Value::Type(new)) => return old == new,
            (Some(old), _) => return old.level(types) == value.level(types),
        }
        true
    }
}

impl Value {
    fn level(self, types: &Types) -> Option<Level> {
        match self {
            Value::Level(level) => Some(level),
            Value::Type(held) => types.as_level(held),
        }
    }
}

impl LevelSchema {
    /// Evaluates the schema, where `of` gives the level of each metavariable.
    pub fn value(&self, levels: &Levels, of: &dyn Fn(Meta) -> Option<Level>) -> Option<Level> {
        let side = |schema: &LevelSchema| schema.value(levels, of);
        match self {
            LevelSchema::Meta(meta) => of(*meta),
            LevelSchema::Least => levels.least(),
            LevelSchema::Greatest => levels.greatest,
            LevelSchema::Join(both) => levels.join(side(&both[0])?, side(&both[1])?),
            LevelSchema::Meet(both) => levels.meet(side(&both[0])?, side(&both[1])?),
        }
    }

    /// Returns every metavariable, from left to right.
    pub fn metas(&self) -> Vec<Meta> {
        match self {
            LevelSchema::Meta(meta) => vec![*meta],
            LevelSchema::Least | LevelSchema::Greatest => Vec::new(),
            LevelSchema::Join(both) | LevelSchema::Meet(both) => {
                both.iter().flat_map(Self::metas).collect()
            }
        }
    }

    /// Returns the first inference variable that must be solved before the level can be computed.
    pub(crate) fn first_unknown(
        &self,
        types: &mut Types,
        assignment: &Assignment,
    ) -> Option<TypeId> {
        self.metas().into_iter().find_map(|meta| {
            let value = types.resolve(assignment.get(meta)?);
            types.as_level(value).is_none().then_some(value)
        })
    }
}

/// Supplies a stand-in, usually an inference variable, for a part that cannot be instantiated.
type Fallback<'f> = &'f mut dyn FnMut(&mut Types, Unknown<'_>) -> Option<TypeId>;

impl TypeSchema {
    /// Substitutes `assignment` into the schema. Returns `None` if some part cannot be computed.
    pub fn instance(
        &self,
        types: &mut Types,
        levels: &Levels,
        assignment: &Assignment,
    ) -> Option<TypeId> {
        self.instance_with(types, levels, assignment, &mut |_, _| None)
    }

    /// Substitutes `assignment` into the schema, and asks `fallback` for each join, meet or call
    /// that cannot be computed.
    pub(crate) fn instance_with(
        &self,
        types: &mut Types,
        levels: &Levels,
        assignment: &Assignment,
        fallback: Fallback<'_>,
    ) -> Option<TypeId> {
        let (op, own_levels, parts) = match self {
            TypeSchema::Meta(meta) => return assignment.get(*meta),
            TypeSchema::Unit => return Some(TypeId::UNIT),
            TypeSchema::Label(_, content) => {
                return content.instance_with(types, levels, assignment, fallback);
            }
            TypeSchema::Binary(connective, both) => {
                let left = both[0].instance_with(types, levels, assignment, fallback)?;
                let right = both[1].instance_with(types, levels, assignment, fallback)?;
                return Some(types.intern(connective.join(left, right)));
            }
            TypeSchema::Qualified(op, level, content) => {
                let content = content.instance_with(types, levels, assignment, fallback)?;
                return Some(match assignment.level(level, types, levels) {
                    Some(level) => qualify(types, levels, (*op, level), content),
                    None => fallback(types, Unknown::Call(self))?,
                });
            }
            TypeSchema::Quantified(op, body) => {
                let body = body.instance_with(types, levels, assignment, fallback)?;
                return Some(types.binder(*op, None, body));
            }
            TypeSchema::Call(function, at, arguments) => {
                let at: Option<Vec<_>> =
                    at.iter().map(|it| assignment.level(it, types, levels)).collect();
                let mut known = Vec::new();
                for argument in arguments {
                    let argument = argument.instance_with(types, levels, assignment, fallback)?;
                    known.push(types.solve(argument, None).ok());
                }
                let Some((at, arguments)) = at.zip(known.into_iter().collect::<Option<Vec<_>>>())
                else {
                    return fallback(types, Unknown::Call(self));
                };
                let value = function.apply(types, levels, &at, &arguments);
                return value.or_else(|| fallback(types, Unknown::Undefined(*function)));
            }
            TypeSchema::Own(op, own_levels, parts) => (*op, own_levels, parts),
        };
        let mut items = SmallVec::<[_; 4]>::new();
        for schema in own_levels {
            items.push(match (schema, assignment.level(schema, types, levels)) {
                (_, Some(level)) => types.level(level),
                (LevelSchema::Meta(meta), None) => assignment.get(*meta)?,
                (_, None) => fallback(types, Unknown::Level(schema))?,
            });
        }
        for part in parts {
            items.push(part.instance_with(types, levels, assignment, fallback)?);
        }
        Some(match items[..] {
            _ if is_phrase(op) => {
                let arguments = list(types, &items);
                types.intern(Type::Binder(op, arguments))
            }
            [level, content] => types.at_level(op, level, content),
            _ => types.intern(Type::Base(op, types.as_level(*items.first()?)?)),
        })
    }

    /// Matches `ty` against the schema, and sets each unset metavariable to the part that it
    /// matches. Returns whether the match succeeded. Joins, meets and calls match anything.
    pub fn bind(
        &self,
        types: &Types,
        levels: &Levels,
        ty: TypeId,
        assignment: &mut Assignment,
    ) -> bool {
        let mut own = |schemas: (&[LevelSchema], &[TypeSchema]),
                       items: &mut dyn Iterator<Item = Value>| {
            let mut agrees = true;
            for (schema, item) in schemas.0.iter().zip(&mut *items) {
                agrees &= match schema {
                    LevelSchema::Meta(meta) => assignment.agree(types, *meta, item),
                    _ => true,
                };
            }
            for (schema, item) in schemas.1.iter().zip(items) {
                agrees &=
                    matches!(item, Value::Type(ty) if schema.bind(types, levels, ty, assignment));
            }
            agrees
        };
        let view = types.view(ty);
        let mut parts = view.parts().map(Value::Type);
        match (self, view) {
            (TypeSchema::Meta(meta), _) => assignment.agree(types, *meta, Value::Type(ty)),
            (TypeSchema::Unit, _) => view == Type::Unit,
            (TypeSchema::Call(..), _) => true,
            (TypeSchema::Binary(connective, _), _) if connective.split(view).is_some() => {
                own(self.children(), &mut parts)
            }
            (TypeSchema::Quantified(op, _), Type::Binder(its, _)) if *op == its => {
                own(self.children(), &mut parts)
            }
            (TypeSchema::Own(op, ..), Type::Binder(its, list)) if *op == its => {
                own(self.children(), &mut list_items(types, list).map(Value::Type))
            }
            (TypeSchema::Own(op, ..), Type::Labelled(its, level, _) | Type::Base(its, level))
                if *op == its =>
            {
                own(self.children(), &mut [Value::Level(level)].into_iter().chain(parts))
            }
            (TypeSchema::Qualified(op, ..), _)
                if let Some((level, shape)) = peel(types, levels, *op, ty) =>
            {
                own(self.children(), &mut [Value::Level(level), Value::Type(shape)].into_iter())
            }
            _ => false,
        }
    }

    /// Returns every metavariable, from left to right.
    pub fn metas(&self) -> Vec<Meta> {
        if let TypeSchema::Meta(meta) = self {
            return vec![*meta];
        }
        let (levels, parts) = self.children();
        let in_levels = levels.iter().flat_map(LevelSchema::metas);
        in_levels.chain(parts.iter().flat_map(Self::metas)).collect()
    }

    /// Returns the metavariables that matching a type against the schema would set: all occurrences
    /// except those within a join, a meet or a call.
    pub fn determined(&self) -> Vec<Meta> {
        let mut metas = Vec::new();
        self.for_each_determined(&mut |meta| metas.push(meta));
        metas
    }

    /// Returns whether any of the [determined](TypeSchema::determined) metavariables is `wanted`,
    /// without allocating.
    pub fn determines(&self, wanted: &impl Fn(Meta) -> bool) -> bool {
        let mut is_found = false;
        self.for_each_determined(&mut |meta| is_found = is_found || wanted(meta));
        is_found
    }

    fn for_each_determined(&self, visit: &mut impl FnMut(Meta)) {
        match self {
            TypeSchema::Meta(meta) => visit(*meta),
            TypeSchema::Call(..) => {}
            _ => {
                let (levels, parts) = self.children();
                for level in levels {
                    if let LevelSchema::Meta(meta) = level {
                        visit(*meta);
                    }
                }
                parts.iter().for_each(|part| part.for_each_determined(visit));
            }
        }
    }

    /// Returns the levels and the types that stand directly within the schema.
    pub fn children(&self) -> (&[LevelSchema], &[TypeSchema]) {
        match self {
            TypeSchema::Meta(_) | TypeSchema::Unit => (&[], &[]),
            TypeSchema::Binary(_, both) => (&[], &both[..]),
            TypeSchema::Own(_, levels, parts) | TypeSchema::Call(_, levels, parts) => {
                (levels, parts)
            }
            TypeSchema::Quantified(_, body) => (&[], std::slice::from_ref(body)),
            TypeSchema::Label(level, content) | TypeSchema::Qualified(_, level, content) => {
                (std::slice::from_ref(level), std::slice::from_ref(content))
            }
        }
    }

    /// Returns every level, from left to right.
    pub fn levels(&self) -> Vec<&LevelSchema> {
        let (levels, parts) = self.children();
        levels.iter().chain(parts.iter().flat_map(Self::levels)).collect()
    }

    /// Returns whether `wanted` holds of this schema or of any schema within it.
    pub fn any(&self, wanted: fn(&TypeSchema) -> bool) -> bool {
        wanted(self) || self.children().1.iter().any(|part| part.any(wanted))
    }
}
