//! The term of a definition that is rejected, so that a derivation can show where it fails.
//!
//! Inference stops at the first mismatch. So the text is read again, with the subterm that was blamed
//! taken to have whatever type its place needs, until the definition has been read to its end.

use std::mem::take;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::{Token, canonical_name};
use sealc_ir::sugar::{Need, SugarId, TermSugar};
use sealc_ir::{
    Checkpoint, Code, Decl, DeclKind, Diagnostic, EntityRef, Level, Levels, Module, Names, Node,
    Span, Term, TermId, TypeId, Unifier, Var, mark_partial, sugar, sugar_mut,
};
use sealc_print::Spelled;
use sealc_surface::numbers::Width;
use sealc_surface::{of_var, operators};
use sealc_syntax::ast::{Definition, Expr, ExprId, Item};
use sealc_syntax::{Files, Parsed, Source};

use crate::{Elaborate, Elaborator, Expected, Failure, Reader};

/// Each mismatch takes one more reading of the text.
const MOST_MISMATCHES: usize = 16;

/// A definition as far as it can be read. It may also be one that nothing is wrong with.
pub struct Salvaged {
    /// A program that ends with it, and is fit only for inspection. What inference has not found is
    /// a type or a level called `_`.
    pub module: Module,
    /// Its variable.
    pub definition: Var,
    /// Its subterms that do not fit their places.
    pub mismatches: Vec<Mismatch>,
    /// Where it uses a generic definition at levels that do not meet the conditions of that.
    pub unmet: Option<Span>,
}

/// A subterm that does not fit its place.
pub struct Mismatch {
    /// The subterm. It has its own type, and the spelling of the needed one.
    pub at: TermId,
    /// The type that the place needs.
    pub needed: TypeId,
    /// A copy of the subterm, with the spelling of its own type.
    pub found: TermId,
}

/// Why a definition has no term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoTerm {
    /// The text has no such definition.
    Undeclared,
    /// It does not parse.
    Syntax,
    /// It has a name that is not in scope.
    Scope,
    /// Its error is more than some subterms of one type in places that need another.
    Typing,
    /// It has no error of its own, but needs a declaration that has.
    Elsewhere,
}

/// One reading for the sake of one definition.
pub(crate) struct Salvage {
    /// The place of its name.
    name: Span,
    /// The places of the subterms that earlier readings have blamed.
    blamed: Vec<Span>,
    /// An ascription around each of them that was met, to the type that its place needs.
    casts: Vec<TermId>,
    result: Option<Salvaged>,
}

impl Reader<'_> {
    /// The definition called `name`, by default the last, whatever else is wrong with `source`.
    pub fn salvage(self, source: &Source, name: Option<&str>) -> Result<Salvaged, NoTerm> {
        let ([name, whole], mut blamed) = (self.locate(source, name)?, Vec::new());
        while blamed.len() <= MOST_MISMATCHES {
            let mut salvage =
                Some(Salvage { name, blamed: blamed.clone(), casts: Vec::new(), result: None });
            let errors = self.read_for(source, &mut salvage).errors;
            if let Some(result) = salvage.and_then(|it| it.result) {
                return Ok(result);
            }
            let mut places = errors.iter().filter_map(|it| Some((it.code, it.span()?)));
            match places.find(|(_, span)| (whole.start..whole.end).contains(&span.start)) {
                Some((Code::TypeMismatch | Code::BadNumber, span)) if !blamed.contains(&span) => {
                    blamed.push(span)
                }
                Some((Code::UnknownName, _)) => return Err(NoTerm::Scope),
                None if blamed.is_empty() => return Err(NoTerm::Elsewhere),
                _ => break,
            }
        }
        Err(NoTerm::Typing)
    }

    /// The places of the name and of the whole of the last definition that is called `wanted`.
    fn locate(self, source: &Source, wanted: Option<&str>) -> Result<[Span; 2], NoTerm> {
        let (files, wanted) = (Files(source), wanted.map(canonical_name));
        let (mut parser, mut found) = (self.parser("", Names::default()), Err(NoTerm::Undeclared));
        for (part, view) in files.views() {
            parser.jump(files.text(), part, &view);
            while let Some(Parsed { item, keyword: (keyword, start), .. }) = parser.next_item() {
                let (name, places) = match item {
                    Ok(Item::Def(Definition { name, body, .. })) => {
                        (Some(name), Ok([name.span, start.to(parser.ast.exprs[body].1)]))
                    }
                    Err(broken) if keyword == Token::Def => (broken.name, Err(NoTerm::Syntax)),
                    _ => continue,
                };
                let name = name.map(|it| &parser.names[it.symbol]);
                if wanted.as_deref().is_none_or(|wanted| name == Some(wanted)) {
                    found = places;
                }
            }
        }
        found
    }
}

