//! The arena as a table, for people.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use sealc_ir::{DeclKind, for_each_operand};
use sealc_print::{TypePrinter, escape_controls};
use sealc_syntax::{Files, Position};

use super::{Dump, heading, live_nodes};

/// Prints a table of the live nodes and the declarations, each with its type and source position.
pub fn arena(&Dump { module, source, .. }: &Dump<'_>) -> String {
    let (type_printer, mut shown) = (TypePrinter::new(module), FxHashMap::default());
    let mut row = |out: &mut String, what: &str, ty, start| {
        let ty: &String = shown.entry(ty).or_insert_with(|| type_printer.show(module, ty));
        let Position { line, column } = source.position(start);
        let file = match Files(source).at(start) {
            (0, _) => String::new(),
            (_, import) => format!("{}:", escape_controls(import.name())),
        };
        _ = writeln!(out, "{what:<36} : {ty:<28} @ {file}{line}:{column}");
    };
    let mut out = format!("calculus {}\n\n", module.dialect().name);
    for (id, node) in live_nodes(module) {
        let mut what = format!("{id} = {}", heading(module, node.term));
        for_each_operand(module, node.term, |_, child| _ = write!(what, " {child}"));
        row(&mut out, &what, node.ty, node.span.start);
    }
    out.push('\n');
    for decl in &module.decls {
        let (name, binder) =
            (format!("{}#{}", module.name(decl.var), decl.var.as_u32()), module[decl.var]);
        let what = match decl.kind {
            DeclKind::Alias(_) => format!("type {name}"),
            DeclKind::Assume => format!("assume {name}"),
            DeclKind::Def(body) => format!("def {name} = {body}"),
        };
        row(&mut out, &what, binder.ty, binder.span.start);
    }
    out
}
