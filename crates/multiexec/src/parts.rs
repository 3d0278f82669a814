//! Splits the result into parts without labels, and puts the runs of the parts together again.

use sealc_ir::{Level, Side, Term, TermId, Type, TypeId, Var, descend};

use crate::Refusal;
use crate::run::Step;
use crate::writer::{Enclosure, Labels, Writer, Written};

/// A place in the result of a definition.
struct Place {
    /// The body of the definition under its parameters, as a term of the source.
    body: TermId,
    /// The way from the whole result to the place.
    path: Vec<Step>,
    /// The labels on that way, outermost first.
    labels: Vec<Level>,
}

impl Writer<'_, '_> {
    /// Rewrites `id`, the source term of a definition. Its parameters stay as they are written, with
    /// the `let`s that their patterns stand for, and become the inputs of the runs.
    pub fn definition(&mut self, id: TermId) -> Written {
        descend(|| match self.source[id].term {
            Term::Lam(parameter, body) => {
                let (parameter, body) = (self.declare_input(parameter), self.definition(body)?);
                self.copy_of(id, Term::Lam(parameter, body))
            }
            Term::Let(var, value, body) if let Some(value) = self.part_of_input(value)? => {
                let (var, body) = (self.declare_input(var), self.definition(body)?);
                self.copy_of(id, Term::Let(var, value, body))
            }
            _ => {
                let mut whole = Place { body: id, path: Vec::new(), labels: Vec::new() };
                self.part(self.source[id].ty, &mut whole)
            }
        })
    }

    /// Makes `var` an input of the runs, and returns its copy.
    fn declare_input(&mut self, var: Var) -> Var {
        let copy = self.copy_variable(var, Labels::Kept);
        self.inputs.insert(var, copy);
        copy
    }

    /// Copies the source term `id`, if it only takes a part out of an input.
    fn part_of_input(&mut self, id: TermId) -> Written<Option<TermId>> {
        let term = match self.source[id].term {
            Term::Var(var) => self.inputs.get(&var).map(|&input| Term::Var(input)),
            Term::Project(side, pair) => {
                descend(|| self.part_of_input(pair))?.map(|pair| Term::Project(side, pair))
            }
            _ => None,
        };
        term.map(|term| self.copy_of(id, term)).transpose()
    }

    /// Computes the part of the result at `place`, whose type is `ty`. The term has that type under
    /// all the labels of the place.
    fn part(&mut self, ty: TypeId, place: &mut Place) -> Written {
        let mut enclosure = Enclosure::under(&place.labels);
        let whole = match self.source.types.view(ty) {
            Type::Labelled(_, level, content) => {
                place.labels.push(level);
                let part = descend(|| self.part(content, place));
                place.labels.pop();
                return part;
            }
            _ if !self.has_label(ty) => return self.run(place.body, &place.path, &place.labels),
            Type::Pair(first, second) => {
                let first = self.inner(first, Step::Project(Side::Left), place, &mut enclosure)?;
                let rest = self.inner(second, Step::Project(Side::Right), place, &mut enclosure)?;
                self.add(Term::Pair(first, rest))?
            }
            Type::Sum(left, right) => {
                let is_left = self.inner(TypeId::BOOL, Step::IsLeft, place, &mut enclosure)?;
                self.case(is_left, |this, side, _| {
                    let summand = side.pick([left, right]);
                    let content =
                        this.inner(summand, Step::Content(side, summand), place, &mut enclosure)?;
                    let sum = this.ty(ty, Labels::Kept);
                    this.add(Term::Inject(side, sum, content))
                })?
            }
            // Under a label, each result must be opened outside the function, where its parameter is
            // not in scope. So it is computed for every argument, which a labelled type rules out.
            Type::Fun(from, to) => {
                let copy = self.ty(from, Labels::Kept);
                let parameter = self.fresh("x", copy);
                let argument = self.add(Term::Var(parameter))?;
                let body = if place.labels.is_empty() {
                    self.inner(to, Step::Apply(argument, from), place, &mut enclosure)?
                } else if self.has_label(from) {
                    return Err(Refusal::LabelledArgument(ty));
                } else {
                    self.table(ty, argument, &mut |this, value| {
                        this.inner(to, Step::Apply(value, from), place, &mut enclosure)
                    })?
                };
                self.add(Term::Lam(parameter, body))?
            }
            _ => unreachable!("no other type has a label in it"),
        };
        self.close(enclosure, whole)
    }

    /// Computes the part that lies one `step` inside `place`, whose type is `ty`. The labels of
    /// `place` are opened in `enclosure`.
    fn inner(
        &mut self,
        ty: TypeId,
        step: Step,
        place: &mut Place,
        enclosure: &mut Enclosure,
    ) -> Written {
        if ty == TypeId::UNIT {
            return self.add(Term::Unit);
        }
        place.path.push(step);
        let part = descend(|| self.part(ty, place));
        place.path.pop();
        self.open_all(part?, enclosure)
    }
}
