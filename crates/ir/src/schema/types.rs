//! Levels and types over metavariables, and what those stand for.

use smallvec::SmallVec;

use super::{TypeFunction, peel, qualify};
use crate::{
    Connective, Level, Levels, Op, TermId, Type, TypeId, Types, is_phrase, list, list_items,
};

/// A metavariable of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meta {
    /// For a level.
    Level(usize),
    /// For a type.
    Type(usize),
    /// For a term or a variable.
    Term(usize),
}

/// A level in a rule.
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

/// A type in a rule.
#[derive(Clone, Debug)]
pub enum TypeSchema {
    /// `t`
    Meta(Meta),
    /// `unit`
    Unit,
    /// `s -> t`, `s * t` or `s + t`
    Binary(Connective, Box<[TypeSchema; 2]>),
    /// An own form.
    Own(Op, Vec<LevelSchema>, Vec<TypeSchema>),
    /// A value that is hidden at a level. Only a meaning has this.
    Label(LevelSchema, Box<TypeSchema>),
    /// `t@k`: the type with the level joined into its qualifier.
    Qualified(Op, LevelSchema, Box<TypeSchema>),
    /// `forall a. t`. Only the cases of predicates and functions look under a quantifier.
    Quantified(Op, Box<TypeSchema>),
    /// The value of a function on types.
    Call(TypeFunction, Vec<LevelSchema>, Vec<TypeSchema>),
}

/// What a metavariable stands for.
#[derive(Clone, Copy, Debug)]
enum Value {
    Level(Level),
    /// A type, or a level that is held as a type so that it can be a hole.
    Type(TypeId),
}

/// What some metavariables stand for.
#[derive(Clone, Debug, Default)]
pub struct Assignment(SmallVec<[(Meta, Value); 6]>);

/// A part of the type of the term around `at`, which needs what inference has yet to find.
#[derive(Clone, Debug)]
pub(crate) struct Waiting {
    pub pending: Pending,
    pub assignment: Assignment,
    /// The hole that stands for it.
    pub result: TypeId,
    pub at: TermId,
}

/// What is still to be worked out.
#[derive(Clone, Debug)]
pub(crate) enum Pending {
    /// A join or a meet.
    Level(LevelSchema),
    /// A [`TypeSchema::Call`].
    Call(TypeSchema),
}

/// A part of a schema that has no value.
pub(crate) enum Unknown<'s> {
    /// A join or a meet, of levels that are not known or that have none.
    Level(&'s LevelSchema),
    /// A call whose arguments are not known yet.
    Call(&'s TypeSchema),
    /// A call of this function, which has no value for its arguments.
    Undefined(TypeFunction),
}

impl Assignment {
    fn value(&self, meta: Meta) -> Option<Value> {
        self.0.iter().rfind(|(known, _)| *known == meta).map(|&(_, value)| value)
    }

    /// Whether `meta` stands for anything.
    pub fn has(&self, meta: Meta) -> bool {
        self.value(meta).is_some()
    }

    /// The type that `meta` stands for.
    pub fn get(&self, meta: Meta) -> Option<TypeId> {
        if let Value::Type(ty) = self.value(meta)? { Some(ty) } else { None }
    }

    /// What `meta` stands for, with a level held as a type.
    pub(crate) fn held(&self, types: &mut Types, meta: Meta) -> Option<TypeId> {
        Some(match self.value(meta)? {
            Value::Level(level) => types.level(level),
            Value::Type(ty) => ty,
        })
    }

    /// Lets `meta` stand for the type `value`, whatever it did before.
    pub fn set(&mut self, meta: Meta, value: TypeId) {
        self.0.push((meta, Value::Type(value)));
    }

    /// Lets `meta` stand for `level`, whatever it did before.
    pub fn set_level(&mut self, meta: Meta, level: Level) {
        self.0.push((meta, Value::Level(level)));
    }

    /// The level that `schema` stands for, if it is known and the poset has it.
    pub fn level(&self, schema: &LevelSchema, types: &Types, levels: &Levels) -> Option<Level> {
        schema.value(levels, &|meta| self.value(meta)?.level(types))
    }

    /// Gives `meta` this value if it has none. Says whether it has it now.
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
    /// The level, given that `of` each metavariable.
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

    /// Every metavariable, from left to right.
    pub fn metas(&self) -> Vec<Meta> {
        match self {
            LevelSchema::Meta(meta) => vec![*meta],
            LevelSchema::Least | LevelSchema::Greatest => Vec::new(),
            LevelSchema::Join(both) | LevelSchema::Meet(both) => {
                both.iter().flat_map(Self::metas).collect()
            }
        }
    }

    /// The first hole that keeps the level from being known.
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

/// Gives a hole for a part that has no value.
type Fallback<'f> = &'f mut dyn FnMut(&mut Types, Unknown<'_>) -> Option<TypeId>;

impl TypeSchema {
    /// The type, if `assignment` gives all of it.
    pub fn instance(
        &self,
        types: &mut Types,
        levels: &Levels,
        assignment: &Assignment,
    ) -> Option<TypeId> {
        self.instance_with(types, levels, assignment, &mut |_, _| None)
    }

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

    /// Gives each metavariable that has no value its part of `ty`. Says whether `ty` then agrees with
    /// the schema, apart from the parts that are worked out.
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

    /// Every metavariable, from left to right.
    pub fn metas(&self) -> Vec<Meta> {
        self.collect(LevelSchema::metas, |_| false)
    }

    /// The metavariables that the type determines: all but those in a join, a meet or a call.
    pub fn determined(&self) -> Vec<Meta> {
        self.collect(
            |level| if let LevelSchema::Meta(meta) = level { vec![*meta] } else { Vec::new() },
            |ty| matches!(ty, TypeSchema::Call(..)),
        )
    }

    /// Whether the type [determines](TypeSchema::determined) a metavariable that is `wanted`.
    pub fn determines(&self, wanted: &impl Fn(Meta) -> bool) -> bool {
        let (levels, parts) = self.children();
        match self {
            TypeSchema::Meta(meta) => wanted(*meta),
            TypeSchema::Call(..) => false,
            _ => {
                levels.iter().any(|level| matches!(*level, LevelSchema::Meta(meta) if wanted(meta)))
                    || parts.iter().any(|part| part.determines(wanted))
            }
        }
    }

    fn collect(
        &self,
        of_level: fn(&LevelSchema) -> Vec<Meta>,
        skips: fn(&TypeSchema) -> bool,
    ) -> Vec<Meta> {
        if let TypeSchema::Meta(meta) = self {
            return vec![*meta];
        }
        let (levels, parts) = self.children();
        let in_parts = parts.iter().flat_map(|part| part.collect(of_level, skips));
        if skips(self) {
            Vec::new()
        } else {
            levels.iter().flat_map(of_level).chain(in_parts).collect()
        }
    }

    /// The levels and the types that stand directly within the schema.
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

    /// Every level, from left to right.
    pub fn levels(&self) -> Vec<&LevelSchema> {
        let (levels, parts) = self.children();
        levels.iter().chain(parts.iter().flat_map(Self::levels)).collect()
    }

    /// Whether `wanted` holds of the schema or of any within it.
    pub fn any(&self, wanted: fn(&TypeSchema) -> bool) -> bool {
        wanted(self) || self.children().1.iter().any(|part| part.any(wanted))
    }
}
