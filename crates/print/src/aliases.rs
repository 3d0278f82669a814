//! Which types are printed by name, so that output grows with the shared size of the types.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    DeclKind, EntitySet, Module, SecondaryMap, Term, Type, TypeId, Var, by_type, descend,
    is_phrase, is_quantifier,
};

use crate::skeleton::{Free, Skeletons, has_free_variables, renaming};
use crate::type_scope::TypeScope;

/// A type that recurs is named once it would take more nodes than this to write.
const LARGE: u32 = 24;

/// Whether a name could be clearer than `ty` itself.
pub(crate) fn deserves_name(ty: TypeId) -> bool {
    ![TypeId::UNKNOWN, TypeId::UNIT, TypeId::BOOL].contains(&ty)
}

/// How often each type will be written.
#[derive(Default)]
pub(crate) struct Mentions(SecondaryMap<TypeId, u8>);

impl Mentions {
    pub fn add(&mut self, ty: TypeId) {
        self.0[ty] = self.0[ty].saturating_add(1);
    }

    /// Counts the type that `term` is written with, if it has one.
    pub fn add_annotation(&mut self, module: &Module, term: Term) {
        match term {
            Term::Lam(var, _) => self.add(module[var].ty),
            Term::Let(var, value, _) if module[var].ty != module[value].ty => {
                self.add(module[var].ty)
            }
            Term::Instance(op, ..) if is_phrase(op) => {}
            Term::Inject(_, ty, _) | Term::Ascribe(_, ty) | Term::Instance(_, _, ty) => {
                self.add(ty)
            }
            Term::Var(_) | Term::Unit | Term::App(..) | Term::Let(..) | Term::Pair(..) => {}
            Term::Project(..) | Term::Case(..) => {}
            Term::Unary(..) | Term::Binding(..) | Term::Generic(..) => {}
        }
    }

    /// The types that are long, and whose skeleton would be written more than once.
    fn large(self, module: &Module, skeletons: &Skeletons) -> EntitySet<TypeId> {
        let mut mentions = Mentions::default();
        for (id, ty) in module.types.iter().rev() {
            let skeleton = skeletons.of(id);
            mentions.0[skeleton] = mentions.0[skeleton].saturating_add(self.0[id]);
            if mentions.0[id] > 0 {
                ty.parts().for_each(|part| mentions.add(skeletons.of(part)));
            }
        }
        let mut large = EntitySet::new();
        // A type weighs as many nodes as it takes to write, so one that has a name weighs one.
        by_type(&module.types, |id, ty, weights| {
            let weight = ty.parts().fold(1u32, |sum, part| sum.saturating_add(weights[part]));
            let is_large = weight > LARGE && mentions.0[skeletons.of(id)] > 1;
            large.extend(is_large.then_some(id));
            if is_large || id == TypeId::BOOL { 1 } else { weight }
        });
        large
    }
}

pub(crate) struct Alias {
    pub name: Rc<str>,
    pub ty: TypeId,
    pub params: Vec<Free>,
    /// What the user's alias calls its parameters.
    param_names: Vec<String>,
}

/// An alias with its arguments.
pub(crate) struct Instance {
    pub alias: Rc<Alias>,
    pub arguments: Vec<Free>,
}

/// The instances of aliases that one open type is.
#[derive(Default)]
struct Matches {
    /// How many aliases of its skeleton were tried.
    tried: usize,
    found: Vec<Rc<Instance>>,
}

pub(crate) struct Aliases {
    /// The types that must not be written out twice.
    pub large: EntitySet<TypeId>,
    skeletons: Skeletons,
    /// The user's aliases that are not declared yet.
    upcoming: FxHashMap<TypeId, Var>,
    user_names: FxHashMap<Var, Rc<Alias>>,
    /// The declared aliases: those without parameters by type, and the others by skeleton.
    closed: FxHashMap<TypeId, Rc<Instance>>,
    open: FxHashMap<TypeId, Vec<Rc<Alias>>>,
    matches: FxHashMap<TypeId, Matches>,
    /// Aliases that were used, and must be declared ahead of the current declaration.
    pending: Vec<Rc<Alias>>,
    hoisted: FxHashSet<Var>,
    free: FxHashMap<TypeId, Rc<[Free]>>,
    generated: usize,
}

