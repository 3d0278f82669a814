//! Building a term of an own form, which means finding an instance of its typing rule.

use smallvec::SmallVec;

use crate::schema::{Assignment, LevelSchema, Meta, TypeSchema, TypingRule, Unknown};
use crate::typing::widen;
use crate::{
    Level, Module, Op, Pieces, Role, RuleSet, Span, Term, TermId, Type, TypeId, Var, abstraction,
    is_phrase, list, phrase,
};

/// One application of a typing rule, in progress.
///
/// Its metavariables are solved step by step, from the expected type and the types of the operands.
/// [`RuleApplication::finish`] then builds the term.
#[derive(Clone)]
pub struct RuleApplication {
    rule_set: &'static RuleSet,
    op: Op,
    /// The values of the metavariables that are known so far.
    pub assignment: Assignment,
    /// Whether unknown metavariables are inference variables, so that types are unified rather than
    /// matched.
    is_unifying: bool,
}

impl RuleApplication {
    /// Starts to apply the rule of the own form `op`. `levels` gives the first of its written
    /// levels, as many as are known. Returns `None` if the form has no stated rule.
    pub fn new(module: &mut Module, op: Op, levels: &[Level]) -> Option<RuleApplication> {
        let mut assignment = Assignment::default();
        for (&meta, &level) in module.rule_set.typing(op)?.metas.iter().zip(levels) {
            assignment.set_level(meta, level);
        }
        Some(RuleApplication { rule_set: module.rule_set, op, assignment, is_unifying: false })
    }

    /// Returns the own form whose rule is being applied.
    pub fn op(&self) -> Op {
        self.op
    }

    /// Returns the typing rule that is being applied.
    pub fn rule(&self) -> &'static TypingRule {
        self.rule_set.typing(self.op).expect("a use starts from a rule")
    }

    /// Returns the metavariables that are not known yet.
    pub fn unknowns(&self) -> Vec<Meta> {
        self.rule().metas.iter().copied().filter(|&meta| !self.assignment.has(meta)).collect()
    }

    /// Solves what it can from the `expected` type of the whole term, and makes each remaining
    /// metavariable an inference variable.
    pub fn infer(&mut self, module: &mut Module, expected: Option<TypeId>) {
        let (rule, Module { types, levels, .. }) = (self.rule(), &mut *module);
        // Matching a fully known type avoids creating inference variables for what it determines.
        let (mut matched, known) = (self.assignment.clone(), expected.map(|ty| types.resolve(ty)));
        let is_matched = known.is_some_and(|ty| {
            !ty.is_open() && rule.conclusion.bind(types, levels, ty, &mut matched)
        });
        if is_matched {
            self.assignment = matched;
        }
        self.is_unifying = true;
        for &meta in &rule.metas {
            match meta {
                _ if self.assignment.has(meta) => {}
                Meta::Level(_) => self.assignment.set(meta, types.fresh_level()),
                _ => self.assignment.set(meta, types.fresh_type()),
            }
        }
        if let Some(ty) = expected.filter(|_| !is_matched) {
            self.learn_result(module, ty);
        }
    }

    /// Instantiates `schema`, or returns `None` if too few of its metavariables are known.
    pub fn instance(&self, module: &mut Module, schema: &TypeSchema) -> Option<TypeId> {
        let Module { types, levels, .. } = module;
        // The typing rule will later compute this part, and compare it with the variable.
        schema.instance_with(types, levels, &self.assignment, &mut |types, unknown| {
            self.is_unifying.then(|| match unknown {
                Unknown::Level(_) => types.fresh_level(),
                Unknown::Call(_) | Unknown::Undefined(_) => types.fresh_type(),
            })
        })
    }

    /// Returns the type that the operand at position `operand` must have, if enough is known.
    pub fn operand(&self, module: &mut Module, operand: usize) -> Option<TypeId> {
        self.instance(module, &self.rule().premises[operand].ty)
    }

    /// Returns the type of the variable at position `variable` among those bound in the operand at
    /// position `operand`, if enough is known.
    pub fn variable(&self, module: &mut Module, operand: usize, variable: usize) -> Option<TypeId> {
        self.instance(module, &self.rule().premises[operand].assumptions[variable].1)
    }

    /// Solves metavariables from `ty`, the type of the whole term. Returns whether `ty` agrees with
    /// what was already known.
    pub fn learn_result(&mut self, module: &mut Module, ty: TypeId) -> bool {
        self.learn(module, |rule| &rule.conclusion, ty)
    }

    /// Under subtyping, solves metavariables from `ty`, the type of an operand. This may raise the
    /// values that earlier operands gave them.
    pub fn widen(&mut self, module: &mut Module, operand: usize, ty: TypeId) {
        widen(module, (self.rule(), operand), ty, &mut self.assignment);
    }

    /// Solves metavariables from `ty`, the type of an operand. Returns whether `ty` agrees with
    /// what was already known.
    pub fn learn_operand(&mut self, module: &mut Module, operand: usize, ty: TypeId) -> bool {
        self.learn(module, |rule| &rule.premises[operand].ty, ty)
    }

    /// Solves metavariables from `ty`, the type of a bound variable. Returns whether `ty` agrees
    /// with what was already known.
    pub fn learn_variable(
        &mut self,
        module: &mut Module,
        operand: usize,
        variable: usize,
        ty: TypeId,
    ) -> bool {
        self.learn(module, |rule| &rule.premises[operand].assumptions[variable].1, ty)
    }

    fn learn(
        &mut self,
        module: &mut Module,
        part: impl Fn(&TypingRule) -> &TypeSchema,
        ty: TypeId,
    ) -> bool {
        if self.is_unifying {
            return self
                .instance(module, part(self.rule()))
                .is_some_and(|it| module.types.unify(it, ty));
        }
        let schema = self.rule_set.typing(self.op).map(part);
        schema.is_some_and(|schema| {
            schema.bind(&module.types, &module.levels, ty, &mut self.assignment)
        })
    }

    /// Builds the term from the [abstraction] of each operand, or returns `None` if a level is
    /// still unknown. A type that is still unknown does not matter, and becomes `unit`.
    pub fn finish(&self, module: &mut Module, abstractions: &[TermId], span: Span) -> Option<Term> {
        if !is_phrase(self.op) {
            return self.compact(module, abstractions);
        }
        let value = |&meta| {
            self.assignment
                .held(&mut module.types, meta)
                .or(matches!(meta, Meta::Type(_)).then_some(TypeId::UNIT))
        };
        let values = self.rule().metas.iter().map(value).collect::<Option<SmallVec<[_; 6]>>>()?;
        let instantiation = list(&mut module.types, &values);
        Some(phrase(module, self.op, abstractions, instantiation, span))
    }

    /// Builds the compact node of a form that has a standard role.
    fn compact(&self, module: &Module, abstractions: &[TermId]) -> Option<Term> {
        match *abstractions {
            [operand] => {
                let written = LevelSchema::Meta(*self.rule().metas.first()?);
                let level = self.assignment.level(&written, &module.types, &module.levels)?;
                Some(Term::Unary(self.op, level, operand))
            }
            [source, body] if let Term::Lam(var, body) = module[body].term => {
                Some(Term::Binding(self.op, var, source, body))
            }
            _ => None,
        }
    }
}

