//! Types with holes, which live only while one definition is inferred.
//!
//! Unification is union-find on the type graph, so it takes time in the shared size of the types.
//! There is no occurs check: a cycle is found once, when the definition is solved.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Type, TypeId, Types};

use crate::{Level, Op, descend};

/// The bit that marks the id of a type with holes. Such a type is not hash-consed.
const OPEN: u32 = 1 << 31;

impl TypeId {
    /// Whether the type may have holes.
    #[inline]
    pub(crate) fn is_open(self) -> bool {
        self.0 & OPEN != 0
    }

    fn slot(self) -> usize {
        (self.0 & !OPEN) as usize
    }
}

#[derive(Clone, Copy, Debug)]
enum Slot {
    Hole,
    /// A level that is not known yet. It is filled with a level, held as a type.
    LevelHole,
    /// A labelled type over the last, whose level is the hole before it.
    AnyLevel(Op, TypeId, TypeId),
    /// A base type whose level is this hole.
    AnyBase(Op, TypeId),
    Shape(Type),
    Link(TypeId),
    /// A shape whose parts are being solved: to meet it again is to find a cycle.
    Solving,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Holes {
    slots: Vec<Slot>,
    /// What the current unification overwrote, so that a failure shows the types as they were.
    trail: Vec<(TypeId, Slot)>,
}

/// Why inference cannot finish a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsolved {
    /// A part of it is open.
    Type,
    /// A level in it is open.
    Level,
    /// It contains itself.
    Cycle,
}

/// What was known of the inference variables at one moment.
pub struct Snapshot(Vec<Slot>);

/// The part of a table of types that only inference uses. It is not on [`Types`] itself, which is
/// part of the public interface.
pub struct Unifier<'t>(pub &'t mut Types);

impl Unifier<'_> {
    /// A type that unification is yet to find.
    pub fn hole(self) -> TypeId {
        self.0.hole()
    }

    /// A level that unification is yet to find, held as a type.
    pub fn level_hole(self) -> TypeId {
        self.0.level_hole()
    }

    /// `level`, held as a type.
    pub fn level(self, level: Level) -> TypeId {
        self.0.level(level)
    }

    /// The labelled or base type `ty` at another `level`, which is held as a type and may be a
    /// hole.
    pub fn relevel(self, ty: Type, level: TypeId) -> TypeId {
        match (ty, self.0.as_level(level)) {
            (Type::Labelled(op, _, inner), _) => self.0.at_level(op, level, inner),
            (Type::Base(Op::LEVEL, _), _) => level,
            (Type::Base(op, _), Some(level)) => self.0.intern(Type::Base(op, level)),
            (Type::Base(op, _), None) => self.0.allocate(Slot::AnyBase(op, level)),
            _ => self.0.intern(ty),
        }
    }

    /// Returns the labelled type `former` over `content`, with an inference variable for its level.
    pub fn at_any_level(self, former: Op, content: TypeId) -> TypeId {
        let level = self.0.level_hole();
        self.0.at_level(former, level, content)
    }

    /// Forgets every relation between types that was [memoised](Types::memoised), as is needed when
    /// the order of levels changes.
    pub fn forget_relations(self) {
        self.0.memo = FxHashMap::default();
    }

    /// Whether nothing is known of `ty` so far.
    pub fn is_hole(self, ty: TypeId) -> bool {
        matches!(self.0.slot(self.0.root(ty)), Slot::Hole | Slot::LevelHole)
    }

    /// What is known of `ty` so far.
    pub fn resolve(self, ty: TypeId) -> TypeId {
        self.0.resolve(ty)
    }

    /// Solves every inference variable that is left: one for a type as the error type, and one for
    /// a level as the level that `unknown` returns.
    pub fn give_up(self, mut unknown: impl FnMut() -> Level) {
        for slot in &mut self.0.holes.slots {
            match slot {
                Slot::Hole => *slot = Slot::Link(TypeId::UNKNOWN),
                Slot::LevelHole => *slot = Slot::Shape(Type::Base(Op::LEVEL, unknown())),
                _ => {}
            }
        }
    }

    /// Whether `ty` is the error type, [`TypeId::UNKNOWN`], or contains it. A very large type is
    /// not searched to its end, and is taken to contain it.
    pub fn has_error(self, ty: TypeId) -> bool {
        const MOST_VISITS: usize = 4096;
        let (mut later, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = later.pop().map(|ty| self.0.root(ty)) {
            match self.0.slot(ty) {
                _ if ty == TypeId::UNKNOWN || seen.len() > MOST_VISITS => return true,
                _ if !seen.insert(ty) => {}
                Slot::Shape(view) => later.extend(view.parts()),
                Slot::AnyLevel(_, _, content) => later.push(content),
                _ => {}
            }
        }
        false
    }

    /// Records what is known of each inference variable, for [`Unifier::restore`].
    pub fn snapshot(self) -> Snapshot {
        Snapshot(self.0.holes.slots.clone())
    }

    /// Undoes every unification since `snapshot` was taken.
    pub fn restore(self, Snapshot(slots): Snapshot) {
        self.0.holes.slots[..slots.len()].copy_from_slice(&slots);
    }

    /// The hash-consed type that `ty` has become, unless a hole is left in it.
    pub fn solve(self, ty: TypeId) -> Result<TypeId, Unsolved> {
        self.0.solve(ty, None)
    }
}

