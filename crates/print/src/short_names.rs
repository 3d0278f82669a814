//! Shortens very long names, so that a judgement fits on its line. Different names stay different.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::Module;

/// A name with more characters than this loses its middle, unless it would then look like another.
const LONGEST_NAME: usize = 32;
/// If two names would look alike, each is kept whole up to this length. Beyond it, a number
/// replaces the middle.
const LONGEST_WHOLE: usize = 2 * LONGEST_NAME;

pub(crate) struct ShortNames {
    /// For each clipped form, the one name that has it, or `None` if several do.
    owners: FxHashMap<String, Option<String>>,
    /// The number of each name whose middle is replaced by one.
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
        // A fresh name of the printer is not in the module, so it may be new to `owners`.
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

/// Returns the start of `name`, then `…` and `middle`, and then the end of `name`.
fn clipped(name: &str, middle: &str) -> String {
    let head: String = name.chars().take(LONGEST_NAME / 2).collect();
    let tail = name.char_indices().nth_back(LONGEST_NAME / 4).map_or(0, |(at, _)| at);
    format!("{head}…{middle}{}", &name[tail..])
}
