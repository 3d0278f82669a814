//! Chooses which types are printed by an alias.
//!
//! Types are hash-consed, so a type may be exponentially longer as text than as a graph. A large
//! type that would be written twice gets an alias such as `_T1`, which keeps the output in
//! proportion to the graph.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{AliasId, SugarId, TypeSugars, VarRole};
use sealc_ir::{
    DeclKind, EntitySet, Module, Own, PrimaryMap, SecondaryMap, Term, Type, TypeId, Var, by_type,
    descend, is_quantifier, sugar,
};
use sealc_surface::data::Declared;

use crate::skeleton::{FreeVar, Skeletons, has_free_variables, renaming};
use crate::spellings::{Spelled, Spellings, deserves_name};
use crate::type_scope::TypeScope;

/// A type that occurs more than once gets an alias if it takes more nodes than this to write.
const LARGE: u32 = 24;

/// Returns the entry of the alias `var` in the sugar tables, if it has one.
pub(crate) fn alias_id(module: &Module, var: Var) -> Option<AliasId> {
    match sugar(module).var(var).role {
        Some(VarRole::Alias(alias)) => Some(alias),
        _ => None,
    }
}

/// Checks whether the alias `var` is *classic*: printed for every occurrence of its type whose
/// spelling has no name. Any other alias is printed only where a spelling names it.
pub(crate) fn is_classic(module: &Module, var: Var) -> bool {
    alias_id(module, var).is_none_or(|alias| sugar(module).shared.types.aliases[alias].is_classic)
}

/// Returns the type annotation that the outermost node of `term` may be printed with.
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

/// How often each type will be written, up to 255.
#[derive(Clone, Default)]
pub(crate) struct Mentions(SecondaryMap<TypeId, u8>);

impl Mentions {
    pub fn add(&mut self, ty: TypeId) {
        self.0[ty] = self.0[ty].saturating_add(1);
    }

    /// Returns the types that are long, and whose skeleton would be written more than once.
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
        // The weight of a type is the number of nodes that it takes to write, so an alias weighs 1.
        by_type(&module.types, |id, ty, weights| {
            let weight = ty.parts().fold(1u32, |sum, part| sum.saturating_add(weights[part]));
            let is_large = weight > LARGE && mentions.0[skeletons.of(id)] > 1;
            large.extend(is_large.then_some(id));
            if is_large || id == TypeId::BOOL { 1 } else { weight }
        });
        large
    }
}

/// An alias as it will be declared in the output: the user's, or a generated one.
pub(crate) struct Alias {
    pub name: Rc<str>,
    pub ty: TypeId,
    pub spelling: SugarId,
    pub params: Vec<FreeVar>,
    /// The printed names of the parameters. It is empty for a generated alias.
    param_names: Vec<String>,
}

/// An alias applied to type variables.
pub(crate) struct Instance {
    pub alias: Rc<Alias>,
    pub arguments: Vec<FreeVar>,
}

/// The ways found so far to write one open type as an instance of an alias.
#[derive(Default)]
struct Matches {
    /// How many of the aliases with this type's skeleton have been tried.
    tried: usize,
    found: Vec<Rc<Instance>>,
}

/// The aliases that are in scope at the current point of the output, and those still to be
/// declared.
pub(crate) struct Aliases {
    /// The types that must not be written out twice.
    pub large: EntitySet<TypeId>,
    pub spellings: Spellings,
    /// How many nodes each type takes if its spelling is unwritten.
    unwritten_sizes: PrimaryMap<TypeId, u32>,
    skeletons: Skeletons,
    /// The user's classic aliases whose declarations have not been reached yet, by type.
    upcoming: FxHashMap<TypeId, Var>,
    /// Every alias that the user declared.
    user_names: FxHashMap<Var, Rc<Alias>>,
    /// The declared aliases without parameters, by type.
    closed: FxHashMap<TypeId, Rc<Instance>>,
    /// The declared aliases with parameters, by skeleton.
    open: FxHashMap<TypeId, Vec<Rc<Alias>>>,
    matches: FxHashMap<TypeId, Matches>,
    /// Aliases that were used, and must be declared ahead of the current declaration.
    pending: Vec<Rc<Alias>>,
    /// The user's aliases that were needed, and so declared, before their place in the program.
    hoisted: FxHashSet<Var>,
    /// A cache for [`Aliases::free_variables`].
    free: FxHashMap<TypeId, Rc<[FreeVar]>>,
    /// How many aliases have been generated.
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
            let params = params.iter().copied().map(FreeVar::Param).collect();
            let spelling = alias_id(module, var)
                .map_or(SugarId::PLAIN, |it| sugar(module).shared.types.aliases[it].body);
            let (name, ty) = (name.into(), module[var].ty);
            (var, Rc::new(Alias { name, ty, spelling, params, param_names }))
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
            unwritten_sizes: by_type(&module.types, size),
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

