//! Shapes: the types that index the logical relation. They are the same for every calculus.
//!
//! `[t]_l`, `T[l] t` and `alpha[l] -> t` all have the shape of a label on `t`.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Level, descend};

use crate::interner::Interner;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ShapeId(u32);
entity_impl!(ShapeId);

impl ShapeId {
    pub const UNIT: ShapeId = ShapeId(0);
    pub const OPAQUE: ShapeId = ShapeId(1);
}

/// A type with only the structure that the logical relation looks at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Unit,
    /// A type variable. Its values can be shown equal, but never different.
    Opaque,
    /// A key. All keys of one level are related.
    Key(Level),
    Pair(ShapeId, ShapeId),
    Sum(ShapeId, ShapeId),
    Fun(ShapeId, ShapeId),
    /// A labelled type, or a function of a key. Its values are those of its content.
    Label(Level, ShapeId),
    /// A function of a type with one value, such as `unit`. Its values are those of its result.
    Thunk(ShapeId),
}

/// Properties of a whole shape, which are computed once when it is interned.
#[derive(Clone, Copy)]
pub(crate) struct ShapeFacts {
    /// Whether the shape is `unit` or a key, under any labels, and so has one value.
    pub is_singleton: bool,
    /// Whether a key occurs other than as the argument that encodes a label, as in
    /// `alpha[l] * bool`.
    pub has_bare_key: bool,
    pub has_label: bool,
    /// The order: 0 for data, 1 for a function of data, 2 for a function of such a function,
    /// and so on.
    pub order: u8,
    /// The number of values. It saturates at `u32::MAX`.
    pub values: u32,
    /// The largest number of different argument lists that a function inside a value can be given:
    /// 4 for `bool -> bool -> bool`. It saturates at `u32::MAX`.
    pub argument_lists: u32,
    /// The number of nodes of the shape as a tree. It saturates at `u32::MAX`.
    size: u32,
}

impl ShapeFacts {
    const UNIT: ShapeFacts = ShapeFacts {
        is_singleton: true,
        has_bare_key: false,
        has_label: false,
        order: 0,
        values: 1,
        argument_lists: 1,
        size: 0,
    };

    /// Whether the shape is so large that its values should not be expanded if that can be avoided.
    pub fn is_large(self) -> bool {
        self.size > 4096
    }

    /// Returns the facts of a shape with these two parts, where `count` gives its number of values.
    fn combine(self, other: ShapeFacts, count: fn(u32, u32) -> u32) -> ShapeFacts {
        ShapeFacts {
            is_singleton: false,
            has_bare_key: self.has_bare_key || other.has_bare_key,
            has_label: self.has_label || other.has_label,
            order: self.order.max(other.order),
            values: count(self.values, other.values),
            argument_lists: self.argument_lists.max(other.argument_lists),
            size: self.size.saturating_add(other.size),
        }
    }
}

/// The hash-consed shapes of a question, shared by both of its programs.
pub(crate) struct Shapes {
    table: Interner<ShapeId, Shape>,
    facts: PrimaryMap<ShapeId, ShapeFacts>,
    erased: FxHashMap<ShapeId, ShapeId>,
    common: FxHashMap<[ShapeId; 2], Option<ShapeId>>,
    /// Whether [`Shapes::common`] may skip a thunk that only one side has. A translation may drop a
    /// type such as `Lift t`.
    pub drops_thunks: bool,
}

impl Shapes {
    pub fn new() -> Shapes {
        let (erased, common) = Default::default();
        let mut shapes = Shapes {
            table: Interner::of([]),
            facts: PrimaryMap::new(),
            erased,
            common,
            drops_thunks: false,
        };
        shapes.intern(Shape::Unit);
        shapes.intern(Shape::Opaque);
        shapes
    }

    pub fn view(&self, shape: ShapeId) -> Shape {
        self.table.get(shape)
    }

    pub fn facts(&self, shape: ShapeId) -> ShapeFacts {
        self.facts[shape]
    }

    pub fn intern(&mut self, shape: Shape) -> ShapeId {
        let id = self.table.intern(shape);
        if id == self.facts.next_key() {
            let facts = match shape {
                Shape::Unit => ShapeFacts::UNIT,
                Shape::Opaque => {
                    ShapeFacts { is_singleton: false, values: u32::MAX, ..ShapeFacts::UNIT }
                }
                Shape::Key(_) => ShapeFacts { has_bare_key: true, ..ShapeFacts::UNIT },
                Shape::Pair(a, b) => self.facts(a).combine(self.facts(b), u32::saturating_mul),
                Shape::Sum(a, b) => self.facts(a).combine(self.facts(b), u32::saturating_add),
                Shape::Fun(from, to) => {
                    let (from, to) = (self.facts(from), self.facts(to));
                    ShapeFacts {
                        order: to.order.max(from.order.saturating_add(1)),
                        argument_lists: from.values.saturating_mul(to.argument_lists),
                        ..to.combine(from, u32::saturating_pow)
                    }
                }
                Shape::Label(_, content) => ShapeFacts { has_label: true, ..self.facts(content) },
                Shape::Thunk(result) => self.facts(result),
            };
            self.facts.push(ShapeFacts { size: facts.size.saturating_add(1), ..facts });
        }
        id
    }

