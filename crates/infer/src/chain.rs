//! The error for a secret that reaches a result whose declared type does not protect it.

use sealc_ir::{Diagnostic, Level, Span};

use crate::tree::{Form, NodeId, Tree};

/// A message points at no more than this many steps between the secret and the result.
const MAX_STEPS: usize = 12;

/// Adds to `error` a numbered label for each step on the way from a secret to the `result`.
///
/// `path` leads from the definition down to a term that must be opened. A level `is_secret` if it
/// may not be opened there, and `show` spells one.
pub(crate) fn with_chain(
    mut error: Diagnostic,
    tree: &mut Tree,
    (mut path, result): (Vec<NodeId>, Span),
    is_secret: impl Fn(Level) -> bool,
    show: impl Fn(Level) -> String,
) -> Diagnostic {
    while let Some(source) = path.last().and_then(|&last| source(tree, last, &is_secret)) {
        path.push(source);
    }
    // If a label is only declared, the name of its definition says more than the body.
    if let [.., name, last] = path[..]
        && let (Form::Variable(_), Form::Lambda(..)) =
            (&tree.nodes[name].form, &tree.nodes[last].form)
    {
        path.pop();
    }
    let origin = tree.nodes[*path.last().expect("some term is opened")].clone();
    let levels = tree.types.levels.clone();
    let mut is_mentioned = |level| tree.types.mentions(origin.ty, &|it| it == level);
    let level = levels.iter().find(|&it| is_secret(it) && is_mentioned(it)).map(&show);
    let is_whole = tree.types.outer_levels(origin.ty).into_iter().any(&is_secret);
    let has = if is_whole { "has" } else { "has a part with" };
    let label = level.map_or("is secret".to_owned(), |it| format!("{has} the label {it}"));
    let first = match origin.form {
        Form::Variable(it) => {
            (tree.variables[it].span, format!("`{}` {label}", tree.variables[it].name))
        }
        _ => (origin.span, format!("this {label}")),
    };
    let mut steps =
        Vec::from_iter(path.array_windows().rev().filter_map(|&[to, from]| step(tree, from, to)));
    let used = path.iter().rfind(|&&it| matches!(tree.nodes[it].form, Form::Variable(_)));
    if let (true, Some(&used)) = (steps.is_empty(), used) {
        steps.push((tree.nodes[used].span, "it is used here".to_owned()));
    }
    if steps.len() > MAX_STEPS {
        let skipped = steps.drain(MAX_STEPS / 2..steps.len() - MAX_STEPS / 2).count();
        error = error.with_help(format!("{skipped} steps in the middle are not shown"));
    }
    let last = (result, "the result's type does not protect it".to_owned());
    let all = [first].into_iter().chain(steps).chain([last]).zip(1..);
    let mut labels =
        Vec::from_iter(all.map(|((span, remark), number)| (span, format!("{number}. {remark}"))));
    // The first label is the position of the error.
    labels.rotate_right(1);
    labels.into_iter().fold(error, |error, (span, remark)| error.with_label(span, remark))
}

/// Returns the term from which the term `id` gets a secret, unless the secret starts there.
fn source(tree: &mut Tree, id: NodeId, is_secret: &impl Fn(Level) -> bool) -> Option<NodeId> {
    let candidates = match &tree.nodes[id].form {
        &Form::Variable(variable) => Vec::from_iter(tree.variables[variable].value),
        // An argument says more than the type of the function that it is given to.
        Form::Call(function, arguments) => [&arguments[..], &[*function]].concat(),
        Form::Let(binding) => vec![binding.body, binding.value],
        form => form.children(),
    };
    candidates.into_iter().find(|&it| tree.types.mentions(tree.nodes[it].ty, is_secret))
}

/// Describes how a secret passes `from` one term `to` the next, if that is worth a label.
fn step(tree: &Tree, from: NodeId, to: NodeId) -> Option<(Span, String)> {
    let span = tree.nodes[from].span;
    match tree.nodes[to].form {
        Form::Variable(variable) => {
            let variable = &tree.variables[variable];
            Some((variable.span, format!("`{}` is computed from it", variable.name)))
        }
        Form::Case { scrutinee, .. } if scrutinee == from => {
            Some((span, "it decides which branch is taken".to_owned()))
        }
        Form::Call(function, _) if function != from => {
            Some((span, "it is an argument of this call".to_owned()))
        }
        _ => None,
    }
}
