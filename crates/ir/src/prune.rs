//! Dead-code elimination on a whole program: a copy with only some of its declarations.

use std::sync::Arc;

use cranelift_entity::{EntitySet, SecondaryMap, packed_option::PackedOption};

use crate::sugar::{Dependency, Generic, GenericId, VarRole, VarSugar};
use crate::{
    Binder, DeclKind, Module, Node, Term, TermId, Type, TypeId, Var, empty_like, renumber,
};

/// Copies the declarations and generic definitions whose variables satisfy `is_root`, with all that
/// they use. The copy has no other node or type, so the rest of `module` may be ill formed.
///
/// Variables keep their ids. One that the copy does not mention gets the type [`TypeId::UNKNOWN`].
pub fn pruned(module: &Module, is_root: impl Fn(Var) -> bool) -> Module {
    let live = Live::of(module, &is_root);
    let mut copy = empty_like(module, module.dialect);
    copy.observer.clone_from(&module.observer);

    let mut types = SecondaryMap::with_default(TypeId::UNKNOWN);
    for (id, ty) in module.types.iter().filter(|&(id, _)| live.types.contains(id)) {
        types[id] = match ty.map(|part| types[part]) {
            Type::Binder(op, body) => copy.types.binder(op, module.types.hint(id), body),
            ty => copy.types.intern(ty),
        };
    }

    let mut generics = SecondaryMap::<GenericId, PackedOption<GenericId>>::new();
    for (id, generic) in module.sugar.generics.iter().filter(|(_, it)| is_root(it.var)) {
        let mut generic = generic.clone();
        if copy.sugar.generics.next_key() != id {
            renumber_dependencies(Arc::make_mut(&mut generic), |id| generics[id].unwrap());
        }
        generics[id] = copy.sugar.generics.push(generic).into();
    }

    for (var, binder) in module.vars() {
        let is_live = live.vars.contains(var);
        copy.bind(Binder {
            ty: if is_live { types[binder.ty] } else { TypeId::UNKNOWN },
            ..*binder
        });
        let sugar = if is_live { module.sugar.var(var) } else { VarSugar::default() };
        let role = match sugar.role {
            Some(VarRole::Instance(id)) => generics[id].expand().map(VarRole::Instance),
            role => role,
        };
        copy.sugar.set_var(var, VarSugar { role, ..sugar });
    }

    let mut terms = SecondaryMap::<TermId, PackedOption<TermId>>::new();
    for (id, node) in module.nodes().filter(|&(id, _)| live.terms.contains(id)) {
        let term = renumber(node.term, |var| var, |id| terms[id].unwrap(), |ty| types[ty]);
        let image = copy.push(Node { term, ty: types[node.ty], span: node.span });
        copy.sugar.set_form(image, module.sugar.form(id));
        terms[id] = image.into();
    }

    for decl in module.decls.iter().filter(|decl| live.vars.contains(decl.var)) {
        if let DeclKind::Def(body) = &mut copy.decls.push_mut(decl.clone()).kind {
            *body = terms[*body].unwrap();
        }
        if let Some(names) = module.quantifier_names.get(&decl.var) {
            let names = names.iter().map(|&(ty, name)| (types[ty], name));
            copy.quantifier_names.insert(decl.var, names.collect());
        }
    }
    copy
}

/// Gives each generic definition that `generic` uses the id that `image` says.
fn renumber_dependencies(generic: &mut Generic<Module>, image: impl Fn(GenericId) -> GenericId) {
    for (_, dependency) in &mut generic.dependencies {
        if let Dependency::Instance(id, _) = dependency {
            *id = image(*id);
        }
    }
}

/// The parts of a program that its roots reach.
#[derive(Default)]
struct Live {
    vars: EntitySet<Var>,
    terms: EntitySet<TermId>,
    types: EntitySet<TypeId>,
}

impl Live {
    fn of(module: &Module, is_root: &impl Fn(Var) -> bool) -> Live {
        let mut live = Live::default();
        for generic in module.sugar.generics.values().filter(|it| is_root(it.var)) {
            live.vars.insert(generic.var);
            for (_, dependency) in &generic.dependencies {
                if let &Dependency::Declared(var) = dependency {
                    live.vars.insert(var);
                }
            }
        }
        // A declaration comes before its uses, so one backward loop finds all that are used.
        for decl in module.decls.iter().rev() {
            if !is_root(decl.var) && !live.vars.contains(decl.var) {
                continue;
            }
            live.vars.insert(decl.var);
            match &decl.kind {
                DeclKind::Def(body) => live.mark_term(module, *body),
                DeclKind::Alias(params) => live.vars.extend(params.iter().copied()),
                DeclKind::Assume => {}
            }
        }
        live.types.extend(live.vars.iter().map(|var| module[var].ty));
        for (id, ty) in module.types.iter().rev() {
            if live.types.contains(id) {
                live.types.extend(ty.parts());
                live.vars.extend(if let Type::Param(var) = ty { Some(var) } else { None });
            }
        }
        live
    }

    fn mark_term(&mut self, module: &Module, root: TermId) {
        let mut later = vec![root];
        while let Some(id) = later.pop() {
            let Node { term, ty, .. } = module[id];
            self.terms.insert(id);
            self.types.insert(ty);
            match term {
                Term::Var(var) => _ = self.vars.insert(var),
                Term::Inject(_, ty, _) | Term::Instance(_, _, ty) | Term::Ascribe(_, ty) => {
                    _ = self.types.insert(ty)
                }
                _ => {}
            }
            term.for_each_child(|bound, child| {
                self.vars.extend(bound);
                later.extend((!self.terms.contains(child)).then_some(child));
            });
        }
    }
}
