//! Copies types and terms from one program into another, with other levels and type variables.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{FormId, SugarId, VarSugar, Written};
use sealc_ir::{
    Arm, Binder, Binds, Copier, Label, Level, Module, Rules, Term, TermId, Type, TypeError, TypeId,
    Unifier, Var, descend, sugar, sugar_mut,
};

use crate::Speller;

/// What a level becomes.
#[derive(Clone, Copy)]
pub enum LevelImage {
    /// This level.
    Known(Level),
    /// A hole that inference will fill. Only a type can hold one.
    Hole(TypeId),
}

/// A copy out of one program, as far as it has got.
pub struct Transplant<'a> {
    from: &'a Module,
    /// The levels that do not stay as they are.
    pub levels: FxHashMap<Level, LevelImage>,
    /// What each type variable becomes.
    pub params: FxHashMap<Var, TypeId>,
    /// What each term variable becomes. A term is copied only once its free ones are here.
    pub vars: FxHashMap<Var, Var>,
    /// The spellings of the arguments, if parameters are replaced.
    spellings: Option<(&'a mut Speller, &'a [SugarId])>,
    types: FxHashMap<TypeId, TypeId>,
    /// Whether the other program has names of its own.
    copies_names: bool,
}

impl<'a> Transplant<'a> {
    /// A copy that changes nothing so far.
    pub fn verbatim(from: &'a Module) -> Self {
        let (levels, params, vars, types) = Default::default();
        Transplant { from, levels, params, vars, spellings: None, types, copies_names: false }
    }

    /// A copy into a program that does not share the names of `from`. Its sugar still refers to the
    /// shared sugar of `from`, until a [`SugarCopy`](crate::SugarCopy) translates that.
    pub fn with_names(from: &'a Module) -> Self {
        Transplant { copies_names: true, ..Transplant::verbatim(from) }
    }

    /// The same, in which each parameter of a spelling becomes its argument.
    pub fn spelled(self, speller: &'a mut Speller, arguments: &'a [SugarId]) -> Self {
        Transplant { spellings: Some((speller, arguments)), ..self }
    }

    /// What the type `ty` becomes in `to`.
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
                if let Some(&LevelImage::Hole(hole)) = self.levels.get(&level) =>
            {
                Unifier(&mut to.types).relevel(view, hole)
            }
            // The calculus may merge it with a label that an argument brings.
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

    /// The types of the first program that were copied so far, in no particular order.
    pub fn copied_types(&self) -> impl Iterator<Item = TypeId> {
        self.types.keys().copied()
    }

    /// What `level` becomes, if that is known.
    pub fn level(&self, level: Level) -> Level {
        if let Some(&LevelImage::Known(image)) = self.levels.get(&level) { image } else { level }
    }

    /// What `spelling` becomes.
    pub fn spelling(&mut self, spelling: SugarId) -> SugarId {
        self.spellings
            .as_mut()
            .map_or(spelling, |(speller, arguments)| speller.substitute(spelling, arguments))
    }

    /// The type variable that `var` becomes.
    pub fn bind_type(&mut self, to: &mut Module, var: Var) -> Var {
        let binder = self.binder(to, var);
        let image = *self.vars.entry(var).or_insert_with(|| to.bind_type(binder));
        self.params.insert(var, to[image].ty);
        image
    }

    /// A new variable like `var`, which that becomes from here on.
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

    /// What the term `id` becomes in `to`. Each part gets its type from the rules again.
    pub fn term(&mut self, to: &mut Module, id: TermId) -> Result<TermId, TypeError> {
        let node = self.from[id];
        let term = match descend(|| Graft { transplant: self, to }.form(node.term, None))? {
            Term::Unary(op, level, operand) => Term::Unary(op, self.level(level), operand),
            term => term,
        };
        let image = to.try_add(term, node.span)?;
        let form = self.form(to, sugar(self.from).form(id));
        sugar_mut(to).set_form(image, form);
        Ok(image)
    }

    /// What `form` becomes. A template's forms are in the shared sugar of the program that it is copied
    /// into.
    fn form(&mut self, to: &mut Module, form: FormId) -> FormId {
        let Some((speller, _)) = &self.spellings else { return form };
        let forms = || sugar(to).shared.forms.from(form);
        if !forms().any(|it| it.ty.is_some_and(|ty| speller.sugars.is_open(ty))) {
            return form;
        }
        Vec::from_iter(forms().cloned()).into_iter().rfold(FormId::NONE, |inner, written| {
            let ty = written.ty.map(|it| self.spelling(it));
            sugar_mut(to).shared_mut().forms.push(Written { ty, inner, ..written })
        })
    }
}

struct Graft<'g, 'a> {
    transplant: &'g mut Transplant<'a>,
    to: &'g mut Module,
}

impl Copier for Graft<'_, '_> {
    type Error = TypeError;

    fn var(&mut self, var: Var) -> Var {
        self.transplant.vars[&var]
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        self.transplant.ty(self.to, ty)
    }

    fn term(&mut self, id: TermId) -> Result<TermId, TypeError> {
        self.transplant.term(self.to, id)
    }

    fn scope(&mut self, binds: Binds, var: Var, body: TermId) -> Result<Arm, TypeError> {
        let var = match (binds, binds.narrowed(self.to)) {
            (Binds::Type, _) => self.transplant.bind_type(self.to, var),
            (_, Some(ty)) => self.transplant.bind_as(self.to, var, ty),
            (_, None) => self.transplant.bind(self.to, var),
        };
        Ok(Arm { var, body: self.term(body)? })
    }
}