/// Adds a term of any own form except a type abstraction or application.
///
/// Metavariables that the operands do not determine are taken from the `expected` type. An
/// ill-typed term is added without a type, for the verifier to report.
///
/// # Panics
/// If the parts do not fit the form. The pass manager reports that as a fault of the pass.
pub fn own(
    module: &mut Module,
    (op, levels, variables, operands): (Op, &[Level], &[Var], &[TermId]),
    expected: Option<TypeId>,
    span: Span,
) -> TermId {
    try_own(module, (op, levels, variables, operands), expected, span).unwrap_or_else(|| {
        panic!(
            "these levels, variables and operands do not make a `{}` of a known type",
            module.dialect.form(op).sketch("l")
        )
    })
}

/// Adds a term as [`own`] does, but returns `None` if the parts do not fit the form.
pub fn try_own(
    module: &mut Module,
    (op, levels, variables, operands): (Op, &[Level], &[Var], &[TermId]),
    expected: Option<TypeId>,
    span: Span,
) -> Option<TermId> {
    let built = match (levels, variables, operands) {
        _ if is_phrase(op) => own_phrase(module, (op, levels, variables, operands), expected, span),
        (&[level], [], &[operand]) => Some(Term::Unary(op, level, operand)),
        ([], &[var], &[source, body]) => Some(Term::Binding(op, var, source, body)),
        _ => None,
    };
    built.map(|term| module.add(term, span))
}

fn own_phrase(
    module: &mut Module,
    (op, levels, mut variables, operands): (Op, &[Level], &[Var], &[TermId]),
    expected: Option<TypeId>,
    span: Span,
) -> Option<Term> {
    let pieces = Pieces::of_form(module.dialect.form(op));
    let counts = (pieces.levels(), pieces.arities().sum(), pieces.arities().count());
    (counts == (levels.len(), variables.len(), operands.len())).then_some(())?;
    let mut rule = RuleApplication::new(module, op, levels)?;
    let mut abstractions = Vec::new();
    for (operand, (arity, &body)) in pieces.arities().zip(operands).enumerate() {
        let bound = variables.split_off(..arity)?;
        for (variable, &var) in bound.iter().enumerate() {
            rule.learn_variable(module, operand, variable, module[var].ty);
        }
        rule.learn_operand(module, operand, module[body].ty);
        abstractions.push(abstraction(module, bound, body, span));
    }
    expected.map(|ty| rule.learn_result(module, ty));
    rule.finish(module, &abstractions, span)
}

/// Builds a value of the own type `ty` from `contents`, using the first form that fits and has no
/// reductions of its own. For `T[H] bool` and `true`, that is `eta[H] true`.
pub fn wrap(module: &mut Module, ty: TypeId, contents: &[TermId]) -> Option<TermId> {
    let span = Span::default();
    module.dialect.forms().find_map(|(op, form)| {
        let takes_them = Pieces::of_form(form).arities().eq(contents.iter().map(|_| 0));
        let term = match (form.role, module.types.view(ty), contents) {
            (Role::Constructor(of), Type::Labelled(former, level, _), &[content])
                if of == former =>
            {
                Term::Unary(op, level, content)
            }
            (Role::Term, ..) if takes_them && module.rule_set.of(op).reductions.is_empty() => {
                let mut rule = RuleApplication::new(module, op, &[])?;
                rule.learn_result(module, ty).then_some(())?;
                for (operand, &content) in contents.iter().enumerate() {
                    rule.learn_operand(module, operand, module[content].ty);
                }
                rule.finish(module, contents, span)?
            }
            _ => return None,
        };
        module.try_add(term, span).ok().filter(|&id| module[id].ty == ty)
    })
}
