//! Instantiating the right side of a rule, as a term with every type annotation.
//!
//! Templates leave most annotations out, so types are propagated in both directions, as in the
//! elaborator: down from the redex, and up from the subterms that matched.

use super::{ConditionChecker, Match, RuleApplication, places_at_root};
use crate::schema::{Assignment, Meta, Rewrite, TermSchema, TypeSchema};
use crate::typing::is_shared_constructor;
use crate::{
    Arm, Binder, Connective, Module, Op, Role, Side, Span, Term, TermId, Type, TypeId, Var,
    abstraction, descend, is_phrase,
};

/// Substitutes terms for the variables of a body. The body is given as an [abstraction].
type Substitute<'s> = &'s mut dyn FnMut(&mut Module, TermId, &[TermId]) -> TermId;

/// The facts about a phrase that are needed to build its reduct.
pub struct Redex<'r> {
    /// The form of the phrase.
    pub op: Op,
    /// What the metavariables of the phrase's typing rule stand for, as a list.
    pub instantiation: TypeId,
    /// The type of the phrase, which the reduct must fit.
    pub ty: TypeId,
    /// The variables that the phrase binds, whose names the reduct keeps.
    pub variables: &'r [Var],
    /// The source position of the phrase, which the new nodes inherit.
    pub span: Span,
}

impl Redex<'_> {
    /// Adds the right side of `rule` to `module`, with the metavariables that `found` matched.
    /// Returns `None` if the result is ill typed.
    pub fn reduct(
        &self,
        module: &mut Module,
        rule: &Rewrite,
        found: &Match<TermId>,
        substitute: Substitute<'_>,
    ) -> Option<TermId> {
        let mut assignment =
            module.rule_set.typing(self.op)?.assignment(&module.types, self.instantiation)?;
        for &(meta, level) in &found.levels {
            assignment.set_level(meta, level);
        }
        let binders = rule.pattern.parts().iter().flat_map(|operand| operand.scope().0);
        let mut builder = Instantiator {
            module,
            assignment,
            terms: found.parts.clone(),
            scopes: &rule.scopes,
            matched_binders: binders.copied().zip(self.variables.iter().copied()).collect(),
            opening: None,
            substitute,
            span: self.span,
        };
        let reduct = builder.term(&rule.template, Some(self.ty))?;
        module.typing().expect(reduct, self.ty).ok().map(|()| reduct)
    }
}

/// The most openings that one call of [`open`] may use, since an opening may need further ones.
const MAX_OPENINGS: usize = 512;

/// Builds the equivalent of `bind var = source in body` from the calculus's
/// [openings](crate::schema::Opening). Returns `None` if none applies.
pub fn open(module: &mut Module, var: Var, source: TermId, body: TermId) -> Option<TermId> {
    open_within(module, Arm { var, body }, source, &mut { MAX_OPENINGS })
}

fn open_within(
    module: &mut Module,
    Arm { var, body }: Arm,
    source: TermId,
    fuel: &mut usize,
) -> Option<TermId> {
    *fuel = fuel.checked_sub(1)?;
    let (rule_set, span, ty) = (module.rule_set, module[body].span, module[body].ty);
    for opening in &rule_set.openings {
        let ([of_source, of_body], mut assignment) = (&opening.premises, Assignment::default());
        let ((x, assumed), types) =
            (&of_body.assumptions[0], [module[source].ty, ty, module[var].ty]);
        let mut schemas = [&of_source.ty, &of_body.ty, assumed].into_iter().zip(types);
        let fits = schemas
            .all(|(schema, ty)| schema.bind(&module.types, &module.levels, ty, &mut assignment));
        let (mut checker, places) = (ConditionChecker::new(module), places_at_root(module));
        if fits
            && opening
                .conditions
                .iter()
                .all(|it| it.depends_on_place() || checker.holds(it, &assignment, &places.here()))
        {
            let mut builder = Instantiator {
                module,
                assignment,
                terms: vec![(of_source.term, source), (of_body.term, body)],
                scopes: &[(of_body.term, vec![*x])],
                matched_binders: vec![(*x, var)],
                opening: Some(fuel),
                substitute: &mut |module, body, arguments| match module[arguments[0]].term {
                    Term::Var(same) if same == var => body,
                    _ => module.add(Term::Let(var, arguments[0], body), span),
                },
                span,
            };
            let opened = builder.term(&opening.template, Some(ty));
            if opened.is_some_and(|term| module.typing().expect(term, ty).is_ok()) {
                return opened;
            }
        }
    }
    // No opening applies at this type, so η-expand the body and open the source within each part.
    let mut inside = |module: &mut Module, part| {
        let body = module.add(part, span);
        descend(|| open_within(module, Arm { var, body }, source, fuel))
    };
    let term = match module.types.view(ty) {
        Type::Unit => Term::Unit,
        Type::Pair(..) => Term::Pair(
            inside(module, Term::Project(Side::Left, body))?,
            inside(module, Term::Project(Side::Right, body))?,
        ),
        Type::Fun(from, _) => {
            let parameter = module.generate("y", from, span);
            let argument = module.add(Term::Var(parameter), span);
            Term::Lam(parameter, inside(module, Term::App(body, argument))?)
        }
        _ => return None,
    };
    Some(module.add(term, span))
}

