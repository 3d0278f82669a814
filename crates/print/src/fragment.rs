//! Each subterm by itself, for tools that talk about them.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use sealc_grammar::Spelling;
use sealc_ir::sugar::SugarId;
use sealc_ir::{Connective, Level, Module, Term, TermId, Type, TypeId, Var, Visit, Word};
use sealc_layout::Page;
use sealc_surface::of_var;

use crate::declarations::Equation;
use crate::place::{Name, Place};
use crate::printer::Printer;
use crate::short_names::ShortNames;
use crate::skeleton::Free;
use crate::spellings::Spelled;
use crate::sugar::Audience;

const ELLIPSIS: &str = "…";

/// Where a subterm stands in the text of the whole.
struct Occurrence {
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
    /// The name of each variable that the term binds.
    locals: FxHashMap<Var, String>,
    types: FxHashMap<Spelled, Rc<str>>,
    levels: FxHashMap<Level, Rc<str>>,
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
        let mut printer =
            Printer::in_scope(module, spelling, mentions, (Some(root), Audience::Derivation))
                .tracing();
        printer.naming.forbid_shadowing(root);
        printer.pen.short_names = Some(ShortNames::new(module));
        sealc_layout::term(&mut printer, Place::stated(root));
        let (text, trace) = (printer.pen.lines.take_line(), printer.take_trace());
        let (terms, binders) = (trace.listing.terms, trace.listing.binders.into_iter());
        let mut fragments = Fragments {
            printer,
            first: terms.iter().enumerate().rev().map(|(at, &(_, id))| (id, at)).collect(),
            occurrences: nest(terms, &trace.continuations),
            locals: binders.rev().map(|(range, var)| (var, text[range].to_owned())).collect(),
            text,
            types: FxHashMap::default(),
            levels: FxHashMap::default(),
        };
        fragments.print_open_types(root, &trace.type_variables);
        fragments
    }

    /// Prints each type that mentions a type variable, where that variable is in scope.
    fn print_open_types(&mut self, root: TermId, type_variables: &FxHashMap<TermId, String>) {
        let module = self.printer.module;
        module.walk(root, |visit| {
            if let Some(ty) = type_at(module, visit).filter(|&ty| module.types.has_params(ty))
                && !matches!(visit, Visit::Enter(var) if module.types.view(ty) == Type::Param(var))
            {
                self.ty(ty);
                match visit {
                    Visit::Term(id) => self.ty_of(id, ty),
                    Visit::Enter(var) | Visit::Leave(var) => self.ty_of_var(var),
                };
            }
            match visit {
                Visit::Term(id) if let Term::Generic(_, var, _) = module[id].term => {
                    let name = self.printer.scope.claim_variable(module, &type_variables[&id]);
                    self.printer.scope.outer.insert(Free::Param(var), name);
                    self.printer.pen.name(&type_variables[&id]);
                    self.locals.entry(var).or_insert(self.printer.pen.lines.take_line());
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

    /// What opens and closes the term `id` when it continues no other.
    fn delimiters(&self, id: TermId) -> [&'static str; 3] {
        let Term::Generic(op, ..) = self.printer.module[id].term else { return ["(", "", ")"] };
        let (pen, word) =
            (&self.printer.pen, self.printer.notation(op).word().unwrap_or(Word::new("")));
        [pen.spelling.of(word), if pen.is_like_name(word) { " " } else { "" }, ""]
    }

    /// The subterm `id`, with `…` for as many of its parts as it takes to fit in about `room`
    /// characters. Its outermost form is always there.
    pub fn term(&self, id: TermId, room: usize) -> String {
        // Sugar hides only the `()` in a boolean.
        let Some(&at) = self.first.get(&id) else { return "()".to_owned() };
        let is_continuation = self.occurrences[at].is_continuation;
        let [open, space, close] = if is_continuation { self.delimiters(id) } else { [""; 3] };
        let mut out = [open, space].concat();
        self.write(at, room, &mut out);
        out + close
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
        self.spelled(ty.into())
    }

    /// The same, as the term `id` spells it. It may be a supertype of that term's.
    pub fn ty_of(&mut self, id: TermId, ty: TypeId) -> Rc<str> {
        self.spelled(Spelled(ty, self.spelling_of(id)))
    }

    /// How the term `id` spells its type.
    pub fn spelling_of(&self, id: TermId) -> SugarId {
        self.printer.sugar.as_ref().map_or(SugarId::UNWRITTEN, |sugar| sugar.forms.spelling(id))
    }

    /// The spellings of the two parts of a type that is spelled as `whole`. A label's content is
    /// spelled like a function's result.
    pub fn split(&self, whole: SugarId, connective: Connective) -> [SugarId; 2] {
        let sugar = self.printer.sugar.as_ref();
        sugar.map_or([whole; 2], |it| it.forms.speller.borrow_mut().split(whole, connective))
    }

    /// The type of `var`.
    pub fn ty_of_var(&mut self, var: Var) -> Rc<str> {
        let module = self.printer.module;
        self.spelled(Spelled(
            module[var].ty,
            self.printer.sugar.as_ref().map_or(SugarId::UNWRITTEN, |_| of_var(module, var)),
        ))
    }

    /// A type in a spelling of its own.
    pub fn spelled(&mut self, ty: Spelled) -> Rc<str> {
        let print = || {
            self.printer.write_types(|writer| writer.write(ty));
            self.printer.pen.lines.take_line().into()
        };
        self.types.entry(ty).or_insert_with(print).clone()
    }

    /// The name of a declaration, or of a variable that the term binds.
    pub fn name(&mut self, var: Var) -> String {
        self.locals.get(&var).cloned().unwrap_or_else(|| alone(&mut self.printer, Name::Use(var)))
    }

    /// Whether each use of the definition `var` is written as an operator.
    pub fn is_operator(&self, var: Var) -> bool {
        self.printer.is_operator(var)
    }

    /// The name of `level`, or the join that the program writes it as.
    pub fn level(&mut self, level: Level) -> Rc<str> {
        let name = || alone(&mut self.printer, Name::Level(level)).into();
        self.levels.entry(level).or_insert_with(name).clone()
    }

    /// The new aliases that were used, parts before wholes.
    pub fn aliases(mut self) -> Vec<Equation> {
        self.printer.pending_equations()
    }
}

fn alone(printer: &mut Printer<'_>, name: Name) -> String {
    printer.write_name(name);
    printer.pen.lines.take_line()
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
fn nest(terms: Vec<(Range<usize>, TermId)>, continuations: &[bool]) -> Vec<Occurrence> {
    let count = terms.len();
    let (mut all, mut open) = (Vec::<Occurrence>::with_capacity(count), Vec::<usize>::new());
    for (at, (range, _)) in terms.into_iter().enumerate() {
        while let Some(ended) = open.pop_if(|outer| all[*outer].range.end <= range.start) {
            all[ended].next = at;
        }
        all.push(Occurrence { range, next: count, is_continuation: continuations[at] });
        open.push(at);
    }
    all
}
