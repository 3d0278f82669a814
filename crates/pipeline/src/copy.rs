//! The case of a pass for the forms that it leaves as they are.

use sealc_ir::{
    Arm, Binds, Calculus, Code, Copier, Diagnostic, EntityRef, Own, Span, Term, TermId, TypeId,
    Var, held_level, list, list_items, own_form,
};

use crate::rewriter::{Outcome, Rewriter, Translate, unbound};
use crate::type_map::has_same_forms;

impl<From: Calculus, To: Calculus> Rewriter<'_, From, To> {
    /// Copies the outermost form of the term `id`, and translates its parts by `pass`.
    pub fn copy(&mut self, pass: &mut impl Translate<From, To>, id: TermId) -> Outcome<TermId> {
        Homomorphism { cx: self, pass }.image(id, None)
    }

    /// Copies the term `id` as [`Rewriter::copy`] does, but uses `first` as the translation of its
    /// first subterm.
    pub fn copy_around(
        &mut self,
        pass: &mut impl Translate<From, To>,
        id: TermId,
        first: TermId,
    ) -> Outcome<TermId> {
        Homomorphism { cx: self, pass }.image(id, Some(first))
    }

    /// Adds `copy`, the copy of the term `id`, unless the latest copy of that term is the same. So
    /// what the input shares, as the bits of a number share one `true`, stays shared.
    #[inline]
    fn add_copy(&mut self, id: TermId, copy: Term) -> TermId {
        let is_same =
            |&it: &TermId| it.index() < self.out.nodes().len() && self.out[it].term == copy;
        if let Some(latest) = self.copies[id].expand().filter(is_same) {
            return latest;
        }
        let image = self.out.add(copy, self.input[id].span);
        self.inherit_form(id, image);
        self.copies[id] = image.into();
        image
    }
}

/// Copies one form, and hands its parts to the pass.
struct Homomorphism<'a, 'm, From, To, P> {
    cx: &'a mut Rewriter<'m, From, To>,
    pass: &'a mut P,
}

impl<From: Calculus, To: Calculus, P: Translate<From, To>> Homomorphism<'_, '_, From, To, P> {
    fn image(&mut self, id: TermId, first: Option<TermId>) -> Outcome<TermId> {
        let original = &self.cx.input.module()[id];
        let term = match original.term {
            Term::Var(var) if self.cx.var(var) == unbound() => {
                let message = format!(
                    "it copies a use of `{}`, and has not called `bind` on its binder",
                    self.cx.input.name(var)
                );
                return Err(Diagnostic::error(Code::Internal, message)
                    .with_label(original.span, "this use")
                    .into());
            }
            term if Own::phrase(term).is_some() && !has_same_forms::<From, To>() => term,
            term if let Some(phrase) = Own::phrase(term) => {
                self.phrase(phrase, first, original.span)?
            }
            term => self.form(term, first)?,
        };
        if own_form(term).is_some() && !has_same_forms::<From, To>() {
            return Err(missing_case(To::NAME, original.span));
        }
        Ok(self.cx.add_copy(id, term))
    }

    /// Copies a phrase. The pass sees only its operands, not the tuple and lambdas that store them.
    fn phrase(&mut self, phrase: Own, mut first: Option<TermId>, span: Span) -> Outcome<Term> {
        let mut operands = Vec::new();
        for operand in phrase.operands(self.cx.input.module()) {
            let variables: Vec<_> =
                operand.variables.iter().map(|&var| self.enter(Binds::Value, var)).collect();
            let body = first.take().map_or_else(|| self.term(operand.body), Ok)?;
            operands.push((variables, body));
        }
        let index = translate_index(self.cx, phrase.instantiation());
        Ok(phrase.rebuild(&mut self.cx.out, &operands, index, span))
    }

    fn enter(&mut self, binds: Binds, var: Var) -> Var {
        let image = match binds.narrowed(&mut self.cx.out) {
            Some(ty) => self.cx.bind_as(var, ty),
            None => self.cx.bind(var),
        };
        self.pass.entered(var, image);
        image
    }
}

/// Translates the index of a phrase, which is the list of its type arguments and levels.
pub fn translate_index<From: Calculus, To: Calculus>(
    cx: &mut Rewriter<'_, From, To>,
    index: TypeId,
) -> TypeId {
    let input = &cx.input.module().types;
    let items: Vec<_> = list_items(input, index)
        .map(|item| match held_level(input, item) {
            Some(_) => cx.out.types.intern(input.view(item)),
            None => cx.ty(item),
        })
        .collect();
    list(&mut cx.out.types, &items)
}

/// The error for copying an own form into a calculus, `target`, that lacks the form.
fn missing_case(target: &str, form: Span) -> Box<Diagnostic> {
    let message = format!("the pass has no case for a form that {target} lacks");
    Diagnostic::error(Code::Internal, message).with_label(form, "this form").into()
}

impl<From: Calculus, To: Calculus, P: Translate<From, To>> Copier
    for Homomorphism<'_, '_, From, To, P>
{
    type Error = Box<Diagnostic>;

    fn var(&mut self, var: Var) -> Var {
        self.cx.var(var)
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        self.cx.ty(ty)
    }

    fn term(&mut self, id: TermId) -> Outcome<TermId> {
        self.cx.term(self.pass, id)
    }

    fn scope(&mut self, binds: Binds, var: Var, body: TermId) -> Outcome<Arm> {
        if let Binds::Type = binds {
            let (image, shadowed) = self.cx.bind_type(var);
            let body = self.term(body)?;
            shadowed.map(|argument| self.cx.substitute_type(var, argument));
            return Ok(Arm { var: image, body });
        }
        Ok(Arm { var: self.enter(binds, var), body: self.term(body)? })
    }
}
