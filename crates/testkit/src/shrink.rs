//! Makes a failing program small, one edit at a time.

use std::ops::Range;

use rustc_hash::FxHashSet;
use sealc_grammar::Spelling;
use sealc_ir::{
    AnyCalculus, Decl, DeclKind, Limits, Module, Op, Program, Side, Term, TermId, Type, TypeId,
    Var, Visit, abstraction, for_each_operand, wrap,
};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate};

/// Shrinking stops once the programs that it has tried have this many nodes in all.
const MAX_WORK: u64 = 4_000_000;
/// The fixed cost of trying one edit, in nodes.
const TRY_COST: u64 = 200;
/// A term may be replaced by a subterm at most this far below it.
const MAX_SUBTERM_DEPTH: usize = 3;
/// The greatest depth of a type for which a default value is built.
const MAX_DEFAULT_DEPTH: usize = 6;

/// Shrinks `program` to a shorter well-typed program for which `fails` still holds. The search is
/// greedy and bounded, so the result need not be minimal.
pub fn shrink(program: &Module, fails: impl FnMut(&Module) -> bool) -> Module {
    let mut shrinker = Shrinker { length: length(program), best: program.clone(), fails, work: 0 };
    loop {
        let before = shrinker.length;
        shrinker.drop_declarations();
        shrinker.edit_terms();
        if shrinker.length == before {
            return shrinker.best;
        }
    }
}

fn length(module: &Module) -> usize {
    sealc_print::print(module, Spelling::Ascii).len()
}

#[derive(Clone)]
enum Edit {
    /// Removes the declarations in this range, except those that a remaining one uses.
    Drop(Range<usize>),
    /// Turns the definition into an assumption.
    Assume(Var),
    /// Replaces the definition's body by this subterm, with a lambda for each free local variable,
    /// and removes all later declarations.
    Hoist(Var, TermId),
    /// Replaces the first term by the second, which is one of its subterms.
    Unwrap(TermId, TermId),
    /// Replaces the term by a default value of its type.
    DefaultValue(TermId),
}

struct Shrinker<F> {
    best: Module,
    length: usize,
    fails: F,
    work: u64,
}

impl<F: FnMut(&Module) -> bool> Shrinker<F> {
    /// Keeps `edit` if it gives a shorter program that still fails, and returns whether it did.
    fn try_edit(&mut self, edit: Edit) -> bool {
        if self.work > MAX_WORK {
            return false;
        }
        self.work += TRY_COST + self.best.size() + self.best.types.iter().len() as u64;
        let mut cx = Rewriter::new::<Editing>(Program::from(&self.best), Limits::default());
        let is_built = cx.program(&mut Editing::new(&self.best, edit)).is_ok();
        let next = cx.out;
        let shorter = (is_built && sealc_ir::verify(&next, &|_| String::new()).is_ok())
            .then(|| length(&next));
        let Some(length) = shorter.filter(|&it| it < self.length && (self.fails)(&next)) else {
            return false;
        };
        (self.best, self.length) = (next, length);
        true
    }

    /// Tries to remove runs of declarations, from the end of the program, and in ever shorter runs.
    fn drop_declarations(&mut self) {
        let mut run = self.best.decls.len();
        while run > 0 {
            let mut end = self.best.decls.len();
            while end > 0 && self.work <= MAX_WORK {
                let start = end.saturating_sub(run);
                self.try_edit(Edit::Drop(start..end));
                end = start;
            }
            run /= 2;
        }
    }

    /// Tries each edit on each term, outer terms first. After a success, resumes at the same
    /// position.
    fn edit_terms(&mut self) {
        let mut next = 0;
        'edited: while self.work <= MAX_WORK {
            for (place, (definition, id)) in terms(&self.best).into_iter().enumerate().skip(next) {
                next = place;
                let mut edits = vec![Edit::Hoist(definition, id), Edit::DefaultValue(id)];
                let parts = near_subterms(&self.best, id)
                    .into_iter()
                    .filter(|&it| self.best[it].ty == self.best[id].ty);
                edits.extend(parts.map(|part| Edit::Unwrap(id, part)));
                if self.best.definitions().any(|it| it == (definition, id)) {
                    edits.push(Edit::Assume(definition));
                }
                if edits.into_iter().any(|edit| self.try_edit(edit)) || self.work > MAX_WORK {
                    continue 'edited;
                }
            }
            return;
        }
    }
}

/// Lists each occurrence of a term with its definition, starting with the last definition.
fn terms(module: &Module) -> Vec<(Var, TermId)> {
    let mut terms = Vec::new();
    for (var, body) in module.definitions().rev() {
        module.walk(body, |visit| {
            terms.extend(if let Visit::Term(id) = visit { Some((var, id)) } else { None })
        });
    }
    terms
}

