//! Probes: definitions that expose a leak through a higher-order input.
//!
//! An unknown function has no secret of its own to pass to its argument, so it cannot show that
//! this argument leaks. The input `\g. k (g s)`, for new unknowns `k` and `s`, can. If `k` and `s`
//! each look alike in two runs then so does that input, and both are of a lower order. The *probe*
//! of a definition applies it to inputs of this form.

use rustc_hash::FxHashMap;
use sealc_ir::{
    Arm, Decl, DeclKind, Module, Side, Span, Term, TermId, Type, TypeId, Var, descend, open, wrap,
};

use crate::program::ShapedProgram;
use crate::semantics::{self, Eliminator};
use crate::shape::{ShapeFacts, Shapes};
use crate::witness::unused_name;

/// A program that is extended with a probe for each target.
pub(super) struct Probes {
    pub module: Module,
    /// The probe of each target that has a higher-order input.
    pub of: FxHashMap<Var, Var>,
}

impl Probes {
    pub fn new(program: &ShapedProgram<'_>, shapes: &Shapes, targets: &[Var]) -> Probes {
        let (source, used) = (program.module, program.reach(targets));
        let mut prober = Prober { program, shapes, module: source.clone(), calls: 0 };
        let can_probe = |var| {
            let facts = shapes.facts(program.shape_of(var));
            !facts.is_large() && !facts.has_bare_key
        };
        for mut decl in std::mem::take(&mut prober.module.decls) {
            let ty = source[decl.var].ty;
            if decl.kind == DeclKind::Assume
                && used.contains(&decl.var)
                && can_probe(decl.var)
                && prober.facts(ty).order > 1
            {
                decl.kind = DeclKind::Def(prober.input(ty));
            }
            prober.module.decls.push(decl);
        }
        let (in_assumptions, mut of) = (prober.calls, FxHashMap::default());
        for &target in targets.iter().filter(|&&target| can_probe(target)) {
            prober.calls = in_assumptions;
            let function = prober.add(Term::Var(target));
            let (body, module) = (prober.saturate(function, source[target].ty), &mut prober.module);
            // A probe is shown to the user only if there is one target,
            // so only then does it need a name.
            let name = if targets.len() == 1 {
                unused_name(source, source.name(target))
            } else {
                "_".to_owned()
            };
            let probe = module.generate(&name, module[body].ty, Span::default());
            module.decls.push(Decl::new(probe, DeclKind::Def(body)));
            of.extend((prober.calls > 0).then_some((target, probe)));
        }
        Probes { module: prober.module, of }
    }
}

struct Prober<'a> {
    program: &'a ShapedProgram<'a>,
    shapes: &'a Shapes,
    module: Module,
    /// How many parameters have been given to inputs that call their arguments.
    calls: usize,
}

