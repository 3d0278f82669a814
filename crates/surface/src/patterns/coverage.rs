//! Checks that a `case` is exhaustive, and that each of its arms is reachable.
//!
//! Both questions are as hard as satisfiability. The search splits on one tag at a time, as DPLL
//! does. It leaves a branch once every row that is left in it is known to be reachable.

use sealc_ir::sugar::{Data, SugarId};
use sealc_ir::{Budget, Connective, Limit, Module, Names, Side, TypeId, descend};

use super::matrix::{Candidate, Matrix, Occurrence, Tags};
use crate::Speller;
use crate::numbers::Width;

/// The reachable arms of a `case`, and a value that no arm matches.
pub struct Coverage {
    /// For each arm, whether some value reaches it. A last, extra entry stands for falling through.
    is_reached: Vec<bool>,
    /// The tags that the search has fixed on its current path.
    tags: Tags,
    /// The tags of a value that no arm matches.
    missing: Option<Tags>,
}

impl Coverage {
    /// Searches all the values that the patterns in `matrix` tell apart.
    pub fn of(matrix: &Matrix, budget: &mut Budget) -> Result<Coverage, Limit> {
        let (mut candidates, count) = (matrix.candidates(), matrix.rows.len());
        candidates.push(Candidate { row: count, open: 0, next: 0 });
        let first_match = candidates.iter().position(|it| it.open == 0).unwrap_or(count);
        candidates.truncate(first_match + 1);
        let mut coverage =
            Coverage { is_reached: vec![false; count + 1], tags: Tags::new(), missing: None };
        coverage.explore(matrix, candidates, budget)?;
        Ok(coverage)
    }

    /// Returns the indices of the arms that no value reaches.
    pub fn unreachable(&self) -> impl Iterator<Item = usize> {
        (0..self.is_reached.len() - 1).filter(|&arm| !self.is_reached[arm])
    }

    /// Prints a pattern for values that no arm matches, if there are any. `spelling` is that of the
    /// scrutinee's type.
    pub fn missing(
        &self,
        matrix: &Matrix,
        (module, names): (&Module, &Names),
        speller: &mut Speller,
        spelling: SugarId,
    ) -> Option<String> {
        let mut example =
            Counterexample { matrix, tags: self.missing.as_ref()?, module, names, speller };
        Some(example.at(Some(Occurrence::ROOT), spelling).text)
    }

    fn explore(
        &mut self,
        matrix: &Matrix,
        mut candidates: Vec<Candidate>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        budget.spend(candidates.len() as u64)?;
        while candidates.pop_if(|last| self.is_reached[last.row]).is_some() {}
        match candidates.first() {
            None => return Ok(()),
            Some(&Candidate { row, open: 0, .. }) => {
                self.is_reached[row] = true;
                if row == matrix.rows.len() {
                    self.missing = Some(self.tags.clone());
                }
                return Ok(());
            }
            Some(_) => {}
        }
        let nearest = candidates.iter_mut().filter(|it| it.open > 0).min_by_key(|it| it.open);
        let nearest = nearest.expect("the first candidate has an open test");
        let at = matrix.next_test(nearest, &self.tags);
        for side in matrix.wanted[&(nearest.row, at)]
            .pick([[Side::Left, Side::Right], [Side::Right, Side::Left]])
        {
            self.tags[at] = Some(side);
            budget.spend(candidates.len() as u64)?;
            descend(|| self.explore(matrix, matrix.specialize(&candidates, at, side), budget))?;
        }
        self.tags[at] = None;
        Ok(())
    }
}

/// Prints the value that `tags` describes as a pattern.
struct Counterexample<'a> {
    matrix: &'a Matrix,
    tags: &'a Tags,
    module: &'a Module,
    names: &'a Names,
    speller: &'a mut Speller,
}

/// The text of a pattern, with its outermost form, which decides its parentheses.
struct PatternText {
    text: String,
    form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Atom,
    Tuple,
    Application,
}

impl PatternText {
    fn atom(text: impl Into<String>) -> PatternText {
        PatternText { text: text.into(), form: Form::Atom }
    }