/// Returns the subterms close below `id` that use no variable bound within `id`.
fn near_subterms(module: &Module, id: TermId) -> Vec<TermId> {
    let (outer, mut level, mut parts) = (free_variables(module, id), vec![id], Vec::new());
    for _ in 0..MAX_SUBTERM_DEPTH {
        for term in std::mem::take(&mut level) {
            for_each_operand(module, module[term].term, |_, part| level.push(part));
        }
        parts.extend(
            level
                .iter()
                .filter(|&&it| free_variables(module, it).iter().all(|var| outer.contains(var))),
        );
    }
    parts
}

/// Returns the free variables of `id`, in the order of their first uses.
fn free_variables(module: &Module, id: TermId) -> Vec<Var> {
    let (mut free, mut seen) = (Vec::new(), FxHashSet::default());
    module.walk(id, |visit| match visit {
        Visit::Enter(var) => _ = seen.insert(var),
        Visit::Term(id) if let Term::Var(var) = module[id].term => {
            free.extend(seen.insert(var).then_some(var))
        }
        Visit::Term(_) | Visit::Leave(_) => {}
    });
    free
}

/// Copies a program with one edit.
struct Editing {
    edit: Edit,
    dropped: FxHashSet<Var>,
}

type Cx<'m> = Rewriter<'m, AnyCalculus, AnyCalculus>;

impl Pass for Editing {
    type From = AnyCalculus;
    type To = AnyCalculus;

    const NAME: &str = "shrink";
    const ABOUT: &str = "makes one edit";

    fn run(_: &mut Cx<'_>) -> Outcome<()> {
        Ok(())
    }
}

impl Editing {
    fn new(module: &Module, edit: Edit) -> Editing {
        let removable = match &edit {
            Edit::Drop(places) => places.clone(),
            Edit::Hoist(var, _) => {
                module.decls.iter().position(|it| it.var == *var).map_or(0, |it| it + 1)..usize::MAX
            }
            Edit::Assume(_) | Edit::Unwrap(..) | Edit::DefaultValue(_) => 0..0,
        };
        let (mut used, mut dropped) = (FxHashSet::default(), FxHashSet::default());
        for (place, decl) in module.decls.iter().enumerate().rev() {
            if removable.contains(&place) && !used.contains(&decl.var) {
                dropped.insert(decl.var);
            } else if let DeclKind::Def(body) = decl.kind {
                module.for_each_use(body, |var| _ = used.insert(var));
            }
        }
        Editing { edit, dropped }
    }
}

impl Translate<AnyCalculus, AnyCalculus> for Editing {
    fn declaration(&mut self, cx: &mut Cx<'_>, decl: &Decl) -> Outcome<()> {
        let decl = &Decl { comment: None, ..decl.clone() };
        cx.out.comment = None;
        match self.edit {
            _ if self.dropped.contains(&decl.var) => {}
            Edit::Assume(var) if var == decl.var => cx.declare(decl, DeclKind::Assume),
            Edit::Hoist(var, id) if var == decl.var => {
                let globals: FxHashSet<_> = cx.input.decls.iter().map(|decl| decl.var).collect();
                let locals =
                    free_variables(&cx.input, id).into_iter().filter(|var| !globals.contains(var));
                let parameters: Vec<_> = locals.map(|var| cx.bind(var)).collect();
                let body = cx.term(self, id)?;
                let body = abstraction(&mut cx.out, &parameters, body, cx.span);
                let var = cx.bind_as(var, cx.out[body].ty);
                cx.out.decls.push(Decl::new(var, DeclKind::Def(body)));
            }
            _ => cx.copy_declaration(self, decl)?,
        }
        Ok(())
    }

    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        match self.edit {
            Edit::Unwrap(whole, part) if whole == id => cx.term(self, part),
            Edit::DefaultValue(term)
                if term == id
                    && let ty = cx.ty(cx.input[id].ty)
                    && let Some(value) = default_value(cx, ty, 0) =>
            {
                Ok(value)
            }
            _ => cx.copy(self, id),
        }
    }
}

/// Builds a default value of `ty` from constructors alone, taking the left side of each sum.
fn default_value(cx: &mut Cx<'_>, ty: TypeId, depth: usize) -> Option<TermId> {
    let (view, depth) =
        (cx.out.types.view(ty), Some(depth + 1).filter(|&it| it <= MAX_DEFAULT_DEPTH)?);
    let term = match view {
        Type::Unit => Term::Unit,
        Type::Pair(first, second) => {
            Term::Pair(default_value(cx, first, depth)?, default_value(cx, second, depth)?)
        }
        Type::Sum(left, _) => Term::Inject(Side::Left, ty, default_value(cx, left, depth)?),
        Type::Fun(from, to) => Term::Lam(cx.fresh("_", from), default_value(cx, to, depth)?),
        _ => {
            return wrap(&mut cx.out, ty, &[]).or_else(|| {
                let content = default_value(cx, cx.out.types.own::<Op>(view)?.parts.pop()?, depth)?;
                wrap(&mut cx.out, ty, &[content])
            });
        }
    };
    Some(cx.add(term))
}
