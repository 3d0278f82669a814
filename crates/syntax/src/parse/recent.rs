//! A cache in front of the interner. Most names are short, and were seen a moment ago.

use sealc_grammar::{Lexer, canonical_name};
use sealc_ir::{Names, Symbol};

const SLOT_BITS: u32 = 8;

/// A direct-mapped cache of names of up to eight bytes, each packed into a `u64`. The packing is
/// unique and never 0, since no name is empty or holds NUL.
#[derive(Clone)]
pub(super) struct RecentNames([(u64, Symbol); 1 << SLOT_BITS]);

impl Default for RecentNames {
    fn default() -> Self {
        RecentNames([(0, Symbol::WILDCARD); _])
    }
}

impl RecentNames {
    /// Returns the symbol for the last token of `lexer`, and adds it to `names` if it is new.
    pub fn intern(&mut self, names: &mut Names, lexer: &Lexer<'_>) -> Symbol {
        let span = lexer.span();
        let Some(&window) =
            lexer.source().as_bytes()[span.start..].first_chunk().filter(|_| span.len() <= 8)
        else {
            return intern(names, lexer.slice());
        };
        let word = u64::from_le_bytes(window) << (64 - 8 * span.len());
        let hash = (word ^ (word >> 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let slot = &mut self.0[(hash >> (64 - SLOT_BITS)) as usize];
        if slot.0 != word {
            *slot = (word, intern(names, lexer.slice()));
        }
        slot.1
    }
}

fn intern(names: &mut Names, name: &str) -> Symbol {
    names.intern(&canonical_name(name))
}
