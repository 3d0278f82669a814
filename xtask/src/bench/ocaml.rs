//! Writes a DCC program as OCaml, with its labels erased: `eta` is dropped, and `bind` is `let`.

use std::fmt::Write;

use sealc::Module;
use sealc::ir::{DeclKind, Term, TermId, Type, TypeId};

pub fn erased(module: &Module) -> String {
    let mut out =
        "type ('a, 'b) sum = Inl of 'a | Inr of 'b\ntype boolean = (unit, unit) sum\n".to_owned();
    for decl in &module.decls {
        let body = match decl.kind {
            DeclKind::Def(body) => term(module, body),
            DeclKind::Assume => "assert false".to_owned(),
            DeclKind::Alias(_) => continue,
        };
        _ = writeln!(out, "let {} : {} = {body}", decl.var, ty(module, module[decl.var].ty));
    }
    out
}

fn ty(module: &Module, id: TypeId) -> String {
    let part = |part| ty(module, part);
    match module.types.view(id) {
        _ if id == TypeId::BOOL => "boolean".to_owned(),
        Type::Fun(a, b) => format!("({} -> {})", part(a), part(b)),
        Type::Pair(a, b) => format!("({} * {})", part(a), part(b)),
        Type::Sum(a, b) => format!("({}, {}) sum", part(a), part(b)),
        Type::Labelled(_, _, content) => part(content),
        _ => "unit".to_owned(),
    }
}

fn term(module: &Module, id: TermId) -> String {
    let part = |part| term(module, part);
    match module[id].term {
        Term::Var(var) => var.to_string(),
        Term::Unit => "()".to_owned(),
        Term::Lam(var, body) => {
            format!("(fun ({var} : {}) -> {})", ty(module, module[var].ty), part(body))
        }
        Term::App(function, argument) => format!("({} {})", part(function), part(argument)),
        Term::Let(var, value, body) | Term::Binding(_, var, value, body) => {
            format!("(let {var} = {} in {})", part(value), part(body))
        }
        Term::Pair(first, second) => format!("({}, {})", part(first), part(second)),
        Term::Project(side, pair) => format!("({} {})", side.pick(["fst", "snd"]), part(pair)),
        Term::Inject(side, _, content) => {
            format!("({} {})", side.pick(["Inl", "Inr"]), part(content))
        }
        Term::Case(scrutinee, [left, right]) => {
            format!(
                "(match {} with Inl {} -> {} | Inr {} -> {})",
                part(scrutinee),
                left.var,
                part(left.body),
                right.var,
                part(right.body)
            )
        }
        Term::Unary(_, _, inner)
        | Term::Ascribe(inner, _)
        | Term::Generic(_, _, inner)
        | Term::Instance(_, inner, _) => part(inner),
    }
}
