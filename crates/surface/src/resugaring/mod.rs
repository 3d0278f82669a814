//! From the core back to the forms that were written, which Pombrio and Krishnamurthi (2014) call
//! resugaring.
//!
//! A term is shown in a form only if it is exactly what that form stands for. So whatever a pass
//! has done, the text reads back as the same program.

mod ascriptions;
mod by_type;
mod combinators;
mod operands;
mod wrappers;

use std::borrow::Cow;
use std::cell::RefCell;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{
    AliasId, Data, FormId, Infix, Patterns, Primitive, Radix, SugarId, SugarLayer, TermSugar,
    VarRole,
};
use sealc_ir::{
    Budget, Inference, Limits, Module, Symbol, Term, TermId, TypeId, Var, Visit, sugar,
    without_terms,
};

use crate::data::{self, Declared, Qualifiers};
use crate::numbers::{self, Width};
use crate::patterns::{Filling, Matrix, Plan, ScrutineeKind};
use crate::{Speller, operators};

/// A term as resugaring sees it: with the next of its written forms to show, and an expected
/// spelling.
#[derive(Clone, Copy)]
pub struct FocusedTerm {
    /// The term in the IR.
    pub id: TermId,
    /// Which of the term's written forms is next.
    pub focus: Focus,
    /// The spelling that the context gives the term's type.
    pub spelling: SugarId,
}

/// A position in a term's list of written forms.
///
/// One term can have several, since a wrapper leaves no node: `Wrap 3` and `3` are the same term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Focus(FormId);

impl Focus {
    /// The position of a term's first, outermost form.
    pub const OUTERMOST: Focus = Focus(FormId::OUTERMOST);
}

impl FocusedTerm {
    /// Focuses on the whole term `id`, in a context that gives its type this `spelling`.
    pub fn new(id: TermId, spelling: SugarId) -> FocusedTerm {
        FocusedTerm { id, focus: Focus::OUTERMOST, spelling }
    }
}

/// The abbreviation that a term is shown with.
pub enum View<'r> {
    /// A number, such as `42`.
    Number(u128, Radix),
    /// A constructor of a variant, by its index, with any payload.
    Constructor(AliasId, usize, Option<FocusedTerm>),
    /// A record, with the index and the value of each field in the order of the text.
    Record(AliasId, Vec<(usize, FocusedTerm)>),
    /// A field of a record, by its index, or the payload of a type's only constructor: `e.x`.
    Field(AliasId, usize, FocusedTerm),
    /// The term, ascribed with its own type in the given spelling.
    Ascription(FocusedTerm),
    /// An infix operator, such as `a + b`.
    Infix(Infix, [TermId; 2]),
    /// `not` or `resize`, with its operand if it has one.
    Predeclared(Primitive, Option<TermId>),
    /// A `case` with patterns.
    Match(&'r Patterns, &'r Filling),
}