/// Returns whether `function` is a lambda that lacks an annotation, possibly applied to arguments.
fn is_unannotated(function: &TermSchema) -> bool {
    match function {
        TermSchema::Lambda(_, ty, body) => ty.is_none() || is_unannotated(body),
        TermSchema::Apply(both) => is_unannotated(&both[0]),
        _ => false,
    }
}

/// The state for instantiating one template.
struct Instantiator<'a> {
    module: &'a mut Module,
    assignment: Assignment,
    /// What each term metavariable stands for. Later entries shadow earlier ones.
    terms: Vec<(Meta, TermId)>,
    scopes: &'a [(Meta, Vec<Meta>)],
    /// The variable of the redex that each binder of the pattern matched. The template's binder
    /// takes its name from that variable.
    matched_binders: Vec<(Meta, Var)>,
    /// When instantiating an opening, how many more openings may be used. An opening binds the
    /// original variable itself, and not a copy of it.
    opening: Option<&'a mut usize>,
    substitute: Substitute<'a>,
    span: Span,
}

impl Instantiator<'_> {
    fn add(&mut self, term: Term) -> Option<TermId> {
        self.module.try_add(term, self.span).ok()
    }

    fn ty(&mut self, schema: &TypeSchema) -> Option<TypeId> {
        schema.instance(&mut self.module.types, &self.module.levels, &self.assignment)
    }

    fn lookup(&self, meta: Meta) -> Option<TermId> {
        self.terms.iter().rfind(|(known, _)| *known == meta).map(|&(_, term)| term)
    }

    /// Returns the type that the variable `x` has where the pattern binds it.
    fn type_in_pattern(&self, x: Meta) -> Option<TypeId> {
        if let Some(&(_, var)) = self
            .matched_binders
            .iter()
            .find(|(known, _)| *known == x)
            .filter(|_| self.opening.is_some())
        {
            return Some(self.module[var].ty);
        }
        let (body, variables) = self.scopes.iter().find(|(_, variables)| variables.contains(&x))?;
        let function = |ty| self.split(ty, Connective::Fun);
        let mut arrows = std::iter::successors(
            function(self.lookup(*body).map(|it| self.module[it].ty)),
            |&[_, to]| function(Some(to)),
        );
        arrows.nth(variables.iter().position(|&it| it == x)?).map(|[from, _]| from)
    }

    fn split(&self, ty: Option<TypeId>, connective: Connective) -> Option<[TypeId; 2]> {
        connective.split(self.module.types.view(self.module.dialect.shape(&self.module.types, ty?)))
    }

    fn term(&mut self, schema: &TermSchema, expected: Option<TypeId>) -> Option<TermId> {
        let expected = expected.filter(|&ty| ty != TypeId::UNKNOWN);
        let half = |both: Option<[TypeId; 2]>, side: Side| both.map(|both| side.pick(both));
        let term = match schema {
            TermSchema::Meta(meta) => {
                let term = self.lookup(*meta)?;
                let Some((_, variables)) = self.scopes.iter().find(|(body, _)| body == meta) else {
                    return Some(term);
                };
                let arguments: Option<Vec<_>> = variables.iter().map(|&x| self.lookup(x)).collect();
                return Some((self.substitute)(self.module, term, &arguments?));
            }
            TermSchema::With(x, both) => {
                let value = self.term(&both[1], self.type_in_pattern(*x))?;
                self.terms.push((*x, value));
                let body = self.term(&both[0], expected);
                self.terms.pop();
                return body;
            }
            TermSchema::Unit => Term::Unit,
            TermSchema::Bool(side) => Term::Inject(*side, TypeId::BOOL, self.add(Term::Unit)?),
            TermSchema::Pair(both) => {
                let parts = self.split(expected, Connective::Pair);
                Term::Pair(
                    self.term(&both[0], half(parts, Side::Left))?,
                    self.term(&both[1], half(parts, Side::Right))?,
                )
            }
            TermSchema::Inject(side, content) => {
                let summand = half(self.split(expected, Connective::Sum), *side)?;
                Term::Inject(*side, expected?, self.term(content, Some(summand))?)
            }
            TermSchema::Lambda(x, ty, body) => {
                let parts = self.split(expected, Connective::Fun);
                let ty = match ty {
                    Some(ty) => self.ty(ty)?,
                    None => self.type_in_pattern(*x).or(half(parts, Side::Left))?,
                };
                let (variables, body) = self.scope(&[*x], &[ty], body, half(parts, Side::Right))?;
                Term::Lam(variables[0], body)
            }
            TermSchema::Let(both) => {
                let value = self.term(&both[0], None)?;
                let Arm { var, body } = self.arm(&both[1], self.module[value].ty, expected)?;
                Term::Let(var, value, body)
            }
            TermSchema::Ascribed(inner, ty) => {
                let ty = self.ty(ty)?;
                let inner = self.term(inner, Some(ty))?;
                if self.module[inner].ty == ty {
                    return Some(inner);
                }
                Term::Ascribe(inner, ty)
            }
            // A lambda without an annotation takes the type of its argument.
            TermSchema::Apply(both) if is_unannotated(&both[0]) => {
                let argument = self.term(&both[1], None)?;
                let (from, to) = (self.module[argument].ty, expected.unwrap_or(TypeId::UNKNOWN));
                let wanted = self.module.types.fun(from, to);
                Term::App(self.term(&both[0], Some(wanted))?, argument)
            }
            TermSchema::Apply(both) => {
                let function = self.term(&both[0], None)?;
                let from =
                    half(self.split(Some(self.module[function].ty), Connective::Fun), Side::Left);
                Term::App(function, self.term(&both[1], from)?)
            }
            TermSchema::Project(side, pair) => Term::Project(*side, self.term(pair, None)?),
            TermSchema::Case(all) => {
                let scrutinee = self.term(&all[0], None)?;
                let [on_left, on_right] =
                    self.split(Some(self.module[scrutinee].ty), Connective::Sum)?;
                let left = self.arm(&all[1], on_left, expected)?;
                let expected = expected.or(Some(self.module[left.body].ty));
                Term::Case(scrutinee, [left, self.arm(&all[2], on_right, expected)?])
            }
            TermSchema::Open(both) => {
                let (source, arm) = self.binding(&both[..], expected)?;
                let fuel = self.opening.as_mut()?;
                return descend(|| open_within(self.module, arm, source, fuel));
            }
            TermSchema::Own(op, levels, operands) => {
                let level = |it| self.assignment.level(it, &self.module.types, &self.module.levels);
                let levels = levels.iter().map(level).collect::<Option<Vec<_>>>()?;
                match levels[..] {
                    _ if is_phrase(*op) => {
                        let rule = RuleApplication::new(self.module, *op, &levels)?;
                        self.phrase(rule, operands, expected)?
                    }
                    [level]
                        if let Some(qualifier) =
                            self.module.rule_set.qualifier.filter(|it| it.constructor == *op) =>
                    {
                        let shape =
                            expected.map(|ty| self.module.dialect.shape(&self.module.types, ty));
                        let content = self.term(&operands[0], shape)?;
                        // The least level is stored as no label. `e@k` needs `e` to be a
                        // constructor, so any other term gets `protect[k]`.
                        match is_shared_constructor(self.module[content].term) {
                            _ if Some(level) == self.module.levels.least() => return Some(content),
                            true => Term::Unary(*op, level, content),
                            false => Term::Unary(qualifier.eliminator, level, content),
                        }
                    }
                    [level] => {
                        let builds = matches!(self.module.dialect.role(*op), Role::Constructor(_));
                        let content = expected.filter(|_| builds).and_then(|ty| self.content(ty));
                        Term::Unary(*op, level, self.term(&operands[0], content)?)
                    }
                    _ => {
                        let (source, Arm { var, body }) = self.binding(operands, expected)?;
                        Term::Binding(*op, var, source, body)
                    }
                }
            }
            TermSchema::Under(..) => return None,
        };
        self.add(term)
    }

    /// Returns the last part of the own type `ty`, such as the `t` of `T[l] t`.
    fn content(&self, ty: TypeId) -> Option<TypeId> {
        self.module.types.own::<Op>(self.module.types.view(ty))?.parts.pop()
    }

    /// Builds the source `a`, and the variable and body `b`, of `bind x = a in b`.
    fn binding(&mut self, both: &[TermSchema], expected: Option<TypeId>) -> Option<(TermId, Arm)> {
        let source = self.term(&both[0], None)?;
        Some((source, self.arm(&both[1], self.content(self.module[source].ty)?, expected)?))
    }

    fn phrase(
        &mut self,
        mut rule: RuleApplication,
        operands: &[TermSchema],
        expected: Option<TypeId>,
    ) -> Option<Term> {
        expected.map(|ty| rule.learn_result(self.module, ty));
        let mut abstractions = Vec::new();
        for (operand, (binders, body)) in operands.iter().map(TermSchema::scope).enumerate() {
            let assumed = |(variable, &x)| {
                let ty = rule
                    .variable(self.module, operand, variable)
                    .or_else(|| self.type_in_pattern(x))?;
                rule.learn_variable(self.module, operand, variable, ty);
                Some(ty)
            };
            let types = binders.iter().enumerate().map(assumed).collect::<Option<Vec<_>>>()?;
            let wanted = rule.operand(self.module, operand);
            let (variables, body) = self.scope(binders, &types, body, wanted)?;
            let found = self.module[body].ty;
            rule.learn_operand(self.module, operand, found);
            abstractions.push(abstraction(self.module, &variables, body, self.span));
        }
        rule.finish(self.module, &abstractions, self.span)
    }

    /// Builds a branch or a body under one variable of type `ty`. The variable is `_` if `schema`
    /// binds none.
    fn arm(&mut self, schema: &TermSchema, ty: TypeId, expected: Option<TypeId>) -> Option<Arm> {
        let (binders, body) = schema.scope();
        let (variables, body) = self.scope(binders, &[ty], body, expected)?;
        let var =
            variables.first().copied().unwrap_or_else(|| self.module.generate("_", ty, self.span));
        Some(Arm { var, body })
    }

    /// Builds `body` in the scope of a variable for each of `binders`, which have these `types`.
    fn scope(
        &mut self,
        binders: &[Meta],
        types: &[TypeId],
        body: &TermSchema,
        expected: Option<TypeId>,
    ) -> Option<(Vec<Var>, TermId)> {
        let (outer, mut variables) = (self.terms.len(), Vec::new());
        for (&x, &ty) in binders.iter().zip(types) {
            let var = match self.matched_binders.iter().find(|(known, _)| *known == x) {
                Some(&(_, var)) if self.opening.is_some() => var,
                Some(&(_, var)) => {
                    let copy = self.module.bind(Binder { ty, ..self.module[var] });
                    self.module.sugar.set_var(copy, self.module.sugar.var(var));
                    copy
                }
                None => self.module.generate("x", ty, self.span),
            };
            let occurrence = self.add(Term::Var(var))?;
            self.terms.push((x, occurrence));
            variables.push(var);
        }
        let body = self.term(body, expected);
        self.terms.truncate(outer);
        Some((variables, body?))
    }
}
