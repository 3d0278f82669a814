//! Copies a term with one redex contracted. All binders are fresh, so nothing is captured.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{FormId, Primitive, SugarId};
use sealc_ir::{
    Arm, Binder, Binds, Budget, Copier, EntitySet, Label, Limits, Module, Node, Own, Rules, Side,
    Term, TermId, TypeId, Var, descend, rule_set, sugar, sugar_mut, without_ascriptions,
};
use sealc_surface::operators;

use super::redex::{Definitions, Redex, Rule, is_constructor, rematch};
use crate::Halt;
use crate::cost::{add_counted, substitute};

/// What replaces a variable of the source in the copy.
#[derive(Clone, Copy)]
enum Replacement {
    /// A variable of the copy.
    Var(Var),
    /// A term of the source, which is copied at each use.
    Term(TermId),
    /// A type of the copy.
    Type(TypeId),
}

/// Copies a term from the module `source` into `out`, and contracts a redex on the way.
pub(super) struct Contractor<'a> {
    program: &'a Module,
    source: &'a Module,
    /// The variables of the lazy `bind`s of the source.
    lazy_in_source: &'a EntitySet<Var>,
    /// The variables of the lazy `bind`s of the copy.
    pub lazy: EntitySet<Var>,
    definitions: &'a Definitions,
    out: &'a mut Module,
    budget: &'a mut Budget,
    replacements: FxHashMap<Var, Replacement>,
    /// The redex to contract, until the copy reaches it.
    redex: Option<Redex>,
    /// What the redex becomes, if it is a phrase or an operator.
    reduct: Option<Reduct>,
    tracked: Tracked,
}

/// The progress of copying one term around the redex, whose copy the caller wants back.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tracked {
    Ahead(TermId),
    /// The term is being copied. Its id is forgotten, because an unfolding reads another module,
    /// where the same id means another term.
    Entered,
    Copied(TermId),
}

/// The right side of a stated reduction rule, or the result of an operator,
/// as a term of the source.
pub(super) struct Reduct {
    term: TermId,
    /// The `let`s in `term` that stand for substitutions, which the copy carries out.
    substitutions: FxHashSet<TermId>,
}

impl Reduct {
    /// Adds the reduct of `redex` to `module`, if the redex is a phrase or an operator.
    pub fn of(module: &mut Module, redex: Redex, limits: &Limits) -> Copied<Option<Reduct>> {
        if let Redex { at, rule: Rule::Operator(primitive) } = redex {
            return Ok(Some(Reduct {
                term: compute(module, at, primitive, limits)?,
                substitutions: FxHashSet::default(),
            }));
        }
        let Redex { at, rule: Rule::Stated(op, number) } = redex else { return Ok(None) };
        let (Node { term, ty, span }, rule_set, mut substitutions) =
            (module[at], rule_set(module), FxHashSet::default());
        let mut substitute = |module: &mut Module, mut body: TermId, arguments: &[TermId]| {
            let mut bindings = Vec::new();
            for &argument in arguments {
                if let Term::Lam(var, inner) = module[body].term {
                    bindings.push((var, argument));
                    body = inner;
                }
            }
            bindings.into_iter().rfold(body, |body, (var, value)| {
                let binding = module.add(Term::Let(var, value, body), span);
                substitutions.insert(binding);
                binding
            })
        };
        let term = Own::of(term).zip(rematch(module, at, number)).and_then(|(own, found)| {
            let redex = sealc_ir::Redex {
                op,
                instantiation: own.instantiation(),
                ty,
                variables: &Vec::from_iter(own.variables(module)),
                span,
            };
            redex.reduct(module, &rule_set.of(op).reductions[number], &found, &mut substitute)
        });
        Ok(Some(Reduct {
            term: term.ok_or(Halt::IllTypedReduct(module.dialect(), op))?,
            substitutions,
        }))
    }
}

/// Adds the result of the operator `at` to `module`, by running the operator's circuit on the
/// machine.
fn compute(module: &mut Module, at: TermId, primitive: Primitive, limits: &Limits) -> Copied {
    let (lost, span) = (Halt::LostType(module.dialect()), module[at].span);
    let (var, operands) = operators::application(module, at, primitive.arity()).ok_or(lost)?;
    let body = operators::body(module, primitive, module[var].ty, span).ok_or(lost)?;
    let at_operands = module[operands[0]].span;
    let call =
        operands.iter().fold(body, |it, &operand| module.add(Term::App(it, operand), at_operands));
    let result;
    (*module, result) = crate::normal_form(module, call, limits)?;
    if operators::spellings(primitive).1 == SugarId::NUMBER {
        let mut number = result;
        while let Term::Unary(_, _, content) = module[number].term {
            number = content;
        }
        sugar_mut(module).set_form(number, FormId::DECIMAL);
    }
    Ok(result)
}

type Copied<T = TermId> = Result<T, Halt>;

