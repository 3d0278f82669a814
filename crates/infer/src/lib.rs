//! Label inference: adds the `bind`s and `eta`s, or the seals and unseals, that plain code needs.
//!
//! It edits the text of a definition, so the author's names, forms and comments stay. For example,
//! where `s : T[H] bool`:
//!
//! ```text
//! (not open, not s)    ↦    (not open, bind s = s in eta[H] (not s))
//! ```
//!
//! There are three steps.
//!
//! 1. `analysis` turns the syntax into a `tree`, and gives each node the least labels that its
//!    dependencies need. It sees only the `skeleton` of each type: where the labels are.
//! 2. `placement` writes each node at the type that its place needs. It opens a labelled value where
//!    a plain one is needed, and lets that `bind` float out to the nearest protected type.
//! 3. `code` names the new variables, and joins the pieces of text.
//!
//! A `bind` that the author wrote moves in the same way if its type is not protected, and so this
//! crate also makes the small changes of `repair`. Nothing here is trusted: the caller checks the
//! new text and its meaning.
//!
//! Swamy, Guts, Leijen and Hicks (2011) infer the binds of any monad in ML in a like manner.

mod analysis;
mod chain;
mod code;
mod declarations;
mod patterns;
mod placement;
mod schemes;
mod skeleton;
mod template;
mod tree;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Diagnostic, LabelForms, Limits, Module, Span, Var};
use sealc_syntax::ast::{Expr, Item};
use sealc_syntax::{Files, Parser};

use analysis::Analysis;
use declarations::Declarations;
use placement::Placement;
use tree::Tree;

/// A program whose simple types fit once its labels are erased.
#[derive(Clone, Copy)]
pub struct Program<'a> {
    /// The text. Only definitions of the main file are rewritten.
    pub files: Files<'a>,
    /// The forms of the program's calculus.
    pub forms: LabelForms,
    /// A module that has the labelled type of each declaration, if the checker found one.
    pub labelled: &'a Module,
    /// The variable in `labelled` of each declaration, by the span of its name.
    pub variables: &'a FxHashMap<Span, Var>,
    /// A module that has the parameters of every generic definition, with or without labels.
    pub generics: &'a Module,
    /// The spans of the names of the definitions whose simple types fit. No other is rewritten.
    pub simply_typed: &'a FxHashSet<Span>,
}

/// Which type a rewritten definition gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The type with the least labels, unless the definition declares its result. If that changes
    /// the type, the definitions that use this one are rewritten too.
    LeastLabels,
    /// The type that the definition has already.
    SameType,
}

/// What became of one definition.
pub struct Rewriting {
    /// The span of the definition's name.
    pub name: Span,
    /// The new text of the whole definition, or why no labels can be placed.
    pub text: Result<String, Diagnostic>,
}

/// Places the labels in each definition whose name is at one of the spans in `rejected`.
pub fn place_labels(
    program: Program<'_>,
    rejected: &FxHashSet<Span>,
    goal: Goal,
    limits: &Limits,
) -> Vec<Rewriting> {
    let (text, module) = (program.files.text(), program.labelled);
    let mut parser = Parser::new(text, module.names.clone(), module.dialect(), &[]);
    let (mut tree, mut declarations) = (Tree::new(&program, limits), Declarations::new(program));
    let (mut retyped, mut rewritings) = (FxHashSet::default(), Vec::new());
    for (part, view) in program.files.views() {
        parser.jump(text, part, &view);
        while let Some(parsed) = parser.next_item() {
            let Ok(item) = parsed.item else { continue };
            let is_retyped = |(expr, _): &(Expr, Span)| match expr {
                Expr::Name(name) | Expr::Specialized(name, _) => retyped.contains(&name.symbol),
                _ => false,
            };
            let is_punned =
                |(name, _): &(sealc_syntax::ast::Name, _)| retyped.contains(&name.symbol);
            let uses_retyped = parser.ast.exprs.values().any(is_retyped)
                || parser.ast.fields.values().flatten().any(is_punned);
            let declared = declarations.declare(&item, &mut tree);
            let (Item::Def(definition), Some(variable)) = (item, declared) else { continue };
            let name = definition.name;
            if view.is_main()
                && program.simply_typed.contains(&name.span)
                && (uses_retyped || rejected.contains(&name.span))
            {
                let (span, known) =
                    (Span { end: parsed.end, ..parsed.keyword.1 }, tree.ty(variable));
                let expected = (goal == Goal::SameType).then_some(known);
                let root = Analysis::new(&mut tree, &mut declarations, &parser, &definition)
                    .definition(&definition, span, expected);
                let result = definition.result.map_or(name.span, |it| parser.ast.types[it].1);
                let text = root.and_then(|root| {
                    let ty = tree.types.declared(tree.nodes[root].ty);
                    if goal == Goal::LeastLabels && !tree.types.are_same(ty, known) {
                        retyped.insert(name.symbol);
                    }
                    (tree.variables[variable].ty, tree.variables[variable].value) =
                        (Some(ty), Some(root));
                    Placement::new(&mut tree, &declarations, result).definition(root)
                });
                rewritings.push(Rewriting { name: name.span, text: text.map_err(|it| *it) });
            }
            declarations.terms.declare(name.symbol, variable);
        }
    }
    rewritings
}
