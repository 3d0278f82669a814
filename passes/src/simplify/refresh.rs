//! Copies terms within their program, so that no node is shared and no variable is bound twice.

use std::convert::Infallible;

use rustc_hash::FxHashMap;
use sealc_ir::{
    Arm, Binder, Binds, Copier, DeclKind, EntitySet, Module, Node, TermId, TypeId, Var, descend,
    sugar, sugar_mut,
};

/// Returns `input` as a tree. A definition that repeats a node or a binder gets a copy of its body.
pub(super) fn unshared(input: &Module) -> Module {
    let (mut module, mut pending) = (input.clone(), Vec::new());
    let (mut terms, mut vars) = (EntitySet::new(), EntitySet::new());
    for (position, decl) in input.decls.iter().enumerate() {
        let DeclKind::Def(body) = decl.kind else { continue };
        let mut is_tree = true;
        pending.push(body);
        while let Some(id) = pending.pop() {
            is_tree &= terms.insert(id);
            input[id].term.for_each_child(|bound, child| {
                is_tree &= bound.is_none_or(|var| vars.insert(var));
                pending.extend(is_tree.then_some(child));
            });
        }
        if !is_tree {
            module.decls[position].kind = DeclKind::Def(refresh(&mut module, body));
        }
    }
    module
}

/// Returns a copy of the term `id` that shares no node and no bound variable with any other term.
pub(super) fn refresh(module: &mut Module, id: TermId) -> TermId {
    let (vars, parameters, types) = Default::default();
    let Ok(copy) = Refresher { module, vars, parameters, types }.term(id);
    copy
}

struct Refresher<'m> {
    module: &'m mut Module,
    /// The copy of each bound variable.
    vars: FxHashMap<Var, Var>,
    /// The copy of each bound type variable, as a type.
    parameters: FxHashMap<Var, TypeId>,
    /// A cache of types with `parameters` applied.
    types: FxHashMap<TypeId, TypeId>,
}

impl Copier for Refresher<'_> {
    type Error = Infallible;

    fn var(&mut self, var: Var) -> Var {
        self.vars.get(&var).copied().unwrap_or(var)
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        if self.parameters.is_empty() {
            return ty;
        }
        let copy = || self.module.types.substitute(ty, |var| self.parameters.get(&var).copied());
        *self.types.entry(ty).or_insert_with(copy)
    }

    fn term(&mut self, id: TermId) -> Result<TermId, Infallible> {
        let (Node { term, ty, span }, form) = (self.module[id], sugar(self.module).form(id));
        let node = Node { ty: self.ty(ty), term: descend(|| self.form(term, None))?, span };
        let copy = self.module.push(node);
        sugar_mut(self.module).set_form(copy, form);
        Ok(copy)
    }

    fn scope(&mut self, binds: Binds, var: Var, body: TermId) -> Result<Arm, Infallible> {
        let (binder, spelling) = (self.module[var], sugar(self.module).var(var));
        let copy = if let Binds::Type = binds {
            let copy = self.module.bind_type(binder);
            if self.parameters.insert(var, self.module[copy].ty).is_some() {
                self.types = FxHashMap::default();
            }
            copy
        } else {
            let ty = self.ty(binder.ty);
            self.module.bind(Binder { ty, ..binder })
        };
        sugar_mut(self.module).set_var(copy, spelling);
        self.vars.insert(var, copy);
        Ok(Arm { var: copy, body: self.term(body)? })
    }
}
