//! Where each part of a program stands in its printed text.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sealc_grammar::Token;
use sealc_ir::{TermId, Var};
use sealc_layout::Lines;

/// A printed program, with the byte range of each part.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// The program, as [`print()`](crate::print()) prints it.
    pub text: String,
    /// Each occurrence of a term, in preorder. A term that sugar hides does not occur.
    pub terms: Vec<(Range<usize>, TermId)>,
    /// The range of the name in each binder and declaration of a term variable.
    pub binders: Vec<(Range<usize>, Var)>,
    /// Each of the program's own declarations, without its comment and its final newline.
    pub declarations: Vec<(Range<usize>, Var)>,
    /// The paragraphs after the header, in order.
    pub paragraphs: Vec<Paragraph>,
}

/// A definition, or a run of aliases or assumptions, after a blank line.
#[derive(Clone, Debug)]
pub struct Paragraph {
    /// The byte offset at which the paragraph starts, including its comment.
    pub start: usize,
    /// The keyword of the paragraph's first declaration.
    pub keyword: Token,
    /// The printed name of the paragraph's first declaration.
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
    /// The indices in `listing.terms` of the terms that have begun and not ended.
    unfinished: Vec<usize>,
    /// How many terms and binders have their final ranges. The ranges of later ones still refer to
    /// the text before line breaking.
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

    /// Updates the ranges that were added since the last call to where `lines` has rendered them.
    pub fn relocate(&mut self, lines: &Lines) {
        let Listing { terms, binders, .. } = &mut self.listing;
        let placed = std::mem::replace(&mut self.placed, (terms.len(), binders.len()));
        let of_terms = terms[placed.0..].iter_mut().map(|(range, _)| range);
        for range in of_terms.chain(binders[placed.1..].iter_mut().map(|(range, _)| range)) {
            *range = lines.locate(range.clone());
        }
    }
}
