//! Parts of a program, for tools that talk about them: a marked subterm, or each one by itself.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use sealc_ir::{Level, Module, Term, TermId, Type, TypeId, Var, Visit};

use super::short_names::ShortNames;
use super::skeleton::Free;
use super::spelling::space_beside;
use super::terms::Context;
use super::{Listing, Printer, Spelling};
use crate::layout::Layout;

/// What [`print_term`](crate::print_term) gives, and where `marked` first stands in it.
pub fn print_marked(
    module: &Module,
    term: TermId,
    marked: TermId,
    spelling: Spelling,
) -> (String, Option<Range<usize>>) {
    let mut printer = Printer::in_scope(module, spelling, [], Some(term)).tracing(term);
    let mut out = String::new();
    printer.declare_pending_aliases(&mut out);
    printer.flush(&mut out);
    (out, printer.traced.terms.into_iter().find(|&(_, id)| id == marked).map(|(range, _)| range))
}

impl Printer<'_> {
    /// Writes `term`, and notes where each of its parts goes.
    fn tracing(self, term: TermId) -> Self {
        let mut printer =
            Printer { layout: Layout::tracing(), trace: Some(Listing::default()), ..self };
        printer.term(term, Context::ALONE);
        printer
    }
}

const ELLIPSIS: &str = "…";

/// Where a subterm stands in the text of the whole.
struct Occurrence {
    id: TermId,
    range: Range<usize>,
    /// The first occurrence that lies outside this one.
    next: usize,
    /// Whether it continues a tuple or a run of type binders, and so lacks its own opening.
    is_continuation: bool,
}

/// The subterms of one term and their types, each on one short line.
///
/// The term is printed once and each subterm is cut from that text, so all agree on every name.
pub struct Fragments<'m> {
    printer: Printer<'m>,
    text: String,
    /// Outer ones first.
    occurrences: Vec<Occurrence>,
    first: FxHashMap<TermId, usize>,
    /// Where each local variable is named in `text`.
    binders: FxHashMap<Var, Range<usize>>,
    types: FxHashMap<TypeId, Rc<str>>,
    levels: FxHashMap<Level, Rc<str>>,
    short_names: ShortNames,
}

impl<'m> Fragments<'m> {
    /// Prints `root` in the scope of the program's declarations. `others` are any types that will
    /// be asked for besides those of its subterms and variables.
    pub fn new(
        module: &'m Module,
        root: TermId,
        others: impl IntoIterator<Item = TypeId>,
        spelling: Spelling,
    ) -> Self {
        let mut types = Vec::from_iter(others);
        module.walk(root, |visit| types.extend(type_at(module, visit)));
        // A large type gets a name if it recurs, and here any type may.
        let mentions = types.into_iter().flat_map(|ty| [ty, ty]);
        let mut printer = Printer::in_scope(module, spelling, mentions, Some(root));
        printer.naming.forbid_shadowing(root);
        let mut printer = printer.tracing(root);
        let (text, trace) = (printer.layout.take_line(), printer.trace.take().unwrap_or_default());
        let mut fragments = Fragments {
            printer,
            text,
            first: trace.terms.iter().enumerate().rev().map(|(at, &(_, id))| (id, at)).collect(),
            occurrences: nest(module, trace.terms),
            binders: trace.binders.into_iter().rev().map(|(range, var)| (var, range)).collect(),
            types: FxHashMap::default(),
            levels: FxHashMap::default(),
            short_names: ShortNames::new(module),
        };
        fragments.print_open_types(root);
        fragments
    }

    /// Prints each type that mentions a type variable, where that variable is in scope.
    fn print_open_types(&mut self, root: TermId) {
        let module = self.printer.module;
        module.walk(root, |visit| {
            if let Some(ty) = type_at(module, visit).filter(|&ty| module.types.has_params(ty))
                && !matches!(visit, Visit::Enter(var) if module.types.view(ty) == Type::Param(var))
            {
                self.ty(ty);
            }
            match visit {
                Visit::Term(id) if let Term::Generic(_, var, _) = module[id].term => {
                    let range = self.generic_name(&self.occurrences[self.first[&id]]);
                    let name = self.printer.scope.claim_variable(module, &self.text[range.clone()]);
                    self.printer.scope.outer.insert(Free::Param(var), name);
                    self.binders.entry(var).or_insert(range);
                }
                Visit::Leave(var)
                    if let Some(name) = self.printer.scope.outer.remove(&Free::Param(var)) =>
                {
                    self.printer.scope.release(&name)
                }
                _ => {}
            }
        });
    }

    /// Where a type abstraction names its variable.
    fn generic_name(&self, generic: &Occurrence) -> Range<usize> {
        let word = if generic.is_continuation { "" } else { self.delimiters(generic.id)[0] };
        let start = generic.range.start + word.len() + space_beside(word).len();
        start..start + self.text[start..].find(['.', ' ']).unwrap_or_default()
    }

    /// What opens and closes the term `id` when it continues no other.
    fn delimiters(&self, id: TermId) -> [&'static str; 2] {
        let Printer { module, spelling, .. } = self.printer;
        match module[id].term {
            Term::Generic(op, ..) => {
                [module.dialect().form(op).notation.word().map_or("", |word| spelling.of(word)), ""]
            }
            _ => ["(", ")"],
        }
    }

