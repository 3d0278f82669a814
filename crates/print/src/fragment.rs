//! Prints the subterms of a term one at a time, for the judgements of a derivation.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use sealc_grammar::Spelling;
use sealc_ir::sugar::SugarId;
use sealc_ir::{Connective, Level, Module, Term, TermId, Type, TypeId, Var, Visit, Word};
use sealc_layout::Page;
use sealc_surface::of_var;

use crate::declarations::Equation;
use crate::place::{Name, PlacedTerm};
use crate::printer::Printer;
use crate::short_names::ShortNames;
use crate::skeleton::FreeVar;
use crate::spellings::Spelled;
use crate::sugar::Audience;

const ELLIPSIS: &str = "…";

/// The position of one subterm in the text of the whole term.
struct Occurrence {
    range: Range<usize>,
    /// The index of the first later occurrence that is not nested in this one.
    next: usize,
    /// Whether the subterm continues a tuple or a run of type binders, as `b, c` does in
    /// `(a, b, c)`. Its text then lacks its own `(` or keyword.
    is_continuation: bool,
}

/// The subterms of one term and their types, each on one short line.
///
/// The term is printed once and each subterm is cut from that text, so all agree on every name.
pub struct Fragments<'m> {
    printer: Printer<'m>,
    text: String,
    /// Every occurrence of a subterm, in preorder.
    occurrences: Vec<Occurrence>,
    /// The index of each subterm's first occurrence.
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
        // Each type is mentioned twice, since any may recur, and a large one then needs an alias.
        let mentions = types.into_iter().flat_map(|ty| [ty, ty]);
        let mut printer =
            Printer::in_scope(module, spelling, mentions, (Some(root), Audience::Derivation))
                .tracing();
        printer.naming.forbid_shadowing(root);
        printer.tokens.short_names = Some(ShortNames::new(module));
        sealc_layout::term(&mut printer, PlacedTerm::stated(root));
        let (text, trace) = (printer.tokens.lines.take_line(), printer.take_trace());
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

    /// Prints and caches each type that mentions a type variable, while that variable is in scope.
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
                    self.printer.scope.outer.insert(FreeVar::Param(var), name);
                    self.printer.tokens.name(&type_variables[&id]);
                    self.locals.entry(var).or_insert(self.printer.tokens.lines.take_line());
                }
                Visit::Leave(var)
                    if let Some(name) = self.printer.scope.outer.remove(&FreeVar::Param(var)) =>
                {
                    self.printer.scope.release(&name)
                }
                _ => {}
            }
        });
    }

    /// Returns the opener, the space after it and the closer that the term `id` needs by itself.
    fn delimiters(&self, id: TermId) -> [&'static str; 3] {
        let Term::Generic(op, ..) = self.printer.module[id].term else { return ["(", "", ")"] };
        let (tokens, word) =
            (&self.printer.tokens, self.printer.notation(op).word().unwrap_or(Word::new("")));
        [tokens.spelling.of(word), if tokens.is_like_name(word) { " " } else { "" }, ""]
    }

    /// Prints the subterm `id` in about `max_width` characters, with `…` for the parts that do not
    /// fit. Its outermost form is always shown.
    pub fn term(&self, id: TermId, max_width: usize) -> String {
        // The only subterm that has no text is the `()` inside `true` or `false`.
        let Some(&at) = self.first.get(&id) else { return "()".to_owned() };
        let is_continuation = self.occurrences[at].is_continuation;
        let [open, space, close] = if is_continuation { self.delimiters(id) } else { [""; 3] };
        let mut out = [open, space].concat();
        self.write(at, max_width, &mut out);
        out + close
    }

    /// Returns the occurrences that are direct children of the occurrence `at`.
    fn parts(&self, at: usize) -> impl Iterator<Item = usize> {
        let inside = move |part: usize| (part < self.occurrences[at].next).then_some(part);
        std::iter::successors(inside(at + 1), move |&part| inside(self.occurrences[part].next))
    }

    /// Counts the characters in `range`. For a very long range, the count of bytes is close enough.
    fn width(&self, range: Range<usize>) -> usize {
        if range.len() > 512 { range.len() } else { self.text[range].chars().count() }
    }

    /// Returns the ranges of an occurrence's text before, between and after its children.
    fn gaps(&self, at: usize) -> impl Iterator<Item = Range<usize>> {
        let (whole, part) =
            (&self.occurrences[at].range, |part: usize| &self.occurrences[part].range);
        let starts = [whole.start].into_iter().chain(self.parts(at).map(move |at| part(at).end));
        let ends = self.parts(at).map(move |at| part(at).start).chain([whole.end]);
        starts.zip(ends).map(|(start, end)| start..end)
    }

    /// Returns the width of an occurrence without its children.
    fn own_width(&self, at: usize) -> usize {
        self.gaps(at).map(|gap| self.width(gap)).sum()
    }

    /// Writes the occurrence `at` in about `max_width` characters. Each level of nesting uses up
    /// some width, so the recursion is no deeper than `max_width`.
    fn write(&self, at: usize, max_width: usize, out: &mut String) {
        let width = |at: usize| self.width(self.occurrences[at].range.clone());
        if width(at) <= max_width {
            return out.push_str(&self.text[self.occurrences[at].range.clone()]);
        }
        // The shorter parts are kept whole while they fit, and the others share what is left.
        let mut shares: Vec<_> = self.parts(at).map(|part| (part, width(part))).collect();
        shares.sort_by_key(|&(_, width)| width);
        let (mut left, count) = (max_width.saturating_sub(self.own_width(at)), shares.len());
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

    /// Prints `ty`, with aliases for its large parts.
    pub fn ty(&mut self, ty: TypeId) -> Rc<str> {
        self.spelled(ty.into())
    }

    /// Prints `ty` with the spelling of the term `id`. `ty` is that term's type or a supertype.
    pub fn ty_of(&mut self, id: TermId, ty: TypeId) -> Rc<str> {
        self.spelled(Spelled(ty, self.spelling_of(id)))
    }

    /// Returns the spelling of the type of the term `id`.
    pub fn spelling_of(&self, id: TermId) -> SugarId {
        self.printer.sugar.forms.spelling(id)
    }

    /// Splits the spelling `whole` into those of its two parts. The content of a labelled type
    /// counts as the result of a function.
    pub fn split(&self, whole: SugarId, connective: Connective) -> [SugarId; 2] {
        self.printer.sugar.forms.speller.borrow_mut().split(whole, connective)
    }

    /// Prints the type of `var` as it was written.
    pub fn ty_of_var(&mut self, var: Var) -> Rc<str> {
        let module = self.printer.module;
        self.spelled(Spelled(module[var].ty, of_var(module, var)))
    }

    /// Prints a type with the given spelling.
    pub fn spelled(&mut self, ty: Spelled) -> Rc<str> {
        let print = || {
            self.printer.write_types(|writer| writer.write(ty));
            self.printer.tokens.lines.take_line().into()
        };
        self.types.entry(ty).or_insert_with(print).clone()
    }

    /// Returns the printed name of a declaration, or of a variable that the term binds.
    pub fn name(&mut self, var: Var) -> String {
        self.locals.get(&var).cloned().unwrap_or_else(|| alone(&mut self.printer, Name::Use(var)))
    }

    /// Checks whether each use of the definition `var` is written as an operator.
    pub fn is_operator(&self, var: Var) -> bool {
        self.printer.sugar.is_operator(var)
    }

    /// Prints `level` as the program does: by its name, or as a join.
    pub fn level(&mut self, level: Level) -> Rc<str> {
        let name = || alone(&mut self.printer, Name::Level(level)).into();
        self.levels.entry(level).or_insert_with(name).clone()
    }

    /// Returns the new aliases that were used, each after those that it mentions.
    pub fn aliases(mut self) -> Vec<Equation> {
        self.printer.pending_equations()
    }
}

fn alone(printer: &mut Printer<'_>, name: Name) -> String {
    printer.write_name(name);
    printer.tokens.lines.take_line()
}

/// Returns the type of the term that `visit` reaches, or of the variable that it brings into scope.
fn type_at(module: &Module, visit: Visit) -> Option<TypeId> {
    match visit {
        Visit::Term(id) => Some(module[id].ty),
        Visit::Enter(var) => Some(module[var].ty),
        Visit::Leave(_) => None,
    }
}

/// Works out how the ranges of `terms`, which are in preorder, nest in each other.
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
