//! Checks that two corresponding types put the same levels in the same places.
//!
//! The contexts of a question respect the levels of the first type only. So a translation that
//! seals at another level, or not at all, can be equivalent in those contexts and still protect
//! nothing. The user gets a note about that.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Level, Module, Term, Type, TypeId, Var, is_quantifier, key_level, quantifier_names,
};

use super::link::Link;
use crate::program::ShapedProgram;
use crate::semantics;

/// Returns a note to show beside the verdict, if the two types disagree about some level.
pub(super) fn note(programs: [&ShapedProgram<'_>; 2], ours: Var, link: &Link) -> Option<String> {
    let [module, other] = programs.map(|program| program.module);
    let mut walk = TypeWalk {
        programs,
        implied: link.implied,
        quantifiers: quantifiers(module, programs[1], link.theirs),
        variables: FxHashMap::default(),
    };
    let mut inputs = link
        .inputs
        .iter()
        .map(|&([input, counterpart], _)| walk.compare(module[input].ty, other[counterpart].ty, 0));
    let LevelMismatch(level, instead) =
        inputs.find_map(Result::err).or_else(|| walk.definitions(ours, link).err())?;
    let [a, b] = super::names([module, other], [ours, link.theirs]);
    Some(format!(
        "the two types do not put the same levels in the same places: {a} has {level} where \
         {b} has {instead}, and the verdict is for contexts that keep to the levels of {a}"
    ))
}

/// One of the second type's outer quantifiers, and the level that it stands for once that is known.
struct Quantifier<'m> {
    name: &'m str,
    level: Option<Level>,
}

/// Returns the outer quantifiers of `definition`, each with the level of `module` that it is named
/// after. If no name matches and there is one quantifier for each level, they are paired in order.
fn quantifiers<'m>(
    module: &Module,
    foreign: &ShapedProgram<'m>,
    definition: Var,
) -> Vec<Quantifier<'m>> {
    let (other, levels) = (foreign.module, &module.levels);
    let loosely = |name: &str| name.replace('⊥', "bot").replace('⊤', "top").to_lowercase();
    let by_loose_name: FxHashMap<_, _> =
        levels.iter().map(|it| (loosely(levels.name(it)), it)).collect();
    let counterpart =
        |name: &str| levels.find(name).or_else(|| by_loose_name.get(&loosely(name)).copied());
    let annotated: FxHashMap<_, _> = quantifier_names(other, definition).iter().copied().collect();

    let (mut all, mut abstractions) =
        (Vec::new(), abstraction_names(foreign, definition).into_iter());
    let mut ty = other[definition].ty;
    while let Type::Binder(_, rest) | Type::Fun(_, rest) = other.types.view(ty) {
        if let Type::Binder(..) = other.types.view(ty) {
            let names = [abstractions.next(), annotated.get(&ty).map(|&it| &other.names[it])];
            let mut names = names.into_iter().flatten();
            let name = names
                .clone()
                .find(|name| counterpart(name).is_some())
                .or(names.next())
                .unwrap_or("_");
            all.push(Quantifier { name, level: counterpart(name) });
        }
        ty = rest;
    }
    if all.len() == levels.iter().len() && all.iter().all(|it| it.level.is_none()) {
        all.iter_mut().zip(levels.iter()).for_each(|(it, level)| it.level = Some(level));
    }
    all
}

/// Returns the names of the type abstractions that `definition` starts with, skipping any lambdas.
fn abstraction_names<'m>(program: &ShapedProgram<'m>, definition: Var) -> Vec<&'m str> {
    let (module, mut names, mut next) = (program.module, Vec::new(), program.body(definition));
    while let Some(term) = next {
        next = match module[term].term {
            Term::Generic(_, var, body) => {
                names.push(module.name(var));
                Some(body)
            }
            Term::Lam(_, body) | Term::Let(_, _, body) | Term::Ascribe(body, _) => Some(body),
            Term::Var(var) => program.body(var),
            _ => None,
        };
    }
    names
}

/// Descriptions of what the first type has at some place, and of what the second has there.
struct LevelMismatch(String, String);

const NO_LEVEL: &str = "no level";

/// A walk over two corresponding types at once.
struct TypeWalk<'a> {
    programs: [&'a ShapedProgram<'a>; 2],
    implied: Option<Level>,
    quantifiers: Vec<Quantifier<'a>>,
    /// The quantifier that each level was matched with, numbered from the outside.
    variables: FxHashMap<Level, usize>,
}

