//! Whether the hooks of a calculus that states no meaning follow the standard rules.
//!
//! The first release had no way to state a meaning, and its calculi keep their answers. A hook is a
//! function of one node, so it is put to every node of the program, and to each form at every pair of
//! levels over each shape of operand. It must accept just what the standard rule does, and give the same.

use crate::{
    Arm, Dialect, Effect, FlowRule, Flows, Form, Inference, Label, Level, LevelSet, Meaning,
    Module, Notation, Op, Role, Rules, Side, Span, Term, TermId, Type, TypeId, own_form, rule_set,
};

/// The probes grow with the square of this.
const MOST_LEVELS: usize = 256;

/// What the solver must know for a question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// What each term evaluates to.
    Values,
    /// Also what a context may open.
    Contexts,
}

/// Says why the calculus of `module` is not known well enough.
pub fn examine(module: &Module, need: Need) -> Result<(), String> {
    let dialect = module.dialect();
    if !matches!(Rules(dialect).meaning(), Meaning::Unstated) {
        return Ok(());
    }
    let examine = || {
        dialect.forms().try_for_each(|(_, form)| check_role(dialect, &form))?;
        if !rule_set(module).is_standard() {
            return Err("its figure has rules, and it states no meaning".to_owned());
        }
        let mut probes = Probes::new(module)?;
        probes.check_typing()?;
        probes.check_reduction()?;
        if need == Need::Contexts {
            probes.check_labels().and(probes.check_flows())
        } else {
            Ok(())
        }
    };
    examine().map_err(|why: String| format!("the meaning of {} is not known: {why}", dialect.name))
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

/// The program, and after its nodes each probe that the calculus accepts.
struct Probes {
    module: Module,
    /// A variable of each type that has at most one level.
    operands: Vec<TermId>,
    /// A form that was rejected where the standard rule takes it, or the converse.
    deviant: Option<Op>,
}

impl Probes {
    fn new(program: &Module) -> Result<Probes, String> {
        let (dialect, levels) = (program.dialect(), Vec::from_iter(program.levels.iter()));
        if dialect.inference == Inference::Subtyping {
            return Err("it has subtyping".to_owned());
        }
        if levels.len() > MOST_LEVELS {
            return Err(format!("its rules are examined on at most {MOST_LEVELS} levels"));
        }
        let module = Module { dialect: Rules(dialect).strict(), ..program.clone() };
        let mut probes = Probes { module, operands: Vec::new(), deviant: None };
        let formers = dialect.forms().filter(|(_, form)| is_label(form)).map(|(op, _)| op);
        let at_each_level = |op| levels.iter().map(move |&level| Label { op, level });
        let labels: Vec<_> = formers.flat_map(at_each_level).collect();

        let mut plain = vec![TypeId::UNIT, TypeId::BOOL];
        plain.extend([TypeId::UNIT, TypeId::BOOL].into_iter().flat_map(|ty| probes.around(ty)));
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
                for ty in probes.around(probes.module[labelled].ty) {
                    let compound = probes.variable(ty);
                    probes.apply_forms(compound, &[outer.level], &[]);
                    probes.apply_forms(labelled, &[], &[compound]);
                }
            }
            let source = probes.labelled(outer, TypeId::BOOL);
            probes.operands.push(source);
            for operand in probes.disguises(source, outer) {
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

    /// Each shared type with `ty` on either side.
    fn around(&mut self, ty: TypeId) -> [TypeId; 7] {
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

    /// A term of each form with the type of `source`, which is a boolean under `label`.
    fn disguises(&mut self, source: TermId, label: Label) -> Vec<TermId> {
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

    /// Tries each own form on `operand`: at each of `levels`, or with each of `bodies`.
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
                    self.deviant.get_or_insert(op);
                }
            }
        }
    }

    /// Each node that has an own form and a type.
    fn own_nodes(&self) -> Vec<(TermId, Op)> {
        let typed = self.module.nodes().filter(|(_, node)| node.ty != TypeId::UNKNOWN);
        typed.filter_map(|(id, node)| Some((id, own_form(node.term)?))).collect()
    }

    fn departs(&self, op: Op, rule: &str) -> Result<(), String> {
        Err(format!("`{}` has {rule} of its own", self.module.dialect().form(op).sketch("l")))
    }

    /// A rule that rejects more is not the standard one either: it looks into its operand, and so
    /// may do anything with one that was not tried.
    fn check_typing(&mut self) -> Result<(), String> {
        if let Some(op) = self.deviant {
            return self.departs(op, "a typing rule");
        }
        for (id, op) in self.own_nodes() {
            let node = self.module[id];
            if self.module.typing().standard_rule(node.term) != Ok(node.ty) {
                return self.departs(op, "a typing rule");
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

    /// Evidence is printed, so each type must read back as itself.
    fn check_labels(&mut self) -> Result<(), String> {
        let (dialect, Module { types, levels, .. }) = (self.module.dialect(), &mut self.module);
        for (id, ty) in Vec::from_iter(types.iter()) {
            if let Type::Labelled(op, level, content) = ty
                && Rules(dialect).label(types, levels, Label { op, level }, content) != id
            {
                return self.departs(op, "a reading");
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
                return self.departs(outer.op, "a reduction");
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
                return self.departs(op, "a flow rule");
            }
        }
        // By induction, no type is protected at a level at which it is not in DCC.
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
