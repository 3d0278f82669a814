//! Where each part of a program stands in its printed text.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sealc_grammar::Token;
use sealc_ir::{TermId, Var};
use sealc_layout::Lines;

/// A printed program, with the place of each part.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// What [`print()`](crate::print()) gives.
    pub text: String,
    /// Each occurrence of a term, outer ones first. A term that sugar hides has none.
    pub terms: Vec<(Range<usize>, TermId)>,
    /// The name in each binder and declaration of a term variable.
    pub binders: Vec<(Range<usize>, Var)>,
    /// Each of the program's own declarations, without its comment and its last line end.
    pub declarations: Vec<(Range<usize>, Var)>,
    /// The paragraphs after the header, in order.
    pub paragraphs: Vec<Paragraph>,
}

/// A definition, or a run of aliases or assumptions, after a blank line.
#[derive(Clone, Debug)]
pub struct Paragraph {
    /// Where it starts, with its comment.
    pub start: usize,
    /// The keyword of its first declaration.
    pub keyword: Token,
    /// The printed name of that.
    pub name: String,
}

/// A listing that is being written.
#[derive(Default)]
pub(crate) struct Trace {
    pub listing: Listing,
    /// The name that each type abstraction first gave its variable.
    pub type_variables: FxHashMap<TermId, String>,
    /// For each term, whether it continues a tuple or a run of type binders.
    pub continuations: Vec<bool>,
    /// The terms that have not ended.
    unfinished: Vec<usize>,
    /// How many terms and binders have their places in the text. The others have theirs on one line.
    placed: (usize, usize),
}

impl Trace {
    pub fn begin(&mut self, term: TermId, continues: bool, position: usize) {
        self.continuations.push(continues);
        self.unfinished.push(self.listing.terms.len());
        self.listing.terms.push((position..position, term));
    }

    pub fn end(&mut self, position: usize) {
        if let Some(index) = self.unfinished.pop() {
            self.listing.terms[index].0.end = position;
        }
    }

    /// Moves what is new to where `lines` has just rendered it.
    pub fn follow(&mut self, lines: &Lines) {
        let Listing { terms, binders, .. } = &mut self.listing;
        let placed = std::mem::replace(&mut self.placed, (terms.len(), binders.len()));
        let of_terms = terms[placed.0..].iter_mut().map(|(range, _)| range);
        for range in of_terms.chain(binders[placed.1..].iter_mut().map(|(range, _)| range)) {
            *range = lines.locate(range.clone());
        }
    }
}