impl TypeWalk<'_> {
    fn definitions(&mut self, ours: Var, link: &Link) -> Result<(), LevelMismatch> {
        let [module, other] = self.programs.map(|program| program.module);
        let (mut ty, mut depth, mut leading) = (other[link.theirs].ty, 0, link.leading.iter());
        loop {
            match other.types.view(ty) {
                view @ Type::Binder(_, body) if is_quantifier(view) => {
                    (ty, depth) = (body, depth + 1)
                }
                Type::Fun(from, rest) if let Some(argument) = leading.next() => {
                    argument.map_or(Ok(()), |it| self.compare(module[it].ty, from, depth))?;
                    ty = rest;
                }
                _ => return self.compare(module[ours].ty, ty, depth),
            }
        }
    }

    /// Compares two types that correspond, of which the second lies under `depth` quantifiers.
    fn compare(&mut self, ours: TypeId, theirs: TypeId, depth: usize) -> Result<(), LevelMismatch> {
        let [module, other] = self.programs.map(|program| program.module);
        let (our_types, their_types) = (&module.types, &other.types);
        let (mut pending, mut seen) = (vec![(ours, theirs)], FxHashSet::default());
        while let Some((ours, theirs)) = pending.pop() {
            match (our_types.view(ours), their_types.view(theirs)) {
                _ if !seen.insert((ours, theirs)) => {}
                (Type::Labelled(_, level, a), _) if Some(level) == self.implied => {
                    pending.push((a, theirs))
                }
                (Type::Fun(key, a), _)
                    if self.implied.is_some() && key_level(module, key) == self.implied =>
                {
                    pending.push((a, theirs))
                }
                // A type such as `Lift t` has no level, and a translation may drop it.
                _ if let Some((None, a)) = semantics::wrapped(module, ours) => {
                    pending.push((a, theirs))
                }
                _ if let Some((None, b)) = semantics::wrapped(other, theirs) => {
                    pending.push((ours, b))
                }
                (_, Type::Binder(..)) => {
                    return Err(LevelMismatch(
                        "a fixed type".to_owned(),
                        "an inner quantifier".to_owned(),
                    ));
                }
                (Type::Labelled(_, level, a), view @ Type::Labelled(_, _, b)) => {
                    self.same_level(Some(level), view, depth)?;
                    pending.push((a, b));
                }
                (Type::Labelled(_, level, a), Type::Fun(key, b)) => {
                    // Anyone can make a labelled unit, so a labelled argument is not a key.
                    let key =
                        Some(their_types.view(key)).filter(|it| !matches!(it, Type::Labelled(..)));
                    self.same_level(Some(level), key.unwrap_or(Type::Unit), depth)?;
                    pending.push((a, b));
                }
                (Type::Fun(key, a), view @ Type::Labelled(_, _, b)) => {
                    let level =
                        if let Type::Base(_, it) = our_types.view(key) { Some(it) } else { None };
                    self.same_level(level, view, depth)?;
                    pending.push((a, b));
                }
                (Type::Labelled(_, level, _) | Type::Base(_, level), view) => {
                    self.same_level(Some(level), view, depth)?
                }
                (Type::Pair(a, b), Type::Pair(c, d))
                | (Type::Sum(a, b), Type::Sum(c, d))
                | (Type::Fun(a, b), Type::Fun(c, d)) => pending.extend([(b, d), (a, c)]),
                (_, view) => self.same_level(None, view, depth)?,
            }
        }
        Ok(())
    }

    /// Checks that `theirs` is a label, a key or a type variable for `level`. If `level` is `None`,
    /// checks that `theirs` is none of these.
    fn same_level(
        &mut self,
        level: Option<Level>,
        theirs: Type,
        depth: usize,
    ) -> Result<(), LevelMismatch> {
        let [module, other] = self.programs.map(|program| program.module);
        let ours = level.map(|level| module.levels.name(level));
        let theirs = match theirs {
            Type::Base(_, own) | Type::Labelled(_, own, _) => Some(other.levels.name(own)),
            Type::Bound(index) => {
                let number = depth - 1 - index as usize;
                let Quantifier { name, level: meant } = &mut self.quantifiers[number];
                let is_one_to_one = level.is_some_and(|level| {
                    *meant.get_or_insert(level) == level
                        && *self.variables.entry(level).or_insert(number) == number
                });
                let variable = match meant.map(|it| module.levels.name(it)) {
                    _ if is_one_to_one => return Ok(()),
                    meant if meant == ours => "the type variable of another place".to_owned(),
                    Some(meant) if meant != *name => {
                        format!("the type variable `{name}`, taken for {meant}")
                    }
                    _ => format!("the type variable `{name}`"),
                };
                return Err(LevelMismatch(ours.unwrap_or(NO_LEVEL).to_owned(), variable));
            }
            _ => None,
        };
        let [a, b] = [ours, theirs].map(|level| level.unwrap_or(NO_LEVEL).to_owned());
        if ours == theirs { Ok(()) } else { Err(LevelMismatch(a, b)) }
    }
}