impl Types {
    pub(crate) fn hole(&mut self) -> TypeId {
        self.allocate(Slot::Hole)
    }

    pub(crate) fn level_hole(&mut self) -> TypeId {
        self.allocate(Slot::LevelHole)
    }

    /// The type `op` over `inner`, at a `level` that is held as a type, and may be a hole.
    pub(crate) fn at_level(&mut self, op: Op, level: TypeId, inner: TypeId) -> TypeId {
        match self.as_level(level) {
            Some(level) => self.intern(Type::Labelled(op, level, inner)),
            None => self.allocate(Slot::AnyLevel(op, level, inner)),
        }
    }

    /// The form and the content of a labelled type whose level is not known yet.
    pub(crate) fn without_level(&self, ty: TypeId) -> Option<(Op, TypeId)> {
        if let Slot::AnyLevel(op, _, inner) = self.slot(self.root(ty)) {
            Some((op, inner))
        } else {
            None
        }
    }

    pub(super) fn open_shape(&mut self, ty: Type) -> TypeId {
        self.allocate(Slot::Shape(ty))
    }

    fn allocate(&mut self, slot: Slot) -> TypeId {
        self.holes.slots.push(slot);
        TypeId((self.holes.slots.len() - 1) as u32 | OPEN)
    }

    fn slot(&self, ty: TypeId) -> Slot {
        if !ty.is_open() {
            return Slot::Shape(self.view(ty));
        }
        match self.holes.slots[ty.slot()] {
            Slot::AnyLevel(op, level, inner) if let Some(level) = self.as_level(level) => {
                Slot::Shape(Type::Labelled(op, level, inner))
            }
            Slot::AnyBase(op, level) if let Some(level) = self.as_level(level) => {
                Slot::Shape(Type::Base(op, level))
            }
            slot => slot,
        }
    }

    fn link(&mut self, from: TypeId, to: TypeId) {
        let old = std::mem::replace(&mut self.holes.slots[from.slot()], Slot::Link(to));
        self.holes.trail.push((from, old));
    }

