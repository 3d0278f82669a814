//! Builds the terms of a witness in the program's own calculus: labels, keys and arbitrary values.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Decl, DeclKind, Flows, Level, LevelSet, Module, Op, Rules, Side, Span, Term, TermId, Type,
    TypeId, Var, descend, key_level,
};

use super::tables::Tables;
use super::usable_forms::{UsableForm, usable_forms};
use super::{Attempt, Failure};
use crate::machine::{Machine, Trace};
use crate::program::{Capability, ShapedProgram};
use crate::search::{Difference, Model};
use crate::{semantics, visibility};

/// How a witness opens a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OpeningStyle {
    /// Use a standard eliminator, or an opening that the calculus states.
    Stated,
    /// Search for any combination of forms whose meanings and rules do the job.
    Derived,
}

/// Turns a model into a witness program.
pub(crate) struct Builder<'b, 'a> {
    pub(super) machine: &'b mut Machine<'a>,
    pub(super) model: &'b mut Model,
    pub(super) style: OpeningStyle,
    pub(super) usable_forms: Vec<UsableForm>,
    /// The path to the difference.
    pub(super) trace: Trace,
    pub(super) tables: Tables,
    pub(super) program: &'a ShapedProgram<'a>,
    pub(super) flows: Flows<'a>,
    /// The witness so far. Its keys and coercions stay in `capabilities` until it is finished.
    pub(super) module: Module,
    pub(super) added: FxHashSet<Var>,
    /// The keys and coercions that the witness assumes.
    pub(super) capabilities: Vec<Decl>,
    coercions: FxHashMap<Capability, Var>,
    /// The keys in scope, the innermost last.
    keys: Vec<(Level, TermId)>,
    /// The levels that may be opened here: the observer's, and those of the enclosing labels.
    pub(super) visible: LevelSet,
    /// The shared definition of an inhabitant of each type that is too large to write out twice.
    inhabitants: FxHashMap<TypeId, Var>,
}

impl<'b, 'a> Builder<'b, 'a> {
    /// Runs `witness` on a builder for `difference`. If the stated ways of opening labels cannot
    /// express the difference, runs it again with derived ones.
    pub fn write<T>(
        machine: &mut Machine<'a>,
        mut difference: Difference,
        witness: impl Fn(Builder<'_, 'a>) -> Attempt<T>,
    ) -> Attempt<T> {
        let mut attempt = |style| witness(Builder::new(machine, &mut difference, style)?);
        match attempt(OpeningStyle::Stated) {
            Err(Failure::Inexpressible) => attempt(OpeningStyle::Derived),
            outcome => outcome,
        }
    }

    fn new(
        machine: &'b mut Machine<'a>,
        difference: &'b mut Difference,
        style: OpeningStyle,
    ) -> Attempt<Self> {
        let program = machine.setting.written;
        let mut module = program.module.clone();
        module.decls.clear();
        let mut builder = Builder {
            tables: Tables::new(machine, &difference.model),
            visible: machine.visible,
            machine,
            model: &mut difference.model,
            style,
            usable_forms: usable_forms(program.module),
            trace: difference.trace.clone(),
            program,
            flows: Flows::of(program.module),
            module,
            added: FxHashSet::default(),
            capabilities: Vec::new(),
            coercions: FxHashMap::default(),
            keys: Vec::new(),
            inhabitants: FxHashMap::default(),
        };
        builder.assume_capabilities()?;
        Ok(builder)
    }

    /// Gives the witness the observer of the question. In a calculus with keys, that means assuming
    /// a key for each of the observer's levels.
    fn assume_capabilities(&mut self) -> Attempt<()> {
        let (original, observer) = (self.program.module, self.machine.setting.witness_observer());
        let mut forged = Vec::new();
        for decl in original.decls.iter().filter(|decl| decl.kind == DeclKind::Assume) {
            let Some(capability) = Capability::of(original, decl.var) else { continue };
            self.capabilities.push(decl.clone());
            match capability {
                Capability::Key(level) => self.push_key(level, decl.var),
                Capability::Coercion { from, to } if capability.is_forged(original) => {
                    forged.push((from, to, decl.var));
                }
                coercion => _ = self.coercions.insert(coercion, decl.var),
            }
        }
        if self.key_form().is_none() {
            self.module.observer = observer.to_vec();
            return Ok(());
        }
        while let Some(next) =
            forged.iter().position(|&(from, ..)| self.key_in_scope(from).is_some())
        {
            let (from, to, coercion) = forged.swap_remove(next);
            let key = self.key(from)?;
            let key = self.call(coercion, key);
            self.keys.push((to, key));
        }
        for &level in observer {
            if self.key_in_scope(level).is_none() {
                let ty = self.key_type(level)?;
                let key = self.assume(&format!("k_{}", original.levels.name(level)), ty);
                self.push_key(level, key);
            }
        }
        Ok(())
    }

    fn assume(&mut self, name: &str, ty: TypeId) -> Var {
        let var = self.fresh(name, ty);
        self.capabilities.push(Decl::new(var, DeclKind::Assume));
        var
    }

    pub(super) fn define(&mut self, var: Var, body: TermId) {
        self.added.insert(var);
        self.module.decls.push(Decl::new(var, DeclKind::Def(body)));
    }

    pub(super) fn add(&mut self, term: Term) -> TermId {
        self.module.add(term, Span::default())
    }

    pub(super) fn fresh(&mut self, hint: &str, ty: TypeId) -> Var {
        self.module.generate(hint, ty, Span::default())
    }

