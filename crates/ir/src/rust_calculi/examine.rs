//! Testing whether a calculus that is written in Rust, and states no meaning, follows the standard
//! rules.
//!
//! The solver can answer for such a calculus only if it does. Its methods are opaque, but each is a
//! function of one node. So they are tried on every node of the program, and on *probes*: each form
//! at every pair of levels, over each shape of operand. A method must accept exactly what the
//! standard rule accepts, and give the same result.

use crate::{
    Arm, Dialect, Effect, FlowRule, Flows, Form, Inference, Label, Level, LevelSet, Meaning,
    Module, Notation, Op, Role, Rules, Side, Span, Term, TermId, Type, TypeId, own_form, rule_set,
};

/// The most levels that are probed. The number of probes is quadratic in the number of levels.
const MAX_LEVELS: usize = 256;

/// How much of a calculus's semantics the solver must know to answer a question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SemanticsNeeded {
    /// The solver must know what each term evaluates to.
    Values,
    /// The solver must also know which labels a context may open.
    Contexts,
}

/// Checks that the calculus of `module` states its meaning, or else follows the standard rules as
/// far as `need` requires. The error says where it nonstandard from them.
pub fn check_known_semantics(module: &Module, need: SemanticsNeeded) -> Result<(), String> {
    let dialect = module.dialect();
    if !matches!(Rules(dialect).meaning(), Meaning::Unstated) {
        return Ok(());
    }
    let check = || {
        dialect.forms().try_for_each(|(_, form)| check_role(dialect, &form))?;
        if !rule_set(module).is_standard() {
            return Err("its figure has rules, and it states no meaning".to_owned());
        }
        let mut probes = Probes::new(module)?;
        probes.check_typing()?;
        probes.check_reduction()?;
        if need == SemanticsNeeded::Contexts {
            probes.check_labels().and(probes.check_flows())
        } else {
            Ok(())
        }
    };
    check().map_err(|why: String| format!("the meaning of {} is not known: {why}", dialect.name))
}

fn check_role(dialect: &Dialect, form: &Form) -> Result<(), String> {
    let is_quantifier = |former| matches!(dialect.form(former).notation, Notation::Binder(_));
    let problem = match (form.role, form.notation) {
        (_, Notation::Phrase(..)) => "has no standard role, and the calculus states no meaning",
        (Role::Qualifier, _) => "is a qualifier",
        (Role::Type, Notation::Atom(_)) => "is a base type, whose values nothing describes",
        (Role::Type, _) => return Ok(()),
        (Role::Constructor(of), Notation::Binder(_))
        | (Role::Eliminator(of), Notation::Argument)
            if is_quantifier(of) =>
        {
            return Ok(());
        }
        (_, Notation::Binder(_) | Notation::Argument)
        | (Role::Constructor(_), Notation::Binding(_)) => {
            "has a role that does not go with its notation"
        }
        _ => return Ok(()),
    };
    Err(format!("`{}` {problem}", form.sketch("l")))
}

fn is_label(form: &Form) -> bool {
    form.is_type() && !matches!(form.notation, Notation::Atom(_) | Notation::Binder(_))
}

/// A copy of the program, extended with each probe that the calculus accepts.
struct Probes {
    module: Module,
    /// Variables of a sample of types, each of which has at most one level.
    operands: Vec<TermId>,
    /// A form that the calculus rejected where the standard rule accepts it, or the converse.
    nonstandard_form: Option<Op>,
}

