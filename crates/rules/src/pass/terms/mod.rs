//! Translates terms by the cases of a pass.
//!
//! The first case whose left side matches a term applies, and the term becomes an instance of that
//! case's right side, its *template*. A term that no case matches is translated homomorphically, to
//! the target's form with the same notation. No case applies to a variable.

mod binders;
mod calls;
mod copy;
mod expected;
mod own;
mod template;

use rustc_hash::FxHashMap;
use sealc_ir::{
    AnyCalculus, Decl, DeclKind, Diagnostic, Limits, Module, Rules, SecondaryMap, Span, Term,
    TermId, TypeId, Var,
};
use sealc_pipeline::{Outcome, Rewriter, Translate};

use super::FilePass;
use super::bindings::{Bindings, Subterm, Value};
use super::failure::show;
use super::types::TypeTranslator;
use super::work::WorkBudget;
use crate::ast;
use calls::Instances;
use expected::Expected;

pub(super) type Cx<'m> = Rewriter<'m, AnyCalculus, AnyCalculus>;

/// What a use of a local variable of the input becomes.
#[derive(Clone, Copy)]
enum Image {
    Variable(Var),
    /// The term that a right side has substituted for the variable.
    Term(TermId),
}

/// The state of one run of a pass.
pub(super) struct Translator<'p> {
    pass: &'p FilePass,
    /// Translates types, matches left sides, and records which cases were used.
    pub types: TypeTranslator<'p>,
    /// What is left of the work limit.
    work: WorkBudget,
    /// The result of each call of the pass's functions so far.
    instances: Instances,
    /// How many calls have become private definitions. It numbers their names.
    defined: usize,
    images: SecondaryMap<Var, Option<Image>>,
}

impl Translate<AnyCalculus, AnyCalculus> for Translator<'_> {
    fn declaration(&mut self, cx: &mut Cx, decl: &Decl) -> Outcome<()> {
        let declared = cx.input[decl.var];
        match decl.kind {
            // No case translates the type of this alias, so no translated term can use it.
            DeclKind::Alias(_) if cx.ty(declared.ty) == TypeId::UNKNOWN => Ok(()),
            DeclKind::Def(id) => {
                let body = self.subterm(cx, Subterm { id, ty: declared.ty });
                let body = body.map_err(|error| with_default_span(error, declared.span))?;
                cx.declare(decl, DeclKind::Def(body));
                Ok(())
            }
            _ => cx.copy_declaration(self, decl),
        }
    }

    fn term(&mut self, cx: &mut Cx, id: TermId) -> Outcome<TermId> {
        self.translate(cx, id).map_err(|error| with_default_span(error, cx.span))
    }
}

/// Gives `error` the position `span` in the program, unless it already has a position.
pub(super) fn with_default_span(mut error: Box<Diagnostic>, span: Span) -> Box<Diagnostic> {
    if error.labels.is_empty() {
        error.labels.push((span, String::new()));
    }
    error
}

impl<'p> Translator<'p> {
    pub fn new(types: TypeTranslator<'p>, input: &Module, limits: &Limits) -> Self {
        let (work, instances) = (WorkBudget::new(input, limits), FxHashMap::default());
        Translator {
            pass: types.pass,
            types,
            work,
            instances,
            defined: 0,
            images: SecondaryMap::new(),
        }
    }

    fn translate(&mut self, cx: &mut Cx, id: TermId) -> Outcome<TermId> {
        self.work.spend(1)?;
        let (input, pass) = (cx.input.module(), self.pass);
        let subject = Subterm { id, ty: input[id].ty };
        if let Term::Var(var) = input[id].term {
            return self.variable(cx, var);
        }
        for case in &pass.cases.terms {
            let mut bindings = Bindings::default();
            if self.types.term_matches(input, &case.pattern, subject, &mut bindings)
                && self.types.all_hold(&case.guard, &bindings)?
            {
                return self.instantiate(cx, &case.result, subject.ty, bindings);
            }
        }
        self.copy(cx, id)
    }

    /// Translates a use of the input's variable `var`.
    fn variable(&mut self, cx: &mut Cx, var: Var) -> Outcome<TermId> {
        match self.images[var] {
            // The work limit charges each use of a substituted term as a full copy.
            Some(Image::Term(term)) => self.work.share(&cx.out, term).map(|()| term),
            Some(Image::Variable(image)) => Ok(cx.add(Term::Var(image))),
            None => Ok(cx.add(Term::Var(cx.var(var)))),
        }
    }

    /// Instantiates `template` as the translation of a term whose source type is `ty`.
    fn instantiate(
        &mut self,
        cx: &mut Cx,
        template: &ast::Term,
        ty: TypeId,
        mut bindings: Bindings,
    ) -> Outcome<TermId> {
        self.types.used.insert(template.span);
        let wanted = self.types.image(&mut cx.out, ty)?;
        let image = self.build(cx, template, Expected::Type(wanted), &mut bindings)?;
        self.require(cx, image, wanted, template.span).map(|()| image)
    }

    /// Checks that `term` fits the type `wanted`. `span` is the part of a right side that built it.
    fn require(&self, cx: &mut Cx, term: TermId, wanted: TypeId, span: Span) -> Outcome<()> {
        if fits(&mut cx.out, term, wanted) {
            return Ok(());
        }
        let [found, wanted] = [cx.out[term].ty, wanted].map(|ty| show(&cx.out, &[ty]));
        let text = self.pass.quote(span);
        Err(self.pass.ill_typed(format!("{text} has type `{found}`, and must have `{wanted}`")))
    }

    /// Translates the term `id`, and coerces it from its own type to `ty` by a subsumption case.
    fn subterm(&mut self, cx: &mut Cx, Subterm { id, ty }: Subterm) -> Outcome<TermId> {
        let (pass, own) = (self.pass, cx.input[id].ty);
        if own == ty {
            return cx.term(self, id);
        }
        // If only the result type of a lambda is widened, coercing its body is enough.
        if let Some(function) = self.widened_function(cx, Subterm { id, ty })? {
            return Ok(function);
        }
        for case in &pass.cases.subsumptions {
            let mut bindings = Bindings::default();
            bindings.push(case.pattern.term.node, Value::Term(Subterm { id, ty: own }));
            if self.types.all_match(&case.pattern.types, &[own, ty], &mut bindings)
                && self.types.all_hold(&case.guard, &bindings)?
            {
                return self.instantiate(cx, &case.result, ty, bindings);
            }
        }
        let (image, wanted) = (cx.term(self, id)?, self.types.image(&mut cx.out, ty)?);
        // An ill-typed image is left for the verifier to report.
        if cx.out[image].ty != TypeId::UNKNOWN && !fits(&mut cx.out, image, wanted) {
            let [own, ty] = [own, ty].map(|ty| show(&self.types.source, &[ty]));
            let error = pass.no_case(format!("the subsumption `e : {own} <: {ty}`"));
            return Err(with_default_span(error, cx.input[id].span));
        }
        Ok(image)
    }
}

/// Returns whether `term` is well typed, and may be used where the type `wanted` is expected.
fn fits(out: &mut Module, term: TermId, wanted: TypeId) -> bool {
    let (found, rules) = (out[term].ty, Rules(out.dialect()));
    found != TypeId::UNKNOWN && rules.fits(&mut out.types, &out.levels, found, wanted)
}