    fn applied(head: &str, PatternText { text, form }: PatternText) -> PatternText {
        let text = if form == Form::Application {
            format!("{head} ({text})")
        } else {
            format!("{head} {text}")
        };
        PatternText { text, form: Form::Application }
    }
}

impl Counterexample<'_> {
    fn child(&self, at: Option<Occurrence>, side: Side) -> Option<Occurrence> {
        self.matrix.children.get(&(at?, side)).copied()
    }

    /// Returns the tag of the occurrence `at`, or `otherwise` if the search did not fix it.
    fn tag(&self, at: Option<Occurrence>, otherwise: Side) -> Side {
        at.and_then(|at| self.tags[at]).unwrap_or(otherwise)
    }

    /// Prints the pattern for the occurrence `at`, which is `_` if no arm looks into it.
    fn at(&mut self, at: Option<Occurrence>, spelling: SugarId) -> PatternText {
        let is_looked_into =
            [Side::Left, Side::Right].iter().any(|&side| self.child(at, side).is_some());
        let Some(here) = at.filter(|_| is_looked_into) else { return PatternText::atom("_") };
        let (types, spelling) = (&self.module.types, self.speller.nominal(spelling));
        let ty = self.module.dialect().shape(types, self.matrix.occurrences[here].ty);
        if let Some(alias) = self.speller.data_type(spelling) {
            return descend(|| self.data(at, self.speller.sugars.data(alias).clone(), spelling));
        }
        match (Width::of(types, ty), Connective::Pair.split(types.view(ty))) {
            (Some(width), _) if spelling == SugarId::NUMBER => {
                PatternText::atom(self.number(at, width).to_string())
            }
            (_, Some(_)) => {
                let spellings = self.speller.split(spelling, Connective::Pair);
                let [first, rest] = [Side::Left, Side::Right]
                    .map(|side| descend(|| self.at(self.child(at, side), side.pick(spellings))));
                let tail = if rest.form == Form::Tuple {
                    rest.text[1..].to_owned()
                } else {
                    rest.text + ")"
                };
                PatternText { text: format!("({}, {tail}", first.text), form: Form::Tuple }
            }
            (width, _) if width.is_some() || ty == TypeId::BOOL => {
                PatternText::atom(self.tag(at, Side::Left).pick(["true", "false"]))
            }
            _ => {
                let side = self.tag(at, Side::Left);
                let spelling = side.pick(self.speller.split(spelling, Connective::Sum));
                PatternText::applied(
                    side.pick(["inl", "inr"]),
                    descend(|| self.at(self.child(at, side), spelling)),
                )
            }
        }
    }

    fn number(&self, mut rest: Option<Occurrence>, width: Width) -> u128 {
        (1..=width.bits()).fold(0, |high, count| {
            let bit = if count < width.bits() { self.child(rest, Side::Left) } else { rest };
            rest = self.child(rest, Side::Right);
            high << 1 | self.tag(bit, Side::Right).pick([1, 0])
        })
    }

    fn data(&mut self, mut rest: Option<Occurrence>, data: Data, spelling: SugarId) -> PatternText {
        let (names, spellings) = (self.names, self.speller.members(spelling, data.shape()));
        let mut fields = Vec::new();
        for (index, &spelling) in spellings.iter().enumerate() {
            let (name, is_last) = (&names[data.name(index)], index + 1 == spellings.len());
            let member = if is_last { rest } else { self.child(rest, Side::Left) };
            match data {
                Data::Record(_) => {
                    fields.push(format!("{name} = {}", self.at(member, spelling).text))
                }
                Data::Variant(_) if !is_last && self.tag(rest, Side::Left) == Side::Right => {}
                Data::Variant(_) if data.is_constant(index) => return PatternText::atom(name),
                Data::Variant(_) => return PatternText::applied(name, self.at(member, spelling)),
            }
            rest = self.child(rest, Side::Right);
        }
        PatternText::atom(format!("{{{}}}", fields.join(", ")))
    }
}
