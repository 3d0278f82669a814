//! Generates very short terms bottom-up: a typing rule is applied to terms that exist already, and
//! the result has whatever type the rule gives.
//!
//! A random term of a given type seldom passes a secret through two rules in a row, but most of
//! these terms do. An operand may also be a new parameter of the definition. A parameter stands for
//! every value of its type, so one query to the solver tests a whole case of the proof of
//! noninterference.

use sealc_ir::schema::{IndexSchema, Judgement, Meta, SharedForm, TypeSchema};
use sealc_ir::{
    Arm, Connective, Effect, FlowRule, Form, Level, Notation, Op, Role, RuleApplication, Side,
    Span, Term, TermId, Type, TypeId, abstraction, rule_set,
};

use super::State;

/// How often a random step is attempted before the generator gives up on it.
const TRIES: usize = 4;
/// The names for a definition's parameters, which also limit their number.
const PARAMETERS: [&str; 4] = ["s", "p", "q", "r"];

impl State {
    /// Generates the body of a definition: a function of a secret, a function of some operands, or
    /// a closed term.
    pub(super) fn forward_body(&mut self) -> Option<TermId> {
        let (outer, kind) = (self.scope.len(), self.rng.u8(..4));
        self.parameters = (kind > 0).then(Vec::new);
        if kind > 1 {
            let secret = self.small_own_type(2);
            self.parameter(secret);
            self.scope.extend(self.parameters.iter().flatten());
        }
        let most = self.rng.usize(1..=self.options.size);
        let size = self.rng.usize(most.div_ceil(2)..=most);
        let body = self.step(size).map(|term| self.made_comparable(term).unwrap_or(term));
        self.scope.truncate(outer);
        let (parameters, mut body) = (self.parameters.take().unwrap_or_default(), body?);
        let mut used = Vec::new();
        self.module.for_each_use(body, |var| used.push(var));
        for var in parameters.into_iter().rev().filter(|var| used.contains(var)) {
            body = self.add(Term::Lam(var, body))?;
        }
        Some(body)
    }

    /// Usually wraps `term` in an elimination, if its type is one whose values the solver cannot
    /// compare. Returns `None` if `term` should stay as it is.
    pub(super) fn made_comparable(&mut self, term: TermId) -> Option<TermId> {
        let ty = self.module[term].ty;
        let Type::Binder(former, _) = self.module.types.view(ty) else { return None };
        let is_opaque = rule_set(&self.module).of(former).type_meaning.is_none();
        (is_opaque && self.rng.u8(..4) > 0).then_some(())?;
        match self.pick_form(Role::Eliminator(former), |_| true) {
            Some(op) => self.add(Term::Instance(op, term, TypeId::BOOL)),
            // Size 0 is tried first, since a single elimination cannot leave `term` unused.
            None => (0..TRIES * TRIES)
                .find_map(|tries| self.eliminate(term, TypeId::BOOL, tries / TRIES)),
        }
    }

    /// Adds a parameter of type `ty` to the definition, if it may take one more, and returns a use.
    fn parameter(&mut self, ty: TypeId) -> Option<TermId> {
        let name = PARAMETERS.get(self.parameters.as_ref()?.len())?;
        (!self.module.types.has_params(ty)).then_some(())?;
        let binder = self.binder(name, ty);
        let var = self.module.bind(binder);
        self.parameters.as_mut()?.push(var);
        self.occurrence(var).or_else(|| {
            self.parameters.as_mut()?.pop();
            None
        })
    }

    /// Generates a term of any type, with about `size` applications of rules.
    fn grow(&mut self, size: usize) -> Option<TermId> {
        (0..TRIES).filter(|_| size > 0).find_map(|_| self.step(size)).or_else(|| self.leaf_term())
    }

    /// Generates a leaf. It is most often the innermost variable, since that tends to hold what the
    /// enclosing forms have opened.
    fn leaf_term(&mut self) -> Option<TermId> {
        let var = match self.rng.u8(..8) {
            0 => None,
            1 | 2 => self.rng.choice(&self.scope).copied(),
            _ => self.scope.last().copied(),
        };
        var.and_then(|var| self.occurrence(var)).or_else(|| {
            let ty = self.local_type();
            self.of_type(ty, 0)
        })
    }

