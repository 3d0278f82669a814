//! Which forms of a calculus put a value into one of its own types, and which take it out.
//!
//! This is worked out from the roles and typing rules of the forms, so that advice can say "wrap it
//! in `eta[H] …`" without knowing any particular calculus.

use crate::form::Shape;
use crate::schema::{
    Condition, Judgement, LevelSchema, Meta, PredicateCache, Property, TypeSchema, TypingRule,
};
use crate::{
    Connective, Dialect, FlowRule, Form, Level, LevelSet, LevelSets, Module, Notation, Op,
    PLACEHOLDER, Piece, Pieces, Role, Rules, Type, TypeId, Types, held_level, phrase_items,
};

/// What a term form does for an own type `T[l] t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idiom {
    /// The form makes a `T[l] t` from a `t`.
    Wrap,
    /// The form extracts the `t` from a `T[l] t`.
    Unwrap,
    /// The form binds the `t` to a variable, as in `word x = a in b`.
    Bind,
    /// The form applies a function to the `t`, as in `word f a`.
    Map,
    /// The form turns a `T[l] t` into a `T[m] t`, where `l ⊑ m`.
    Raise,
    /// The form makes a `T[l] t` from a `T[l] (T[l] t)`.
    Flatten,
}

/// An own type that wraps one other type and has at most one level, such as `T[l] t`.
#[derive(Clone, Copy, Debug)]
pub struct WrapperType {
    /// The type former, such as `T`.
    pub former: Op,
    /// The level, or `None` if the type has none or inference has not found it yet.
    pub level: Option<Level>,
    /// The type that is wrapped.
    pub content: TypeId,
}

impl WrapperType {
    /// Takes `ty` apart, if it is an own type of this shape. A type with a qualifier counts.
    pub fn of(types: &Types, ty: TypeId) -> Option<WrapperType> {
        if let Type::Labelled(former, level, content) = types.view(ty) {
            return Some(WrapperType { former, level: Some(level), content });
        }
        let (former, items) = phrase_items(types, ty)?;
        match items[..] {
            [content] if held_level(types, content).is_none() => {
                Some(WrapperType { former, level: None, content })
            }
            [level, content] if !crate::is_phrase(former) || held_level(types, level).is_some() => {
                Some(WrapperType { former, level: held_level(types, level), content })
            }
            _ => None,
        }
    }
}

/// A table of the term forms of a calculus that have a recognised [`Idiom`].
pub struct Idioms {
    dialect: &'static Dialect,
    /// Each such term form, the type former that it works on, and what it does.
    idioms: Vec<(Op, Op, Idiom)>,
}

impl Idioms {
    /// Finds the idioms of the calculus that `module` is written in.
    pub fn of(module: &Module) -> Idioms {
        Idioms::new(module.dialect)
    }

    /// Finds the idioms of `dialect`.
    pub fn new(dialect: &'static Dialect) -> Idioms {
        let rule_set = Rules(dialect).rule_set();
        let idiom = |(op, form): (Op, Form)| {
            let (former, idiom) = match (form.role, form.shape()?) {
                (Role::Constructor(former), Shape::Unary) => (former, Idiom::Wrap),
                (Role::Eliminator(former), Shape::Unary) => (former, Idiom::Unwrap),
                (Role::Eliminator(former), Shape::Binding) => (former, Idiom::Bind),
                (Role::Term, _) => stated_idiom(Pieces::of_form(form), rule_set.typing(op)?)?,
                _ => return None,
            };
            (dialect.role(former) == Role::Type).then_some((op, former, idiom))
        };
        Idioms { dialect, idioms: dialect.forms().filter_map(idiom).collect() }
    }

    /// Returns what the term form `op` does, if that was recognised.
    pub fn idiom(&self, op: Op) -> Option<Idiom> {
        self.idioms.iter().find(|it| it.0 == op).map(|it| it.2)
    }

    /// Returns the first term form that provides `idiom` for the type `former`.
    pub fn form(&self, former: Op, idiom: Idiom) -> Option<Form> {
        let &(op, ..) = self.idioms.iter().find(|it| (it.1, it.2) == (former, idiom))?;
        Some(self.dialect.form(op))
    }

    /// Returns a [sketch](Form::sketch) at `level` of the form that provides `idiom` for the type
    /// `former`.
    pub fn sketch(&self, former: Op, idiom: Idiom, level: &str) -> Option<String> {
        Some(self.form(former, idiom)?.sketch(level))
    }

    /// Returns the most direct form for reaching the content of the type `former`, and how it does
    /// so.
    pub fn opener(&self, former: Op) -> Option<(Idiom, Form)> {
        let mut idioms = [Idiom::Unwrap, Idiom::Bind, Idiom::Map].into_iter();
        idioms.find_map(|idiom| Some((idiom, self.form(former, idiom)?)))
    }

    /// Returns the first type former that labels a value with a level, and has a form to wrap one.
    pub fn label(&self) -> Option<Op> {
        let has_level =
            |former| !matches!(self.dialect.form(former).notation, Notation::Phrase(..));
        self.idioms.iter().find(|it| it.2 == Idiom::Wrap && has_level(it.1)).map(|it| it.1)
    }

