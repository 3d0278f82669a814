//! Type variables and substitution.
//!
//! Types are locally nameless: a variable that a quantifier binds is a de Bruijn index, and any
//! other is a [`Type::Param`]. So α-equivalent types are equal, and substitution cannot capture.

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Meter, Type, TypeId, Types, is_quantifier};
use crate::{Op, Symbol, Var, descend};

/// Upper bounds on the free variables of a type. They let a substitution skip the parts that it
/// cannot change.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reach {
    /// One more than the largest de Bruijn index that is free in the type, or 0 if there is none.
    loose: u32,
    /// One more than the largest [`Type::Param`] in the type, or 0 if there is none.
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

/// A memoised traversal that replaces variables throughout a type. `may_change` and `replace` are
/// both given the number of quantifiers around the current part.
struct Substitution<'f> {
    may_change: &'f dyn Fn(Reach, u32) -> bool,
    replace: &'f mut dyn FnMut(&mut Types, Type, u32) -> Option<TypeId>,
    /// Whether the result can depend on the number of enclosing quantifiers.
    counts_binders: bool,
    /// The current depth of recursion, for the [`Meter`].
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
                // A type with inference variables may be cyclic. The cycle is reported when its
                // definition is solved.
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

    /// Returns whether `ty` mentions a [`Type::Param`].
    #[inline]
    pub fn has_params(&self, ty: TypeId) -> bool {
        self.reach_of(ty).params > 0
    }

    /// Returns whether `ty` mentions a [`Type::Bound`] whose binder lies outside it.
    #[inline]
    pub fn is_loose(&self, ty: TypeId) -> bool {
        self.reach_of(ty).loose > 0
    }

    /// Returns the name that was first given to the variable of the quantified type `binder`.
    pub fn hint(&self, binder: TypeId) -> Option<Symbol> {
        self.hints.get(&binder).copied()
    }

    /// Builds the quantified type `op` over `body`. Its variable is named `hint`, unless an equal
    /// type has named it already.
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

    /// Replaces `vars` in `ty` by de Bruijn indices, so that the result can be the body of nested
    /// [`Type::Binder`]s. `vars` lists the outermost variable first.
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

    /// Substitutes `argument` for the bound variable in `body`, the body of a [`Type::Binder`].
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

    /// Replaces each [`Type::Param`] in `ty` for which `argument` returns a type.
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
