//! Flattens patterns into rows of tests. A test asks for one tag, `inl` or `inr`, at one
//! occurrence.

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

/// The position and the type of an occurrence.
#[derive(Clone, Copy)]
pub(super) struct OccurrenceInfo {
    /// The pair or sum that the occurrence is one side of, or `None` for the whole scrutinee.
    pub parent: Option<(Occurrence, Connective, Side)>,
    pub ty: TypeId,
}

/// The flattened pattern of one arm.
#[derive(Default)]
pub(super) struct Row {
    /// The occurrences whose tags the pattern tests, outer ones first.
    pub tests: Vec<Occurrence>,
    /// The number of each variable of the pattern, with the occurrence that it binds.
    pub variables: Vec<(usize, Occurrence)>,
}

/// The reason why patterns cannot be turned into a [`Matrix`].
#[derive(Clone, Copy, Debug)]
pub enum MatrixError {
    /// The pattern does not fit this part of the scrutinee's type.
    Type(PatternId, TypeId),
    /// The budget ran out.
    Limit,
}

impl From<Limit> for MatrixError {
    fn from(_: Limit) -> MatrixError {
        MatrixError::Limit
    }
}

/// The patterns of one `case`, as a row of tests for each arm.
pub struct Matrix {
    pub(super) occurrences: PrimaryMap<Occurrence, OccurrenceInfo>,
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
    /// How many of the row's tests are still open, that is, not decided by the tags so far.
    pub open: usize,
    /// An index in the row's tests before which no test is open.
    pub next: usize,
}

impl Matrix {
    /// Flattens `patterns` for a scrutinee of type `ty`. `is_instance` says whether a type is an
    /// instance of a data type.
    pub fn new(
        (module, sugars): (&Module, &TypeSugars),
        patterns: &Patterns,
        ty: TypeId,
        is_instance: &dyn Fn(AliasId, TypeId) -> bool,
        budget: &mut Budget,
    ) -> Result<Matrix, MatrixError> {
        let (children, rows, wanted) = Default::default();
        let matrix = Matrix {
            occurrences: vec![OccurrenceInfo { parent: None, ty }].into(),
            children,
            rows,
            wanted,
        };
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

    /// Returns the outermost open test of `candidate`, which must have one.
    pub(super) fn next_test(&self, candidate: &mut Candidate, tags: &Tags) -> Occurrence {
        let tests = &self.rows[candidate.row].tests;
        candidate.next +=
            tests[candidate.next..].iter().take_while(|&&it| tags[it].is_some()).count();
        tests[candidate.next]
    }

    /// Returns the `candidates` that remain if `at` has the tag `side`, up to the first that is
    /// then sure to match.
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
    fn pattern(&mut self, id: PatternId, at: Occurrence) -> Result<(), MatrixError> {
        let (types, ty) = (&self.module.types, self.shape(at));
        let require = |holds: bool| holds.then_some(()).ok_or(MatrixError::Type(id, ty));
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
                let (width, mut rest) = (width.ok_or(MatrixError::Type(id, ty))?, at);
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
                let sides = path(index, self.sugars.data(alias).shape().1);
                let inside = self.follow(id, at, Connective::Sum, sides)?;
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
        self.module.dialect().shape(&self.module.types, self.matrix.occurrences[at].ty)
    }

    fn within(
        &mut self,
        id: PatternId,
        at: Occurrence,
        connective: Connective,
        sides: impl IntoIterator<Item = Side>,
        inner: PatternId,
    ) -> Result<(), MatrixError> {
        let inside = self.follow(id, at, connective, sides)?;
        self.pattern(inner, inside)
    }

    /// Follows `sides` from `at`, and returns the occurrence at the end. Each step into a sum adds
    /// a test to the current row.
    fn follow(
        &mut self,
        id: PatternId,
        at: Occurrence,
        connective: Connective,
        sides: impl IntoIterator<Item = Side>,
    ) -> Result<Occurrence, MatrixError> {
        sides.into_iter().try_fold(at, |at, side| {
            self.budget.spend(1)?;
            let ty = self.shape(at);
            let halves =
                connective.split(self.module.types.view(ty)).ok_or(MatrixError::Type(id, ty))?;
            let Matrix { occurrences, children, wanted, rows } = &mut self.matrix;
            if connective == Connective::Sum {
                self.row.tests.push(at);
                wanted.insert((rows.len(), at), side);
            }
            let part =
                OccurrenceInfo { parent: Some((at, connective, side)), ty: side.pick(halves) };
            Ok(*children.entry((at, side)).or_insert_with(|| occurrences.push(part)))
        })
    }
}