    /// Generates a term of type `ty`: a new parameter, a new parameter applied to the innermost
    /// variable, or a random term.
    fn of_type(&mut self, mut ty: TypeId, size: usize) -> Option<TermId> {
        if self.seeks_subsumption() && self.rng.u8(..4) == 0 {
            ty = self.subtype(ty).unwrap_or(ty);
        }
        let latest = self.scope.last().copied();
        let term = match (self.rng.u8(..5), latest) {
            (0, Some(var)) => self.occurrence(var).and_then(|it| self.apply_parameter(it, ty)),
            (0 | 1, _) => self.parameter(ty),
            _ => None,
        };
        let size = self.rng.usize(size..=size + 1);
        term.or_else(|| self.is_inhabited(ty).then(|| self.term(ty, size))?)
            .or_else(|| self.parameter(ty))
    }

    /// Applies a new parameter, a function with the result type `result`, to `argument`.
    fn apply_parameter(&mut self, argument: TermId, result: TypeId) -> Option<TermId> {
        let ty = self.module[argument].ty;
        let ty = self.module.types.fun(ty, result);
        let function = self.parameter(ty)?;
        self.add(Term::App(function, argument))
    }

    /// Applies one rule to operands whose sizes add up to less than `size`.
    fn step(&mut self, size: usize) -> Option<TermId> {
        self.nested(|this| {
            if this.rng.u8(..3) == 0 {
                return this.form_before_operands(size - 1).filter(|&term| this.may_flow(term));
            }
            let inner = this.rng.usize(..size);
            let operand = this.grow(inner)?;
            (0..TRIES).find_map(|_| {
                this.use_of(operand, size - 1 - inner).filter(|&term| this.may_flow(term))
            })
        })
    }

    /// Returns whether the flow rule may allow `term` to open its label. DCCpc's rule also depends
    /// on the types of the enclosing terms, which are not built yet, so there the answer is
    /// sometimes a guess.
    fn may_flow(&mut self, term: TermId) -> bool {
        let Effect::Demands(level) = self.module.effect(term) else { return true };
        self.may_open(level, self.module[term].ty)
            || (self.options.dialect.flow == FlowRule::VisibleOrProtected && self.rng.u8(..8) == 0)
    }

    fn term_form(&mut self) -> Option<(Op, Form)> {
        let (rule_set, forms) = (rule_set(&self.module), self.options.dialect.forms());
        let mut forms: Vec<_> = forms.filter(|(_, form)| !form.is_type()).collect();
        // A random recursion usually loops and then tests little, so recursive forms are made rare.
        forms.retain(|&(op, _)| !rule_set.of(op).is_recursive() || self.rng.u8(..8) == 0);
        self.pick(&forms)
    }

    /// Chooses a form first and generates its operands afterwards, so that they can use the levels
    /// that it grants and the variables that it binds.
    fn form_before_operands(&mut self, size: usize) -> Option<TermId> {
        let Some((op, form)) = self.term_form().filter(|_| self.rng.u8(..5) > 0) else {
            let (pending, from) = (self.pending_shared(SharedForm::Lam, &[]), self.local_type());
            let Arm { var, body } = self.arm(&pending, 0, from, |this, var| {
                // Half the time the parameter is hidden, so that the body uses an outer variable.
                let is_hidden = this.rng.bool();
                this.scope.retain(|&it| it != var || !is_hidden);
                this.grow(size)
            })?;
            return self.add(Term::Lam(var, body));
        };
        match (form.notation, form.role) {
            (Notation::Binder(_), _) => self.generic(op, |this, _| this.grow(size)),
            (Notation::Argument, _) => None,
            _ if rule_set(&self.module).typing(op).is_some() => self.by_rule(op, None, size),
            (_, Role::Constructor(_)) => {
                let level = self.level()?;
                let pending = self.pending_label(op, level, &[]);
                let content = self.within(&pending, 0, |this| this.grow(size))?;
                self.unary(op, level, content)
            }
            _ => None,
        }
    }

