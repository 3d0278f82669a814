//! The traversal that all passes share, so that each writes only the cases that change.

use std::marker::PhantomData;

use rustc_hash::FxHashMap;
use sealc_ir::{
    AnyCalculus, Arm, Binder, Binds, Calculus, Code, Copier, Decl, DeclKind, Diagnostic, Dialect,
    Level, Limits, Meter, Module, Operator, Own, PrimaryMap, Program, Rules, Span, Term, TermId,
    Type, TypeId, Var, descend, held_level, list, list_items, own_form, sugar, sugar_mut,
};

use sealc_surface::data::params_in;
use sealc_surface::spell_added_parameters;

use crate::TypeMap;
use crate::type_map::{TypeCase, has_same_forms};

/// The result of a pass. An error says why the pass refuses the program.
pub type Outcome<T> = Result<T, Box<Diagnostic>>;

/// The program that a pass built, with its warnings and counters.
pub(crate) struct PassOutput {
    pub module: Module,
    pub warnings: Vec<Diagnostic>,
    pub counters: Vec<(&'static str, u64)>,
}

/// The cases of a translation. A term that is left to [`Rewriter::copy`] keeps its form, and only
/// its parts are translated.
pub trait Translate<From: Calculus, To: Calculus>: Sized {
    /// Translates the term `id`. Reach its subterms through [`Rewriter::term`].
    fn term(&mut self, cx: &mut Rewriter<'_, From, To>, id: TermId) -> Outcome<TermId>;

    /// Translates a declaration, and adds the result to the output.
    fn declaration(&mut self, cx: &mut Rewriter<'_, From, To>, decl: &Decl) -> Outcome<()> {
        cx.copy_declaration(self, decl)
    }

    /// Called when [`Rewriter::copy`] enters the scope of `var`, whose translation is `image`.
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
    /// The translation of each type of the input.
    types: PrimaryMap<TypeId, TypeId>,
    /// The translation of each variable of the input.
    vars: PrimaryMap<Var, Var>,
    /// The current substitution for the type variables that occur in `types`.
    type_arguments: FxHashMap<Var, TypeId>,
    /// A cache of types with `type_arguments` applied.
    instances: FxHashMap<TypeId, TypeId>,
    warnings: Vec<Diagnostic>,
    counters: Vec<(&'static str, u64)>,
    target: PhantomData<To>,
}

/// Starts a run from `input` into `out`, a [new program](sealc_ir::empty_like) of any calculus.
///
/// `types` holds the translation of each declaration's type. The pass itself must translate every
/// own form, since [`Rewriter::copy`] would assume that both calculi have the same forms.
pub fn rewriter_into(
    input: &Module,
    out: Module,
    types: PrimaryMap<TypeId, TypeId>,
    limits: Limits,
) -> Rewriter<'_, AnyCalculus, AnyCalculus> {
    Rewriter::between(input.into(), out, types, limits)
}

/// Returns the output of `cx`, together with the translation of each variable of its input.
pub fn output_and_images<'c, From, To>(
    cx: &'c mut Rewriter<'_, From, To>,
) -> (&'c mut Module, &'c PrimaryMap<Var, Var>) {
    (&mut cx.out, &cx.vars)
}

impl<'m, From: Calculus, To: Calculus> Rewriter<'m, From, To> {
    /// Starts a run, and translates every type by `case`.
    pub(crate) fn start(input: Program<'m, From>, limits: Limits, case: TypeCase) -> Self {
        let is_generic = To::NAME == AnyCalculus::NAME;
        let mut out = sealc_ir::empty_like(
            &input,
            if is_generic { input.dialect() } else { Dialect::of::<To>() },
        );
        let types = TypeMap::translate::<From, To>(&input, &mut out, case);
        Rewriter::between(input, out, types, limits)
    }

    fn between(
        input: Program<'m, From>,
        out: Module,
        types: PrimaryMap<TypeId, TypeId>,
        limits: Limits,
    ) -> Self {
        Rewriter {
            types,
            vars: vec![unbound(); input.vars().len()].into(),
            input,
            out,
            limits,
            span: Span::default(),
            type_arguments: FxHashMap::default(),
            instances: FxHashMap::default(),
            warnings: Vec::new(),
            counters: Vec::new(),
            target: PhantomData,
        }
    }

    pub(crate) fn finish(self) -> PassOutput {
        PassOutput { module: self.out, warnings: self.warnings, counters: self.counters }
    }

    /// Translates every declaration in order.
    pub fn program(&mut self, pass: &mut impl Translate<From, To>) -> Outcome<()> {
        sealc_ir::reserve(&mut self.out, self.input.nodes().len() * 3 / 2);
        Meter::start(&mut self.out.types, &self.limits);
        let outcome = self.declarations(pass);
        Meter::stop(&mut self.out.types);
        outcome
    }

    fn declarations(&mut self, pass: &mut impl Translate<From, To>) -> Outcome<()> {
        for decl in sealc_ir::read_ahead(self.input.module()) {
            self.span = self.input[decl.var].span;
            match &decl.kind {
                // In release 1, only a calculus with type variables had aliases with parameters. A
                // pass from any other calculus may have no case for them.
                DeclKind::Alias(params)
                    if !params.is_empty() && !Rules(self.input.dialect()).has_type_variables() =>
                {
                    self.copy_generic_alias(decl, params)
                }
                _ => pass.declaration(self, decl)?,
            }
            Meter::check(&self.out.types)?;
            if self.var(decl.var) != unbound() {
                let (image, ty) = (self.var(decl.var), self.ty(self.input[decl.var].ty));
                spell_added_parameters(&mut self.out, image, ty);
            }
        }
        Ok(())
    }

