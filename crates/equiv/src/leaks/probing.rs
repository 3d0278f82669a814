//! A search for leaks through an input that takes a function.
//!
//! An unknown function is never handed a secret of its own, so it cannot show that the function which
//! it is given leaks. An input `\g. k (g s)` can. If `k` and `s` each look alike in two runs, so does
//! that input, and both are of a lower order.

use sealc_ir::{
    Decl, DeclKind, Module, Side, Span, Term, TermId, Type, TypeId, Var, descend, wrap,
};

use crate::sense;
use crate::shape::{Facts, Shapes};
use crate::subject::{self, Subject};
use crate::witness::unused_name;

/// The program with a last definition that is `target` on such inputs, if it has any to be given.
pub(crate) fn probe(subject: &Subject<'_>, shapes: &Shapes, target: Var) -> Option<(Module, Var)> {
    let (source, used) = (subject.module, subject.reach(&[target]));
    let mut prober = Prober { subject, shapes, module: source.clone(), calls: 0 };
    let inputs: Vec<_> = subject::inputs(source).filter(|var| used.contains(var)).collect();
    let is_fit = |&var: &Var| matches!(prober.facts(source[var].ty), facts if !facts.is_large() && !facts.has_bare_key);
    inputs.iter().chain([&target]).all(is_fit).then_some(())?;
    for mut decl in std::mem::take(&mut prober.module.decls) {
        if decl.kind == DeclKind::Assume
            && used.contains(&decl.var)
            && prober.facts(source[decl.var].ty).order > 1
        {
            decl.kind = DeclKind::Def(prober.input(source[decl.var].ty));
        }
        prober.module.decls.push(decl);
    }
    let function = prober.add(Term::Var(target));
    let body = prober.saturate(function, source[target].ty);
    let Prober { mut module, calls, .. } = prober;
    let probe = module.generate(
        &unused_name(source, source.name(target)),
        module[body].ty,
        Span::default(),
    );
    module.decls.push(Decl::new(probe, DeclKind::Def(body)));
    (calls > 0).then_some((module, probe))
}

struct Prober<'a> {
    subject: &'a Subject<'a>,
    shapes: &'a Shapes,
    module: Module,
    /// How many inputs call their arguments.
    calls: usize,
}

impl Prober<'_> {
    fn facts(&self, ty: TypeId) -> Facts {
        self.shapes.facts(self.subject.shape(ty))
    }

    fn add(&mut self, term: Term) -> TermId {
        self.module.add(term, Span::default())
    }

    /// The two sides of `ty`, if it is a function of more than a key or `unit`.
    fn function(&self, ty: TypeId) -> Option<(TypeId, TypeId)> {
        match self.module.types.view(ty) {
            Type::Fun(from, to) if !self.subject.is_irrelevant(from) => Some((from, to)),
            _ => None,
        }
    }

    fn assume(&mut self, name: &str, ty: TypeId) -> TermId {
        let var = self.module.generate(name, ty, Span::default());
        self.module.decls.push(Decl::new(var, DeclKind::Assume));
        self.add(Term::Var(var))
    }

    /// An input of type `ty` that calls each function that it is given.
    fn input(&mut self, ty: TypeId) -> TermId {
        match self.module.types.view(ty) {
            _ if self.facts(ty).order < 2 => self.assume("s", ty),
            Type::Pair(first, second) => {
                let pair = descend(|| Term::Pair(self.input(first), self.input(second)));
                self.add(pair)
            }
            _ if let Some((_, content)) = sense::wrapped(&self.module, ty) => {
                let content = descend(|| self.input(content));
                wrap(&mut self.module, ty, &[content]).unwrap_or_else(|| self.assume("s", ty))
            }
            _ => self.caller(ty),
        }
    }

    /// `\g h. k (g s) (h s')`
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

    /// `term`, of type `ty`, with an input for each argument of each function in it.
    fn saturate(&mut self, term: TermId, ty: TypeId) -> TermId {
        descend(|| match (self.function(ty), self.module.types.view(ty)) {
            (Some((from, to)), _) => {
                let call = Term::App(term, self.input(from));
                let call = self.add(call);
                self.saturate(call, to)
            }
            (None, Type::Pair(first, second)) if self.facts(ty).order > 0 => {
                let [first, second] =
                    [(Side::Left, first), (Side::Right, second)].map(|(side, ty)| {
                        let half = self.add(Term::Project(side, term));
                        self.saturate(half, ty)
                    });
                self.add(Term::Pair(first, second))
            }
            (None, _) => term,
        })
    }
}
