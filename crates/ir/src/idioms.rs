//! How a calculus puts a value into one of its own types and takes it out, as its roles and its
//! figure show. Messages teach by these.

use crate::form::Shape;
use crate::schema::{
    Condition, Judgement, LevelSchema, Meta, Property, TypeSchema, TypingRule, Verdicts,
};
use crate::{
    Connective, Dialect, FlowRule, Form, HOLE, Level, LevelSet, LevelSets, Module, Notation, Op,
    Piece, Pieces, Role, RuleSet, Rules, Type, TypeId, Types, held_level, phrase_items,
};

/// What a form does for an own type `T[l] t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    /// It makes one from a `t`.
    Wrap,
    /// It gives the `t`.
    Unwrap,
    /// It names the `t`, as in `word x = a in b`.
    Bind,
    /// It applies a function to the `t`, as in `word f a`.
    Map,
    /// It gives a `T[m] t`, where `l ⊑ m`.
    Raise,
    /// It makes one from a `T[l] (T[l] t)`.
    Flatten,
}

/// An own type with one part, and at most one level.
#[derive(Clone, Copy, Debug)]
pub struct Holder {
    /// Its form.
    pub former: Op,
    /// Its level, if it has one and that is known.
    pub level: Option<Level>,
    /// Its part.
    pub content: TypeId,
}

impl Holder {
    /// `ty`, if it is such a type. A qualifier is one too.
    pub fn of(types: &Types, ty: TypeId) -> Option<Holder> {
        if let Type::Labelled(former, level, content) = types.view(ty) {
            return Some(Holder { former, level: Some(level), content });
        }
        let (former, items) = phrase_items(types, ty)?;
        match items[..] {
            [content] if held_level(types, content).is_none() => {
                Some(Holder { former, level: None, content })
            }
            [level, content] if !crate::is_phrase(former) || held_level(types, level).is_some() => {
                Some(Holder { former, level: held_level(types, level), content })
            }
            _ => None,
        }
    }
}

/// The forms of a calculus that have a [`Job`].
pub struct Idioms {
    dialect: &'static Dialect,
    /// Each term form, with the type that it serves.
    jobs: Vec<(Op, Op, Job)>,
}

impl Idioms {
    /// Those of `dialect`.
    pub fn new(dialect: &'static Dialect) -> Idioms {
        Idioms::by(dialect, Rules(dialect).rule_set())
    }

    /// The same, without stating the figure again.
    pub fn of(module: &Module) -> Idioms {
        Idioms::by(module.dialect, module.rule_set)
    }

    fn by(dialect: &'static Dialect, rule_set: &RuleSet) -> Idioms {
        let job = |(op, form): (Op, Form)| {
            let (former, job) = match (form.role, form.shape()?) {
                (Role::Constructor(former), Shape::Unary) => (former, Job::Wrap),
                (Role::Eliminator(former), Shape::Unary) => (former, Job::Unwrap),
                (Role::Eliminator(former), Shape::Binding) => (former, Job::Bind),
                (Role::Term, _) => stated_job(Pieces::of_form(form), rule_set.typing(op)?)?,
                _ => return None,
            };
            (dialect.role(former) == Role::Type).then_some((op, former, job))
        };
        Idioms { dialect, jobs: dialect.forms().filter_map(job).collect() }
    }

    /// What the term form `op` does.
    pub fn job(&self, op: Op) -> Option<Job> {
        self.jobs.iter().find(|it| it.0 == op).map(|it| it.2)
    }

    /// The form that does `job` for the type `former`.
    pub fn form(&self, former: Op, job: Job) -> Option<Form> {
        let &(op, ..) = self.jobs.iter().find(|it| (it.1, it.2) == (former, job))?;
        Some(self.dialect.form(op))
    }

    /// That form as it is written at `level`.
    pub fn sketch(&self, former: Op, job: Job, level: &str) -> Option<String> {
        Some(self.form(former, job)?.sketch(level))
    }

    /// The form by which the content of a `former` is reached.
    pub fn opener(&self, former: Op) -> Option<(Job, Form)> {
        let mut jobs = [Job::Unwrap, Job::Bind, Job::Map].into_iter();
        jobs.find_map(|job| Some((job, self.form(former, job)?)))
    }

    /// The first type that labels a value with a level.
    pub fn label(&self) -> Option<Op> {
        let has_level =
            |former| !matches!(self.dialect.form(former).notation, Notation::Phrase(..));
        self.jobs.iter().find(|it| it.2 == Job::Wrap && has_level(it.1)).map(|it| it.1)
    }