    /// Copies an alias with parameters, and closes it over any type variables that the pass brings.
    fn copy_generic_alias(&mut self, decl: &Decl, params: &[Var]) {
        // The image of a parameter may stand under a label.
        let image = |&param: &Var| params_in(&self.out.types, self.types[self.input[param].ty]);
        let mut params = Vec::from_iter(params.iter().flat_map(image));
        let ty = self.ty(self.input[decl.var].ty);
        if ty != TypeId::UNKNOWN {
            let added = Vec::from_iter(
                params_in(&self.out.types, ty).into_iter().filter(|it| !params.contains(it)),
            );
            params.extend(added);
            self.declare(decl, DeclKind::Alias(params));
        }
    }

    /// Translates the term `id` by `pass`.
    pub fn term(&mut self, pass: &mut impl Translate<From, To>, id: TermId) -> Outcome<TermId> {
        let outer = std::mem::replace(&mut self.span, self.input[id].span);
        let image = descend(|| pass.term(self, id));
        self.span = outer;
        Meter::check(&self.out.types)?;
        image.inspect(|&image| self.inherit_form(id, image))
    }

    /// Gives `image` the sugar of the term `id`. The printer uses it only if the shape still fits.
    #[inline]
    fn inherit_form(&mut self, id: TermId, image: TermId) {
        sugar_mut(&mut self.out).inherit_form(image, sugar(&self.input).form(id));
    }

    /// The translation of a type of the input.
    pub fn ty(&mut self, ty: TypeId) -> TypeId {
        let image = self.types[ty];
        if self.type_arguments.is_empty() { image } else { self.instantiate(image) }
    }

    fn instantiate(&mut self, ty: TypeId) -> TypeId {
        let instance =
            || self.out.types.substitute(ty, |var| self.type_arguments.get(&var).copied());
        *self.instances.entry(ty).or_insert_with(instance)
    }

    /// The translation of a variable of the input, whose binder must be translated already.
    pub fn var(&self, var: Var) -> Var {
        self.vars[var]
    }

    /// Creates the translation of `var`: a new variable with the same name and the translated type.
    pub fn bind(&mut self, var: Var) -> Var {
        let ty = self.ty(self.input[var].ty);
        self.bind_as(var, ty)
    }

    /// Creates the translation of `var`, as [`Rewriter::bind`] does, but with the type `ty`.
    pub fn bind_as(&mut self, var: Var, ty: TypeId) -> Var {
        let image = self.out.bind(Binder { ty, ..self.input[var] });
        sugar_mut(&mut self.out).set_var(image, sugar(&self.input).var(var));
        self.vars[var] = image;
        self.var(var)
    }

    /// Substitutes `argument` for the type variable `var` in every type that is translated later.
    /// Returns the previous substitute for `var`, if any.
    pub fn substitute_type(&mut self, var: Var, argument: TypeId) -> Option<TypeId> {
        let Type::Param(image) = self.out.types.view(self.types[self.input[var].ty]) else {
            return None;
        };
        let before = self.type_arguments.insert(image, argument);
        if before.is_some() {
            self.instances = FxHashMap::default();
        }
        before
    }

    /// Creates a variable of the output that corresponds to no variable of the input.
    pub fn fresh(&mut self, hint: &str, ty: TypeId) -> Var {
        self.out.generate(hint, ty, self.span)
    }

    /// Adds a term to the output.
    pub fn add(&mut self, term: Term<To::Op>) -> TermId {
        self.out.add(term.erase(), self.span)
    }

    /// Adds a term of the own form `op` to the output. Its levels, variables and operands are in
    /// the order in which they are written.
    pub fn own(
        &mut self,
        op: To::Op,
        levels: &[Level],
        variables: &[Var],
        operands: &[TermId],
    ) -> TermId {
        sealc_ir::own(&mut self.out, (op.erase(), levels, variables, operands), None, self.span)
    }

    /// Adds a term as [`Rewriter::own`] does, when the operands do not determine its type `ty`.
    pub fn own_as(
        &mut self,
        ty: TypeId,
        op: To::Op,
        levels: &[Level],
        variables: &[Var],
        operands: &[TermId],
    ) -> TermId {
        sealc_ir::own(&mut self.out, (op.erase(), levels, variables, operands), Some(ty), self.span)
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

    /// Creates the translation of the type variable `var`. Also returns its previous substitute.
    fn bind_type(&mut self, var: Var) -> (Var, Option<TypeId>) {
        let image = self.out.bind_type(self.input[var]);
        (image, self.substitute_type(var, self.out[image].ty))
    }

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
        let image = self.cx.out.add(term, original.span);
        self.cx.inherit_form(id, image);
        Ok(image)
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

/// The placeholder for the translation of a variable whose binder is not translated yet.
fn unbound() -> Var {
    Var::from_u32(u32::MAX - 1)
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