impl Prober<'_> {
    fn facts(&self, ty: TypeId) -> ShapeFacts {
        self.shapes.facts(self.program.shape(ty))
    }

    fn add(&mut self, term: Term) -> TermId {
        self.module.add(term, Span::default())
    }

    /// Returns the domain and codomain of `ty`, if it is a function of more than a key or `unit`.
    fn function(&self, ty: TypeId) -> Option<(TypeId, TypeId)> {
        match self.module.types.view(ty) {
            Type::Fun(from, to) if !self.program.is_irrelevant(from) => Some((from, to)),
            _ => None,
        }
    }

    fn assume(&mut self, name: &str, ty: TypeId) -> TermId {
        let var = self.module.generate(name, ty, Span::default());
        self.module.decls.push(Decl::new(var, DeclKind::Assume));
        self.add(Term::Var(var))
    }

    /// Builds an input of type `ty` that calls each function that it is given.
    fn input(&mut self, ty: TypeId) -> TermId {
        match self.module.types.view(ty) {
            _ if self.facts(ty).order < 2 => self.assume("s", ty),
            Type::Pair(first, second) => {
                let pair = descend(|| Term::Pair(self.input(first), self.input(second)));
                self.add(pair)
            }
            Type::Sum(left, right) => {
                let choice = self.assume("s", TypeId::BOOL);
                let arms = [(Side::Left, left), (Side::Right, right)].map(|(side, summand)| {
                    let injection = Term::Inject(side, ty, descend(|| self.input(summand)));
                    Arm {
                        var: self.module.generate("_", TypeId::UNIT, Span::default()),
                        body: self.add(injection),
                    }
                });
                self.add(Term::Case(choice, arms))
            }
            _ if let Some((_, content)) = semantics::wrapped(&self.module, ty) => {
                let content = descend(|| self.input(content));
                wrap(&mut self.module, ty, &[content]).unwrap_or_else(|| self.assume("s", ty))
            }
            _ => self.caller(ty),
        }
    }

    /// Builds a function of type `ty` of the form `\g h. k (g s) (h s')`, with new assumptions `k`,
    /// `s` and `s'`.
    fn caller(&mut self, mut ty: TypeId) -> TermId {
        let (mut parameters, mut results) = (Vec::new(), Vec::new());
        while let Some((from, to)) = self.function(ty) {
            let parameter = *parameters.push_mut(self.module.generate("g", from, Span::default()));
            let argument = self.add(Term::Var(parameter));
            results.push(descend(|| self.saturate(argument, from)));
            (ty, self.calls) = (to, self.calls + 1);
        }

        let continuation = results.iter().rfold(ty, |to, &result| {
            let from = self.module[result].ty;
            self.module.types.fun(from, to)
        });
        let continuation = self.assume("k", continuation);
        let body = results
            .into_iter()
            .fold(continuation, |function, it| self.add(Term::App(function, it)));
        parameters.into_iter().rfold(body, |body, parameter| self.add(Term::Lam(parameter, body)))
    }

    /// Applies every function inside `term`, which has type `ty`, to new inputs,
    /// until only data is left.
    fn saturate(&mut self, term: TermId, ty: TypeId) -> TermId {
        descend(|| match (self.function(ty), self.module.types.view(ty)) {
            (Some((from, to)), _) => {
                let call = Term::App(term, self.input(from));
                let call = self.add(call);
                self.saturate(call, to)
            }
            (None, _) if self.facts(ty).order == 0 => term,
            (None, Type::Pair(first, second)) => {
                let [first, second] =
                    [(Side::Left, first), (Side::Right, second)].map(|(side, ty)| {
                        let half = self.add(Term::Project(side, term));
                        self.saturate(half, ty)
                    });
                self.add(Term::Pair(first, second))
            }
            (None, Type::Sum(left, right)) => {
                let [left, right] = [left, right].map(|summand| self.saturate_variable(summand));
                let sum = Type::Sum(self.module[left.body].ty, self.module[right.body].ty);
                let sum = self.module.types.intern(sum);
                let arms = [(Side::Left, left), (Side::Right, right)].map(|(side, arm)| Arm {
                    body: self.add(Term::Inject(side, sum, arm.body)),
                    ..arm
                });
                self.add(Term::Case(term, arms))
            }
            (None, _) => self.saturate_content(term, ty).unwrap_or(term),
        })
    }

    fn saturate_variable(&mut self, ty: TypeId) -> Arm {
        let var = self.module.generate("h", ty, Span::default());
        let occurrence = self.add(Term::Var(var));
        Arm { var, body: self.saturate(occurrence, ty) }
    }

    /// Saturates what lies under the label of `term`. The result keeps that label.
    fn saturate_content(&mut self, term: TermId, ty: TypeId) -> Option<TermId> {
        let (level, content) = semantics::wrapped(&self.module, ty)?;
        let eliminator = semantics::eliminator(&self.module, ty);
        if let (Some(Eliminator::Unary(op)), Some(level)) = (eliminator, level) {
            let opened = self.add(Term::Unary(op, level, term));
            let result = self.saturate(opened, content);
            return semantics::wrap_like(&mut self.module, ty, result);
        }
        let Arm { var, body } = self.saturate_variable(content);
        let body = semantics::wrap_like(&mut self.module, ty, body)?;
        match eliminator {
            Some(Eliminator::Binding(op)) => Some(self.add(Term::Binding(op, var, term, body))),
            _ => open(&mut self.module, var, term, body),
        }
    }
}
