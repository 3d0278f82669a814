//! Random terms of a given type. Each is tried against the calculus's own rules, and dropped if they object.

use sealc_ir::{
    Arm, Connective, FlowRule, Judge, Level, Notation, Op, Role, Side, Span, Term, TermId, Type,
    TypeId, Var, book,
};

use super::{NAMES, State};

const ATTEMPTS: usize = 50;

impl State {
    /// A term of the inhabited type `ty`.
    pub(super) fn term(&mut self, ty: TypeId, size: usize) -> TermId {
        let outer = self.visible.len();
        if self.options.dialect.flow == FlowRule::VisibleOrProtected {
            self.visible.extend(self.protected_levels(ty));
        }
        let attempt =
            |this: &mut Self, size| this.attempt(ty, size).filter(|&term| this.fits(term, ty));
        let term = (0..ATTEMPTS).find_map(|tries| attempt(self, size >> (tries / 2).min(16)));
        self.visible.truncate(outer);
        term.expect("the calculus's rules let its constructors build an inhabited type")
    }

    /// A function that starts by using its labelled argument, with its type.
    pub(super) fn flow(&mut self) -> Option<(TypeId, TermId)> {
        let (secret, result) = (self.labelled_boolean(1), self.local_type());
        let (outer, var) = (self.scope.len(), self.enter(secret, None));
        let body = self.occurrence(var).and_then(|start| {
            (0..ATTEMPTS).find_map(|_| {
                let size = self.rng.usize(..=self.options.size);
                self.eliminate(start, result, size).filter(|&term| self.fits(term, result))
            })
        });
        self.scope.truncate(outer);
        Some((self.module.types.fun(secret, result), self.add(Term::Lam(var, body?))?))
    }

