//! Inference variables and their unification. They live only while one definition is inferred.
//!
//! A type that may contain an inference variable is *open*. Unifying the open types `a -> unit` and
//! `bool -> b`, for example, solves `a` as `bool` and `b` as `unit`. A level can be an inference
//! variable too, and for that purpose is encoded as a type.
//!
//! Unification is union-find on the type graph, so its time depends on the size of the graph and
//! not of the unfolded types. There is no occurs check: cycles are found when the definition is
//! solved.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Type, TypeId, Types};

use crate::{Level, Op, descend};

/// The bit that marks the id of an open type. Such a type is not hash-consed, and the other bits of
/// its id are an index into [`InferenceTable::slots`].
const OPEN: u32 = 1 << 31;

impl TypeId {
    /// Whether the type may contain inference variables.
    #[inline]
    pub(crate) fn is_open(self) -> bool {
        self.0 & OPEN != 0
    }

    fn slot(self) -> usize {
        (self.0 & !OPEN) as usize
    }
}

/// What is known of one open type.
#[derive(Clone, Copy, Debug)]
enum Slot {
    /// An unsolved inference variable for a type.
    TypeVariable,
    /// An unsolved inference variable for a level.
    LevelVariable,
    /// A labelled type, given by its former, the inference variable for its level, and its content.
    OpenLabelled(Op, TypeId, TypeId),
    /// A base type, given by its former and the inference variable for its level.
    OpenBase(Op, TypeId),
    /// A type whose outermost node is known.
    Shape(Type),
    /// A type that was unified with this other one, which is its parent in the union-find forest.
    Link(TypeId),
    /// A type whose parts are being solved. Reaching it again means that it contains itself.
    Solving,
}

#[derive(Clone, Debug, Default)]
pub(super) struct InferenceTable {
    slots: Vec<Slot>,
    /// The slots that the current unification overwrote, so that a failure can restore them.
    trail: Vec<(TypeId, Slot)>,
}

/// Why inference cannot finish a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsolved {
    /// The type contains an unsolved type variable.
    Type,
    /// The type contains an unsolved level variable.
    Level,
    /// The type contains itself.
    Cycle,
}

/// What was known of the inference variables at one moment.
pub struct Snapshot(Vec<Slot>);

/// The operations on a type table that only inference uses. They are not methods of [`Types`],
/// because that is part of the public interface.
pub struct Unifier<'t>(pub &'t mut Types);

impl Unifier<'_> {
    /// Creates an inference variable for a type.
    pub fn fresh_type(self) -> TypeId {
        self.0.fresh_type()
    }

    /// Creates an inference variable for a level.
    pub fn fresh_level(self) -> TypeId {
        self.0.fresh_level()
    }

    /// Encodes `level` as a type, so that it can be unified with an inference variable.
    pub fn level(self, level: Level) -> TypeId {
        self.0.level(level)
    }

    /// Replaces the level of the labelled or base type `ty`. The new `level` is encoded as a type,
    /// and may be an inference variable.
    pub fn relevel(self, ty: Type, level: TypeId) -> TypeId {
        match (ty, self.0.as_level(level)) {
            (Type::Labelled(op, _, inner), _) => self.0.at_level(op, level, inner),
            (Type::Base(Op::LEVEL, _), _) => level,
            (Type::Base(op, _), Some(level)) => self.0.intern(Type::Base(op, level)),
            (Type::Base(op, _), None) => self.0.allocate(Slot::OpenBase(op, level)),
            _ => self.0.intern(ty),
        }
    }

    /// Builds the labelled type `former` over `content`, with an inference variable for its level.
    pub fn at_any_level(self, former: Op, content: TypeId) -> TypeId {
        let level = self.0.fresh_level();
        self.0.at_level(former, level, content)
    }

    /// Forgets every relation between types that was [memoised](Types::memoised), as is needed when
    /// the order of levels changes.
    pub fn forget_relations(self) {
        self.0.memo = FxHashMap::default();
    }

    /// Whether `ty` is an inference variable that has no solution yet.
    pub fn is_unsolved(self, ty: TypeId) -> bool {
        matches!(self.0.slot(self.0.root(ty)), Slot::TypeVariable | Slot::LevelVariable)
    }

    /// Returns the representative of `ty`, which is its solution if it is a solved variable.
    pub fn resolve(self, ty: TypeId) -> TypeId {
        self.0.resolve(ty)
    }

    /// Solves every remaining inference variable. A type variable becomes the error type, and a
    /// level variable becomes the level that `unknown` returns.
    pub fn give_up(self, mut unknown: impl FnMut() -> Level) {
        for slot in &mut self.0.inference.slots {
            match slot {
                Slot::TypeVariable => *slot = Slot::Link(TypeId::UNKNOWN),
                Slot::LevelVariable => *slot = Slot::Shape(Type::Base(Op::LEVEL, unknown())),
                _ => {}
            }
        }
    }

    /// Whether `ty` is the error type, [`TypeId::UNKNOWN`], or contains it. A very large type is
    /// not searched to its end, and is taken to contain it.
    pub fn has_error(self, ty: TypeId) -> bool {
        const MAX_VISITS: usize = 4096;
        let (mut later, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = later.pop().map(|ty| self.0.root(ty)) {
            match self.0.slot(ty) {
                _ if ty == TypeId::UNKNOWN || seen.len() > MAX_VISITS => return true,
                _ if !seen.insert(ty) => {}
                Slot::Shape(view) => later.extend(view.parts()),
                Slot::OpenLabelled(_, _, content) => later.push(content),
                _ => {}
            }
        }
        false
    }

    /// Records what is known of each inference variable, for [`Unifier::restore`].
    pub fn snapshot(self) -> Snapshot {
        Snapshot(self.0.inference.slots.clone())
    }

    /// Undoes every unification since `snapshot` was taken.
    pub fn restore(self, Snapshot(slots): Snapshot) {
        self.0.inference.slots[..slots.len()].copy_from_slice(&slots);
    }

    /// Returns the hash-consed solution of `ty`. It fails on an unsolved variable or a cycle.
    pub fn solve(self, ty: TypeId) -> Result<TypeId, Unsolved> {
        self.0.solve(ty, None)
    }
}

