//! Random terms of a given type. Each is tried against the calculus's own rules, and dropped if they object.

use sealc_ir::schema::SharedForm;
use sealc_ir::{
    Arm, Connective, FlowRule, Notation, Role, Side, Term, TermId, Type, TypeId, Var, rule_set,
};

use super::sites::Site;
use super::{Aim, State};
use crate::{Keys, canonical};

/// How often a term of one type is tried.
const ATTEMPTS: usize = 50;
/// How often a secret is tried as the operand of a form that gives a certain type.
const OPENINGS: usize = 4;
/// How often two branches are drawn, for the two to differ.
const CHOICES: usize = 3;
/// A term is given up when its attempts have tried this many others, for each unit of its size.
const PATIENCE: usize = 60;

impl State {
    /// A term of type `ty`, if one is found that the rules allow here.
    pub(super) fn term(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let outer = self.visible.len();
        if self.options.dialect.flow == FlowRule::VisibleOrProtected {
            self.visible.extend(self.protected_levels(ty));
        }
        let least_fuel = self.fuel.saturating_sub(PATIENCE.saturating_mul(size + 1));
        let term = (0..ATTEMPTS).find_map(|tries| {
            (self.fuel > least_fuel).then_some(())?;
            let term = self.nested(|this| this.attempt(ty, size >> (tries / 2).min(16)))?;
            self.fits(term, ty).then_some(term)
        });
        self.visible.truncate(outer);
        term
    }

    /// A function that starts by using its labelled argument.
    pub(super) fn flow(&mut self) -> Option<TermId> {
        let secret = self.secret_boolean();
        let depth = self.rng.usize(..4).div_ceil(2).min(self.options.type_depth);
        let other =
            Some(self.type_over(secret, depth)).filter(|&it| depth > 0 && self.is_inhabited(it));
        let result = other.unwrap_or_else(|| self.local_type());
        let site = self.shared_site(SharedForm::Lam, &[]);
        let Arm { var, body } = self.arm(&site, 0, secret, |this, var| {
            let start = this.occurrence(var)?;
            let body = (0..OPENINGS).find_map(|_| {
                let size = this.rng.usize(..=this.options.size);
                this.eliminate(start, result, size).filter(|&term| this.fits(term, result))
            })?;
            Some(this.made_visible(body).unwrap_or(body))
        })?;
        self.add(Term::Lam(var, body))
    }

    /// A choice between two unlike terms of type `ty` by the latest variable, if that is a boolean.
    fn choice(&mut self, ty: TypeId) -> Option<TermId> {
        let latest = self.scope.last().copied().filter(|&var| self.module[var].ty == TypeId::BOOL);
        let test = self.occurrence(latest?)?;
        (0..CHOICES).find_map(|_| {
            let choice = self.eliminate(test, ty, 2)?;
            let Term::Case(_, arms) = self.module[choice].term else { return None };
            let [yes, no] = arms.map(|arm| canonical(&self.module, arm.body, Keys::Exact));
            (yes != no).then_some(choice)
        })
    }

