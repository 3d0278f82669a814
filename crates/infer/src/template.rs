//! Templates: the text of one form, with a slot in place of each subterm.

use cranelift_entity::entity_impl;
use sealc_ir::Span;

/// A variable of the program, or one that inference adds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct VariableId(u32);
entity_impl!(VariableId);

/// How tightly the outermost form of a term binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    /// The components of a tuple without its parentheses, `a, b`.
    Tuple,
    /// A form that extends as far to the right as it can, such as `let` or `if`.
    Block,
    Infix,
    Application,
    /// A keyword with an operand, such as `fst e` or `eta[l] e`.
    Prefix,
    /// A form that can be an argument without parentheses.
    Operand,
}

/// The place of a subterm in a template.
#[derive(Clone)]
pub(crate) struct Slot {
    /// The lowest precedence that needs no parentheses here.
    pub needs: Precedence,
    /// The variables that the form binds in the subterm.
    pub binds: Vec<VariableId>,
    /// The name of the record field, if the text leaves it out, as in `{x}` for `{x = x}`.
    pub field: Option<String>,
}

impl From<Precedence> for Slot {
    fn from(needs: Precedence) -> Slot {
        Slot { needs, binds: Vec::new(), field: None }
    }
}

#[derive(Clone)]
pub(crate) enum Piece {
    Text(String),
    Slot(Slot),
}

#[derive(Clone)]
pub(crate) struct Template {
    pub precedence: Precedence,
    pub pieces: Vec<Piece>,
}

impl Template {
    /// Makes the template of the form at `span` of `text`. Each of `parts`, which are in order,
    /// replaces the text at its own span.
    pub fn cut(
        (text, span): (&str, Span),
        precedence: Precedence,
        parts: impl IntoIterator<Item = (Span, Piece)>,
    ) -> Template {
        let (mut pieces, mut rest) = (Vec::new(), span);
        for (part, piece) in parts {
            let gap = Span { end: part.start, ..rest };
            pieces.extend([Piece::Text(text[gap.range()].to_owned()), piece]);
            rest.start = part.end;
        }
        pieces.push(Piece::Text(text[rest.range()].to_owned()));
        Template { precedence, pieces }
    }

    /// Makes a template from `sketch`, in which each `…` stands for the next of `slots`.
    pub fn sketch(
        sketch: &str,
        precedence: Precedence,
        slots: impl IntoIterator<Item = impl Into<Slot>>,
    ) -> Template {
        let (mut slots, mut pieces) = (slots.into_iter(), Vec::new());
        for text in sketch.split(sealc_ir::PLACEHOLDER) {
            pieces.push(Piece::Text(text.to_owned()));
            pieces.extend(slots.next().map(|slot| Piece::Slot(slot.into())));
        }
        Template { precedence, pieces }
    }

    /// Takes the function and its first `count` arguments out of the template of a call. They become
    /// a template of their own, and leave one slot behind.
    pub fn split_call(&mut self, count: usize) -> Template {
        let slots = self.pieces.iter().zip(1..).filter(|(it, _)| matches!(it, Piece::Slot(_)));
        let end = slots.map(|it| it.1).nth(count).unwrap_or_default();
        let slot = Piece::Slot(Precedence::Application.into());
        Template {
            precedence: self.precedence,
            pieces: self.pieces.splice(..end, [slot]).collect(),
        }
    }

    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.pieces
            .iter()
            .filter_map(|it| if let Piece::Slot(slot) = it { Some(slot) } else { None })
    }

    /// Returns all the text of the template, without its slots.
    pub fn text(&self) -> String {
        self.pieces
            .iter()
            .filter_map(|it| if let Piece::Text(text) = it { Some(text.as_str()) } else { None })
            .collect()
    }
}
