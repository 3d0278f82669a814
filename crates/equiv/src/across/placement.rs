//! Whether two corresponding types put the same levels in the same places.
//!
//! The contexts of a question keep to the levels of the first type. So a translation that seals at
//! another level, or not at all, can be equivalent to them, and still protect nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Level, Term, Type, TypeId, Var};

use super::link::Link;
use crate::shape::{Shape, ShapeId, Shapes};
use crate::subject::Subject;

/// What to say beside the verdict, if some level is out of place.
pub(super) fn note(
    programs: [&Subject<'_>; 2],
    ours: Var,
    link: &Link,
    shapes: &Shapes,
) -> Option<String> {
    let [subject, foreign] = programs;
    let mut walk = Walk {
        programs,
        shapes,
        implied: link.implied,
        names: quantifier_names(foreign, link.theirs),
        levels: FxHashMap::default(),
        variables: FxHashMap::default(),
    };
    let mut inputs = link.inputs.iter().map(|&([input, twin], _)| {
        walk.compare(subject.shape_of(input), foreign.module[twin].ty, 0)
    });
    let Clash(level, other) =
        inputs.find_map(Result::err).or_else(|| walk.definitions(ours, link).err())?;
    let [a, b] = super::names([subject.module, foreign.module], [ours, link.theirs]);
    Some(format!(
        "the two types do not put the same levels in the same places: {a} has {level} where \
         {b} has {other}, and the verdict is for contexts that keep to the levels of {a}"
    ))
}

/// The names of the type abstractions that a definition starts with, among any lambdas.
fn quantifier_names<'m>(subject: &Subject<'m>, definition: Var) -> Vec<&'m str> {
    let (module, mut names, mut next) = (subject.module, Vec::new(), subject.body(definition));
    while let Some(term) = next {
        next = match module[term].term {
            Term::Generic(_, var, body) => {
                names.push(module.name(var));
                Some(body)
            }
            Term::Lam(_, body) | Term::Let(_, _, body) | Term::Ascribe(body, _) => Some(body),
            Term::Var(var) => subject.body(var),
            _ => None,
        };
    }
    names
}

/// What the first type has at some place, and what the second has there.
struct Clash(String, String);

const NO_LEVEL: &str = "no level";

struct Walk<'a> {
    programs: [&'a Subject<'a>; 2],
    shapes: &'a Shapes,
    implied: Option<Level>,
    /// The names of the second type's outer quantifiers, which stand for levels.
    names: Vec<&'a str>,
    /// Which level each of those was met at, by its number from the outside, and the converse.
    levels: FxHashMap<u32, Level>,
    variables: FxHashMap<Level, u32>,
}

impl Walk<'_> {
    fn definitions(&mut self, ours: Var, link: &Link) -> Result<(), Clash> {
        let [subject, foreign] = self.programs;
        let (mut ty, mut depth) = (foreign.module[link.theirs].ty, 0);
        let mut leading = link.leading.iter();
        loop {
            match foreign.module.types.view(ty) {
                Type::Binder(_, body) => (ty, depth) = (body, depth + 1),
                Type::Fun(from, rest) if let Some(argument) = leading.next() => {
                    argument
                        .map_or(Ok(()), |it| self.compare(subject.shape_of(it), from, depth))?;
                    ty = rest;
                }
                _ => return self.compare(subject.shape_of(ours), ty, depth),
            }
        }
    }

    /// Compares a shape with a type that corresponds to it, and lies under `depth` quantifiers.
    fn compare(&mut self, ours: ShapeId, theirs: TypeId, depth: u32) -> Result<(), Clash> {
        let types = &self.programs[1].module.types;
        let (mut later, mut seen) = (vec![(ours, theirs)], FxHashSet::default());
        while let Some((ours, theirs)) = later.pop() {
            match (self.shapes.view(ours), types.view(theirs)) {
                _ if !seen.insert((ours, theirs)) => {}
                (Shape::Label(level, a), _) if Some(level) == self.implied => {
                    later.push((a, theirs))
                }
                (_, Type::Binder(..)) => {
                    return Err(Clash("a fixed type".to_owned(), "an inner quantifier".to_owned()));
                }
                (Shape::Label(_, a), Type::Labelled(_, _, b)) => later.push((a, b)),
                (Shape::Label(level, a), Type::Fun(key, b)) => {
                    self.same_level(Some(level), key, depth)?;
                    later.push((a, b));
                }
                (Shape::Thunk(a), Type::Fun(key, b)) => {
                    self.same_level(None, key, depth)?;
                    later.push((a, b));
                }
                (Shape::Thunk(_), Type::Labelled(..)) | (Shape::Unit, _) => {
                    self.same_level(None, theirs, depth)?
                }
                (Shape::Key(level), _) => self.same_level(Some(level), theirs, depth)?,
                (Shape::Pair(a, b) | Shape::Sum(a, b) | Shape::Fun(a, b), view) => {
                    later.extend([b, a].into_iter().zip(view.parts().rev()));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Requires that `key` is the second program's type of keys for `level`, or none if that is none.
    fn same_level(&mut self, level: Option<Level>, key: TypeId, depth: u32) -> Result<(), Clash> {
        let [module, other] = self.programs.map(|subject| subject.module);
        let ours = level.map(|level| module.levels.name(level));
        let theirs = match (other.types.view(key), level) {
            (Type::Base(_, own) | Type::Labelled(_, own, _), _) => Some(other.levels.name(own)),
            (Type::Bound(index), _) => {
                let number = depth - 1 - index;
                let name = self.names.get(number as usize).copied();
                let is_one_to_one = level.is_some_and(|level| {
                    *self.levels.entry(number).or_insert(level) == level
                        && *self.variables.entry(level).or_insert(number) == number
                });
                // A variable that is named after a level stands for that one.
                if is_one_to_one
                    && (name == ours || name.and_then(|it| module.levels.find(it)).is_none())
                {
                    return Ok(());
                }
                let variable = match name {
                    Some(name) if Some(name) != ours => format!("the type variable `{name}`"),
                    _ => "the type variable of another place".to_owned(),
                };
                return Err(Clash(ours.unwrap_or(NO_LEVEL).to_owned(), variable));
            }
            _ => None,
        };
        let [a, b] = [ours, theirs].map(|level| level.unwrap_or(NO_LEVEL).to_owned());
        if ours == theirs { Ok(()) } else { Err(Clash(a, b)) }
    }
}