impl Elaborator<'_> {
    /// The term `id`, or if it was blamed, a cast of it to the type that its place needs.
    pub(crate) fn excused(&mut self, id: ExprId, expected: Expected) -> Elaborate<TermId> {
        let term = match self.parser.ast.exprs[id] {
            (Expr::Number(_), span) if self.is_blamed(span) => self.number_by_itself(id)?,
            _ => {
                let term = self.form(id, expected)?;
                let is_blamed = self.is_blamed(self.module[term].span);
                if !is_blamed || expected.is_some_and(|it| self.fits_after_all(term, it.0)) {
                    return Ok(term);
                }
                term
            }
        };
        let span = self.module[term].span;
        let Spelled(ty, spelling) = expected.unwrap_or_else(|| self.hole());
        let cast = self.module.push(Node { term: Term::Ascribe(term, ty), ty, span });
        self.surface.salvage.iter_mut().for_each(|it| it.casts.push(cast));
        Ok(if self.has_sugar() { self.mark(cast, TermSugar::Typed, Some(spelling)) } else { cast })
    }

    /// A number has no one type, so it gets the first of the usual ones that holds it.
    fn number_by_itself(&mut self, id: ExprId) -> Elaborate<TermId> {
        let needed = self.parser.ast.numbers[id].map(|(value, _)| Width::needed_by(value));
        let bits = needed.map_or(0, Width::bits).next_power_of_two().max(8);
        let ty = Width::named(&format!("u{bits}")).map(|it| it.ty(&mut self.module.types));
        self.number(id, ty.map(|ty| Spelled(ty, SugarId::NUMBER)))
    }

    /// In `(e : t)` a term meets two places, of which one may take it. And under subtyping, only this
    /// fills the hole that another cast has left.
    fn fits_after_all(&mut self, term: TermId, ty: TypeId) -> bool {
        let found = self.module[term].ty;
        self.module.typing().expect(term, ty).is_ok() || self.module.types.unify(found, ty)
    }

    /// Whether the term at `span` was blamed, and has no cast yet.
    pub(super) fn is_blamed(&self, span: Span) -> bool {
        self.surface.salvage.as_ref().is_some_and(|it| {
            it.blamed.contains(&span) && it.casts.iter().all(|&cast| self.module[cast].span != span)
        })
    }

    /// Ends the inference of a definition with casts, which may have hidden what it would have found.
    pub(crate) fn leave_open(&mut self) -> Elaborate<()> {
        let Some(casts) = self.surface.salvage.as_mut().map(|it| take(&mut it.casts)) else {
            return Ok(());
        };
        for &cast in &casts {
            // If the place takes the term after all, its type is not what is wrong with it.
            if let Term::Ascribe(term, ty) = self.module[cast].term
                && self.module.typing().expect(term, ty).is_ok()
            {
                return Err(Failure(None));
            }
        }
        if !casts.is_empty() {
            let (Module { types, levels, .. }, mut unknown) = (&mut self.module, None);
            Unifier(types).give_up(|| *unknown.get_or_insert_with(|| add_unknown(levels)));
        }
        Ok(())
    }

    /// Gives back the solved `definition`, unless it is the one to salvage. That is kept, and given up.
    pub(crate) fn set_aside(
        &mut self,
        definition: &Definition,
        start: Checkpoint,
        (body, ty): (TermId, Spelled),
    ) -> Elaborate<(TermId, Spelled)> {
        let Some(mut salvage) = self.surface.salvage.take_if(|it| it.name == definition.name.span)
        else {
            return Ok((body, ty));
        };
        let declared = self.module.decls.len();
        let mismatches = self.remove_casts(start, &salvage.blamed);
        self.assume_the_rejected(start, body);
        let var = self.bind(definition.name, ty);
        self.module.decls.push(Decl::new(var, DeclKind::Def(body)));
        let unmet = self.surface.current.unmet.as_ref().and_then(Diagnostic::span);
        let mut module = self.lending(|module, _| module.clone());
        mark_partial(&mut module);
        self.module.decls.truncate(declared);
        salvage.result = Some(Salvaged { module, definition: var, mismatches, unmet });
        self.surface.salvage = Some(salvage);
        Err(Failure(None))
    }

    /// Writes the nodes since `start` again as the text has them: without casts, and in a generic
    /// definition with the names of what it needs.
    fn remove_casts(&mut self, start: Checkpoint, blamed: &[Span]) -> Vec<Mismatch> {
        let (names, mut mismatches) = (self.name_needs(), Vec::new());
        for (node, form) in start.take_nodes(&mut self.module) {
            match node.term {
                Term::Ascribe(found, _)
                    if blamed.contains(&node.span) && self.module[found].span == node.span =>
                {
                    let (at, sugar) = (self.module.push(self.module[found]), sugar(&self.module));
                    let spelling = sugar.shared.forms.from(form).find_map(|it| it.ty);
                    let own_form = sugar.form(found);
                    sugar_mut(&mut self.module).set_form(at, own_form);
                    spelling.map(|it| self.mark(at, TermSugar::Typed, Some(it)));
                    mismatches.push(Mismatch { at, needed: node.ty, found });
                }
                term => {
                    let named = if let Term::Var(var) = term { names.get(&var) } else { None };
                    let term = named.map_or(term, |&var| Term::Var(var));
                    let id = self.module.push(Node { term, ..node });
                    sugar_mut(&mut self.module).set_form(id, form);
                }
            }
        }
        mismatches
    }

    /// A declaration for each nameless variable of a generic definition.
    fn name_needs(&mut self) -> FxHashMap<Var, Var> {
        let needs = self.surface.current.template.as_mut().map(|it| take(&mut it.needs));
        let declare = |(var, need): (Var, Need)| {
            let binder = self.module[var];
            let declared = match need {
                Need::Declared(var) => Some(var),
                Need::Primitive(primitive) => {
                    self.exchange();
                    let operator =
                        operators::declare(&mut self.module, primitive, binder.ty, binder.span);
                    self.exchange();
                    operator
                }
                Need::Instance(generic, _) => {
                    let name = self.module[sugar(&self.module).generics[generic].var].name;
                    let name = self.parser.names[name].to_owned();
                    let ty = Spelled(binder.ty, of_var(&self.module, var));
                    let instance = self.generated(&name, ty, binder.span);
                    Some(self.module.decls.push_mut(Decl::new(instance, DeclKind::Assume)).var)
                }
            };
            Some((var, declared?))
        };
        needs.into_iter().flatten().filter_map(declare).collect()
    }

    /// Assumes each declaration that `body` uses and the program lacks, since that was rejected.
    fn assume_the_rejected(&mut self, start: Checkpoint, body: TermId) {
        let mut known = FxHashSet::from_iter(self.module.decls.iter().map(|decl| decl.var));
        known.extend(start.vars(&self.module));
        let mut lacking = Vec::new();
        self.module.for_each_use(body, |var| lacking.extend(known.insert(var).then_some(var)));
        self.module.decls.extend(lacking.into_iter().map(|var| Decl::new(var, DeclKind::Assume)));
    }
}

/// Adds a level `_`, of which nothing is known.
fn add_unknown(levels: &mut Arc<Levels>) -> Level {
    let names = levels.iter().map(|it| levels.name(it)).chain(["_"]).map(str::to_owned);
    let extended = Levels::new(names.collect(), levels.chains().to_vec());
    *levels = Arc::new(extended.expect("a level in no chain is in no cycle"));
    Level::new(levels.iter().len() - 1)
}
