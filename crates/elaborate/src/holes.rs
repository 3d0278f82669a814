//! Typed holes. `?name` and `_` stand for a term that is still to be written, and their error says
//! what that term must be and what it may use.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Code, Diagnostic, Effect, FlowRule, Level, LevelSet, LevelSets, Levels, Module, Node, Rules,
    Span, Symbol, Term, TermId, Type, TypeId, Var, descend, for_each_operand, sugar,
};
use sealc_print::Spelled;
use sealc_syntax::ast::Name;

use crate::{Elaborator, Failure};

/// The error of a hole lists at most this many variables.
const MAX_VARIABLES: usize = 20;
/// One definition has errors for at most this many holes, since each one searches its scope.
const MAX_HOLES: usize = 100;

/// What the levels allow at one hole. The observer of the program may add to it, so the driver, which
/// knows that observer, puts it into words.
#[derive(Clone, Debug)]
pub struct Hole {
    /// The place of the hole, and of its error.
    pub span: Span,
    /// The order of levels there, with the level parameters of a generic definition.
    pub levels: Arc<Levels>,
    /// The highest levels whose labelled values may be opened here, as by `bind`. In some calculi
    /// these include the levels at which the hole's type is protected.
    pub may_open: Vec<Level>,
    /// Whether a part of the hole's type is not known, so that it may be protected at more levels.
    pub has_undetermined_type: bool,
}

/// A hole whose type may not be solved yet.
pub(crate) struct PendingHole {
    /// The variable that stands for the missing term.
    var: Var,
    /// The variables in scope, innermost first, as far as a message lists them.
    scope: Vec<Var>,
}

impl Elaborator<'_> {
    /// Elaborates a hole as a variable of the `expected` type, or of a type that its uses will tell.
    pub(crate) fn hole(&mut self, name: Name, expected: Option<Spelled>) -> TermId {
        self.report(Failure::Echo);
        let ty = expected.unwrap_or_else(|| self.missing_type());
        let var = self.bind(name, ty);
        if self.pending_holes.len() < MAX_HOLES && !self.faults.is_muted {
            let mut seen = FxHashSet::default();
            let scope = self.terms.locals().filter(|&var| seen.insert(var));
            let scope = scope.chain(self.assumptions.iter().rev().copied()).filter(|&var| {
                let name = self.module[var].name;
                name != Symbol::WILDCARD && self.terms.get(name) == Some(var)
            });
            // One variable more than is listed tells whether the list is cut short.
            let scope = scope.take(MAX_VARIABLES + 1).collect();
            self.pending_holes.push(PendingHole { var, scope });
        }
        self.module.push(Node { term: Term::Var(var), ty: ty.0, span: name.span })
    }

    /// Reports each hole of the current definition, whose types are solved and whose term is `body`.
    pub(crate) fn report_holes(&mut self, body: TermId) {
        if self.pending_holes.is_empty() {
            return;
        }
        let holes = std::mem::take(&mut self.pending_holes);
        let mut openings = openings(&self.module, body, &holes);
        for hole in holes {
            let (span, levels) = (self.module[hole.var].span, self.module.levels.clone());
            let error = self.hole_error(&hole);
            self.report(error);
            let may_open = openings.remove(&hole.var);
            let has_undetermined_type = is_undetermined(&self.module, self.module[hole.var].ty);
            self.holes.extend(may_open.map(|may_open| Hole {
                span,
                levels,
                may_open,
                has_undetermined_type,
            }));
        }
    }

    fn hole_error(&mut self, PendingHole { var, scope }: &PendingHole) -> Diagnostic {
        let types = Vec::from_iter([var].into_iter().chain(scope).map(|&it| self.of_var(it)));
        self.with_whole_module(|module, type_printer| {
            type_printer.forget_spellings();
            type_printer.prefer(module, &sugar(module).shared.types, &types);
            type_printer.message(module, |show| {
                // A type keeps its own spelling, unless it must be told apart from another one.
                let type_of = |var: Var| match show(module[var].ty) {
                    text if text == type_printer.show(module, module[var].ty) => {
                        type_printer.show_var(module, var)
                    }
                    distinct => distinct,
                };
                let (name, span) = (module.name(*var), module[*var].span);
                let message = match module[*var].ty {
                    TypeId::UNKNOWN => {
                        format!("`{name}` is a hole, and nothing here fixes its type")
                    }
                    _ => format!("`{name}` is a hole for a term of type `{}`", type_of(*var)),
                };
                let entry = |&var: &Var| format!("`{} : {}`", module.name(var), type_of(var));
                let entries = Vec::from_iter(scope.iter().take(MAX_VARIABLES).rev().map(entry));
                let help = match scope.len() {
                    0 => "no variable is in scope".to_owned(),
                    1..=MAX_VARIABLES => format!("in scope: {}", entries.join(", ")),
                    _ => format!("in scope, among others: {}", entries.join(", ")),
                };
                let error = Diagnostic::error(Code::Hole, message);
                error.with_label(span, "this is still to be written").with_help(help)
            })
        })
    }
}

/// Returns [`Hole::may_open`] for the variable of each of the `holes` in `body`.
fn openings(module: &Module, body: TermId, holes: &[PendingHole]) -> FxHashMap<Var, Vec<Level>> {
    let (rule, holes) =
        (module.dialect().flow, FxHashSet::from_iter(holes.iter().map(|it| it.var)));
    let (mut sets, mut known) = (LevelSets::new(&module.levels), FxHashMap::default());
    let (mut later, mut found) = (vec![(body, LevelSet::EMPTY)], FxHashMap::default());
    while let Some((id, mut open)) = later.pop() {
        let Node { term, ty, .. } = module[id];
        let hole = if let Term::Var(var) = term { holes.get(&var) } else { None };
        // In DCC only the type of the hole counts, and in DCCpc that of each term around it too.
        if rule == FlowRule::VisibleOrProtected || (hole.is_some() && !rule.uses_observer()) {
            let protected = protection(module, ty, &mut sets, &mut known);
            open = sets.union(open, protected);
        }
        found.extend(hole.map(|&var| (var, sets.maximal(open).collect())));
        if let (true, Effect::Grants(level)) = (rule.uses_observer(), module.effect(id)) {
            open = sets.raise(open, level);
        }
        for_each_operand(module, term, |_, child| later.push((child, open)));
    }
    found
}

/// Returns the levels at which `ty` is protected. `known` holds the answers so far.
fn protection(
    module: &Module,
    ty: TypeId,
    sets: &mut LevelSets<'_>,
    known: &mut FxHashMap<TypeId, LevelSet>,
) -> LevelSet {
    if !known.contains_key(&ty) {
        let view = module.types.view(ty);
        view.parts().for_each(|part| _ = descend(|| protection(module, part, sets, known)));
        let part = |part| known.get(&part).copied().unwrap_or(LevelSet::EMPTY);
        let protected = Rules(module.dialect()).protection(sets, view, &part);
        known.insert(ty, protected);
    }
    known[&ty]
}

/// Returns whether inference has left a part of `ty`, or one of its levels, undetermined.
fn is_undetermined(module: &Module, ty: TypeId) -> bool {
    let (mut later, mut seen) = (vec![ty], FxHashSet::default());
    while let Some(ty) = later.pop() {
        match module.types.view(ty) {
            Type::Unknown => return true,
            Type::Labelled(_, level, _) if module.levels.name(level) == "_" => return true,
            view => later.extend(view.parts().filter(|&part| seen.insert(part))),
        }
    }
    false
}
