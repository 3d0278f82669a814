//! The traversal that all passes share, so that each writes only the cases that change.

use std::marker::PhantomData;

use rustc_hash::FxHashMap;
use sealc_ir::{
    AnyCalculus, Arm, Binder, Calculus, Code, Connective, Decl, DeclKind, Diagnostic, Dialect,
    EntityRef, Limits, Module, Program, ReadAhead, Span, Term, TermId, Type, TypeId, Var, descend,
};

use crate::pass::Product;
use crate::type_map::has_same_forms;
use crate::{Outcome, Pass, TypeMap};

/// The cases of a translation. What it leaves to [`Rewriter::copy`] is translated homomorphically.
pub trait Translate<From: Calculus, To: Calculus>: Sized {
    /// Translates the term `id`. Reach its subterms through [`Rewriter::term`].
    fn term(&mut self, cx: &mut Rewriter<'_, From, To>, id: TermId) -> Outcome<TermId>;

    /// Translates a declaration, and adds the result to the output.
    fn declaration(&mut self, cx: &mut Rewriter<'_, From, To>, decl: &Decl) -> Outcome<()> {
        cx.copy_declaration(self, decl)
    }

    /// Hears that [`Rewriter::copy`] enters the scope of `var`, which has become `image`.
    fn entered(&mut self, _var: Var, _image: Var) {}
}

/// A pass's input, and its output as it grows.
pub struct Rewriter<'m, From, To> {
    /// The program that is being translated.
    pub input: Program<'m, From>,
    /// The program that is being built. Its terms get their types from the rules of its calculus.
    pub out: Module,
    /// The limits on the pass.
    pub limits: Limits,
    /// The position that new terms get: that of the term being translated.
    pub span: Span,
    /// The translated type of that term, which is likely that of the next new one.
    expected: TypeId,
    types: Vec<TypeId>,
    vars: Vec<Var>,
    /// What the type variables in `types` stand for at present, and the types that follow from that.
    type_arguments: FxHashMap<Var, TypeId>,
    instances: FxHashMap<TypeId, TypeId>,
    warnings: Vec<Diagnostic>,
    counters: Vec<(&'static str, u64)>,
    target: PhantomData<To>,
}

impl<'m, From: Calculus, To: Calculus> Rewriter<'m, From, To> {
    /// Starts a run of `P`, whose types are translated at once.
    pub fn new<P: Pass<From = From, To = To>>(input: Program<'m, From>, limits: Limits) -> Self {
        let is_generic = To::NAME == AnyCalculus::NAME;
        let mut out =
            input.successor(if is_generic { input.dialect() } else { Dialect::of::<To>() });
        Rewriter {
            types: TypeMap::translate::<P>(&input, &mut out),
            vars: vec![Var::new(0); input.vars().len()],
            input,
            out,
            limits,
            span: Span::default(),
            expected: TypeId::UNKNOWN,
            type_arguments: FxHashMap::default(),
            instances: FxHashMap::default(),
            warnings: Vec::new(),
            counters: Vec::new(),
            target: PhantomData,
        }
    }

    pub(crate) fn finish(self) -> Product {
        Product { module: self.out, warnings: self.warnings, counters: self.counters }
    }

    /// Translates every declaration in order.
    pub fn program(&mut self, pass: &mut impl Translate<From, To>) -> Outcome<()> {
        self.out.reserve(2 * self.input.nodes().len());
        let mut read_ahead = ReadAhead::default();
        for decl in &self.input.module().decls {
            if let DeclKind::Def(body) = decl.kind {
                read_ahead.up_to(&self.input, body);
            }
            self.span = self.input[decl.var].span;
            pass.declaration(self, decl)?;
        }
        Ok(())
    }

    /// Translates the term `id` by `pass`.
    #[inline]
    pub fn term(&mut self, pass: &mut impl Translate<From, To>, id: TermId) -> Outcome<TermId> {
        let (outer, node) = ((self.span, self.expected), &self.input.module()[id]);
        (self.span, self.expected) = (node.span, self.types[node.ty.index()]);
        let image = descend(|| pass.term(self, id));
        (self.span, self.expected) = outer;
        image
    }