    fn attempt(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let is_function = matches!(self.module.types.view(ty), Type::Fun(..));
        if self.options.aim == Aim::Secrets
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

    /// A term of type `ty`, as this `operand` of `site`.
    fn part(&mut self, site: &Site, operand: usize, ty: TypeId, size: usize) -> Option<TermId> {
        self.within(site, operand, |this| this.term(ty, size))
    }

    fn constructor(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let term = match self.module.types.view(ty) {
            _ if self.is_ruled(ty) => return self.ruled_value(ty, size),
            Type::Unit => Term::Unit,
            Type::Fun(from, to) => {
                let site = self.shared_site(SharedForm::Lam, &[]);
                let Arm { var, body } = self.arm(&site, 0, from, |this, _| this.term(to, size))?;
                Term::Lam(var, body)
            }
            Type::Pair(a, b) => {
                let site = self.shared_site(SharedForm::Pair, &[]);
                Term::Pair(self.part(&site, 0, a, size / 2)?, self.part(&site, 1, b, size / 2)?)
            }
            Type::Sum(a, b) => {
                let (side, size) = (self.side(), if ty == TypeId::BOOL { size / 8 } else { size });
                self.is_inhabited(side.pick([a, b])).then_some(())?;
                let site = self.shared_site(side.pick([SharedForm::Inl, SharedForm::Inr]), &[]);
                Term::Inject(side, ty, self.part(&site, 0, side.pick([a, b]), size)?)
            }
            Type::Labelled(former, level, inner) => {
                let op = self.own(Role::Constructor(former), |_| true)?;
                let site = self.label_site(op, level, &[inner]);
                let content = match self.options.dialect.role(former) {
                    Role::Qualifier => self.within(&site, 0, |this| this.constructor(inner, size)),
                    _ => self.part(&site, 0, inner, size),
                };
                Term::Unary(op, level, content?)
            }
            Type::Binder(former, scheme) => {
                let op = self.own(Role::Constructor(former), |_| true)?;
                return self.generic(op, |this, variable| {
                    let opened = this.module.types.open(scheme, variable);
                    this.term(opened, size)
                });
            }
            _ => return self.variable(ty),
        };
        self.add(term)
    }

    /// A term of type `ty` that uses `term`: by taking it apart, or else by naming it.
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
        let site = self.shared_site(SharedForm::Let, &[found]);
        let Arm { var, body } = self.arm(&site, 1, found, |this, _| this.term(ty, size))?;
        if self.rng.bool() {
            return self.add(Term::Let(var, term, body));
        }
        let function = self.add(Term::Lam(var, body))?;
        self.add(Term::App(function, term))
    }

    /// A term of type `ty` that starts by taking `term` apart.
    pub(super) fn eliminate(&mut self, term: TermId, ty: TypeId, size: usize) -> Option<TermId> {
        let (dialect, found) = (self.options.dialect, self.module[term].ty);
        let shape =
            if self.rng.u8(..4) > 0 { dialect.shape(&self.module.types, found) } else { found };
        if self.is_ruled(found) {
            return self.phrase_on(term, ty, size);
        }
        let step = match self.module.types.view(shape) {
            Type::Fun(from, _) if self.is_inhabited(from) => {
                let site = self.shared_site(SharedForm::App, &[found]);
                Term::App(term, self.part(&site, 1, from, size / 3)?)
            }
            Type::Pair(..) => Term::Project(self.side(), term),
            Type::Sum(..) => {
                let [left, right] = self.module.typing().split(term, Connective::Sum).ok()?;
                let site = self.shared_site(SharedForm::Case, &[found]);
                let body = |this: &mut Self, _| this.term(ty, size / 2);
                let arms = [self.arm(&site, 1, left, body)?, self.arm(&site, 2, right, body)?];
                return self.add(Term::Case(term, arms));
            }
            Type::Labelled(former, level, content) => {
                let op = self.own(Role::Eliminator(former), |_| true)?;
                if let Notation::Binding(_) = dialect.form(op).notation {
                    let site = self.label_site(op, level, &[found, ty]);
                    self.permits(&site, ty).then_some(())?;
                    let arm = self.arm(&site, 1, content, |this, _| this.term(ty, size))?;
                    return self.add(Term::Binding(op, arm.var, term, arm.body));
                }
                let level =
                    if dialect.role(former) == Role::Qualifier { self.level()? } else { level };
                let site = self.label_site(op, level, &[found]);
                self.permits(&site, content).then_some(Term::Unary(op, level, term))?
            }
            Type::Binder(former, _) => Term::Instance(
                self.own(Role::Eliminator(former), |_| true)?,
                term,
                self.local_type(),
            ),
            _ => return None,
        };
        let step = self.add(step)?;
        self.consume(step, ty, size - size / 3)
    }
}