impl Probes {
    fn new(program: &Module) -> Result<Probes, String> {
        let (dialect, levels) = (program.dialect(), Vec::from_iter(program.levels.iter()));
        if dialect.inference == Inference::Subtyping {
            return Err("it has subtyping".to_owned());
        }
        if levels.len() > MAX_LEVELS {
            return Err(format!("its rules are examined on at most {MAX_LEVELS} levels"));
        }
        let module = Module { dialect: Rules(dialect).strict(), ..program.clone() };
        let mut probes = Probes { module, operands: Vec::new(), nonstandard_form: None };
        let formers = dialect.forms().filter(|(_, form)| is_label(form)).map(|(op, _)| op);
        let at_each_level = |op| levels.iter().map(move |&level| Label { op, level });
        let labels: Vec<_> = formers.flat_map(at_each_level).collect();

        let mut plain = vec![TypeId::UNIT, TypeId::BOOL];
        plain.extend(
            [TypeId::UNIT, TypeId::BOOL].into_iter().flat_map(|ty| probes.types_containing(ty)),
        );
        for (op, _) in dialect.forms().filter(|(_, form)| form.is_type() && !is_label(form)) {
            let variable = probes.module.types.intern(Type::Bound(0));
            let identity = probes.module.types.fun(variable, variable);
            plain.push(probes.module.types.binder(op, None, identity));
        }
        let results: Vec<_> = plain.iter().map(|&ty| probes.variable(ty)).collect();
        results.iter().for_each(|&operand| probes.apply_forms(operand, &levels, &[]));
        probes.operands.extend(&results);

        for &outer in &labels {
            for &content in &plain {
                let labelled = probes.labelled(outer, content);
                probes.apply_forms(labelled, &[outer.level], &results);
                for ty in probes.types_containing(probes.module[labelled].ty) {
                    let compound = probes.variable(ty);
                    probes.apply_forms(compound, &[outer.level], &[]);
                    probes.apply_forms(labelled, &[], &[compound]);
                }
            }
            let source = probes.labelled(outer, TypeId::BOOL);
            probes.operands.push(source);
            for operand in probes.terms_of_same_type(source, outer) {
                probes.apply_forms(operand, &[outer.level], &[results[1], operand]);
            }
            for &inner in &labels {
                let other = probes.labelled(inner, TypeId::BOOL);
                probes.apply_forms(source, &[inner.level], &[other]);
                let nested = probes.labelled(outer, probes.module[other].ty);
                probes.apply_forms(nested, &[outer.level, inner.level], &[other]);
            }
        }
        Ok(probes)
    }

    /// Returns function, pair and sum types that have `ty` as a part.
    fn types_containing(&mut self, ty: TypeId) -> [TypeId; 7] {
        let other = TypeId::BOOL;
        [
            Type::Pair(ty, ty),
            Type::Pair(ty, other),
            Type::Pair(other, ty),
            Type::Fun(ty, other),
            Type::Fun(other, ty),
            Type::Sum(ty, ty),
            Type::Sum(ty, other),
        ]
        .map(|ty| self.module.types.intern(ty))
    }

    /// Returns terms of many different forms that all have the type of `source`, which is a boolean
    /// under `label`. They catch a rule that looks at the form of its operand.
    fn terms_of_same_type(&mut self, source: TermId, label: Label) -> Vec<TermId> {
        let (flag, ty) = (self.variable(TypeId::BOOL), self.module[source].ty);
        let [function, pair] = [Type::Fun(TypeId::BOOL, ty), Type::Pair(ty, ty)].map(|around| {
            let around = self.module.types.intern(around);
            self.variable(around)
        });
        let (module, span) = (&mut self.module, Span::default());
        let [x, y, z] =
            [TypeId::BOOL, TypeId::UNIT, TypeId::UNIT].map(|ty| module.generate("x", ty, span));
        let mut terms = vec![
            Term::App(function, flag),
            Term::Project(Side::Left, pair),
            Term::Let(x, flag, source),
            Term::Case(flag, [y, z].map(|var| Arm { var, body: source })),
            Term::Ascribe(source, ty),
        ];
        terms.extend(module.dialect().forms().filter_map(|(op, form)| match form.notation {
            Notation::Binding(_) => Some(Term::Binding(op, x, source, source)),
            _ => (form.role == Role::Constructor(label.op)).then_some(Term::Unary(
                op,
                label.level,
                flag,
            )),
        }));
        terms.into_iter().filter_map(|term| module.try_add(term, span).ok()).collect()
    }

    fn variable(&mut self, ty: TypeId) -> TermId {
        let var = self.module.generate("x", ty, Span::default());
        self.module.add(Term::Var(var), Span::default())
    }

    fn labelled(&mut self, label: Label, content: TypeId) -> TermId {
        let ty = self.module.types.labelled(label.op, label.level, content);
        self.variable(ty)
    }

    /// Tries each own form on `operand`: a unary form at each of `levels`, and a binding form with
    /// each of `bodies`.
    fn apply_forms(&mut self, operand: TermId, levels: &[Level], bodies: &[TermId]) {
        let (module, span) = (&mut self.module, Span::default());
        let content = module.types.view(module[operand].ty).parts().next().unwrap_or(TypeId::UNIT);
        for (op, form) in module.dialect().forms().filter(|(_, form)| !form.is_type()) {
            let terms: Vec<_> = match form.notation {
                Notation::Binding(_) => {
                    let var = module.generate("y", content, span);
                    bodies.iter().map(|&body| Term::Binding(op, var, operand, body)).collect()
                }
                Notation::Binder(_) => {
                    let binder = module.generate("a", TypeId::UNIT, span);
                    vec![Term::Generic(op, module.bind_type(module[binder]), operand)]
                }
                Notation::Argument => vec![Term::Instance(op, operand, TypeId::BOOL)],
                _ => levels.iter().map(|&level| Term::Unary(op, level, operand)).collect(),
            };
            for term in terms {
                if module.typing().standard_rule(term).is_ok() != module.try_add(term, span).is_ok()
                {
                    self.nonstandard_form.get_or_insert(op);
                }
            }
        }
    }

