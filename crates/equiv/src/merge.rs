//! Merges two programs of one calculus, so that a witness can use a definition from each.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Binder, Decl, DeclKind, EntityRef, Module, Node, PrimaryMap, Term, TermId, Type, Var, by_type,
    renumber,
};
use sealc_surface::adopt_sugar;

use crate::calculus;
use crate::correspondence::same_levels;
use crate::program::{Capability, ShapedProgram};
use crate::shape::Shapes;

/// Appends to `module` the definition `theirs` of `other` and all that it depends on. Returns the
/// merged program and the new variable of `theirs`. Names are primed where they clash, and
/// assumptions that both programs have are shared.
///
/// Returns `None` unless the result is a well-typed program with the same observer.
pub fn merge(module: &Module, other: &Module, theirs: Var) -> Option<(Module, Var)> {
    if module.dialect() != other.dialect() || !calculus::has_equivalence(module.dialect()) {
        return None;
    }
    let (levels, mut out) = (same_levels(module, other).ok()?, module.clone());
    let types = by_type(&other.types, |_, ty, known| {
        out.types.intern(match ty.map(|part| known[part]) {
            Type::Labelled(op, level, inner) => Type::Labelled(op, levels[level], inner),
            Type::Base(op, level) => Type::Base(op, levels[level]),
            ty @ (Type::Unknown | Type::Unit | Type::Bound(_) | Type::Param(_)) => ty,
            ty @ (Type::Fun(..) | Type::Pair(..) | Type::Sum(..) | Type::Binder(..)) => ty,
        })
    });

    let needed = ShapedProgram::new(other, &mut Shapes::new()).reach(&[theirs]);
    let assumed: FxHashSet<_> = other.assumptions().collect();
    // Two inputs are the same if their names and types are.
    // For keys and coercions the type decides.
    let identity = |module: &Module, var, ty| {
        (Capability::of(module, var).is_none().then(|| module.name(var).to_owned()), ty)
    };
    let shared: FxHashMap<_, _> =
        module.assumptions().map(|var| (identity(module, var, module[var].ty), var)).collect();
    let mut taken: FxHashSet<_> = module.decls.iter().map(|decl| out[decl.var].name).collect();
    let mut vars = PrimaryMap::new();
    for (var, &binder) in other.vars() {
        let (mut name, ty) = (other.name(var).to_owned(), types[binder.ty]);
        if let Some(&counterpart) =
            shared.get(&identity(other, var, ty)).filter(|_| assumed.contains(&var))
        {
            vars.push(counterpart);
            continue;
        }
        while needed.contains(&var) && name != "_" && !taken.insert(out.names.intern(&name)) {
            name.push('\'');
        }
        let name = out.names.intern(&name);
        vars.push(out.bind(Binder { name, ty, ..binder }));
    }

    let new = vars
        .iter()
        .map(|(var, &image)| [var, image])
        .filter(|it| it[1].index() >= module.vars().len());
    adopt_sugar(&mut out, other, new);

    let offset = out.nodes().len();
    let (var, term) = (|var: Var| vars[var], |id: TermId| TermId::new(offset + id.index()));
    for (_, &node) in other.nodes() {
        let copy = match renumber(node.term, var, term, |ty| types[ty]) {
            Term::Unary(op, level, inner) => Term::Unary(op, levels[level], inner),
            copy => copy,
        };
        out.push(Node { term: copy, ty: *types.get(node.ty)?, ..node });
    }
    for decl in other.decls.iter().filter(|decl| needed.contains(&decl.var)) {
        let new = var(decl.var);
        match decl.kind {
            DeclKind::Def(body) => out.decls.push(Decl::new(new, DeclKind::Def(term(body)))),
            _ if new.index() < module.vars().len() => {}
            _ => out.decls.push(Decl::new(new, DeclKind::Assume)),
        }
    }
    let observer = crate::observer(module);
    let sees_no_more = crate::observer(&out).iter().all(|&it| out.levels.is_visible(it, &observer));
    (sees_no_more && sealc_ir::verify(&out, &|_| String::new()).is_ok()).then(|| (out, var(theirs)))
}
