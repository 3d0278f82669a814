//! The arenas as JSON, for tools. `docs/dumps.md` describes the format.

use sealc_ir::{
    Decl, DeclKind, Level, Module, Node, Op, Origin, Own, Span, Term, Type, TypeId, Var,
    for_each_operand,
};
use sealc_syntax::{Files, Position};
use serde_json::{Value, json};

use super::numbering::{Numbering, parts};
use super::{Dump, form_name};

const VERSION: u32 = 1;

/// Prints the program's types, variables, terms and declarations as one line of JSON.
pub fn json(&Dump { module, source, stage }: &Dump<'_>) -> String {
    let names = |levels: &[Level]| names(module, levels);
    let header = json!({
        "version": VERSION,
        "stage": stage,
        "calculus": module.dialect().name,
        "levels": names(&module.levels.iter().collect::<Vec<_>>()),
        "order": module.levels.chains().iter().map(|chain| names(chain)).collect::<Vec<_>>(),
        "observer": names(&module.observer),
    });
    let placed = |mut value: Value, span: Span| {
        let Position { line, column } = source.position(span.start);
        (value["line"], value["column"]) = (line.into(), column.into());
        if let (1.., file) = Files(source).at(span.start) {
            value["file"] = file.name().into();
        }
        value
    };
    let numbers = &Numbering::new(module);
    let variables = module.vars().map(|(var, binder)| {
        let is_generated = binder.origin == Origin::Generated;
        placed(json!({"name": module.name(var), "type": numbers.ty(binder.ty), "generated": is_generated}), binder.span)
    });

    // The arrays are written element by element, since a whole tree of JSON values would take far
    // more memory than the program.
    let mut out = header.to_string();
    out.pop();
    let types = module.types.iter().filter(|&(id, _)| numbers.ty(id).is_some());
    array(&mut out, "types", types.map(|(id, _)| ty(module, numbers, id)));
    array(&mut out, "variables", variables);
    let terms = module.nodes().filter(|&(id, _)| numbers.term(id).is_some());
    array(&mut out, "terms", terms.map(|(_, node)| placed(term(module, numbers, node), node.span)));
    array(
        &mut out,
        "declarations",
        module.decls.iter().map(|decl| declaration(module, numbers, decl)),
    );
    out + "}\n"
}

fn array(out: &mut String, key: &str, elements: impl Iterator<Item = Value>) {
    *out += &format!(",\"{key}\":[");
    for (index, element) in elements.enumerate() {
        out.extend([if index > 0 { "," } else { "" }, &element.to_string()]);
    }
    out.push(']');
}

fn names<'m>(module: &'m Module, levels: &[Level]) -> Vec<&'m str> {
    levels.iter().map(|&level| module.levels.name(level)).collect()
}

fn ty(module: &Module, numbers: &Numbering, id: TypeId) -> Value {
    let view = module.types.view(id);
    let form = match view {
        Type::Unknown => "unknown",
        Type::Unit => "unit",
        Type::Fun(..) => "fun",
        Type::Pair(..) => "pair",
        Type::Sum(..) => "sum",
        Type::Bound(_) => "bound",
        Type::Param(_) => "param",
        Type::Labelled(op, ..) | Type::Base(op, _) | Type::Binder(op, _) => {
            module.dialect().form(op).name
        }
    };
    let parts: Vec<_> = parts(module, id).into_iter().map(|part| numbers.ty(part)).collect();
    let mut value = json!({"form": form.to_lowercase(), "parts": parts});
    match view {
        Type::Binder(..) if let Some(own) = module.types.own::<Op>(view) => {
            value["levels"] = names(module, &own.levels).into()
        }
        Type::Labelled(_, level, _) | Type::Base(_, level) => {
            value["level"] = module.levels.name(level).into()
        }
        Type::Bound(index) => value["index"] = index.into(),
        Type::Param(var) => value["variable"] = var.as_u32().into(),
        Type::Unknown
        | Type::Unit
        | Type::Fun(..)
        | Type::Pair(..)
        | Type::Sum(..)
        | Type::Binder(..) => {}
    }
    value
}

fn term(module: &Module, numbers: &Numbering, node: &Node) -> Value {
    let (mut parts, mut binds) = (Vec::new(), Vec::new());
    for_each_operand(module, node.term, |bound, child| {
        parts.push(numbers.term(child));
        binds.extend(bound.iter().copied().map(Var::as_u32));
    });
    let mut value = json!({"form": form_name(module, node.term), "type": numbers.ty(node.ty), "parts": parts, "binds": binds});
    match node.term {
        Term::Var(var) => value["variable"] = var.as_u32().into(),
        Term::Unary(_, level, _) => value["level"] = module.levels.name(level).into(),
        term if let Some(own) = Own::phrase(term) => {
            value["levels"] = names(module, &Vec::from_iter(own.levels(module))).into()
        }
        Term::Instance(_, _, argument) => value["argument"] = numbers.ty(argument).into(),
        Term::Unit
        | Term::Lam(..)
        | Term::App(..)
        | Term::Let(..)
        | Term::Pair(..)
        | Term::Project(..) => {}
        Term::Inject(..)
        | Term::Case(..)
        | Term::Ascribe(..)
        | Term::Binding(..)
        | Term::Generic(..) => {}
    }
    value
}

fn declaration(module: &Module, numbers: &Numbering, decl: &Decl) -> Value {
    let mut value = match &decl.kind {
        DeclKind::Alias(params) => {
            json!({"kind": "type", "binds": params.iter().map(|it| it.as_u32()).collect::<Vec<_>>()})
        }
        DeclKind::Assume => json!({"kind": "assume"}),
        DeclKind::Def(body) => json!({"kind": "def", "body": numbers.term(*body)}),
    };
    value["variable"] = decl.var.as_u32().into();
    value["comment"] = decl.comment.map(|comment| &module.names[comment]).into();
    value
}
