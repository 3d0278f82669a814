//! Skeletons: types of which only the labels, and the way to them, are known.
//!
//! The checker has already seen that the program's simple types fit, so inference needs no more.
//! `u8 * T[H] (u8 -> bool)` has the skeleton `Plain * T[H] Plain`.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use sealc_ir::sugar::AliasId;
use sealc_ir::{Budget, Connective, Level, Levels, Limit, Limits, Opener, descend};

/// A skeleton in a [`Skeletons`] table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SkeletonId(u32);
entity_impl!(SkeletonId);

pub(crate) const PLAIN: SkeletonId = SkeletonId(0);
pub(crate) const UNIT: SkeletonId = SkeletonId(1);

/// Where a label comes from. Inference moves and drops its own labels more freely.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Written,
    Inferred,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Skeleton {
    /// Any type without labels, such as a number.
    Plain,
    /// `unit`, which is protected at every level.
    Unit,
    /// The parameter with this number, of an alias or a generic definition.
    Parameter(usize),
    Label(Level, Origin, SkeletonId),
    Binary(Connective, SkeletonId, SkeletonId),
    /// A skeleton that is known by the name of this variant or record type.
    Data(AliasId, SkeletonId),
}

/// A hash-consed table of skeletons, with the order of their levels.
pub(crate) struct Skeletons {
    /// Each skeleton, with the one that it equals when names and origins are ignored.
    entries: PrimaryMap<SkeletonId, (Skeleton, SkeletonId)>,
    ids: FxHashMap<Skeleton, SkeletonId>,
    /// The levels of the current definition, which may have level parameters.
    pub levels: Arc<Levels>,
    /// The declared result type of the current definition. Two levels are joined only if that has a
    /// label at or above their join, since otherwise only nested labels can meet it.
    pub result: Option<SkeletonId>,
    /// The labels that the author wrote around the current term. A level that they protect is not
    /// joined with one that they do not, so that its label can be dropped again.
    pub enclosing: Vec<Level>,
    opener: Opener,
    /// The work that is left. A skeleton may be exponentially larger than its graph, so each
    /// traversal stops short once this is spent, and [`Skeletons::spend`] then fails.
    budget: Budget,
}

impl Skeletons {
    pub fn new(levels: Arc<Levels>, opener: Opener, limits: &Limits) -> Skeletons {
        let entries = vec![(Skeleton::Plain, PLAIN), (Skeleton::Unit, PLAIN)].into();
        Skeletons {
            entries,
            ids: FxHashMap::default(),
            levels,
            result: None,
            enclosing: Vec::new(),
            opener,
            budget: Budget::new(limits),
        }
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.budget.spend(work as u64)
    }

    /// Whether a traversal may stop at `ty`, because that has no label or no work is left.
    pub fn is_done_at(&mut self, ty: SkeletonId) -> bool {
        self.are_same(ty, PLAIN) || self.spend(1).is_err()
    }

    pub fn intern(&mut self, skeleton: Skeleton) -> SkeletonId {
        let canonical = match skeleton {
            Skeleton::Plain => return PLAIN,
            Skeleton::Unit => return UNIT,
            Skeleton::Binary(_, PLAIN, PLAIN) | Skeleton::Binary(Connective::Sum, UNIT, UNIT) => {
                return PLAIN;
            }
            Skeleton::Data(_, inner @ (PLAIN | UNIT)) => return inner,
            _ if let Some(&known) = self.ids.get(&skeleton) => return known,
            Skeleton::Data(_, inner) => self.entries[self.entries[inner].1].0,
            Skeleton::Parameter(_) => skeleton,
            Skeleton::Label(level, _, it) => {
                Skeleton::Label(level, Origin::Written, self.entries[it].1)
            }
            Skeleton::Binary(connective, a, b) => {
                Skeleton::Binary(connective, self.entries[a].1, self.entries[b].1)
            }
        };
        let canonical = (canonical != skeleton).then(|| self.intern(canonical));
        let id = self.entries.next_key();
        self.ids.insert(skeleton, id);
        self.entries.push((skeleton, canonical.unwrap_or(id)))
    }

