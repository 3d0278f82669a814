//! Reads back the result of another program's definition as a value in the witness.
//!
//! No term of the witness computes that result. But the other program can be run to find the tag at
//! each place in the result, and for data the tags determine the value.

use sealc_ir::{Module, Side, Span, Term, TermId, Type, TypeId, descend, key_level, wrap};

use super::Witness;
use super::results::{Elimination, Path};
use crate::semantics;

/// A result with more nodes than this is not read back, since each tag takes a run of its own.
const MAX_NODES: usize = 1024;

impl Witness {
    /// Reads back the result that `right` inspects. `tag` applies some eliminations to the other
    /// program's definition, and gives the tag that they lead to.
    pub(crate) fn read_back(&mut self, tag: impl FnMut(&[Elimination]) -> Option<Side>) {
        let Some(path) = self.right.take() else { return };
        let (given, rest) = path.eliminations.split_at(path.inputs_given());
        let mut read_back = ReadBack {
            module: &mut self.module,
            tag,
            eliminations: given.to_vec(),
            nodes_left: MAX_NODES,
        };
        self.right = read_back.value(path.result).map(|start| Path {
            start,
            eliminations: rest.to_vec(),
            ..path
        });
    }
}

struct ReadBack<'m, F> {
    module: &'m mut Module,
    tag: F,
    /// The path to the part that is being read.
    eliminations: Vec<Elimination>,
    nodes_left: usize,
}

impl<F: FnMut(&[Elimination]) -> Option<Side>> ReadBack<'_, F> {
    /// Reads back the current part, which has type `ty`. Returns `None` if it holds a function or
    /// is too large.
    fn value(&mut self, ty: TypeId) -> Option<TermId> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        let term = match self.module.types.view(ty) {
            Type::Unit => Term::Unit,
            Type::Pair(first, second) => Term::Pair(
                self.part(Elimination::Project(Side::Left), first)?,
                self.part(Elimination::Project(Side::Right), second)?,
            ),
            Type::Sum(left, right) => {
                let side = (self.tag)(&self.eliminations)?;
                Term::Inject(
                    side,
                    ty,
                    self.part(Elimination::Enter(side), side.pick([left, right]))?,
                )
            }
            Type::Fun(key, content)
                if key == TypeId::UNIT || key_level(self.module, key).is_some() =>
            {
                let content = self.part(Elimination::Open, content)?;
                Term::Lam(self.module.generate("_", key, Span::default()), content)
            }
            _ => {
                let content =
                    self.part(Elimination::Open, semantics::wrapped(self.module, ty)?.1)?;
                return wrap(self.module, ty, &[content]);
            }
        };
        Some(self.module.add(term, Span::default()))
    }

    fn part(&mut self, elimination: Elimination, ty: TypeId) -> Option<TermId> {
        self.eliminations.push(elimination);
        let value = descend(|| self.value(ty));
        self.eliminations.pop();
        value
    }
}
