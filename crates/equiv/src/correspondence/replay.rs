//! Runs a witness on the second program's definition, using the ordinary evaluator.

use sealc_ir::{
    Arm, Decl, DeclKind, EntityRef, Limits, Module, Own, PrimaryMap, Side, Span, Term, TermId,
    TypeId, Var, renumber,
};

use super::link::Link;
use crate::denotation::{Denotation, Purpose};
use crate::erasure::{WrappedProgram, add_untyped};
use crate::program::ShapedProgram;
use crate::semantics;
use crate::shape::Shapes;
use crate::witness::{Attempt, Draft, Elimination, Failure};

/// The second program and a witness, joined into one untyped program. The second program's
/// definition replaces the assumption that stood in for it in the witness.
pub(super) struct Replay {
    module: Module,
    stand_in: Var,
    /// The witness's definition `right`.
    run: Var,
    /// The copy of each term of the witness. The map is empty if the calculus has nonstandard
    /// forms, since those are replaced by their meanings only in whole definitions.
    terms: PrimaryMap<TermId, TermId>,
}

impl Replay {
    /// Evaluates the witness's definition `right` to a boolean.
    pub fn right(&mut self, limits: &Limits) -> Attempt<bool> {
        let run = add_untyped(&mut self.module, Term::Var(self.run));
        let side = sealc_eval::injection(&self.module, run, limits)?;
        side.map(|side| side == Side::Left).ok_or(Failure::Inexpressible)
    }

    /// Applies `eliminations` to the second program's definition,
    /// and returns the tag of the result.
    pub fn tag(&mut self, eliminations: &[Elimination], limits: &Limits) -> Option<Side> {
        let mut term = add_untyped(&mut self.module, Term::Var(self.stand_in));
        for &elimination in eliminations {
            let next = match elimination {
                Elimination::Apply(input) => Term::App(term, *self.terms.get(input)?),
                Elimination::Unlock(_) | Elimination::Open => continue,
                Elimination::Project(side) => Term::Project(side, term),
                Elimination::Enter(_) => {
                    let var = self.module.generate("_", TypeId::UNKNOWN, Span::default());
                    let body = add_untyped(&mut self.module, Term::Var(var));
                    Term::Case(term, [Arm { var, body }; 2])
                }
            };
            term = add_untyped(&mut self.module, next);
        }
        sealc_eval::injection(&self.module, term, limits).ok()?
    }
}

/// Joins the witness `draft` to the second program, whose erasing wrappers are in `wrapped`.
pub(super) fn join(
    draft: &Draft,
    link: &Link,
    wrapped: &WrappedProgram,
    limits: &Limits,
) -> Attempt<Replay> {
    let mut module = wrapped.module.clone();
    let everything = draft.module.definitions().map(|(var, _)| var);
    let witness = Denotation::of(&draft.module, everything, Purpose::Proof, limits);
    let (imported, terms) = import(&witness.module, &mut module);
    // An assumption that is not defined below has only one value, like a key, so `()` will do.
    let unit = add_untyped(&mut module, Term::Unit);
    for decl in module.decls.iter_mut().filter(|decl| decl.kind == DeclKind::Assume) {
        decl.kind = DeclKind::Def(unit);
    }
    let mut theirs = add_untyped(&mut module, Term::Var(wrapped.wrapper(link.theirs)));
    for input in link.arguments() {
        let argument = add_untyped(&mut module, Term::Var(imported(input)));
        theirs = add_untyped(&mut module, Term::App(theirs, argument));
    }
    let stand_in = imported(draft.stand_in.ok_or(Failure::Inexpressible)?);
    module.decls.push(Decl::new(stand_in, DeclKind::Def(theirs)));
    for &([input, counterpart], _) in &link.inputs {
        let value = add_untyped(&mut module, Term::Var(imported(input)));
        module.decls.push(Decl::new(wrapped.wrapper(counterpart), DeclKind::Def(value)));
    }
    let terms =
        if semantics::has_nonstandard_forms(&draft.module) { PrimaryMap::new() } else { terms };
    Ok(Replay { module, stand_in, run: imported(draft.runs[1]), terms })
}

/// Copies the declarations of `witness` into `module`, without labels and keys. Returns the copy of
/// each variable and of each term.
fn import(
    witness: &Module,
    module: &mut Module,
) -> (impl Fn(Var) -> Var + use<>, PrimaryMap<TermId, TermId>) {
    let (program, offset) = (ShapedProgram::new(witness, &mut Shapes::new()), module.vars().len());
    let var = move |var: Var| Var::new(offset + var.index());
    witness.vars().for_each(|_| _ = module.generate("_", TypeId::UNKNOWN, Span::default()));
    let (unit, mut images) = (add_untyped(module, Term::Unit), PrimaryMap::<TermId, TermId>::new());
    for (_, node) in witness.nodes() {
        let image = |id: TermId| images[id];
        let term = match node.term {
            Term::Unary(_, _, content) => module[image(content)].term,
            Term::App(function, key) if program.is_irrelevant(witness[key].ty) => {
                module[image(function)].term
            }
            Term::Lam(key, body) if program.is_irrelevant(witness[key].ty) => {
                Term::Let(var(key), unit, image(body))
            }
            Term::Binding(_, x, source, body) => Term::Let(var(x), image(source), image(body)),
            term if Own::phrase(term).is_some() => Term::Unit,
            shared => renumber(shared, var, image, |_| TypeId::UNKNOWN),
        };
        images.push(add_untyped(module, term));
    }
    module.decls.extend(witness.decls.iter().filter_map(|decl| match decl.kind {
        DeclKind::Alias(_) => None,
        DeclKind::Assume => Some(Decl::new(var(decl.var), DeclKind::Assume)),
        DeclKind::Def(body) => Some(Decl::new(var(decl.var), DeclKind::Def(images[body]))),
    }));
    (var, images)
}