    /// Generates a term that has `operand` as a direct subterm.
    fn use_of(&mut self, operand: TermId, size: usize) -> Option<TermId> {
        if self.seeks_subsumption() && self.rng.u8(..8) == 0 {
            return self.widened(operand);
        }
        let operand = self.perhaps_widened(operand);
        match self.rng.u8(..8) {
            0..=3 => self.own_use(operand, size),
            4..=6 => self.shared_elimination(operand, size),
            _ => self.shared_container(operand, size),
        }
    }

    fn own_use(&mut self, operand: TermId, size: usize) -> Option<TermId> {
        let ((op, form), dialect) = (self.term_form()?, self.options.dialect);
        let found = self.module.types.view(self.module[operand].ty);
        let term = match (form.notation, form.role, found) {
            (Notation::Argument, Role::Eliminator(of), Type::Binder(former, _)) if of == former => {
                Term::Instance(op, operand, self.local_type())
            }
            (Notation::Argument | Notation::Binder(_), ..) => return None,
            _ if rule_set(&self.module).typing(op).is_some() => {
                return self.by_rule(op, Some(operand), size);
            }
            (_, Role::Eliminator(of), _) if dialect.role(of) != Role::Qualifier => {
                matches!(found, Type::Labelled(former, ..) if former == of).then_some(())?;
                let result = self.local_type();
                return self.eliminate(operand, result, size + 1);
            }
            _ => return self.level().and_then(|level| self.unary(op, level, operand)),
        };
        self.add(term)
    }

    /// Applies the specialised form `op` to `operand`. Returns `None` for a constructor at the
    /// least qualifier, since the IR stores no node for that.
    fn unary(&mut self, op: Op, level: Level, operand: TermId) -> Option<TermId> {
        let term = self.add(Term::Unary(op, level, operand))?;
        let builds = matches!(self.options.dialect.role(op), Role::Constructor(_));
        (!builds || self.module[term].ty != self.module[operand].ty).then_some(term)
    }

    fn shared_elimination(&mut self, operand: TermId, size: usize) -> Option<TermId> {
        let (found, types) = (self.module[operand].ty, &self.module.types);
        let term = match types.view(self.options.dialect.shape(types, found)) {
            Type::Pair(..) => Term::Project(self.side(), operand),
            Type::Fun(from, _) => {
                let pending = self.pending_shared(SharedForm::App, &[found]);
                Term::App(operand, self.within(&pending, 1, |this| this.of_type(from, size))?)
            }
            Type::Sum(on_left, on_right) => {
                let pending = self.pending_shared(SharedForm::Case, &[found]);
                let returns_side = self.rng.u8(..3) == 0;
                let left = self.arm(&pending, 1, on_left, |this, _| match returns_side {
                    true => this.boolean(Side::Left),
                    false => this.grow(size / 2),
                })?;
                let ty = self.module[left.body].ty;
                let right = self.arm(&pending, 2, on_right, |this, _| match returns_side {
                    true => this.boolean(Side::Right),
                    false => this.of_type(ty, size / 2),
                })?;
                Term::Case(operand, [left, right])
            }
            _ => return self.own_use(operand, size),
        };
        self.add(term)
    }

    fn boolean(&mut self, side: Side) -> Option<TermId> {
        let unit = self.add(Term::Unit)?;
        self.add(Term::Inject(side, TypeId::BOOL, unit))
    }