impl<'a> Contractor<'a> {
    /// Makes a contractor that copies into `out`, which must have the variables of `program` and
    /// the types of `source`.
    pub fn new(
        program: &'a Module,
        (source, lazy_in_source): (&'a Module, &'a EntitySet<Var>),
        definitions: &'a Definitions,
        out: &'a mut Module,
        budget: &'a mut Budget,
    ) -> Self {
        Contractor {
            program,
            source,
            lazy_in_source,
            lazy: EntitySet::new(),
            definitions,
            out,
            budget,
            replacements: FxHashMap::default(),
            redex: None,
            reduct: None,
            tracked: Tracked::Entered,
        }
    }

    /// Copies `root` with `redex` contracted. Returns the copies of `root` and of its subterm
    /// `around`, which must contain the redex.
    pub fn rewrite(
        &mut self,
        [root, around]: [TermId; 2],
        redex: Redex,
        reduct: Option<Reduct>,
    ) -> Copied<[TermId; 2]> {
        (self.redex, self.reduct, self.tracked) = (Some(redex), reduct, Tracked::Ahead(around));
        let root = self.term(root)?;
        let Tracked::Copied(around) = self.tracked else {
            unreachable!("all that holds the redex is copied")
        };
        Ok([root, around])
    }

    fn contract(&mut self, Redex { at, rule }: Redex) -> Copied {
        let term = self.source[at].term;
        match (rule, term, self.source.dialect().principal(term)) {
            (Rule::Unfold(var), ..) => {
                let interrupted = std::mem::replace(&mut self.source, self.program);
                let lazy = std::mem::replace(&mut self.lazy_in_source, &self.definitions.lazy);
                let body = self.term(self.definitions.bodies[&var]);
                (self.source, self.lazy_in_source) = (interrupted, lazy);
                body
            }
            (Rule::Stated(..) | Rule::Operator(_), ..) if let Some(reduct) = &self.reduct => {
                self.term(reduct.term)
            }
            (_, Term::Let(var, value, body), _) => {
                self.substitute(body, var, Replacement::Term(value))
            }
            (_, Term::Ascribe(inner, _), _) => self.term(inner),
            (Rule::DropBind, Term::Binding(.., body), _) => self.term(body),
            (Rule::FloatBind, _, Some(bind)) => self.float(at, bind),
            (Rule::Commute, _, Some(case)) => self.commute(at, case),
            (_, _, Some(constructor)) => self.beta(at, constructor),
            _ => unreachable!("every other redex is an elimination"),
        }
    }

    /// Contracts `elimination` on `constructor`, with one arm for each β rule.
    fn beta(&mut self, elimination: TermId, constructor: TermId) -> Copied {
        let (source, rules) = (self.source, Rules(self.source.dialect()));
        match (source[elimination].term, source[constructor].term) {
            (Term::App(_, argument), Term::Lam(var, body)) => {
                self.substitute(body, var, Replacement::Term(argument))
            }
            (Term::Project(side, _), Term::Pair(first, second)) => {
                self.term(side.pick([first, second]))
            }
            (Term::Case(_, arms), Term::Inject(side, _, content)) => {
                let Arm { var, body } = side.pick(arms);
                self.substitute(body, var, Replacement::Term(content))
            }
            (Term::Binding(_, var, _, body), Term::Unary(_, _, content)) => {
                self.substitute(body, var, Replacement::Term(content))
            }
            (Term::Instance(_, _, ty), Term::Generic(_, var, body)) => {
                let argument = Replacement::Type(self.ty(ty));
                self.substitute(body, var, argument)
            }
            (Term::Unary(op, level, _), operand) => {
                let (inner, content) = match operand {
                    Term::Unary(op, level, content) => (Some(Label { op, level }), content),
                    _ => (None, constructor),
                };
                let content = self.term(content)?;
                let left = rules.reduce(&source.levels, Label { op, level }, inner);
                self.labelled(elimination, left, content)
            }
            // A shared elimination sees through a qualifier, which may taint the result.
            (_, Term::Unary(op, level, content)) => {
                let result = if is_constructor(source, source[content].term) {
                    descend(|| self.beta(elimination, content))?
                } else {
                    self.eliminate(elimination, content)?
                };
                let is_passed_on = rules.passes_qualifier(source[elimination].term);
                let taint = rules.taint(Label { op, level }).filter(|_| is_passed_on);
                self.labelled(elimination, taint, result)
            }
            _ => Err(Halt::LostType(source.dialect())),
        }
    }

    /// Rewrites `F[case m of inl x => a | inr y => b]` to
    /// `case m of inl x => F[a] | inr y => F[b]`.
    fn commute(&mut self, elimination: TermId, case: TermId) -> Copied {
        let Term::Case(scrutinee, arms) = self.source[case].term else {
            unreachable!("only a `case` commutes")
        };
        let scrutinee = self.term(scrutinee)?;
        let mut arm = |side: Side| -> Copied<Arm> {
            let Arm { var, body } = side.pick(arms);
            let var = self.rebind(Binds::Summand(side, scrutinee), var);
            Ok(Arm { var, body: self.eliminate(elimination, body)? })
        };
        let arms = [arm(Side::Left)?, arm(Side::Right)?];
        self.add(case, Term::Case(scrutinee, arms))
    }