impl Types {
    pub(crate) fn fresh_type(&mut self) -> TypeId {
        self.allocate(Slot::TypeVariable)
    }

    pub(crate) fn fresh_level(&mut self) -> TypeId {
        self.allocate(Slot::LevelVariable)
    }

    /// Builds the labelled type `op` over `inner`. Its `level` is encoded as a type, and may be an
    /// inference variable.
    pub(crate) fn at_level(&mut self, op: Op, level: TypeId, inner: TypeId) -> TypeId {
        match self.as_level(level) {
            Some(level) => self.intern(Type::Labelled(op, level, inner)),
            None => self.allocate(Slot::OpenLabelled(op, level, inner)),
        }
    }

    /// Returns the former and the content of `ty`, if it is a labelled type whose level is
    /// unsolved.
    pub(crate) fn without_level(&self, ty: TypeId) -> Option<(Op, TypeId)> {
        if let Slot::OpenLabelled(op, _, inner) = self.slot(self.root(ty)) {
            Some((op, inner))
        } else {
            None
        }
    }

    pub(super) fn open_shape(&mut self, ty: Type) -> TypeId {
        self.allocate(Slot::Shape(ty))
    }

    fn allocate(&mut self, slot: Slot) -> TypeId {
        self.inference.slots.push(slot);
        TypeId((self.inference.slots.len() - 1) as u32 | OPEN)
    }

    fn slot(&self, ty: TypeId) -> Slot {
        if !ty.is_open() {
            return Slot::Shape(self.view(ty));
        }
        match self.inference.slots[ty.slot()] {
            Slot::OpenLabelled(op, level, inner) if let Some(level) = self.as_level(level) => {
                Slot::Shape(Type::Labelled(op, level, inner))
            }
            Slot::OpenBase(op, level) if let Some(level) = self.as_level(level) => {
                Slot::Shape(Type::Base(op, level))
            }
            slot => slot,
        }
    }

    fn link(&mut self, from: TypeId, to: TypeId) {
        let old = std::mem::replace(&mut self.inference.slots[from.slot()], Slot::Link(to));
        self.inference.trail.push((from, old));
    }

    /// Returns the parent of `ty` in the union-find forest, or `None` if `ty` is a root.
    fn linked(&self, ty: TypeId) -> Option<TypeId> {
        match ty.is_open().then(|| self.inference.slots[ty.slot()]) {
            Some(Slot::Link(next)) => Some(next),
            _ => None,
        }
    }

    fn root(&self, mut ty: TypeId) -> TypeId {
        while let Some(next) = self.linked(ty) {
            ty = next;
        }
        ty
    }

    pub(super) fn view_open(&self, ty: TypeId) -> Type {
        assert!(ty.is_open(), "{ty} belongs to another program");
        match self.slot(self.root(ty)) {
            Slot::Shape(view) => view,
            _ => Type::Unknown,
        }
    }

    /// Returns the representative of `ty`, and compresses the path to it.
    #[inline]
    pub(crate) fn resolve(&mut self, ty: TypeId) -> TypeId {
        if ty.is_open() { self.compress(ty) } else { ty }
    }

    fn compress(&mut self, mut ty: TypeId) -> TypeId {
        let root = self.root(ty);
        while let Some(next) = self.linked(ty)
            && next != root
        {
            self.link(ty, root);
            ty = next;
        }
        root
    }

    /// Makes two types equal by solving inference variables, and returns whether that succeeded. A
    /// failure changes nothing. For types without inference variables this is `a == b`.
    #[inline]
    pub fn unify(&mut self, a: TypeId, b: TypeId) -> bool {
        a == b || ((a.is_open() || b.is_open()) && self.unify_or_undo(a, b))
    }