    pub fn binary(&mut self, connective: Connective, [a, b]: [SkeletonId; 2]) -> SkeletonId {
        self.intern(Skeleton::Binary(connective, a, b))
    }

    /// Puts `content` under a label for each of `levels`, the first outermost.
    pub fn labelled(
        &mut self,
        levels: &[Level],
        origin: Origin,
        content: SkeletonId,
    ) -> SkeletonId {
        levels.iter().rfold(content, |it, &level| self.intern(Skeleton::Label(level, origin, it)))
    }

    /// Returns the outermost node of `ty`, which is never a [`Skeleton::Data`].
    pub fn view(&self, mut ty: SkeletonId) -> Skeleton {
        while let Skeleton::Data(_, inner) = self.entries[ty].0 {
            ty = inner;
        }
        self.entries[ty].0
    }

    /// Returns the variant or record type that `ty` is known by.
    pub fn data(&self, ty: SkeletonId) -> Option<AliasId> {
        if let Skeleton::Data(alias, _) = self.entries[ty].0 { Some(alias) } else { None }
    }

    /// Gives `ty` the name of the data type that `namesake` is known by, if it has one.
    pub fn named_like(&mut self, ty: SkeletonId, namesake: SkeletonId) -> SkeletonId {
        self.data(namesake).map_or(ty, |alias| self.intern(Skeleton::Data(alias, ty)))
    }

    /// Whether `a` and `b` have the same labels in the same places.
    pub fn are_same(&self, a: SkeletonId, b: SkeletonId) -> bool {
        self.entries[a].1 == self.entries[b].1
    }

    /// Returns the levels of the outermost labels of `ty`, and what is under them all.
    pub fn labels(&self, mut ty: SkeletonId) -> (Vec<Level>, SkeletonId) {
        let mut levels = Vec::new();
        while let Skeleton::Label(level, _, content) = self.view(ty) {
            levels.push(level);
            ty = content;
        }
        (levels, ty)
    }

    pub fn is_labelled(&self, ty: SkeletonId) -> bool {
        matches!(self.view(ty), Skeleton::Label(..))
    }

    /// Returns the levels of the outermost labels of `ty`, outermost first.
    pub fn outer_levels(&self, ty: SkeletonId) -> Vec<Level> {
        self.labels(ty).0
    }

    /// Returns what is under all the outermost labels of `ty`.
    pub fn under_labels(&self, ty: SkeletonId) -> SkeletonId {
        self.labels(ty).1
    }

    /// Returns the level and the content of the label that a `bind` or an unseal opens in `ty`. That is
    /// the first outer label that is at `level`, if one is given, and that the author wrote. Inferred
    /// labels before it are skipped. If there is none, only inferred labels are taken off.
    pub fn content(&self, mut ty: SkeletonId, level: Option<Level>) -> (Option<Level>, SkeletonId) {
        let mut first = None;
        while let Skeleton::Label(its, origin, content) = self.view(ty) {
            match origin {
                Origin::Inferred => (first, ty) = (first.or(Some(its)), content),
                Origin::Written if level.is_none_or(|it| it == its) => return (Some(its), content),
                Origin::Written => break,
            }
        }
        (first, ty)
    }

    /// Returns the two parts of the function, pair or sum under the outermost labels of `ty`.
    pub fn split(&self, ty: SkeletonId, connective: Connective) -> [SkeletonId; 2] {
        match self.view(self.under_labels(ty)) {
            Skeleton::Binary(its, a, b) if its == connective => [a, b],
            _ => [PLAIN, PLAIN],
        }
    }

    /// Rebuilds the outermost node of `ty` with `part` applied to each of its parts.
    pub fn map(
        &mut self,
        ty: SkeletonId,
        mut part: impl FnMut(&mut Self, SkeletonId) -> SkeletonId,
    ) -> SkeletonId {
        let node = descend(|| match self.entries[ty].0 {
            Skeleton::Label(level, origin, it) => Skeleton::Label(level, origin, part(self, it)),
            Skeleton::Binary(its, a, b) => Skeleton::Binary(its, part(self, a), part(self, b)),
            Skeleton::Data(alias, it) => Skeleton::Data(alias, part(self, it)),
            leaf => leaf,
        });
        self.intern(node)
    }

