//! Two programs of one calculus as one, so that a witness can hold a definition of each.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Binder, Decl, DeclKind, EntityRef, Module, Node, Term, TermId, Type, TypeId, Var};

use crate::across::same_levels;
use crate::shape::Shapes;
use crate::subject::{self, Authority, Subject};

/// `module` followed by the definition `theirs` of `other` and all that it needs, with the new
/// variable of that definition. Names are primed where they clash, and assumptions are shared.
///
/// It is `None` unless the result is a well-typed program with the same observer.
pub fn merge(module: &Module, other: &Module, theirs: Var) -> Option<(Module, Var)> {
    if module.dialect() != other.dialect() || !subject::has_equivalence(module.dialect()) {
        return None;
    }
    let (levels, mut out) = (same_levels(module, other).ok()?, module.clone());
    let mut types = Vec::<TypeId>::new();
    for (_, ty) in other.types.iter() {
        types.push(out.types.intern(match ty.map(|part| types[part.index()]) {
            Type::Labelled(op, level, inner) => Type::Labelled(op, levels[level.index()], inner),
            Type::Base(op, level) => Type::Base(op, levels[level.index()]),
            ty => ty,
        }));
    }

    let needed = Subject::new(other, &mut Shapes::new()).reach(&[theirs]);
    let assumed: FxHashSet<_> = other.assumptions().collect();
    // An input is known by its name, and a key or coercion by its type.
    let identity = |module: &Module, var, ty| {
        (Authority::of(module, var).is_none().then(|| module.name(var).to_owned()), ty)
    };
    let shared: FxHashMap<_, _> =
        module.assumptions().map(|var| (identity(module, var, module[var].ty), var)).collect();
    let mut taken: FxHashSet<_> = module.decls.iter().map(|decl| out[decl.var].name).collect();
    let mut vars = Vec::new();
    for (var, &binder) in other.vars() {
        let (mut name, ty) = (other.name(var).to_owned(), types[binder.ty.index()]);
        if let Some(&twin) =
            shared.get(&identity(other, var, ty)).filter(|_| assumed.contains(&var))
        {
            vars.push(twin);
            continue;
        }
        while needed.contains(&var) && name != "_" && !taken.insert(out.names.intern(&name)) {
            name.push('\'');
        }
        let name = out.names.intern(&name);
        vars.push(out.bind(Binder { name, ty, ..binder }));
    }

    let offset = out.nodes().len();
    let (var, term) = (|var: Var| vars[var.index()], |id: TermId| TermId::new(offset + id.index()));
    for (_, &node) in other.nodes() {
        let copy = match node.term.map(var, term, |ty| types[ty.index()]) {
            Term::Unary(op, level, inner) => Term::Unary(op, levels[level.index()], inner),
            copy => copy,
        };
        out.push(Node { term: copy, ty: *types.get(node.ty.index())?, ..node });
    }
    for decl in other.decls.iter().filter(|decl| needed.contains(&decl.var)) {
        let new = var(decl.var);
        match decl.kind {
            DeclKind::Def(body) => out.decls.push(Decl::new(new, DeclKind::Def(term(body)))),
            _ if new.index() < module.vars().len() => {}
            _ => out.decls.push(Decl::new(new, DeclKind::Assume)),
        }
    }
    let observer = subject::observer(module);
    let sees_no_more =
        subject::observer(&out).iter().all(|&it| out.levels.is_visible(it, &observer));
    (sees_no_more && sealc_syntax::verify(&out).is_ok()).then(|| (out, var(theirs)))
}