    /// The translation of a type of the input.
    #[inline]
    pub fn ty(&mut self, ty: TypeId) -> TypeId {
        let image = self.types[ty.index()];
        if self.type_arguments.is_empty() { image } else { self.instantiate(image) }
    }

    fn instantiate(&mut self, ty: TypeId) -> TypeId {
        let instance =
            || self.out.types.substitute(ty, |var| self.type_arguments.get(&var).copied());
        *self.instances.entry(ty).or_insert_with(instance)
    }

    /// What a variable of the input has become.
    #[inline]
    pub fn var(&self, var: Var) -> Var {
        self.vars[var.index()]
    }

    /// A new variable with the name and translated type of `var`, which it stands for from here on.
    #[inline]
    pub fn bind(&mut self, var: Var) -> Var {
        let ty = self.ty(self.input[var].ty);
        self.bind_as(var, ty)
    }

    /// Like [`Rewriter::bind`], with another type.
    #[inline]
    pub fn bind_as(&mut self, var: Var, ty: TypeId) -> Var {
        self.vars[var.index()] = self.out.bind(Binder { ty, ..self.input[var] });
        self.var(var)
    }

    /// Lets the type variable `var` stand for `argument` from here on. Gives what it stood for before.
    pub fn substitute_type(&mut self, var: Var, argument: TypeId) -> Option<TypeId> {
        let Type::Param(image) = self.out.types.view(self.types[self.input[var].ty.index()]) else {
            return None;
        };
        let before = self.type_arguments.insert(image, argument);
        if before.is_some() {
            self.instances = FxHashMap::default();
        }
        before
    }

    /// A new variable that the input does not have.
    pub fn fresh(&mut self, hint: &str, ty: TypeId) -> Var {
        self.out.generate(hint, ty, self.span)
    }

    /// Adds a term to the output.
    #[inline(always)]
    pub fn add(&mut self, term: Term<To::Op>) -> TermId {
        self.out.types.expect_next(self.expected);
        self.out.add(term.erase(), self.span)
    }

    /// Declares `body` as a private definition, ahead of the one being translated.
    pub fn define(&mut self, hint: &str, body: TermId) -> Var {
        let var = self.fresh(&format!("_{hint}"), self.out[body].ty);
        self.out.decls.push(Decl::new(var, DeclKind::Def(body)));
        var
    }

    /// Adds `amount` to the counter that `--stats` shows under `name`.
    pub fn count(&mut self, name: &'static str, amount: u64) {
        match self.counters.iter_mut().find(|(known, _)| *known == name) {
            Some((_, total)) => *total += amount,
            None => self.counters.push((name, amount)),
        }
    }

    /// Tells the user something that does not stop the pass.
    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    /// Adds the declaration with its type and body translated.
    pub fn copy_declaration(
        &mut self,
        pass: &mut impl Translate<From, To>,
        decl: &Decl,
    ) -> Outcome<()> {
        let kind = match &decl.kind {
            DeclKind::Alias(params) => {
                DeclKind::Alias(params.iter().map(|&param| self.bind_type(param).0).collect())
            }
            DeclKind::Assume => DeclKind::Assume,
            DeclKind::Def(body) => DeclKind::Def(self.term(pass, *body)?),
        };
        self.declare(decl, kind);
        Ok(())
    }

    /// Adds a declaration of `kind`, with the name, comment and translated type of `decl`.
    pub fn declare(&mut self, decl: &Decl, kind: DeclKind) {
        let var = self.bind(decl.var);
        self.out.decls.push(Decl { var, kind, comment: decl.comment });
    }

    fn bind_type(&mut self, var: Var) -> (Var, Option<TypeId>) {
        let image = self.out.bind_type(self.input[var]);
        (image, self.substitute_type(var, self.out[image].ty))
    }

    #[inline]
    fn arm(&mut self, pass: &mut impl Translate<From, To>, arm: Arm, ty: TypeId) -> Outcome<Arm> {
        let var = self.bind_as(arm.var, ty);
        pass.entered(arm.var, var);
        Ok(Arm { var, body: self.term(pass, arm.body)? })
    }