    /// The type that unification has made `ty` equal to, if it has.
    fn linked(&self, ty: TypeId) -> Option<TypeId> {
        match ty.is_open().then(|| self.holes.slots[ty.slot()]) {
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

    /// Makes two types equal by filling holes, or changes nothing. Without holes this is `a == b`.
    #[inline]
    pub fn unify(&mut self, a: TypeId, b: TypeId) -> bool {
        a == b || ((a.is_open() || b.is_open()) && self.unify_or_undo(a, b))
    }

    fn unify_or_undo(&mut self, a: TypeId, b: TypeId) -> bool {
        self.holes.trail.clear();
        let unified = self.merge(a, b);
        while !unified && let Some((ty, old)) = self.holes.trail.pop() {
            self.holes.slots[ty.slot()] = old;
        }
        unified
    }

    fn merge(&mut self, a: TypeId, b: TypeId) -> bool {
        let (a, b) = (self.resolve(a), self.resolve(b));
        if a == b {
            return true;
        }
        let knowledge = |ty: TypeId| match self.slot(ty) {
            Slot::Hole | Slot::LevelHole => 0,
            Slot::AnyLevel(..) | Slot::AnyBase(..) => 1,
            _ => 2 + u8::from(!ty.is_open()),
        };
        let (vague, precise) = if knowledge(a) <= knowledge(b) { (a, b) } else { (b, a) };
        if !vague.is_open() {
            return false;
        }
        let slots = (self.slot(vague), self.slot(precise));
        self.link(vague, precise);
        descend(|| match slots {
            (Slot::Hole, _) => precise.is_open() || !self.is_loose(precise),
            (Slot::LevelHole, _) => true,
            (Slot::AnyLevel(op, level, inner), Slot::AnyLevel(other, its_level, content)) => {
                op == other && self.merge(its_level, level) && self.merge(inner, content)
            }
            (
                Slot::AnyLevel(op, level, inner),
                Slot::Shape(Type::Labelled(other, known, content)),
            ) => {
                // Not interned, so that a calculus without phrases never has a level among its types.
                let known = self.open_shape(Type::Base(Op::LEVEL, known));
                op == other && self.merge(level, known) && self.merge(inner, content)
            }
            (Slot::AnyBase(op, level), Slot::AnyBase(other, its_level)) => {
                op == other && self.merge(its_level, level)
            }
            (Slot::AnyBase(op, level), Slot::Shape(Type::Base(other, known))) => {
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

    /// The hash-consed type that `ty` has become, with `default` in each hole that is left.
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
            && let Slot::AnyLevel(_, level, _) = self.holes.slots[ty.slot()]
        {
            self.resolve(level);
        }
        let solved = match self.slot(ty) {
            _ if !ty.is_open() => return Ok(ty),
            Slot::Hole => default.ok_or(Unsolved::Type)?,
            Slot::LevelHole | Slot::AnyLevel(..) | Slot::AnyBase(..) => {
                return Err(Unsolved::Level);
            }
            Slot::Solving | Slot::Link(_) => return Err(Unsolved::Cycle),
            Slot::Shape(view) => {
                self.holes.slots[ty.slot()] = Slot::Solving;
                let parts =
                    descend(|| view.parts().try_for_each(|it| self.solve(it, default).map(drop)));
                self.holes.slots[ty.slot()] = Slot::Shape(view);
                parts?;
                let solved = self.intern(view);
                self.inherit_hint(ty, solved);
                solved
            }
        };
        self.holes.slots[ty.slot()] = Slot::Link(solved);
        Ok(solved)
    }

    /// Makes `ty`, which has no solution, the error type, and returns that.
    pub(crate) fn give_up_on(&mut self, ty: TypeId) -> TypeId {
        let root = self.root(ty);
        self.holes.slots[root.slot()] = Slot::Link(TypeId::UNKNOWN);
        TypeId::UNKNOWN
    }

    /// Whether any type with holes was made since the last definition was solved.
    pub(crate) fn has_variables(&self) -> bool {
        !self.holes.slots.is_empty()
    }

    /// Forgets every type with holes.
    pub(crate) fn clear_variables(&mut self) {
        if !self.hints.is_empty() {
            for slot in 0..self.holes.slots.len() {
                self.hints.remove(&TypeId(slot as u32 | OPEN));
            }
        }
        self.holes.slots.clear();

        self.holes.trail.clear();
    }
}
