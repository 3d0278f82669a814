//! Generates random terms of a given type. A candidate is discarded if the calculus's rules reject
//! it.

use sealc_ir::schema::SharedForm;
use sealc_ir::{
    Arm, Connective, FlowRule, Notation, Role, Side, Term, TermId, Type, TypeId, Var, rule_set,
};

use super::pending::PendingTerm;
use super::{State, Strategy};
use crate::{Keys, canonical};

/// How many attempts are made at a term of one type.
const ATTEMPTS: usize = 50;
/// How many attempts are made to eliminate a secret into a given result type.
const ELIMINATION_ATTEMPTS: usize = 4;
/// How many attempts are made to generate two branches that differ.
const BRANCH_ATTEMPTS: usize = 3;
/// The fuel that the attempts at one term may use, for each unit of the term's size.
const FUEL_PER_TERM: usize = 60;

impl State {
    /// Generates a term of type `ty` that the rules allow here, if one can be found.
    pub(super) fn term(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let outer = self.visible.len();
        if self.options.dialect.flow == FlowRule::VisibleOrProtected {
            self.visible.extend(self.protected_levels(ty));
        }
        let least_fuel = self.fuel.saturating_sub(FUEL_PER_TERM.saturating_mul(size + 1));
        let term = (0..ATTEMPTS).find_map(|tries| {
            (self.fuel > least_fuel).then_some(())?;
            let term = self.nested(|this| this.attempt(ty, size >> (tries / 2).min(16)))?;
            self.fits(term, ty).then_some(term)
        });
        self.visible.truncate(outer);
        term
    }

    /// Generates a function whose body starts by eliminating its labelled argument.
    pub(super) fn function_of_secret(&mut self) -> Option<TermId> {
        let secret = self.secret_boolean();
        let depth = self.rng.usize(..4).div_ceil(2).min(self.options.type_depth);
        let other =
            Some(self.type_over(secret, depth)).filter(|&it| depth > 0 && self.is_inhabited(it));
        let result = other.unwrap_or_else(|| self.local_type());
        let pending = self.pending_shared(SharedForm::Lam, &[]);
        let Arm { var, body } = self.arm(&pending, 0, secret, |this, var| {
            let start = this.occurrence(var)?;
            let body = (0..ELIMINATION_ATTEMPTS).find_map(|_| {
                let size = this.rng.usize(..=this.options.size);
                this.eliminate(start, result, size).filter(|&term| this.fits(term, result))
            })?;
            Some(this.made_comparable(body).unwrap_or(body))
        })?;
        self.add(Term::Lam(var, body))
    }

    /// Generates an `if` on the innermost variable, with two different branches of type `ty`.
    /// Returns `None` unless that variable is a boolean.
    fn choice(&mut self, ty: TypeId) -> Option<TermId> {
        let latest = self.scope.last().copied().filter(|&var| self.module[var].ty == TypeId::BOOL);
        let test = self.occurrence(latest?)?;
        (0..BRANCH_ATTEMPTS).find_map(|_| {
            let choice = self.eliminate(test, ty, 2)?;
            let Term::Case(_, arms) = self.module[choice].term else { return None };
            let [yes, no] = arms.map(|arm| canonical(&self.module, arm.body, Keys::Exact));
            (yes != no).then_some(choice)
        })
    }

    fn attempt(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let is_function = matches!(self.module.types.view(ty), Type::Fun(..));
        if self.options.strategy == Strategy::Secrets
            && self.rng.u8(..4) > 0
            && let Some(choice) = self.choice(ty)
        {
            return Some(choice);
        }
        if self.seeks_subsumption() && self.rng.u8(..5) == 0 {
            return self.subsumed(ty, size);
        }
        if size > 0 && !rule_set(&self.module).is_standard() && self.rng.u8(..3) == 0 {
            return self.phrase(ty, size - 1);
        }
        match self.rng.u8(..10) {
            0..=6 if size == 0 => self.variable(ty).or_else(|| self.constructor(ty, 0)),
            0..=5 if is_function => self.constructor(ty, size),
            0..=4 if size > 0 => {
                let recent =
                    self.scope.len().saturating_sub(if self.rng.bool() { 3 } else { usize::MAX });
                let var = self.rng.choice(&self.scope[recent..]).copied()?;
                let start = self.occurrence(var)?;
                self.consume(start, ty, size - 1)
            }
            5 | 6 if size > 0 => {
                let local = self.local_type();
                let start = self.term(local, size / 3)?;
                self.consume(start, ty, size - size / 3 - 1)
            }
            _ => self.constructor(ty, size),
        }
    }

    pub(super) fn fits(&mut self, term: TermId, ty: TypeId) -> bool {
        self.module.typing().expect(term, ty).is_ok()
    }

    pub(super) fn variable(&mut self, ty: TypeId) -> Option<TermId> {
        let candidates: Vec<_> =
            self.scope.iter().copied().filter(|&var| self.module[var].ty == ty).collect();
        self.pick(&candidates).and_then(|var| self.occurrence(var))
    }

    pub(super) fn occurrence(&mut self, var: Var) -> Option<TermId> {
        self.add(Term::Var(var))
    }

    pub(super) fn side(&mut self) -> Side {
        if self.rng.bool() { Side::Left } else { Side::Right }
    }

