//! Builds the terms of a witness in the program's own calculus: labels, keys and arbitrary values.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Decl, DeclKind, Flows, Level, LevelSet, Module, Op, Rules, Side, Span, Term, TermId, Type,
    TypeId, Var, descend, key_level,
};

use super::purposes::{Tool, tools};
use super::tables::Tables;
use super::{Attempt, Failure};
use crate::machine::{Machine, Trace};
use crate::search::{Difference, Model};
use crate::subject::{Authority, Subject};
use crate::{sense, sight};

/// How a witness opens a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Use a standard eliminator, or an opening that the calculus states.
    Stated,
    /// Search for any combination of forms whose meanings and rules do the job.
    Derived,
}

/// Turns a model into a witness program.
pub(crate) struct Builder<'b, 'a> {
    pub(super) machine: &'b mut Machine<'a>,
    pub(super) model: &'b mut Model,
    pub(super) style: Style,
    pub(super) tools: Vec<Tool>,
    /// The path to the difference.
    pub(super) trace: Trace,
    pub(super) tables: Tables,
    pub(super) subject: &'a Subject<'a>,
    pub(super) flows: Flows<'a>,
    /// The witness so far. Its keys and coercions stay in `capabilities` until it is finished.
    pub(super) module: Module,
    pub(super) added: FxHashSet<Var>,
    /// The keys and coercions that the witness assumes.
    pub(super) authority: Vec<Decl>,
    coercions: FxHashMap<Authority, Var>,
    /// The keys in scope, the innermost last.
    keys: Vec<(Level, TermId)>,
    /// The levels that may be opened here: the observer's, and those of the enclosing labels.
    pub(super) visible: LevelSet,
    /// The shared definition of an inhabitant of each type that is too large to write out twice.
    samples: FxHashMap<TypeId, Var>,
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
        match attempt(Style::Stated) {
            Err(Failure::Inexpressible) => attempt(Style::Derived),
            outcome => outcome,
        }
    }

    fn new(
        machine: &'b mut Machine<'a>,
        difference: &'b mut Difference,
        style: Style,
    ) -> Attempt<Self> {
        let subject = machine.setting.written;
        let mut module = subject.module.clone();
        module.decls.clear();
        let mut builder = Builder {
            tables: Tables::new(machine, &difference.model),
            visible: machine.visible,
            machine,
            model: &mut difference.model,
            style,
            tools: tools(subject.module),
            trace: difference.trace.clone(),
            subject,
            flows: Flows::of(subject.module),
            module,
            added: FxHashSet::default(),
            authority: Vec::new(),
            coercions: FxHashMap::default(),
            keys: Vec::new(),
            samples: FxHashMap::default(),
        };
        builder.take_authority()?;
        Ok(builder)
    }

    /// Gives the witness the observer of the question. In a calculus with keys, that means assuming
    /// a key for each of the observer's levels.
    fn take_authority(&mut self) -> Attempt<()> {
        let (original, observer) = (self.subject.module, self.machine.setting.audience());
        let mut forged = Vec::new();
        for decl in original.decls.iter().filter(|decl| decl.kind == DeclKind::Assume) {
            let Some(authority) = Authority::of(original, decl.var) else { continue };
            self.authority.push(decl.clone());
            match authority {
                Authority::Key(level) => self.hold(level, decl.var),
                Authority::Coercion { from, to } if authority.is_forged(original) => {
                    forged.push((from, to, decl.var));
                }
                coercion => _ = self.coercions.insert(coercion, decl.var),
            }
        }
        if self.key_form().is_none() {
            self.module.observer = observer.to_vec();
            return Ok(());
        }
        while let Some(next) = forged.iter().position(|&(from, ..)| self.holder(from).is_some()) {
            let (from, to, coercion) = forged.swap_remove(next);
            let key = self.key(from)?;
            let key = self.call(coercion, key);
            self.keys.push((to, key));
        }
        for &level in observer {
            if self.holder(level).is_none() {
                let ty = self.key_type(level)?;
                let key = self.assume(&format!("k_{}", original.levels.name(level)), ty);
                self.hold(level, key);
            }
        }
        Ok(())
    }

    fn assume(&mut self, name: &str, ty: TypeId) -> Var {
        let var = self.fresh(name, ty);
        self.authority.push(Decl::new(var, DeclKind::Assume));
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

    fn hold(&mut self, level: Level, key: Var) {
        let key = self.add(Term::Var(key));
        self.keys.push((level, key));
    }

    /// Returns a key in scope for `level`, or else for a level above it, together with the key's
    /// level.
    fn holder(&self, level: Level) -> Option<(Level, TermId)> {
        let is_above = |&&(held, _): &&(Level, _)| self.module.levels.is_below(level, held);
        let own = self.keys.iter().rfind(|&&(held, _)| held == level);
        own.or_else(|| self.keys.iter().rfind(is_above)).copied()
    }

    /// Builds a key for `level`, by a coercion from a higher key if necessary.
    fn key(&mut self, level: Level) -> Attempt<TermId> {
        let (held, key) = self.holder(level).ok_or(Failure::Inexpressible)?;
        if held == level {
            return Ok(key);
        }
        let wanted = Authority::Coercion { from: held, to: level };
        if !self.coercions.contains_key(&wanted) {
            let (from, to) = (self.key_type(held)?, self.key_type(level)?);
            let (ty, levels) = (self.module.types.fun(from, to), &self.subject.module.levels);
            let name = format!("c_{}_{}", levels.name(held), levels.name(level));
            let coercion = self.assume(&name, ty);
            self.coercions.insert(wanted, coercion);
        }
        Ok(self.call(self.coercions[&wanted], key))
    }

    /// Builds a value of `ty`, which starts with a label or a thunk. `content` builds the inside,
    /// with the label's level visible and its key in scope.
    pub(super) fn enclose(
        &mut self,
        ty: TypeId,
        content: impl FnOnce(&mut Self, TypeId) -> Attempt<TermId>,
    ) -> Attempt<TermId> {
        let (visible, keys) = (self.visible, self.keys.len());
        let term = match self.module.types.view(ty) {
            _ if let Some((level, inner)) = sense::wrapped(&self.module, ty) => {
                level.into_iter().for_each(|level| self.see(level));
                content(self, inner).and_then(|content| self.wrap(ty, content))
            }
            Type::Fun(from, result) if let Type::Base(_, level) = self.module.types.view(from) => {
                let key = self.fresh("k", from);
                self.hold(level, key);
                self.see(level);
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
    fn see(&mut self, level: Level) {
        self.visible = sight::raise(&self.module, &mut self.machine.sets, self.visible, level);
    }

    /// Builds an arbitrary value of `ty`, which must be a type that the original program has.
    pub(super) fn sample(&mut self, ty: TypeId) -> Attempt<TermId> {
        self.machine.fuel.spend(2)?;
        let facts = self.machine.setting.shapes.facts(self.subject.shape(ty));
        if !facts.is_large() || facts.has_bare_key {
            return descend(|| self.spell_sample(ty));
        }
        if !self.samples.contains_key(&ty) {
            let value = descend(|| self.spell_sample(ty))?;
            let var = self.fresh(&format!("_any{}", self.samples.len()), ty);
            self.define(var, value);
            self.samples.insert(ty, var);
        }
        Ok(self.add(Term::Var(self.samples[&ty])))
    }

    fn spell_sample(&mut self, ty: TypeId) -> Attempt<TermId> {
        let term = match self.module.types.view(ty) {
            Type::Unit => Term::Unit,
            _ if let Some(level) = key_level(&self.module, ty) => return self.key(level),
            Type::Pair(first, second) => Term::Pair(self.sample(first)?, self.sample(second)?),
            _ if let Some([left, right]) = self.summands(ty) => {
                let (side, content) = match self.sample(left) {
                    Err(Failure::Inexpressible) => (Side::Right, self.sample(right)?),
                    left => (Side::Left, left?),
                };
                return self.inject(side, ty, content);
            }
            Type::Fun(..) => return self.enclose(ty, Builder::sample),
            Type::Labelled(..) | Type::Base(..) | Type::Binder(..) => {
                let constant = sealc_ir::wrap(&mut self.module, ty, &[]);
                return constant.map_or_else(|| self.enclose(ty, Builder::sample), Ok);
            }
            Type::Sum(..) | Type::Unknown | Type::Bound(_) | Type::Param(_) => {
                return Err(Failure::Inexpressible);
            }
        };
        Ok(self.add(term))
    }
}