    /// Returns each well-typed node that has an own form.
    fn own_nodes(&self) -> Vec<(TermId, Op)> {
        let typed = self.module.nodes().filter(|(_, node)| node.ty != TypeId::UNKNOWN);
        typed.filter_map(|(id, node)| Some((id, own_form(node.term)?))).collect()
    }

    fn nonstandard(&self, op: Op, rule: &str) -> Result<(), String> {
        Err(format!("`{}` has {rule} of its own", self.module.dialect().form(op).sketch("l")))
    }

    /// Checks that typing is standard. Even a rule that only rejects more fails this check: it
    /// inspects its operand, so it may do anything with an operand that was not tried.
    fn check_typing(&mut self) -> Result<(), String> {
        if let Some(op) = self.nonstandard_form {
            return self.nonstandard(op, "a typing rule");
        }
        for (id, op) in self.own_nodes() {
            let node = self.module[id];
            if self.module.typing().standard_rule(node.term) != Ok(node.ty) {
                return self.nonstandard(op, "a typing rule");
            }
        }
        for (&found, &other) in
            self.operands.iter().flat_map(|a| self.operands.iter().map(move |b| (a, b)))
        {
            let expected = self.module[other].ty;
            let (found, Module { dialect, types, levels, .. }) =
                (self.module[found].ty, &mut self.module);
            let hooks = dialect.description().hooks.as_ref();
            if found != expected
                && hooks.is_some_and(|it| (it.fits)(types, levels, found, expected))
            {
                return Err("a term of one type may stand for another".to_owned());
            }
        }
        Ok(())
    }

    /// Checks that each labelled type is read back as itself, which a printed witness relies on.
    fn check_labels(&mut self) -> Result<(), String> {
        let (dialect, Module { types, levels, .. }) = (self.module.dialect(), &mut self.module);
        for (id, ty) in Vec::from_iter(types.iter()) {
            if let Type::Labelled(op, level, content) = ty
                && Rules(dialect).label(types, levels, Label { op, level }, content) != id
            {
                return self.nonstandard(op, "a reading");
            }
        }
        Ok(())
    }

    fn check_reduction(&self) -> Result<(), String> {
        let (dialect, levels) = (self.module.dialect(), &self.module.levels);
        for ((outer, form), level) in
            dialect.forms().flat_map(|it| levels.iter().map(move |level| (it, level)))
        {
            let outer = Label { op: outer, level };
            let leaves_label = match (form.role, form.notation) {
                (_, Notation::Binding(_) | Notation::Binder(_) | Notation::Argument) => false,
                (Role::Constructor(_), _) => Rules(dialect).taint(outer).is_some(),
                (Role::Eliminator(of), _) => {
                    let mut constructors =
                        dialect.forms().filter(|it| it.1.role == Role::Constructor(of));
                    constructors.any(|(op, _)| {
                        Rules(dialect).reduce(levels, outer, Some(Label { op, level })).is_some()
                    })
                }
                _ => false,
            };
            if leaves_label {
                return self.nonstandard(outer.op, "a reduction");
            }
        }
        Ok(())
    }

    fn check_flows(&self) -> Result<(), String> {
        let (module, dialect) = (&self.module, self.module.dialect());
        if let (FlowRule::Free, Some((_, label))) =
            (dialect.flow, dialect.forms().find(|it| is_label(&it.1)))
        {
            return Err(format!(
                "no flow rule keeps a context from opening `{}`",
                label.sketch("l")
            ));
        }
        for (id, op) in self.own_nodes() {
            if module.effect(id) != Effect::standard(module, module[id].term) {
                return self.nonstandard(op, "a flow rule");
            }
        }
        // Check one step of DCC's definition at each type. By induction, no type is then protected
        // at more levels than in DCC.
        let mut flows = Flows::of(module);
        for (id, ty) in module.types.iter().filter(|&(_, ty)| ty != Type::Unknown) {
            let (claimed, parts) =
                (flows.protected(id), Vec::from_iter(ty.parts().map(|it| flows.protected(it))));
            let sets = &mut flows.sets;
            let allowed = match ty {
                Type::Unit => sets.all(),
                Type::Pair(..) => sets.intersection(parts[0], parts[1]),
                Type::Fun(..) => parts[1],
                Type::Labelled(_, level, _) => sets.raise(parts[0], level),
                _ => LevelSet::EMPTY,
            };
            if sets.difference(claimed, allowed) != LevelSet::EMPTY {
                return Err("it protects more types than DCC does".to_owned());
            }
        }
        Ok(())
    }
}
