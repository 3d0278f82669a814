//! Which arms are ever taken, and whether some value takes none.
//!
//! Both questions are as hard as satisfiability. The search splits on one tag at a time, as DPLL
//! does, and leaves a branch once it knows that every row in it can be reached.

use sealc_ir::sugar::{Data, SugarId};
use sealc_ir::{Budget, Connective, Limit, Module, Names, Side, TypeId, descend};

use super::matrix::{Candidate, Matrix, Occurrence, Tags};
use crate::Speller;
use crate::numbers::Width;

/// What a search through every value found.
pub struct Coverage {
    /// For each arm, and last for no arm at all, whether some value takes it.
    is_reached: Vec<bool>,
    tags: Tags,
    /// The tags of a value that no arm takes.
    missing: Option<Tags>,
}

impl Coverage {
    /// Searches `matrix`.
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

    /// The arms that no value takes, by their numbers.
    pub fn unreachable(&self) -> impl Iterator<Item = usize> {
        (0..self.is_reached.len() - 1).filter(|&arm| !self.is_reached[arm])
    }

    /// A value that no arm takes, if there is one, as a pattern for a type that is spelled so.
    pub fn missing(
        &self,
        matrix: &Matrix,
        (module, names): (&Module, &Names),
        speller: &mut Speller,
        spelling: SugarId,
    ) -> Option<String> {
        let mut example = Example { matrix, tags: self.missing.as_ref()?, module, names, speller };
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

struct Example<'a> {
    matrix: &'a Matrix,
    tags: &'a Tags,
    module: &'a Module,
    names: &'a Names,
    speller: &'a mut Speller,
}

/// A pattern, and how it holds together.
struct Shown {
    text: String,
    form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Atom,
    Tuple,
    Application,
}

impl Shown {
    fn atom(text: impl Into<String>) -> Shown {
        Shown { text: text.into(), form: Form::Atom }
    }

    fn applied(head: &str, Shown { text, form }: Shown) -> Shown {
        let text = if form == Form::Application {
            format!("{head} ({text})")
        } else {
            format!("{head} {text}")
        };
        Shown { text, form: Form::Application }
    }
}

impl Example<'_> {
    fn child(&self, at: Option<Occurrence>, side: Side) -> Option<Occurrence> {
        self.matrix.children.get(&(at?, side)).copied()
    }

    /// The tag at `at`. Any will do where none was tested.
    fn tag(&self, at: Option<Occurrence>, otherwise: Side) -> Side {
        at.and_then(|at| self.tags[at]).unwrap_or(otherwise)
    }

    /// The part at `at`, which is `_` if no pattern looks into it.
    fn at(&mut self, at: Option<Occurrence>, spelling: SugarId) -> Shown {
        let is_looked_into =
            [Side::Left, Side::Right].iter().any(|&side| self.child(at, side).is_some());
        let Some(here) = at.filter(|_| is_looked_into) else { return Shown::atom("_") };
        let (types, spelling) = (&self.module.types, self.speller.nominal(spelling));
        let ty = self.module.dialect().shape(types, self.matrix.parts[here].ty);
        if let Some(alias) = self.speller.data_type(spelling) {
            return descend(|| self.data(at, self.speller.sugars.data(alias).clone(), spelling));
        }
        match (Width::of(types, ty), Connective::Pair.split(types.view(ty))) {
            (Some(width), _) if spelling == SugarId::NUMBER => {
                Shown::atom(self.number(at, width).to_string())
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
                Shown { text: format!("({}, {tail}", first.text), form: Form::Tuple }
            }
            (width, _) if width.is_some() || ty == TypeId::BOOL => {
                Shown::atom(self.tag(at, Side::Left).pick(["true", "false"]))
            }
            _ => {
                let side = self.tag(at, Side::Left);
                let spelling = side.pick(self.speller.split(spelling, Connective::Sum));
                Shown::applied(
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

    fn data(&mut self, mut rest: Option<Occurrence>, data: Data, spelling: SugarId) -> Shown {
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
                Data::Variant(_) if data.is_constant(index) => return Shown::atom(name),
                Data::Variant(_) => return Shown::applied(name, self.at(member, spelling)),
            }
            rest = self.child(rest, Side::Right);
        }
        Shown::atom(format!("{{{}}}", fields.join(", ")))
    }
}