/// Decides which abbreviation each term of one program is shown with.
#[derive(Clone)]
pub struct Resugaring<'m> {
    module: &'m Module,
    /// The table of spellings, to which more are added as aliases unfold.
    pub speller: RefCell<Speller>,
    /// The declaration of each alias that has an entry in the sugar tables.
    pub aliases: FxHashMap<AliasId, Declared>,
    /// The definitions that are only ever shown as operators.
    pub operators: FxHashMap<Var, Primitive>,
    /// Whether any of the aliases is a wrapper.
    has_wrappers: bool,
    /// The names of the fields of all records.
    fields: FxHashSet<Symbol>,
    /// How often each variable is used.
    uses: SecondaryMap<Var, u32>,
    /// The terms that are shown as a `case` with patterns.
    matches: FxHashMap<TermId, (Cow<'m, Patterns>, Filling)>,
    /// For each binder that is shown as a pattern, that pattern.
    binders: FxHashMap<Var, (&'m Patterns, Filling)>,
    /// A copy of the program without its terms, in which to ask the calculus about subtyping.
    scratch: RefCell<Option<Module>>,
}

impl<'m> Resugaring<'m> {
    /// Finds the operators and patterns in the terms `roots`. An operator for which
    /// `can_be_written` is false is shown as an ordinary definition.
    pub fn new(
        module: &'m Module,
        roots: &[TermId],
        can_be_written: impl Fn(Primitive) -> bool,
    ) -> Self {
        let (uses, matches, binders, scratch) = Default::default();
        let (speller, aliases) = (RefCell::new(Speller::of(module)), Declared::all(module));
        let operators = operators::intact(module);
        let data = || sugar(module).shared.types.aliases.values().flat_map(|alias| &alias.data);
        let has_wrappers = data().any(Data::is_wrapper);
        let fields = data()
            .flat_map(|data| if let Data::Record(fields) = data { &**fields } else { &[] })
            .copied()
            .collect();
        let mut this = Resugaring {
            module,
            speller,
            aliases,
            operators,
            has_wrappers,
            fields,
            uses,
            matches,
            binders,
            scratch,
        };
        let (mut calls, mut cases, mut scopes) =
            (SecondaryMap::<Var, u32>::new(), Vec::new(), Vec::new());
        let forms = &sugar(module).shared.forms;
        for &root in roots {
            module.walk(root, |visit| {
                let Visit::Term(id) = visit else { return };
                match module[id].term {
                    Term::Var(var) => this.uses[var] += 1,
                    _ if let Some((var, _)) = this.infix(id) => calls[var] += 1,
                    _ => {}
                }
                let written = forms.from(sugar(module).form(id)).find_map(patterns_of);
                if written.is_some() || matches!(module[id].term, Term::Case(..)) {
                    cases.push((id, written));
                }
                sealc_ir::for_each_operand(module, module[id].term, |bound, body| {
                    if bound.iter().any(|&var| pattern_of(module, var).is_some()) {
                        scopes.push((bound.to_vec(), body));
                    }
                });
            });
        }
        let uses = &this.uses;
        this.operators.retain(|&var, &mut it| {
            can_be_written(it) && (it.arity() == 1 || calls[var] == uses[var])
        });
        for &(id, written) in &cases {
            let found =
                written.and_then(|it| Some((Cow::Borrowed(it), this.filling(it, id, None)?)));
            this.matches.extend(found.map(|found| (id, found)));
        }
        let mut others = Vec::from_iter(cases.into_iter().map(|(id, _)| id));
        others.retain(|id| !this.matches.contains_key(id));
        this.spell_arms_by_scrutinees(&others);
        for id in others {
            let found =
                this.constructors(id).and_then(|it| Some((this.filling(&it, id, None)?, it)));
            this.matches
                .extend(found.map(|(filling, patterns)| (id, (Cow::Owned(patterns), filling))));
        }
        // The expansion of an earlier variable's pattern encloses that of a later one.
        for (bound, mut body) in scopes {
            for (var, patterns) in
                bound.into_iter().filter_map(|var| Some((var, pattern_of(module, var)?)))
            {
                let Some(filling) = this.filling(patterns, body, Some(var)) else { break };
                body = filling.bodies[0];
                this.binders.insert(var, (patterns, filling));
            }
        }
        this
    }

    /// Reads the term `id` as an infix operator applied to two operands.
    fn infix(&self, id: TermId) -> Option<(Var, View<'static>)> {
        let Term::App(partial, right) = self.module[id].term else { return None };
        let Term::App(function, left) = self.module[partial].term else { return None };
        let Term::Var(var) = self.module[function].term else { return None };
        let &Primitive::Infix(infix) = self.operators.get(&var)? else { return None };
        Some((var, View::Infix(infix, [left, right])))
    }

    /// Matches the term `id` against the expansion of `patterns`, and returns what fills its holes.
    fn filling(&self, patterns: &Patterns, id: TermId, subject: Option<Var>) -> Option<Filling> {
        let module = self.module;
        let ty = match (subject, module[id].term) {
            (Some(var), _) => module[var].ty,
            (None, Term::Let(_, scrutinee, _) | Term::Case(scrutinee, _)) => module[scrutinee].ty,
            (None, _) => return None,
        };
        let is_instance = |alias, ty| self.arguments(alias, ty, Qualifiers::Ignored).is_some();
        let (budget, sugars) = (&mut Budget::new(&Limits::default()), &sugar(module).shared.types);
        let matrix = Matrix::new((module, sugars), patterns, ty, &is_instance, budget).ok()?;
        let plan = Plan::of(
            &matrix,
            subject.map_or(ScrutineeKind::Term, |_| ScrutineeKind::Variable),
            budget,
        )
        .ok()?;
        plan.recognize(module, (id, subject), [patterns.variables, patterns.arms.len()], |var| {
            self.uses[var]
        })
    }

    /// Returns the pattern that the binder of `var` is shown as, with its variables and their
    /// scope.
    pub fn pattern(&self, var: Var) -> Option<(&'m Patterns, &Filling)> {
        self.binders.get(&var).map(|(patterns, filling)| (*patterns, filling))
    }

    /// Returns the term to show for `body`, the scope of `var`. If the binder is shown as a
    /// pattern, this skips the projections that the pattern stands for.
    pub fn under(&self, var: Var, body: TermId) -> TermId {
        self.pattern(var).map_or(body, |(_, filling)| filling.bodies[0])
    }

    /// Returns the patterns and the arms of the term `id`, if it is shown as a `case` with
    /// patterns.
    pub fn arms(&self, id: TermId) -> Option<(&Patterns, &Filling)> {
        self.matches.get(&id).map(|(patterns, filling)| (&**patterns, filling))
    }

    /// Returns the spelling of the type of the term `id`, without unknowns.
    pub fn spelling(&self, id: TermId) -> SugarId {
        let speller = &mut *self.speller.borrow_mut();
        let spelling = speller.term(self.module, id);
        speller.resolve(spelling, &mut FxHashMap::default())
    }

    /// Returns the abbreviation to show `part` with, or `None` to show its core form.
    #[inline]
    pub fn view(&self, part: FocusedTerm) -> Option<View<'_>> {
        if self.may_be_abbreviated(part) { self.abbreviation(part) } else { None }
    }

    /// Checks whether anything could ask for an abbreviation of `part`: a name in the spelling of
    /// its type, a written form, or the shape of a pattern, a field or an operator. The layout asks
    /// for the view of each term several times, and for most terms this test is the whole answer.
    #[inline]
    fn may_be_abbreviated(&self, FocusedTerm { id, spelling, .. }: FocusedTerm) -> bool {
        let term = &self.module[id].term;
        !matches!(spelling, SugarId::PLAIN | SugarId::UNWRITTEN)
            || !matches!(sugar(self.module).form(id), FormId::NONE | FormId::PLAIN)
            || matches!(term, Term::Case(..) | Term::Project(..))
            || (!self.operators.is_empty() && matches!(term, Term::Var(_) | Term::App(..)))
    }

    /// Looks for an abbreviation of `part`, first in its written forms and then by its shape.
    fn abbreviation(&self, part: FocusedTerm) -> Option<View<'_>> {
        let sugar = sugar(self.module);
        if let Some(view) = self.rewrapped(part).or_else(|| self.ascribed(part)) {
            return Some(view);
        }
        let first = if part.focus == Focus::OUTERMOST { sugar.form(part.id) } else { part.focus.0 };
        for written in sugar.shared.forms.from(first) {
            match written.form {
                // A pass may move this mark onto the call of an operator, which has no core form to
                // show.
                TermSugar::Plain => return self.operator(part.id),
                _ if let Some(view) = self.written(part, written) => return Some(view),
                _ => {}
            }
        }
        match self.module[part.id].term {
            Term::Case(..) => {
                self.arms(part.id).map(|(patterns, filling)| View::Match(patterns, filling))
            }
            Term::Project(..) => self.field(part.id),
            _ => self.operator(part.id).or_else(|| self.value(part)),
        }
    }

    /// Shows `part` in the form `written`, if the term is still what that form stands for.
    fn written(&self, part: FocusedTerm, written: &SugarLayer) -> Option<View<'_>> {
        let (module, FocusedTerm { id, .. }) = (self.module, part);
        let inner = Focus(written.inner);
        let part = FocusedTerm { focus: inner, spelling: written.ty.unwrap_or(part.spelling), id };
        match written.form {
            TermSugar::Plain | TermSugar::Typed | TermSugar::TypeArgument => None,
            TermSugar::Number(radix) => self.number(id, radix),
            TermSugar::Constructor(alias, index) => self
                .constructor(part, alias)
                .filter(|it| matches!(*it, View::Constructor(_, found, _) if found == index)),
            TermSugar::Record(alias, ref order) => self.record(part, alias, order.iter().copied()),
            TermSugar::Field(alias, index) => {
                let record =
                    data::record_of(module, id, data::path(index, self.data(alias)?.shape().1))?;
                self.arguments(alias, module[record].ty, Qualifiers::Ignored)?;
                Some(View::Field(alias, index, inside(part, record, self.any_instance(alias))))
            }
            TermSugar::Logical(infix) => {
                let operands =
                    operators::logical_operands(module, infix, id, |var| self.uses[var] == 0)?;
                Some(View::Infix(infix, operands))
            }
            TermSugar::Match(_) => {
                self.arms(id).map(|(patterns, filling)| View::Match(patterns, filling))
            }
        }
    }

    fn operator(&self, id: TermId) -> Option<View<'_>> {
        let (function, operand) = match self.module[id].term {
            Term::App(..) if let Some((_, view)) = self.infix(id) => return Some(view),
            Term::App(function, operand) => (function, Some(operand)),
            _ => (id, None),
        };
        let Term::Var(var) = self.module[function].term else { return None };
        self.operators
            .get(&var)
            .filter(|it| it.arity() == 1)
            .map(|&it| View::Predeclared(it, operand))
    }

    fn number(&self, id: TermId, radix: Radix) -> Option<View<'_>> {
        Width::of(&self.module.types, self.module[id].ty)?;
        Some(View::Number(numbers::value(self.module, id)?, radix))
    }

    /// Returns the constructors or fields of `alias`, if its type still has their shape.
    pub fn data(&self, alias: AliasId) -> Option<&'m Data> {
        self.aliases.get(&alias)?.is_data.then(|| sugar(self.module).shared.types.data(alias))
    }

    fn arguments(
        &self,
        alias: AliasId,
        ty: TypeId,
        qualifiers: Qualifiers,
    ) -> Option<Vec<Option<TypeId>>> {
        self.aliases.get(&alias).filter(|it| it.is_data)?.arguments(self.module, ty, qualifiers)
    }

    /// Returns the spelling of each member of `alias`, if the term of `part` can have that type.
    fn members(&self, part: FocusedTerm, alias: AliasId) -> Option<Vec<SugarId>> {
        let (module, data) = (self.module, self.data(alias)?);
        let Declared { var, params, .. } = &self.aliases[&alias];
        let is_subtype = || {
            let mut scratch = self.scratch.borrow_mut();
            let scratch = scratch.get_or_insert_with(|| without_terms(module));
            let value = scratch.push(module[part.id]);
            scratch.typing().expect(value, module[*var].ty).is_ok()
        };
        let has_subtyping = module.dialect().inference == Inference::Subtyping;
        let fits = self.arguments(alias, module[part.id].ty, Qualifiers::Compared).is_some()
            || (has_subtyping && params.is_empty() && is_subtype());
        fits.then(|| self.speller.borrow_mut().members(part.spelling, data.shape()))
    }

    fn constructor(&self, part: FocusedTerm, alias: AliasId) -> Option<View<'_>> {
        let (members, data) = (self.members(part, alias)?, self.data(alias)?);
        let (index, payload) = data::constructor_of(self.module, part.id, members.len())?;
        if data.is_constant(index) {
            return (self.module[payload].term == Term::Unit)
                .then_some(View::Constructor(alias, index, None));
        }
        Some(View::Constructor(alias, index, Some(inside(part, payload, members[index]))))
    }

    fn record(
        &self,
        part: FocusedTerm,
        alias: AliasId,
        order: impl Iterator<Item = usize>,
    ) -> Option<View<'_>> {
        let members = self.members(part, alias)?;
        let fields = data::fields_of(self.module, part.id, members.len())?;
        Some(View::Record(
            alias,
            order.map(|it| (it, inside(part, fields[it], members[it]))).collect(),
        ))
    }
}

/// Focuses on the term `id` inside the form of `whole`. If the form is a wrapper, `id` is the same
/// term, and keeps the focus of `whole`, which is already past that form.
fn inside(whole: FocusedTerm, id: TermId, spelling: SugarId) -> FocusedTerm {
    if id == whole.id { FocusedTerm { spelling, ..whole } } else { FocusedTerm::new(id, spelling) }
}

fn patterns_of(written: &SugarLayer) -> Option<&Patterns> {
    if let TermSugar::Match(patterns) = &written.form { Some(patterns) } else { None }
}

/// Returns the pattern that the binder of `var` was written as.
fn pattern_of(module: &Module, var: Var) -> Option<&Patterns> {
    let VarRole::Pattern(form) = sugar(module).var(var).role? else { return None };
    sugar(module).shared.forms.from(form).find_map(patterns_of)
}