    /// The subterm `id`, with `…` for as many of its parts as it takes to fit in about `room`
    /// characters. Its outermost form is always there.
    pub fn term(&mut self, id: TermId, room: usize) -> String {
        // Sugar hides only the `()` in a boolean.
        let Some(&at) = self.first.get(&id) else { return "()".to_owned() };
        let is_continuation = self.occurrences[at].is_continuation;
        let [open, close] = if is_continuation { self.delimiters(id) } else { [""; 2] };
        let mut out = [open, space_beside(open)].concat();
        self.write(at, room, &mut out);
        out.push_str(close);
        self.short_names.shorten(&out).into_owned()
    }

    fn parts(&self, at: usize) -> impl Iterator<Item = usize> {
        let inside = move |part: usize| (part < self.occurrences[at].next).then_some(part);
        std::iter::successors(inside(at + 1), move |&part| inside(self.occurrences[part].next))
    }

    /// The characters in `range`, or a bound on them if they are far too many for a line.
    fn width(&self, range: Range<usize>) -> usize {
        if range.len() > 512 { range.len() } else { self.text[range].chars().count() }
    }

    /// The stretches of an occurrence that lie before, between and after its parts.
    fn gaps(&self, at: usize) -> impl Iterator<Item = Range<usize>> {
        let (whole, part) =
            (&self.occurrences[at].range, |part: usize| &self.occurrences[part].range);
        let starts = [whole.start].into_iter().chain(self.parts(at).map(move |at| part(at).end));
        let ends = self.parts(at).map(move |at| part(at).start).chain([whole.end]);
        starts.zip(ends).map(|(start, end)| start..end)
    }

    /// The width of an occurrence without its parts.
    fn own_width(&self, at: usize) -> usize {
        self.gaps(at).map(|gap| self.width(gap)).sum()
    }

    /// Every form takes some room, so this goes no deeper than `room`.
    fn write(&self, at: usize, room: usize, out: &mut String) {
        let width = |at: usize| self.width(self.occurrences[at].range.clone());
        if width(at) <= room {
            return out.push_str(&self.text[self.occurrences[at].range.clone()]);
        }
        // The shorter parts are kept whole while they fit, and the others share what is left.
        let mut shares: Vec<_> = self.parts(at).map(|part| (part, width(part))).collect();
        shares.sort_by_key(|&(_, width)| width);
        let (mut left, count) = (room.saturating_sub(self.own_width(at)), shares.len());
        for (index, (_, share)) in shares.iter_mut().enumerate() {
            let waiting = count - index;
            if *share + waiting > left + 1 {
                *share = left / waiting;
            }
            left -= *share;
        }
        shares.sort_unstable();
        let mut shares = shares.into_iter();
        for gap in self.gaps(at) {
            out.push_str(&self.text[gap]);
            match shares.next() {
                Some((part, share)) if width(part) <= share.max(1) => {
                    self.write(part, usize::MAX, out)
                }
                Some((part, share))
                    if self.own_width(part) + 2 * self.parts(part).count() <= share =>
                {
                    self.write(part, share, out)
                }
                Some(_) => out.push_str(ELLIPSIS),
                None => {}
            }
        }
    }

    /// `ty`, with aliases for its large parts.
    pub fn ty(&mut self, ty: TypeId) -> Rc<str> {
        let print = || {
            self.printer.ty(ty);
            self.short_names.shorten(&self.printer.layout.take_line()).into()
        };
        self.types.entry(ty).or_insert_with(print).clone()
    }

    /// The name of a declaration, or of a variable that the term binds.
    pub fn name(&mut self, var: Var) -> String {
        let local = self.binders.get(&var).map(|range| &self.text[range.clone()]);
        self.short_names
            .shorten(local.unwrap_or_else(|| self.printer.naming.name(var)))
            .into_owned()
    }

    /// The name of `level`.
    pub fn level(&mut self, level: Level) -> Rc<str> {
        let Printer { module, scope, .. } = &self.printer;
        let name = || self.short_names.shorten(scope.level(module, level)).into();
        self.levels.entry(level).or_insert_with(name).clone()
    }

    /// The new aliases that were used, each as `name = type`, parts before wholes.
    pub fn aliases(mut self) -> Vec<String> {
        let equation = |mut declaration: Layout| {
            self.short_names
                .shorten(declaration.take_line().trim_start_matches("type "))
                .into_owned()
        };
        self.printer.pending_aliases().map(equation).collect()
    }
}

/// The type of the term that `visit` reaches, or of the variable that it brings into scope.
fn type_at(module: &Module, visit: Visit) -> Option<TypeId> {
    match visit {
        Visit::Term(id) => Some(module[id].ty),
        Visit::Enter(var) => Some(module[var].ty),
        Visit::Leave(_) => None,
    }
}

/// Finds which of the traced `terms` lie within which.
fn nest(module: &Module, terms: Vec<(Range<usize>, TermId)>) -> Vec<Occurrence> {
    let count = terms.len();
    let (mut all, mut open) = (Vec::<Occurrence>::with_capacity(count), Vec::<usize>::new());
    for (at, (range, id)) in terms.into_iter().enumerate() {
        while let Some(ended) = open.pop_if(|outer| all[*outer].range.end <= range.start) {
            all[ended].next = at;
        }
        let is_continuation =
            open.last().is_some_and(|&outer| match (module[all[outer].id].term, module[id].term) {
                (Term::Pair(..), Term::Pair(..)) => at != outer + 1,
                (Term::Generic(outer, ..), Term::Generic(inner, ..)) => outer == inner,
                _ => false,
            });
        all.push(Occurrence { id, range, next: count, is_continuation });
        open.push(at);
    }
    all
}