    /// Finds a wrapper type without a level, `W t`, such that `W bool` has `property`. Returns the
    /// form of that type, and the term form that wraps a value in it.
    pub fn wrapper_with_property(&self, module: &Module, property: Property) -> Option<[Form; 2]> {
        let mut wrappers = self.idioms.iter().filter(|it| it.2 == Idiom::Wrap);
        let &(wrap, former, _) = wrappers.find(|&&(_, former, _)| {
            let mut types = Types::default();
            let ty = types.own_type(former, &[], &[TypeId::BOOL]);
            Pieces::of_form(self.dialect.form(former)).0 == [Piece::Operand]
                && PredicateCache::default().of(&types, &module.levels, property, None, ty)
        })?;
        Some([former, wrap].map(|op| self.dialect.form(op)))
    }

    /// Returns a sketch that takes a value of the type `former` from the level `low` to the higher
    /// level `high`, such as `bind v = … in eta[H] v`.
    pub fn raising(&self, module: &Module, former: Op, [low, high]: [Level; 2]) -> Option<String> {
        let [from, to] = [low, high].map(|level| module.levels.name(level));
        if let Some(raise) = self.sketch(former, Idiom::Raise, to) {
            return Some(raise);
        }
        let ((idiom, opener), wrap) = (self.opener(former)?, self.form(former, Idiom::Wrap)?);
        let mut sets = LevelSets::new(&module.levels);
        let target = Type::Labelled(former, high, TypeId::BOOL);
        let protected = Rules(self.dialect).protection(&mut sets, target, &|_| LevelSet::EMPTY);
        let is_allowed = self.dialect.flow != FlowRule::Protected || sets.contains(protected, low);
        // A phrase has rules of its own, which may not let the level change.
        if !is_allowed || [opener, wrap].iter().any(|form| form.role == Role::Term) {
            return None;
        }
        let (opener, wrap) = (opener.sketch(from), wrap.sketch(to));
        Some(match opener.strip_suffix(PLACEHOLDER) {
            Some(binding) if idiom == Idiom::Bind => {
                binding.replace(" x ", " v ") + &wrap.replace(PLACEHOLDER, "v")
            }
            Some(_) => wrap.replace(PLACEHOLDER, &format!("({opener})")),
            None => wrap.replace(PLACEHOLDER, &opener),
        })
    }
}

/// Recognises what a phrase does from its `pieces` and the shape of its typing `rule`. Also returns
/// the type former that it works on.
fn stated_idiom(pieces: Pieces, rule: &TypingRule) -> Option<(Op, Idiom)> {
    let (result, written) = (&rule.conclusion, pieces.levels());
    let is_written = |level: Option<Meta>| level == rule.metas[..written].first().copied();
    match (pieces.rest(), &rule.premises[..]) {
        _ if written > 1 => None,
        (Piece::BINDING, [source, Judgement { assumptions, .. }]) if written == 0 => {
            let (former, _, content) = holder(&source.ty)?;
            is_same(content, &assumptions.first()?.1).then_some((former, Idiom::Bind))
        }
        ([Piece::Operand, Piece::Operand], [function, source]) if written == 0 => {
            let TypeSchema::Binary(Connective::Fun, sides) = &function.ty else { return None };
            let ((former, _, from), (again, _, to)) = (holder(&source.ty)?, holder(result)?);
            let maps = former == again && is_same(&sides[0], from) && is_same(&sides[1], to);
            maps.then_some((former, Idiom::Map))
        }
        ([Piece::Operand], [operand]) => match (holder(&operand.ty), holder(result)) {
            (None, Some((former, level, content))) => (is_same(&operand.ty, content)
                && is_written(level))
            .then_some((former, Idiom::Wrap)),
            (Some((former, level, content)), None) => {
                let gives = is_same(content, result) && (written == 0 || is_written(level));
                gives.then_some((former, Idiom::Unwrap))
            }
            (Some((former, low, from)), Some((again, high, to))) if former == again => {
                let rises = matches!(&rule.conditions[..], [Condition::Below(a, b)]
                    if [meta(a), meta(b)] == [low, high]);
                if rises && is_written(high) && is_same(from, to) {
                    return Some((former, Idiom::Raise));
                }
                let (inner, level, from) = holder(from)?;
                let flattens = inner == former && [level, high] == [low; 2] && is_same(from, to);
                (flattens && written == 0).then_some((former, Idiom::Flatten))
            }
            _ => None,
        },
        _ => None,
    }
}

/// Splits a schema such as `T[l] t` into its former, its level and its content. The level, if there
/// is one, must be a metavariable.
fn holder(schema: &TypeSchema) -> Option<(Op, Option<Meta>, &TypeSchema)> {
    let TypeSchema::Own(former, levels, parts) = schema else { return None };
    match (&levels[..], &parts[..]) {
        ([], [content]) => Some((*former, None, content)),
        ([level], [content]) => Some((*former, Some(meta(level)?), content)),
        _ => None,
    }
}

fn meta(level: &LevelSchema) -> Option<Meta> {
    if let LevelSchema::Meta(meta) = level { Some(*meta) } else { None }
}

/// Returns whether `a` and `b` are the same metavariable.
fn is_same(a: &TypeSchema, b: &TypeSchema) -> bool {
    matches!((a, b), (TypeSchema::Meta(a), TypeSchema::Meta(b)) if a == b)
}
