//! Writes a DCC program as terms of the Redex model in `dcc.rkt`.

use std::fmt::Write;

use sealc::Module;
use sealc::ir::{DeclKind, Level, Term, TermId, Type, TypeId};

use crate::Result;

/// Returns whether the levels of `module` are a chain of two, as those of the model are.
pub fn has_levels_of_model(module: &Module) -> bool {
    module.levels.iter().len() == 2 && module.levels.least().is_some()
}

/// Writes a line for each definition and assumption, as `check.rkt` reads them. The least level
/// becomes `L`, and the other `H`.
pub fn program(module: &Module) -> Result<String> {
    let mut text = String::new();
    for decl in &module.decls {
        let (name, declared) = (decl.var, module[decl.var].ty);
        match decl.kind {
            DeclKind::Def(body) => {
                writeln!(text, "(def {name} {} {})", ty(module, declared)?, term(module, body)?)?
            }
            DeclKind::Assume => writeln!(text, "(assume {name} {})", ty(module, declared)?)?,
            DeclKind::Alias(_) => {}
        }
    }
    Ok(text)
}

fn level(module: &Module, level: Level) -> &'static str {
    if module.levels.least() == Some(level) { "L" } else { "H" }
}

fn ty(module: &Module, id: TypeId) -> Result<String> {
    let part = |part| ty(module, part);
    Ok(match module.types.view(id) {
        Type::Unit => "unit".to_owned(),
        Type::Fun(a, b) => format!("({} -> {})", part(a)?, part(b)?),
        Type::Pair(a, b) => format!("({} * {})", part(a)?, part(b)?),
        Type::Sum(a, b) => format!("({} + {})", part(a)?, part(b)?),
        Type::Labelled(_, at, content) => format!("(T {} {})", level(module, at), part(content)?),
        other => return Err(format!("the Redex model has no type {other:?}").into()),
    })
}

fn term(module: &Module, id: TermId) -> Result<String> {
    let part = |part| term(module, part);
    Ok(match module[id].term {
        Term::Var(var) => var.to_string(),
        Term::Unit => "tt".to_owned(),
        Term::Lam(var, body) => {
            format!("(λ {var} {} {})", ty(module, module[var].ty)?, part(body)?)
        }
        Term::App(function, argument) => format!("(app {} {})", part(function)?, part(argument)?),
        Term::Let(var, value, body) => format!("(let {var} {} {})", part(value)?, part(body)?),
        Term::Pair(first, second) => format!("(pair {} {})", part(first)?, part(second)?),
        Term::Project(side, pair) => format!("({} {})", side.pick(["fst", "snd"]), part(pair)?),
        Term::Inject(side, sum, content) => {
            format!("({} {} {})", side.pick(["inl", "inr"]), ty(module, sum)?, part(content)?)
        }
        Term::Case(scrutinee, [left, right]) => {
            let (scrutinee, a, b) = (part(scrutinee)?, part(left.body)?, part(right.body)?);
            format!("(case {scrutinee} {} {a} {} {b})", left.var, right.var)
        }
        Term::Unary(_, at, content) => format!("(eta {} {})", level(module, at), part(content)?),
        Term::Binding(_, var, source, body) => {
            format!("(bind {var} {} {})", part(source)?, part(body)?)
        }
        other => return Err(format!("the Redex model has no term {other:?}").into()),
    })
}
