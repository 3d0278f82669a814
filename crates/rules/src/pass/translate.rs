//! Translates terms: by the first case that matches, and else by the form that is written alike.

use rustc_hash::FxHashMap;
use sealc_ir::{
    AnyCalculus, Arm, Binds, Copier, Decl, DeclKind, Diagnostic, Inference, Limits, Module, Op,
    Rules, SecondaryMap, Span, Term, TermId, TypeId, Var, for_each_operand, own_form, own_term,
    try_own,
};
use sealc_pipeline::{Outcome, Rewriter, Translate};

use super::FilePass;
use super::bindings::{Bindings, Subterm, Value};
use super::calls::Instances;
use super::failure::show;
use super::template::Expected;
use super::types::TypeImages;
use super::work::Work;
use crate::ast;

pub(super) type Cx<'m> = Rewriter<'m, AnyCalculus, AnyCalculus>;

/// What a use of a local variable of the input becomes.
#[derive(Clone, Copy)]
pub(super) enum Image {
    Variable(Var),
    /// The term that a right side has substituted for it.
    Term(TermId),
}

/// One run of a pass.
pub(super) struct Translator<'p> {
    pub pass: &'p FilePass,
    pub types: TypeImages<'p>,
    pub work: Work,
    pub instances: Instances,
    /// How many instances have become definitions.
    pub defined: usize,
    pub images: SecondaryMap<Var, Option<Image>>,
}

impl Translate<AnyCalculus, AnyCalculus> for Translator<'_> {
    fn declaration(&mut self, cx: &mut Cx, decl: &Decl) -> Outcome<()> {
        let declared = cx.input[decl.var];
        match decl.kind {
            DeclKind::Alias(_) if cx.ty(declared.ty) == TypeId::UNKNOWN => Ok(()),
            DeclKind::Def(id) => {
                let body = self.subterm(cx, Subterm { id, ty: declared.ty });
                let body = body.map_err(|error| placed(error, declared.span))?;
                cx.declare(decl, DeclKind::Def(body));
                Ok(())
            }
            _ => cx.copy_declaration(self, decl),
        }
    }

    fn term(&mut self, cx: &mut Cx, id: TermId) -> Outcome<TermId> {
        self.translate(cx, id).map_err(|error| placed(error, cx.span))
    }
}

/// `error`, at `span` of the program unless it has a place already.
pub(super) fn placed(mut error: Box<Diagnostic>, span: Span) -> Box<Diagnostic> {
    if error.labels.is_empty() {
        error.labels.push((span, String::new()));
    }
    error
}

impl<'p> Translator<'p> {
    pub fn new(types: TypeImages<'p>, input: &Module, limits: &Limits) -> Self {
        let (work, instances) = (Work::new(input, limits), FxHashMap::default());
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
                return self.right_side(cx, &case.result, subject.ty, bindings);
            }
        }
        let (image, wanted) = (self.copy(cx, id)?, self.types.image(&mut cx.out, subject.ty)?);
        if !fits(&mut cx.out, image, wanted) {
            let (text, wanted) = (describe(input, id), show(&cx.out, &[wanted]));
            let reason =
                format!("{text}, and its copy does not have the translated type `{wanted}`");
            return Err(pass.no_case(reason));
        }
        Ok(image)
    }

    /// What a use of the input's variable `var` becomes.
    pub fn variable(&mut self, cx: &mut Cx, var: Var) -> Outcome<TermId> {
        match self.images[var] {
            Some(Image::Term(term)) => self.work.share(&cx.out, term).map(|()| term),
            Some(Image::Variable(image)) => Ok(cx.add(Term::Var(image))),
            None => Ok(cx.add(Term::Var(cx.var(var)))),
        }
    }

    /// The right side of a case for a term of the source type `ty`.
    fn right_side(
        &mut self,
        cx: &mut Cx,
        template: &ast::Term,
        ty: TypeId,
        mut bindings: Bindings,
    ) -> Outcome<TermId> {
        let wanted = self.types.image(&mut cx.out, ty)?;
        let image = self.build(cx, template, Expected::Type(wanted), &mut bindings)?;
        self.require(cx, image, wanted, template.span).map(|()| image)
    }

    /// Fails unless `term`, which the part `span` of a right side gave, may stand at the type `wanted`.
    pub fn require(&self, cx: &mut Cx, term: TermId, wanted: TypeId, span: Span) -> Outcome<()> {
        if fits(&mut cx.out, term, wanted) {
            return Ok(());
        }
        let [found, wanted] = [cx.out[term].ty, wanted].map(|ty| show(&cx.out, &[ty]));
        let text = self.pass.quote(span);
        Err(self.pass.ill_typed(format!("{text} has type `{found}`, and must have `{wanted}`")))
    }

    /// The translation of a term at the type at which it stands, by subsumption if that is not its own.
    pub fn subterm(&mut self, cx: &mut Cx, Subterm { id, ty }: Subterm) -> Outcome<TermId> {
        let (pass, own) = (self.pass, cx.input[id].ty);
        if own == ty {
            return cx.term(self, id);
        }
        for case in &pass.cases.subsumptions {
            let mut bindings = Bindings::default();
            bindings.push(case.pattern.term.node, Value::Term(Subterm { id, ty: own }));
            if self.types.all_match(&case.pattern.types, &[own, ty], &mut bindings)
                && self.types.all_hold(&case.guard, &bindings)?
            {
                return self.right_side(cx, &case.result, ty, bindings);
            }
        }
        let (image, wanted) = (cx.term(self, id)?, self.types.image(&mut cx.out, ty)?);
        if !fits(&mut cx.out, image, wanted) {
            let [own, ty] = [own, ty].map(|ty| show(&self.types.source, &[ty]));
            let error = pass.no_case(format!("the subsumption `e : {own} <: {ty}`"));
            return Err(placed(error, cx.input[id].span));
        }
        Ok(image)
    }

    /// The form that is written like that of the term `id`, over its translated parts.
    fn copy(&mut self, cx: &mut Cx, id: TermId) -> Outcome<TermId> {
        let (input, pass) = (cx.input.module(), self.pass);
        let missing = || pass.no_case(describe(input, id));
        let counterpart = |op: Op| pass.counterparts.get(&op).copied().ok_or_else(missing);
        let node = input[id];
        if let Term::Inject(_, ty, _) | Term::Ascribe(_, ty) = node.term {
            self.types.image(&mut cx.out, ty)?;
        }
        let operands = self.types.operands(input, id).into_iter();
        let mut copy = Homomorphism { translator: self, cx, operands };
        if let Some(own) = own_term(input, node.term) {
            let (op, mut parts) = (counterpart(own.op)?, Vec::new());
            for_each_operand(input, node.term, |variables, id| {
                parts.push((variables.to_vec(), id))
            });
            let (mut variables, mut operands) = (Vec::new(), Vec::new());
            for (bound, id) in parts {
                for var in bound {
                    variables.push(copy.enter(Binds::Value, var)?);
                }
                operands.push(copy.term(id)?);
            }
            let ty = self.types.image(&mut cx.out, node.ty)?;
            let parts = (op, &own.levels[..], &variables[..], &operands[..]);
            return try_own(&mut cx.out, parts, Some(ty), node.span).ok_or_else(missing);
        }
        let term = match copy.form(node.term, None)? {
            Term::Ascribe(inner, _) if cx.out.dialect().inference != Inference::Subtyping => {
                return Ok(inner);
            }
            Term::Generic(op, var, body) => Term::Generic(counterpart(op)?, var, body),
            Term::Instance(op, generic, _) if let Term::Instance(_, _, ty) = node.term => {
                Term::Instance(counterpart(op)?, generic, self.types.image(&mut cx.out, ty)?)
            }
            shared => shared,
        };
        Ok(cx.add(term))
    }
}

