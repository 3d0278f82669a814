//! Patterns as rows of tests. Each test asks for one side of the sum at one occurrence.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use sealc_ir::sugar::{AliasId, Pattern, PatternId, Patterns, TypeSugars};
use sealc_ir::{Budget, Connective, Limit, Module, Side, Type, TypeId, descend};

use crate::data::path;
use crate::numbers::Width;

/// A part of the scrutinee, which Maranget (2008) calls an occurrence.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Occurrence(u32);
entity_impl!(Occurrence);

impl Occurrence {
    pub(super) const ROOT: Occurrence = Occurrence(0);
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    /// The pair or sum that it is this side of.
    pub parent: Option<(Occurrence, Connective, Side)>,
    pub ty: TypeId,
}

#[derive(Default)]
pub(super) struct Row {
    /// Outer ones first.
    pub tests: Vec<Occurrence>,
    /// Each variable by its number, with what it binds.
    pub variables: Vec<(usize, Occurrence)>,
}

/// Why patterns have no matrix.
#[derive(Clone, Copy, Debug)]
pub enum Misfit {
    /// The node does not fit this part of the scrutinee's type.
    Type(PatternId, TypeId),
    /// The budget ran out.
    Limit,
}

impl From<Limit> for Misfit {
    fn from(_: Limit) -> Misfit {
        Misfit::Limit
    }
}

/// The rows of one `case`.
pub struct Matrix {
    pub(super) parts: PrimaryMap<Occurrence, Part>,
    pub(super) children: FxHashMap<(Occurrence, Side), Occurrence>,
    pub(super) rows: Vec<Row>,
    /// The side that each row wants at each occurrence that it tests.
    pub(super) wanted: FxHashMap<(usize, Occurrence), Side>,
}

/// The tag of each occurrence that has been tested on the way.
pub(super) type Tags = SecondaryMap<Occurrence, Option<Side>>;

/// A row that the tags so far have not ruled out.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub row: usize,
    /// How many of its tests are still open.
    pub open: usize,
    /// No test before this one is.
    pub next: usize,
}

impl Matrix {
    /// The matrix of `patterns` on a value of type `ty`. `is_instance` says whether a data type
    /// stands for a part of that.
    pub fn new(
        (module, sugars): (&Module, &TypeSugars),
        patterns: &Patterns,
        ty: TypeId,
        is_instance: &dyn Fn(AliasId, TypeId) -> bool,
        budget: &mut Budget,
    ) -> Result<Matrix, Misfit> {
        let (children, rows, wanted) = Default::default();
        let matrix =
            Matrix { parts: vec![Part { parent: None, ty }].into(), children, rows, wanted };
        let mut flattener = Flattener {
            matrix,
            module,
            sugars,
            patterns,
            is_instance,
            budget,
            row: Row::default(),
        };
        for &arm in &patterns.arms {
            flattener.pattern(arm, Occurrence::ROOT)?;
            flattener.matrix.rows.push(std::mem::take(&mut flattener.row));
        }
        Ok(flattener.matrix)
    }

    pub(super) fn candidates(&self) -> Vec<Candidate> {
        let candidate = |(row, it): (usize, &Row)| Candidate { row, open: it.tests.len(), next: 0 };
        self.rows.iter().enumerate().map(candidate).collect()
    }

    /// The outermost test of `candidate` that is open. It has one.
    pub(super) fn next_test(&self, candidate: &mut Candidate, tags: &Tags) -> Occurrence {
        let tests = &self.rows[candidate.row].tests;
        candidate.next +=
            tests[candidate.next..].iter().take_while(|&&it| tags[it].is_some()).count();
        tests[candidate.next]
    }

    /// The `candidates` that are left if `at` has the tag `side`, up to the first that then
    /// matches.
    pub(super) fn specialize(
        &self,
        candidates: &[Candidate],
        at: Occurrence,
        side: Side,
    ) -> Vec<Candidate> {
        let mut left = Vec::new();
        for &candidate in candidates {
            let open = match self.wanted.get(&(candidate.row, at)) {
                None => candidate.open,
                Some(&wanted) if wanted == side => candidate.open - 1,
                Some(_) => continue,
            };
            left.push(Candidate { open, ..candidate });
            if open == 0 {
                break;
            }
        }
        left
    }
}

