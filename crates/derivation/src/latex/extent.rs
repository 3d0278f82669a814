//! The room that a tree takes, estimated as `tree.tex` lays it out.

/// The width between two premises, and that of a part's name.
pub(super) const GAP: usize = 3;

/// In characters of average width, and in lines.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub width: usize,
    pub height: usize,
    /// The room on either side of the conclusion.
    left: usize,
    right: usize,
}

impl Extent {
    pub fn leaf(width: usize) -> Extent {
        Extent { width, ..Extent::default() }
    }

    pub fn beside(self, next: Extent) -> Extent {
        let (width, height) = (self.width + GAP + next.width, self.height.max(next.height));
        Extent { width, height, left: self.left, right: next.right }
    }

    /// These premises above a row of others, which have no rules.
    pub fn stacked_on(self, row: Extent) -> Extent {
        self.over(self.span().max(row.width), 0)
    }

    /// These premises above a conclusion and a rule's name of the given widths.
    pub fn over(self, conclusion: usize, name: usize) -> Extent {
        let (bar, middle) = (self.span().max(conclusion), self.left + self.span() / 2);
        let (before, after) =
            (middle.max(bar / 2), (self.width - middle).max(bar.div_ceil(2) + name));
        let (left, right) = (before - conclusion / 2, after - conclusion.div_ceil(2));
        Extent { width: before + after, height: self.height + 1, left, right }
    }

    /// The width of the conclusions.
    fn span(self) -> usize {
        self.width - self.left - self.right
    }
}
