//! Overlong names without their middle, so that a judgement stays on its line. No two become alike.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::Module;

/// A longer name loses its middle, unless that would confuse it with another.
const LONGEST_NAME: usize = 32;
/// Of names that would be confused, a longer one gets a number for its middle.
const LONGEST_WHOLE: usize = 2 * LONGEST_NAME;

pub(crate) struct ShortNames {
    /// For each clipped form, the one name that has it, or `None` if several do.
    owners: FxHashMap<String, Option<String>>,
    numbers: FxHashMap<String, usize>,
}

impl ShortNames {
    pub fn new(module: &Module) -> ShortNames {
        let symbols: FxHashSet<_> = module.vars().map(|(_, binder)| binder.name).collect();
        let levels = module.levels.iter().map(|level| module.levels.name(level));
        let mut owners = FxHashMap::<_, Option<String>>::default();
        for name in symbols.into_iter().map(|it| &module.names[it]).chain(levels) {
            if is_overlong(name) {
                let owner = owners.entry(clipped(name, "")).or_insert(Some(name.to_owned()));
                owner.take_if(|owner| owner != name);
            }
        }
        ShortNames { owners, numbers: FxHashMap::default() }
    }

    pub fn shorten<'n>(&mut self, name: &'n str) -> Cow<'n, str> {
        if !is_overlong(name) {
            return name.into();
        }
        // The printer makes names of its own, which are met only here.
        let owner = self.owners.entry(clipped(name, "")).or_insert(Some(name.to_owned()));
        if owner.as_deref() == Some(name) {
            return clipped(name, "").into();
        }
        if name.chars().count() <= LONGEST_WHOLE {
            return name.into();
        }
        let next = self.numbers.len() + 1;
        let number = self.numbers.entry(name.to_owned()).or_insert(next);
        clipped(name, &format!("{number}…")).into()
    }
}

fn is_overlong(name: &str) -> bool {
    name.chars().nth(LONGEST_NAME).is_some()
}

/// The start of `name`, `…` and `middle`, and its end.
fn clipped(name: &str, middle: &str) -> String {
    let head: String = name.chars().take(LONGEST_NAME / 2).collect();
    let tail = name.char_indices().nth_back(LONGEST_NAME / 4).map_or(0, |(at, _)| at);
    format!("{head}…{middle}{}", &name[tail..])
}