    /// Whether `ty` is protected at `level`, as DCC defines it.
    pub fn protects(&mut self, ty: SkeletonId, level: Level) -> bool {
        if ty == PLAIN || ty == UNIT || self.spend(1).is_err() {
            return ty == UNIT;
        }
        descend(|| match self.view(ty) {
            Skeleton::Label(own, _, it) => {
                self.levels.is_below(level, own) || self.protects(it, level)
            }
            Skeleton::Binary(Connective::Fun, _, result) => self.protects(result, level),
            Skeleton::Binary(Connective::Pair, a, b) => {
                self.protects(a, level) && self.protects(b, level)
            }
            _ => false,
        })
    }

    /// Whether `ty` has a label, anywhere in it, whose level `is_wanted`.
    pub fn mentions(&mut self, ty: SkeletonId, is_wanted: &impl Fn(Level) -> bool) -> bool {
        !self.is_done_at(ty)
            && descend(|| match self.view(ty) {
                Skeleton::Label(level, _, it) => is_wanted(level) || self.mentions(it, is_wanted),
                Skeleton::Binary(_, a, b) => {
                    self.mentions(a, is_wanted) || self.mentions(b, is_wanted)
                }
                _ => false,
            })
    }

    /// Returns `ty` as the type of a definition, whose labels no later code can drop.
    pub fn declared(&mut self, ty: SkeletonId) -> SkeletonId {
        if self.is_done_at(ty) {
            return ty;
        }
        let ty = self.map(ty, Skeletons::declared);
        match self.entries[ty].0 {
            Skeleton::Label(level, _, content) => self.labelled(&[level], Origin::Written, content),
            _ => ty,
        }
    }

    /// Whether `ty` has a function in it whose type has a label.
    pub fn has_labelled_function(&mut self, ty: SkeletonId) -> bool {
        !self.is_done_at(ty)
            && descend(|| match self.view(ty) {
                Skeleton::Binary(Connective::Fun, ..) => true,
                Skeleton::Binary(_, a, b) => {
                    self.has_labelled_function(a) || self.has_labelled_function(b)
                }
                Skeleton::Label(_, _, content) => self.has_labelled_function(content),
                _ => false,
            })
    }

    /// Removes from `ty` each inferred label whose level `is_open`, except inside a function. If
    /// `origin` is [`Origin::Written`], written labels go too, except inside a data type.
    pub fn without(
        &mut self,
        ty: SkeletonId,
        origin: Origin,
        is_open: &mut impl FnMut(&mut Self, Level) -> bool,
    ) -> SkeletonId {
        if self.is_done_at(ty) {
            return ty;
        }
        let (skeleton, _) = self.entries[ty];
        match skeleton {
            Skeleton::Binary(Connective::Fun, ..) => ty,
            Skeleton::Data(..) => {
                self.map(ty, |this, it| this.without(it, Origin::Inferred, is_open))
            }
            Skeleton::Label(level, its, content)
                if (its == Origin::Inferred || origin == Origin::Written)
                    && is_open(self, level) =>
            {
                descend(|| self.without(content, origin, is_open))
            }
            _ => self.map(ty, |this, it| this.without(it, origin, is_open)),
        }
    }

    /// Removes from `ty` the inferred labels that it does not need under `labels`.
    pub fn without_inferred(&mut self, ty: SkeletonId, labels: &[Level]) -> SkeletonId {
        self.without(ty, Origin::Inferred, &mut |this, level| this.levels.is_visible(level, labels))
    }

    /// Returns the maximal members of `levels`, in the order of declaration.
    pub fn maximal(&self, mut levels: Vec<Level>) -> Vec<Level> {
        levels.sort_unstable();
        levels.dedup();
        let is_below_another =
            |&low: &Level| levels.iter().any(|&it| it != low && self.levels.is_below(low, it));
        levels.iter().copied().filter(|it| !is_below_another(it)).collect()
    }

