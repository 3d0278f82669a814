//! The terms as a graph for Graphviz.

use std::fmt::Write;

use sealc_ir::for_each_operand;
use sealc_print::{TypePrinter, clean};

use super::{Dump, heading, live_nodes};

/// Prints the live nodes as a graph in Graphviz's DOT language.
pub fn dot(&Dump { module, stage, .. }: &Dump<'_>) -> String {
    let type_printer = TypePrinter::new(module);
    let mut out = format!(
        "digraph \"{}\" {{\n  ordering=out;\n  node [shape=box, style=rounded];\n",
        escape(stage)
    );
    for (id, node) in live_nodes(module) {
        let (form, ty) =
            (escape(&heading(module, node.term)), escape(&type_printer.show(module, node.ty)));
        _ = writeln!(out, "  {id} [label=\"{form}\\n{ty}\"];");
        for_each_operand(module, node.term, |_, child| _ = writeln!(out, "  {id} -> {child};"));
    }
    for (var, body) in module.definitions() {
        _ = writeln!(
            out,
            "  {var} [label=\"def {}\", shape=note];\n  {var} -> {body};",
            escape(module.name(var))
        );
    }
    out + "}\n"
}

/// Escapes `text` for a quoted string, and shortens it enough for Graphviz's lexer.
fn escape(text: &str) -> String {
    clean(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
