//! Gives a run its view of an input: what it may see is opened, and the rest is a constant.

use sealc_ir::sugar::SugarId;
use sealc_ir::{Connective, Level, Side, Term, TermId, Type, TypeId, descend};

use crate::writer::{Binding, Enclosure, Labels, Writer, Written};

/// An input, or a part of one.
#[derive(Clone, Copy)]
pub(crate) struct Input<'n> {
    /// A term that is cheap to repeat, as a variable or a projection of one is.
    pub term: TermId,
    pub ty: TypeId,
    /// The spelling of the type, which says whether a constant of it is written as a number.
    pub spelling: SugarId,
    /// The name for a variable that holds what is under its label.
    pub name: &'n str,
}

impl Writer<'_, '_> {
    /// Returns `input` without its labels, as a term that is cheap to repeat. The labels that
    /// `enclosure` may open are opened there. Any other labelled part becomes a constant.
    pub fn erase_input(&mut self, input: Input<'_>, enclosure: &mut Enclosure) -> Written {
        let Input { term, ty, spelling, name } = input;
        let erased = self.ty(ty, Labels::Erased);
        let part =
            |this: &mut Self, term, (connective, types): (Connective, [TypeId; 2]), side: Side| {
                let spelling = side.pick(this.types.speller.split(spelling, connective));
                Input { term, ty: side.pick(types), spelling, name: "v" }
            };
        descend(|| match self.source.types.view(ty) {
            _ if !self.has_label(ty) => Ok(term),
            _ if self.is_hidden(ty, &enclosure.labels) => self.stand_in(ty, spelling),
            Type::Labelled(_, _, ty) => {
                let (term, spelling) =
                    (self.open(term, name, enclosure)?, self.types.speller.content(spelling));
                self.erase_input(Input { term, ty, spelling, name }, enclosure)
            }
            Type::Pair(first, second) => {
                let mut component = |side: Side| {
                    let term = self.add(Term::Project(side, term))?;
                    let component = part(self, term, (Connective::Pair, [first, second]), side);
                    self.erase_input(component, enclosure)
                };
                let pair = Term::Pair(component(Side::Left)?, component(Side::Right)?);
                self.add(pair)
            }
            // No `bind` can leave the arm that binds its source, so each arm has the labels.
            Type::Sum(left, right) => {
                let opens = self.has_visible_label(ty, &enclosure.labels)?;
                let labels = if opens { &enclosure.labels[..] } else { &[] };
                let sum = self.case(term, |this, side, content| {
                    let (mut arm, content) = (
                        Enclosure::under(labels),
                        part(this, content, (Connective::Sum, [left, right]), side),
                    );
                    let content = this.erase_input(content, &mut arm)?;
                    let injection = this.add(Term::Inject(side, erased, content))?;
                    this.close(arm, injection)
                })?;
                if labels.is_empty() {
                    self.named(sum, name, enclosure)
                } else {
                    self.open_all(sum, enclosure)
                }
            }
            // No `bind` can leave a function either, so each result is opened outside it.
            Type::Fun(from, to) => {
                self.revealing = self.revealing.or(self.has_label(from).then_some(ty));
                let of_parameter = self.ty(from, Labels::Erased);
                let parameter = self.fresh("x", of_parameter);
                let argument = self.add(Term::Var(parameter))?;
                let body = self.table(ty, argument, &mut |this, value| {
                    let result = this.add(Term::App(term, value))?;
                    let result = part(this, result, (Connective::Fun, [from, to]), Side::Right);
                    this.erase_input(result, enclosure)
                })?;
                let table = self.add(Term::Lam(parameter, body))?;
                self.named(table, name, enclosure)
            }
            _ => unreachable!("no other type has a label in it"),
        })
    }

    /// Binds `value` in `enclosure` to a variable called `name`, and returns a use of that.
    pub fn named(&mut self, value: TermId, name: &str, enclosure: &mut Enclosure) -> Written {
        let var = self.fresh(name, self.type_of(value));
        enclosure.bindings.push(Binding::Let(var, value));
        self.add(Term::Var(var))
    }

    /// Whether a term under `labels` may see nothing of a value of the type `ty`, since that is a
    /// labelled value or a function to one.
    fn is_hidden(&self, mut ty: TypeId, labels: &[Level]) -> bool {
        while let Type::Fun(_, result) = self.source.types.view(ty) {
            ty = result;
        }
        matches!(self.source.types.view(ty), Type::Labelled(_, it, _) if !self.sees(labels, it))
    }

    /// Whether `ty` has a label that a term under `labels` may open.
    fn has_visible_label(&mut self, ty: TypeId, labels: &[Level]) -> Written<bool> {
        let mut parts = vec![ty];
        while let Some(part) = parts.pop().map(|it| self.source.types.view(it)) {
            self.budget.spend(1)?;
            if matches!(part, Type::Labelled(_, level, _) if self.sees(labels, level)) {
                return Ok(true);
            }
            parts.extend(part.parts().filter(|&it| self.has_label(it)));
        }
        Ok(false)
    }
}
