//! Chooses the names in the types of the definitions that passes generate.
//!
//! Nobody wrote such a type, so it is printed with the names that the program has for its parts.
//! Where two names have one shape, the wrong one would read back with a warning at each call.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{SugarId, TypeSugar};
use sealc_ir::{EntitySet, Term, TypeId};

use super::Resugaring;
use crate::speller::MAX_STEPS;
use crate::{Unnamed, parts_of};

impl Resugaring<'_> {
    /// Changes `guesses`, the name for each unwritten type, so that it agrees with every argument
    /// of a generated definition. A type whose arguments disagree is left without a name.
    pub fn agree_with_calls(&self, guesses: &mut FxHashMap<TypeId, SugarId>) {
        if guesses.is_empty() {
            return;
        }
        let (module, mut worklist) = (self.module, self.arguments_of_generated());
        let speller = &mut *self.speller.borrow_mut();
        let (mut seen, mut settled) = (FxHashSet::default(), FxHashSet::default());
        // Aliases with parameters can unfold to far more than the program's size.
        let most = MAX_STEPS + module.nodes().len();
        while let Some((ty, spelling)) = worklist.pop().filter(|_| seen.len() < most) {
            if !seen.insert((ty, spelling)) {
                continue;
            }
            let shape = module.dialect().shape(&module.types, ty);
            let is_name = match speller.sugars.view(spelling) {
                TypeSugar::Number | TypeSugar::Alias(..) => true,
                TypeSugar::Binary(..) => false,
                _ => continue,
            };
            let is_first = settled.insert(shape);
            if let Some(&guess) = guesses.get(&shape)
                && speller.clash(module, shape, [guess, spelling], Unnamed::AnyName).is_some()
            {
                guesses.remove(&shape);
                guesses.extend((is_first && is_name).then_some((shape, spelling)));
            }
            // A generated definition may pass each part of its argument on to another.
            let mut unfoldings = std::iter::successors(Some(spelling), |&it| speller.unfolded(it));
            let body = unfoldings.by_ref().take(MAX_STEPS).last().unwrap_or(spelling);
            if let TypeSugar::Binary(connective, left, right) = *speller.sugars.view(body)
                && let Some([first, second]) = parts_of(module, ty, connective)
            {
                worklist.extend([(second, right), (first, left)]);
            }
        }
    }

    /// Returns the type and the spelling of each argument of a generated definition, the last
    /// first.
    fn arguments_of_generated(&self) -> Vec<(TypeId, SugarId)> {
        let (module, mut heads, mut arguments) = (self.module, EntitySet::new(), Vec::new());
        for (id, node) in module.nodes() {
            match node.term {
                Term::Var(var) if self.speller.borrow().bodies.contains_key(&var) => {}
                Term::Instance(_, function, _) if heads.contains(function) => {}
                Term::App(function, argument) if heads.contains(function) => {
                    arguments.push((module[argument].ty, self.spelling(argument)));
                }
                _ => continue,
            }
            heads.insert(id);
        }
        arguments.reverse();
        arguments
    }
}