/// Whether `term` has a type, and may stand where `wanted` is needed.
fn fits(out: &mut Module, term: TermId, wanted: TypeId) -> bool {
    let (found, rules) = (out[term].ty, Rules(out.dialect()));
    found != TypeId::UNKNOWN && rules.fits(&mut out.types, &out.levels, found, wanted)
}

/// The form and the type of the term `id`, for a message.
fn describe(input: &Module, id: TermId) -> String {
    let sketch = match input[id].term {
        term if let Some(op) = own_form(term) => input.dialect().form(op).sketch("l"),
        Term::Unit => "()".into(),
        Term::Lam(..) => "\\x. …".into(),
        Term::App(..) => "f a".into(),
        Term::Let(..) => "let x = … in …".into(),
        Term::Pair(..) => "(…, …)".into(),
        Term::Project(side, _) => side.pick(["fst …", "snd …"]).into(),
        Term::Inject(side, ..) => side.pick(["inl …", "inr …"]).into(),
        Term::Case(..) => "case … of …".into(),
        _ => "…".into(),
    };
    format!("this `{sketch}` of type `{}`", show(input, &[input[id].ty]))
}

/// Copies one form, and hands its operands to the translator.
struct Homomorphism<'a, 'p, 'm> {
    translator: &'a mut Translator<'p>,
    cx: &'a mut Cx<'m>,
    /// The operands that are still to be translated.
    operands: std::vec::IntoIter<Subterm>,
}

impl Homomorphism<'_, '_, '_> {
    fn enter(&mut self, binds: Binds, var: Var) -> Outcome<Var> {
        let (types, cx) = (&mut self.translator.types, &mut *self.cx);
        let ty = match binds.narrowed(&mut cx.out) {
            _ if matches!(binds, Binds::Type) => return types.variable_image(&mut cx.out, var),
            Some(ty) => ty,
            None => types.image(&mut cx.out, cx.input[var].ty)?,
        };
        let image = cx.bind_as(var, ty);
        self.translator.images[var] = Some(Image::Variable(image));
        Ok(image)
    }
}

impl Copier for Homomorphism<'_, '_, '_> {
    type Error = Box<Diagnostic>;

    fn var(&mut self, var: Var) -> Var {
        self.cx.var(var)
    }

    /// A type with no translation is reported by [`Translator::copy`], which asks for it too.
    fn ty(&mut self, ty: TypeId) -> TypeId {
        self.translator.types.image(&mut self.cx.out, ty).unwrap_or(TypeId::UNKNOWN)
    }

    fn term(&mut self, id: TermId) -> Outcome<TermId> {
        let operand = self.operands.next().unwrap_or(Subterm { id, ty: self.cx.input[id].ty });
        self.translator.subterm(self.cx, operand)
    }

    fn scope(&mut self, binds: Binds, var: Var, body: TermId) -> Outcome<Arm> {
        Ok(Arm { var: self.enter(binds, var)?, body: self.term(body)? })
    }
}
