//! Levels and types over metavariables, and what those stand for.

use crate::{
    Connective, Level, Levels, Op, TermId, Type, TypeId, Types, is_phrase, list, list_items,
};

/// A metavariable of a figure.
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
}

/// What some metavariables stand for. A level is held as a type, so that it can be a hole.
#[derive(Clone, Debug, Default)]
pub struct Assignment(Vec<(Meta, TypeId)>);

/// A join or meet in the type of the term around `at`, whose levels inference has yet to find.
#[derive(Clone, Debug)]
pub(crate) struct Waiting {
    pub level: LevelSchema,
    pub assignment: Assignment,
    /// The hole that stands for it.
    pub result: TypeId,
    pub at: TermId,
}

impl Assignment {
    /// What `meta` stands for.
    pub fn get(&self, meta: Meta) -> Option<TypeId> {
        self.0.iter().rfind(|(known, _)| *known == meta).map(|&(_, value)| value)
    }

    /// Lets `meta` stand for `value`, whatever it did before.
    pub fn set(&mut self, meta: Meta, value: TypeId) {
        self.0.push((meta, value));
    }

    /// The same, for a level.
    pub fn set_level(&mut self, types: &mut Types, meta: Meta, level: Level) {
        self.set(meta, types.level(level));
    }

    /// The level that `schema` stands for, if it is known and the poset has it.
    pub fn level(&self, schema: &LevelSchema, types: &Types, levels: &Levels) -> Option<Level> {
        schema.value(levels, &|meta| types.as_level(self.get(meta)?))
    }

    /// Gives `meta` this value if it has none. Says whether it has it now.
    fn agree(&mut self, meta: Meta, value: TypeId) -> bool {
        if self.get(meta).is_none() {
            self.set(meta, value);
        }
        self.get(meta) == Some(value)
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

/// Gives a hole for a join or meet that has no value.
type Fallback<'f> = &'f mut dyn FnMut(&mut Types, &LevelSchema) -> Option<TypeId>;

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
            TypeSchema::Own(op, own_levels, parts) => (*op, own_levels, parts),
        };
        let mut items = Vec::new();
        for schema in own_levels {
            items.push(match (schema, assignment.level(schema, types, levels)) {
                (_, Some(level)) => types.level(level),
                (LevelSchema::Meta(meta), None) => assignment.get(*meta)?,
                (_, None) => fallback(types, schema)?,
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
    /// the schema, apart from the levels that are worked out.
    pub fn bind(&self, types: &mut Types, ty: TypeId, assignment: &mut Assignment) -> bool {
        let (levels, parts, items) = match (self, types.view(ty)) {
            (TypeSchema::Meta(meta), _) => return assignment.agree(*meta, ty),
            (TypeSchema::Unit, view) => return view == Type::Unit,
            (TypeSchema::Binary(connective, both), view)
                if let Some(items) = connective.split(view) =>
            {
                (&[][..], &both[..], items.to_vec())
            }
            (TypeSchema::Own(op, levels, parts), Type::Binder(its, list)) if *op == its => {
                (&levels[..], &parts[..], list_items(types, list).collect())
            }
            (
                TypeSchema::Own(op, levels, parts),
                view @ (Type::Labelled(its, level, _) | Type::Base(its, level)),
            ) if *op == its => (
                &levels[..],
                &parts[..],
                [types.level(level)].into_iter().chain(view.parts()).collect(),
            ),
            _ => return false,
        };
        let (mut agrees, mut items) = (true, items.into_iter());
        for (schema, item) in levels.iter().zip(&mut items) {
            if let LevelSchema::Meta(meta) = schema {
                agrees &= assignment.agree(*meta, item);
            }
        }
        parts
            .iter()
            .zip(items)
            .fold(agrees, |agrees, (part, item)| part.bind(types, item, assignment) && agrees)
    }

    /// Every metavariable, from left to right.
    pub fn metas(&self) -> Vec<Meta> {
        self.collect(LevelSchema::metas)
    }

    /// The metavariables that the type determines: all but those in a join or a meet.
    pub fn determined(&self) -> Vec<Meta> {
        self.collect(
            |level| if let LevelSchema::Meta(meta) = level { vec![*meta] } else { Vec::new() },
        )
    }

    fn collect(&self, of_level: fn(&LevelSchema) -> Vec<Meta>) -> Vec<Meta> {
        if let TypeSchema::Meta(meta) = self {
            return vec![*meta];
        }
        let (levels, parts) = self.children();
        levels
            .iter()
            .flat_map(of_level)
            .chain(parts.iter().flat_map(|part| part.collect(of_level)))
            .collect()
    }

    fn children(&self) -> (&[LevelSchema], &[TypeSchema]) {
        match self {
            TypeSchema::Meta(_) | TypeSchema::Unit => (&[], &[]),
            TypeSchema::Binary(_, both) => (&[], &both[..]),
            TypeSchema::Own(_, levels, parts) => (levels, parts),
            TypeSchema::Label(level, content) => {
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