    /// Rewrites `F[bind x = a in b]` to `bind x = a in F[b]`.
    fn float(&mut self, elimination: TermId, bind: TermId) -> Copied {
        let Term::Binding(op, var, source, body) = self.source[bind].term else {
            unreachable!("only a `bind` floats")
        };
        let (source, var) = (self.term(source)?, self.rebind(Binds::Value, var));
        let body = self.eliminate(elimination, body)?;
        self.add(bind, Term::Binding(op, var, source, body))
    }

    fn substitute(&mut self, body: TermId, var: Var, replacement: Replacement) -> Copied {
        let outer = self.replacements.insert(var, replacement);
        self.copy_and_restore(var, outer, body)
    }

    /// Copies `body`, and then restores the replacement `outer` of `var`. An unfolding puts a term
    /// inside itself, so a binder may be met within its own scope.
    fn copy_and_restore(&mut self, var: Var, outer: Option<Replacement>, body: TermId) -> Copied {
        let copy = self.term(body);
        self.replacements.extend(outer.map(|replacement| (var, replacement)));
        copy
    }

    fn labelled(&mut self, origin: TermId, label: Option<Label>, content: TermId) -> Copied {
        label.map_or(Ok(content), |Label { op, level }| {
            self.add(origin, Term::Unary(op, level, content))
        })
    }

    /// Copies the elimination `id`, with `operand` as its principal operand.
    fn eliminate(&mut self, id: TermId, operand: TermId) -> Copied {
        let operand = self.term(operand)?;
        self.copy(id, Some(operand))
    }

    fn copy(&mut self, id: TermId, first: Option<TermId>) -> Copied {
        let term = self.form(self.source[id].term, first)?;
        self.add(id, term)
    }

    /// Makes a fresh variable, which replaces `var` from here on.
    fn rebind(&mut self, binds: Binds, var: Var) -> Var {
        let binder = self.source[var];
        if let Binds::Type = binds {
            let fresh = self.out.bind_type(binder);
            self.replacements.insert(var, Replacement::Type(self.out[fresh].ty));
            return fresh;
        }
        let ty = binds.narrowed(self.out).unwrap_or_else(|| self.ty(binder.ty));
        let fresh = self.out.bind(Binder { ty, ..binder });
        sugar_mut(self.out).set_var(fresh, sugar(self.source).var(var));
        self.replacements.insert(var, Replacement::Var(fresh));
        self.lazy.extend(self.lazy_in_source.contains(var).then_some(fresh));
        fresh
    }

    fn add(&mut self, origin: TermId, term: Term) -> Copied {
        let span = self.source[origin].span;
        let term = without_ascriptions(self.out, term, span).unwrap_or(term);
        let name = if let Term::Var(var) = term { self.out.name(var) } else { "" };
        self.budget.spend(NODE_COST + name.len() as u64 / NODE_COST)?;
        let (id, work) = add_counted(self.out, term, span);
        self.budget.spend(work)?;
        sugar_mut(self.out).inherit_form(id, sugar(self.source).form(origin));
        Ok(id)
    }
}

impl Copier for Contractor<'_> {
    type Error = Halt;

    fn var(&mut self, var: Var) -> Var {
        if let Some(&Replacement::Var(fresh)) = self.replacements.get(&var) { fresh } else { var }
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        let argument = |var| match self.replacements.get(&var)? {
            Replacement::Type(argument) => Some(*argument),
            Replacement::Var(_) | Replacement::Term(_) => None,
        };
        substitute(&mut self.out.types, self.budget, ty, argument)
    }

    fn term(&mut self, id: TermId) -> Copied {
        descend(|| {
            if self.tracked == Tracked::Ahead(id) {
                self.tracked = Tracked::Entered;
                self.term(id).inspect(|&copy| self.tracked = Tracked::Copied(copy))
            } else if let Some(redex) = self.redex.take_if(|redex| redex.at == id) {
                self.contract(redex)
            } else if let Term::Var(var) = self.source[id].term
                && let Some(&Replacement::Term(value)) = self.replacements.get(&var)
            {
                self.term(value)
            } else if let Term::Let(var, value, body) = self.source[id].term
                && self.reduct.as_ref().is_some_and(|it| it.substitutions.contains(&id))
            {
                self.substitute(body, var, Replacement::Term(value))
            } else {
                self.copy(id, None)
            }
        })
    }

    fn scope(&mut self, binds: Binds, var: Var, body: TermId) -> Copied<Arm> {
        let outer = self.replacements.get(&var).copied();
        Ok(Arm { var: self.rebind(binds, var), body: self.copy_and_restore(var, outer, body)? })
    }
}

/// The work charged for a node. Copying it takes stack, and whoever asks for steps will print it,
/// so a long name costs extra.
const NODE_COST: u64 = 4;