    /// The first type with no level that has `property` when it holds a `bool`, with the form that
    /// makes one.
    pub fn having(&self, module: &Module, property: Property) -> Option<[Form; 2]> {
        let mut wrappers = self.jobs.iter().filter(|it| it.2 == Job::Wrap);
        let &(wrap, former, _) = wrappers.find(|&&(_, former, _)| {
            let mut types = Types::default();
            let ty = types.own_type(former, &[], &[TypeId::BOOL]);
            Pieces::of_form(self.dialect.form(former)).0 == [Piece::Operand]
                && Verdicts::default().of(&types, &module.levels, property, None, ty)
        })?;
        Some([former, wrap].map(|op| self.dialect.form(op)))
    }

    /// What takes a `former` at `low` to the higher level `high`.
    pub fn raising(&self, module: &Module, former: Op, [low, high]: [Level; 2]) -> Option<String> {
        let [from, to] = [low, high].map(|level| module.levels.name(level));
        if let Some(raise) = self.sketch(former, Job::Raise, to) {
            return Some(raise);
        }
        let ((job, opener), wrap) = (self.opener(former)?, self.form(former, Job::Wrap)?);
        let mut sets = LevelSets::new(&module.levels);
        let target = Type::Labelled(former, high, TypeId::BOOL);
        let protected = Rules(self.dialect).protection(&mut sets, target, &|_| LevelSet::EMPTY);
        let is_allowed = self.dialect.flow != FlowRule::Protected || sets.contains(protected, low);
        // A phrase has rules of its own, which may not let the level change.
        if !is_allowed || [opener, wrap].iter().any(|form| form.role == Role::Term) {
            return None;
        }
        let (opener, wrap) = (opener.sketch(from), wrap.sketch(to));
        Some(match opener.strip_suffix(HOLE) {
            Some(binding) if job == Job::Bind => {
                binding.replace(" x ", " v ") + &wrap.replace(HOLE, "v")
            }
            Some(_) => wrap.replace(HOLE, &format!("({opener})")),
            None => wrap.replace(HOLE, &opener),
        })
    }
}

/// The job that `rule` gives a phrase with these `pieces`, and the type that it does it for.
fn stated_job(pieces: Pieces, rule: &TypingRule) -> Option<(Op, Job)> {
    let (result, written) = (&rule.conclusion, pieces.levels());
    let is_written = |level: Option<Meta>| level == rule.metas[..written].first().copied();
    match (pieces.rest(), &rule.premises[..]) {
        _ if written > 1 => None,
        (Piece::BINDING, [source, Judgement { assumptions, .. }]) if written == 0 => {
            let (former, _, content) = holder(&source.ty)?;
            is_same(content, &assumptions.first()?.1).then_some((former, Job::Bind))
        }
        ([Piece::Operand, Piece::Operand], [function, source]) if written == 0 => {
            let TypeSchema::Binary(Connective::Fun, sides) = &function.ty else { return None };
            let ((former, _, from), (again, _, to)) = (holder(&source.ty)?, holder(result)?);
            let maps = former == again && is_same(&sides[0], from) && is_same(&sides[1], to);
            maps.then_some((former, Job::Map))
        }
        ([Piece::Operand], [operand]) => match (holder(&operand.ty), holder(result)) {
            (None, Some((former, level, content))) => {
                (is_same(&operand.ty, content) && is_written(level)).then_some((former, Job::Wrap))
            }
            (Some((former, level, content)), None) => {
                let gives = is_same(content, result) && (written == 0 || is_written(level));
                gives.then_some((former, Job::Unwrap))
            }
            (Some((former, low, from)), Some((again, high, to))) if former == again => {
                let rises = matches!(&rule.conditions[..], [Condition::Below(a, b)]
                    if [meta(a), meta(b)] == [low, high]);
                if rises && is_written(high) && is_same(from, to) {
                    return Some((former, Job::Raise));
                }
                let (inner, level, from) = holder(from)?;
                let flattens = inner == former && [level, high] == [low; 2] && is_same(from, to);
                (flattens && written == 0).then_some((former, Job::Flatten))
            }
            _ => None,
        },
        _ => None,
    }
}

/// The form, level and part of a schema that stands for a [`Holder`] at any level.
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

/// Whether both are the same metavariable.
fn is_same(a: &TypeSchema, b: &TypeSchema) -> bool {
    matches!((a, b), (TypeSchema::Meta(a), TypeSchema::Meta(b)) if a == b)
}
