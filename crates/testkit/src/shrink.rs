//! Makes a failing program small, one edit at a time.

use std::ops::Range;

use rustc_hash::FxHashSet;
use sealc_grammar::Spelling;
use sealc_ir::{
    AnyCalculus, Decl, DeclKind, Limits, Module, Op, Program, Side, Term, TermId, Type, TypeId,
    Var, Visit, abstraction, for_each_operand, wrap,
};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate};

/// Shrinking stops when it has looked at programs with this many nodes in all.
const MOST_WORK: u64 = 4_000_000;
/// What one try costs besides its nodes.
const TRY_COST: u64 = 200;
/// A term may give way to one this far down within it.
const DEEPEST_PART: usize = 3;
/// A type that is nested deeper than this gets no stand-in value.
const DEEPEST_SAMPLE: usize = 6;

/// A well-typed program of which `fails` still holds, as short as a bounded search can make `program`.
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
    /// The declarations in these places go, unless one that stays uses them.
    Drop(Range<usize>),
    /// The definition becomes an assumption.
    Assume(Var),
    /// The definition becomes this subterm, under a lambda for each of its variables, and ends the program.
    Hoist(Var, TermId),
    /// The first term gives way to the second, which lies within it.
    Unwrap(TermId, TermId),
    /// The term gives way to the least value of its type.
    Sample(TermId),
}

struct Shrinker<F> {
    best: Module,
    length: usize,
    fails: F,
    work: u64,
}

impl<F: FnMut(&Module) -> bool> Shrinker<F> {
    /// Keeps `edit` if it gives a shorter program that still fails.
    fn try_edit(&mut self, edit: Edit) -> bool {
        if self.work > MOST_WORK {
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

    /// Tries ever shorter runs of declarations, from the end.
    fn drop_declarations(&mut self) {
        let mut run = self.best.decls.len();
        while run > 0 {
            let mut end = self.best.decls.len();
            while end > 0 && self.work <= MOST_WORK {
                let start = end.saturating_sub(run);
                self.try_edit(Edit::Drop(start..end));
                end = start;
            }
            run /= 2;
        }
    }

    /// Tries each edit of each term, outer ones first. After a success, it goes on from the same place.
    fn edit_terms(&mut self) {
        let mut next = 0;
        'edited: while self.work <= MOST_WORK {
            for (place, (definition, id)) in terms(&self.best).into_iter().enumerate().skip(next) {
                next = place;
                let mut edits = vec![Edit::Hoist(definition, id), Edit::Sample(id)];
                let parts = parts(&self.best, id)
                    .into_iter()
                    .filter(|&it| self.best[it].ty == self.best[id].ty);
                edits.extend(parts.map(|part| Edit::Unwrap(id, part)));
                if self.best.definitions().any(|it| it == (definition, id)) {
                    edits.push(Edit::Assume(definition));
                }
                if edits.into_iter().any(|edit| self.try_edit(edit)) || self.work > MOST_WORK {
                    continue 'edited;
                }
            }
            return;
        }
    }
}

/// Each term as it is written, with its definition, the last definition first.
fn terms(module: &Module) -> Vec<(Var, TermId)> {
    let mut terms = Vec::new();
    for (var, body) in module.definitions().rev() {
        module.walk(body, |visit| {
            terms.extend(if let Visit::Term(id) = visit { Some((var, id)) } else { None })
        });
    }
    terms
}

/// The near subterms of `id` that use no variable which `id` binds.
fn parts(module: &Module, id: TermId) -> Vec<TermId> {
    let (outer, mut level, mut parts) = (free_variables(module, id), vec![id], Vec::new());
    for _ in 0..DEEPEST_PART {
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

/// The variables that `id` uses and does not bind, in the order of their first uses.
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
        let doomed = match &edit {
            Edit::Drop(places) => places.clone(),
            Edit::Hoist(var, _) => {
                module.decls.iter().position(|it| it.var == *var).map_or(0, |it| it + 1)..usize::MAX
            }
            Edit::Assume(_) | Edit::Unwrap(..) | Edit::Sample(_) => 0..0,
        };
        let (mut used, mut dropped) = (FxHashSet::default(), FxHashSet::default());
        for (place, decl) in module.decls.iter().enumerate().rev() {
            if doomed.contains(&place) && !used.contains(&decl.var) {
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
            Edit::Sample(term)
                if term == id
                    && let ty = cx.ty(cx.input[id].ty)
                    && let Some(value) = sample(cx, ty, 0) =>
            {
                Ok(value)
            }
            _ => cx.copy(self, id),
        }
    }
}

/// The least value of `ty`, if constructors alone build one.
fn sample(cx: &mut Cx<'_>, ty: TypeId, depth: usize) -> Option<TermId> {
    let (view, depth) =
        (cx.out.types.view(ty), Some(depth + 1).filter(|&it| it <= DEEPEST_SAMPLE)?);
    let term = match view {
        Type::Unit => Term::Unit,
        Type::Pair(first, second) => {
            Term::Pair(sample(cx, first, depth)?, sample(cx, second, depth)?)
        }
        Type::Sum(left, _) => Term::Inject(Side::Left, ty, sample(cx, left, depth)?),
        Type::Fun(from, to) => Term::Lam(cx.fresh("_", from), sample(cx, to, depth)?),
        _ => {
            return wrap(&mut cx.out, ty, &[]).or_else(|| {
                let content = sample(cx, cx.out.types.own::<Op>(view)?.parts.pop()?, depth)?;
                wrap(&mut cx.out, ty, &[content])
            });
        }
    };
    Some(cx.add(term))
}
