//! Copies types and terms from one program into another, substituting levels and type variables.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{FormId, SugarId, SugarLayer, VarSugar};
use sealc_ir::{
    Arm, Binder, Binds, Copier, Label, Level, Module, Rules, Term, TermId, Type, TypeError, TypeId,
    Unifier, Var, descend, sugar, sugar_mut,
};

use crate::Speller;

/// The replacement for a level in a copy.
#[derive(Clone, Copy)]
pub enum LevelImage {
    /// A level that is known.
    Known(Level),
    /// An inference variable for a level. It can be used in a type, but not in a term.
    Unsolved(TypeId),
}

/// Copies types and terms out of one module, and remembers the image of each variable and type.
pub struct ModuleCopier<'a> {
    from: &'a Module,
    /// The image of each level that changes.
    pub levels: FxHashMap<Level, LevelImage>,
    /// The image of each type variable.
    pub params: FxHashMap<Var, TypeId>,
    /// The image of each term variable. The free variables of a term must be here before it is
    /// copied.
    pub vars: FxHashMap<Var, Var>,
    /// The spellings of the arguments, if the parameters in spellings are to be replaced.
    spellings: Option<(&'a mut Speller, &'a [SugarId])>,
    types: FxHashMap<TypeId, TypeId>,
    /// Whether the target has its own table of names, into which names must be interned.
    copies_names: bool,
}

impl<'a> ModuleCopier<'a> {
    /// Starts a copy that changes nothing, until substitutions are added to its fields.
    pub fn verbatim(from: &'a Module) -> Self {
        let (levels, params, vars, types) = Default::default();
        ModuleCopier { from, levels, params, vars, spellings: None, types, copies_names: false }
    }

    /// Starts a copy into a program that does not share the names of `from`. The copied sugar still
    /// refers to the shared sugar of `from`, until a [`SugarCopy`](crate::SugarCopy) translates it.
    pub fn with_names(from: &'a Module) -> Self {
        ModuleCopier { copies_names: true, ..ModuleCopier::verbatim(from) }
    }

    /// Makes the copy also replace each parameter in a spelling by its entry in `arguments`.
    pub fn spelled(self, speller: &'a mut Speller, arguments: &'a [SugarId]) -> Self {
        ModuleCopier { spellings: Some((speller, arguments)), ..self }
    }

    /// Copies the type `ty` into `to`.
    pub fn ty(&mut self, to: &mut Module, ty: TypeId) -> TypeId {
        if let Some(&known) = self.types.get(&ty) {
            return known;
        }
        let view = descend(|| self.from.types.view(ty).map(|part| self.ty(to, part)));
        let image = match view {
            Type::Param(var) if let Some(&argument) = self.params.get(&var) => argument,
            Type::Param(var) => {
                let image = self.bind_type(to, var);
                to[image].ty
            }
            Type::Labelled(_, level, _) | Type::Base(_, level)
                if let Some(&LevelImage::Unsolved(variable)) = self.levels.get(&level) =>
            {
                Unifier(&mut to.types).relevel(view, variable)
            }
            // The calculus may merge this label with one that a type argument brings.
            Type::Labelled(op, level, content) => {
                let label = Label { op, level: self.level(level) };
                Rules(to.dialect()).label(&mut to.types, &to.levels, label, content)
            }
            Type::Base(op, level) => to.types.intern(Type::Base(op, self.level(level))),
            Type::Binder(op, body) => to.types.binder(op, self.from.types.hint(ty), body),
            Type::Unknown
            | Type::Unit
            | Type::Bound(_)
            | Type::Fun(..)
            | Type::Pair(..)
            | Type::Sum(..) => to.types.intern(view),
        };
        self.types.insert(ty, image);
        image
    }

    /// Returns the source's types that have been copied so far, in no particular order.
    pub fn copied_types(&self) -> impl Iterator<Item = TypeId> {
        self.types.keys().copied()
    }