    #[inline]
    fn scoped(
        &mut self,
        pass: &mut impl Translate<From, To>,
        var: Var,
        body: TermId,
    ) -> Outcome<Arm> {
        let ty = self.ty(self.input[var].ty);
        self.arm(pass, Arm { var, body }, ty)
    }

    /// The same form as the term `id`, over its translated parts.
    #[inline]
    pub fn copy(&mut self, pass: &mut impl Translate<From, To>, id: TermId) -> Outcome<TermId> {
        let term = match self.input[id].term {
            Term::Var(var) => Term::Var(self.var(var)),
            Term::Unit => Term::Unit,
            Term::Lam(var, body) => {
                self.scoped(pass, var, body).map(|arm| Term::Lam(arm.var, arm.body))?
            }
            Term::Generic(op, var, body) => {
                let (image, shadowed) = self.bind_type(var);
                let body = self.term(pass, body)?;
                shadowed.map(|argument| self.substitute_type(var, argument));
                self.own(id, Term::Generic(op, image, body))?
            }
            Term::App(first, _)
            | Term::Let(_, first, _)
            | Term::Pair(first, _)
            | Term::Project(_, first)
            | Term::Inject(_, _, first)
            | Term::Case(first, _)
            | Term::Ascribe(first, _)
            | Term::Unary(_, _, first)
            | Term::Binding(_, _, first, _)
            | Term::Instance(_, first, _) => {
                let first = self.term(pass, first)?;
                return self.copy_around(pass, id, first);
            }
        };
        Ok(self.add_for(id, term))
    }

    /// Like [`Rewriter::copy`], for a term whose first subterm has already become `first`.
    #[inline]
    pub fn copy_around(
        &mut self,
        pass: &mut impl Translate<From, To>,
        id: TermId,
        first: TermId,
    ) -> Outcome<TermId> {
        let term = match self.input[id].term {
            Term::App(_, argument) => Term::App(first, self.term(pass, argument)?),
            Term::Let(var, _, body) => {
                self.scoped(pass, var, body).map(|arm| Term::Let(arm.var, first, arm.body))?
            }
            Term::Pair(_, second) => Term::Pair(first, self.term(pass, second)?),
            Term::Project(side, _) => Term::Project(side, first),
            Term::Inject(side, sum, _) => Term::Inject(side, self.ty(sum), first),
            Term::Case(_, [left, right]) => {
                // Under subtyping, the scrutinee's type may have become smaller.
                let summands = self.out.typing().split(first, Connective::Sum);
                let [on_left, on_right] = summands
                    .unwrap_or_else(|_| [left, right].map(|arm| self.ty(self.input[arm.var].ty)));
                Term::Case(
                    first,
                    [self.arm(pass, left, on_left)?, self.arm(pass, right, on_right)?],
                )
            }
            Term::Ascribe(_, ty) => Term::Ascribe(first, self.ty(ty)),
            Term::Unary(op, level, _) => self.own(id, Term::Unary(op, level, first))?,
            Term::Binding(op, var, _, body) => {
                let arm = self.scoped(pass, var, body)?;
                self.own(id, Term::Binding(op, arm.var, first, arm.body))?
            }
            Term::Instance(op, _, ty) => {
                let ty = self.ty(ty);
                self.own(id, Term::Instance(op, first, ty))?
            }
            Term::Var(_) | Term::Unit | Term::Lam(..) | Term::Generic(..) => {
                return self.copy(pass, id);
            }
        };
        Ok(self.add_for(id, term))
    }

    /// Adds `term` as the image of the term `id`.
    #[inline(always)]
    fn add_for(&mut self, id: TermId, term: Term) -> TermId {
        let original = &self.input.module()[id];
        self.out.types.expect_next(self.types[original.ty.index()]);
        self.out.add(term, original.span)
    }

    /// An own form can be copied only into a calculus that has it.
    #[inline]
    fn own(&self, id: TermId, copy: Term) -> Outcome<Term> {
        if has_same_forms::<From, To>() {
            return Ok(copy);
        }
        let message = format!("the pass has no case for a form that {} lacks", To::NAME);
        Err(Diagnostic::error(Code::Internal, message)
            .with_label(self.input[id].span, "this form")
            .into())
    }
}
