//! The traversal that all passes share, so that each writes only the cases that change.

use std::marker::PhantomData;

use cranelift_entity::packed_option::PackedOption;
use rustc_hash::FxHashMap;
use sealc_ir::{
    AnyCalculus, Binder, Calculus, Decl, DeclKind, Diagnostic, Dialect, Level, Limits, Meter,
    Module, Operator, PrimaryMap, Program, Rules, Span, Term, TermId, Type, TypeId, Var, descend,
    sugar, sugar_mut,
};

use sealc_surface::data::params_in;
use sealc_surface::spell_added_parameters;

use crate::TypeMap;
use crate::type_map::TypeCase;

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
    /// The latest copy of each term of the input.
    pub(crate) copies: PrimaryMap<TermId, PackedOption<TermId>>,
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
            copies: vec![None.into(); input.nodes().len()].into(),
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
    pub(crate) fn inherit_form(&mut self, id: TermId, image: TermId) {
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
    pub(crate) fn bind_type(&mut self, var: Var) -> (Var, Option<TypeId>) {
        let image = self.out.bind_type(self.input[var]);
        (image, self.substitute_type(var, self.out[image].ty))
    }
}

/// The placeholder for the translation of a variable whose binder is not translated yet.
pub(crate) fn unbound() -> Var {
    Var::from_u32(u32::MAX - 1)
}
