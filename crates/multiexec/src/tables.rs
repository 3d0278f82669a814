//! Tabulation: a function with few arguments is written as a `case` with an arm for each.

use sealc_ir::{Side, Term, TermId, Type, TypeId, descend};

use crate::Refusal;
use crate::facts::MAX_TABLE;
use crate::writer::{Labels, Writer, Written};

/// Returns the entry of a table for a constant argument.
type Entry<'e, 'a, 't> = &'e mut dyn FnMut(&mut Writer<'a, 't>, TermId) -> Written;

impl<'a, 't> Writer<'a, 't> {
    /// Builds the term that looks `argument` up in the table of a function of the type `function`.
    /// `argument` has no labels, but the constants that `entry` is given have those of the type.
    pub fn table(
        &mut self,
        function: TypeId,
        argument: TermId,
        entry: Entry<'_, 'a, 't>,
    ) -> Written {
        match self.source.types.view(function) {
            Type::Fun(from, _) if self.types.facts[from].values <= MAX_TABLE => {
                self.switch(argument, from, entry)
            }
            _ => Err(Refusal::TooManyArguments(function)),
        }
    }

    /// Builds the tests that find which constant of the type `ty` is `scrutinee`, with the `entry`
    /// for that constant at the end of each.
    fn switch(&mut self, scrutinee: TermId, ty: TypeId, entry: Entry<'_, 'a, 't>) -> Written {
        descend(|| match self.source.types.view(ty) {
            Type::Labelled(_, level, content) => {
                self.switch(scrutinee, content, &mut |this, it| {
                    let value = this.add(Term::Unary(this.forms.wrap, level, it))?;
                    entry(this, value)
                })
            }
            Type::Sum(left, right) => self.case(scrutinee, |this, side, content| {
                this.switch(content, side.pick([left, right]), &mut |this, it| {
                    let sum = this.ty(ty, Labels::Kept);
                    let value = this.add(Term::Inject(side, sum, it))?;
                    entry(this, value)
                })
            }),
            Type::Pair(of_first, of_second) => {
                let first = self.add(Term::Project(Side::Left, scrutinee))?;
                self.switch(first, of_first, &mut |this, first| {
                    let second = this.add(Term::Project(Side::Right, scrutinee))?;
                    this.switch(second, of_second, &mut |this, second| {
                        let value = this.add(Term::Pair(first, second))?;
                        entry(this, value)
                    })
                })
            }
            _ => {
                let value = self.add(Term::Unit)?;
                entry(self, value)
            }
        })
    }
}