    fn attempt(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let is_function = matches!(self.module.types.view(ty), Type::Fun(..));
        if size > 0 && !book(&self.module).is_standard() && self.rng.u8(..3) == 0 {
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
                let start = self.term(local, size / 3);
                self.consume(start, ty, size - size / 3 - 1)
            }
            _ => self.constructor(ty, size),
        }
    }

    pub(super) fn add(&mut self, term: Term) -> Option<TermId> {
        self.module.try_add(term, Span::default()).ok()
    }

    pub(super) fn fits(&mut self, term: TermId, ty: TypeId) -> bool {
        self.module.typing().expect(term, ty).is_ok()
    }

    fn variable(&mut self, ty: TypeId) -> Option<TermId> {
        let candidates: Vec<_> =
            self.scope.iter().copied().filter(|&var| self.module[var].ty == ty).collect();
        self.pick(&candidates).and_then(|var| self.occurrence(var))
    }

    fn occurrence(&mut self, var: Var) -> Option<TermId> {
        Judge::new(&self.module).may_use(var, &self.places).then_some(())?;
        self.places.mention(var);
        self.add(Term::Var(var))
    }

    fn side(&mut self) -> Side {
        if self.rng.bool() { Side::Left } else { Side::Right }
    }

    /// A term of type `ty` under a new variable of type `bound`.
    fn under(&mut self, bound: TypeId, ty: TypeId, size: usize) -> Arm {
        let outer = self.scope.len();
        let var = self.enter(bound, None);
        let body = self.term(ty, size);
        self.scope.truncate(outer);
        Arm { var, body }
    }

    /// Puts into scope a new variable of type `bound`, which the own form `by` binds if any does.
    pub(super) fn enter(&mut self, bound: TypeId, by: Option<Op>) -> Var {
        let name = if bound == TypeId::UNIT && self.rng.u8(..4) > 0 {
            "_"
        } else {
            NAMES[self.rng.usize(..NAMES.len())]
        };
        let binder = self.binder(name, bound);
        let var = self.module.bind(binder);
        self.places.bind(var, by);
        self.scope.extend((name != "_").then_some(var));
        var
    }

    fn constructor(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let term = match self.module.types.view(ty) {
            _ if self.is_ruled(ty) => return self.ruled_value(ty, size),
            Type::Unit => Term::Unit,
            Type::Fun(from, to) => {
                let Arm { var, body } = self.under(from, to, size);
                Term::Lam(var, body)
            }
            Type::Pair(a, b) => Term::Pair(self.term(a, size / 2), self.term(b, size / 2)),
            Type::Sum(a, b) => {
                let side = self.side();
                self.is_inhabited(side.pick([a, b])).then_some(())?;
                Term::Inject(
                    side,
                    ty,
                    self.term(side.pick([a, b]), if ty == TypeId::BOOL { size / 8 } else { size }),
                )
            }
            Type::Labelled(former, level, inner) => {
                let op = self.own(Role::Constructor(former), |_| true)?;
                self.visible.push(level);
                let is_qualifier = self.options.dialect.role(former) == Role::Qualifier;
                let content = if is_qualifier {
                    self.constructor(inner, size)
                } else {
                    Some(self.term(inner, size))
                };
                self.visible.pop();
                Term::Unary(op, level, content?)
            }
            Type::Binder(former, scheme) => {
                let (op, binder) = (
                    self.own(Role::Constructor(former), |_| true)?,
                    self.binder("a", TypeId::UNKNOWN),
                );
                let var = self.module.bind_type(binder);
                let variable = self.module[var].ty;
                let opened = self.module.types.open(scheme, variable);
                self.type_variables.push(variable);
                let body = self.term(opened, size);
                self.type_variables.pop();
                Term::Generic(op, var, body)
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
            && let Some(result) = self.eliminate(term, ty, size)
        {
            return Some(result);
        }
        let Arm { var, body } = self.under(self.module[term].ty, ty, size);
        if self.rng.bool() {
            return self.add(Term::Let(var, term, body));
        }
        let function = self.add(Term::Lam(var, body))?;
        self.add(Term::App(function, term))
    }

    fn eliminate(&mut self, term: TermId, ty: TypeId, size: usize) -> Option<TermId> {
        let (dialect, found) = (self.options.dialect, self.module[term].ty);
        let shape =
            if self.rng.u8(..4) > 0 { dialect.shape(&self.module.types, found) } else { found };
        if self.is_ruled(found) {
            return self.phrase_on(term, ty, size);
        }
        let step = match self.module.types.view(shape) {
            Type::Fun(from, _) if self.is_inhabited(from) => {
                Term::App(term, self.term(from, size / 3))
            }
            Type::Pair(..) => Term::Project(self.side(), term),
            Type::Sum(..) => {
                let summands = self.module.typing().split(term, Connective::Sum).ok()?;
                let arms = summands.map(|summand| self.under(summand, ty, size / 2));
                return self.add(Term::Case(term, arms));
            }
            Type::Labelled(former, level, content) => {
                let op = self.own(Role::Eliminator(former), |_| true)?;
                if let Notation::Binding(_) = dialect.form(op).notation {
                    self.may_open(level, ty).then_some(())?;
                    let Arm { var, body } = self.under(content, ty, size);
                    return self.add(Term::Binding(op, var, term, body));
                }
                let level =
                    if dialect.role(former) == Role::Qualifier { self.level()? } else { level };
                self.may_open(level, content).then_some(Term::Unary(op, level, term))?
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

    /// Whether a term of type `result` may open a value at `level` here.
    pub(super) fn may_open(&self, level: Level, result: TypeId) -> bool {
        let is_protected = || self.module.levels.is_visible(level, &self.protected_levels(result));
        let is_visible = self.module.levels.is_visible(level, &self.visible);
        match self.options.dialect.flow {
            _ if !self.options.obeys_levels => true,
            FlowRule::Free => true,
            FlowRule::Visible => is_visible,
            FlowRule::Protected => is_protected(),
            _ => is_visible || is_protected(),
        }
    }
}
