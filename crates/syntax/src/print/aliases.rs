//! Which types are printed by name, so that output grows with the shared size of the types.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{DeclKind, EntityRef, Module, Term, Type, TypeId, Var, descend};

use super::types::TypeScope;

/// A type that recurs is named once it would take more nodes than this to write.
const LARGE: u32 = 24;

/// Whether a name could be clearer than `ty` itself.
pub(super) fn deserves_name(ty: TypeId) -> bool {
    ![TypeId::UNKNOWN, TypeId::UNIT, TypeId::BOOL].contains(&ty)
}

/// How often each type will be written.
pub(super) struct Mentions(Vec<u8>);

impl Mentions {
    pub fn new(module: &Module) -> Self {
        Mentions(vec![0; module.types.iter().len()])
    }

    #[inline]
    pub fn add(&mut self, ty: TypeId) {
        if let Some(count) = self.0.get_mut(ty.index()) {
            *count = count.saturating_add(1);
        }
    }

    #[inline(always)]
    pub fn add_annotation(&mut self, module: &Module, term: Term) {
        match term {
            Term::Lam(var, _) => self.add(module[var].ty),
            Term::Let(var, value, _) if module[var].ty != module[value].ty => {
                self.add(module[var].ty)
            }
            Term::Inject(_, ty, _) | Term::Ascribe(_, ty) | Term::Instance(_, _, ty) => {
                self.add(ty)
            }
            _ => {}
        }
    }
}

/// A variable that a type mentions and does not bind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Free {
    Param(Var),
    Bound(u32),
}

pub(super) struct Alias {
    pub name: String,
    pub params: Vec<Free>,
}

pub(super) struct Aliases {
    /// The types that must not be written out twice.
    pub large: FixedBitSet,
    /// The user's aliases that are not declared yet.
    upcoming: FxHashMap<TypeId, Var>,
    user_names: FxHashMap<Var, Rc<Alias>>,
    declared: FxHashMap<TypeId, Rc<Alias>>,
    /// Aliases that were used, and must be declared ahead of the current declaration.
    pending: Vec<(TypeId, Rc<Alias>)>,
    hoisted: FxHashSet<Var>,
    free: FxHashMap<TypeId, Rc<[Free]>>,
    generated: usize,
}

impl Aliases {
    pub fn new(module: &Module, mut mentions: Mentions, scope: &mut TypeScope) -> Self {
        let (mut upcoming, mut user_names) = (FxHashMap::default(), FxHashMap::default());
        for decl in &module.decls {
            if let DeclKind::Alias(params) = &decl.kind {
                let params = params.iter().copied().map(Free::Param).collect();
                let name = match module.name(decl.var) {
                    "_" => "_".to_owned(),
                    hint => scope.claim(module, hint),
                };
                user_names.insert(decl.var, Rc::new(Alias { name, params }));
                if module.name(decl.var) != "_" {
                    upcoming.entry(module[decl.var].ty).or_insert(decl.var);
                }
            }
        }
        for (id, ty) in module.types.iter().rev() {
            if mentions.0[id.index()] > 0 {
                ty.parts().for_each(|part| mentions.add(part));
            }
        }
        let mut large = FixedBitSet::with_capacity(mentions.0.len());
        let mut weights = Vec::<u32>::with_capacity(mentions.0.len());
        for (id, ty) in module.types.iter() {
            let weight =
                ty.parts().fold(1u32, |sum, part| sum.saturating_add(weights[part.index()]));
            let is_large = weight > LARGE && mentions.0[id.index()] > 1;
            large.set(id.index(), is_large);
            weights.push(if is_large || id == TypeId::BOOL { 1 } else { weight });
        }
        let (declared, hoisted, free) = Default::default();
        Aliases {
            large,
            upcoming,
            user_names,
            declared,
            pending: Vec::new(),
            hoisted,
            free,
            generated: 0,
        }
    }

