//! Copies the finished [`Tree`] into the output.
//!
//! The copy gives each term its type afresh. So it also finishes the substitutions for type
//! variables, and under subtyping it finds the smaller types that the contractions have left.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::VarRole;
use sealc_ir::{
    AnyCalculus, Decl, DeclKind, Limits, Module, Origin, Term, TermId, TypeId, Var, sugar,
};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate};
use sealc_surface::is_generated_alias;

use super::coercions::coercion_levels;
use super::tree::Tree;

/// Copies the declarations of `tree` that are still needed, as a run of the pass `P`.
pub(super) fn write<P>(mut tree: Tree, limits: Limits) -> Outcome<Module>
where
    P: Pass<From = AnyCalculus, To = AnyCalculus>,
{
    let decls = std::mem::take(&mut tree.module.decls);
    let needed = decls.into_iter().filter_map(|Decl { var, kind, comment }| {
        let kind = match kind {
            DeclKind::Def(_) => DeclKind::Def(tree.body(var)?),
            DeclKind::Alias(_) if is_shorthand(&tree.module, var) => return None,
            DeclKind::Assume if is_spare_coercion(&tree, var) => return None,
            kind => kind,
        };
        Some(Decl { var, kind, comment })
    });
    tree.module.decls = needed.collect();

    let mut cx = Rewriter::new::<P>((&tree.module).into(), limits);
    let closed = tree.type_arguments.keys().filter(|&&ty| !tree.module.types.has_params(ty));
    let mut substitution =
        Substitution { ready: closed.copied().collect(), variables: tree.type_arguments };
    cx.program(&mut substitution)?;
    Ok(cx.out)
}

/// Whether the printer generated the alias `var`, such as `_T1`. It generates again those that it
/// needs.
fn is_shorthand(module: &Module, var: Var) -> bool {
    let has_members = matches!(sugar(module).var(var).role,
        Some(VarRole::Alias(it)) if sugar(module).shared.types.aliases[it].data.is_some());
    is_generated_alias(module.name(var)) && !has_members
}

/// Whether `var` is a coercion that a pass has assumed and that nothing uses.
fn is_spare_coercion(tree: &Tree, var: Var) -> bool {
    tree.use_count(var) == 0
        && tree.module[var].origin == Origin::Generated
        && coercion_levels(&tree.module, var).is_some()
}

/// Copies terms, and substitutes types for type variables.
struct Substitution {
    /// The type variables that stand for each type, until that type is in scope.
    variables: FxHashMap<TypeId, Vec<Var>>,
    /// The types that have just come into scope.
    ready: Vec<TypeId>,
}

impl Translate<AnyCalculus, AnyCalculus> for Substitution {
    fn term(
        &mut self,
        cx: &mut Rewriter<'_, AnyCalculus, AnyCalculus>,
        id: TermId,
    ) -> Outcome<TermId> {
        while let Some(ty) = self.ready.pop() {
            for var in self.variables.remove(&ty).unwrap_or_default() {
                let argument = cx.ty(ty);
                cx.substitute_type(var, argument);
                self.ready.push(cx.input[var].ty);
            }
        }
        if let Term::Generic(_, var, _) = cx.input.term(id) {
            self.ready.push(cx.input[var].ty);
        }
        cx.copy(self, id)
    }
}
