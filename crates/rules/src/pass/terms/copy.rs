//! Translates a term that no case matches, into the target's form with the same notation.

use sealc_ir::{
    Arm, Binds, Copier, Diagnostic, Inference, Module, Op, Term, TermId, Type, TypeId, Var,
    descend, for_each_operand, own_form, own_term, sugar, sugar_mut, try_own,
};
use sealc_pipeline::Outcome;

use super::{Cx, Image, Translator, fits};
use crate::pass::bindings::Subterm;
use crate::pass::failure::show;

impl Translator<'_> {
    /// Translates the term `id` homomorphically, and checks that the result has the translated
    /// type.
    pub(super) fn copy(&mut self, cx: &mut Cx, id: TermId) -> Outcome<TermId> {
        let (input, pass) = (cx.input.module(), self.pass);
        let (image, wanted) =
            (self.counterpart(cx, id)?, self.types.image(&mut cx.out, input[id].ty)?);
        if !fits(&mut cx.out, image, wanted) {
            let (text, wanted) = (describe(input, id), show(&cx.out, &[wanted]));
            let reason =
                format!("{text}, and its copy does not have the translated type `{wanted}`");
            return Err(pass.no_case(reason));
        }
        Ok(image)
    }

    /// Translates a `\x. b` that is used at a function type with a larger result, or returns `None`
    /// for any other term. Only `b` is coerced, so a definition with a declared result type keeps
    /// its parameters.
    pub(super) fn widened_function(
        &mut self,
        cx: &mut Cx,
        Subterm { id, ty }: Subterm,
    ) -> Outcome<Option<TermId>> {
        let input = cx.input.module();
        let (Term::Lam(var, body), Type::Fun(domain, result)) =
            (input[id].term, input.types.view(ty))
        else {
            return Ok(None);
        };
        if domain != input[var].ty || !self.pass.keeps_functions {
            return Ok(None);
        }
        let operands = vec![Subterm { id: body, ty: result }].into_iter();
        let mut copy = Homomorphism { translator: self, cx, operands };
        let function = descend(|| copy.form(input[id].term, None))?;
        let image = cx.out.add(function, input[id].span);
        sugar_mut(&mut cx.out).inherit_form(image, sugar(input).form(id));
        Ok(Some(image))
    }

    /// Rebuilds the term `id` from its translated operands, in the target's form of the same
    /// notation.
    fn counterpart(&mut self, cx: &mut Cx, id: TermId) -> Outcome<TermId> {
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

/// Describes the form and the type of the term `id`, for a message.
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

    /// Ignores a failure, since [`Translator::counterpart`] translates `ty` too, and reports it.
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