    /// Returns the levels of the least labels that protect all of `levels`: their join if they have
    /// one, and otherwise several levels whose labels nest.
    fn least_labels(&mut self, levels: Vec<Level>) -> Vec<Level> {
        let mut labels = Vec::<Level>::new();
        for level in self.maximal(levels) {
            let join = |label: &mut Level| {
                let (join, order) = (self.levels.join(*label, level)?, self.levels.clone());
                let fits =
                    self.result.is_none_or(|ty| self.mentions(ty, &|it| order.is_below(join, it)));
                let is_enclosed = |it| order.is_visible(it, &self.enclosing);
                (fits && is_enclosed(*label) == is_enclosed(level)).then(|| *label = join)
            };
            if labels.iter_mut().find_map(join).is_none() {
                labels.push(level);
            }
        }
        self.maximal(labels)
    }

    /// Whether a term of the type `ty` may open a value at `level`, with no further label.
    pub fn may_open(&mut self, ty: SkeletonId, level: Level) -> bool {
        match self.opener {
            Opener::Bind(_) => self.protects(ty, level),
            Opener::Unseal(_) => {
                ty == UNIT || self.levels.is_visible(level, &self.outer_levels(ty))
            }
        }
    }

    /// Returns the least type of a term that opens values at `secrets` to compute a `ty`.
    pub fn raised(&mut self, ty: SkeletonId, secrets: &[Level]) -> SkeletonId {
        if secrets.iter().all(|&level| self.may_open(ty, level)) {
            return ty;
        }
        let (outer, content) = self.labels(ty);
        let labels = self.least_labels([&outer, secrets].concat());
        let content = self.without_inferred(content, &labels);
        self.labelled(&labels, Origin::Inferred, content)
    }

    /// Returns the least type to which both `a` and `b` can be raised.
    pub fn join(&mut self, a: SkeletonId, b: SkeletonId) -> SkeletonId {
        if self.are_same(a, b) || self.spend(1).is_err() {
            return if b == UNIT { b } else { a };
        }
        let ((ours, x), (theirs, y)) = (self.labels(a), self.labels(b));
        let content = match (self.view(x), self.view(y)) {
            _ if self.are_same(x, y) => x,
            (Skeleton::Binary(connective, ..), _) | (_, Skeleton::Binary(connective, ..)) => {
                let ([x0, x1], [y0, y1]) = (self.split(x, connective), self.split(y, connective));
                let first = match connective {
                    Connective::Fun if self.are_same(x0, y0) => x0,
                    // Either function can be given a plain argument, once that is labelled.
                    Connective::Fun => PLAIN,
                    Connective::Pair | Connective::Sum => descend(|| self.join(x0, y0)),
                };
                let second = descend(|| self.join(x1, y1));
                let content = self.binary(connective, [first, second]);
                self.named_like(content, if self.data(x).is_some() { x } else { y })
            }
            _ => x,
        };
        // A type that is already the join keeps the origins of its labels.
        let join = self.raised(content, &[ours, theirs].concat());
        [a, b].into_iter().find(|&it| self.are_same(it, join)).unwrap_or(join)
    }

    /// Returns the levels that must be opened, and that `needed` does not protect, when a value of
    /// the type `found` stands where that type is needed.
    pub fn excess(&mut self, found: SkeletonId, needed: SkeletonId) -> Vec<Level> {
        if self.are_same(found, needed) || self.spend(1).is_err() {
            return Vec::new();
        }
        let ((mut levels, x), (_, y)) = (self.labels(found), self.labels(needed));
        if let (Skeleton::Binary(connective, ..), _) | (_, Skeleton::Binary(connective, ..)) =
            (self.view(x), self.view(y))
        {
            let ([x0, x1], [y0, y1]) = (self.split(x, connective), self.split(y, connective));
            let [x0, y0] = if connective == Connective::Fun { [y0, x0] } else { [x0, y0] };
            levels.extend(descend(|| [self.excess(x0, y0), self.excess(x1, y1)].concat()));
        }
        levels.retain(|&level| !self.protects(needed, level));
        self.maximal(levels)
    }
}