    fn call(&mut self, function: Var, argument: TermId) -> TermId {
        let function = self.add(Term::Var(function));
        self.add(Term::App(function, argument))
    }

    pub(super) fn boolean(&mut self, value: bool) -> TermId {
        let (side, unit) = (if value { Side::Left } else { Side::Right }, self.add(Term::Unit));
        self.add(Term::Inject(side, TypeId::BOOL, unit))
    }

    fn key_form(&self) -> Option<Op> {
        Rules(self.module.dialect()).key()
    }

    fn key_type(&mut self, level: Level) -> Attempt<TypeId> {
        let form = self.key_form().ok_or(Failure::Inexpressible)?;
        Ok(self.module.types.base(form, level))
    }

    fn push_key(&mut self, level: Level, key: Var) {
        let key = self.add(Term::Var(key));
        self.keys.push((level, key));
    }

    /// Returns a key in scope for `level`, or else for a level above it,
    /// together with the key's level.
    fn key_in_scope(&self, level: Level) -> Option<(Level, TermId)> {
        let is_above = |&&(held, _): &&(Level, _)| self.module.levels.is_below(level, held);
        let own = self.keys.iter().rfind(|&&(held, _)| held == level);
        own.or_else(|| self.keys.iter().rfind(is_above)).copied()
    }

    /// Builds a key for `level`, by a coercion from a higher key if necessary.
    fn key(&mut self, level: Level) -> Attempt<TermId> {
        let (held, key) = self.key_in_scope(level).ok_or(Failure::Inexpressible)?;
        if held == level {
            return Ok(key);
        }
        let wanted = Capability::Coercion { from: held, to: level };
        if !self.coercions.contains_key(&wanted) {
            let (from, to) = (self.key_type(held)?, self.key_type(level)?);
            let (ty, levels) = (self.module.types.fun(from, to), &self.program.module.levels);
            let name = format!("c_{}_{}", levels.name(held), levels.name(level));
            let coercion = self.assume(&name, ty);
            self.coercions.insert(wanted, coercion);
        }
        Ok(self.call(self.coercions[&wanted], key))
    }

    /// Builds a value of `ty`, which starts with a label or a thunk. `content` builds the inside,
    /// with the label's level visible and its key in scope.
    pub(super) fn under_label(
        &mut self,
        ty: TypeId,
        content: impl FnOnce(&mut Self, TypeId) -> Attempt<TermId>,
    ) -> Attempt<TermId> {
        let (visible, keys) = (self.visible, self.keys.len());
        let term = match self.module.types.view(ty) {
            _ if let Some((level, inner)) = semantics::wrapped(&self.module, ty) => {
                level.into_iter().for_each(|level| self.raise_visible(level));
                content(self, inner).and_then(|content| self.wrap(ty, content))
            }
            Type::Fun(from, result) if let Type::Base(_, level) = self.module.types.view(from) => {
                let key = self.fresh("k", from);
                self.push_key(level, key);
                self.raise_visible(level);
                content(self, result).map(|body| self.add(Term::Lam(key, body)))
            }
            Type::Fun(from, result) => {
                let ignored = self.fresh("_", from);
                content(self, result).map(|body| self.add(Term::Lam(ignored, body)))
            }
            _ => Err(Failure::Inexpressible),
        };
        self.visible = visible;
        self.keys.truncate(keys);
        term
    }

    /// Makes `level` visible, as it is under a label at that level.
    fn raise_visible(&mut self, level: Level) {
        self.visible = visibility::raise(&self.module, &mut self.machine.sets, self.visible, level);
    }

    /// Builds an arbitrary value of `ty`, which must be a type that the original program has.
    pub(super) fn inhabitant(&mut self, ty: TypeId) -> Attempt<TermId> {
        self.machine.fuel.spend(2)?;
        let facts = self.machine.setting.shapes.facts(self.program.shape(ty));
        if !facts.is_large() || facts.has_bare_key {
            return descend(|| self.build_inhabitant(ty));
        }
        if !self.inhabitants.contains_key(&ty) {
            let value = descend(|| self.build_inhabitant(ty))?;
            let var = self.fresh(&format!("_any{}", self.inhabitants.len()), ty);
            self.define(var, value);
            self.inhabitants.insert(ty, var);
        }
        Ok(self.add(Term::Var(self.inhabitants[&ty])))
    }

    fn build_inhabitant(&mut self, ty: TypeId) -> Attempt<TermId> {
        let term = match self.module.types.view(ty) {
            Type::Unit => Term::Unit,
            _ if let Some(level) = key_level(&self.module, ty) => return self.key(level),
            Type::Pair(first, second) => {
                Term::Pair(self.inhabitant(first)?, self.inhabitant(second)?)
            }
            _ if let Some([left, right]) = self.summands(ty) => {
                let (side, content) = match self.inhabitant(left) {
                    Err(Failure::Inexpressible) => (Side::Right, self.inhabitant(right)?),
                    left => (Side::Left, left?),
                };
                return self.inject(side, ty, content);
            }
            Type::Fun(..) => return self.under_label(ty, Builder::inhabitant),
            Type::Labelled(..) | Type::Base(..) | Type::Binder(..) => {
                let constant = sealc_ir::wrap(&mut self.module, ty, &[]);
                return constant.map_or_else(|| self.under_label(ty, Builder::inhabitant), Ok);
            }
            Type::Sum(..) | Type::Unknown | Type::Bound(_) | Type::Param(_) => {
                return Err(Failure::Inexpressible);
            }
        };
        Ok(self.add(term))
    }
}