    /// Returns how many aliases have been generated or hoisted so far.
    pub fn introduced_count(&self) -> usize {
        self.generated + self.hoisted.len()
    }

    /// Returns the user's alias `var`, unless it was hoisted and so is declared already.
    pub fn in_place(&self, var: Var) -> Option<Rc<Alias>> {
        self.user_names.get(&var).filter(|_| !self.hoisted.contains(&var)).cloned()
    }

    /// Checks whether a closed type will be written by an alias that its spelling does not name.
    pub fn is_named(&self, sugars: &TypeSugars, spelled @ Spelled(ty, spelling): Spelled) -> bool {
        self.is_large(sugars, spelled)
            || (sugars.is_nameless(spelling) && self.closed.contains_key(&ty))
    }

    /// Checks whether a type occurs more than once, and is long even with the names in its
    /// spelling.
    fn is_large(&self, sugars: &TypeSugars, Spelled(ty, spelling): Spelled) -> bool {
        self.large.contains(ty)
            && match spelling {
                SugarId::PLAIN => true,
                _ if sugars.is_nameless(spelling) => self.unwritten_sizes[ty] > LARGE,
                _ => sugars.size(spelling) > 4 * LARGE,
            }
    }

    /// Lets the user's alias `var` stand for its type from here on.
    pub fn mark_declared(&mut self, module: &Module, var: Var) {
        let (ty, alias) = (module[var].ty, self.user_names[&var].clone());
        if let Some(id) = alias_id(module, var) {
            let params = alias
                .params
                .iter()
                .filter_map(|it| if let FreeVar::Param(var) = *it { Some(var) } else { None });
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

    /// Returns the alias to write for a type whose spelling names none. A large type that has no
    /// alias yet gets one.
    pub fn find(
        &mut self,
        module: &Module,
        sugars: &TypeSugars,
        scope: &mut TypeScope,
        spelled: Spelled,
    ) -> Option<Rc<Instance>> {
        let is_large = self.is_large(sugars, spelled);
        if !is_large && !sugars.is_nameless(spelled.1) {
            return None;
        }
        match self.find_declared(module, scope, spelled.0) {
            None if is_large => Some(self.introduce(module, scope, spelled)),
            known => known,
        }
    }

    /// Returns a declared alias for `ty`.
    ///
    /// A small open type gets an alias only if its variables have the same names as the alias's
    /// parameters. `type Pin High = High -> bool` is a misleading name for `Low -> bool`.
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

    /// Makes an alias for a large type. If the user declares one later, that one is hoisted
    /// instead.
    fn introduce(
        &mut self,
        module: &Module,
        scope: &mut TypeScope,
        Spelled(ty, spelling): Spelled,
    ) -> Rc<Instance> {
        let params = self.free_variables(module, ty).to_vec();
        let declared_later =
            self.upcoming.get(&ty).filter(|var| self.user_names[var].params.len() == params.len());
        let alias = match declared_later {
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

    /// Takes an alias that is still to be declared, with a key that sorts it after the aliases of
    /// its parts.
    pub fn next_pending(&mut self) -> Option<(TypeId, Rc<Alias>)> {
        self.pending.pop().map(|alias| (self.skeletons.of(alias.ty), alias))
    }

    /// Returns the free variables of `ty`, in the order in which they first occur.
    fn free_variables(&mut self, module: &Module, ty: TypeId) -> Rc<[FreeVar]> {
        if let Some(known) = self.free.get(&ty) {
            return known.clone();
        }
        let (mut free, mut seen) = (Vec::new(), FxHashSet::default());
        let mut found = |variable, depth| {
            let outside = match variable {
                FreeVar::Bound(index) => u32::checked_sub(index, depth).map(FreeVar::Bound),
                param => Some(param),
            };
            free.extend(outside.filter(|&variable| seen.insert(variable)));
        };
        let (mut worklist, mut visited) = (vec![(ty, 0)], FxHashSet::default());
        while let Some((part, depth)) = worklist.pop() {
            let has_variables = has_free_variables(&module.types, part);
            match module.types.view(part) {
                _ if !has_variables || !visited.insert((part, depth)) => {}
                Type::Param(var) => found(FreeVar::Param(var), depth),
                Type::Bound(index) => found(FreeVar::Bound(index), depth),
                _ if part != ty && (self.large.contains(part) || self.free.contains_key(&part)) => {
                    descend(|| self.free_variables(module, part))
                        .iter()
                        .for_each(|&variable| found(variable, depth));
                }
                view => {
                    let depth = depth + u32::from(is_quantifier(view));
                    worklist.extend(view.parts().rev().map(|part| (part, depth)));
                }
            }
        }
        self.free.entry(ty).or_insert(free.into()).clone()
    }
}
