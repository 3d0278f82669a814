//! Which types are printed by name, so that output grows with the shared size of the types.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{AliasId, SugarId, TypeSugars, VarRole};
use sealc_ir::{
    DeclKind, EntitySet, Module, Own, PrimaryMap, SecondaryMap, Term, Type, TypeId, Var, by_type,
    descend, is_quantifier, sugar,
};
use sealc_surface::data::Declared;

use crate::skeleton::{Free, Skeletons, has_free_variables, renaming};
use crate::spellings::{Spelled, Spellings, deserves_name};
use crate::type_scope::TypeScope;

/// A type that recurs is named once it would take more nodes than this to write.
const LARGE: u32 = 24;

/// The sugar of the alias `var`, if it has any.
pub(crate) fn sugared(module: &Module, var: Var) -> Option<AliasId> {
    match sugar(module).var(var).role {
        Some(VarRole::Alias(alias)) if sugar(module).is_used => Some(alias),
        _ => None,
    }
}

/// Whether the alias `var` stands in for its type wherever no spelling says otherwise.
pub(crate) fn is_classic(module: &Module, var: Var) -> bool {
    sugared(module, var).is_none_or(|alias| sugar(module).shared.types.aliases[alias].is_classic)
}

/// Whether `spelling` has no name in it.
pub(crate) fn is_silent(spelling: SugarId) -> bool {
    spelling == SugarId::PLAIN || spelling == SugarId::UNWRITTEN
}

/// The type that `term` is written with, if it has one.
pub(crate) fn annotation(module: &Module, term: Term) -> Option<TypeId> {
    match term {
        Term::Lam(var, _) => Some(module[var].ty),
        Term::Let(var, value, _) => Some(module[var].ty).filter(|&ty| ty != module[value].ty),
        Term::Instance(..) => Own::of(term)?.type_argument(),
        Term::Inject(_, ty, _) | Term::Ascribe(_, ty) => Some(ty),
        Term::Var(_) | Term::Unit | Term::App(..) | Term::Pair(..) | Term::Project(..) => None,
        Term::Case(..) | Term::Unary(..) | Term::Binding(..) | Term::Generic(..) => None,
    }
}

/// How often each type will be written.
#[derive(Clone, Default)]
pub(crate) struct Mentions(SecondaryMap<TypeId, u8>);

impl Mentions {
    pub fn add(&mut self, ty: TypeId) {
        self.0[ty] = self.0[ty].saturating_add(1);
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
    pub spelling: SugarId,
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
    pub spellings: Spellings,
    /// How many nodes each type takes if nobody wrote it. Empty in a program without sugar.
    unwritten_sizes: PrimaryMap<TypeId, u32>,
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
    pub fn new(
        module: &Module,
        mentions: Mentions,
        spellings: Spellings,
        scope: &mut TypeScope,
    ) -> Self {
        let (mut upcoming, mut named) = (FxHashMap::default(), Vec::new());
        for decl in &module.decls {
            if let DeclKind::Alias(params) = &decl.kind {
                let name = match module.name(decl.var) {
                    "_" => "_".to_owned(),
                    hint => {
                        if is_classic(module, decl.var) {
                            upcoming.entry(module[decl.var].ty).or_insert(decl.var);
                        }
                        scope.claim(module, hint, params.len())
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
            let spelling = sugared(module, var)
                .map_or(SugarId::PLAIN, |it| sugar(module).shared.types.aliases[it].body);
            (
                var,
                Rc::new(Alias {
                    name: name.into(),
                    ty: module[var].ty,
                    spelling,
                    params,
                    param_names,
                }),
            )
        };
        let skeletons = Skeletons::new(&module.types);
        let (closed, open, matches, hoisted, free) = Default::default();
        let size =
            |id, ty: Type, sizes: &PrimaryMap<_, u32>| match spellings.guesses.contains_key(&id) {
                true => 1,
                false => ty.parts().fold(1u32, |sum, part| sum.saturating_add(sizes[part])),
            };
        Aliases {
            large: mentions.large(module, &skeletons),
            unwritten_sizes: if sugar(module).is_used {
                by_type(&module.types, size)
            } else {
                PrimaryMap::new()
            },
            spellings,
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

    /// How many aliases were made, or moved ahead, for the types so far.
    pub fn choices(&self) -> usize {
        self.generated + self.hoisted.len()
    }

    /// The user's alias `var`, unless it had to be declared earlier than it was written.
    pub fn in_place(&self, var: Var) -> Option<Rc<Alias>> {
        self.user_names.get(&var).filter(|_| !self.hoisted.contains(&var)).cloned()
    }

    /// Whether a closed type is written by an alias that its spelling does not ask for.
    pub fn is_named(&self, sugars: &TypeSugars, spelled @ Spelled(ty, spelling): Spelled) -> bool {
        self.is_large(sugars, spelled) || (is_silent(spelling) && self.closed.contains_key(&ty))
    }

    /// Whether a type recurs, and is long even with the names that its spelling has.
    fn is_large(&self, sugars: &TypeSugars, Spelled(ty, spelling): Spelled) -> bool {
        self.large.contains(ty)
            && match spelling {
                SugarId::PLAIN => true,
                SugarId::UNWRITTEN => self.unwritten_sizes.get(ty).is_none_or(|&size| size > LARGE),
                _ => sugars.size(spelling) > 4 * LARGE,
            }
    }

    /// Lets the user's alias `var` stand for its type from here on.
    pub fn mark_declared(&mut self, module: &Module, var: Var) {
        let (ty, alias) = (module[var].ty, self.user_names[&var].clone());
        if let Some(id) = sugared(module, var) {
            let params = alias
                .params
                .iter()
                .filter_map(|it| if let Free::Param(var) = *it { Some(var) } else { None });
            let data = sugar(module).shared.types.aliases[id].data.as_ref();
            self.spellings.declare(
                id,
                Declared::new(module, data, var, params.collect()),
                &alias.name,
            );
        }
        if !is_classic(module, var) {
            return;
        }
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

    /// The alias to write for a type whose spelling names none. One is made now if the type is
    /// large.
    pub fn find(
        &mut self,
        module: &Module,
        sugars: &TypeSugars,
        scope: &mut TypeScope,
        spelled: Spelled,
    ) -> Option<Rc<Instance>> {
        let is_large = self.is_large(sugars, spelled);
        // A classic alias at its own parameters is spelled by just those.
        let is_nameless = is_silent(spelled.1)
            || (sugars.is_nameless(spelled.1) && has_free_variables(&module.types, spelled.0));
        if !is_large && !is_nameless {
            return None;
        }
        match self.find_declared(module, scope, spelled.0) {
            None if is_large => Some(self.introduce(module, scope, spelled)),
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

    fn introduce(
        &mut self,
        module: &Module,
        scope: &mut TypeScope,
        Spelled(ty, spelling): Spelled,
    ) -> Rc<Instance> {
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
                let name = scope.claim(module, &format!("_T{}", self.generated), params.len());
                Rc::new(Alias { name: name.into(), ty, spelling, params, param_names: Vec::new() })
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