    fn unify_or_undo(&mut self, a: TypeId, b: TypeId) -> bool {
        self.inference.trail.clear();
        let unified = self.merge(a, b);
        while !unified && let Some((ty, old)) = self.inference.trail.pop() {
            self.inference.slots[ty.slot()] = old;
        }
        unified
    }

    /// Unifies `a` and `b`, by linking the one of which less is known to the other. The caller must
    /// undo the links after a failure.
    fn merge(&mut self, a: TypeId, b: TypeId) -> bool {
        let (a, b) = (self.resolve(a), self.resolve(b));
        if a == b {
            return true;
        }
        let knowledge = |ty: TypeId| match self.slot(ty) {
            Slot::TypeVariable | Slot::LevelVariable => 0,
            Slot::OpenLabelled(..) | Slot::OpenBase(..) => 1,
            _ => 2 + u8::from(!ty.is_open()),
        };
        let (vague, precise) = if knowledge(a) <= knowledge(b) { (a, b) } else { (b, a) };
        if !vague.is_open() {
            return false;
        }
        let slots = (self.slot(vague), self.slot(precise));
        self.link(vague, precise);
        descend(|| match slots {
            (Slot::TypeVariable, _) => precise.is_open() || !self.is_loose(precise),
            (Slot::LevelVariable, _) => true,
            (
                Slot::OpenLabelled(op, level, inner),
                Slot::OpenLabelled(other, its_level, content),
            ) => op == other && self.merge(its_level, level) && self.merge(inner, content),
            (
                Slot::OpenLabelled(op, level, inner),
                Slot::Shape(Type::Labelled(other, known, content)),
            ) => {
                // The level is not interned, so that only calculi with phrases have levels in their
                // type table.
                let known = self.open_shape(Type::Base(Op::LEVEL, known));
                op == other && self.merge(level, known) && self.merge(inner, content)
            }
            (Slot::OpenBase(op, level), Slot::OpenBase(other, its_level)) => {
                op == other && self.merge(its_level, level)
            }
            (Slot::OpenBase(op, level), Slot::Shape(Type::Base(other, known))) => {
                let known = self.open_shape(Type::Base(Op::LEVEL, known));
                op == other && self.merge(level, known)
            }
            (Slot::Shape(a), Slot::Shape(b)) => {
                a.map(|_| TypeId::UNIT) == b.map(|_| TypeId::UNIT)
                    && a.parts().zip(b.parts()).all(|(a, b)| self.merge(a, b))
            }
            _ => false,
        })
    }

    /// Returns the hash-consed solution of `ty`. Each unsolved type variable becomes `default`, or
    /// is an error if there is no default.
    #[inline]
    pub(crate) fn solve(
        &mut self,
        ty: TypeId,
        default: Option<TypeId>,
    ) -> Result<TypeId, Unsolved> {
        if ty.is_open() { self.solve_open(ty, default) } else { Ok(ty) }
    }

    fn solve_open(&mut self, ty: TypeId, default: Option<TypeId>) -> Result<TypeId, Unsolved> {
        let ty = self.resolve(ty);
        if ty.is_open()
            && let Slot::OpenLabelled(_, level, _) = self.inference.slots[ty.slot()]
        {
            self.resolve(level);
        }
        let solved = match self.slot(ty) {
            _ if !ty.is_open() => return Ok(ty),
            Slot::TypeVariable => default.ok_or(Unsolved::Type)?,
            Slot::LevelVariable | Slot::OpenLabelled(..) | Slot::OpenBase(..) => {
                return Err(Unsolved::Level);
            }
            Slot::Solving | Slot::Link(_) => return Err(Unsolved::Cycle),
            Slot::Shape(view) => {
                self.inference.slots[ty.slot()] = Slot::Solving;
                let parts =
                    descend(|| view.parts().try_for_each(|it| self.solve(it, default).map(drop)));
                self.inference.slots[ty.slot()] = Slot::Shape(view);
                parts?;
                let solved = self.intern(view);
                self.inherit_hint(ty, solved);
                solved
            }
        };
        self.inference.slots[ty.slot()] = Slot::Link(solved);
        Ok(solved)
    }

    /// Makes `ty`, which has no solution, the error type, and returns that.
    pub(crate) fn give_up_on(&mut self, ty: TypeId) -> TypeId {
        let root = self.root(ty);
        self.inference.slots[root.slot()] = Slot::Link(TypeId::UNKNOWN);
        TypeId::UNKNOWN
    }

    /// Whether any open type was made since the last definition was solved.
    pub(crate) fn has_variables(&self) -> bool {
        !self.inference.slots.is_empty()
    }

    /// Forgets every open type.
    pub(crate) fn clear_variables(&mut self) {
        if !self.hints.is_empty() {
            for slot in 0..self.inference.slots.len() {
                self.hints.remove(&TypeId(slot as u32 | OPEN));
            }
        }
        self.inference.slots.clear();
        self.inference.trail.clear();
    }
}