impl Aliases {
    pub fn new(module: &Module, mentions: Mentions, scope: &mut TypeScope) -> Self {
        let (mut upcoming, mut named) = (FxHashMap::default(), Vec::new());
        for decl in &module.decls {
            if let DeclKind::Alias(params) = &decl.kind {
                let name = match module.name(decl.var) {
                    "_" => "_".to_owned(),
                    hint => {
                        upcoming.entry(module[decl.var].ty).or_insert(decl.var);
                        scope.claim(module, hint)
                    }
                };
                named.push((decl.var, name, params));
            }
        }
        let alias = |(var, name, params): (Var, String, &Vec<Var>)| {
            let claim = |&param: &Var| scope.claim_variable(module, module.name(param));
            let param_names: Vec<_> = params.iter().map(claim).collect();
            param_names.iter().rev().for_each(|name| scope.release(name));
            let params = params.iter().copied().map(Free::Param).collect();
            (var, Rc::new(Alias { name: name.into(), ty: module[var].ty, params, param_names }))
        };
        let skeletons = Skeletons::new(&module.types);
        let (closed, open, matches, hoisted, free) = Default::default();
        Aliases {
            large: mentions.large(module, &skeletons),
            skeletons,
            upcoming,
            user_names: named.into_iter().map(alias).collect(),
            closed,
            open,
            matches,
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

    /// Whether the closed type `ty` is written by name.
    pub fn is_named(&self, ty: TypeId) -> bool {
        self.large.contains(ty) || self.closed.contains_key(&ty)
    }

    /// Lets the user's alias `var` stand for its type from here on.
    pub fn mark_declared(&mut self, module: &Module, var: Var) {
        let (ty, alias) = (module[var].ty, self.user_names[&var].clone());
        let fits_everywhere = alias.params.is_empty() || {
            let free = self.free_variables(module, ty);
            free.len() == alias.params.len() && !matches!(module.types.view(ty), Type::Param(_))
        };
        if deserves_name(ty) && fits_everywhere && &*alias.name != "_" {
            self.declare(alias);
        }
        self.upcoming.remove(&ty);
    }

    fn declare(&mut self, alias: Rc<Alias>) {
        if alias.params.is_empty() {
            let instance = Instance { alias, arguments: Vec::new() };
            self.closed.entry(instance.alias.ty).or_insert(instance.into());
        } else {
            self.open.entry(self.skeletons.of(alias.ty)).or_default().push(alias);
        }
    }

    /// The alias to write for `ty`, which is made now if the type is large.
    pub fn find(
        &mut self,
        module: &Module,
        scope: &mut TypeScope,
        ty: TypeId,
    ) -> Option<Rc<Instance>> {
        match self.find_declared(module, scope, ty) {
            None if self.large.contains(ty) => Some(self.introduce(module, scope, ty)),
            known => known,
        }
    }

    /// A declared alias for `ty`. A small type has one only at the names of its parameters, since
    /// `Pin High` is no good name for a function of any other key.
    pub fn find_declared(
        &mut self,
        module: &Module,
        scope: &TypeScope,
        ty: TypeId,
    ) -> Option<Rc<Instance>> {
        if !has_free_variables(&module.types, ty) {
            return self.closed.get(&ty).cloned();
        }
        let candidates = self.open.get(&self.skeletons.of(ty))?;
        let Matches { tried, found } = self.matches.entry(ty).or_default();
        for alias in &candidates[std::mem::replace(tried, candidates.len())..] {
            let arguments = renaming(&module.types, &alias.params, [alias.ty, ty]);
            found.extend(
                arguments.map(|arguments| Instance { alias: alias.clone(), arguments }.into()),
            );
        }
        let has_own_names = |instance: &&Rc<Instance>| {
            let names = instance.arguments.iter().map(|&it| scope.outer_name(it));
            names.eq(instance.alias.param_names.iter().map(|name| Some(name.as_str())))
        };
        let any = || found.first().filter(|_| self.large.contains(ty));
        found.iter().find(has_own_names).or_else(any).cloned()
    }

    fn introduce(&mut self, module: &Module, scope: &mut TypeScope, ty: TypeId) -> Rc<Instance> {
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
                let name = scope.claim(module, &format!("_T{}", self.generated));
                Rc::new(Alias { name: name.into(), ty, params, param_names: Vec::new() })
            }
        };
        self.declare(alias.clone());
        self.pending.push(alias.clone());
        Rc::new(Instance { arguments: alias.params.clone(), alias })
    }

    /// An alias that is still to be declared, with a rank that is above those of its parts.
    pub fn next_pending(&mut self) -> Option<(TypeId, Rc<Alias>)> {
        self.pending.pop().map(|alias| (self.skeletons.of(alias.ty), alias))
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
            let has_variables = has_free_variables(&module.types, part);
            match module.types.view(part) {
                _ if !has_variables || !visited.insert((part, depth)) => {}
                Type::Param(var) => found(Free::Param(var), depth),
                Type::Bound(index) => found(Free::Bound(index), depth),
                _ if part != ty && (self.large.contains(part) || self.free.contains_key(&part)) => {
                    descend(|| self.free_variables(module, part))
                        .iter()
                        .for_each(|&variable| found(variable, depth));
                }
                view => {
                    let depth = depth + u32::from(is_quantifier(view));
                    later.extend(view.parts().rev().map(|part| (part, depth)));
                }
            }
        }
        self.free.entry(ty).or_insert(free.into()).clone()
    }
}
