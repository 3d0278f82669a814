//! One definition as a program of its own, for a hover or a derivation, even if it has errors.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::Token;
use sealc_ir::sugar::{Dependency, SugarLayer, TermSugar, VarRole, VarSugar};
use sealc_ir::{
    Decl, DeclKind, Module, Node, Term, TermId, TypeId, Types, Var, mark_partial, pruned,
    replace_node, sugar, sugar_mut,
};
use sealc_surface::generics::{Extender, printable_template};

use crate::{Declaration, Outline};

/// A definition with the types that inference has found in it.
pub struct Inspection {
    /// A program that ends with the definition, and may be ill typed. A type or a level that is not
    /// known is shown as `_`.
    pub module: Module,
    /// The variable of the definition.
    pub definition: Var,
    /// Each subterm that does not fit its place, with the type that the place needs and a copy of
    /// the subterm. The copy has the spelling of its own type, and the subterm that of the needed one.
    pub mismatches: FxHashMap<TermId, (TypeId, TermId)>,
    /// Whether the definition's body is the term that was written. It is not if some part of that
    /// could not be built.
    pub is_as_written: bool,
}

impl Outline {
    /// Returns the definition of `declaration`, which is one of this outline's, unless it is no
    /// definition or its head does not parse. `module` is the program that was elaborated with the outline.
    pub fn inspect(&self, declaration: &Declaration, module: &Module) -> Option<Inspection> {
        let (_, var) = declaration.name.filter(|_| declaration.keyword == Token::Def)?;
        let generic = sugar(module).generics.values().find(|generic| generic.var == var);
        let (mut program, definition, dependencies) = match (&declaration.definition, generic) {
            (Some(faulty), _) => {
                let others = FxHashSet::from_iter(self.faulty_definitions());
                let is_root =
                    |var| var == faulty.var || (var < faulty.var && !others.contains(&var));
                let mut program = pruned(self.whole.as_ref()?, is_root);
                program.levels = faulty.levels.clone();
                (program, faulty.var, &faulty.dependencies[..])
            }
            (None, Some(generic)) => {
                let template = printable_template(module, generic, &mut Extender::default());
                (template, generic.definition.0, &generic.dependencies[..])
            }
            (None, None) => (pruned(module, |it| it <= var), var, &[][..]),
        };
        let (_, body) = program.definitions().rfind(|&(var, _)| var == definition)?;
        program.observer.clone_from(&module.observer);
        mark_partial(&mut program);
        mark_operators(&mut program, dependencies);
        assume_undeclared(&mut program, body);
        let mismatches = remove_casts(&mut program);
        let is_as_written = declaration.definition.as_ref().is_none_or(|it| it.is_as_written);
        Some(Inspection { module: program, definition, mismatches, is_as_written })
    }
}

/// Lets each variable among `dependencies` that stands for an operator be printed as that operator.
fn mark_operators(module: &mut Module, dependencies: &[(Var, Dependency)]) {
    for &(var, ref dependency) in dependencies {
        if let &Dependency::Primitive(primitive) = dependency {
            let role = Some(VarRole::Primitive(primitive));
            sugar_mut(module).set_var(var, VarSugar { ty: None, role });
        }
    }
}

/// Assumes each variable that is free in `body` and has no declaration, such as a hole or a faulty
/// definition.
fn assume_undeclared(module: &mut Module, body: TermId) {
    let mut known = FxHashSet::from_iter(module.decls.iter().map(|decl| decl.var));
    for (_, node) in module.nodes() {
        node.term.for_each_child(|bound, _| known.extend(bound));
    }
    let mut undeclared = Vec::new();
    module.for_each_use(body, |var| undeclared.extend(known.insert(var).then_some(var)));
    let last = module.decls.len() - 1;
    let assumptions = undeclared.into_iter().map(|var| Decl::new(var, DeclKind::Assume));
    module.decls.splice(last..last, assumptions);
}

/// Replaces each cast by the term in it, and returns the mismatches. A cast is an ascription that
/// its term does not fit. It is no mismatch if only the error type keeps the term from fitting.
fn remove_casts(module: &mut Module) -> FxHashMap<TermId, (TypeId, TermId)> {
    let ascriptions = module.nodes().filter_map(|(id, node)| match node.term {
        Term::Ascribe(term, needed) => Some((id, term, needed)),
        _ => None,
    });
    let mut casts = Vec::from_iter(ascriptions);
    casts.retain(|&(_, term, needed)| module.typing().expect(term, needed).is_err());
    let mut mismatches = FxHashMap::default();
    for (cast, term, needed) in casts {
        let (found, sugar) = (module[term], sugar_mut(module));
        let ty = sugar.shared.forms.from(sugar.form(cast)).find_map(|written| written.ty);
        let written = SugarLayer { form: TermSugar::Typed, ty, inner: sugar.form(term) };
        let form = sugar.shared_mut().forms.push(written);
        sugar.set_form(cast, form);
        let is_echo = agree_apart_from_errors(&module.types, [found.ty, needed]);
        let ty = if is_echo && needed != TypeId::UNKNOWN { needed } else { found.ty };
        replace_node(module, cast, Node { ty, ..found });
        mismatches.extend((!is_echo).then_some((cast, (needed, term))));
    }
    mismatches
}

/// Whether `both` types are the same wherever neither has the error type.
fn agree_apart_from_errors(types: &Types, both: [TypeId; 2]) -> bool {
    let (mut later, mut seen) = (vec![both], FxHashSet::default());
    while let Some([a, b]) = later.pop() {
        if a == b || [a, b].contains(&TypeId::UNKNOWN) || !seen.insert([a, b]) {
            continue;
        }
        let [a, b] = [types.view(a), types.view(b)];
        if a.map(|_| TypeId::UNIT) != b.map(|_| TypeId::UNIT) {
            return false;
        }
        later.extend(a.parts().zip(b.parts()).map(<[_; 2]>::from));
    }
    true
}
