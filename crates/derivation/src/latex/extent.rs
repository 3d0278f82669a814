//! Estimates the size of a proof tree, as the macros in `tree.tex` lay it out.

/// The width between two premises, and also the width of a part's name.
pub(super) const GAP: usize = 3;

/// The size of a tree or a row of trees, in characters of average width and in lines.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub width: usize,
    pub height: usize,
    /// How far the tree extends to the left of its conclusion.
    left: usize,
    /// How far the tree extends to the right of its conclusion.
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

    /// The extent of these premises when they are stacked above `row`, a row without rules.
    pub fn stacked_on(self, row: Extent) -> Extent {
        self.over(self.span().max(row.width), 0)
    }

    /// The extent of a rule with these premises, given the widths of its `conclusion` and its
    /// `name`.
    pub fn over(self, conclusion: usize, name: usize) -> Extent {
        let (bar, middle) = (self.span().max(conclusion), self.left + self.span() / 2);
        let (before, after) =
            (middle.max(bar / 2), (self.width - middle).max(bar.div_ceil(2) + name));
        let (left, right) = (before - conclusion / 2, after - conclusion.div_ceil(2));
        Extent { width: before + after, height: self.height + 1, left, right }
    }

    /// The width from the start of the first conclusion to the end of the last.
    fn span(self) -> usize {
        self.width - self.left - self.right
    }
}
