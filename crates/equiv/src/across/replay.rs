//! Runs evidence on the other program's definition, in that program and by the ordinary evaluator.

use sealc_ir::{
    Decl, DeclKind, EntityRef, Limits, Module, PrimaryMap, Side, Span, Term, TermId, TypeId, Var,
    is_phrase, renumber,
};

use super::link::Link;
use crate::denotation::{Denotation, Purpose};
use crate::plain::{Plain, add_untyped};
use crate::shape::Shapes;
use crate::subject::Subject;
use crate::witness::{Attempt, Draft, Failure};

/// What `right` gives with the other program's definition for its stand-in.
pub(super) fn right(draft: &Draft, link: &Link, plain: &Plain, limits: &Limits) -> Attempt<bool> {
    let mut module = plain.module.clone();
    let everything = draft.module.definitions().map(|(var, _)| var);
    let witness = Denotation::of(&draft.module, everything, Purpose::Proof, limits);
    let imported = import(&witness.module, &mut module);
    // What is assumed and not defined below is a singleton, as a key is.
    let unit = add_untyped(&mut module, Term::Unit);
    for decl in module.decls.iter_mut().filter(|decl| decl.kind == DeclKind::Assume) {
        decl.kind = DeclKind::Def(unit);
    }
    let mut theirs = add_untyped(&mut module, Term::Var(plain.wrapper(link.theirs)));
    for input in link.arguments() {
        let argument = add_untyped(&mut module, Term::Var(imported(input)));
        theirs = add_untyped(&mut module, Term::App(theirs, argument));
    }
    let stand_in = imported(draft.stand_in.ok_or(Failure::Inexpressible)?);
    module.decls.push(Decl::new(stand_in, DeclKind::Def(theirs)));
    for &([input, namesake], _) in &link.inputs {
        let value = add_untyped(&mut module, Term::Var(imported(input)));
        module.decls.push(Decl::new(plain.wrapper(namesake), DeclKind::Def(value)));
    }
    let run = add_untyped(&mut module, Term::Var(imported(draft.runs[1])));
    sealc_eval::injection(&module, run, limits)?
        .map(|side| side == Side::Left)
        .ok_or(Failure::Inexpressible)
}

/// Adds the declarations of `witness` without their labels and keys, and gives their new variables.
fn import(witness: &Module, module: &mut Module) -> impl Fn(Var) -> Var + use<> {
    let (subject, offset) = (Subject::new(witness, &mut Shapes::new()), module.vars().len());
    let var = move |var: Var| Var::new(offset + var.index());
    witness.vars().for_each(|_| _ = module.generate("_", TypeId::UNKNOWN, Span::default()));
    let (unit, mut images) = (add_untyped(module, Term::Unit), PrimaryMap::<TermId, TermId>::new());
    for (_, node) in witness.nodes() {
        let image = |id: TermId| images[id];
        let term = match node.term {
            Term::Unary(_, _, content) => module[image(content)].term,
            Term::App(function, key) if subject.is_irrelevant(witness[key].ty) => {
                module[image(function)].term
            }
            Term::Lam(key, body) if subject.is_irrelevant(witness[key].ty) => {
                Term::Let(var(key), unit, image(body))
            }
            Term::Binding(_, x, source, body) => Term::Let(var(x), image(source), image(body)),
            Term::Instance(op, ..) if is_phrase(op) => Term::Unit,
            shared => renumber(shared, var, image, |_| TypeId::UNKNOWN),
        };
        images.push(add_untyped(module, term));
    }
    module.decls.extend(witness.decls.iter().filter_map(|decl| match decl.kind {
        DeclKind::Alias(_) => None,
        DeclKind::Assume => Some(Decl::new(var(decl.var), DeclKind::Assume)),
        DeclKind::Def(body) => Some(Decl::new(var(decl.var), DeclKind::Def(images[body]))),
    }));
    var
}
