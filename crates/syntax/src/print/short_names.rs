//! Overlong names without their middle, so that a judgement stays on its line. No two become alike.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Dialect, Module};

use crate::{TokenClass, highlight};

/// A longer name loses its middle, unless that would confuse it with another.
const LONGEST_NAME: usize = 32;
/// Of names that would be confused, a longer one gets a number for its middle.
const LONGEST_WHOLE: usize = 2 * LONGEST_NAME;

pub(super) struct ShortNames {
    dialect: &'static Dialect,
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
        ShortNames { dialect: module.dialect(), owners, numbers: FxHashMap::default() }
    }

    /// `text` with each of its names made short.
    pub fn shorten<'t>(&mut self, text: &'t str) -> Cow<'t, str> {
        if text.split(' ').all(|word| word.len() <= LONGEST_NAME) {
            return Cow::Borrowed(text);
        }
        let (mut out, mut copied) = (String::new(), 0);
        for (span, class) in highlight(text, self.dialect) {
            let (range, name) = (span.range(), &text[span.range()]);
            if matches!(class, TokenClass::Name | TokenClass::Level) && is_overlong(name) {
                out.extend([&text[copied..range.start], &self.short(name)]);
                copied = range.end;
            }
        }
        Cow::Owned(out + &text[copied..])
    }

    fn short(&mut self, name: &str) -> String {
        // The printer makes names of its own, which are met only here.
        let owner = self.owners.entry(clipped(name, "")).or_insert(Some(name.to_owned()));
        if owner.as_deref() == Some(name) {
            return clipped(name, "");
        }
        if name.chars().count() <= LONGEST_WHOLE {
            return name.to_owned();
        }
        let next = self.numbers.len() + 1;
        clipped(name, &format!("{}…", self.numbers.entry(name.to_owned()).or_insert(next)))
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