    /// Generates a term of type `ty`, as this `operand` of `pending`.
    fn part(
        &mut self,
        pending: &PendingTerm,
        operand: usize,
        ty: TypeId,
        size: usize,
    ) -> Option<TermId> {
        self.within(pending, operand, |this| this.term(ty, size))
    }

    fn constructor(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let term = match self.module.types.view(ty) {
            _ if self.is_built_by_phrases(ty) => return self.phrase_value(ty, size),
            Type::Unit => Term::Unit,
            Type::Fun(from, to) => {
                let pending = self.pending_shared(SharedForm::Lam, &[]);
                let Arm { var, body } =
                    self.arm(&pending, 0, from, |this, _| this.term(to, size))?;
                Term::Lam(var, body)
            }
            Type::Pair(a, b) => {
                let pending = self.pending_shared(SharedForm::Pair, &[]);
                Term::Pair(
                    self.part(&pending, 0, a, size / 2)?,
                    self.part(&pending, 1, b, size / 2)?,
                )
            }
            Type::Sum(a, b) => {
                let (side, size) = (self.side(), if ty == TypeId::BOOL { size / 8 } else { size });
                self.is_inhabited(side.pick([a, b])).then_some(())?;
                let pending =
                    self.pending_shared(side.pick([SharedForm::Inl, SharedForm::Inr]), &[]);
                Term::Inject(side, ty, self.part(&pending, 0, side.pick([a, b]), size)?)
            }
            Type::Labelled(former, level, inner) => {
                let op = self.pick_form(Role::Constructor(former), |_| true)?;
                let pending = self.pending_label(op, level, &[inner]);
                let content = match self.options.dialect.role(former) {
                    Role::Qualifier => {
                        self.within(&pending, 0, |this| this.constructor(inner, size))
                    }
                    _ => self.part(&pending, 0, inner, size),
                };
                Term::Unary(op, level, content?)
            }
            Type::Binder(former, scheme) => {
                let op = self.pick_form(Role::Constructor(former), |_| true)?;
                return self.generic(op, |this, variable| {
                    let opened = this.module.types.open(scheme, variable);
                    this.term(opened, size)
                });
            }
            _ => return self.variable(ty),
        };
        self.add(term)
    }

    /// Generates a term of type `ty` that uses `term`, by eliminating it or by binding it to a
    /// name.
    pub(super) fn consume(&mut self, term: TermId, ty: TypeId, size: usize) -> Option<TermId> {
        if size < 4 && self.fits(term, ty) {
            return Some(term);
        }
        if self.rng.u8(..8) > 0
            && let Some(result) = self.nested(|this| this.eliminate(term, ty, size))
        {
            return Some(result);
        }
        let found = self.module[term].ty;
        let pending = self.pending_shared(SharedForm::Let, &[found]);
        let Arm { var, body } = self.arm(&pending, 1, found, |this, _| this.term(ty, size))?;
        if self.rng.bool() {
            return self.add(Term::Let(var, term, body));
        }
        let function = self.add(Term::Lam(var, body))?;
        self.add(Term::App(function, term))
    }

    /// Generates a term of type `ty` that starts by eliminating `term`.
    pub(super) fn eliminate(&mut self, term: TermId, ty: TypeId, size: usize) -> Option<TermId> {
        let (dialect, found) = (self.options.dialect, self.module[term].ty);
        let shape =
            if self.rng.u8(..4) > 0 { dialect.shape(&self.module.types, found) } else { found };
        if self.is_built_by_phrases(found) {
            return self.phrase_on(term, ty, size);
        }
        let step = match self.module.types.view(shape) {
            Type::Fun(from, _) if self.is_inhabited(from) => {
                let pending = self.pending_shared(SharedForm::App, &[found]);
                Term::App(term, self.part(&pending, 1, from, size / 3)?)
            }
            Type::Pair(..) => Term::Project(self.side(), term),
            Type::Sum(..) => {
                let [left, right] = self.module.typing().split(term, Connective::Sum).ok()?;
                let pending = self.pending_shared(SharedForm::Case, &[found]);
                let body = |this: &mut Self, _| this.term(ty, size / 2);
                let arms =
                    [self.arm(&pending, 1, left, body)?, self.arm(&pending, 2, right, body)?];
                return self.add(Term::Case(term, arms));
            }
            Type::Labelled(former, level, content) => {
                let op = self.pick_form(Role::Eliminator(former), |_| true)?;
                if let Notation::Binding(_) = dialect.form(op).notation {
                    let pending = self.pending_label(op, level, &[found, ty]);
                    self.permits(&pending, ty).then_some(())?;
                    let arm = self.arm(&pending, 1, content, |this, _| this.term(ty, size))?;
                    return self.add(Term::Binding(op, arm.var, term, arm.body));
                }
                let level =
                    if dialect.role(former) == Role::Qualifier { self.level()? } else { level };
                let pending = self.pending_label(op, level, &[found]);
                self.permits(&pending, content).then_some(Term::Unary(op, level, term))?
            }
            Type::Binder(former, _) => Term::Instance(
                self.pick_form(Role::Eliminator(former), |_| true)?,
                term,
                self.local_type(),
            ),
            _ => return None,
        };
        let step = self.add(step)?;
        self.consume(step, ty, size - size / 3)
    }
}