    /// The user's alias `var`, unless it had to be declared earlier than it was written.
    pub fn in_place(&self, var: Var) -> Option<Rc<Alias>> {
        self.user_names.get(&var).filter(|_| !self.hoisted.contains(&var)).cloned()
    }

    /// Whether `ty` is written by name.
    pub fn is_named(&self, ty: TypeId) -> bool {
        self.large.contains(ty.index()) || self.is_declared(ty)
    }

    pub fn is_declared(&self, ty: TypeId) -> bool {
        self.declared.contains_key(&ty)
    }

    /// Lets the user's alias `var` stand for its type from here on.
    pub fn mark_declared(&mut self, module: &Module, var: Var) {
        let (ty, alias) = (module[var].ty, self.user_names[&var].clone());
        let fits_everywhere = alias.params.is_empty() || {
            let free = self.free_variables(module, ty);
            free.len() == alias.params.len() && !matches!(module.types.view(ty), Type::Param(_))
        };
        if deserves_name(ty) && fits_everywhere && alias.name != "_" {
            self.declared.entry(ty).or_insert(alias);
        }
        self.upcoming.remove(&ty);
    }

    /// The alias to write for `ty`, which is made now if the type is large.
    #[inline]
    pub fn find(
        &mut self,
        module: &Module,
        scope: &mut TypeScope,
        ty: TypeId,
    ) -> Option<Rc<Alias>> {
        match self.declared.get(&ty) {
            None if self.large.contains(ty.index()) => Some(self.introduce(module, scope, ty)),
            known => known.cloned(),
        }
    }

    fn introduce(&mut self, module: &Module, scope: &mut TypeScope, ty: TypeId) -> Rc<Alias> {
        let params = self.free_variables(module, ty).to_vec();
        let users =
            self.upcoming.get(&ty).filter(|var| self.user_names[var].params.len() == params.len());
        let alias = match users {
            Some(&var) => {
                self.hoisted.insert(var);
                self.user_names[&var].clone()
            }
            None => {
                self.generated += 1;
                Rc::new(Alias {
                    name: scope.claim(module, &format!("_T{}", self.generated)),
                    params,
                })
            }
        };
        self.declared.insert(ty, alias.clone());
        self.pending.push((ty, alias.clone()));
        alias
    }

    pub fn next_pending(&mut self) -> Option<(TypeId, Rc<Alias>)> {
        self.pending.pop()
    }

    /// The free variables of `ty`, in the order in which they first occur.
    fn free_variables(&mut self, module: &Module, ty: TypeId) -> Rc<[Free]> {
        if let Some(known) = self.free.get(&ty) {
            return known.clone();
        }
        let (mut free, mut seen) = (Vec::new(), FxHashSet::default());
        let mut found = |variable, depth| {
            let outside = match variable {
                Free::Bound(index) => u32::checked_sub(index, depth).map(Free::Bound),
                param => Some(param),
            };
            free.extend(outside.filter(|&variable| seen.insert(variable)));
        };
        let (mut later, mut visited) = (vec![(ty, 0)], FxHashSet::default());
        while let Some((part, depth)) = later.pop() {
            let has_variables = module.types.has_params(part) || module.types.is_loose(part);
            match module.types.view(part) {
                _ if !has_variables || !visited.insert((part, depth)) => {}
                Type::Param(var) => found(Free::Param(var), depth),
                Type::Bound(index) => found(Free::Bound(index), depth),
                _ if part != ty
                    && (self.large.contains(part.index()) || self.free.contains_key(&part)) =>
                {
                    descend(|| self.free_variables(module, part))
                        .iter()
                        .for_each(|&variable| found(variable, depth));
                }
                view => {
                    let depth = depth + u32::from(matches!(view, Type::Binder(..)));
                    later.extend(view.parts().rev().map(|part| (part, depth)));
                }
            }
        }
        self.free.entry(ty).or_insert(free.into()).clone()
    }
}