    /// Generates a shared form that contains `operand` without eliminating it, such as a pair.
    fn shared_container(&mut self, operand: TermId, size: usize) -> Option<TermId> {
        let (found, other, side) = (self.module[operand].ty, self.local_type(), self.side());
        let term = match self.rng.u8(..6) {
            0 | 1 => {
                let other = self.of_type(other, 0)?;
                side.pick([Term::Pair(operand, other), Term::Pair(other, operand)])
            }
            2 => {
                let [left, right] = side.pick([[found, other], [other, found]]);
                let sum = self.module.types.intern(Connective::Sum.join(left, right));
                Term::Inject(side, sum, operand)
            }
            3 => return self.apply_parameter(operand, other),
            roll => {
                let form = if roll == 4 { (SharedForm::Let, 1) } else { (SharedForm::Lam, 0) };
                let pending = self.pending_shared(form.0, &[]);
                let Arm { var, body } =
                    self.arm(&pending, form.1, found, |this, _| this.grow(size))?;
                match form.0 {
                    SharedForm::Let => Term::Let(var, operand, body),
                    _ => Term::App(self.add(Term::Lam(var, body))?, operand),
                }
            }
        };
        self.add(term)
    }

    /// Generates a term of the form `op` from its typing rule, with any `given` term as an operand.
    fn by_rule(&mut self, op: Op, given: Option<TermId>, size: usize) -> Option<TermId> {
        let mut rule = RuleApplication::new(&mut self.module, op, &[])?;
        let premises = &rule.rule().premises;
        let mut operands = vec![None; premises.len()];
        if let Some(term) = given {
            let plain = (0..premises.len()).filter(|&it| premises[it].assumptions.is_empty());
            let (place, found) = (self.pick(&Vec::from_iter(plain))?, self.module[term].ty);
            rule.learn_operand(&mut self.module, place, found).then_some(())?;
            operands[place] = Some(term);
        }
        if self.rng.u8(..4) == 0 {
            let unknowns = rule.unknowns();
            self.choose(&mut rule, unknowns)?;
        }
        let share = size.div_ceil(operands.iter().filter(|it| it.is_none()).count().max(1));
        for (place, operand) in operands.iter_mut().enumerate().filter(|(_, it)| it.is_none()) {
            *operand = Some(self.operand(&mut rule, place, share)?);
        }
        let unknowns = rule.unknowns();
        self.choose(&mut rule, unknowns)?;
        let operands = Vec::from_iter(operands.into_iter().flatten());
        let term = rule.finish(&mut self.module, &operands, Span::default())?;
        self.add(term)
    }

    /// Generates operand number `place` of `rule`, with a lambda for each variable that it binds.
    /// The operand's type instantiates metavariables of `rule`.
    fn operand(&mut self, rule: &mut RuleApplication, place: usize, size: usize) -> Option<TermId> {
        let premise = &rule.rule().premises[place];
        let granted = rule.rule().effect.iter().flat_map(|(_, level)| level.metas());
        self.choose(rule, granted.chain(needed_first(premise)).collect())?;
        let (pending, bound) = (self.pending_by_rule(rule), self.assumed(rule, place)?);
        let (variables, body) = self.under(&pending, place, &bound, |this, _| {
            let is_known = premise.ty.metas().into_iter().all(|it| rule.assignment.has(it));
            for _ in (0..TRIES / 2).filter(|_| !is_known) {
                let (mut learning, term) = (rule.clone(), this.grow(size)?);
                let term = this.perhaps_widened(term);
                let found = this.module[term].ty;
                if learning.learn_operand(&mut this.module, place, found) {
                    *rule = learning;
                    return Some(term);
                }
            }
            this.choose(rule, premise.ty.metas())?;
            let ty = rule.operand(&mut this.module, place)?;
            let term = this.of_type(ty, size)?;
            let is_smaller = this.module[term].ty != ty && this.rng.bool();
            if is_smaller { this.add(Term::Ascribe(term, ty)) } else { Some(term) }
        })?;
        Some(abstraction(&mut self.module, &variables, body, Span::default()))
    }
}

/// Returns the metavariables that need values before a term for `premise` can be generated.
fn needed_first(premise: &Judgement) -> impl Iterator<Item = Meta> {
    let indices = premise.recorded.iter().chain([&premise.index]).flatten();
    let called = Some(&premise.ty).filter(|ty| ty.any(|it| matches!(it, TypeSchema::Call(..))));
    let types = premise.assumptions.iter().map(|(_, ty)| ty).chain(called);
    indices.flat_map(IndexSchema::metas).chain(types.flat_map(TypeSchema::metas))
}
