//! Schemes: the skeletons of generic definitions and data types, which have parameters.
//!
//! The arguments of one use are found from the skeletons of its operands, as in local type
//! inference.

use rustc_hash::FxHashMap;
use sealc_ir::{Level, descend};

use crate::skeleton::{PLAIN, Skeleton, SkeletonId, Skeletons};

/// What the operands of one use say about the parameters of its scheme.
#[derive(Default)]
pub(crate) struct Bounds {
    /// The skeletons that have been found for each type parameter.
    pub types: FxHashMap<usize, Vec<SkeletonId>>,
    /// Pairs of a level in the scheme and a level that must be at or below it.
    pub levels: Vec<[Level; 2]>,
}

/// The argument for each parameter of a scheme. A type parameter that has none is plain.
#[derive(Default)]
pub(crate) struct Arguments {
    pub types: FxHashMap<usize, SkeletonId>,
    pub levels: FxHashMap<Level, Level>,
}

impl Skeletons {
    /// Adds to `bounds` what follows from a value of the type `found` standing at `scheme`.
    pub fn constrain(&mut self, scheme: SkeletonId, found: SkeletonId, bounds: &mut Bounds) {
        if self.is_done_at(scheme) {
            return;
        }
        descend(|| match (self.view(scheme), self.view(found)) {
            (Skeleton::Parameter(number), _) => bounds.types.entry(number).or_default().push(found),
            (Skeleton::Label(place, _, content), Skeleton::Label(level, _, found)) => {
                bounds.levels.push([place, level]);
                self.constrain(content, found, bounds);
            }
            (Skeleton::Label(_, _, content), _) => self.constrain(content, found, bounds),
            (Skeleton::Binary(connective, a, b), _) => {
                let [x, y] = self.split(found, connective);
                self.constrain(a, x, bounds);
                self.constrain(b, y, bounds);
            }
            _ => {}
        })
    }

    /// Chooses the type arguments for `bounds`. Where the operands disagree on a parameter, their
    /// outermost labels are left out of it, so those operands will be opened.
    pub fn solve(&mut self, bounds: &Bounds) -> Arguments {
        let mut arguments = Arguments::default();
        for (&number, found) in &bounds.types {
            let agree = found.iter().all(|&it| self.are_same(it, found[0]));
            let join = |all, &it| {
                let content = self.under_labels(it);
                self.join(content, all)
            };
            let argument = if agree { found[0] } else { found.iter().fold(PLAIN, join) };
            arguments.types.insert(number, argument);
        }
        arguments
    }

    /// Returns the arguments at which `scheme` comes closest to `found`.
    pub fn arguments(&mut self, scheme: SkeletonId, found: SkeletonId) -> Arguments {
        let mut bounds = Bounds::default();
        self.constrain(scheme, found, &mut bounds);
        self.solve(&bounds)
    }

    /// Replaces each parameter of `scheme` by its argument.
    pub fn instance(&mut self, scheme: SkeletonId, arguments: &Arguments) -> SkeletonId {
        if self.is_done_at(scheme) {
            return scheme;
        }
        match self.view(scheme) {
            _ if self.data(scheme).is_some() => {
                self.map(scheme, |this, it| this.instance(it, arguments))
            }
            Skeleton::Parameter(number) => arguments.types.get(&number).copied().unwrap_or(PLAIN),
            Skeleton::Label(level, origin, content) => {
                let level = arguments.levels.get(&level).copied().unwrap_or(level);
                let content = descend(|| self.instance(content, arguments));
                self.intern(Skeleton::Label(level, origin, content))
            }
            _ => self.map(scheme, |this, it| this.instance(it, arguments)),
        }
    }

    /// Whether `ty` is an instance of `scheme`, which has no level parameters.
    pub fn is_instance(&mut self, ty: SkeletonId, scheme: SkeletonId) -> bool {
        let arguments = self.arguments(scheme, ty);
        let instance = self.instance(scheme, &arguments);
        self.are_same(instance, ty)
    }

    /// Takes the labels off `ty` that stand around an instance of `scheme`. The last labels stay if
    /// they belong to the scheme, as they may when that is a record with one field.
    pub fn labels_around(
        &self,
        mut ty: SkeletonId,
        scheme: SkeletonId,
    ) -> (Vec<Level>, SkeletonId) {
        let (mut levels, own) = (self.outer_levels(ty), self.outer_levels(scheme).len());
        levels.truncate(match self.view(scheme) {
            Skeleton::Parameter(_) => 0,
            _ => levels.len().saturating_sub(own),
        });
        for _ in &levels {
            if let Skeleton::Label(_, _, content) = self.view(ty) {
                ty = content;
            }
        }
        (levels, ty)
    }
}