struct Flattener<'a> {
    matrix: Matrix,
    module: &'a Module,
    sugars: &'a TypeSugars,
    patterns: &'a Patterns,
    is_instance: &'a dyn Fn(AliasId, TypeId) -> bool,
    budget: &'a mut Budget,
    row: Row,
}

impl Flattener<'_> {
    fn pattern(&mut self, id: PatternId, at: Occurrence) -> Result<(), Misfit> {
        let (types, ty) = (&self.module.types, self.shape(at));
        let require = |holds: bool| holds.then_some(()).ok_or(Misfit::Type(id, ty));
        descend(|| match self.patterns.nodes[id].0 {
            Pattern::Wildcard => Ok(()),
            Pattern::Variable(variable) => {
                self.row.variables.push((variable, at));
                Ok(())
            }
            Pattern::Unit => require(types.view(ty) == Type::Unit),
            Pattern::Bool(side) => {
                require(Width::of(types, ty).is_some_and(|width| width.bits() == 1))?;
                self.follow(id, at, Connective::Sum, [side]).map(drop)
            }
            Pattern::Number(value, _) => {
                let width = Width::of(types, ty).filter(|width| value <= width.largest());
                let (width, mut rest) = (width.ok_or(Misfit::Type(id, ty))?, at);
                for (index, digit) in width.digits(value).enumerate() {
                    let mut bit = rest;
                    if index + 1 < width.bits() {
                        bit = self.follow(id, rest, Connective::Pair, [Side::Left])?;
                        rest = self.follow(id, rest, Connective::Pair, [Side::Right])?;
                    }
                    self.follow(id, bit, Connective::Sum, [digit])?;
                }
                Ok(())
            }
            Pattern::Pair(first, second) => [(Side::Left, first), (Side::Right, second)]
                .into_iter()
                .try_for_each(|(side, part)| self.within(id, at, Connective::Pair, [side], part)),
            Pattern::Inject(side, inner) => self.within(id, at, Connective::Sum, [side], inner),
            Pattern::Constructor(alias, index, payload) => {
                require((self.is_instance)(alias, ty))?;
                let way = path(index, self.sugars.data(alias).shape().1);
                let inside = self.follow(id, at, Connective::Sum, way)?;
                payload.map_or(Ok(()), |payload| self.pattern(payload, inside))
            }
            Pattern::Record(alias, ref fields) => {
                require((self.is_instance)(alias, ty))?;
                let count = self.sugars.data(alias).shape().1;
                fields.iter().try_for_each(|&(index, field)| {
                    self.within(id, at, Connective::Pair, path(index, count), field)
                })
            }
        })
    }

    fn shape(&self, at: Occurrence) -> TypeId {
        self.module.dialect().shape(&self.module.types, self.matrix.parts[at].ty)
    }

    fn within(
        &mut self,
        id: PatternId,
        at: Occurrence,
        connective: Connective,
        way: impl IntoIterator<Item = Side>,
        inner: PatternId,
    ) -> Result<(), Misfit> {
        let inside = self.follow(id, at, connective, way)?;
        self.pattern(inner, inside)
    }

    /// The occurrence at the end of `way`. Each sum on it is a test.
    fn follow(
        &mut self,
        id: PatternId,
        at: Occurrence,
        connective: Connective,
        way: impl IntoIterator<Item = Side>,
    ) -> Result<Occurrence, Misfit> {
        way.into_iter().try_fold(at, |at, side| {
            self.budget.spend(1)?;
            let ty = self.shape(at);
            let halves =
                connective.split(self.module.types.view(ty)).ok_or(Misfit::Type(id, ty))?;
            let Matrix { parts, children, wanted, rows } = &mut self.matrix;
            if connective == Connective::Sum {
                self.row.tests.push(at);
                wanted.insert((rows.len(), at), side);
            }
            let part = Part { parent: Some((at, connective, side)), ty: side.pick(halves) };
            Ok(*children.entry((at, side)).or_insert_with(|| parts.push(part)))
        })
    }
}