    /// Returns the image of `level`, or `level` itself if no image is known.
    pub fn level(&self, level: Level) -> Level {
        if let Some(&LevelImage::Known(image)) = self.levels.get(&level) { image } else { level }
    }

    /// Returns `spelling` with its parameters replaced by the spellings of the arguments.
    pub fn spelling(&mut self, spelling: SugarId) -> SugarId {
        self.spellings
            .as_mut()
            .map_or(spelling, |(speller, arguments)| speller.substitute(spelling, arguments))
    }

    /// Returns the image of the type variable `var`, which is created in `to` if need be.
    pub fn bind_type(&mut self, to: &mut Module, var: Var) -> Var {
        let binder = self.binder(to, var);
        let image = *self.vars.entry(var).or_insert_with(|| to.bind_type(binder));
        self.params.insert(var, to[image].ty);
        image
    }

    /// Creates a copy of the variable `var` in `to`, and makes it the image of `var`.
    pub fn bind(&mut self, to: &mut Module, var: Var) -> Var {
        let ty = self.ty(to, self.from[var].ty);
        self.bind_as(to, var, ty)
    }

    fn bind_as(&mut self, to: &mut Module, var: Var, ty: TypeId) -> Var {
        let binder = self.binder(to, var);
        let (image, written) = (to.bind(Binder { ty, ..binder }), sugar(self.from).var(var));
        let ty = written.ty.map(|it| self.spelling(it));
        sugar_mut(to).set_var(image, VarSugar { ty, ..written });
        self.vars.insert(var, image);
        image
    }

    fn binder(&self, to: &mut Module, var: Var) -> Binder {
        match self.copies_names {
            true => Binder { name: to.names.intern(self.from.name(var)), ..self.from[var] },
            false => self.from[var],
        }
    }

    /// Copies the term `id` into `to`. The typing rules derive the type of each node again.
    pub fn term(&mut self, to: &mut Module, id: TermId) -> Result<TermId, TypeError> {
        let node = self.from[id];
        let term = match descend(|| CopyInto { copier: self, to }.form(node.term, None))? {
            Term::Unary(op, level, operand) => Term::Unary(op, self.level(level), operand),
            term => term,
        };
        let image = to.try_add(term, node.span)?;
        let form = self.form(to, sugar(self.from).form(id));
        sugar_mut(to).set_form(image, form);
        Ok(image)
    }

    /// Substitutes the arguments' spellings in the written form `form`. The forms of a template are
    /// already in the shared sugar of `to`.
    fn form(&mut self, to: &mut Module, form: FormId) -> FormId {
        let Some((speller, _)) = &self.spellings else { return form };
        let forms = || sugar(to).shared.forms.from(form);
        if !forms().any(|it| it.ty.is_some_and(|ty| speller.sugars.is_open(ty))) {
            return form;
        }
        Vec::from_iter(forms().cloned()).into_iter().rfold(FormId::NONE, |inner, written| {
            let ty = written.ty.map(|it| self.spelling(it));
            sugar_mut(to).shared_mut().forms.push(SugarLayer { ty, inner, ..written })
        })
    }
}

/// Pairs a copier with its target, in order to implement [`Copier`].
struct CopyInto<'g, 'a> {
    copier: &'g mut ModuleCopier<'a>,
    to: &'g mut Module,
}

impl Copier for CopyInto<'_, '_> {
    type Error = TypeError;

    fn var(&mut self, var: Var) -> Var {
        self.copier.vars[&var]
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        self.copier.ty(self.to, ty)
    }

    fn term(&mut self, id: TermId) -> Result<TermId, TypeError> {
        self.copier.term(self.to, id)
    }

    fn scope(&mut self, binds: Binds, var: Var, body: TermId) -> Result<Arm, TypeError> {
        let var = match (binds, binds.narrowed(self.to)) {
            (Binds::Type, _) => self.copier.bind_type(self.to, var),
            (_, Some(ty)) => self.copier.bind_as(self.to, var, ty),
            (_, None) => self.copier.bind(self.to, var),
        };
        Ok(Arm { var, body: self.term(body)? })
    }
}
