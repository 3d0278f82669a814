//! Finds where two spellings give one type different names, as in using an `Age` for a `Pay`.

use std::iter::successors;

use rustc_hash::FxHashSet;
use sealc_ir::sugar::{SugarId, TypeSugar};
use sealc_ir::{Module, TypeId};

use crate::speller::{MAX_STEPS, Speller, parts_of};

/// The longest chain of type synonyms that is followed at each use.
const MAX_SYNONYMS: usize = 16;

/// Which spellings are compatible with a type that is written without a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unnamed {
    /// Every name for the type is compatible.
    AnyName,
    /// The name of a variant or a record clashes with the unnamed type.
    NoData,
}

impl Speller {
    /// Follows synonyms from `spelling` to an alias that is declared as a number, such as
    /// `type Age = u8`.
    fn number_type(&self, spelling: SugarId) -> Option<SugarId> {
        let body = |&spelling: &SugarId| match *self.sugars.view(spelling) {
            TypeSugar::Alias(alias, _) if self.data_type(spelling).is_none() => {
                Some(self.sugars.aliases[alias].body)
            }
            _ => None,
        };
        successors(Some(spelling), body)
            .take(MAX_SYNONYMS)
            .find(|it| body(it) == Some(SugarId::NUMBER))
    }

    /// Finds the first part of `ty` that the two spellings call by different data types or number
    /// types. Returns that part and its two names. Neither spelling may have unknowns.
    pub fn clash(
        &mut self,
        module: &Module,
        ty: TypeId,
        both: [SugarId; 2],
        unnamed: Unnamed,
    ) -> Option<(TypeId, [SugarId; 2])> {
        let (mut worklist, mut seen) = (vec![(ty, both)], FxHashSet::default());
        while let Some((ty, both)) = worklist.pop() {
            if let [Some(ours), Some(theirs)] = both.map(|it| self.number_type(it))
                && ours != theirs
            {
                return Some((module.dialect().shape(&module.types, ty), [ours, theirs]));
            }
            let [a, b] = both.map(|it| self.nominal(it));
            let is_compatible = |it| {
                it == SugarId::UNWRITTEN || (it == SugarId::PLAIN && unnamed == Unnamed::AnyName)
            };
            if a == b
                || is_compatible(a)
                || is_compatible(b)
                || !seen.insert([a, b])
                || seen.len() > MAX_STEPS
            {
                continue;
            }
            let names = [a, b].map(|it| self.data_type(it));
            let are_named = [a, b]
                .iter()
                .zip(names)
                .all(|(&it, name)| name.is_some() || it == SugarId::NUMBER || it == SugarId::PLAIN);
            if are_named && names[0] != names[1] {
                return Some((module.dialect().shape(&module.types, ty), [a, b]));
            }
            let form = self.sugars.view(if a == SugarId::PLAIN { b } else { a }).clone();
            match (self.unfolded(a), self.unfolded(b), form) {
                (None, None, TypeSugar::Binary(connective, ..)) => {
                    let [ours, theirs] = [a, b].map(|it| self.split(it, connective));
                    let parts = parts_of(module, ty, connective).into_iter();
                    worklist
                        .extend(parts.flat_map(|parts| {
                            [1, 0].map(|it| (parts[it], [ours[it], theirs[it]]))
                        }));
                }
                (None, None, _) => {}
                (ours, theirs, _) => worklist.push((ty, [ours.unwrap_or(a), theirs.unwrap_or(b)])),
            }
        }
        None
    }
}
