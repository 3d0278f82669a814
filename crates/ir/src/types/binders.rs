//! Type variables, locally nameless: α-equivalent types are equal and substitution cannot capture.

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Meter, Type, TypeId, Types, is_quantifier};
use crate::{Op, Symbol, Var, descend};

/// Which variables a type may mention, so that a substitution skips the parts that it cannot change.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reach {
    /// One more than the largest index that is not bound within the type.
    loose: u32,
    /// One more than the largest parameter.
    params: u32,
}

impl Reach {
    const EVERYTHING: Reach = Reach { loose: u32::MAX, params: u32::MAX };

    pub(super) fn of(ty: Type, known: &PrimaryMap<TypeId, Reach>) -> Reach {
        let parts = ty.parts().map(|part| known[part]);
        let inner = parts.fold(Reach::default(), |a, b| Reach {
            loose: a.loose.max(b.loose),
            params: a.params.max(b.params),
        });
        match ty {
            Type::Bound(index) => Reach { loose: index + 1, params: 0 },
            Type::Param(var) => Reach { loose: 0, params: var.as_u32() + 1 },
            Type::Binder(..) if !is_quantifier(ty) => inner,
            Type::Binder(..) => Reach { loose: inner.loose.saturating_sub(1), ..inner },
            Type::Unknown | Type::Unit | Type::Base(..) => inner,
            Type::Fun(..) | Type::Pair(..) | Type::Sum(..) | Type::Labelled(..) => inner,
        }
    }
}

/// Replaces variables throughout a type. Both functions are told how many binders lie above.
struct Substitution<'f> {
    may_change: &'f dyn Fn(Reach, u32) -> bool,
    replace: &'f mut dyn FnMut(&mut Types, Type, u32) -> Option<TypeId>,
    /// Whether the number of binders above can matter.
    counts_binders: bool,
    /// How many types enclose the current one.
    nesting: u64,
    done: FxHashMap<(TypeId, u32), TypeId>,
    under_way: FxHashSet<TypeId>,
}

impl Substitution<'_> {
    fn apply(&mut self, types: &mut Types, ty: TypeId, depth: u32) -> TypeId {
        let ty = types.resolve(ty);
        if !(self.may_change)(types.reach_of(ty), depth) {
            return ty;
        }
        if let Some(&done) = self.done.get(&(ty, depth)) {
            return done;
        }
        let result = match types.view(ty) {
            Type::Unknown => ty,
            leaf @ (Type::Bound(_) | Type::Param(_)) => {
                (self.replace)(types, leaf, depth).unwrap_or(ty)
            }
            _ if !Meter::may_descend(types, self.nesting) => TypeId::UNKNOWN,
            view => {
                // An open type may be cyclic until its definition is solved, which reports that.
                if ty.is_open() && !self.under_way.insert(ty) {
                    return ty;
                }
                let inner = depth + u32::from(self.counts_binders && is_quantifier(view));
                self.nesting += 1;
                let view = descend(|| view.map(|part| self.apply(types, part, inner)));
                self.nesting -= 1;
                self.under_way.remove(&ty);
                let result = Meter::count(types, |types| types.intern(view));
                types.inherit_hint(ty, result);
                result
            }
        };
        self.done.insert((ty, depth), result);
        result
    }
}

impl Types {
    fn reach_of(&self, ty: TypeId) -> Reach {
        self.reach.get(ty).copied().unwrap_or(Reach::EVERYTHING)
    }

    /// Whether `ty` mentions a [`Type::Param`].
    #[inline]
    pub fn has_params(&self, ty: TypeId) -> bool {
        self.reach_of(ty).params > 0
    }

    /// Whether `ty` mentions a [`Type::Bound`] whose binder lies outside it.
    #[inline]
    pub fn is_loose(&self, ty: TypeId) -> bool {
        self.reach_of(ty).loose > 0
    }

    /// The name that the variable of a [`Type::Binder`] was first given.
    pub fn hint(&self, binder: TypeId) -> Option<Symbol> {
        self.hints.get(&binder).copied()
    }

    /// The [`Type::Binder`] over `body`, whose variable is called `hint` unless it has a name already.
    pub fn binder(&mut self, op: Op, hint: Option<Symbol>, body: TypeId) -> TypeId {
        let binder = self.intern(Type::Binder(op, body));
        if let Some(hint) = hint {
            self.hints.entry(binder).or_insert(hint);
        }
        binder
    }

    pub(super) fn inherit_hint(&mut self, from: TypeId, to: TypeId) {
        if let Some(hint) = self.hint(from) {
            self.hints.entry(to).or_insert(hint);
        }
    }

    /// `ty` as the body of nested [`Type::Binder`]s that bind `vars`, outermost first.
    pub fn close(&mut self, ty: TypeId, vars: &[Var]) -> TypeId {
        let oldest = vars.iter().min().map_or(u32::MAX, |var| var.as_u32());
        if self.reach_of(ty).params <= oldest {
            return ty;
        }
        let indices: FxHashMap<_, u32> =
            vars.iter().rev().map(|&var| Type::Param(var)).zip(0..).collect();
        let mut substitution = Substitution {
            may_change: &|reach, _| reach.params > oldest,
            replace: &mut |types, leaf, depth| {
                Some(types.intern(Type::Bound(depth + indices.get(&leaf)?)))
            },
            counts_binders: true,
            nesting: 0,
            done: FxHashMap::default(),
            under_way: FxHashSet::default(),
        };
        substitution.apply(self, ty, 0)
    }

    /// The `body` of a [`Type::Binder`], with `argument` for its variable.
    pub fn open(&mut self, body: TypeId, argument: TypeId) -> TypeId {
        let mut substitution = Substitution {
            may_change: &|reach, depth| reach.loose > depth,
            replace: &mut |_, leaf, depth| (leaf == Type::Bound(depth)).then_some(argument),
            counts_binders: true,
            nesting: 0,
            done: FxHashMap::default(),
            under_way: FxHashSet::default(),
        };
        if body.is_open() {
            return substitution.apply(self, body, 0);
        }
        let instance = |types: &mut Types| Some(substitution.apply(types, body, 0));
        self.memoised("instance", [body, argument], instance).unwrap_or(body)
    }

    /// `ty` with each parameter replaced by what `argument` gives for it.
    #[inline]
    pub fn substitute(&mut self, ty: TypeId, argument: impl Fn(Var) -> Option<TypeId>) -> TypeId {
        if !self.has_params(ty) {
            return ty;
        }
        let mut substitution = Substitution {
            may_change: &|reach, _| reach.params > 0,
            replace: &mut |_, leaf, _| {
                if let Type::Param(var) = leaf { argument(var) } else { None }
            },
            counts_binders: false,
            nesting: 0,
            done: FxHashMap::default(),
            under_way: FxHashSet::default(),
        };
        substitution.apply(self, ty, 0)
    }
}