    /// Returns the levels of the labels in `shapes`, sorted and without repeats.
    pub fn levels(&self, shapes: impl IntoIterator<Item = ShapeId>) -> Vec<Level> {
        let (mut pending, mut seen, mut levels) =
            (Vec::from_iter(shapes), FxHashSet::default(), Vec::new());
        while let Some(shape) = pending.pop() {
            match self.view(shape) {
                _ if !seen.insert(shape) => {}
                Shape::Label(level, content) => {
                    levels.push(level);
                    pending.push(content);
                }
                Shape::Thunk(result) => pending.push(result),
                Shape::Pair(a, b) | Shape::Sum(a, b) | Shape::Fun(a, b) => pending.extend([a, b]),
                Shape::Unit | Shape::Key(_) | Shape::Opaque => {}
            }
        }
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// Returns `shape` without labels, keys and thunks, as it looks to an observer who sees all.
    pub fn erase(&mut self, shape: ShapeId) -> ShapeId {
        if let Some(&known) = self.erased.get(&shape) {
            return known;
        }
        let erased = descend(|| {
            let view = match self.view(shape) {
                Shape::Label(_, inner) | Shape::Thunk(inner) => return self.erase(inner),
                Shape::Unit | Shape::Key(_) => Shape::Unit,
                Shape::Opaque => Shape::Opaque,
                Shape::Pair(a, b) => Shape::Pair(self.erase(a), self.erase(b)),
                Shape::Sum(a, b) => Shape::Sum(self.erase(a), self.erase(b)),
                Shape::Fun(a, b) => Shape::Fun(self.erase(a), self.erase(b)),
            };
            self.intern(view)
        });
        self.erased.insert(shape, erased);
        erased
    }

    /// Returns the shape at which values of the two shapes `both` can be compared, if there is one.
    /// A thunk may match a label that was erased, and the second shape may leave out labels at the
    /// level `implied`.
    pub fn common(&mut self, both: [ShapeId; 2], implied: Option<Level>) -> Option<ShapeId> {
        let [ours, theirs] = both;
        if ours == theirs {
            return Some(ours);
        }
        if let Some(&known) = self.common.get(&both) {
            return known;
        }
        let (views, drops_thunks) = ((self.view(ours), self.view(theirs)), self.drops_thunks);
        let mut part = |a, b| descend(|| self.common([a, b], implied));
        let mut merge = || {
            Some(match views {
                (Shape::Label(level, a), _) if Some(level) == implied => {
                    Shape::Label(level, part(a, theirs)?)
                }
                (Shape::Label(l, a), Shape::Label(m, b)) if l == m => Shape::Label(l, part(a, b)?),
                (Shape::Label(level, a), Shape::Thunk(b)) => Shape::Label(level, part(a, b)?),
                (Shape::Thunk(a), other)
                    if drops_thunks
                        && !matches!(other, Shape::Thunk(_))
                        && let Some(inner) = part(a, theirs) =>
                {
                    Shape::Thunk(inner)
                }
                // Contexts come from the first calculus, where opening a thunk needs no key.
                (Shape::Thunk(a), Shape::Thunk(b) | Shape::Label(_, b)) => {
                    Shape::Thunk(part(a, b)?)
                }
                (Shape::Key(level), Shape::Unit) => Shape::Key(level),
                (Shape::Pair(a, b), Shape::Pair(c, d)) => Shape::Pair(part(a, c)?, part(b, d)?),
                (Shape::Sum(a, b), Shape::Sum(c, d)) => Shape::Sum(part(a, c)?, part(b, d)?),
                (Shape::Fun(a, b), Shape::Fun(c, d)) => Shape::Fun(part(a, c)?, part(b, d)?),
                _ => return None,
            })
        };
        let common = match (merge(), views) {
            // The second shape's thunk may stand for a label that lies under the first one's thunk.
            (None, (Shape::Thunk(ours), Shape::Thunk(_)))
                if drops_thunks
                    && let Some(inner) = descend(|| self.common([ours, theirs], implied)) =>
            {
                Some(self.intern(Shape::Thunk(inner)))
            }
            (None, (_, Shape::Thunk(inner))) if drops_thunks => {
                descend(|| self.common([ours, inner], implied))
            }
            (merged, _) => merged.map(|shape| self.intern(shape)),
        };
        self.common.insert(both, common);
        common
    }
}
