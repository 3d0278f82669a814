//! A calculus's notation, arranged for the parser to look up.

use sealc_grammar::reserved_words;
use sealc_ir::{Dialect, Form, Names, Notation, Op, Symbol};

/// Whether a type or a term is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Type,
    Term,
}

impl Sort {
    pub fn of(form: &Form) -> Sort {
        if form.is_type() { Sort::Type } else { Sort::Term }
    }
}

#[derive(Clone)]
pub(crate) struct Vocabulary {
    words: Vec<(Symbol, Op, Form)>,
    reserved: Vec<Symbol>,
    /// The greatest reserved symbol. Most names have a greater symbol, and so need no search.
    max_reserved: Symbol,
    wordless: Vec<(Op, Form)>,
    /// Whether `]_` is a token.
    pub has_brackets: bool,
}

impl Vocabulary {
    pub fn new(dialect: &Dialect, names: &mut Names) -> Vocabulary {
        let (mut words, mut reserved, mut wordless) = (Vec::new(), Vec::new(), Vec::new());
        for (op, form) in dialect.forms() {
            let Some(word) = form.notation.word() else {
                wordless.push((op, form));
                continue;
            };
            for symbol in [word.ascii, word.unicode].map(|spelling| names.intern(spelling)) {
                words.push((symbol, op, form));
            }
            reserved.extend(
                reserved_words(&form)
                    .flat_map(|it| [it.ascii, it.unicode])
                    .map(|it| names.intern(it)),
            );
        }
        reserved.dedup();
        let has_brackets = wordless.iter().any(|(_, form)| form.notation == Notation::Brackets);
        let max_reserved = reserved.iter().copied().max().unwrap_or(Symbol::WILDCARD);
        Vocabulary { words, reserved, max_reserved, wordless, has_brackets }
    }

    pub fn is_reserved(&self, word: Symbol) -> bool {
        word <= self.max_reserved && self.reserved.contains(&word)
    }

    /// The own form of `sort` that starts with `word`.
    pub fn find(&self, sort: Sort, word: Symbol) -> Option<(Op, Notation)> {
        let found =
            self.words.iter().find(|(symbol, _, form)| *symbol == word && Sort::of(form) == sort);
        found.map(|&(_, op, form)| (op, form.notation))
    }

    /// The own form of `sort` that has this `notation` and no word, as `[e]_l` has none.
    pub fn find_wordless(&self, sort: Sort, notation: Notation) -> Option<Op> {
        let is_wanted = |form: &Form| form.notation == notation && Sort::of(form) == sort;
        self.wordless.iter().find(|(_, form)| is_wanted(form)).map(|&(op, _)| op)
    }
}
